"""Mohr's three circles; and beside them, where one axis is principal, the element seen along it."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence

import sympy as sp

from ...algebra.sampling import typical_points
from ...algebra.signs import known_sign
from ...errors import InputError
from ...numeric import evaluate
from ...strength.continuum.principal import Principal
from ..scene import Angle, Figure, Item, Label, Line, Scene, Words
from .page import LETTER, MEASURE, Page, rounded, unit_for
from .principal import root_names
from .statement import facet_words

_STEPS, _RADIUS = 48, 74
"""The radius of the great circle is in points."""
_LEAST = 54
"""What a scene's grain measures on the page."""


def _circle(centre: complex, radius: float, style: str) -> Line:
    run = tuple(centre + cmath.rect(radius, math.tau * k / _STEPS) for k in range(_STEPS + 1))
    return Line((run,), style, "circles")


def _segment(start: complex, stop: complex, style: str) -> Line:
    return Line(((start, stop),), style, "construction")


def circles(page: Page, kind: str, facets: Sequence[tuple[sp.Expr, ...]]) -> None:
    """The first of the `facets` is marked."""
    found, field = page.state.principal(kind), page.state.field
    symbols = set().union(*(x.symbols for x in found.tensor.values()))
    (point,) = typical_points(field, symbols, 1, pinned=True)
    values = {x: field.values.get(x, point.number(x)) for x in symbols}

    def number(form: sp.Expr) -> float:
        return float(evaluate(form, values))

    try:
        roots = [number(form) for form in [page.tidy(root) for root in found.roots] or found.values]
    except InputError:
        return
    if (radius := (max(roots) - min(roots)) / 2) <= 1e-12 * max(map(abs, roots)):
        page.write(page.text("mohr_point"))
        return

    def component(i: int, j: int) -> float:
        return number(page.tidy(found.tensor[i, j])) / radius

    if found.axis is not None and not found.is_diagonal:
        roots[:2] = sorted(roots[:2], reverse=True)
    free = symbols - set(field.values)
    unit, scale = ("", 0.0) if free else unit_for(page.state, max(map(abs, roots)), *MEASURE[kind])
    numbers = [rounded(root / scale * (abs(root) > 1e-12 * radius)) for root in roots] if scale else []
    items = list(_three_circles(kind, [root / radius for root in roots], root_names(page, kind), numbers, unit))
    scenes = []
    texts = [page.text(f"mohr_{kind}")]
    if found.axis is not None and not found.is_diagonal:
        items += _diameter(page, found, component)
        first, second = (page.axes.symbols[k] for k in found.plane)
        shear = page.component(LETTER[kind], found.plane)
        texts.append(
            page.text(
                "mohr_diameter",
                first=first,
                second=second,
                shear=shear,
                X=_name(page, found.plane[0]),
                Y=_name(page, found.plane[1]),
            )
        )
        if kind == "stress":
            scenes.append(Scene(tuple(_element(page, found, component)), _LEAST / 26, "structure", "element"))
    if facets and (place := _place(page, facets[0], component)) is not None:
        name = sp.Symbol("P_n")
        items += [_circle(place, 0.02, "member"), Label(place, (name,), _outward(place, min(roots) / radius + 1))]
        texts.append(page.text(f"mohr_facet_{kind}", name=name, facet=facet_words(page, facets[0])))
    entries = [x for x in found.tensor.values() if x]
    is_scaled = known_sign(entries[0]) and not any((x / entries[0]).symbols & free for x in entries)
    page.write(*texts, page.text("mohr_sample") if free and not is_scaled else ())
    page.blocks.append(Figure((*scenes, Scene(tuple(items), _LEAST / _RADIUS, "structure", "mohr"))))


def _outward(place: complex, centre: float) -> complex:
    return cmath.rect(1, cmath.phase(place - centre) if abs(place.imag) > 0.05 else math.pi / 3)


def _place(page: Page, facet: tuple[sp.Expr, ...], component: Callable[[int, int], float]) -> complex | None:
    """Of a facet whose normal is known in numbers. Its shear has the sign that tau() gives it."""
    normal = [page.tidy.number(page.tidy(x)) for x in page.state.normal(facet)]
    if None in normal:
        return None
    n = [x or 0 for x in normal]
    traction = [sum(component(i, j) * n[j] for j in range(3)) for i in range(3)]
    along = sum(x * y for x, y in zip(traction, n, strict=True))
    if len(facet) == 1 and abs(traction[2]) < 1e-12:
        return complex(along, n[0] * traction[1] - n[1] * traction[0])
    return complex(along, math.sqrt(max(0, sum(x * x for x in traction) - along**2)))


def _three_circles(
    kind: str, roots: list[float], names: Sequence[sp.Symbol], numbers: Sequence[sp.Expr], unit: str
) -> Iterator[Item]:
    """The great circle has radius one."""
    low, middle, high = sorted(roots)
    yield _circle((low + high) / 2, 1, "positive")
    for a, b in ((low, middle), (middle, high)):
        if b - a > 1.999:
            yield _circle((a + b) / 2, 1, "hollow")
        elif b - a > 1e-3:
            yield _circle((a + b) / 2, (b - a) / 2, "hollow")
    # An origin far from the circles would leave them no room.
    origin = min(max(0, low - 1.2), high + 1.2)
    left, right = min(low, origin) - 0.45, max(high, origin) + 0.55
    if origin:
        cut = low - 0.7 if low > 0 else high + 0.55
        yield _segment(left, cut, "symbol")
        yield from (_segment(x - 0.03 - 0.08j, x + 0.03 + 0.08j, "symbol") for x in (cut, cut + 0.1))
        left = cut + 0.1
    yield _segment(left, right, "axis")
    yield _segment(origin - 1.1j, origin + 1.25j, "axis")
    across: sp.Expr = sp.Symbol("tau") if kind == "stress" else sp.Symbol("gamma") / 2
    yield Label(right, (sp.Symbol(f"{LETTER[kind]}_n"), *[f" ({unit})"] * bool(unit)), 1, "axis")
    yield Label(origin + 1.25j, (across,), 1j, "axis")
    groups: dict[float, Words] = {}
    for root, name in sorted(zip(roots, names, strict=True), key=lambda pair: pair[1].name):
        key = round(root, 9)
        groups[key] = (*groups[key], " = ", name) if key in groups else (name,)

    def side(root: float) -> int:
        return 1 if root > high - 1e-6 or (root > low + 1e-6 and root - low < high - root) else -1

    for root, words in groups.items():
        yield _circle(root, 0.015, "member")
        yield Label(root, words, cmath.rect(1, (math.pi / 2 - side(root) * 0.9) * (1 if numbers else -1)))
    for root, value in dict(zip((round(root, 9) for root in roots), numbers, strict=False)).items():
        yield Label(root, (value,), cmath.rect(1, side(root) * 0.9 - math.pi / 2), "axis")


def _name(page: Page, axis: int) -> sp.Symbol:
    return page.component("P", (axis,))


def _diameter(page: Page, found: Principal, component: Callable[[int, int], float]) -> Iterator[Item]:
    i, j = found.plane
    ends = complex(component(i, i), component(i, j)), complex(component(j, j), -component(i, j))
    centre = sum(ends) / 2
    if (radius := abs(ends[0] - centre)) < 0.1:
        return
    yield _segment(*ends, "outline")
    for axis, end in zip((i, j), ends, strict=True):
        yield _circle(end, 0.015, "member")
        yield Label(end, (_name(page, axis),), (end - centre) / radius)
    if radius > 0.55 and found.has_angle and abs(sweep := cmath.phase(ends[0] - centre)) > 0.2:
        yield Angle(centre, 1, sweep, (2 * page.letter("theta_p"),))


def _element(page: Page, found: Principal, component: Callable[[int, int], float]) -> Iterator[Item]:
    """Each arrow points the way that its stress acts."""
    i, j = found.plane
    corners = (1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j)
    yield Line(tuple(zip(corners, corners[1:], strict=False)), "wall", "element")
    for axis, normal, tangent in ((i, 1, 1j), (j, 1j, 1)):
        for side in (1, -1):
            out, along = side * normal, side * tangent * math.copysign(0.7, component(i, j))
            yield _segment(1.18 * out - along, 1.18 * out + along, "load")
            if pull := component(axis, axis):
                near, far = 1.35 * out, 2.15 * out
                yield _segment(*((near, far) if pull > 0 else (far, near)), "load")
                if side > 0:
                    yield Label(far, (page.component("sigma", (axis, axis)),), out, "load")
        yield _segment(-0.6 - 0.6j, -0.6 - 0.6j + 0.8 * normal, "axis")
        yield Label(-0.6 - 0.6j + 0.8 * normal, (page.axes.symbols[axis],), normal, "axis")
    yield Label(1.15 + 1.15j, (page.component("sigma", (i, j)),), cmath.rect(1, math.pi / 4), "load")
