"""A section in floats, at one set of values: whether its parts fit together, and which corners stand out."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

_CLOSE = 1e-9
_LINES = (0.02, 0.26, 0.5, 0.74, 0.98)


@dataclass(frozen=True)
class Loop:
    """A polygon, or with a radius a disc about its one point. A point is z + iy."""

    points: tuple[complex, ...]
    sign: int
    radius: float = 0

    @property
    def edges(self) -> Iterator[tuple[complex, complex]]:
        return pairwise((*self.points, self.points[0]))

    @property
    def area(self) -> float:
        """Positive if it runs counterclockwise."""
        return math.pi * self.radius**2 or sum((a.conjugate() * b).imag for a, b in self.edges) / 2

    def crossings(self, y: float) -> list[tuple[float, int]]:
        """Along the level y, from the left: 1 where the loop is entered, -1 where it is left."""
        if self.radius:
            half = self.radius**2 - (y - self.points[0].imag) ** 2
            return [(self.points[0].real - side * math.sqrt(half), side) for side in (1, -1) if half > 0]
        way = 1 if self.area > 0 else -1
        return [
            (a.real + (b - a).real * (y - a.imag) / (b - a).imag, way if b.imag < a.imag else -way)
            for a, b in self.edges
            if (a.imag > y) != (b.imag > y)
        ]


class Outline:
    def __init__(self, loops: Sequence[Loop]) -> None:
        self.loops = loops
        self.points = [p + x.radius * 1j**k for x in loops for p in x.points for k in range(4 if x.radius else 1)]
        self.size = max(abs(p - self.points[0]) for p in self.points)

    def is_sound(self) -> bool:
        """No polygon crosses itself, no two parts overlap, and each hole lies in matter."""
        levels = sorted({p.imag for p in self.points})
        lines = [a + (b - a) * t for a, b in pairwise(levels) if b - a > _CLOSE * self.size for t in _LINES]
        area = sum(abs(loop.area) * loop.sign for loop in self.loops)
        return area > _CLOSE * self.size**2 and all(self._is_single(y) for y in lines)

    def _crossings(self, y: float) -> list[tuple[float, int]]:
        return sorted((z, step * loop.sign) for loop in self.loops for z, step in loop.crossings(y))

    def _is_single(self, y: float) -> bool:
        for crossings in (self._crossings(y), *(sorted(loop.crossings(y)) for loop in self.loops)):
            layers = zip(accumulate(step for _, step in crossings), pairwise(z for z, _ in crossings), strict=False)
            if any(count not in (0, 1) and b - a > _CLOSE * self.size for count, (a, b) in layers):
                return False
        return True

    def holds(self, point: complex) -> bool:
        return sum(step for z, step in self._crossings(point.imag) if z < point.real) == 1

    def touches(self, point: complex) -> bool:
        """Whether matter reaches the point. A notch may have taken a corner away."""
        ways = [cmath.rect(1, 0.1 + k * math.pi / 8) for k in range(16)]
        for corners in (loop.points for loop in self.loops if point in loop.points and not loop.radius):
            k = corners.index(point)
            sides = [x - point for x in (corners[k - 1], corners[(k + 1) % len(corners)]) if x != point]
            ways.append(sum(side / abs(side) for side in sides))
        return any(self.holds(point + 1e-7 * self.size * way) for way in ways)
