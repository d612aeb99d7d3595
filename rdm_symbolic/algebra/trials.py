"""The one door through which a claim that has no proof may enter a result.

A claim is tried at many points. One failure refutes it. Passing proves nothing, so `confirm` records the claim among
the facts of the field; every result that is built on it then says that it was only confirmed by trial.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import sympy as sp

from .field import Field
from .points import Point
from .sampling import far_points, moderate_points, nearby_points, searching_points, typical_points

Test = Callable[[Point], bool]
"""Whether the claim holds at a point."""

_FEW = 16


def example(field: Field, symbols: Iterable[sp.Symbol]) -> Point:
    """The given values, with typical numbers for the other symbols. It may suggest an answer, and never shows one."""
    return typical_points(field, symbols, 1, pinned=True)[0]


def trial_points(
    field: Field, symbols: Iterable[sp.Symbol], pinned: bool = False, costly: bool = True
) -> Iterator[Point]:
    """The given values first, then points around them, then far ones. When `pinned`, a symbol keeps its value."""
    symbols = set(symbols) - {field.s.expr}
    yield (centre := example(field, symbols))
    if all(pinned and symbol in field.values for symbol in symbols):
        return
    if not pinned and symbols & field.values.keys():
        for decades in (0.5, 2):
            yield from islice(nearby_points(field, centre, symbols, decades), _FEW // 2)
    if costly:
        yield from islice(moderate_points(field, symbols, pinned), _FEW)
    else:
        yield from searching_points(field, symbols, pinned)
    yield from far_points(field, symbols, pinned)


def is_refuted(
    field: Field, symbols: Iterable[sp.Symbol], test: Test, pinned: bool = False, costly: bool = True
) -> bool:
    return not all(map(test, trial_points(field, symbols, pinned, costly)))


def confirm(field: Field, symbols: Iterable[sp.Symbol], test: Test, costly: bool = True) -> bool:
    """Rely on a claim for all values, or else for the given ones, and record which. False if both are refuted."""
    symbols = set(symbols) - {field.s.expr}
    if not is_refuted(field, symbols, test, costly=costly):
        if symbols:  # With none, the one point that there is has been computed.
            field.claim("unproved", test)
        return True
    if symbols.isdisjoint(field.values) or is_refuted(field, symbols, test, pinned=True, costly=costly):
        return False
    field.claim("valued", test)
    if not symbols <= field.values.keys():
        field.claim("unproved", test)
    return True
