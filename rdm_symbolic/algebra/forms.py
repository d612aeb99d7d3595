"""Light descriptions of a way to write a quantity. Many are weighed, and only the winner becomes a sympy tree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import sympy as sp

from .exact import Exact, Terms
from .field import Generator
from .ordering import is_negative_term
from .tree import polynomial_tree, power, product

MINUS = 1.25
"""What a difference weighs more than a sum, since its sign is not plain to see."""

Leaves = Callable[[Generator], sp.Expr]


def size(expr: sp.Expr, minus: float = MINUS) -> float:
    """About the number of operations."""
    if expr.is_Atom:
        return int(expr.is_Rational and expr.q != 1)
    if expr.is_Pow:
        return size(expr.base, minus) + (expr.exp != -1)
    inner = sum(size(argument, minus) for argument in expr.args)
    if expr.is_Mul:
        first = expr.args[0]
        return inner + len(expr.args) - 1 - (first.is_Rational and abs(first.p) == 1)
    if expr.is_Add:
        return inner + len(expr.args) - 1 + minus * any(map(is_negative_term, expr.args))
    return inner + 1


def bulk(x: Exact) -> int:
    """The number of terms and factors when written out: a quick measure for what is too large to search."""
    return sum(1 + len(powers) for terms in x.terms() for _, powers in terms)


@dataclass(frozen=True, slots=True)
class Form:
    size: float
    tree: Callable[[], sp.Expr]
    negative: bool = False


def shortest(forms: Sequence[Form]) -> Form:
    """The first of the shortest."""
    return min(forms, key=lambda form: form.size)


def leaf(expr: sp.Expr) -> Form:
    return Form(size(expr), lambda: expr)


def written_out(terms: Terms, leaves: Leaves) -> Form:
    weights = {generator: 0.0 for _, powers in terms for generator, _ in powers}
    weights = {generator: 1 + size(leaves(generator)) for generator in weights}
    total = sum(sum(weights[g] + (k > 1) for g, k in powers) + (abs(c) != 1 or not powers) for c, powers in terms)
    return Form(total - 1 + MINUS * any(c < 0 for c, _ in terms), lambda: polynomial_tree(terms, leaves))


def added(parts: Sequence[Form]) -> Form:
    if len(parts) == 1:
        return parts[0]
    total = sum(part.size for part in parts) + len(parts) - 1 + MINUS * any(part.negative for part in parts)
    return Form(total, lambda: sp.Add(*(part.tree() for part in parts)))


def multiplied(coefficient: Fraction, factors: Sequence[tuple[Form, int]]) -> Form:
    def tree() -> sp.Expr:
        number = sp.Rational(coefficient.numerator, coefficient.denominator)
        return product(number, *(part for form, k in factors for part in _raised(form.tree(), k)))

    total = sum(form.size + (abs(k) > 1) + 1 for form, k in factors)
    total += (abs(coefficient.numerator) != 1) + (coefficient.denominator != 1) - 1
    negative = (coefficient < 0) != (sum(form.negative * k for form, k in factors) % 2 == 1)
    return Form(max(total, 0), tree, negative)


def _raised(tree: sp.Expr, exponent: int) -> list[sp.Expr]:
    return [power(factor, exponent) for factor in sp.Mul.make_args(tree)]
