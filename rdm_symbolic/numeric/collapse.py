"""The static theorem as a linear program: the greatest factor that some self-stress keeps within the limits.

The dual simplex method takes in the section most overstressed, wherever it lies, until none is.
"""

import random
from collections.abc import Sequence
from decimal import Decimal

from ..errors import InputError, OutOfReachError
from .arithmetic import ONE, ZERO, Vector, dot, largest, plus
from .sections import Section, State, Zone, elastic_states, peaks_of
from .stages import Stages
from .vectors import times

_BOX = Decimal("1e22")
"""Bounds every unknown at first, in units of the greatest limit."""
_TOLERANCE = Decimal("1e-20")
_ZERO_PIVOT = Decimal("1e-36")
_NUDGE = Decimal("1e-45")
_MOST_STEPS = 5000


def collapse_state(stages: Stages, zones: Sequence[Zone], sharing: int = 0) -> State:
    """Where several states carry the greatest factor, `sharing` 0 and 1 give opposite extremes among them."""
    rest, constant, growing = elastic_states(stages)
    turns, length = stages.problem.space.turns, stages.rigidity.length
    size = max(abs(zone.limit) / (length if turns(zone.axis) else 1) for zone in zones)
    stresses = [rest.plus(stress, -size if sharing else size) for stress in self_stresses(stages)]

    def greatest(base: State, loads: State, force: Decimal) -> State | None:
        return _maximise(zones, base, [rest.plus(loads, size / force), *stresses])

    if stages.has_constant and (alone := greatest(rest, constant, stages.constant.force)) and alone.constant < 1:
        raise OutOfReachError("it collapses under the constant loads alone; lessen them")
    if (state := greatest(constant, growing, stages.growing.force)) is None:
        raise InputError("it never collapses, as what has no limit carries the loads; give more members Mp, Np or Tp")
    return state


def self_stresses(stages: Stages) -> list[State]:
    """A basis of the forces in equilibrium with no load, of about unit size, by Gauss-Jordan elimination."""
    assembly, space, length = stages.unloaded, stages.problem.space, stages.rigidity.length
    levers = [length if space.turns(axis) else ONE for axis in space.axes]
    forms = [(x, form) for k in assembly.members.values() for x, form in zip(levers, k.deformations, strict=True)]
    forms += [(ONE, form) for spring in assembly.outer for form in spring.deformations]
    pivots: dict[int, Vector] = {}
    for freedom in assembly.freedoms.unknowns:
        arm = length if assembly.freedoms.is_rotation[freedom] else ONE
        row: Vector = [lever * form.get(freedom, ZERO) / arm for lever, form in forms]
        for column, other in pivots.items():
            row = plus(row, other, -row[column]) if row[column] else row
        if (size := largest(row)) > _ZERO_PIVOT:
            column = next(k for k, x in enumerate(row) if abs(x) == size)
            row = times(1 / row[column], row)
            pivots = {k: plus(x, row, -x[column]) if x[column] else x for k, x in pivots.items()} | {column: row}
    states = []
    for free in sorted(set(range(len(forms))) - set(pivots)):
        forces = iter(-pivots[k][free] if k in pivots else Decimal(k == free) for k in range(len(forms)))
        states.append(State({name: [x * next(forces) for x in levers] for name in assembly.members}, ZERO, ZERO))
    return states


def _maximise(zones: Sequence[Zone], base: State, directions: Sequence[State]) -> State | None:
    """The state with the most of the first direction, or None if that has no bound."""
    size, rng = len(directions), random.Random(0)
    point: Vector = [_BOX] * size
    edges: list[Vector] = [[Decimal(i == j) for i in range(size)] for j in range(size)]
    # The nudges break ties, so that the method cannot cycle.
    aim = [ONE, *(_NUDGE * Decimal(rng.uniform(1, 2)) for _ in range(size - 1))]

    def bound(section: Section) -> tuple[Vector, Decimal]:
        return [section.usage(direction) for direction in directions], 1 - section.usage(base)

    bounds = [(times(-1, edge), _BOX) for edge in edges] + [(edge, _BOX) for edge in edges]
    bounds += [bound(section) for zone in zones for section in zone.grid[::3] + zone.grid[1:2]]
    for _ in range(_MOST_STEPS):
        excess, row = max((dot(row, point) - room, row) for row, room in bounds)
        if excess <= _TOLERANCE:
            state = base
            for amount, direction in zip(point, directions, strict=True):
                state = state.plus(direction, amount)
            over = [bound(section) for section in peaks_of(zones, state) if section.usage(state) > 1 + 2 * _TOLERANCE]
            if not over:
                return state if point[0] < _BOX / 10**5 else None
            bounds += over
            continue
        slopes = [dot(row, edge) for edge in edges]
        least = _ZERO_PIVOT * largest(slopes)
        ratios = [(dot(aim, edges[k]) / slope, k) for k, slope in enumerate(slopes) if slope > least]
        if not ratios:
            break
        leaving = min(ratios)[1]
        pivot = times(1 / slopes[leaving], edges[leaving])
        edges = [pivot if k == leaving else plus(edge, pivot, -slopes[k]) for k, edge in enumerate(edges)]
        point = plus(point, pivot, -excess)
    raise OutOfReachError("the numeric method does not settle on a mechanism; ask for the closed form")
