"""Square linear systems that may be singular."""

from collections.abc import Mapping
from dataclasses import dataclass

from flint import arb_mat, ctx

from .elimination import Elimination
from .exact import Exact
from .field import Field
from .interpolation import by_interpolation
from .points import BITS
from .sampling import typical_points

Vector = dict[int, Exact]
_DENSE = 4
"""Entries to a row, beyond which elimination swells."""


@dataclass(frozen=True)
class Solved:
    particular: Vector
    null_space: list[Vector]
    consistent: bool


def solve_system(field: Field, rows: Mapping[int, Vector], right: Vector) -> Solved:
    """The matrix is symmetric."""

    def reduced(vector: Vector) -> Vector:
        return {k: field.quotient(*x.parts()) if field.relations else x for k, x in vector.items() if x}

    working = {i: row for i, row in rows.items() if row}
    if sum(map(len, working.values())) > _DENSE * len(working) and not field.hides_zeros:
        with field.unreduced():
            values = by_interpolation(field, working, right)
        # Over free generators a matrix may seem regular that the relations make singular.
        if values is not None and _is_regular(field, working):
            idle = [i for i in rows if i not in working]
            return Solved(reduced(values), [{i: field.one} for i in idle], not any(right.get(i) for i in idle))
    with field.unreduced():
        elimination = Elimination(rows, rows, stage="solving for the redundants")
        values, unbalanced = elimination.solve(right)
        null_space = elimination.null_space(field.one) if elimination.free else {}
    return Solved(reduced(values), [reduced(null_space[free]) for free in sorted(null_space)], not unbalanced)


def _is_regular(field: Field, rows: Mapping[int, Vector]) -> bool:
    if not field.relations:
        return True
    (point,) = typical_points(field, {symbol for row in rows.values() for x in row.values() for symbol in x.symbols}, 1)
    with ctx.workprec(BITS):
        return (
            not arb_mat([[point.ball(row.get(j, field.zero)) for j in rows] for row in rows.values()]).det().contains(0)
        )
