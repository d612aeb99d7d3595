"""Formulas on one line, in sympy's syntax, with terms and factors in a person's order."""

from typing import Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from .ordering import Order


class _Speller(StrPrinter):
    def __init__(self, order: Order) -> None:
        super().__init__()
        self.arrangement = order

    def _print_Add(self, expr: sp.Expr, order: Any = None) -> str:
        words = [self.parenthesize(term, PRECEDENCE["Add"], strict=True) for term in self.arrangement.terms(expr)]
        return words[0] + "".join(f" - {word[1:]}" if word[0] == "-" else f" + {word}" for word in words[1:])

    def _print_Mul(self, expr: sp.Expr) -> str:
        coefficient, *sides = self.arrangement.split(expr)
        above, below = (
            [str(number)] * (number != 1) + [self.parenthesize(factor, PRECEDENCE["Mul"]) for factor in factors]
            for number, factors in zip((abs(coefficient.p), coefficient.q), sides, strict=True)
        )
        text = "-" * (coefficient.p < 0) + ("*".join(above) or "1")
        return text if not below else f"{text}/{below[0]}" if len(below) == 1 else f"{text}/({'*'.join(below)})"

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"


def spell(expr: sp.Expr, order: Order | None = None) -> str:
    return str(_Speller(order or Order()).doprint(expr))
