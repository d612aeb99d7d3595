"""The static theorem as a linear programme. It only tells the exact theory which hinges to take.

The factor is made greatest over the redundants. The dual simplex method brings in the most overloaded section at each
step, so a hinge inside a span needs no grid; the multipliers at the end are the rotations of the mechanism. It
works to 90 digits, since a formula is tried at limits and loads that differ by many orders of magnitude.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from operator import mul
from typing import NamedTuple, TypeVar

from flint import ctx

from ...algebra.exact import Exact
from ...algebra.parse import S
from ...algebra.points import BITS, Point
from ...errors import InputError, NoClosedFormError
from ...statics.states import State
from .zones import Zone

_BOX, _NOISE, _SLACK = Decimal("1e32"), Decimal("1e-50"), 1e-10
_CURVED, _GRID = 14, 48
_DIGITS, _TIES = Context(prec=90), Context(prec=50)
_ZERO, _ONE = Decimal(0), Decimal(1)
Real = TypeVar("Real", float, Decimal)


class NeverCollapsesError(InputError):
    """The factor has no bound."""


class Found(NamedTuple):
    zone: Zone
    share: float
    """Of the zone's length."""
    side: int


@dataclass(frozen=True)
class Optimum:
    factor: float
    hinges: list[Found]
    usage: dict[Zone, float]
    """The greatest share of its limit that each zone carries."""
    tight: list[Found]
    """The sections that the programme holds at their limit, whether they turn or not."""


class _Sampled:
    """A zone's force in each state, at Chebyshev's nodes."""

    def __init__(self, zone: Zone, states: Sequence[State | None], point: Point) -> None:
        self.zone, count = zone, zone.degree if zone.degree < 3 else _CURVED
        self.nodes = [round((1 - math.cos(math.pi * k / count)) / 2, 15) if count else 0.0 for k in range(count + 1)]
        self.limits = {side: point.decimal(limit) for side, limit in zone.limits.items()}
        low, high = point.ball(zone.low), point.ball(zone.high)
        formulas = [zone.formula(x) if x and zone.member in x.members else None for x in states]
        with ctx.workprec(BITS):
            places = [point.moved({S: low + (high - low) * node}) for node in self.nodes]
        self.rows = [[place.decimal(f) if f else _ZERO for f in formulas] for place in places]

    def between(self, values: Sequence[float], share: float) -> float:
        return _interpolated(self.nodes, values, share)

    def row(self, share: float, side: int) -> list[Decimal]:
        """The share of the limit that each state takes there."""
        nodes, limit = [*map(Decimal, self.nodes)], side * self.limits[side]
        return [_interpolated(nodes, x, Decimal(share)) / limit for x in zip(*self.rows, strict=True)]

    def worst(self, amounts: Sequence[Decimal]) -> tuple[float, float, int]:
        """The greatest share of the limit, where, and on which side."""
        values = [float(sum(map(mul, row, amounts))) for row in self.rows]
        shares = [0.0, 1.0][: len(values)]
        if len(values) == 3 and (bend := values[0] - 2 * values[1] + values[2]):
            shares.append(min(1.0, max(0.0, 0.5 + (values[0] - values[2]) / (4 * bend))))
        grid = [(self.between(values, k / _GRID), k / _GRID) for k in range(_GRID + 1)] if len(values) > 3 else []
        for side in self.limits if grid else ():
            height, best = max((side * value, share) for value, share in grid)
            for step in (0.5**k / _GRID for k in range(1, 19)):
                near = ((side * self.between(values, x), x) for x in (best - step, best + step) if 0 < x < 1)
                height, best = max([(height, best), *near])
            shares.append(best)
        return max(
            (side * self.between(values, x) / float(limit), x, side)
            for x in shares
            for side, limit in self.limits.items()
        )


def _interpolated(nodes: Sequence[Real], values: Sequence[Real], share: Real) -> Real:
    if share in nodes:
        return values[nodes.index(share)]
    terms = [(-1) ** k * (2 if 0 < k < len(nodes) - 1 else 1) / (share - node) for k, node in enumerate(nodes)]
    return sum(map(mul, terms, values)) / sum(terms)  # type: ignore[return-value]


def optimum(
    zones: Sequence[Zone], constant: State | None, growing: State, units: Sequence[State], point: Point
) -> Optimum | None:
    """None if the constant loads alone cannot be carried."""
    with localcontext(_DIGITS):
        return _greatest([_Sampled(zone, [constant, growing, *units], point) for zone in zones], len(units) + 1)


def limit_test(zones: Sequence[Zone], states: Sequence[State], point: Point) -> Callable[[Sequence[Exact]], bool]:
    """Whether given amounts of these states, added up, stay within every limit at this point."""
    with localcontext(_DIGITS):
        sampled = [_Sampled(zone, states, point) for zone in zones]

    def is_within(amounts: Sequence[Exact]) -> bool:
        with localcontext(_DIGITS):
            numbers = [point.decimal(x) for x in amounts]
            return all(zone.worst(numbers)[0] <= 1 + _SLACK for zone in sampled)

    return is_within


def _greatest(sampled: Sequence[_Sampled], count: int) -> Optimum | None:
    rows = [[abs(x) / min(s.limits.values()) for x in row[1:]] for s in sampled for row in s.rows]
    scales = [max(column) or _ONE for column in zip(*rows, strict=True)]
    inverse = [[Decimal(i == j) for j in range(count)] for i in range(count)]
    bounds, basis = [_BOX] * count, list[Found | None]([None] * count)
    for _ in range(300 + 40 * count):
        amounts = [_ONE, *(sum(map(mul, row, bounds)) / scale for row, scale in zip(inverse, scales, strict=True))]
        found = [(*s.worst(amounts), s) for s in sampled]
        usage, share, side, entering = max(found, key=lambda entry: entry[0])
        if usage <= 1 + _SLACK:
            break
        fixed, *row = entering.row(share, side)
        row = [x / scale for x, scale in zip(row, scales, strict=True)]
        way = [sum(map(mul, row, column)) for column in zip(*inverse, strict=True)]
        least = _NOISE * max(_ONE, *way)
        if not (ratios := [(_TIES.add(inverse[0][j] / d, 1 / _BOX), -d, j) for j, d in enumerate(way) if d > least]):
            return None
        leaving = min(ratios)[2]
        for line in inverse:
            pivot = line[leaving] / way[leaving]
            line[:] = [pivot if j == leaving else x - pivot * d for j, (x, d) in enumerate(zip(line, way, strict=True))]
        bounds[leaving], basis[leaving] = 1 - fixed, Found(entering.zone, share, side)
    else:
        raise NoClosedFormError("the search for the mechanism does not settle; give [values], or fewer limits")
    turning = [(x, float(y)) for x, y in zip(basis, inverse[0], strict=True) if y > max(inverse[0]) / 10**12]
    if any(x is None for x, _ in turning):
        raise NeverCollapsesError(
            "it never collapses: parts with no plastic limit can carry the loads; give them Mp, Np or Tp"
        )
    hinges = _merged([(x, y) for x, y in turning if x])
    usages = {s.zone: usage for usage, _, _, s in found}
    return Optimum(float(amounts[1]), hinges, usages, [x for x in basis if x]) if amounts[1] > 0 else None


def _merged(turning: list[tuple[Found, float]]) -> list[Found]:
    """Two sections that close in on one hinge stand for it."""
    merged: list[tuple[Found, float]] = []
    for found, rotation in turning:
        for index, (other, more) in enumerate(merged):
            if other.zone is found.zone and other.side == found.side and abs(other.share - found.share) < 0.01:
                share = (found.share * rotation + other.share * more) / (rotation + more)
                merged[index] = found._replace(share=share), rotation + more
                break
        else:
            merged.append((found, rotation))
    return [found for found, _ in merged]
