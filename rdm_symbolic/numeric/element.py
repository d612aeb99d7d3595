"""One member's flexibility, by Gauss integration of Navier-Bresse.

Forces and motions are carried to the first node, in global axes. The force across a cut is then the force at the
start, less the loads passed; and the motion is that of the start, plus the strains passed.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ..algebra.parse import S
from ..model.members import Member
from ..model.space import Space
from .arithmetic import ZERO, Function, Matrix, Numbers, Vector, dot, inverse, largest, plus
from .curves import COINCIDENT, Curve, Line, Station
from .loading import Loading, MemberLoad
from .quadrature import Panel, Running, adapted_panels, gauss
from .rigidity import Rigidity, is_partly_rigid, positive
from .vectors import ORIGIN, as_forces, cross, joined, kept, parts, times

_USUAL_RULE = 36, Decimal("1e-24")
_FINE_RULE = 64, Decimal("1e-48")
"""Gauss points per panel, and tolerance. Rigidity magnifies any error in an imposed strain, hence the fine rule."""
_WAVE = 4
"""On a bed, the greatest width of a panel, in lengths of decay."""


def unit_forces(station: Station, count: int) -> Matrix:
    """The internal forces (rows) under each unit component (columns) of a load carried to the first node."""
    point, axes, _ = station
    return [
        joined(axes[k], ORIGIN, count) if k < 3 else joined(cross(point, axes[k - 3]), axes[k - 3], count)
        for k in kept(count)
    ]


class Sample(NamedTuple):
    """A Gauss point. Compliances, load and imposed strains are per unit of `s`."""

    unit: Matrix
    compliances: Vector
    load: Vector
    imposed: Vector


@dataclass(frozen=True)
class Piece:
    """A panel, its samples, and the resultant of the loads passed: as a function, and at each sample."""

    panel: Panel
    samples: Sequence[Sample]
    passed: Running
    passed_at_samples: Matrix


class Element:
    def __init__(
        self,
        member: Member,
        curve: Curve,
        loads: Sequence[MemberLoad],
        numbers: Numbers,
        rigidity: Rigidity,
        space: Space,
    ) -> None:
        self.curve, self.space = curve, space
        self._member, self._rigidity = member, rigidity
        self._loading = Loading(loads, curve, numbers, space)
        self._stiffness: dict[str, Function] = {f: numbers.function(k) for f, k in member.stiffness.items()}
        self._rigid = {force: rigidity.compliance(force) for force in space.forces}
        self._imposed = {load.component for load in self._loading.spread} & set(space.forces)
        self._samples: dict[Decimal, Sample] = {}
        self.breaks = self._breaks(numbers)
        """Between two of these, everything is smooth."""
        panels = self._panels()
        if member.foundation is not None:
            panels = _narrowed(panels, _WAVE / rigidity.decay(member, curve, numbers))
        self.pieces, self.resultant = self._pass_loads(panels)
        self._starts = [piece.panel.start for piece in self.pieces]
        flexibility, self.gap = self._integrate()
        self.stiffness = inverse(flexibility)
        """The force at the start is `stiffness` times (the relative motion of the ends - `gap`)."""
        self.load_size, self.imposed_size = self._sizes()
        self._samples.clear()

    def loaded(self, densities: Mapping[Decimal, Vector]) -> "Element":
        """With one more spread load, known at the Gauss points."""
        other = copy(self)
        other._samples = {
            s: sample._replace(load=plus(sample.load, densities[s]))
            for piece in self.pieces
            for s, sample in zip(piece.panel.points, piece.samples, strict=True)
        }
        other.pieces, other.resultant = other._pass_loads(piece.panel for piece in self.pieces)
        other.gap = other._integrate()[1]
        return other

    def piece_at(self, s: Decimal, side: int) -> tuple[int, int]:
        """The piece before (`side` -1) or beyond (1) `s`, and the side, which at an end is always the inner one."""
        slack = self.curve.extent * COINCIDENT
        side = 1 if s <= slack else -1 if s >= self.curve.extent - slack else side
        return (bisect_right(self._starts, s + slack) if side > 0 else bisect_left(self._starts, s - slack)) - 1, side

    def _breaks(self, numbers: Numbers) -> Vector:
        curve, extent = self.curve, self.curve.extent
        found = [*curve.kinks, *self._loading.breaks, *curve.alignments(curve.up)]
        for formula in self._member.stiffness.values():
            found += numbers.kinks(formula, ZERO, extent)
        if self._member.secant:
            found += curve.alignments(curve.vertical)
        breaks = [ZERO]
        for s in sorted(found):
            if min(s - breaks[-1], extent - s) > extent * COINCIDENT:
                breaks.append(s)
        return [*breaks, extent]

    def _sample(self, s: Decimal) -> Sample:
        if s not in self._samples:
            station = self.curve.at(s)
            compliances = [self._compliance(force, s, station) * station.speed for force in self.space.forces]
            unit = unit_forces(station, len(compliances))
            self._samples[s] = Sample(unit, compliances, *self._loading.densities(s, station))
        return self._samples[s]

    def _compliance(self, force: str, s: Decimal, station: Station) -> Decimal:
        if force not in self._stiffness:
            return self._rigid[force]
        compliance = 1 / positive(self._stiffness[force](s), self._member.stiffness[force])
        if self._member.secant and force in self.space.bendings:
            return max(compliance * self.curve.slope_cosine(station), self._rigid[force])
        return compliance

    def _probe(self, s: Decimal) -> Sequence[Vector]:
        sample, size = self._sample(s), self.curve.size
        groups, strains = [as_forces(sample.load, size)], [ZERO]
        for axis, row in enumerate(sample.unit):
            lever = size if self.space.turns(axis) else 1
            linear, angular = parts(row)
            row = joined([x / lever for x in linear], angular, len(row))
            if compliance := sample.compliances[axis]:
                groups.append(times(compliance, (*(x * x for x in row), row[0] * row[1])))
            if self.space.forces[axis] in self._imposed:
                strains += times(sample.imposed[axis] * lever, row)
        return [*groups, strains]

    def _panels(self) -> Iterator[Panel]:
        stiffness, degree = self._member.stiffness, self._loading.degree
        is_prismatic = isinstance(self.curve, Line) and not any(k.has(S) for k in stiffness.values())
        order, tolerance = _FINE_RULE if self._imposed and is_partly_rigid(self._member, self.space) else _USUAL_RULE
        for start, stop in pairwise(self.breaks):
            if is_prismatic and degree is not None and degree < order:
                # The curvature times its lever arm has three degrees more than the load.
                yield Panel(start, stop, gauss(degree + 4))
            else:
                yield from adapted_panels(self._probe, start, stop, gauss(order), tolerance)

    def _pass_loads(self, panels: Iterable[Panel]) -> tuple[Sequence[Piece], Vector]:
        ahead = sorted(self._loading.points, reverse=True)
        total: Vector = [ZERO for _ in self.space.axes]
        pieces = []
        for panel in panels:
            while ahead and ahead[-1][0] <= panel.start + self.curve.extent * COINCIDENT:
                total = plus(total, ahead.pop()[1])
            samples = [self._sample(s) for s in panel.points]
            passed = panel.running(total, [sample.load for sample in samples])
            pieces.append(Piece(panel, samples, passed, passed.at_points()))
            total = passed.at_stop()
        for _, load in ahead:
            total = plus(total, load)
        return pieces, total

    def _integrate(self) -> tuple[Matrix, Vector]:
        """The relative motion of the ends under unit forces at the start, and under the loads with no such force."""
        virtual, weighted, strains = [], [], []
        for piece in self.pieces:
            for weight, sample, passed in zip(piece.panel.weights, piece.samples, piece.passed_at_samples, strict=True):
                for unit, compliance, imposed in zip(sample.unit, sample.compliances, sample.imposed, strict=True):
                    if compliance:
                        virtual.append(unit)
                        weighted.append([weight * compliance * entry for entry in unit])
                        strains.append(weight * imposed - dot(weighted[-1], passed))
        rows, columns = list(zip(*virtual, strict=True)), list(zip(*weighted, strict=True))
        # Symmetric to the last digit, since a contrast of stiffness would magnify the difference twice over.
        lower = [[dot(row, column) for column in columns[: i + 1]] for i, row in enumerate(rows)]
        flexibility = [[lower[max(i, j)][min(i, j)] for j in range(len(rows))] for i in range(len(rows))]
        return flexibility, [dot(row, strains) for row in rows]

    def _sizes(self) -> tuple[Decimal, Decimal]:
        """The loads as a force and the imposed strains as a displacement, with nothing cancelling."""
        length = self._rigidity.length
        loads = [load for _, load in self._loading.points]
        imposed = ZERO
        for piece in self.pieces if self._loading.spread else ():
            for weight, sample in zip(piece.panel.weights, piece.samples, strict=True):
                loads.append([weight * component for component in sample.load])
                imposed += weight * (abs(sample.imposed[0]) + abs(sample.imposed[-1]) * self.curve.size)
        return sum((largest(as_forces(load, length)) for load in loads), ZERO), imposed


def _narrowed(panels: Iterable[Panel], width: Decimal) -> Iterator[Panel]:
    """With enough points for the waves of a bed."""
    for panel in panels:
        rule = gauss(max(len(panel.rule.points), _USUAL_RULE[0]))
        count = int((panel.stop - panel.start) / width) + 1
        bounds = [panel.start + (panel.stop - panel.start) * k / count for k in range(count)]
        for start, stop in pairwise([*bounds, panel.stop]):
            yield Panel(start, stop, rule, panel.crowded if count == 1 else 0)
