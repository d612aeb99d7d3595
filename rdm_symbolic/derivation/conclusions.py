"""The results that no earlier step has boxed: internal forces, extremes, the energy, and formulas of them."""

import sympy as sp

from ..algebra.calculus import derivative
from ..model.quantities import InternalForce, Reaction, StrainEnergy
from ..solution.answers import Summit
from ..solution.results import Result
from .document import Equation, Name
from .limit_steps import limits
from .script import Script
from .strength.steps import strength
from .written import Slope


def remaining(script: Script, brief: bool = False) -> None:
    """With `brief`, nothing but the boxed results."""
    if not brief:
        limits(script)
        strength(script)
    say, left = script.say, [result for result in script.results if result not in script.answered]
    if not left:
        return
    script.heading("results", len(left))
    plain = [r for r in left if brief or not any(isinstance(step, Summit) for step in r.answer.steps)]
    if plain:
        if not brief:
            script.write(_source(script, plain))
        script.display(equation for result in plain for equation in equations_of(script, result))
    for result in left:
        if result not in plain:
            for summit in (step for step in result.answer.steps if isinstance(step, Summit)):
                _summit(script, summit)
            script.display(equations_of(script, result))
    if brief and any(result.holds_at_values_only for result in left):
        script.write(say("extremes.valued"))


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


def _summit(script: Script, summit: Summit) -> None:
    say, peak = script.say, summit.peak
    member, (low, high, f) = summit.pieces[peak.piece]
    variable, function = script.notation.variable(member), script.formula(summit.extreme.of)
    at = sp.Eq(variable, script.show(peak.position), evaluate=False)
    word = say("extremes.greatest" if summit.extreme.sense > 0 else "extremes.least")
    valued = say("extremes.valued") if summit.valued else ()
    if not peak.stationary:
        script.write(say("extremes.at_end", f=function, word=word, at=at, member=Name(member)), valued)
        return
    inner = function.args[0] if isinstance(function, sp.Abs) else function
    slope = Slope(inner, variable)
    script.write(
        say("extremes.stationary", f=function, word=word, member=Name(member), range=script.range(member, low, high))
    )
    written = script.show(derivative(f), member)
    place = script.notation.fresh(f"{variable.name}_0", f"{variable.name}_m")
    script.define(place, peak.position)
    position = script.show(peak.position)
    decimal = (" (", position.evalf(), ")") if position.is_number and not position.is_Atom else ()
    script.display([Equation((slope, written), where=script.range(member, low, high))])
    script.definitions[slope] = sp.Derivative(script.on(member, script.analysis.tidy(f)), variable)
    script.write(say("extremes.vanishes", at=(sp.Eq(place, position, evaluate=False), *decimal)), valued)
    script.explain_names()
