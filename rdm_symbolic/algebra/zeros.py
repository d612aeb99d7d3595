"""Where a function of s vanishes, in closed form."""

import math
from collections.abc import Iterator
from fractions import Fraction

import sympy as sp

from ..errors import NoClosedFormError
from .along import Along
from .calculus import derivative, lift, substitute, varying
from .elementary import acos, odd_inverse
from .exact import Exact
from .field import Generator
from .parse import S, positive
from .points import Point
from .radicals import hypot, sqrt
from .signs import known_sign, settled_sign


def zeros(f: Exact, scale: Exact) -> tuple[list[Exact], list[Exact]]:
    """Candidates for the zeros between 0 and `scale`, and the factors of f whose zeros have no closed form.

    A candidate may lie outside the interval, or be real for some values of the symbols only.
    """
    field, found, unsolved = f.field, [], []
    roots = [g for g in field.relations if g.kind == "sqrt" and g in varying(f)]
    polynomial = field.polynomial(field.norm(f.parts()[0], roots)[1])
    for factor, _ in polynomial.factors()[1]:
        generators = varying(factor)
        try:
            if generators == [field.s]:
                found += _of_polynomial(factor, field.s, scale)
            elif generators and not all(g.kind == "exp" and factor == g.value for g in generators):
                found += _of_waves(factor, generators, scale)
        except NoClosedFormError:
            unsolved.append(factor)
    return found, unsolved


def zeros_between(f: Exact, low: Exact, high: Exact) -> tuple[list[Exact], bool]:
    """Candidates for the points where f changes sign on a stretch, and whether it is sure that none is missing."""
    found, unsolved = zeros(f, high)
    if unsolved:
        found += [x for x in ((low + high) / 2, high / 2) if _vanishes_at(f, x)]
    is_complete = True
    for factor in unsolved:
        with f.field.between(low, high):
            if known_sign(factor) is not None:
                continue
        shares = _shares(factor, low, high)
        is_complete &= shares is not None
        exact = [Point({})(x / high) for x in found if not (x / high).symbols]
        for share in (x for x in shares or () if not any(math.isclose(x, other, rel_tol=1e-9) for other in exact)):
            number = sp.Float(share if high.symbols else share * Point({})(high))
            found.append(lift(f.field, number) * (high if high.symbols else 1))
    return list({x.key: x for x in found if x != low and x != high}.values()), is_complete


def _vanishes_at(f: Exact, x: Exact) -> bool:
    return not substitute(f.numerator, x)


def _shares(f: Exact, low: Exact, high: Exact) -> list[float] | None:
    """The zeros of f as fractions of `high`, when the symbols have no say in them."""
    point, scale = Point({}), high if high.symbols else f.field.one
    shape = substitute(f, scale * f.field.s.value).numerator
    factors = [factor for factor, _ in shape.factors()[1] if varying(factor)] if shape.symbols != {S} else [shape]
    if any(factor.symbols != {S} for factor in factors):
        return None
    start, stop = point.ball(f.field.zero if (low / scale).symbols else low / scale), point.ball(high / scale)
    return [float(x / stop) for factor in factors for x in Along(factor, point).zeros(start, stop)]


def conditions_for(x: Exact, low: Exact, high: Exact) -> list[Exact]:
    """What must not be negative for a candidate to be a real point of its stretch, in the order to be tried."""
    return [*_conditions_to_be_real(x), x - low, high - x]


def _conditions_to_be_real(x: Exact) -> Iterator[Exact]:
    for generator in x.generators:
        for argument in generator.arguments if generator.kind in ("sqrt", "asin", "atan") else ():
            yield from _conditions_to_be_real(argument)
            if generator.kind != "atan":
                yield argument if generator.kind == "sqrt" else 1 - argument**2


def value_at_zero(f: Exact, position: Exact) -> Exact:
    """With the powers of an algebraic root lowered by its own equation."""
    value = substitute(f, position)
    for root in (g for g in position.generators if isinstance(g.expr, sp.CRootOf)):
        *lower, leading = (int(c) for c in reversed(root.expr.poly.all_coeffs()))
        equation = f.field.total(root.value**k * c for k, c in enumerate((*lower, leading)))
        while root not in value.denominator.generators and len(powers := value.coefficients(root)) > len(lower):
            value -= equation * powers[-1] * root.value ** (len(powers) - 1 - len(lower)) / leading
    return value


def _of_polynomial(f: Exact, unknown: Generator, scale: Exact) -> list[Exact]:
    c = f.coefficients(unknown)
    if len(c) == 2:
        return [-c[0] / c[1]]
    if len(c) == 3:
        return [(root - c[1]) / (2 * c[2]) for root in _both_roots(c[1] * c[1] - 4 * c[0] * c[2])]
    if len(c) == 5 and unknown.kind == "symbol":
        centre = -c[3] / (4 * c[4])
        e = substitute(f, unknown.value + centre).coefficients(unknown)
        if not e[1]:
            squares = [(root - e[2]) / (2 * e[4]) for root in _both_roots(e[2] * e[2] - 4 * e[0] * e[4])]
            return [centre + root for square in squares for root in _both_roots(square)]
    numbers = [(coefficient * scale ** (k + 1 - len(c)) / c[-1]).rational for k, coefficient in enumerate(c)]
    if None in numbers:
        raise NoClosedFormError
    equation = sp.Poly([sp.Rational(number) for number in reversed(numbers)], positive("x"))
    return [lift(f.field, root) * scale for root in equation.real_roots(radicals=False)]


def _both_roots(square: Exact) -> list[Exact]:
    if known_sign(square) == -1:
        return []
    root = sqrt(square, either_sign=True)
    return [root, -root]


def _of_waves(f: Exact, generators: list[Generator], scale: Exact) -> Iterator[Exact]:
    field = f.field
    if any(g.kind not in ("cos", "sin") or g.arguments[0] != generators[0].arguments[0] for g in generators):
        raise NoClosedFormError
    rate = derivative(generators[0].arguments[0])
    if varying(rate):
        raise NoClosedFormError
    cosine, sine = (field.adjoin(kind, generators[0].arguments[0]) for kind in ("cos", "sin"))
    terms = f.collect([cosine, sine])
    a, b, k = (terms.get(powers, field.zero) for powers in ((1, 0), (0, 1), (0, 0)))
    if set(terms) <= {(1, 0), (0, 1)}:
        angle = odd_inverse("atan", -a / b) if b else field.pi / 2
        angles = [angle, angle + field.pi]
    elif set(terms) <= {(0, 1), (0, 0)}:
        angles = [field.pi / 2 + acos(x) * side for x in _cosines([-k / b]) for side in (1, -1)]
    elif a and set(terms) <= {(1, 0), (0, 1), (0, 0)}:
        phase, ratio = odd_inverse("atan", b / a), -k / a / hypot(field.one, b / a)
        angles = [phase + acos(x) * side for x in _cosines([ratio]) for side in (1, -1)]
    else:
        in_cosine = field.polynomial(field.norm(f.parts()[0], [sine])[1])
        factors = [factor for factor, _ in in_cosine.factors()[1] if cosine in factor.generators]
        values = [x for factor in factors for x in _of_polynomial(factor, cosine, field.one)]
        angles = [acos(x) * side for x in _cosines(values) for side in (1, -1)]
    span = rate * scale
    if span.symbols and (known_sign(span) != 1 or settled_sign(2 * field.pi, span) not in (0, 1)):
        raise NoClosedFormError
    turns = 1 if span.symbols else math.ceil(abs(Point({})(span)) / (2 * math.pi) + 1e-9)
    for angle in angles:
        for turn in range(turns + 1):
            yield (angle + field.pi * Fraction(2 * turn)) / rate


def _cosines(values: list[Exact]) -> list[Exact]:
    return [x for x in values if known_sign(1 - x * x) != -1]
