"""The collapse factor: a linear programme names the mechanism, and `proof.py` shows where it holds."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property

import sympy as sp

from ...algebra import progress
from ...algebra.exact import Exact
from ...algebra.points import Point
from ...algebra.signs import imply, undecided
from ...algebra.trials import confirm, trial_points
from ...energy.analysis import Analysis
from ...energy.menabrea import menabrea
from ...errors import InputError, NoClosedFormError, UndecidedError
from ...statics.states import superposed
from ..load_cases import load_cases, standing
from .history import Event, Rate
from .mechanism import Best, best_mechanism
from .programme import NeverCollapsesError, Optimum, optimum
from .proof import AtCollapse, is_free_of_symbols, missing_conditions
from .zones import notes_on, zones_of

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
        for point in trial_points(self.field, self.symbols, pinned=True):
            try:
                if found := self._optimum(point):
                    return point, found
            except NeverCollapsesError as error:
                refusal = error
        raise refusal

    def _best(self, point: Point, found: Optimum) -> Best:
        hinges = sorted(found.hinges, key=lambda hinge: (self.zones.index(hinge.zone), hinge.share))
        return best_mechanism(self.analysis, hinges, point)

    def _holds(self, point: Point) -> bool:
        """Where the formula is not positive, it is not claimed."""
        progress.report("seeking the mechanism")
        try:
            found = self._optimum(point)
        except NeverCollapsesError:
            return not point(self.factor) > 0
        except ZeroDivisionError:
            return True
        return found is None or abs(point(self.factor) / found.factor - 1) < 1e-7

    def _confirm(self) -> None:
        field = self.field
        if not self._holds(self.point):
            raise UndecidedError("two mechanisms are too close to tell apart; change the values a little")
        known, missing = list(field.facts), None
        with suppress(NoClosedFormError):
            is_similar = is_free_of_symbols(self.analysis, self.factor)
            missing = [] if is_similar else missing_conditions(self.at_collapse, self.optimum, self.point)
        if missing != []:
            field.facts = list(known)
            if not confirm(field, self.symbols, self._holds):
                cure = "give [values], or tie the symbols together"
                raise undecided(missing, _WHY) if missing else UndecidedError(f"{_WHY}, which nothing settles; {cure}")
        self.valued = any(fact.origin == "valued" for fact in field.facts[len(known) :])
        imply(field.zero, self.factor, "needed")

    @cached_property
    def at_collapse(self) -> AtCollapse:
        return AtCollapse(self.analysis, self.best)

    @cached_property
    def state(self) -> Event | None:
        """Collapse as one step from the constant loads, if the hinges settle every force that has a limit."""
        found = self.at_collapse
        if any(zone.formula(redundant.unit) for redundant in found.free for zone in self.zones):
            return None
        # What has no limit stays elastic.
        values = menabrea(self.growing.work, found.free, found.rate).values
        rate = superposed([(x, r.unit) for x, r in zip(values, found.free, strict=True)], found.rate)
        return Event(Rate(rate), self.factor, self.factor, found.forces(rate), self.best.final.hinges, [])

    def notes(self) -> list[str]:
        return notes_on(self.zones) + standing(self.analysis)

    def roots_at(self, values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, float]:
        return {}
