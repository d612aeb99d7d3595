"""The greatest value of functions of s given in pieces, exactly, with its position.

The candidates are the ends of the pieces and the zeros of the derivative, and `rivals.py` compares them. Where the
zeros of a piece have no closed form, it must be shown to stay below the result.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from ..errors import NoClosedFormError
from .along import Along
from .calculus import derivative, substitute, value_at, with_values
from .exact import Exact
from .hyperbolic import has_waves
from .parse import S
from .points import Point
from .rivals import Rival, is_present, leaders, open_guards, winner
from .signs import is_zero_at_values, known_sign, squared_out
from .stepped import Piece
from .trials import confirm, example
from .zeros import conditions_for, value_at_zero, zeros_between

WHY = "which extreme is the greatest depends on the proportions"
_SLACK, _BRIEFLY, _LONG_ON_A_BED = 1e-20, 200, 150


@dataclass(frozen=True, eq=False)
class Peak(Rival):
    piece: int
    position: Exact
    stationary: bool


def greatest(pieces: Sequence[Piece]) -> Peak:
    """On a tie, the first."""
    return winner(contenders(pieces), WHY)


def contenders(pieces: Sequence[Piece]) -> list[Peak]:
    """The peaks that may be the greatest, wherever the facts hold."""
    peaks, unsolved = list[Peak](), list[Piece]()
    for index, (low, high, f) in enumerate(pieces):
        inner, is_complete = stationary_peaks(index, (low, high, f))
        unsolved += [] if is_complete else [(low, high, f)]
        first, last = (Peak(value_at(f, end), (), index, end, stationary=False) for end in (low, high))
        peaks += [first, *inner, last]
    kept = leaders(peaks)
    if unsolved := [piece for piece in unsolved if not _is_below(piece, kept)]:
        symbols = {x for piece in pieces for part in piece for x in part.symbols}
        field = kept[0].value.field
        if not confirm(field, symbols, partial(_stay_below, unsolved, kept, example(field, symbols - {S}))):
            raise NoClosedFormError(
                "the extreme lies at the root of an equation that has no closed form; ask for the function of s, "
                "or give every symbol a number under [values]"
            )
    return kept


def contenders_or_numbers(pieces: Sequence[Piece]) -> tuple[list[Peak], bool]:
    """With no formula, those of the pieces with the given values put in; and whether that was needed."""
    field = pieces[0][0].field
    known = list(field.facts)
    try:
        if not is_better_in_numbers(pieces):
            return contenders(pieces), False
    except NoClosedFormError:
        if all(part.symbols.isdisjoint(field.values) for piece in pieces for part in piece):
            raise
    field.facts = known
    return contenders([(with_values(low), with_values(high), with_values(f)) for low, high, f in pieces]), True


def is_better_in_numbers(pieces: Sequence[Piece]) -> bool:
    """A long formula on a bed takes long to compare, and the case that wins holds at the given values only."""
    symbols = {x for piece in pieces for part in piece for x in part.symbols} - {S}
    is_long = any(f.size > _LONG_ON_A_BED and has_waves(f) for _, _, f in pieces)
    return is_long and bool(symbols) and symbols <= pieces[0][0].field.values.keys()


def stationary_peaks(index: int, piece: Piece) -> tuple[list[Peak], bool]:
    """Those that may be maxima, and whether it is sure that none is missing."""
    low, high, f = piece
    if low is high or not (slope := derivative(f)):
        return [], True
    positions, is_complete = zeros_between(slope, low, high)
    if any(is_zero_at_values(x.denominator) for x in positions):
        raise NoClosedFormError("for these values the formula of a stationary point divides by zero; give all values")
    point = example(f.field, (f.symbols | low.symbols | high.symbols) - {S})
    return list(_maxima(index, piece, derivative(slope), sorted(positions, key=point))), is_complete


def _maxima(index: int, piece: Piece, curvature: Exact, positions: Sequence[Exact]) -> Iterator[Peak]:
    low, high, f = piece
    for x in positions:
        guards = tuple(map(squared_out, conditions_for(x, low, high)))
        if any(not guard.symbols and known_sign(guard) != 1 for guard in guards):
            continue
        try:
            is_minimum = x.symbols and known_sign(substitute(curvature, x)) == 1
            yield from [] if is_minimum else [Peak(value_at_zero(f, x), guards, index, x, stationary=True)]
        except ZeroDivisionError:  # A zero of the numerator alone, where the function has no value.
            continue


def _is_below(piece: Piece, kept: Sequence[Peak]) -> bool:
    low, high, f = piece
    with f.field.between(low, high):
        return any(known_sign(peak.value - f) in (0, 1) for peak in kept if not open_guards(peak))


def _stay_below(pieces: Sequence[Piece], kept: Sequence[Peak], given: Point, point: Point) -> bool:
    heights = [point.ball(peak.value) for peak in kept if is_present(peak, point)]
    for low, high, f in pieces:
        is_given = all(point.number(x) == given.number(x) for x in f.symbols - {S})
        try:
            top = (Along(f, point) if is_given else Along(f, point, most_parts=_BRIEFLY)).greatest(
                point.ball(low), point.ball(high)
            )
        except NoClosedFormError:  # So far out that the function cannot be followed, which refutes nothing.
            if is_given:
                raise
            continue
        if heights and all(top - height > abs(top) * _SLACK for height in heights):
            return False
    return True
