"""What acts along one member. Forces are reduced to its first node, as (Fx, Fy, moment about that node)."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

import sympy as sp

from ..algebra.parse import S
from ..errors import InputError
from ..model.loads import ImposedStrain, PointLoad, Ramp, SpreadLoad
from .arithmetic import ONE, ZERO, Function, Numbers, Vector
from .curves import COINCIDENT, Curve, Line, Station
from .roots import sign_changes

MemberLoad = PointLoad | SpreadLoad | ImposedStrain

FORCES = ("N", "V", "M")
"""The order of internal forces, and of the strains that match them."""


@dataclass(frozen=True)
class Spread:
    start: Decimal
    stop: Decimal
    component: str
    """That of a load, or the internal force that an imposed strain matches."""
    intensity: Function
    projected: bool


class Loading:
    def __init__(self, loads: Iterable[MemberLoad], curve: Curve, numbers: Numbers) -> None:
        self.points: list[tuple[Decimal, Vector]] = []
        self.spread: list[Spread] = []
        self.breaks: list[Decimal] = []
        self.degree: int | None = -1
        """The highest among the intensities; None if one is not a polynomial."""
        for load in loads:
            if isinstance(load, PointLoad):
                self._add_point(load, curve, numbers)
            else:
                self._add_spread(load, curve, numbers)

    def _add_point(self, load: PointLoad, curve: Curve, numbers: Numbers) -> None:
        s = curve.locate(load.at, numbers)
        station = curve.at(s, 1 if 2 * s < curve.extent else -1)
        self.points.append((s, _reduced(station, *map(numbers, load.components))))
        self.breaks.append(s)

    def _add_spread(self, load: SpreadLoad | ImposedStrain, curve: Curve, numbers: Numbers) -> None:
        start, stop = curve.locate(load.start, numbers), curve.locate(load.stop, numbers)
        if abs(stop - start) <= curve.extent * COINCIDENT:
            return
        if stop < start:
            raise InputError("a load's from lies beyond its to; exchange them")
        self.breaks += [start, stop]
        if isinstance(load.intensity, Ramp):
            intensity = _ramp(start, stop, numbers(load.intensity.first), numbers(load.intensity.last))
            degree: int | None = 1
        else:
            intensity, degree = numbers.function(load.intensity), _degree(load.intensity)
            self.breaks += numbers.kinks(load.intensity, start, stop)
        self.degree = None if degree is None or self.degree is None else max(degree, self.degree)
        component, projected = (load.component, load.projected) if isinstance(load, SpreadLoad) else (load.force, False)
        if projected and not isinstance(curve, Line):
            self.breaks += sign_changes(lambda s: _shadow(curve.at(s), component), start, stop, stop * COINCIDENT**2)
        self.spread.append(Spread(start, stop, component, intensity, projected))

    def densities(self, s: Decimal, station: Station) -> tuple[Vector, Vector]:
        """The load and the imposed strains, per unit of `s`."""
        if not self.spread:
            return (ZERO, ZERO, ZERO), (ZERO, ZERO, ZERO)
        q = dict.fromkeys(("qx", "qy", "qt", "qn", "mz", *FORCES), ZERO)
        for load in self.spread:
            if load.start < s < load.stop:
                share = abs(_shadow(station, load.component)) if load.projected else ONE
                q[load.component] += load.intensity(s) * share * station.speed
        qx = q["qx"] + q["qt"] * station.tx - q["qn"] * station.ty
        qy = q["qy"] + q["qt"] * station.ty + q["qn"] * station.tx
        return _reduced(station, qx, qy, q["mz"]), [q[force] for force in FORCES]


def _reduced(station: Station, fx: Decimal, fy: Decimal, couple: Decimal) -> Vector:
    return fx, fy, couple + station.x * fy - station.y * fx


def _shadow(station: Station, component: str) -> Decimal:
    """The projection of a unit of length, across the load."""
    return station.tx if component == "qy" else station.ty


def _ramp(start: Decimal, stop: Decimal, first: Decimal, last: Decimal) -> Function:
    slope = (last - first) / (stop - start)
    return lambda s: first + slope * (s - start)


@lru_cache(maxsize=1024)
def _degree(expr: sp.Expr) -> int | None:
    """A bound on the degree in `s`, read from the tree without expanding it."""
    if not expr.has(S):
        return 0
    if expr == S:
        return 1
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp < 20:
        base = _degree(expr.base)
        return None if base is None else base * int(expr.exp)
    if expr.is_Add or expr.is_Mul:
        degrees = [degree for part in expr.args if (degree := _degree(part)) is not None]
        if len(degrees) == len(expr.args):
            return max(degrees) if expr.is_Add else sum(degrees)
    return None
