"""The least factor at which K + factor * G stops being positive definite.

A factorisation with positive pivots proves a lower bound, and Rayleigh's quotient an upper one, so no mode is missed.
"""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from .arithmetic import ZERO, dot, largest
from .sparse import Factors, Sparse

Entries = Mapping[tuple[int, int], Decimal]
"""One triangle of a symmetric matrix."""

_TOLERANCE = Decimal("1e-18")
_ITERATIONS = 6


def product(matrix: Entries, vector: Sparse) -> Sparse:
    result = dict.fromkeys(vector, ZERO)
    for (i, j), value in matrix.items():
        result[i] += value * vector[j]
        if i != j:
            result[j] += value * vector[i]
    return result


def work(matrix: Entries, vector: Sparse) -> Decimal:
    return dot(vector.values(), product(matrix, vector).values())


@dataclass(frozen=True)
class Pencil:
    stiffness: Entries
    geometric: Entries
    order: Sequence[int]

    def stable(self, factor: Decimal) -> Factors | None:
        entries = ((i, j, k + factor * self.geometric.get((i, j), ZERO)) for (i, j), k in self.stiffness.items())
        factors = Factors(entries, self.order, dict.fromkeys(self.order, ZERO))
        return None if factors.free else factors

    def lowest(self, guess: Decimal, low: Decimal, factors: Factors, high: Decimal) -> tuple[Decimal, Sparse]:
        """The factor and its mode, between a stable `low`, which comes with its `factors`, and an unstable `high`."""
        rng = random.Random(0)
        mode = {i: Decimal(rng.uniform(-1, 1)) / abs(self.stiffness[i, i]).sqrt() for i in self.order}
        while high - low > _TOLERANCE * high:
            if nearer := self.stable(guess):
                low, factors = guess, nearer
            else:
                high = guess
            guess = (low * high).sqrt()
            mode, bounds = self._iterate(factors, mode)
            if len(bounds) > 1 and bounds[-1] <= high * (1 + _TOLERANCE):
                high = min(high, bounds[-1])
                margin = max(10 * abs(bounds[-2] - bounds[-1]), _TOLERANCE * high / 2)
                guess = max(high - margin, (low * high).sqrt()) if nearer else (low * high).sqrt()
        return high, mode

    def _iterate(self, factors: Factors, mode: Sparse) -> tuple[Sparse, list[Decimal]]:
        """Inverse iteration, and the upper bounds that its last two steps give."""
        bounds = []
        for step in range(_ITERATIONS):
            mode = factors.solve(product(self.geometric, mode), {})
            size = largest(mode.values())
            mode = {i: x / size for i, x in mode.items()}
            if step >= _ITERATIONS - 2 and (lost := -work(self.geometric, mode)) > 0:
                bounds.append(work(self.stiffness, mode) / lost)
        return mode, bounds
