"""Castigliano's theorem: a displacement is the derivative of the energy by the force that works on it.

The derivative is taken under the integral, where ∂M/∂Q is the released structure's answer to Q = 1. The
redundants are held fixed, which Menabrea's theorem allows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from ..algebra.calculus import derivative
from ..algebra.elimination import add_to
from ..algebra.exact import Exact
from ..errors import MechanismError
from ..model.loads import NodeLoad, PointLoad
from ..model.space import is_moment
from ..model.survey import geometry_of, intensities, settlements_of, stiffnesses_of, symbols_in
from ..statics.equilibrium import Freedom
from ..statics.frame import Frame
from ..statics.loading import Force, loading_of
from ..statics.mechanisms import what_moves
from ..statics.states import State
from .analysis import Analysis
from .work import imposed_work


@dataclass(frozen=True, eq=False)
class Displacement:
    """The displacement on which a set of unit forces works."""

    forces: Sequence[Force]
    unit: State
    """The derivative of the internal forces and reactions by the size of these forces."""
    value: Exact


def displacement(analysis: Analysis, forces: Sequence[Force]) -> Displacement:
    equilibrium, work = analysis.equilibrium, analysis.work
    unit, unbalanced = equilibrium.state(loading_of(analysis.frame, forces))
    for row in unbalanced:
        if isinstance(row, Freedom) and row not in equilibrium.free_rows:
            member = next(name for name, member in analysis.problem.members.items() if row.node in member.ends)
            turn = analysis.frame.space.motions[row.axis]
            raise MechanismError(
                f"each member turns by its own angle at {row.node}; ask for {turn}({member}, {row.node})"
            )
        raise MechanismError(
            f"the supports do not settle it, since {what_moves(equilibrium, row)}; "
            "add a support, or ask for a relative displacement such as uy(B) - uy(A)"
        )
    coupled = ((x, work(unit, r.unit)) for x, r in zip(analysis.menabrea.values, analysis.redundants, strict=True) if x)
    released = work(unit, analysis.released) + imposed_work(unit, analysis.loading)
    return Displacement(forces, unit, analysis.field.dot([*coupled, (analysis.field.one, released)]))


def real_load(analysis: Analysis, forces: Sequence[Force]) -> tuple[sp.Symbol, Exact] | None:
    """A load P and a factor k such that ∂W/∂P is k times the displacement, if there is one.

    P must act exactly as the unit forces do, and play no other part in the problem.
    """
    problem = analysis.problem
    spread = (x for load in problem.loads if not isinstance(load, NodeLoad | PointLoad) for x in intensities(load))
    stiffnesses = (k for kind in stiffnesses_of(problem).values() for k in kind)
    elsewhere = symbols_in((*geometry_of(problem), *stiffnesses, *settlements_of(problem), *spread))
    wanted, applied = by_place(analysis.frame, forces), by_place(analysis.frame, analysis.loading.forces)
    if not wanted or (first := next(iter(wanted))) not in applied:
        return None
    for symbol in sorted(applied[first].symbols - elsewhere, key=str):
        rates = {place: rate for place, amount in applied.items() if (rate := derivative(amount, symbol))}
        if rates.keys() == wanted.keys():
            factor = rates[first] / wanted[first]
            if symbol not in factor.symbols and all(rates[place] == factor * wanted[place] for place in wanted):
                return symbol, factor
    return None


def by_place(frame: Frame, forces: Sequence[Force]) -> dict[tuple[object, ...], Exact]:
    """The total force at each place. A member's end counts as its node, unless a release or a joint parts them."""
    totals: dict[tuple[object, ...], Exact] = {}
    for force in forces:
        place: tuple[object, ...] = (force.part, force.axis)
        if force.at is not None:
            element = frame.elements[force.part]
            end = 1 if force.at == element.curve.extent else None if force.at else 0
            parted = {is_moment(name) for at, name in element.member.releases if at == end}
            parted |= {True} if end in element.joints else set()
            if end is None or frame.space.turns(force.axis) in parted:
                place = (*place, force.at.key)
            else:
                place = (element.member.ends[end], force.axis)
        add_to(totals, place, force.amount)
    return totals
