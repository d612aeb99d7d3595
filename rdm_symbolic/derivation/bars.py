"""The usual table of a truss: each bar's length, its forces, and its term of the sum."""

from fractions import Fraction

import sympy as sp

from ..algebra.parse import S
from ..energy.work import Strand
from ..statics.states import State
from .document import Equation, Inline, Name
from .forces import bar_properties
from .integrals import imposed_terms, spelt_out, work_terms, written_sum
from .script import Script
from .statics import is_truss
from .written import Total, factors, terms

_FEW_BARS = 4


def sums_over_bars(script: Script) -> bool:
    """Whether each integral of the energy is a plain product."""
    return is_truss(script) and not any(k.has(S) for m in script.problem.members.values() for k in m.stiffness.values())


def has_bar_table(script: Script) -> bool:
    strands = script.analysis.work.strands
    return sums_over_bars(script) and sum(Strand(bar, "N") in strands for bar in script.weights) > _FEW_BARS


def work_sides(script: Script, real: State, unit: State | None, header: sp.Expr | None = None) -> list[sp.Expr]:
    """The work of a state on a unit one whose axial force is called `header`; with no unit state, its energy.

    A truss first shows the terms in its table of bars.
    """
    scale, other = (Fraction(1, 2), real) if unit is None else (Fraction(1), unit)
    found = work_terms(script, real, other) + ([] if unit is None else imposed_terms(script, unit))
    if not has_bar_table(script) or not (in_bars := [term for term in found if term.kind == "axial"]):
        return spelt_out(script, found, scale)
    force, work, sign = script.notation.letter("N"), script.analysis.work, script.frame.signs["N"]
    typical = typical_bar(script, force**2 if header is None else factors(force, header), half=unit is None)
    others = written_sum(script, [term for term in found if term not in in_bars], scale)
    summed = terms(Total(typical, written_sum(script, in_bars, scale)), others)
    if unit is None and script.options.detail != "full":
        return [summed]  # The table of forces already holds all that this sum needs.
    columns: dict[Inline, dict[str, sp.Expr]] = bar_properties(script)
    if max(script.weights.values()) > 1:
        columns[script.say.word("forces.number")] = {bar: sp.Integer(count) for bar, count in script.weights.items()}
    rows, claims = [], []
    for bar in (bar for bar in script.weights if Strand(bar, "N") in work.strands):
        if term := work.within(Strand(bar, "N"), real, other):
            forces = [script.force(state.force_at(bar, "N", script.field.zero) * sign) for state in (real, other)]
            shown = script.names.shortest(term * scale, whole=True)
            rows.append([Name(bar), *(column[bar] for column in columns.values()), *forces[: 1 + bool(header)], shown])
            stiffness = script.problem.members[bar].stiffness["N"]
            claims.append(Equation((shown, factors(*forces, script.ends[bar], sp.Rational(scale) / stiffness))))
    with script.aside(script.say("energy.bar_by_bar")):
        script.table(
            [script.say.word("forces.bar"), *columns, force, *filter(None, [header]), typical], rows, 1, claims
        )
    return [summed]


def typical_bar(script: Script, product: sp.Expr, half: bool = False) -> sp.Expr:
    length = script.notation.once("length", "L", "ell", "L_b")
    return factors(product, length / script.notation.stiffness("N") / (2 if half else 1))
