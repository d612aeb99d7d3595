"""Symbols whose shape depends on the view or on a length, so that no fixed glyph can stand for them."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from ..derivation.scene import Bedding, Triad, Wall
from .drawing import Stroke
from .placement import Sheet

_WALL, _THICKNESS = 8.5, 3
_BED, _SUPPORT = 11, 11
BED_DEPTH = _BED + 3
_AXIS = 17


def _polygon(points: list[complex], style: str, about: str) -> Stroke:
    return Stroke(tuple((point,) for point in points), style, about)


def wall(sheet: Sheet, item: Wall, at: complex) -> None:
    a, b = (_WALL * side for side in item.sides)
    corners, back = [at + a + b, at + a - b, at - a - b, at - a + b], _THICKNESS * item.toward
    if item.in_front:
        at, corners, back = at + back, [corner + back for corner in corners], -back
    for p, q in pairwise([*corners, corners[0]]):
        if (back / (q - p)).imag * ((at - p) / (q - p)).imag < 0:
            sheet.stroke(_polygon([p, q, q + back, p + back], "wall edge", item.about))
    sheet.stroke(_polygon(corners, "wall", item.about))


def bedding(sheet: Sheet, item: Bedding, start: complex, stop: complex, supports: list[complex]) -> complex:
    """A row of springs on hatched ground. Returns the place for its label."""
    down, length = item.toward, abs(stop - start)
    along, count = (stop - start) / length, max(2, round(length / 9))
    coil = [0, 2, *(complex(2.7 + 1.4 * k, 2 * (-1) ** k) for k in range(5)), 9, _BED]
    # The bed gives way to the symbol of a support.
    taken = [((at - start) / along).real for at in supports if abs(((at - start) / along).imag) < 1]

    def is_free(x: float) -> bool:
        return all(abs(x - other) > _SUPPORT for other in taken)

    for x in filter(is_free, (length * (k + 0.5) / count for k in range(count))):
        sheet.stroke(_polygon([start + along * x + down * step for step in coil], "hatch", item.about))
    ground = start + _BED * down
    for free, group in groupby((length * k / (2 * count) for k in range(2 * count + 1)), is_free):
        if free and len(feet := [ground + along * x for x in group]) > 1:
            sheet.stroke(_polygon([feet[0], feet[-1]], "symbol", item.about))
            for foot in feet[1:] if (down / along).imag < 0 else feet[:-1]:
                sheet.stroke(_polygon([foot, foot + down * (3.4 - 3j)], "hatch", item.about))
    return start + 0.7 * (stop - start) + BED_DEPTH * down


def extension(sheet: Sheet, start: complex, stop: complex) -> None:
    """From a dimension back toward its point, as far as nothing is in the way."""
    length = abs(stop - start)
    back, reach = (start - stop) / length, 5
    while reach + 4 < length and not sheet.crossings((stop + back * (reach + 1), stop + back * (reach + 2))):
        reach += 1
    sheet.stroke(Stroke(((stop + back * reach, stop),), "extension", "dimensions"))


def triad(sheet: Sheet, item: Triad) -> Iterator[tuple[str, complex, complex]]:
    """In a clear corner, or else on the left. Gives each letter with its place and direction."""
    low, high = sheet.bounds()
    ways = [axis / abs(axis) for axis in item.axes]
    tips = [_AXIS * way * max(abs(axis), 0.8) for axis, way in zip(item.axes, ways, strict=True)]
    reach = [
        -3 - 3j,
        3 + 3j,
        *(tip + 11 * way + pad for tip, way in zip(tips, ways, strict=True) for pad in (4 + 4j, -4 - 4j)),
    ]
    first = complex(min(p.real for p in reach), min(p.imag for p in reach))
    size = complex(max(p.real for p in reach), max(p.imag for p in reach)) - first
    corners = (complex(low.real - x, y) for x in range(0, 70, 6) for y in (low.imag, high.imag - size.imag))
    origin = next(corner for corner in corners if sheet.is_clear(corner + size / 2, size + 6 + 6j)) - first
    for tip in tips:
        sheet.stroke(Stroke(((origin, origin + tip),), "axis", "axes"))
    yield from ((letter, origin + tip, way) for letter, tip, way in zip("xyz", tips, ways, strict=True))
