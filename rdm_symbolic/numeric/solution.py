"""Answers the model's questions from a solved structure."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, partial
from math import prod
from typing import Any

import sympy as sp
from mpmath import mpf

from ..algebra.calculus import lift
from ..algebra.field import Field
from ..algebra.parse import S
from ..algebra.sampling import typical_points
from ..errors import InputError, MechanismError, OutOfReachError, located
from ..model.problem import CONVENTIONS, Problem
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
    Search,
    SectionProperty,
    Sizing,
    StrainEnergy,
    Stress,
    Zeros,
    is_function,
)
from ..model.space import NATURAL, is_moment
from .arithmetic import ONE, ZERO, Vector, plus, precision, to_decimal, to_mpf
from .curves import COINCIDENT
from .equilibrium import Equilibrium, equilibrium_of
from .extremes import Stretch, crossings, greatest
from .formulas import Values, as_mpf, real_value
from .freedoms import Motion, values_of
from .limits import Limits
from .sizing import boundary
from .strength import Laws

_NOISE = Decimal("1e-24")
"""Below this part of its scale, a quantity is given as exactly zero."""
_TIE = Decimal("1e-22")
_CHANGED = Decimal("1e-17")
_SHARED = Decimal("1e-12")
_FLOAT_SLACK = Decimal("1e-14")
_LOCAL = {natural: local for local, natural in NATURAL.items()}
_PLACEHOLDER = sp.Dummy("quantity", real=True)


def solve_numerically(problem: Problem, values: Values) -> "NumericSolution":
    """Solve with an exact number for each symbol, including any that only questions will use."""
    return NumericSolution(problem, equilibrium_of(problem, values), Limits(problem, values))


def sized_symbols(formulas: Iterable[Formula]) -> set[sp.Symbol]:
    """Those that every one of these questions solves for, and that so need no value."""
    sized = [{q.symbol} if isinstance(q := formula.single, Sizing) else set() for formula in formulas]
    return set.intersection(*sized) if sized else set()


def solve_for_questions(problem: Problem, formulas: Iterable[Formula]) -> "NumericSolution":
    """With the problem's values, and a first guess for a symbol that is sought."""
    values = dict(problem.values)
    for symbol in sized_symbols(formulas) - set(values):
        field = Field([symbol], values)
        for smaller, larger in problem.assume:
            field.record(lift(field, smaller), lift(field, larger), "given")
        values[symbol] = sp.Rational(typical_points(field, [symbol], 1, pinned=True)[0].number(symbol))
    return solve_numerically(problem, values)


@dataclass(frozen=True)
class _Where:
    """Where functions of `s` are read, and how much of the free motion is added."""

    member: str | None = None
    s: Decimal | None = None
    side: int = 1
    drift: Decimal = ZERO


@dataclass(frozen=True)
class NumericSolution:
    """Results keep all their digits whatever mpmath's precision. A position `s` is any number, or a formula."""

    problem: Problem
    _state: Equilibrium
    _limits: Limits

    @property
    def degree(self) -> int:
        """Of static indeterminacy."""
        return self._state.degree

    def value(self, formula: Formula, s: Any = None) -> mpf:
        with precision(self._state.digits), located(formula.text):
            where = _Where()
            if formula.members:
                member = next(iter(formula.members))
                if s is None or member is None:
                    raise InputError("this is a function of s; give a member and a position, as M(AB, 0)")
                where = _Where(member, self._position(member, s))
            elif s is not None:
                where = _Where(None, self._number(s))
            value = self._formula(formula, where)
            self._refuse_free(formula, where, value)
            return to_mpf(value)

    def quantity(self, quantity: Quantity, s: Any = None) -> mpf:
        return self.value(Formula("the quantity asked", _PLACEHOLDER, {_PLACEHOLDER: quantity}), s)

    def positions(self, formula: Formula) -> list[mpf]:
        """The answer to a question that asks for a list."""
        (zeros,) = (quantity for quantity in formula.quantities.values() if isinstance(quantity, Zeros))
        with precision(self._state.digits), located(formula.text):
            return list(map(to_mpf, self._zeros(zeros, _Where())))

    def _zeros(self, zeros: Zeros, where: _Where) -> list[Decimal]:
        return crossings(list(self._stretches(zeros.of, 1, where)), _TIE * self._formula_scale(zeros.of))

    def scale(self, formula: Formula) -> mpf:
        """A positive magnitude typical of this kind of result. Errors stay below about 1e-20 of it."""
        with precision(self._state.digits):
            return to_mpf(self._formula_scale(formula))

    def extent(self, member: str) -> mpf:
        """`s` runs from 0 to this."""
        with precision(self._state.digits):
            return to_mpf(self._extent(member))

    def point(self, member: str, s: Any) -> tuple[mpf, ...]:
        with precision(self._state.digits):
            element, position = self._state.members[member].element, self._position(member, s)
            station = element.curve.at(position, element.piece_at(position, 1)[1])
            point = plus(self._state.points[self.problem.members[member].ends[0]], station.point)
            return tuple(map(to_mpf, point[: self.problem.space.dimension]))

    def _extent(self, member: str) -> Decimal:
        return self._state.members[member].element.curve.extent

    def _number(self, s: Any) -> Decimal:
        return self._state.numbers(s) if isinstance(s, sp.Basic) else to_decimal(as_mpf(s))

    def _position(self, member: str, s: Any) -> Decimal:
        slack = COINCIDENT if isinstance(s, sp.Basic) else _FLOAT_SLACK
        with located(f"member {member}"):
            return self._state.members[member].element.curve.within(self._number(s), slack)

    def _formula(self, formula: Formula, where: _Where, exact_zeros: bool = True) -> Decimal:
        numbers = {symbol: self._quantity(quantity, where) for symbol, quantity in formula.quantities.items()}
        for symbol, quantity in formula.quantities.items() if exact_zeros else ():
            if abs(numbers[symbol]) < _NOISE * self._scale(quantity):
                numbers[symbol] = ZERO
        if formula.expr in numbers:
            return numbers[formula.expr]
        if isinstance(formula.expr, sp.Abs) and formula.expr.args[0] in numbers:
            return abs(numbers[formula.expr.args[0]])
        if where.s is not None:
            numbers[S] = where.s
        values = self._state.numbers.values | {symbol: to_mpf(number) for symbol, number in numbers.items()}
        return to_decimal(real_value(formula.expr, values))

    def _quantity(self, quantity: Quantity, where: _Where) -> Decimal:
        state = self._state
        match quantity:
            case Reaction(node, axis):
                return state.reactions[node][axis]
            case NodeMotion(node, axis):
                motion = state.freedoms.nodes[node]
                return values_of(motion, state.displacements)[axis] + self._drift(motion, where)[axis]
            case MemberMotion(_, axis):
                member, s, _ = self._place(quantity, where)
                return state.members[member].motion_at(s, self._drift(state.freedoms.ends[member][0], where))[axis]
            case InternalForce(_, force):
                member, s, side = self._place(quantity, where)
                sign = CONVENTIONS[self.problem.convention][force]
                forces = state.members[member].forces_at(s, side, natural=force in _LOCAL)
                return sign * forces[self.problem.space.forces.index(_LOCAL.get(force, force))]
            case StrainEnergy():
                return state.energy()
            case Stress() | SectionProperty():
                return self._of_section(quantity, where)
            case Sizing():
                start = state.numbers(quantity.symbol)
                return boundary(partial(self._excess, quantity), start, quantity.sense)
            case Extreme():
                stretches = list(self._stretches(quantity.of, quantity.sense, where))
                s, value = greatest(stretches, _TIE * self._formula_scale(quantity.of))
                return s if quantity.position else quantity.sense * value
            case Zeros(of, rank):
                found = self._zeros(quantity, where)
                if rank is None or rank > len(found):
                    raise InputError(f"{of.text} has {len(found)} zeros inside its member; ask for zeros({of.text})")
                return found[rank - 1]
            case Critical():
                return self._limits.critical(quantity)
            case Plastic():
                return self._plastic(quantity, where)

    def _plastic(self, asked: Plastic, where: _Where) -> Decimal:
        def value(sharing: int) -> Decimal:
            states = self._limits.superposed(asked.stage, sharing)
            return sum((k * replace(self, _state=state)._quantity(asked.quantity, where) for k, state in states), ZERO)

        found = value(0)
        if self._limits.travels and _is_motion(asked):
            raise OutOfReachError("a hinge travels along its member before collapse; split its load into point loads")
        if (self._limits.travels or _is_motion(asked)) and abs(found - value(1)) > _SHARED * self._scale(asked):
            raise OutOfReachError(
                "the hinges of the mechanism do not settle it; ask for another place, or for collapse()"
            )
        return found

    @cached_property
    def _values(self) -> dict[sp.Symbol, sp.Expr]:
        numbers = self._state.numbers
        return {x: sp.Rational(*numbers(x).as_integer_ratio()) for x in numbers.values if x.is_Symbol}

    @cached_property
    def _laws(self) -> Laws:
        return Laws(self.problem, self._values, self.degree)

    def _of_section(self, quantity: Stress | SectionProperty, where: _Where) -> Decimal:
        place = where if is_function(quantity) else _Where(quantity.member, ZERO)
        member, s, side = self._place(quantity, place)
        found = zip(self.problem.space.forces, self._state.members[member].forces_at(s, side), strict=True)
        forces = {force: x * CONVENTIONS[self.problem.convention][force] for force, x in found}
        acting = (f for f, x in forces.items() if abs(x) > _NOISE * self._scale(InternalForce(member, f, None)))
        formula, letters = self._laws.of(quantity, member, frozenset(acting))
        numbers = {S: to_mpf(s), **{symbol: to_mpf(forces[force]) for symbol, force in letters.items()}}
        return to_decimal(real_value(formula, self._state.numbers.values | numbers))

    def _excess(self, sizing: Sizing, x: Decimal) -> Decimal | None:
        """Positive where a condition fails."""
        values = self._values | {sizing.symbol: sp.Rational(*x.as_integer_ratio())}
        if any((larger - smaller).xreplace(values).is_nonpositive for smaller, larger in self.problem.assume):
            return None
        again = solve_numerically(self.problem, values)
        sides = [[to_decimal(again.value(side)) for side in (c.smaller, c.larger)] for c in sizing.conditions]
        return max((a - b) / (abs(a) + abs(b) if a and b else ONE) for a, b in sides)

    def _place(
        self, quantity: MemberMotion | InternalForce | Stress | SectionProperty, where: _Where
    ) -> tuple[str, Decimal, int]:
        member = quantity.member or where.member
        assert member is not None
        if quantity.at is None:
            assert where.s is not None
            return member, where.s, where.side
        with located(f"member {member}"):
            return member, self._state.members[member].element.curve.locate(quantity.at, self._state.numbers), 1

    def _drift(self, motion: Motion, where: _Where) -> Vector:
        return [where.drift * value for value in values_of(motion, self._state.free_motion)]

    def _stretches(self, of: Formula, sense: int, where: _Where) -> Iterator[Stretch]:
        formula = self._with_constants_folded(of, where)

        def function(member: str, s: Decimal, side: int) -> Decimal:
            return sense * self._formula(formula, _Where(member, s, side, where.drift), exact_zeros=False)

        (named,) = of.members
        is_plain = formula.single is not None or formula.expr in map(sp.Abs, formula.quantities)
        for member in self.problem.members if named is None else [named]:
            for piece in self._state.members[member].element.pieces:
                panel = piece.panel
                # A polynomial that needs few Gauss points has few peaks.
                intervals = min(4 * len(panel.points) - 6, 36) if is_plain else 60
                yield Stretch(partial(function, member), panel.start, panel.stop, intervals)

    def _with_constants_folded(self, formula: Formula, where: _Where) -> Formula:
        """An energy or an inner extreme would cost too much at every point of a scan."""
        costly = {
            symbol: q
            for symbol, q in formula.quantities.items()
            if isinstance(q, StrainEnergy | Search | Plastic | Critical) and not is_function(q)
        }
        numbers = {symbol: sp.Rational(*self._quantity(q, where).as_integer_ratio()) for symbol, q in costly.items()}
        others = {symbol: q for symbol, q in formula.quantities.items() if symbol not in costly}
        return Formula(formula.text, formula.expr.xreplace(numbers), others)

    def _refuse_free(self, formula: Formula, where: _Where, value: Decimal) -> None:
        if not self._state.free_motion or not _has_motion(formula):
            return
        # Both ways and by much, since an extreme may follow the motion in one direction only.
        for drift in (100 * self._state.displacement, -100 * self._state.displacement):
            moved = self._formula(formula, replace(where, drift=drift))
            if abs(moved - value) > _CHANGED * max(self._formula_scale(formula), abs(value)):
                raise MechanismError(
                    "a motion that nothing resists changes it; ask for a relative displacement, "
                    "or for a member's own rotation at a hinge, or add a support"
                )

    def _scale(self, quantity: Quantity) -> Decimal:
        state = self._state
        match quantity:
            case Reaction(_, axis):
                return state.force * state.length if self.problem.space.turns(axis) else state.force
            case InternalForce(_, force):
                return state.force * state.length if is_moment(force) else state.force
            case NodeMotion(_, axis) | MemberMotion(_, axis):
                return state.displacement / state.length if self.problem.space.turns(axis) else state.displacement
            case StrainEnergy():
                return state.force * state.displacement
            case Extreme(of):
                return self._range_of_s(of) if quantity.position else self._formula_scale(of)
            case Zeros(of):
                return self._range_of_s(of)
            case Stress():
                return state.force / state.length**2
            case SectionProperty() | Sizing():
                return ONE
            case Critical():
                return self._limits.critical(quantity)
            case Plastic(_, inner):
                return max(k * replace(self, _state=at)._scale(inner) for k, at in self._limits.elastic_at_collapse())

    def _range_of_s(self, formula: Formula) -> Decimal:
        return max((self._extent(member) for member in formula.members if member), default=self._state.length)

    def _formula_scale(self, formula: Formula) -> Decimal:
        """The formula of the scales, with no term cancelling another."""

        def size(expr: sp.Expr) -> Decimal:
            if expr in formula.quantities:
                return self._scale(formula.quantities[expr])
            if expr == S:
                return self._range_of_s(formula)
            if not expr.has(S, *formula.quantities):
                return abs(self._state.numbers(expr))
            if expr.is_Mul:
                return prod(map(size, expr.args), start=ONE)
            if expr.is_Pow and expr.exp.is_Rational:
                return size(expr.base) ** self._state.numbers(expr.exp)
            return max(map(size, expr.args)) if isinstance(expr, sp.Add | sp.Abs | sp.Max | sp.Min) else ONE

        return size(formula.expr) or ONE


def _is_motion(quantity: Quantity) -> bool:
    return isinstance(quantity.quantity if isinstance(quantity, Plastic) else quantity, NodeMotion | MemberMotion)


def _has_motion(formula: Formula) -> bool:
    return any(
        _has_motion(quantity.of) if isinstance(quantity, Search) else _is_motion(quantity)
        for quantity in formula.quantities.values()
    )
