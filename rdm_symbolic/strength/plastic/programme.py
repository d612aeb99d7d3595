"""The static theorem as a linear programme, in floats. It only tells the exact theory which hinges to take.

The factor is made greatest over the redundants. The dual simplex method brings in the most overloaded section at each
step, so a hinge inside a span needs no grid; the multipliers at the end are the rotations of the mechanism.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul
from typing import NamedTuple

from ...algebra.parse import S
from ...algebra.points import Point
from ...errors import InputError, NoClosedFormError
from ...statics.states import State
from .zones import Zone

_BOX, _SLACK, _CURVED = 1e7, 1e-10, 14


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


class _Sampled:
    """A zone's force in each state, at Chebyshev's nodes."""

    def __init__(self, zone: Zone, states: Sequence[State | None], point: Point) -> None:
        self.zone, count = zone, zone.degree if zone.degree < 3 else _CURVED
        self.nodes = [(1 - math.cos(math.pi * k / count)) / 2 if count else 0.0 for k in range(count + 1)]
        self.weights = [(-1) ** k * (0.5 if k in (0, count) else 1) for k in range(count + 1)]
        self.limits = {side: point(limit) for side, limit in zone.limits.items()}
        low, high = point.ball(zone.low), point.ball(zone.high)
        formulas = [zone.formula(x) if x and zone.member in x.members else None for x in states]
        places = (point.moved({S: low + (high - low) * node}) for node in self.nodes)
        self.rows = [[place(f) if f else 0.0 for f in formulas] for place in places]

    def between(self, values: Sequence[float], share: float) -> float:
        if share in self.nodes:
            return values[self.nodes.index(share)]
        terms = [weight / (share - node) for weight, node in zip(self.weights, self.nodes, strict=True)]
        return sum(map(mul, terms, values)) / sum(terms)

    def worst(self, amounts: Sequence[float]) -> tuple[float, float, int]:
        """The greatest share of the limit, where, and on which side."""
        values = [sum(map(mul, row, amounts)) for row in self.rows]
        shares = [0.0, 1.0][: len(values)]
        if len(values) == 3 and (bend := values[0] - 2 * values[1] + values[2]):
            shares.append(min(1.0, max(0.0, 0.5 + (values[0] - values[2]) / (4 * bend))))
        for side in self.limits if len(values) > 3 else ():
            best, step = 0.5, 1 / 48
            for reach in (24, *[2] * 20):
                near = (min(1.0, max(0.0, best + k * step)) for k in range(-reach, reach + 1))
                best, step = max(near, key=lambda share: side * self.between(values, share)), step / 2  # noqa: B023
            shares.append(best)
        return max(
            (side * self.between(values, x) / limit, x, side) for x in shares for side, limit in self.limits.items()
        )


def optimum(
    zones: Sequence[Zone], constant: State | None, growing: State, units: Sequence[State], point: Point
) -> Optimum | None:
    """None if the constant loads alone cannot be carried."""
    sampled = [_Sampled(zone, [constant, growing, *units], point) for zone in zones]
    count = len(units) + 1
    rows = [[abs(x) / min(s.limits.values()) for x in row[1:]] for s in sampled for row in s.rows]
    scales = [max(column) or 1.0 for column in zip(*rows, strict=True)]
    inverse = [[float(i == j) for j in range(count)] for i in range(count)]
    bounds, basis = [_BOX] * count, list[Found | None]([None] * count)
    for _ in range(300 + 40 * count):
        amounts = [1.0, *(sum(map(mul, row, bounds)) / scale for row, scale in zip(inverse, scales, strict=True))]
        found = [(*s.worst(amounts), s) for s in sampled]
        usage, share, side, entering = max(found, key=lambda entry: entry[0])
        if usage <= 1 + _SLACK * (1 + 100 * (None in basis)):
            break
        fixed, *row = (
            side * entering.between(x, share) / entering.limits[side] for x in zip(*entering.rows, strict=True)
        )
        row = [x / scale for x, scale in zip(row, scales, strict=True)]
        way = [sum(map(mul, row, column)) for column in zip(*inverse, strict=True)]
        least = 1e-9 * max(1.0, *way)
        if not (ratios := [(round(inverse[0][j] / d, 12), -d, j) for j, d in enumerate(way) if d > least]):
            return None
        leaving = min(ratios)[2]
        for line in inverse:
            pivot = line[leaving] / way[leaving]
            line[:] = [pivot if j == leaving else x - pivot * d for j, (x, d) in enumerate(zip(line, way, strict=True))]
        bounds[leaving], basis[leaving] = 1 - fixed, Found(entering.zone, share, side)
    else:
        raise NoClosedFormError("the search for the mechanism does not settle; give [values], or fewer limits")
    turning = [(x, y) for x, y in zip(basis, inverse[0], strict=True) if y > 1e-7 * max(inverse[0])]
    if any(x is None for x, _ in turning):
        raise InputError("it never collapses: parts with no plastic limit can carry the loads; give them Mp, Np or Tp")
    hinges = _merged([(x, y) for x, y in turning if x])
    return Optimum(amounts[1], hinges, {s.zone: usage for usage, _, _, s in found}) if amounts[1] > 0 else None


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
