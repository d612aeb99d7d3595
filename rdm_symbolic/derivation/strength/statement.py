"""Sections and questions of strength, in the words of a statement."""

from collections.abc import Iterator

import sympy as sp

from ...model.members import MATERIAL
from ...model.problem import Problem
from ...model.quantities import Condition, Extreme, Formula, SectionProperty, Sizing, Stress
from ...model.sections.shapes import PROPERTIES, Section
from ...model.space import PLANE
from ...strength.sections import section_of, used_properties
from ..amounts import amount, rounded_amount
from ..application import as_typed
from ..document import Name
from ..language import Text
from ..script import Script


def by_section(problem: Problem) -> list[tuple[Section, list[str]]]:
    groups: list[tuple[Section, list[str]]] = []
    for name, member in problem.members.items():
        if member.section and all(member.section != section for section, _ in groups):
            groups.append((member.section, []))
        next((names for section, names in groups if section == member.section), []).append(name)
    return groups


def described(script: Script, section: Section, member: str) -> Text:
    say, sizes, given = script.say, [], []
    for key, x in section.typed:
        if key in PROPERTIES:
            value = rounded_amount(float(x), PROPERTIES[key]) if x.is_number and script.problem.has_literals else x
            given.append((sp.Eq(script.notation.section_letter(key), script.on(member, value), evaluate=False),))
        else:
            phrase = f"inner_{key}" if section.shape == "tube" and key in "dr" else key
            sizes.append(say(f"sizes.{phrase}", x=amount(script.problem, script.on(member, x), "point")))
    turned = say("section_shapes.turned") if section.turned else ()
    listed = say("section_shapes.with", sizes=say.listed(sizes)) if sizes else ()
    return (
        *say(f"section_shapes.{section.shape}"),
        *listed,
        *turned,
        *(say("section_shapes.given", sizes=say.listed(given)) if given else ()),
    )


def stated_sections(script: Script) -> Iterator[Text]:
    say, problem = script.say, script.problem
    bases: dict[tuple[str, str], None] = {}
    for section, names in by_section(problem):
        key = "some" if len(names) < len(problem.members) else "all"
        yield say(
            f"sections.{key}", len(names), members=script.names_of(names), section=described(script, section, names[0])
        )
        found = section_of(script.analysis, names[0])
        bases |= {(x[0], found.basis(x)): None for name in names for x in used_properties(script.analysis, name)}
    for key in MATERIAL:
        groups: dict[sp.Expr, list[str]] = {}
        for member in (member for member in problem.members.values() if key in member.material):
            groups.setdefault(amount(problem, member.material[key], key), []).append(member.name)
        values = [
            say("statement.stiffness_in", k=x, members=script.names_of(names)) if len(groups) > 1 else (x,)
            for x, names in groups.items()
        ]
        yield say(f"material.{key}", values=say.listed(values)) if values else ()
    for letter, basis in bases:
        if basis != "exact":
            yield approximate(script, "J" if letter == "J" else "Asy", basis)


def approximate(script: Script, name: str, basis: str) -> Text:
    noun = property_noun(script, name)
    return script.say(f"approximations.{basis}", what=noun)


def inequality(script: Script, condition: Condition) -> sp.Basic:
    def side(formula: Formula) -> sp.Expr:
        is_measure = condition.measure and formula.expr == condition.measure.value
        return as_typed(condition.measure) if condition.measure and is_measure else script.formula(formula)

    return sp.Le(side(condition.smaller), side(condition.larger), evaluate=False)


def stress_noun(script: Script, stress: Stress) -> Text:
    return script.say(f"stresses.{stress.kind}")


def sought(script: Script, formula: Formula, label: sp.Expr) -> Text:
    """Empty for any other question."""
    say, quantity = script.say, formula.single
    if isinstance(quantity, Sizing):
        conditions = say.listed(inequality(script, condition) for condition in quantity.conditions)
        key = "largest" if quantity.sense > 0 else "smallest"
        return say(f"sizing.{key}", label=label, x=quantity.symbol, conditions=conditions)
    if isinstance(quantity, SectionProperty):
        return say(
            "sections.sought", what=property_noun(script, quantity.name), label=label, member=Name(quantity.member)
        )
    if isinstance(quantity, Stress):
        key = "stresses.sought" if quantity.y is not None or quantity.kind == "twist" else "stresses.sought_section"
        return say(key, what=stress_noun(script, quantity), label=label)
    is_greatest = isinstance(quantity, Extreme) and quantity.sense > 0 and not quantity.position
    if is_greatest and isinstance(stress := quantity.of.single, Stress):  # type: ignore[union-attr]
        where = say("stresses.in_member", member=Name(stress.member)) if stress.member else ()
        return say("stresses.sought_greatest", what=stress_noun(script, stress), label=label, where=where)
    return ()


def property_noun(script: Script, name: str) -> Text:
    return script.say(f"properties.{'As' if name.startswith('As') else name}")


def axes_of(script: Script) -> Text:
    key = "axes_plane" if script.frame.space is PLANE and script.results else "axes"
    return script.say(f"sections.{key}", y=script.notation.section_letter("y"), z=script.notation.section_letter("z"))
