"""Results for the terminal, and as JSON."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from .algebra.spelling import spell
from .energy.analysis import Analysis
from .energy.notes import meaning
from .energy.results import Result, Stretch
from .model.survey import symbols_of
from .render.symbols import decimal
from .render.terminal import plain

FORMAT = 1
_SHOWN_REDUNDANTS = 12


def json_report(
    analysis: Analysis, results: Sequence[Result], notes: Sequence[str], digits: Sequence[int] = ()
) -> dict[str, Any]:
    from .render.mathematics import Mathematics

    math, symbols = Mathematics(analysis.order), set(analysis.problem.symbols)
    entries: dict[str, Any] = {}
    for index, result in enumerate(results):
        symbols |= {symbol.name for symbol in symbols_of(result.formula)} | ({"s"} if result.formula.members else set())
        entries[result.label] = {
            "expr": spell(result.expr, analysis.order),
            "latex": math.tex(result.expr),
            "assumptions": result.assumptions,
            "value": result.value,
            "unit": None,
            **({"digits": digits[index]} if digits else {}),
        }
    degree = analysis.equilibrium.degree
    return {"format": FORMAT, "degree": degree, "symbols": sorted(symbols), "notes": list(notes), "results": entries}


def numeric_report(degree: int, numbers: Mapping[str, float]) -> dict[str, Any]:
    results: dict[str, Any] = {
        label: {"expr": repr(x), "latex": decimal(x, "en", 6).tex, "assumptions": [], "value": x, "unit": None}
        for label, x in numbers.items()
    }
    return {"format": FORMAT, "degree": degree, "symbols": [], "notes": [], "results": results}


def text_report(analysis: Analysis, results: Sequence[Result], notes: Sequence[str], digits: Sequence[int] = ()) -> str:
    degree, outer = analysis.equilibrium.degree, analysis.equilibrium.outer_degree
    lines = [analysis.problem.title] if analysis.problem.title else []
    lines.append(
        f"Indeterminate to degree {degree} ({outer} outer, {degree - outer} inner)."
        if degree
        else "Statically determinate."
    )
    if 0 < degree <= _SHOWN_REDUNDANTS:
        chosen = ", ".join(f"{redundant.symbol} = {meaning(analysis, redundant)}" for redundant in analysis.redundants)
        lines.append(f"Redundant{'s' * (degree > 1)}: {chosen}")
    lines.append("")
    names = [r.label if r.label == r.formula.text else f"{r.label} = {r.formula.text}" for r in results]
    width = min(24, max(map(len, names), default=0))
    for index, (name, result) in enumerate(zip(names, results, strict=True)):
        for k, form in enumerate(_forms(analysis, result)):
            lines.append(f"  {'' if k else name:<{max(width, len(name))}} = {form}")
        if digits:
            lines[-1] += f"   [{digits[index]} digits agree]"
    assumed = dict.fromkeys(order for result in results for order in result.assumptions)
    after = [f"Assuming {', '.join(assumed)}."] * bool(assumed) + [f"Note: {note}" for note in notes]
    return "\n".join([*lines, *([""] if after else []), *after])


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


def _forms(analysis: Analysis, result: Result) -> list[str]:
    if result.pieces:
        return piece_lines(analysis, result.pieces)
    form = spelt(analysis, result.expr)
    if result.value is not None and not result.expr.is_Integer:
        return [f"{form} = {result.value:.6g}"]
    return [form if result.approximation is None else f"{form} ~ {spelt(analysis, result.approximation)}"]
