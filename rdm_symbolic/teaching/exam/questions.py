"""The questions of one structure, each with the closed forms that answer it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from ...algebra.spelling import spell
from ...derivation.statement import noun
from ...energy.analysis import Analysis
from ...energy.results import Result, result, usual_results
from ...errors import InputError, MechanismError, UndecidedError, located
from ...model.quantities import Reaction
from ...model.questions import read_question, spell_quantity
from ...model.survey import reactions_of
from .plan import TOPICS, Task

_POINTS = dict(zip(TOPICS, map(Decimal, (2, 6, 6, 6)), strict=True))


@dataclass(frozen=True)
class Asked:
    task: Task
    results: Sequence[Result] = ()
    forces: str = ""
    """Those whose diagrams are to be drawn."""


def asked_of(analysis: Analysis, tasks: Sequence[Task]) -> list[Asked]:
    """The classic sequence leaves out what a structure does not have: reactions without supports, say."""
    questions = []
    for number, task in enumerate(tasks or [Task(topic, {}, _POINTS[topic]) for topic in TOPICS], 1):
        with located(f"question {number}"):
            asked = _asked(analysis, task)
            if asked.results or asked.forces or task.topic == "degree":
                questions.append(asked)
            elif tasks:
                raise InputError(f'the structure has no {task.topic} to ask for; name a quantity, as "uy(B)"')
    return questions


def is_truss(analysis: Analysis) -> bool:
    problem = analysis.problem
    loaded = (load for load in problem.loads if hasattr(load, "member") and not hasattr(load, "force"))
    return all(member.is_bar for member in problem.members.values()) and not any(loaded)


def _asked(analysis: Analysis, task: Task) -> Asked:
    problem = analysis.problem
    match task.topic:
        case "reactions":
            return Asked(task, [_result(analysis, spell_quantity(r, problem)) for r in reactions_of(problem)])
        case "diagrams" if is_truss(analysis):
            return Asked(task, [_result(analysis, f"N({bar})") for bar in problem.members], "N")
        case "diagrams":
            stretched = any(analysis.solved.force(member, "N") for member in problem.members)
            return Asked(task, forces="NVM" if stretched or noun(problem) != "beam" else "VM")
        case "displacement":
            found = [result(analysis, *pair) for pair in problem.find.items() if not _is_reaction(pair[1].single)]
            return Asked(task, found or _displacement(analysis))
    return Asked(task, [result(analysis, *pair) for pair in task.quantities.items()])


def _is_reaction(quantity: object) -> bool:
    return isinstance(quantity, Reaction)


def _result(analysis: Analysis, text: str) -> Result:
    return result(analysis, text, read_question(text, analysis.problem))


def _displacement(analysis: Analysis) -> list[Result]:
    """The first that is not zero: under a point load, or else where a lecturer would look next."""
    under_loads = [found for found in usual_results(analysis)[0] if found.answer.steps and found.answer.value]
    for text in () if under_loads else _places(analysis):
        with suppress(MechanismError, UndecidedError):
            if (found := _result(analysis, text)).answer.value:
                return [found]
    return under_loads[:1]


def _places(analysis: Analysis) -> Iterator[str]:
    problem = analysis.problem
    free = [node for node in problem.nodes if node not in problem.supports]
    yield from (f"uy({node})" for node in free)
    for member in dict.fromkeys(load.member for load in problem.loads if hasattr(load, "member")):
        yield f"uy({member}, {spell(analysis.tidy(analysis.frame.elements[member].curve.extent / 2))})"
    yield from (f"{motion}({node})" for motion in ("ux", "rz") for node in problem.nodes)
