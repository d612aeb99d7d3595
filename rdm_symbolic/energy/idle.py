"""In space, most redundants often have nothing to do: those in the plane of a grillage, or the bending of a shaft.

Redundants that share no internal force with the loads, directly or through others, obey homogeneous equations of their
own, and are zero.
"""

from collections.abc import Hashable

from ..model.space import PLANE
from ..statics.states import State
from .analysis import Analysis


def idle_redundants(analysis: Analysis) -> set[int]:
    """Their ranks. In the plane, and where the user chose it, a redundant is always kept."""
    frame, menabrea, given = analysis.frame, analysis.menabrea, analysis.problem.redundants
    if frame.space is PLANE:
        return set()
    touched = [_touched(redundant.unit) for redundant in analysis.redundants]
    active = {i for i, r in enumerate(analysis.redundants) if menabrea.values[i] or r.symbol.name in given}
    reached, count = _touched(analysis.released) | set(analysis.loading.strains) | set(frame.settlements), -1
    while count != len(active):
        count = len(active)
        reached = reached.union(*(touched[i] for i in active))
        active |= {i for i, places in enumerate(touched) if not reached.isdisjoint(places)}
    return set(range(len(touched))) - active


def _touched(state: State) -> set[Hashable]:
    frame = state.frame
    forces = ((name, force) for name in state.members for force in frame.elements[name].own(frame.space.forces))
    yielding = (r for r in (*frame.springs, *frame.settlements) if state[r])
    return {*(place for place in forces if state.force(*place)), *yielding}
