"""Closed forms against the numeric displacement method, at random values of the symbols."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice

import mpmath
import sympy as sp

from ..algebra import progress
from ..algebra.parse import S
from ..algebra.points import Point
from ..algebra.sampling import typical_points
from ..errors import InputError, OutOfReachError
from ..model.survey import symbols_of
from ..numeric import NumericSolution, evaluate, solve_numerically
from ..solution.results import Result
from ..solution.sizing import Sized

POINTS = 3
MOST_DIGITS = 20


def agreeing_digits(results: Sequence[Result]) -> list[int | None]:
    """For each result, the fewest digits that agree at any point, up to `MOST_DIGITS`; None if none can be compared."""
    solved: dict[frozenset[tuple[sp.Symbol, sp.Expr]], NumericSolution] = {}

    def at(result: Result, values: dict[sp.Symbol, sp.Expr]) -> int | None:
        if not _respects_its_orders(result, values):
            return None
        if (key := frozenset(values.items())) not in solved:
            solved[key] = solve_numerically(result.analysis.problem, values)
        # At random values, some conditions may leave no size at all.
        with mpmath.workdps(40), suppress(OutOfReachError, *[InputError] * _is_sized(result)):
            return min(_digits(result, solved[key], values))
        return None

    digits = []
    for done, result in enumerate(results):
        progress.report("verifying", done, len(results))
        found = (at(result, values) for values in _values(result))
        digits.append(min(islice((n for n in found if n is not None), POINTS), default=None))
    return digits


def _is_sized(result: Result) -> bool:
    return any(isinstance(step, Sized) for step in result.answer.strength)


def _respects_its_orders(result: Result, values: dict[sp.Symbol, sp.Expr]) -> bool:
    """An order that holds the size sought must hold of the size found."""
    for step in (step for step in result.answer.strength if isinstance(step, Sized)):
        point = Point({**values, step.sizing.symbol: Point(values)(step.value)})
        if not all(point(fact.margin) >= 0 for fact in result.answer.facts if step.sizing.symbol in fact.symbols):
            return False
    return True


def _values(result: Result) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """More than are needed: at some, the constant loads alone may bring the structure down."""
    problem, field = result.analysis.problem, result.analysis.field
    symbols = sorted({*problem.symbols.values(), *symbols_of(result.formula)} - {S}, key=str)
    pinned, is_choosy = result.holds_at_values_only, bool(result.answer.limits) or _is_sized(result)
    with field.scope(result.answer.facts):
        points = typical_points(field, symbols, 1, pinned=True) if pinned or (is_choosy and problem.values) else []
        if not pinned:
            points += typical_points(field, symbols, POINTS * (4 if is_choosy else 1))
    for point in points if symbols else points[:1]:
        numbers = {symbol: point.number(symbol) for symbol in symbols}
        yield {x: sp.Rational(Fraction(n)) if isinstance(n, float) else n for x, n in numbers.items()}


def _digits(result: Result, numeric: NumericSolution, values: dict[sp.Symbol, sp.Expr]) -> Iterator[int]:
    places = [(low + (high - low) * sp.Rational(k, 97)) for low, high, _ in result.pieces for k in (31, 73)]
    for place in places or [None]:
        s = None if place is None else evaluate(place, values)
        theirs, known = numeric.value(result.formula, s), values | result.roots_at(values)
        ours = evaluate(result.expr, known if s is None else {**known, S: sp.Float(s, 40)})
        size = max(abs(ours), abs(theirs)) if ours and theirs else numeric.scale(result.formula)
        error = abs(ours - theirs) / size if size else abs(ours - theirs)
        yield max(0, min(MOST_DIGITS, int(-mpmath.log10(error)))) if error else MOST_DIGITS
