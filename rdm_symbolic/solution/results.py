"""Answers as closed forms, with what they rely on; and the questions asked when the user asks none."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ..algebra import progress
from ..algebra.calculus import derivative, lift
from ..algebra.exact import Exact
from ..algebra.field import Claim, Fact
from ..algebra.parse import S
from ..algebra.points import Point
from ..algebra.signs import open_factors, plain_order
from ..algebra.spelling import spell
from ..algebra.stepped import Piece
from ..algebra.tidy import spelt_out
from ..algebra.units import UNIT_NAMES, Dimension, si_unit
from ..energy.analysis import Analysis
from ..errors import InputError, MechanismError, NoClosedFormError, UndecidedError
from ..model.dimensions import Dimensions, infer
from ..model.quantities import Formula, InternalForce, Quantity, SectionProperty, Sizing
from ..model.questions import read_question, spell_quantity
from ..model.survey import load_symbols, loaded_places, reactions_of, symbols_in, symbols_of
from ..strength.sections import approximations, section_of
from .answers import Answer, Motion, Summit, answer
from .notes import cautions
from .numbers import NumericPieces, with_values
from .sizing import Sized

Stretch = tuple[sp.Expr, sp.Expr, sp.Expr]
"""From, to, and the closed form in between."""


def tidy_pieces(analysis: Analysis, pieces: Sequence[Piece]) -> list[Stretch]:
    stretches = []
    for low, high, f in pieces:
        with analysis.field.between(low, high):
            stretches.append((analysis.tidy(low), analysis.tidy(high), analysis.tidy(f)))
    return stretches


def piecewise(stretches: Sequence[Stretch]) -> sp.Expr:
    *first, (_, _, last) = stretches
    branches = [(f, sp.Lt(S, high, evaluate=False)) for _, high, f in first]
    return sp.Piecewise(*branches, (last, True), evaluate=False) if first else last


@dataclass(frozen=True, eq=False)
class Result:
    label: str
    answer: Answer
    analysis: Analysis

    @property
    def formula(self) -> Formula:
        return self.answer.formula

    @cached_property
    def short_pieces(self) -> list[Stretch]:
        with self.analysis.field.scope(self.answer.facts):
            return tidy_pieces(self.analysis, self.answer.pieces)

    @cached_property
    def short(self) -> sp.Expr:
        """It may hold a letter that is not the problem's, such as the β of a bed."""
        if self.answer.value is not None:
            with self.analysis.field.scope(self.answer.facts):
                return self.analysis.tidy(self.answer.value)
        return piecewise(self.short_pieces)

    @cached_property
    def pieces(self) -> list[Stretch]:
        """Of a function of s."""
        return [(low, high, spelt_out(self.analysis.field, f)) for low, high, f in self.short_pieces]

    @cached_property
    def expr(self) -> sp.Expr:
        return piecewise(self.pieces) if self.answer.value is None else spelt_out(self.analysis.field, self.short)

    @cached_property
    def facts(self) -> list[Fact]:
        """Those that shaped the structure, and those about the symbols of the form."""
        orders = [fact for fact in self.answer.facts if not isinstance(fact, Claim)]
        if not orders or self.answer.has_choice:
            return orders
        symbols = self.expr.free_symbols | symbols_in(
            x for point in self.analysis.problem.nodes.values() for x in point
        )
        return [fact for fact in orders if fact.origin in ("values", "trial") or fact.symbols & symbols]

    @property
    def holds_at_values_only(self) -> bool:
        searches = (step for step in self.answer.steps if not isinstance(step, Motion))
        is_valued = any(step.valued for step in (*searches, *self.answer.limits, *self.answer.strength))
        return is_valued or any(fact.origin == "valued" for fact in self.answer.facts)

    @property
    def is_by_trial(self) -> bool:
        """Whether it rests on a claim that no trial has refuted, and that has no proof."""
        is_scanned = any(isinstance(step, Sized) and not step.bounds for step in self.answer.strength)
        return is_scanned or any(fact.origin in ("trial", "unproved") for fact in self.answer.facts)

    @cached_property
    def items(self) -> list["Result"]:
        """A result for each position of a list; any other result is its own one item."""
        if not self.formula.is_list:
            return [self]
        formulas = map(self.formula.ranked, range(1, len(self.expr.args) + 1))
        return [Result(x.text, answer(self.analysis, x), self.analysis) for x in formulas]

    @property
    def notes(self) -> list[str]:
        subject = "The limit" if self.answer.limits else self.label
        is_root = self.is_rounded and not any(isinstance(x, Sized) and x.bounds for x in self.answer.strength)
        rounded = [f"{subject} lies at a root that has no closed form; its decimals are rounded."] * is_root
        studies = (*self.answer.limits, *self.answer.strength)
        asked = (q for q in self.formula.quantities.values() if isinstance(q, SectionProperty))
        rough = (note for q in asked for note in approximations(section_of(self.analysis, q.member), [q.name]))
        if any(isinstance(x, Sized) and not x.bounds for x in self.answer.strength):
            rounded = [f"{self.label} is found by a numerical search, for the given values."]
        elif self.is_by_trial:
            sure = " Its number is computed at the given values." if self.analysis.problem.has_all_values else ""
            rounded.append(f"The formula for {self.label} was only confirmed by trial; it is not proved.{sure}")
        return [
            *(note for study in studies for note in study.notes()),
            *rough,
            *rounded,
            *self._poles(),
            *cautions(self.analysis, self.formula),
        ]

    def _poles(self) -> Iterator[str]:
        """The peak under a trapezoidal load is found by dividing by the difference of its two ends."""
        summits = (step for step in self.answer.steps if isinstance(step, Summit) and not step.valued)
        with self.analysis.field.scope(self.answer.facts):
            divisors = [x for step in summits for peak in step.peaks for x in open_factors(peak.position.denominator)]
            for divisor in {x.key: x for x in divisors if x.size > 2 and self.value is None}.values():
                tie = " = ".join(spell(self.analysis.closed(side)) for side in plain_order(divisor))
                yield f"The formula for {self.label} divides by zero where {tie}; give [values] for that case."

    def roots_at(self, values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
        """The symbols of its form that stand for a root with no formula, at these values of the problem's own."""
        return {x: sp.Float(root) for study in self.answer.limits for x, root in study.roots_at(values).items()}

    @property
    def unknown_roots(self) -> list[sp.Symbol]:
        roots = {getattr(study, "unknown", None) for study in self.answer.limits}
        return sorted(self.expr.free_symbols & roots, key=str)

    @property
    def general(self) -> sp.Expr:
        """The form, for use at other values of its symbols."""
        if self.formula.is_list:
            raise NoClosedFormError(
                f"{self.formula.text} is a list; ask for one item, as {self.formula.ranked(1).text}"
            )
        if self.unknown_roots or any(study.valued for study in self.answer.limits):
            raise NoClosedFormError(
                f"{self.formula.text} has no formula that holds for all proportions, so it cannot be exported; solve "
                "it for each set of [values], or tie the symbols together"
            )
        return self.expr

    @property
    def is_rounded(self) -> bool:
        return bool(self.expr.has(sp.Float))

    def condition(self, fact: Fact) -> str:
        tidy = self.analysis.closed
        return f"{spell(tidy(fact.smaller))} {'<' if fact.origin == 'given' else '<='} {spell(tidy(fact.larger))}"

    @property
    def assumptions(self) -> list[str]:
        orders, values = list(map(self.condition, self.facts)), self.analysis.problem.values
        if isinstance(self.formula.single, Sizing) and self.expr.is_number:
            return orders
        return orders + [
            f"{symbol} = {spell(number)}" for symbol, number in values.items() if self.holds_at_values_only
        ]

    @property
    def approximation(self) -> sp.Expr | None:
        """-0.182 P a, for a form whose numerical coefficient is hard to judge by eye."""
        if self.answer.value is None or self.answer.value.size > 12 or not self.expr.is_Mul:
            return None
        numbers = [factor for factor in self.expr.args if factor.is_number]
        is_plain = not any(factor.has(sp.Add) for factor in self.expr.args if not factor.is_number)
        if not is_plain or not any(number.has(sp.Add, sp.CRootOf) for number in numbers):
            return None
        return sp.Mul(
            sp.Mul(*numbers).evalf(4), *(factor for factor in self.expr.args if not factor.is_number), evaluate=False
        )

    @cached_property
    def value(self) -> float | None:
        """Once every symbol has a value."""
        values = self.analysis.problem.values
        if self.formula.is_list or (self.answer.value is not None and self.answer.value.symbols and not values):
            return None
        if not self.expr.free_symbols <= set(values):
            return None
        exact = self.answer.value
        if exact is not None and self.expr.has(sp.Max, sp.Min) and math.isfinite(found := Point(values)(exact)):
            return found
        number = self.expr.xreplace(values)
        if number.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
            raise InputError(
                f"{self.formula.text} is undefined for these [values], since its closed form then divides by "
                "zero; write the numbers in place of the symbols, or use --numeric"
            )
        if number.has(sp.Integral):
            from ..numeric import evaluate

            return float(evaluate(number, {}))
        value = sp.re(number.evalf(20, maxn=2000))
        if abs(float(value)) > 1e300:
            raise InputError(f"{self.formula.text} is past 1e300 for these [values]; check them, or take larger units")
        return float(value)

    @cached_property
    def numeric_pieces(self) -> NumericPieces | None:
        """Of a function of s, once every symbol has a value."""
        problem = self.analysis.problem
        if not self.answer.pieces or not (problem.values or problem.has_units):
            return None
        return with_values(self.pieces, problem.values, self.dimension, self.kind)

    @cached_property
    def dimension(self) -> Dimension | None:
        """None unless the problem has units."""
        return dimensions_of(self.analysis).of_formula(self.formula) if self.analysis.problem.has_units else None

    @cached_property
    def kind(self) -> str:
        """What else decides its unit: "displacement", "angle", "energy", or nothing."""
        return "" if self.dimension is None else dimensions_of(self.analysis).kind_of(self.formula)

    @property
    def unit(self) -> str | None:
        """That of `value`, in SI."""
        return None if self.dimension is None else si_unit(self.dimension, self.kind) or None


def dimensions_of(analysis: Analysis) -> Dimensions:
    return analysis.field.cached("dimensions", lambda: infer(analysis.problem))


def result(analysis: Analysis, label: str, formula: Formula) -> Result:
    progress.report("finding the results")
    problem = analysis.problem
    stray = sorted({x.name for x in symbols_of(formula)} & UNIT_NAMES - set(problem.symbols))
    if stray and problem.has_units:
        raise InputError(
            f"{formula.text}: {stray[0]} would be read as a symbol; give a position in metres, with no unit"
        )
    return Result(label, answer(analysis, formula), analysis)


def usual_results(analysis: Analysis) -> tuple[list[Result], list[str]]:
    """The reactions and the displacement under each point load; and the questions that had to be left out."""
    problem = analysis.problem

    def asked(text: str) -> Result:
        return result(analysis, text, read_question(text, problem))

    results = [asked(spell_quantity(reaction, problem)) for reaction in reactions_of(problem)]
    loose: dict[Quantity, Exact] = {}
    left_out = []
    for quantity, amount in _loaded_places(analysis).items():
        try:
            results.append(asked(spell_quantity(quantity, problem)))
        except MechanismError:
            loose[quantity] = amount
        except UndecidedError:
            left_out.append(spell_quantity(quantity, problem))
    found = False
    for text in _relative(analysis, loose):
        try:
            results.append(asked(text))
            found = True
        except (MechanismError, UndecidedError):
            continue
    if not found:
        left_out += [spell_quantity(quantity, problem) for quantity in loose]
    if not problem.supports and not analysis.has_bed:
        cuts = (r.quantity for r in analysis.redundants if isinstance(r.quantity, InternalForce))
        results = [*(asked(spell_quantity(cut, problem)) for cut in cuts), *results]
    return results, left_out


def _loaded_places(analysis: Analysis) -> dict[Quantity, Exact]:
    return {place: lift(analysis.field, amount) for place, amount in loaded_places(analysis.problem).items()}


def _relative(analysis: Analysis, places: dict[Quantity, Exact]) -> Iterator[str]:
    """For each load symbol, the combination of displacements on which it works: a free motion cannot change it."""
    field = analysis.field
    symbols = sorted(
        {x for amount in places.values() for x in amount.symbols} & load_symbols(analysis.problem), key=str
    )
    groups = [{place: derivative(amount, symbol) for place, amount in places.items()} for symbol in symbols]
    for group in groups or [places]:
        weights = {place: weight for place, weight in group.items() if weight}
        if weights:
            first = next(iter(weights.values()))
            scale = first if all(weight in (first, -first) for weight in weights.values()) else field.one
            terms = (
                analysis.tidy(w / scale) * sp.Symbol(spell_quantity(q, analysis.problem)) for q, w in weights.items()
            )
            yield spell(sp.Add(*terms))
