"""The parts of a section as exact quantities, and how their sizes compare.

An order comes from what is assumed; or else from the parts having to fit together; or else from the values. Whatever
was not assumed is kept in `relied`, so that a result can state it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from ...algebra.calculus import lift
from ...algebra.exact import Exact
from ...algebra.field import Claim, Field
from ...algebra.parse import S, positive
from ...algebra.points import Point
from ...algebra.sampling import moderate_points, typical_points
from ...algebra.signs import compare, imply, known_sign
from ...algebra.spelling import spell
from ...algebra.tidy import Tidier
from ...errors import InputError
from .outline import Loop, Outline
from .shapes import SIZES, Disc, Pair, Part, Section

WHY = "the answer depends on the proportions of the section"
Corner = tuple[Exact, Exact]


@dataclass(frozen=True)
class Known:
    assume: Sequence[Pair]
    values: Mapping[sp.Symbol, sp.Expr]


@dataclass(frozen=True, eq=False)
class Region:
    """A polygon that runs counterclockwise, or with a radius a disc about its one point."""

    points: Sequence[Corner]
    sign: int
    radius: Exact | None = None

    @property
    def edges(self) -> list[tuple[Corner, Corner]]:
        return list(zip(self.points, (*self.points[1:], self.points[0]), strict=True))


class Proportions:
    def __init__(self, section: Section, known: Known) -> None:
        self._varying: dict[sp.Expr, sp.Symbol] = {}
        self.section = replace(section, sizes={key: self._steady(key, x) for key, x in section.sizes.items()})
        self.field = Field(section.symbols - {S}, known.values)
        for smaller, larger in known.assume:
            imply(self.exact(smaller), self.exact(larger), "given")
        self._assumed = len(self.field.facts)
        for smaller, larger in self.section.orders():
            low, high = self.exact(smaller), self.exact(larger)
            is_flat = low == high or (high - low).symbols <= set(known.values) and not Point(known.values)(high - low)
            if not (smaller + larger).has(S) and (is_flat or not imply(low, high)):
                raise InputError(
                    f"there is no such shape unless {self._spelt(smaller)} < {self._spelt(larger)}; "
                    "correct its sizes, or their values"
                )
        self._parts = [self._lifted(part) for part in self.section.parts]

    def _steady(self, key: str, size: sp.Expr) -> sp.Expr:
        """A size that varies is positive wherever the member is, which its formula may not show."""
        factor, rest = size.as_independent(S, as_Add=False)
        if not size.has(S):
            return size
        factor, rest = (factor, rest) if factor.is_positive else (sp.S.One, size)
        return factor * self._varying.setdefault(rest, positive(f"{key}(s)"))

    def _spelt(self, size: sp.Expr) -> str:
        return f"{float(size):g}" if size.is_number else spell(size)

    def _lifted(self, part: Part) -> Region:
        if isinstance(part, Disc):
            return Region([self._corner(part.centre)], part.sign, self.exact(part.radius))
        return Region([self._corner(point) for point in part.points], part.sign)

    def _corner(self, point: Pair) -> Corner:
        return self.exact(point[0]), self.exact(point[1])

    def exact(self, expr: sp.Expr) -> Exact:
        return lift(self.field, expr)

    def formula(self, x: Exact) -> sp.Expr:
        form = Tidier(familiar=self.section.familiar())(x)
        return form.xreplace({symbol: size for size, symbol in self._varying.items()}) if self._varying else form

    @property
    def relied(self) -> list[Pair]:
        orders = (fact for fact in self.field.facts[self._assumed :] if not isinstance(fact, Claim))
        pairs = ((self.formula(fact.smaller), self.formula(fact.larger)) for fact in orders)
        return [pair for pair in pairs if not sp.Tuple(*pair).has(S)]

    def outline_at(self, point: Point) -> Outline:
        return Outline(
            [
                Loop(
                    tuple(complex(point(z), point(y)) for z, y in x.points), x.sign, point(x.radius or self.field.zero)
                )
                for x in self._parts
            ]
        )

    @cached_property
    def samples(self) -> list[Point]:
        """Values at which the parts fit together: the given ones, where there are some."""
        symbols = {x for part in self._parts for z, y in part.points for x in z.symbols | y.symbols}
        symbols |= {x for part in self._parts if part.radius for x in part.radius.symbols}
        if self.section.shape in SIZES:
            return typical_points(self.field, symbols, 1, pinned=True)
        points = (*typical_points(self.field, symbols, 1, True), *moderate_points(self.field, symbols, pinned=True))
        if sound := [point for point in points if self.outline_at(point).is_sound()]:
            return sound
        raise InputError(
            "its outline crosses itself, two parts overlap, or a hole lies outside the matter; "
            "correct the sizes and places, or say under assume how they compare"
        )

    def compare(self, a: Exact, b: Exact) -> int:
        """The sign of a - b, for two lengths that lay the parts out."""
        if (known := known_sign(a - b)) is not None:
            return known
        if self.section.shape not in SIZES and len(self.samples) > 5:
            signs = {1 if point(a - b) > 0 else -1 for point in self.samples}
            if len(signs) == 1 and imply(*((b, a) if 1 in signs else (a, b))):
                return signs.pop()
        return compare(a, b, WHY)

    @cached_property
    def regions(self) -> list[Region]:
        regions = []
        for part, region in zip(self.section.parts, self._parts, strict=True):
            if self.samples and not isinstance(part, Disc) and not part.is_rectangle:
                area = self.field.total(a[0] * b[1] - a[1] * b[0] for a, b in region.edges)
                region = replace(region, points=region.points[:: self.compare(area, self.field.zero) or 1])
            regions.append(region)
        return regions
