"""A sheet that knows where it has ink, and finds room for labels.

Ink is kept as a bitmap of one-point cells, a row to an integer, so that testing a box costs a few masks.
"""

import cmath
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import sympy as sp

from ..derivation.scene import Part, Words
from .drawing import FONT, PENS, Shape, Stamp, Stroke, Text
from .glyphs import outline
from .mathematics import Mathematics
from .symbols import Box, joined, part_name, text, text_width

_LEFT = 1000
"""Columns left of the origin."""
_PADDING = 1.2
_WIDEST = 120
_TURNS = [side * k * math.pi / 8 for k in range(9) for side in (1, -1)][1:-1]
_PLACES = sorted(
    ((gap, cmath.rect(1, turn)) for gap in (2.5, 4, 6, 9, 12, 16, 21, 27) for turn in _TURNS),
    key=lambda place: round(place[0] + 3.5 * abs(cmath.phase(place[1])), 6),
)
_LONE_FRACTION = re.compile(r"(- )?\\frac\{.*\}")


def measured(words: Words, math: Mathematics, stacked: bool) -> tuple[str, complex]:
    """A label's LaTeX, with its width and height. Fractions take a slash unless they may be `stacked`."""

    def box(word: str | Part | sp.Basic) -> Box:
        if isinstance(word, str):
            return Box(f"\\text{{{text(word)}}}", text_width(word))
        if isinstance(word, Part):
            return part_name(word.name)
        formula = replace(math, flat=not stacked).box(word)
        # After words, TeX would space a leading minus as a subtraction.
        return replace(formula, tex=f"{{{formula.tex}}}") if len(words) > 1 else formula

    whole = joined([box(word) for word in words])
    tex, width = whole.tex, whole.width * FONT / 11
    if whole.tall:
        # A fraction in a line of text is set in smaller type than its box allows for.
        is_lone = tex.count("\\frac") == 1 and _LONE_FRACTION.fullmatch(tex)
        fixed = 10 if tex[0] == "-" else 2.4
        width = fixed + (width - fixed) * (0.86 if is_lone else 0.96)
        return tex, complex(width, 19 if "\\left" in tex else 16 if re.search(r"[\^_(]|sqrt", tex) else 13.5)
    return tex, complex(width, 11 if re.search(r"[\^(/]|sqrt|text", tex) else 9.5 if "_" in tex else 8)


def _cells(points: Sequence[complex]) -> Iterator[tuple[int, int]]:
    for a, b in pairwise(points):
        count = int(abs(b - a)) + 1
        step = (b - a) / count
        for k in range(count + 1):
            point = a + k * step
            yield math.floor(point.imag), max(math.floor(point.real) + _LEFT, 1)


class Sheet:
    def __init__(self) -> None:
        self.shapes: list[Shape] = []
        self._rows: dict[int, int] = defaultdict(int)

    def bounds(self) -> tuple[complex, complex]:
        rows, columns = [y for y, row in self._rows.items() if row], 0
        for row in self._rows.values():
            columns |= row
        left = (columns & -columns).bit_length() - 1
        return complex(left - _LEFT, min(rows)), complex(columns.bit_length() - _LEFT, max(rows) + 1)

    def _ink(self, points: Sequence[complex]) -> None:
        for y, x in _cells(points):
            self._rows[y] |= 1 << x

    def _block(self, centre: complex, size: complex) -> tuple[range, int]:
        low, high = centre - size / 2, centre + size / 2
        left, right = max(math.floor(low.real) + _LEFT, 0), max(math.floor(high.real) + _LEFT, 0)
        return range(math.floor(low.imag), math.floor(high.imag) + 1), (2 << right) - (1 << left)

    def _fill(self, centre: complex, size: complex) -> None:
        rows, mask = self._block(centre, size)
        for y in rows:
            self._rows[y] |= mask

    def is_clear(self, centre: complex, size: complex) -> bool:
        rows, mask = self._block(centre, size + 2 * _PADDING * (1 + 1j))
        return not any(self._rows[y] & mask for y in rows)

    def crossings(self, points: Sequence[complex]) -> int:
        """How much of a line would touch ink."""
        rows = self._rows
        return sum(bool((rows[y - 1] | rows[y] | rows[y + 1]) >> (x - 1) & 7) for y, x in _cells(points))

    def stroke(self, stroke: Stroke) -> None:
        self.shapes.append(stroke)
        if stroke.style == "hanger":
            return  # Too faint to hinder a label.
        pen, points = PENS[stroke.style], [point for run in stroke.runs for point in run]
        self._ink(points + points[:1] * bool(pen.fill))
        way = cmath.rect(1, cmath.phase(points[-1] - points[-2]))
        if pen.head:
            self._ink([points[-1] - way * pen.head * barb for barb in (1 + 0.35j, 0, 1 - 0.35j)])
        for end in (points[0], points[-1]) if pen.ticks else ():
            self._ink([end + 2.5j * way, end - 2.5j * way])
        for side in (1j, -1j) if pen.width > 2 else ():
            self._ink([point + side * way * pen.width / 2 for point in points])

    def stamp(self, kind: str, at: complex, toward: complex, about: str) -> None:
        turn = toward * 1j
        self.shapes.append(Stamp(kind, at, round(math.degrees(cmath.phase(turn))), about))
        for line in outline(kind):
            self._ink([at + point * turn for point in line])

    def beside(self, size: complex, at: complex, way: complex, gap: float) -> complex | None:
        """The centre of the box that stands a gap away from a point, if that box is clear."""
        x, y = (min(max(1.5 * share, -1), 1) for share in (way.real, way.imag))
        centre = at + way * gap + complex(x * size.real, y * size.imag) / 2
        return centre if size.real <= _WIDEST and self.is_clear(centre, size) else None

    def room(self, size: complex, at: complex, toward: complex, reach: float) -> complex | None:
        """The centre of the clear box nearest to a point, on the wanted side if it can be."""
        centres = (self.beside(size, at, toward * turn, gap) for gap, turn in _PLACES if gap <= reach)
        return next((centre for centre in centres if centre is not None), None)

    def write(self, label: Text) -> None:
        self.shapes.append(label)
        self._fill(label.centre, label.size + 1.5)
