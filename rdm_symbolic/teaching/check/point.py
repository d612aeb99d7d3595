"""Judges a hand calculation at a point, with the comparison and the slips of the pen that serve for structures."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

import sympy as sp

from ...algebra.calculus import lift
from ...algebra.units import NUMBER
from ...derivation.language import Language
from ...errors import InputError, RdmError, located
from ...strength.continuum.coordinates import PAIRS
from ...strength.continuum.questions import CRITERIA, Question, read_question
from ...strength.continuum.state import Finding, State
from ..functions import read_expression, read_function
from ..reading import read_typed
from .agreement import Agreement
from .claims import Claim, Line, Subject, as_number
from .diagnosis import Diagnosis
from .expected import Expected
from .rounding import tightened
from .slips import Slip
from .verdicts import Verdict, matched


class _Diagnosis(Diagnosis):
    """It needs no more of an analysis than its problem."""

    def __init__(self, state: State, say: Language) -> None:
        super().__init__(state, say)  # type: ignore[arg-type]
        self.state, self.dimensions = state, state.dimensions

    def _of_component(self, claim: Claim, agreement: Agreement) -> Iterator[Slip]:
        """The right value of a quantity that is easily taken for this one."""
        question = claim.subject.formula
        assert isinstance(question, Question)
        for text in self._confused_with(question) if agreement.typed.expr != 0 else ():
            with suppress(RdmError):
                if agreement.explained_by(self.state.find(text, read_question(text, self.state.problem)).expr):
                    yield Slip("swap", 0.5, self.say("slips.component", other=text))

    def _confused_with(self, question: Question) -> list[str]:
        if (item := question.item) is None:
            return []
        name, spelt = item.name, self.state.axes.spelt
        if name in ("sigma", "epsilon") and not item.index:
            return [f"{name}({k})" for k in ("123" if item.side is None else "ab")]
        if len(item.index) == 2:
            twin = {"epsilon": "gamma", "gamma": "epsilon", "deviator": "sigma"}.get(name, name)
            return [f"{twin}({spelt(item.index)})", *(f"{name}({spelt(pair)})" for pair in PAIRS)]
        if item.criterion:
            return [f"safety({criterion})" for criterion in CRITERIA]
        groups = ((*CRITERIA, "tau_max"), ("I2", "J2"), ("I3", "J3"), ("I1", "mean"), ("sigma_n", "tau"))
        facet = ", ".join(map(str, item.facet)) if item.facet != self.state.problem.facet else ""
        return [f"{other}({facet})" for group in groups if name in group for other in group]


def judge(state: State, lines: Sequence[Line], say: Language) -> list[tuple[Verdict, Finding]]:
    diagnosis, judged = _Diagnosis(state, say), []
    for text, value in lines:
        finding = state.find(text, read_question(text, state.problem))
        with located(text):
            claim = _claim(state, finding, value)
            agreements = list(_agreements(state, claim, finding))
        if match := matched(claim, agreements, diagnosis):
            verdict = Verdict(claim, True, match[0], [match[0].right], is_rounded=match[1])
        else:
            verdict = Verdict(claim, False, agreements[-1], [agreements[-1].right])
            verdict = replace(verdict, slips=diagnosis.slips(claim, verdict.agreement))
        judged.append((verdict, finding))
    return judged


def _claim(state: State, finding: Finding, value: Any) -> Claim:
    subject = Subject(finding.label, finding.question)
    names = {x.name: x for x in (*finding.question.symbols, *finding.expr.free_symbols)} | dict(state.problem.symbols)
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        value = str(value)
    if isinstance(value, sp.Basic):
        reading = read_expression(value, names)
    elif callable(value):
        reading = read_function(value, names)
    elif not isinstance(value, str) or not value:
        raise InputError('a formula is expected, as "p R/t", or a number, as "120 MPa"')
    elif number := as_number(value, names):
        return Claim(subject, number[0], measure=number[1], is_one_number=True)
    else:
        reading = read_typed(value, names)
    if reading.unknown:
        listed = ", ".join(names) or "none"
        raise InputError(f"{reading.unknown[0]} is not a symbol of this problem, nor made of some; they are {listed}")
    return Claim(subject, reading)


def _agreements(state: State, claim: Claim, finding: Finding) -> Iterator[Agreement]:
    """In symbols; then, where the author has put numbers in, with the problem's values."""
    problem, field, typed, form = state.problem, state.field, claim.reading, finding.expr
    is_plain = form.is_rational_function() and not form.has(sp.Function, sp.Max, sp.Min)
    value = lift(field, form) if is_plain else field.adjoin("opaque", expr=form, independent=False).value
    right = Expected(value, form, list(field.facts))
    absent = form.free_symbols - typed.expr.free_symbols
    values = {x: n for x, n in problem.values.items() if x not in typed.expr.free_symbols}
    if claim.measure and not ((problem.has_units or claim.measure.dimension == NUMBER) and absent <= set(values)):
        raise InputError(
            'a number with a unit needs every value, with its unit; add them under [values], as p = "2 MPa"'
        )
    is_number = not typed.expr.free_symbols
    with_values = bool(absent) and absent <= set(values) and (is_number or bool(typed.decimals))
    if not (with_values and is_number):
        yield Agreement(typed, right, problem.symbols.values(), {})
    if with_values:
        yield Agreement(typed if claim.is_one_number else tightened(typed), right, problem.symbols.values(), values)
