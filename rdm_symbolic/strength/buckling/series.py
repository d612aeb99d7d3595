"""A strut whose section or axial force varies, or that lies on a bed, as a series of Legendre's polynomials."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from flint import arb, arb_poly, ctx, fmpq_poly

from ...algebra.calculus import varying
from ...algebra.exact import Exact
from ...algebra.parse import S
from ...algebra.points import Point
from .skeleton import Strut

Matrix = list[list[float]]


class Shape(NamedTuple):
    """On a strut of length one: the rotation of the section, the shear strain, and the deflection at its start."""

    rotation: fmpq_poly
    slip: fmpq_poly
    start: int = 0

    @property
    def deflection(self) -> fmpq_poly:
        return (self.rotation + self.slip).integral() + self.start


@cache
def shapes(degree: int, sheared: bool) -> list[Shape]:
    """Those of a strut's four forms, then those that leave its ends at rest."""
    zero, arch = fmpq_poly([]), fmpq_poly([0, 6, -6])
    legendre = [fmpq_poly.legendre_p(k)(fmpq_poly([-1, 2])) for k in range(degree + 1)]
    outer = [Shape(fmpq_poly([1, -4, 3]), zero), Shape(fmpq_poly([0, -2, 3]), zero), Shape(arch, zero)]
    bubbles = [Shape(legendre[k] - legendre[k - 2], zero) for k in range(3, degree + 1)]
    slips = [Shape(zero if k else -arch, legendre[k]) for k in range(degree)] if sheared else []
    return [*outer, Shape(zero, zero, 1), *bubbles, *slips]


@cache
def _sampled(degree: int, sheared: bool) -> tuple[list[tuple[float, float]], list[list[list[float]]]]:
    """Gauss's points and weights; and there the curvature, shear strain, deflection and slope of each shape."""
    with ctx.workprec(200):
        count = degree + 12
        rule = [((x + 1) / 2, w / 2) for x, w in (arb.legendre_p_root(count, k, weight=True) for k in range(count))]
        fields = [(x.rotation.derivative(), x.slip, x.deflection, x.rotation + x.slip) for x in shapes(degree, sheared)]
        values = [[[float(arb_poly(f)(at)) for at, _ in rule] for f in kind] for kind in zip(*fields, strict=True)]
    return [(float(at), float(weight)) for at, weight in rule], values


def matrices(strut: Strut, point: Point, degree: int) -> tuple[Matrix, Matrix]:
    """Its stiffness with the constant loads, and what a unit factor takes from it."""
    rule, (curvatures, slips, deflections, slopes) = _sampled(degree, bool(strut.shear))
    low, length = point(strut.low), point(strut.length)
    places = [point.moved({S: low + length * at}) for at, _ in rule]
    # The fourth form is a deflection, and every other shape a slope.
    deflections = [[x * (1 if k == 3 else length) for x in row] for k, row in enumerate(deflections)]

    def gram(density: Exact, of: Sequence[Sequence[float]], scale: Callable[[float], float] = lambda x: x) -> Matrix:
        if not density:
            return [[0.0] * len(of)] * len(of)
        values = [place(density) for place in places] if varying(density) else [point(density)] * len(rule)
        weights = [scale(value) * weight * length for value, (_, weight) in zip(values, rule, strict=True)]
        rows = [[x * w for x, w in zip(row, weights, strict=True)] for row in of]
        return [[sum(map(float.__mul__, row, other)) for other in of] for row in rows]

    parts = (
        gram(strut.flexibility, curvatures, lambda x: 1 / (x * length**2)),
        gram(strut.shear, slips, lambda x: 1 / x),
        gram(strut.bed, deflections),
        gram(-strut.constant, slopes),
    )
    stiffness = [[sum(cell) for cell in zip(*rows, strict=True)] for rows in zip(*parts, strict=True)]
    return stiffness, gram(strut.growing, slopes)
