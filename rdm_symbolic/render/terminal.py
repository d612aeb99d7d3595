"""Formulas for a terminal, in the syntax of problem files: P h^2 (2 h + l)/(12 EJ)."""

import sympy as sp

from ..algebra.ordering import Order
from ..algebra.spelling import spell


def plain(expr: sp.Expr, order: Order) -> str:
    return spell(expr, order).replace("**", "^").replace("*", " ").replace("Abs(", "abs(")
