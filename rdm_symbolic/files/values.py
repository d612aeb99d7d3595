"""The values of a problem file: lists, names, and formulas over the problem's symbols."""

from collections import Counter
from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy as sp

from ..algebra.admissible import check_radians, checked_real, exact_number
from ..algebra.greek import same_name
from ..algebra.parse import S, parse
from ..algebra.unit_habits import respelling
from ..algebra.units import Measure, read_measure, read_number, read_standard_measure
from ..errors import InputError, located
from ..model.space import PLANE
from .functions import refuse_impulses, understood
from .limits import at_most
from .words import word

_INFINITE = ("rigid", "rigide", "inf", "infinite", "infinity", "infini", "oo")


def need_vertical(vertical: int | None, what: str) -> int:
    if vertical is None:
        raise InputError(f'{what} needs to know which axis is up; add vertical = "z" (or "y") at the top of the file')
    return vertical


def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError("write true or false, without quotes")
    return value


def listed(value: Any) -> list[Any]:
    """A list, where one item alone may stand for it."""
    return list(value) if isinstance(value, list | tuple) else [value]


def names(value: Any) -> list[str]:
    """One name or a list of them. A repeated one is a slip for another, and would double a load."""
    given = [name(item) for item in listed(value)]
    if len(set(given)) < len(given):
        raise InputError(f"{Counter(given).most_common(1)[0][0]} is listed twice; correct or remove one")
    return given


def name(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f'a name in quotes is expected, as "A", not {value}')
    return str(value).strip()


class Formulas:
    """Reads formulas, and keeps the symbols that they use."""

    keeps_numbers = True

    def __init__(self, signed: Collection[str], lang: str = "en") -> None:
        self.signed, self.lang = signed, lang
        self.whole: Collection[str] = ()
        """The symbols that count turns."""
        self.space = PLANE
        """The first node settles it."""
        self.literals: dict[str, Measure] = {}
        """The numbers that came with a unit, by their text."""
        self.symbols: dict[str, sp.Symbol] = {}
        self.callers: dict[str, sp.Symbol] = {}
        """The symbols that a Python caller passed, by name, to be handed back in results."""
        self._parsed: dict[str, sp.Expr] = {}

    def symbol(self, name: str) -> sp.Symbol:
        if name not in self.symbols:
            name = same_name(name, self.symbols)
        if name not in self.symbols:
            at_most("symbols", len(self.symbols) + 1, "tie them together, or write numbers")
        if name in self.whole:
            return self.symbols.setdefault(name, sp.Symbol(name, positive=True, integer=True))
        if name not in self.symbols:
            is_signed = same_name(name, self.signed) in self.signed
            self.symbols[name] = sp.Symbol(name, real=True) if is_signed else sp.Symbol(name, positive=True)
        return self.symbols[name]

    def varying(self, value: Any) -> sp.Expr:
        """A formula that may depend on `s`."""
        if isinstance(value, str):
            if value not in self._parsed:
                measure = read_standard_measure(value, self.lang)  # typed_units.py has settled the other spellings.
                number = read_number(value, self.lang) if "," in value and not measure else None
                self._parsed[value] = self.literal(value, measure) if measure else number or parse(value, self.symbol)
            return self._parsed[value]
        if isinstance(value, sp.Expr):
            return self._adopted(value)
        if isinstance(value, int | Fraction) and not isinstance(value, bool):
            return sp.Rational(value.numerator, value.denominator)
        if isinstance(value, float | Decimal) and Decimal(str(value)).is_finite():
            return exact_number(str(value))
        raise InputError(f'a number or a formula in quotes is expected, as "2*l", not {value}')

    def literal(self, text: str, measure: Measure) -> sp.Expr:
        self.literals[text] = measure
        return measure.value

    def given(self, value: Any) -> Measure | sp.Expr:
        """An entry of `[values]`."""
        if isinstance(value, str):
            found = read_measure(value, self.lang, self.symbols) or read_number(value, self.lang)
            if found is not None:
                return found
            if (near := respelling(value)) and near.names.isdisjoint(self.symbols):
                raise InputError(near.suggestion)
        number = self.constant(value)
        if not number.is_number:
            raise InputError(
                f'"{value}" is not a number, nor a number with a known unit (as "12 kN/m" or "8356 cm^4"); '
                "to tie two symbols, write one in place of the other"
            )
        return number

    def constant(self, value: Any) -> sp.Expr:
        formula = self.varying(value)
        if not formula.is_Rational and S in formula.free_symbols:
            raise InputError("s is the position on a member and has no meaning here; use another letter")
        return formula

    def angle(self, value: Any) -> sp.Expr:
        return check_radians(self.constant(value))

    def stiffness(self, value: Any, varying: bool = False) -> sp.Expr:
        if isinstance(value, str) and value.strip().lower() in _INFINITE:
            raise InputError(f'"{value}" would be read as a symbol; for an infinite stiffness write "rigid"')
        formula = self.varying(value) if varying else self.constant(value)
        if not formula.is_Symbol and formula.is_nonpositive:
            raise InputError(f"a stiffness must be positive, and {formula} is not; leave out what is not there")
        return formula

    def point(self, value: Any, varying: bool = False) -> tuple[sp.Expr, ...]:
        if not isinstance(value, list | tuple) or len(value) != self.space.dimension:
            wanted = 'two coordinates are expected, as ["l", 0]'
            if self.space is not PLANE:
                wanted = 'three coordinates are expected, as ["l", 0, 0]'
            other = isinstance(value, list | tuple) and len(value) in (2, 3)
            raise InputError(wanted + "; every point has as many as the first node" * other)
        return tuple(map(self.varying if varying else self.constant, value))

    def direction(self, value: Any) -> tuple[sp.Expr, ...]:
        """A vector, or the name of an axis such as "y" or "-x"."""
        if isinstance(value, str):
            axis = word(value, ("x", "y", "z", "-x", "-y", "-z"))
            return tuple(sp.Integer((letter == axis[-1]) * (-1 if "-" in axis else 1)) for letter in "xyz")
        if all(x == 0 for x in self.point(value)):
            raise InputError("a direction cannot be zero; write one such as [0, 1, 0]")
        return self.point(value)

    def keyed(self, entry: Mapping[str, Any], key: str) -> sp.Expr:
        with located(key):
            return self.constant(entry.get(key, 0))

    def _adopted(self, expr: sp.Expr) -> sp.Expr:
        """A caller's expression over our own symbols, with its floats made exact and only functions that we know."""
        refuse_impulses(expr)
        ours = {number: exact_number(repr(float(number))) for number in expr.atoms(sp.Float)}
        for symbol in sorted(expr.free_symbols, key=str):
            if self.callers.setdefault(symbol.name, symbol) != symbol:
                raise InputError(f"two different sympy symbols are named {symbol.name}; create it once")
            if symbol.is_nonpositive and symbol.name not in self.signed:
                raise InputError(f'symbols are positive, and {symbol} is not; add signed=["{symbol}"]')
            ours[symbol] = S if symbol.name == "s" else self.symbol(symbol.name)
        return understood(checked_real(expr.xreplace(ours), str(expr)))
