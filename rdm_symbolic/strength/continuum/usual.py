"""What is answered at a point when nothing is asked."""

from collections.abc import Iterator

from .coordinates import AXES, PAIRS
from .questions import CRITERIA, Item
from .state import State


def usual_questions(state: State) -> Iterator[str]:
    problem, axes = state.problem, state.axes
    for name, kind, given in (("epsilon", "strain", problem.strain), ("sigma", "stress", problem.stress)):
        tensor = state.tensor(kind) if kind in state.fields else {}
        shown = [pair for pair in PAIRS if tensor.get(pair) and (pair not in given or problem.at or problem.is_local)]
        yield from (f"{name}({axes.spelt(pair)})" for pair in shown)
    if problem.is_field and "stress" in state.fields:
        yield from (f"f({axes.spelt((i,))})" for i in AXES if state.body_force[i,])
    if problem.is_field and "strain" in state.fields and not problem.displacement:
        pairs = [(2, 2)] if problem.plane == "stress" else PAIRS
        yield from (f"incompatibility({axes.spelt(pair)})" for pair in pairs if state.incompatibility[pair])
    principal = state.principal(state.leading)
    yield from (f"{'sigma' if state.leading == 'stress' else 'epsilon'}({k})" for k in (1, 2, 3))
    if principal.axis is not None and not principal.is_diagonal and principal.has_angle:
        yield "angle()"
    if state.leading == "strain":
        yield from ["dilatation()", *["epsilon_n()"] * bool(problem.facet)]
        return
    yield from ["sigma_n()", "tau()"] * bool(problem.facet)
    yield "tau_max()"
    if not state.material or state.material.kind == "isotropic":
        yield from (f"{criterion}()" for criterion in CRITERIA)
        equivalent = state.form(Item("von_mises"))
        if problem.limit is not None and equivalent != 0 and state.tidy.number(equivalent) != 0:
            yield from (f"safety({criterion})" for criterion in CRITERIA)
