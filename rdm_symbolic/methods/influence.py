"""Influence lines by reciprocity, and influence coefficients.

By Maxwell and Betti, a quantity under a moving unit load equals the displacement of that load's point in one
dual problem: a unit force where the quantity is a displacement, a unit gap where it is a force.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import sympy as sp

from ..algebra.calculus import derivative, lift, substitute
from ..algebra.exact import Exact
from ..algebra.parse import S, positive
from ..algebra.stepped import Stepped
from ..energy.analysis import Analysis, analyse
from ..energy.castigliano import Displacement, displacement
from ..errors import InputError, MechanismError
from ..model.loads import End, Load, NodeLoad, PointLoad
from ..model.problem import Problem
from ..model.quantities import Formula, InternalForce, MemberMotion, NodeMotion, Quantity, Reaction
from ..model.survey import formulas_of, symbols_in
from ..solution.answers import Section, fresh_symbol
from ..solution.results import Result, result
from ..statics.equilibrium import Equilibrium
from ..statics.frame import Frame
from ..statics.loading import Force, loading_of
from ..statics.states import State


@dataclass(frozen=True)
class Ordinate:
    section: Section
    found: Displacement
    """With the load at the section's own symbol."""
    value: Exact
    """The same, as a function of s."""


@dataclass(frozen=True)
class InfluenceLine:
    formula: Formula
    dual: Analysis
    ordinates: Sequence[Ordinate]


def unloaded(problem: Problem) -> Problem:
    supports = {n: replace(s, imposed=dict.fromkeys(s.imposed, sp.S.Zero)) for n, s in problem.supports.items()}
    bare = replace(problem, loads=(), supports=supports, find={})
    kept = symbols_in((*formulas_of(bare), *(side for pair in problem.assume for side in pair)))
    return replace(bare, values={symbol: number for symbol, number in problem.values.items() if symbol in kept})


def _weights(formula: Formula, allowed: tuple[type, ...], example: str) -> dict[Quantity, sp.Expr]:
    weights = {quantity: formula.expr.diff(x) for x, quantity in formula.quantities.items()}
    is_linear = not formula.expr.xreplace(dict.fromkeys(formula.quantities, sp.S.Zero)) and not any(
        weight.has(S, *formula.quantities) for weight in weights.values()
    )
    if formula.members or not is_linear or not all(isinstance(quantity, allowed) for quantity in weights):
        raise InputError(f"{formula.text} cannot be used here; give {example}, or a sum of such")
    return weights


def motion_weights(formula: Formula) -> dict[Quantity, sp.Expr]:
    return _weights(formula, (NodeMotion, MemberMotion), "a displacement, as uy(B) or rz(AB, a)")


def influence_line(problem: Problem, formula: Formula, along: Sequence[str]) -> InfluenceLine:
    """For a downward unit load. The problem's own loads play no part."""
    if problem.vertical is None:
        raise InputError('the unit load acts downward; add vertical = "z" (or "y") at the top of the file')
    if any(member.foundation is not None for member in problem.members.values()):
        raise InputError('on an elastic bed, put the load at a position such as at = "a", and ask for the quantity')
    bar = problem.members.get(getattr(formula.single, "member", ""))
    if bar and bar.is_bar and formula.single == InternalForce(bar.name, "N", None):
        formula = replace(formula, quantities={formula.expr: InternalForce(bar.name, "N", End.FIRST)})
    dual, cuts = _dual(Frame(unloaded(problem)), formula)
    field, symbol, ordinates = dual.field, positive(fresh_symbol(dual, ("x", "xi", "c"), [formula])), []
    moving = field.symbol(symbol).value
    for name in along:
        element = dual.frame.elements[name]
        steps = [start for compliance in element.compliance.values() for start in compliance.starts]
        for low, high, _ in Stepped(element.curve.extent).pieces([*steps, *cuts.get(name, ())]):
            with field.between(low, high, moving), field.between(low, high):
                try:
                    found = displacement(dual, [Force(name, moving, problem.vertical, -field.one)])
                except MechanismError:
                    raise MechanismError(f"a downward load on {name} drives a mechanism; add a support") from None
                value = substitute(found.value, field.s.value, symbol)
            ordinates.append(Ordinate(Section(name, low, high, symbol), found, value))
    return InfluenceLine(formula, dual, ordinates)


def _dual(frame: Frame, formula: Formula) -> tuple[Analysis, dict[str, list[Exact]]]:
    """The dual problem, and the sections at which it is loaded."""
    allowed = (Reaction, InternalForce, NodeMotion, MemberMotion)
    weights = _weights(formula, allowed, "a quantity at one place, as Ry(A), M(AB, l/2) or uy(C)")
    forces: list[Force] = []
    gaps: list[tuple[Exact, Callable[[State], Exact]]] = []
    cuts: dict[str, list[Exact]] = {}
    for quantity, weight in weights.items():
        amount = lift(frame.field, weight)
        if isinstance(quantity, Reaction):
            gaps.append((amount, partial(State.reaction, node=quantity.node, axis=quantity.axis)))
        elif isinstance(quantity, NodeMotion):
            forces.append(Force(quantity.node, None, quantity.axis, amount))
        elif isinstance(quantity, MemberMotion | InternalForce) and quantity.member and quantity.at is not None:
            cuts.setdefault(quantity.member, []).append(at := frame.elements[quantity.member].position(quantity.at))
            if isinstance(quantity, MemberMotion):
                forces.append(Force(quantity.member, at, quantity.axis, amount))
            else:
                measure = partial(State.force_at, member=quantity.member, force=quantity.force, at=at)
                gaps.append((amount * frame.signs[quantity.force], measure))
    loading = loading_of(frame, forces)
    if gaps:
        loading.gap = lambda state: frame.field.total(amount * measure(state) for amount, measure in gaps)
    try:
        return Analysis(Equilibrium(frame, loading), loading), cuts
    except MechanismError:
        raise MechanismError(f"a free motion changes {formula.text}; add a support") from None
    except InputError:
        raise InputError(f"{formula.text} depends on how rigid members share a force; give them EA") from None


@dataclass(frozen=True)
class Coefficients:
    analysis: Analysis
    """Under one load along each displacement."""
    loads: Sequence[sp.Symbol]
    results: Sequence[Result]
    matrix: Sequence[Sequence[Exact]]


def influence_coefficients(problem: Problem, formulas: Sequence[Formula]) -> Coefficients:
    """The displacement of each place under a unit load at each other."""
    count = range(1, len(formulas) + 1)
    letter = next(c for c in ("P", "F", "Q", "PP") if not any(f"{c}{k}" in problem.symbols for k in count))
    symbols = [positive(f"{letter}{k}") for k in count]
    loads: list[Load] = []
    for symbol, formula in zip(symbols, formulas, strict=True):
        for quantity, weight in motion_weights(formula).items():
            assert isinstance(quantity, NodeMotion | MemberMotion)
            components = tuple(weight * symbol if axis == quantity.axis else sp.S.Zero for axis in problem.space.axes)
            if isinstance(quantity, NodeMotion):
                loads.append(NodeLoad(quantity.node, components))
            else:
                loads.append(PointLoad(str(quantity.member), quantity.at, components))
    loaded = replace(unloaded(problem), loads=tuple(loads))
    named = {symbol.name: symbol for symbol in symbols_in(formulas_of(loaded))}
    analysis = analyse(replace(loaded, symbols={**problem.symbols, **named}))
    results = [result(analysis, formula.text, formula) for formula in formulas]
    values = [found.answer.value for found in results if found.answer.value is not None]
    return Coefficients(analysis, symbols, results, [[derivative(value, load) for load in symbols] for value in values])
