"""The plan of a derivation: which steps, in which order."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from functools import cmp_to_key

import sympy as sp

from ..algebra.exact import Exact
from ..algebra.stepped import order
from ..energy.analysis import Analysis
from ..energy.answers import Motion
from ..energy.castigliano import real_load
from ..energy.results import Result
from ..errors import UndecidedError
from ..model.quantities import StrainEnergy
from . import statics
from .conclusions import remaining
from .displacements import by_castigliano, by_unit_load
from .document import Document
from .energy import is_worth_expanding, strain_energy
from .figures import Figures
from .forces import internal_forces
from .language import Text
from .menabrea import by_menabrea, by_superposition, by_unit_loads
from .script import Options, Script
from .statement import noun, state
from .system import consequences


METHODS = ("energy", "energy-full", "energy-integral", "unit-load", "force")
DETAILS = ("results", "normal", "full")


def derive(analysis: Analysis, results: Sequence[Result], options: Options) -> Document:
    with analysis.field.scope(fact for result in results for fact in result.answer.facts):
        script = Script(analysis, results, options)
        chosen = _choose_orders(script)
        state(script)
        figures = Figures(script)
        figures.statement(with_released=options.detail != "results")
        if options.detail == "results":
            remaining(script, brief=True)
            figures.diagrams()
        else:
            script.write(chosen)
            _work(script, figures)
        return script.document(analysis.problem.title or script.say.word(f"titles.{noun(analysis.problem)}"))


def _work(script: Script, figures: Figures) -> None:
    analysis, method = script.analysis, script.options.method
    statics.equilibrium(script)
    statics.redundants(script, *statics.degree(script, analysis.equilibrium.degree, analysis.equilibrium.outer_degree))
    internal_forces(script)
    if not analysis.redundants:
        figures.diagrams()
    motions = list(_motions(script))
    asked = [quantity for result in script.results for quantity in result.formula.quantities.values()]
    by_energy = method.startswith("energy")
    real = [m.section is None and real_load(analysis, m.found.forces) is not None for m, _ in motions]
    uses_energy = bool(analysis.redundants) or any(real) or StrainEnergy() in asked
    in_full = method == "energy-full" or (method == "energy" and uses_energy and is_worth_expanding(script))
    if by_energy and (uses_energy or motions or in_full):
        strain_energy(script, in_full)
    if analysis.redundants:
        if by_energy:
            by_menabrea(script, in_full)
        elif method == "unit-load":
            by_unit_loads(script)
        else:
            by_superposition(script)
        integrates = bool(motions) and not (in_full and all(real))
        consequences(script, with_forces=integrates or statics.is_truss(script))
        figures.diagrams()
    if motions:
        script.heading("castigliano" if by_energy else "unit_displacements", len(motions))
    for motion, result in motions:
        section = motion.section
        with (
            script.field.between(section.low, section.high, script.exact(section.symbol)) if section else nullcontext()
        ):
            if by_energy:
                by_castigliano(script, motion, motion.found, result, in_full)
            else:
                by_unit_load(script, motion, motion.found, result)
    if motions:
        figures.deflected()
    remaining(script)


def _motions(script: Script) -> Iterator[tuple[Motion, Result | None]]:
    """Each displacement to be derived, once, with the result that it is when it is one."""
    seen = set()
    for result in sorted(script.results, key=lambda result: not _is_motion(result)):
        for step in result.answer.steps:
            if isinstance(step, Motion):
                key = (step.formula.expr, step.section and (step.section.low.key, step.section.high.key))
                if key not in seen:
                    seen.add(key)
                    yield step, result if _is_motion(result) else None


def _is_motion(result: Result) -> bool:
    steps = result.answer.steps
    return (
        len(steps) == 1
        and isinstance(steps[0], Motion)
        and not steps[0].section
        and steps[0].formula.expr == result.formula.expr
    )


def _choose_orders(script: Script) -> Text:
    """The tables need an order of the positions on a member, even where the results hold for any."""
    chosen = []

    def compared(a: Exact, b: Exact) -> int:
        try:
            return order(a, b)
        except UndecidedError:
            first, second = sorted((a, b), key=lambda x: str(script.show(x)))
            script.field.record(first, second, "chosen")
            chosen.append(sp.Lt(script.show(first), script.show(second), evaluate=False))
            return order(a, b)

    forces = [
        f
        for r in script.results
        for step in r.answer.steps
        if isinstance(step, Motion) and not step.section
        for f in step.found.forces
    ]
    for name, element in script.frame.elements.items():
        cuts = script.analysis.loading.cuts(name) + [f.at for f in forces if f.part == name and f.at is not None]
        sorted([*cuts, *(start for c in element.compliance.values() for start in c.starts)], key=cmp_to_key(compared))
    return script.say("statement.chosen_order", orders=script.say.listed(chosen)) if chosen else ()
