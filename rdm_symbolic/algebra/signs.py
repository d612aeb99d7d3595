"""Signs and orders. Each is proved, or else recorded as a fact that the result then states.

| Function | Gives a sign that |
|---|---|
| `known_sign` | is proved from the facts |
| `settled_sign` | or else that the given values show, and that is from now on assumed |
| `presumed_sign` | or else that no trial refutes, and that is from now on assumed |
| `sign`, `compare` | or else they refuse, and say what to assume |
"""

import math
from collections.abc import Iterable
from contextlib import suppress

import sympy as sp

from ..errors import InputError, NoClosedFormError, UndecidedError
from .along import Along
from .exact import Exact
from .inequalities import Effort
from .parse import S, parse
from .points import Point
from .proofs import Proofs, evident_sign
from .spelling import spell
from .tree import expanded
from .trials import confirm, example, is_refuted, trial_points

_EFFORT = 40_000
"""For one proof: about a tenth of a second."""
_SHORT, _LONG, _LONGEST_ADVICE = 8, 30, 600


def known_sign(x: Exact, given: Iterable[Exact] = ()) -> int | None:
    """The sign wherever the facts hold and nothing `given` is negative. It may be zero at some points."""
    if not x:
        return 0
    if (evident := evident_sign(x)) is not None:
        return evident
    if any(x.key == fact.margin.key for fact in x.field.facts):
        return 1
    given = list(given)
    facts = x.field.facts_about(x.symbols.union(*(margin.symbols for margin in given)))
    # Where the values will settle it, a proof would only spare the reader one long condition.
    is_optional = x.size > _SHORT and x.symbols <= x.field.values.keys()
    effort = _EFFORT // 8 if is_optional or x.size > _LONG else _EFFORT
    return Proofs([*(fact.margin for fact in facts), *given], {}, Effort(effort)).sign(x)


def sign_at_values(x: Exact) -> int | None:
    """With the given values put in, and by proof for the symbols that have none. Nothing is recorded."""
    field = x.field
    if x.symbols.isdisjoint(field.values):
        return None
    return Proofs([fact.margin for fact in field.facts_about(x.symbols)], field.values, Effort(_EFFORT)).sign(x)


def settled_sign(a: Exact, b: Exact | None = None) -> int | None:
    """Of a - b. At a tie of the values both orders hold, and it is 1."""
    field, b = a.field, a.field.zero if b is None else b
    difference = a - b
    if (known := known_sign(difference)) is not None or difference.symbols.isdisjoint(field.values):
        return known
    factors = open_factors(difference)
    if any(factor.symbols & field.variables for factor in factors):
        return None
    sides = [sign_at_values(factor) for factor in factors]
    rest = _sign_by_factors(difference / math.prod(factors, start=field.one))
    if None in sides or not rest:
        return None
    side = math.prod((x for x in sides if x), start=rest)
    signs = [x or 1 for x in sides]
    if 0 in sides:
        signs[sides.index(0)], side = side, 1
    if _is_plain(a, b) and len(factors) == 1:
        field.record(*((b, a) if side > 0 else (a, b)), "values")
    else:
        for factor, way in zip(factors, signs, strict=True):
            field.record(*_sides(factor * way), "values")
    return side


def presumed_sign(a: Exact, b: Exact | None = None) -> int | None:
    """Of a - b."""
    field, b = a.field, a.field.zero if b is None else b
    if (settled := settled_sign(a, b)) is not None:
        return settled
    difference = a - b
    if S in difference.symbols:
        ends = field.stretch()
        return None if ends is None else sign_along(difference, *ends)
    number = example(field, difference.symbols)(difference)
    if not number or math.isnan(number):
        return None
    side = 1 if number > 0 else -1

    def holds(point: Point) -> bool:
        return not point(difference) * side < 0

    if difference.symbols & field.variables:
        is_presumed = confirm(field, difference.symbols, holds, costly=False)
    elif is_presumed := not is_refuted(field, difference.symbols, holds, pinned=True, costly=False):
        _record_plainly(*((b, a) if side > 0 else (a, b)), "trial")
    return side if is_presumed else None


def sign_along(f: Exact, low: Exact, high: Exact) -> int | None:
    """The one sign of a function of s on a stretch: by proof, or else by a trial that is recorded."""
    field, symbols = f.field, (f.symbols | low.symbols | high.symbols) - {S}
    with field.between(low, high):
        if (known := settled_sign(f)) is not None:
            return known

    def signs(point: Point) -> set[int]:
        with suppress(NoClosedFormError):
            return set(Along(f, point).signs(point.ball(low), point.ball(high))) - {0}
        return set()

    if len(found := signs(example(field, symbols))) == 1 and confirm(field, symbols, lambda x: signs(x) <= found):
        return min(found)
    return None


def sign(x: Exact, why: str) -> int:
    return compare(x, x.field.zero, why)


def compare(a: Exact, b: Exact, why: str) -> int:
    """The sign of a - b. `why` completes "... depends on", for the refusal when nothing settles it."""
    if (side := presumed_sign(a, b)) is None:
        raise undecided([a - b], why)
    return side


def undecided(margins: Iterable[Exact], why: str) -> UndecidedError:
    """The refusal that says which assumptions would make these quantities positive."""
    return UndecidedError(f"{why}, which nothing settles; {_advice(list(margins))}")


def is_zero_at_values(x: Exact) -> bool:
    values = x.field.values
    return bool(values) and x.symbols <= set(values) and Point(values).is_zero(x)


def imply(smaller: Exact, larger: Exact, origin: str = "implied") -> bool:
    """Take smaller <= larger as known from now on. False if that contradicts what is known, or the values."""
    margin = larger - smaller
    if (known := known_sign(margin)) is not None:
        return known >= 0
    if sign_at_values(margin) == -1:
        return False
    _record_plainly(smaller, larger, origin)
    return True


def open_factors(x: Exact) -> list[Exact]:
    """The factors whose sign is not known. A lone one has the sign of x."""
    factors = [factor for factor, power in x.factors()[1] if power % 2 and known_sign(factor) is None]
    return [-factors[0]] if len(factors) == 1 and _sign_by_factors(x / factors[0]) == -1 else factors


def _sign_by_factors(x: Exact) -> int:
    """Each has its own effort, so that a long product is no harder than its parts. Zero if one is open."""
    coefficient, factors = x.factors()
    return math.prod((known_sign(factor) or 0 for factor, k in factors if k % 2), start=1 if coefficient > 0 else -1)


def _sides(polynomial: Exact) -> tuple[Exact, Exact]:
    """Minus its negative terms, and its positive ones."""
    field, terms = polynomial.field, polynomial.terms()[0]
    larger = field.total(math.prod((g.value**k for g, k in powers), start=field.of(c)) for c, powers in terms if c > 0)
    return larger - polynomial, larger


def plain_order(x: Exact) -> tuple[Exact, Exact]:
    """That x is positive, as (smaller, larger)."""
    factors = open_factors(x)
    return _sides(factors[0]) if len(factors) == 1 else (x.field.zero, x)


def _is_plain(a: Exact, b: Exact) -> bool:
    """Whether their order reads well as it stands, as a < l/2 does."""
    return a.size == b.size == 2 and a.symbols.isdisjoint(b.symbols)


def _record_plainly(smaller: Exact, larger: Exact, origin: str) -> None:
    """P a/l < P (l - a)/l is kept as 2a < l."""
    factors = [] if origin == "given" or _is_plain(smaller, larger) else open_factors(larger - smaller)
    smaller.field.record(*(_sides(factors[0]) if len(factors) == 1 else (smaller, larger)), origin)


def _advice(margins: list[Exact]) -> str:
    field, wanted = margins[0].field, list[Exact]()
    for factor in (factor for x in margins for factor in open_factors(x) or [x.numerator]):
        if S in factor.symbols:
            return "put a node where it changes along the member"
        angles = [g.arguments[0] for g in factor.generators if g.kind in ("sin", "cos") and g.symbols]
        acute = [field.pi / 2 - angle for angle in angles if known_sign(field.pi / 2 - angle) is None]
        wanted += acute[:1] or _without_roots(factor)
    symbols = {symbol for x in wanted for symbol in x.symbols}
    points = list(trial_points(field, symbols, pinned=True, costly=False))
    if not any(all(point(x) > 0 for x in wanted) for point in points):
        # Advice must be something that can be true.
        wanted = [x if points[0](x) > 0 else -x for x in wanted]
    for x in sorted(wanted, key=lambda x: x.size) if len(wanted) < _SHORT else ():
        others = [other for other in wanted if other is not x]
        wanted = others if others and known_sign(x, others) == 1 else wanted
    lines = [_as_typed(x) for x in wanted]
    if symbols & field.variables or not all(map(_can_be_typed, lines)):
        names = sorted(symbol.name for symbol in symbols - field.variables if symbol not in field.values)
        return f"give {', '.join(names) or 'every symbol'} a number under [values]"
    listed = ", ".join(f'"{line}"' for line in dict.fromkeys(lines))
    return f"add assume = [{listed}] (or the reverse, whichever is true) at the top of the file, or [values]"


def _as_typed(margin: Exact) -> str:
    scale = margin.denominator
    return " < ".join(spell(expanded(side / scale)) for side in _sides(margin.numerator))


def squared_out(x: Exact) -> Exact:
    """A short polynomial with the sign of x, if there is one: l - 2a for l - a - √((l² - a²)/3). Or else x."""
    if x.size > _SHORT or not any(g.kind == "sqrt" and g.symbols for g in x.generators) or known_sign(x) is not None:
        return x
    first, *others = (part for factor in open_factors(x) or [x] for part in _without_roots(factor))
    for plain in (first, -first) if not others and first.size <= x.size else ():
        if known_sign(x, [plain]) == 1 and known_sign(x, [-plain]) == -1:
            return plain
    return x


def _without_roots(factor: Exact) -> list[Exact]:
    """Polynomials whose signs settle that of the factor, if squaring finds some."""
    field, roots = factor.field, [g for g in factor.generators if g.kind == "sqrt" and g.symbols][:3]
    squared = open_factors(field.polynomial(field.norm(factor.parts()[0], roots)[1])) if roots else []
    return squared if squared and known_sign(factor, squared) is not None else [factor]


def _can_be_typed(line: str) -> bool:
    """Whether the reader of problem files takes it back as it is meant."""
    if len(line) > _LONGEST_ADVICE or any(kind.__name__ in line for kind in (sp.CRootOf, sp.Integral, sp.Piecewise)):
        return False
    with suppress(InputError):
        return all(parse(side) is not None for side in line.split(" < "))
    return False
