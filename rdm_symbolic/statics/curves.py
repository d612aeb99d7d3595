"""The axis of a member as an exact curve. A new shape needs one function here."""

from dataclasses import dataclass
from functools import singledispatch

from ..algebra.calculus import derivative, lift, substitute, value_at
from ..algebra.elementary import cos_sin, odd_inverse
from ..algebra.exact import Exact
from ..algebra.parse import S
from ..algebra.radicals import absolute, hypot, sqrt
from ..algebra.signs import imply, known_sign, sign
from ..algebra.spelling import spell
from ..algebra.tidy import Tidier
from ..errors import InputError
from ..model.members import Arc, ArcThrough, Parabola, Path, Profile, Shape, Straight
from .wrench import Vector, dot, minus, normal, scaled, turned

_TURNS = "the path may stop and turn back, depending on a sign"
_LENGTH = "its length depends on which way it runs"


@dataclass(frozen=True, eq=False)
class Curve:
    extent: Exact
    """The last value of s."""
    offset: Vector
    """From the first node to the section at s."""
    speed: Exact
    """Length of member per unit of s."""
    tangent: Vector
    chord: Vector

    def offset_at(self, position: Exact) -> Vector:
        return self.chord if position is self.extent else tuple(substitute(x, position) for x in self.offset)

    def tangent_at(self, position: Exact) -> Vector:
        return position.field.cached((self, position.key), lambda: tuple(value_at(x, position) for x in self.tangent))


def curve(shape: Shape, start: Vector, chord: Vector) -> Curve:
    if not any(chord) and not isinstance(shape, Path):
        raise InputError("its two ends are at the same place; move one, or write a ring as two arcs")
    return _curve(shape, start, chord)


@singledispatch
def _curve(shape: Shape, start: Vector, chord: Vector) -> Curve:
    raise NotImplementedError(shape)


@_curve.register
def _straight(shape: Straight, start: Vector, chord: Vector) -> Curve:
    field, length = chord[0].field, hypot(chord[0], chord[1], _LENGTH)
    tangent = scaled(chord, 1 / length)
    return Curve(length, scaled(tangent, field.s.value), field.one, tangent, chord)


@_curve.register
def _arc(shape: Arc, start: Vector, chord: Vector) -> Curve:
    field = chord[0].field
    sweep = lift(field, shape.sweep)
    side = sign(sweep, "the way the arc turns depends on a sign")
    if not side or sweep * side == 2 * field.pi or not imply(sweep * side, 2 * field.pi):
        raise InputError('an arc sweeps less than a full turn; write a ring as two arcs, and degrees as "90 deg"')
    is_simple = (share := (sweep / field.pi).rational) is not None and 12 % share.denominator == 0
    if not is_simple and not sweep.symbols and not any(g.kind in ("sin", "cos") for x in chord for g in x.generators):
        cos_sin(sweep / 2)  # The radius needs the half angle, so the whole one is written over it.
    cosine, sine = cos_sin(sweep)
    return _circular(chord, sine / (1 - cosine), sweep * side, side)


@_curve.register
def _arc_through(shape: ArcThrough, start: Vector, chord: Vector) -> Curve:
    field = chord[0].field
    before = minus(tuple(lift(field, x) for x in shape.point), start)
    after = minus(chord, before)
    across, along = dot(normal(before), after), dot(before, after)
    side = sign(across, "the side on which the arc passes depends on a sign")
    if not side:
        raise InputError("the point of through is in line with the ends; move it, or remove the key")
    # The chords through the point turn by half the sweep.
    across *= side
    acute = known_sign(along)
    if acute is None or dot(before, before) == dot(after, after):
        half = 2 * odd_inverse("atan", across / (sqrt(dot(before, before) * dot(after, after)) + along))
    else:
        half = odd_inverse("atan", across / along) + field.pi * (acute < 0) if acute else field.pi / 2
    return _circular(chord, along / across * side, 2 * half, side)


def _circular(chord: Vector, cotangent: Exact, extent: Exact, side: int) -> Curve:
    """`cotangent` is that of half the signed sweep."""
    field = extent.field
    centre = tuple((x + y * cotangent) / 2 for x, y in zip(chord, normal(chord), strict=True))
    radius = hypot(centre[0], centre[1], "its radius depends on a sign")
    cosine, sine = cos_sin(field.s.value)
    inward = turned(centre, cosine, sine * side)
    return Curve(extent, minus(centre, inward), radius, scaled(normal(inward), -side / radius), chord)


@_curve.register
def _parabola(shape: Parabola, start: Vector, chord: Vector) -> Curve:
    span, s = _span(chord), chord[0].field.s.value
    return _above_chord(chord, span, 4 * lift(span.field, shape.rise) * s * (span - s) / span**2)


@_curve.register
def _profile(shape: Profile, start: Vector, chord: Vector) -> Curve:
    span = _span(chord)
    with span.field.between(span.field.zero, span):
        height = lift(span.field, shape.height)
    for end in (span.field.zero, span):
        if gap := substitute(height, end):
            raise InputError(
                f"height is {spell(Tidier()(gap))} at s = {spell(Tidier()(end))}, but it is measured from the "
                "chord; make it zero at both ends"
            )
    return _above_chord(chord, span, height)


def _span(chord: Vector) -> Exact:
    if not chord[0]:
        raise InputError("rise and height need ends that are not one above the other; use arc or path")
    return absolute(chord[0], _LENGTH)


def _above_chord(chord: Vector, span: Exact, height: Exact) -> Curve:
    x, y = scaled(chord, span.field.s.value / span)
    return _parametric((x, y + height), span, chord)


@_curve.register
def _path(shape: Path, start: Vector, chord: Vector) -> Curve:
    field = chord[0].field
    extent = lift(field, shape.until)
    if not extent or not imply(field.zero, extent):
        raise InputError("until must be positive; to run the other way, write -s in the path")
    with field.between(field.zero, extent):
        point = tuple(lift(field, x) for x in shape.point)
    offset = tuple(x - substitute(x, field.zero) for x in point)
    reached = tuple(substitute(x, extent) for x in offset)
    if any(minus(reached, chord)) or not any(x.has(S) for x in shape.point):
        wanted, got = (", ".join(spell(Tidier()(x)) for x in vector) for vector in (chord, reached))
        raise InputError(f"the path travels ({got}) but its nodes are ({wanted}) apart; correct path or until")
    return _parametric(offset, extent, chord)


def _parametric(offset: Vector, extent: Exact, chord: Vector) -> Curve:
    velocity = tuple(map(derivative, offset))
    with extent.field.between(extent.field.zero, extent):
        square, speed = dot(velocity, velocity), extent.field.one
        # 1 - cos s is twice the square of sin(s/2), as on a cycloid.
        for factor, power in square.factors()[1]:
            for cosine in (g for g in factor.generators if g.kind == "cos" and factor in (g.value + 1, g.value - 1)):
                if power == 1:
                    half = cos_sin(cosine.arguments[0] / 2)[factor == cosine.value - 1]
                    square, speed = square * 2 / absolute(factor, _TURNS), speed * absolute(half, _TURNS)
        speed *= sqrt(square, _TURNS)
    return Curve(extent, offset, speed, scaled(velocity, 1 / speed), chord)
