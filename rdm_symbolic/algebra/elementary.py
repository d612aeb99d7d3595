"""Sines, exponentials, logarithms and their inverses, expanded over as few generators as possible.

An argument is split into rational multiples of units (α, π, π s/l), and the addition formulas do the rest.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from .exact import Exact
from .field import Field
from .proofs import evident_sign
from .radicals import prime_factors, sqrt
from .sampling import typical_points
from .signs import known_sign

_LARGEST_MULTIPLE = 8
Turn = tuple[Exact, Exact]
"""The cosine and the sine of an angle."""


def multiples(x: Exact) -> Iterator[tuple[Fraction, Exact]]:
    """x as a sum of rationals times units."""
    field = x.field
    num, den = x.parts()
    content = int(den.content())
    den = den / content
    whole, rest = divmod(num, den) if len(den) > 1 else (num * 0, num)
    parts = [(field.polynomial(whole), field.one), (field.polynomial(rest), field.polynomial(den))]
    for above, below in parts:
        for coefficient, powers in above.terms()[0]:
            yield Fraction(coefficient, content), math.prod((g.value**p for g, p in powers), start=1 / below)


def _is_free(unit: Exact) -> bool:
    return bool(unit.symbols) or any(generator.kind == "root4" for generator in unit.generators)


def foresee(angles: Iterable[Exact]) -> None:
    """Announce the angles to come, so that α/2 and α are written over one pair of generators."""
    shares: dict[tuple[str, str], list[tuple[Fraction, Exact]]] = {}
    for angle in angles:
        for multiple, unit in multiples(angle):
            if unit.symbols:
                shares.setdefault(unit.key, []).append((multiple, unit))
    for (multiple, unit), *others in shares.values():
        denominator = math.lcm(multiple.denominator, *(other.denominator for other, _ in others))
        if others and denominator <= _LARGEST_MULTIPLE:
            _base("cos", Fraction(1, denominator), unit)


def foresee_damped(spans: Sequence[Exact], others: Sequence[Exact]) -> None:
    """Announce the angles of damped waves. The `spans` share the largest generator that they can, and the `others` too
    unless its powers would be high. Sines are then in the tangent of its half, where every common factor shows.
    """
    field = spans[0].field
    for unit in {unit.key: unit for span in spans for _, unit in multiples(span)}.values():
        field.memo["by tangent", unit.key] = True
        for angles in ((*spans, *others), spans):
            shares = [abs(k) for angle in angles for k, other in multiples(angle) if other.key == unit.key]
            base = Fraction(math.gcd(*(k.numerator for k in shares)), math.lcm(*(k.denominator for k in shares)))
            if max(shares) <= _LARGEST_MULTIPLE * base:
                for kind in ("cos", "exp"):
                    field.memo.setdefault((kind, unit.key), []).append(base)
                break


def cos_sin(angle: Exact) -> Turn:
    return angle.field.cached(("turn", angle.key), lambda: _expanded_turn(angle))


def _expanded_turn(angle: Exact) -> Turn:
    field = angle.field
    turn = (field.one, field.zero)
    for multiple, unit in multiples(angle):
        kinds = [generator.kind for generator in unit.generators]
        is_generator = len(kinds) == 1 and unit == unit.generators[0].value
        if is_generator and kinds == ["pi"]:
            part = _of_pi(field, multiple)
        elif multiple % 2 == 0 and _is_whole(unit, kinds):
            part = (field.one, field.zero)
        elif is_generator and kinds[0] in ("atan", "asin") and multiple.denominator == 1:
            part = _repeated(_of_inverse(unit.generators[0].kind, unit.generators[0].arguments[0]), int(multiple))
        else:
            part = _of_unit(multiple, unit)
        turn = added(turn, part)
    return turn


def _is_whole(unit: Exact, kinds: list[str]) -> bool:
    """Whether it is π times a whole number of turns."""
    count = next((g for g in unit.generators if g.kind == "symbol" and g.expr.is_integer), None)
    return count is not None and sorted(kinds) == ["pi", "symbol"] and unit == count.value * unit.field.pi


def added(first: Turn, second: Turn) -> Turn:
    return first[0] * second[0] - first[1] * second[1], first[1] * second[0] + first[0] * second[1]


def _repeated(turn: Turn, times: int) -> Turn:
    total = (turn[0].field.one, turn[0].field.zero)
    for _ in range(abs(times)):
        total = added(total, turn)
    return total if times > 0 else (total[0], -total[1])


def _of_inverse(kind: str, x: Exact) -> Turn:
    if kind == "asin":
        return sqrt(1 - x * x), x
    cosine = 1 / sqrt(1 + x * x)
    return cosine, x * cosine


def _of_pi(field: Field, multiple: Fraction) -> Turn:
    quarters = math.ceil(multiple * 2 - Fraction(1, 2))
    rest = multiple - Fraction(quarters, 2)
    turn: Turn
    if not rest:
        turn = (field.one, field.zero)
    elif rest < 0:
        turn = _repeated(_of_pi(field, -rest), -1)
    elif rest.denominator == 4:
        turn = (sqrt(field.of(2)) / 2, sqrt(field.of(2)) / 2)
    elif rest.denominator == 6:
        turn = (sqrt(field.of(3)) / 2, field.one / 2)
    elif rest.denominator == 12:
        turn = added(_of_pi(field, Fraction(1, 4)), _of_pi(field, Fraction(-1, 6)))
    else:
        turn = _of_unit(rest, field.pi)
    return added(turn, _repeated((field.zero, field.one), quarters % 4))


def _base(kind: str, multiple: Fraction, unit: Exact) -> tuple[Fraction, bool]:
    """The multiple of the unit that gets a generator, and whether that one is tied to no other."""
    bases = unit.field.memo.setdefault((kind, unit.key), [])
    fitting = (b for b in bases if (multiple / b).denominator == 1 and abs(multiple / b) <= _LARGEST_MULTIPLE)
    base = next(fitting, None)
    if base is None:
        base = Fraction(1, multiple.denominator) if abs(multiple.numerator) <= 4 and unit.symbols else abs(multiple)
        bases.append(base)
    plain = unit.size == 2 and _is_free(unit) and all(g.is_plain for g in unit.generators)
    return base, bool(plain) and base == bases[0]


def _of_unit(multiple: Fraction, unit: Exact) -> Turn:
    base, independent = _base("cos", multiple, unit)
    if ("by tangent", unit.key) in unit.field.memo:
        t = unit.field.adjoin("tan", unit * base / 2, independent=independent).value
        return _repeated(((1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)), int(multiple / base))
    cosine = unit.field.adjoin("cos", unit * base, independent=independent).value
    sine = unit.field.adjoin("sin", unit * base, independent=independent, square=1 - cosine * cosine).value
    return _repeated((cosine, sine), int(multiple / base))


def exp(x: Exact) -> Exact:
    value = x.field.one
    for multiple, unit in multiples(x):
        base, independent = _base("exp", multiple, unit)
        generator = x.field.adjoin("exp", unit * base, positive=True, independent=independent)
        value *= generator.value ** int(multiple / base)
    return value


def log(x: Exact) -> Exact:
    field = x.field
    if not x:
        raise ZeroDivisionError
    if (number := x.rational) is not None and number > 0:
        powers = prime_factors(number.numerator) + [(p, -k) for p, k in prime_factors(number.denominator)]
        return field.total(field.adjoin("log", field.of(p), positive=True).value * k for p, k in powers)
    if field.find(("log", None, x.inverse().key)) or known_sign(x - 1) == -1:
        return -field.adjoin("log", x.inverse(), independent=False).value
    return field.adjoin("log", x, independent=False).value


def odd_inverse(kind: str, x: Exact) -> Exact:
    """atan, asin or asinh."""
    if not x:
        return x
    side = known_sign(x)
    if side == -1 or (side is None and x.parts()[0].leading_coefficient() < 0):
        return -odd_inverse(kind, -x)
    if kind != "asinh" and (angle := _known_angle(kind, x)) is not None:
        return angle
    return x.field.adjoin(kind, x, positive=evident_sign(x) == 1, independent=False).value


def _known_angle(kind: str, x: Exact) -> Exact | None:
    """The angle as a simple multiple of π, or of one in use plus eighths of a turn: atan(tan α) is α."""
    field = x.field
    angles = [g.arguments[0] for g in x.generators if g.kind in ("sin", "cos") and g.symbols == x.symbols]
    if x.symbols and not angles:
        return None
    points = typical_points(field, x.symbols, 4)
    values = [float(getattr(point.ball(x), kind)()) for point in points]
    if any(map(math.isnan, values)):
        return None
    if x.symbols:
        shifts = [field.pi * Fraction(eighths, 4) for eighths in range(-2, 3)]
        candidates = [angles[0] * Fraction(halves, 2) + shift for halves in (1, 2, 4, -1, -2, -4) for shift in shifts]
    else:
        candidates = [field.pi * Fraction(values[0] / math.pi).limit_denominator(36)]
    for angle in candidates:
        agrees = all(
            math.isclose(value, point(angle), rel_tol=1e-14) for point, value in zip(points, values, strict=True)
        )
        if agrees and {known_sign(field.pi / 2 - angle), known_sign(field.pi / 2 + angle)} <= {0, 1}:
            return angle
    return None


def acos(x: Exact) -> Exact:
    return x.field.pi / 2 - odd_inverse("asin", x)
