"""A formula as a person types or pastes it, read over the symbols of a problem. It is never evaluated as Python.

>>> P, L, EI = sp.symbols("P L EI", positive=True)
>>> read_typed("PL³/48EI", {"P": P, "L": L, "EI": EI}).expr
L**3*P/(48*EI)
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import sympy as sp

from ..algebra.admissible import abridged, checked_real
from ..algebra.parse import Calls
from ..errors import InputError
from .from_latex import from_latex, is_latex
from .handwriting import Decimals, Handwriting
from .names import Vocabulary, nearest_name
from .typography import keyboard, shown

__all__ = ["Reading", "nearest_name", "read_typed"]

_MAX_LENGTH = 10_000


@dataclass(frozen=True)
class Reading:
    expr: sp.Expr
    """Exact: 0.182 is 91/500."""
    rounded: sp.Expr
    """The same formula, with a Dummy for each number that may have been rounded."""
    decimals: Mapping[sp.Dummy, tuple[sp.Rational, sp.Rational]]
    """The value of each Dummy as typed, and half a unit of its last digit."""
    unknown: tuple[str, ...]
    """The names that the problem does not have. They stand in `expr` as positive symbols."""

    @classmethod
    def of(cls, expr: sp.Expr, rounded: sp.Expr, decimals: Decimals, words: Vocabulary) -> "Reading":
        rounded, expr = words.joined([rounded, expr])
        free = rounded.free_symbols | expr.free_symbols
        unknown = tuple(symbol.name for symbol in words.strangers if symbol in free)
        return cls(expr, rounded, {dummy: decimals[dummy] for dummy in decimals if dummy in free}, unknown)


def read_typed(text: str, names: Mapping[str, sp.Expr], call: Calls | None = None) -> Reading:
    """`names` are all that the formula may use besides s and pi.

    `call` is offered every `name(...)` once, and declines with None what is a product, such as Pl(a + b).
    """
    if len(text) > _MAX_LENGTH:
        raise InputError(f"a formula has at most {_MAX_LENGTH} characters; check its parts one by one")
    if "Piecewise" in text:
        raise InputError("a formula in cases cannot be typed; add one case's condition to assume, and type that case")
    words, decimals = Vocabulary(names), Decimals()
    asked = _asked_once(call) if call else None
    try:
        plain = keyboard(from_latex(text) if is_latex(text) else text)
        if not plain:
            raise InputError("there is no formula; write one, such as P l^3/(3 EI)")
        expr = Handwriting(plain, words, asked).whole()
        may_be_rounded = any(mark in plain for mark in (".", ",", "e-", "E-"))
        rounded = Handwriting(plain, words, asked, decimals).whole() if may_be_rounded else expr
    except InputError as error:
        raise InputError(f'in "{abridged(text)}", {shown(str(error))}') from None
    return Reading.of(checked_real(expr, text), rounded, decimals, words)


def _asked_once(call: Calls) -> Calls:
    """A formula with decimals is read twice, and a quantity must be the same symbol both times."""
    answer = cache(lambda name, *arguments: call(name, list(arguments)))
    return lambda name, arguments: answer(name, *arguments)
