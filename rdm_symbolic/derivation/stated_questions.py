"""What a problem asks for, in words."""

import sympy as sp

from ..model.quantities import (
    Critical,
    Extreme,
    InternalForce,
    MemberMotion,
    NodeMotion,
    Plastic,
    Reaction,
    Search,
    StrainEnergy,
    Zeros,
)
from ..solution.results import Result
from .document import Name
from .language import Text
from .script import Script
from .stated_loads import stated_place
from .strength.statement import sought


def stated_questions(script: Script) -> Text:
    say = script.say
    reactions = [result for result in script.results if isinstance(result.formula.single, Reaction)]
    items = [described_quantity(script, result) for result in script.results if result not in reactions]
    if reactions:
        labels = say.listed(_named(script, result) for result in reactions)
        items.insert(
            0,
            say("sought.reactions", len(reactions), label=labels)
            if len(reactions) < 4 or any(script.name_of(r) != script.formula(r.formula) for r in reactions)
            else say("sought.all_reactions"),
        )
    return say("statement.seek", items=say.listed(items)) if items else ()


def stated_letters(script: Script) -> Text:
    """For displacements that a formula holds, and that no words have introduced."""
    formulas = [
        r.formula.single.of if isinstance(r.formula.single, Search) else r.formula
        for r in script.results
        if not isinstance(r.formula.single, NodeMotion | MemberMotion)
    ]
    motions = {q.axis: q for f in formulas for q in f.quantities.values() if isinstance(q, NodeMotion | MemberMotion)}
    meanings = [
        script.say(f"sought.{script.axis(axis)}", letter=script.label(motions[axis])) for axis in sorted(motions)
    ]
    return script.say("sought.letters", meanings=script.say.listed(meanings)) if meanings else ()


def described_quantity(script: Script, result: Result) -> Text:
    say, quantity, label = script.say, result.formula.single, script.name_of(result)
    if isinstance(quantity, NodeMotion):
        return say(
            "sought.of_node",
            what=say(f"quantities.{script.axis(quantity.axis)}"),
            label=label,
            node=Name(quantity.node),
        )
    if isinstance(quantity, MemberMotion | InternalForce):
        what = quantity.force if isinstance(quantity, InternalForce) else script.axis(quantity.axis)
        member = str(quantity.member)
        kind = "in_bar" if label.is_Symbol and what == "N" else "along" if quantity.at is None else "at"
        place = () if quantity.at is None else stated_place(script, member, quantity.at)
        if kind == "at" and label == script.formula(result.formula):
            kind = "plain"
        return say(f"sought.{kind}", what=say(f"quantities.{what}"), label=label, member=Name(member), place=place)
    if isinstance(quantity, Critical):
        return say(f"limits.{quantity.kind}", label=label, member=Name(quantity.member or ""))
    if isinstance(quantity, Plastic):
        return say(f"limits.{quantity.stage}", label=label, of=script.notation.quantity(quantity.quantity, script.ends))
    if isinstance(quantity, StrainEnergy):
        return say("sought.energy", label=label)
    if isinstance(quantity, Extreme) and quantity.position:
        function = script.formula(quantity.of)
        return say("sought.position_max" if quantity.sense > 0 else "sought.position_min", label=label, f=function)
    if isinstance(quantity, Zeros):
        return say("zeros.sought_one" if quantity.rank else "zeros.sought", label=label, f=script.formula(quantity.of))
    quantities = (q for q in result.formula.quantities.values() if q not in (r.formula.single for r in script.results))
    if factors := [q for q in quantities if isinstance(q, Critical) and not q.member]:
        meanings = say.listed(say(f"limits.{q.kind}", label=script.label(q)) for q in factors)
        return say("limits.through", formula=_named(script, result), meanings=meanings)
    return sought(script, result.formula, label) or (_named(script, result),)


def _named(script: Script, result: Result) -> sp.Basic:
    label, formula = script.name_of(result), script.formula(result.formula)
    return formula if label == formula else sp.Eq(label, formula, evaluate=False)
