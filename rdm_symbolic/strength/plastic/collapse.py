"""The collapse factor: that of the mechanism which the static theorem confirms at every sample of the symbols."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice

import sympy as sp

from ...algebra import progress
from ...algebra.elimination import Elimination
from ...algebra.exact import Exact
from ...algebra.points import Point
from ...algebra.sampling import between, far_points, moderate_points, typical_points
from ...algebra.signs import compare, imply
from ...energy.analysis import Analysis
from ...energy.menabrea import menabrea
from ...errors import InputError, NoClosedFormError, UndecidedError
from ...statics.states import superposed
from ..load_cases import load_cases, standing
from .history import Event, Rate
from .mechanism import Best, best_mechanism
from .programme import NeverCollapsesError, Optimum, optimum
from .zones import notes_on, zones_of

_SAMPLES, _MOST_TERMS = 24, 48
_WHY = "which mechanism comes first depends on the proportions"


class Collapse:
    def __init__(self, analysis: Analysis) -> None:
        if analysis.has_bed:
            raise InputError("an elastic bed has no plastic limit, so nothing collapses on it; ask for first_hinge()")
        self.analysis, self.field, self.zones = analysis, analysis.field, zones_of(analysis)
        self.constant, self.growing = load_cases(analysis)
        self.symbols = set(analysis.problem.symbols.values())
        self.point, self.optimum = self._first()
        self.best = self._best(self.point, self.optimum)
        self.valued = False
        self._confirm()

    @property
    def factor(self) -> Exact:
        return self.best.factor

    def _points(self, pinned: bool) -> Iterator[Point]:
        yield from islice(moderate_points(self.field, self.symbols, pinned), _SAMPLES)
        yield from far_points(self.field, self.symbols, pinned)

    def _optimum(self, point: Point) -> Optimum | None:
        """None where the constant loads alone bring it down, even if the growing ones would then relieve it."""
        units = [redundant.unit for redundant in self.analysis.redundants]
        fixed = self.constant.released if self.constant else None
        with suppress(NeverCollapsesError):
            if fixed and (alone := optimum(self.zones, None, fixed, units, point)) and alone.factor < 1:
                return None
        return optimum(self.zones, fixed, self.growing.released, units, point)

    def _first(self) -> tuple[Point, Optimum]:
        refusal = InputError("the constant loads alone bring it down; lower them, or remove constant = true")
        for point in chain(typical_points(self.field, self.symbols, 1, pinned=True), self._points(pinned=True)):
            try:
                if found := self._optimum(point):
                    return point, found
            except NeverCollapsesError as error:
                refusal = error
        raise refusal

    def _best(self, point: Point, found: Optimum) -> Best:
        hinges = sorted(found.hinges, key=lambda hinge: (self.zones.index(hinge.zone), hinge.share))
        return best_mechanism(self.analysis, hinges, point)

    def _fails(self, point: Point) -> bool:
        try:
            found = self._optimum(point)
        except NeverCollapsesError:
            return point(self.factor) > 0
        except ZeroDivisionError:
            return False
        return found is not None and not abs(point(self.factor) / found.factor - 1) < 1e-7

    def _counterexample(self, pinned: bool) -> Point | None:
        for done, point in enumerate(self._points(pinned)):
            progress.report("seeking the mechanism", min(done, _SAMPLES), _SAMPLES)
            if self._fails(point):
                return point
        return None

    def _rival(self, wrong: Point) -> Exact | None:
        """The factor of a mechanism that takes over on the way to this point, if it has a short closed form."""
        right = self.point
        for _ in range(5):
            if middle := between(self.field, right, wrong, self.symbols):
                right, wrong = (right, middle) if self._fails(middle) else (middle, wrong)
        with suppress(NeverCollapsesError, NoClosedFormError):
            factor = self._best(wrong, found).factor if (found := self._optimum(wrong)) else None
            return None if factor is None or _is_rounded(factor) or factor.size > _MOST_TERMS else factor
        return None

    def _confirm(self) -> None:
        if self._fails(self.point):
            raise UndecidedError("two mechanisms are too close to tell apart; change the values a little")
        for _ in range(6):
            if (wrong := self._counterexample(pinned=False)) is None:
                imply(self.field.zero, self.factor)
                return
            if _is_rounded(self.factor) or (other := self._rival(wrong)) is None:
                break
            # With values this records the condition; without, it refuses and names it.
            known, with_values = len(self.field.facts), self.field.values and not self._counterexample(pinned=True)
            if with_values and self.point(other) < self.point(self.factor) * (1 - 1e-9):
                break
            if compare(self.factor, other, _WHY) > 0 or len(self.field.facts) == known:
                break
        if not self.field.values or self._counterexample(pinned=True):
            raise UndecidedError(f"{_WHY}, which nothing settles; give [values], or tie the symbols together")
        self.valued = True

    @cached_property
    def state(self) -> Event | None:
        """Collapse as one step from the constant loads, if the hinges settle every force that has a limit."""
        field, redundants, hinges = self.field, self.analysis.redundants, self.best.final.hinges
        elastic = [(self.factor, self.growing.solved), *([(field.one, self.constant.solved)] if self.constant else [])]
        elimination = Elimination({hinge: {r: hinge.force(r.unit) for r in redundants} for hinge in hinges}, redundants)
        free = [
            replace(redundant, unit=superposed([(x, r.unit) for r, x in shares.items()]))
            for redundant, shares in elimination.null_space(field.one).items()
        ]
        if any(zone.formula(redundant.unit) for redundant in free for zone in self.zones):
            return None
        excess = {x: (x.limit - field.total(k * x.force(state) for k, state in elastic)) / self.factor for x in hinges}
        rate = superposed([(x, r.unit) for r, x in elimination.solve(excess)[0].items()], self.growing.solved)
        # What has no limit stays elastic.
        values = menabrea(self.growing.work, free, rate).values
        rate = superposed([(x, r.unit) for x, r in zip(values, free, strict=True)], rate)
        forces = {z: field.total(k * z.formula(x) for k, x in ((self.factor, rate), *elastic[1:])) for z in self.zones}
        return Event(Rate(rate), self.factor, self.factor, forces, hinges, [])

    def notes(self) -> list[str]:
        return notes_on(self.zones) + standing(self.analysis)

    def roots_at(self, values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, float]:
        return {}


def _is_rounded(x: Exact) -> bool:
    return any(isinstance(generator.expr, sp.Float) for generator in x.generators)
