"""The solver's numbers. It computes in `decimal`, several times faster than mpmath, which evaluates the formulas."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Context, Decimal, getcontext, localcontext
from operator import mul

import sympy as sp
from mpmath import mp, mpf

from ..algebra.parse import S
from .formulas import Values, as_mpf, constant_parts, real_value, switches
from .roots import sign_changes

Vector = Sequence[Decimal]
Matrix = Sequence[Vector]
Function = Callable[[Decimal], Decimal]

ZERO, ONE = Decimal(0), Decimal(1)


@contextmanager
def precision(digits: int) -> Iterator[None]:
    with localcontext(Context(prec=digits)), mp.workdps(digits + 5):
        yield


def roundoff(digits_lost: int) -> Decimal:
    return ONE.scaleb(digits_lost - getcontext().prec)


def to_decimal(number: mpf) -> Decimal:
    negative, mantissa, exponent, _ = number._mpf_
    mantissa = -int(mantissa) if negative else int(mantissa)
    return Decimal(mantissa) / (1 << -exponent) if -4000 < exponent <= 0 else mantissa * Decimal(2) ** exponent


def to_mpf(number: Decimal) -> mpf:
    numerator, denominator = number.as_integer_ratio()
    shift = max(mp.prec + denominator.bit_length() - numerator.bit_length(), 0)
    return mpf(((numerator << shift) // denominator, -shift))


def cos_sin(angle: Decimal) -> tuple[Decimal, Decimal]:
    cos, sin = mp.cos_sin(to_mpf(angle))
    return to_decimal(cos), to_decimal(sin)


def dot(a: Iterable[Decimal], b: Iterable[Decimal]) -> Decimal:
    return sum(map(mul, a, b), ZERO)


def plus(a: Vector, b: Vector, times: Decimal | int = 1) -> Vector:
    return [x + times * y for x, y in zip(a, b, strict=True)]


def largest(numbers: Iterable[Decimal]) -> Decimal:
    return max(map(abs, numbers), default=ZERO)


def inverse(matrix: Matrix) -> Matrix:
    """Gauss-Jordan, for a matrix whose leading blocks are all regular."""
    size = len(matrix)
    rows: list[Vector] = [[*row, *(Decimal(i == j) for j in range(size))] for i, row in enumerate(matrix)]
    # A member that is rigid in some ways only loses twice the digits of its contrast here.
    with localcontext(Context(prec=2 * getcontext().prec)):
        for k in range(size):
            pivot = [entry / rows[k][k] for entry in rows[k]]
            rows = [pivot if i == k else plus(row, pivot, -row[k]) for i, row in enumerate(rows)]
    return [[+entry for entry in row[size:]] for row in rows]


class Numbers:
    """The problem's formulas as numbers, at the precision in force when this is built."""

    def __init__(self, values: Values) -> None:
        self.values = {symbol: as_mpf(value) for symbol, value in values.items()}
        self._constants: dict[sp.Expr, Decimal] = {}

    def __call__(self, expr: sp.Expr) -> Decimal:
        if expr not in self._constants:
            self._constants[expr] = to_decimal(real_value(expr, self.values))
        return self._constants[expr]

    def function(self, expr: sp.Expr) -> Function:
        if not expr.has(S):
            constant = self(expr)
            return lambda s: constant
        known = {**self.values, **constant_parts(expr, S, self.values)}
        return lambda s: to_decimal(real_value(expr, {**known, S: to_mpf(s)}))

    def kinks(self, expr: sp.Expr, start: Decimal, stop: Decimal) -> list[Decimal]:
        functions = [self.function(switch) for switch in switches(expr) if switch.has(S)]
        return [s for f in functions for s in sign_changes(f, start, stop, stop * roundoff(5))]
