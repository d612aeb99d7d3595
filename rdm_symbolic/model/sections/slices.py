"""A section cut along a level: its width and what lies above, for Jourawski's formula and the plastic modulus."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, cmp_to_key
from itertools import pairwise

import sympy as sp

from ...algebra.calculus import lift
from ...algebra.elementary import acos
from ...algebra.exact import Exact
from ...algebra.extremes import greatest
from ...algebra.parse import S
from ...algebra.points import Point
from ...algebra.radicals import sqrt
from ...algebra.sampling import typical_points
from ...algebra.signs import compare
from ...errors import NoClosedFormError
from .proportions import WHY, Proportions, Region


@dataclass(frozen=True, eq=False)
class Cut:
    width: Exact
    area: Exact
    moment: Exact
    """The first moment of that area about the centroid."""


class Slices:
    def __init__(self, proportions: Proportions, regions: Sequence[Region], area: Exact) -> None:
        """The regions are placed about the centroid."""
        self.regions, self.area, self.field, self.compare = regions, area, proportions.field, proportions.compare

    def cut(self, level: Exact, side: int = 1, like: Exact | None = None) -> Cut:
        """The width is that just above (`side` 1) or below. `like` is a known level between the same corners."""
        like = level if like is None else like
        shares = [
            [x * region.sign for x in share]
            for region in self.regions
            for share in (self._of_disc if region.radius else self._of_polygon)(region, level, side, like)
        ]
        return Cut(*(self.field.total(share[k] for share in shares) for k in range(3)))

    def _of_polygon(self, region: Region, level: Exact, side: int, like: Exact) -> Iterator[tuple[Exact, ...]]:
        """Green's theorem, edge by edge: the cut itself is level, and adds nothing."""
        for a, b in region.edges:
            above = [(self.compare(y, like) or -side) > 0 for _, y in (a, b)]
            if a[1] == b[1] or not any(above):
                continue
            crossing = a[0] + (b[0] - a[0]) * (level - a[1]) / (b[1] - a[1]), level
            (z0, y0), (z1, y1) = (end if is_above else crossing for end, is_above in zip((a, b), above, strict=True))
            moment = (y1 - y0) * (z0 * (2 * y0 + y1) + z1 * (y0 + 2 * y1)) / 6
            yield crossing[0] * (above[1] - above[0]), (y1 - y0) * (z0 + z1) / 2, moment

    def _of_disc(self, region: Region, level: Exact, side: int, like: Exact) -> Iterator[tuple[Exact, ...]]:
        (_, centre), radius = region.points[0], region.radius
        assert radius is not None
        if self.compare(like, centre - radius) <= 0:
            yield self.field.zero, self.field.pi * radius**2, self.field.pi * radius**2 * centre
        elif self.compare(like, centre + radius) < 0:
            rise = level - centre
            half = sqrt(radius**2 - rise**2) if rise else radius
            area = radius**2 * acos(rise / radius) - rise * half
            yield 2 * half, area, area * centre + 2 * half**3 / 3

    def narrowest(self, level: Exact) -> Cut:
        """Where a web meets a flange, the web."""
        above, below = self.cut(level), self.cut(level, -1)
        if not above.width or not below.width:
            return above if above.width else below
        return above if self.compare(above.width, below.width) <= 0 else below

    @cached_property
    def levels(self) -> list[Exact]:
        reach = ((y, region.radius or self.field.zero) for region in self.regions for _, y in region.points)
        distinct = {x.key: x for y, radius in reach for x in (y - radius, y + radius)}
        return sorted(distinct.values(), key=cmp_to_key(self.compare))

    def band(self, low: Exact, high: Exact) -> Cut:
        """At the height s above `low`."""
        if low.symbols & {S} or high.symbols & {S}:
            raise NoClosedFormError("this is not computed for a polygon or a sum that varies; use a named shape")
        return self.cut(low + self.field.s.value, like=(low + high) / 2)

    @cached_property
    def neutral_level(self) -> Exact:
        """That of the plastic neutral axis, which halves the area."""
        half = self.area / 2
        if self._is_symmetric():
            return self.field.zero
        low, high = next(x for x in pairwise(self.levels) if compare(self.cut(x[1]).area, half, WHY) <= 0)
        excess = self.band(low, high).area - half
        if any(g is not self.field.s and S in g.symbols for g in excess.generators):
            return low + (high - low) * self._in_decimals(lambda at: _bisected(at, excess, high - low))
        c, b, *a = excess.coefficients(self.field.s)
        return low + (-c / b if not a else -(b + sqrt(b * b - 4 * a[0] * c)) / (2 * a[0]))

    def _in_decimals(self, ratio: Callable[[Point], float]) -> Exact:
        """A number that has no formula, if the sizes do not change it."""
        symbols = {x for level in (*self.levels, self.area) for x in level.symbols}
        first, *others = map(ratio, typical_points(self.field, symbols, 3))
        if not all(math.isclose(first, other, rel_tol=1e-9) for other in (first, *others)):
            raise NoClosedFormError(
                "the plastic neutral axis cuts a circle at a level that has no formula; give the sizes as numbers, or "
                "as multiples of one symbol"
            )
        return lift(self.field, sp.Float(first))

    def _is_symmetric(self) -> bool:
        def drawn(side: int) -> set[object]:
            return {
                (frozenset((z.key, (y * side).key) for z, y in x.points), x.sign, x.radius and x.radius.key)
                for x in self.regions
            }

        return drawn(1) == drawn(-1) or self.cut(self.field.zero).area == self.area / 2

    def plastic_modulus(self) -> Exact:
        level = self.neutral_level
        if not any(isinstance(generator.expr, sp.Float) for generator in level.generators):
            return 2 * self.cut(level).moment
        low, high = next(x for x in pairwise(self.levels) if self.compare(x[1], level) > 0)
        moment, cube = self.band(low, high).moment, (high - low) ** 3
        return cube * self._in_decimals(lambda at: 2 * at.moved({S: at(level - low)})(moment) / at(cube))

    def worst_level(self) -> Exact:
        """Where the first moment over the width is greatest."""
        if any(region.radius for region in self.regions):
            raise NoClosedFormError("the greatest shear stress is not sought round a circle; give the level y")
        bands = [(low, high, self.band(low, high)) for low, high in pairwise(self.levels)]
        if any(not cut.width and cut.moment for _, _, cut in bands):
            raise NoClosedFormError("the parts do not touch, so no shear passes between them; join them")
        pieces = [(self.field.zero, high - low, cut.moment / cut.width) for low, high, cut in bands if cut.width]
        peak = greatest(pieces)
        low = [low for low, _, cut in bands if cut.width][peak.piece]
        return low + peak.position


def _bisected(at: Point, excess: Exact, height: Exact) -> float:
    """The share of the height at which the excess, a falling function of s, vanishes."""
    low, high = 0.0, 1.0
    for _ in range(53):
        middle = (low + high) / 2
        if math.isnan(value := at.moved({S: middle * at(height)})(excess)):
            return value
        low, high = (middle, high) if value > 0 else (low, middle)
    return low
