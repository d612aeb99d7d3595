"""The statement: the structure, its loads and stiffnesses, what is assumed, and what is sought."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

import sympy as sp

from ..model.loads import End, ImposedStrain, Load, NodeLoad, PointLoad, Position, Ramp, SpreadLoad
from ..model.members import ENERGY_OF, Arc, ArcThrough, Member, Parabola, Path, Profile
from ..model.problem import Problem
from ..model.quantities import (
    Critical,
    Extreme,
    InternalForce,
    MemberMotion,
    NodeMotion,
    Plastic,
    Reaction,
    StrainEnergy,
)
from ..model.roles import STIFFNESSES, keys_of
from ..model.space import PLANE
from ..model.supports import Support
from ..model.survey import intensities
from ..solution.results import Result
from ..statics.frame import Restraint
from .amounts import amount, position_key
from .application import stated_values
from .document import Inline, Name
from .language import Text
from .limits import asks_buckling, stated_limits
from .script import Script
from .strength.statement import sought, stated_sections
from .written import Measured, is_negative, negated


def noun(problem: Problem) -> str:
    members = list(problem.members.values())
    curved = [member for member in members if not member.is_straight]
    if all(member.is_bar for member in members):
        return "truss" if len(members) > 1 else "bar"
    if problem.space is not PLANE:
        return _noun_in_space(problem)
    if not curved and not any(member.is_bar and not set(member.ends) <= set(problem.hinges) for member in members):
        level = len({point[1] for point in problem.nodes.values()}) == 1
        upright = len({point[0] for point in problem.nodes.values()}) == 1
        return "beam" if level or (len(members) == 1 and not upright) else "column" if upright else "frame"
    if len(curved) == len(members) == len(set(problem.nodes.values())):
        return "ring"
    if curved and all(member.is_bar or not member.is_straight for member in members):
        return "arch" if len(problem.supports) > 1 else "curved"
    return "structure"


def _noun_in_space(problem: Problem) -> str:
    members = problem.members.values()
    spread = [axis for axis in range(3) if len({point[axis] for point in problem.nodes.values()}) > 1]
    if len(members) == 1 and not all(member.is_straight for member in members):
        return "curved"
    if len(spread) < 3 and not any(member.is_straight for member in members) and _is_closed(problem):
        return "ring"
    if not all(member.is_straight and not member.is_bar for member in members):
        return "space"
    forces = {
        key
        for load in problem.loads
        for key, x in zip(keys_of(load, problem.space), intensities(load), strict=True)
        if x != 0
    }
    if len(spread) == 1 or len(members) == 1:
        torques = {"mt", *(kind + "xyz"[axis] for axis in spread for kind in "Mm" if len(spread) == 1)}
        if len(spread) == 1 and forces and forces <= {"qt", *(kind + "xyz"[spread[0]] for kind in "Fq")}:
            return "column"
        return "shaft" if forces and forces <= torques else "beam"
    across = {f"{kind}{'xyz'[axis]}" for axis in range(3) for kind in ("Mm" if axis in spread else "Fq")}
    return "grillage" if len(spread) == 2 and forces <= {*across, "mt"} else "space"


def _is_closed(problem: Problem) -> bool:
    ends = Counter(problem.nodes[node] for member in problem.members.values() for node in member.ends)
    return set(ends.values()) == {2}


def state(script: Script) -> None:
    say, vertical, in_space = script.say, script.problem.vertical, script.frame.space is not PLANE
    say.common["structure"] = say(f"nouns.{noun(script.problem)}")
    say.common["it"] = say(f"pronouns.{noun(script.problem)}")
    texts = (
        say("space.vertical", axis=sp.Symbol("xyz"[vertical])) if in_space and vertical is not None else (),
        _supports(script),
        _loads(script),
        *_shapes(script),
        *(say("space.turns", count=x) for x in script.problem.symbols.values() if x.is_integer),
        *_beds(script),
        *_connections(script),
        *stated_sections(script),
        *_stiffnesses(script),
        *stated_limits(script),
        _assumptions(script),
        _values(script),
        _sought(script),
        _letters(script),
        say("application.working") if script.problem.has_literals and script.results else (),
    )
    script.write(*(tuple(map(_as_typed, text)) for text in texts))
    script.explain_names()


def _as_typed(part: Inline) -> Inline:
    """A load of 12.5 is stated as 12.5, not as 25/2."""
    is_decimal = isinstance(part, sp.Rational) and part.q > 1 and 10**6 % part.q == 0
    return sp.Float(part) if is_decimal else part


def _grouped(items: list[tuple[tuple, str]]) -> Iterator[tuple[tuple, list[str]]]:
    groups: dict[tuple, list[str]] = {}
    for key, part in items:
        groups.setdefault(key, []).append(part)
    return iter(groups.items())


def _supports(script: Script) -> Text:
    say, supports = script.say, list(script.problem.supports.values())
    supports = [support for support in supports if not support.endless]
    if not supports:
        return say("bed.alone" if script.analysis.has_bed else "statement.unsupported")
    kinds = _grouped([(kind, support.node) for support in supports for kind in _support_kinds(script, support)])
    held = [
        say(kind, len(nodes), at=script.names_of(nodes), k=value, angle=_angle(script, angle))
        for (kind, value, angle), nodes in kinds
    ]
    return say("statement.held", supports=say.listed(held))


def _support_kinds(script: Script, support: Support) -> Iterator[tuple[str, Inline | Text, sp.Expr]]:
    space, say, held = script.frame.space, script.say, sorted(support.imposed)
    if held and space is PLANE:
        rigid = "".join("xyz"[axis] for axis in held)
        yield f"supports.{rigid}", sp.S.Zero, sp.S.Zero if "xy" in rigid else support.angle
    elif held in (list(space.axes), list(space.translations)):
        yield "supports.xyz" if len(held) > 3 else "space.ball", sp.S.Zero, sp.S.Zero
    elif held == [script.problem.vertical] and support.angle == 0:
        yield "supports.y", sp.S.Zero, sp.S.Zero
    elif held:
        groups = {
            key: [sp.Symbol("xyz"[a % 3]) for a in held if a // 3 == k] for k, key in enumerate(("along", "about"))
        }
        ways = (say(f"space.{key}", axes=say.listed(axes)) for key, axes in groups.items() if axes)
        yield "space.held", say.listed(ways), support.angle
    for axis, stiffness in support.springs.items():
        key = f"supports.k{'xyz'[axis]}" if space is PLANE else f"space.{space.springs[axis]}"
        angle = support.angle if space.is_turned(axis) else sp.S.Zero
        yield key, amount(script.problem, stiffness, space.springs[axis]), angle


def _beds(script: Script) -> Iterator[Text]:
    problem = script.problem
    moduli = [((m.foundation,), m.name) for m in problem.members.values() if m.foundation is not None]
    for (modulus,), members in _grouped(moduli):
        k = amount(problem, modulus, "foundation")
        yield script.say("bed.rests", len(members), members=script.names_of(members), k=k)
    if endless := [node for node, support in problem.supports.items() if support.endless]:
        yield script.say("bed.endless", at=script.names_of(endless))


def _angle(script: Script, angle: sp.Expr) -> Text:
    return script.say("supports.turned", angle=angle) if angle != 0 else ()


def _shapes(script: Script) -> Iterator[Text]:
    curved = [(_shape(script, m), m.name) for m in script.problem.members.values() if not m.is_straight]
    for (kind, first, second), members in _grouped(curved):
        variable = script.notation.variable(members[0])
        yield script.say(
            f"shapes.{kind}", len(members), members=script.names_of(members), a=first, b=second, s=variable
        )


def _shape(script: Script, member: Member) -> tuple[str, sp.Basic, sp.Basic]:
    curve, shape = script.frame.elements[member.name].curve, member.shape
    length = partial(amount, script.problem, key="point")
    if isinstance(shape, Arc | ArcThrough):
        return "arc", length(script.show(curve.speed)), script.show(curve.extent)
    if isinstance(shape, Parabola):
        return "parabola", length(shape.rise), length(script.show(curve.extent))
    if isinstance(shape, Profile):
        return "profile", script.on(member.name, shape.height), length(script.show(curve.extent))
    assert isinstance(shape, Path)
    return "path", sp.Tuple(*shape.point), shape.until


def _connections(script: Script) -> Iterator[Text]:
    say, problem = script.say, script.problem
    members = problem.members.values()
    bars = [member.name for member in members if member.is_bar and not set(member.ends) <= set(problem.hinges)]
    for _, nodes in _grouped([(point, node) for node, point in problem.nodes.items()]):
        if len(nodes) > 1:
            yield say("statement.apart", at=script.names_of(nodes))
    if problem.hinges:
        yield say("statement.hinges", len(problem.hinges), at=script.names_of(problem.hinges))
    if bars and noun(problem) not in ("truss", "bar"):
        yield say("statement.bars", len(bars), members=script.names_of(bars))
    for member in members:
        for end, node in enumerate(member.ends if not member.is_bar else ()):
            freed = {force for at, force in member.releases if at == end}
            freed -= set(problem.space.bendings if node in problem.hinges else ())
            forces = [force for force in problem.space.forces if force in freed]
            if problem.space is PLANE:
                yield from (
                    say(f"statement.released_{f}", member=Name(member.name), at=Name(node)) for f in forces[::-1]
                )
            elif forces:
                letters = say.listed(map(script.notation.letter, forces))
                yield say("space.released", member=Name(member.name), at=Name(node), forces=letters)
        for end, stiffness in member.joints.items():
            yield say(
                "statement.joint",
                member=Name(member.name),
                at=Name(member.ends[end]),
                k=amount(problem, stiffness, "joint"),
            )


def _loads(script: Script) -> Text:
    say = script.say
    described = _grouped(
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
        place = _at(script, load.member, load.at) if isinstance(load, PointLoad) else ()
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


def _at(script: Script, member: str, at: Position) -> Text:
    ends = script.problem.members[member].ends
    if isinstance(at, End):
        return script.say("places.end", node=Name(ends[at.value]))
    variable = script.notation.variable(member)
    return script.say(
        "places.inside", at=sp.Eq(variable, _position(script, member, at), evaluate=False), node=Name(ends[0])
    )


def _stiffnesses(script: Script) -> Iterator[Text]:
    say, members = script.say, script.problem.members.values()
    common, varied, neglected = [], [], []
    alike = all(m.stiffness.get("My") == m.stiffness.get("Mz") for m in members)
    forces = [f for f in ENERGY_OF if f in script.frame.space.forces and f != "Vz" and not (f == "Mz" and alike)]
    if any(m.section for m in members) and not any(m.stiffness for m in members):
        return
    for force in forces:
        kind = force if force in ("My", "Mz") and not alike else ENERGY_OF[force]
        # A bar bends only as it buckles.
        bent = [m.name for m in members if force in m.stiffness and asks_buckling(script)]
        relevant = [m for m in members if force == "N" or m.name in bent or not script.notation.is_two_force(m.name)]
        given = [m for m in relevant if force in m.stiffness]
        shown = {
            m.name: amount(script.problem, script.on(m.name, m.stiffness[force]), STIFFNESSES[force]) for m in given
        }
        groups = list(_grouped([((shown[m.name], m.secant and ENERGY_OF[force] == "bending"), m.name) for m in given]))
        sizes = [say("statement.secant", k=k) if secant else (k,) for (k, secant), _ in groups]
        if given and all(force in m.derived for m in given) and len(given) == len(relevant):
            continue  # The section and the material have said it.
        if not given:
            neglected += [say(f"kinds.{kind}")] if relevant else []
        elif len(groups) == 1 and len(given) == len(members):
            common.append(say("statement.stiffness", kind=say(f"stiffness.{kind}"), k=sizes[0]))
        else:
            listed = [
                say("statement.stiffness_in", k=k, members=script.names_of(g[1]))
                for k, g in zip(sizes, groups, strict=True)
            ]
            listed += [say("statement.stiffness_rigid")] if len(given) < len(relevant) else []
            varied.append(say("statement.stiffness_some", kind=say(f"stiffness.{kind}"), values=say.listed(listed)))
    if common:
        yield say("statement.stiffness_common", len(members), stiffnesses=say.listed(common))
    yield from varied
    if neglected:
        yield say("statement.neglected", len(neglected), kinds=say.listed(neglected))


def _assumptions(script: Script) -> Text:
    facts = [fact for fact in script.field.facts if fact.origin in ("given", "values")]
    orders = [sp.Lt(script.show(fact.smaller), script.show(fact.larger), evaluate=False) for fact in facts]
    return script.say("statement.assume", orders=script.say.listed(dict.fromkeys(orders))) if orders else ()


def _values(script: Script) -> Text:
    values = {**script.problem.values, **script.problem.measures}
    return script.say("statement.values", values=stated_values(values, script.options.lang)) if values else ()


def _sought(script: Script) -> Text:
    say = script.say
    reactions = [result for result in script.results if isinstance(result.formula.single, Reaction)]
    items = [_described(script, result) for result in script.results if result not in reactions]
    if reactions:
        labels = say.listed(_named(script, result) for result in reactions)
        items.insert(
            0,
            say("sought.reactions", len(reactions), label=labels)
            if len(reactions) < 4 or any(script.name_of(r) != script.formula(r.formula) for r in reactions)
            else say("sought.all_reactions"),
        )
    return say("statement.seek", items=say.listed(items)) if items else ()


def _letters(script: Script) -> Text:
    """For displacements that a formula holds, and that no words have introduced."""
    formulas = [
        r.formula.single.of if isinstance(r.formula.single, Extreme) else r.formula
        for r in script.results
        if not isinstance(r.formula.single, NodeMotion | MemberMotion)
    ]
    motions = {q.axis: q for f in formulas for q in f.quantities.values() if isinstance(q, NodeMotion | MemberMotion)}
    meanings = [
        script.say(f"sought.{script.axis(axis)}", letter=script.label(motions[axis])) for axis in sorted(motions)
    ]
    return script.say("sought.letters", meanings=script.say.listed(meanings)) if meanings else ()


def _described(script: Script, result: Result) -> Text:
    say, quantity, label = script.say, result.formula.single, script.name_of(result)
    if isinstance(quantity, NodeMotion):
        return say(
            "sought.of_node",
            what=say(f"quantities.{script.axis(quantity.axis)}"),
            label=label,
            node=Name(quantity.node),
        )
    if isinstance(quantity, MemberMotion | InternalForce):
        what = quantity.force if isinstance(quantity, InternalForce) else script.axis(quantity.axis)
        member = str(quantity.member)
        kind = "in_bar" if label.is_Symbol and what == "N" else "along" if quantity.at is None else "at"
        place = () if quantity.at is None else _at(script, member, quantity.at)
        if kind == "at" and label == script.formula(result.formula):
            kind = "plain"
        return say(f"sought.{kind}", what=say(f"quantities.{what}"), label=label, member=Name(member), place=place)
    if isinstance(quantity, Critical):
        return say(f"limits.{quantity.kind}", label=label, member=Name(quantity.member or ""))
    if isinstance(quantity, Plastic):
        return say(f"limits.{quantity.stage}", label=label, of=script.notation.quantity(quantity.quantity, script.ends))
    if isinstance(quantity, StrainEnergy):
        return say("sought.energy", label=label)
    if isinstance(quantity, Extreme) and quantity.position:
        function = script.formula(quantity.of)
        return say("sought.position_max" if quantity.sense > 0 else "sought.position_min", label=label, f=function)
    if factors := [q for q in result.formula.quantities.values() if isinstance(q, Critical) and not q.member]:
        meanings = say.listed(say(f"limits.{q.kind}", label=script.label(q)) for q in factors)
        return say("limits.through", formula=_named(script, result), meanings=meanings)
    return sought(script, result.formula, label) or (_named(script, result),)


def _named(script: Script, result: Result) -> sp.Basic:
    label, formula = script.name_of(result), script.formula(result.formula)
    return formula if label == formula else sp.Eq(label, formula, evaluate=False)
