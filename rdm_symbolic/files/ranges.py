"""What each symbol of an exam may be: a list, a range, a neighbourhood of its value, or what is usual for its kind."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import sympy as sp

from ..algebra.units import NUMBER, Measure
from ..errors import InputError, located
from .limits import MOST
from .values import Formulas, listed, name
from .words import table

FINENESS = (5, 9, 20)
"""The least number of values in a range whose step is left to us: first the roundest, then finer if they run out."""
_MOST = MOST["values"]
_SMALLEST, _LARGEST = sp.Rational(1, 10**30), 10**30
"""Answers are worked in floating point."""


@dataclass(frozen=True)
class Allowed:
    levels: tuple[tuple[Measure, ...], ...]
    """One for each of `FINENESS`."""
    typed: Any
    """One of them, as a problem file would have it."""


def read_allowed(value: Any, formulas: Formulas) -> Allowed:
    if isinstance(value, Mapping):
        return _range(table(value, ("from", "to", "step", "unit")), formulas)
    if not (entries := listed(value)):
        raise InputError('the list is empty; write some values, as ["4 m", "5 m"]')
    measures = _alike([_measure(entry, formulas) for entry in entries])
    if len({measure.value for measure in measures}) < len(measures):
        raise InputError("a value is listed twice; correct or remove one")
    return Allowed((tuple(measures),) * len(FINENESS), entries[0])


def around(value: Any, formulas: Formulas, spread: sp.Rational) -> Allowed:
    """Round values within a share of a given one."""
    measure = _measure(value, formulas)
    if not measure.number.is_Rational or measure.number == 0:
        return read_allowed(value, formulas)
    low, high = sorted(measure.number * (1 + side * spread) for side in (-1, 1))
    return Allowed(tuple(_round(measure, low, high, count) for count in FINENESS), value)


def _measure(value: Any, formulas: Formulas) -> Measure:
    given = formulas.given(value)
    measure = given if isinstance(given, Measure) else Measure(given, NUMBER, given, "", sp.S.One)
    if measure.value and not _SMALLEST <= abs(measure.value) <= _LARGEST:
        raise InputError("the values of an exam lie between 1e-30 and 1e30 in size; take other units")
    return measure


def _alike(measures: list[Measure]) -> list[Measure]:
    if len({measure.dimension for measure in measures if measure.unit or measure.value}) > 1:
        units = " and ".join(dict.fromkeys(measure.unit or "a bare number" for measure in measures))
        raise InputError(f'{units} are not of one kind; give each number its unit, as "4 m" and "8 m"')
    return measures


def _range(entry: Mapping[str, Any], formulas: Formulas) -> Allowed:
    if "from" not in entry or "to" not in entry:
        raise InputError('a range has two ends, as { from = "4 m", to = "8 m" }')
    typed = {key: entry[key] for key in ("to", "from", "step") if key in entry}
    if "unit" in entry:
        with located("unit"):
            if not all(isinstance(x, int | float | Decimal) for x in typed.values()):
                raise InputError('with this key, from, to and step are bare numbers, as from = 4, to = 8, unit = "m"')
            typed = {key: f"{x} {name(entry['unit'])}" for key, x in typed.items()}
    measures = _alike([_measure(x, formulas) for x in typed.values()])
    first = measures[0] if measures[0].unit or not measures[1].unit else measures[1]
    high, low, *step = (measure.value / first.scale for measure in measures)
    if not all(x.is_Rational for x in (low, high, *step)):
        raise InputError('a range runs between plain numbers, as "30 deg" and "60 deg"; list any other values')
    if not low < high:
        raise InputError(f"from must be less than to; write from = {typed['to']!r} if it is the least value")
    if not step:
        return Allowed(tuple(_round(first, low, high, count) for count in FINENESS), typed["to"])
    if not 0 < step[0] <= high - low or (high - low) / step[0] > _MOST:
        raise InputError(f"the step must be positive, fit in the range, and give at most {_MOST} values; correct it")
    grid = tuple(first.with_number(low + k * step[0]) for k in range(int((high - low) / step[0]) + 1))
    return Allowed((grid,) * len(FINENESS), typed["to"])


def _round(like: Measure, low: sp.Rational, high: sp.Rational, count: int) -> tuple[Measure, ...]:
    """The multiples of the largest of 1, 2 and 5 times a power of ten that gives so many."""
    top = math.ceil(math.log10((high - low).p) - math.log10((high - low).q))
    steps = (digit * sp.Integer(10) ** power for power in range(top, top - 5, -1) for digit in (5, 2, 1))
    step = next(step for step in steps if high // step + (-low) // step + 1 >= count)
    return tuple(like.with_number(k * step) for k in range(-((-low) // step), high // step + 1))
