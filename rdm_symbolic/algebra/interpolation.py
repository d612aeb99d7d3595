"""Dense systems that depend on one ratio of their symbols, solved at integer points and interpolated.

A regular frame is the usual case: once each row and column is divided by its unit, only l EI₁/(h EI₂) is left.
A monomial is a tuple of exponents here, one for each generator.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice
from operator import add, sub

from flint import fmpq_mat, fmpq_poly, fmpz_mat

from . import progress
from .exact import Exact
from .field import Field

Monomial = tuple[int, ...]
Polynomial = dict[Monomial, int]


def by_interpolation(
    field: Field, rows: Mapping[int, Mapping[int, Exact]], right: Mapping[int, Exact]
) -> dict[int, Exact] | None:
    """None if the system is singular, or depends on several ratios."""
    cleared = {i: _cleared([*row.values(), right.get(i, field.zero)]) for i, row in rows.items()}
    matrix = {i: dict(zip(row, cleared[i], strict=False)) for i, row in rows.items()}
    row_units, column_units = _units(matrix)
    bare = {
        (i, j): _over(p, _times(row_units[i], column_units[j])) for i, row in matrix.items() for j, p in row.items()
    }
    if (ratio := _common_ratio([monomial for p in bare.values() for monomial in p])) is None:
        return None
    # Terms of the right side that are no power of the ratio, such as each load, get a column each.
    entries: dict[tuple[int, int | Monomial], dict[int, int]] = {}
    for place, polynomial in (*bare.items(), *(((i, None), _over(cleared[i][-1], row_units[i])) for i in rows)):
        for monomial, coefficient in polynomial.items():
            power, rest = _split(monomial, ratio)
            entries.setdefault((place[0], rest if place[1] is None else place[1]), {})[power] = coefficient
    causes = list(dict.fromkeys(column for _, column in entries if isinstance(column, tuple)))
    if not causes or (solved := _solved(list(rows), causes, entries)) is None:
        return None
    determinant, numerators = solved
    return {
        j: field.total(
            _fraction(field, numerators[j, cause], determinant, ratio, tuple(map(sub, cause, column_units[j])))
            for cause in causes
        )
        for j in rows
    }


def _cleared(row: Sequence[Exact]) -> list[Polynomial]:
    parts = [x.parts() for x in row]
    common = parts[0][1]
    for _, den in parts:
        common *= den / common.gcd(den)
    return [{tuple(map(int, m)): int(c) for m, c in (num * (common / den)).terms()} for num, den in parts]


def _times(a: Monomial, b: Monomial) -> Monomial:
    return tuple(map(add, a, b))


def _over(polynomial: Polynomial, unit: Monomial) -> Polynomial:
    return {tuple(map(sub, monomial, unit)): coefficient for monomial, coefficient in polynomial.items()}


def _units(matrix: Mapping[int, Mapping[int, Polynomial]]) -> tuple[dict[int, Monomial], dict[int, Monomial]]:
    """Monomials for the rows and the columns whose products are a term of each entry of a spanning tree."""
    rows: dict[int, Monomial] = {}
    columns: dict[int, Monomial] = {}
    for root in matrix:
        if root in rows:
            continue
        rows[root], reached = min(next(iter(matrix[root].values()))), [root]
        for i in reached:
            for j in [j for j in matrix[i] if j not in columns]:
                columns[j] = tuple(map(sub, min(matrix[i][j]), rows[i]))
                for k in [k for k in matrix if k not in rows and j in matrix[k]]:
                    rows[k] = tuple(map(sub, min(matrix[k][j]), columns[j]))
                    reached.append(k)
    return rows, columns


def _common_ratio(monomials: Sequence[Monomial]) -> Monomial | None:
    some = next((monomial for monomial in monomials if any(monomial)), monomials[0])
    ratio = tuple(exponent // (math.gcd(*some) or 1) for exponent in some)
    return None if any(any(_split(monomial, ratio)[1]) for monomial in set(monomials)) else ratio


def _split(monomial: Monomial, ratio: Monomial) -> tuple[int, Monomial]:
    """A power of the ratio, and what is left."""
    power = next((have // step for have, step in zip(monomial, ratio, strict=True) if step), 0)
    return power, tuple(have - power * step for have, step in zip(monomial, ratio, strict=True))


def _solved(
    unknowns: list[int], causes: list[Monomial], entries: Mapping[tuple[int, int | Monomial], dict[int, int]]
) -> tuple[fmpq_poly, dict[tuple[int, Monomial], fmpq_poly]] | None:
    """The determinant and Cramer's numerators, as polynomials in the ratio."""
    powers: dict[int, set[int]] = {i: set() for i in unknowns}
    for (i, _), polynomial in entries.items():
        powers[i].update(polynomial)
    lowest = {i: min(found) for i, found in powers.items()}
    spreads = [max(found) - min(found) for found in powers.values()]
    layers = [
        [
            fmpz_mat([[entries.get((i, j), {}).get(lowest[i] + k, 0) for j in columns] for i in unknowns])
            for k in range(max(spreads) + 1)
        ]
        for columns in (unknowns, causes)
    ]
    needed = sum(spreads) + 1

    def samples() -> Iterator[tuple[int, list]]:
        for t in islice((k * side for k in count(1) for side in (1, -1)), 2 * needed):
            left, right = (sum((layer * t**k for k, layer in enumerate(side) if k), side[0]) for side in layers)
            if determinant := left.det():
                progress.report("solving for the redundants", abs(t), (needed + 1) // 2)
                yield t, [determinant, *(left.solve(right) * determinant).entries()]

    found = list(islice(samples(), needed))
    if len(found) < needed:
        return None
    vandermonde = fmpq_mat([[t**k for k in range(needed)] for t, _ in found])
    determinant, *numerators = map(
        fmpq_poly, vandermonde.solve(fmpq_mat([row for _, row in found])).transpose().tolist()
    )
    return determinant, dict(zip(((j, cause) for j in unknowns for cause in causes), numerators, strict=True))


def _fraction(field: Field, above: fmpq_poly, below: fmpq_poly, ratio: Monomial, unit: Monomial) -> Exact:
    if not above:
        return field.zero
    common = above.gcd(below)
    above, below = above // common, below // common
    sides = [
        {_times(tuple(k * step for step in ratio), shift): c * scale for k, c in enumerate(side.numer().coeffs()) if c}
        for side, scale, shift in ((above, below.denom(), unit), (below, above.denom(), (0,) * len(unit)))
    ]
    lowest = tuple(map(min, zip(*sides[0], *sides[1], strict=True)))
    num, den = (field.ring.from_dict(_over(side, lowest)) for side in sides)
    content = num.content().gcd(den.content()) * (1 if den.leading_coefficient() > 0 else -1)
    return Exact(field, num / content, den / content)
