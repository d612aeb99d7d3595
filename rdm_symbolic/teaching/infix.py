"""A formula on one line, for a machine. Python and spreadsheets differ only in the methods that they override."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from ..algebra.ordering import Order
from ..errors import InputError, NoClosedFormError

SUM, PRODUCT, POWER, ATOM = range(4)
Written = tuple[str, int]
"""A text, and how tightly it binds."""

_SAME_EVERYWHERE = [f"{a}{name}{h}" for a in ("", "a") for name in ("sin", "cos", "tan") for h in ("", "h")]
_RECIPROCALS = {sp.cot: sp.tan, sp.coth: sp.tanh, sp.sec: sp.cos, sp.csc: sp.sin}
_INVERSES = {sp.acot: sp.atan, sp.acoth: sp.atanh, sp.asec: sp.acos, sp.acsc: sp.asin}


def formula_of(expr: Any) -> sp.Expr:
    try:
        formula = sp.sympify(expr, strict=True)
    except sp.SympifyError:
        formula = None
    if not isinstance(formula, sp.Expr) or formula.is_Matrix:
        raise InputError(f"a {type(expr).__name__} cannot be exported; export one formula at a time")
    return formula


def names_in(expr: sp.Expr) -> list[str]:
    return sorted({symbol.name for symbol in expr.free_symbols})


class Infix:
    POWER_SIGN, TIMES, OVER, PI = "**", " * ", " / ", "pi"

    def __init__(self, names: Mapping[str, str]) -> None:
        self.names, self.order = dict(names), Order()

    def text(self, expr: sp.Basic, at_least: int = SUM) -> str:
        text, binding = self.written(expr)
        return text if binding >= at_least else f"({text})"

    def written(self, expr: Any) -> Written:
        if expr.is_Symbol:
            return self.names[expr.name], ATOM
        if expr.is_Integer or expr.is_Float or (isinstance(expr, sp.CRootOf) and expr.is_real):
            return self.number(int(expr) if expr.is_Integer else float(expr.evalf(20))), SUM if expr < 0 else ATOM
        if expr.is_Add:
            first, *others = map(self.text, self.order.terms(expr))
            return first + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in others), SUM
        if expr.is_Mul or expr.is_Rational or (expr.is_Pow and expr.exp.is_Rational and expr.exp < 0):
            return self.quotient(expr)
        if expr.is_Pow and expr.exp != sp.S.Half:
            return self.text(expr.base, ATOM) + self.POWER_SIGN + self.text(expr.exp, ATOM), POWER
        if isinstance(expr, sp.Piecewise):
            return self.branches(expr.args), ATOM
        if isinstance(expr, sp.sign | sp.Heaviside):
            return self.written(expr.rewrite(sp.Piecewise) if expr.args[0].is_real else self.refuse(expr))
        if type(expr) in _RECIPROCALS:
            return f"1{self.OVER}{self.text(_RECIPROCALS[type(expr)](expr.args[0], evaluate=False))}", PRODUCT
        return self.closed(expr), ATOM

    def quotient(self, expr: sp.Expr) -> Written:
        floats = [factor for factor in sp.Mul.make_args(expr) if factor.is_Float]
        coefficient, above, below = self.order.split(_without(expr, floats) if floats else expr)
        is_negative = (coefficient < 0) != (sp.Mul(*floats) < 0)
        above = [*map(abs, floats), *[sp.Integer(abs(coefficient.p))] * (abs(coefficient.p) != 1), *above]
        below = [*[sp.Integer(coefficient.q)] * (coefficient.q != 1), *below]
        factors = [self.text(factor, POWER) for factor in above] or ["1"]
        if is_negative:
            factors[0] = self.negated(factors[0], above[0] if above else sp.S.One)
        text, under = self.TIMES.join(factors), self.TIMES.join(self.text(factor, POWER) for factor in below)
        if below:
            text += self.OVER + (under if len(below) == 1 else f"({under})")
        return text, SUM if is_negative else PRODUCT

    def closed(self, expr: Any) -> str:
        """A call, or a constant."""
        name = type(expr).__name__
        if expr is sp.pi:
            return self.PI
        if expr is sp.E or expr.is_Pow:
            return self.call("sqrt", [self.text(expr.base)]) if expr.is_Pow else self.call("exp", ["1"])
        if type(expr) in _INVERSES:
            return self.call(_INVERSES[type(expr)].__name__, [self.text(1 / expr.args[0])])
        if name in (*_SAME_EVERYWHERE, "exp", "log", "Abs", "Min", "Max"):
            return self.call(name.lower(), [self.text(argument) for argument in expr.args])
        return self.integral(expr) if isinstance(expr, sp.Integral) else self.refuse(expr)

    def refuse(self, expr: sp.Basic) -> Any:
        raise NoClosedFormError(f"{expr} cannot be exported; give the symbols values, and use the number")

    def number(self, number: int | float) -> str:
        return repr(number)

    def negated(self, text: str, factor: sp.Expr) -> str:
        return f"-{text}"

    def call(self, name: str, arguments: list[str]) -> str:
        raise NotImplementedError

    def branches(self, pieces: Any) -> str:
        raise NotImplementedError

    def integral(self, integral: sp.Integral) -> str:
        raise NotImplementedError


def _without(product: sp.Expr, factors: list[sp.Expr]) -> sp.Expr:
    return sp.Mul(*(factor for factor in product.args if factor not in factors))
