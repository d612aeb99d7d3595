"""Forces with their moment, in the plane.

This file and `curves` hold all that depends on there being three components. The rest of statics handles
wrenches as tuples indexed by axis, and internal forces by name.
"""

from typing import Protocol, Self, TypeVar

from ..algebra.exact import Exact

Vector = tuple[Exact, ...]
Wrench = tuple[Exact, ...]
"""Fx, Fy, and the moment about a stated point."""

AXES = range(3)
ROTATION = 2


class Linear(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Exact, /) -> Self: ...


T = TypeVar("T", bound=Linear)


def moved(wrench: tuple[T, ...], offset: Vector) -> tuple[T, ...]:
    """The same wrench, with its moment taken about a point `offset` further."""
    fx, fy, moment = wrench
    return fx, fy, moment + fx * offset[1] + fy * -offset[0]


def internal_force(name: str, wrench: tuple[T, ...], offset: Vector, tangent: Vector) -> T:
    """N, V or M of a wrench, at a section `offset` away from the point of its moment."""
    if name == "M":
        return moved(wrench, offset)[ROTATION]
    x, y = tangent if name == "N" else normal(tangent)
    return wrench[0] * x + wrench[1] * y


def normal(vector: Vector) -> Vector:
    return -vector[1], vector[0]


def dot(a: Vector, b: Vector) -> Exact:
    return a[0] * b[0] + a[1] * b[1]


def minus(a: Vector, b: Vector) -> Vector:
    return tuple(x - y for x, y in zip(a, b, strict=True))


def scaled(a: Vector, factor: Exact | int) -> Vector:
    return tuple(x * factor for x in a)


def turned(vector: Vector, cosine: Exact, sine: Exact) -> Vector:
    return cosine * vector[0] - sine * vector[1], sine * vector[0] + cosine * vector[1], *vector[2:]


def end_force_modes(chord: Vector) -> dict[str | int, Wrench]:
    """A basis of what an unloaded member can carry, as wrenches about its first node.

    The keys 0 and 1 are the moments at the two ends, so that a hinge simply removes one. "chord" is a force
    along the chord, per length of it, which keeps roots out of the equations.
    """
    zero, one = chord[0].field.zero, chord[0].field.one
    if not any(chord):
        return {"x": (one, zero, zero), "y": (zero, one, zero), "couple": (zero, zero, one)}
    x, y = scaled(normal(chord), 1 / dot(chord, chord))
    return {"chord": (*chord, zero), 0: (x, y, one), 1: (-x, -y, zero)}
