"""A chain of transfer matrices, solved from one end to the other.

A state vector lists displacements, then as many forces, then 1. What is not known where it arises (the reaction of a
rigid support, the kink at a hinge) stands as a symbol in the last column. Each condition is used as soon as it is met,
so that a state never holds more unknowns than it has displacements.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

import sympy as sp

from ..algebra.calculus import derivative, substitute
from ..algebra.elimination import Elimination
from ..algebra.exact import Exact
from ..algebra.field import Field
from ..algebra.proofs import evident_sign

Vector = list[Exact]
Matrix = list[Vector]


class Unknown(NamedTuple):
    role: str
    """"motion" at the first node, "reaction", or "jump" of a displacement."""
    node: str
    component: int
    """The displacement that it is, holds or breaks."""
    member: str = ""


Namer = Callable[[Unknown], sp.Symbol]


def anonymous(unknown: Unknown) -> sp.Symbol:
    return sp.Dummy(unknown.role, real=True)


def identity(numbers: Field, size: int, entries: Mapping[tuple[int, int], Exact] | None = None) -> Matrix:
    """With some entries changed."""
    return [[(entries or {}).get((i, j), numbers.of(int(i == j))) for j in range(size)] for i in range(size)]


def applied(matrix: Matrix, vector: Vector) -> Vector:
    return [vector[0].field.dot((a, x) for a, x in zip(row, vector, strict=True) if a and x) for row in matrix]


def times(a: Matrix, b: Matrix) -> Matrix:
    return [list(row) for row in zip(*(applied(a, list(column)) for column in zip(*b, strict=True)), strict=True)]


def inverse(matrix: Matrix) -> Matrix:
    numbers, size = matrix[0][0].field, range(len(matrix))
    elimination = Elimination({i: dict(enumerate(matrix[i])) for i in size}, size)
    columns = [elimination.solve({j: numbers.one})[0] for j in size]
    return [[column.get(i, numbers.zero) for column in columns] for i in size]


def with_signs(matrix: Matrix, signs: Sequence[int]) -> Matrix:
    """The same relation, between states whose components change sign."""
    return [[x * (a * b) for x, b in zip(row, signs, strict=True)] for row, a in zip(matrix, signs, strict=True)]


class Condition(NamedTuple):
    """One component of the state, which `row` takes from the state that enters the link, equals `value`."""

    component: int
    row: Vector
    value: Exact


@dataclass(eq=False)
class Link:
    """A span between two nodes, or the passage of one."""

    name: str
    nodes: tuple[str, ...]
    matrix: Matrix
    conditions: list[Condition] = field(default_factory=list)
    unknowns: dict[sp.Symbol, Unknown] = field(default_factory=dict)
    causes: list[str] = field(default_factory=list)
    """What makes the state jump at a node."""

    @property
    def is_span(self) -> bool:
        return len(self.nodes) == 2

    def then(self, cause: str, entries: Mapping[tuple[int, int], Exact]) -> None:
        if any(entries.values()):
            self.matrix = times(identity(self.matrix[0][0].field, len(self.matrix), entries), self.matrix)
            self.causes.append(cause)

    def require(self, component: int, value: Exact) -> None:
        self.conditions.append(Condition(component, self.matrix[component], value))

    def unknown(self, unknown: Unknown, name: Namer) -> Exact:
        self.unknowns[symbol := name(unknown)] = unknown
        return self.matrix[0][0].field.symbol(symbol).value


@dataclass(frozen=True)
class Passage:
    """What the calculation meets at a link, in the unknowns that are left."""

    link: Link
    gaps: list[Exact]
    """One for each condition."""
    eliminated: dict[sp.Symbol, Exact]
    leaving: Vector


class Chain:
    """Nodes and spans in turn. Before the first node and beyond the last, the forces are zero."""

    def __init__(self, links: Sequence[Link], name: Namer) -> None:
        self.links, self.field = links, links[0].matrix[0][0].field
        first, last, self.count = links[0], links[-1], len(links[0].matrix) // 2
        motions = {name(unknown := Unknown("motion", first.name, k)): unknown for k in range(self.count)}
        self.unknowns = motions | {symbol: unknown for link in links for symbol, unknown in link.unknowns.items()}
        start = [*(self.field.symbol(x).value for x in motions), *[self.field.zero] * self.count, self.field.one]
        for force in range(self.count, 2 * self.count):
            last.require(force, self.field.zero)
        self.free, self.consistent = list(motions), True
        self.passages: list[Passage] = []
        for link in links:
            self.passages.append(self._pass(link, self.passages[-1].leaving if self.passages else start))
        self.values = dict.fromkeys(self.free, self.field.zero)
        for passage in reversed(self.passages):
            self.values |= {symbol: self.final(x) for symbol, x in passage.eliminated.items()}
        self.states = [[self.final(x) for x in state] for state in (start, *(p.leaving for p in self.passages))]
        """The one that enters each link, and the one that leaves the last."""

    def _pass(self, link: Link, state: Vector) -> Passage:
        self.free += link.unknowns
        gaps = [applied([condition.row], state)[0] - condition.value for condition in link.conditions]
        eliminated: dict[sp.Symbol, Exact] = {}
        for gap in gaps:
            self.consistent &= eliminate(gap, self.free, eliminated)
        return Passage(link, gaps, eliminated, [resolved(x, eliminated) for x in applied(link.matrix, state)])

    def final(self, x: Exact) -> Exact:
        return resolved(x, self.values)

    @property
    def leaves_a_force_free(self) -> bool:
        """Whether rigid parts share a force in a way that nothing settles."""
        return any(self.unknowns[symbol].role == "reaction" for symbol in self.free) or any(
            self._depends(self.field.symbol(symbol).value)
            for symbol, unknown in self.unknowns.items()
            if self.free and unknown.role == "reaction"
        )

    def _depends(self, x: Exact) -> bool:
        for passage in self.passages:
            x = resolved(x, passage.eliminated)
        return not x.symbols.isdisjoint(self.free)

    @property
    def inner(self) -> list[Link]:
        """From end to end, without the nodes that change nothing."""
        return [link for link in self.links[1:-1] if link.is_span or link.causes]

    def product(self) -> Matrix:
        return reduce(lambda so_far, matrix: times(matrix, so_far), (link.matrix for link in self.inner))


def resolved(x: Exact, values: Mapping[sp.Symbol, Exact]) -> Exact:
    """No value holds a symbol that has one."""
    for symbol in [symbol for symbol in values if symbol in x.symbols]:
        x = substitute(x, values[symbol], symbol)
    return x


def eliminate(gap: Exact, free: list[sp.Symbol], values: dict[sp.Symbol, Exact]) -> bool:
    """Make a linear `gap` zero, by moving one symbol from `free` to `values`. False if none can."""
    gap = resolved(gap, values)
    rates = {x: rate for x in free if x in gap.symbols and (rate := derivative(gap, x))}
    if not rates:
        return not gap
    # The oldest, unless that divides by what may vanish.
    symbol = min(rates, key=lambda x: evident_sign(rates[x]) is None)
    value = gap.field.symbol(symbol).value - gap / rates[symbol]
    free.remove(symbol)
    values |= {other: resolved(x, {symbol: value}) for other, x in values.items()} | {symbol: value}
    return True


def in_turn(nodes: Iterable[Link], spans: Iterable[Link]) -> list[Link]:
    first, *others = nodes
    return [first, *(link for pair in zip(spans, others, strict=True) for link in pair)]
