"""The results that no earlier step has boxed: internal forces, extremes, the energy, and formulas of them."""

from ..model.quantities import InternalForce, Reaction, StrainEnergy
from ..solution.answers import Crossing, Motion, Summit
from ..solution.results import Result
from .document import Equation
from .limit_steps import limits
from .script import Script
from .searches import work_extreme, work_zeros
from .strength.steps import strength


def remaining(script: Script, brief: bool = False) -> None:
    """With `brief`, nothing but the boxed results."""
    if not brief:
        limits(script)
        strength(script)
    if left := [result for result in script.results if result not in script.answered]:
        _results(script, left, brief)
    if tried := [result for result in script.results if result.is_by_trial and result.expr.free_symbols]:
        script.write(script.say("extremes.by_trial", len(tried), labels=script.say.listed(map(script.name_of, tried))))


def _results(script: Script, results: list[Result], brief: bool) -> None:
    script.heading("results", len(results))
    plain = [r for r in results if brief or all(isinstance(step, Motion) for step in r.answer.steps)]
    if plain:
        if not brief:
            script.write(_source(script, plain))
        script.display(equation for result in plain for equation in equations_of(script, result))
    for result in (result for result in results if result not in plain):
        for step in result.answer.steps:
            if isinstance(step, Summit):
                work_extreme(script, step)
            elif isinstance(step, Crossing):
                work_zeros(script, step)
        if result.items:
            script.display(equations_of(script, result))
        script.answered.add(result)
    valued = [script.name_of(result) for result in results if result.holds_at_values_only]
    if len(valued) == len(results):
        script.write(script.say("extremes.valued"))
    elif valued:
        script.write(script.say("extremes.some_valued", len(valued), labels=script.say.listed(valued)))


def _source(script: Script, results: list[Result]) -> tuple:
    quantities = [quantity for result in results for quantity in result.formula.quantities.values()]
    roles = []
    if any(isinstance(quantity, Reaction) for quantity in quantities):
        roles += ["reactions", "redundants"]
    if any(isinstance(quantity, InternalForce | StrainEnergy) for quantity in quantities):
        roles += [
            "energy" if all(isinstance(q, StrainEnergy) for q in quantities) and "energy" in script.refs else "forces",
            "redundants",
        ]
    refs = dict.fromkeys(
        script.refs[role] for role in sorted(roles, key=lambda r: r == "redundants") if role in script.refs
    )
    return script.say("results.from", refs=script.say.listed(refs)) if refs else script.say("results.gathered")


def equations_of(script: Script, result: Result) -> list[Equation]:
    if result.formula.is_list and result.items:
        script.answered.add(result)
        return [script.boxed(item) for item in result.items]
    if result.answer.value is not None:
        reaction = result.formula.single
        if isinstance(reaction, Reaction) and "redundants" in script.refs and script.is_unwieldy(result.answer.value):
            return [script.boxed(result, script.force(script.analysis.general.reaction(reaction.node, reaction.axis)))]
        return [script.boxed(result)]
    script.answered.add(result)
    member, label = str(next(iter(result.formula.members))), script.name_of(result)
    return [
        Equation(
            (label, script.show(f, member)),
            boxed=True,
            where=None if label.is_Symbol else script.range(member, low, high),
        )
        for low, high, f in result.answer.pieces
    ]
