"""Antiderivatives in s, by rule, for the integrands that members give.

Powers times waves (arcs, sine loads), rational functions (tapers), roots of a quadratic (parabolas), and
these times a logarithm or an inverse function. Each is continuous wherever its integrand is finite.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from .calculus import derivative, substitute, varying
from .elementary import cos_sin, exp, log, odd_inverse
from .exact import Exact
from .field import Generator
from .radicals import sqrt
from .signs import known_sign

_HALF = Fraction(1, 2)
_INVERSES = ("log", "atan", "asin", "asinh")


class NoRule(Exception):
    pass


def antiderivative(f: Exact, inside: Exact) -> Exact:
    """`inside` is a value of s in the interval of interest; it keeps the arguments of logarithms positive."""
    field, generators = f.field, varying(f)
    others = [generator for generator in generators if generator is not field.s]
    below = varying(f.denominator)
    if all(g.kind in ("cos", "sin", "exp") for g in others) and (not below or _is_exponential(f.denominator)):
        return _waves(f, others)
    if not others:
        return _rational(f, inside)
    if len(others) == 1 and others[0].kind == "sqrt" and others[0] not in below:
        plain, with_root = f.coefficients(others[0])
        return antiderivative(plain, inside) + _quadratic(with_root, others[0].arguments[0], _HALF, inside)
    inverses = [g for g in others if g.kind in _INVERSES]
    if inverses and inverses[-1] not in below:
        return _by_parts(f, inverses[-1], inside)
    raise NoRule


def _is_exponential(polynomial: Exact) -> bool:
    generators = varying(polynomial)
    return all(g.kind == "exp" for g in generators) and len(polynomial.collect(generators)) == 1


def _waves(f: Exact, others: Sequence[Generator]) -> Exact:
    field = f.field
    rates = [derivative(generator.arguments[0]) for generator in others]
    if any(map(varying, rates)):
        raise NoRule
    ((lowered, scale),) = f.denominator.collect(others).items()
    total = field.zero
    for (power, *powers), coefficient in f.numerator.collect([field.s, *others]).items():
        exponents = tuple(above - below for above, below in zip(powers, lowered, strict=True))
        key = ("wave", power, *((g, k) for g, k in zip(others, exponents, strict=True) if k))
        if key not in field.memo:
            field.memo[key] = _wave(power, list(zip(others, rates, exponents, strict=True)), f)
        total += coefficient * field.memo[key]
    return total / scale


def _wave(power: int, factors: list[tuple[Generator, Exact, int]], f: Exact) -> Exact:
    """Of s^power times sines, cosines and exponentials: products become sums, then parts lower the power."""
    field = f.field
    growth = field.total(rate * k for generator, rate, k in factors if generator.kind == "exp")
    # Each frequency ω carries the complex amplitude of exp(iωs).
    waves = {field.zero.key: (field.zero, Fraction(1), Fraction(0))}
    for generator, rate, k in factors:
        for _ in range(0 if generator.kind == "exp" else k):
            finer: dict[tuple[str, str], tuple[Exact, Fraction, Fraction]] = {}
            for frequency, re, im in waves.values():
                for side in (1, -1):
                    new = frequency + rate * side
                    more_re, more_im = (re, im) if generator.kind == "cos" else (im * side, -re * side)
                    _, old_re, old_im = finer.get(new.key, (new, Fraction(0), Fraction(0)))
                    finer[new.key] = (new, old_re + more_re / 2, old_im + more_im / 2)
            waves = finer
    s, total = field.s.value, field.zero
    for frequency, re, im in waves.values():
        if not frequency and not growth:
            total += s ** (power + 1) * (re / (power + 1))
            continue
        modulus, (cosine, sine) = growth**2 + frequency**2, cos_sin(frequency * s)
        a, b = field.of(re), field.of(im)
        for k in range(power, -1, -1):
            a, b = (a * growth + b * frequency) / modulus, (b * growth - a * frequency) / modulus
            total += s**k * (a * cosine - b * sine) * exp(growth * s)
            a, b = a * -k, b * -k
    return total


def _rational(f: Exact, inside: Exact) -> Exact:
    """Partial fractions: each real pole is removed in turn, which leaves at most the powers of one quadratic."""
    field, total = f.field, f.field.zero
    s, quadratics = field.s.value, []
    for factor, order in f.denominator.factors()[1]:
        coefficients = factor.coefficients(field.s)
        if len(coefficients) > 2:
            quadratics.append(factor)
        if len(coefficients) != 2:
            continue
        pole = -coefficients[0] / coefficients[1]
        for k in range(order, 0, -1):
            residue = substitute(f * (s - pole) ** k, pole)
            f -= residue / (s - pole) ** k
            total += residue * (log((s - pole) / (inside - pole)) if k == 1 else (s - pole) ** (1 - k) / (1 - k))
    if len(quadratics) > 1 or (not quadratics and varying(f.denominator)):
        raise NoRule
    return total + (_quadratic(f, quadratics[0], Fraction(0), inside) if quadratics else _waves(f, []))


def _quadratic(f: Exact, q: Exact, exponent: Fraction, inside: Exact) -> Exact:
    """Of f q^exponent, where f is a polynomial over a power of q, and q is linear or quadratic."""
    field = f.field
    if varying(q) != [field.s] or len(q.coefficients(field.s)) > 3:
        raise NoRule
    while varying(f.denominator):
        if (raised := f * q).denominator == f.denominator:
            raise NoRule
        f, exponent = raised, exponent - 1
    c, b, a = [*q.coefficients(field.s), field.zero][:3]
    s, discriminant, total = field.s.value, 4 * a * c - b * b, field.zero
    slope = 2 * a * s + b

    def q_to(p: Fraction) -> Exact:
        return q ** math.floor(p) * (sqrt(q) if p.denominator == 2 else 1)

    def of_power(p: Fraction) -> Exact:
        if p == 0:
            return s
        if p > 0:
            return (slope * q_to(p) + discriminant * of_power(p - 1) * p) / (a * (4 * p + 2))
        if p < -1:
            lower = a * of_power(p + 1) * (4 * p + 6) if p != -1 - _HALF else field.zero
            return (lower - slope * q_to(p + 1)) / (discriminant * (p + 1))
        signs = known_sign(a), known_sign(discriminant)
        if p == -1 and signs[1] == 1:
            return 2 * odd_inverse("atan", slope / sqrt(discriminant)) / sqrt(discriminant)
        if p != -1 and signs == (1, 1):
            return odd_inverse("asinh", slope / sqrt(discriminant)) / sqrt(a)
        if p != -1 and signs == (-1, -1):
            return -odd_inverse("asin", slope / sqrt(-discriminant)) / sqrt(-a)
        raise NoRule

    while f and not a:
        f, remainder = divided(f, q)
        exponent += 1
        total += remainder * q_to(exponent) / (b * exponent)
    while f:
        f, remainder = divided(f, q)
        constant, linear = [*remainder.coefficients(field.s), field.zero, field.zero][:2]
        if linear:
            chain = log(q / substitute(q, inside)) if exponent == -1 else q_to(exponent + 1) / (exponent + 1)
            total += linear / (2 * a) * chain
        if rest := constant - linear * b / (2 * a):
            total += rest * of_power(exponent)
        exponent += 1
    return total


def divided(f: Exact, divisor: Exact) -> tuple[Exact, Exact]:
    """Quotient and remainder of two polynomials in s."""
    s, quotient = f.field.s, f.field.zero
    below = divisor.coefficients(s)
    while len(above := f.coefficients(s)) >= len(below):
        term = above[-1] / below[-1] * s.value ** (len(above) - len(below))
        quotient, f = quotient + term, f - term * divisor
        if len(f.coefficients(s)) >= len(above):
            f -= f.coefficients(s)[-1] * s.value ** (len(above) - 1)
    return quotient, f


def _by_parts(f: Exact, inverse: Generator, inside: Exact) -> Exact:
    """Lowers the power of a logarithm or inverse function g, one step at a time."""
    g, rate = inverse.value, derivative(inverse.value)
    *_, leading = coefficients = f.coefficients(inverse)
    power = len(coefficients) - 1
    primitive, own = [*(pieces := antiderivative(leading, inside).coefficients(inverse)), f.field.zero][:2]
    if (
        len(pieces) > 2
        or varying(own)
        or any(new.kind in _INVERSES and new.index > inverse.index for new in varying(primitive))
    ):
        raise NoRule
    rest = f - leading * g**power - primitive * rate * g ** (power - 1) * power
    return own * g ** (power + 1) / (power + 1) + primitive * g**power + antiderivative(rest, inside)
