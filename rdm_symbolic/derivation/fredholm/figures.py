"""The beams with their hangers or their bed, and the plot of the reaction."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import sympy as sp

from ...algebra.parse import S
from ...errors import InputError
from ...methods.fredholm.direct import Refinement
from ...methods.fredholm.exact import ExactSolution
from ...numeric import evaluate
from ...statics.frame import Frame
from ..figures.dimensions import dimensions
from ..figures.geometry import Geometry
from ..figures.loads import loads
from ..figures.structure import connections, members, node_names, supports
from ..scene import Dimension, Figure, Glyph, Item, Label, Line, Scene, Value
from ..script import Script
from .closed_form import as_function
from .page import Page

_HANGERS, _SPRINGS, _STEPS = 14, 16, 12
_HEIGHT, _DEPTH, _PLOT = 0.2, 0.075, 0.2
"""Of the hangers, the bed and the plot, as shares of the length."""
_DRAWN_AT = (4, 2)
"""Each wave number times the length, where the symbols have no values."""


def _geometries(page: Page) -> tuple[list[Geometry], dict[sp.Symbol, Any]]:
    """At proportions that the beams share."""
    values, found = dict(page.problem.values), []
    for beam in page.equation.beams:
        found.append(Geometry(Frame(replace(beam.problem, values=values))))
        values = {x: sp.nsimplify(number, rational=True) for x, number in found[-1].proportions.values.items()} | values
    marks = page.equation.marks
    for k, mark in enumerate(marks):
        share = sp.Rational(k + 1, len(marks) + 1) * sp.Rational(found[0].size)
        values = dict.fromkeys(mark.free_symbols, share) | values
    return found, values


def _grain(geometry: Geometry) -> float:
    """Hangers and springs need a larger drawing than a bare beam."""
    return min(geometry.grain, geometry.size / 5)


def _moved(item: Item, shift: complex) -> Item:
    changes: dict[str, Any] = {key: getattr(item, key) + shift for key in ("at", "stop") if hasattr(item, key)}
    if isinstance(item, Line):
        changes["runs"] = tuple(tuple(point + shift for point in run) for run in item.runs)
    if isinstance(item, Dimension):
        changes["start"] = item.start + shift
    if hasattr(item, "base"):
        changes["base"] = tuple(point + shift for point in item.base)
    return replace(item, **changes)


def _beam(geometry: Geometry, labelled: bool = True) -> list[Item]:
    return [*members(geometry), *supports(geometry, labelled), *connections(geometry, labelled), *node_names(geometry)]


def system(page: Page, scripts: Sequence[Script], data: Mapping[str, sp.Basic]) -> None:
    geometries, values = _geometries(page)
    first = geometries[0]
    marks = (page.equation.origin + page.equation.marks[k] for k in (0, -1))
    low, high = (complex(float(evaluate(mark, values)), first.low.imag) for mark in marks)
    items = [*_beam(first), *loads(scripts[0], first), *dimensions(scripts[0], first)]
    scenes = []
    if page.kind == "bed":
        items += _bed(low, high, first.size)
        items.append(Label(high - 0.5j * _DEPTH * first.size, (data["modulus"],), 1, "size"))
    elif page.kind == "hangers":
        upper, rise = geometries[1], 1j * _HEIGHT * first.size
        shift = rise + 1j * (first.low.imag - upper.low.imag)
        items += [_moved(item, shift) for item in (*_beam(upper), *loads(scripts[1], upper))]
        items += _hangers(low, high, lambda share: rise)
    else:
        height = _cable(page, values, first.size)
        cable = tuple(low + (high - low) * k / 48 + height(k / 48) for k in range(49))
        side = [*members(first), *node_names(first), *_hangers(low, high, height), Line((cable,), "bar", "cable")]
        side += [Line(((foot, top),), "member", "towers") for foot, top in ((low, cable[0]), (high, cable[-1]))]
        scenes.append(
            Scene(tuple(side), _grain(first), "structure", "elevation", (page.say.word("fredholm.elevation"),))
        )
    caption = (page.say.word("fredholm.plan"),) if scenes else ()
    page.blocks.append(Figure((*scenes, Scene(tuple(items), _grain(first), "structure", "structure", caption))))


def _hangers(low: complex, high: complex, height: Callable[[float], complex]) -> Iterator[Item]:
    for share in ((k + 0.5) / _HANGERS for k in range(_HANGERS)):
        foot = low + (high - low) * share
        yield Line(((foot, foot + height(share)),), "hanger", "hangers")


def _cable(page: Page, values: Mapping[sp.Symbol, Any], size: float) -> Callable[[float], complex]:
    """The length of the hangers, stretched to be seen."""
    formula, marks = page.equation.system.data["hangers"], page.equation.marks
    low, high = (float(evaluate(marks[k], values)) for k in (0, -1))
    others = dict.fromkeys(formula.free_symbols, size / 10)

    def length(share: float) -> float:
        return abs(float(evaluate(formula, {**others, **values, S: low + (high - low) * share})))

    longest = max(length(k / 8) for k in range(9)) or 1
    return lambda share: 1j * _HEIGHT * size * length(share) / longest


def _bed(low: complex, high: complex, size: float) -> Iterator[Item]:
    depth, count = _DEPTH * size, max(3, round(_SPRINGS * abs(high - low) / size))
    zigzag = [0, -0.2j, *(0.12 * (-1) ** k - (0.25 + 0.1 * k) * 1j for k in range(6)), -0.8j, -1j]
    for k in range(count):
        top = low + (high - low) * (k + 0.5) / count
        yield Line(tuple(pairwise(top + depth * point for point in zigzag)), "hatch", "bed")
    yield Line(((low - 1j * depth, high - 1j * depth),), "symbol", "bed")
    for k in range(1, 3 * count + 1):
        top = low + (high - low) * k / (3 * count) - 1j * depth
        yield Line(((top, top - 0.2 * depth * (1 + 1j)),), "hatch", "ground")


def plot(page: Page, refined: Refinement | None, exact: ExactSolution | None) -> None:
    """From the finest grid; or, without values, from the closed form at stated proportions."""
    geometries, values = _geometries(page)
    geometry, say, marks = geometries[0], page.say, page.equation.marks
    function: Callable[[Fraction], Any]
    if refined:
        function, remark = refined.finest.at, say("fredholm.plot_unit", unit=page.unit_of(float(refined.peak))[0])
        remark = remark if page.problem.has_units else ()
    elif exact:
        length = marks[-1] - marks[0]
        unknown = (name for name, rate in exact.names.items() if rate.free_symbols - set(page.problem.values))
        drawn = dict(zip(unknown, _DRAWN_AT, strict=False))
        values |= {name: rate.xreplace(values) for name, rate in exact.names.items()}
        values |= {name: product / length.xreplace(values) for name, product in drawn.items()}
        if any(stretch.form.free_symbols - {page.x, *values} for stretch in exact.stretches):
            return
        function = as_function(exact, page.x, values)
        used = sp.Tuple(*(stretch.form for stretch in exact.stretches)).free_symbols
        chosen = [sp.Eq(name * length, product, evaluate=False) for name, product in drawn.items()]
        chosen += [g.proportions.relation(x) for g in geometries for x in g.proportions.units if x in used]
        remark = say("figures.proportions", relations=say.listed(chosen)) if chosen else ()
    else:
        return
    bounds = [Fraction(float(evaluate(mark, values))) for mark in marks]
    if refined:
        bounds = refined.samples.marks
    try:
        runs = list(_one_signed(lambda x: float(function(x)), bounds))
    except InputError:
        return
    if not (peak := max(abs(r) for run in runs for _, r in run)):
        return
    start = complex(float(evaluate(page.equation.origin, values)), geometry.low.imag)
    scale = 1j * _PLOT * geometry.size / peak
    items: list[Item] = []
    for run in runs:
        tips = tuple(start + float(x) + scale * r for x, r in run)
        style = "positive" if sum(r for _, r in run) > 0 else "negative"
        items.append(Line(((start + float(run[-1][0]), start + float(run[0][0])), tips), style, "reaction"))
    items += [item for item in _beam(geometry, labelled=False) if not isinstance(item, Glyph) or "hinge" in item.kind]
    if refined:
        unit_scale = page.unit_of(peak)[1]
        for x, r in _peaks(lambda x: float(function(x)), [point for run in runs for point in run], peak):
            number = sp.Float(f"{r / unit_scale:.4g}")
            items.append(Value(start + float(x) + scale * r, (number,), 1j if r > 0 else -1j))
    page.section("plot")
    pulls = any(r < -1e-3 * peak for run in runs for _, r in run) and page.kind != "wind"
    page.write(say("fredholm.plot"), remark, say(f"fredholm.negative_{page.kind}") if pulls else ())
    page.blocks.append(Figure((Scene(tuple(items), _grain(geometry), "structure", "reaction"),)))


Ordinates = list[tuple[Fraction, float]]


def _one_signed(function: Callable[[Fraction], float], marks: Sequence[Fraction]) -> Iterator[Ordinates]:
    """Smooth runs at equal steps, parted where the function changes sign."""
    count = 2 * _STEPS
    places = [a + (b - a) * k / count for a, b in pairwise(marks) for k in range(count)] + [marks[-1]]
    ordinates = [(x, function(x)) for x in places]
    floor = 1e-6 * max(abs(r) for _, r in ordinates)
    cuts = [marks[0], marks[-1]]
    for (a, left), (b, right) in pairwise(ordinates):
        if left * right < 0 and min(abs(left), abs(right)) > floor:
            cuts.append(a + (b - a) * Fraction(left / (left - right)).limit_denominator(1000))
    cuts += [x for x, r in ordinates if x in marks and abs(r) <= floor]
    for a, b in pairwise(sorted(set(cuts))):
        steps = max(6, round(4 * _STEPS * (b - a) / (marks[-1] - marks[0])))
        yield [(x, function(x)) for x in (a + (b - a) * k / steps for k in range(steps + 1))]


def _peaks(function: Callable[[Fraction], float], ordinates: Ordinates, peak: float) -> Ordinates:
    """The ends and the extremes that are worth a number, greatest first."""
    found = [ordinates[0], ordinates[-1]]
    for (a, left), (x, r), (b, right) in zip(ordinates, ordinates[1:], ordinates[2:], strict=False):
        if abs(left) < abs(r) >= abs(right) and abs(r) - abs(left) > 1e-9 * peak:
            step = (b - a) / 4
            for _ in range(8):
                x, r = max(((x, r), *((y, function(y)) for y in (x - step, x + step))), key=lambda p: abs(p[1]))
                step /= 2
            found.append((x, r))
    return sorted((point for point in found if abs(point[1]) > 0.01 * peak), key=lambda point: -abs(point[1]))
