"""Gauss-Legendre panels.

Navier-Bresse nests its integrals (load, moment, rotation), so a panel also gives the running integral of the polynomial
through its samples: each level then costs no new sample.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal, getcontext
from functools import cache, cached_property

from ..errors import InputError
from .arithmetic import ONE, ZERO, Matrix, Vector, dot, largest

Probe = Callable[[Decimal], Sequence[Vector]]
"""The integrands at `s`, in groups of one dimension each."""

_GRADING = 6
"""Beside a singular end s goes as t^6, which turns square and cube roots into polynomials."""
_GRADED_DEPTH, _GREATEST_DEPTH, _MOST_PANELS = 12, 60, 2000


def legendre(degree: int, t: Decimal) -> Vector:
    values = [ONE, t]
    for k in range(1, degree):
        values.append(((2 * k + 1) * t * values[k] - k * values[k - 1]) / (k + 1))
    return values


@dataclass(frozen=True)
class Rule:
    """On -1 < t < 1."""

    points: Vector
    weights: Vector
    polynomials: Matrix
    """By point, then by degree."""
    analysis: Matrix
    """Turns samples into Legendre coefficients."""


def gauss(order: int) -> Rule:
    return _gauss(order, getcontext().prec)


@cache
def _gauss(order: int, digits: int) -> Rule:
    points, weights = [], []
    for i in range((order + 1) // 2):
        t = Decimal(-math.cos(math.pi * (i + 0.75) / (order + 0.5)))
        for _ in range(digits.bit_length()):
            *_, previous, last = legendre(order, t)
            slope = order * (previous - t * last) / (1 - t * t)
            t -= last / slope
        points.append(t)
        weights.append(2 / ((1 - t * t) * slope * slope))
    points += [-t for t in reversed(points[: order // 2])]
    weights += reversed(weights[: order // 2])
    polynomials = [legendre(order, t) for t in points]
    analysis = [[w * p[k] * (2 * k + 1) / 2 for w, p in zip(weights, polynomials, strict=True)] for k in range(order)]
    return Rule(points, weights, polynomials, analysis)


@dataclass(frozen=True)
class Panel:
    start: Decimal
    stop: Decimal
    rule: Rule
    crowded: int = 0
    """-1 or 1 when the points crowd toward the start or the stop."""

    @cached_property
    def points(self) -> Vector:
        if not self.crowded:
            return [self.start + (self.stop - self.start) * (1 + t) / 2 for t in self.rule.points]
        end, width = self.stop if self.crowded > 0 else self.start, self.crowded * (self.stop - self.start)
        return [end - width * ((1 - self.crowded * t) / 2) ** _GRADING for t in self.rule.points]

    @cached_property
    def _rates(self) -> Vector:
        """ds/dt at the points."""
        half = (self.stop - self.start) / 2
        if not self.crowded:
            return [half] * len(self.rule.points)
        return [half * _GRADING * ((1 - self.crowded * t) / 2) ** (_GRADING - 1) for t in self.rule.points]

    @cached_property
    def weights(self) -> Vector:
        return [weight * rate for weight, rate in zip(self.rule.weights, self._rates, strict=True)]

    def running(self, initial: Vector, samples: Matrix) -> "Running":
        """The integral from the start of a vector known at the points, added to `initial`."""
        series = []
        for first, column in zip(initial, zip(*samples, strict=True), strict=True):
            terms = [first] + [ZERO] * len(column)
            if any(column):
                integrand = [value * rate for value, rate in zip(column, self._rates, strict=True)]
                for k, row in enumerate(self.rule.analysis):
                    # The integral of P(k) from -1 is (P(k+1) - P(k-1)) / (2k + 1), and P(1) + P(0) for k = 0.
                    term = dot(row, integrand) / (2 * k + 1)
                    terms[k + 1] += term
                    terms[max(k - 1, 0)] += -term if k else term
            series.append(terms if any(column) else [first])
        return Running(self, series)

    def reduced(self, s: Decimal) -> Decimal:
        """The t of a position."""
        t = (2 * s - self.start - self.stop) / (self.stop - self.start)
        if not self.crowded:
            return t
        return self.crowded * (1 - 2 * max((1 - self.crowded * t) / 2, ZERO) ** (ONE / _GRADING))


@dataclass(frozen=True)
class Running:
    """A vector function over a panel, as Legendre series."""

    panel: Panel
    series: Matrix

    def __call__(self, s: Decimal) -> Vector:
        polynomials = legendre(max(map(len, self.series)) - 1, self.panel.reduced(s))
        return [dot(terms, polynomials) for terms in self.series]

    def at_points(self) -> Matrix:
        return [[dot(terms, polynomials) for terms in self.series] for polynomials in self.panel.rule.polynomials]

    def at_stop(self) -> Vector:
        return [sum(terms, ZERO) for terms in self.series]


def adapted_panels(probe: Probe, start: Decimal, stop: Decimal, rule: Rule, tolerance: Decimal) -> Iterator[Panel]:
    """Halve a stretch until polynomials match the integrands, crowding the points at an end that is singular."""

    def is_resolved(panel: Panel, floors: Vector | None = None) -> bool:
        for number, group in enumerate(zip(*map(probe, panel.points), strict=True)):
            columns = list(zip(*group, strict=True))
            size = max(floors[number] if floors else ZERO, *map(largest, columns))
            if any(abs(dot(row, column)) > tolerance * size for row in rule.analysis[-2:] for column in columns):
                return False
        return True

    # Where an integrand dies away, its error counts against its usual size, not its local one.
    groups = zip(*map(probe, Panel(start, stop, rule).points), strict=True)
    usual = [sorted(map(largest, group))[-len(group) // 4] for group in groups]
    sliver = (stop - start) / 2**_GREATEST_DEPTH
    pending = [(start, stop, 0)]
    for _ in range(_MOST_PANELS):
        if not pending:
            return
        a, b, depth = pending.pop()
        if is_resolved(panel := Panel(a, b, rule), usual) or depth == _GREATEST_DEPTH:
            yield panel
        elif depth == _GRADED_DEPTH and a == start and not is_resolved(Panel(a, a + sliver, rule)):
            yield Panel(a, b, rule, -1)
        elif depth == _GRADED_DEPTH and b == stop and not is_resolved(Panel(b - sliver, b, rule)):
            yield Panel(a, b, rule, 1)
        else:
            pending += [((a + b) / 2, b, depth + 1), (a, (a + b) / 2, depth + 1)]
    raise InputError("its shape, stiffness or load varies too sharply to be integrated; split the member there")
