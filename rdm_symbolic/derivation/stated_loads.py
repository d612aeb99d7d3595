"""The loads of a problem, and the places where they act, in words."""

from collections.abc import Iterator

import sympy as sp

from ..model.loads import End, ImposedStrain, Load, NodeLoad, PointLoad, Position, Ramp, SpreadLoad
from ..model.roles import keys_of
from ..model.space import PLANE
from ..statics.frame import Restraint
from .amounts import amount, grouped, position_key
from .document import Inline, Name
from .language import Text
from .script import Script
from .written import Measured, is_negative, negated


def stated_loads(script: Script) -> Text:
    say = script.say
    described = grouped(
        [((*kind, x.constant), part) for x in script.problem.loads for kind, part in _load_kinds(script, x)]
    )
    loads = [
        _load(script, kind, size, len(parts), direction=direction, parts=script.names_of(parts), place=place)
        + (say("limits.constant") if constant else ())
        for (kind, size, direction, place, constant), parts in described
    ]
    for support in script.problem.supports.values():
        for axis, motion in support.imposed.items():
            if motion != 0:
                given = amount(script.problem, motion, script.frame.space.motions[axis])
                size, direction = _directed(
                    script, given, axis, not script.frame.is_global(Restraint(support.node, axis))
                )
                kind = "turn" if script.frame.space.turns(axis) else "settlement"
                loads.append(_load(script, kind, size, 1, direction=direction, parts=Name(support.node)))
    return say("statement.carries", loads=say.listed(loads)) if loads else ()


def _load(script: Script, kind: str, size: Inline | Text, count: int, **slots: Inline | Text) -> Text:
    """A load q per unit length, but a load of 12 kN/m."""
    parts = size if isinstance(size, tuple) else (size,)
    has_unit = any(isinstance(part, Measured) for part in parts)
    section = "application" if has_unit and kind in ("spread", "couples", "projected_qx", "projected_qy") else "loads"
    size = script.say("application.of", size=size) if has_unit and len(parts) == 1 else size
    return script.say(f"{section}.{kind}", count, size=size, **slots)


def _directed(script: Script, size: sp.Expr, axis: int, own_axes: bool = False) -> tuple[sp.Expr, Text]:
    sense = "minus" if is_negative(size) else "plus"
    direction = script.direction(axis, sense)
    if own_axes:
        about = "about_" * script.frame.space.turns(axis)
        direction = script.say(f"directions.{sense}_own_{about}{'xy'[axis % 3]}")
    return negated(size) if sense == "minus" else size, direction


def _along(script: Script, component: str, sense: str) -> Text:
    """The direction of a spread load."""
    space = script.frame.space
    if component[1] in "tn":
        return script.say(f"directions.{sense}_{component[1] if space is PLANE or component == 'qt' else component}")
    return script.direction(space.motions.index(("u" if component[0] == "q" else "r") + component[1]), sense)


def _load_kinds(script: Script, load: Load) -> Iterator[tuple[tuple, str]]:
    say = script.say
    if isinstance(load, NodeLoad | PointLoad):
        place = stated_place(script, load.member, load.at) if isinstance(load, PointLoad) else ()
        for axis, component in enumerate(load.components):
            if component != 0:
                given = amount(script.problem, component, script.frame.space.loads[axis])
                kind = ("couple" if script.frame.space.turns(axis) else "force") + "_on" * bool(place)
                part = load.node if isinstance(load, NodeLoad) else load.member
                yield (kind, *_directed(script, given, axis), place), part
        return
    place = ()
    if (load.start, load.stop) != (End.FIRST, End.SECOND):
        low, high = (_position(script, load.member, at) for at in (load.start, load.stop))
        place = say("loads.between", s=script.notation.variable(load.member), low=low, high=high)
    amounts = [load.intensity.first, load.intensity.last] if isinstance(load.intensity, Ramp) else [load.intensity]
    amounts = [amount(script.problem, script.on(load.member, x), keys_of(load, script.frame.space)[0]) for x in amounts]
    direction: Text = ()
    if isinstance(load, SpreadLoad):
        reverse = any(map(is_negative, amounts)) and all(is_negative(x) or x == 0 for x in amounts)
        direction = _along(script, load.component, "minus" if reverse else "plus")
        amounts = [negated(x) if reverse and x != 0 else x for x in amounts]
    size = say("loads.ramp", first=amounts[0], last=amounts[1]) if len(amounts) > 1 else (amounts[0],)
    if isinstance(load, ImposedStrain):
        yield (f"imposed_{load.force[0]}", size, (), place), load.member
    else:
        kind = "couples" if load.component[0] == "m" else "spread"
        if load.projected:
            kind = "projected_qy" if "xyz".index(load.component[1]) == script.problem.vertical else "projected_qx"
        yield (kind, size, direction, place), load.member


def _position(script: Script, member: str, at: Position) -> sp.Expr:
    s = at if not isinstance(at, End) else script.ends[member] if at is End.SECOND else sp.S.Zero
    return amount(script.problem, s, position_key(script.problem, member))


def stated_place(script: Script, member: str, at: Position) -> Text:
    ends = script.problem.members[member].ends
    if isinstance(at, End):
        return script.say("places.end", node=Name(ends[at.value]))
    variable = script.notation.variable(member)
    return script.say(
        "places.inside", at=sp.Eq(variable, _position(script, member, at), evaluate=False), node=Name(ends[0])
    )
