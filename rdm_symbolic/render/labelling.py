"""Names and values beside what they belong to. One with no room is left out."""

from ..derivation import scene as parts
from . import solids
from .canvas import FAR, NEAR, Canvas, unit
from .drawing import Text
from .glyphs import depth_of
from .placement import measured


def draw_labels(canvas: Canvas) -> None:
    for words, at, toward, style in canvas.waiting:
        if words:
            canvas.label(words, at, toward, style, "labels", FAR)
    for value in canvas.each(parts.Value):
        _value(canvas, value)
    for label in canvas.each(parts.Label):
        if label.style == "name":
            _name(canvas, label)
        else:
            canvas.label(label.words, canvas.at(label.at), label.toward, label.style, "labels", NEAR)


def _name(canvas: Canvas, label: parts.Label) -> None:
    """Close to its node, or else behind the node's support or bed, rather than halfway to the next."""
    at, toward = canvas.at(label.at), label.toward
    _, size = measured(label.words, canvas.math, stacked=False)
    if canvas.sheet.room(size, at, toward, 6) is None:
        for bed in canvas.each(parts.Bedding):
            if min(abs(label.at - bed.start), abs(label.at - bed.stop)) * canvas.scale < 1:
                at, toward = canvas.at(label.at) + solids.BED_DEPTH * bed.toward, bed.toward
        for glyph in canvas.each(parts.Glyph):
            if glyph.at == label.at and (depth := depth_of(glyph.kind)) > 11:
                at, toward = canvas.at(label.at) + depth * glyph.toward, glyph.toward
    canvas.label(label.words, at, toward, "name", "nodes", NEAR)


def _value(canvas: Canvas, value: parts.Value) -> None:
    """Beyond the tip of its ordinate, or else across the member; never where it would seem another member's."""
    foot, out, along = canvas.at(value.at), value.toward, value.along
    tip = foot + canvas.depth * value.ordinate * out
    leans = (along,) if along else (1j * out, -1j * out)
    beyond = [(tip, out), *((tip, unit(out + k * lean)) for k in (0.5, 1) for lean in leans)]
    across = [(foot, -out), *((foot, unit(lean - out)) for lean in leans)]
    aside = [(tip, unit(out - along)), (tip, -along)] if along else [(tip + 8 * x, unit(out + x)) for x in leans]
    if not value.ordinate:
        # The force of a bar holds all along it.
        slides = [share * canvas.scene.grain * canvas.scale * lean for share in (0.15, 0.3) for lean in leans]
        aside = [(foot + slide, way) for slide in slides for way in (out, -out)]
    if along and canvas.sheet.crossings((tip + 3 * out, tip + 8 * out)) > 4:
        # The ordinate lies on another member, inside a corner.
        beyond, across = across, beyond
    choices = ((beyond, (2.5, 4.5)), (across, (3, 4.5)), (aside, (3,)), (beyond + across, (7,)))
    places = [(at, way, gap) for group, gaps in choices for gap in gaps for at, way in group]
    for tex, size in (measured((form,), canvas.math, stacked=True) for form in value.forms):
        for place in places:
            if (centre := canvas.sheet.beside(size, *place)) is not None:
                canvas.sheet.write(Text(tex, centre, size, "ink", "values"))
                return
    canvas.crowding += 1
