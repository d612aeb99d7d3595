"""The sections that may yield, and those at which a state of forces comes nearest to its limits."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ..errors import InputError, OutOfReachError
from .arithmetic import ONE, ZERO, Vector, dot, plus
from .curves import Line
from .element import unit_forces
from .extremes import Stretch
from .rigidity import positive
from .stages import Stages
from .vectors import times

_KEYS = {"N": ("Np", "Nc"), "Mt": ("Tp", "Tp"), **dict.fromkeys(("M", "My", "Mz"), ("Mp", "Mp"))}
_INTERVALS = 12
_FLAT = Decimal("1e-26")


class State(NamedTuple):
    """Forces in equilibrium with the constant and the growing loads, each times a factor."""

    starts: Mapping[str, Vector]
    constant: Decimal
    growing: Decimal

    def plus(self, other: "State", factor: Decimal) -> "State":
        starts = {name: plus(force, other.starts[name], factor) for name, force in self.starts.items()}
        return State(starts, self.constant + factor * other.constant, self.growing + factor * other.growing)


@dataclass(frozen=True, eq=False)
class Section:
    """One force at one place, in one sense, over its limit: it yields where its `usage` is 1."""

    zone: "Zone"
    s: Decimal
    row: Vector
    """On the force at the start of the member. It is also the direction of plastic flow."""
    passed: Vector

    def usage(self, state: State) -> Decimal:
        loads = state.constant * self.passed[0] + state.growing * self.passed[1]
        return dot(self.row, state.starts[self.zone.member]) - loads


@dataclass(eq=False)
class Zone:
    """A smooth stretch of a member, for one force in one sense."""

    stages: Stages
    member: str
    axis: int
    limit: Decimal
    """With the sign of that sense."""
    start: Decimal
    stop: Decimal
    is_linear: bool
    grid: list[Section] = field(init=False)

    def __post_init__(self) -> None:
        steps = 1 if self.is_linear else _INTERVALS
        fractions = (Decimal(k) / steps for k in range(steps + 1))
        self.grid = [self.section(self.start + (self.stop - self.start) * t) for t in fractions]

    def section(self, s: Decimal) -> Section:
        side = 1 if 2 * s < self.start + self.stop else -1
        elements = [state.members[self.member].element for state in (self.stages.constant, self.stages.growing)]
        curve, count = elements[0].curve, len(elements[0].gap)
        is_natural = count > 3 and not isinstance(curve, Line) and self.stages.problem.members[self.member].up is None
        units = unit_forces(curve.natural(s, side) if is_natural and curve.normal else curve.at(s, side), count)
        row = times(1 / self.limit, units[self.axis])
        return Section(self, s, row, [dot(row, e.pieces[e.piece_at(s, side)[0]].passed(s)) for e in elements])

    def peaks(self, state: State) -> Iterator[Section]:
        """Its two ends, and the summits in between that may reach the limit."""
        yield from (self.grid[0], self.grid[-1])
        usages = [] if self.is_linear else [section.usage(state) for section in self.grid]
        stretch = Stretch(lambda s, _: self.section(s).usage(state), self.start, self.stop, _INTERVALS)
        for k, usage in enumerate(usages):
            near = slice(max(k - 1, 0), k + 2)
            drop = usage - min(usages[max(k - 2, 0) : k + 3])
            if usage == max(usages[near]) and drop > _FLAT and usage + drop >= ONE:
                yield from map(self.section, stretch.peaks([section.s for section in self.grid[near]]))


def zones_of(stages: Stages) -> list[Zone]:
    problem, numbers, zones = stages.problem, stages.unloaded.numbers, []
    for name, member in problem.members.items():
        if member.foundation is not None:
            raise OutOfReachError(f"member {name}: the numeric method has no plastic limits on a bed; use springs")
        elements = [state.members[name].element for state in (stages.constant, stages.growing)]
        samples = (sample for element in elements for piece in element.pieces for sample in piece.samples)
        is_linear = isinstance(elements[0].curve, Line) and not any(any(sample.load) for sample in samples)
        limits = {key: positive(numbers(limit), limit) for key, limit in member.limits.items()}
        limits = ({"Nc": limits["Np"]} if "Np" in limits else {}) | limits
        zones += [
            Zone(stages, name, axis, sense * limits[key], start, stop, is_linear)
            for axis, force in enumerate(problem.space.forces)
            for sense, key in zip((1, -1), _KEYS.get(force, ()), strict=False)
            if key in limits
            for start, stop in pairwise(stages.bounds(name))
        ]
    if not zones:
        raise InputError("no member has a plastic limit; give Mp, Np or Tp")
    return zones


def peaks_of(zones: Sequence[Zone], state: State) -> list[Section]:
    return [section for zone in zones for section in zone.peaks(state)]


def elastic_states(stages: Stages) -> tuple[State, State, State]:
    """At rest, under the constant loads, and under the growing ones."""
    constant, growing = ({n: f.force for n, f in at.members.items()} for at in (stages.constant, stages.growing))
    rest = {name: [ZERO] * len(force) for name, force in growing.items()}
    return State(rest, ZERO, ZERO), State(constant, ONE, ZERO), State(growing, ZERO, ONE)
