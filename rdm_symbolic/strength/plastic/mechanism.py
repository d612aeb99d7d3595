"""The kinematic theorem: the factor of a mechanism from its work equation, least over the places of its hinges."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import sympy as sp

from ...algebra.calculus import derivative, lift, substitute
from ...algebra.elimination import Elimination
from ...algebra.exact import Exact
from ...algebra.parse import positive
from ...algebra.points import Point
from ...algebra.zeros import value_at_zero, zeros
from ...energy.analysis import Analysis
from ...errors import NoClosedFormError
from ..load_cases import free_name, load_cases
from .programme import Found
from .zones import Hinge

_NEAR = 3e-4
"""How well the programme places a hinge, as a share of its zone."""


@dataclass(frozen=True, eq=False)
class Mechanism:
    hinges: list[Hinge]
    rotations: list[Exact]
    """The motion of each hinge, on which its force works."""
    constant_work: Exact
    growing_work: Exact
    """Of the loads, at a factor of one."""

    @property
    def plastic_work(self) -> Exact:
        return self.growing_work.field.dot((x.limit, y) for x, y in zip(self.hinges, self.rotations, strict=True))

    @property
    def factor(self) -> Exact:
        return (self.plastic_work - self.constant_work) / self.growing_work


@dataclass(frozen=True, eq=False)
class Best:
    trial: Mechanism
    """With a symbol for the position of each hinge inside a span."""
    places: dict[sp.Symbol, Exact]
    final: Mechanism
    factor: Exact


def mechanism(analysis: Analysis, hinges: Sequence[Hinge], point: Point) -> Mechanism | None:
    """Rotations that no self-stress works on; None unless these hinges allow exactly one such motion."""
    field, (constant, growing) = analysis.field, load_cases(analysis)
    rows = {r: {i: hinge.force(r.unit) for i, hinge in enumerate(hinges)} for r in analysis.redundants}
    motions = Elimination(rows, range(len(hinges)), stage="finding the mechanism").null_space(field.one)
    if len(motions) != 1 or len(motion := next(iter(motions.values()))) < len(hinges):
        return None
    # A book calls θ the least rotation, at a hinge whose place is known.
    unit = min(
        motion, key=lambda i: (hinges[i].is_inside, hinges[i].zone.force[0] != "M", round(abs(point(motion[i])), 9))
    )
    rotations = [motion[i] / motion[unit] * hinges[unit].side for i in range(len(hinges))]
    works = [
        field.dot((x.force(case.released), y) for x, y in zip(hinges, rotations, strict=True)) if case else field.zero
        for case in (constant, growing)
    ]
    return Mechanism(list(hinges), rotations, *works) if works[1] else None


def best_mechanism(analysis: Analysis, found: Sequence[Found], point: Point) -> Best:
    field = analysis.field
    inside = [x for x in found if _NEAR < x.share < 1 - _NEAR]
    letter = free_name(analysis, "x", "xi", "c")
    symbols = {x: positive(f"{letter}_{k + 1}" if len(inside) > 1 else letter) for k, x in enumerate(inside)}
    point = point.moved({symbols[x]: point(_at(x, 0)) + x.share * point(x.zone.high - x.zone.low) for x in inside})

    def built(places: dict[Found, Exact]) -> Mechanism | None:
        ends = {x: x.zone.high if x.share > 0.5 else x.zone.low for x in found}
        with field.scope():
            for x, place in places.items():
                field.record(x.zone.low, place, "local")
                field.record(place, x.zone.high, "local")
            return mechanism(analysis, [Hinge(x.zone, places.get(x, ends[x]), x.side) for x in found], point)

    simple = {x: _at(x, Fraction(x.share).limit_denominator(24)) for x in inside}
    trial = built({x: field.symbol(symbol).value for x, symbol in symbols.items()})
    if trial is None:
        # The geometry itself places the hinges.
        if (fixed := built(simple)) is None:
            raise NoClosedFormError(
                "the places of the hinges have no closed form; put nodes near them, and use --numeric"
            )
        return Best(fixed, {}, fixed, fixed.factor)
    if not inside:
        return Best(trial, {}, trial, trial.factor)
    places, factor = _least(trial.factor, symbols, simple, point)
    final = built(places)
    assert final
    return Best(trial, {symbols[x]: place for x, place in places.items()}, final, factor)


def _at(found: Found, share: Exact | Fraction | int) -> Exact:
    return found.zone.low + (found.zone.high - found.zone.low) * share


def _least(
    factor: Exact, symbols: dict[Found, sp.Symbol], simple: dict[Found, Exact], point: Point
) -> tuple[dict[Found, Exact], Exact]:
    field, first = factor.field, next(iter(symbols))
    slopes = [derivative(factor, symbol) for symbol in symbols.values()]

    def placed(x: Exact, places: dict[Found, Exact]) -> Exact:
        return reduce(lambda value, hinge: substitute(value, places[hinge], symbols[hinge]), places, x)

    misses = ((point(at) - point.number(symbols[x])) / point(_at(x, 1) - _at(x, 0)) for x, at in simple.items())
    if max(map(abs, misses)) < _NEAR and not any(placed(slope, simple) for slope in slopes):
        return simple, placed(factor, simple)
    # Spans alike have their hinges at one share of their length, from one end or the other.
    s = field.s.value
    shares = {x: s if abs(x.share - first.share) < _NEAR else 1 - s for x in symbols}
    if all(min(abs(x.share - first.share), abs(1 - x.share - first.share)) < _NEAR for x in symbols):
        tied = {x: _at(x, share) for x, share in shares.items()}
        along = placed(factor, tied)
        for root in zeros(derivative(along), field.one)[0]:
            if abs(point(root) - first.share) < _NEAR and not any(value_at_zero(placed(x, tied), root) for x in slopes):
                return {x: substitute(place, root) for x, place in tied.items()}, value_at_zero(along, root)
    for _ in range(12):
        for symbol, slope in zip(symbols.values(), slopes, strict=True):
            point = point.moved({symbol: point.number(symbol) - point(slope) / point(derivative(slope, symbol))})
    decimals = {x: (point.number(symbols[x]) - point(_at(x, 0))) / point(_at(x, 1) - _at(x, 0)) for x in symbols}
    places = {x: _at(x, lift(field, sp.Float(share, 12))) for x, share in decimals.items()}
    return places, placed(factor, places)
