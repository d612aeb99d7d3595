"""Figures as SVG, with their labels as outlines so that no font is needed."""

from collections.abc import Iterator

from ..derivation.scene import Figure
from .arranging import arranged
from .drawing import COLOURS, FONT, PENS, Circle, Shape, Stamp, Stroke, segments
from .glyphs import GLYPHS
from .mathematics import Mathematics
from .mathsvg import typeset, with_shared_glyphs

_ROW_GAP = 8
_BARBS = (0, -1 + 0.36j, -0.72, -1 - 0.36j)


def svg(figure: Figure, math: Mathematics, width: float) -> str:
    rows = arranged(figure, math, width)
    across, y, marks = max(row.width for row in rows), 0.0, []
    for row in rows:
        for x, drawing in row.drawings:
            origin = complex(x + (across - row.width) / 2, -y - row.top)
            marks += [f'<g transform="translate({_point(origin)})">', *map(_shape, drawing.shapes), "</g>"]
        y += row.top - row.bottom + _ROW_GAP
    down = y - _ROW_GAP
    reduced = min(1, width / across)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{across * reduced:.1f}pt" height="{down * reduced:.1f}pt" '
        f'viewBox="0 0 {across:.1f} {down:.1f}" role="img" fill="none" stroke-linejoin="round">'
        f'<rect width="100%" height="100%" fill="#{COLOURS["paper"]}"/>{"".join(marks)}</svg>'
    )


def svg_file(figure: Figure, math: Mathematics, width: float) -> str:
    """Smaller, for a file of its own: it holds the outline of each letter once."""
    drawing, _, outlines = with_shared_glyphs(svg(figure, math, width), "g").rpartition("</svg><svg ")
    return drawing + outlines[outlines.index("<defs>") :]


def _point(point: complex) -> str:
    return f"{round(point.real, 1) + 0.0:g} {round(-point.imag, 1) + 0.0:g}"


def _paint(style: str) -> str:
    pen = PENS[style]
    paint = f'stroke="#{COLOURS[pen.colour]}" stroke-width="{pen.width:g}"'
    if pen.fill:
        paint += f' fill="#{COLOURS[pen.fill]}" fill-opacity="{pen.opacity:g}"'
    dashes = " ".join(f"{x:g}" for x in pen.dashes)
    return paint + (f' stroke-dasharray="{dashes}"' if dashes else ' stroke-linecap="round"')


def _shape(shape: Shape | Circle) -> str:
    if isinstance(shape, Stroke):
        return "".join(_stroke(shape))
    if isinstance(shape, Circle):
        x, y = _point(shape.centre).split()
        return f'<circle cx="{x}" cy="{y}" r="{shape.radius:g}" {_paint(shape.style)}/>'
    if isinstance(shape, Stamp):
        marks = "".join(map(_shape, GLYPHS[shape.kind]))
        return f'<g transform="translate({_point(shape.at)}) rotate({-shape.degrees})">{marks}</g>'
    label = typeset(shape.tex, FONT)
    start = shape.centre + complex(-label.width, label.depth - label.height) / 2
    place = f"translate({_point(start)})scale({label.width / float(label.view_box.split()[2]):.4g})"
    return f'<g transform="{place}" fill="#{COLOURS[shape.colour]}">{label.marks}</g>'


def _stroke(stroke: Stroke) -> Iterator[str]:
    pen, first, steps = PENS[stroke.style], stroke.runs[0][0], list(segments(stroke))
    points = [first, *(point for step in steps for point in step)]
    last, way = points[-1], points[-1] - points[-2]
    way /= abs(way) or 1
    if pen.head:
        # The shaft stops inside the head, or it would blunt the tip.
        steps[-1] = (*steps[-1][:-1], last - 0.7 * pen.head * way)
        barbs = "L".join(_point(last + pen.head * way * barb) for barb in _BARBS)
        yield f'<path d="M{barbs}Z" fill="#{COLOURS[pen.colour]}"/>'
    path = f"M{_point(first)}" + "".join("LLC"[len(step) - 1] + " ".join(map(_point, step)) for step in steps)
    for end in (first, last) if pen.ticks else ():
        path += f"M{_point(end + 2.5j * way)}L{_point(end - 2.5j * way)}"
    yield f'<path d="{path}{"Z" * bool(pen.fill)}" {_paint(stroke.style)}/>'
