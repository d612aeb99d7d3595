"""Square linear systems that may be singular."""

from collections.abc import Mapping
from dataclasses import dataclass

from .elimination import Elimination
from .exact import Exact
from .field import Field

Vector = dict[int, Exact]


@dataclass(frozen=True)
class Solved:
    particular: Vector
    null_space: list[Vector]
    consistent: bool


def solve_system(field: Field, rows: Mapping[int, Vector], right: Vector) -> Solved:
    with field.unreduced():
        elimination = Elimination(rows, rows)
        values, unbalanced = elimination.solve(right)
        null_space = elimination.null_space(field.one) if elimination.free else {}

    def reduced(vector: Vector) -> Vector:
        return {k: field.quotient(*x.parts()) for k, x in vector.items()} if field.relations else vector

    return Solved(reduced(values), [reduced(null_space[free]) for free in sorted(null_space)], not unbalanced)
