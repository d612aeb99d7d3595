"""From the first hinge to collapse, step by step.

Between two events the structure is elastic, with the force held at each hinge that turns. Which hinges turn is a
complementarity problem, solved by Murty's rule: free the first that would be overloaded, lock the first that would turn
backward.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import sympy as sp

from ...algebra import progress
from ...algebra.calculus import derivative, substitute, varying
from ...algebra.elimination import Elimination
from ...algebra.exact import Exact
from ...algebra.extremes import Peak, contenders, stationary_peaks
from ...algebra.proofs import evident_sign
from ...algebra.rivals import winner
from ...algebra.signs import compare, imply, sign
from ...algebra.stepped import Piece, order
from ...energy.analysis import Analysis
from ...energy.castigliano import displacement
from ...energy.menabrea import menabrea
from ...energy.work import imposed_work
from ...errors import InputError, NoClosedFormError
from ...statics.loading import Force
from ...statics.states import State, superposed
from ..load_cases import load_cases
from .zones import Hinge, Zone, notes_on, zones_of

_WHY = "the order of the events depends on the proportions"
_MOST_TERMS, _MOST_CONDITIONS = 48, 14


class UnwieldyError(NoClosedFormError):
    """The formulas of an event are too long to be of use, and the values can take the place of the symbols."""


@dataclass(frozen=True, eq=False)
class Rate:
    """What a unit increase of the factor adds."""

    state: State
    rotations: dict[Hinge, Exact] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Event:
    rate: Rate
    increase: Exact
    factor: Exact
    forces: dict[Zone, Exact]
    formed: list[Hinge]
    unloaded: list[Hinge]
    """The hinges that turned elastic again on the way to this event."""


class History:
    """Only the first event is found at once."""

    valued = False

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.field, self.zones = analysis, analysis.field, zones_of(analysis)
        self.constant, self.growing = load_cases(analysis)
        self.start = {z: z.formula(self.constant.solved) if self.constant else self.field.zero for z in self.zones}
        if self.constant and not self.is_elastic(self.start, imply):
            raise InputError("the constant loads alone make it yield; lower them, or ask for collapse() only")
        first, _ = self._advance(Rate(self.growing.solved), None, [])
        if first is None:
            raise InputError("the loads cause none of the forces that have a plastic limit; check Mp, Np and Tp")
        self.first = first

    def is_elastic(self, forces: Mapping[Zone, Exact], within: Callable[[Exact, Exact], bool]) -> bool:
        pieces = [(z.low, z.high, f * side / limit) for z, f in forces.items() for side, limit in z.limits.items() if f]
        # The limit itself is a rival, so that only the sections that may pass it are left.
        peaks = contenders([(self.field.zero, self.field.zero, self.field.one), *pieces])
        present = (peak for peak in peaks if all(sign(guard, _WHY) > 0 for guard in peak.guards))
        return all(within(self._wieldy(peak.value), self.field.one) for peak in present)

    def follow(self) -> tuple[list[Event], Hinge | None]:
        """Every event up to collapse; or up to where a hinge starts to travel along its span, with that hinge."""
        events, yielded, turning = [self.first], list(self.first.formed), list[Hinge]()
        while len(events) < 4 * len(self.zones) + 8:
            progress.report("following the hinges", len(events), len(self.analysis.redundants) + 1)
            if (rate := self._rate(yielded, turning)) is None:
                return events, None
            for hinge in (hinge for hinge in yielded if hinge.is_inside and not hinge.force(rate.state)):
                if substitute(derivative(hinge.zone.formula(rate.state)), hinge.at):
                    return events, hinge
            event, travelling = self._advance(rate, events[-1], yielded)
            if event is None:
                raise InputError("it never collapses: parts with no limit carry the loads; give them one")
            events.append(event)
            if travelling:
                return events, travelling
            yielded = [hinge for hinge in yielded if hinge not in event.unloaded] + event.formed
            turning = list(rate.rotations)
        raise NoClosedFormError("the hinges keep forming and unloading; give every member its stiffness")

    def _rate(self, yielded: Sequence[Hinge], turning: list[Hinge]) -> Rate | None:
        """None at collapse."""
        for _ in range(8 * len(yielded) + 8):
            state, rotations = self._with_hinges(turning)
            backward = next((x for x in turning if sign(rotations[x], _WHY) * x.side < 0), None)
            if backward:
                turning = [hinge for hinge in turning if hinge is not backward]
            elif state is None:
                return None
            elif overloaded := next((x for x in yielded if sign(x.force(state), _WHY) * x.side > 0), None):
                turning = [*turning, overloaded]
            else:
                return Rate(state, rotations)
        raise NoClosedFormError("which hinges turn does not settle; give every member its stiffness")

    def _with_hinges(self, hinges: Sequence[Hinge]) -> tuple[State | None, dict[Hinge, Exact]]:
        """The rates of the forces and of the hinges. For a mechanism, only the motion that the loads drive."""
        field, growing, redundants = self.field, self.growing, self.analysis.redundants
        if not hinges:
            return growing.solved, {}
        rows = {hinge: {r: hinge.force(r.unit) for r in redundants} for hinge in hinges}
        held = Elimination(rows, redundants, stage="following the hinges")
        amounts, left = held.solve({hinge: -hinge.force(growing.released) for hinge in hinges})
        if left:
            row, excess = next(iter(left.items()))
            motion = held.dependence({row: field.of(-sign(excess, _WHY))})
            return None, {hinge: motion.get(hinge, field.zero) for hinge in hinges}
        released = superposed([(x, r.unit) for r, x in amounts.items()], growing.released)
        free = [
            replace(redundant, unit=superposed([(x, r.unit) for r, x in shares.items()]))
            for redundant, shares in held.null_space(field.one).items()
        ]
        values = menabrea(growing.work, free, released).values
        state = superposed([(x, r.unit) for x, r in zip(values, free, strict=True)], released)
        gaps = {r: -growing.work(r.unit, state) - imposed_work(r.unit, growing.loading) for r in redundants}
        closing = Elimination({r: {hinge: rows[hinge][r] for hinge in hinges} for r in redundants}, hinges)
        rotations = closing.solve(gaps)[0]
        return state, {hinge: rotations.get(hinge, field.zero) for hinge in hinges}

    def _advance(self, rate: Rate, last: Event | None, yielded: Sequence[Hinge]) -> tuple[Event | None, Hinge | None]:
        before = last.forces if last else self.start
        rates = {zone: zone.formula(rate.state) for zone in self.zones}
        places: list[tuple[Zone, int]] = []
        pieces: list[Piece] = []
        peaks: list[Peak] = []
        for zone in self.zones:
            for side, limit in zone.limits.items():
                if rates[zone] and (margin := limit - before[zone] * side):
                    # The section that this is greatest at is the next to yield.
                    pieces.append((zone.low, zone.high, self._wieldy(rates[zone] * side / margin)))
                    places.append((zone, side))
                    peaks += (
                        p for p in _peaks(len(pieces) - 1, pieces[-1], margin, zone) if evident_sign(p.value) != -1
                    )
        peaks = [peak for peak in peaks if self._wieldy(peak.value)]
        if not peaks or sign((best := winner(peaks, _WHY)).value, _WHY) < 0:
            return None, None
        increase = 1 / best.value
        tied = [p for p in peaks if p.value == best.value and all(sign(guard, _WHY) > 0 for guard in p.guards)]
        reached = [Hinge(places[peak.piece][0], peak.position, places[peak.piece][1]) for peak in tied]
        formed = [hinge for hinge in reached if not any(map(hinge.is_same, yielded))]
        event = Event(
            rate,
            increase,
            increase + last.factor if last else increase,
            {zone: before[zone] + rates[zone] * increase for zone in self.zones},
            formed,
            [hinge for hinge in yielded if hinge.force(rate.state)],
        )
        return event, None if formed else reached[0]

    def _wieldy(self, x: Exact) -> Exact:
        conditions = sum(fact.origin == "values" for fact in self.field.facts)
        if (x.size > _MOST_TERMS or conditions > _MOST_CONDITIONS) and self.analysis.problem.has_all_values:
            raise UnwieldyError("its formula is too long to be of use; write the values in place of the symbols")
        return x

    def settles(self, events: Sequence[Event], forces: Sequence[Force]) -> bool:
        """Whether a displacement is the same however the flow is shared among sections that yield together."""
        unit, redundants = displacement(self.growing, forces).unit, self.analysis.redundants
        yielded: list[Hinge] = []
        for event in events:
            yielded = [hinge for hinge in yielded if hinge not in event.unloaded]
            flowing = {hinge for hinge, x in event.rate.rotations.items() if x}
            for zone in {hinge.zone for hinge in flowing}:
                if not varying(event.forces[zone]) and _varies(unit, zone):
                    return False
            rows = {r: {hinge: hinge.force(r.unit) for hinge in yielded} for r in redundants}
            ordered = sorted(yielded, key=lambda hinge: hinge not in flowing)
            for shift in Elimination(rows, ordered).null_space(self.field.one).values():
                senses = {sign(x, _WHY) * hinge.side for hinge, x in shift.items() if hinge not in flowing}
                if len(senses) < 2 and self.field.dot((hinge.force(unit), x) for hinge, x in shift.items()):
                    return False
            yielded += event.formed
        return True

    def value(self, events: Sequence[Event], measure: Callable[[State], Exact], unloaded: bool = False) -> Exact:
        """Of a force, at the last of these events."""
        shares = [(event.increase, event.rate.state) for event in events]
        shares += [(self.field.one, self.constant.solved)] if self.constant else []
        shares += [(-events[-1].factor, self.growing.solved)] if unloaded else []
        return self.field.dot((x, measure(state)) for x, state in shares)

    def motion(self, events: Sequence[Event], forces: Sequence[Force], unloaded: bool = False) -> Exact:
        """The displacement on which unit forces work."""
        elastic = displacement(self.growing, forces)
        total = displacement(self.constant, forces).value if self.constant else self.field.zero
        for event in events:
            turned = self.field.dot((hinge.force(elastic.unit), x) for hinge, x in event.rate.rotations.items())
            strained = self.growing.work(elastic.unit, event.rate.state) + imposed_work(
                elastic.unit, self.growing.loading
            )
            total += (strained + turned) * event.increase
        return total - events[-1].factor * elastic.value if unloaded else total

    def residual(self, last: Event) -> dict[Zone, Exact] | None:
        """None if it yields again as the loads are removed."""
        forces = {zone: f - last.factor * zone.formula(self.growing.solved) for zone, f in last.forces.items()}
        return forces if self.is_elastic(forces, lambda a, b: compare(a, b, _WHY) <= 0) else None

    def notes(self) -> list[str]:
        return notes_on(self.zones)

    def roots_at(self, values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, float]:
        return {}


def _peaks(index: int, piece: Piece, margin: Exact, zone: Zone) -> Iterator[Peak]:
    low, high, f = piece
    for end in (low, high) if zone.degree else (low,):
        # At a hinge the ratio has a limit. On a curved diagram, that is where its peak leaves the hinge for the span.
        if substitute(margin, end) or zone.degree > 1:
            with suppress(ZeroDivisionError):
                yield Peak(substitute(f, end), (), index, end, stationary=False)
    if zone.degree > 1:
        inner, is_complete = stationary_peaks(index, piece)
        if not is_complete:
            inner = [replace(peak, piece=index) for peak in contenders([piece]) if peak.stationary]
        yield from (peak for peak in inner if substitute(margin, peak.position))


def _varies(state: State, zone: Zone) -> bool:
    starts = state.force(zone.member, zone.force).starts
    return bool(varying(zone.formula(state))) or any(order(zone.low, x) < 0 < order(zone.high, x) for x in starts)
