"""Sparse matrices of exact quantities, whose rows and columns are named."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from .exact import Exact
from .field import Field
from .systems import solve_system

Key = TypeVar("Key", bound=Hashable)
Matrix = Mapping[Any, Mapping[Any, Exact]]
"""By row, then by column, without the zeros."""


def combined(terms: Iterable[tuple[Exact, Mapping[Key, Exact]]]) -> dict[Key, Exact]:
    """A sum of vectors, each times its factor."""
    pairs: dict[Key, list[tuple[Exact, Exact]]] = {}
    for factor, vector in terms:
        for key, x in vector.items():
            pairs.setdefault(key, []).append((factor, x))
    return {key: total for key, found in pairs.items() if (total := found[0][0].field.dot(found))}


def inner(field: Field, a: Mapping[Key, Exact], b: Mapping[Key, Exact]) -> Exact:
    return field.dot((x, b[key]) for key, x in a.items() if key in b)


def transposed(matrix: Matrix) -> dict[Any, dict[Any, Exact]]:
    columns: dict[Any, dict[Any, Exact]] = {}
    for i, row in matrix.items():
        for j, x in row.items():
            columns.setdefault(j, {})[i] = x
    return columns


def product(a: Matrix, b: Matrix) -> dict[Any, dict[Any, Exact]]:
    return {i: combined((x, b[j]) for j, x in row.items() if j in b) for i, row in a.items()}


def congruent(matrix: Matrix, change: Matrix) -> dict[Any, dict[Any, Exact]]:
    """changeᵀ matrix change."""
    return product(transposed(change), product(matrix, change))


def solved(field: Field, matrix: Matrix, right: Mapping[Key, Exact]) -> dict[Key, Exact]:
    """One solution of a symmetric system that has some."""
    keys = list(matrix)
    index = {key: k for k, key in enumerate(keys)}
    rows = {index[i]: {index[j]: x for j, x in row.items()} for i, row in matrix.items()}
    found = solve_system(field, rows, {k: right.get(key, field.zero) for k, key in enumerate(keys)})
    assert found.consistent
    return {keys[k]: x for k, x in found.particular.items()}


def inverse(field: Field, matrix: Matrix) -> dict[Any, dict[Any, Exact]]:
    """Of a regular symmetric matrix."""
    return {key: solved(field, matrix, {key: field.one}) for key in matrix}


def dense(field: Field, matrix: Matrix, rows: Sequence[Any], columns: Sequence[Any] | None = None) -> list[list[Exact]]:
    return [[matrix.get(i, {}).get(j, field.zero) for j in (rows if columns is None else columns)] for i in rows]
