"""The derivation, cut into questions. Each takes the steps that it needs and that no earlier one has shown."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial

import sympy as sp

from ...algebra.field import Fact
from ...derivation import bed, statics
from ...derivation.conclusions import remaining
from ...derivation.derive import statics_on_a_bed
from ...derivation.displacements import by_castigliano, by_symmetry, by_unit_load
from ...derivation.document import Block, Document, Heading
from ...derivation.energy import is_worth_expanding, strain_energy
from ...derivation.figures import Figures
from ...derivation.figures.geometry import Geometry
from ...derivation.forces import Column, force_table, internal_forces
from ...derivation.language import Text
from ...derivation.limit_steps import limits
from ...derivation.limits import is_rigid_plastic, needs_no_elastic_steps
from ...derivation.menabrea import by_menabrea, by_superposition, by_unit_loads
from ...derivation.motions import motions_of
from ...derivation.nouns import noun
from ...derivation.orders import choose_orders
from ...derivation.scene import Figure
from ...derivation.script import Options, Script
from ...derivation.strength.steps import drawn_sections, sections
from ...derivation.symmetry import symmetry, usable_reduction
from ...derivation.system import consequences
from ...energy.analysis import Analysis
from ...energy.castigliano import real_load
from ...methods.decoupling import without_idle
from ...methods.initial_parameters import is_plain_beam
from ...model.quantities import Reaction, StrainEnergy
from ...model.survey import geometry_of, symbols_in
from ...solution.answers import Motion
from ...strength.sections import require_stiffness
from .curves import geometry_at
from .questions import Asked
from .wording import question_text, write_statement

METHODS = ("energy", "energy-full", "energy-integral", "unit-load", "force")
_SHORT = 16
"""Terms of a solved internal force, up to which it is written out."""


@dataclass(frozen=True)
class Part:
    asked: Asked
    text: Text
    blocks: tuple[Block, ...]
    labels: Sequence[sp.Expr]
    """Of its results."""


@dataclass(frozen=True)
class Working:
    statement: Document
    parts: Sequence[Part]
    script: Script
    facts: Sequence[Fact]
    """It is true wherever these are."""


def work_out(analysis: Analysis, questions: Sequence[Asked], options: Options, drawn: Geometry) -> Working:
    """The diagrams are those of the values that `drawn` holds."""
    if not all(x.task.topic == "degree" or is_rigid_plastic(x.results) for x in questions):
        require_stiffness(analysis)
    with analysis.field.scope(fact for asked in questions for r in asked.results for fact in r.answer.facts):
        steps = _Steps(analysis, questions, options, drawn)
        script = steps.script
        write_statement(script, questions, steps.sketch)
        drawn_sections(script)
        statement = steps.taken()
        parts = [steps.part(asked) for asked in questions]
        title = analysis.problem.title or script.say.word(f"titles.{noun(analysis.problem)}")
        document = replace(script.document(title), blocks=statement)
        return Working(document, parts, script, list(analysis.field.facts))


class _Steps:
    def __init__(self, analysis: Analysis, questions: Sequence[Asked], options: Options, drawn: Geometry) -> None:
        results = [found for asked in questions for found in asked.results]
        has_limits = any(found.answer.limits for found in results)
        reduced, again = (not has_limits and usable_reduction(analysis, results)) or (None, {})
        self.whole, self.reduced, self.method = analysis, bool(reduced), options.method
        self.again: Mapping = again
        self.script = script = Script(reduced.analysis if reduced else without_idle(analysis), results, options)
        if reduced:
            script.weights, script.mirrors = dict(reduced.weights), reduced.mirrors
        self.chosen = choose_orders(script)
        self.sketch, self.drawn = Figures(script), Figures(script)
        lengths = {x: drawn.problem.values[x] for x in symbols_in(geometry_of(analysis.problem))}
        self.sketch.geometry, self.drawn.geometry = geometry_at(script.frame, lengths), drawn
        real = (self._is_real(motion) for motion, _ in motions_of(script))
        self.by_parameters = analysis.has_bed and is_plain_beam(analysis)
        uses_energy = script.analysis.redundants or any(real) or self._asks_energy()
        worth = self.method == "energy" and bool(uses_energy) and not self.by_parameters and is_worth_expanding(script)
        self.in_full = self.method == "energy-full" or worth
        self.done: set[Callable[[], None]] = set()
        self.start = 0

    def taken(self) -> tuple[Block, ...]:
        """The blocks written since the last call."""
        blocks, self.start = self.script.blocks[self.start :], len(self.script.blocks)
        return tuple(blocks)

    def need(self, *steps: Callable[[], None]) -> None:
        for step in steps:
            if step not in self.done:
                self.done.add(step)
                step()

    def part(self, asked: Asked) -> Part:
        script = self.script
        script.results = asked.results
        text = question_text(script, asked)
        if asked.task.topic == "degree":
            if self.degree in self.done:
                script.write(*statics.degree(script, self.whole.equilibrium))
            self.need(self.degree)
        elif asked.forces:
            self.need(self.solved, *(() if self.by_parameters else (self.forces, self.final_forces)))
            count = len(script.blocks)
            self.drawn.diagrams()
            script.write(script.say("exam.no_diagram") if len(script.blocks) == count else ())
        else:
            self.results()
        needless = self._heading("statics", 1), self._heading("results", 1), self._heading("results", 2)
        blocks = [block for block in self.taken() if block not in needless]
        if sum(isinstance(block, Heading) for block in blocks) == 1 and isinstance(blocks[0], Heading):
            del blocks[0]
        return Part(asked, text, tuple(blocks), [script.name_of(found) for found in asked.results])

    def _heading(self, key: str, n: int) -> Heading:
        return Heading(self.script.say.word(f"headings.{key}", n))

    def degree(self) -> None:
        self.script.write(self.script.say("application.working") if self.script.problem.has_literals else ())
        statics.equilibrium(self.script)
        self.script.write(*statics.degree(self.script, self.whole.equilibrium))

    def released(self) -> None:
        script = self.script
        if script.analysis.has_bed:
            self._state_orders()
            bed.theory(script)
            (bed.by_initial_parameters if self.by_parameters else statics_on_a_bed)(script)
            return
        script.write(script.say("exam.free_body"))
        count = len(script.blocks)
        self.sketch.statement(with_released=True)
        figure = script.blocks[count]
        assert isinstance(figure, Figure)
        script.blocks[count] = Figure(figure.scenes[1:])
        self.need(self.degree)
        self._state_orders()
        statics.redundants(script, *(symmetry(script, self.whole.equilibrium.degree) if self.reduced else ()))

    def _state_orders(self) -> None:
        script = self.script
        facts, governing = script.conditions(["values"])
        orders = [sp.Le(script.show(fact.smaller), script.show(fact.larger), evaluate=False) for fact in facts]
        script.write(
            script.say("exam.orders", orders=script.say.listed(orders)) if orders else (), governing, self.chosen
        )
        if orders:
            script.explain_names()

    def forces(self) -> None:
        internal_forces(self.script)

    def energy(self) -> None:
        if self.method.startswith("energy"):
            strain_energy(self.script, self.in_full)

    def solved(self) -> None:
        self.need(self.released)
        if self.script.analysis.redundants and not self.by_parameters:
            self.need(self.forces, self.energy)
            routes = {"unit-load": by_unit_loads, "force": by_superposition}
            routes.get(self.method, partial(by_menabrea, in_full=self.in_full))(self.script)
            consequences(self.script, with_forces=False)

    def final_forces(self) -> None:
        script, solved = self.script, self.script.analysis.solved
        sizes = [x.size for member in script.weights for f in script.forces for _, x in solved.force(member, f).steps]
        if script.analysis.redundants and sizes and max(sizes) <= _SHORT and "forces" in script.refs:
            script.write(script.say("system.forces", forces=script.refs["forces"]))
            columns = [Column(script.notation.letter(force), solved, force, real=True) for force in script.forces]
            force_table(script, columns, role="final forces")

    def results(self) -> None:
        script = self.script
        if not needs_no_elastic_steps(script.results):
            self.elastic()
        if any(found.answer.limits for found in script.results):
            sections(script)
        limits(script, self.drawn.geometry)
        remaining(script)

    def elastic(self) -> None:
        script = self.script
        self.need(self.released if self._statics_suffices() else self.solved)
        if self.by_parameters:
            return
        quantities = (quantity for found in script.results for quantity in found.formula.quantities.values())
        if not all(isinstance(quantity, Reaction) for quantity in quantities):
            self.need(self.forces)
        motions = list(motions_of(script))
        if any(found.answer.limits for found in script.results):
            self.need(self.final_forces)
        if motions and not (self.in_full and all(self._is_real(motion) for motion, _ in motions)):
            self.need(self.final_forces)
        if motions or self._asks_energy():
            self.need(self.energy)
        if motions:
            script.heading("castigliano" if self.method.startswith("energy") else "unit_displacements", len(motions))
        for motion, result in motions:
            found, at = self.again.get(motion.found, motion.found), motion.section
            with script.field.between(at.low, at.high, script.exact(at.symbol)) if at else nullcontext():
                if not found.forces:
                    by_symmetry(script, motion, found, result)
                elif self.method.startswith("energy"):
                    by_castigliano(script, motion, found, result, self.in_full)
                else:
                    by_unit_load(script, motion, found, result)

    def _statics_suffices(self) -> bool:
        """The redundants then wait for the question that needs them, and carries their points."""
        analysis = self.script.analysis
        unknown = {redundant.symbol for redundant in analysis.redundants}
        return not analysis.has_bed and all(
            isinstance(x, Reaction) and unknown.isdisjoint(analysis.general.reaction(x.node, x.axis).symbols)
            for found in self.script.results
            for x in found.formula.quantities.values()
        )

    def _is_real(self, motion: Motion) -> bool:
        """Whether a load of the problem works on this displacement, so that W itself can be differentiated."""
        forces = self.again.get(motion.found, motion.found).forces
        return not forces or not (motion.section or real_load(self.script.analysis, forces) is None)

    def _asks_energy(self) -> bool:
        return any(StrainEnergy() in found.formula.quantities.values() for found in self.script.results)
