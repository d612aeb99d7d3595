"""The direct method: the integral becomes a sum over a grid, which is to replace the connection by springs.

With their forces X = C R as unknowns the matrix is symmetric and positive, so Cholesky's method solves it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from operator import mul

from mpmath import mp, mpf

from ...errors import MechanismError, RdmError
from .samples import Samples, real

RULES = ("simpson", "trapezoid")
Vector = list[mpf]
_FIRST, _FINEST, _ENOUGH, _HANDY = 12, 200, 1e-5, 1e-3
_SINGULAR = 80
"""The bits that a pivot may lose."""
_ROUGH = 0.2
"""A last change beyond this share of R says nothing sure of the error."""


@dataclass(frozen=True)
class Grid:
    points: Sequence[Fraction]
    weights: Sequence[Fraction]
    rule: str


def grid_of(marks: Sequence[Fraction], counts: Sequence[int], rule: str) -> Grid:
    """Each stretch between two marks in so many equal intervals: an even number, for Simpson's rule."""
    weights: dict[Fraction, Fraction] = {}
    for (low, high), count in zip(pairwise(marks), counts, strict=True):
        step = (high - low) / count
        for k in range(count + 1):
            inner = Fraction(4 if k % 2 else 2, 3) if rule == "simpson" else Fraction(1)
            weights[low + k * step] = weights.get(low + k * step, 0) + step * (inner if 0 < k < count else inner / 2)
    return Grid(list(weights), list(weights.values()), rule)


class Discrete:
    """The equation on a grid. Points where the connection has no stiffness carry nothing, and are left out."""

    def __init__(self, samples: Samples, grid: Grid) -> None:
        self.samples, self.grid = samples, grid
        kept = [(x, weight) for x, weight in zip(grid.points, grid.weights, strict=True) if samples.modulus(x)]
        self.points, self.weights = [x for x, _ in kept], [real(weight) for _, weight in kept]
        self.h = [1 / samples.modulus(x) for x in self.points]
        self.gaps = [samples.gap(x) for x in self.points]
        self.shapes = [list(column) for column in zip(*map(samples.shapes, self.points), strict=True)]
        lower = [[samples.kernel(a, x) for a in self.points[: i + 1]] for i, x in enumerate(self.points)]
        self.kernel = [row + [below[i] for below in lower[i + 1 :]] for i, row in enumerate(lower)]

    def integral(self, f: Vector, g: Vector) -> mpf:
        return mp.fdot(self.weights, times(f, g))

    def deflection(self, density: Vector) -> Vector:
        """∫ K R."""
        forces = times(self.weights, density)
        return [mp.fdot(row, forces) for row in self.kernel]

    def balanced(self, density: Vector, ways: Sequence[Vector], loads: Sequence[mpf]) -> tuple[Vector, Vector]:
        """The density plus the multiples of `ways` that make it balance these loads; and those multiples."""
        if not ways:
            return density, []
        matrix = [[self.integral(shape, way) for way in ways] for shape in self.shapes]
        lacking = [load - self.integral(shape, density) for shape, load in zip(self.shapes, loads, strict=True)]
        amounts = _substituted(_cholesky(matrix), lacking)
        return [r + mp.fdot(amounts, row) for r, row in zip(density, zip(*ways, strict=True), strict=True)], amounts

    @cached_property
    def solved(self) -> tuple[Vector, Vector]:
        """R at the points, and the size of each free motion."""
        matrix = [row[: i + 1] for i, row in enumerate(self.kernel)]
        for row, h, weight in zip(matrix, self.h, self.weights, strict=True):
            row[-1] += h / weight
        factor = _cholesky(matrix)
        density, *ways = (over(_substituted(factor, right), self.weights) for right in (self.gaps, *self.shapes))
        return self.balanced(density, ways, self.samples.loads)

    @cached_property
    def _forces(self) -> Vector:
        return times(self.weights, self.solved[0])

    def at(self, x: Fraction) -> mpf:
        """R anywhere, from the equation itself."""
        if x in self._known:
            return self._known[x]
        samples = self.samples
        relief = mp.fdot(self._forces, [samples.kernel(x, a) for a in self.points])
        return samples.modulus(x) * (samples.gap(x) + mp.fdot(self.solved[1], samples.shapes(x)) - relief)

    @cached_property
    def _known(self) -> dict[Fraction, mpf]:
        return dict(zip(self.points, self.solved[0], strict=True))

    def on_grid(self, density: Vector) -> Vector:
        known = dict(zip(self.points, density, strict=True))
        return [known.get(x, mpf(0)) for x in self.grid.points]


class Refinement:
    """Simpson's rule on grids that meet every mark, the step being halved until R settles."""

    def __init__(self, samples: Samples) -> None:
        self.samples = samples
        counts = [2 * math.ceil((b - a) / samples.length * _FIRST / 2) for a, b in pairwise(samples.marks)]
        self.levels = [Discrete(samples, grid_of(samples.marks, counts, "simpson"))]
        while True:
            counts = [2 * count for count in counts]
            self.levels.append(fine := Discrete(samples, grid_of(samples.marks, counts, "simpson")))
            self.peak = largest(fine.solved[0])
            # The whole of the last change: halving divides the error by 4 to 16, which leaves a margin.
            self.error = largest([fine.at(x) - self.levels[-2].at(x) for x in fine.points])
            if self.error <= _ENOUGH * self.peak or 2 * sum(counts) > _FINEST:
                break
        if self.error > _ROUGH * self.peak:
            raise RdmError(
                f"the connection is so stiff that R still varies too sharply for {sum(counts)} intervals; "
                "use exact(), or keep only the part of the beam that lies near the loads"
            )
        self.error += self.peak * 2**-52  # Results are handed over as floats.
        self.finest = fine

    def error_of(self, points: Sequence[Fraction], density: Vector) -> mpf:
        """An estimate of the greatest distance to the true R at these points."""
        return largest([r - self.finest.at(x) for x, r in zip(points, density, strict=True)]) + self.error

    @cached_property
    def handy(self) -> Discrete:
        """The coarsest grid that gives three digits, or else the third."""
        levels = self.levels[:3]
        good = (level for level in levels if self.error_of(level.points, level.solved[0]) <= _HANDY * self.peak)
        return next(good, levels[-1])


def times(f: Sequence[mpf], g: Sequence[mpf]) -> Vector:
    return [a * b for a, b in zip(f, g, strict=True)]


def over(f: Sequence[mpf], g: Sequence[mpf]) -> Vector:
    return [a / b for a, b in zip(f, g, strict=True)]


def minus(f: Sequence[mpf], g: Sequence[mpf]) -> Vector:
    return [a - b for a, b in zip(f, g, strict=True)]


def largest(f: Sequence[mpf]) -> mpf:
    return max(map(abs, f), default=mpf(0))


def _cholesky(matrix: Sequence[Vector]) -> list[Vector]:
    """Scaled to a unit diagonal, the factor has no entry above one: it is found in fixed point, ten times faster."""
    bits, scales = mp.prec + 20, [mp.sqrt(abs(row[i])) or mpf(1) for i, row in enumerate(matrix)]
    factor: list[list[int]] = []
    for i, given in enumerate(matrix):
        *entries, diagonal = (int(mp.ldexp(given[j] / (scales[i] * scales[j]), 2 * bits)) for j in range(i + 1))
        row: list[int] = []
        for entry, earlier in zip(entries, factor, strict=True):
            row.append((entry - sum(map(mul, row, earlier))) // earlier[-1])
        if (pivot := diagonal - sum(map(mul, row, row))) <= diagonal >> _SINGULAR:
            raise MechanismError("the connection leaves a motion free; add a support, or take a finer grid")
        factor.append([*row, math.isqrt(pivot)])
    return [[scale * mpf((entry, -bits)) for entry in row] for scale, row in zip(scales, factor, strict=True)]


def _substituted(factor: Sequence[Vector], right: Vector) -> Vector:
    values: Vector = []
    for row, given in zip(factor, right, strict=True):
        values.append((given - mp.fdot(row[:-1], values)) / row[-1])
    for i in reversed(range(len(values))):
        values[i] = (values[i] - mp.fdot([row[i] for row in factor[i + 1 :]], values[i + 1 :])) / factor[i][i]
    return values
