"""The unknowns of the displacement method, and every motion as a linear form in them.

A node has three, along its support's axes. Each release or elastic joint gives its member's end one more, so that
no member needs a special matrix.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ..model.members import Member
from ..model.problem import Problem
from .arithmetic import ONE, ZERO, Matrix, Numbers, Vector, cos_sin, dot, plus
from .curves import Curve
from .sparse import Sparse

Motion = Sequence[Sparse]
"""ux, uy and rz."""


def combined(factors: Iterable[Decimal], forms: Iterable[Sparse]) -> Sparse:
    total: Sparse = {}
    for factor, form in zip(factors, forms, strict=True):
        if factor:
            for freedom, coefficient in form.items():
                total[freedom] = total.get(freedom, ZERO) + factor * coefficient
    return total


def values_of(forms: Iterable[Sparse], displacements: Mapping[int, Decimal]) -> Vector:
    return [dot(form.values(), [displacements.get(freedom, ZERO) for freedom in form]) for form in forms]


@dataclass(frozen=True)
class Spring:
    """Anything elastic, members included: its forces are `stiffness` times (its deformations - `gap`)."""

    deformations: Sequence[Sparse]
    stiffness: Matrix
    gap: Vector

    def forces(self, displacements: Mapping[int, Decimal]) -> Vector:
        elastic = plus(values_of(self.deformations, displacements), self.gap, -1)
        return [dot(row, elastic) for row in self.stiffness]

    @property
    def freedoms(self) -> list[int]:
        return sorted({freedom for form in self.deformations for freedom in form})

    def entries(self) -> Iterator[tuple[int, int, Decimal]]:
        """One triangle of its stiffness matrix."""
        columns = [(i, [form.get(i, ZERO) for form in self.deformations]) for i in self.freedoms]
        for k, (i, column) in enumerate(columns):
            forces = [dot(row, column) for row in self.stiffness]
            for j, other in columns[k:]:
                yield i, j, dot(forces, other)


class Freedoms:
    def __init__(
        self, problem: Problem, points: Mapping[str, Vector], curves: Mapping[str, Curve], numbers: Numbers
    ) -> None:
        self.is_rotation: list[bool] = []
        self.imposed: Sparse = {}
        self.springs: list[Spring] = []
        """Those of supports, then those of joints."""
        self.nodes = {node: self._node(node, problem, numbers) for node in problem.nodes}
        self.ends: dict[str, tuple[Motion, Motion]] = {}
        """By member, both carried to its first node."""
        for name, member in problem.members.items():
            first, (ux, uy, rz) = (self._end(member, end, curves[name], numbers) for end in (0, 1))
            x, y = plus(points[member.ends[1]], points[member.ends[0]], -1)
            self.ends[name] = first, (combined((ONE, y), (ux, rz)), combined((ONE, -x), (uy, rz)), rz)

    @property
    def unknowns(self) -> list[int]:
        return [freedom for freedom in range(len(self.is_rotation)) if freedom not in self.imposed]

    def deformations(self, member: str) -> Sequence[Sparse]:
        return [combined((-ONE, ONE), pair) for pair in zip(*self.ends[member], strict=True)]

    def _new(self, is_rotation: bool) -> int:
        self.is_rotation.append(is_rotation)
        return len(self.is_rotation) - 1

    def _node(self, node: str, problem: Problem, numbers: Numbers) -> Motion:
        own = [self._new(axis == 2) for axis in range(3)]
        u, v, rz = forms = [{freedom: ONE} for freedom in own]
        if (support := problem.supports.get(node)) is None:
            return forms
        self.imposed |= {own[axis]: numbers(value) for axis, value in support.imposed.items()}
        self.springs += [Spring([forms[axis]], [[numbers(k)]], [ZERO]) for axis, k in support.springs.items()]
        cos, sin = cos_sin(numbers(support.angle))
        return combined((cos, -sin), (u, v)), combined((sin, cos), (u, v)), rz

    def _end(self, member: Member, end: int, curve: Curve, numbers: Numbers) -> Motion:
        ux, uy, rz = self.nodes[member.ends[end]]
        for force in ("N", "V"):
            if (end, force) in member.releases:
                _, _, tx, ty, _ = curve.at(curve.extent * end, -1 if end else 1)
                slip, (dx, dy) = self._new(False), (tx, ty) if force == "N" else (-ty, tx)
                ux, uy = {**ux, slip: dx}, {**uy, slip: dy}
        if (end, "M") not in member.releases and end not in member.joints:
            return ux, uy, rz
        own = {self._new(True): ONE}
        if end in member.joints:
            self.springs.append(Spring([combined((ONE, -ONE), (own, rz))], [[numbers(member.joints[end])]], [ZERO]))
        return ux, uy, own
