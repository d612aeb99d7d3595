"""Derivations of an influence line, of a matrix of influence coefficients, and of a funicular shape."""

from dataclasses import replace

import sympy as sp

from ..algebra.calculus import substitute
from ..algebra.stepped import Stepped
from ..energy.work import imposed_work
from ..methods.funicular import Funicular
from ..methods.influence import Coefficients, InfluenceLine
from . import statics
from .derive import work_through
from .displacements import described
from .document import Document, Equation, Name
from .energy import typical_work
from .figures import Figures
from .forces import Column, counted, force_table, internal_forces
from .integrals import spelt_out, work_terms
from .menabrea import chain, products, unit_labels
from .orders import choose_orders
from .script import Options, Script
from .statement import state
from .system import FEW, matrix_form, residual, solve, working
from .written import Applied, Factors, Range, Slope, factors, terms


def derive_influence_line(line: InfluenceLine, options: Options) -> Document:
    dual = line.dual
    script = Script(dual, [], options, reserved=[line.ordinates[0].section.symbol], questions=[line.formula])
    say, label = script.say, script.formula(line.formula)
    along = script.names_of(dict.fromkeys(ordinate.section.member for ordinate in line.ordinates))
    state(script)
    script.write(say("influence.seek", label=label, members=along))
    figures = Figures(script)
    figures.statement(with_released=False)
    script.heading("reciprocity")
    causes = [described(script, dual.loading.forces, sp.S.One)] if dual.loading.forces else []
    causes += [say("influence.gap", label=label)] if dual.loading.gap else []
    script.write(
        say("influence.theorem", label=label, cause=say.listed(causes)), *statics.degree(script, dual.equilibrium)
    )
    if dual.redundants:
        _dual_redundants(script, label)
    strained = any(dual.work.stores(dual.solved))
    if strained:
        script.write(say("influence.forces"))
        force_table(script, [Column(script.notation.letter(force), dual.solved, force) for force in counted(script)])
    script.heading("ordinates")
    eta, units = script.notation.fresh("eta", "y", "i"), unit_labels(script, "")
    parts = (
        [say("influence.released" if dual.redundants else "influence.statics", label=label)] if dual.loading.gap else []
    )
    if strained:
        parts.append(
            say(
                "influence.integral",
                formula=typical_work(script, products(script, units)),
                unit=say.listed(units.values()),
            )
        )
    x = line.ordinates[0].section.symbol
    script.write(
        say(
            "influence.ordinate",
            x=x,
            eta=eta,
            parts=parts[0] if len(parts) == 1 else say("influence.sum", first=parts[0], second=parts[1]),
        )
        if parts
        else say("influence.nothing")
    )
    for ordinate in line.ordinates:
        section, found = ordinate.section, ordinate.found
        name = Applied(script.notation.once((eta, section.member), f"{eta.name}_{section.member}"), x)
        with script.field.between(section.low, section.high, script.exact(x)):
            direct = script.show(imposed_work(found.unit, dual.loading))
            sides = [terms(direct, side) for side in spelt_out(script, work_terms(script, dual.solved, found.unit))]
            where = script.range(section.member, section.low, section.high, x)
            final = Equation((name, script.show(found.value)), boxed=True, where=where)
        working_out = replace(chain(name, *sides), where=where)
        script.display(*(([working_out], final) if sides else ([final],)))
    figures.influence([(o.section.member, o.section.low, o.section.high, o.value) for o in line.ordinates], label)
    return script.titled("studies.influence")


def _dual_redundants(script: Script, label: sp.Expr) -> None:
    script.write(
        statics.choice(script),
        script.say("influence.redundants", len(script.analysis.redundants)),
        script.say("influence.constant", label=label) if script.analysis.loading.gap else (),
    )
    for redundant, value in zip(script.analysis.redundants, script.analysis.menabrea.values, strict=True):
        script.define(redundant.symbol, value)
    rows = working(script)
    if len(rows) > FEW:
        matrix_form(script)
    units, general, equations = [r.unit for r in script.analysis.redundants], script.analysis.general, []
    for index in rows if len(rows) <= FEW else ():
        gap = script.show(imposed_work(units[index], script.analysis.loading))
        sides = [terms(side, gap) for side in spelt_out(script, work_terms(script, general, units[index]))]
        equations.append(chain(*sides, residual(script, index), sp.S.Zero))
    solve(script, equations)


def derive_coefficients(found: Coefficients, options: Options) -> Document:
    with found.analysis.field.scope(fact for result in found.results for fact in result.answer.facts):
        script = work_through(found.analysis, found.results, replace(options, symmetry=False))
        script.heading("coefficients")
        count = range(len(found.loads))
        names = [
            [
                script.notation.once(
                    ("mu", min(i, j), max(i, j)), f"mu_{min(i, j) + 1}{',' * (len(count) > 9)}{max(i, j) + 1}"
                )
                for j in count
            ]
            for i in count
        ]
        script.write(script.say("influence.coefficients"))
        if len(count) <= 8:
            vectors = (sp.ImmutableMatrix(list(column)) for column in (map(script.name_of, found.results), found.loads))
            displacements, loads = vectors
            script.display([Equation((displacements, Factors(sp.ImmutableMatrix(names), loads)))])
            script.write(script.say("influence.with"))
        pairs = [(names[i][j], found.matrix[i][j]) for i in count for j in count if i <= j]
        for name, value in pairs:
            script.define(name, value)
        script.display(Equation((name, script.show(value)), boxed=True) for name, value in pairs)
        return script.titled("studies.coefficients")


def derive_funicular(shape: Funicular, options: Options) -> Document:
    script = Script(shape.beam, [], options)
    say, fresh, field = script.say, script.notation.fresh, script.field
    with field.scope():
        chosen = choose_orders(script)
        state(script)
        script.write(
            say("funicular.seek", rise=script.show(shape.rise), at=script.show(shape.at), node=Name(shape.origin)),
            chosen,
        )
        figures = Figures(script)
        figures.statement(with_released=False)
        statics.equilibrium(script)
        statics.redundants(script)
        internal_forces(script)
        script.heading("funicular")
        x, thrust = fresh("x", "z", positive=True), fresh("H", "Q", "T")
        moment, height = (Applied(fresh(*names), x) for names in (("mu", "m"), ("y", "eta")))

        def stretches(label: sp.Expr, pieces: list, boxed: bool) -> list[Equation]:
            shown = [(low, high, script.show(substitute(f, script.exact(x)))) for low, high, f in pieces]
            return [
                Equation((label, f), boxed, Range(script.show(low), x, script.show(high))) for low, high, f in shown
            ]

        script.write(say("funicular.moment", x=x, node=Name(shape.origin)))
        script.display(stretches(moment, shape.moment, False))
        at_rise = Applied(moment.args[0], script.show(shape.at))
        script.define(at_rise, shape.thrust * shape.rise)
        script.define(thrust, shape.thrust)
        script.write(say("funicular.thrust", H=thrust, bending=terms(moment, factors(-thrust, height))))
        script.display(
            [Equation((thrust, at_rise / script.show(shape.rise)))],
            Equation((thrust, script.show(shape.thrust)), boxed=True),
        )
        script.write(say("funicular.shape", ratio=moment / thrust))
        script.display(stretches(height, shape.height, True))
        script.write(say("funicular.force", N=factors(thrust, sp.sqrt(1 + Slope(height.args[0], x) ** 2))))
        figures.influence(_on_members(shape), height.args[0])
        return script.titled("studies.funicular")


def _on_members(shape: Funicular) -> list:
    solved = shape.beam.solved
    moments: dict[str, Stepped] = {name: solved.force(name, "M") for name in shape.beam.problem.members}
    return [(name, low, high, f / shape.thrust) for name, moment in moments.items() for low, high, f in moment.pieces()]
