"""Whether linear inequalities have a solution with no negative unknown, by the simplex method in exact fractions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

Row = tuple[fmpq, Mapping[int, fmpq]]
"""A constant, and a coefficient for each unknown, which count from 0. Their sum must not be negative."""


@dataclass
class Effort:
    """What is left to spend on one question. It counts operations, so that a slower machine finds the same proofs."""

    left: int

    def spend(self, amount: int) -> bool:
        self.left -= amount
        return self.left > 0


def is_solvable(rows: Sequence[Row], effort: Effort) -> bool:
    """False also when the effort runs out. Bland's rule, the least index first, keeps it from cycling."""
    # The value of each row is an unknown of its own, with a negative index.
    basis = {-1 - k: (constant, dict(terms)) for k, (constant, terms) in enumerate(rows)}
    while effort.spend(len(basis) // 4):
        leaving = min((name for name, (constant, _) in basis.items() if constant < 0), default=None)
        if leaving is None:
            return True
        constant, terms = basis.pop(leaving)
        entering = min((name for name, coefficient in terms.items() if coefficient > 0), default=None)
        if entering is None:
            return False
        pivot = terms.pop(entering)
        value, shares = -constant / pivot, {leaving: 1 / pivot, **{name: -x / pivot for name, x in terms.items()}}
        for name, (other, row) in basis.items():
            if weight := row.pop(entering, None):
                effort.spend(len(shares) * (1 + weight.height_bits() // 256))
                for unknown, share in shares.items():
                    row[unknown] = row.get(unknown, 0) + weight * share
                basis[name] = other + weight * value, {unknown: x for unknown, x in row.items() if x}
        basis[entering] = value, shares
    return False
