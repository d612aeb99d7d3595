"""Linear buckling by finite elements of high degree, halved wherever the mode is not yet resolved."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import count, pairwise
from typing import NamedTuple

from ..errors import InputError, MechanismError, OutOfReachError
from ..model.members import Member
from .arithmetic import ONE, ZERO, Function, Matrix, Vector, dot, largest
from .equilibrium import Equilibrium
from .freedoms import Spring, combined, values_of
from .pencil import Pencil, work
from .rigidity import SMALL
from .sparse import Sparse, minimum_degree
from .stages import Stages
from .struts import Segment, Strut
from .vectors import AXES, ORIGIN, joined, times

_RANGE = Decimal("1e16")
"""A factor this far from the structure's own stiffnesses comes from a stand-in: it is zero, or infinite."""
_RESOLVED = Decimal("1e-14")
_NOISE = Decimal("1e-22")
_ROUNDS = 24
_MOST_SEGMENTS = 60
"""On one bed."""

Chain = tuple[Sequence[Sparse], list[Segment]]
"""A member in one plane: the deflection and the rotation of each end, and its segments."""


class Mode(NamedTuple):
    factor: Decimal
    sways: Mapping[tuple[str, str], Decimal]
    """By member and bending: about how far it moves in that plane."""


def _axial_force(state: Equilibrium, member: str) -> Function:
    def force(s: Decimal) -> Decimal:
        value = fields.forces_at(s, 1)[0]
        return value if abs(value) > _NOISE * state.force else ZERO

    fields = state.members[member]
    if any(any(sample.load) for piece in fields.element.pieces for sample in piece.samples):
        return force
    steps = [force(piece.panel.start) for piece in fields.element.pieces]
    return lambda s: steps[fields.element.piece_at(s, 1)[0]]


def lowest_mode(stages: Stages) -> Mode:
    if curved := [name for name, member in stages.problem.members.items() if not member.is_straight]:
        raise OutOfReachError(f"member {curved[0]} is curved, and only straight ones buckle here; use a polygon")
    mesh, rigidity = _Mesh(stages), stages.rigidity
    unit = rigidity.length / stages.growing.force
    least, most = unit * rigidity.softest / _RANGE, unit * rigidity.stiffest * _RANGE
    factor, high = unit * rigidity.softest, None
    for _ in range(_ROUNDS):
        pencil, inner = mesh.pencil()
        if not (factors := pencil.stable(least)):
            if stages.has_constant:
                raise OutOfReachError("it is unstable under the constant loads alone; lessen them, or add a support")
            raise MechanismError("the least load overturns it, as nothing resists one of its motions; add a support")
        if high is None and pencil.stable(most):
            raise InputError("it never buckles, as the loads compress nothing that can give way; check their signs")
        factor, mode = pencil.lowest(factor, least, factors, high or most)
        energy = _RESOLVED * work(pencil.stiffness, mode)
        coarse = {id(part) for part, own in inner if part.tail([mode[i] for i in own]) > energy}
        if not coarse or (high and high - factor < _RESOLVED * factor / 100):
            return Mode(factor, mesh.sways(mode, inner))
        for _, segments in mesh.chains.values():
            segments[:] = [half for part in segments for half in (part.halves() if id(part) in coarse else [part])]
        factor, high = factor * Decimal("0.999"), factor * (1 + _RESOLVED / 1000)
    raise OutOfReachError("its buckling mode is too sharp for the numeric method; keep each stiffness above zero")


class _Mesh:
    def __init__(self, stages: Stages) -> None:
        self.stages, self.assembly = stages, stages.unloaded
        freedoms, rigidity = self.assembly.freedoms, stages.rigidity
        self.springs: list[Spring] = list(self.assembly.outer)
        # A free motion is held by next to nothing, so that the axial forces decide whether it is stable.
        for i in freedoms.unknowns:
            slight = SMALL * rigidity.softest * (rigidity.length**2 if freedoms.is_rotation[i] else 1)
            self.springs.append(Spring([{i: ONE}], [[slight]], [ZERO]))
        self.chains: dict[tuple[str, str], Chain] = {}
        self.slides: list[tuple[Sequence[Sparse], Sequence[Matrix]]] = []
        for member in stages.problem.members.values():
            self._add(member)

    def _add(self, member: Member) -> None:
        name, space, freedoms = member.name, self.stages.problem.space, self.assembly.freedoms
        element, size = self.assembly.elements[name], len(space.forces)
        tangent, y, z = element.curve.at(ZERO).axes
        for row in (joined(tangent, ORIGIN, size), joined(ORIGIN, tangent, size)):
            if any(row):
                stiffness = dot(row, [dot(line, row) for line in element.stiffness])
                self.springs.append(Spring([combined(row, freedoms.deformations(name))], [[stiffness]], [ZERO]))
        planes = [(y, AXES[2], "M", "V")] if size == 3 else [(y, z, "Mz", "Vy"), (z, times(-1, y), "My", "Vz")]
        for across, about, bending, shear in planes:
            rows = joined(across, ORIGIN, size), joined(ORIGIN, about, size)
            ends = [combined(row, motion) for motion in freedoms.ends[name] for row in rows]
            ends[2] = combined((ONE, element.curve.extent), ends[2:])
            self.chains[name, bending] = ends, list(self._segments(member, bending, shear))
            for end in (0, 1):
                if (end, shear) in member.releases:
                    self._slide(member, end, ends[2 * end : 2 * end + 2], rows[0], tangent)

    def _slide(self, member: Member, end: int, own: Sequence[Sparse], across: Vector, tangent: Vector) -> None:
        """A guide that turns while it slides shortens the member, by the product of the two."""
        node = combined(across, self.assembly.freedoms.nodes[member.ends[end]])
        matrices: list[Matrix] = [[[ZERO], [ZERO, ZERO]]]
        for state in (self.stages.constant, self.stages.growing):
            fields = state.members[member.name]
            force = dot(tangent, fields.force) - end * dot(tangent, fields.element.resultant)
            force = force if abs(force) > _NOISE * state.force else ZERO
            matrices.append([[ZERO], [-force if end else force, ZERO]])
        self.slides.append(([combined((ONE, -ONE), (own[0], node)), own[1]], matrices))

    def _segments(self, member: Member, bending: str, shear: str) -> Iterator[Segment]:
        stages, numbers, name = self.stages, self.assembly.numbers, member.name
        curve = self.assembly.elements[name].curve
        given = {force: numbers.function(formula) for force, formula in member.stiffness.items()}
        if member.secant and (cosine := curve.slope_cosine(curve.at(ZERO))) != 1 and bending in given:
            level = given.pop(bending)
            given |= {bending: lambda s: level(s) / cosine} if cosine else {}
        strut = Strut(
            given.get(bending),
            given.get(shear),
            1 / stages.rigidity.compliance(bending),
            ZERO if member.foundation is None else numbers(member.foundation),
            _axial_force(stages.constant, name),
            _axial_force(stages.growing, name),
        )
        decay = stages.rigidity.decay(member, curve, numbers) if strut.bed else ZERO
        if decay * curve.extent > 3 * _MOST_SEGMENTS:
            raise OutOfReachError(f"member {name}: it buckles in too many waves for the numeric method; shorten it")
        for start, stop in pairwise(stages.bounds(name)):
            parts = int((stop - start) * decay / 3) + 1
            for low, high in pairwise(start + (stop - start) * k / parts for k in range(parts + 1)):
                yield Segment(strut, low, high)

    def sways(self, mode: Sparse, inner: Sequence[tuple[Segment, list[int]]]) -> dict[tuple[str, str], Decimal]:
        bulges = {id(part): largest(mode[i] for i in own) for part, own in inner}
        return {
            plane: largest([*values_of(ends[::2], mode), *(bulges[id(part)] for part in segments)])
            for plane, (ends, segments) in self.chains.items()
        }

    def pencil(self) -> tuple[Pencil, list[tuple[Segment, list[int]]]]:
        """With each segment's inner unknowns."""
        freedoms = self.assembly.freedoms
        fresh, blocks, inner = count(len(freedoms.is_rotation)), list(self.slides), []
        for ends, segments in self.chains.values():
            joints = [ends[:2], *([{next(fresh): ONE}, {next(fresh): ONE}] for _ in segments[1:]), ends[2:]]
            for segment, (first, second) in zip(segments, pairwise(joints), strict=True):
                inner.append((segment, [next(fresh) for _ in range(segment.inner)]))
                blocks.append(([*first, *second, *({i: ONE} for i in inner[-1][1])], segment.matrices))
        stiffness: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
        geometric: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
        for spring in self.springs:
            for i, j, value in spring.entries():
                if i not in freedoms.imposed and j not in freedoms.imposed:
                    stiffness[i, j] += value
        for forms, (elastic, constant, growing) in blocks:
            terms = [(a, i, x) for a, form in enumerate(forms) for i, x in form.items() if i not in freedoms.imposed]
            for a, i, x in terms:
                for b, j, y in terms:
                    if i <= j:
                        row, column = (a, b) if a > b else (b, a)
                        stiffness[i, j] += x * y * (elastic[row][column] + constant[row][column])
                        if growing[row][column]:
                            geometric[i, j] += x * y * growing[row][column]
        first_out = [i for _, own in inner for i in own]
        others = {i for i, _ in stiffness} - set(first_out)
        return Pencil(stiffness, geometric, first_out + minimum_degree(stiffness, others)), inner
