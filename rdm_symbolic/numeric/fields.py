"""The internal forces, motions and energy along a member whose start is known."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from .arithmetic import ZERO, Matrix, Vector, dot, largest, plus
from .element import Element, Sample, unit_forces
from .quadrature import Running
from .vectors import as_forces, carried

_SAME_PLACE = Decimal("1e-18")

Slip = tuple[Decimal, Vector]
"""A plastic deformation: its position, and the jump of the motion there, carried to the first node."""


@dataclass(frozen=True)
class Fields:
    element: Element
    force: Vector
    """Across the first end, before any load there."""
    motion: Vector
    """Of the first end."""
    slips: Sequence[Slip] = ()

    def forces_at(self, s: Decimal, side: int, natural: bool = False) -> Vector:
        """The action of the part beyond the cut, in the local axes or (`natural`) along the curve's own normals."""
        index, side = self.element.piece_at(s, side)
        across = plus(self.force, self.element.pieces[index].passed(s), -1)
        station = self.element.curve.natural(s, side) if natural else self.element.curve.at(s, side)
        return [dot(row, across) for row in unit_forces(station, len(across))]

    def motion_at(self, s: Decimal, free_motion: Vector) -> Vector:
        """With a rigid motion of the first end added."""
        index, side = self.element.piece_at(s, 1)
        motion = plus(self._carried_motion[index](s), free_motion)
        for at, jump in self.slips:
            if at < s + side * self.element.curve.extent * _SAME_PLACE:
                motion = plus(motion, jump)
        return carried(motion, self.element.curve.trace(s, side)[0])

    @cached_property
    def energy(self) -> Decimal:
        return sum((w * dot(at.compliances, [f * f for f in forces]) for w, at, forces in self._samples()), ZERO) / 2

    def has_infinite_energy(self) -> bool:
        """Toward a singular end, the terms of a convergent Gauss sum shrink, or at least do not double."""
        for piece, forces in zip(self.element.pieces, self._sampled_forces, strict=True):
            if crowded := piece.panel.crowded:
                last, previous = (
                    piece.panel.weights[k] * dot(piece.samples[k].compliances, [f * f for f in forces[k]])
                    for k in ((0, 1) if crowded < 0 else (-1, -2))
                )
                if last > 2 * previous and last > self.energy / 10**12:
                    return True
        return False

    def sizes(self, length: Decimal) -> tuple[Decimal, Decimal]:
        """The greatest force, and the displacement that the elastic strains would make if none cancelled."""
        force = displacement = ZERO
        space, size = self.element.space, self.element.curve.size
        for weight, sample, forces in self._samples():
            force = max(force, largest(as_forces(forces, length)))
            works = [abs(f) * size if space.turns(axis) else abs(f) for axis, f in enumerate(forces)]
            displacement += weight * dot(sample.compliances, works)
        return force, displacement

    def _samples(self) -> Iterator[tuple[Decimal, Sample, Vector]]:
        for piece, forces in zip(self.element.pieces, self._sampled_forces, strict=True):
            yield from zip(piece.panel.weights, piece.samples, forces, strict=True)

    @cached_property
    def _sampled_forces(self) -> Sequence[Matrix]:
        def forces(sample: Sample, passed: Vector) -> Vector:
            across = plus(self.force, passed, -1)
            return [dot(row, across) for row in sample.unit]

        return [list(map(forces, piece.samples, piece.passed_at_samples)) for piece in self.element.pieces]

    @cached_property
    def _carried_motion(self) -> Sequence[Running]:
        def rate(sample: Sample, forces: Vector) -> Vector:
            strains = [
                c * f + imposed for c, f, imposed in zip(sample.compliances, forces, sample.imposed, strict=True)
            ]
            return [dot(column, strains) for column in zip(*sample.unit, strict=True)]

        motion, functions = self.motion, []
        for piece, forces in zip(self.element.pieces, self._sampled_forces, strict=True):
            functions.append(piece.panel.running(motion, list(map(rate, piece.samples, forces))))
            motion = functions[-1].at_stop()
        return functions
