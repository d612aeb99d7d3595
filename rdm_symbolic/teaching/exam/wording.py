"""What the student reads: the structure, the signs that the answers use, and the questions. No answer shows here."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ...algebra.signs import known_sign
from ...derivation.document import Name
from ...derivation.figures import Figures
from ...derivation.forces import conventions, local_axes
from ...derivation.language import Text, sentences
from ...derivation.script import Script
from ...derivation.stated_questions import described_quantity, stated_letters
from ...derivation.statement import state
from ...derivation.statics import is_truss
from ...model.quantities import InternalForce, MemberMotion, NodeMotion, Plastic, Quantity, Reaction, Search
from ...model.space import PLANE
from ...solution.results import Result
from .questions import Asked

_FOUND = ("values", "needed", "trial")


def write_statement(script: Script, questions: Sequence[Asked], figures: Figures) -> None:
    # What is sought comes in the questions, and an order that the values settle could give an answer away.
    results, facts = script.results, script.field.facts
    script.results, script.field.facts = [], [fact for fact in facts if fact.origin not in _FOUND]
    state(script)
    figures.statement(with_released=False)
    script.results, script.field.facts = results, facts
    script.write(script.say("exam.not_to_scale"), *_signs(script, questions))


def _quantities(quantities: Sequence[Quantity]) -> Iterator[Quantity]:
    for quantity in (x.quantity if isinstance(x, Plastic) else x for x in quantities):
        yield from _quantities(list(quantity.of.quantities.values())) if isinstance(quantity, Search) else [quantity]


def _kind(quantities: Sequence[Quantity]) -> str:
    kinds = {"reactions" if isinstance(quantity, Reaction) else "motions" for quantity in quantities}
    return kinds.pop() if len(kinds) == 1 else "both"


def _signs(script: Script, questions: Sequence[Asked]) -> Iterator[Text]:
    say, letter, in_space = script.say, script.notation.letter, script.frame.space is not PLANE
    asked = list(_quantities([q for a in questions for found in a.results for q in found.formula.quantities.values()]))
    if directed := [quantity for quantity in asked if isinstance(quantity, Reaction | NodeMotion | MemberMotion)]:
        turning = [quantity for quantity in directed if script.frame.space.turns(quantity.axis)]
        words = "exam_space" if in_space else "exam"
        turns = say(f"{words}.turns_{_kind(turning)}") if turning else ()
        yield say(f"{words}.signs_{_kind(directed)}", turns=turns, axes=say.listed(sp.symbols("x y z")))
    if not any(a.forces for a in questions) and not any(isinstance(q, InternalForce | MemberMotion) for q in asked):
        return
    sign = say("conventions.tension" if script.frame.signs["N"] > 0 else "conventions.compression")
    if is_truss(script):
        yield say("exam.signs_truss", N=letter("N"), sign=sign)
        return
    # Over all the members: the half that a symmetry keeps is no business of the statement's.
    weights, script.weights = script.weights, dict.fromkeys(script.problem.members, 1)
    axes = list(local_axes(script))
    convention, *variables = (text for text in conventions(script) if text not in axes)
    script.weights = weights
    yield _courses(script)
    if any(isinstance(q, InternalForce | MemberMotion) and q.member for q in asked):
        yield from variables
    if not any(a.forces for a in questions) and not any(isinstance(q, InternalForce) for q in asked):
        return
    yield convention
    if in_space:
        yield from (*axes, say("exam_space.signs_forces"))
    elif script.problem.convention != "anglo":
        is_level = all(_runs_right(script, member) for member in script.problem.members)
        yield say("exam.signs_beam" if is_level else "exam.signs_forces", V=letter("V"), M=letter("M"))


def _runs_right(script: Script, member: str) -> bool:
    dx, *across = script.frame.elements[member].curve.chord
    return script.problem.members[member].is_straight and not any(across) and known_sign(dx) == 1


def _courses(script: Script) -> Text:
    say, members = script.say, script.problem.members.values()
    if all(_runs_right(script, member.name) for member in members):
        return say("exam.course_right" if script.frame.space is PLANE else "exam_space.course_right", x=sp.Symbol("x"))
    if all(member.name == "".join(member.ends) for member in members):
        return say("exam.course_named")
    courses = (say("exam.from_to", member=Name(m.name), first=Name(m.ends[0]), second=Name(m.ends[1])) for m in members)
    return say("exam.course", courses=say.listed(courses))


def question_text(script: Script, asked: Asked) -> Text:
    """The lecturer's own words are followed by the names of what is to be found."""
    say, task = script.say, asked.task
    letters = [script.notation.letter(force) for force in asked.forces]
    labels = [script.name_of(found) for found in asked.results]
    curves = [label for label, found in zip(labels, asked.results, strict=True) if varies(script, found)]
    peaks = say.listed(curves or ([] if labels else letters))
    greatest = say("exam.greatest", len(curves or letters), forces=peaks) if peaks else ()
    if task.text:
        named = say("exam.named", len(labels), labels=say.listed(labels)) if labels else ()
        return (task.text, " ", *sentences([named, greatest])) if named or greatest else (task.text,)
    if task.topic == "degree":
        has_idle = (
            script.frame.space is not PLANE and len(script.analysis.redundants) < script.analysis.equilibrium.degree
        )
        return sentences([say("exam_space.degree" if has_idle else "exam.degree")])
    if task.topic == "reactions":
        return sentences([say("exam.reactions", len(labels), labels=say.listed(labels))])
    if asked.forces:
        drawn = [
            say("exam.diagrams", len(letters), forces=say.listed(letters)),
            say("exam.greatest_drawn", len(letters)),
        ]
        return sentences([say("exam.bars"), greatest] if labels else drawn)
    items = [
        say("sought.reactions", label=label)
        if isinstance(r.formula.single, Reaction)
        else described_quantity(script, r)
        for label, r in zip(labels, asked.results, strict=True)
    ]
    return sentences([say("exam.find", items=say.listed(items)), stated_letters(script), greatest])


def varies(script: Script, found: Result) -> bool:
    """The force in a bar is a function of s only in name."""
    return bool(found.formula.members) and not script.name_of(found).is_Symbol
