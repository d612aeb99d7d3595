"""Where the factor of a mechanism is the collapse factor, by the two theorems of limit analysis.

It is an upper bound while each hinge turns the way of its force and the loads do positive work. It is a lower bound
while some forces in equilibrium with the loads pass no limit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, combinations, islice, product

from ...algebra.calculus import substitute
from ...algebra.elimination import Elimination
from ...algebra.exact import Exact
from ...algebra.extremes import contenders
from ...algebra.parse import S
from ...algebra.points import Point
from ...algebra.rivals import is_rounded
from ...algebra.signs import known_sign, settled_sign
from ...algebra.trials import trial_points
from ...algebra.zeros import conditions_for
from ...energy.analysis import Analysis
from ...errors import NoClosedFormError
from ...statics.states import State, superposed
from ..load_cases import load_cases
from .mechanism import Best
from .programme import Optimum, limit_test
from .zones import Hinge, Zone, candidate_sections, zones_of

_MOST_CHOICES, _POINTS, _MOST_TERMS, _MOST_IN_A_FORCE = 200, 24, 200, 600


def is_free_of_symbols(analysis: Analysis, factor: Exact) -> bool:
    """Whether the linear programme is the same for all values, so that one set of them proves the factor."""
    (constant, growing), zones, field = load_cases(analysis), zones_of(analysis), analysis.field

    def usages(state: State) -> Iterator[Exact]:
        for zone in zones:
            force = substitute(zone.formula(state), zone.low + (zone.high - zone.low) * field.s.value)
            yield from (force / limit for limit in zone.limits.values() if force)

    numbers = [*(factor * x for x in usages(growing.released)), *(usages(constant.released) if constant else ())]
    for redundant in analysis.redundants:
        found = list(usages(redundant.unit))
        numbers += [x / found[0] for x in found] + [_shape(x) for x in found[:1]]
    return not any(x.symbols - {S} for x in numbers)


def _shape(x: Exact) -> Exact:
    """Without the factors that are the same all along."""
    for factor, power in x.factors()[1]:
        x = x if S in factor.symbols else x / factor**power
    return x


class AtCollapse:
    """The forces in equilibrium with the loads at collapse that bring each hinge to its limit."""

    def __init__(self, analysis: Analysis, best: Best) -> None:
        self.analysis, self.field, self.best, self.zones = analysis, analysis.field, best, zones_of(analysis)
        self.constant, self.growing = load_cases(analysis)
        redundants, hinges = analysis.redundants, best.final.hinges
        elimination = Elimination({hinge: {r: hinge.force(r.unit) for r in redundants} for hinge in hinges}, redundants)
        self.free = [
            replace(redundant, unit=superposed([(x, r.unit) for r, x in shares.items()]))
            for redundant, shares in elimination.null_space(self.field.one).items()
        ]
        """The self-stresses that the hinges do not settle."""
        amounts = elimination.solve({hinge: self.shortfall(hinge, self.growing.solved) for hinge in hinges})[0]
        self.rate = superposed([(x, r.unit) for r, x in amounts.items()], self.growing.solved)
        """One such state, per unit of the factor, without the constant loads."""

    def shortfall(self, section: Hinge, rate: State) -> Exact:
        """What this rate lacks to bring a section to its limit."""
        at_rest = section.force(self.constant.solved) if self.constant else self.field.zero
        return (section.limit - at_rest) / self.best.factor - section.force(rate)

    def forces(self, rate: State) -> dict[Zone, Exact]:
        at_rest = {zone: zone.formula(self.constant.solved) if self.constant else 0 for zone in self.zones}
        return {zone: self.best.factor * zone.formula(rate) + at_rest[zone] for zone in self.zones}

    def admissible(self, optimum: Optimum, point: Point) -> dict[Zone, Exact]:
        """Forces within the limits at this point. The free self-stresses are chosen to bring more sections to their
        limit, in the way that stays admissible at the most points; the choice is then proved, like any other.
        """
        sections = [x for x in candidate_sections(self.analysis, point) if not x.is_inside]
        rows = {x: {k: x.force(r.unit) for k, r in enumerate(self.free)} for x in sections}
        if not (sections := [x for x in sections if any(rows[x].values())]):
            return self.forces(self.rate)
        states = [self.rate, *(r.unit for r in self.free), *([self.constant.solved] if self.constant else [])]
        others = islice(trial_points(self.field, self.analysis.problem.symbols.values()), 1, _POINTS)
        here, *elsewhere = (limit_test(self.zones, states, at) for at in (point, *others))
        best, most = None, -1
        for chosen in islice(self._choices(sections, rows, optimum, point), _MOST_CHOICES):
            held = Elimination({x: rows[section] for section, x in chosen.items()}, range(len(self.free)))
            shares = held.solve({x: self.shortfall(x, self.rate) for x in chosen.values()})[0]
            amounts = [shares.get(k, self.field.zero) for k in range(len(self.free))]
            total = [self.best.factor * x for x in (self.field.one, *amounts)] + [self.field.one]
            if here(total) and (count := sum(is_within(total) for is_within in elsewhere)) > most:
                best, most = amounts, count
        if best is None:
            raise NoClosedFormError("no simple forces stay within the limits")
        return self.forces(superposed([(x, r.unit) for x, r in zip(best, self.free, strict=True)], self.rate))

    def _choices(
        self, sections: Sequence[Hinge], rows: dict[Hinge, dict[int, Exact]], optimum: Optimum, point: Point
    ) -> Iterator[dict[Hinge, Hinge]]:
        """Independent sections, each with the side on which it is to reach its limit. The likeliest come first."""

        def independent(candidates: Sequence[Hinge]) -> list[Hinge]:
            kept: list[Hinge] = []
            for section in candidates:
                free = Elimination({x: rows[x] for x in (*kept, section)}, range(len(self.free))).free
                kept += [section] if len(self.free) - len(free) > len(kept) else []
            return kept

        def sided(chosen: Sequence[Hinge], sides: Sequence[int]) -> Iterator[dict[Hinge, Hinge]]:
            if all(side in x.zone.limits for x, side in zip(chosen, sides, strict=True)):
                yield {x: replace(x, side=side) for x, side in zip(chosen, sides, strict=True)}

        elastic = {x: point(x.force(self.growing.solved) / x.zone.limits[x.side]) for x in sections}
        stressed = independent(sorted(sections, key=lambda x: -abs(elastic[x])))
        yield from sided(stressed, [1 if elastic[x] > 0 else -1 for x in stressed])
        ends = (x for x in optimum.tight if x.share in (0, 1))
        tight = [Hinge(x.zone, x.zone.high if x.share else x.zone.low, x.side) for x in ends]
        rows |= {x: {k: x.force(r.unit) for k, r in enumerate(self.free)} for x in tight}
        yield {x: x for x in independent([*tight, *stressed])}
        for chosen in chain([stressed], combinations(sections, len(stressed))):
            for sides in product((1, -1), repeat=len(chosen)):
                yield from sided(chosen, sides)


def missing_conditions(collapse: AtCollapse, optimum: Optimum, point: Point) -> list[Exact]:
    """What must not be negative for the factor to hold, and is neither proved nor settled by the values."""
    field, mechanism = collapse.field, collapse.best.final
    if is_rounded(collapse.best.factor) or collapse.best.factor.size > _MOST_TERMS:
        raise NoClosedFormError("a rounded or very long factor cannot be proved")
    needed = [x for h in mechanism.hinges if h.is_inside for x in conditions_for(h.at, h.zone.low, h.zone.high)]
    needed += [rotation * hinge.side for hinge, rotation in zip(mechanism.hinges, mechanism.rotations, strict=True)]
    needed += [mechanism.growing_work, collapse.best.factor]
    missing = []
    for condition in needed:
        if point(condition) < 0:
            raise NoClosedFormError("the mechanism does not move as it should")
        if settled_sign(condition) not in (0, 1):
            missing.append(condition)
            field.record(field.zero, condition, "implied")
    forces = collapse.admissible(optimum, point)
    if any(force.size > _MOST_IN_A_FORCE for force in forces.values()):
        raise NoClosedFormError("the forces at collapse are too long to be compared")
    usages = [(z.low, z.high, f * side / limit) for z, f in forces.items() for side, limit in z.limits.items() if f]
    for peak in contenders([(field.zero, field.zero, field.one), *usages]):
        reasons = [x for x in (1 - peak.value, *(-guard for guard in peak.guards)) if point(x) >= 0]
        if not reasons:
            raise NoClosedFormError("a section passes its limit")
        # At a tie of the values, the facts may prove the opposite of what is needed.
        if known_sign(reason := min(reasons, key=lambda x: x.size), missing) not in (0, 1):
            missing.append(reason)
    return missing
