"""Closed forms against the numeric displacement method: at the given values, around them, and far from them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice

import mpmath
import sympy as sp

from ..algebra import progress
from ..algebra.parse import S
from ..algebra.points import Point
from ..algebra.sampling import nearby_points
from ..algebra.trials import example
from ..errors import OutOfReachError, RdmError
from ..model.survey import symbols_of
from ..numeric import NumericSolution, evaluate, solve_numerically
from ..solution.results import Result
from ..solution.sizing import Sized

MOST_DIGITS = 20
_NEAR, _FAR, _FAR_ON_WAVES = 0.3, 2, 0.6
"""In powers of ten. Far out, a bed has more waves, and a coil more turns, than the numeric method can follow."""
_SPARE = 6
"""Points for each one that is needed: at some, no size will do, or the constant loads alone bring it down."""

Values = dict[sp.Symbol, sp.Expr]


def agreeing_digits(results: Sequence[Result]) -> list[int | None]:
    """For each result, the fewest digits that agree at any point, up to `MOST_DIGITS`; None if none can be compared."""
    solved: dict[frozenset[tuple[sp.Symbol, sp.Expr]], NumericSolution] = {}

    def at(result: Result, values: Values) -> int | None:
        if not _respects_its_orders(result, values):
            return None
        try:
            if (key := frozenset(values.items())) not in solved:
                solved[key] = solve_numerically(result.analysis.problem, values)
            with mpmath.workdps(40):
                return min(_digits(result, solved[key], values))
        except OutOfReachError:
            return None
        except RdmError:  # At other values than the given ones, there may be no such structure.
            if values.items() <= result.analysis.problem.values.items() and not _is_sized(result):
                raise
            return None

    digits = []
    for done, result in enumerate(results):
        progress.report("verifying", done, len(results))
        found: list[int] = []
        for count, points in _rounds(result):
            compared = (at(result, values) for values in points)
            found += islice((n for n in compared if n is not None), count)
        digits.append(min(found, default=None))
    return digits


def _is_sized(result: Result) -> bool:
    return any(isinstance(step, Sized) for step in result.answer.strength)


def _respects_its_orders(result: Result, values: Values) -> bool:
    """An order that holds the size sought must hold of the size found."""
    for step in (step for step in result.answer.strength if isinstance(step, Sized)):
        point = Point({**values, step.sizing.symbol: Point(values)(step.value)})
        if not all(fact.holds_at(point) for fact in result.answer.facts if step.sizing.symbol in fact.symbols):
            return False
    return True


def _rounds(result: Result) -> Iterator[tuple[int, Iterator[Values]]]:
    """How many points to compare at, and points that meet the assumptions. A choice among cases needs more."""
    analysis, field = result.analysis, result.analysis.field
    symbols = sorted({*analysis.problem.symbols.values(), *symbols_of(result.formula)} - {S}, key=str)
    count = 3 if result.answer.has_choice and not _is_sized(result) else 1
    has_waves = analysis.has_bed or not all(member.is_straight for member in analysis.problem.members.values())
    with field.scope(result.answer.facts):
        centre = example(field, symbols)
        scattered = [nearby_points(field, centre, symbols, x) for x in (_NEAR, _FAR_ON_WAVES if has_waves else _FAR)]

    def numbers(point: Point) -> Values:
        found = {symbol: point.number(symbol) for symbol in symbols}
        return {x: sp.Rational(Fraction(n)) if isinstance(n, float) else n for x, n in found.items()}

    yield 1, iter([numbers(centre)])
    for points in () if result.holds_at_values_only else scattered:
        yield count, map(numbers, islice(points, count * _SPARE))


def _digits(result: Result, numeric: NumericSolution, values: Values) -> Iterator[int]:
    if result.formula.is_list:
        are_as_many = len(numeric.positions(result.formula)) == len(result.items)
        yield MOST_DIGITS if are_as_many else 0
        yield from (n for item in result.items if are_as_many for n in _digits(item, numeric, values))
        return
    places = [(low + (high - low) * sp.Rational(k, 97)) for low, high, _ in result.pieces for k in (31, 73)]
    for place in places or [None]:
        s = None if place is None else evaluate(place, values)
        theirs, known = numeric.value(result.formula, s), values | result.roots_at(values)
        ours = evaluate(result.expr, known if s is None else {**known, S: sp.Float(s, 40)})
        size = max(abs(ours), abs(theirs)) if ours and theirs else numeric.scale(result.formula)
        error = abs(ours - theirs) / size if size else abs(ours - theirs)
        yield max(0, min(MOST_DIGITS, int(-mpmath.log10(error)))) if error else MOST_DIGITS
