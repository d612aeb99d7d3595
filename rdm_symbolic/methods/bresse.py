"""Compatibility of deformations: the formulas of Navier and Bresse, member by member.

Displacements are carried from one support through every member. What they need and do not have (a rotation at a
pin or a hinge) becomes a constant. Each other support and each closed loop then gives conditions, which fix the
constants and the redundants together.
"""

from collections.abc import Callable
from dataclasses import dataclass

from ..algebra.calculus import substitute_all
from ..algebra.elimination import Elimination
from ..algebra.exact import Exact
from ..algebra.stepped import Stepped
from ..energy.analysis import Analysis
from ..energy.castigliano import Displacement
from ..model.loads import End
from ..model.quantities import MemberMotion, NodeMotion
from ..model.space import PLANE
from ..statics.frame import Frame, Restraint
from ..statics.loading import Force, loading_of
from ..statics.states import State
from ..statics.wrench import AXES, ROTATION, Vector, Wrench, internal_force, minus, normal, scaled

Unknown = NodeMotion | MemberMotion | tuple[str, int, str] | Restraint
"""What a constant stands for: a displacement, the slip of (member, end, force), or a slide along a turned support."""


@dataclass(frozen=True)
class Leg:
    """One member. `start` and `end` are the displacements of its own two ends."""

    member: str
    start: Wrench
    end: Wrench
    forward: bool
    """Whether the first end was known, and the second follows."""


@dataclass(frozen=True)
class Closure:
    """A displacement that must vanish: along a restraint, or between a member's end and its node."""

    place: Restraint | tuple[str, int, int]
    gap: Exact


def obstacle(analysis: Analysis) -> str | None:
    """Why the method does not apply, if it does not."""
    if analysis.frame.space is not PLANE:
        return "it is written for plane structures"
    return "the push of an elastic bed is not known beforehand" if analysis.has_bed else None


class Compatibility:
    def __init__(self, analysis: Analysis, constant: Callable[[Unknown], Exact]) -> None:
        """`constant` makes the symbol for an unknown displacement."""
        self.analysis, self.frame, self.field = analysis, analysis.frame, analysis.field
        self._constant = constant
        self.constants: dict[Unknown, Exact] = {}
        self.nodes: dict[str, list[Exact | None]] = {}
        self.roots: list[str] = []
        self.legs: dict[str, Leg] = {}
        self.closures: list[Closure] = []
        supports = analysis.problem.supports
        for node in sorted(self.frame.nodes, key=lambda n: -len(supports[n].imposed) - 1 if n in supports else 0):
            if node not in self.nodes:
                self._start_at(node)
                self._spread_from(node)
        for restraint, direction in self.frame.directions.items():
            if restraint.node not in self.roots:
                moved = self.field.total(
                    self._of_node(restraint.node, axis) * x for axis, x in enumerate(direction) if x
                )
                self._close(restraint, moved - self._yield_of(restraint))
        self.values = self._solved()

    def _new(self, unknown: Unknown) -> Exact:
        self.constants[unknown] = self._constant(unknown)
        return self.constants[unknown]

    def _close(self, place: Restraint | tuple[str, int, int], gap: Exact) -> None:
        if gap:
            self.closures.append(Closure(place, gap))

    def _yield_of(self, restraint: Restraint) -> Exact:
        if restraint in self.frame.springs:
            return -self.analysis.general[restraint] / self.frame.springs[restraint]
        return self.frame.settlements.get(restraint, self.field.zero)

    def _of_node(self, node: str, axis: int) -> Exact:
        known = self.nodes[node][axis]
        self.nodes[node][axis] = known = self._new(NodeMotion(node, axis)) if known is None else known
        return known

    def _start_at(self, node: str) -> None:
        self.roots.append(node)
        held = {r.axis: r for r in self.frame.directions if r.node == node}
        self.nodes[node] = [self._yield_of(held[axis]) if axis in held else None for axis in AXES]
        if held.keys() - {ROTATION} and self.analysis.problem.supports[node].angle != 0:
            along = [self._yield_of(held[a]) if a in held else self._new(Restraint(node, a)) for a in range(ROTATION)]
            x = self.frame.directions[held[0]][:2] if 0 in held else scaled(normal(self.frame.directions[held[1]]), -1)
            self.nodes[node][:ROTATION] = [along[0] * a + along[1] * b for a, b in zip(x, normal(x), strict=True)]

    def _spread_from(self, root: str) -> None:
        reached = [root]
        for node in reached:
            for name, element in self.frame.elements.items():
                ends = element.member.ends
                if name in self.legs or node not in ends:
                    continue
                near = ends.index(node)
                own, change = self._member_end(name, near), self.strain_terms(name, element.curve.extent)
                if near == 0:
                    far = minus(carried(own, element.curve.chord), scaled(change, -1))
                else:
                    far = carried(minus(own, change), scaled(element.curve.chord, -1))
                self.legs[name] = Leg(name, *((own, far) if near == 0 else (far, own)), forward=near == 0)
                if ends[1 - near] not in self.nodes:
                    reached.append(ends[1 - near])
                self._arrive(name, 1 - near, far)

    def _lag(self, name: str, end: int, axis: int) -> Exact:
        """How far a member's end is from its node, by a joint's spring or a slip."""
        element = self.frame.elements[name]
        if axis == ROTATION:
            moment = self.analysis.general.end_force(name, end, "M") * (-1 if end else 1)
            return moment / element.joints[end] if end in element.joints else self.field.zero
        tangent, lag = element.curve.tangent_at(element.curve.extent * end), self.field.zero
        for force, direction in (("N", tangent), ("V", normal(tangent))):
            if (end, force) in element.member.releases:
                slip = (name, end, force)
                lag += (self.constants[slip] if slip in self.constants else self._new(slip)) * direction[axis]
        return lag

    def _member_end(self, name: str, end: int) -> Wrench:
        member = self.frame.elements[name].member
        return tuple(
            self._new(MemberMotion(name, axis, End(end)))
            if axis == ROTATION and (end, "M") in member.releases
            else self._of_node(member.ends[end], axis) + self._lag(name, end, axis)
            for axis in AXES
        )

    def _arrive(self, name: str, end: int, own: Wrench) -> None:
        member = self.frame.elements[name].member
        known = self.nodes.setdefault(member.ends[end], [None for _ in AXES])
        for axis in AXES:
            if axis != ROTATION or (end, "M") not in member.releases:
                found, before = own[axis] - self._lag(name, end, axis), known[axis]
                if before is None:
                    known[axis] = found
                else:
                    self._close((name, end, axis), found - before)

    def lever(self, name: str, at: Exact, axis: int) -> State:
        """The weights of the strains in a displacement at s: the forces of a unit load there, seen from s = 0."""
        return _Lever(self.frame, Force(name, at, axis, self.field.one))

    def strain_terms(self, name: str, at: Exact) -> Wrench:
        """What the strains between 0 and s add to the displacement at s."""
        analysis, terms = self.analysis, []
        for axis in AXES:
            lever, total = self.lever(name, at, axis), self.field.zero
            for force in "MNV":
                strain = analysis.loading.strains.get((name, force), Stepped(self.frame.elements[name].curve.extent))
                if compliance := self.frame.elements[name].compliance.get(force):
                    strain += analysis.general.force(name, force) * compliance
                total += (lever.force(name, force) * strain).integral()
            terms.append(total)
        return tuple(terms)

    def _solved(self) -> dict[object, Exact]:
        """By symbol. A free motion is set to zero; a redundant that stores no energy keeps its limit."""
        analysis = self.analysis
        symbols = [x.generators[0] for x in (*self.constants.values(), *analysis.unknowns)]
        rows, right = {}, {}
        for index, closure in enumerate(self.closures):
            shares = closure.gap.collect(symbols)
            rows[index] = {symbols[powers.index(1)]: x for powers, x in shares.items() if any(powers)}
            right[index] = -shares.get((0,) * len(symbols), self.field.zero)
        limited = dict(zip(symbols[len(self.constants) :], analysis.menabrea.values, strict=True))
        with self.field.unreduced():
            elimination = Elimination(rows, symbols, list(limited))
            for free in (free for free in elimination.free if free in limited):
                right = {k: x - rows[k].get(free, self.field.zero) * limited[free] for k, x in right.items()}
            values, _ = elimination.solve(right)
        self.free = elimination.free
        values |= {free: limited[free] for free in self.free if free in limited}
        return {symbol.expr: self.field.quotient(*values.get(symbol, self.field.zero).parts()) for symbol in symbols}

    def final(self, x: Exact) -> Exact:
        return substitute_all(x, self.values)

    def at(self, force: Force) -> Exact:
        """The displacement on which a unit force works, in the redundants and the constants."""
        if force.at is None:
            return self._of_node(force.part, force.axis)
        curve, start = self.frame.elements[force.part].curve, self.legs[force.part].start
        return (
            carried(start, curve.offset_at(force.at))[force.axis] + self.strain_terms(force.part, force.at)[force.axis]
        )

    def displacement(self, found: Displacement) -> Exact:
        return self.field.total(force.amount * self.at(force) for force in found.forces)


def carried(motion: Wrench, offset: Vector) -> Wrench:
    """A rigid motion, at a point `offset` further."""
    return motion[0] - motion[ROTATION] * offset[1], motion[1] + motion[ROTATION] * offset[0], motion[ROTATION]


class _Lever(State):
    """A member held at its first end, under one force."""

    def __init__(self, frame: Frame, force: Force) -> None:
        super().__init__(frame, {}, loading_of(frame, [force]))

    def force(self, member: str, force: str) -> Stepped:
        curve, carried = self.frame.elements[member].curve, self.loading.carried[member]
        held = Stepped.smooth(curve.extent, internal_force(force, carried.total, curve.offset, curve.tangent))
        return held + internal_force(force, carried.so_far, curve.offset, curve.tangent) * -1
