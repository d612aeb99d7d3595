"""The plan of a derivation: which steps, in which order."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

from ..energy.analysis import Analysis
from ..energy.castigliano import Displacement, real_load
from ..methods.decoupling import without_idle
from ..methods.initial_parameters import is_plain_beam
from ..methods.macaulay import obstacle
from ..model.problem import Problem
from ..model.quantities import StrainEnergy
from ..solution.notes import outside_the_theory
from ..solution.results import Result
from ..statics.equilibrium import Equilibrium
from ..statics.frame import Frame
from ..statics.loading import Loading, applied_loading
from . import bed, statics
from .compatibility import Bresse
from .conclusions import remaining
from .displacements import by_castigliano, by_symmetry, by_unit_load
from .document import Document
from .energy import is_worth_expanding, strain_energy
from .figures import Figures
from .forces import internal_forces
from .limits import needs_no_elastic_steps
from .macaulay import Brackets
from .menabrea import by_menabrea, by_superposition, by_unit_loads
from .motions import motions_of
from .nouns import noun
from .numbers import numerical_application
from .orders import choose_orders
from .routes import ROUTES, require, solved_by
from .script import Options, Script
from .slender import slender_limit
from .statement import state
from .strength.steps import sections
from .symmetry import symmetry, usable_reduction
from .system import consequences
from .warnings import warn

METHODS = (
    *("energy", "energy-full", "energy-integral", "unit-load", "force", "compatibility", "bresse", "macaulay"),
    *ROUTES,
)
DETAILS = ("results", "normal", "full")
_INTEGRATING: dict[str, type[Bresse | Brackets]] = {"bresse": Bresse, "macaulay": Brackets}


def derive(analysis: Analysis, results: Sequence[Result], options: Options) -> Document:
    thick, lifted = outside_the_theory(analysis)
    analysis, results = solved_by(options.method, analysis, results)
    with analysis.field.scope(fact for result in results for fact in result.answer.facts):
        script = work_through(analysis, results, options, applies_values=options.detail != "results")
        warn(script, thick, lifted)
        return script.document(analysis.problem.title or script.say.word(f"titles.{noun(analysis.problem)}"))


def describe(problem: Problem, options: Options) -> Document:
    """The statement and its figure alone, even for a mechanism."""
    frame = Frame(problem)
    loading = applied_loading(frame)
    unloaded = Analysis(Equilibrium(frame, loading), Loading())
    script = Script(unloaded, [], options)
    state(script)
    Figures(script).statement(with_released=False)
    return script.document(problem.title)


def work_through(
    analysis: Analysis, results: Sequence[Result], options: Options, applies_values: bool = False
) -> Script:
    require(analysis, options.method)
    if options.method == "compatibility":
        options = replace(options, method="bresse" if obstacle(analysis) else "macaulay")
    route = ROUTES.get(options.method)
    symmetric = options.symmetry and not route and options.method not in _INTEGRATING and options.detail != "results"
    symmetric = symmetric and not any(result.answer.limits for result in results)
    reduced, again = (symmetric and usable_reduction(analysis, results)) or (None, {})
    script = Script(reduced.analysis if reduced else analysis if route else without_idle(analysis), results, options)
    script.applies_values = applies_values
    if reduced:
        script.weights, script.mirrors = dict(reduced.weights), reduced.mirrors
    chosen = choose_orders(script)
    state(script)
    figures = Figures(script)
    is_by_statics = not (route or analysis.has_bed or needs_no_elastic_steps(results))
    figures.statement(with_released=options.detail != "results" and is_by_statics)
    if options.detail == "results":
        remaining(script, brief=True)
        figures.diagrams()
        return script
    script.write(chosen)
    sections(script)
    if needs_no_elastic_steps(results):
        remaining(script)
    elif route:
        route.steps(script, figures)
    elif analysis.has_bed:
        _on_a_bed(script, figures)
    else:
        statics.equilibrium(script)
        degree = statics.degree(script, analysis.equilibrium)
        statics.redundants(script, *degree, *(symmetry(script, analysis.equilibrium.degree) if reduced else ()))
        steps(script, figures, again)
    if applies_values:
        numerical_application(script)
    return script


def _on_a_bed(script: Script, figures: Figures) -> None:
    bed.theory(script)
    if is_plain_beam(script.analysis):
        bed.by_initial_parameters(script)
        remaining(script)
        figures.diagrams()
        figures.deflected()
        return
    statics_on_a_bed(script)
    steps(script, figures, {})


def statics_on_a_bed(script: Script) -> None:
    script.heading("statics")
    count = len(script.analysis.redundants)
    statics.redundants(script, script.say("bed.statics" if count else "bed.statics_alone", count))


def steps(script: Script, figures: Figures, again: Mapping[Displacement, Displacement]) -> None:
    """From the internal forces on. `again` holds the displacements as a symmetry finds them."""
    analysis, method = script.analysis, script.options.method
    motions = [(motion, again.get(motion.found, motion.found), result) for motion, result in motions_of(script)]
    route = _INTEGRATING[method](script) if method in _INTEGRATING else None
    internal_forces(script)
    if not analysis.redundants:
        figures.diagrams()
    real = [not found.forces or not (m.section or real_load(analysis, found.forces) is None) for m, found, _ in motions]
    asks_energy = any(StrainEnergy() in result.formula.quantities.values() for result in script.results)
    uses_energy = bool(analysis.redundants) or any(real) or asks_energy
    in_full = method == "energy-full" or (method == "energy" and uses_energy and is_worth_expanding(script))
    if method.startswith("energy") and (uses_energy or motions or in_full):
        strain_energy(script, in_full)
    if route and (analysis.redundants or motions):
        route.integrate()
    elif analysis.redundants:
        {"unit-load": by_unit_loads, "force": by_superposition}.get(method, partial(by_menabrea, in_full=in_full))(
            script
        )
    if analysis.redundants:
        integrates = bool(motions) and not route and not (in_full and all(real))
        consequences(script, with_forces=integrates or statics.is_truss(script))
        figures.diagrams()
    if motions:
        heading = "displacements" if route else "castigliano" if method.startswith("energy") else "unit_displacements"
        script.heading(heading, len(motions))
    for motion, found, result in motions:
        section = motion.section
        with (
            script.field.between(section.low, section.high, script.exact(section.symbol)) if section else nullcontext()
        ):
            if route:
                route.displacement(motion, result)
            elif not found.forces:
                by_symmetry(script, motion, found, result)
            elif method.startswith("energy"):
                by_castigliano(script, motion, found, result, in_full)
            else:
                by_unit_load(script, motion, found, result)
    if motions:
        figures.deflected()
    remaining(script)
    slender_limit(script)
