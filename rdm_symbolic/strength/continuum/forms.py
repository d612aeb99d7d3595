"""The short forms of one problem, with lengths of vectors left as roots of sums of squares."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

import sympy as sp

from ...algebra.exact import Exact
from ...algebra.field import Field, Generator
from ...algebra.forms import size
from ...algebra.radicals import sqrt
from ...algebra.signs import compare, known_sign
from ...algebra.tidy import Tidier
from ...algebra.tree import product
from ...errors import UndecidedError
from ...numeric import evaluate

_NOISE = 1e-30
"""Closed forms are evaluated to 80 digits, so that anything smaller is what is left of a zero."""


def _with_differences_of_squares(form: sp.Expr) -> sp.Expr:
    """b² - a² and 1 - ν², as every book has them."""
    if form.is_Add and (terms := tuple(map(_with_differences_of_squares, form.args))) != form.args:
        return sp.Add(*terms)
    sums = [f for f in form.args if f.as_base_exp()[0].is_Add and f.as_base_exp()[1].is_Integer] if form.is_Mul else []
    for first, second in combinations(sums, 2):
        (a, power), (b, other) = first.as_base_exp(), second.as_base_exp()
        if power == other and len(a.args) == len(b.args) == 2 == len(sp.Add.make_args(whole := sp.expand(a * b))):
            others = (f for f in form.args if f not in (first, second))
            return _with_differences_of_squares(product(sp.S.One, whole**power, *others))
    return form


class Forms:
    def __init__(self, field: Field, coordinates: Sequence[sp.Symbol]) -> None:
        self.field = field
        self._roots: dict[Generator, sp.Expr] = {}
        self._tidy = Tidier(causes=coordinates, renamed=self._roots)

    def __call__(self, x: Exact) -> sp.Expr:
        return _with_differences_of_squares(self._tidy(x))

    def apart(self, x: Exact) -> sp.Expr:
        """As a centre and a radius, where it holds the root of a sum."""
        roots = [g for g in x.generators if g.kind == "sqrt" and g.symbols]
        if len(roots) != 1 or roots[0] in x.denominator.generators:
            return self(x)
        centre, factor = x.coefficients(roots[0])
        return self(centre) + self(factor * roots[0].value)

    def side(self, x: Exact) -> int | None:
        """The sign, by the facts or else by the values, which then become a fact."""
        try:
            return compare(x, self.field.zero, "")
        except UndecidedError:
            return None

    def norm(self, squares: Sequence[tuple[Fraction | int, Exact]]) -> Exact:
        """The root of Σ weight x², up to its sign."""
        root = sqrt(self.field.total(x * x * weight for weight, x in squares), either_sign=True)
        inside = [g for g in root.generators if g.kind == "sqrt" and g.symbols and g not in self._roots]
        if len(inside) == 1 and not any(inside[0] in x.generators for _, x in squares):
            outside = (root / inside[0].value) ** 2
            parts = [_with_differences_of_squares(self._tidy.whole(x * x * k / outside)) for k, x in squares if x]
            if size(total := sp.Add(*parts)) < size(self(inside[0].arguments[0])):
                self._roots[inside[0]] = sp.sqrt(total)
        return root

    def absolute(self, x: Exact) -> sp.Expr:
        if (side := known_sign(x)) is not None:
            return self(x * side)
        roots = [g for g in x.generators if g.kind == "sqrt" and g.symbols and g not in (x / g.value).generators]
        return self(roots[0].value) * self.absolute(x / roots[0].value) if roots else sp.Abs(self(x))

    def number(self, form: sp.Expr) -> float | None:
        """None unless all its symbols have a value."""
        if not form.free_symbols <= set(self.field.values):
            return None
        value = float(evaluate(form, self.field.values))
        return value if abs(value) > _NOISE else 0.0
