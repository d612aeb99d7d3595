"""The unknowns of the displacement method, and every motion as a linear form in them.

A node has three or six, along its support's axes. Each release or elastic joint gives its member's end one more, so
that no member needs a special matrix.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ..model.members import Member
from ..model.problem import Problem
from .arithmetic import ONE, ZERO, Matrix, Numbers, Vector, cos_sin, dot, plus
from .curves import Curve
from .sparse import Sparse
from .vectors import ORIGIN, carried, joined, kept

Motion = Sequence[Sparse]
"""By global axis."""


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

    def energy(self, displacements: Mapping[int, Decimal]) -> Decimal:
        """Of one that has no gap."""
        return dot(self.forces(displacements), values_of(self.deformations, displacements)) / 2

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
        self.space = problem.space
        self.is_rotation: list[bool] = []
        self.imposed: Sparse = {}
        self.springs: list[Spring] = []
        """Those of supports and of joints."""
        self.nodes = {node: self._node(node, problem, numbers) for node in problem.nodes}
        self.ends: dict[str, tuple[Motion, Motion]] = {}
        """By member, both carried to its first node."""
        for name, member in problem.members.items():
            first, second = (self._end(member, end, curves[name], numbers) for end in (0, 1))
            back = plus(points[member.ends[0]], points[member.ends[1]], -1)
            columns = [carried([Decimal(i == j) for i in self.space.axes], back) for j in self.space.axes]
            self.ends[name] = first, [combined(row, second) for row in zip(*columns, strict=True)]

    @property
    def unknowns(self) -> list[int]:
        return [freedom for freedom in range(len(self.is_rotation)) if freedom not in self.imposed]

    def deformations(self, member: str) -> Sequence[Sparse]:
        return [combined((-ONE, ONE), pair) for pair in zip(*self.ends[member], strict=True)]

    def _new(self, is_rotation: bool) -> int:
        self.is_rotation.append(is_rotation)
        return len(self.is_rotation) - 1

    def _node(self, node: str, problem: Problem, numbers: Numbers) -> Motion:
        own = [self._new(self.space.turns(axis)) for axis in self.space.axes]
        forms = [{freedom: ONE} for freedom in own]
        if (support := problem.supports.get(node)) is None:
            return forms
        self.imposed |= {own[axis]: numbers(value) for axis, value in support.imposed.items()}
        self.springs += [Spring([forms[axis]], [[numbers(k)]], [ZERO]) for axis, k in support.springs.items()]
        cos, sin = cos_sin(numbers(support.angle))
        for i, j in self.space.turned:
            pair = forms[i], forms[j]
            forms[i], forms[j] = combined((cos, -sin), pair), combined((sin, cos), pair)
        return forms

    def _end(self, member: Member, end: int, curve: Curve, numbers: Numbers) -> Motion:
        space, node = self.space, self.nodes[member.ends[end]]
        released = {force for at, force in member.releases if at == end}
        elastic = set(space.bendings) - released if end in member.joints else set()
        if not released and not elastic:
            return node
        axes, count = curve.at(curve.extent * end, -1 if end else 1).axes, len(node)
        rows = [joined(axes[k], ORIGIN, count) if k < 3 else joined(ORIGIN, axes[k - 3], count) for k in kept(count)]
        local = [combined(row, node) for row in rows]
        for axis, force in enumerate(space.forces):
            if force in released or force in elastic:
                held, local[axis] = local[axis], {self._new(space.turns(axis)): ONE}
                if force in elastic:
                    turn = combined((ONE, -ONE), (local[axis], held))
                    self.springs.append(Spring([turn], [[numbers(member.joints[end])]], [ZERO]))
        turned = [combined(column, local) for column in zip(*rows, strict=True)]
        # What is not freed keeps the node's own form, which is sparser.
        freed = {space.turns(space.forces.index(force)) for force in released | elastic}
        return [(turned if space.turns(axis) in freed else node)[axis] for axis in space.axes]
