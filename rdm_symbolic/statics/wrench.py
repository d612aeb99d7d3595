"""Vectors, and forces with their moment.

This file, `curves`, `triads` and `modes` hold all that depends on the number of components. The rest of statics
handles wrenches as tuples indexed by axis, and internal forces by name.
"""

from functools import reduce
from operator import add
from typing import Protocol, Self, TypeVar

from ..algebra.exact import Exact
from ..algebra.radicals import absolute, hypot, sqrt
from ..model.space import is_moment

Vector = tuple[Exact, ...]
Wrench = tuple[Exact, ...]
"""A force, then its moment about a stated point."""

AXES, ROTATION = range(3), 2
"""For the methods that work in the plane only."""


class Linear(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Exact, /) -> Self: ...


T = TypeVar("T", bound=Linear)


def moved(wrench: tuple[T, ...], offset: Vector) -> tuple[T, ...]:
    """The same wrench, with its moment taken about a point `offset` further."""
    if len(offset) == 2:
        fx, fy, moment = wrench
        return fx, fy, moment + fx * offset[1] + fy * -offset[0]
    return *wrench[:3], *(moment + more for moment, more in zip(wrench[3:], cross(wrench[:3], offset), strict=True))


def internal_force(
    name: str, wrench: tuple[T, ...], offset: Vector, tangent: Vector, normals: tuple[Vector, ...] = ()
) -> T:
    """Of a wrench, at a section `offset` away from the point of its moment. In space the section has two `normals`."""
    if name == "M":
        return moved(wrench, offset)[ROTATION]
    along = tangent if name in ("N", "Mt") else normal(tangent) if name == "V" else normals[name[1] in "zb"]
    return dot(moved(wrench, offset)[3:] if is_moment(name) else wrench, along)


def normal(vector: Vector) -> Vector:
    return -vector[1], vector[0]


def dot(a: tuple[T, ...], b: Vector) -> T:
    return reduce(add, (x * y for x, y in zip(a, b, strict=False)))


def cross(a: tuple[T, ...], b: Vector) -> tuple[T, ...]:
    return tuple(a[i] * b[j] + a[j] * -b[i] for i, j in ((1, 2), (2, 0), (0, 1)))


def are_parallel(a: Vector, b: Vector) -> bool:
    return not (dot(normal(a), b) if len(a) == 2 else any(cross(a, b)))


def length(vector: Vector, why: str) -> Exact:
    """`why` says what depends on a sign, if one is not settled."""
    zero = vector[0].field.zero
    first, second, third = [*filter(None, vector), zero, zero, zero][:3]
    if not third:
        return hypot(first, second, why)
    ratios = second / first, third / first
    if any(ratio.symbols for ratio in ratios):
        return sqrt(dot(vector, vector), why)
    return absolute(first, why) * sqrt(1 + dot(ratios, ratios))


def unit(vector: Vector, why: str) -> Vector:
    return scaled(vector, 1 / length(vector, why))


def along(axis: int, amount: Exact, size: int) -> Vector:
    return tuple(amount if other == axis else amount.field.zero for other in range(size))


def plus(a: Vector, b: Vector) -> Vector:
    return tuple(x + y for x, y in zip(a, b, strict=True))


def minus(a: Vector, b: Vector) -> Vector:
    return tuple(x - y for x, y in zip(a, b, strict=True))


def scaled(a: Vector, factor: Exact | int) -> Vector:
    return tuple(x * factor for x in a)


def turned(vector: Vector, cosine: Exact, sine: Exact) -> Vector:
    """About z: a vector, or both parts of a wrench."""
    first = cosine * vector[0] - sine * vector[1], sine * vector[0] + cosine * vector[1], *vector[2:3]
    return *first, *(turned(vector[3:], cosine, sine) if vector[3:] else ())
