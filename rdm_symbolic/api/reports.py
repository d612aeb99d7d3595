"""Results for the terminal, and as JSON."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy as sp

from ..algebra.parse import S
from ..algebra.spelling import spell
from ..algebra.tidy import definitions
from ..algebra.units import Dimension, sensible, si_unit
from ..energy.analysis import Analysis
from ..methods.decoupling import without_idle
from ..model.dimensions import infer
from ..model.problem import Problem
from ..model.questions import read_question
from ..model.slips import WARNING
from ..model.survey import symbols_of
from ..render.symbols import decimal
from ..render.terminal import plain
from ..solution.conditions import long_conditions
from ..solution.notes import meaning
from ..solution.numbers import ascending
from ..solution.results import Result, Stretch

FORMAT = 1
_SHOWN_REDUNDANTS = 12

_UNCHECKED = "   [not checked: the numeric method does not reach this]"


def json_report(
    analysis: Analysis, results: Sequence[Result], notes: Sequence[str], digits: Sequence[int | None] = ()
) -> dict[str, Any]:
    from ..render.mathematics import Mathematics

    math, symbols = Mathematics(analysis.order), set(analysis.problem.symbols)
    entries: dict[str, Any] = {}
    for index, result in enumerate(results):
        symbols |= {symbol.name for symbol in symbols_of(result.formula)} | ({"s"} if result.formula.members else set())
        symbols |= {symbol.name for symbol in result.expr.free_symbols if result.answer.limits}
        entries[result.label] = {
            "expr": spell(result.expr, analysis.order),
            "latex": math.tex(result.expr),
            "assumptions": result.assumptions,
            "value": _value(result),
            "unit": result.unit,
            **({"by_trial": True} if result.is_by_trial else {}),
            **({"digits": digits[index]} if digits else {}),
        }
    degree = analysis.equilibrium.degree
    return {"format": FORMAT, "degree": degree, "symbols": sorted(symbols), "notes": list(notes), "results": entries}


def _value(result: Result) -> float | list[float | None] | None:
    if not result.formula.is_list:
        return result.value
    values = [item.value for item in result.items]
    return None if None in values else values


def numeric_report(degree: int, numbers: Mapping[str, float], problem: Problem) -> dict[str, Any]:
    results: dict[str, Any] = {}
    for label, x, dimension, kind in _measured(numbers, problem):
        unit = None if dimension is None else si_unit(dimension, kind) or None
        results[label] = {
            "expr": repr(x),
            "latex": decimal(x, "en", 6).tex,
            "assumptions": [],
            "value": x,
            "unit": unit,
        }
    return {"format": FORMAT, "degree": degree, "symbols": [], "notes": [], "results": results}


def numeric_text(numbers: Mapping[str, float], problem: Problem) -> str:
    width = max(map(len, numbers), default=0)
    lines = (
        f"  {label:<{width}} = {_amount(x, dimension, kind)}"
        for label, x, dimension, kind in _measured(numbers, problem)
    )
    return "\n".join(filter(None, (problem.title, *lines)))


def _measured(numbers: Mapping[str, float], problem: Problem) -> Iterator[tuple[str, float, Dimension | None, str]]:
    dimensions = infer(problem) if problem.has_units else None
    for label, number in numbers.items():
        if dimensions is None:
            yield label, number, None, ""
        else:
            formula = problem.find.get(label) or read_question(label, problem)
            yield label, number, dimensions.of_formula(formula), dimensions.kind_of(formula)


def _amount(value: float, dimension: Dimension | None, kind: str) -> str:
    number, unit = (value, "") if dimension is None else sensible(value, dimension, kind)
    return f"{number:.6g} {unit}".strip()


def text_report(
    analysis: Analysis,
    results: Sequence[Result],
    notes: Sequence[str],
    digits: Sequence[int | None] = (),
    detail: str = "normal",
) -> str:
    degree, outer = analysis.equilibrium.degree, analysis.equilibrium.outer_degree
    lines = [analysis.problem.title] if analysis.problem.title else []
    lines.append(
        f"Indeterminate to degree {degree} ({outer} outer, {degree - outer} inner)."
        if degree
        else "Statically determinate."
    )
    if analysis.has_bed:
        lines[-1] = "On an elastic bed, and so indeterminate to infinite degree."
    elif 0 < len(active := without_idle(analysis).redundants) <= _SHOWN_REDUNDANTS:
        chosen = ", ".join(f"{redundant.symbol} = {meaning(analysis, redundant)}" for redundant in active)
        lines.append(f"Redundant{'s' * (len(active) > 1)}: {chosen}" + "; the rest are zero" * (len(active) < degree))
    lines.append("")
    names = [r.label if r.label == r.formula.text else f"{r.label} = {r.formula.text}" for r in results]
    width = min(24, max(map(len, names), default=0))
    for index, (name, result) in enumerate(zip(names, results, strict=True)):
        for k, form in enumerate(result_lines(analysis, result)):
            lines.append(f"  {'' if k else name:<{max(width, len(name))}} = {form}")
        if digits:
            lines[-1] += _UNCHECKED if digits[index] is None else f"   [{digits[index]} digits agree]"
    letters = (
        x
        for x in definitions(analysis.field).items()
        if any(r.short.has(x[0]) and not _is_in_numbers(r) for r in results)
    )
    after = [f"Here {letter} = {spelt(analysis, form)}." for letter, form in letters]
    after += _assumed(results, detail)
    after += [note if note.startswith(WARNING) else f"Note: {note}" for note in notes]
    if analysis.problem.has_units and any(result.expr.has(S) or len(result.pieces) > 1 for result in results):
        after.append("s is in m, or in rad on an arc.")
    if analysis.problem.has_literals and any(result.expr.free_symbols - {S} for result in results):
        after.append("The numbers in a formula are in N and m.")
    return "\n".join([*lines, *([""] if after else []), *after])


def _assumed(results: Sequence[Result], detail: str) -> Iterator[str]:
    """A result that is given as a number needs no condition, and one for the given values does not list them again."""
    shown = [result for result in results if not _is_a_number_only(result)]
    facts = list({fact: None for result in shown for fact in result.facts})
    left_out = [] if detail == "full" else long_conditions(facts)
    orders = [r.condition(fact) for r in shown for fact in r.facts if fact not in left_out]
    if any(result.holds_at_values_only for result in shown):
        orders.append("the given [values]")
    # An order may have been both typed and found.
    if distinct := dict.fromkeys(x for x in orders if "<=" not in x or x.replace("<=", "<") not in orders):
        yield f"Assuming {', '.join(distinct)}."
    if left_out:
        yield "The formulas are those of the case that governs at the given values; --detail full says when it does."


def spelt(analysis: Analysis, expr: sp.Expr) -> str:
    if isinstance(expr, sp.MatrixBase):
        return (
            "["
            + ",\n            ".join(f"[{', '.join(spelt(analysis, x) for x in row)}]" for row in expr.tolist())
            + "]"
        )
    return plain(expr, analysis.order)


def piece_lines(analysis: Analysis, pieces: Sequence[Stretch]) -> list[str]:
    written = [[spelt(analysis, part) for part in piece] for piece in pieces]
    return [f"{f}   for {low} <= s <= {high}" if len(pieces) > 1 else f for low, high, f in written]


def _shortened(text: str) -> str:
    """With its decimals to six digits."""
    return re.sub(r"\d+\.\d+(e[-+]?\d+)?", lambda number: f"{float(number[0]):g}", text)


def _numeric_lines(analysis: Analysis, result: Result) -> list[str]:
    if (found := result.numeric_pieces) is None or result.expr == 0:
        return []

    def short(expr: sp.Expr) -> str:
        return _shortened(spelt(analysis, expr))

    lines = []
    for low, high, f in found.pieces:
        total = " + ".join(map(short, ascending(f))).replace("+ -", "- ")
        form = f"({total}) {found.unit}" if found.unit and not f.is_Number else f"{total} {found.unit}".strip()
        lines.append(f"{form}   for {short(low)} <= s <= {short(high)}" if len(found.pieces) > 1 else form)
    return lines


def _is_in_numbers(result: Result) -> bool:
    """Its closed form is then only the same amount in SI."""
    is_long_fraction = result.analysis.problem.has_literals and result.expr.is_Rational and result.expr.q > 1000
    return is_long_fraction or (result.unit is not None and result.expr.free_symbols <= {S})


def _is_a_number_only(result: Result) -> bool:
    """A coefficient that was rounded at the given values hides some of them, so its formula would mislead."""
    is_hidden = result.is_rounded and result.value is not None
    return result.holds_at_values_only and (result.expr.is_number or is_hidden)


def result_lines(analysis: Analysis, result: Result) -> list[str]:
    if result.formula.is_list:
        return [f"[{', '.join(result_lines(analysis, item)[0] for item in result.items)}]"]
    if result.pieces:
        numeric = _numeric_lines(analysis, result)
        closed = [_shortened(x) if result.answer.limits else x for x in piece_lines(analysis, result.short_pieces)]
        return numeric if numeric and _is_in_numbers(result) else closed + numeric
    form = spelt(analysis, result.short)
    if result.is_rounded and result.answer.limits:
        form = _shortened(form)
        if result.expr.is_Float and not result.unit:
            return [form]
    if result.value is not None and (_is_in_numbers(result) or _is_a_number_only(result) and not result.expr.is_number):
        return [_amount(result.value, result.dimension, result.kind)]
    if result.value is not None and not result.expr.is_Integer:
        return [f"{form} = {_amount(result.value, result.dimension, result.kind)}"]
    return [form if result.approximation is None else f"{form} ~ {spelt(analysis, result.approximation)}"]
