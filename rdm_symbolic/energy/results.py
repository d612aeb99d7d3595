"""Answers as closed forms, with what they rely on; and the questions asked when the user asks none."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ..algebra.calculus import derivative
from ..algebra.exact import Exact
from ..algebra.field import Fact
from ..algebra.parse import S
from ..algebra.spelling import spell
from ..errors import InputError, MechanismError, UndecidedError
from ..model.loads import NodeLoad, PointLoad
from ..model.quantities import Formula, InternalForce, MemberMotion, NodeMotion, Quantity, Reaction
from ..model.questions import read_question, spell_quantity
from ..model.survey import load_symbols, symbols_in
from ..statics.wrench import AXES
from .analysis import Analysis
from .answers import Answer, Summit, answer


@dataclass(frozen=True, eq=False)
class Result:
    label: str
    answer: Answer
    analysis: Analysis

    @property
    def formula(self) -> Formula:
        return self.answer.formula

    @cached_property
    def pieces(self) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
        """Of a function of s: from, to, formula."""
        field, tidy, pieces = self.analysis.field, self.analysis.tidy, []
        with field.scope(self.answer.facts):
            for low, high, f in self.answer.pieces:
                with field.between(low, high):
                    pieces.append((tidy(low), tidy(high), tidy(f)))
        return pieces

    @cached_property
    def expr(self) -> sp.Expr:
        if self.answer.value is not None:
            with self.analysis.field.scope(self.answer.facts):
                return self.analysis.tidy(self.answer.value)
        *first, (_, _, last) = self.pieces
        branches = [(f, sp.Lt(S, high, evaluate=False)) for _, high, f in first]
        return sp.Piecewise(*branches, (last, True), evaluate=False) if first else last

    @cached_property
    def facts(self) -> list[Fact]:
        """Those that shaped the structure, and those about the symbols of the form."""
        if not self.answer.facts:
            return []
        symbols = self.expr.free_symbols | symbols_in(
            x for point in self.analysis.problem.nodes.values() for x in point
        )
        return [fact for fact in self.answer.facts if fact.origin == "values" or fact.symbols & symbols]

    @property
    def holds_at_values_only(self) -> bool:
        return any(isinstance(step, Summit) and step.valued for step in self.answer.steps)

    @property
    def assumptions(self) -> list[str]:
        tidy, values = self.analysis.tidy, self.analysis.problem.values
        orders = [
            f"{spell(tidy(fact.smaller))} {'<' if fact.origin == 'given' else '<='} {spell(tidy(fact.larger))}"
            for fact in self.facts
        ]
        return orders + [
            f"{symbol} = {spell(number)}" for symbol, number in values.items() if self.holds_at_values_only
        ]

    @property
    def approximation(self) -> sp.Expr | None:
        """-0.182 P a, for a form whose numerical coefficient is hard to judge by eye."""
        if not self.expr.is_Mul or self.answer.value is None:
            return None
        numbers = [factor for factor in self.expr.args if factor.is_number]
        if not any(number.has(sp.Add, sp.CRootOf) for number in numbers):
            return None
        return sp.Mul(sp.Mul(*numbers).evalf(4), *(factor for factor in self.expr.args if not factor.is_number), evaluate=False)

    @cached_property
    def value(self) -> float | None:
        """Once every symbol has a value."""
        values = self.analysis.problem.values
        if not self.expr.free_symbols <= set(values):
            return None
        number = self.expr.xreplace(values)
        if number.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
            raise InputError(
                f"{self.formula.text} is undefined for these [values], which make the structure a mechanism or a "
                "length zero; change them, or write the numbers in place of the symbols"
            )
        if number.has(sp.Integral):
            from ..numeric import evaluate

            return float(evaluate(number, {}))
        return float(sp.re(number.evalf(20)))


def result(analysis: Analysis, label: str, formula: Formula) -> Result:
    return Result(label, answer(analysis, formula), analysis)


def usual_results(analysis: Analysis) -> tuple[list[Result], list[str]]:
    """The reactions and the displacement under each point load; and the questions that had to be left out."""
    problem = analysis.problem

    def asked(text: str) -> Result:
        return result(analysis, text, read_question(text, problem))

    results = [asked(spell_quantity(reaction, problem)) for reaction in _reactions(analysis)]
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
    if not problem.supports:
        cuts = (r.quantity for r in analysis.redundants if isinstance(r.quantity, InternalForce))
        results = [*(asked(spell_quantity(cut, problem)) for cut in cuts), *results]
    return results, left_out


def _reactions(analysis: Analysis) -> Iterator[Reaction]:
    frame = analysis.frame
    for node in analysis.problem.supports:
        yield from (Reaction(node, a) for a in AXES if any(frame.directions[r][a] for r in frame.restraints(node)))


def _loaded_places(analysis: Analysis) -> dict[Quantity, Exact]:
    places: dict[Quantity, Exact] = {}
    forces = iter(analysis.loading.forces)
    for load in analysis.problem.loads:
        if isinstance(load, NodeLoad | PointLoad):
            for axis in (axis for axis in AXES if load.components[axis] != 0):
                place = (
                    NodeMotion(load.node, axis)
                    if isinstance(load, NodeLoad)
                    else MemberMotion(load.member, axis, load.at)
                )
                places[place] = next(forces).amount + places.get(place, 0)
    return places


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
