"""Draws a scene. What comes first has the first choice of place."""

from ..derivation import scene as parts
from . import solids
from .arrows import (
    draw_arrow,
    draw_couple,
    draw_course,
    draw_cut,
    draw_spatial_cut,
    draw_spread,
)
from .canvas import NEAR, Canvas, evenly, point_at
from .dimensioning import draw_angle, draw_inner_dimension, draw_outer_dimensions, draw_standing_dimensions
from .drawing import Drawing, Shape, Stamp, Stroke, Text
from .glyphs import depth_of
from .labelling import draw_labels
from .placement import measured


def _layer(shape: Shape) -> int:
    """Axes of symmetry lie under everything, and hinges over everything."""
    if isinstance(shape, Stroke):
        return -(shape.style == "mirror")
    return isinstance(shape, Stamp) and "hinge" in shape.kind


def plot(canvas: Canvas) -> Drawing:
    for band in canvas.each(parts.Band):
        base = tuple(map(canvas.at, band.base))
        tips = tuple(p + canvas.depth * x for p, x in zip(base, band.ordinates, strict=True))
        canvas.sheet.stroke(Stroke((base[::-1], tips), band.style, band.about))
        for index in evenly(base, 5)[1:-1] if band.hatched else ():
            canvas.line((point_at(base, index), point_at(tips, index)), f"{band.style} ordinate", band.about)
    _walls(canvas, in_front=False)
    _lines(canvas, axes=False)
    _walls(canvas, in_front=True)
    for glyph in canvas.each(parts.Glyph):
        _glyph(canvas, glyph)
    for bed in canvas.each(parts.Bedding):
        deep = (x for x in canvas.each(parts.Glyph) if depth_of(x.kind) * (x.toward / bed.toward).real > 9)
        under = solids.bedding(
            canvas.sheet, bed, canvas.at(bed.start), canvas.at(bed.stop), [canvas.at(x.at) for x in deep]
        )
        canvas.waiting.append((bed.label, under, bed.toward, "symbol"))
    for spread in sorted(canvas.each(parts.Spread), key=lambda load: not load.outlined):
        draw_spread(canvas, spread)
    for cut in canvas.each(parts.Cut):
        draw_spatial_cut(canvas, cut) if cut.way else draw_cut(canvas, cut)
    for angle in canvas.each(parts.Angle):
        draw_angle(canvas, angle)
    for arrow in sorted(canvas.each(parts.Arrow), key=lambda arrow: arrow.double):
        draw_arrow(canvas, arrow)
    for couple in canvas.each(parts.Couple):
        draw_couple(canvas, couple)
    for dimension in canvas.each(parts.Dimension):
        if dimension.place in ("on", "beside"):
            draw_inner_dimension(canvas, dimension)
    _lines(canvas, axes=True)
    draw_labels(canvas)
    for course in canvas.each(parts.Course):
        draw_course(canvas, course)
    draw_standing_dimensions(canvas)
    draw_outer_dimensions(canvas, "below", -1j)
    draw_outer_dimensions(canvas, "right", 1)
    for triad in canvas.each(parts.Triad):
        for letter, tip, way in solids.triad(canvas.sheet, triad):
            canvas.label((parts.Part(letter),), tip, way, "name", "axes", NEAR)
    return _finished(canvas)


def _finished(canvas: Canvas) -> Drawing:
    if canvas.scene.caption:
        low, _ = canvas.sheet.bounds()
        tex, size = measured(canvas.scene.caption, canvas.math, stacked=False)
        centre = complex(canvas.centre.real, low.imag - 9)
        if canvas.centre.imag < 1 and size.real < 40:
            # On the left of a level beam, it costs no height.
            centre = canvas.sheet.beside(size + 8j, 0, -1, 9) or complex(low.real - 5 - size.real / 2)
        canvas.sheet.write(Text(tex, centre, size, "ink", "caption"))
    low, high = canvas.sheet.bounds()
    shapes = sorted(canvas.sheet.shapes, key=_layer)
    return Drawing(tuple(shapes), low - 1 - 1j, high + 1 + 1j, canvas.scene.about, canvas.crowding)


def _lines(canvas: Canvas, axes: bool) -> None:
    """Axes of symmetry come late, since an arrow may lie on one."""
    for line in canvas.each(parts.Line):
        if (line.style == "mirror") == axes:
            canvas.sheet.stroke(Stroke(tuple(tuple(map(canvas.at, run)) for run in line.runs), line.style, line.about))


def _walls(canvas: Canvas, in_front: bool) -> None:
    for wall in canvas.each(parts.Wall):
        if wall.in_front == in_front:
            solids.wall(canvas.sheet, wall, canvas.at(wall.at))


def _glyph(canvas: Canvas, glyph: parts.Glyph) -> None:
    at = canvas.at(glyph.at)
    canvas.sheet.stamp(glyph.kind, at, glyph.toward, glyph.about)
    side = max((1j * glyph.toward, -1j * glyph.toward), key=lambda way: round(way.real + 2 * way.imag, 6))
    middle = at + glyph.toward * (11 if glyph.kind == "spring" else 6)
    canvas.waiting.append((glyph.label, middle + 3 * side, side, "symbol"))
