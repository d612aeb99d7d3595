"""Values of real size, at which two formulas may part that agree near one: |40000 - P| is 40000 - P up to 40 kN."""

import random
from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

from ...algebra.field import Field
from .rounding import Values

_AROUND, _MOST_SIZES = 3, 4
_FAR = (sp.Integer(10) ** 12, sp.Integer(10) ** -12)


def real_sizes(field: Field, start: Values, moving: Sequence[sp.Symbol], formulas: Iterable[sp.Expr]) -> list[Values]:
    """The problem's own values and some around them; then those near the numbers that the formulas hold.

    Only the `moving` symbols leave `start`. The caller drops the values that break a fact.
    """
    formulas, draw = list(formulas), random.Random(1)
    given = {**start, **{x: field.values[x] for x in moving if x in field.values}}
    scalable = [x for x in moving if not x.is_integer]
    found = [given]
    if given != start:
        found += (_scattered(given, scalable, draw) for _ in range(_AROUND))
    sizes = _sizes_in(formulas)
    # Ratios of polynomials that agree near one agree everywhere; but what they are compared with may have a kink.
    if all(formula.is_rational_function() for formula in formulas):
        for size in sizes if scalable else ():
            found += _resized(field, given, draw.choice(scalable), 3 * size, scalable)
        return found
    near = [size for number in sizes for size in (3 * number, number / 3)]
    for x in scalable:
        if any(formula.has(x) for formula in formulas):
            for size in (*near, *_FAR):
                found += _resized(field, given, x, size, scalable)
    return found


def _scattered(values: Values, symbols: Sequence[sp.Symbol], draw: random.Random) -> Values:
    return {**values, **{x: values[x] * sp.Rational(draw.randint(50, 200), 101) for x in symbols}}


def _sizes_in(formulas: Iterable[sp.Expr]) -> list[sp.Rational]:
    """The numbers that lie farthest from one. The others are within reach of the usual points."""
    numbers = {abs(number) for formula in formulas for number in formula.atoms(sp.Rational) if number}
    remote = [number for number in numbers if max(number, 1 / number) >= 1000]
    return sorted(remote, key=lambda number: (max(number, 1 / number), number))[-_MOST_SIZES:]


def _resized(
    field: Field, values: Values, symbol: sp.Symbol, size: sp.Rational, scalable: Sequence[sp.Symbol]
) -> Iterator[Values]:
    """With one symbol at this size: alone, and then with those that a fact ties to it, as a < l does."""
    if values[symbol] == 0:
        return
    scale = size / abs(values[symbol])
    yield {**values, symbol: values[symbol] * scale}
    if not symbol.is_positive:
        yield {**values, symbol: -values[symbol] * scale}
    tied = [x for x in scalable if any(x in fact.symbols for fact in field.facts_about([symbol]))]
    if len(tied) > 1:
        yield {**values, **{x: values[x] * scale for x in tied}}
