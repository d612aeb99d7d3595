"""Signs and orders, from the positivity of symbols and the known facts.

Linear questions, which include the order of positions on a member, are decided exactly. Other factors are
searched for a counterexample at seeded points. What stays open is settled by the given values, or refused.
"""

import math
from collections.abc import Hashable
from fractions import Fraction

from ..errors import UndecidedError
from .exact import Exact, Terms
from .inequalities import Inequality, feasible
from .points import Point
from .sampling import searching_points
from .spelling import spell
from .tree import expanded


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
    return None if len(signs) > 1 else 1 if signs.pop() else -1


def known_sign(x: Exact, search: bool = True) -> int | None:
    """The sign wherever the facts hold, or None. Without `search`, only proofs count."""
    if not x:
        return 0
    if (sign := evident_sign(x)) is not None:
        return sign
    for fact in x.field.facts:
        if x.key == fact.margin.key:
            return 1
    if not x.symbols:
        return _sign_at(Point({}), x)
    coefficient, factors = x.factors()
    sign = 1 if coefficient > 0 else -1
    odd = [factor for factor, power in factors if power % 2]
    for factor in odd:
        if (part := _polynomial_sign(factor, search)) is None:
            return _searched_sign(x, pinned=False) if search and len(odd) > 1 else None
        sign *= part
    return sign


def sign(x: Exact, why: str) -> int:
    return compare(x, x.field.zero, why)


def compare(a: Exact, b: Exact, why: str) -> int:
    """The sign of a - b. `why` completes "... depends on", for the refusal when nothing settles it."""
    difference = a - b
    if (known := known_sign(difference)) is not None:
        return known
    field = a.field
    if field.values and (valued := _searched_sign(difference, pinned=True)) is not None:
        # At a tie both orders hold.
        _record_plainly(*((a, b) if valued < 0 else (b, a)), "values")
        return valued or 1
    raise UndecidedError(f"{why}, which nothing settles; {_advice(difference)}")


def is_zero_at_values(x: Exact) -> bool:
    values = x.field.values
    return bool(values) and x.symbols <= set(values) and Point(values).is_zero(x)


def imply(smaller: Exact, larger: Exact, origin: str = "implied") -> bool:
    """Take smaller <= larger as known from now on. False if that contradicts what is known, or the values."""
    field, margin = smaller.field, larger - smaller
    if (known := known_sign(margin)) is not None:
        return known >= 0
    if field.values and _searched_sign(margin, pinned=True) == -1:
        return False
    _record_plainly(smaller, larger, origin)
    return True


def _polynomial_sign(x: Exact, search: bool) -> int | None:
    if (evident := evident_sign(x)) is not None:
        return evident
    if not x.symbols:
        return _sign_at(Point({}), x)
    facts = [fact.margin for fact in x.field.facts_about(x.symbols)]
    usable = [fact.numerator for fact in facts if evident_sign(fact.denominator) == 1]
    rows = [_inequality(polynomial) for polynomial in (x, *usable)]
    monomials = list({monomial: None for row in rows for monomial in row})
    bounds: list[Inequality] = [{m: Fraction(1)} for m in monomials if _common_sign([(1, list(m))]) == 1]  # type: ignore[call-overload]
    possible = [feasible([{m: side * c for m, c in rows[0].items()}, *rows[1:], *bounds]) for side in (1, -1)]
    if False in possible:
        return -1 if possible[0] is False else 1
    is_linear = all(sum(p + (g.kind != "symbol") for g, p in m) <= 1 for m in monomials)  # type: ignore[attr-defined]
    if not search or (is_linear and len(usable) == len(facts) and None not in possible):
        return None
    return _searched_sign(x, pinned=False)


def _inequality(polynomial: Exact) -> Inequality:
    """With each monomial as a variable, and constants such as π as close fractions."""
    row: dict[Hashable, Fraction] = {}
    for coefficient, powers in polynomial.terms()[0]:
        monomial = tuple((generator, power) for generator, power in powers if generator.symbols)
        constants = (_close_fraction(g.value) ** power for g, power in powers if not g.symbols)
        row[monomial] = row.get(monomial, 0) + math.prod(constants, start=Fraction(coefficient))
    return {monomial: coefficient for monomial, coefficient in row.items() if coefficient}


def _close_fraction(constant: Exact) -> Fraction:
    value = Point({})(constant)
    return Fraction(value if value and math.isfinite(value) else Point({}).decimal(constant))


def _sign_at(point: Point, x: Exact) -> int | None:
    value = point(x)
    return None if math.isnan(value) else (value > 0) - (value < 0)


def _searched_sign(x: Exact, pinned: bool) -> int | None:
    seen = set()
    for point in searching_points(x.field, x.symbols, pinned):
        seen.add(_sign_at(point, x))
        if {1, -1} <= seen:
            return None
    return 1 if 1 in seen else -1 if -1 in seen else 0 if 0 in seen else None


def _open_factors(x: Exact) -> list[Exact]:
    """The factors whose sign is not known. A lone one has the sign of x."""
    factors = [factor for factor, power in x.factors()[1] if power % 2 and known_sign(factor) is None]
    return [-factors[0]] if len(factors) == 1 and known_sign(x / factors[0]) == -1 else factors


def _sides(polynomial: Exact) -> tuple[Exact, Exact]:
    """Minus its negative terms, and its positive ones."""
    field, terms = polynomial.field, polynomial.terms()[0]
    larger = field.total(math.prod((g.value**k for g, k in powers), start=field.of(c)) for c, powers in terms if c > 0)
    return larger - polynomial, larger


def plain_order(x: Exact) -> tuple[Exact, Exact]:
    """That x is positive, as (smaller, larger)."""
    factors = _open_factors(x)
    return _sides(factors[0]) if len(factors) == 1 else (x.field.zero, x)


def _record_plainly(smaller: Exact, larger: Exact, origin: str) -> None:
    """P a/l < P (l - a)/l is kept as 2a < l."""
    plain = (smaller.size == larger.size == 2 and smaller.symbols.isdisjoint(larger.symbols)) or origin == "given"
    factors = [] if plain else _open_factors(larger - smaller)
    smaller.field.record(*(_sides(factors[0]) if len(factors) == 1 else (smaller, larger)), origin)


def _advice(x: Exact) -> str:
    """What would settle the sign of x."""
    field, lines = x.field, []
    for factor in _open_factors(x) or [x.numerator]:
        angles = [g.arguments[0] for g in factor.generators if g.kind in ("sin", "cos") and g.symbols]
        roots = [g for g in factor.generators if g.kind == "sqrt" and g.symbols][:3]
        if field.s.expr in factor.symbols:
            return "put a node where it changes along the member"
        if unbounded := [a for a in angles if known_sign(field.pi / 2 - a, search=False) != 1]:
            lines.append(f"{spell(expanded(unbounded[0]))} < pi/2")
            continue
        rational = _open_factors(field.polynomial(field.norm(factor.parts()[0], roots)[1])) if roots else []
        lines += [" < ".join(spell(expanded(side)) for side in _sides(part)) for part in rational or [factor]]
    listed = ", ".join(f'"{line}"' for line in dict.fromkeys(lines))
    return f"add assume = [{listed}] (or the reverse, whichever is true) at the top of the file, or [values]"
