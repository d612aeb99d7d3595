"""A function of one variable, with numbers for its other symbols: all its zeros on an interval, and its extremes.

Taylor's formula in ball arithmetic shows that a part of the interval holds no zero, or one at most; otherwise that
part is halved. So no zero is stepped over, as a scan might.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import arb, arb_series, ctx

from ..errors import NoClosedFormError
from .exact import Exact
from .field import Generator
from .parse import S
from .points import BITS, Ball, Point

Series = Any
_ORDER, _FINEST, _MOST_PARTS, _NEWTON = 7, 1e-15, 6000, 200
_ROUND_OFF = 1e-40


class Along:
    def __init__(self, f: Exact, point: Point, variable: sp.Symbol = S, most_parts: int = _MOST_PARTS) -> None:
        self.f, self.point, self.variable, self.most_parts = f, point, variable, most_parts
        self._polynomials: dict[int, list[list[tuple[Ball, list[tuple[Generator, int]]]]]] = {}

    def __call__(self, x: Ball) -> Ball:
        with ctx.workprec(BITS):
            return self._taylor(x, 0, 1)[0]

    def zeros(self, low: Ball, high: Ball, derivative: int = 0) -> list[Ball]:
        """Those strictly inside, in order, of the function or of a derivative. A multiple zero is given roughly."""
        if self._degree <= derivative:
            return []
        with ctx.workprec(BITS):
            width, found = (high - low).mid(), list[Ball]()
            for x in self._search(low.mid(), high.mid(), derivative):
                is_apart = all(abs(x - other) > width * _FINEST * 100 for other in (low, high, *found[-1:]))
                found += [x] if is_apart else []
            return found

    @property
    def _degree(self) -> float:
        """That of a polynomial; infinite for any other function."""
        varying = [g for g in self.f.generators if self.variable in g.symbols]
        if any(g.kind != "symbol" for g in varying) or self.variable in self.f.denominator.symbols:
            return math.inf
        return max((int(self.f.parts()[0].degrees()[self.f.field.slot(g)]) for g in varying), default=0)

    def greatest(self, low: Ball, high: Ball) -> Ball:
        with ctx.workprec(BITS):
            heights = [self(x) for x in (low, *self.zeros(low, high, derivative=1), high)]
            return max((x for x in heights if x.is_finite()), key=arb.mid, default=arb("nan"))

    def signs(self, low: Ball, high: Ball) -> list[int]:
        """On each stretch between its zeros."""
        with ctx.workprec(BITS):
            heights = [self((a + b) / 2) for a, b in pairwise((low, *self.zeros(low, high), high))]
        if not all(x.is_finite() for x in heights):
            raise NoClosedFormError("a function has no value on a part of its member; check its formula")
        return [int(x > 0) - int(x < 0) for x in heights]

    def _search(self, low: Ball, high: Ball, derivative: int) -> Iterator[Ball]:
        finest, parts = (high - low) * _FINEST, [(low, high)] if high > low else []
        for _ in range(self.most_parts):
            if not parts:
                return
            a, b = parts.pop()
            middle, radius = ((a + b) / 2).mid(), ((b - a) / 2).upper()
            terms = self._taylor(middle, derivative, _ORDER)
            if all(term.is_finite() and term.contains(0) for term in terms):
                continue  # These numbers make it vanish all along.
            remainder = self._taylor(arb(middle, radius), derivative, _ORDER + 1)[-1]
            sizes = [abs(term).upper() * radius**k for k, term in enumerate((*terms, remainder))]
            if abs(terms[0]) > sum(sizes[1:]):
                continue
            if abs(terms[1]) * radius > sum(k * size for k, size in enumerate(sizes) if k > 1):
                yield from self._only_zero(a, b, derivative)
            elif radius < finest:
                yield middle
            else:
                parts += [(middle, b), (a, middle)]
        raise NoClosedFormError("a function swings too often, or has no value, on a member; cut the member shorter")

    def _only_zero(self, a: Ball, b: Ball, derivative: int) -> Iterator[Ball]:
        """Where the function is monotonic: Newton's method, kept between two points of opposite signs."""
        first, last = (self._taylor(end, derivative, 1)[0] for end in (a, b))
        if not first * last < 0:
            yield from (end for end, height in ((a, first), (b, last)) if height.contains(0))
            return
        x, close = ((a + b) / 2).mid(), (b - a) * _ROUND_OFF
        for _ in range(_NEWTON):
            height, slope = self._taylor(x, derivative, 2)
            if height.contains(0) or abs(height / slope) < close:
                break
            a, b = (x, b) if height * first > 0 else (a, x)
            x = (x - height / slope).mid()
            x = x if a < x < b else ((a + b) / 2).mid()
        yield x

    def _taylor(self, x: Ball, derivative: int, count: int) -> list[Ball]:
        """So many coefficients of the series about x."""
        try:
            series = self._fraction(self.f, {"x": arb_series([x, 1], prec=count + derivative)})
        except (ValueError, ZeroDivisionError):  # A divisor may vanish on this ball.
            return [arb("nan")] * count
        for _ in range(derivative):
            series = series.derivative()
        return [series[k] for k in range(count)]

    def _fraction(self, f: Exact, known: dict[Any, Series]) -> Series:
        if id(f) not in self._polynomials:
            self._polynomials[id(f)] = [self._gathered(part) for part in (f.numerator, f.denominator)]
        above, below = (
            sum(
                (math.prod((self._of(g, known) ** k for g, k in powers), start=c) for c, powers in part),
                arb_series([], prec=known["x"].prec),
            )
            for part in self._polynomials[id(f)]
        )
        return above / below

    def _gathered(self, polynomial: Exact) -> list[tuple[Ball, list[tuple[Generator, int]]]]:
        """One number for each product of the generators that vary."""
        varying = [g for g in polynomial.generators if self.variable in g.symbols]
        return [
            (self.point.ball(coefficient), [(g, k) for g, k in zip(varying, powers, strict=True) if k])
            for powers, coefficient in polynomial.collect(varying).items()
        ]

    def _of(self, generator: Generator, known: dict[Any, Series]) -> Series:
        if generator not in known:
            known[generator] = self._series(generator, known)
        return known[generator]

    def _series(self, generator: Generator, known: dict[Any, Series]) -> Series:
        if generator.kind == "symbol":
            return known["x"]
        if generator.kind in ("opaque", "wave"):
            return self._formula(generator.expr, known["x"])
        if generator.kind == "integral":
            return self._integral(generator, known)
        argument = self._fraction(generator.arguments[0], known)
        if generator.kind == "root4":
            return argument.sqrt().sqrt()
        if generator.kind == "asinh":
            return (argument + (1 + argument * argument).sqrt()).log()
        return getattr(argument, generator.kind)()

    def _integral(self, generator: Generator, known: dict[Any, Series]) -> Series:
        integrand, low, high = generator.arguments
        if self.variable != S or S in low.symbols or high.key != high.field.s.value.key:
            raise NoClosedFormError("an integral with no closed form stands in the way; ask for it at a position")
        x, slope = known["x"][0], self._fraction(integrand, known)
        start = self.point.moved({S: x.mid()}).ball(generator.value)
        return slope.integral() + start + slope[0] * (x - x.mid())

    def _formula(self, expr: sp.Expr, x: Series) -> Series:
        """A function with no rule of its own, such as s^n, from its derivatives."""
        at, terms = self.point.moved({self.variable: x[0]}), []
        for k in range(x.prec):
            terms.append(at.formula(expr) / math.factorial(k))
            expr = expr.diff(self.variable)
        return arb_series(terms, prec=x.prec)
