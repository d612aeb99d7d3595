"""What acts along one member. Forces are reduced to its first node, as a force and a moment about that node."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

import sympy as sp

from ..algebra.parse import S
from ..errors import InputError
from ..model.loads import ImposedStrain, PointLoad, Ramp, SpreadLoad
from ..model.space import Space
from .arithmetic import ONE, ZERO, Function, Numbers, Vector, dot, plus
from .curves import COINCIDENT, Curve, Station
from .vectors import AXES, ORIGIN, joined, reduced

MemberLoad = PointLoad | SpreadLoad | ImposedStrain
_GLOBAL = dict(zip("xyz", AXES, strict=True))


@dataclass(frozen=True)
class Spread:
    start: Decimal
    stop: Decimal
    component: str
    """That of a load, or the internal force that an imposed strain matches."""
    intensity: Function
    projected: bool


class Loading:
    def __init__(self, loads: Iterable[MemberLoad], curve: Curve, numbers: Numbers, space: Space) -> None:
        self._curve, self._space = curve, space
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
        self.points.append((s, reduced([numbers(x) for x in load.components], station.point)))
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
        if projected:
            find = curve.alignments if self._is_vertical(component) else curve.crossings
            self.breaks += [s for s in find(curve.vertical) if start < s < stop]
        self.spread.append(Spread(start, stop, component, intensity, projected))

    def densities(self, s: Decimal, station: Station) -> tuple[Vector, Vector]:
        """The load and the imposed strains, per unit of `s`."""
        strains = dict.fromkeys(self._space.forces, ZERO)
        if not self.spread:
            return list(strains.values()), list(strains.values())
        directions = {**_GLOBAL, "t": station.axes[0], "n": station.axes[1]}
        totals = {"q": ORIGIN, "m": ORIGIN}
        for load in self.spread:
            if load.start < s < load.stop:
                amount = load.intensity(s) * station.speed * self._shadow(station, load)
                if load.component in strains:
                    strains[load.component] += amount
                else:
                    kind, axis = load.component[0], load.component[1]
                    totals[kind] = plus(totals[kind], directions[axis], amount)
        return reduced(joined(totals["q"], totals["m"], len(strains)), station.point), list(strains.values())

    def _is_vertical(self, component: str) -> bool:
        return bool(dot(_GLOBAL[component[1]], self._curve.vertical))

    def _shadow(self, station: Station, load: Spread) -> Decimal:
        """The part of a unit of length that the load counts."""
        if not load.projected:
            return ONE
        if self._is_vertical(load.component):
            return self._curve.slope_cosine(station)
        return abs(dot(station.axes[0], self._curve.vertical))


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
