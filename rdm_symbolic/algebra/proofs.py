"""The sign of an exact quantity, by proof alone.

A root or a sine is squared away. Any other function becomes a variable, of which a few things are known, and the
polynomial that is left goes to `positivity.py`. A function of one bounded symbol is settled by its zeros.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import permutations, product

import sympy as sp
from flint import fmpq_mpoly_ctx

from ..errors import NoClosedFormError
from .along import Along
from .exact import Exact, Terms
from .field import Generator
from .inequalities import Effort
from .points import Ball, Point
from .positivity import Poly, Prover

_MOST_SIGNED, _MOST_ROOTS, _MOST_SQUARED = 4, 3, 150
_PER_FACTORED = 10
"""The effort of factoring, for each term."""
_WITH_THEIR_ARGUMENT = ("atan", "asin", "asinh")


def evident_sign(x: Exact) -> int | None:
    """The sign of a ratio whose terms all agree, above and below."""
    above, below = map(_common_sign, x.terms())
    return None if above is None or below is None else above * below


def _common_sign(terms: Terms) -> int | None:
    if not terms:
        return 0
    if any(power % 2 and not generator.positive for _, powers in terms for generator, power in powers):
        return None
    signs = {coefficient > 0 for coefficient, _ in terms}
    if len(signs) > 1:
        return None
    return 1 if signs.pop() else -1


class Proofs:
    """What follows when none of the `facts` is negative, and the symbols of `values` are those numbers."""

    def __init__(self, facts: Sequence[Exact], values: Mapping[sp.Symbol, sp.Expr], effort: Effort) -> None:
        self.values, self.point, self.effort = values, Point(values), effort
        self.facts = [fact for fact in facts if not self._is_number(fact)]

    def sign(self, x: Exact) -> int | None:
        """1 if x is nowhere negative and -1 if it is nowhere positive; 0 for zero itself."""
        if (evident := evident_sign(x)) is not None:
            return evident
        if self._is_number(x):
            ball = self.point.ball(x)
            return int(ball > 0) - int(ball < 0) if ball.is_finite() else None
        key, memo = ("sign", x.key, tuple(self.values), *(fact.key for fact in self.facts)), x.field.memo
        # A search that found nothing is made again only with more effort.
        if key not in memo or (memo[key][0] is None and memo[key][1] < self.effort.left):
            effort = self.effort.left
            memo[key] = self._by_factors(x), effort if self.effort.left < 0 else math.inf
        return memo[key][0]

    def _given(self, facts: Iterable[Exact]) -> "Proofs":
        return Proofs(list(facts), self.values, self.effort)

    def _is_number(self, x: Exact | Generator) -> bool:
        return all(symbol in self.values for symbol in x.symbols)

    def _functions_in(self, x: Exact) -> list[Generator]:
        return [g for g in x.generators if g.kind != "symbol" and not self._is_number(g)]

    def _by_factors(self, x: Exact) -> int | None:
        if not self.effort.spend(_PER_FACTORED * x.size):
            return None
        coefficient, factors = x.factors()
        side, unsettled = 1 if coefficient > 0 else -1, []
        for factor in (factor for factor, power in factors if power % 2):
            if (part := self._of_polynomial(factor)) is None:
                unsettled.append(factor)
            else:
                side *= part
        if not unsettled:
            return side
        part = self._of_polynomial(math.prod(unsettled, start=x.field.one)) if len(unsettled) > 1 else None
        return None if part is None else side * part

    def _of_polynomial(self, p: Exact) -> int | None:
        if evident_sign(p) is not None or self._is_number(p):
            return self.sign(p)
        # A number that meets the facts shows which way is worth trying.
        height = self._height(p) if all(self._height(fact) >= 0 for fact in self.facts) else 0
        sides = [side for side in (1, -1) if not height * side < 0]
        return next((side for side in sides if self._holds(p * side)), None)

    def _height(self, x: Exact) -> float:
        field, key = x.field, ("height", x.key, *x.field.values)
        if key not in field.memo:
            field.memo[key] = Point(field.values, sizes=field.sizes)(x)
        return field.memo[key]

    def _holds(self, p: Exact) -> bool:
        """Whether a polynomial is proved not to be negative."""
        if not self.effort.spend(p.size + sum(fact.size for fact in self.facts)):
            return False
        return self._as_polynomial(p) or self._by_squaring(p) or self._in_one_symbol(p)

    def _is_not_negative(self, x: Exact, *more: Exact) -> bool:
        return self._given([*self.facts, *more]).sign(x) in (0, 1)

    def _before(self, generator: Generator) -> "Proofs":
        """For a question on its arguments: with the facts in older generators only, so that no question recurs."""
        older = (f for f in self.facts if all(g.kind == "symbol" or g.index < generator.index for g in f.generators))
        return self._given(older)

    def _as_polynomial(self, p: Exact) -> bool:
        facts = [self._cleared(fact) for fact in self.facts]
        functions = {g: None for x in (p, *facts) for g in self._functions_in(x)}
        facts += [self._cleared(fact) for g in functions for fact in self._known_of(g)]
        facts += self._orders_of_angles([g for g in functions if g.kind in ("cos", "sin")])
        generators = list({g: None for x in (p, *facts) for g in x.generators})
        constants = {k: self.point.ball(g.value) for k, g in enumerate(generators) if self._is_number(g)}
        sides = {g: self._side_of(g) for k, g in enumerate(generators) if k not in constants}
        # A fact in too many quantities of unknown sign is left out.
        signed = [g for g, side in sides.items() if side is None][:_MOST_SIGNED]
        unusable = {g for g, side in sides.items() if side is None} - set(signed)
        if unusable.intersection(p.generators) or not all(ball.is_finite() for ball in constants.values()):
            return False
        facts = [fact for fact in facts if unusable.isdisjoint(fact.generators)]
        positive = frozenset(k for k, g in enumerate(generators) if g.positive and g.kind in ("symbol", "exp", "root4"))
        usual = [_usual_size(g) for g in generators]
        for chosen in product((1, -1), repeat=len(signed)):
            turned = {g for g, side in {**sides, **dict(zip(signed, chosen, strict=True))}.items() if side == -1}
            target, *others = (_over(x, generators, turned) for x in (p, *facts))
            if not Prover(target.context(), constants, usual, self.effort).proves(target, others, positive):
                return False
        return True

    @staticmethod
    def _cleared(fact: Exact) -> Exact:
        """A polynomial with the same sign."""
        return fact.numerator if evident_sign(fact.denominator) == 1 else fact.numerator * fact.denominator

    def _side_of(self, generator: Generator) -> int | None:
        if generator.positive:
            return 1
        if not generator.arguments:
            return None
        argument, proofs, pi = generator.arguments[0], self._before(generator), generator.value.field.pi
        if generator.kind in _WITH_THEIR_ARGUMENT:
            return proofs.sign(argument)
        if generator.kind == "log":
            return proofs.sign(argument - 1)
        if generator.kind in ("sin", "cos"):
            start = 0 if generator.kind == "sin" else -pi / 2
            for half_turns in (0, 1, -1):
                if proofs._is_between(argument - start - pi * half_turns, pi):
                    return -1 if half_turns else 1
        if generator.kind == "integral":
            integrand, low, high = generator.arguments
            if evident_sign(integrand) == 1 and proofs._is_between(low, high):
                return 1
        return None

    def _is_between(self, x: Exact, high: Exact) -> bool:
        """From zero to `high`."""
        return self._is_not_negative(x) and self._is_not_negative(high - x)

    def _known_of(self, generator: Generator) -> Iterator[Exact]:
        """Quantities that are not negative, by the nature of this function."""
        x, field = generator.value, generator.value.field
        if generator.kind in ("sin", "cos"):
            yield from (1 - x, 1 + x)
        if generator.kind in ("atan", "asin"):
            yield from (field.pi - 2 * x, field.pi + 2 * x)
        if generator.kind == "sqrt" and evident_sign(generator.arguments[0]) != 1:
            yield generator.arguments[0]
        if generator.kind == "exp" and (side := self._before(generator).sign(generator.arguments[0])):
            yield (x - 1) * side

    def _orders_of_angles(self, waves: Sequence[Generator]) -> Iterator[Exact]:
        """A cosine falls from 0 to π, and a sine rises up to π/2."""
        for first, second in permutations(waves[:6], 2):
            (a,), (b,), pi = first.arguments, second.arguments, first.value.field.pi
            proofs, is_cosine = self._before(min(first, second, key=lambda g: g.index)), first.kind == "cos"
            if first.kind == second.kind and proofs._is_between(a, b):
                if is_cosine and proofs._is_not_negative(pi - b):
                    yield first.value - second.value
                elif not is_cosine and proofs._is_not_negative(pi - a - b):
                    yield second.value - first.value

    def _by_squaring(self, p: Exact) -> bool:
        """a + b r is not negative if a term that is not negative has the greater square."""
        field = p.field
        roots = [g for g in p.generators if g in field.relations and not self._is_number(g)]
        if not 0 < len(roots) <= _MOST_ROOTS or p.size > _MOST_SQUARED:
            return False
        root, square = roots[-1], field.relations[roots[-1]]
        powers = p.coefficients(root)
        a, b = (field.total(c * square**k for k, c in enumerate(powers[start::2])) for start in (0, 1))
        side = self._side_of(root)
        # Where the root stands, what is under it is not negative.
        proofs = self._given([*self.facts, square]) if evident_sign(square) != 1 else self
        return all(proofs._outweighs(a, b * way, square) for way in ((side,) if side else (1, -1)))

    def _outweighs(self, a: Exact, b: Exact, square: Exact) -> bool:
        excess = a * a - b * b * square
        if self._is_not_negative(a):
            return self._is_not_negative(b) or self._is_not_negative(excess, -b)
        if self._is_not_negative(b):
            return self._is_not_negative(-excess, -a)
        return False

    def _in_one_symbol(self, p: Exact) -> bool:
        """As α - sin α cos α is. Positive symbols that stand outside the functions are taken one term at a time."""
        functions = self._functions_in(p)
        inside = {symbol for g in functions for symbol in g.symbols if symbol not in self.values}
        if len(inside) != 1 or any(g.kind in ("opaque", "wave", "integral") for g in functions):
            return False
        (symbol,) = inside
        others = [g for g in p.generators if g.kind == "symbol" and g.expr != symbol and not self._is_number(g)]
        if not all(g.positive for g in others) or (ends := self._range_of(p.field.symbol(symbol))) is None:
            return False
        with suppress(NoClosedFormError):
            return all(min(Along(part, self.point, symbol).signs(*ends)) >= 0 for part in p.collect(others).values())
        return False

    def _range_of(self, symbol: Generator) -> tuple[Ball, Ball] | None:
        """The closest numbers that are known to bound it."""
        field, x = symbol.value.field, symbol.value
        marks = [field.zero, field.pi / 2, field.pi, 2 * field.pi]
        for fact in self.facts:
            is_alone = [g for g in fact.generators if not self._is_number(g)] == [symbol]
            if is_alone and len(line := fact.numerator.coefficients(symbol)) == 2:
                marks.append(-line[0] / line[1])
        linear = self._given(fact for fact in self.facts if not self._functions_in(fact))
        marks.sort(key=self.point)
        low = next((mark for mark in reversed(marks) if linear._is_not_negative(x - mark)), None)
        high = next((mark for mark in marks if linear._is_not_negative(mark - x)), None)
        return None if low is None or high is None else (self.point.ball(low), self.point.ball(high))


def _usual_size(generator: Generator) -> float:
    field = generator.value.field
    if generator.kind != "symbol":
        return 1.0
    return min(abs(float(field.values.get(generator.expr) or field.sizes.get(generator.expr, 1))), 1e300)


def _over(polynomial: Exact, generators: Sequence[Generator], turned: set[Generator]) -> Poly:
    """In a ring of these generators alone. Those that are `turned` are negative, and stand for their opposites."""
    ring, slots = fmpq_mpoly_ctx.get(("x", len(generators)), "lex"), {g: k for k, g in enumerate(generators)}
    terms = {}
    for coefficient, powers in polynomial.terms()[0]:
        exponents = [0] * len(generators)
        for generator, power in powers:
            exponents[slots[generator]] = power
            coefficient *= -1 if power % 2 and generator in turned else 1
        terms[tuple(exponents)] = coefficient
    return ring.from_dict(terms)
