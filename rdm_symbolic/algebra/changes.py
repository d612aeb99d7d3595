"""Definite integrals that a change of variable makes elementary."""

import math

from .antiderivatives import NoRule
from .calculus import derivative, lift, substitute, varying
from .elementary import cos_sin
from .exact import Exact
from .field import Generator
from .signs import known_sign


def of_power_law(f: Exact, power: Generator, low: Exact, high: Exact) -> Exact:
    """Of a polynomial times (a + b s)^n, for any n."""
    field, total = f.field, f.field.zero
    base, n = (lift(field, part) for part in power.expr.args)
    slope = derivative(base)
    if varying(slope) or varying(n) or set(varying(f)) - {field.s, power}:
        raise NoRule
    # The base itself becomes the variable, so that each term is one power of it.
    below = f.denominator.collect([power])
    if len(below) > 1:
        raise NoRule
    (((lowered,), divisor),) = below.items()
    for (raised,), coefficient in f.numerator.collect([power]).items():
        shifted = substitute(coefficient / divisor, (field.s.value - substitute(base, field.zero)) / slope)
        if len(poles := shifted.denominator.collect([field.s])) > 1:
            raise NoRule
        (((pole,), scale),) = poles.items()
        for (degree,), term in shifted.numerator.collect([field.s]).items():
            exponent = n * (raised - lowered) + (degree - pole + 1)
            primitive = base ** (degree - pole + 1) * power.value ** (raised - lowered) / exponent
            for end, side in ((high, 1), (low, -1)):
                if substitute(base, end):
                    total += term / scale * substitute(primitive, end) * side / slope
                elif known_sign(exponent) != 1:
                    raise NoRule
    return total


def in_half_tangent(f: Exact, low: Exact, high: Exact) -> tuple[Exact, Exact, Exact]:
    """A ratio of sines and cosines as a rational integral in t = tan(angle/2), over less than half a turn."""
    field, generators = f.field, varying(f)
    if any(g.kind not in ("sin", "cos") or g.arguments[0] != generators[0].arguments[0] for g in generators):
        raise NoRule
    angle, t = generators[0].arguments[0], field.s.value
    rate = derivative(angle)
    if varying(rate) or varying(high) or known_sign(field.pi - rate * high) != 1:
        raise NoRule
    images = [(2 * t if generator.kind == "sin" else 1 - t * t) / (1 + t * t) for generator in generators]
    above, below = (
        field.total(math.prod(map(pow, images, powers), start=c) for powers, c in side.collect(generators).items())
        for side in (f.numerator, f.denominator)
    )
    (c0, s0), (c1, s1) = (cos_sin(rate * end) for end in (low, high))
    return above / below * 2 / (rate * (1 + t * t)), s0 / (1 + c0), s1 / (1 + c1)
