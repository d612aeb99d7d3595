"""A problem's nodes, members and supports as exact quantities."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial

import sympy as sp

from ..algebra.calculus import lift, substitute, varying
from ..algebra.elementary import cos_sin, foresee, foresee_damped
from ..algebra.exact import Exact
from ..algebra.field import Field
from ..algebra.parse import positive
from ..algebra.proofs import evident_sign
from ..algebra.radicals import fourth_root, sqrt
from ..algebra.signs import imply, sign_along
from ..algebra.spelling import spell
from ..algebra.stepped import Piece, Stepped, by_sign, lift_pieces
from ..algebra.tidy import Tidier
from ..errors import InputError, located
from ..model.dimensions import usual_sizes
from ..model.loads import End, Position
from ..model.members import ENERGY_OF, PRESSURE, Arc, ArcThrough, Member
from ..model.problem import CONVENTIONS, Problem
from ..model.space import NATURAL, PLANE, is_moment
from ..model.supports import Support
from ..model.survey import formulas_of, positions_of, symbols_in
from .bed import Bed
from .branches import branches
from .curves import Curve, Place, curve
from .modes import Direct, EndOf, Mode, Modes, modes_of
from .wrench import Vector, Wrench, along, dot, length, minus, normal, turned


@dataclass(frozen=True, eq=False)
class Element:
    """A member, exactly."""

    member: Member
    curve: Curve
    modes: Modes
    direct: Direct
    compliance: Mapping[str, Stepped]
    """By internal force: length per unit of s, over the stiffness."""
    joints: Mapping[int, Exact]
    bed: Bed | None = None

    def own(self, forces: Collection[str]) -> list[str]:
        """The same internal forces; but on a tilted curve, each whole pair is taken along n and b."""
        paired = (f for f in NATURAL if self.curve.tilted and f[0] + "y" in forces and f[0] + "z" in forces)
        names = {force: NATURAL[force] for force in paired}
        return [names.get(force, force) for force in forces]

    @cached_property
    def releases(self) -> list[EndOf]:
        freed = ([force for at, force in sorted(self.member.releases) if at == end] for end in (0, 1))
        return [(end, force) for end, forces in enumerate(freed) for force in self.own(forces)]

    @cached_property
    def hinged(self) -> dict[EndOf, Mode]:
        """The releases that simply remove a mode."""
        return {end: self.direct[end][0] for end in self.releases if is_moment(end[1]) and end in self.direct}

    def end(self, end: int) -> Exact:
        return self.curve.extent if end else self.curve.extent.field.zero

    def position(self, at: Position) -> Exact:
        """A position, which is from now on known to lie on the member."""
        field, extent = self.curve.extent.field, self.curve.extent
        if isinstance(at, End):
            return extent if at is End.SECOND else field.zero
        position = lift(field, at)
        if not (imply(field.zero, position) and imply(position, extent)):
            raise InputError(
                f"s = {spell(at)} is not on {self.member.name}, where s runs from 0 to {spell(Tidier()(extent))}; "
                "correct the position, or the values"
            )
        return extent if position == extent else position


@dataclass(frozen=True)
class Restraint:
    """The reaction of a support along one of its own axes."""

    node: str
    axis: int


class Frame:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.space = problem, problem.space
        self.signs = CONVENTIONS[problem.convention]
        self.field = field = Field(problem.symbols.values(), problem.values)
        field.sizes = usual_sizes(problem)
        foresee(lift(field, angle) for angle in _angles(problem) if not angle.atoms(sp.Function))
        for smaller, larger in problem.assume:
            if not imply(lift(field, smaller), lift(field, larger), "given"):
                raise InputError(
                    f"assume: {spell(smaller)} < {spell(larger)} contradicts the other assumptions, the values, or "
                    "that symbols are positive; correct one of them, or list the symbol under signed"
                )
        self.nodes: dict[str, Vector] = {}
        for name, point in problem.nodes.items():
            with located(f"node {name}"):
                self.nodes[name] = tuple(lift(field, x) for x in point)
        self.elements: dict[str, Element] = {}
        for name, member in problem.members.items():
            with located(f"member {name}"):
                self.elements[name] = self._element(member)
        self.directions: dict[Restraint, Wrench] = {}
        self.springs: dict[Restraint, Exact] = {}
        self.settlements: dict[Restraint, Exact] = {}
        for name, support in problem.supports.items():
            with located(f"support {name}"):
                self._add_support(support)

    def _element(self, member: Member) -> Element:
        field, vertical = self.field, self.problem.vertical
        start, end = (self.nodes[node] for node in member.ends)
        chord, place = minus(end, start), Place(start, vertical)
        if self.space is not PLANE:
            z = (sp.S.Zero, sp.S.Zero, sp.S.One)
            place = Place(start, vertical, *(tuple(lift(field, x) for x in v or z) for v in (member.axis, member.up)))
        # Members alike but for their place share their curve, and so all that is computed on it.
        origin = start if isinstance(member.shape, ArcThrough) else ()
        alike = (member.shape, member.axis, member.up, *(x.key for x in (*chord, *origin)))
        axis = field.cached(alike, lambda: curve(member.shape, chord, place))
        compliance = {}
        for force, k in member.stiffness.items():
            secant = member.secant and ENERGY_OF[force] == "bending"
            is_round = axis.tilted and all(member.stiffness.get(force[0] + letter) == k for letter in "yz")
            name = NATURAL.get(force, force) if is_round else force
            compliance[name] = field.cached((axis, k, secant), partial(_compliance, axis, k, secant, vertical))
        joints = {end: _positive(lift(field, k)) for end, k in member.joints.items()}
        if member.foundation is None:
            modes = field.cached((axis, "modes"), lambda: modes_of(axis, member.is_straight))
            return Element(member, axis, *modes, compliance, joints)
        compliance[PRESSURE] = _compliance(axis, member.foundation, False, vertical)
        bed = self._bed(member, axis, compliance)
        compliance[PRESSURE] = Stepped.smooth(axis.extent, 1 / bed.modulus)
        if bed.beta:
            compliance["M"] = Stepped.smooth(axis.extent, 4 * bed.beta**4 / bed.modulus)
        return Element(member, axis, *bed.modes(), compliance, joints, bed)

    def _bed(self, member: Member, axis: Curve, compliance: Mapping[str, Stepped]) -> Bed:
        field, problem = self.field, self.problem
        modulus, beta = 1 / compliance[PRESSURE].at(field.zero), field.zero
        if "M" in compliance:
            taken = {*problem.symbols, *problem.redundants, *problem.find, *(x.name for x in field.names.values())}
            letters = ("beta", *(f"beta_{k}" for k in range(2, len(taken) + 3)))
            name = positive(next(letter for letter in letters if letter not in taken))
            beta = fourth_root(modulus * compliance["M"].at(field.zero) / 4, name)
            field.cached(
                ("waves", member.foundation, member.stiffness["M"]), partial(self._foresee_waves, member, beta)
            )
            # Of k and EI only one is kept beside β, so that powers of β cancel: EI, if other members have it.
            others = (k for m in problem.members.values() if m.foundation is None for k in m.stiffness.values())
            if not symbols_in(others).isdisjoint(member.stiffness["M"].free_symbols):
                modulus = 4 * beta**4 / compliance["M"].at(field.zero)
        return Bed(axis, modulus, beta)

    def _foresee_waves(self, member: Member, beta: Exact) -> None:
        """For all the members that share this one's bed and stiffness."""
        problem, kind = self.problem, (member.foundation, member.stiffness["M"])
        alike = [m for m in problem.members.values() if (m.foundation, m.stiffness.get("M")) == kind]
        spans = []
        for other in alike:
            with suppress(InputError):  # That member is refused in its turn, under its own name.
                spans.append(beta * length(minus(*(self.nodes[node] for node in other.ends)), ""))
        foresee_damped(spans, [beta * lift(self.field, at) for m in alike for at in positions_of(problem, m.name)])

    def _add_support(self, support: Support) -> None:
        field = self.field
        if support.endless:
            self._add_endless(support.node)
            return
        for axis in support.axes:
            restraint = Restraint(support.node, axis)
            direction = along(axis, field.one, len(self.space.axes))
            if support.angle != 0:
                direction = turned(direction, *cos_sin(lift(field, support.angle)))
            self.directions[restraint] = direction
            if axis in support.springs:
                self.springs[restraint] = _positive(lift(field, support.springs[axis]))
            elif support.imposed[axis] != 0:
                self.settlements[restraint] = lift(field, support.imposed[axis])

    def _add_endless(self, node: str) -> None:
        """A semi-infinite beam stores k/β (v + θ/2β)²/2 + EI β θ²/2: it is two springs."""
        element, bed = next((e, e.bed) for e in self.elements.values() if e.bed and node in e.member.ends)
        lever = (1 if node == element.member.ends[1] else -1) / (2 * bed.beta)
        across, about = Restraint(node, 1), Restraint(node, 2)
        self.directions[across] = (*normal(element.curve.tangent), lever)
        self.directions[about] = along(2, self.field.one, 3)
        self.springs |= {across: bed.modulus / bed.beta, about: bed.modulus / (4 * bed.beta**3)}

    def is_global(self, restraint: Restraint) -> bool:
        """Whether it is the very reaction along its global axis."""
        support = self.problem.supports[restraint.node]
        return not support.endless and (support.angle == 0 or not self.space.is_turned(restraint.axis))

    def restraints(self, node: str) -> list[Restraint]:
        return [Restraint(node, axis) for axis in self.problem.supports[node].axes]


def _compliance(axis: Curve, stiffness: sp.Expr, secant: bool, vertical: int | None) -> Stepped:
    field = axis.extent.field
    pieces = [
        (a, b, axis.speed / _positive(k, a, b))
        for low, high, formula in branches(stiffness, field.zero, axis.extent, axis.extent)
        for a, b, k in lift_pieces(field, formula, low, high)
    ]
    if secant:
        pieces = [part for piece in pieces for part in projected(piece, axis, vertical)]
    return Stepped.from_pieces(axis.extent, pieces)


def projected(piece: Piece, axis: Curve, vertical: int | None, level: bool = True) -> Iterator[Piece]:
    """Times the cosine of the slope; or, if not `level`, its sine."""
    (low, high, f), field = piece, axis.extent.field
    parts = [x for k, x in enumerate(axis.tangent) if x and (k != vertical) == level] or [field.zero]
    if len(parts) > 1 and varying(parts[1] / parts[0]):
        with field.between(low, high):
            yield low, high, f * sqrt(dot(tuple(parts), tuple(parts)))
        return
    factor = parts[0] * sqrt(1 + (parts[1] / parts[0]) ** 2) if len(parts) > 1 else parts[0]
    for start, stop, side in by_sign(parts[0], low, high):
        yield start, stop, f * factor * side


def _positive(stiffness: Exact, *ends: Exact) -> Exact:
    """A stiffness, which is from now on known to be positive."""
    field = stiffness.field
    if evident_sign(stiffness) == 1:
        return stiffness
    if not varying(stiffness):
        holds = bool(stiffness) and imply(field.zero, stiffness)
    else:
        holds = all(imply(field.zero, substitute(stiffness.numerator * stiffness.denominator, end)) for end in ends)
        holds = holds and sign_along(stiffness, *ends) == 1
    if not holds:
        raise InputError(
            f"the stiffness {spell(Tidier()(stiffness))} is not always positive; correct it, or add assume"
        )
    return stiffness


def _angles(problem: Problem) -> Iterator[sp.Expr]:
    """The angles whose sines will be needed."""
    for formula in formulas_of(problem):
        if not formula.is_Atom:
            yield from sorted((call.args[0] for call in formula.atoms(sp.sin, sp.cos, sp.tan, sp.cot)), key=str)
    yield from (support.angle for support in problem.supports.values() if support.angle != 0)
    for member in problem.members.values():
        if isinstance(member.shape, Arc) and (sweep := member.shape.sweep).free_symbols:
            in_nodes = set().union(*(x.free_symbols for node in member.ends for x in problem.nodes[node]))
            yield from (sweep, sweep if in_nodes >= sweep.free_symbols else sweep / 2)
            yield from positions_of(problem, member.name)
