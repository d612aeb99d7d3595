"""Internal forces at one variant's values: their extremes, and what makes two diagrams look alike."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, groupby, pairwise

import sympy as sp
from flint import arb

from ...algebra.along import Along
from ...algebra.exact import Exact
from ...algebra.points import Ball
from ...algebra.stepped import Stepped
from ...derivation.figures.geometry import Geometry
from ...energy.analysis import Analysis
from ...statics.frame import Frame

_NOISE = 1e-9
_INSIDE = 1e-12


def geometry_at(frame: Frame, values: Mapping[sp.Symbol, sp.Expr]) -> Geometry:
    valued = copy(frame)
    valued.problem = replace(frame.problem, values=values)
    return Geometry(valued)


def is_folded(geometry: Geometry) -> bool:
    """Whether a member has no length, or lies on another: a node has reached or passed its neighbour."""
    if not all(extent > _NOISE * geometry.size for extent in geometry.extents.values()):
        return True
    members = geometry.problem.members

    def inward(member: str, end: int) -> list[float]:
        """Not that of the figure, where two members in space may only seem to overlap."""
        return [geometry.number(x) * (1 - 2 * end) for x in geometry.frame.elements[member].curve.tangent]

    return any(
        math.dist(inward(*a), inward(*b)) < _NOISE
        for ends in geometry.meeting.values()
        for a, b in combinations((end for end in ends if members[end[0]].is_straight), 2)
        if set(members[a[0]].ends) != set(members[b[0]].ends)
    )


@dataclass(frozen=True)
class Curve:
    """A function on a stretch where it is smooth."""

    member: str
    low: float
    high: float
    f: Along

    @classmethod
    def of(cls, geometry: Geometry, member: str, low: float, high: float, formula: Exact) -> "Curve":
        return cls(member, low, high, Along(formula, geometry.number))

    def _place(self, share: float) -> Ball:
        """Just inside at the ends, where a formula may be 0/0."""
        return arb(self.low + (self.high - self.low) * min(max(share, _INSIDE), 1 - _INSIDE))

    def at(self, share: float) -> float:
        return float(self.f(self._place(share)))

    @cached_property
    def peaks(self) -> list[float]:
        """The shares of the stretch at which it turns."""
        zeros = self.f.zeros(self._place(0), self._place(1), derivative=1)
        shares = [0.0, *((float(x) - self.low) / (self.high - self.low) for x in zeros), 1.0]
        heights = list(map(self.at, shares)) if zeros else []
        around = zip(shares[1:], heights, heights[1:], heights[2:], strict=False)
        return [share for share, before, here, after in around if (here - before) * (here - after) > 0]

    @cached_property
    def turns(self) -> list[float]:
        """Its values at the ends and at the peaks, in order."""
        return [self.at(share) for share in (0, *self.peaks, 1)]


def greatest(curves: Iterable[Curve]) -> float:
    """In absolute value."""
    return max((abs(value) for curve in curves for value in curve.turns), default=0.0)


def force_curves(analysis: Analysis, geometry: Geometry, forces: Sequence[str]) -> dict[str, list[Curve]]:
    """All on the same stretches. A force is zero on a member that is worked under other names."""
    curves: dict[str, list[Curve]] = {force: [] for force in forces}
    for member, element in analysis.frame.elements.items() if forces else ():
        own, nothing = element.own(analysis.frame.space.forces), Stepped(element.curve.extent)
        functions = {force: analysis.solved.force(member, force) if force in own else nothing for force in curves}
        for low, high in pairwise(map(geometry.number, geometry.bounds(member, functions.values()))):
            for force, function in functions.items():
                formula = geometry.formula(function, low, high) * analysis.frame.signs[force]
                curves[force].append(Curve.of(geometry, member, low, high, formula))
    return curves


def looks(analysis: Analysis, geometry: Geometry, curves: Mapping[str, list[Curve]]) -> Hashable:
    """Equal for two variants whose diagrams have the same signs, rises, falls, jumps, and loads in the same halves."""
    found: list[Hashable] = []
    for row in curves.values():
        least = _NOISE * greatest(row)
        for _, stretches in groupby(row, lambda curve: curve.member):
            values = [value for curve in stretches for value in curve.turns]
            rises = [b - a for a, b in pairwise(values)]
            found.append(tuple((x > least) - (x < -least) for x in (*values, *rises)))
    for member in analysis.frame.elements:
        cuts = [geometry.number(cut) for cut in analysis.loading.cuts(member)]
        cuts += [geometry.extents[member] / 2] * bool(cuts)
        found.append(tuple(a > b for a, b in combinations(cuts, 2)))
    return tuple(found)
