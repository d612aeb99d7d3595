"""The questions of one structure, each with the closed forms that answer it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from ...algebra.spelling import spell
from ...derivation.nouns import noun
from ...energy.analysis import Analysis
from ...errors import InputError, MechanismError, UndecidedError, located
from ...methods.decoupling import without_idle
from ...model.quantities import Critical, Reaction
from ...model.questions import read_question, spell_quantity
from ...model.space import NATURAL, PLANE
from ...model.survey import reactions_of
from ...solution.results import Result, result, usual_results
from .plan import TOPICS, Degenerate, Task

_POINTS = dict(zip(TOPICS, map(Decimal, (2, 6, 6, 6)), strict=True))


@dataclass(frozen=True)
class Asked:
    task: Task
    results: Sequence[Result] = ()
    forces: tuple[str, ...] = ()
    """Those whose diagrams are to be drawn."""


def asked_of(analysis: Analysis, tasks: Sequence[Task]) -> list[Asked]:
    """The classic sequence leaves out what a structure does not have: reactions without supports, say."""
    questions = []
    for number, task in enumerate(tasks or [Task(topic, {}, _POINTS[topic]) for topic in _classic(analysis)], 1):
        with located(f"question {number}"):
            asked = _asked(analysis, task)
            if task.topic == "degree" and analysis.has_bed:
                if tasks:
                    raise InputError("a beam on a bed is indeterminate to an infinite degree; remove this question")
            elif asked.results or asked.forces or task.topic == "degree":
                questions.append(asked)
            elif tasks:
                raise InputError(f'the structure has no {task.topic} to ask for; name a quantity, as "uy(B)"')
    return questions


def _classic(analysis: Analysis) -> Sequence[str]:
    """A problem of buckling has no bending to draw, and one of collapse with no stiffness no elastic solution."""
    sought = [quantity for formula in analysis.problem.find.values() for quantity in formula.quantities.values()]
    is_buckling = sought and all(isinstance(q, Critical) and (q.member or q.kind == "buckling") for q in sought)
    is_rigid = sought == [Critical("collapse")] and not any(m.stiffness for m in analysis.problem.members.values())
    return ("displacement",) if is_buckling or is_rigid else TOPICS


def is_truss(analysis: Analysis) -> bool:
    problem = analysis.problem
    loaded = (load for load in problem.loads if hasattr(load, "member") and not hasattr(load, "force"))
    return all(member.is_bar for member in problem.members.values()) and not any(loaded)


def _asked(analysis: Analysis, task: Task) -> Asked:
    problem = analysis.problem
    match task.topic:
        case "reactions":
            return Asked(task, [_result(analysis, spell_quantity(r, problem)) for r in _acting(analysis)])
        case "diagrams" if is_truss(analysis):
            return Asked(task, [_result(analysis, f"N({bar})") for bar in problem.members], ("N",))
        case "diagrams" if problem.space is not PLANE:
            return Asked(task, forces=_carried(analysis))
        case "diagrams":
            stretched = any(analysis.solved.force(member, "N") for member in problem.members)
            return Asked(task, forces=PLANE.forces if stretched or noun(problem) != "beam" else PLANE.forces[1:])
        case "displacement":
            found = [result(analysis, *pair) for pair in problem.find.items() if not _is_reaction(pair[1].single)]
            return Asked(task, _numbers(found) or _displacement(analysis))
    return Asked(task, _numbers([result(analysis, *pair) for pair in task.quantities.items()]))


def _numbers(results: Sequence[Result]) -> list[Result]:
    """Each position of a list is marked on its own."""
    for found in results:
        if not found.items:
            raise Degenerate(f"{found.formula.text} is then empty")
    return [item for found in results for item in found.items]


def _acting(analysis: Analysis) -> list[Reaction]:
    """In space, those that have nothing to do with the loads are not asked for."""
    reactions = list(reactions_of(analysis.problem))
    if analysis.frame.space is PLANE:
        return reactions
    general = without_idle(analysis).general
    return [reaction for reaction in reactions if general.reaction(reaction.node, reaction.axis)]


def _carried(analysis: Analysis) -> tuple[str, ...]:
    forces, elements = analysis.frame.space.forces, analysis.frame.elements.items()
    carried = {f for name, element in elements for f in element.own(forces) if analysis.solved.force(name, f)}
    return tuple(force for force in (*forces, *NATURAL.values()) if force in carried)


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
    loaded = dict.fromkeys(load.member for load in problem.loads if hasattr(load, "member"))
    middles = [f"{x}, {spell(analysis.tidy(analysis.frame.elements[x].curve.extent / 2))}" for x in loaded]
    motions = problem.space.motions
    upward = motions[2 if problem.vertical is None else problem.vertical]
    yield from (f"{upward}({place})" for place in (*free, *middles))
    yield from (
        f"{x}({place})" for places in (problem.nodes, middles) for x in motions if x != upward for place in places
    )
