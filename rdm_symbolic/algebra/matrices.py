"""Sparse matrices of exact quantities, whose rows and columns are named."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from .exact import Exact
from .field import Field, Generator
from .systems import solve_system

Key = TypeVar("Key", bound=Hashable)
Matrix = Mapping[Any, Mapping[Any, Exact]]
"""By row, then by column, without the zeros."""
_SWOLLEN, _MOST_SINES = 12, 2


def shorter(x: Exact) -> Exact:
    """A sine below the line hides common factors, since sin² is 1 - cos². They show once it is cleared away."""
    field = x.field
    if x.size < _SWOLLEN or not (sines := _sines([x.denominator])) or len(sines) > _MOST_SINES:
        return x
    conjugates, below = field.norm(x.parts()[1], sines)
    return x if below.is_zero() else min(x, field.fraction(x.parts()[0] * conjugates, below), key=lambda y: y.size)


def _sines(values: Iterable[Exact]) -> list[Generator]:
    used = {generator for x in values for generator in x.generators if generator.kind == "sin"}
    return sorted((sine for sine in used if sine in sine.value.field.relations), key=lambda sine: sine.index)


def combined(terms: Iterable[tuple[Exact, Mapping[Key, Exact]]]) -> dict[Key, Exact]:
    """A sum of vectors, each times its factor."""
    pairs: dict[Key, list[tuple[Exact, Exact]]] = {}
    for factor, vector in terms:
        for key, x in vector.items():
            pairs.setdefault(key, []).append((factor, x))
    return {key: shorter(total) for key, found in pairs.items() if (total := found[0][0].field.dot(found))}


def inner(field: Field, a: Mapping[Key, Exact], b: Mapping[Key, Exact]) -> Exact:
    return shorter(field.dot((x, b[key]) for key, x in a.items() if key in b))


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
    """One solution of a system that has some, and whose matrix is that of an energy."""
    if _sines(x for row in matrix.values() for x in row.values()):
        return _by_condensation(field, matrix, right)
    keys = list(matrix)
    index = {key: k for k, key in enumerate(keys)}
    rows = {index[i]: {index[j]: x for j, x in row.items()} for i, row in matrix.items()}
    found = solve_system(field, rows, {k: right.get(key, field.zero) for k, key in enumerate(keys)})
    assert found.consistent
    return {keys[k]: x for k, x in found.particular.items()}


def _by_condensation(field: Field, matrix: Matrix, right: Mapping[Key, Exact]) -> dict[Key, Exact]:
    """Gauss on the diagonal, shortening every entry on the way. The key None holds the right-hand side."""
    rows = {i: {**row, **({None: -right[i]} if right.get(i) else {})} for i, row in matrix.items()}
    steps = []
    while rows:
        row = rows.pop(key := min(rows, key=lambda i: sum(x.size for x in rows[i].values())))
        if key in row:
            law = combined([(-1 / row.pop(key), row)])
            steps.append((key, law))
            rows |= {i: combined([(r.pop(key), law), (field.one, r)]) for i, r in rows.items() if key in r}
    values: dict[Any, Exact] = {None: field.one}
    for key, law in reversed(steps):
        values[key] = inner(field, law, values)
    return {key: x for key, x in values.items() if key is not None and x}


def inverse(field: Field, matrix: Matrix) -> dict[Any, dict[Any, Exact]]:
    """Of a regular symmetric matrix."""
    return {key: solved(field, matrix, {key: field.one}) for key in matrix}


def dense(field: Field, matrix: Matrix, rows: Sequence[Any], columns: Sequence[Any] | None = None) -> list[list[Exact]]:
    return [[matrix.get(i, {}).get(j, field.zero) for j in (rows if columns is None else columns)] for i in rows]
