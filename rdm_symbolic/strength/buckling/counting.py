"""The lowest critical factor at given values, by Wittrick and Williams's count, which cannot step over a root.

The number of roots below a factor is that of the negative pivots of the stiffness matrix, plus those that the struts
have with their ends clamped. Only "none" or "some" matters here.
"""

import random
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import mpmath
from flint import fmpq

from ...algebra.exact import Exact
from ...algebra.points import Point
from .series import matrices, shapes
from .skeleton import Form, Skeleton, Strut

Number = Any
Vector = Mapping[Hashable, Number]
Sparse = dict[Hashable, dict[Hashable, Number]]

DEGREE = 16
_PRECISE = mpmath.mp.clone()
_PRECISE.dps = 80


def stability(square: Number, maths: Any) -> tuple[Number, Number]:
    """In EI/L: the end moment per rotation in symmetric bending, and its inverse in antisymmetric bending.

    `square` is P L²/EI, and is negative in tension.
    """
    if abs(square) < 100 * maths.eps**0.25:
        twisted = 1 / maths.mpf(6) + square / 360 + square**2 / 15120 + square**3 / 604800
        return 2 - square * twisted, twisted
    root = maths.sqrt(abs(square))
    even = root / (maths.tan(root / 2) if square > 0 else maths.tanh(root / 2))
    return even, (2 - even) / square


class Counter:
    def __init__(self, skeleton: Skeleton, point: Point, precise: bool = False, degree: int = DEGREE) -> None:
        self.skeleton, self.point, self.degree = skeleton, point, degree
        self.maths = _PRECISE if precise else mpmath.fp
        self.terms = [(self.of(t.weight), self.of(t.softening), self._vector(t.form)) for t in skeleton.terms]
        flexible = [strut for strut in skeleton.struts if strut.flexibility]
        self.uniform = {
            x: (
                [*map(self.of, (x.length, x.flexibility, x.shear, x.constant, x.growing))],
                [*map(self._vector, (*x.strains, x.forms[2]))],
            )
            for x in flexible
            if x.is_uniform
        }
        self.series = {strut: self._series(strut, degree) for strut in flexible if not strut.is_uniform}

    def of(self, x: Exact) -> Number:
        if self.maths is mpmath.fp:
            return self.point(x)
        ball = self.point.ball(x)
        return self.maths.mpf(tuple(map(int, ball.mid().man_exp()))) if ball.is_finite() else self.maths.nan

    def _vector(self, form: Form) -> Vector:
        return {freedom: self.of(x) for freedom, x in form.items()}

    def _series(self, strut: Strut, degree: int) -> tuple[list[Vector], Any, Any]:
        stiffness, softening = matrices(strut, self.point, degree)
        inner: list[Vector] = [{(strut, k): 1.0} for k in range(4, len(stiffness))]
        return [*map(self._vector, strut.forms), *inner], stiffness, softening

    def _matrix(self, factor: Number, series: Mapping[Strut, tuple[list[Vector], Any, Any]]) -> Sparse | None:
        """None past the first root of a strut with clamped ends."""
        inner = (freedom for vectors, _, _ in series.values() for vector in vectors[4:] for freedom in vector)
        matrix: Sparse = {freedom: {} for freedom in (*inner, *self.skeleton.freedoms[::-1])}

        def add(weight: Number, first: Vector, second: Vector) -> None:
            for i, a in first.items() if weight else ():
                row, scaled = matrix[i], a * weight
                for j, b in second.items():
                    row[j] = row.get(j, 0) + scaled * b

        for weight, softening, vector in self.terms:
            add(weight - factor * softening, vector, vector)
        for strut, ((length, flexibility, shear, constant, growing), vectors) in self.uniform.items():
            if strut in series:
                continue
            force = constant + factor * growing
            # Engesser: the shear strain is that of the force across the bent axis.
            if (
                force * shear >= 1
                or (square := force * length**2 * flexibility / (1 - force * shear)) >= 4 * self.maths.pi**2
            ):
                return None
            even, odd = stability(square, self.maths)
            weights = even / (2 * length * flexibility), 1 / (2 * odd * length * flexibility + 4 * shear / length)
            for weight, vector in zip((*weights, -force * length), vectors, strict=True):
                add(weight, vector, vector)
        for vectors, stiffness, softening in series.values():
            for first, stiff, soft in zip(vectors, stiffness, softening, strict=True):
                for second, a, b in zip(vectors, stiff, soft, strict=True):
                    add(a - factor * b, first, second)
        return matrix

    def is_stable(self, factor: Number) -> bool:
        matrix = self._matrix(factor, self.series)
        return matrix is not None and all(pivot > 0 for _, pivot, _ in _pivots(matrix))

    def has_root_at(self, factor: Number, margin: float) -> bool:
        """Whether the lowest root is this one."""
        step = factor * self.maths.mpf(margin)
        return bool(factor > 0) and self.is_stable(factor - step) and not self.is_stable(factor + step)

    def lowest(self, near: float = 1.0, margin: float = 0.5) -> Number | None:
        """None if it never buckles, and zero if it is not stable to begin with."""
        low, high = self.maths.mpf(near) * (1 - margin), self.maths.mpf(near) * (1 + margin)
        while self.is_stable(high):
            low, high = high, high * 8
            if high > near * 1e80:
                return None
        while not self.is_stable(low):
            low, high = low / 8, low
            if low < near * 1e-80:
                return 0
        while high - low > high * (1e-15 if self.maths is mpmath.fp else 1e-17):
            low, high = (middle, high) if self.is_stable(middle := (low + high) / 2) else (low, middle)
        return low

    def mode(self, factor: float, count: int = 24) -> tuple[Vector, dict[Strut, list[float]]]:
        """The freedoms, and the deflection at equal steps along each strut, by inverse iteration."""
        series = {strut: self._series(strut, 8) for strut in self.uniform} | self.series
        steps = list(_pivots(self._matrix(factor * (1 - 1e-6), series) or {}))
        draw = random.Random(1)
        motion = {freedom: draw.uniform(0.5, 1) * pivot for freedom, pivot, _ in steps}
        for _ in range(3):
            for freedom, pivot, row in steps:
                for other, x in row.items():
                    motion[other] -= x / pivot * motion[freedom]
            for freedom, pivot, row in reversed(steps):
                motion[freedom] = (motion[freedom] - sum(x * motion[other] for other, x in row.items())) / pivot
        curves = {}
        for strut in self.skeleton.struts:
            vectors = series[strut][0] if strut in series else [*map(self._vector, strut.forms)]
            amounts = [sum(x * motion[freedom] for freedom, x in vector.items()) for vector in vectors]
            basis = shapes(self.degree if strut in self.series else 8, bool(strut.shear))
            length = self.point(strut.length)
            weighted = [(x * (1 if k == 3 else length), basis[k].deflection) for k, x in enumerate(amounts)]
            curves[strut] = [sum(x * float(f(fmpq(k, count))) for x, f in weighted) for k in range(count + 1)]
        return motion, curves


def _pivots(matrix: Sparse) -> Iterator[tuple[Hashable, Number, Vector]]:
    """Each with the rest of its row. The matrix is used up."""
    for freedom in list(matrix):
        row = {other: x for other, x in matrix[freedom].items() if other in matrix}
        del matrix[freedom]
        pivot = row.pop(freedom, 0)
        yield freedom, pivot, row
        for i, a in row.items():
            target, share = matrix[i], a / pivot
            target.pop(freedom, None)
            for j, b in row.items():
                target[j] = target.get(j, 0) - share * b
