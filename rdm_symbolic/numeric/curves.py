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
from ..model.members import Arc, ArcThrough, Member, Parabola, Path, Point, Profile, Straight
from .arithmetic import ONE, ZERO, Matrix, Numbers, Vector, cos_sin, dot, largest, plus, roundoff, to_decimal, to_mpf
from .roots import sign_changes
from .vectors import AXES, ORIGIN, cross, direction, in_space, norm, times

COINCIDENT = Decimal("1e-28")
"""Two positions closer than this part of a member are one."""
_ASIDE = Decimal("1e-24")
"""The step to a section whose local axes stand for a limit."""


class Station(NamedTuple):
    point: Vector
    axes: Matrix
    """The tangent, the local y and the local z."""
    speed: Decimal
    """Length per unit of `s`."""


class Curve(ABC):
    extent: Decimal
    kinks: Sequence[Decimal] = ()
    up: Vector = AXES[2]
    vertical: Vector = AXES[1]

    @abstractmethod
    def trace(self, s: Decimal, side: int = 0) -> tuple[Vector, Vector, Decimal]:
        """The point, the tangent and the speed."""

    def at(self, s: Decimal, side: int = 0) -> Station:
        """At a corner, or where the tangent is along `up`, the axes are those before (`side` -1) or beyond (1)."""
        point, tangent, speed = self.trace(s, side)
        across = cross(self.up, tangent)
        if largest(across) < 10 * COINCIDENT:
            step = (side or (1 if 2 * s < self.extent else -1)) * self.extent * _ASIDE
            across = cross(self.up, self.trace(s + step)[1])
        if largest(across) < COINCIDENT**2:
            if self.up[0] or self.up[1]:
                raise InputError("up lies along the member; give a direction across it")
            across = AXES[1]
        y = direction(across) if dot(self.up, tangent) else across
        return Station(point, (tangent, y, cross(tangent, y)), speed)

    def natural(self, s: Decimal, side: int) -> Station:
        """With the curve's own normals as axes."""
        station, normal = self.at(s, side), self.binormal(s)
        return station._replace(axes=(station.axes[0], cross(normal, station.axes[0]), normal))

    def crossings(self, normal: Vector) -> list[Decimal]:
        """The sections at which the tangent passes through the plane that has this normal."""

        def share(s: Decimal) -> Decimal:
            value = dot(self.trace(s)[1], normal)
            return value if abs(value) > roundoff(10) else ZERO

        return sign_changes(share, ZERO, self.extent, self.extent * COINCIDENT**2)

    def alignments(self, line: Vector) -> list[Decimal]:
        """The sections at which the tangent passes through this direction."""
        if not any(dot(tangent, line) for tangent in self._some_tangents):
            return []
        aside = max((cross(line, tangent) for tangent in self._some_tangents), key=largest)
        found = self.crossings(cross(aside, line))
        return [s for s in found if largest(cross(line, self.trace(s)[1])) < _ASIDE]

    def slope_cosine(self, station: Station) -> Decimal:
        return norm(cross(station.axes[0], self.vertical))

    def binormal(self, s: Decimal) -> Vector:
        if self.normal is not None:
            return self.normal
        return direction(cross(*(self.trace(s + side * self.extent * _ASIDE)[1] for side in (-1, 1))))

    @cached_property
    def normal(self) -> Vector | None:
        """Of the plane of the curve, if it has one, with its first component positive. An arc has its axis instead."""
        first, second, third = self._some_tangents
        normal = max(cross(first, second), cross(second, third), key=largest)
        if largest(normal) < _ASIDE:
            raise InputError("Mn, Mb, Vn and Vb belong to a curved member; ask for My, Mz, Vy or Vz")
        if any(abs(dot(normal, tangent)) > _ASIDE for tangent in (first, third)):
            return None
        normal = direction(normal)
        return times(ONE.copy_sign(next(x for x in normal if abs(x) > _ASIDE)), normal)

    @cached_property
    def _some_tangents(self) -> Matrix:
        return [self.trace(self.extent * k / 17)[1] for k in (3, 8, 14)]

    @cached_property
    def size(self) -> Decimal:
        """Roughly the length."""
        return sum(self.trace(self.extent * k / 17)[2] for k in (3, 8, 14)) * self.extent / 3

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
        self.extent = self.size = norm(chord)
        self.tangent = direction(chord)

    def trace(self, s: Decimal, side: int = 0) -> tuple[Vector, Vector, Decimal]:
        return times(s, self.tangent), self.tangent, ONE

    def crossings(self, normal: Vector) -> list[Decimal]:
        return []


class Circle(Curve):
    def __init__(self, chord: Vector, sweep: Decimal, axis: Vector) -> None:
        self.extent = abs(sweep)
        if not COINCIDENT < self.extent < to_decimal(2 * mp.pi) - COINCIDENT:
            raise InputError("the arc is flat, or a full turn or more; make it straight, or split it")
        self.normal = direction(axis)
        along, axis = direction(chord), times(ONE.copy_sign(sweep), self.normal)
        if abs(dot(along, axis)) > _ASIDE:
            raise InputError("its chord is not normal to the axis of the arc; correct axis, or use through")
        cos, sin = cos_sin(self.extent / 2)
        self.radius = norm(chord) / (2 * sin)
        self.tangent = plus(times(cos, along), cross(axis, along), -sin)
        self.inward = cross(axis, self.tangent)

    def trace(self, s: Decimal, side: int = 0) -> tuple[Vector, Vector, Decimal]:
        cos, sin = cos_sin(s)
        point = plus(times(self.radius * sin, self.tangent), self.inward, self.radius * (1 - cos))
        return point, plus(times(cos, self.tangent), self.inward, sin), self.radius


class Parabolic(Curve):
    def __init__(self, chord: Vector, rise: Decimal, vertical: Vector) -> None:
        self.extent = _span(chord, vertical)
        self.rate = times(1 / self.extent, plus(chord, vertical, 4 * rise))
        self.bend = times(-4 * rise / self.extent**2, vertical)

    def trace(self, s: Decimal, side: int = 0) -> tuple[Vector, Vector, Decimal]:
        speed = norm(rate := plus(self.rate, self.bend, 2 * s))
        return times(s, plus(self.rate, self.bend, s)), times(1 / speed, rate), speed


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
        if largest(plus(self.trace(extent, -1)[0], chord, -1)) > self.size / 10**20:
            raise InputError("the curve does not end at the second node; correct its formula, or move the node")

    def trace(self, s: Decimal, side: int = 0) -> tuple[Vector, Vector, Decimal]:
        # A step aside also avoids the division by zero at a vertical tangent.
        s += side * self.extent * roundoff(15)
        point = [d * s + f(s) - o for d, f, o in zip(self.drift, self.coordinates, self.origin, strict=True)]
        rate = [d + rate(s) for d, rate in zip(self.drift, self.rates, strict=True)]
        if not (speed := norm(rate)):
            raise InputError("the path stands still; make its point move with s")
        return point, [x / speed for x in rate], speed


def curve_of(member: Member, first: Vector, second: Vector, vertical: int | None, numbers: Numbers) -> Curve:
    """Without a `vertical`, the problem holds nothing that needs one."""
    upward = AXES[2 if vertical is None else vertical]
    curve = _shape_of(member, first, second, upward, numbers)
    curve.up, curve.vertical = _direction(member.up, numbers), upward
    return curve


def _shape_of(member: Member, first: Vector, second: Vector, vertical: Vector, numbers: Numbers) -> Curve:
    chord, shape = plus(second, first, -1), member.shape
    if isinstance(shape, Path):
        return Parametric(chord, ORIGIN, (*shape.point, sp.S.Zero)[:3], numbers(shape.until), numbers)
    if largest(chord) <= largest(first) * COINCIDENT:
        raise InputError("its two nodes are at the same place; move one")
    match shape:
        case Straight():
            return Line(chord)
        case Arc(sweep):
            return Circle(chord, numbers(sweep), _direction(member.axis, numbers))
        case ArcThrough(point):
            through = in_space([numbers(coordinate) for coordinate in point])
            a, b = plus(through, first, -1), plus(second, through, -1)
            # The two chords turn by half the sweep, wherever the point lies on the arc.
            return Circle(chord, to_decimal(2 * mp.atan2(to_mpf(norm(cross(a, b))), to_mpf(dot(a, b)))), cross(a, b))
        case Parabola(rise):
            return Parabolic(chord, numbers(rise), vertical)
        case Profile(height):
            return _above(chord, height, vertical, numbers)


def _direction(given: Point | None, numbers: Numbers) -> Vector:
    return AXES[2] if given is None else direction([numbers(x) for x in given])


def _span(chord: Vector, vertical: Vector) -> Decimal:
    if (span := norm(cross(chord, vertical))) <= largest(chord) * COINCIDENT:
        raise InputError("its chord is vertical, so nothing is above it; use arc, through or path")
    return span


def _above(chord: Vector, height: sp.Expr, vertical: Vector, numbers: Numbers) -> Curve:
    span, formulas = _span(chord, vertical), [height if share else sp.S.Zero for share in vertical]
    curve = Parametric(chord, [component / span for component in chord], formulas, span, numbers)
    if largest(curve.origin) > curve.size / 10**20:
        raise InputError("the height is not zero at the nodes; measure it from the chord")
    return curve
