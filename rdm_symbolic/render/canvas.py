"""A scene at one scale, while it is being drawn."""

import cmath
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import TypeVar

from ..derivation import scene as parts
from ..derivation.scene import Run, Scene, Words
from .drawing import PENS, Stroke, Text
from .mathematics import Mathematics
from .placement import Sheet, measured

T = TypeVar("T")


FAR, NEAR = 27, 16
"""How far a label may stand from its point: that of a symbol, and the name of a node."""


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def arc(centre: complex, radius: float, start: float, sweep: float) -> Run:
    return tuple(centre + cmath.rect(radius, start + sweep * k / 12) for k in range(13))


def point_at(run: Sequence[complex], index: float) -> complex:
    whole = min(int(index), len(run) - 2)
    return run[whole] + (run[whole + 1] - run[whole]) * (index - whole)


def evenly(run: Run, spacing: float) -> list[float]:
    """Indices into a run, at equal distances along it."""
    lengths = [0.0, *accumulate(abs(b - a) for a, b in pairwise(run))]
    count, indices = max(2, round(lengths[-1] / spacing)), []
    for wanted in (lengths[-1] * k / count for k in range(count + 1)):
        k = max(k for k, length in enumerate(lengths[:-1]) if length <= wanted)
        indices.append(k + (wanted - lengths[k]) / (lengths[k + 1] - lengths[k] or 1))
    return indices


def extent(scene: Scene) -> tuple[complex, complex]:
    """The corners of the box round the members."""
    lines = (x for x in scene.items if isinstance(x, parts.Line) and x.style not in ("mirror", "deflected", "symbol"))
    points = [point for line in lines for run in line.runs for point in run]
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


class Canvas:
    def __init__(self, scene: Scene, math: Mathematics, scale: float) -> None:
        self.scene, self.math, self.scale = scene, math, scale
        self.origin, corner = extent(scene)
        self.centre = self.at((self.origin + corner) / 2)
        self.sheet = Sheet()
        self.small = scene.role == "sketch"
        self.load_height = 11 if self.small else 15
        is_flat = min(self.centre.real, self.centre.imag) < 1
        self.depth = 24 if is_flat else min(20, max(9, 0.3 * scene.grain * scale))
        self.crowding = 0
        self.waiting: list[tuple[Words, complex, complex, str]] = []

    def at(self, point: complex) -> complex:
        return (point - self.origin) * self.scale

    def each(self, kind: type[T]) -> Iterator[T]:
        return (item for item in self.scene.items if isinstance(item, kind))

    def line(self, points: Sequence[complex], style: str, about: str) -> None:
        self.sheet.stroke(Stroke((tuple(points),), style, about))

    def shaft(self, tail: complex, head: complex, style: str, about: str, double: bool) -> None:
        self.line((tail, head), style, about)
        if double:
            self.line((tail, head - 0.75 * PENS[style].head * unit(head - tail)), style, about)

    def label(self, words: Words, at: complex, toward: complex, style: str, about: str, reach: float) -> None:
        tex, size = measured(words, self.math, stacked=False)
        if (centre := self.sheet.room(size, at, toward, reach)) is not None:
            self.sheet.write(Text(tex, centre, size, "ink" if style == "name" else PENS[style].colour, about))
        else:
            self.crowding += 1
