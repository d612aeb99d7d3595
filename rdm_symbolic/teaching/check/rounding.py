"""Rounded numbers: which ones of a formula may be rounded, and what they would have to stand for.

A rounded formula is right only if one value of each number, within half a unit of its last digit, gives the right
answer at every point. Those values are found by Gauss and Newton's method.
"""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from mpmath import mp, mpf

from ...numeric import evaluate
from ..reading import Reading

Values = dict[sp.Symbol, sp.Expr]
Meant = dict[sp.Dummy, mpf]
"""What each rounded number stands for."""

_LEAST_INTEGER = 100
"""With fewer digits, an integer is more often a slip than a rounding: 3 for π, 12 for 11.66."""
_UNDER_A_HALF = sp.Rational(499, 1000)
"""So that 100 does not pass for 201/2."""
_TOLERANCE = 1e-11
"""A right answer may hold a root that is known to fifteen digits only."""
_NEWTON_STEPS, _NUDGE, _DAMPING = 8, 1e-15, 1e-24
_HOPELESS = 1000
"""In allowances."""


def tightened(typed: Reading, share: sp.Rational = sp.S.One / 100) -> Reading:
    """Each decimal is then good to this share at worst: 0.5 is a half, and not anything from 0.45 to 0.55."""
    return replace(typed, decimals={x: (n, min(half, abs(n) * share)) for x, (n, half) in typed.decimals.items()})


def with_rounded_integers(typed: Reading, right: sp.Expr) -> Reading:
    """A coefficient such as 185, 1/185 or 2/369 is taken as rounded, where the right answer has a longer one."""
    longest, decimals = _most_digits(right), dict(typed.decimals)

    def loosened(part: sp.Expr) -> sp.Expr:
        if part.is_Add:
            return sp.Add(*map(loosened, part.args))
        coefficient, rest = part.as_coeff_Mul(rational=True)
        short, integer = sorted((abs(coefficient.p), coefficient.q))
        is_long = short < _LEAST_INTEGER <= integer and _most_digits(coefficient) < longest
        # In 5.41/1000 it is the decimal that is rounded.
        if is_long and not rest.has(*typed.decimals):
            number = sp.Dummy("integer", positive=True)
            decimals[number] = sp.Integer(integer), _UNDER_A_HALF
            return sp.sign(coefficient) * rest * (short / number if coefficient.q == integer else number / short)
        if part.is_Mul and not rest.has(*typed.decimals):
            return coefficient * sp.Mul(*map(loosened, sp.Mul.make_args(rest)))
        return part

    rounded = loosened(typed.rounded)
    return replace(typed, rounded=rounded, decimals=decimals)


def _most_digits(expr: sp.Expr) -> float:
    """Of any number in a formula: four for 7/768, and no end of them for √2."""
    if expr.is_Rational:
        return sum(len(str(part)) for part in (abs(expr.p), expr.q) if part != 1)
    if expr.is_number:
        return float("inf")
    return max(map(_most_digits, expr.args), default=0)


def meant_numbers(typed: Reading, targets: Sequence[tuple[Values, mpf]]) -> Meant | None:
    """The values of its rounded numbers with which the formula meets every target; None if rounding allows none."""
    numbers = {x: evaluate(value, {}) for x, (value, _) in typed.decimals.items()}
    halves = {x: evaluate(half, {}) for x, (_, half) in typed.decimals.items()}
    meant, free = dict(numbers), dict(halves)
    while (fitted := _fitted(typed.rounded, targets, meant, free)) is not None:
        moves = {x: (fitted[x] - numbers[x]) / halves[x] for x in free}
        beyond = [x for x in free if abs(moves[x]) > 1 + 1e-9]
        if not beyond:
            return fitted
        # Where several numbers make one coefficient, the others may take up what this one cannot.
        worst = max(beyond, key=lambda x: abs(moves[x]))
        meant = {**meant, worst: numbers[worst] + mp.sign(moves[worst]) * halves[worst]}
        del free[worst]
    return None


def _fitted(formula: sp.Expr, targets: Sequence[tuple[Values, mpf]], start: Meant, free: Meant) -> Meant | None:
    """`free` holds the numbers that may move, each with its allowance. They may leave it."""
    meant = dict(start)
    for _ in range(_NEWTON_STEPS):
        rows, gaps, is_met = [], [], True
        for values, target in targets:
            value = evaluate(formula, {**values, **meant})
            rates = [
                (evaluate(formula, {**values, **meant, x: meant[x] + half * _NUDGE}) - value) / _NUDGE
                for x, half in free.items()
            ]
            allowance = mp.fsum(rates, absolute=True)
            if abs(target - value) > (abs(target) + allowance) * _TOLERANCE + mpf(10) ** -55:
                is_met = False
            if allowance:
                rows.append([rate / allowance for rate in rates])
                gaps.append((target - value) / allowance)
        if is_met:
            return meant
        if not rows:
            return None
        matrix = mp.matrix(rows)
        moves = mp.lu_solve(matrix.T * matrix + mp.eye(len(free)) * _DAMPING, matrix.T * mp.matrix(gaps))
        if not _NUDGE < mp.norm(moves) < _HOPELESS:
            return None
        for (x, half), move in zip(free.items(), moves, strict=True):
            meant[x] += move * half
    return None
