"""Reads the questions and the conditions of an exam, for one structure."""

import re
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import Any

import sympy as sp

from ..algebra.parse import NAME, parse, positive
from ..algebra.units import Dimension, read_measure, read_number
from ..errors import InputError, located
from ..model.dimensions import infer
from ..model.problem import Problem
from ..model.quantities import Formula
from ..model.questions import read_question
from ..model.sections.questions import WORDS
from ..model.survey import symbols_of
from ..teaching.exam.plan import TOPICS, Condition, Task
from .limits import at_most
from .values import listed, name
from .words import table, word

_LIMITS = "buckling|effective_length|slenderness|first_hinge|collapse"
_QUANTITY = re.compile(rf"\b(?:[Rur][xyz]|[MV][xyztnb]?|[NW]|(?:arg)?m(?:ax|in)|{_LIMITS}|{'|'.join(WORDS)})\(")


def read_tasks(value: Any, problem: Problem) -> tuple[Task, ...]:
    tasks = []
    at_most("questions", listed(value), "ask for fewer")
    for number, entry in enumerate(listed(value), 1):
        with located(f"question {number}"):
            tasks.append(_task(entry if isinstance(entry, Mapping) else {"find": entry}, problem))
    return tuple(tasks)


def _task(value: Mapping[str, Any], problem: Problem) -> Task:
    if fallen := [key for key in value if key in ("title", "instructions", "tolerance", "conditions", "method")]:
        raise InputError(f"{fallen[0]} has fallen into a question; move this line up, just under [exam]")
    entry = table(value, ("find", "points", "text"))
    if not (find := entry.get("find")):
        raise InputError(f'it asks for nothing; add find = "uy(B)", or one of {", ".join(TOPICS)}')
    with located("points"):
        points = read_points(entry.get("points", 1), problem.lang)
    with located("text"):
        text = name(entry.get("text", ""))
    texts = table(find) if isinstance(find, Mapping) else {name(item): item for item in listed(find)}
    quantities = {}
    for label, asked in texts.items():
        if name(asked) in problem.find:
            quantities[label] = problem.find[asked]
        elif asked == "W":
            quantities[label] = read_question("W()", problem)
        elif re.fullmatch(NAME, name(asked)):
            topic = word(asked, (*TOPICS, *problem.find))
            if topic in problem.find and topic not in TOPICS:
                raise InputError(f"names keep their letter case; write {topic}")
            if len(texts) > 1:
                raise InputError(f'"{asked}" is a question of its own; give it its own entry')
            return Task(topic, {}, points, text)
        else:
            quantities[label] = read_question(name(asked), problem)
    return Task("", quantities, points, text)


def read_points(value: Any, lang: str) -> Decimal:
    number = read_number(str(value), lang)
    if number is None or not 0 < number <= 1000 or not (100 * number).is_Integer:
        raise InputError(f"{value} is not a number of points; write one such as 4 or 1.5")
    return Decimal(number.p) / Decimal(number.q)


def read_conditions(
    value: Any, problem: Problem, read: Callable[[str, Problem], tuple[Formula, Dimension | None]] | None = None
) -> Iterator[Condition]:
    """`read` reads one side, where the quantities are not those of a structure."""
    at_most("inequalities", listed(value), "keep those that matter")
    for line in listed(value):
        parts = re.split(r"(<=?|>=?|≤|≥)", line) if isinstance(line, str) else []
        with located(f'condition "{line}"'):
            if len(parts) < 3:
                raise InputError('this is not an inequality; write one such as "a < l/2"')
            sides = [(read or _side)(side.strip(), problem) for side in parts[::2]]
            if len({dimension for _, dimension in sides if dimension is not None}) > 1:
                raise InputError('its sides differ in dimension; give a number its unit, as "P < 20 kN"')
            for (left, _), relation, (right, _) in zip(sides, parts[1::2], sides[1:], strict=False):
                smaller, larger = (left, right) if relation[0] in "<≤" else (right, left)
                yield Condition(line, smaller, larger, relation in ("<", ">"))


def _side(text: str, problem: Problem) -> tuple[Formula, Dimension | None]:
    if measure := read_measure(text, problem.lang, {*problem.symbols, *problem.valued}):
        if not problem.has_units and any(measure.dimension.exponents):
            raise InputError(f"the values have no units, so {text} cannot have one; remove it")
        return Formula(text, measure.value, {}), measure.dimension
    if _QUANTITY.search(text):
        formula = read_question(text, problem)
        if formula.members:
            raise InputError(f"{text} is a function of s; bound its extreme, as max(abs({text}))")
    else:
        number = read_number(text, problem.lang)
        expr = parse(text, lambda x: problem.symbols.get(x) or positive(x)) if number is None else number
        formula = Formula(text, expr, {})
    return formula, infer(problem).of_formula(formula) if problem.has_units and formula.expr != 0 else None


def symbols_in_condition(condition: Condition) -> set[sp.Symbol]:
    return symbols_of(condition.smaller) | symbols_of(condition.larger)
