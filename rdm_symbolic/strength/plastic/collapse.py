"""The collapse factor: that of the mechanism which the static theorem confirms at every sample of the symbols."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import islice

import sympy as sp

from ...algebra import progress
from ...algebra.elimination import Elimination
from ...algebra.exact import Exact
from ...algebra.points import Point
from ...algebra.sampling import moderate_points, typical_points
from ...algebra.signs import compare
from ...energy.analysis import Analysis
from ...energy.menabrea import menabrea
from ...errors import InputError, UndecidedError
from ...statics.states import superposed
from ..load_cases import load_cases
from .history import Event, Rate
from .mechanism import Best, best_mechanism
from .programme import Optimum, optimum
from .zones import notes_on, zones_of

_SAMPLES = 30
_WHY = "which mechanism comes first depends on the proportions"


class Collapse:
    def __init__(self, analysis: Analysis) -> None:
        if analysis.has_bed:
            raise InputError("an elastic bed has no plastic limit, so nothing collapses on it; ask for first_hinge()")
        self.analysis, self.field, self.zones = analysis, analysis.field, zones_of(analysis)
        self.constant, self.growing = load_cases(analysis)
        self.symbols = set(analysis.problem.symbols.values())
        typical = typical_points(self.field, self.symbols, 1, pinned=True)
        first = next(self._solved(iter((*typical, *self._points(pinned=True)))), None)
        if first is None:
            raise InputError("the constant loads alone bring it down; lower them, or remove constant = true")
        self.point, self.optimum = first
        self.best = self._best(*first)
        self.valued = False
        self._confirm()

    @property
    def factor(self) -> Exact:
        return self.best.factor

    def _points(self, pinned: bool) -> Iterator[Point]:
        return islice(moderate_points(self.field, self.symbols, pinned), _SAMPLES)

    def _solved(self, points: Iterator[Point]) -> Iterator[tuple[Point, Optimum]]:
        units = [redundant.unit for redundant in self.analysis.redundants]
        fixed = self.constant.released if self.constant else None
        for done, point in enumerate(points):
            progress.report("seeking the mechanism", done, _SAMPLES)
            if found := optimum(self.zones, fixed, self.growing.released, units, point):
                yield point, found

    def _best(self, point: Point, found: Optimum) -> Best:
        hinges = sorted(found.hinges, key=lambda hinge: (self.zones.index(hinge.zone), hinge.share))
        return best_mechanism(self.analysis, hinges, point)

    def _rival(self, pinned: bool) -> tuple[Point, Optimum] | None:
        wrong = (x for x in self._solved(self._points(pinned)) if not abs(x[0](self.factor) / x[1].factor - 1) < 1e-7)
        return next(wrong, None)

    def _confirm(self) -> None:
        if not abs(self.point(self.factor) / self.optimum.factor - 1) < 1e-7:
            raise UndecidedError("two mechanisms are too close to tell apart; change the values a little")
        for _ in range(6):
            if (rival := self._rival(pinned=False)) is None:
                return
            known, other = len(self.field.facts), self._best(*rival).factor
            if any(isinstance(g.expr, sp.Float) for x in (self.factor, other) for g in x.generators):
                break
            # With values this records the condition; without, it refuses and names it.
            with_values = self.field.values and self._rival(pinned=True) is None
            if with_values and self.point(other) < self.point(self.factor) * (1 - 1e-9):
                break
            if compare(self.factor, other, _WHY) > 0 or len(self.field.facts) == known:
                break
        if not self.field.values or self._rival(pinned=True):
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
        return notes_on(self.zones)

    def roots_at(self, values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, float]:
        return {}
