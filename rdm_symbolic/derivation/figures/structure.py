"""Members, supports, hinges and the names of nodes."""

import cmath
import math
from collections.abc import Collection, Iterable, Iterator

import sympy as sp

from ...model.loads import NodeLoad
from ...model.supports import Support
from ..amounts import amount
from ..scene import Angle, Arrow, Couple, Glyph, Item, Label, Line, Part, Words
from ..written import is_negative, negated
from .geometry import Geometry, unit

_DOWN = -1j
_ROOM = math.radians(55)
"""The angle that a support needs between itself and a member."""
_RELEASES = {"M": "end hinge", "V": "shear release", "N": "axial release"}


def plain(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    """A label, in which a bare 15/2 is the 7.5 that the user wrote."""
    return (sp.Float(f"{float(expr):.6g}") if expr.is_Rational and expr.q > 1 and 10**6 % expr.q == 0 else expr,)


def signed(size: sp.Expr) -> tuple[int, Words]:
    """The arrow shows the sign, and its label the rest."""
    return (-1, plain(negated(size))) if is_negative(size) else (1, plain(size))


def members(geometry: Geometry, style: str = "", idle: Collection[str] = ()) -> Iterator[Item]:
    for name, member in geometry.problem.members.items():
        own = "idle" if name in idle else style or ("bar" if member.is_bar or name in geometry.coils else "member")
        yield Line(geometry.lines[name], own, "members")


def node_names(geometry: Geometry) -> Iterator[Item]:
    for name, at in geometry.nodes.items():
        away = -sum(geometry.leaving(name)) + (at - geometry.centre) / geometry.size / 2 + 0.05j
        yield Label(at, (Part(name),), unit(away + 1j * geometry.is_level))


def connections(geometry: Geometry, labelled: bool = True) -> Iterator[Item]:
    problem = geometry.problem
    for node, ends in geometry.meeting.items():
        at = geometry.nodes[node]
        pinned = _is_pin(geometry, node)
        for name, end in ends:
            member, inward = problem.members[name], geometry.inward(name, end)
            freed = [force for force in problem.space.forces if (end, force) in member.releases]
            for letter, kind in _RELEASES.items():
                own = [force for force in freed if force[0] == letter]
                is_usual = not geometry.in_space or letter == "N" or own == ["My", "Mz"] or member.is_bar
                if own and not (pinned and letter == "M" and is_usual):
                    # In space the symbol alone would not say which force is released.
                    words = (*(x for f in own for x in (sp.Symbol(f"{f[0]}_{f[1:]}"), " = ")), sp.S.Zero)
                    yield Glyph(kind, at, inward, "hinges and joints", () if is_usual else words * labelled)
            if end in member.joints:
                label = plain(amount(problem, member.joints[end], "joint"))
                yield Glyph("elastic joint", at, inward, "hinges and joints", label * labelled)
        if pinned:
            yield Glyph("hinge", at, _DOWN, "hinges and joints")


def _is_pin(geometry: Geometry, node: str) -> bool:
    """Whether no moment passes through a node, so that one hinge on it says all."""
    problem, ends = geometry.problem, geometry.meeting[node]
    space = problem.space
    welded = [name for name, end in ends if any((end, f) not in problem.members[name].releases for f in space.bendings)]
    if len(welded) != 1 or len(ends) == 1:
        return bool(ends) and not welded
    held = node in problem.supports and any(map(space.turns, problem.supports[node].axes))
    applied = (load for load in problem.loads if isinstance(load, NodeLoad) and load.node == node)
    return not held and all(x == 0 for load in applied for x in load.components[space.dimension :])


def supports(geometry: Geometry, labelled: bool = True) -> Iterator[Item]:
    for support in geometry.problem.supports.values():
        if not support.endless:
            yield from _support(geometry, support, labelled)


def clearest(choices: Iterable[complex], taken: list[complex], room: float = _ROOM) -> complex:
    """The first direction that has room, or else the one that has most."""
    rooms = {way: min((abs(cmath.phase(way / other)) for other in taken), default=math.pi) for way in choices}
    first = next(iter(rooms))
    return first if rooms[first] > room else max(rooms, key=lambda way: round(rooms[way], 3))


def _support(geometry: Geometry, support: Support, labelled: bool) -> Iterator[Item]:
    frame, node = geometry.frame, support.node
    at, taken, about = geometry.nodes[node], geometry.leaving(node), f"support {node}"
    ways = {r.axis: geometry.vector(frame.directions[r]) for r in frame.restraints(node) if r.axis < 2}

    def along(axis: int) -> complex:
        sides = sorted((ways[axis], -ways[axis]), key=lambda way: (round(way.imag, 6), way.real))
        return clearest(sides, taken)

    held, locked = [axis for axis in ways if axis in support.imposed], 2 in support.imposed
    anywhere = (_DOWN, 1j, -1, 1)
    if len(held) == 2:
        kind = "clamp" if locked else "pin"
        toward = -taken[0] if locked and len(taken) == 1 else clearest(anywhere, taken)
    elif held:
        kind, toward = "slider" if locked else "roller", along(held[0])
    else:
        kind, toward = "lock" if locked else "", clearest(anywhere, taken)
    if kind:
        yield Glyph(kind, at, toward, about)
        taken.append(toward)
    for axis, stiffness in sorted(support.springs.items()):
        way = along(axis) if axis < 2 else clearest(anywhere, taken)
        words = plain(amount(geometry.problem, stiffness, geometry.problem.space.springs[axis]))
        yield Glyph("spring" if axis < 2 else "coil", at, way, about, words * labelled)
        taken.append(way)
    if not labelled:
        return
    if support.angle != 0 and len(held) < 2 and ways:
        axis = held[0] if held else min(ways)
        turn = ways[axis] / (1j if axis else 1)
        way = toward if held else taken[len(geometry.meeting[node]) + bool(kind)]
        if abs(cmath.phase(turn)) < 1.5:
            yield Angle(at, way / turn, cmath.phase(turn), signed(support.angle)[1])
    for axis, motion in support.imposed.items():
        if motion != 0:
            sign, label = signed(amount(geometry.problem, motion, geometry.problem.space.motions[axis]))
            yield (
                Arrow(at, ways[axis] * sign, "motion", about, label)
                if axis < 2
                else Couple(at, sign, "motion", about, label)
            )
