"""The quantities of buckling and of plastic limits, each with the study that gives it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import sympy as sp

from ..algebra.calculus import lift
from ..algebra.exact import Exact
from ..energy.analysis import Analysis, analyse
from ..errors import NoClosedFormError, UndecidedError
from ..model.problem import put
from ..model.quantities import Critical, InternalForce, MemberMotion, NodeMotion, Plastic, Reaction
from ..statics.loading import Force
from ..statics.states import State
from ..strength.load_cases import load_cases
from ..strength.sections import require_limits, require_stiffness

Place = tuple[str, Exact]


class Study(Protocol):
    @property
    def valued(self) -> bool:
        """Its formulas hold for the given values only."""

    def notes(self) -> list[str]: ...

    def roots_at(self, values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, float]:
        """The roots that have no formula, and stand in its results as symbols."""


@dataclass(frozen=True)
class _InNumbers:
    """A study made again with the values in place of the symbols."""

    study: Study
    valued = True

    def notes(self) -> list[str]:
        return [*self.study.notes(), "No formula of usable length covers these values, so they replace the symbols."]

    def roots_at(self, values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, float]:
        return {}


def stage_cuts(analysis: Analysis, asked: Plastic, member: str) -> list[Exact]:
    """Where a force changes formula along a member, in any state that the loading goes through."""
    if not isinstance(force := asked.quantity, InternalForce) or force.at is not None:
        return []
    states = [*(case.released for case in load_cases(analysis) if case), *(r.unit for r in analysis.redundants)]
    return [start for state in states for start in state.force(member, force.force).starts]


def limit_value(analysis: Analysis, quantity: Critical | Plastic, beyond: Place | None = None) -> tuple[Exact, Study]:
    """A function of s is given as its formula `beyond` a place."""
    if isinstance(quantity, Critical) and (quantity.kind == "buckling" or quantity.member):
        from ..strength.buckling.critical import buckling

        found = buckling(analysis)
        if quantity.member is None:
            return found.factor(), found
        of_member = found.slenderness if quantity.kind == "slenderness" else found.effective_length
        return of_member(quantity.member), found
    from ..strength.plastic.history import UnwieldyError

    require_limits(analysis)
    if quantity != Critical("collapse"):
        require_stiffness(analysis)
    problem, field, known = analysis.problem, analysis.field, list(analysis.field.facts)
    try:
        return _plastic(analysis, quantity, beyond)
    except (UnwieldyError, UndecidedError):
        if not problem.has_all_values:
            raise
    field.facts = known
    numbers = field.cached((analysis, "in numbers"), lambda: analyse(problem.in_numbers()))
    place = beyond and (beyond[0], lift(numbers.field, put(problem.values, analysis.closed(beyond[1]))))
    value, study = _plastic(numbers, put(problem.values, quantity), place)
    return lift(field, numbers.closed(value)), _InNumbers(study)


def _plastic(analysis: Analysis, quantity: Critical | Plastic, beyond: Place | None) -> tuple[Exact, Study]:
    from ..strength.plastic.studies import collapse, history

    if isinstance(quantity, Plastic):
        return _readable(analysis, _at_stage(analysis, quantity, beyond)), history(analysis)
    if quantity.kind == "collapse":
        return _readable(analysis, collapse(analysis).factor), collapse(analysis)
    return _readable(analysis, history(analysis).first.factor), history(analysis)


def _readable(analysis: Analysis, value: Exact) -> Exact:
    """A hinge at the root of a cubic gives a formula that says less than its decimals."""
    roots = {g.expr: g.expr.evalf(15) for g in value.generators if isinstance(g.expr, sp.CRootOf)}
    if not roots:
        return value
    form = sp.factor_terms(sp.expand(analysis.closed(value).xreplace(roots)))
    return lift(analysis.field, form)


def _at_stage(analysis: Analysis, asked: Plastic, beyond: Place | None) -> Exact:
    from ..strength.plastic.studies import collapse, events, history

    (found, travelling), steps, frame = events(analysis), history(analysis), analysis.frame
    quantity, unloaded = asked.quantity, asked.stage == "residual"
    at = getattr(quantity, "at", None)
    place = None if at is None else frame.elements[quantity.member].position(at)  # type: ignore[union-attr, index]
    if travelling:
        state = collapse(analysis).state
        if state is None or isinstance(quantity, NodeMotion | MemberMotion):
            raise NoClosedFormError(
                f"the hinge in {travelling.zone.member} travels along its span before collapse, so this has no closed "
                "form; ask for collapse(), or replace the spread load by point loads"
            )
        found = [state]
    if unloaded and steps.residual(found[-1]) is None:
        raise NoClosedFormError("it yields again as the loads are removed; ask for at_collapse(...) instead")
    if isinstance(quantity, Reaction):
        return steps.value(found, partial(State.reaction, node=quantity.node, axis=quantity.axis), unloaded)
    if isinstance(quantity, InternalForce):

        def measure(state: State) -> Exact:
            if quantity.member and place is not None:
                return state.force_at(quantity.member, quantity.force, place)
            assert beyond
            return state.force(beyond[0], quantity.force).formula_beyond(beyond[1])

        return steps.value(found, measure, unloaded) * frame.signs[quantity.force]
    part = quantity.node if isinstance(quantity, NodeMotion) else str(quantity.member)
    if not steps.settles(found, forces := [Force(part, place, quantity.axis, analysis.field.one)]):
        raise NoClosedFormError(
            "several sections yield together here, and perfect plasticity does not say which of them flows; ask for a "
            "displacement under a load"
        )
    return steps.motion(found, forces, unloaded)
