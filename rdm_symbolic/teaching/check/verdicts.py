"""Judges each line of a hand calculation."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from ...algebra import progress
from ...algebra.parse import S
from ...algebra.tree import expanded
from ...algebra.units import NUMBER
from ...derivation.language import Language
from ...derivation.written import Macaulay
from ...energy.analysis import Analysis
from ...errors import InputError, RdmError, located
from ...model.survey import symbols_of
from ...solution.results import result
from ..reading import Reading
from .agreement import Agreement
from .claims import Claim, Line, read_claim, read_subject
from .diagnosis import Diagnosis
from .expected import Expected, cited_value, expected, is_in_redundants, values_of
from .following import Following
from .rounding import Values, tightened
from .slips import Slip, of_sign


@dataclass(frozen=True)
class Verdict:
    claim: Claim
    is_right: bool
    agreement: Agreement
    """With the formula that it matches, or that it was meant to be."""
    stretches: Sequence[Expected]
    """Every formula that the quantity takes along its member."""
    is_general: bool = False
    is_rounded: bool = False
    slips: Sequence[Slip] = ()
    follows: bool | None = None
    """From the wrong lines before it; None where none of them bears on it."""
    elsewhere: Expected | None = None
    """Another stretch, on which a wrong formula holds."""


def judge(analysis: Analysis, lines: Sequence[Line], say: Language) -> list[Verdict]:
    claims: list[Claim] = []
    for line in lines:
        with located(line[0]):
            claims += (read_claim(item, analysis) for item in _items(line, analysis))
    diagnosis, following = Diagnosis(analysis, say), Following(analysis)
    verdicts: list[Verdict] = []
    for done, claim in enumerate(claims):
        progress.report("checking", done, len(claims))
        verdict = _verdict(claim, analysis, diagnosis)
        # An author's own formula may be one that cannot be integrated or ordered; nothing is then said to follow.
        with suppress(RdmError, ZeroDivisionError), analysis.field.scope(verdict.agreement.right.facts):
            if not verdict.is_right and not all(earlier.is_right for earlier in verdicts):
                verdict = replace(verdict, follows=_follows(verdict, following))
            if len(claims) > done + 1 and not verdict.agreement.fixed and (verdict.is_right or not claim.has_brackets):
                following.adopt(claim.subject, verdict.agreement.right, verdict.agreement.typed.expr, verdict.is_right)
        if not verdict.is_right and not (claim.stretch and verdict.elsewhere):
            verdict = replace(verdict, slips=diagnosis.slips(claim, verdict.agreement))
        verdicts.append(verdict)
    return verdicts


def _items(line: Line, analysis: Analysis) -> list[Line]:
    """A line that gives a list of positions is one line for each."""
    subject, typed = read_subject(line[0], analysis), line[1]
    if not subject.formula.is_list:
        return [line]
    if isinstance(typed, str):
        typed = [part.strip() for part in re.split(r";|,\s", re.sub(r"^\s*[\[{](.*)[]}]\s*$", r"\1", typed))]
    positions = [x for x in (typed if isinstance(typed, list | sp.Tuple) else [typed]) if x != ""]
    found = result(analysis, subject.text, subject.formula).items
    if len(positions) != len(found) or not found:
        raise InputError(
            f"the list holds {len(found)}, and this line gives {len(positions)}; write each position in order, with a "
            f"semicolon between them, or one alone as {subject.formula.ranked(1).text} = ..."
        )
    return [(item.formula.text, position) for item, position in zip(found, positions, strict=True)]


def _verdict(claim: Claim, analysis: Analysis, diagnosis: Diagnosis) -> Verdict:
    general = is_in_redundants(claim, analysis)
    stretches = expected(claim, analysis, general)
    with located(claim.subject.text):
        typed = _resolved(claim, analysis, general)
        if typed.expr.has(S) and not claim.subject.formula.members:
            raise InputError("this quantity does not depend on s; put the position in place of s")
        tried = [list(_agreements(claim, typed, right, analysis)) for right in stretches]
    matches = [matched(claim, agreements, diagnosis) for agreements in tried]
    wrong = Verdict(claim, False, tried[0][-1], stretches, general)
    if (claim.stretch or claim.has_brackets) and None in matches:
        holds = next((match[0].right for match in matches if match and claim.stretch), None)
        return replace(wrong, agreement=tried[matches.index(None)][-1], elsewhere=holds)
    match = next(filter(None, matches), None)
    if match is None:
        explained = (each[-1] for each in tried if len(tried) > 1 and diagnosis.slips(claim, each[-1]))
        return replace(wrong, agreement=next(explained, wrong.agreement))
    if matches[0] is None and any(of_sign(wrong.agreement, claim.subject, analysis.problem, diagnosis.say)):
        # -P/2 for a shear force that starts at P/2 is far more often a wrong sign than the second stretch.
        return replace(wrong, elsewhere=match[0].right)
    return Verdict(claim, True, match[0], stretches, general, match[1])


def matched(claim: Claim, agreements: Sequence[Agreement], diagnosis: Diagnosis) -> tuple[Agreement, bool] | None:
    if claim.measure and diagnosis.dimensions.of_formula(claim.subject.formula) not in (None, claim.measure.dimension):
        return None
    for agreement in agreements:
        if agreement.is_exact():
            return agreement, False
        if agreement.is_rounded():
            return agreement, True
        if agreement.with_integers.is_rounded():
            return agreement.with_integers, True
    return None


def _resolved(claim: Claim, analysis: Analysis, general: bool) -> Reading:
    """With the quantities that it cites, and in a result the redundants, replaced by their values."""
    known = {x: cited_value(formula, analysis, general) for x, formula in claim.cited.items()}
    known |= claim.defined
    if not general:
        known |= {x: analysis.closed(value) for x, value in values_of(analysis).items() if claim.reading.expr.has(x)}
        known |= {x: sp.S.Zero for x in values_of(analysis) if x not in known}
    if claim.subject.redundant is not None and claim.reading.expr.has(claim.subject.redundant):
        raise InputError("the formula holds the redundant itself; solve for it")
    expr, rounded = (in_pieces(x.xreplace(known)) for x in (claim.reading.expr, claim.reading.rounded))
    typed = replace(claim.reading, expr=expr, rounded=rounded)
    return tightened(typed) if _has_arithmetic(claim.reading) else typed


def in_pieces(expr: sp.Expr) -> sp.Expr:
    return expr.replace(Macaulay, lambda x, power: sp.Piecewise((x**power, x > 0), (0, True)))


def _has_arithmetic(reading: Reading) -> bool:
    """Whether several decimals make up one coefficient, so that their allowances would add up."""
    symbols = reading.rounded.free_symbols - set(reading.decimals)
    terms = (sp.Add.make_args(total) for total in reading.rounded.atoms(sp.Add))
    kinds = ([x.as_independent(*symbols, as_Add=False)[1] for x in xs if x.has(*reading.decimals)] for xs in terms)
    return any(len(set(alike)) < len(alike) for alike in kinds) or any(
        sum(factor.as_base_exp()[0] in reading.decimals for factor in product.args) > 1
        for product in reading.rounded.atoms(sp.Mul)
    )


def _agreements(claim: Claim, typed: Reading, right: Expected, analysis: Analysis) -> Iterator[Agreement]:
    """In symbols; then, where the author has put numbers in, with the problem's values."""
    problem = analysis.problem
    symbols = {*problem.symbols.values(), *symbols_of(claim.subject.formula)}
    absent = right.expr.free_symbols - typed.expr.free_symbols - {S}
    values: Values = {x: n for x, n in problem.values.items() if x not in typed.expr.free_symbols}
    is_angle = claim.measure is not None and claim.measure.dimension == NUMBER
    if claim.measure and not ((problem.has_units or is_angle) and absent <= set(values)):
        raise InputError('a number with a unit needs every value, with its unit; add them under [values], as l = "6 m"')
    if right.found and right.found.holds_at_values_only:
        yield Agreement(typed, right, symbols, dict(problem.values))
        return
    is_number = not typed.expr.free_symbols - {S} - set(values_of(analysis))
    with_values = bool(absent) and absent <= set(values) and (is_number or bool(typed.decimals))
    if not (with_values and is_number):
        yield Agreement(typed, right, symbols, {})
    if with_values:
        # 0.5 q l lacks a term, even if the values make that term small.
        yield Agreement(typed if claim.is_one_number else tightened(typed), right, symbols, values)


def _follows(verdict: Verdict, following: Following) -> bool | None:
    right = verdict.agreement.right
    routes = [x for x in following.consequences(verdict.claim.subject, right, verdict.is_general) if x != right.value]
    if not routes:
        return None
    return any(verdict.agreement.explained_by(expanded(route), however_coarse=True) for route in routes)
