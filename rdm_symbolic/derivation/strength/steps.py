"""The plan of the steps on strength: the sections, then the stresses, then the sizes."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import sympy as sp

from ...model.quantities import Extreme, Formula, Search, SectionProperty, Sizing, StrainEnergy, Stress
from ...model.sections.shapes import PROPERTIES
from ...solution.answers import Motion
from ...solution.results import Result
from ...solution.sizing import Sized
from ...solution.stresses import Stressed
from ...strength.sections import section_of, used_properties
from ..application import in_units, stated_values
from ..document import Document, Heading
from ..limits import buckling_properties
from ..script import Script
from .figure import Drawn
from .sections import Worked
from .sizing import hence, with_names, work_sizing
from .statement import axes_of, by_section, described
from .stresses import key_of, work_stress


def _asked(formula: Formula) -> Iterator[SectionProperty]:
    for quantity in formula.quantities.values():
        if isinstance(quantity, SectionProperty):
            yield quantity
        inner = [quantity.of] if isinstance(quantity, Search) else []
        inner += [x for c in getattr(quantity, "conditions", ()) for x in (c.smaller, c.larger)]
        yield from (asked for side in inner for asked in _asked(side))


def sections(script: Script) -> None:
    """What the stiffnesses and the results need of each section, unless an earlier step has given it."""
    asked = [quantity for result in script.results for quantity in _asked(result.formula)]
    steps = [step for result in script.results for step in result.answer.strength if isinstance(step, Stressed)]
    is_strained = bool(script.analysis.redundants) or any(map(_needs_stiffness, script.results))
    groups, has_heading = by_section(script.problem), False
    for index, (_, members) in enumerate(groups):
        names = {quantity.name for quantity in asked if quantity.member in members}
        names |= {name for member in members if is_strained for name in used_properties(script.analysis, member)}
        names |= {name for member in members for name in buckling_properties(script, member)}
        laws = (law for step in steps for member, law in step.laws.items() if member in members)
        names |= {key_of(letter) for law in laws for letter in law.letters} & set(PROPERTIES)
        if not (names := {name for name in names if f"section {index} {name}" not in script.said}):
            continue
        if not has_heading:
            _heading(script, "section", len(groups))
        has_heading, is_new = True, f"section {index}" not in script.said
        script.said.add(f"section {index}")
        opening = script.say("sections.of", members=script.names_of(members)) if len(groups) > 1 else ()
        known = {name for name in PROPERTIES if f"section {index} {name}" in script.said}
        worked = Worked(script, section_of(script.analysis, members[0]), members[0])
        script.said |= {f"section {index} {name}" for name in worked.write(names, opening, is_new, known)}


def _needs_stiffness(result: Result) -> bool:
    """In a determinate structure, a reaction or a stress does not."""
    found, quantities = result.answer, result.formula.quantities.values()
    twists = (step for step in found.strength if isinstance(step, Stressed) and step.stress.kind == "twist")
    return (
        bool(found.limits or any(isinstance(x, Motion) for x in found.steps) or any(twists))
        or StrainEnergy() in quantities
    )


def drawn_sections(script: Script) -> None:
    """For a statement with no working: those that words do not describe."""
    groups = by_section(script.problem)
    for index, (section, members) in enumerate(groups):
        if section.shape in ("polygon", "sum", "I", "T", "box"):
            script.said.add(f"section {index}")
            script.write(script.say("sections.drawn", members=script.names_of(members)), axes_of(script))
            script.blocks.append(Drawn(script, section_of(script.analysis, members[0]), members[0]).figure())


def strength(script: Script) -> None:
    sections(script)
    last = ""
    for result in sorted(script.results, key=lambda result: isinstance(result.formula.single, Sizing)):
        names: dict[sp.Expr, sp.Symbol] = {}
        for step in result.answer.strength:
            topic = "sizing" if any(isinstance(x, Sized) for x in result.answer.strength) else "stresses"
            if isinstance(step, Stressed) and _is_repeated(script, step):
                continue
            if topic != last:
                _heading(script, last := topic)
            if isinstance(step, Sized):
                names |= work_sizing(script, step)
            else:
                work_stress(script, step, _is_direct(result))
        if _is_direct(result) and isinstance(result.formula.single, Sizing) and _is_left_to_the_numbers(script, result):
            script.answered.add(result)
        elif _is_direct(result):
            if not isinstance(result.formula.single, Sizing):
                hence(script)
            equation = script.boxed(result, script.names.with_named_cases(with_names(result.expr, names)))
            if result.expr in names and result.value is not None:
                equation = replace(equation, number=in_units(result.value, result.dimension, result.kind))
            script.display([equation])


def _is_direct(result: Result) -> bool:
    single = result.formula.single
    is_one = isinstance(single, Stress | Sizing) or (isinstance(single, Extreme) and not result.answer.steps)
    return is_one and bool(result.answer.strength) and result.answer.value is not None


def _is_left_to_the_numbers(script: Script, result: Result) -> bool:
    return not script.problem.values and any(isinstance(x, Sized) and x.valued for x in result.answer.strength)


def _is_repeated(script: Script, step: Stressed) -> bool:
    key = f"worked {step.stress} {[case.value.key for case in step.cases]}"
    is_said = key in script.said
    script.said.add(key)
    return is_said


def _heading(script: Script, key: str, n: int = 1) -> None:
    script.blocks.append(Heading(script.say.word(f"strength_headings.{key}", n)))


def derive_section(script: Script, member: str, names: Collection[str], boxed: Collection[str]) -> Document:
    """Of a section alone, which `member` bears."""
    say, problem = script.say, script.problem
    section, values = problem.members[member].section, {**problem.values, **problem.measures}
    assert section is not None
    found = section_of(script.analysis, member)
    for name in names:
        found[name]
    orders = [sp.Lt(*pair, evaluate=False) for pair in dict.fromkeys((*problem.assume, *found.relied))]
    opening = (
        *say("sections.alone", section=described(script, section, member)),
        *((" ", *say("statement.assume", orders=say.listed(orders))) if orders else ()),
        *((" ", *say("statement.values", values=stated_values(values, say.lang))) if values else ()),
    )
    Worked(script, found, member, boxed).write(names, opening)
    return script.document(problem.title or say.word("strength_headings.alone"))
