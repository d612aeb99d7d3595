"""Whether strict linear inequalities can all hold, by Fourier-Motzkin elimination."""

from collections.abc import Hashable, Mapping
from fractions import Fraction

Inequality = Mapping[Hashable, Fraction]
"""The sum of coefficient times variable is positive. A constant is a variable that is itself positive."""

_MOST_ROWS = 400


def feasible(rows: list[Inequality]) -> bool | None:
    """None when the elimination grows too large to tell."""
    while rows:
        if not all(rows):
            return False
        if len(rows) > _MOST_ROWS:
            return None
        counts: dict[Hashable, list[int]] = {}
        for row in rows:
            for name, coefficient in row.items():
                counts.setdefault(name, [0, 0])[coefficient > 0] += 1
        variable = min(counts, key=lambda name: counts[name][0] * counts[name][1])
        above = [row for row in rows if row.get(variable, 0) > 0]
        below = [row for row in rows if row.get(variable, 0) < 0]
        if len(above) * len(below) > 4 * _MOST_ROWS:
            return None
        rows = [row for row in rows if variable not in row]
        for upper in above:
            for lower in below:
                a, b = upper[variable], -lower[variable]
                mixed = {name: upper.get(name, 0) / a + lower.get(name, 0) / b for name in {**upper, **lower}}
                rows.append({name: coefficient for name, coefficient in mixed.items() if coefficient})
    return True
