"""The sizes that meet some inequalities, at given numbers for the other symbols.

Between two neighbouring roots of the inequalities none of them changes sign, so one point settles each stretch.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from flint import arb, ctx, fmpq, fmpq_poly

from ..algebra.calculus import varying
from ..algebra.exact import Exact
from ..algebra.field import Field
from ..algebra.points import BITS, Ball, Point
from ..algebra.positivity import positive_roots, stretches_between
from ..algebra.rivals import Rival
from ..errors import InputError
from ..model.quantities import Condition, Sizing
from ..numeric.sizing import SeparateRangesError, end_of_range

_SAME_ROOT = 1e-30


@dataclass(frozen=True, eq=False)
class Place:
    """A condition at one of the sections that can govern: smaller ≤ larger, wherever no guard is negative."""

    condition: Condition
    case: Rival
    smaller: sp.Expr
    larger: sp.Expr
    margin: Exact
    guards: Sequence[Exact]

    def is_met(self, point: Point) -> bool:
        return point(self.margin) >= 0 or not all(point(guard) >= 0 for guard in self.guards)


class Sizes:
    def __init__(self, field: Field, sizing: Sizing, places: Sequence[Place]) -> None:
        self.field, self.sizing, self.places, self.size = field, sizing, places, field.symbol(sizing.symbol)
        self.allowed = [fact.margin for fact in field.facts if sizing.symbol in fact.symbols]
        """What is assumed of the size."""
        self.parts = [*self.allowed, *(x for place in places for x in (place.margin, *place.guards))]
        self.symbols = {symbol for x in self.parts for symbol in x.symbols} - {sizing.symbol}
        self.roots = list({g: None for x in self.parts for g in varying(x, sizing.symbol) if g is not self.size})
        self.is_algebraic = all(
            g.kind == "sqrt" and varying(g.arguments[0], sizing.symbol) == [self.size] for g in self.roots
        )

    def end_at(self, point: Point) -> tuple[Ball, Place]:
        """The size sought, and the place that sets it."""
        with ctx.workprec(BITS):
            roots = list[Ball]()
            for root in sorted(self._zeros(point), key=arb.mid):
                if not roots or root - roots[-1] > root * _SAME_ROOT:
                    roots.append(root)
            middles = [point.moved({self.sizing.symbol: x}) for x in stretches_between(roots)]
        inside = [k for k, at in enumerate(middles) if all(at(margin) >= 0 for margin in self.allowed)]
        holds = [all(place.is_met(middles[k]) for place in self.places) for k in inside]
        end = end_of_range(holds, lambda k: roots[inside[k]], self.sizing.sense)
        before = next(k for k, root in enumerate(roots) if root is end)
        beyond = middles[before + 1 if self.sizing.sense > 0 else before]
        return end, next(place for place in self.places if not place.is_met(beyond))

    def agree_with(self, formula: Exact, point: Point) -> bool:
        """Where no size will do, or any will, there is nothing for the formula to get wrong."""
        try:
            return abs(point(formula) / float(self.end_at(point)[0]) - 1) < 1e-10
        except SeparateRangesError:
            return False
        except InputError:
            return True

    def _squared(self, polynomial: Exact) -> Exact:
        """With the same zeros and maybe more, and no square root of the size."""
        return self.field.polynomial(self.field.norm(polynomial.parts()[0], self.roots)[1])

    def _zeros(self, point: Point) -> Iterator[Ball]:
        polynomials = [self._squared(part) for x in self.parts if x for part in (x.numerator, x.denominator)]
        polynomials += [root.arguments[0] for root in self.roots]
        factors = {factor.key: factor for x in polynomials for factor, _ in x.factors()[1]}
        for factor in factors.values():
            balls = (point.ball(coefficient) for coefficient in factor.coefficients(self.size))
            yield from positive_roots(fmpq_poly([_as_fraction(ball) for ball in balls]))


def _as_fraction(ball: Ball) -> fmpq:
    mantissa, exponent = ball.mid().man_exp()
    return fmpq(0) if ball.contains(0) else mantissa * fmpq(2) ** int(exponent)
