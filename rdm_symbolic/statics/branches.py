"""A Piecewise in s, cut into the stretches of a member on each of which it is one ordinary formula."""

from collections.abc import Iterator, Mapping
from itertools import pairwise, permutations

import sympy as sp
from sympy.core.relational import Relational

from ..algebra.calculus import derivative, lift, varying
from ..algebra.exact import Exact
from ..algebra.field import Field
from ..algebra.parse import S
from ..algebra.signs import imply
from ..algebra.spelling import spell
from ..algebra.stepped import by_sign, lift_pieces
from ..algebra.tidy import Tidier
from ..errors import InputError, UndecidedError

Branch = tuple[Exact, Exact, sp.Expr]
"""From, to, and the formula in between."""

_MOST_ORDERED = 5


def branches(expr: sp.Expr, low: Exact, high: Exact, extent: Exact) -> list[Branch]:
    """As for any position, one at which the formula changes lies on the member unless it is known not to."""
    if not expr.has(sp.Piecewise):
        return [(low, high, expr)]
    field = extent.field
    places = {test: place for test in conditions_of(expr) if (place := _place(field, test)) is not None}
    for place in places.values():
        if imply(field.zero, place):
            imply(place, extent)
    try:
        return _merged(_cut(expr, low, high))
    except UndecidedError:
        for first, second in pairwise(_natural_order(expr, places)):
            imply(first, second, "given")
        return _merged(_cut(expr, low, high))


def conditions_of(expr: sp.Expr) -> list[Relational]:
    return sorted(expr.atoms(Relational), key=sp.default_sort_key)


def holds(test: Relational, side: int) -> sp.Basic:
    """Its truth, where its left side less its right has this sign."""
    return test.func(side, 0)


def _place(field: Field, test: Relational) -> Exact | None:
    """Where a condition that is linear in s changes."""
    switch = test.lhs - test.rhs
    if not switch.has(S) or not switch.is_polynomial(S):
        return None
    difference = lift(field, switch)
    slope = derivative(difference)
    return field.s.value - difference / slope if slope and not varying(slope) else None


def _cut(expr: sp.Expr, low: Exact, high: Exact) -> Iterator[Branch]:
    if not (tests := conditions_of(expr)):
        if expr.has(sp.nan):
            raise InputError(
                f"the Piecewise has no value from s = {spell(Tidier()(low))} to {spell(Tidier()(high))}; "
                "end it with a branch for the rest, as (0, True)"
            )
        yield low, high, expr
        return
    test = tests[0]
    for first, last, switch in lift_pieces(low.field, test.lhs - test.rhs, low, high):
        for start, stop, side in by_sign(switch, first, last):
            yield from _cut(expr.xreplace({test: holds(test, side)}), start, stop)


def _merged(parts: Iterator[Branch]) -> list[Branch]:
    merged: list[Branch] = []
    for low, high, formula in parts:
        start = merged.pop()[0] if merged and merged[-1][2] == formula else low
        merged.append((start, high, formula))
    return merged


def _natural_order(expr: sp.Expr, places: Mapping[Relational, Exact]) -> list[Exact]:
    """The one order of the places in which the formula changes at each, as a < b for a load on a < s < b; or none."""
    distinct = {place.key: place for place in places.values()}
    rising = {test: (test.lhs - test.rhs).diff(S).is_positive for test in places}
    if len(distinct) > _MOST_ORDERED or None in rising.values():
        return []

    def beyond(passed: tuple) -> sp.Expr:
        sides = {test: 1 if (place.key in passed) == rising[test] else -1 for test, place in places.items()}
        return expr.xreplace({test: holds(test, side) for test, side in sides.items()})

    orders = [
        order
        for order in permutations(distinct)
        if all(beyond(order[:count]) != beyond(order[: count + 1]) for count in range(len(order)))
    ]
    return [distinct[key] for key in orders[0]] if len(orders) == 1 else []
