"""Geometry always has three coordinates. A load or a motion has six components, of which a plane keeps three."""

from collections.abc import Sequence
from decimal import Decimal

from .arithmetic import ONE, ZERO, Vector, dot, plus

ORIGIN: Vector = (ZERO, ZERO, ZERO)
AXES: Sequence[Vector] = (ONE, ZERO, ZERO), (ZERO, ONE, ZERO), (ZERO, ZERO, ONE)
_IN_THE_PLANE = (0, 1, 5)


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def norm(a: Vector) -> Decimal:
    return dot(a, a).sqrt()


def times(factor: Decimal | int, a: Vector) -> Vector:
    return [factor * x for x in a]


def direction(a: Vector) -> Vector:
    length = norm(a)
    return [x / length for x in a]


def in_space(point: Vector) -> Vector:
    return (*point, ZERO)[:3]


def kept(count: int) -> Sequence[int]:
    """Which of the six components a structure with `count` of them has."""
    return _IN_THE_PLANE if count == len(_IN_THE_PLANE) else range(count)


def joined(linear: Vector, angular: Vector, count: int) -> Vector:
    six = (*linear, *angular)
    return [six[k] for k in kept(count)]


def parts(components: Vector) -> tuple[Vector, Vector]:
    """The force and the couple, or the translation and the rotation."""
    if len(components) == len(_IN_THE_PLANE):
        return in_space(components[:2]), (ZERO, ZERO, components[2])
    return components[:3], components[3:]


def reduced(load: Vector, point: Vector) -> Vector:
    """A load at a point, as a force and a moment at the origin."""
    force, couple = parts(load)
    return joined(force, plus(couple, cross(point, force)), len(load))


def carried(motion: Vector, point: Vector) -> Vector:
    """What a rigid motion of the origin gives at a point."""
    translation, rotation = parts(motion)
    return joined(plus(translation, cross(rotation, point)), rotation, len(motion))


def as_forces(load: Vector, length: Decimal) -> Vector:
    """With its couples divided by a length."""
    force, couple = parts(load)
    return joined(force, [c / length for c in couple], len(load))
