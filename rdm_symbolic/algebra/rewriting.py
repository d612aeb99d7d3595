"""Other ways to write one exact quantity that holds roots or sines."""

from collections.abc import Iterator

from .exact import Exact, Poly
from .field import Field, Generator

_MOST_ROOTS = 3
_MOST_TERMS = 2000
_CONJUGATED_TERMS = {1: 150, 2: 30, 3: 10}
"""By number of roots. Each conjugate squares the size of a polynomial."""


def lowest_terms(x: Exact) -> Exact:
    """Cancel the common factors that the relations hide."""
    field = x.field
    if not field.relations or not _roots(field, x.parts()[1]) and not _has_cosine(x):
        return x
    content, factors = x.denominator.factors()
    result = x.numerator / content
    for raw, power in factors:
        scale, finer = field.fraction(*raw.parts()).factors()
        for _ in range(power):
            result /= scale
            for factor in (factor for factor, times in finer for _ in range(times)):
                result = _divided(result, factor)
    for angle in angles_of(result.denominator) if 2 < len(result.parts()[1]) < result.size < _MOST_TERMS else ():
        result = min(result, _cancelled_by_half_tangent(result, *angle), key=lambda form: form.size)
    return result


def _cancelled_by_half_tangent(x: Exact, sine: Generator, cosine: Generator) -> Exact:
    """In t = tan(α/2) there is no relation, so every common factor shows. The sine's slot holds t meanwhile."""
    field = x.field
    t, c = sine.value.parts()[0], cosine.value.parts()[0]
    sides = [field.collect(part, [sine, cosine]) for part in x.parts()]
    degree = max(sum(powers) for side in sides for powers in side)
    above: Poly
    above, below = (
        sum(piece * (2 * t) ** i * (1 - t * t) ** j * (1 + t * t) ** (degree - i - j) for (i, j), piece in side.items())
        for side in sides
    )
    if (common := above.gcd(below)).is_constant():
        return x
    sides = [field.collect(part / common, [sine]) for part in (above, below)]
    half = (max(k for side in sides for (k,) in side) + 1) // 2
    num, den = (
        sum(
            piece * t ** (k % 2) * (1 - c) ** (k // 2) * (1 + c) ** (half - (k + 1) // 2)
            for (k,), piece in side.items()
        )
        for side in sides
    )
    return field.quotient(num, den)


def _has_cosine(x: Exact) -> bool:
    return any(generator.kind == "cos" for generator in x.denominator.generators)


def _roots(field: Field, poly: Poly) -> list[Generator]:
    return [generator for generator in field.generators_of(poly) if generator in field.relations]


def _has_small_norm(field: Field, poly: Poly) -> bool:
    return 1 < len(poly) <= _CONJUGATED_TERMS.get(len(_roots(field, poly)), 0)


def _divided(x: Exact, factor: Exact) -> Exact:
    field, (num, den), poly = x.field, x.parts(), factor.parts()[0]
    if _has_small_norm(field, poly) and len(num) < _MOST_TERMS:
        conjugates, norm = field.norm(poly)
        if not norm.is_zero():
            quotient = field.quotient(num * conjugates, norm)
            if quotient.size <= len(num) + len(poly):
                return quotient / field.polynomial(den)
    return x / factor


def root_variants(x: Exact) -> Iterator[Exact]:
    """With the roots all above the line, all below, or one of them divided out. They are for writing only."""
    field, (num, den) = x.field, x.parts()
    roots = [g for g in x.generators if g.kind == "sqrt"]
    if not roots or len(roots) > _MOST_ROOTS:
        return
    for part in (num, den):
        if _has_small_norm(field, part / part.term_content()) and any(g in roots for g in field.generators_of(part)):
            conjugates = field.norm(part / part.term_content(), roots)[0]
            if not (below := field.reduced(den * conjugates)).is_zero():
                yield field.cancelled(field.reduced(num * conjugates), below)
    for root in roots:
        if len(num) > 1 and root.symbols:
            r = root.value.parts()[0]
            raised = field.fraction(num * r, den).parts()
            yield Exact(field, raised[0], raised[1] * r)


def in_sines(x: Exact, sine: Generator, cosine: Generator) -> Exact:
    """With cos² written as 1 - sin². For writing only."""
    field = x.field
    s, c = sine.value.parts()[0], cosine.value.parts()[0]

    def rewritten(poly: Poly) -> Poly:
        pieces = field.collect(poly, [cosine]).items()
        return sum(piece * c ** (power % 2) * (1 - s * s) ** (power // 2) for (power,), piece in pieces)

    return field.cancelled(*map(rewritten, x.parts()))


def doubled(x: Exact, sine: Generator, cosine: Generator) -> Exact | None:
    """The same value if the two generators stand for twice their angle; None if there is no such form."""
    field = x.field
    if any(g.kind == "sqrt" and g.symbols & sine.symbols for g in x.generators):
        return None
    sides = [field.fraction(part, field.one.parts()[1]).collect([sine, cosine]) for part in x.parts()]
    parities = {sum(powers) % 2 for side in sides for powers in side}
    if len(parities) > 1:
        return None
    odd = parities.pop()
    half_sine, cosine_squared = sine.value / 2, (1 + cosine.value) / 2
    above, below = (
        field.total(c * half_sine**s * cosine_squared ** ((k + odd - s) // 2) for (s, k), c in side.items())
        for side in sides
    )
    return lowest_terms(above / below)


def angles_of(x: Exact) -> list[tuple[Generator, Generator]]:
    """The pairs (sine, cosine) that x holds either of."""
    pairs = _pairs(x.field)
    used = x.generators if pairs else []
    return [(sine, cosine) for sine, cosine in pairs if sine in used or cosine in used]


def _pairs(field: Field) -> list[tuple[Generator, Generator]]:
    return [(g, field.generators[g.index - 1]) for g in field.relations if g.kind == "sin"]


def with_squares_of_sines(factors: list[tuple[Exact, int]]) -> list[tuple[Exact, int]]:
    """(cos + 1)(cos - 1) becomes -sin², and the same with the two exchanged."""
    if sum(factor.size == 3 for factor, _ in factors) < 2:
        return factors
    powers, squares = {factor.key: power for factor, power in factors}, []
    for pair in _pairs(factors[0][0].field):
        for one, other in (pair, pair[::-1]):
            plus, minus = (one.value + 1).key, (one.value - 1).key
            if powers.get(plus, 0) * powers.get(minus, 0) > 0:
                common = min(powers[plus], powers[minus], key=abs)
                powers[plus] -= common
                powers[minus] -= common
                squares += [(other.value, common), (-other.value, common)]
    return [(factor, powers[factor.key]) for factor, _ in factors if powers[factor.key]] + squares
