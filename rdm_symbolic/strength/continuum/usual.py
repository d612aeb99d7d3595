"""What is answered at a point when nothing is asked."""

from collections.abc import Iterator

import sympy as sp

from ...algebra.forms import size
from .coordinates import AXES, PAIRS
from .questions import CRITERIA, Item
from .state import State

_LONGEST = 45
"""The size of a principal value that is worth giving in symbols."""


def usual_questions(state: State) -> list[str]:
    asked = [*_components(state), *_checks(state), *_of_the_point(state)]
    return asked or [f"f({state.axes.spelt((i,))})" for i in AXES]


def is_unwieldy(state: State) -> bool:
    """The principal values are too long to read, and the problem has another aim: a field, or Hooke's law."""
    free = set().union(*(x.symbols for x in state.tensor(state.leading).values())) - set(state.field.values)
    if not free or not (state.material or (state.problem.is_field and free & set(state.axes.symbols))):
        return False
    principal = state.principal(state.leading)
    return not principal.roots or any(size(state.tidy.apart(root)) > _LONGEST for root in principal.roots)


def _components(state: State) -> Iterator[str]:
    problem = state.problem
    for name, kind, given in (("epsilon", "strain", problem.strain), ("sigma", "stress", problem.stress)):
        tensor = state.tensor(kind) if kind in state.fields else {}
        shown = [pair for pair in PAIRS if tensor.get(pair) and (pair not in given or problem.at or problem.is_local)]
        yield from (f"{name}({state.axes.spelt(pair)})" for pair in shown if not (state.is_ply and 2 in pair))


def _checks(state: State) -> Iterator[str]:
    problem, axes = state.problem, state.axes
    if problem.is_field and "stress" in state.fields:
        yield from (f"f({axes.spelt((i,))})" for i in AXES if state.body_force[i,])
    if problem.is_field and "strain" in state.fields and not problem.displacement:
        pairs = [(2, 2)] if problem.plane == "stress" else PAIRS
        yield from (f"incompatibility({axes.spelt(pair)})" for pair in pairs if state.incompatibility[pair])


def _principal(state: State) -> Iterator[str]:
    principal = state.principal(state.leading)
    is_circle = principal.axis is not None and not principal.is_diagonal
    # Where the third value may fall anywhere, the two of the circle say more than three maxima do.
    is_ranked = not is_circle or not any(x.has(sp.Max, sp.Min) for x in principal.values)
    yield from (f"{'sigma' if state.leading == 'stress' else 'epsilon'}({k})" for k in ("123" if is_ranked else "ab"))
    if is_circle and principal.has_angle:
        yield "principal_angle()"


def _of_the_point(state: State) -> Iterator[str]:
    problem, is_short = state.problem, not is_unwieldy(state)
    yield from _principal(state) if is_short else ()
    if state.leading == "strain":
        yield from ["dilatation()", *["epsilon_n()"] * bool(problem.facet)]
        return
    yield from ["sigma_n()", "tau()"] * bool(problem.facet)
    yield from ["tau_max()"] * is_short
    criteria = CRITERIA if is_short else ["von_mises"] * (problem.sigma_e is not None)
    if criteria and (not state.material or state.material.kind == "isotropic"):
        yield from (f"{criterion}()" for criterion in criteria)
        equivalent = state.form(Item("von_mises"))
        if problem.sigma_e is not None and equivalent != 0 and state.tidy.number(equivalent) != 0:
            yield from (f"safety({criterion})" for criterion in criteria)
