"""What a float of Python stood for: 0.3333333333333333 was 1/3, and 0.182 is a rounded number."""

import ast
import inspect
import math
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from types import CodeType
from typing import Any

import sympy as sp

from ..errors import InputError
from .handwriting import Decimals, rounding

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_TYPED_DIGITS, _SURE_DIGITS, _LARGEST_DENOMINATOR = 12, 13, 100_000


class Floats:
    def __init__(self) -> None:
        self.decimals: Decimals = {}

    def meaning(self, number: float, typed: str | None = None) -> sp.Expr:
        """`typed` is the number as the source has it, if that is known."""
        if not math.isfinite(number):
            raise InputError(f"{number} is not a finite number; look for a division by zero")
        if number < 0:
            return -self.meaning(-number)
        short = Decimal(repr(number)).normalize()
        if len(short.as_tuple().digits) > _TYPED_DIGITS:
            exact = _recognised(number)
            return self.rounded(f"{number:.{_SURE_DIGITS - 1}e}") if exact is None else exact
        # Unless it is seen to be typed so, 0.125 was 1/8: taken as rounded, it would let 0.1254 pass.
        if number.is_integer() or (typed is None and (64 * number).is_integer()):
            return sp.Rational(str(short))
        return self.rounded(typed or str(short))

    def rounded(self, text: str) -> sp.Expr:
        if not (found := rounding(text)):
            return sp.Rational(text)
        dummy = sp.Dummy("decimal", positive=True)
        self.decimals[dummy] = found
        return dummy

    def constants(self, code: CodeType) -> dict[float, sp.Expr]:
        """Python works out 1/8 and 2**0.5 as it compiles. The source, if any, tells what each result was."""
        try:
            source = "".join(inspect.findsource(code)[0])
            tree = ast.parse(source)
        except (OSError, SyntaxError, ValueError, IndexError):
            return {}
        lines = {line for *_, line in code.co_lines()}
        found: dict[float, sp.Expr] = {}

        def folded(node: ast.AST) -> tuple[Any, sp.Expr] | None:
            if isinstance(node, ast.Constant) and type(node.value) is int:
                return node.value, sp.Integer(node.value)
            if isinstance(node, ast.Constant) and type(node.value) is float:
                typed = (ast.get_source_segment(source, node) or repr(node.value)).replace("_", "")
                return node.value, self.meaning(node.value, typed)
            if isinstance(node, ast.BinOp | ast.UnaryOp) and (operation := _OPERATORS.get(type(node.op))):
                operands = [node.left, node.right] if isinstance(node, ast.BinOp) else [node.operand]
                parts = [part for operand in operands if (part := folded(operand))]
                if len(parts) == len(operands):
                    return operation(*(part[0] for part in parts)), operation(*(part[1] for part in parts))
            return None

        for node in ast.walk(tree):
            if getattr(node, "lineno", None) in lines and (pair := folded(node)) and type(pair[0]) is float:
                found.setdefault(*pair)
        return found

    def settled(self, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The exact formula and the one with Dummies, neither with a Float. An exponent is never rounded."""
        expr = expr.xreplace({number: self.meaning(float(number)) for number in expr.atoms(sp.Float)})
        typed = {dummy: value for dummy, (value, _) in self.decimals.items()}
        expr = expr.replace(lambda part: part.is_Pow, lambda power: power.base ** power.exp.xreplace(typed))
        return expr.xreplace(typed), expr


def _recognised(number: float) -> sp.Expr | None:
    """As a fraction, a fraction times a power of π, or the root of a fraction."""
    trials = [(number / math.pi**power, sp.pi**power, 1) for power in (0, 1, -1, 2, -2)]
    for value, factor, index in (*trials, (number * number, 1, 2)):
        if value < _LARGEST_DENOMINATOR:
            fraction = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
            is_simple = fraction.numerator * fraction.denominator < 100 * _LARGEST_DENOMINATOR**1.5
            if fraction and is_simple and math.isclose(fraction, value, rel_tol=2e-15):
                return factor * sp.root(sp.Rational(fraction.numerator, fraction.denominator), index)
    return None
