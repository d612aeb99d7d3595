"""The last step of a derivation whose symbols have values: each result as a number, in a sensible unit."""

from collections.abc import Iterator

import sympy as sp

from ..algebra.forms import size
from ..algebra.tidy import definitions
from ..algebra.units import LENGTH
from ..solution.numbers import ascending
from ..solution.results import Result
from .application import applied, in_units, is_short
from .document import Equation
from .language import Text
from .script import Script
from .written import Range, measured, terms

_LONGEST = 24
"""The size of a function that still fits on a line."""


def numerical_application(script: Script) -> None:
    problem, say = script.problem, script.say
    if not problem.values and not problem.has_units:
        return
    numbers = [_number(script, result) for x in script.results for result in x.items if result.value is not None]
    functions: dict[str, list[Equation]] = {}
    for result in script.results:
        for member in map(str, result.formula.members if result.value is None else ()):
            functions.setdefault(member, []).extend(_function(script, result, member))
    if not numbers and not any(functions.values()):
        return
    script.heading("application")
    if numbers:
        script.write(say("application.with_values" if problem.values else "application.in_units"))
        script.display([*_wave_numbers(script), *numbers])
    for member, equations in functions.items():
        if equations:
            script.write(_along(script, member))
            script.display(equations)


def _wave_numbers(script: Script) -> Iterator[Equation]:
    """The β of each bed, without which a reader cannot redo the sum."""
    problem = script.problem
    for letter, form in definitions(script.field).items():
        if form.free_symbols <= problem.values.keys() and any(result.short.has(letter) for result in script.results):
            number = float(form.xreplace(problem.values))
            yield Equation((letter,), number=in_units(number, LENGTH**-1 if problem.has_units else None))


def _number(script: Script, result: Result) -> Equation:
    problem = script.problem
    # Where the form holds numbers in SI, values in other units would not go with them.
    measures = {} if problem.has_literals else problem.measures
    return applied(
        *(script.name_of(result), result.expr, problem.values, measures, result.dimension, result.kind),
        value=result.value,
        with_form=is_short(result.expr) and not result.expr.is_number,
    )


def _along(script: Script, member: str) -> Text:
    unit, slots = script.position_unit(member), {"member": script.names_of([member])}
    if not unit:
        return script.say("application.along", **slots)
    return script.say(f"application.along_in_{unit}", s=script.notation.variable(member), **slots)


def _function(script: Script, result: Result, member: str) -> Iterator[Equation]:
    label, found = script.name_of(result), result.numeric_pieces
    if found is None or any(size(f, minus=0) > _LONGEST for _, _, f in found.pieces):
        return
    for low, high, f in found.pieces:
        where = Range(low, script.notation.variable(member), high)
        form = measured(terms(*(script.on(member, term) for term in ascending(f))), found.unit) if f != 0 else sp.S.Zero
        yield Equation((label, form), where=where) if found.exact else Equation((label,), where=where, number=form)
