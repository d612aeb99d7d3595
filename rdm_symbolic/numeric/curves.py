"""The axis of a member, measured from its first node."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import sympy as sp
from mpmath import mp

from ..algebra.parse import S
from ..errors import InputError
from ..model.loads import End, Position
from ..model.members import Arc, ArcThrough, Parabola, Path, Profile, Shape, Straight
from .arithmetic import ONE, ZERO, Numbers, Vector, cos_sin, largest, plus, roundoff, to_decimal, to_mpf

COINCIDENT = Decimal("1e-28")
"""Two positions closer than this part of a member are one."""


class Station(NamedTuple):
    x: Decimal
    y: Decimal
    tx: Decimal
    ty: Decimal
    speed: Decimal
    """Length per unit of `s`."""


class Curve(ABC):
    extent: Decimal
    kinks: Sequence[Decimal] = ()

    @abstractmethod
    def at(self, s: Decimal, side: int = 0) -> Station:
        """At a corner, the tangent is that before (`side` -1) or beyond (1)."""

    @cached_property
    def size(self) -> Decimal:
        """Roughly the length."""
        return sum(self.at(self.extent * k / 17).speed for k in (3, 8, 14)) * self.extent / 3

    def locate(self, position: Position, numbers: Numbers) -> Decimal:
        return self.extent * position.value if isinstance(position, End) else self.within(numbers(position))

    def within(self, s: Decimal, slack: Decimal = COINCIDENT) -> Decimal:
        if not -slack <= s / self.extent <= 1 + slack:
            raise InputError(
                f"the position {float(s):.12g} is outside the member; keep s between 0 and {float(self.extent):.12g}"
            )
        return min(max(s, ZERO), self.extent)


class Line(Curve):
    def __init__(self, chord: Vector) -> None:
        self.extent = self.size = _length(chord)
        self.tx, self.ty = (component / self.extent for component in chord)

    def at(self, s: Decimal, side: int = 0) -> Station:
        return Station(s * self.tx, s * self.ty, self.tx, self.ty, ONE)


class Circle(Curve):
    def __init__(self, chord: Vector, sweep: Decimal) -> None:
        self.extent, self.turn = abs(sweep), 1 if sweep > 0 else -1
        if not COINCIDENT < self.extent < to_decimal(2 * mp.pi) - COINCIDENT:
            raise InputError("the arc is flat, or a full turn or more; make it straight, or split it")
        cos, sin = cos_sin(sweep / 2)
        length = _length(chord)
        self.radius = length / (2 * abs(sin))
        self.tx, self.ty = (chord[0] * cos + chord[1] * sin) / length, (chord[1] * cos - chord[0] * sin) / length

    def at(self, s: Decimal, side: int = 0) -> Station:
        cos, sin = cos_sin(self.turn * s)
        tx, ty = self.tx * cos - self.ty * sin, self.ty * cos + self.tx * sin
        lever = self.turn * self.radius
        return Station(lever * (ty - self.ty), lever * (self.tx - tx), tx, ty, self.radius)


class Parabolic(Curve):
    def __init__(self, chord: Vector, rise: Decimal) -> None:
        self.extent = _span(chord)
        self.direction = ONE.copy_sign(chord[0])
        self.slope, self.bend = (chord[1] + 4 * rise) / self.extent, -4 * rise / self.extent**2

    def at(self, s: Decimal, side: int = 0) -> Station:
        slope = self.slope + 2 * self.bend * s
        speed = _length((ONE, slope))
        return Station(
            self.direction * s, (self.slope + self.bend * s) * s, self.direction / speed, slope / speed, speed
        )


class Parametric(Curve):
    """The point `drift * s + formulas(s)`, moved to start at the first node."""

    def __init__(
        self, chord: Vector, drift: Vector, formulas: Sequence[sp.Expr], extent: Decimal, numbers: Numbers
    ) -> None:
        if extent <= 0:
            raise InputError("s has no range on this path; make until positive")
        self.extent, self.drift = extent, drift
        self.coordinates = [numbers.function(formula) for formula in formulas]
        self.rates = [numbers.function(formula.diff(S)) for formula in formulas]
        self.kinks = [s for formula in formulas for s in numbers.kinks(formula, ZERO, extent)]
        self.origin = [coordinate(extent * roundoff(15)) for coordinate in self.coordinates]
        if largest(plus(self.at(extent, -1)[:2], chord, -1)) > self.size / 10**20:
            raise InputError("the curve does not end at the second node; correct its formula, or move the node")

    def at(self, s: Decimal, side: int = 0) -> Station:
        # A step aside also avoids the division by zero at a vertical tangent.
        s += side * self.extent * roundoff(15)
        x, y = (d * s + f(s) - o for d, f, o in zip(self.drift, self.coordinates, self.origin, strict=True))
        dx, dy = (d + rate(s) for d, rate in zip(self.drift, self.rates, strict=True))
        if not (speed := _length((dx, dy))):
            raise InputError("the path stands still; make its point move with s")
        return Station(x, y, dx / speed, dy / speed, speed)


def curve_of(shape: Shape, first: Vector, second: Vector, numbers: Numbers) -> Curve:
    chord = plus(second, first, -1)
    if isinstance(shape, Path):
        return Parametric(chord, (ZERO, ZERO), shape.point, numbers(shape.until), numbers)
    if largest(chord) <= largest(first) * COINCIDENT:
        raise InputError("its two nodes are at the same place; move one")
    match shape:
        case Straight():
            return Line(chord)
        case Arc(sweep):
            return Circle(chord, numbers(sweep))
        case ArcThrough(point):
            through = [numbers(coordinate) for coordinate in point]
            (ax, ay), (bx, by) = plus(through, first, -1), plus(second, through, -1)
            # The two chords turn by half the sweep, wherever the point lies on the arc.
            return Circle(chord, to_decimal(2 * mp.atan2(to_mpf(ax * by - ay * bx), to_mpf(ax * bx + ay * by))))
        case Parabola(rise):
            return Parabolic(chord, numbers(rise))
        case Profile(height):
            return _above(chord, height, numbers)


def _span(chord: Vector) -> Decimal:
    if abs(chord[0]) <= abs(chord[1]) * COINCIDENT:
        raise InputError("its chord is vertical, so nothing is above it; use arc, through or path")
    return abs(chord[0])


def _above(chord: Vector, height: sp.Expr, numbers: Numbers) -> Curve:
    span = _span(chord)
    curve = Parametric(chord, [component / span for component in chord], (sp.S.Zero, height), span, numbers)
    if abs(curve.origin[1]) > curve.size / 10**20:
        raise InputError("the height is not zero at the nodes; measure it from the chord")
    return curve


def _length(chord: Vector) -> Decimal:
    return (chord[0] * chord[0] + chord[1] * chord[1]).sqrt()
