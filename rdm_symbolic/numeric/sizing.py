"""A size, by solving the structure again and again.

The conditions may hold on a narrow range only, or on several, so all sizes are scanned before a root is sought.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import groupby, pairwise
from typing import SupportsFloat, TypeVar

from ..errors import InputError, RdmError
from .roots import root_between

Excess = Callable[[Decimal], Decimal | None]
"""Positive where a condition fails, mostly within ±1. It is None where there is no such structure."""
Sample = tuple[Decimal, Decimal]
Number = TypeVar("Number", bound=SupportsFloat)

_MOST_STEPS, _EDGE_STEPS, _DIP_STEPS, _MOST_DIPS = 40, 12, 16, 4
_LEVEL_STEPS = 12
"""A condition that does not depend on the size may hide the others for so long."""
_FAR, _LEVEL, _TOLERANCE = Decimal("0.9999"), Decimal("1e-7"), Decimal("1e-21")


class SeparateRangesError(InputError):
    """There is no one range of sizes to give the end of."""


def boundary(excess: Excess, start: Decimal, sense: int) -> Decimal:
    """The upper (1) or lower (-1) end of the range in which the conditions hold."""
    if (here := excess(start)) is None:
        raise InputError("what is assumed leaves it no value; check assume and the values")
    samples = sorted([(start, here), *(x for way in (1, -1) for x in _outward(excess, (start, here), way))])
    dips = [three for three in zip(samples, samples[1:], samples[2:], strict=False) if _is_dip(*three)]
    samples = sorted([*samples, *(x for three in dips[:_MOST_DIPS] for x in _across(excess, *three))])

    def root(k: int) -> Decimal:
        return root_between(excess, *samples[k], *samples[k + 1], samples[k][0] * _TOLERANCE)

    return end_of_range([x <= 0 for _, x in samples], root, sense)


def end_of_range(holds: Sequence[bool], boundary_after: Callable[[int], Number], sense: int) -> Number:
    """`holds` tells, for each of some growing sizes, whether the conditions hold there."""
    changes = [k for k, (a, b) in enumerate(pairwise(holds)) if a != b]
    ranges = sum(is_met for is_met, _ in groupby(holds))
    if not ranges:
        raise InputError("the conditions hold together for no value tried; relax one of them")
    if ranges > 1:
        ends = ", ".join(f"{float(boundary_after(k)):.4g}" for k in changes)
        raise SeparateRangesError(
            f"the conditions hold on separate ranges, which end at {ends} (in SI); choose one with assume"
        )
    for k in changes:
        if holds[k] == (sense > 0):
            return boundary_after(k)
    how = f"hold however {'large' if sense > 0 else 'small'} it is" if changes else "always hold"
    raise InputError(f"the conditions {how}; check them, and whether it is smallest(...) or largest(...)")


def _tried(excess: Excess, x: Decimal) -> Decimal | None:
    with suppress(RdmError):  # A load leaves its member, or a wall fills its tube.
        return excess(x)
    return None


def _outward(excess: Excess, start: Sample, way: int) -> Iterator[Sample]:
    """Until the outcome is beyond doubt, or the structure is about to cease."""
    (x, here), step, refused, level = start, Decimal(4), 0, 0
    for _ in range(_MOST_STEPS):
        there = _tried(excess, further := x * step**way)
        if there is None or refused:
            step, refused = step.sqrt(), refused + 1
        if there is not None:
            yield further, there
            level = level + 1 if abs(there - here) < _LEVEL else 0
            if level > _LEVEL_STEPS or (there * here > 0 and _FAR < abs(here) < abs(there) < 1):
                return
            x, here = further, there
        if refused > _EDGE_STEPS:
            return


def _is_dip(*three: Sample) -> bool:
    """Whether the excess comes back toward zero in the middle, and so may cross it unseen."""
    before, middle, after = (x if three[1][1] > 0 else -x for _, x in three)
    return middle <= min(before, after) and middle < max(before, after) - _LEVEL


def _across(excess: Excess, before: Sample, middle: Sample, after: Sample) -> Iterator[Sample]:
    """A sample of the other sign, if the dip reaches one."""
    side, low, high = 1 if middle[1] > 0 else -1, before[0], after[0]
    for _ in range(_DIP_STEPS):
        x, least = middle
        trial = (x * (high if high / x > x / low else low)).sqrt()
        if (there := _tried(excess, trial)) is None:
            return
        if there * side < 0:
            yield trial, there
            return
        if there * side < least * side:
            middle, (low, high) = (trial, there), (x, high) if trial > x else (low, x)
        else:
            low, high = (low, trial) if trial > x else (trial, high)
