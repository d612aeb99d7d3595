"""Loads, reactions and the forces at a cut. Each arrow takes the clearest of its possible places."""

import cmath
import math
from itertools import pairwise

from ..derivation import scene as parts
from .canvas import NEAR, Canvas, arc, evenly, point_at, unit
from .drawing import Stamp
from .placement import measured


def draw_spread(canvas: Canvas, load: parts.Spread) -> None:
    height = canvas.load_height if load.outlined else 12 if load.double else 9
    base = tuple(canvas.at(p) + load.lift * canvas.load_height for p in load.base)
    tangents = [unit(b - a) for a, b in pairwise(base)]
    tangents.append(tangents[-1])
    slides = all(abs((x / t).imag) <= 0.3 * abs(x) for x, t in zip(load.arrows, tangents, strict=True))
    side = 1j
    if slides:
        # Arrows along the member run beside it, on its clearer side.
        side = min(
            (1j, -1j),
            key=lambda n: canvas.sheet.crossings([p + 5 * n * t for p, t in zip(base, tangents, strict=True)]) // 5,
        )
        base = tuple(p + 4 * side * t + x * height / 2 for p, t, x in zip(base, tangents, load.arrows, strict=True))
    else:
        base = tuple(p - 0.8 * unit(x) * bool(abs(x) > 1e-4) for p, x in zip(base, load.arrows, strict=True))
    arrows = load.arrows if load.outlined else tuple(x * max(1, 0.6 / (abs(x) or 1)) for x in load.arrows)
    tails = tuple(p - height * x for p, x in zip(base, arrows, strict=True))
    indices = evenly(base, 10.5 if load.outlined else 17 if load.double else 13)
    for index in indices[1:-1] if slides else indices:
        tail, head = point_at(tails, index), point_at(base, index)
        if abs(head - tail) > 3.6:
            canvas.shaft(tail, head, "spread", load.about, load.double)
    if load.outlined:
        canvas.line(tails, "outline", load.about)
        if load.lift:
            canvas.line(base, "outline", load.about)
    for k, words in load.labels:
        canvas.waiting.append((words, tails[k], side * tangents[k] if slides else -unit(arrows[k]), "load"))


def draw_arrow(canvas: Canvas, arrow: parts.Arrow) -> None:
    at, way = canvas.at(arrow.at), arrow.direction
    length = 17 if canvas.small or arrow.style == "motion" else 23
    # (cost, distance from the point, pushing or pulling, shift sideways)
    places = [(0.0, 1.5, -1, 0.0), (2.0, 1.5, 1, 0.0), (9.0, 17.0, -1, 0.0), (10.0, 17.0, 1, 0.0)]
    if canvas.scene.in_space:
        # A couple follows the force along the same axis.
        places += [(10.5, length + 5.0, -1, 0.0), (11.0, length + 5.0, 1, 0.0)]
    places += [(13.0 + abs(x) / 4, 0.0, side, x) for x in (5.0, -5.0, 14.0, -14.0) for side in (-1, 1)]
    options = []
    for cost, gap, side, shift in places:
        near = at + way * complex(side * gap, shift)
        crowded = canvas.sheet.crossings((near + side * way * 3, near + side * way * length))
        if arrow.style != "motion" and gap == 1.5 and side < 0 and _is_under_load(canvas, at, way):
            options.append((0.0, near, near + side * way * (length + 9), side))
        # In space, much of the box round the members is open air.
        if arrow.style == "load" and (crowded or not canvas.scene.in_space):
            crowded += 3 * _is_inside(canvas, near + side * way * length)
        options.append((cost + crowded, near, near + side * way * length, side))
        if not crowded:
            break
    cost, near, far, side = min(options, key=lambda option: option[0])
    canvas.crowding += cost > 12
    if abs(((near - at) / way).imag) > 1:
        canvas.line((at, near), "outline" if arrow.double and arrow.style == "load" else "guide", arrow.about)
    tail, head = (far, near) if side < 0 else (near, far)
    canvas.shaft(tail, head, arrow.style, arrow.about, arrow.double)
    canvas.waiting.append((arrow.label, far, side * way, arrow.style))


def _is_inside(canvas: Canvas, point: complex) -> bool:
    return 0 < point.real < 2 * canvas.centre.real and 0 < point.imag < 2 * canvas.centre.imag


def _is_under_load(canvas: Canvas, at: complex, way: complex) -> bool:
    """A force among the arrows of a spread load stands out above them."""
    return any(
        abs(canvas.at(p) - at) < 5 and abs(unit(x) - way) < 0.1
        for load in canvas.each(parts.Spread)
        if load.outlined
        for p, x in zip(load.base, load.arrows, strict=True)
    )


def draw_couple(canvas: Canvas, couple: parts.Couple) -> None:
    at, sweep = canvas.at(couple.at), 2.9
    radii = (5.5,) if couple.style == "spread" else (10, 14)
    options = [(radius, turn * math.pi / 4) for radius in radii for turn in (2, 3, 1, 4, 0, 5, 7, 6)]
    arcs = {(r, middle): arc(at, r, middle - couple.sense * sweep / 2, couple.sense * sweep) for r, middle in options}
    radius, middle = min(arcs, key=lambda key: canvas.sheet.crossings(arcs[key]) + key[0] / 2)
    canvas.line(arcs[radius, middle], couple.style, couple.about)
    way = cmath.rect(1, middle)
    canvas.waiting.append((couple.label, at + radius * way, way, couple.style))


def draw_cut(canvas: Canvas, cut: parts.Cut) -> None:
    t = cut.tangent
    at = canvas.at(cut.at) + cut.inset * t * (6 if cut.is_hinge else 14)
    alone = sum((other.at, other.tangent) == (cut.at, t) for other in canvas.each(parts.Cut)) == 1
    if not any(isinstance(shape, Stamp) and abs(shape.at - at) < 0.1 for shape in canvas.sheet.shapes):
        canvas.sheet.stamp("hinge" if cut.is_hinge else "cut", at, t, cut.about)
    normal = 1j * t if ((at - canvas.centre + 0.01j) / (1j * t)).real >= 0 else -1j * t
    canvas.crowding += not alone or bool(cut.inset)
    is_corner = abs(sum(cut.arms)) > 0.3
    for side, arm in zip((-1, 1), cut.arms, strict=True):
        # The part before the cut, on side -1, receives the force as it is counted.
        sense = -side * cut.sign
        if cut.force == "M":
            sweep = sense * (1.9 if cut.is_hinge and not is_corner else 1.15)
            points = arc(at, 8.5 if abs(sweep) > 1.5 else 13 if alone else 16, cmath.phase(arm) - sweep / 2, sweep)
        elif cut.force == "V":
            points = tuple(at + t * complex(6 * side, 8 * sense * k) for k in (-1, 1))
        else:
            middle = at + 9 * side * t + normal * (4.5 if alone else 14)
            points = tuple(middle + 7 * sense * k * t for k in (-1, 1))
        canvas.line(points, "redundant", cut.about)
    if cut.force == "N":
        anchor, toward = at + (4.5 if alone else 14) * normal, normal
    elif cut.force == "V":
        anchor, toward = at - 6 * t - 8 * normal, -normal
    elif cut.is_hinge:
        toward = -unit(sum(cut.arms)) if is_corner else normal
        anchor = at + (2 if is_corner else 7) * toward
    else:
        anchor, toward = at + 14 * t - 8 * normal, unit(t - normal)
    canvas.waiting.append((cut.label, anchor, toward, "redundant"))


def draw_spatial_cut(canvas: Canvas, cut: parts.Cut) -> None:
    """An arrow from each lip. Those along the member run beside it, and a couple follows the force on its axis."""
    t, is_couple = cut.tangent, cut.force.startswith("M")
    at = canvas.at(cut.at) + cut.inset * t * 20
    if not any(isinstance(shape, Stamp) and abs(shape.at - at) < 0.1 for shape in canvas.sheet.shapes):
        canvas.sheet.stamp("cut", at, t, cut.about)
    if not cut.force:
        canvas.waiting.append((cut.label, at, 1j * t if ((at - canvas.centre) / t).imag > 0 else -1j * t, "redundant"))
        return
    alike = [other for other in canvas.each(parts.Cut) if (other.at, other.tangent) == (cut.at, t)]
    canvas.crowding += len(alike) > 1 or bool(cut.inset)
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
        canvas.shaft(tail, tail + 15 * way, "redundant", cut.about, is_couple)
    canvas.waiting.append((cut.label, tail + (15 if out == way else 7.5) * way, out, "redundant"))


def draw_course(canvas: Canvas, course: parts.Course) -> None:
    run = tuple(map(canvas.at, course.run))
    points = [point_at(run, index) for index in evenly(run, 4)]
    _, size = measured(course.label, canvas.math, stacked=False)
    for first in range(1, len(points) - 4):
        piece = points[first : first + 4]
        normal = 1j * unit(piece[-1] - piece[0])
        for side in sorted((normal, -normal), key=lambda way: -round(((piece[1] - canvas.centre + 0.1j) / way).real)):
            arrow = [point + 5 * side for point in piece]
            middle = (arrow[0] + arrow[-1]) / 2
            centre = middle + 3.6 * side + complex(side.real * size.real, side.imag * size.imag) / 2
            if not canvas.sheet.crossings(arrow) and canvas.sheet.is_clear(centre, size):
                canvas.line(arrow, "variable", course.about)
                canvas.label(course.label, middle, side, "variable", course.about, NEAR)
                return
