"""The axis of a member as an exact curve. A new shape needs one function here."""

from dataclasses import dataclass, replace
from functools import cached_property, singledispatch

from ..algebra.calculus import derivative, lift, substitute, value_at, varying
from ..algebra.elementary import cos_sin, odd_inverse
from ..algebra.exact import Exact
from ..algebra.parse import S
from ..algebra.radicals import absolute, sqrt
from ..algebra.signs import imply, known_sign, sign
from ..algebra.spelling import spell
from ..algebra.stepped import Stepped
from ..algebra.tidy import Tidier
from ..errors import InputError
from ..model.members import Arc, ArcThrough, Parabola, Path, Profile, Shape, Straight
from ..model.space import NATURAL
from .triads import helix_normals, normals_of, twist_of
from .wrench import T, Vector, along, cross, dot, internal_force, length, minus, normal, plus, scaled, unit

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
    plane: Vector | None = None
    """In space, the unit normal of a plane curve."""
    up: Vector = ()
    normals: tuple[Vector, ...] = ()
    """In space, the local y and z; or n and b where the curve is `tilted`."""
    tilted: bool = False

    def resolved(self, force: str, wrench: tuple[T, ...]) -> T:
        """An internal force along the member, from a wrench about its first node."""
        return internal_force(force, wrench, self.offset, self.tangent, self.normals)

    def resolved_at(self, force: str, wrench: Vector, position: Exact) -> Exact:
        """The same at one section, from a wrench about that section."""
        if shares := self.shares(force):
            return position.field.total(self.resolved_at(f, wrench, position) * x.at(position) for f, x in shares)
        tangent = self.tangent if force == "M" else self.tangent_at(position)
        normals = position.field.cached(
            (self, "normals", position.key),
            lambda: tuple(tuple(value_at(x, position) for x in n) for n in self.normals),
        )
        return internal_force(force, wrench, scaled(self.chord, 0), tangent, normals)

    def shares(self, force: str) -> list[tuple[str, Stepped]]:
        """On a tilted curve, a force along the local y or z as a sum of those along n and b."""
        if not self.tilted or force not in NATURAL:
            return []
        cosine, sine = self.twist
        shares = (cosine, sine) if force[1] == "y" else (sine * -1, cosine)
        return [(force[0] + letter, share) for letter, share in zip("nb", shares, strict=True) if share]

    @cached_property
    def twist(self) -> tuple[Stepped, Stepped]:
        return twist_of(self.tangent, self.extent, self.normals, self.up)

    def offset_at(self, position: Exact) -> Vector:
        return self.chord if position is self.extent else tuple(substitute(x, position) for x in self.offset)

    def tangent_at(self, position: Exact) -> Vector:
        return position.field.cached((self, position.key), lambda: tuple(value_at(x, position) for x in self.tangent))


@dataclass(frozen=True)
class Place:
    """What a shape may need besides its chord. `axis` and `up` are for space."""

    start: Vector
    vertical: int | None
    axis: Vector = ()
    up: Vector = ()


def curve(shape: Shape, chord: Vector, place: Place) -> Curve:
    if not any(chord) and not isinstance(shape, Path):
        raise InputError("its two ends are at the same place; move one, or write a ring as two arcs")
    found = _curve(shape, chord, place)
    if len(chord) == 2:
        return found
    if found.plane is None and (normals := helix_normals(found.tangent, place.up)):
        return replace(found, up=place.up, normals=normals, tilted=True)
    if normals := normals_of(found.tangent, found.extent, found.plane, place.up):
        return replace(found, up=place.up, normals=normals)
    assert found.plane
    return replace(found, up=place.up, normals=(cross(found.plane, found.tangent), found.plane), tilted=True)


@singledispatch
def _curve(shape: Shape, chord: Vector, place: Place) -> Curve:
    raise NotImplementedError(shape)


@_curve.register
def _straight(shape: Straight, chord: Vector, place: Place) -> Curve:
    field, extent = chord[0].field, length(chord, _LENGTH)
    tangent = scaled(chord, 1 / extent)
    return Curve(extent, scaled(tangent, field.s.value), field.one, tangent, chord)


@_curve.register
def _arc(shape: Arc, chord: Vector, place: Place) -> Curve:
    field = chord[0].field
    sweep = lift(field, shape.sweep)
    side = sign(sweep, "the way the arc turns depends on a sign")
    if not side or sweep * side == 2 * field.pi or not imply(sweep * side, 2 * field.pi):
        raise InputError('an arc sweeps less than a full turn; write a ring as two arcs, and degrees as "90 deg"')
    is_simple = (share := (sweep / field.pi).rational) is not None and 12 % share.denominator == 0
    if not is_simple and not sweep.symbols and not any(g.kind in ("sin", "cos") for x in chord for g in x.generators):
        cos_sin(sweep / 2)  # The radius needs the half angle, so the whole one is written over it.
    cosine, sine = cos_sin(sweep)
    if place.axis and dot(place.axis, chord):
        raise InputError(
            'an arc lies in a plane normal to its axis, by default z, and its ends do not; add axis = "y" or '
            "axis = [0, 1, 0] for that normal, or use through"
        )
    plane = unit(place.axis, "the axis depends on a sign") if place.axis else None
    return _circular(chord, sine / (1 - cosine), sweep * side, side, plane)


@_curve.register
def _arc_through(shape: ArcThrough, chord: Vector, place: Place) -> Curve:
    field = chord[0].field
    before = minus(tuple(lift(field, x) for x in shape.point), place.start)
    after = minus(chord, before)
    why, ahead = "the side on which the arc passes depends on a sign", dot(before, after)
    across = dot(normal(before), after) if len(chord) == 2 else length(cross(before, after), why)
    side = sign(across, why)
    if not side:
        raise InputError("the point of through is in line with the ends; move it, or remove the key")
    # The chords through the point turn by half the sweep.
    across *= side
    acute = known_sign(ahead)
    if acute is None or dot(before, before) == dot(after, after):
        half = 2 * odd_inverse("atan", across / (sqrt(dot(before, before) * dot(after, after)) + ahead))
    else:
        half = odd_inverse("atan", across / ahead) + field.pi * (acute < 0) if acute else field.pi / 2
    plane = None if len(chord) == 2 else scaled(cross(before, after), 1 / across)
    return _circular(chord, ahead / across * side, 2 * half, side, plane)


def _circular(chord: Vector, cotangent: Exact, extent: Exact, side: int, plane: Vector | None) -> Curve:
    """`cotangent` is that of half the signed sweep."""
    field = extent.field

    def left(vector: Vector) -> Vector:
        return normal(vector) if plane is None else cross(plane, vector)

    centre = tuple((x + y * cotangent) / 2 for x, y in zip(chord, left(chord), strict=True))
    radius = length(centre, "its radius depends on a sign")
    cosine, sine = cos_sin(field.s.value)
    inward = plus(scaled(centre, cosine), scaled(left(centre), sine * side))
    return Curve(extent, minus(centre, inward), radius, scaled(left(inward), -side / radius), chord, plane)


@_curve.register
def _parabola(shape: Parabola, chord: Vector, place: Place) -> Curve:
    span, s = _span(chord, place.vertical), chord[0].field.s.value
    return _above_chord(chord, span, 4 * lift(span.field, shape.rise) * s * (span - s) / span**2, place.vertical)


@_curve.register
def _profile(shape: Profile, chord: Vector, place: Place) -> Curve:
    span = _span(chord, place.vertical)
    with span.field.between(span.field.zero, span):
        height = lift(span.field, shape.height)
    for end in (span.field.zero, span):
        if gap := substitute(height, end):
            raise InputError(
                f"height is {spell(Tidier()(gap))} at s = {spell(Tidier()(end))}, but it is measured from the "
                "chord; make it zero at both ends"
            )
    return _above_chord(chord, span, height, place.vertical)


def _span(chord: Vector, vertical: int | None) -> Exact:
    level = tuple(x for axis, x in enumerate(chord) if axis != vertical)
    if not any(level):
        raise InputError("rise and height need ends that are not one above the other; use arc or path")
    return length(level, _LENGTH)


def _above_chord(chord: Vector, span: Exact, height: Exact, vertical: int | None) -> Curve:
    assert vertical is not None
    return _parametric(plus(scaled(chord, span.field.s.value / span), along(vertical, height, len(chord))), span, chord)


@_curve.register
def _path(shape: Path, chord: Vector, place: Place) -> Curve:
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
    return Curve(extent, offset, speed, scaled(velocity, 1 / speed), chord, _plane(offset))


def _plane(offset: Vector) -> Vector | None:
    """The unit normal of a curve in space, if the vectors that multiply its functions of s lie in one plane."""
    if len(offset) == 2:
        return None
    field = offset[0].field
    for axis, x in enumerate(offset):
        if not x and all(other for k, other in enumerate(offset) if k != axis):
            return along(axis, field.one, 3)
    if any(varying(x.denominator) for x in offset):
        return None
    generators = list(dict.fromkeys(g for x in offset for g in varying(x)))
    terms = [x.collect(generators) for x in offset]
    vectors = [tuple(t.get(powers, field.zero) for t in terms) for powers in sorted(set().union(*terms))]
    across = next((n for vector in vectors if any(n := cross(vectors[0], vector))), None)
    if across is None or any(dot(across, vector) for vector in vectors):
        return None
    first = next(filter(None, across))
    return unit(scaled(across, 1 / first), "the plane of the curve depends on a sign")
