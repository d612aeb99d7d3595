"""The elastic-plastic history, from one event to the next.

Plastic flow is a slip imposed on the elastic structure. Between events its rates minimise a quadratic among those that
are not negative, which lets a hinge unload. A slight hardening makes them unique, and huge once there is a mechanism.
"""

import random
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal

from ..errors import InputError, OutOfReachError
from .arithmetic import ONE, ZERO, Matrix, Vector, dot, inverse, plus
from .fields import Slip
from .sections import Section, State, Zone, elastic_states, peaks_of
from .stages import Stages
from .vectors import times

_HARDENING = Decimal("1e-34")
_EXCEEDED = Decimal("1e-24")
_REACHED = Decimal("1e-19")
_STILL = Decimal("1e-22")
_BESIDE = Decimal("1e-5")
_MOST_STEPS = 500


class TravellingError(OutOfReachError):
    """The summit of a diagram leaves a hinge, which then has no one place."""


class History:
    """`sharing` seeds the hardening: a result that changes with it is not determined."""

    def __init__(self, stages: Stages, zones: Sequence[Zone], sharing: int = 0) -> None:
        self._stages, self._zones = stages, zones
        rng = random.Random(sharing)
        self._hardness = {section: Decimal(rng.uniform(1, 2)) for zone in zones for section in zone.grid}
        self.state, self._constant, self._growing = elastic_states(stages)
        self.slips: dict[str, list[Slip]] = defaultdict(list)
        self.events: list[tuple[Decimal, list[Section]]] = []
        """Each factor at which the flow changes, and the sections then at their limit."""
        self._stresses: dict[Section, State] = {}

    def first_yield(self) -> Decimal:
        if any(section.usage(self._constant) > 1 for section in peaks_of(self._zones, self._constant)):
            raise OutOfReachError("it yields under the constant loads alone; lessen them")
        if (factor := self._step(self._constant, self._growing, self._stages.growing.force, [], None)) is None:
            raise InputError("nothing yields, as the loads strain no member that has a limit; give Mp, Np or Tp")
        return factor

    def to_collapse(self) -> "History":
        if self._stages.has_constant and self._follow(self._constant, self._stages.constant.force, ONE):
            raise OutOfReachError("it collapses under the constant loads alone; lessen them")
        if not self._follow(self._growing, self._stages.growing.force, None):
            raise InputError("it never collapses, as what has no limit carries the loads; give more members a limit")
        return self

    def leap(self, final: State) -> "History":
        """Straight to a state of collapse, by slips at its hinges. They give its forces, but not its motions."""
        elastic = self._constant.plus(self._growing, final.growing)
        hinges = [x for x in peaks_of(self._zones, final) if x.usage(final) > 1 - _BESIDE**2]
        excess = [x.usage(elastic) - x.usage(final) for x in hinges]
        for hinge, row in zip(hinges, inverse(self._coupling(hinges)[0]), strict=True):
            self.slips[hinge.zone.member].append((hinge.s, times(dot(row, excess), hinge.row)))
        self.state = final
        return self

    def _follow(self, loads: State, force: Decimal, left: Decimal | None) -> bool:
        """Whether a mechanism forms before `left` more of these loads is applied."""
        for _ in range(_MOST_STEPS):
            yielded = [x for x in peaks_of(self._zones, self.state) if x.usage(self.state) > 1 - _REACHED]
            self.events.append((self.state.growing, yielded))
            if (flow := self._flow(yielded, loads, force)) is None:
                return True
            rate = loads
            for section, amount in flow.items():
                rate = rate.plus(self._stresses[section], amount)
            if (step := self._step(self.state, rate, force, yielded, left)) is None:
                return False
            self.state = self.state.plus(rate, step)
            for section, amount in flow.items():
                self.slips[section.zone.member].append((section.s, times(amount * step, section.row)))
            if left is not None and not (left := left - step):
                return False
        raise OutOfReachError("too many hinges form and close for the numeric method; ask for collapse()")

    def _flow(self, yielded: Sequence[Section], loads: State, force: Decimal) -> Mapping[Section, Decimal] | None:
        """The rates of the sections that flow; None for a mechanism."""
        matrix, hardening = self._coupling(yielded)
        units = [self._unit(section) for section in yielded]
        pushes = [section.usage(loads) for section in yielded]
        rates = _least(matrix, pushes, [force * unit * _HARDENING**2 for unit in units])
        if any(h * rate > force * unit / 10**12 for h, rate, unit in zip(hardening, rates, units, strict=True)):
            return None
        return {section: rate for section, rate in zip(yielded, rates, strict=True) if rate}

    def _coupling(self, yielded: Sequence[Section]) -> tuple[Matrix, Vector]:
        """How a slip at each section relieves each, and the part of that which is hardening."""
        for section in set(yielded) - set(self._stresses):
            starts = self._stages.unloaded.self_stress(section.zone.member, section.row)
            self._stresses[section] = State(starts, ZERO, ZERO)
        units = [self._unit(section) for section in yielded]
        soft = _HARDENING * self._stages.rigidity.softest
        hardening = [
            soft * unit**2 * self._hardness.get(section, ONE) for section, unit in zip(yielded, units, strict=True)
        ]
        matrix = [
            [h * (a is b) - a.usage(self._stresses[b]) for b in yielded]
            for a, h in zip(yielded, hardening, strict=True)
        ]
        return matrix, hardening

    def _unit(self, section: Section) -> Decimal:
        """Its usage under a unit force, at the structure's own lever arm."""
        turns = self._stages.problem.space.turns(section.zone.axis)
        return (self._stages.rigidity.length if turns else ONE) / abs(section.zone.limit)

    def _step(
        self, state: State, rate: State, force: Decimal, yielded: Sequence[Section], step: Decimal | None
    ) -> Decimal | None:
        """How far the state can go, within `step`. Each summit found beyond its limit shortens it, as in Newton's."""

        def reach(sections: Sequence[Section]) -> list[tuple[Decimal, Section]]:
            rising = ((x, x.usage(rate)) for x in sections)
            return [((1 - x.usage(state)) / up, x) for x, up in rising if up > _STILL * force * self._unit(x)]

        last = None
        ahead = reach([section for zone in self._zones for section in zone.grid])
        for _ in range(_MOST_STEPS):
            if ahead and (step is None or min(t for t, _ in ahead) < step):
                step, last = min(ahead, key=lambda pair: pair[0])
            if step is None:
                return None
            if last is not None and any(_are_neighbours(last, hinge) for hinge in yielded):
                break
            there = state.plus(rate, step)
            ahead = reach([x for x in peaks_of(self._zones, there) if x.usage(there) > 1 + _EXCEEDED])
            if not ahead:
                return step
        raise TravellingError


def _are_neighbours(a: Section, b: Section) -> bool:
    return a.zone is b.zone and abs(a.s - b.s) < _BESIDE * (a.zone.stop - a.zone.start)


def _least(matrix: Matrix, pushes: Vector, slack: Vector) -> Vector:
    """The x >= 0 that minimises x.A.x/2 - b.x, by the active set method of Lawson and Hanson."""
    size = len(pushes)
    x: Vector = [ZERO] * size
    free: list[int] = []
    for _ in range(_MOST_STEPS):
        gains = [((pushes[i] - dot(matrix[i], x)) / slack[i], i) for i in range(size) if i not in free]
        if not gains or max(gains)[0] <= 1:
            return x
        free.append(max(gains)[1])
        while True:
            rows = inverse([[matrix[i][j] for j in free] for i in free])
            solved = {i: dot(row, [pushes[j] for j in free]) for i, row in zip(free, rows, strict=True)}
            target = [solved.get(i, ZERO) for i in range(size)]
            if not (blocked := [(x[i] / (x[i] - target[i]), i) for i in free if target[i] < 0]):
                x = target
                break
            share, leaving = min(blocked)
            x = plus(x, plus(target, x, -1), share)
            free.remove(leaving)
    raise OutOfReachError("the numeric method does not settle which hinges turn; ask for collapse()")
