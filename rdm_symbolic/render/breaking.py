"""Cuts a formula that is too wide into pieces, between any two of which a line may break."""

from dataclasses import replace

import sympy as sp

from ..derivation import written
from ..derivation.written import is_negative, negated
from .mathematics import SIGN, THIN, Mathematics, fraction, relation
from .symbols import Box

_OPEN, _CLOSE, _OVER = Box("\\biggl[", 6.5), Box("\\biggr]", 6.5), Box("\\bigg/", 12)
_SUMS = (sp.Add, written.Terms)
_MARGIN = 22
"""Room kept, at each level, for the brackets and signs that a piece may gain."""
_NARROWEST = 70
_IN_A_SENTENCE = 170


def inline_pieces(math: Mathematics, expr: sp.Basic) -> list[Box]:
    """For a sentence. A fraction takes a slash, except in the statement of a theorem."""
    return pieces(
        replace(math, flat=not expr.has(sp.Integral, written.Total)), expr, _IN_A_SENTENCE * (1 + expr.has(sp.Integral))
    )


def pieces(math: Mathematics, expr: sp.Basic, limit: float) -> list[Box]:
    whole = math.box(expr)
    if whole.width <= limit or isinstance(expr, sp.MatrixBase):
        return [whole]
    inner = max(limit - _MARGIN, _NARROWEST)
    if isinstance(expr, _SUMS):
        return [p for sign, term in math.signed_terms(expr) for p in _led(sign, _enclosed(math, term, inner))]
    if isinstance(expr, sp.core.relational.Relational) and expr.rel_op == "==":
        return pieces(math, expr.lhs, inner) + _led(relation("="), pieces(math, expr.rhs, inner))
    if isinstance(expr, sp.Expr) and is_negative(expr):
        return _led(SIGN, _enclosed(math, negated(expr), inner))
    if isinstance(expr, written.Factors):
        return _product(math, list(expr.args), inner)
    if expr.is_Mul or expr.is_Rational or (expr.is_Pow and is_negative(expr.exp)):
        return _quotient(math, expr, inner) if not expr.is_Integer else _digits(whole)
    if expr.is_Pow:
        return _followed(_bracketed(pieces(math, expr.base, inner)), math.script("^", expr.exp))
    if isinstance(expr, sp.Integral):
        sign = math.integral_sign(expr)
        integrand = _enclosed(math, expr.function, max(inner - sign.width, _NARROWEST))
        return _followed(_led(sign, integrand), math.differential(expr))
    if isinstance(expr, written.Labelled):
        return _enclosed(math, expr.args[0], limit)
    if isinstance(expr, sp.Function) and len(expr.args) == 1 and not isinstance(expr, sp.Abs | sp.Piecewise):
        return _led(math.function_name(expr), _bracketed(pieces(math, expr.args[0], max(inner - 30, _NARROWEST))))
    return [whole]


def _digits(number: Box) -> list[Box]:
    if not number.tex.isdigit():
        return [number]
    return [Box(part := number.tex[k : k + 12], 5.5 * len(part)) for k in range(0, len(number.tex), 12)]


def _enclosed(math: Mathematics, expr: sp.Expr, limit: float) -> list[Box]:
    if (whole := math.factor(expr)).width <= limit:
        return [whole]
    needs_brackets = isinstance(expr, _SUMS) or (not isinstance(expr, sp.MatrixBase) and is_negative(expr))
    return (
        _bracketed(pieces(math, expr, limit - 1 - (whole.width - math.box(expr).width)))
        if needs_brackets
        else pieces(math, expr, limit)
    )


def _product(math: Mathematics, factors: list[sp.Expr], limit: float) -> list[Box]:
    found: list[Box] = []
    for factor in factors:
        more = _enclosed(math, factor, limit)
        dot = more[0].tex[0].isdigit() or more[0].tex.startswith("\\frac")
        if not found:
            found = more
        elif found[-1].width + more[0].width + 8 <= limit:
            found = [*found[:-1], found[-1] + (Box("\\cdot", 8) if dot else THIN) + more[0], *more[1:]]
        else:
            found += _led(Box("\\times", 13.6), more)
    return found


def _quotient(math: Mathematics, expr: sp.Expr, limit: float) -> list[Box]:
    above, below = math.sides(expr)
    if not below:
        return _product(math, above, limit)
    if (under := math.side(below)).width <= 0.6 * limit and not math.flat:
        small = [factor for factor in above if getattr(factor, "base", factor).is_Atom]
        if (front := fraction(math.product(small), under)).width <= 0.6 * limit:
            rest = [factor for factor in above if factor not in small]
            return _led(front, _product(math, rest, max(limit - front.width, _NARROWEST)))
    divisor = _product(math, below, limit - _MARGIN)
    return _product(math, above or [sp.S.One], limit) + _led(_OVER, _bracketed(divisor) if len(below) > 1 else divisor)


def _led(first: Box, rest: list[Box]) -> list[Box]:
    return [first + rest[0], *rest[1:]]


def _followed(rest: list[Box], last: Box) -> list[Box]:
    return [*rest[:-1], rest[-1] + last]


def _bracketed(inner: list[Box]) -> list[Box]:
    return _followed(_led(_OPEN, inner), _CLOSE)
