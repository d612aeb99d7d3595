"""Displacements, by Castigliano's theorem or by a unit load."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from sympy.core.symbol import Str

from ..algebra.calculus import derivative
from ..algebra.exact import Exact
from ..algebra.forms import size
from ..energy.castigliano import Displacement, by_place, real_load
from ..energy.work import Strand, imposed_by_source, imposed_work, kind_of
from ..model.quantities import MemberMotion
from ..solution.answers import Motion
from ..solution.results import Result
from ..statics.loading import Force
from .bars import has_bar_table, work_sides
from .document import Name
from .energy import is_imposed, potential, typical_work
from .forces import Column, counted, force_table
from .integrals import KINDS
from .language import Text
from .menabrea import chain, products, unit_labels
from .script import Script
from .written import Labelled, Partial, Total, factors, terms


def by_castigliano(script: Script, motion: Motion, found: Displacement, result: Result | None, in_full: bool) -> None:
    say, analysis, energy = script.say, script.analysis, potential(script)
    label = label_of(script, motion, result)
    real = real_load(analysis, found.forces) if motion.section is None else None
    if real is None:
        variable, factor = script.notation.letter("Q"), script.field.one
        script.definitions[variable] = sp.S.Zero
        opening = [
            _why_fictitious(script, found.forces, label),
            _shared(script, motion, found),
            say(
                "castigliano.fictitious", len(found.forces), loads=described(script, found.forces, variable), Q=variable
            ),
        ]
        left = Partial(energy, variable, sp.S.Zero)
    else:
        variable, factor = real
        key = "along" if factor == 1 else "against" if factor == -1 else "scaled"
        opening = [say(f"castigliano.{key}", P=variable, label=label)]
        left = factors(script.show(1 / factor), Partial(energy, variable))
    held = (
        say("castigliano.held", len(analysis.redundants)) if analysis.redundants and "held" not in script.said else ()
    )
    script.said.add("held")
    if real is not None and in_full:
        script.write(
            *opening,
            held,
            say("castigliano.from_energy", energy=script.refs["energy"], **_solved(script))
            if analysis.redundants
            else say("castigliano.from_energy_only", energy=script.refs["energy"]),
        )
        general = derivative(
            script.field.total(analysis.energies.values()) + imposed_work(analysis.general, analysis.loading), variable
        )
        sides = [script.show(general / factor)] if analysis.redundants else []
        conclude(script, motion, found, result, [label, left, *sides])
        return
    partials = {force: Partial(script.notation.letter(force), variable) for force in counted(script)}
    script.write(
        *stretch(script, motion), *opening, held, () if has_bar_table(script) else say("castigliano.derivatives")
    )
    if not has_bar_table(script):
        scaled = found.unit.times(factor)
        _tabled(script, [Column(header, scaled, force) for force, header in partials.items()])
    script.write(
        _with_forces(
            script,
            "castigliano.under_integral" if real else "castigliano.at_zero",
            Q=sp.Eq(variable, 0, evaluate=False),
        )
    )
    per_unit = {force: factors(script.show(1 / factor), partial) for force, partial in partials.items()}
    conclude(script, motion, found, result, [label, left, *_integrals(script, found, per_unit)])


def by_unit_load(script: Script, motion: Motion, found: Displacement, result: Result | None) -> None:
    say, labels = script.say, unit_labels(script, "")
    where = "unit.on_released" if script.analysis.redundants else "unit.on_structure"
    script.write(
        *stretch(script, motion),
        _shared(script, motion, found),
        say(where, loads=described(script, found.forces, sp.S.One), unit=say.listed(labels.values())),
    )
    _tabled(script, [Column(header, found.unit, force) for force, header in labels.items()])
    notes = [say("unit.springs")] * bool(script.analysis.work.springs) + [say("unit.imposed")] * is_imposed(script)
    formula = typical_work(script, products(script, labels))
    script.write(
        *([say("unit.theorem", formula=formula), *notes] if "unit" not in script.said else ()),
        _with_forces(script, "unit.with_forces"),
    )
    script.said.add("unit")
    conclude(script, motion, found, result, [label_of(script, motion, result), *_integrals(script, found, labels)])


def by_symmetry(script: Script, motion: Motion, found: Displacement, result: Result | None) -> None:
    script.write(script.say("symmetry.zero"))
    conclude(script, motion, found, result, [label_of(script, motion, result)])


def _shared(script: Script, motion: Motion, found: Displacement) -> Text:
    return script.say("symmetry.shared") if len(found.forces) > len(motion.found.forces) else ()


def _tabled(script: Script, columns: Sequence[Column]) -> None:
    if force_table(script, columns) is None:
        script.continue_with(script.say("castigliano.all_zero"))


def _solved(script: Script) -> dict[str, Text]:
    return {
        "values": script.say("castigliano.with_values", redundants=script.refs["redundants"])
        if "redundants" in script.refs
        else ()
    }


def _with_forces(script: Script, phrase: str, **slots: sp.Basic) -> Text:
    say = script.say
    if table := script.refs.get("final forces"):
        return say(phrase, forces=say("castigliano.of_table", table=table), values=(), **slots)
    if table := script.refs.get("forces"):
        return say(phrase, forces=say("castigliano.of_table", table=table), **_solved(script), **slots)
    return say("castigliano.unstrained")


def _integrals(script: Script, found: Displacement, unit: dict[str, sp.Expr]) -> list[sp.Expr]:
    analysis = script.analysis
    state = analysis.solved if "final forces" in script.refs else analysis.general
    sides = work_sides(script, state, found.unit, unit.get("N"))
    if state is analysis.general and analysis.redundants and len(analysis.redundants) <= 6:
        sides.append(script.show(analysis.work(found.unit, state) + imposed_work(found.unit, analysis.loading)))
    return sides


def label_of(script: Script, motion: Motion, result: Result | None) -> sp.Expr:
    if motion.section is None:
        return script.name_of(result) if result else script.formula(motion.formula)
    at = motion.section.symbol
    fixed = {
        x: replace(q, at=at) if isinstance(q, MemberMotion) and q.at is None else q
        for x, q in motion.formula.quantities.items()
    }
    return script.formula(replace(motion.formula, quantities=fixed))


def stretch(script: Script, motion: Motion) -> list[Text]:
    if (section := motion.section) is None:
        return []
    return [
        script.say(
            "castigliano.section",
            member=Name(section.member),
            range=script.range(section.member, section.low, section.high, section.symbol),
        )
    ]


def described(script: Script, forces: Sequence[Force], size: sp.Expr) -> Text:
    """A force Q at C, downward."""
    say, texts = script.say, []
    for force in forces:
        amount = script.show(force.amount) * size
        sense = "minus" if amount.could_extract_minus_sign() else "plus"
        amount = -amount if sense == "minus" else amount
        kind = ("couple" if script.frame.space.turns(force.axis) else "force") + "_on" * (force.at is not None)
        place: Text = ()
        if force.at is not None:
            at = sp.Eq(script.notation.variable(force.part), script.show(force.at), evaluate=False)
            place = say("places.plain", at=at)
        direction = script.direction(force.axis, sense)
        texts.append(
            say(
                f"{'unit_loads' if amount == 1 else 'loads'}.{kind}",
                size=amount,
                direction=direction,
                parts=Name(force.part),
                place=place,
            )
        )
    return say.listed(texts)


def _why_fictitious(script: Script, forces: Sequence[Force], label: sp.Expr) -> Text:
    applied = by_place(script.frame, script.analysis.loading.forces)
    there = [applied[place] for place in by_place(script.frame, forces) if place in applied]
    symbols = sorted({x for amount in there for x in amount.symbols if x in script.analysis.order.loads}, key=str)
    if symbols:
        return script.say("castigliano.shared", P=symbols[0])
    return script.say("castigliano.no_symbol" if there else "castigliano.no_load", label=label)


def contributions(script: Script, found: Displacement) -> dict[str, Exact]:
    """By kind of energy."""
    analysis, kinds = script.analysis, dict.fromkeys(KINDS, script.field.zero)
    for store, work in analysis.work.by_store(found.unit, analysis.solved).items():
        kinds[kind_of(store)] += work
    for source, work in imposed_by_source(found.unit, analysis.loading).items():
        kinds["strain" if isinstance(source, Strand) else "settlement"] += work
    return {kind: work for kind, work in kinds.items() if work}


def conclude(script: Script, motion: Motion, found: Displacement, result: Result | None, sides: list[sp.Expr]) -> None:
    """End a displacement's equation on its terms, labelled by kind of energy, and its closed form."""
    unwieldy = script.is_unwieldy(found.value) and len(sides) > 1 and not sides[-1].has(sp.Integral, Partial, Total)
    form = sides.pop() if unwieldy else script.show(found.value)
    several = len({kind_of(store) for store in script.analysis.work.stores(found.unit)}) > 1 or is_imposed(script)
    if several and not unwieldy and len(kinds := contributions(script, found)) > 1:
        parts = {kind: script.show(work) for kind, work in kinds.items()}
        labelled = terms(*(Labelled(part, Str(script.say.word(f"labels.{kind}"))) for kind, part in parts.items()))
        length = sum(size(part, 0) for part in parts.values()) + len(parts) - 1
        if length <= 1.3 * size(form, 0) + 1:
            form = labelled
        elif length <= 3 * size(form, 0) + 20:
            sides.append(labelled)
    if result is not None:
        boxed = script.boxed(result, form)
        working = chain(*(side for side in (*sides, form) if side not in boxed.sides[1:]))
        script.display(*(([working], boxed) if len(working.sides) > 1 else ([boxed],)))
        return
    section = motion.section
    where = script.range(section.member, section.low, section.high, section.symbol) if section else None
    script.display([replace(chain(*sides, form), where=where)])
