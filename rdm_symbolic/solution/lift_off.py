"""Where a bed pulls on its beam, which the ground cannot do.

The pressure is computed at the given values, or else at a few seeded ones. That may show that a bed can pull, and
never that it does not.
"""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from flint import ctx

from ..algebra.calculus import varying
from ..algebra.exact import Exact
from ..algebra.parse import S
from ..algebra.points import BITS, Ball, Point
from ..algebra.sampling import searching_points, typical_points
from ..algebra.stepped import Stepped
from ..energy.analysis import Analysis
from ..model.members import PRESSURE
from ..model.survey import formulas_of, symbols_in
from ..statics.frame import Element

_TYPICAL, _SEARCHED = 2, 10
_SECTIONS, _REFINEMENTS = 16, 12
_NEGLIGIBLE = 1e-9
"""Of the greatest pressure."""


@dataclass(frozen=True)
class LiftOff:
    members: tuple[str, ...]
    beyond: tuple[str, ...]
    """The nodes past which an endless beam lifts, where the member itself does not."""
    is_certain: bool
    """Otherwise it is seen for some values of the symbols."""


def lift_off(analysis: Analysis) -> LiftOff | None:
    # A pile has ground on both sides.
    bedded = {name: x for name, x in analysis.frame.elements.items() if x.bed and x.curve.tangent[0]}
    if not bedded:
        return None
    field, symbols = analysis.field, symbols_in(formulas_of(analysis.problem))
    is_certain = symbols <= field.values.keys()
    points = typical_points(field, symbols, 1 if is_certain else _TYPICAL, pinned=True)
    if not is_certain:
        points += islice(searching_points(field, symbols, pinned=True), _SEARCHED)
    members, beyond = [], []
    for name, element in bedded.items():
        pressure = _Pressure(analysis, element)
        if any(pressure.pulls(point, refines=is_certain) for point in points):
            members.append(name)
        elif nodes := [node for node in pressure.endless if pressure.moves(node, points[0])]:
            members.append(name)
            beyond += nodes
    return LiftOff(tuple(members), tuple(beyond), is_certain) if members else None


class _Pressure:
    def __init__(self, analysis: Analysis, element: Element) -> None:
        self.element, supports = element, analysis.problem.supports
        self.endless = [node for node in element.member.ends if node in supports and supports[node].endless]
        # The states are added up in numbers: their sum in symbols may take longer than the whole solution.
        units = (redundant.unit for redundant in analysis.redundants)
        states = [(analysis.field.one, analysis.released), *zip(analysis.menabrea.values, units, strict=True)]
        self.states = [(amount, _terms(state.force(element.member.name, PRESSURE))) for amount, state in states]

    def pulls(self, point: Point, refines: bool) -> bool:
        push = _Push(self, point)
        places = sorted(set(self._places(point)))
        pushes = [push(place) for place in places]
        floor = -_NEGLIGIBLE * max(map(abs, pushes), default=0)
        if not refines or min(pushes, default=0) < floor:
            return min(pushes, default=0) < floor
        # A short stretch may lift between two sections, at the bottom of a dip.
        for rank, here in enumerate(pushes):
            around = slice(max(rank - 1, 0), rank + 2)
            if here == min(pushes[around]) and push.least(places[around][0], places[around][-1]) < floor:
                return True
        return False

    def moves(self, node: str, point: Point) -> bool:
        """Past such an end the beam waves as it dies away, and so lifts somewhere."""
        push, extent = _Push(self, point), point(self.element.curve.extent)
        return any(push(extent * share) for share in ((0, 0.01) if node == self.element.member.ends[0] else (1, 0.99)))

    def _places(self, point: Point) -> Iterator[float]:
        """Evenly; and on a long beam, along the first wave on each side of a load or an end."""
        assert self.element.bed
        extent, beta = point(self.element.curve.extent), point(self.element.bed.beta)
        if not math.isfinite(extent * beta):
            return
        yield from (extent * rank / _SECTIONS for rank in range(_SECTIONS + 1))
        marks = {point(term.start) for _, terms in self.states for term in terms}
        yield from marks
        if extent * beta > _SECTIONS:
            near = (mark + distance / beta for mark in chain(marks, (0, extent)) for distance in range(-6, 7))
            yield from (place for place in near if 0 < place < extent)


class _Term(NamedTuple):
    """A constant times a short function of s, beyond a position. The constant is computed once for all sections."""

    start: Exact
    constant: Exact
    shape: Exact


def _terms(pressure: Stepped) -> list[_Term]:
    terms, one = [], pressure.extent.field.one
    for start, formula in pressure.steps:
        generators, below = varying(formula.numerator), formula.denominator
        fixed, moving = (one, below) if varying(below) else (below, one)
        for powers, constant in formula.numerator.collect(generators).items():
            shape = math.prod((g.value**k for g, k in zip(generators, powers, strict=True)), start=1 / moving)
            terms.append(_Term(start, constant / fixed, shape))
    return terms


class _Push:
    """The upward push of the bed as a function of s, at one point. It is zero where it cannot be told from zero."""

    def __init__(self, pressure: _Pressure, point: Point) -> None:
        self.point, self.upward = point, math.copysign(1, point(pressure.element.curve.tangent[0]))
        self.terms: dict[Hashable, tuple[float, Ball, Exact]] = {}
        with ctx.workprec(BITS):
            for amount, terms in pressure.states:
                weight = point.ball(amount) if terms else 0
                for start, constant, shape in terms:
                    size = weight * point.ball(constant)
                    if (key := (start.key, shape.key)) in self.terms:
                        size += self.terms[key][1]
                    self.terms[key] = point(start), size, shape

    def __call__(self, place: float) -> float:
        here = self.point.moved({S: place})
        with ctx.workprec(BITS):
            total = sum(size * here.ball(shape) for start, size, shape in self.terms.values() if start <= place)
        return self.upward * float(total) if total > 0 or total < 0 else 0.0

    def least(self, low: float, high: float) -> float:
        for _ in range(_REFINEMENTS):
            first, second = low + 0.45 * (high - low), high - 0.45 * (high - low)
            low, high = (low, second) if self(first) < self(second) else (first, high)
        return self((low + high) / 2)
