"""A function of s with the values put in: decimal coefficients, in one sensible unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from ..algebra.parse import S
from ..algebra.units import Dimension, sensible_unit

_DIGITS = 5
"""One more than a result has, since the terms of a deflection nearly cancel."""


@dataclass(frozen=True)
class NumericPieces:
    pieces: list[tuple[sp.Expr, sp.Expr, sp.Expr]]
    """From, to, and the function in `unit`, of s in SI."""
    unit: str
    exact: bool
    """No coefficient was rounded."""


def ascending(function: sp.Expr) -> list[sp.Expr]:
    """Its terms by growing power of s, whatever their signs; sines and the like come last."""

    def rank(term: sp.Expr) -> tuple[bool, sp.Expr, str]:
        coefficient, power = term.as_coeff_exponent(S)
        return coefficient.has(S), power, str(term.as_independent(S, as_Add=False)[1])

    return sorted(sp.Add.make_args(function), key=rank)


def with_values(
    pieces: Sequence[tuple[sp.Expr, ...]], values: Mapping[sp.Symbol, sp.Expr], dimension: Dimension | None, kind: str
) -> NumericPieces | None:
    """None unless every symbol has a value, and the function is then elementary."""
    valued = [[part.xreplace(values) for part in piece] for piece in pieces]
    parts = sp.Tuple(*(part for piece in valued for part in piece))
    if parts.free_symbols - {S} or parts.has(sp.Integral, sp.zoo, sp.nan, sp.oo, -sp.oo):
        return None
    places = (f.xreplace({S: low + (high - low) * k / 11}) for low, high, f in valued for k in (1, 4, 7, 10))
    peak = max((abs(complex(x)) for place in places if (x := place.evalf()).is_finite), default=0)
    unit, scale = ("", 1.0) if dimension is None else sensible_unit(peak, dimension, kind)
    rounded = []

    def decimal(expr: sp.Expr) -> sp.Expr:
        if expr.is_number:
            number = sp.Rational(f"{float(sp.re(expr.evalf(20))):.{_DIGITS}g}")
            rounded.append(number != expr)
            return number if number.is_Integer else sp.Float(number)
        if expr.is_Add or expr.is_Mul:
            constant, rest = expr.as_independent(S, as_Add=bool(expr.is_Add))
            return expr.func(decimal(constant), *map(decimal, expr.func.make_args(rest)))
        return decimal(expr.base) ** expr.exp if expr.is_Pow and expr.exp.is_number else expr

    def gathered(f: sp.Expr) -> sp.Expr:
        terms: dict[sp.Expr, sp.Expr] = {}
        for term in sp.Add.make_args(sp.expand(f / sp.Rational(f"{scale:g}"), power_base=False, log=False)):
            coefficient, shape = term.as_independent(S, as_Add=False)
            terms[shape] = terms.get(shape, sp.S.Zero) + coefficient
        return sp.Add(*(decimal(coefficient) * decimal(shape) for shape, coefficient in terms.items()))

    def bound(at: sp.Expr) -> sp.Expr:
        return at if (at / sp.pi).is_Rational else decimal(at)

    functions = [gathered(f) for _, _, f in valued]
    exact = not any(rounded)
    return NumericPieces([(bound(a), bound(b), f) for (a, b, _), f in zip(valued, functions, strict=True)], unit, exact)
