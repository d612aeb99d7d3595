"""Sparse symmetric elimination (L D Lt), in minimum degree order."""

import heapq
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal

from .arithmetic import ZERO

Sparse = dict[int, Decimal]


def minimum_degree(cliques: Iterable[Collection[int]], unknowns: Iterable[int]) -> list[int]:
    """An order of elimination with little fill, for unknowns that are coupled within each clique."""
    neighbours: dict[int, set[int]] = {unknown: set() for unknown in unknowns}
    for clique in cliques:
        coupled = [unknown for unknown in clique if unknown in neighbours]
        for unknown in coupled:
            neighbours[unknown].update(coupled)
    heap = sorted((len(others), unknown) for unknown, others in neighbours.items())
    order = []
    while heap:
        degree, unknown = heapq.heappop(heap)
        if unknown in neighbours and degree == len(neighbours[unknown]):
            order.append(unknown)
            others = neighbours.pop(unknown) - {unknown}
            for other in others:
                neighbours[other] |= others
                neighbours[other].discard(unknown)
                heapq.heappush(heap, (len(neighbours[other]), other))
    return order


class Factors:
    """Of a positive semi-definite matrix, given as a sum of entries (i, j, value) over one triangle.

    Unknowns absent from `order` are left out. One whose pivot is within `negligible` of zero is free.
    """

    def __init__(
        self,
        entries: Iterable[tuple[int, int, Decimal]],
        order: Sequence[int],
        negligible: Mapping[int, Decimal] | None = None,
    ) -> None:
        rank = {unknown: k for k, unknown in enumerate(order)}
        rows: dict[int, Sparse] = {unknown: {} for unknown in order}
        for i, j, value in entries:
            if value and i in rank and j in rank:
                row, column = (rows[i], j) if rank[i] < rank[j] else (rows[j], i)
                row[column] = row.get(column, ZERO) + value
        self.free: list[int] = []
        self._steps: list[tuple[int, Decimal, list[tuple[int, Decimal]]]] = []
        for unknown in order:
            pivot = rows[unknown].pop(unknown, ZERO)
            coupled = sorted((item for item in rows.pop(unknown).items() if item[1]), key=lambda item: rank[item[0]])
            if negligible is not None and pivot <= negligible[unknown]:
                self.free.append(unknown)
                continue
            multipliers = [(i, value / pivot) for i, value in coupled]
            for k, (i, multiplier) in enumerate(multipliers):
                row = rows[i]
                for j, value in coupled[k:]:
                    row[j] = row.get(j, ZERO) - multiplier * value
            self._steps.append((unknown, pivot, multipliers))

    def reduce(self, loads: Mapping[int, Decimal]) -> Sparse:
        """Forward elimination. What is left at a free unknown is the work of the loads on its free motion."""
        reduced = dict(loads)
        for unknown, _, multipliers in self._steps:
            if load := reduced.get(unknown):
                for i, multiplier in multipliers:
                    reduced[i] = reduced.get(i, ZERO) - multiplier * load
        return reduced

    def solve(self, loads: Mapping[int, Decimal], free: Mapping[int, Decimal]) -> Sparse:
        """The solution in which the free unknowns take the values given, or zero."""
        reduced = self.reduce(loads)
        solution = {unknown: free.get(unknown, ZERO) for unknown in self.free}
        for unknown, pivot, multipliers in reversed(self._steps):
            carried = sum((multiplier * solution[i] for i, multiplier in multipliers), ZERO)
            solution[unknown] = reduced.get(unknown, ZERO) / pivot - carried
        return solution
