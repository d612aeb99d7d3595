"""The statement: the structure, its loads and stiffnesses, what is assumed, and what is sought."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from ..model.members import ENERGY_OF, Arc, ArcThrough, Member, Parabola, Path, Profile
from ..model.roles import STIFFNESSES
from ..model.space import PLANE
from ..model.supports import Support
from ..solution.conditions import STATED
from .amounts import amount, grouped
from .application import stated_values
from .document import Inline, Name
from .language import Text, sentences
from .limits import asks_buckling, stated_limits
from .nouns import noun
from .script import Script
from .stated_loads import stated_loads
from .stated_questions import stated_letters, stated_questions
from .strength.statement import stated_sections


def state(script: Script) -> None:
    say, vertical, in_space = script.say, script.problem.vertical, script.frame.space is not PLANE
    say.common["structure"] = say(f"nouns.{noun(script.problem)}")
    say.common["it"] = say(f"pronouns.{noun(script.problem)}")
    texts = (
        say("space.vertical", axis=sp.Symbol("xyz"[vertical])) if in_space and vertical is not None else (),
        _supports(script),
        stated_loads(script),
        *_shapes(script),
        *(say("space.turns", count=x) for x in script.problem.symbols.values() if x.is_integer),
        *_beds(script),
        *_connections(script),
        *stated_sections(script),
        *_stiffnesses(script),
        *stated_limits(script),
        stated_assumptions(script),
        stated_numbers(script),
        stated_questions(script),
        stated_letters(script),
        say("application.working") if script.problem.has_literals and script.results else (),
    )
    script.write(*(tuple(map(_as_typed, text)) for text in texts))
    script.explain_names()


def _as_typed(part: Inline) -> Inline:
    """A load of 12.5 is stated as 12.5, not as 25/2."""
    is_decimal = isinstance(part, sp.Rational) and part.q > 1 and 10**6 % part.q == 0
    return sp.Float(part) if is_decimal else part


def _supports(script: Script) -> Text:
    say, supports = script.say, list(script.problem.supports.values())
    supports = [support for support in supports if not support.endless]
    if not supports:
        return say("bed.alone" if script.analysis.has_bed else "statement.unsupported")
    kinds = grouped([(kind, support.node) for support in supports for kind in _support_kinds(script, support)])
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
    for (modulus,), members in grouped(moduli):
        k = amount(problem, modulus, "foundation")
        yield script.say("bed.rests", len(members), members=script.names_of(members), k=k)
    if endless := [node for node, support in problem.supports.items() if support.endless]:
        yield script.say("bed.endless", at=script.names_of(endless))


def _angle(script: Script, angle: sp.Expr) -> Text:
    return script.say("supports.turned", angle=angle) if angle != 0 else ()


def _shapes(script: Script) -> Iterator[Text]:
    curved = [(_shape(script, m), m.name) for m in script.problem.members.values() if not m.is_straight]
    for (kind, first, second), members in grouped(curved):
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
    for _, nodes in grouped([(point, node) for node, point in problem.nodes.items()]):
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
        groups = list(grouped([((shown[m.name], m.secant and ENERGY_OF[force] == "bending"), m.name) for m in given]))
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


def stated_assumptions(script: Script) -> Text:
    facts, governing = script.conditions(STATED)
    orders = [sp.Lt(script.show(fact.smaller), script.show(fact.larger), evaluate=False) for fact in facts]
    assumed = script.say("statement.assume", orders=script.say.listed(dict.fromkeys(orders))) if orders else ()
    return sentences([assumed, governing])


def stated_numbers(script: Script) -> Text:
    values = {**script.problem.values, **script.problem.measures}
    return script.say("statement.values", values=stated_values(values, script.options.lang)) if values else ()
