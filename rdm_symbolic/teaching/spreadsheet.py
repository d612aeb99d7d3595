"""A result as the formula of a cell, in Excel or LibreOffice.

>>> q, l = sp.symbols("q l", positive=True)
>>> default_cells(q * l), spreadsheet_formula(-(l**2) * sp.sqrt(2) / q, lang="fr")
({'l': 'B1', 'q': 'B2'}, '=-RACINE(2)*B1^2/B2')
"""

import re
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

import sympy as sp

from ..errors import InputError, NoClosedFormError
from .infix import Infix, formula_of, names_in

_FRENCH = {"SQRT": "RACINE", "IF": "SI", "AND": "ET", "OR": "OU", "NOT": "NON"}
_CELL = r"(?:(?:\$?\w+|'[\w ]+')[!.])?\$?[A-Za-z]{1,3}\$?[1-9][0-9]{0,6}"
_DEFINED_NAME = r"(?!(?i:[RLC]|[RL][0-9]*C[0-9]*|TRUE|FALSE|VRAI|FAUX)$)[^\W\d]\w*"
_LONGEST, _DEEPEST = 8192, 64
"""Excel's limits."""


def default_cells(expr: sp.Expr) -> dict[str, str]:
    """B1, B2... for the sorted symbols, which leaves column A to their names. R, C or EI1 cannot name a cell."""
    return {name: f"B{row}" for row, name in enumerate(names_in(formula_of(expr)), 1)}


def spreadsheet_formula(expr: sp.Expr, cells: Mapping[str, str] | None = None, lang: str = "en") -> str:
    """`cells` gives the cell, or the defined name, of each symbol."""
    formula = formula_of(expr)
    cells = default_cells(formula) if cells is None else cells
    if lang not in ("en", "fr"):
        raise InputError(f'there are no spreadsheet formulas in "{lang}"; choose "en" or "fr"')
    for name in names_in(formula):
        if name not in cells:
            raise InputError(f'{name} has no cell; give it one, as {{"{name}": "B1"}}')
        if not (re.fullmatch(_CELL, cells[name]) or re.fullmatch(_DEFINED_NAME, cells[name])):
            raise InputError(f'"{cells[name]}" is neither a cell nor a name for one; put {name} in a cell such as B1')
    text = "=" + _Cell(cells, lang).text(formula).replace(" + ", "+").replace(" - ", "-")
    if len(text) > _LONGEST or max(accumulate((c == "(") - (c == ")") for c in text)) > _DEEPEST:
        raise NoClosedFormError(
            f"a cell holds {_LONGEST} characters and {_DEEPEST} levels of brackets, and this formula has more; "
            "give some symbols values, or export it to Python"
        )
    return text


class _Cell(Infix):
    POWER_SIGN, TIMES, OVER, PI = "^", "*", "/", "PI()"

    def __init__(self, cells: Mapping[str, str], lang: str) -> None:
        super().__init__(cells)
        self.is_french = lang == "fr"

    def number(self, number: int | float) -> str:
        if abs(number) > 1e307:
            raise NoClosedFormError("a number of this formula is too large for a cell; give the symbols values")
        # A cell keeps 15 digits, and Excel cuts off the others rather than round them.
        return f"{number:.15G}".replace(".", "," if self.is_french else ".")

    def negated(self, text: str, factor: sp.Expr) -> str:
        """To a spreadsheet, -A1^2 is (-A1)^2."""
        return f"-({text})" if factor.is_Pow and factor.exp != sp.S.Half else f"-{text}"

    def call(self, name: str, arguments: list[str]) -> str:
        name = "LN" if name == "log" else name.upper()
        return (
            f"{_FRENCH.get(name, name)}({';'.join(arguments)})" if self.is_french else f"{name}({','.join(arguments)})"
        )

    def branches(self, pieces: Any) -> str:
        if not pieces:
            return "NA()"
        value, condition = pieces[0]
        if condition is sp.true:
            return self.text(value)
        return self.call("if", [self.condition(condition), self.text(value), self.branches(pieces[1:])])

    def condition(self, condition: Any) -> str:
        if isinstance(condition, sp.And | sp.Or | sp.Not):
            return self.call(type(condition).__name__, [self.condition(part) for part in condition.args])
        if not condition.is_Relational:
            self.refuse(condition)
        sign = {"==": "=", "!=": "<>"}.get(condition.rel_op, condition.rel_op)
        return self.text(condition.lhs) + sign + self.text(condition.rhs)

    def integral(self, integral: sp.Integral) -> str:
        raise NoClosedFormError("this result keeps an integral, which a cell cannot work out; export it to Python")
