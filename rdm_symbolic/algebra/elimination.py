"""Sparse Gaussian elimination over exact quantities, kept so that any right-hand side can be solved later.

Rows and columns are named. The columns left without a pivot are the free unknowns; the caller steers which.
"""

import heapq
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Generic, TypeVar

from . import progress
from .exact import Exact

Row = TypeVar("Row", bound=Hashable)
Column = TypeVar("Column", bound=Hashable)
Key = TypeVar("Key", bound=Hashable)


def add_to(target: dict[Key, Exact], key: Key, value: Exact) -> None:
    """Accumulate into a sparse vector, which never holds a zero."""
    if total := target[key] + value if key in target else value:
        target[key] = total
    else:
        target.pop(key, None)


class Elimination(Generic[Row, Column]):
    def __init__(
        self,
        rows: Mapping[Row, Mapping[Column, Exact]],
        columns: Iterable[Column],
        preferred: Sequence[Column] = (),
        stage: str = "writing the statics",
    ) -> None:
        """`preferred` lists the columns best left free, best first."""
        self._stage = stage
        self._rows = {row: {column: x for column, x in entries.items() if x} for row, entries in rows.items()}
        self._rows_of: dict[Column, dict[Row, None]] = {column: {} for column in columns}
        for row, entries in self._rows.items():
            for column in entries:
                self._rows_of[column][row] = None
        self._steps: list[tuple[Row, Column, Exact, dict[Column, Exact], list[tuple[Row, Exact]]]] = []
        self.free: list[Column] = []
        """The columns without a pivot, the most preferred first."""
        last = set(preferred)
        self._eliminate_sparsest_first([column for column in self._rows_of if column not in last])
        for column in reversed(preferred):
            self._eliminate(column)
        self.free.reverse()
        self.idle = list(self._rows)
        """The rows that depend on the others."""

    def _eliminate_sparsest_first(self, columns: list[Column]) -> None:
        queue = [(len(self._rows_of[column]), index) for index, column in enumerate(columns)]
        heapq.heapify(queue)
        while queue:
            count, index = heapq.heappop(queue)
            if (current := len(self._rows_of[columns[index]])) > count:
                heapq.heappush(queue, (current, index))
            else:
                self._eliminate(columns[index])

    def _eliminate(self, column: Column) -> None:
        progress.report(self._stage, len(self._steps), len(self._steps) + len(self._rows_of))
        holders = self._rows_of.pop(column)
        if not holders:
            self.free.append(column)
            return
        pivot = min(holders, key=lambda row: (self._rows[row][column].size > 2, len(self._rows[row])))
        entries = self._rows.pop(pivot)
        inverse = entries.pop(column).inverse()
        minus_inverse = -inverse
        solved = {other: x * minus_inverse for other, x in entries.items()}
        for other in solved:
            del self._rows_of[other][pivot]
        updates = [(row, self._rows[row].pop(column)) for row in holders if row != pivot]
        for row, factor in updates:
            target = self._rows[row]
            for other, x in solved.items():
                add_to(target, other, factor * x)
                if other in target:
                    self._rows_of[other][row] = None
                else:
                    self._rows_of[other].pop(row, None)
        self._steps.append((pivot, column, inverse, solved, updates))

    def solve(self, right: Mapping[Row, Exact]) -> tuple[dict[Column, Exact], dict[Row, Exact]]:
        """The unknowns, with the free ones at zero, and what is left unbalanced on the idle rows."""
        left = {row: x for row, x in right.items() if x}
        values: dict[Column, Exact] = {}
        for pivot, column, inverse, _, updates in self._steps:
            if pivot in left:
                values[column] = value = left.pop(pivot) * inverse
                for row, factor in updates:
                    add_to(left, row, -factor * value)
        for _, column, _, solved, _ in reversed(self._steps):
            for other, x in solved.items():
                if other in values:
                    add_to(values, column, x * values[other])
        return values, left

    def null_space(self, one: Exact) -> dict[Column, dict[Column, Exact]]:
        """For each free unknown, the solution with no right-hand side in which it alone is one."""
        shares: dict[Column, dict[Column, Exact]] = {free: {free: one} for free in self.free}
        for _, column, _, solved, _ in reversed(self._steps):
            share = shares.setdefault(column, {})
            for other, x in solved.items():
                for free, y in shares[other].items():
                    add_to(share, free, x if y is one else x * y)
        basis: dict[Column, dict[Column, Exact]] = {free: {} for free in self.free}
        for column, share in shares.items():
            for free, x in share.items():
                basis[free][column] = x
        return basis

    def dependence(self, idle: Mapping[Row, Exact]) -> dict[Row, Exact]:
        """The weights, extending those given on idle rows, with which all rows add up to zero."""
        weights = dict(idle)
        for pivot, _, inverse, _, updates in reversed(self._steps):
            for row, factor in updates:
                if row in weights:
                    add_to(weights, pivot, -weights[row] * factor * inverse)
        return weights
