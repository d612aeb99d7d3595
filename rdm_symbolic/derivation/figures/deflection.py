"""The deflected shape, by integrating the solved strains in floating point.

Each member gives three conditions between the motions of its nodes, and each restraint one. They are solved by least
squares with a slight pull toward zero, which settles any free motion about the middle of the structure.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...algebra.stepped import Stepped
from ...energy.analysis import Analysis
from ..scene import Run
from .geometry import STEPS, Geometry, stations

_PULL = 1e-11
_STILL = 1e-4
"""Displacements below this share of what the strains could give are errors of integration."""
Form = dict[Hashable, complex]
"""Linear in the unknown motions. The key None holds its constant."""


@dataclass(frozen=True)
class _Bent:
    """A member whose first section is held still."""

    runs: list[Run]
    shifts: list[list[complex]]
    turn: float
    reach: float


@dataclass(frozen=True)
class Deflection:
    """The greatest displacement is one."""

    members: dict[str, list[tuple[Run, Run]]]
    """Runs of points, each with their displacements."""
    nodes: dict[str, complex]


def deflection(analysis: Analysis, geometry: Geometry) -> Deflection | None:
    """None if nothing moves."""
    size, frame = geometry.size, analysis.frame
    bent = {name: _bent(analysis, geometry, name) for name in frame.elements}
    conditions: list[Form] = []
    starts = {}
    for name, element in frame.elements.items():
        first, second = element.member.ends
        (slip, kink), (far_slip, far_kink) = (_play(analysis, geometry, name, end) for end in (0, 1))
        shift = _sum((1, {(first, 0): 1, (first, 1): 1j}), (1, slip))
        turn = _sum((1, {(first, 2): 1}), (1, kink))
        starts[name] = shift, turn
        chord = (geometry.nodes[second] - geometry.nodes[first]) / size
        far: Form = {None: bent[name].shifts[-1][-1], (second, 0): -1, (second, 1): -1j}
        gap = _sum((1, shift), (1j * chord, turn), (1, far_slip), (1, far))
        conditions += [gap, _sum((-1j, gap))]
        conditions.append(_sum((1, turn), (1, far_kink), (1, {None: bent[name].turn * size, (second, 2): -1})))
    for restraint, way in frame.directions.items():
        moved = frame.settlements.get(restraint, frame.field.zero)
        if restraint in frame.springs:
            moved = -analysis.solved[restraint] / frame.springs[restraint]
        condition: Form = {(restraint.node, axis): geometry.number(x) for axis, x in enumerate(way) if x}
        conditions.append({**condition, None: -geometry.number(moved) * (size if restraint.axis == 2 else 1)})
    motions = _least_squares(conditions)
    shapes = {}
    for name, member in bent.items():
        moves, turns = (sum(x * motions[key] for key, x in form.items()) for form in starts[name])
        origin = member.runs[0][0]
        shapes[name] = [
            (run, [moves + 1j * turns * (p - origin) / size + u for p, u in zip(run, shifts, strict=True)])
            for run, shifts in zip(member.runs, member.shifts, strict=True)
        ]
    peak = max(abs(u) for shape in shapes.values() for _, shifts in shape for u in shifts)
    if not peak > _STILL * max(member.reach for member in bent.values()):
        return None
    return Deflection(
        {name: [(run, tuple(u / peak for u in shifts)) for run, shifts in shape] for name, shape in shapes.items()},
        {node: complex(motions.get((node, 0), 0), motions.get((node, 1), 0)) / peak for node in geometry.nodes},
    )


def _sum(*terms: tuple[complex, Form]) -> Form:
    total: Form = {}
    for factor, form in terms:
        for key, x in form.items():
            total[key] = total.get(key, 0) + factor * x
    return total


def _play(analysis: Analysis, geometry: Geometry, name: str, end: int) -> tuple[Form, Form]:
    """The slip and the kink between one end of a member and its node. Turns count times the size of the structure."""
    element, tangent = analysis.frame.elements[name], geometry.inward(name, end)
    released = [force for force in "NVM" if (end, force) in element.member.releases]
    slip: Form = {(name, end, force): tangent * (1 if force == "N" else 1j) for force in released if force != "M"}
    kink: Form = {(name, end, "M"): 1} if "M" in released else {}
    if end in element.joints:
        kink[None] = geometry.number(analysis.solved.end_force(name, end, "M") / element.joints[end]) * geometry.size
    return slip, kink


def _bent(analysis: Analysis, geometry: Geometry, name: str) -> _Bent:
    element = analysis.frame.elements[name]
    nothing = Stepped(element.curve.extent)
    parts = {
        force: (
            analysis.solved.force(name, force) if force in element.compliance else nothing,
            element.compliance.get(force, nothing),
            analysis.loading.strains.get((name, force), nothing),
        )
        for force in "NVM"
    }
    bounds = geometry.bounds(name, (function for part in parts.values() for function in part))
    speed = geometry.function(element.curve.speed)
    runs, shifts, turns, reach = [], [[0j]], [0j], 0.0
    for low, high in pairwise(map(geometry.number, bounds)):
        places, step, strains = stations(low, high), (high - low) / STEPS, {}
        for force, part in parts.items():
            stress, compliance, imposed = (geometry.function(geometry.formula(f, low, high)) for f in part)
            terms = [(stress(s) * compliance(s), imposed(s)) for s in places]
            strains[force] = [a + b for a, b in terms]
            reach += step * sum(abs(a) + abs(b) for a, b in terms) * (geometry.size if force == "M" else 1)
        turns = list(_running(strains["M"], step, turns[-1]))
        rates = [
            geometry.tangent(name, s) * (stretch + 1j * (slide + turn * speed(s)))
            for s, stretch, slide, turn in zip(places, strains["N"], strains["V"], turns, strict=True)
        ]
        shifts.append(list(_running(rates, step, shifts[-1][-1])))
        runs.append(geometry.run(name, low, high))
    return _Bent(runs, shifts[1:], turns[-1].real, reach)


def _running(rates: Sequence[complex], step: float, total: complex) -> Iterator[complex]:
    """The integral up to each station, by the cubic through the four nearest."""
    yield total
    for k in range(STEPS):
        first = min(max(k - 1, 0), STEPS - 3)
        weights = ((9, 19, -5, 1), (-1, 13, 13, -1), (1, -5, 19, 9))[k - first]
        total += step / 24 * sum(w * x for w, x in zip(weights, rates[first : first + 4], strict=True))
        yield total


def _least_squares(conditions: list[Form]) -> dict[Hashable, float]:
    """The motions that bring the real part of every condition nearest to zero."""
    rows: dict[Hashable, dict[Hashable, float]] = {}
    for condition in conditions:
        for key, a in condition.items():
            if key is not None:
                row = rows.setdefault(key, {key: _PULL})
                for other, b in condition.items():
                    if product := a.real * b.real:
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
