"""The greatest value of functions of s given in pieces, exactly, with its position.

The candidates are the ends of the pieces and the zeros of the derivative. Seeded points show which of them can
win; if several can, the facts and values must tell them apart.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import sympy as sp

from ..errors import NoClosedFormError
from .calculus import derivative, lift, substitute
from .exact import Exact
from .parse import S
from .points import Point
from .sampling import searching_points, typical_points
from .signs import compare, sign
from .stepped import Piece
from .zeros import value_at_zero, zeros

_GRID = 48
_WHY = "which extreme is the greatest depends on the proportions"


@dataclass(frozen=True, eq=False)
class Peak:
    piece: int
    position: Exact
    value: Exact
    stationary: bool


def greatest(pieces: Sequence[Piece]) -> Peak:
    """On a tie, the first."""
    return _searched(pieces, lambda peaks: [highest(peaks, pieces)])[0]


def contenders(pieces: Sequence[Piece]) -> list[Peak]:
    """Each peak that is the greatest for some values of the symbols."""
    symbols = frozenset().union(*(x.symbols for piece in pieces for x in piece)) - {S}
    return _searched(pieces, lambda peaks: _winners(peaks, pieces, searching_points(pieces[0][0].field, symbols)))


def _searched(pieces: Sequence[Piece], chosen: Callable[[list[Peak]], list[Peak]]) -> list[Peak]:
    field = pieces[0][0].field
    symbols = frozenset().union(*(x.symbols for piece in pieces for x in piece)) - {S}
    peaks, unsolved, typical = [], [], typical_points(field, symbols, 6)
    for index, (low, high, f) in enumerate(pieces):
        slope = derivative(f)
        positions, complete = zeros(slope, high) if slope else ([], True)
        if not complete:
            unsolved.append((low, high, f))
            positions += [x for x in ((low + high) / 2, high / 2) if not substitute(slope, x)]
            positions += _numeric_zeros(slope, high, (low, high), positions, typical)
        inner = [x for x in positions if x != low and x != high and can_lie(x, low, high)]
        inner.sort(key=typical[0])
        peaks += [Peak(index, x, value_at_zero(f, x), 0 < k <= len(inner)) for k, x in enumerate((low, *inner, high))]
    best = chosen(peaks)
    if unsolved:
        _refuse_if_beaten(
            best, unsolved, [*typical, *islice(searching_points(field, symbols), 24)][: None if symbols else 1]
        )
    return best


def highest(peaks: list[Peak], pieces: Sequence[Piece]) -> Peak:
    """A stationary peak counts only where it lies inside its piece."""
    field = pieces[0][0].field
    symbols = frozenset().union(*(x.symbols for piece in pieces for x in piece)) - {S}
    winners = _winners(peaks, pieces, searching_points(field, symbols))
    if field.values and len(winners) > 1:
        valued = _winners(winners, pieces, searching_points(field, symbols, pinned=True))
        winners = valued + [peak for peak in winners if peak not in valued]
    return _compared(winners, pieces)


def _numeric_zeros(
    slope: Exact, scale: Exact, ends: tuple[Exact, Exact], known: list[Exact], points: list[Point]
) -> Iterator[Exact]:
    """Zeros with no closed form that lie at one fraction of `scale` whatever the symbols are, as decimals."""
    point = points[0]

    def rising(at: Point, share: float) -> bool:
        return at.moved({S: share * at(scale)})(slope) > 0

    low, high = (point(end) / point(scale) for end in ends)
    for a, b in pairwise(low + (high - low) * (k + 0.01) / (_GRID + 0.02) for k in range(_GRID + 1)):
        if rising(point, a) and not rising(point, b):
            for _ in range(52):
                a, b = ((a + b) / 2, b) if rising(point, (a + b) / 2) else (a, (a + b) / 2)
            is_new = not any(math.isclose(point(x), a * point(scale), rel_tol=1e-9) for x in known)
            if is_new and all(rising(at, a - 1e-11) and not rising(at, a + 1e-11) for at in points):
                yield (
                    lift(slope.field, sp.Float(a)) * scale
                    if scale.symbols
                    else lift(slope.field, sp.Float(a * point(scale)))
                )


def _lies(point: Point, x: Exact, low: Exact, high: Exact) -> bool:
    at = point.ball(x)
    return bool(at.is_finite() and not at < point.ball(low) and not at > point.ball(high))


def can_lie(x: Exact, low: Exact, high: Exact) -> bool:
    symbols = x.symbols | low.symbols | high.symbols
    return any(_lies(point, x, low, high) for point in searching_points(x.field, symbols))


def _winners(peaks: list[Peak], pieces: Sequence[Piece], points: Iterator[Point]) -> list[Peak]:
    winners = set()
    for point in points:
        best, height = None, None
        for peak in peaks:
            if peak.stationary and not _lies(point, peak.position, *pieces[peak.piece][:2]):
                continue
            ball = point.ball(peak.value)
            if ball.is_finite() and (height is None or ball > height):
                best, height = peak, ball
        winners.add(best)
    return [peak for peak in peaks if peak in winners]


def _compared(winners: list[Peak], pieces: Sequence[Piece]) -> Peak:
    if len(winners) == 1:
        return winners[0]
    present = [peak for peak in winners if not peak.stationary or _is_inside(peak, *pieces[peak.piece][:2])]
    best = present[0]
    for peak in present[1:]:
        if compare(best.value, peak.value, _WHY) < 0:
            best = peak
    return best


def _is_inside(peak: Peak, low: Exact, high: Exact) -> bool:
    for generator in peak.position.generators:
        argument = generator.arguments[0] if generator.kind in ("sqrt", "asin") else None
        if argument is not None and sign(argument if generator.kind == "sqrt" else 1 - argument**2, _WHY) < 0:
            return False
    return compare(peak.position, low, _WHY) >= 0 and compare(high, peak.position, _WHY) >= 0


def _refuse_if_beaten(best: list[Peak], unsolved: list[Piece], points: list[Point]) -> None:
    """Where a zero of the derivative has no closed form, look for a greater value numerically."""
    for point in points:
        height = max(point(peak.value) for peak in best)
        for low, high, f in unsolved:
            start, stop = point(low), point(high)
            for _ in range(3):
                grid = [start + (stop - start) * k / _GRID for k in range(1, _GRID)]
                top, at = max((value, s) for s in grid if not math.isnan(value := point.moved({S: s})(f)))
                start, stop = at - (stop - start) / _GRID, at + (stop - start) / _GRID
            if top > height + 1e-10 * max(abs(top), abs(height)):
                raise NoClosedFormError(
                    "the extreme lies at the root of an equation that has no closed form; ask for the function of s, "
                    "or give every symbol a number under [values]"
                )
