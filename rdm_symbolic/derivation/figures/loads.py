"""Loads as arrows. A negative load is a reversed arrow with a positive label."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from ...algebra.calculus import lift
from ...algebra.parse import S
from ...algebra.stepped import lift_pieces
from ...model.loads import End, ImposedStrain, NodeLoad, PointLoad, Position, Ramp, SpreadLoad
from ...model.roles import keys_of
from ..amounts import amount
from ..scene import Arrow, Couple, Item, Label, Line, Spread, Words
from ..script import Script
from ..written import negated
from .geometry import STEPS, Geometry, stations, unit
from .structure import plain, signed
from .vectors import BASIS

_FAINTEST = 0.45
"""A small spread load is still drawn at this share of the largest."""


def position(geometry: Geometry, member: str, at: Position) -> float:
    if isinstance(at, End):
        return geometry.extents[member] * at.value
    return geometry.number(lift(geometry.frame.field, at))


def loads(script: Script, geometry: Geometry) -> Iterator[Item]:
    spread = []
    for load in script.problem.loads:
        if isinstance(load, NodeLoad):
            yield from _point(script, geometry, geometry.nodes[load.node], load.components)
        elif isinstance(load, PointLoad):
            yield from _point(
                script, geometry, geometry.at(load.member, position(geometry, load.member, load.at)), load.components
            )
        elif isinstance(load, ImposedStrain):
            yield from _strain(script, geometry, load)
        elif load.component == "mz" and not geometry.in_space:
            yield from _couples(script, geometry, load)
        else:
            spread.append(load)
    yield from _spread(script, geometry, spread)


def _written(script: Script, load: SpreadLoad | ImposedStrain, intensity: sp.Expr) -> sp.Expr:
    return amount(script.problem, script.on(load.member, intensity), keys_of(load, script.frame.space)[0])


def _point(script: Script, geometry: Geometry, at: complex, components: tuple[sp.Expr, ...]) -> Iterator[Item]:
    for axis, component in enumerate(components):
        if component != 0:
            sign, label = signed(amount(script.problem, component, script.frame.space.loads[axis]))
            yield action(geometry, at, axis, sign, "load", "loads", label)


def action(geometry: Geometry, at: complex, axis: int, sign: int, style: str, about: str, label: Words) -> Item:
    """A force along a global axis, or a couple about one."""
    if axis == 2 and not geometry.in_space:
        return Couple(at, sign, style, about, label)
    return Arrow(at, sign * unit(geometry.view.images[axis % 3]), style, about, label, double=axis > 2)


def _stretch(geometry: Geometry, load: SpreadLoad | ImposedStrain) -> tuple[float, float]:
    return position(geometry, load.member, load.start), position(geometry, load.member, load.stop)


def _intensities(geometry: Geometry, load: SpreadLoad) -> list[float]:
    field, element = geometry.frame.field, geometry.frame.elements[load.member]
    if isinstance(load.intensity, Ramp):
        first, last = (geometry.number(lift(field, x)) for x in (load.intensity.first, load.intensity.last))
        return [first + (last - first) * k / STEPS for k in range(STEPS + 1)]
    pieces = lift_pieces(field, load.intensity, element.position(load.start), element.position(load.stop))
    functions = [(geometry.number(high), geometry.function(f)) for _, high, f in pieces]
    return [
        next((f for high, f in functions if s <= high), functions[-1][1])(s)
        for s in stations(*_stretch(geometry, load))
    ]


def _labels(script: Script, geometry: Geometry, load: SpreadLoad, values: list[float]) -> list[tuple[int, Words]]:
    if isinstance(load.intensity, Ramp):
        ends = ((0, load.intensity.first), (STEPS, load.intensity.last))
        return [(index, signed(_written(script, load, x))[1]) for index, x in ends if x != 0]
    size = _written(script, load, load.intensity)
    sign = signed(size)[0]
    sign = sign if max(sign * value for value in values) > 0 else -sign
    if load.intensity.has(S):
        index = max(range(STEPS + 1), key=lambda k: round(sign * values[k] / (max(map(abs, values)) or 1), 5))
    else:
        index = _uncovered(geometry, load)
    return [(index, plain(size if sign > 0 else negated(size)))]


def _uncovered(geometry: Geometry, load: SpreadLoad) -> int:
    """A station of a uniform load where its label will not be taken for that of another load."""
    places, margin, taken = stations(*_stretch(geometry, load)), geometry.extents[load.member] / 12, []
    for other in geometry.problem.loads:
        if isinstance(other, SpreadLoad | PointLoad) and other.member == load.member and other is not load:
            ends = (other.at, other.at) if isinstance(other, PointLoad) else (other.start, other.stop)
            taken.append([position(geometry, load.member, at) for at in ends])
    return min((12, 8, 16, 20, 4), key=lambda k: sum(a - margin < places[k] < b + margin for a, b in taken))


def _strain(script: Script, geometry: Geometry, load: ImposedStrain) -> Iterator[Item]:
    run, size = geometry.run(load.member, *_stretch(geometry, load)), load.intensity
    key = f"figures.imposed_{load.force[0]}"
    if isinstance(size, Ramp):
        first, last = (_written(script, load, x) for x in (size.first, size.last))
        said = script.say(key, amount=script.say("figures.ramp", first=first, last=last))
    else:
        said = script.say(key, amount=plain(_written(script, load, size))[0])
    words = tuple(part for part in said if isinstance(part, str | sp.Basic))
    side = 1j * unit(run[STEPS // 2 + 1] - run[STEPS // 2]) * (1 if load.force == "N" else -1)
    yield Line((run,), "strained", "imposed strains")
    yield Label(run[STEPS // 2], words, side, "load")


def _couples(script: Script, geometry: Geometry, load: SpreadLoad) -> Iterator[Item]:
    run, values = geometry.run(load.member, *_stretch(geometry, load)), _intensities(geometry, load)
    labels = {min(max(index // 8, 0), 2): words for index, words in _labels(script, geometry, load, values)}
    for k, index in enumerate((4, 12, 20)):
        yield Couple(run[index], 1 if values[index] > 0 else -1, "spread", "spread couples", labels.get(k, ()))


def _spread(script: Script, geometry: Geometry, spread: list[SpreadLoad]) -> Iterator[Item]:
    values = [_intensities(geometry, load) for load in spread]
    greatest = max((abs(x) for row in values for x in row), default=0)
    drawn: list[tuple[SpreadLoad, Spread]] = []
    for load, row in zip(spread, values, strict=True):
        if not (peak := max(map(abs, row))):
            continue
        scale = max(peak / greatest, _FAINTEST) / peak
        item = _arrows(geometry, load, [x * scale for x in row])
        (low, high), side = _stretch(geometry, load), -unit(sum(item.arrows))
        beneath = [
            other.lift / side + max(map(abs, other.arrows)) + 0.15
            for earlier, other in drawn
            if earlier.member == load.member and abs(side + unit(sum(other.arrows))) < 0.5
            if max(low, _stretch(geometry, earlier)[0]) < min(high, _stretch(geometry, earlier)[1])
        ]
        continues = not isinstance(load.intensity, Ramp) and any(
            (earlier.component, earlier.intensity) == (load.component, load.intensity)
            and any(abs(a - b) < 1e-4 * geometry.size for a in other.base[::STEPS] for b in item.base[::STEPS])
            for earlier, other in drawn
        )
        lift = side * max((height.real for height in beneath), default=abs(item.lift))
        drawn.append(
            (load, replace(item, lift=lift, labels=() if continues else tuple(_labels(script, geometry, load, row))))
        )
    yield from (item for _, item in drawn)


def _arrows(geometry: Geometry, load: SpreadLoad, values: list[float]) -> Spread:
    stretch = _stretch(geometry, load)
    base = geometry.run(load.member, *stretch)
    name, letter, places = load.member, load.component[1], stations(*stretch)
    tangents = [geometry.tangent(name, s) for s in places]
    if name in geometry.coils:
        # Arrows on every turn could not be read.
        first, last = geometry.axes[name][::STEPS]
        base = tuple(first + (last - first) * s / geometry.extents[name] for s in places)
        tangents = [unit(last - first)] * len(places)
    if letter in "tn":
        directions = [geometry.way(name, "N" if letter == "t" else "Vy", s) for s in places]
    else:
        directions = [BASIS["xyz".index(letter)]] * len(places)
    ways = [unit(geometry.view(direction)) for direction in directions]
    arrows = tuple(x * way for x, way in zip(values, ways, strict=True))
    straight = geometry.problem.members[load.member].is_straight
    across = [(t / way).imag for t, way in zip(tangents, ways, strict=True)]
    folds = min(across) < -1e-3 and max(across) > 1e-3
    about = f"load on {load.member}"
    slopes = any(abs(geometry.way(name, "N", s).dot(directions[0])) > 0.045 for s in places)
    if load.projected and not folds and max(map(abs, across)) > 0.01 and slopes:
        # A load per projected length stands on the projection.
        side, points = directions[0] * (-1 if sum(values) > 0 else 1), [geometry.point(name, s) for s in places]
        level = max(point.dot(side) for point in points)
        return Spread(
            tuple(geometry.view(p + side * (level - p.dot(side))) for p in points), arrows, 0.2, True, about, ()
        )
    outlined = letter == "n" or (straight and abs(across[0]) > 0.3) or min(map(abs, across)) > 0.5
    outlined = outlined or (geometry.in_space and letter != "t" and not slopes)
    return Spread(base, arrows, 0, outlined, about, (), double=load.component[0] == "m")
