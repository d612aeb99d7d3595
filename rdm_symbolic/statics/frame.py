"""A problem's nodes, members and supports as exact quantities."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import sympy as sp

from ..algebra.calculus import lift, substitute, varying
from ..algebra.elementary import cos_sin, foresee
from ..algebra.exact import Exact
from ..algebra.field import Field
from ..algebra.signs import evident_sign, imply, known_sign
from ..algebra.spelling import spell
from ..algebra.stepped import Piece, Stepped, by_sign, lift_pieces
from ..algebra.tidy import Tidier
from ..errors import InputError, located
from ..model.loads import End, Position
from ..model.members import Arc, ArcThrough, Member
from ..model.problem import CONVENTIONS, Problem
from ..model.supports import Support
from ..model.survey import formulas_of, positions_of
from .curves import Curve, curve
from .wrench import AXES, ROTATION, Vector, Wrench, end_force_modes, minus, moved, turned


@dataclass(frozen=True, eq=False)
class Element:
    """A member, exactly."""

    member: Member
    curve: Curve
    modes: Mapping[str | int, tuple[Wrench, Wrench]]
    """The basis of `end_force_modes`, each as its wrenches at the first and at the second end."""
    compliance: Mapping[str, Stepped]
    """By internal force: length per unit of s, over the stiffness."""
    joints: Mapping[int, Exact]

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
        self.problem = problem
        self.signs = CONVENTIONS[problem.convention]
        self.field = field = Field(problem.symbols.values(), problem.values)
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
        start, end = (self.nodes[node] for node in member.ends)
        chord = minus(end, start)
        # Members alike but for their place share their curve, and so all that is computed on it.
        origin = start if isinstance(member.shape, ArcThrough) else ()
        shape = (member.shape, *(x.key for x in (*chord, *origin)))
        axis, modes = self.field.cached(shape, lambda: _with_modes(curve(member.shape, start, chord)))
        compliance = {
            force: self.field.cached(
                (axis, k, secant := member.secant and force == "M"), partial(_compliance, axis, k, secant)
            )
            for force, k in member.stiffness.items()
        }
        joints = {end: _positive(lift(self.field, k)) for end, k in member.joints.items()}
        return Element(member, axis, modes, compliance, joints)

    def _add_support(self, support: Support) -> None:
        field = self.field
        for axis in support.axes:
            restraint = Restraint(support.node, axis)
            direction = tuple(field.one if other == axis else field.zero for other in AXES)
            if support.angle != 0 and axis != ROTATION:
                direction = turned(direction, *cos_sin(lift(field, support.angle)))
            self.directions[restraint] = direction
            if axis in support.springs:
                self.springs[restraint] = _positive(lift(field, support.springs[axis]))
            elif support.imposed[axis] != 0:
                self.settlements[restraint] = lift(field, support.imposed[axis])

    def restraints(self, node: str) -> list[Restraint]:
        return [Restraint(node, axis) for axis in self.problem.supports[node].axes]


def _with_modes(axis: Curve) -> tuple[Curve, dict[str | int, tuple[Wrench, Wrench]]]:
    return axis, {name: (wrench, moved(wrench, axis.chord)) for name, wrench in end_force_modes(axis.chord).items()}


def _compliance(axis: Curve, stiffness: sp.Expr, secant: bool) -> Stepped:
    field = axis.extent.field
    pieces = [
        (a, b, axis.speed / _positive(k, a, b)) for a, b, k in lift_pieces(field, stiffness, field.zero, axis.extent)
    ]
    if secant:
        pieces = [part for piece in pieces for part in times_absolute(piece, axis.tangent[0])]
    return Stepped.from_pieces(axis.extent, pieces)


def times_absolute(piece: Piece, factor: Exact) -> Iterator[Piece]:
    low, high, f = piece
    for start, stop, side in by_sign(factor, low, high):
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
        with field.between(*ends):
            holds = holds and known_sign(stiffness) == 1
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
