"""Stresses in a solved structure, and its most stressed section.

A greatest stress is the greatest of a few smooth formulas, one for each fibre and sign. Each is searched along each
member. Where several places can win, the result is the greatest of them all.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import sympy as sp

from ..algebra.calculus import kept_whole, lift, value_at, with_values
from ..algebra.exact import Exact
from ..algebra.extremes import Peak, contenders_or_numbers
from ..algebra.parse import S
from ..algebra.radicals import sqrt
from ..algebra.rivals import Rival, greatest_of, winner
from ..algebra.signs import known_sign
from ..algebra.stepped import Piece, Stepped, lift_pieces
from ..energy.analysis import Analysis
from ..errors import InputError
from ..model.quantities import Formula, InternalForce, SectionProperty, Stress
from ..model.sections.proportions import Known
from ..model.sections.stresses import Law
from ..statics.states import superposed
from ..strength.sections import approximations, property_of, rely_on, require_stiffness

_WHY = "the most stressed section depends on the proportions"
_REMARKS = {
    "skew": "The axes y and z of a section are not principal; the member is taken to be free to bend aside.",
    "no_shear": "The equivalent stress of a section leaves the shear force out; give y for that at one point.",
    "bound": "The greatest stress of each kind is taken as if at one point of the section, which is on the safe side.",
}


@dataclass(frozen=True, eq=False)
class Case(Rival):
    member: str
    position: Exact
    forces: Mapping[str, Exact]
    """There, in the problem's convention."""


@dataclass(frozen=True, eq=False)
class Stressed:
    stress: Stress
    laws: Mapping[str, Law]
    cases: Sequence[Case] = ()
    """The places that can govern. With none, the stress is a function of s."""
    squared: bool = False
    """Their values are the squares of the stress."""
    valued: bool = False
    both_signs: bool = False

    def notes(self) -> list[str]:
        remarks = (_REMARKS[remark] for law in self.laws.values() for remark in law.remarks)
        used = [(law.found, x.name[1:-1]) for law in self.laws.values() if law.section for x in law.letters]
        return [*remarks, *(note for found, name in used for note in approximations(found, [name]))]

    def roots_at(self, values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, float]:
        return {}


def law_of(analysis: Analysis, stress: Stress, member: str) -> Law:
    problem = analysis.problem
    sections = [other.section for other in problem.members.values()]
    if any(limit.force[0] == "M" for limit in analysis.menabrea.limits) and any(x != sections[0] for x in sections):
        raise InputError("the sections differ, so the forces depend on their stiffness; give E, and in space G or nu")
    require_stiffness(analysis)
    if _axial_share_is_unknown(analysis):
        raise InputError(
            'the sections differ, so their axial forces depend on their areas; give E, and do not neglect "axial"'
        )
    acting = [force for force in problem.space.forces if analysis.solved.force(member, force).steps]
    law = Law(problem, stress, member, Known(problem.assume, analysis.field.values), acting)
    law.require_determinate(len(analysis.redundants))
    if law.section:
        rely_on(analysis, law.section)
    return law


def _axial_share_is_unknown(analysis: Analysis) -> bool:
    """Whether one common EA has shared a load between members of different sections."""
    for direction in (x for limit in analysis.menabrea.limits if limit.force == "N" for x in limit.directions):
        state = superposed([(x, analysis.redundants[i].unit) for i, x in direction.items()])
        sharing = [m for name, m in analysis.problem.members.items() if state.force(name, "N")]
        if any(m.section != sharing[0].section for m in sharing) and any(
            analysis.solved.force(m.name, "N") for m in sharing
        ):
            return True
    return False


def in_forces(analysis: Analysis, formula: Formula, member: str) -> tuple[Formula, list[Stressed]]:
    """With the stresses and properties that are functions of s written out."""
    quantities, written, steps = dict(formula.quantities), {}, []
    for symbol, quantity in formula.quantities.items():
        if isinstance(quantity, Stress) and quantity.at is None:
            law = law_of(analysis, quantity, member)
            quantities |= {x: InternalForce(member, force, None) for x, force in law.forces.items()}
            written[symbol] = law.expr.replace(sp.Max, _by_absolute)
            steps.append(Stressed(quantity, {member: law}))
        elif isinstance(quantity, SectionProperty) and quantity.at is None and quantity.varies:
            written[symbol] = property_of(analysis, member, quantity.name)
    if not written:
        return formula, []
    expr = formula.expr.xreplace(written)
    return Formula(formula.text, expr, {x: q for x, q in quantities.items() if expr.has(x)}), steps


def _by_absolute(first: sp.Expr, *others: sp.Expr) -> sp.Expr:
    for other in others:
        first = (first + other + sp.Abs(first - other, evaluate=False)) / 2
    return first


def property_value(analysis: Analysis, asked: SectionProperty) -> Exact:
    formula = property_of(analysis, asked.member, asked.name)
    if asked.at is not None:
        formula = formula.xreplace({S: analysis.closed(analysis.frame.elements[asked.member].position(asked.at))})
    if asked.name in ("iz", "iy") and formula.has(sp.Add) and not formula.has(S):
        return kept_whole(analysis.field, formula)
    return lift(analysis.field, formula)


def _branches(expr: sp.Expr) -> list[sp.Expr]:
    """Smooth formulas whose greatest is `expr`, which must grow with each of its abs and Max."""
    if isinstance(expr, sp.Abs):
        return [expr.args[0], -expr.args[0]]
    if isinstance(expr, sp.Max):
        return [branch for part in expr.args for branch in _branches(part)]
    if not expr.has(sp.Abs, sp.Max):
        return [expr]
    return list(dict.fromkeys(expr.func(*parts) for parts in product(*map(_branches, expr.args))))


def _has_root(law: Law) -> bool:
    """Whether its square is the simpler."""
    return any(x.is_Pow and x.exp == sp.S.Half and x.base.has(*law.forces) for x in sp.Mul.make_args(law.formula))


def stressed(analysis: Analysis, stress: Stress, both_signs: bool = False) -> Stressed:
    """At its position; with none, where it is greatest."""
    field, elements = analysis.field, analysis.frame.elements
    laws = {name: law_of(analysis, stress, name) for name in ([stress.member] if stress.member else elements)}
    is_signed = stress.kind in ("tension", "compression") or (stress.y is not None and not both_signs)
    squared = any(map(_has_root, laws.values())) and not (is_signed and len(laws) > 1)
    pieces: list[Piece] = []
    origins: list[tuple[str, dict[str, Exact]]] = []
    for member, law in laws.items():
        formula = abs(law.formula) if both_signs and stress.y is not None else law.formula
        formulas = [x.xreplace(law.letters) for x in _branches(formula**2 if squared else formula)]
        for low, high, forces in _stretches(analysis, law):
            known = {x: forces[force] for x, force in law.forces.items()} | ({S: low} if low is high else {})
            found = (
                [(low, high, lift(field, x, known))] if low is high else lift_pieces(field, x, low, high, known)
                for x in formulas
            )
            distinct = {(piece[0].key, piece[2].key): piece for branch in found for piece in branch}
            pieces += distinct.values()
            origins += [(member, forces)] * len(distinct)
    peaks, valued = contenders_or_numbers(pieces)

    def case(peak: Peak) -> Case:
        member, forces = origins[peak.piece]
        there = {force: value_at(with_values(f) if valued else f, peak.position) for force, f in forces.items()}
        return Case(peak.value, peak.guards, member, peak.position, there)

    return Stressed(stress, laws, [case(peak) for peak in peaks], squared, valued, both_signs)


def _stretches(analysis: Analysis, law: Law) -> list[tuple[Exact, Exact, dict[str, Exact]]]:
    element, signs = analysis.frame.elements[law.member], analysis.frame.signs
    functions = {force: analysis.solved.force(law.member, force) for force in law.forces.values()}
    if law.stress.at is not None:
        at = element.position(law.stress.at)
        return [(at, at, {force: f.at(at) * signs[force] for force, f in functions.items()})]
    cuts = [start for function in functions.values() for start in function.starts]
    return [
        (low, high, {force: f.formula_beyond(low) * signs[force] for force, f in functions.items()})
        for low, high, _ in Stepped(element.curve.extent).pieces(cuts)
    ]


def case_form(analysis: Analysis, found: Stressed, case: Case) -> sp.Expr:
    if not found.squared:
        return sp.Add(*map(analysis.closed, _terms(found.laws[case.member], case)))
    _, factors = case.value.factors()
    odd = [factor for factor, power in factors if power % 2]
    if all(factor.size > 2 and known_sign(factor) for factor in odd) and len(odd) < 2:
        return analysis.closed(sqrt(case.value))
    return sp.sqrt(analysis.closed(case.value))


def _terms(law: Law, case: Case) -> list[Exact]:
    """The share of each internal force, where their signs are plain."""
    known = {S: case.position, **{x: case.forces[force] for x, force in law.forces.items()}}
    sides = {sp.Abs(x): x * side for x, force in law.forces.items() if (side := known_sign(case.forces[force]))}
    plain = law.formula.xreplace({x: sp.S.Zero for x, force in law.forces.items() if not case.forces[force]} | sides)
    if plain.has(sp.Abs, sp.Max, sp.S.Half):
        return [case.value]
    terms = [lift(case.value.field, term.xreplace(law.letters), known) for term in sp.Add.make_args(plain)]
    return terms if case.value.field.total(terms) == case.value else [case.value]


def stress_value(analysis: Analysis, found: Stressed) -> Exact:
    first, *others = found.cases
    if not others and not found.squared:
        return first.value
    if not others:
        form = case_form(analysis, found, first)
        return kept_whole(analysis.field, form) if form.is_Pow else lift(analysis.field, form)
    forms = [case_form(analysis, found, case) for case in found.cases]
    return greatest_of(found.cases, analysis.closed, forms=forms)


def stress_position(found: Stressed) -> Exact:
    return winner(found.cases, _WHY).position


def greatest_stress(formula: Formula) -> tuple[Stress, bool] | None:
    """The stress that a formula is, and whether it stands in abs(...)."""
    is_absolute = isinstance(formula.expr, sp.Abs)
    stress = replace(formula, expr=formula.expr.args[0]).single if is_absolute else formula.single
    if not isinstance(stress, Stress) or (is_absolute and stress.kind in ("tension", "compression")):
        return None
    return stress, is_absolute
