"""The search along a member for an extreme, or for the points where a function changes sign."""

import sympy as sp

from ..algebra.calculus import derivative, substitute, with_values
from ..algebra.rivals import condition_of
from ..solution.answers import Crossing, Summit
from .amounts import amount, position_key
from .document import Equation, Inline, Name
from .language import Text
from .script import Script
from .written import Slope


def work_extreme(script: Script, summit: Summit) -> None:
    if len(summit.peaks) > 1:
        _several_places(script, summit)
        return
    say, (peak,) = script.say, summit.peaks
    member, (low, high, f) = summit.pieces[peak.piece]
    variable, function = script.notation.variable(member), script.formula(summit.extreme.of)
    position = script.show(peak.position)
    slots = {"f": function, "word": _word(script, summit), "member": Name(member)}
    if not peak.stationary:
        at = amount(script.problem, position, position_key(script.problem, member))
        script.write(say("extremes.at_end", **slots, at=sp.Eq(variable, at, evaluate=False)))
        return
    slope = Slope(function.args[0] if isinstance(function, sp.Abs) else function, variable)
    script.write(say("extremes.stationary", **slots))
    written = script.show(derivative(f), member)
    place = script.notation.fresh(f"{variable.name}_0", f"{variable.name}_m")
    script.define(place, peak.position)
    decimal = (" (", position.evalf(), ")") if position.is_number and not position.is_Atom else ()
    script.display([Equation((slope, written), where=script.range(member, low, high))])
    script.definitions[slope] = sp.Derivative(script.on(member, script.analysis.tidy(f)), variable)
    script.write(say("extremes.vanishes", at=(sp.Eq(place, position, evaluate=False), *decimal)))
    script.explain_names()


def _word(script: Script, summit: Summit) -> Text:
    return script.say("extremes.greatest" if summit.extreme.sense > 0 else "extremes.least")


def _several_places(script: Script, summit: Summit) -> None:
    say, function, rows = script.say, script.formula(summit.extreme.of), list[list[Inline]]()
    conditions = [condition_of(peak, script.show) for peak in summit.peaks]
    has_conditions = any(condition is not sp.true for condition in conditions)
    for peak, condition in zip(summit.peaks, conditions, strict=True):
        member = summit.pieces[peak.piece][0]
        rows.append([Name(member), script.show(peak.position), script.show(peak.value * summit.extreme.sense)])
        if has_conditions:
            rows[-1].append("" if condition is sp.true else condition)
    header = [say.word(key) for key in ("stresses.member", "stresses.position", "extremes.value", "extremes.counts")]
    script.write(say("extremes.several", f=function, word=_word(script, summit)))
    script.table(header[: len(rows[0])], rows, 2)
    if sp.true in conditions:
        script.write(say("extremes.keep_greatest" if summit.extreme.sense > 0 else "extremes.keep_least"))


def work_zeros(script: Script, crossing: Crossing) -> None:
    say, function = script.say, script.formula(crossing.zeros.of)
    member = str(next(iter(crossing.zeros.of.members)))
    if not crossing.positions:
        script.write(say("zeros.none", f=function, member=Name(member)))
        return
    if (key := f"zeros {crossing.zeros.of.text}") not in script.said:
        script.said.add(key)
        script.write(say("zeros.along", member=Name(member)))
        script.display(
            Equation((function, script.show(f, member)), where=script.range(member, low, high))
            for low, high, f in crossing.pieces
        )
    pieces = [[with_values(x) for x in piece] for piece in crossing.pieces] if crossing.valued else crossing.pieces
    jumps = [high for _, high, f in pieces if high in crossing.positions and substitute(f, high)]
    script.write(say("zeros.jumps" if jumps else "zeros.vanishes", len(crossing.positions), f=function))
