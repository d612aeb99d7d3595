"""Square roots, reduced to products of independent ones: sqrt(8 l²) is 2 l sqrt(2)."""

import math
from fractions import Fraction

import sympy as sp
from flint import fmpz

from .exact import Exact
from .field import Field, as_fraction
from .signs import known_sign, sign
from .tree import expanded

_WHY = "a length or a root depends on a sign"


def absolute(x: Exact, why: str = _WHY) -> Exact:
    return x * sign(x, why)


def hypot(x: Exact, y: Exact, why: str = _WHY) -> Exact:
    if not x or not y:
        return absolute(x + y, why)
    ratio = y / x
    if ratio.symbols or ratio.size > 2:
        return sqrt(x * x + y * y, why)
    return absolute(x, why) * sqrt(1 + ratio * ratio)


def sqrt(x: Exact, why: str = _WHY, either_sign: bool = False) -> Exact:
    """The root of x, which the caller knows not to be negative."""
    field = x.field
    if not x:
        return field.zero
    coefficient, outside, odd = _squares_apart(x)
    for sine in (g for g in field.relations if g.kind == "sin" and odd):
        # sin² is stored as 1 - cos², which hides that it is a square.
        cosine = field.relations[sine].generators[0]
        if any(cosine in factor.generators for factor in odd):
            other = _squares_apart(x * field.relations[sine])
            if sum(f.size for f in other[2]) < sum(f.size for f in odd):
                return sqrt(x * field.relations[sine], why, either_sign) / (
                    sine.value if either_sign else absolute(sine.value, why)
                )
    root = outside if either_sign else absolute(outside, why)
    unsigned = []
    for factor in odd:
        # The factors in s stay under one root, which the rules of integration know.
        if field.s.expr not in factor.symbols and (side := known_sign(factor)):
            root, coefficient = root * _root_of_polynomial(factor * side), coefficient * side
        else:
            unsigned.append(factor)
    if unsigned or coefficient < 0:
        root *= _root_of_polynomial(math.prod(unsigned, start=field.of(1 if coefficient > 0 else -1)), len(unsigned))
    return root * _root_of_fraction(field, abs(coefficient))


def fourth_root(x: Exact, name: sp.Symbol) -> Exact:
    """Of a positive x. Unless it is plain, it gets a name, and stays apart from the symbols that define it.

    That is sound for as long as nothing is asked to vanish because of the definition alone.
    """
    coefficient, factors = x.factors()
    plain = sp.root(sp.Rational(coefficient), 4)
    if plain.is_Rational and all(power % 4 == 0 and factor.size == 2 for factor, power in factors):
        root = math.prod((factor ** (power // 4) for factor, power in factors), start=x.field.of(as_fraction(plain)))
        return absolute(root)
    generator = x.field.adjoin("root4", x, positive=True)
    x.field.names.setdefault(generator, name)
    return generator.value


def _squares_apart(x: Exact) -> tuple[Fraction, Exact, list[Exact]]:
    """x is the rational, times the square of the second item, times the factors listed."""
    coefficient, factors = x.factors()
    outside = math.prod((factor ** (power // 2) for factor, power in factors), start=x.field.one)
    return coefficient, outside, [factor for factor, power in factors if power % 2]


def _root_of_polynomial(radicand: Exact, factors: int = 1) -> Exact:
    field, inner = radicand.field, radicand.generators
    is_number = inner and all(g.kind == "sqrt" and g.arguments[0].rational for g in inner)
    if is_number and (denested := _denested(radicand)):
        return denested
    plain = factors == 1 and all(g.independent and g.kind not in ("sqrt", "sin", "cos") for g in inner)
    return field.adjoin("sqrt", radicand, positive=True, independent=plain, square=radicand).value


def _denested(number: Exact) -> Exact | None:
    """sqrt(3 + 2 sqrt(2)) is 1 + sqrt(2)."""
    root = number.field.zero
    for term in sp.Add.make_args(sp.expand(sp.sqrtdenest(sp.sqrt(expanded(number))))):
        square = term**2
        if not square.is_Rational or square < 0:
            return None
        root += _root_of_fraction(number.field, Fraction(int(square.p), int(square.q))) * (1 if term > 0 else -1)
    return root


def _root_of_fraction(field: Field, number: Fraction) -> Exact:
    root = field.of(Fraction(1, number.denominator))
    for prime, power in prime_factors(number.numerator * number.denominator):
        root *= prime ** (power // 2)
        if power % 2:
            square = field.of(prime)
            is_prime = bool(fmpz(prime).is_probable_prime())
            root *= field.adjoin("sqrt", square, positive=True, independent=is_prime, square=square).value
    return root


def prime_factors(number: int) -> list[tuple[int, int]]:
    """The last factor of a very large number may be composite."""
    factors = fmpz(number).factor() if number < 10**40 else fmpz(number).factor_smooth(20)
    return [(int(prime), int(power)) for prime, power in factors]
