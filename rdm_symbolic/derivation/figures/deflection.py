"""The deflected shape, by integrating the solved strains in floating point.

Each member ties the motions of its two nodes, and each restraint or bed holds one. These conditions are solved by
least squares with a slight pull toward zero, which settles any free motion about the middle of the structure.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...algebra.stepped import Stepped
from ...energy.analysis import Analysis
from ...model.members import PRESSURE
from ...model.space import is_moment
from ..scene import Run
from .bed import tails
from .geometry import STEPS, Geometry, stations
from .vectors import BASIS, ZERO, Vec

_PULL = 1e-11
_STILL = 1e-4
"""Displacements below this share of what the strains could give are errors of integration."""
Form = dict[Hashable, Vec]
"""Linear in the unknown motions. The key None holds its constant."""


@dataclass(frozen=True)
class _Bent:
    """A member whose first section is held still."""

    places: list[list[float]]
    shifts: list[list[Vec]]
    turn: Vec
    reach: float


@dataclass(frozen=True)
class Deflection:
    """The greatest displacement is one."""

    members: dict[str, list[tuple[Run, Run]]]
    """Runs of points, each with their displacements."""
    nodes: dict[str, complex]
    beyond: dict[str, tuple[Run, Run]]
    """The same for the endless beam beyond a node."""


def deflection(analysis: Analysis, geometry: Geometry) -> Deflection | None:
    """None if nothing moves. Turns count times the size of the structure."""
    size, frame, view = geometry.size, analysis.frame, geometry.view
    slides, spins = BASIS[: frame.space.dimension], BASIS if geometry.in_space else BASIS[2:]
    moves: dict[str, Form] = {node: {(node, k): way for k, way in enumerate(slides)} for node in geometry.nodes}
    turns: dict[str, Form] = {node: {(node, k): way for k, way in enumerate(spins, 3)} for node in geometry.nodes}
    bent = {name: _bent(analysis, geometry, name) for name in frame.elements}
    sinking = {name: _sinking(analysis, geometry, name, bent[name]) for name, e in frame.elements.items() if e.bed}
    conditions: list[dict[Hashable, float]] = []
    starts = {}
    for name, element in frame.elements.items():
        first, second = element.member.ends
        (slip, kink), (far_slip, far_kink) = (_play(analysis, geometry, name, end) for end in (0, 1))
        shift, turn = starts[name] = _sum((1, moves[first]), (1, slip)), _sum((1, turns[first]), (1, kink))
        chord = (geometry.places[second] - geometry.places[first]) * (1 / size)
        swing = {key: way.cross(chord) for key, way in turn.items()}
        far = _sum((1, shift), (1, swing), (1, {None: bent[name].shifts[-1][-1]}))
        gap = _sum((1, far), (1, far_slip), (-1, moves[second]))
        twist = _sum((1, turn), (1, far_kink), (size, {None: bent[name].turn}), (-1, turns[second]))
        conditions += [*(_along(gap, way) for way in slides), *(_along(twist, way) for way in spins)]
        if name in sinking:
            normal = geometry.way(name, "V", 0)
            for end, depth in ((shift, sinking[name][0][0]), (far, sinking[name][-1][-1])):
                conditions.append(_along(_sum((1, end), (-depth, {None: normal})), normal))
    for restraint, wrench in frame.directions.items():
        moved = geometry.number(frame.settlements.get(restraint, frame.field.zero))
        if restraint in frame.springs:
            moved = -geometry.number(geometry.state(analysis)[restraint]) / geometry.number(frame.springs[restraint])
        scale = size if frame.space.turns(restraint.axis) else 1
        turned = _along(turns[restraint.node], geometry.couple(wrench) * (scale / size))
        conditions.append({**_along(moves[restraint.node], geometry.vec(wrench)), **turned, None: -moved * scale})
    motions = _least_squares(conditions)

    def value(form: Form) -> Vec:
        return sum((way * motions.get(key, 0) for key, way in form.items()), ZERO)

    shapes: dict[str, list[tuple[Run, list[Vec]]]] = {name: [] for name in bent}
    for name, member in bent.items():
        (start, spin), origin = map(value, starts[name]), geometry.point(name, 0)
        for k, (places, shifts) in enumerate(zip(member.places, member.shifts, strict=True)):
            points = [geometry.point(name, s) for s in places]
            shifts = [start + spin.cross(p - origin) * (1 / size) + u for p, u in zip(points, shifts, strict=True)]
            if name in sinking:
                normal = geometry.way(name, "V", 0)
                shifts = [u + normal * (v - u.dot(normal)) for u, v in zip(shifts, sinking[name][k], strict=True)]
            shapes[name].append((tuple(map(view, points)), shifts))
    beyond = {}
    for tail in tails(geometry):
        amplitude, axial = (
            tail.amplitude(geometry.state(analysis), geometry),
            (view(value(moves[tail.node])) / tail.tangent).real,
        )
        sunk = [tail.tangent * complex(axial, tail.value(amplitude, "", x)) for x in stations(0, tail.length)]
        beyond[tail.node] = tail.run(0, tail.length), sunk
    peak = max(abs(u) for shape in shapes.values() for _, shifts in shape for u in shifts)
    peak = max([peak, *(abs(u) for _, sunk in beyond.values() for u in sunk)])
    if not peak > _STILL * max(member.reach for member in bent.values()):
        return None
    return Deflection(
        {name: [(run, tuple(view(u) / peak for u in shifts)) for run, shifts in x] for name, x in shapes.items()},
        {node: view(value(form)) / peak for node, form in moves.items()},
        {node: (run, tuple(u / peak for u in sunk)) for node, (run, sunk) in beyond.items()},
    )


def _sum(*terms: tuple[float, Form]) -> Form:
    total: Form = {}
    for factor, form in terms:
        for key, x in form.items():
            total[key] = total.get(key, ZERO) + x * factor
    return total


def _along(form: Form, way: Vec) -> dict[Hashable, float]:
    return {key: share for key, x in form.items() if (share := x.dot(way))}


def _play(analysis: Analysis, geometry: Geometry, name: str, end: int) -> tuple[Form, Form]:
    """The slip and the kink between one end of a member and its node."""
    element, s = analysis.frame.elements[name], geometry.extents[name] * end
    slip: Form = {}
    kink: Form = {}
    for force in (force for at, force in element.releases if at == end):
        (kink if is_moment(force) else slip)[name, end, force] = geometry.way(name, force, s)
    for force in element.own(analysis.frame.space.bendings) if end in element.joints else ():
        angle = geometry.number(geometry.state(analysis).end_force(name, end, force) / element.joints[end])
        kink[None] = kink.get(None, ZERO) + geometry.way(name, force, s) * (angle * geometry.size)
    return slip, kink


def _sinking(analysis: Analysis, geometry: Geometry, name: str, bent: _Bent) -> list[list[float]]:
    """On a bed the deflection is -p/k, with no error of integration."""
    bed, pressure = analysis.frame.elements[name].bed, geometry.state(analysis).force(name, PRESSURE)
    assert bed
    modulus = geometry.number(bed.modulus)
    functions = (geometry.function(geometry.formula(pressure, places[0], places[-1])) for places in bent.places)
    return [[-f(s) / modulus for s in places] for f, places in zip(functions, bent.places, strict=True)]


def _bent(analysis: Analysis, geometry: Geometry, name: str) -> _Bent:
    element = analysis.frame.elements[name]
    nothing = Stepped(element.curve.extent)
    forces = dict.fromkeys((*element.compliance, *(f for member, f in analysis.loading.strains if member == name)))
    parts = {
        force: (
            geometry.state(analysis).force(name, force) if force in element.compliance else nothing,
            element.compliance.get(force, nothing),
            analysis.loading.strains.get((name, force), nothing),
        )
        for force in forces
    }
    bounds = geometry.bounds(name, (function for part in parts.values() for function in part))
    parts.pop(PRESSURE, None)
    speed = geometry.function(element.curve.speed)
    runs, shifts, turns, reach = [], [[ZERO]], [ZERO], 0.0
    for low, high in (x for ends in pairwise(map(geometry.number, bounds)) for x in geometry.pieces(name, *ends)):
        places, step = stations(low, high), (high - low) / STEPS
        strains = {False: [ZERO] * len(places), True: [ZERO] * len(places)}
        for force, part in parts.items():
            stress, compliance, imposed = (geometry.function(geometry.formula(f, low, high)) for f in part)
            for k, s in enumerate(places):
                a, b = stress(s) * compliance(s), imposed(s)
                if a or b:
                    strains[is_moment(force)][k] += geometry.way(name, force, s) * (a + b)
                    reach += step * (abs(a) + abs(b)) * (geometry.size if is_moment(force) else 1)
        turns = list(_running(strains[True], step, turns[-1]))
        rates = [
            strain + turn.cross(geometry.way(name, "N", s)) * speed(s)
            for s, strain, turn in zip(places, strains[False], turns, strict=True)
        ]
        shifts.append(list(_running(rates, step, shifts[-1][-1])))
        runs.append(places)
    return _Bent(runs, shifts[1:], turns[-1], reach)


def _running(rates: Sequence[Vec], step: float, total: Vec) -> Iterator[Vec]:
    """The integral up to each station, by the cubic through the four nearest."""
    yield total
    for k in range(STEPS):
        first = min(max(k - 1, 0), STEPS - 3)
        weights = ((9, 19, -5, 1), (-1, 13, 13, -1), (1, -5, 19, 9))[k - first]
        total = sum((x * (w * step / 24) for w, x in zip(weights, rates[first : first + 4], strict=True)), total)
        yield total


def _least_squares(conditions: list[dict[Hashable, float]]) -> dict[Hashable, float]:
    """The motions that bring every condition nearest to zero."""
    rows: dict[Hashable, dict[Hashable, float]] = {}
    for condition in conditions:
        for key, a in condition.items():
            if key is not None:
                row = rows.setdefault(key, {key: _PULL})
                for other, b in condition.items():
                    if product := a * b:
                        row[other] = row.get(other, 0) + product
    eliminated = []
    while rows:
        key = min(rows, key=lambda key: len(rows[key]))
        row = rows.pop(key)
        pivot = max(row.pop(key), _PULL)
        for target in (rows[other] for other in row if other is not None):
            factor = target.pop(key, 0) / pivot
            for other, x in row.items():
                target[other] = target.get(other, 0) - factor * x
        eliminated.append((key, pivot, row))
    motions: dict[Hashable, float] = {None: 1.0}
    for key, pivot, row in reversed(eliminated):
        motions[key] = -sum(x * motions[other] for other, x in row.items()) / pivot
    return motions
