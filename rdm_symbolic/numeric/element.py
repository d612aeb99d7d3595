"""One member's flexibility, by Gauss integration of Navier-Bresse.

Forces and motions are carried to the first node, in global axes. The force across a cut is then the force at the
start, less the loads passed; and the motion is that of the start, plus the strains passed.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ..algebra.parse import S
from ..model.members import Member
from .arithmetic import ZERO, Function, Matrix, Numbers, Vector, dot, inverse, largest, plus
from .curves import COINCIDENT, Curve, Line, Station
from .loading import FORCES, Loading, MemberLoad
from .quadrature import Panel, Running, adapted_panels, gauss
from .rigidity import Rigidity, positive
from .roots import sign_changes

_USUAL_RULE = 36, Decimal("1e-24")
_FINE_RULE = 64, Decimal("1e-48")
"""Gauss points per panel, and tolerance. Rigidity magnifies any error in an imposed strain, hence the fine rule."""


def unit_forces(station: Station) -> Matrix:
    """N, V and M (rows) under a unit Fx, Fy and moment (columns) carried to the first node."""
    x, y, tx, ty, _ = station
    return (tx, ty, ZERO), (-ty, tx, ZERO), (y, -x, Decimal(1))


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
        self, member: Member, curve: Curve, loads: Sequence[MemberLoad], numbers: Numbers, rigidity: Rigidity
    ) -> None:
        self.curve = curve
        self._member, self._rigidity = member, rigidity
        self._loading = Loading(loads, curve, numbers)
        self._stiffness: dict[str, Function] = {f: numbers.function(k) for f, k in member.stiffness.items()}
        self._rigid = [rigidity.compliance(force) for force in FORCES]
        self._samples: dict[Decimal, Sample] = {}
        self.breaks = self._breaks(numbers)
        """Between two of these, everything is smooth."""
        self.pieces, self.resultant = self._pass_loads()
        self._starts = [piece.panel.start for piece in self.pieces]
        flexibility, self.gap = self._integrate()
        self.stiffness = inverse(flexibility)
        """The force at the start is `stiffness` times (the relative motion of the ends - `gap`)."""
        self.load_size, self.imposed_size = self._sizes()
        self._samples.clear()

    def piece_at(self, s: Decimal, side: int) -> tuple[int, int]:
        """The piece before (`side` -1) or beyond (1) `s`, and the side, which at an end is always the inner one."""
        slack = self.curve.extent * COINCIDENT
        side = 1 if s <= slack else -1 if s >= self.curve.extent - slack else side
        return (bisect_right(self._starts, s + slack) if side > 0 else bisect_left(self._starts, s - slack)) - 1, side

    def _breaks(self, numbers: Numbers) -> Vector:
        curve, extent = self.curve, self.curve.extent
        found = [*curve.kinks, *self._loading.breaks]
        for formula in self._member.stiffness.values():
            found += numbers.kinks(formula, ZERO, extent)
        if self._member.secant and not isinstance(curve, Line):
            found += sign_changes(lambda s: curve.at(s).tx, ZERO, extent, extent * COINCIDENT**2)
        breaks = [ZERO]
        for s in sorted(found):
            if min(s - breaks[-1], extent - s) > extent * COINCIDENT:
                breaks.append(s)
        return [*breaks, extent]

    def _sample(self, s: Decimal) -> Sample:
        if s not in self._samples:
            station = self.curve.at(s)
            compliances = [
                1 / positive(self._stiffness[force](s), self._member.stiffness[force])
                if force in self._stiffness
                else rigid
                for force, rigid in zip(FORCES, self._rigid, strict=True)
            ]
            if self._member.secant:
                compliances[2] = max(compliances[2] * abs(station.tx), self._rigid[2])
            compliances = [compliance * station.speed for compliance in compliances]
            self._samples[s] = Sample(unit_forces(station), compliances, *self._loading.densities(s, station))
        return self._samples[s]

    def _probe(self, s: Decimal) -> Sequence[Vector]:
        ((tx, ty, _), _, (y, x, _)), (axial, shear, bending), load, (strain, _, curvature) = self._sample(s)
        size = self.curve.size
        x, y, curvature = x / size, y / size, curvature * size
        return (
            (axial, axial * tx * tx, axial * tx * ty),
            (shear, shear * tx * tx, shear * tx * ty),
            (bending, bending * x * x, bending * y * y),
            (load[0], load[1], load[2] / size),
            (strain * tx, strain * ty, curvature, curvature * x, curvature * y),
        )

    def _panels(self) -> Iterator[Panel]:
        stiffness, degree = self._member.stiffness, self._loading.degree
        is_prismatic = isinstance(self.curve, Line) and not any(k.has(S) for k in stiffness.values())
        is_strained = any(load.component in FORCES for load in self._loading.spread)
        order, tolerance = _FINE_RULE if is_strained and not {"N", "M"} <= set(stiffness) else _USUAL_RULE
        for start, stop in pairwise(self.breaks):
            if is_prismatic and degree is not None and degree < order:
                # The curvature times its lever arm has three degrees more than the load.
                yield Panel(start, stop, gauss(degree + 4))
            else:
                yield from adapted_panels(self._probe, start, stop, gauss(order), tolerance)

    def _pass_loads(self) -> tuple[Sequence[Piece], Vector]:
        ahead = sorted(self._loading.points, reverse=True)
        total: Vector = (ZERO, ZERO, ZERO)
        pieces = []
        for panel in self._panels():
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
        return [[dot(row, column) for column in columns] for row in rows], [dot(row, strains) for row in rows]

    def _sizes(self) -> tuple[Decimal, Decimal]:
        """The loads as a force and the imposed strains as a displacement, with nothing cancelling."""
        length = self._rigidity.length
        loads = [load for _, load in self._loading.points]
        imposed = ZERO
        for piece in self.pieces if self._loading.spread else ():
            for weight, sample in zip(piece.panel.weights, piece.samples, strict=True):
                loads.append([weight * component for component in sample.load])
                imposed += weight * (abs(sample.imposed[0]) + abs(sample.imposed[2]) * self.curve.size)
        return sum((largest((fx, fy, moment / length)) for fx, fy, moment in loads), ZERO), imposed
