"""The strain energy W(X, P), written in full or left under its integrals."""

import sympy as sp

from ..algebra.exact import Exact
from ..algebra.forms import size
from ..energy.work import imposed_work, kind_of
from ..model.members import ENERGY_OF
from .bars import sums_over_bars, typical_bar, work_sides
from .document import Equation
from .forces import counted
from .integrals import KINDS, imposed_terms, spelt_out
from .language import Text
from .script import Script
from .written import Total, factors, terms

_READABLE = 75


def is_imposed(script: Script) -> bool:
    return bool(script.analysis.loading.strains or script.frame.settlements)


def potential(script: Script) -> sp.Symbol:
    """The energy that the theorems differentiate: W, or the complementary one when something is imposed."""
    letter = script.notation.letter("W")
    return script.notation.once("W*", f"{letter.name}*") if is_imposed(script) else letter


def typical_work(script: Script, product: dict[str, sp.Expr], half: bool = False) -> sp.Expr:
    """The general formula: each force's `product` over its stiffness, summed over the structure."""
    working = {strand.force for strand in script.analysis.work.strands}
    forces = [force for force in ENERGY_OF if force in working]
    forces = [force for force in forces if force in counted(script)] or forces
    density = terms(*(product[force] / script.notation.stiffness(force) for force in forces))
    whole = (
        Total(typical_bar(script, product["N"]))
        if sums_over_bars(script)
        else sp.Integral(density, script.field.s.expr)
    )
    return factors(sp.Rational(1, 2) if half else 1, whole)


def squares(script: Script) -> dict[str, sp.Expr]:
    return {force: script.notation.letter(force) ** 2 for force in script.forces}


def expanded_energy(script: Script) -> sp.Expr:
    """A term for each kind of energy and each stiffness."""
    groups: dict[tuple[int, frozenset[sp.Symbol]], list[Exact]] = {}
    stiffnesses = set().union(*script.analysis.tidy.kinds)
    for store, energy in script.analysis.energies.items():
        groups.setdefault((KINDS.index(kind_of(store)), energy.denominator.symbols & stiffnesses), []).append(energy)
    ordered = sorted(groups.items(), key=lambda item: item[0][0])
    return terms(*(script.names.shortest(script.field.total(parts), whole=True) for _, parts in ordered))


def is_worth_expanding(script: Script) -> bool:
    if len(script.analysis.redundants) > 3 or len(script.weights) > 12:
        return False
    energies = script.analysis.energies.values()
    return sum(energy.size for energy in energies) < 2 * _READABLE and size(expanded_energy(script), 0) <= _READABLE


def definition(script: Script) -> list[Text]:
    say, work = script.say, script.analysis.work
    formula = sp.Eq(script.notation.letter("W"), typical_work(script, squares(script), half=True), evaluate=False)
    texts = [say("energy.definition", formula=formula)] if work.strands else []
    if max(script.weights.values()) > 1:
        texts.append(say("energy.images"))
    if work.springs:
        texts.append(say("energy.springs" if work.strands else "energy.springs_only"))
    return texts


def strain_energy(script: Script, in_full: bool) -> None:
    """Without `in_full`, only says what W is; the theorems then differentiate under the integrals."""
    analysis, say, letter = script.analysis, script.say, script.notation.letter("W")
    general = analysis.general
    script.heading("energy")
    cited = script.refs.get("forces")
    if not in_full:
        script.write(*definition(script), say("energy.under_integral"), *_complement_in_words(script))
        return
    script.write(*definition(script), say("energy.with_forces", forces=cited) if cited else ())
    whole = expanded_energy(script)
    sides = work_sides(script, general, None)
    script.define(letter, whole)
    script.display([Equation(tuple(dict.fromkeys((letter, *sides, whole))))], role="energy")
    if is_imposed(script):
        script.write(*_complement_in_words(script))
        extra = script.show(imposed_work(general, analysis.loading))
        written = [terms(letter, side) for side in (*spelt_out(script, imposed_terms(script, general)), extra)]
        script.define(potential(script), written[-1])
        script.display([Equation(tuple(dict.fromkeys((potential(script), *written))))], role="energy")


def _complement_in_words(script: Script) -> list[Text]:
    if not is_imposed(script):
        return []
    say = script.say
    parts = [say(f"energy.work_of_{f[0]}") for f in sorted({force for _, force in script.analysis.loading.strains})]
    added = say("energy.plus", works=say.listed(parts)) if parts else ()
    settled = say("energy.less_settlements") if script.frame.settlements else ()
    return [
        say("energy.complementary", star=potential(script), W=script.notation.letter("W"), added=added, less=settled)
    ]
