"""The functions of the equation as numbers, at rational positions."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import sympy as sp
from mpmath import mp, mpf

from ...algebra.field import Generator
from ...algebra.parse import S
from ...algebra.points import Ball, Point
from ...algebra.spelling import spell
from ...errors import InputError
from ...numeric.formulas import as_mpf, real_value
from .beams import Branch
from .equation import Equation

DIGITS = 30
_INSIDE = Fraction(1, 10**25)
_PROBES = 96


def real(x: Fraction) -> mpf:
    return mpf(x.numerator) / x.denominator


class _Remembering(Point):
    """A logarithm or an integral is evaluated once for each position, not once for each pair."""

    moving: Sequence[sp.Symbol]
    memory: dict[Any, Ball]

    def _generator(self, generator: Generator) -> Ball:
        key = (generator, *(self.values[x] for x in self.moving if x in generator.symbols))
        if key not in self.memory:
            self.memory[key] = self._from_mark(generator) if generator.kind == "integral" else None
            if self.memory[key] is None:
                self.memory[key] = super()._generator(generator)
        return self.memory[key]

    def _from_mark(self, generator: Generator) -> Ball:
        """An integral from x to α, as the difference of two that start at one fixed place."""
        integrand, *limits = generator.arguments
        if not integrand.symbols.isdisjoint(self.moving) or any(end.symbols.isdisjoint(self.moving) for end in limits):
            return None
        start = self.memory.setdefault(generator, self._fraction(limits[0]))
        parts = []
        for end in limits:
            if (key := (generator, "to", float(self._fraction(end)))) not in self.memory:
                fixed = sp.Dummy()
                point = self.moved({fixed: start})
                low = end.field.symbol(fixed).value
                self.memory[key] = sum(point._panel(integrand, low, end, 4, rank) for rank in range(4))
            parts.append(self.memory[key])
        return parts[1] - parts[0]


class Samples:
    def __init__(self, equation: Equation) -> None:
        if equation.missing:
            raise InputError(f"a numeric solution needs every value; give {', '.join(equation.missing)} in values")
        self.equation, self.values = equation, equation.problem.values
        self._memory: dict[Any, Ball] = {}
        self.position, self.kernel, self.modulus = cache(self._position), cache(self._kernel), cache(self._modulus)
        self.gap, self._rational = cache(self._gap), cache(sp.Rational)
        self.marks = sorted({self.position(mark) for mark in equation.marks})
        self.length = self.marks[-1] - self.marks[0]
        with mp.workdps(DIGITS):
            self._numbers = {symbol: as_mpf(value) for symbol, value in self.values.items()}
            self.loads = [_midpoint(Point(self.values).ball(motion.load)) for _, motion in equation.motions]
            if not max(self.modulus(self.marks[0] + self.length * k / _PROBES) for k in range(_PROBES + 1)):
                raise InputError("the connection has no stiffness anywhere; correct its formula, or the values")

    def _position(self, at: sp.Expr) -> Fraction:
        number = at.xreplace(self.values)
        return Fraction(int(number.p), int(number.q)) if number.is_Rational else Fraction(float(number))

    def _modulus(self, x: Fraction) -> mpf:
        """1/h, which may be zero."""
        formula = 1 / self.equation.system.flexibility
        try:
            if (modulus := real_value(formula, {**self._numbers, S: real(x)})) >= 0 or self._is_zero(formula, x):
                return mpf(0) if self._is_zero(formula, x) else modulus
            fault = "negative; correct the formula"
        except InputError:
            fault = "infinite or undefined; give the hangers or the bed some flexibility there"
        raise InputError(f"at s = {float(x):g} the stiffness of the connection, {spell(formula)}, is {fault}")

    def _is_zero(self, formula: sp.Expr, x: Fraction) -> bool:
        """Rounding leaves sin(π) a little off zero, on either side."""
        if x not in self.marks or not formula.has(S):
            return False
        inner = x + self.length / 1000 * (-1 if x == self.marks[-1] else 1)
        here, near = (abs(real_value(formula, {**self._numbers, S: real(at)})) for at in (x, inner))
        return bool(here <= near * 1e-18)

    def _kernel(self, x: Fraction, alpha: Fraction) -> mpf:
        if alpha < x:
            return self.kernel(alpha, x)
        return mp.fsum(self._value(beam.kernel, x, alpha) for beam in self.equation.beams)

    def _gap(self, x: Fraction) -> mpf:
        """F."""
        return mp.fsum(sign * self._value(beam.deflection, x) for sign, beam in self.equation.signed)

    def shapes(self, x: Fraction) -> list[mpf]:
        return [sign * self._value(motion.shape, x) for sign, motion in self.equation.motions]

    def _value(self, branches: Sequence[Branch], *at: Fraction) -> mpf:
        position = self.position
        branch = next(
            b
            for b in branches
            if len(branches) == 1 or all(position(lo) <= x <= position(hi) for (lo, hi), x in zip(b.stretches, at))  # noqa: B905
        )
        if not (ball := self._ball(branch, at)).is_finite():
            # At a tip that tapers to nothing, the formula has only a limit.
            middles = ((position(low) + position(high)) / 2 for low, high in branch.stretches)
            ball = self._ball(branch, [x + (middle - x) * _INSIDE for x, middle in zip(at, middles, strict=True)])
        if not ball.is_finite():
            raise InputError(f"the deflection at s = {float(at[0]):g} is undefined for these values; change them")
        return _midpoint(ball)

    def _ball(self, branch: Branch, at: Sequence[Fraction]) -> Ball:
        point = _Remembering(self.values)
        point.moving, point.memory = (self.equation.x, self.equation.alpha)[: len(at)], self._memory
        point.values.update(zip(point.moving, map(self._rational, at), strict=True))
        return point.ball(branch.value)


def _midpoint(ball: Ball) -> mpf:
    return mpf(0) if ball.contains(0) else mpf(tuple(map(int, ball.mid().man_exp())))
