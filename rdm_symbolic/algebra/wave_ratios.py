"""Ratios of polynomials in the sine and cosine of one angle, as a tilted arc or a ring of varying section gives them.

Division leaves a few terms only. Most have an antiderivative that, unlike those in tan(s/2), holds over whole turns.
"""

from .antiderivatives import NoRule
from .calculus import derivative, substitute, varying
from .elementary import log, odd_inverse
from .exact import Exact
from .field import Generator
from .radicals import sqrt
from .rewriting import angles_of
from .signs import known_sign


def _waves_of(polynomial: Exact) -> tuple[Generator, Generator] | None:
    return next((pair for pair in angles_of(polynomial) if set(varying(polynomial)) <= set(pair)), None)


def wave_quotient(above: Exact, below: Exact) -> Exact:
    """That of the division, in which `above` may also hold powers of s. Zero for other functions."""
    field, waves = above.field, _waves_of(below)
    if waves is None or not set(varying(above)) <= {field.s, *waves}:
        return field.zero
    (sine, cosine), below = (g.value for g in waves), field.fraction(*below.parts())

    def of_degree(n: int, x: Exact) -> tuple[Exact, Exact]:
        """The coefficients of cos^n and sin cos^(n-1), which multiply as the parts of a complex number do."""
        terms = x.collect(waves)
        return terms.get((0, n), field.zero), terms.get((1, n - 1), field.zero)

    highest, m = (max(map(sum, x.collect(waves))) for x in (above, below))
    (a, b), quotient = of_degree(m, below), field.zero
    for n in range(highest, m - 1, -1):
        c, d = of_degree(n, above - quotient * below)
        if n > m:
            quotient += ((c * a + d * b) * cosine + (d * a - c * b) * sine) * cosine ** (n - m - 1) / (a * a + b * b)
        else:
            quotient += c / a if a else d / b
    return quotient


def wave_antiderivative(f: Exact, inside: Exact) -> Exact:
    """Over a sum of the first degree, or an even one of the second, that no angle makes zero."""
    field, waves = f.field, _waves_of(f.denominator)
    if waves is None or not set(varying(f)) <= set(waves) or varying(rate := derivative(waves[0].arguments[0])):
        raise NoRule
    sine, cosine = (g.value for g in waves)
    above, below = (field.fraction(*side.parts()).collect(waves) for side in (f.numerator, f.denominator))
    if {*above, *below} <= {(0, 0), (0, 1), (1, 0)}:
        top, bottom = ([side.get(k, field.zero) for k in ((0, 0), (0, 1), (1, 0))] for side in (above, below))
        return _first_degree(top, bottom, rate, cosine, sine, inside)
    if {*above, *below} <= {(0, 0), (0, 2), (1, 1)}:
        halves = ([side.get(k, field.zero) / 2 for k in ((0, 0), (0, 2), (1, 1))] for side in (above, below))
        top, bottom = ([2 * a + b, b, c] for a, b, c in halves)
        return _first_degree(top, bottom, 2 * rate, 2 * cosine**2 - 1, 2 * sine * cosine, inside)
    if below.keys() == {(0, 0), (0, 2)} and len(above) == 1:
        p, q = below[0, 0], below[0, 2]
        if (1, 0) in above:
            return -above[1, 0] * _of_square(p, q, cosine) / rate
        if (0, 1) in above:
            return above[0, 1] * _of_square(p + q, -q, sine) / rate
    raise NoRule


def _first_degree(top: list[Exact], bottom: list[Exact], rate: Exact, cos: Exact, sin: Exact, inside: Exact) -> Exact:
    """Each side is a + b cos + c sin. The top is a sum of the bottom, its derivative and a constant."""
    side = known_sign(bottom[0]) or 0
    (u, v, w), (a, b, c) = ([x * side for x in part] for part in (top, bottom))
    if known_sign(a * a - b * b - c * c) != 1:
        raise NoRule
    s, whole, root = rate.field.s.value, a + b * cos + c * sin, sqrt(a * a - b * b - c * c)
    own, of_slope = (v * b + w * c) / (b * b + c * c), (v * c - w * b) / (b * b + c * c)
    total = own * s
    if of_slope:
        total += of_slope * log(whole / substitute(whole, inside)) / rate
    if rest := u - own * a:
        total += rest * (s - 2 * odd_inverse("atan", (b * sin - c * cos) / (whole + root)) / rate) / root
    return total


def _of_square(p: Exact, q: Exact, wave: Exact) -> Exact:
    """The integral of dw/(p + q w²), for a sine or a cosine w."""
    if known_sign(q / p) == 1:
        return odd_inverse("atan", wave * sqrt(q / p)) / (p * sqrt(q / p))
    if known_sign(q / p) != -1 or known_sign(1 + q / p) != 1:
        raise NoRule
    root = sqrt(-q / p)
    return log((1 + root * wave) / (1 - root * wave)) / (2 * p * root)
