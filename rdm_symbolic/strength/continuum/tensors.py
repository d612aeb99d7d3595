"""The invariants of a symmetric tensor, and what it does to a vector."""

from collections.abc import Sequence

from ...algebra.exact import Exact
from .coordinates import AXES, Tensor

Vector = Sequence[Exact]


def dot(a: Vector, b: Vector) -> Exact:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in AXES]


def rows(tensor: Tensor) -> list[Vector]:
    return [[tensor[i, j] for j in AXES] for i in AXES]


def applied(tensor: Tensor, vector: Vector) -> Vector:
    return [dot(row, vector) for row in rows(tensor)]


def trace(tensor: Tensor) -> Exact:
    return tensor[0, 0] + tensor[1, 1] + tensor[2, 2]


def shifted(tensor: Tensor, amount: Exact) -> Tensor:
    """Less that multiple of the identity."""
    return {(i, j): x - amount if i == j else x for (i, j), x in tensor.items()}


def deviator(tensor: Tensor) -> Tensor:
    return shifted(tensor, trace(tensor) / 3)


def invariants(tensor: Tensor) -> tuple[Exact, Exact, Exact]:
    """The principal values are the roots of x³ - I₁ x² + I₂ x - I₃."""
    a, b, c = rows(tensor)
    return trace(tensor), cross(b, c)[0] + cross(c, a)[1] + cross(a, b)[2], dot(a, cross(b, c))
