"""Exponentials and sines as a book on elastic beds writes them: sums of cosh(a) cos(b) and their like.

Products of waves become waves of sums, which is canonical. Both sides of a fraction are first divided by the middle
exponential of the denominator, so that the exponentials pair up. The results are for writing only.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from operator import sub

import sympy as sp

from .exact import Exact, Poly
from .field import Field, Generator
from .rewriting import angles_of
from .signs import known_sign

Multiples = tuple[int, ...]
Term = tuple[Multiples, str, Multiples]
"""The exponent, then cos or sin and its angle, as multiples of the generators' arguments."""


def has_waves(x: Exact) -> bool:
    """Whether x holds the waves of a bed: exponentials of an angle whose sine is also in use, or its half tangent."""
    generators = x.generators
    if any(g.kind == "tan" for g in generators):
        return True
    rates = [g.arguments[0].symbols for g in generators if g.kind == "exp"]
    return bool(rates) and any(g.kind == "sin" and g.arguments[0].symbols in rates for g in x.field.generators)


def hyperbolic_forms(x: Exact, write: Callable[[Exact], sp.Expr]) -> Iterator[Exact]:
    """With hyperbolic functions, then with plain exponentials."""
    growths = [g for g in x.generators if g.kind == "exp"]
    rates = {g.arguments[0].symbols for g in x.field.generators if g.kind == "exp"}
    waves = [pair for pair in angles_of(x) if pair[0].arguments[0].symbols in rates]
    tangents = {
        g: max(int(part.degrees()[x.field.slot(g)]) for part in x.parts()) for g in x.generators if g.kind == "tan"
    }
    sides = [_linear(side, growths, waves, tangents) for side in (x.numerator, x.denominator)]
    middle = [Fraction(min(column) + max(column), 2) for column in zip(*(term[0] for term in sides[1]), strict=True)]
    writer = _Writer(x.field, growths, [*(sine for sine, _ in waves), *tangents], write)
    for paired in (True, False)[: 1 + (len(sides[1]) == 1)]:
        above, below = (
            x.field.total(
                factor * writer.growth(tuple(map(sub, up, middle)), paired) * writer.wave(f, n)
                for (up, f, n), factor in side.items()
            )
            for side in sides
        )
        yield above / below


def _linear(
    polynomial: Exact,
    growths: Sequence[Generator],
    waves: Sequence[tuple[Generator, ...]],
    tangents: Mapping[Generator, int],
) -> dict[Term, Exact]:
    """The polynomial is first multiplied by the cosine of each tangent's angle, to the power given."""
    field, paired, count = polynomial.field, [g for pair in waves for g in pair], len(growths)
    # By exponent, number of sines so far, angle so far, and the powers of sine and cosine still to be turned.
    left: dict[tuple[Multiples, int, Multiples, tuple[tuple[int, int], ...]], Poly] = {}
    for powers, coefficient in field.collect(polynomial.parts()[0], [*growths, *paired, *tangents]).items():
        rest = powers[count:]
        pairs = [*zip(rest[: len(paired) : 2], rest[1 : len(paired) : 2], strict=True)]
        pairs += [(k, degree - k) for k, degree in zip(rest[len(paired) :], tangents.values(), strict=True)]
        left[powers[:count], 0, (), tuple(pairs)] = coefficient
    halvings = 0
    for _ in range(len(waves) + len(tangents)):
        shares, left = left, {}
        highest = max(sum(pairs[0]) for *_, pairs in shares)
        halvings += highest
        for (exponent, odd, angle, ((sines, cosines), *others)), coefficient in shares.items():
            # Each sine brings 1/i.
            scale = (-1) ** ((odd + sines) // 2) * 2 ** (highest - sines - cosines)
            for k, amplitude in _turns(sines, cosines):
                if amplitude and (k >= 0 or any(angle)):
                    key = exponent, (odd + sines) % 2, (*angle, k), tuple(others)
                    left[key] = left.get(key, 0) + coefficient * (scale * amplitude)
    return {
        (up, "sin" if odd else "cos", angle): term * Fraction(1 + any(angle), 2**halvings)
        for (up, odd, angle, _), x in left.items()
        if (term := field.polynomial(x))
    }


@cache
def _turns(sines: int, cosines: int) -> list[tuple[int, int]]:
    """(2i sin)^sines (2 cos)^cosines, as amplitudes of exp(ikθ)."""
    turns = []
    for up in range(sines + cosines + 1):
        ways = (math.comb(sines, k) * math.comb(cosines, up - k) * (-1) ** k for k in range(min(sines, up) + 1))
        turns.append((2 * up - sines - cosines, sum(ways) * (-1) ** sines))
    return turns


class _Writer:
    def __init__(
        self, field: Field, growths: Sequence[Generator], sines: Sequence[Generator], write: Callable[[Exact], sp.Expr]
    ) -> None:
        self.field, self.growths, self.sines, self.write = field, growths, sines, write
        # The terms are products of a few growths by a few waves.
        self.growth, self.wave = cache(self._growth), cache(self._wave)

    def _growth(self, multiples: Sequence[Fraction], paired: bool) -> Exact:
        angle, side = self._angle(multiples, self.growths)
        if paired:
            return self._function(sp.cosh, angle) + self._function(sp.sinh, angle) * side
        return self._function(sp.exp, angle * side)

    def _wave(self, function: str, multiples: Multiples) -> Exact:
        angle, side = self._angle(multiples, self.sines)
        return self._function(sp.cos, angle) if function == "cos" else self._function(sp.sin, angle) * side

    def _angle(self, multiples: Sequence[Fraction | int], generators: Sequence[Generator]) -> tuple[Exact, int]:
        """Made positive if that can be told, or else free of a leading minus; with the sign that it had."""
        angle = self.field.total(g.arguments[0] * k for g, k in zip(generators, multiples, strict=True))
        if not (side := known_sign(angle)):
            side = 1 if next(filter(None, multiples), 1) > 0 else -1
            side *= -1 if self.write(angle * side).as_coeff_Mul()[0] < 0 else 1
        return angle * side, side

    def _function(self, function: type, angle: Exact) -> Exact:
        if not angle:
            return self.field.of(int(function(0)))
        expr = function(self.write(angle), evaluate=False)
        return self.field.adjoin("wave", angle, expr=expr, positive=function in (sp.cosh, sp.exp)).value
