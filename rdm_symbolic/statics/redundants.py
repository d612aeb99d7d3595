"""Which unknowns a lecturer would take as redundants, best first.

Equilibrium keeps the first ones of this list that it leaves free, so the list holds every possible choice.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from ..algebra.parse import S
from ..model.loads import End
from ..model.quantities import InternalForce, Reaction
from ..model.space import is_moment
from .frame import Frame, Restraint
from .states import State
from .wrench import are_parallel

Candidate = Restraint | Reaction | InternalForce
_FEW_REACTIONS = 7


@dataclass(frozen=True, eq=False)
class Redundant:
    symbol: sp.Symbol
    quantity: Candidate
    unit: State
    """The self-stress in which this redundant is one and the others are zero."""


def candidates(frame: Frame) -> list[Candidate]:
    problem = frame.problem
    degrees = Counter(node for member in problem.members.values() for node in member.ends)
    # The reaction under a lone bar is that bar's force, which is the plainer name for it.
    anchors = {node for m in problem.members.values() if m.is_bar for node in m.ends if degrees[node] == 1}
    supports = [node for node in problem.supports if node not in anchors]
    # Props go first, and the last of the strongest supports stays to hold the released structure.
    supports.sort(key=lambda node: (len(problem.supports[node].imposed), degrees[node] == 1))
    released = [r for node in supports[:-1] for r in frame.restraints(node)]
    springs = [restraint for restraint in released if restraint in frame.springs]
    bars = [InternalForce(name, "N", End.FIRST) for name, member in problem.members.items() if member.is_bar]
    if len(anchors) == len(bars) == 3:
        bars.insert(0, bars.pop(1))
    cuts = list(_cuts(frame))
    ranked: list[Candidate]
    if _is_continuous_beam(frame):
        over_supports = [
            cut for cut in cuts if cut.force in frame.space.bendings and _is_over_inner_support(frame, cut, degrees)
        ]
        couples = [restraint for restraint in frame.directions if frame.space.turns(restraint.axis)]
        ranked = [*over_supports, *couples, *springs, *released]
    elif len(frame.directions) > _FEW_REACTIONS * (frame.space.dimension - 1) and len(bars) < len(problem.members):
        # Among many supports, end moments give self-stresses that stay within a few members.
        ranked = [*bars, *(cut for cut in cuts if is_moment(cut.force))]
    else:
        ranked = [*springs, *released, *bars]
    return list(dict.fromkeys((*ranked, *cuts, *frame.directions)))


def _cuts(frame: Frame) -> Iterator[InternalForce]:
    space, axial = frame.space, [force for force in frame.space.forces if force in ("N", "Mt")]
    for name, element in frame.elements.items():
        bendings, shears = element.own(space.bendings), element.own(space.shears)
        first = [*bendings, *([] if element.member.is_straight else [*axial, *shears])]
        cuts = [*((0, force) for force in first), *((1, force) for force in bendings)]
        cuts += [(0, "V"), (1, "V")] if element.bed else []
        yield from (InternalForce(name, force, End(end)) for end, force in cuts if (end, force) not in element.releases)
    for name, element in frame.elements.items():
        if element.member.is_straight:
            yield from (InternalForce(name, f, End.FIRST) for f in axial if (0, f) not in element.hinged)


def _is_continuous_beam(frame: Frame) -> bool:
    if len(frame.problem.supports) < 3 or not all(member.is_straight for member in frame.problem.members.values()):
        return False
    first, *others = (element.curve.chord for element in frame.elements.values())
    return all(are_parallel(first, chord) for chord in others)


def _is_over_inner_support(frame: Frame, cut: InternalForce, degrees: Counter[str]) -> bool:
    assert isinstance(cut.at, End)
    node = frame.problem.members[str(cut.member)].ends[cut.at.value]
    return node in frame.problem.supports and degrees[node] > 1


def names(frame: Frame, count: int) -> list[sp.Symbol]:
    """Symbols for the redundants that the user has not named."""
    taken = {*frame.problem.symbols, *frame.problem.redundants, *frame.problem.find, S.name}
    alone = count == 1 and not frame.problem.redundants
    for letter in ("X", "Z", "Y", "U", "XX"):
        proposed = [letter] if alone else [f"{letter}{k}" for k in range(1, count + 1)]
        if taken.isdisjoint(proposed):
            break
    return [sp.Symbol(name, real=True) for name in proposed]
