"""Dimension lines and angles."""

import cmath

from ..derivation import scene as parts
from ..derivation.scene import Words
from . import solids
from .canvas import NEAR, Canvas, arc, unit


def draw_standing_dimensions(canvas: Canvas) -> None:
    """In space, each row stands off along an axis, as near as there is room."""
    rows: dict[object, list[parts.Dimension]] = {}
    for x in canvas.each(parts.Dimension):
        if x.place == "off":
            way = unit(x.stop - x.start)
            rows.setdefault((round(way.real, 4), round(way.imag, 4)) if x.chained else x, []).append(x)
    for row in rows.values():
        away, spans = row[0].away, [(canvas.at(x.start), canvas.at(x.stop)) for x in row]
        normal = 1j * unit(spans[0][1] - spans[0][0])
        normal *= 1 if (away / normal).real > 0 else -1
        step = away / max((away / normal).real, 0.5)
        shift = min(
            (step * gap for gap in range(9, 50, 4)),
            key=lambda x: abs(x) / 5 + sum(canvas.sheet.crossings((a + x, b + x)) for a, b in spans),
        )
        for a, b in spans:
            canvas.line((a + shift, b + shift), "angle", "dimensions")
        for end in dict.fromkeys(end for span in spans for end in span):
            solids.extension(canvas.sheet, end, end + shift + 2.5 * away)
        for (a, b), x in zip(spans, row, strict=True):
            canvas.label(x.label, (a + b) / 2 + shift, normal, "size", "dimensions", NEAR)


def draw_angle(canvas: Canvas, angle: parts.Angle) -> None:
    at, start = canvas.at(angle.at), cmath.phase(angle.start)
    radius = 16 if abs(angle.sweep) > 0.9 else 26
    for way in (angle.start, angle.start * cmath.rect(1, angle.sweep)):
        if canvas.sheet.crossings((at + way * (radius - 5), at + way * (radius + 3))) < 8:
            canvas.line((at, at + way * (radius + 4)), "guide", "angles")
    canvas.line(arc(at, radius, start, angle.sweep), "angle", "angles")
    way = cmath.rect(1, start + angle.sweep / 2)
    canvas.waiting.append((angle.label, at + radius * way, way, "angle"))


def draw_inner_dimension(canvas: Canvas, dimension: parts.Dimension) -> None:
    start, stop = canvas.at(dimension.start), canvas.at(dimension.stop)
    normal = 1j * unit(stop - start)
    if (((start + stop) / 2 - canvas.centre + 0.01j) / normal).real < 0:
        normal = -normal
    shift = 0j
    if dimension.place == "beside":
        shifts = [normal * x for x in (9, -9, 16, -16, 24, -24)]
        shift = min(shifts, key=lambda x: canvas.sheet.crossings((start + x, stop + x)) + abs(x) / 3)
    canvas.line((start + shift, stop + shift), dimension.style, "dimensions")
    canvas.waiting.append((dimension.label, (start + stop) / 2 + shift, unit(shift or normal), "size"))


def draw_outer_dimensions(canvas: Canvas, place: str, outward: complex) -> None:
    """In rows beyond everything else. The chain of the nodes comes last, and so lies outermost."""
    rows: list[list[tuple[float, float, Words]]] = []
    chained = False
    for dimension in canvas.each(parts.Dimension):
        if dimension.place == place:
            low, high = sorted((canvas.at(x) / outward).imag for x in (dimension.start, dimension.stop))
            if (
                not rows
                or dimension.chained != chained
                or any(min(high, b) - max(low, a) > 0.1 for a, b, _ in rows[-1])
            ):
                rows.append([])
            rows[-1].append((low, high, dimension.label))
            chained = dimension.chained
    for row in rows:
        level = max((corner / outward).real for corner in canvas.sheet.bounds()) + 5
        for low, high, _ in row:
            canvas.line([complex(level, x) * outward for x in (low, high)], "size", "dimensions")
        for low, high, words in row:
            canvas.label(words, complex(level, (low + high) / 2) * outward, outward, "size", "dimensions", 6)
