"""Reads a continuous connection: hangers between two beams, the hangers and cable of a span in the wind, a bed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from ..algebra.parse import S
from ..algebra.units import FORCE, LENGTH, NUMBER, STRESS, Measure, si_unit
from ..errors import InputError, located
from ..methods.fredholm.beams import nodes_in_order
from ..methods.fredholm.equation import System
from ..model.dimensions import Dimensions
from ..model.problem import Problem
from ..model.roles import Role, roles_of
from .problem import read_problem
from .typed_units import valued_names
from .values import Formulas
from .words import table

DIMENSIONS = {
    **{"flexibility": STRESS**-1, "modulus": STRESS, "tension": FORCE, "hangers": LENGTH},
    **{"weight": FORCE / LENGTH, "wind_on_cable": FORCE / LENGTH, "between": LENGTH},
}


def read_system(
    kind: str, problems: Sequence[Problem], given: Mapping[str, Any], between: Any, values: Any
) -> tuple[System, dict[str, sp.Symbol]]:
    """The system, and the caller's own sympy symbols by name."""
    symbols = _merged([problem.symbols for problem in problems], "is signed in one beam only; list it in both")
    formulas = Formulas([name for name, symbol in symbols.items() if not symbol.is_positive], problems[0].lang)
    formulas.symbols |= symbols
    if between is not None and (not isinstance(between, list | tuple) or len(between) != 2):
        raise InputError('between: two distances from the left end are expected, as ("l/4", "3*l/4")')
    entries = [*given.items(), *(("between", end) for end in between or ())]
    knowing = replace(problems[0], symbols=symbols, valued=valued_names({"values": values}))
    entries = [(key, knowing.respelt(value) if isinstance(value, str) else value) for key, value in entries]
    read = []
    for key, value in entries:
        with located(key):
            read.append(_formula(key, value, formulas))
    numbers = _merged([{**p.values, **p.measures} for p in problems], "has two values; give it one", _amount)
    with located("values"):
        for name, value in table(values or {}).items():
            if name not in formulas.symbols:
                raise InputError(f"no formula uses {name}; the symbols are {', '.join(formulas.symbols)}")
            numbers[formulas.symbols[name]] = number = formulas.given(value)
            if name not in formulas.signed and _amount(number).is_negative:
                raise InputError(f'symbols are positive, and {name} is not; add signed=["{name}"] to the structure')
    common: dict[str, Any] = {
        "symbols": formulas.symbols,
        "values": {symbol: _amount(number) for symbol, number in numbers.items()},
        "measures": {symbol: number for symbol, number in numbers.items() if isinstance(number, Measure)},
        "assume": tuple(dict.fromkeys(pair for problem in problems for pair in problem.assume)),
    }
    problems = [replace(problem, **common) for problem in problems]
    typed = [formulas.literals.get(value) if isinstance(value, str) else None for _, value in entries]
    _check_units(problems, [(key, f, measure) for (key, _), f, measure in zip(entries, read, typed, strict=True)])
    literals = (*(x for problem in problems for x in problem.literals), *formulas.literals.values())
    problems = [replace(problem, literals=literals) for problem in problems]
    data, span = dict(zip(given, read, strict=False)), (read[-2], read[-1]) if between else None
    for key, formula in data.items():
        number = formula.xreplace(common["values"])
        if key != "wind_on_cable" and (number.is_nonpositive or number.has(sp.zoo, sp.nan)):
            raise InputError(f"{key}: with these values it is not positive and finite; correct them")
    if kind == "wind":
        problems.append(replace(_cable(problems[0], data, span), **common, literals=literals))
        flexibility = data["hangers"] / data["weight"]
    else:
        flexibility = data["flexibility"] if kind == "hangers" else 1 / data["modulus"]
    return System(kind, problems, flexibility, span, data), formulas.callers


def _formula(key: str, value: Any, formulas: Formulas) -> sp.Expr:
    formula = formulas.constant(value) if key in ("between", "tension") else formulas.varying(value)
    is_infinite = formula.is_Symbol and formula.name.lower() in ("rigid", "rigide", "inf", "oo")
    if key not in ("between", "wind_on_cable") and (formula.is_nonpositive or is_infinite):
        raise InputError(f"it must be positive and finite, and {formula} is not; correct it")
    return formula


def _amount(number: Measure | sp.Expr) -> sp.Expr:
    return number.value if isinstance(number, Measure) else number


def _merged(tables: Sequence[Mapping], fault: str, meaning: Any = lambda value: value) -> dict:
    merged: dict = {}
    for key, value in (item for own in tables for item in own.items()):
        if meaning(merged.setdefault(key, value)) != meaning(value):
            raise InputError(f"{key} {fault}")
    return merged


def _check_units(problems: Sequence[Problem], entries: Sequence[tuple[str, sp.Expr, Measure | None]]) -> None:
    if not any(problem.has_units for problem in problems) and not any(measure for _, _, measure in entries):
        return
    first = problems[0]
    dimensions, member = Dimensions(first), next(iter(first.members))
    for symbol, value in first.values.items():
        if value != 0:
            dimensions.require(
                Role("", symbol, first.measures[symbol].dimension if symbol in first.measures else NUMBER)
            )
    for problem in problems:
        # Numbers typed with their unit were checked with their own structure.
        for role in roles_of(problem):
            is_checked = problem.has_literals and role.formula.is_number
            if not is_checked and not dimensions.require(replace(role, member=member)) and not problem.has_literals:
                raise InputError(f"{role.where}: {role.formula} lacks its unit, or has a wrong one; give units to all")
    for key, formula, measure in entries:
        wanted = DIMENSIONS[key]
        if measure.dimension != wanted if measure else not dimensions.require(Role("", formula, wanted, member)):
            unit = si_unit(wanted, "any")
            raise InputError(
                f'{key} must be in {unit}, or a like unit; write a number with its unit, as "2 {unit}", or name each '
                "number that has a dimension and give it in values"
            )


def _cable(deck: Problem, data: Mapping[str, sp.Expr], span: tuple[sp.Expr, sp.Expr] | None) -> Problem:
    """Across its plane a taut cable deflects as a simple beam that is stiff in bending, with its tension for GAs."""
    nodes = nodes_in_order(deck)
    origin = deck.nodes[nodes[0]][0]
    low, high = span or (sp.S.Zero, deck.nodes[nodes[-1]][0] - origin)
    wind = data["wind_on_cable"].xreplace({S: S + low})
    used = sp.Tuple(origin + low, origin + high, wind, data["tension"]).free_symbols - {S}
    description = {
        "nodes": {"A": (origin + low, 0), "B": (origin + high, 0)},
        "members": {"AB": {"GAs": data["tension"]}},
        "supports": {"A": "pin", "B": "roller"},
        "loads": [{"on": "AB", "qy": -wind}] * (wind != 0),
        "signed": [symbol.name for symbol in used if not symbol.is_positive],
    }
    return read_problem(description)[0]
