"""The value of an exact quantity when its symbols are numbers, in FLINT's ball arithmetic."""

from __future__ import annotations

import math
import operator
import random
from collections.abc import Hashable, Mapping
from decimal import Decimal
from functools import cache, partial, reduce
from typing import TYPE_CHECKING, Any

import sympy as sp
from flint import arb, ctx

from .exact import Exact, Terms
from .parse import S

if TYPE_CHECKING:
    from .field import Generator

Ball = Any
BITS = 320
_GAUSS_POINTS = 20
_MOST_PANELS = 4096
_MOST_TURNS = 10**6


def _power(base: Ball, exponent: Ball) -> Ball:
    """FLINT's own has no value on a ball that holds zero."""
    if exponent.is_integer() and exponent > 0:
        return math.prod([base] * int(exponent.unique_fmpz()))
    return base**exponent


_OPERATIONS = {sp.Add: operator.add, sp.Mul: operator.mul, sp.Pow: _power, sp.Max: arb.max, sp.Min: arb.min}


class Point:
    """Values for symbols. One that has none draws its own, the same every time for a given seed."""

    def __init__(
        self,
        values: Mapping[sp.Symbol, Any],
        seed: int = 0,
        spread: float = 0.3,
        sizes: Mapping[sp.Symbol, float] | None = None,
    ) -> None:
        """It draws within `spread` powers of ten of the symbol's usual size, which is 1 unless `sizes` has it."""
        self.values, self.seed, self.spread, self.sizes = dict(values), seed, spread, sizes or {}
        self._balls: dict[Generator, Ball] = {}
        self._nodes: dict[Hashable, list[tuple[Ball, Point]]] = {}
        self._is_careful = False

    def moved(self, changes: Mapping[sp.Symbol, Any]) -> Point:
        point = Point({**self.values, **changes}, self.seed, self.spread, self.sizes)
        point._balls = {g: ball for g, ball in self._balls.items() if g.symbols.isdisjoint(changes)}
        return point

    def number(self, symbol: sp.Symbol) -> Any:
        if symbol not in self.values:
            draw = random.Random(f"{symbol.name} {self.seed}")
            size = self.sizes.get(symbol, 1) * 10 ** draw.uniform(-self.spread, self.spread)
            self.values[symbol] = size if symbol.is_positive or self.seed % 2 == 0 else draw.choice((-size, size))
        if symbol.is_integer and isinstance(self.values[symbol], float):
            self.values[symbol] = sp.Integer(min(math.ceil(self.values[symbol]), _MOST_TURNS))
        return self.values[symbol]

    def ball(self, x: Exact) -> Ball:
        with ctx.workprec(BITS):
            ball = self._fraction(x)
            if self._is_careful or not ball.contains(0) or all(g.kind != "integral" for g in x.generators):
                return ball
            # A rough quadrature must not make a quantity pass for zero.
            self._is_careful, self._balls, self._nodes = True, {}, {}
            return self._fraction(x)

    def __call__(self, x: Exact) -> float:
        """Not a number where `x` is undefined."""
        ball = self.ball(x)
        return float("nan") if not ball.is_finite() else 0.0 if ball.contains(0) else float(ball)

    def decimal(self, x: Exact) -> Decimal:
        """To the precision of the current context."""
        if not (ball := self.ball(x)).is_finite():
            raise ZeroDivisionError
        mantissa, exponent = map(int, ball.mid().man_exp())
        return Decimal(0) if ball.contains(0) else mantissa * Decimal(2) ** exponent

    def is_zero(self, x: Exact) -> bool:
        return self(x) == 0

    def _fraction(self, x: Exact) -> Ball:
        num, den = x.terms()
        return self._polynomial(num) / self._polynomial(den)

    def _polynomial(self, terms: Terms) -> Ball:
        total, balls = arb(0), self._balls
        for term, powers in terms:
            for generator, power in powers:
                if generator not in balls:
                    balls[generator] = self._generator(generator)
                for _ in range(power):
                    term = balls[generator] * term
            total += term
        return total

    def _generator(self, generator: Generator) -> Ball:
        match generator.kind:
            case "symbol":
                return _to_ball(self.number(generator.expr))
            case "pi":
                return arb.pi()
            case "root4":
                return self._fraction(generator.arguments[0]).root(4)
            case "integral":
                return self._integral(*generator.arguments)
            case "wave" if generator.arguments:
                return getattr(self._fraction(generator.arguments[0]), generator.expr.func.__name__)()
            case "opaque" | "wave" if not generator.symbols:
                return generator.value.field.cached(("ball", generator), lambda: self.formula(generator.expr))
            case "opaque" | "wave":
                return self.formula(generator.expr)
        return getattr(self._fraction(generator.arguments[0]), generator.kind)()

    def formula(self, expr: sp.Expr) -> Ball:
        """At the current precision."""
        if expr.is_Symbol:
            return _to_ball(self.number(expr))
        if isinstance(expr, sp.Piecewise):
            return self.formula(next(branch for branch, condition in expr.args if self._is_met(condition)))
        if operation := _OPERATIONS.get(type(expr)):
            return reduce(operation, map(self.formula, expr.args))
        if isinstance(expr, sp.Abs):
            return abs(self.formula(expr.args[0]))
        return _to_ball(expr.xreplace({symbol: _to_sympy(self.number(symbol)) for symbol in expr.free_symbols}))

    def _is_met(self, condition: sp.Basic) -> bool:
        """An order counts as met at a tie."""
        if condition is sp.true or isinstance(condition, sp.And):
            return all(map(self._is_met, condition.args))
        margin = self.formula(condition.gts) - self.formula(condition.lts)
        return bool(margin.is_finite() and not margin < 0)

    def _integral(self, integrand: Exact, low: Exact, high: Exact) -> Ball:
        """Gauss's rule on two panels, each halved once; or, if `_is_careful`, until that changes nothing."""

        panel = partial(self._panel, integrand, low, high)

        def refined(coarse: Ball, count: int, rank: int) -> Ball:
            halves = [panel(2 * count, 2 * rank + k) for k in (0, 1)]
            fine = halves[0] + halves[1]
            if self._is_careful and count < _MOST_PANELS and abs(fine - coarse) > tolerance:
                return sum(refined(half, 2 * count, 2 * rank + k) for k, half in enumerate(halves))
            return arb(fine.mid(), abs(fine - coarse).upper() + fine.rad())

        first = [panel(2, rank) for rank in (0, 1)]
        tolerance = sum(map(abs, first)) * 1e-14
        return sum(refined(coarse, 2, rank) for rank, coarse in enumerate(first))

    def _panel(self, integrand: Exact, low: Exact, high: Exact, count: int, rank: int) -> Ball:
        """One of `count`. Integrals share its nodes, and so the sines and inner integrals found there."""
        if (key := (low.key, high.key, count, rank)) not in self._nodes:
            start = self._fraction(low)
            half = (self._fraction(high) - start) / (2 * count)
            self._nodes[key] = [
                (half * weight, self.moved({S: start + half * (2 * rank + 1 + node)})) for node, weight in _gauss_rule()
            ]
            for _, point in self._nodes[key]:
                point._is_careful = self._is_careful
        return sum(weight * point._fraction(integrand) for weight, point in self._nodes[key])


@cache
def _gauss_rule() -> list[tuple[Ball, Ball]]:
    return [arb.legendre_p_root(_GAUSS_POINTS, k, weight=True) for k in range(_GAUSS_POINTS)]


def _to_sympy(number: Any) -> sp.Expr:
    if isinstance(number, arb):
        return sp.Float(number.mid().str(90, radius=False), 90)
    return sp.Float(number, 90) if isinstance(number, float) else number


def _to_ball(number: Any) -> Ball:
    if not isinstance(number, sp.Expr):
        return arb(number)
    if number.is_Rational:
        return arb(int(number.p)) / int(number.q)
    value = number.evalf(70)
    if not value.is_Number or not value.is_finite:
        return arb("nan")
    return arb(str(value)) * arb(1, 1e-60)
