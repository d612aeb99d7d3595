"""A stretch of a straight member, bent in one plane, as a finite element of high degree.

Its shapes are Hermite's four cubics, then bubbles whose curvature is a Legendre polynomial, then shapes of pure shear.
The axial force works on the whole slope, shear included, which is Engesser's model.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, getcontext
from functools import cache, cached_property

from .arithmetic import ONE, ZERO, Function, Matrix, Vector, dot
from .quadrature import Panel, gauss, legendre

_DEGREE = 13
"""Of the curvature. A full wave on one stretch gives the factor to about 16 digits."""
_POINTS = _DEGREE + 5


@dataclass(frozen=True)
class Strut:
    """A member in one of its planes. A stiffness that is None is infinite."""

    bending: Function | None
    shear: Function | None
    rigid: Decimal
    """Stands in for an infinite bending stiffness."""
    bed: Decimal
    constant: Function
    growing: Function
    """These two are the axial forces."""


@dataclass(frozen=True)
class Segment:
    """Its unknowns are the deflection and the rotation at each end, then its inner ones."""

    strut: Strut
    start: Decimal
    stop: Decimal

    @cached_property
    def _shapes(self) -> Sequence[Matrix]:
        return _shapes(self.strut.bending is not None, self.strut.shear is not None, getcontext().prec)

    @property
    def inner(self) -> int:
        return len(self._shapes[0]) - 4

    @cached_property
    def matrices(self) -> tuple[Matrix, Matrix, Matrix]:
        """Lower triangles: elastic, then geometric under the constant and the growing forces."""
        strut, half = self.strut, (self.stop - self.start) / 2
        deflections, slopes, curvatures, slides = self._shapes
        elastic = [self._gram(curvatures, strut.bending or (lambda s: strut.rigid), half**-4)]
        if strut.shear:
            elastic.append(self._gram(slides, strut.shear, half**-2))
        if strut.bed:
            elastic.append(self._gram(deflections, lambda s: strut.bed, ONE))
        total = [[sum(entries, ZERO) for entries in zip(*rows, strict=True)] for rows in zip(*elastic, strict=True)]
        return total, self._gram(slopes, strut.constant, half**-2), self._gram(slopes, strut.growing, half**-2)

    def tail(self, inner: Vector) -> Decimal:
        """The energy of a mode in the shapes of highest degree, which is more than those left out would take."""
        elastic, bubbles = self.matrices[0], (_DEGREE - 1) * (self.strut.bending is not None)
        last = {k for end in (bubbles, self.inner) if end for k in (end - 2, end - 1)}
        return sum((elastic[k + 4][k + 4] * inner[k] ** 2 for k in last), ZERO)

    def halves(self) -> list["Segment"]:
        middle = (self.start + self.stop) / 2
        return [Segment(self.strut, self.start, middle), Segment(self.strut, middle, self.stop)]

    def _gram(self, shapes: Matrix, density: Function, scale: Decimal) -> Matrix:
        panel, half = Panel(self.start, self.stop, gauss(_POINTS)), (self.stop - self.start) / 2
        weights = [scale * w * density(s) for w, s in zip(panel.weights, panel.points, strict=True)]
        if not any(weights):
            return [[ZERO] * (i + 1) for i in range(len(shapes))]
        rows = [[half * x for x in row] if i in (1, 3) else row for i, row in enumerate(shapes)]
        weighted = [[w * x for w, x in zip(weights, row, strict=True)] for row in rows]
        return [[dot(row, other) for other in rows[: i + 1]] for i, row in enumerate(weighted)]


@cache
def _shapes(bends: bool, shears: bool, digits: int) -> Sequence[Matrix]:
    """Deflection, slope, curvature and shear strain on -1 < t < 1: each by shape, then by Gauss point."""

    def at(t: Decimal) -> list[Vector]:
        p = legendre(_DEGREE + 2, t)
        once = [t + 1, *((p[k + 1] - p[k - 1]) / (2 * k + 1) for k in range(1, _DEGREE + 2))]
        rise = (2 + 3 * t - t**3) / 4, 3 * (1 - t * t) / 4, -3 * t / 2
        shapes: list[Vector] = [
            (1 - rise[0], -rise[1], -rise[2], ZERO),
            ((1 - t) ** 2 * (1 + t) / 4, (3 * t * t - 2 * t - 1) / 4, (3 * t - 1) / 2, ZERO),
            (*rise, ZERO),
            ((1 + t) ** 2 * (t - 1) / 4, (3 * t * t + 2 * t - 1) / 4, (3 * t + 1) / 2, ZERO),
        ]
        if bends:
            shapes += [((once[k + 1] - once[k - 1]) / (2 * k + 1), once[k], p[k], ZERO) for k in range(2, _DEGREE + 1)]
        if shears:
            shapes.append((t + 1 - 2 * rise[0], 1 - 2 * rise[1], -2 * rise[2], ONE))
            shapes += [(once[k], p[k], ZERO, p[k]) for k in range(1, _DEGREE + 1)]
        return shapes

    samples = [at(t) for t in gauss(_POINTS).points]
    return [[[sample[i][kind] for sample in samples] for i in range(len(samples[0]))] for kind in range(4)]
