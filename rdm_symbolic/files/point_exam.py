"""Reads the `[exam]` table of a problem at a point."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

import sympy as sp

from ..algebra.greek import same_name
from ..algebra.units import Dimension, read_measure, read_number
from ..errors import InputError, located
from ..model.problem import Problem
from ..model.quantities import Formula
from ..strength.continuum.problem import PointProblem
from ..strength.continuum.questions import Question, read_question
from ..strength.continuum.state import State
from ..strength.continuum.usual import usual_questions
from ..teaching.exam.plan import Layout, Plan, Task
from .member_point import read_any_point
from .ranges import FINENESS, Allowed, around, read_allowed
from .tasks import read_conditions, read_points
from .values import Formulas, listed, name
from .words import table


def point_plan(where: str, description: Mapping[str, Any], entry: Mapping[str, Any], tolerance: float) -> Plan:
    if "choices" in entry:
        raise InputError("choices vary a structure; at a point, vary the numbers under [exam.values]")
    bare = {key: value for key, value in description.items() if key not in ("values", "check")}
    problem = read_any_point(bare)[0]
    tasks = list(_tasks(entry.get("questions", []), problem))
    formulas = [*problem.find.values(), *(x for task in tasks for x in task.quantities.values())]
    asked = {x for formula in formulas if isinstance(formula, Question) for x in formula.symbols}
    symbols = [x for x in dict.fromkeys([*problem.symbols.values(), *sorted(asked, key=str)]) if x not in problem.at]
    # A coordinate needs no number unless an answer depends on it, which is checked below.
    valued = {*table(description.get("values", {})), *table(entry.get("values", {}))}
    symbols = [x for x in symbols if x not in problem.coordinates.symbols or x.name in valued]
    allowed = _allowed(description, entry, problem, symbols)
    # Read once more with a value for each symbol, which checks their units.
    read_any_point(
        {**bare, "values": {x.name: allowed[x.name].typed for x in symbols if x.name in problem.symbols}}, drawn=True
    )
    last = {x: allowed[x.name].levels[0][-1] for x in symbols}
    problem = replace(problem, measures={x: m for x, m in last.items() if m.unit})
    state = State(replace(problem, assume=()))
    tasks = tasks or list(_usual(state))
    for task in tasks:
        for label, question in task.quantities.items():
            _check_has_number(state, label, question, symbols)
    conditions = tuple(read_conditions(entry.get("conditions", []), problem, _side_reader(state, symbols)))
    grids = [{label: each.levels[k] for label, each in allowed.items()} for k in range(len(FINENESS))]
    distinct = tuple(grid for k, grid in enumerate(grids) if grid not in grids[:k])
    return Plan(where, (Layout("", problem, tuple(tasks), conditions, tuple(symbols)),), distinct, tolerance, "energy")


def _tasks(value: Any, problem: PointProblem) -> Iterator[Task]:
    for number, given in enumerate(listed(value), 1):
        with located(f"question {number}"):
            entry = table(given if isinstance(given, Mapping) else {"find": given}, ("find", "points", "text"))
            if not (find := entry.get("find")):
                raise InputError('it asks for nothing; add find = "sigma(1)"')
            texts = table(find) if isinstance(find, Mapping) else {name(item): item for item in listed(find)}
            questions = {label: read_question(name(text), problem) for label, text in texts.items()}
            task = Task("", questions, read_points(entry.get("points", 1), problem.lang), name(entry.get("text", "")))
        yield task


def _usual(state: State) -> Iterator[Task]:
    """A question for each line of `find`; or else for each family of the usual results."""
    problem, families = state.problem, dict[str, dict[str, Formula]]()
    for text in problem.find or usual_questions(state):
        question = read_question(text, problem)
        item = question.item
        is_principal = item is not None and (item.rank, item.side) != (None, None)
        key = text if problem.find or item is None else "principal" if is_principal else item.name
        key = {"principal_angle": "principal", "tau": "sigma_n", "von_mises": "tau_max", "tresca": "tau_max"}.get(
            key, key
        )
        families.setdefault(key, {})[text] = question
    yield from (Task("", questions, Decimal(len(questions))) for questions in families.values())


def _check_has_number(state: State, label: str, question: Formula, symbols: list[sp.Symbol]) -> None:
    assert isinstance(question, Question)
    if any(item.name in ("principal_angle", "direction") for item in question.items.values()):
        # Only the values can order the directions.
        held = set().union(*(x.symbols for x in state.tensor(state.leading).values()))
    else:
        held = state.find(label, question).expr.free_symbols
    if missing := sorted(map(str, held - set(symbols))):
        raise InputError(f'{label} depends on {missing[0]}; choose the point, as at = {{ {missing[0]} = "a" }}')


def _allowed(
    description: Mapping[str, Any], entry: Mapping[str, Any], problem: PointProblem, symbols: list[sp.Symbol]
) -> dict[str, Allowed]:
    """With no [exam.values], the loading varies about its [values] and the material does not."""
    formulas, allowed, needed = Formulas([], problem.lang), {}, {x.name: x for x in symbols}
    formulas.symbols |= needed
    steady = sp.Tuple(
        *problem.material.values(), *problem.at.values(), problem.sigma_e or 0, *problem.facet
    ).free_symbols
    for section, given in (("values", description.get("values", {})), ("exam.values", entry.get("values", {}))):
        with located(f"[{section}]"):
            for label, value in table(given).items():
                with located(label):
                    label = same_name(label, needed)
                    if label not in needed:
                        raise InputError(f"no formula uses it; the symbols are {', '.join(needed)}")
                    varies = "values" not in entry and needed[label] not in steady
                    allowed[label] = around(value, formulas, sp.S.Half) if varies else read_allowed(value, formulas)
                    if needed[label].is_positive and any(m.value < 0 for m in allowed[label].levels[-1]):
                        raise InputError(f'symbols are positive; add signed = ["{label}"] at the top of the file')
    if missing := [label for label in needed if label not in allowed]:
        raise InputError(
            f"an exam needs numbers for {', '.join(missing)}; under [exam.values], add such lines as "
            f'{missing[0]} = {{ from = "50 MPa", to = "150 MPa" }}'
        )
    return allowed


def _side_reader(state: State, symbols: list[sp.Symbol]) -> Callable[[str, Problem], tuple[Formula, Dimension | None]]:
    def side(text: str, problem: Problem) -> tuple[Formula, Dimension | None]:
        if measure := read_measure(text, problem.lang, [x.name for x in symbols]):
            return Question(text, measure.value, {}), measure.dimension
        number = read_number(text, problem.lang)
        question = (
            read_question(text, state.problem, may_be_plain=True) if number is None else Question(text, number, {})
        )
        if unknown := sorted(map(str, question.symbols - set(symbols))):
            raise InputError(f"there is no symbol {unknown[0]}; correct it")
        is_measured = problem.has_units and question.expr != 0
        return question, state.dimension_of(question) if is_measured else None

    return side
