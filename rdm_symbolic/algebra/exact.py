"""An exact quantity: a ratio of two integer polynomials in the generators of a `Field`.

Numerators are reduced by the relations between generators (r² = l² + h², sin² = 1 - cos²), so zero is
recognised. Denominators keep their factors, so that sums of solved redundants stay small.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .field import Field, Generator

Poly = Any
"""A FLINT `fmpz_mpoly`. It is valid only until its field gains a generator, so keep an `Exact` instead."""
Terms = list[tuple[int, list[tuple["Generator", int]]]]
"""Each term's integer coefficient, and the powers of its generators."""


class Exact:
    __slots__ = ("_den", "_generators", "_num", "_ring", "_terms", "field")

    def __init__(self, field: Field, num: Poly, den: Poly) -> None:
        self.field, self._ring, self._num, self._den = field, field.ring, num, den
        self._generators: list[Generator] | None = None

    def parts(self) -> tuple[Poly, Poly]:
        ring = self.field.ring
        if self._ring is not ring:
            self._num, self._den = self._num.project_to_context(ring), self._den.project_to_context(ring)
            self._ring = ring
        return self._num, self._den

    @property
    def numerator(self) -> Exact:
        return self.field.polynomial(self.parts()[0])

    @property
    def denominator(self) -> Exact:
        return self.field.polynomial(self.parts()[1])

    @property
    def key(self) -> tuple[str, str]:
        """Equal keys mean equal values; for use in dictionaries."""
        return str(self._num), str(self._den)

    @property
    def size(self) -> int:
        return len(self._num) + len(self._den)

    @property
    def rational(self) -> Fraction | None:
        if self._num.is_constant() and self._den.is_constant():
            return Fraction(int(self._num.leading_coefficient()), int(self._den.leading_coefficient()))
        return None

    @property
    def generators(self) -> list[Generator]:
        if self._generators is None:
            self._generators = self.field.generators_of(*self.parts())
        return self._generators

    @property
    def symbols(self) -> frozenset[Any]:
        return frozenset().union(*(generator.symbols for generator in self.generators))

    def terms(self) -> tuple[Terms, Terms]:
        """Of the numerator and of the denominator."""
        if not hasattr(self, "_terms"):
            num, den = self.parts()
            self._terms: tuple[Terms, Terms] = self.field.terms(num), self.field.terms(den)
        return self._terms

    def __repr__(self) -> str:
        return f"({self._num})/({self._den})"

    def __bool__(self) -> bool:
        return not (self._num.is_zero() or (self.field.hides_zeros and self.field.vanishes(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Exact | int):
            return NotImplemented
        if self.field.relations or self.field.hides_zeros:
            return not self - other
        return bool(self.parts() == self.field.of(other).parts())

    def __neg__(self) -> Exact:
        num, den = self.parts()
        return Exact(self.field, -num, den)

    def __add__(self, other: Operand) -> Exact:
        field = self.field
        if not isinstance(other, Exact):
            other = field.of(other)
        if other._num.is_zero():
            return self
        if self._num.is_zero():
            return other
        (a, b), (c, d) = self.parts(), other.parts()
        if b == d:
            return Exact(field, a + c, b) if b.is_one() else field.cancelled(a + c, b)
        common = b.gcd(d)
        if common.is_one() and not field.relations:
            return Exact(field, a * d + c * b, b * d)
        b, rest = b / common, d / common
        return field.fraction(a * rest + c * b, b * d)

    def __sub__(self, other: Operand) -> Exact:
        return self + -other

    def __rsub__(self, other: Operand) -> Exact:
        return -self + other

    def __mul__(self, other: Operand) -> Exact:
        field = self.field
        if not isinstance(other, Exact):
            if other == 1:
                return self
            other = field.of(other)
        if self._num.is_zero() or other._num.is_zero():
            return field.zero
        if other is field.one:
            return self
        (a, b), (c, d) = self.parts(), other.parts()
        if not d.is_one() and not (common := a.gcd(d)).is_one():
            a, d = a / common, d / common
        if not b.is_one() and not (common := c.gcd(b)).is_one():
            c, b = c / common, b / common
        num = a * c
        if field.relations and not (a.is_constant() or c.is_constant()) and (reduced := field.reduced(num)) is not num:
            return field.cancelled(reduced, b * d)
        return Exact(field, num, b * d)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> Exact:
        return self * (other.inverse() if isinstance(other, Exact) else 1 / Fraction(other))

    def __rtruediv__(self, other: Operand) -> Exact:
        return self.inverse() * other

    def inverse(self) -> Exact:
        if not self:
            raise ZeroDivisionError
        num, den = self.parts()
        if self.field.relations:
            return self.field.quotient(den, num)
        return Exact(self.field, den, num) if num.leading_coefficient() > 0 else Exact(self.field, -den, -num)

    def __pow__(self, exponent: int) -> Exact:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent == 1:
            return self
        num, den = self.parts()
        make = self.field.fraction if self.field.relations else lambda n, d: Exact(self.field, n, d)
        return make(num**exponent, den**exponent)

    def collect(self, generators: Sequence[Generator]) -> dict[tuple[int, ...], Exact]:
        """The coefficient of each monomial in `generators`, which the denominator is taken not to hold."""
        num, den = self.parts()
        pieces = self.field.collect(num, generators)
        return {powers: self.field.cancelled(piece, den) for powers, piece in pieces.items()}

    def coefficients(self, generator: Generator) -> list[Exact]:
        """As a polynomial in one generator, from the constant term up."""
        by_power = self.collect([generator])
        return [by_power.get((k,), self.field.zero) for k in range(max(by_power, default=(-1,))[0] + 1)]

    def factors(self) -> tuple[Fraction, list[tuple[Exact, int]]]:
        """A rational and irreducible polynomials, with negative powers for the denominator."""
        return self.field.cached(("factors", self.key), self._factors) if self.size < 30 else self._factors()

    def _factors(self) -> tuple[Fraction, list[tuple[Exact, int]]]:
        (above, upper), (below, lower) = (self.field.factor(part) for part in self.parts())
        factors = [*upper, *((factor, -power) for factor, power in lower)]
        return Fraction(above, below), [(self.field.polynomial(factor), power) for factor, power in factors]


Operand = Exact | int | Fraction
