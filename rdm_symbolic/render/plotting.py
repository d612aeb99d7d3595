"""A scene at one scale. Each symbol takes the clearest of its possible places; a label with no room is left out."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import TypeVar

from ..derivation import scene as parts
from ..derivation.scene import Run, Scene, Words
from . import solids
from .drawing import PENS, Drawing, Shape, Stamp, Stroke, Text
from .glyphs import depth_of
from .mathematics import Mathematics
from .placement import Sheet, measured

T = TypeVar("T")
_FAR, _NEAR = 27, 16
"""How far a label may stand from its point: that of a symbol, and the name of a node."""


def _unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def _arc(centre: complex, radius: float, start: float, sweep: float) -> Run:
    return tuple(centre + cmath.rect(radius, start + sweep * k / 12) for k in range(13))


def _along(run: Sequence[complex], index: float) -> complex:
    whole = min(int(index), len(run) - 2)
    return run[whole] + (run[whole + 1] - run[whole]) * (index - whole)


def _evenly(run: Run, spacing: float) -> list[float]:
    """Indices into a run, at equal distances along it."""
    lengths = [0.0, *accumulate(abs(b - a) for a, b in pairwise(run))]
    count, indices = max(2, round(lengths[-1] / spacing)), []
    for wanted in (lengths[-1] * k / count for k in range(count + 1)):
        k = max(k for k, length in enumerate(lengths[:-1]) if length <= wanted)
        indices.append(k + (wanted - lengths[k]) / (lengths[k + 1] - lengths[k] or 1))
    return indices


def _layer(shape: Shape) -> int:
    """Axes of symmetry lie under everything, and hinges over everything."""
    if isinstance(shape, Stroke):
        return -(shape.style == "mirror")
    return isinstance(shape, Stamp) and "hinge" in shape.kind


def extent(scene: Scene) -> tuple[complex, complex]:
    """The corners of the box round the members."""
    lines = (x for x in scene.items if isinstance(x, parts.Line) and x.style not in ("mirror", "deflected", "symbol"))
    points = [point for line in lines for run in line.runs for point in run]
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


class Plot:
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

    def drawn(self) -> Drawing:
        for band in self.each(parts.Band):
            base = tuple(map(self.at, band.base))
            tips = tuple(p + self.depth * x for p, x in zip(base, band.ordinates, strict=True))
            self.sheet.stroke(Stroke((base[::-1], tips), band.style, band.about))
            for index in _evenly(base, 5)[1:-1] if band.hatched else ():
                self.line((_along(base, index), _along(tips, index)), f"{band.style} ordinate", band.about)
        self.walls(in_front=False)
        self.lines(axes=False)
        self.walls(in_front=True)
        for glyph in self.each(parts.Glyph):
            self.glyph(glyph)
        for bed in self.each(parts.Bedding):
            deep = (x for x in self.each(parts.Glyph) if depth_of(x.kind) * (x.toward / bed.toward).real > 9)
            under = solids.bedding(
                self.sheet, bed, self.at(bed.start), self.at(bed.stop), [self.at(x.at) for x in deep]
            )
            self.waiting.append((bed.label, under, bed.toward, "symbol"))
        for spread in sorted(self.each(parts.Spread), key=lambda load: not load.outlined):
            self.spread(spread)
        for cut in self.each(parts.Cut):
            self.spatial_cut(cut) if cut.way else self.cut(cut)
        for angle in self.each(parts.Angle):
            self.angle(angle)
        for arrow in sorted(self.each(parts.Arrow), key=lambda arrow: arrow.double):
            self.arrow(arrow)
        for couple in self.each(parts.Couple):
            self.couple(couple)
        for dimension in self.each(parts.Dimension):
            if dimension.place in ("on", "beside"):
                self.inner_dimension(dimension)
        self.lines(axes=True)
        self.labels()
        for course in self.each(parts.Course):
            self.course(course)
        self.standing_dimensions()
        self.outer_dimensions("below", -1j)
        self.outer_dimensions("right", 1)
        for triad in self.each(parts.Triad):
            for letter, tip, way in solids.triad(self.sheet, triad):
                self.label((parts.Part(letter),), tip, way, "name", "axes", _NEAR)
        return self.finished()

    def finished(self) -> Drawing:
        if self.scene.caption:
            low, _ = self.sheet.bounds()
            tex, size = measured(self.scene.caption, self.math, stacked=False)
            centre = complex(self.centre.real, low.imag - 9)
            if self.centre.imag < 1 and size.real < 40:
                # On the left of a level beam, it costs no height.
                centre = self.sheet.beside(size + 8j, 0, -1, 9) or complex(low.real - 5 - size.real / 2)
            self.sheet.write(Text(tex, centre, size, "ink", "caption"))
        low, high = self.sheet.bounds()
        shapes = sorted(self.sheet.shapes, key=_layer)
        return Drawing(tuple(shapes), low - 1 - 1j, high + 1 + 1j, self.scene.about, self.crowding)

    def lines(self, axes: bool) -> None:
        """Axes of symmetry come late, since an arrow may lie on one."""
        for line in self.each(parts.Line):
            if (line.style == "mirror") == axes:
                self.sheet.stroke(Stroke(tuple(tuple(map(self.at, run)) for run in line.runs), line.style, line.about))

    def walls(self, in_front: bool) -> None:
        for wall in self.each(parts.Wall):
            if wall.in_front == in_front:
                solids.wall(self.sheet, wall, self.at(wall.at))

    def line(self, points: Sequence[complex], style: str, about: str) -> None:
        self.sheet.stroke(Stroke((tuple(points),), style, about))

    def shaft(self, tail: complex, head: complex, style: str, about: str, double: bool) -> None:
        self.line((tail, head), style, about)
        if double:
            self.line((tail, head - 0.75 * PENS[style].head * _unit(head - tail)), style, about)

    def label(self, words: Words, at: complex, toward: complex, style: str, about: str, reach: float) -> None:
        tex, size = measured(words, self.math, stacked=False)
        if (centre := self.sheet.room(size, at, toward, reach)) is not None:
            self.sheet.write(Text(tex, centre, size, "ink" if style == "name" else PENS[style].colour, about))
        else:
            self.crowding += 1

    def labels(self) -> None:
        for words, at, toward, style in self.waiting:
            if words:
                self.label(words, at, toward, style, "labels", _FAR)
        for value in self.each(parts.Value):
            self.value(value)
        for label in self.each(parts.Label):
            if label.style == "name":
                self.name(label)
            else:
                self.label(label.words, self.at(label.at), label.toward, label.style, "labels", _NEAR)

    def name(self, label: parts.Label) -> None:
        """Close to its node, or else behind the node's support or bed, rather than halfway to the next."""
        at, toward = self.at(label.at), label.toward
        _, size = measured(label.words, self.math, stacked=False)
        if self.sheet.room(size, at, toward, 6) is None:
            for bed in self.each(parts.Bedding):
                if min(abs(label.at - bed.start), abs(label.at - bed.stop)) * self.scale < 1:
                    at, toward = self.at(label.at) + solids.BED_DEPTH * bed.toward, bed.toward
            for glyph in self.each(parts.Glyph):
                if glyph.at == label.at and (depth := depth_of(glyph.kind)) > 11:
                    at, toward = self.at(label.at) + depth * glyph.toward, glyph.toward
        self.label(label.words, at, toward, "name", "nodes", _NEAR)

    def value(self, value: parts.Value) -> None:
        """Beyond the tip of its ordinate, or else across the member; never where it would seem another member's."""
        foot, out, along = self.at(value.at), value.toward, value.along
        tip = foot + self.depth * value.ordinate * out
        leans = (along,) if along else (1j * out, -1j * out)
        beyond = [(tip, out), *((tip, _unit(out + k * lean)) for k in (0.5, 1) for lean in leans)]
        across = [(foot, -out), *((foot, _unit(lean - out)) for lean in leans)]
        aside = [(tip, _unit(out - along)), (tip, -along)] if along else [(tip + 8 * x, _unit(out + x)) for x in leans]
        if not value.ordinate:
            # The force of a bar holds all along it.
            slides = [share * self.scene.grain * self.scale * lean for share in (0.15, 0.3) for lean in leans]
            aside = [(foot + slide, way) for slide in slides for way in (out, -out)]
        if along and self.sheet.crossings((tip + 3 * out, tip + 8 * out)) > 4:
            # The ordinate lies on another member, inside a corner.
            beyond, across = across, beyond
        choices = ((beyond, (2.5, 4.5)), (across, (3, 4.5)), (aside, (3,)), (beyond + across, (7,)))
        places = [(at, way, gap) for group, gaps in choices for gap in gaps for at, way in group]
        for tex, size in (measured((form,), self.math, stacked=True) for form in value.forms):
            for place in places:
                if (centre := self.sheet.beside(size, *place)) is not None:
                    self.sheet.write(Text(tex, centre, size, "ink", "values"))
                    return
        self.crowding += 1

    def glyph(self, glyph: parts.Glyph) -> None:
        at = self.at(glyph.at)
        self.sheet.stamp(glyph.kind, at, glyph.toward, glyph.about)
        side = max((1j * glyph.toward, -1j * glyph.toward), key=lambda way: round(way.real + 2 * way.imag, 6))
        middle = at + glyph.toward * (11 if glyph.kind == "spring" else 6)
        self.waiting.append((glyph.label, middle + 3 * side, side, "symbol"))

    def spread(self, load: parts.Spread) -> None:
        height = self.load_height if load.outlined else 12 if load.double else 9
        base = tuple(self.at(p) + load.lift * self.load_height for p in load.base)
        tangents = [_unit(b - a) for a, b in pairwise(base)]
        tangents.append(tangents[-1])
        slides = all(abs((x / t).imag) <= 0.3 * abs(x) for x, t in zip(load.arrows, tangents, strict=True))
        side = 1j
        if slides:
            # Arrows along the member run beside it, on its clearer side.
            side = min(
                (1j, -1j),
                key=lambda n: self.sheet.crossings([p + 5 * n * t for p, t in zip(base, tangents, strict=True)]) // 5,
            )
            base = tuple(p + 4 * side * t + x * height / 2 for p, t, x in zip(base, tangents, load.arrows, strict=True))
        else:
            base = tuple(p - 0.8 * _unit(x) * bool(abs(x) > 1e-4) for p, x in zip(base, load.arrows, strict=True))
        arrows = load.arrows if load.outlined else tuple(x * max(1, 0.6 / (abs(x) or 1)) for x in load.arrows)
        tails = tuple(p - height * x for p, x in zip(base, arrows, strict=True))
        indices = _evenly(base, 10.5 if load.outlined else 17 if load.double else 13)
        for index in indices[1:-1] if slides else indices:
            tail, head = _along(tails, index), _along(base, index)
            if abs(head - tail) > 3.6:
                self.shaft(tail, head, "spread", load.about, load.double)
        if load.outlined:
            self.line(tails, "outline", load.about)
            if load.lift:
                self.line(base, "outline", load.about)
        for k, words in load.labels:
            self.waiting.append((words, tails[k], side * tangents[k] if slides else -_unit(arrows[k]), "load"))

    def arrow(self, arrow: parts.Arrow) -> None:
        at, way = self.at(arrow.at), arrow.direction
        length = 17 if self.small or arrow.style == "motion" else 23
        # (cost, distance from the point, pushing or pulling, shift sideways)
        places = [(0.0, 1.5, -1, 0.0), (2.0, 1.5, 1, 0.0), (9.0, 17.0, -1, 0.0), (10.0, 17.0, 1, 0.0)]
        if self.scene.in_space:
            # A couple follows the force along the same axis.
            places += [(10.5, length + 5.0, -1, 0.0), (11.0, length + 5.0, 1, 0.0)]
        places += [(13.0 + abs(x) / 4, 0.0, side, x) for x in (5.0, -5.0, 14.0, -14.0) for side in (-1, 1)]
        options = []
        for cost, gap, side, shift in places:
            near = at + way * complex(side * gap, shift)
            crowded = self.sheet.crossings((near + side * way * 3, near + side * way * length))
            if arrow.style != "motion" and gap == 1.5 and side < 0 and self.is_under_load(at, way):
                options.append((0.0, near, near + side * way * (length + 9), side))
            # In space, much of the box round the members is open air.
            if arrow.style == "load" and (crowded or not self.scene.in_space):
                crowded += 3 * self.is_inside(near + side * way * length)
            options.append((cost + crowded, near, near + side * way * length, side))
            if not crowded:
                break
        cost, near, far, side = min(options, key=lambda option: option[0])
        self.crowding += cost > 12
        if abs(((near - at) / way).imag) > 1:
            self.line((at, near), "outline" if arrow.double and arrow.style == "load" else "guide", arrow.about)
        tail, head = (far, near) if side < 0 else (near, far)
        self.shaft(tail, head, arrow.style, arrow.about, arrow.double)
        self.waiting.append((arrow.label, far, side * way, arrow.style))

    def is_inside(self, point: complex) -> bool:
        return 0 < point.real < 2 * self.centre.real and 0 < point.imag < 2 * self.centre.imag

    def is_under_load(self, at: complex, way: complex) -> bool:
        """A force among the arrows of a spread load stands out above them."""
        return any(
            abs(self.at(p) - at) < 5 and abs(_unit(x) - way) < 0.1
            for load in self.each(parts.Spread)
            if load.outlined
            for p, x in zip(load.base, load.arrows, strict=True)
        )

    def couple(self, couple: parts.Couple) -> None:
        at, sweep = self.at(couple.at), 2.9
        radii = (5.5,) if couple.style == "spread" else (10, 14)
        options = [(radius, turn * math.pi / 4) for radius in radii for turn in (2, 3, 1, 4, 0, 5, 7, 6)]
        arcs = {
            (r, middle): _arc(at, r, middle - couple.sense * sweep / 2, couple.sense * sweep) for r, middle in options
        }
        radius, middle = min(arcs, key=lambda key: self.sheet.crossings(arcs[key]) + key[0] / 2)
        self.line(arcs[radius, middle], couple.style, couple.about)
        way = cmath.rect(1, middle)
        self.waiting.append((couple.label, at + radius * way, way, couple.style))

    def cut(self, cut: parts.Cut) -> None:
        t = cut.tangent
        at = self.at(cut.at) + cut.inset * t * (6 if cut.is_hinge else 14)
        alone = sum((other.at, other.tangent) == (cut.at, t) for other in self.each(parts.Cut)) == 1
        if not any(isinstance(shape, Stamp) and abs(shape.at - at) < 0.1 for shape in self.sheet.shapes):
            self.sheet.stamp("hinge" if cut.is_hinge else "cut", at, t, cut.about)
        normal = 1j * t if ((at - self.centre + 0.01j) / (1j * t)).real >= 0 else -1j * t
        self.crowding += not alone or bool(cut.inset)
        is_corner = abs(sum(cut.arms)) > 0.3
        for side, arm in zip((-1, 1), cut.arms, strict=True):
            # The part before the cut, on side -1, receives the force as it is counted.
            sense = -side * cut.sign
            if cut.force == "M":
                sweep = sense * (1.9 if cut.is_hinge and not is_corner else 1.15)
                points = _arc(at, 8.5 if abs(sweep) > 1.5 else 13 if alone else 16, cmath.phase(arm) - sweep / 2, sweep)
            elif cut.force == "V":
                points = tuple(at + t * complex(6 * side, 8 * sense * k) for k in (-1, 1))
            else:
                middle = at + 9 * side * t + normal * (4.5 if alone else 14)
                points = tuple(middle + 7 * sense * k * t for k in (-1, 1))
            self.line(points, "redundant", cut.about)
        if cut.force == "N":
            anchor, toward = at + (4.5 if alone else 14) * normal, normal
        elif cut.force == "V":
            anchor, toward = at - 6 * t - 8 * normal, -normal
        elif cut.is_hinge:
            toward = -_unit(sum(cut.arms)) if is_corner else normal
            anchor = at + (2 if is_corner else 7) * toward
        else:
            anchor, toward = at + 14 * t - 8 * normal, _unit(t - normal)
        self.waiting.append((cut.label, anchor, toward, "redundant"))

    def spatial_cut(self, cut: parts.Cut) -> None:
        """An arrow from each lip. Those along the member run beside it, and a couple follows the force on its axis."""
        t, is_couple = cut.tangent, cut.force.startswith("M")
        at = self.at(cut.at) + cut.inset * t * 20
        if not any(isinstance(shape, Stamp) and abs(shape.at - at) < 0.1 for shape in self.sheet.shapes):
            self.sheet.stamp("cut", at, t, cut.about)
        if not cut.force:
            self.waiting.append((cut.label, at, 1j * t if ((at - self.centre) / t).imag > 0 else -1j * t, "redundant"))
            return
        alike = [other for other in self.each(parts.Cut) if (other.at, other.tangent) == (cut.at, t)]
        self.crowding += len(alike) > 1 or bool(cut.inset)
        gap = 19 if is_couple and sum(other.way == cut.way for other in alike) > 1 else 2
        for side in (1, -1):
            way = -side * cut.sign * cut.way
            tail, out = at + 4 * side * t + gap * way, way
            if cut.force in ("N", "Mt"):
                out = 1j * t * (1 if (t.real > 0) == is_couple else -1)
                tail = at + (11 + gap - 2) * side * t + 5 * out - 7.5 * way
            elif abs((way / t).imag) < 0.5:
                # It only seems to lie along the member.
                tail += 5j * side * t
            self.shaft(tail, tail + 15 * way, "redundant", cut.about, is_couple)
        self.waiting.append((cut.label, tail + (15 if out == way else 7.5) * way, out, "redundant"))

    def standing_dimensions(self) -> None:
        """In space, each row stands off along an axis, as near as there is room."""
        rows: dict[object, list[parts.Dimension]] = {}
        for x in self.each(parts.Dimension):
            if x.place == "off":
                way = _unit(x.stop - x.start)
                rows.setdefault((round(way.real, 4), round(way.imag, 4)) if x.chained else x, []).append(x)
        for row in rows.values():
            away, spans = row[0].away, [(self.at(x.start), self.at(x.stop)) for x in row]
            normal = 1j * _unit(spans[0][1] - spans[0][0])
            normal *= 1 if (away / normal).real > 0 else -1
            step = away / max((away / normal).real, 0.5)
            shift = min(
                (step * gap for gap in range(9, 50, 4)),
                key=lambda x: abs(x) / 5 + sum(self.sheet.crossings((a + x, b + x)) for a, b in spans),
            )
            for a, b in spans:
                self.line((a + shift, b + shift), "angle", "dimensions")
            for end in dict.fromkeys(end for span in spans for end in span):
                solids.extension(self.sheet, end, end + shift + 2.5 * away)
            for (a, b), x in zip(spans, row, strict=True):
                self.label(x.label, (a + b) / 2 + shift, normal, "size", "dimensions", _NEAR)

    def angle(self, angle: parts.Angle) -> None:
        at, start = self.at(angle.at), cmath.phase(angle.start)
        radius = 16 if abs(angle.sweep) > 0.9 else 26
        for way in (angle.start, angle.start * cmath.rect(1, angle.sweep)):
            if self.sheet.crossings((at + way * (radius - 5), at + way * (radius + 3))) < 8:
                self.line((at, at + way * (radius + 4)), "guide", "angles")
        self.line(_arc(at, radius, start, angle.sweep), "angle", "angles")
        way = cmath.rect(1, start + angle.sweep / 2)
        self.waiting.append((angle.label, at + radius * way, way, "angle"))

    def inner_dimension(self, dimension: parts.Dimension) -> None:
        start, stop = self.at(dimension.start), self.at(dimension.stop)
        normal = 1j * _unit(stop - start)
        if (((start + stop) / 2 - self.centre + 0.01j) / normal).real < 0:
            normal = -normal
        shift = 0j
        if dimension.place == "beside":
            shifts = [normal * x for x in (9, -9, 16, -16, 24, -24)]
            shift = min(shifts, key=lambda x: self.sheet.crossings((start + x, stop + x)) + abs(x) / 3)
        self.line((start + shift, stop + shift), dimension.style, "dimensions")
        self.waiting.append((dimension.label, (start + stop) / 2 + shift, _unit(shift or normal), "size"))

    def outer_dimensions(self, place: str, outward: complex) -> None:
        """In rows beyond everything else. The chain of the nodes comes last, and so lies outermost."""
        rows: list[list[tuple[float, float, Words]]] = []
        chained = False
        for dimension in self.each(parts.Dimension):
            if dimension.place == place:
                low, high = sorted((self.at(x) / outward).imag for x in (dimension.start, dimension.stop))
                if (
                    not rows
                    or dimension.chained != chained
                    or any(min(high, b) - max(low, a) > 0.1 for a, b, _ in rows[-1])
                ):
                    rows.append([])
                rows[-1].append((low, high, dimension.label))
                chained = dimension.chained
        for row in rows:
            level = max((corner / outward).real for corner in self.sheet.bounds()) + 5
            for low, high, _ in row:
                self.line([complex(level, x) * outward for x in (low, high)], "size", "dimensions")
            for low, high, words in row:
                self.label(words, complex(level, (low + high) / 2) * outward, outward, "size", "dimensions", 6)

    def course(self, course: parts.Course) -> None:
        run = tuple(map(self.at, course.run))
        points = [_along(run, index) for index in _evenly(run, 4)]
        _, size = measured(course.label, self.math, stacked=False)
        for first in range(1, len(points) - 4):
            piece = points[first : first + 4]
            normal = 1j * _unit(piece[-1] - piece[0])
            for side in sorted((normal, -normal), key=lambda way: -round(((piece[1] - self.centre + 0.1j) / way).real)):
                arrow = [point + 5 * side for point in piece]
                middle = (arrow[0] + arrow[-1]) / 2
                centre = middle + 3.6 * side + complex(side.real * size.real, side.imag * size.imag) / 2
                if not self.sheet.crossings(arrow) and self.sheet.is_clear(centre, size):
                    self.line(arrow, "variable", course.about)
                    self.label(course.label, middle, side, "variable", course.about, _NEAR)
                    return
