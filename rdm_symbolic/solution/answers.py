"""Answers a question about a solved structure, and keeps the steps that it took."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import sympy as sp

from ..algebra.calculus import kept_whole, lift, substitute
from ..algebra.crossings import Positions, changes_of_sign
from ..algebra.exact import Exact
from ..algebra.extremes import WHY, Peak, contenders_or_numbers
from ..algebra.field import Fact
from ..algebra.parse import S, positive
from ..algebra.rivals import Rival, greatest_of, leaders, two_cases, winner
from ..algebra.stepped import Piece, Stepped, lift_pieces
from ..energy.analysis import Analysis
from ..energy.castigliano import Displacement, displacement
from ..errors import InputError, NoClosedFormError, located
from ..model.quantities import (
    Critical,
    Extreme,
    Formula,
    InternalForce,
    MemberMotion,
    NodeMotion,
    Plastic,
    Quantity,
    Reaction,
    SectionProperty,
    Sizing,
    Stress,
    Zeros,
    is_function,
)
from ..statics.loading import Force
from .limits import Study, limit_value, stage_cuts
from .sizing import Sized, Sizer
from .stresses import Stressed, greatest_stress, in_forces, property_value, stress_position, stress_value, stressed


@dataclass(frozen=True)
class Section:
    """A position that stands for any between two others on a member."""

    member: str
    low: Exact
    high: Exact
    symbol: sp.Symbol


@dataclass(frozen=True)
class Motion:
    """A linear combination of displacements, found by one use of Castigliano's theorem."""

    formula: Formula
    found: Displacement
    section: Section | None


@dataclass(frozen=True)
class Summit:
    """An extreme: the function that was searched, member by member, and where it peaks."""

    extreme: Extreme
    pieces: Sequence[tuple[str, Piece]]
    peaks: Sequence[Peak]
    """Those that can govern. For a least value, their values are the opposites."""
    valued: bool
    """They were found with the given values put in."""


@dataclass(frozen=True)
class Crossing:
    """The positions at which a function changes sign."""

    zeros: Zeros
    pieces: Sequence[Piece]
    positions: Sequence[Exact]
    valued: bool


@dataclass
class Answer:
    formula: Formula
    pieces: list[Piece] = field(default_factory=list)
    """Of a function of s."""
    value: Exact | None = None
    """Of anything else."""
    parts: dict[sp.Symbol, Exact] = field(default_factory=dict)
    """The value of each placeholder that is neither a displacement nor a function."""
    steps: list[Motion | Summit | Crossing] = field(default_factory=list)
    facts: list[Fact] = field(default_factory=list)
    limits: list[Study] = field(default_factory=list)
    """The studies of buckling and of plastic limits that it draws on."""
    strength: list[Stressed | Sized] = field(default_factory=list)

    @property
    def has_choice(self) -> bool:
        """Whether it is one of several cases, and so may rely on any of the facts."""
        searches = (step for step in self.steps if not isinstance(step, Motion))
        return bool(self.limits or self.strength or any(searches) or self.formula.expr.has(sp.Abs, sp.Max, sp.Min))


def answer(analysis: Analysis, formula: Formula) -> Answer:
    result, asking = Answer(formula), _Asking(analysis)
    with located(formula.text), analysis.field.scope():
        if formula.members:
            (member,) = formula.members
            result.pieces = asking.function(formula, str(member))
        else:
            expr, known = asking.resolved(formula, None)
            result.value = lift(analysis.field, expr, known)
            result.parts = {symbol: value for symbol, value in known.items() if symbol in formula.quantities}
        result.steps, result.facts, result.limits = asking.steps, list(analysis.field.facts), asking.limits
        result.strength = asking.strength
    return result


def fresh_symbol(analysis: Analysis, names: Sequence[str], taken: Sequence[Formula] = ()) -> str:
    used = {*analysis.problem.symbols, *(redundant.symbol.name for redundant in analysis.redundants)}
    for formula in taken:
        places = (getattr(quantity, "at", None) for quantity in formula.quantities.values())
        used |= {x.name for part in (formula.expr, *places) if isinstance(part, sp.Expr) for x in part.free_symbols}
    return next(name for name in (*names, *(f"{names[0]}{k}" for k in range(len(used) + 1))) if name not in used)


class _Asking:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.frame, self.field = analysis, analysis.frame, analysis.field
        self.steps: list[Motion | Summit | Crossing] = []
        self.limits: list[Study] = []
        self.strength: list[Stressed | Sized] = []

    def function(self, formula: Formula, member: str) -> list[Piece]:
        element = self.frame.elements[member]
        formula, stresses = in_forces(self.analysis, _on_member(formula, member), member)
        self.strength += stresses
        cuts = [start for compliance in element.compliance.values() for start in compliance.starts]
        motions = [q for q in formula.quantities.values() if isinstance(q, MemberMotion) and q.member == member]
        if any(map(is_function, motions)):
            cuts += self.analysis.loading.cuts(member) + [element.position(q.at) for q in motions if q.at is not None]
            # Local axes flip where the tangent of a curve passes through `up`.
            working = [*element.compliance, *(force for on, force in self.analysis.loading.strains if on == member)]
            cuts += [start for force in working for _, share in element.curve.shares(force) for start in share.starts]
        else:
            forces = (q.force for q in formula.quantities.values() if isinstance(q, InternalForce) and q.at is None)
            cuts = [start for force in forces for start in self.analysis.solved.force(member, force).starts]
        cuts += [
            x
            for q in formula.quantities.values()
            if isinstance(q, Plastic)
            for x in stage_cuts(self.analysis, q, member)
        ]
        symbol = positive(fresh_symbol(self.analysis, ("x", "xi", "c"), [formula]))
        pieces: list[Piece] = []
        for low, high, _ in Stepped(element.curve.extent).pieces(cuts):
            expr, known = self.resolved(formula, Section(member, low, high, symbol))
            for piece in lift_pieces(self.field, expr, low, high, known):
                joins = pieces and pieces[-1][2] == piece[2]
                pieces.append((pieces.pop()[0], *piece[1:]) if joins else piece)
        return pieces

    def resolved(self, formula: Formula, section: Section | None) -> tuple[sp.Expr, dict[sp.Symbol, Exact]]:
        """The formula with one symbol for each linear combination of displacements, and the symbols' values."""
        motions = {x for x, q in formula.quantities.items() if isinstance(q, NodeMotion | MemberMotion)}
        known = {x: self.quantity(q, section) for x, q in formula.quantities.items() if x not in motions}

        def grouped(expr: sp.Expr) -> sp.Expr:
            if not (inside := [x for x in formula.quantities if x in motions and expr.has(x)]):
                return expr
            if isinstance(expr, sp.Max | sp.Min):
                return expr.func(*map(grouped, expr.args), evaluate=False)
            weights = {x: sp.S.One if expr is x else expr.diff(x) for x in inside}
            if any(weight.has(S, *formula.quantities) for weight in weights.values()):
                return expr.func(*map(grouped, expr.args))
            part = sp.Add(*(weight * x for x, weight in weights.items()))
            text = formula.text if part == formula.expr else str(part)
            known[symbol := sp.Dummy(real=True)] = self.motion(
                Formula(text, part, {x: formula.quantities[x] for x in inside}), weights, section
            )
            return symbol + expr.xreplace(dict.fromkeys(inside, sp.S.Zero))

        return self.chosen(grouped(formula.expr), known), known

    def chosen(self, expr: sp.Expr, known: dict[sp.Symbol, Exact]) -> sp.Expr:
        """With a symbol for each abs, max and min that does not vary along the member. `known` gains their values."""
        if not expr.has(sp.Abs, sp.Max, sp.Min):
            return expr
        parts = [self.chosen(part, known) for part in expr.args]
        varies = any(x == S or (x in known and S in known[x].symbols) for part in parts for x in part.free_symbols)
        if varies or not isinstance(expr, sp.Abs | sp.Max | sp.Min):
            return expr.func(*parts, evaluate=False)
        sense, values = -1 if isinstance(expr, sp.Min) else 1, [lift(self.field, part, known) for part in parts]
        values += [-values[0]] if isinstance(expr, sp.Abs) else []
        kept = leaders([Rival(value * sense, ()) for value in values])
        known[symbol := sp.Dummy(real=True)] = greatest_of(kept, self.analysis.closed, sense)
        return symbol

    def motion(self, formula: Formula, weights: dict[sp.Symbol, sp.Expr], section: Section | None) -> Exact:
        section = section if formula.members else None
        moving = self.field.symbol(section.symbol).value if section else None
        forces = []
        for placeholder, quantity in formula.quantities.items():
            amount = lift(self.field, weights[placeholder])
            if isinstance(quantity, MemberMotion):
                member = str(quantity.member)
                at = moving if quantity.at is None else self.frame.elements[member].position(quantity.at)
                forces.append(Force(member, at, quantity.axis, amount))
            elif isinstance(quantity, NodeMotion):
                forces.append(Force(quantity.node, None, quantity.axis, amount))
        if section is None:
            self.steps.append(Motion(formula, found := displacement(self.analysis, forces), None))
            return found.value
        with self.field.between(section.low, section.high, moving):
            self.steps.append(Motion(formula, found := displacement(self.analysis, forces), section))
            with self.field.between(section.low, section.high):
                return substitute(found.value, self.field.s.value, section.symbol)

    def quantity(self, quantity: Quantity, section: Section | None) -> Exact:
        solved = self.analysis.solved
        if isinstance(quantity, Reaction):
            return solved.reaction(quantity.node, quantity.axis)
        if isinstance(quantity, InternalForce):
            member, sign = quantity.member or section.member, self.frame.signs[quantity.force]  # type: ignore[union-attr]
            if quantity.at is not None:
                return solved.force_at(member, quantity.force, self.frame.elements[member].position(quantity.at)) * sign
            assert section is not None
            return solved.force(member, quantity.force).formula_beyond(section.low) * sign
        if isinstance(quantity, SectionProperty):
            return property_value(self.analysis, quantity)
        if isinstance(quantity, Stress):
            return self.stress(quantity, both_signs=False)
        if isinstance(quantity, Sizing):
            return self.size(quantity)
        if isinstance(quantity, Extreme) and quantity.sense > 0 and (asked := greatest_stress(quantity.of)):
            return self.stress(*asked, position=quantity.position)
        if isinstance(quantity, Extreme):
            return self.summit(quantity)
        if isinstance(quantity, Zeros):
            return self.crossing(quantity)
        if isinstance(quantity, Critical | Plastic):
            value, study = limit_value(self.analysis, quantity, (section.member, section.low) if section else None)
            self.limits.append(study)
            return value
        return self.analysis.strain_energy()

    def stress(self, stress: Stress, both_signs: bool, position: bool = False) -> Exact:
        self.strength.append(found := stressed(self.analysis, stress, both_signs))
        return stress_position(found) if position else stress_value(self.analysis, found)

    def size(self, sizing: Sizing) -> Exact:
        def value_of(formula: Formula) -> Exact:
            inner = _Asking(self.analysis)
            value = lift(self.field, *inner.resolved(formula, None))
            if any(step.valued or getattr(step, "unknown", None) for step in (*inner.limits, *inner.strength)):
                raise NoClosedFormError(f"{formula.text} has no formula in {sizing.symbol}; try some values of it")
            self.steps += inner.steps
            self.limits += inner.limits
            self.strength += inner.strength
            return value

        sizer = Sizer(self.analysis, sizing, value_of)
        found = sizer.solved()
        self.strength += [*sizer.stresses, found]
        return found.value

    def summit(self, extreme: Extreme) -> Exact:
        formula, sides = extreme.of, [extreme.sense]
        if isinstance(formula.expr, sp.Abs) and extreme.sense > 0:
            formula, sides = replace(formula, expr=formula.expr.args[0]), [1, -1]
        (member,) = formula.members
        pieces = [
            (name, p) for name in ([member] if member else self.frame.elements) for p in self.function(formula, name)
        ]
        peaks, valued = contenders_or_numbers([(a, b, f * side) for _, (a, b, f) in pieces for side in sides])
        peaks = [winner(peaks, WHY)] if extreme.position else list(two_cases(peaks))
        self.steps.append(Summit(extreme, pieces, [replace(x, piece=x.piece // len(sides)) for x in peaks], valued))
        return peaks[0].position if extreme.position else greatest_of(peaks, self.analysis.closed, extreme.sense)

    def crossing(self, zeros: Zeros) -> Exact:
        (member,) = zeros.of.members
        pieces = self.function(zeros.of, str(member))
        positions, valued = changes_of_sign(pieces)
        self.steps.append(Crossing(zeros, pieces, positions, valued))
        if zeros.rank is None:
            return kept_whole(self.field, Positions(*map(self.analysis.closed, positions)))
        if zeros.rank > len(positions):
            times = {0: "never changes sign", 1: "changes sign only once"}.get(len(positions))
            times = times or f"changes sign only {len(positions)} times"
            raise InputError(f"{zeros.of.text} {times} inside {member}; ask for zeros({zeros.of.text})")
        return positions[zeros.rank - 1]


def _on_member(formula: Formula, member: str) -> Formula:
    """With the displacements of the whole structure read on one member."""
    if not any(isinstance(q, MemberMotion) and q.member is None for q in formula.quantities.values()):
        return formula
    quantities, renamed = dict[sp.Symbol, Quantity](), {}
    for placeholder, quantity in formula.quantities.items():
        if isinstance(quantity, MemberMotion | InternalForce | Stress) and quantity.member is None:
            renamed[placeholder] = sp.Symbol(placeholder.name.replace("()", f"({member})"), real=True)
            quantity = replace(quantity, member=member)
        quantities[renamed.get(placeholder, placeholder)] = quantity
    return Formula(formula.text, formula.expr.xreplace(renamed), quantities)
