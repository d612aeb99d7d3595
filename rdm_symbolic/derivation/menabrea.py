"""Three ways to the same equations for the redundants: Menabrea's theorem, unit loads, and superposition."""

import sympy as sp

from ..model.quantities import InternalForce
from ..statics.states import State
from .bars import work_sides
from .document import Equation
from .energy import is_imposed, potential, typical_work
from .forces import Column, carries, counted, force_table
from .integrals import Term, imposed_terms, spelt_out, work_terms
from .language import Text
from .script import Script
from .system import FEW, coefficient_label, gap, matrix_form, residual, solve, working
from .written import Partial, factors, terms

_MOST_COLUMNS = 6


def chain(*sides: sp.Basic) -> Equation:
    return Equation(tuple(dict.fromkeys(sides)))


def why_no_gap(script: Script) -> Text:
    """What the true structure does that the released one need not."""
    say, quantities = script.say, [redundant.quantity for redundant in script.analysis.redundants]
    nodes = dict.fromkeys(q.node for q in quantities if not isinstance(q, InternalForce))
    yielding = {restraint.node for restraint in (*script.frame.springs, *script.frame.settlements)}
    cuts = sum(isinstance(q, InternalForce) for q in quantities)
    reasons = [say("why.cuts", cuts)] if cuts else []
    if firm := [node for node in nodes if node not in yielding]:
        reasons.append(say("why.supports", len(firm), at=script.names_of(firm)))
    if soft := [node for node in nodes if node in yielding]:
        reasons.append(say("why.yielding", len(soft), at=script.names_of(soft)))
    return say.listed(reasons)


def by_menabrea(script: Script, in_full: bool) -> None:
    say, rows, energy = script.say, working(script), potential(script)
    script.heading("menabrea")
    symbols = [redundant.symbol for redundant in script.analysis.redundants]
    for symbol in symbols if not in_full else ():
        script.definitions[Partial(energy, symbol)] = sp.S.Zero
    stationary = say(
        "menabrea.stationary", len(symbols), why=why_no_gap(script), energy=script.refs.get("energy", energy)
    )
    if len(rows) > FEW:
        i, j = (sp.Symbol(f"{symbols[0].name[0]}_{index}") for index in "ij")
        second = sp.Eq(script.notation.subscripted("delta", "ij"), Partial(energy, sp.Tuple(i, j)), evaluate=False)
        first = sp.Eq(script.notation.subscripted("delta", "i0"), Partial(energy, i), evaluate=False)
        script.write(stationary, say("menabrea.linear", second=second, first=first))
        matrix_form(script)
        solve(script, [])
        return
    script.write(stationary, say("menabrea.under_integral") if rows and not in_full else ())
    equations = []
    for index in rows:
        partials = {force: Partial(script.notation.letter(force), symbols[index]) for force in counted(script)}
        sides = [] if in_full else _closing_work(script, index, partials)
        equations.append(
            chain(
                Partial(energy, symbols[index]),
                *sides,
                residual(script, index),
                sp.S.Zero,
            )
        )
    solve(script, equations)


def _closing_work(script: Script, index: int, unit: dict[str, sp.Expr]) -> list[sp.Expr]:
    return work_sides(script, script.analysis.general, script.analysis.redundants[index].unit, unit.get("N"))


def products(script: Script, unit: dict[str, sp.Expr]) -> dict[str, sp.Expr]:
    return {force: factors(script.notation.letter(force), unit.get(force, 1)) for force in script.forces}


def unit_labels(script: Script, subscript: str) -> dict[str, sp.Expr]:
    return {force: script.notation.unit_force(force, subscript) for force in counted(script)}


def _unit_tables(script: Script, released: bool) -> None:
    states: list[tuple[dict[str, sp.Expr], State]] = [
        (unit_labels(script, str(index + 1)), script.analysis.redundants[index].unit) for index in working(script)
    ]
    if released:
        states.insert(0, (_released_labels(script), script.analysis.released))
    columns = [Column(labels[force], state, force) for force in counted(script) for labels, state in states]
    for start in range(0, len(columns), _MOST_COLUMNS):
        force_table(script, columns[start : start + _MOST_COLUMNS])


def _released_labels(script: Script) -> dict[str, sp.Expr]:
    return {force: script.notation.subscripted(force, "0") for force in counted(script)}


def _imposed_note(script: Script) -> list[Text]:
    springs = [script.say("unit.springs")] if script.analysis.work.springs else []
    return springs + ([script.say("unit.imposed")] if is_imposed(script) else [])


def by_unit_loads(script: Script) -> None:
    say, rows = script.say, working(script)
    script.heading("unit_redundants", len(script.analysis.redundants))
    labels = unit_labels(script, "i" if len(script.analysis.redundants) > 1 else "1")
    if rows:
        script.write(say("unit.redundants", len(script.analysis.redundants), unit=say.listed(labels.values())))
        _unit_tables(script, released=False)
        formula = typical_work(script, products(script, labels))
        script.write(say("unit.no_gap", why=why_no_gap(script), formula=formula), *_imposed_note(script))
    if len(rows) > FEW:
        matrix_form(script)
        solve(script, [])
        return
    equations = [
        chain(
            *_closing_work(script, i, unit_labels(script, str(i + 1))),
            residual(script, i),
            sp.S.Zero,
        )
        for i in rows
    ]
    solve(script, equations)


def by_superposition(script: Script) -> None:
    say, analysis, rows = script.say, script.analysis, working(script)
    flexibility, units = analysis.menabrea.flexibility, [redundant.unit for redundant in analysis.redundants]
    script.heading("flexibility")
    if not rows:
        solve(script, [])
        return
    released, unit = _released_labels(script), unit_labels(script, "i" if len(units) > 1 else "1")
    script.write(say("force.cases", len(units), released=say.listed(released.values()), unit=say.listed(unit.values())))
    _unit_tables(script, released=True)
    idle = not any(carries(script, analysis.released, force) for force in counted(script))
    i, j = unit_labels(script, "i"), unit_labels(script, "j")
    typical = typical_work(script, {force: factors(i.get(force, 1), j.get(force, 1)) for force in script.forces})
    formula = sp.Eq(script.notation.subscripted("delta", "ij"), typical, evaluate=False)
    script.write(
        say("force.unloaded") if idle else (),
        say("force.coefficients", formula=formula, gap=script.notation.subscripted("delta", "i0")),
        *_imposed_note(script),
    )

    def coefficient(label: sp.Symbol, found: list[Term], value: sp.Expr) -> Equation:
        return chain(
            label, *(spelt_out(script, found) if len(rows) <= FEW or script.options.detail == "full" else ()), value
        )

    equations = [
        coefficient(
            coefficient_label(script, a, b), work_terms(script, units[a], units[b]), script.show(flexibility[a][b])
        )
        for a in rows
        for b in sorted(flexibility[a])
        if a <= b
    ]
    for a in (a for a in rows if gap(script, a)):
        found = work_terms(script, units[a], analysis.released) + imposed_terms(script, units[a])
        equations.append(coefficient(coefficient_label(script, a, None), found, script.show(gap(script, a))))
    script.display(equations)
    script.write(say("force.closed", len(rows), why=why_no_gap(script)))
    if len(rows) > FEW:
        matrix_form(script, listed=True)
        solve(script, [])
        return
    closing = []
    for a in rows:
        shares = [
            factors(coefficient_label(script, a, b), analysis.redundants[b].symbol) for b in sorted(flexibility[a])
        ]
        closing.append(
            chain(terms(*shares, coefficient_label(script, a, None) if gap(script, a) else sp.S.Zero), sp.S.Zero)
        )
    solve(script, closing)
