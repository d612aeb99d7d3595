"""A structure given in numbers is worked in exact fractions, but reads better in decimals: 2718.3, not 226007500/83143.

Only what is printed is rounded, so errors do not add up from line to line.
"""

from dataclasses import replace
from typing import TypeVar

import sympy as sp

from .document import Block, Display, Equation, Paragraph, Table
from .written import Factors, Labelled, Range, Terms, Total, typed

_DIGITS, _LONG = 5, 9999
Part = TypeVar("Part")


def in_decimals(block: Block) -> Block:
    if isinstance(block, Display):
        conclusion = block.conclusion and _equation(block.conclusion)
        return replace(block, equations=tuple(map(_equation, block.equations)), conclusion=conclusion)
    if isinstance(block, Table):
        return replace(block, rows=tuple(tuple(map(_cell, row)) for row in block.rows))
    return Paragraph(tuple(map(_cell, block.parts))) if isinstance(block, Paragraph) else block


def _cell(part: Part) -> Part:
    return _decimal(part) if isinstance(part, sp.Basic) else part


def _equation(equation: Equation) -> Equation:
    *sides, last = equation.sides
    if equation.number is not None and equation.number.is_Float and sides and last.is_Rational and _is_long(last):
        return replace(equation, sides=tuple(map(_decimal, sides)), where=_cell(equation.where))
    return replace(equation, sides=tuple(map(_decimal, equation.sides)), where=_cell(equation.where))


def _is_long(number: sp.Rational) -> bool:
    """1/17548000 is a stiffness, and stays."""
    return number.q > 1 and abs(number.p) > 1 and max(abs(number.p), number.q) > _LONG


def _rounded(number: sp.Expr) -> sp.Expr:
    return sp.Float(f"{float(number):.{_DIGITS}g}")


def _decimal(expr: sp.Basic) -> sp.Basic:
    if expr.is_Rational:
        return _rounded(expr) if _is_long(expr) else expr
    if isinstance(expr, Labelled) and expr.args[0].is_Rational:
        return Labelled(_rounded(expr.args[0]), expr.args[1])
    if isinstance(expr, Range):
        return Range(*(typed(_decimal(bound)) for bound in expr.args))
    if isinstance(expr, sp.Integral):
        variable, *bounds = expr.limits[0]
        return sp.Integral(_decimal(expr.function), (variable, *(typed(_decimal(bound)) for bound in bounds)))
    if isinstance(expr, sp.MatrixBase):
        return expr.applyfunc(_decimal)
    if expr.is_Mul:
        coefficient, rest = expr.as_coeff_Mul()
        if coefficient.is_Rational and coefficient.q > _LONG and rest.is_Add and abs(coefficient.p) > 1:
            return _decimal(sp.Add(*(coefficient * term for term in rest.args)))
        return sp.Mul._from_args([_decimal(factor) for factor in expr.args], True)
    if expr.is_Pow:
        return sp.Pow(_decimal(expr.base), expr.exp, evaluate=False)
    if isinstance(expr, sp.Eq):
        return sp.Eq(*(typed(_decimal(side)) for side in expr.args), evaluate=False)
    is_compound = expr.is_Add or isinstance(expr, Terms | Factors | Labelled | Total)
    return expr.func(*map(_decimal, expr.args)) if is_compound else expr
