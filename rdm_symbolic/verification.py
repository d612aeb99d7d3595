"""Closed forms against the numeric displacement method, at random values of the symbols."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import mpmath
import sympy as sp

from .algebra import progress
from .algebra.parse import S
from .algebra.sampling import typical_points
from .model.survey import symbols_of
from .numeric import NumericSolution, evaluate, solve_numerically
from .solution.results import Result

POINTS = 3
MOST_DIGITS = 20


def agreeing_digits(results: Sequence[Result]) -> list[int]:
    """For each result, the fewest digits that agree at any point, up to `MOST_DIGITS`."""
    solved: dict[frozenset[tuple[sp.Symbol, sp.Expr]], NumericSolution] = {}
    digits = []
    for done, result in enumerate(results):
        progress.report("verifying", done, len(results))
        found: list[int] = []
        for values in _values(result):
            if (key := frozenset(values.items())) not in solved:
                solved[key] = solve_numerically(result.analysis.problem, values)
            with mpmath.workdps(40):
                found += _digits(result, solved[key], values)
        digits.append(min(found))
    return digits


def _values(result: Result) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    problem, field = result.analysis.problem, result.analysis.field
    symbols = sorted({*problem.symbols.values(), *symbols_of(result.formula)} - {S}, key=str)
    pinned = result.holds_at_values_only
    with field.scope(result.answer.facts):
        points = typical_points(field, symbols, 1 if pinned else POINTS, pinned)
    for point in points:
        numbers = {symbol: point.number(symbol) for symbol in symbols}
        yield {x: sp.Rational(Fraction(n)) if isinstance(n, float) else n for x, n in numbers.items()}


def _digits(result: Result, numeric: NumericSolution, values: dict[sp.Symbol, sp.Expr]) -> Iterator[int]:
    places = [(low + (high - low) * sp.Rational(k, 97)) for low, high, _ in result.pieces for k in (31, 73)]
    for place in places or [None]:
        s = None if place is None else evaluate(place, values)
        ours = evaluate(result.expr, values if s is None else {**values, S: sp.Float(s, 40)})
        theirs = numeric.value(result.formula, s)
        size = max(abs(ours), abs(theirs)) if ours and theirs else numeric.scale(result.formula)
        error = abs(ours - theirs) / size if size else abs(ours - theirs)
        yield max(0, min(MOST_DIGITS, int(-mpmath.log10(error)))) if error else MOST_DIGITS
