"""The work of one state on another, written out as the integrals that a reader would do."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy as sp

from ..algebra.calculus import varying
from ..algebra.exact import Exact
from ..algebra.forms import size
from ..algebra.integrals import integral
from ..algebra.ordering import is_negative_term
from ..algebra.stepped import Stepped
from ..energy.work import Strand, Work, kind_of, point_force
from ..model.members import ENERGIES
from ..statics.states import State
from .document import Equation
from .forces import stretches
from .script import Script
from .written import factors, is_negative, negated, terms

KINDS = (*ENERGIES, "spring", "strain", "settlement")
_MOST_INTEGRALS = 14


@dataclass(frozen=True)
class Term:
    """`count` times `factor` times what is written."""

    kind: str
    factor: Exact
    written: sp.Expr
    integrand: tuple[Exact, Exact, Exact] | None = None
    count: int = 1


def work_terms(script: Script, a: State, b: State, work: Work | None = None) -> list[Term]:
    work = work or script.analysis.work
    found: list[Term] = []
    for store in work.stores(a):
        if not isinstance(store, Strand):
            pair = [script.force(point_force(state, store)) for state in (a, b)]
            found.append(Term("spring", work.springs[store], _product(*pair)))
        elif store.member in script.weights:
            found += _strand_terms(script, store, kind_of(store), a, b.force(*store), work.strands[store])
    return _merged(found)


def imposed_terms(script: Script, a: State) -> list[Term]:
    found: list[Term] = []
    for (member, force), strain in script.analysis.loading.strains.items():
        if member in script.weights and member in a.members:
            found += _strand_terms(script, Strand(member, force), "strain", a, None, strain)
    for restraint, amount in script.frame.settlements.items():
        found.append(Term("settlement", -amount, script.force(a[restraint])))
    return _merged(found)


def _strand_terms(
    script: Script, strand: Strand, kind: str, a: State, other: Stepped | None, weight: Stepped
) -> Iterator[Term]:
    member, own = strand.member, a.force(*strand)
    # In a product of two forces the convention's sign cancels, but each must read as it does in the tables.
    sign = script.frame.signs[strand.force]
    functions = [own, weight] if other is None else [own, weight, other]
    for low, high in stretches(functions):
        f, w, *g = (function.formula_beyond(low) for function in functions)
        if not all((f, w, *g)):
            continue
        variable_part = math.prod((p**k for p, k in w.factors()[1] if varying(p)), start=script.field.one)
        if variable_part != 1:
            variable_part = w
        written = _product(*(script.force(x * sign, member) for x in (f, *g)))
        factor = w / variable_part * (1 if g else sign)
        value = math.prod(g, start=f * variable_part * (1 if g else sign))
        count = script.weights[member]
        if script.notation.is_two_force(member) and not varying(value):
            yield Term(kind, factor, factors(written, script.show(high - low)), None, count)
            continue
        integrand = factors(written, script.show(variable_part, member))
        if negative := is_negative(integrand):
            integrand, value = negated(integrand), -value
        limits = (script.notation.variable(member), script.show(low), script.show(high))
        whole = sp.Integral(integrand, limits)
        yield Term(kind, factor, negated(whole) if negative else whole, (value, low, high), count)


def _product(*pair: sp.Expr) -> sp.Expr:
    if len(pair) == 2 and pair[0] == pair[1]:
        base = pair[0]
        return (-base if base.is_Add and all(map(is_negative_term, base.args)) else base) ** 2
    if not any(part.is_Add or part.has(sp.Add) for part in pair) and any(part.is_Rational for part in pair):
        return sp.Mul(*pair)
    return factors(*pair)


def _merged(found: list[Term]) -> list[Term]:
    merged: dict[tuple[object, ...], Term] = {}
    for term in sorted((term for term in found if term.written != 0), key=lambda term: KINDS.index(term.kind)):
        key = (term.kind, term.factor.key, term.written)
        merged[key] = replace(term, count=term.count + merged[key].count) if key in merged else term
    return list(merged.values())


def written_sum(script: Script, found: list[Term], scale: Fraction = Fraction(1)) -> sp.Expr:
    groups: dict[tuple[object, ...], list[Term]] = {}
    for term in found:
        groups.setdefault((term.kind, term.factor.key), []).append(term)
    sums = []
    for group in groups.values():
        common = math.gcd(*(term.count for term in group))
        inner = terms(*(_times(term.count // common, term.written) for term in group))
        sums.append(factors(script.show(group[0].factor * scale * common), inner))
    return terms(*sums)


def _times(count: int, written: sp.Expr) -> sp.Expr:
    return count * written if written.is_Mul or written.is_Number else factors(count, written)


def spelt_out(script: Script, found: list[Term], scale: Fraction = Fraction(1), itemised: bool = True) -> list[sp.Expr]:
    """The sum as one side of an equation, or no side when it is too long to help.

    At full detail, each integral is first displayed with its value.
    """
    if not found:
        return []
    full = script.options.detail == "full"
    if full and itemised and (pieces := [(term.written, term.integrand) for term in found if term.integrand]):
        with script.aside(script.say("energy.integrals", len(pieces))):
            script.display(
                Equation((negated(written) if is_negative(written) else written, script.show(integral(*integrand))))
                for written, integrand in pieces
            )
    whole = written_sum(script, found, scale)
    return [whole] if full or (len(found) <= _MOST_INTEGRALS and size(whole) < 30 * _MOST_INTEGRALS) else []
