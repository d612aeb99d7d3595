"""The dimension of each symbol, from the parts that it plays.

Each formula gives linear equations between the symbols' exponents, and they are eliminated as they come. Where only a
product is fixed (E I, α T) the freedom stays, until given units settle it. An equation that cannot hold means that a
bare number stands for something with a dimension, as in B = [6, 0]; that dimension then proves nothing.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import sympy as sp

from ..algebra.parse import S
from ..algebra.roots import OuterRoot
from ..algebra.units import LENGTH, MOMENT, NUMBER, STRESS, Dimension
from .members import Arc, ArcThrough, Path
from .problem import Problem
from .quantities import Extreme, Formula, Quantity, Search, Sizing, Zeros
from .roles import Role, measured_as, roles_of

_USUAL = {STRESS: 1e9, MOMENT * LENGTH: 1e7, LENGTH**2: 1e-2, LENGTH**3: 1e-3, LENGTH**4: 1e-4}


@dataclass(frozen=True)
class _Monomial:
    """A known dimension, times powers of the dimensions of some symbols."""

    known: Dimension = NUMBER
    powers: Mapping[sp.Symbol, Fraction] = field(default_factory=dict)

    def times(self, other: "_Monomial", power: Fraction | int = 1) -> "_Monomial":
        powers = {x: self.powers.get(x, 0) + power * other.powers.get(x, 0) for x in (*self.powers, *other.powers)}
        return _Monomial(self.known * other.known**power, {x: Fraction(k) for x, k in powers.items() if k})


_Scope = Mapping[sp.Symbol, _Monomial]


class Dimensions:
    def __init__(self, problem: Problem) -> None:
        """Nothing is known yet: `infer` applies the roles and the given units."""
        self._problem = problem
        self._solved: dict[sp.Symbol, _Monomial] = {}
        self._hidden = {m.dimension for m in problem.literals} - {NUMBER}
        """The dimensions that plain numbers carry in this problem."""

    def of(self, expr: sp.Expr, member: str | None = None) -> Dimension | None:
        """None if it is unknown, if the expression is not homogeneous, or if its numbers may hide a dimension."""
        if expr == 0 or (self._hidden and not expr.is_Symbol):
            return None
        return self.of_terms(expr, member)

    def of_terms(self, expr: sp.Expr, member: str | None = None) -> Dimension | None:
        """As `of`, for an expression whose numbers are known to be pure."""
        return self._settled(expr, self._on(member))

    def agree(self, a: sp.Expr, b: sp.Expr, member: str | None = None) -> bool | None:
        """False only if they surely differ in dimension, or if one is surely not homogeneous."""
        gaps: list[_Monomial] = []
        first, second = (self._walk(expr, self._on(member), gaps) for expr in (a, b))
        if a != 0 and b != 0:
            gaps.append(first.times(second, -1))
        gaps = [self._reduced(gap) for gap in gaps]
        if any(not gap.powers and not self._may_hide(gap.known) for gap in gaps):
            return False
        return True if all(gap == _Monomial() for gap in gaps) else None

    def of_formula(self, formula: Formula) -> Dimension | None:
        return self._settled(formula.expr, self._scope(formula))

    def kind_of(self, formula: Formula) -> str:
        """For the choice of a unit: "displacement", "angle", "energy", or nothing."""
        kinds = {self._kind(quantity) for quantity in formula.quantities.values()}
        own = {self._settled(x, self._scope(formula)) for x in formula.quantities}
        is_ratio = formula.expr.as_numer_denom()[1].has(*formula.quantities)
        return kinds.pop() if len(kinds) == 1 and own == {self.of_formula(formula)} and not is_ratio else ""

    def require(self, role: Role) -> bool:
        """Learn from the part that a formula plays. False if it cannot play it without a hidden dimension."""
        scope, gaps = self._on(role.member), list[_Monomial]()
        like = self._walk(role.like, scope, gaps).times(_Monomial(role.dimension))
        for term in sp.Add.make_args(role.formula) if role.formula != 0 else ():
            gaps.append(self._walk(term, scope, gaps).times(like, -1))
        held = [self._equate(gap) for gap in gaps]
        return all(held)

    def tied_to(self, symbol: sp.Symbol) -> list[sp.Symbol]:
        """The symbols, this one among them, whose dimensions are as yet known only through their products."""
        free = set(self._reduced(_Monomial(NUMBER, {symbol: Fraction(1)})).powers)
        tied = {*free, *(x for x, solved in self._solved.items() if not free.isdisjoint(solved.powers))}
        return sorted(tied, key=str)

    def _equate(self, gap: _Monomial) -> bool:
        gap = self._reduced(gap)
        if not gap.powers:
            self._hidden |= {gap.known} - {NUMBER}
            return gap.known == NUMBER
        pivot = min(gap.powers, key=str)
        self._solved[pivot] = _Monomial(NUMBER, {pivot: Fraction(1)}).times(gap, -1 / gap.powers[pivot])
        self._solved |= {x: self._reduced(solved) for x, solved in self._solved.items() if pivot in solved.powers}
        return True

    def _reduced(self, monomial: _Monomial) -> _Monomial:
        total = _Monomial(monomial.known, {x: k for x, k in monomial.powers.items() if x not in self._solved})
        for x, power in monomial.powers.items():
            if x in self._solved:
                total = total.times(self._solved[x], power)
        return total

    def _may_hide(self, dimension: Dimension) -> bool:
        rows = [hidden.exponents for hidden in self._hidden]
        if not rows or dimension == NUMBER:
            return dimension == NUMBER
        return bool(sp.Matrix([*rows, dimension.exponents]).rank() == sp.Matrix(rows).rank())

    def _settled(self, expr: sp.Expr, scope: _Scope) -> Dimension | None:
        gaps: list[_Monomial] = []
        found = self._reduced(self._walk(expr, scope, gaps))
        return None if found.powers or any(self._reduced(gap) != _Monomial() for gap in gaps) else found.known

    def _walk(self, expr: sp.Expr, scope: _Scope, gaps: list[_Monomial]) -> _Monomial:
        """The dimension of an expression. `gaps` gains what must be a pure number for it to be homogeneous."""
        if expr.is_Symbol:
            return scope.get(expr) or _Monomial(NUMBER, {expr: Fraction(1)})
        if not expr.free_symbols:
            return _Monomial()
        if isinstance(expr, sp.Integral) and len(expr.limits) == 1 and len(expr.limits[0]) == 3:
            variable, low, high = expr.limits[0]
            step = self._walk(high if high != 0 else low, scope, gaps)
            return self._walk(expr.function, {**scope, variable: step}, gaps).times(step)
        if expr.is_Pow and expr.exp.is_Rational:
            return _Monomial().times(self._walk(expr.base, scope, gaps), Fraction(expr.exp.p, expr.exp.q))
        if expr.is_Add or isinstance(expr, sp.Abs | sp.Max | sp.Min | sp.Piecewise):
            branches = [f for f, _ in expr.args] if isinstance(expr, sp.Piecewise) else expr.args
            first, *others = [self._walk(x, scope, gaps) for x in branches if x != 0] or [_Monomial()]
            gaps += [other.times(first, -1) for other in others]
            return first
        if expr.is_Mul:
            total = _Monomial()
            for factor in expr.args:
                total = total.times(self._walk(factor, scope, gaps))
            return total
        if isinstance(expr, OuterRoot):
            constant, leading = (self._walk(expr.args[k], scope, gaps) for k in (0, -1))
            return _Monomial().times(constant.times(leading, -1), Fraction(1, len(expr.args) - 1))
        if not (expr.is_Pow or isinstance(expr, sp.Function)):
            return _Monomial(NUMBER, {sp.Dummy(): Fraction(1)})
        inner = [self._walk(argument, scope, gaps) for argument in expr.args]
        if not isinstance(expr, sp.log | sp.sign):  # log(a) - log(b) is sound, though neither term is.
            gaps += inner
        return _Monomial()

    def _on(self, member: str | None) -> dict[sp.Symbol, _Monomial]:
        """What `s` is: a length, an angle, or a path's own parameter."""
        members = self._problem.members
        positions = list(self._positions([member] if member else list(members)))
        return {S: positions[0]} if positions and all(position == positions[0] for position in positions) else {}

    def _positions(self, members: list[str]) -> Iterator[_Monomial]:
        for name in members:
            shape = self._problem.members[name].shape
            if isinstance(shape, Path):
                yield _Monomial(NUMBER, {sp.Symbol(f"s({name})"): Fraction(1)})
            else:
                yield _Monomial(NUMBER if isinstance(shape, Arc | ArcThrough) else LENGTH)

    def _scope(self, formula: Formula) -> _Scope:
        scope = self._on(next(iter(formula.members))) if formula.members else {}
        for placeholder, quantity in formula.quantities.items():
            if isinstance(quantity, Sizing):
                scope[placeholder] = _Monomial(NUMBER, {quantity.symbol: Fraction(1)})
            elif not isinstance(quantity, Search):
                scope[placeholder] = _Monomial(measured_as(quantity, self._problem.space)[0])
            else:
                measured = S if isinstance(quantity, Zeros) or quantity.position else quantity.of.expr
                if (found := self._settled(measured, self._scope(quantity.of))) is not None:
                    scope[placeholder] = _Monomial(found)
        return scope

    def _kind(self, quantity: Quantity) -> str:
        if isinstance(quantity, Sizing) and self.of_terms(quantity.symbol) == LENGTH:
            return "displacement"  # In millimetres, up to a metre.
        if not isinstance(quantity, Search):
            return measured_as(quantity, self._problem.space)[1]
        if isinstance(quantity, Extreme) and not quantity.position:
            return self.kind_of(quantity.of)
        shapes = (self._problem.members[str(name)].shape for name in quantity.of.members)
        return "angle" if any(isinstance(shape, Arc | ArcThrough) for shape in shapes) else ""


def infer(problem: Problem) -> Dimensions:
    dimensions = Dimensions(problem)
    for role in roles_of(problem):
        dimensions.require(role)
    for symbol, measure in problem.measures.items():
        dimensions.require(Role("", symbol, measure.dimension))
    for symbol, value in problem.values.items():
        if problem.has_units and symbol not in problem.measures and value != 0:
            dimensions.require(Role("", symbol, NUMBER))
    return dimensions


def usual_sizes(problem: Problem) -> dict[sp.Symbol, float]:
    """Where the structure holds numbers in SI units, the order of magnitude of each symbol."""
    if not problem.has_literals or not problem.symbols:
        return {}
    dimensions, typed = infer(problem), {x.dimension: abs(float(x.value)) for x in problem.literals if x.value}
    sizes = {}
    for symbol in problem.symbols.values():
        if problem.values.get(symbol):
            sizes[symbol] = abs(float(problem.values[symbol]))
        elif (dimension := dimensions.of(symbol)) not in (None, NUMBER):
            by_default = _USUAL.get(dimension, 1e4 ** float(dimension.force))
            sizes[symbol] = typed.get(dimension, by_default)
    return sizes
