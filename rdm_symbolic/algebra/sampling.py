"""Seeded points at which every known fact holds: typical ones, and a walk that also visits the extremes.

They serve to test identities, to draw, and to refute. Only `trials.py` draws a conclusion from finding no fault.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import TYPE_CHECKING

import sympy as sp

from ..errors import InputError
from .points import Point

if TYPE_CHECKING:
    from .field import Fact, Field

_SEARCH_POINTS = 200
_RESTART = 10
_FAR = 12
"""In powers of ten. A symbol may stand beside a stiffness given in SI units."""
_CORNERS = 24
_ROUGH_HALVINGS = 5


def typical_points(field: Field, symbols: Iterable[sp.Symbol], count: int, pinned: bool = False) -> list[Point]:
    """Generic points of moderate proportions. When `pinned`, symbols that have a value keep it."""
    return list(islice(_region(field, symbols, pinned).points(wild=False), count))


def searching_points(field: Field, symbols: Iterable[sp.Symbol], pinned: bool = False) -> Iterator[Point]:
    """Points over many orders of magnitude and close to the limits of the facts, to look for a counterexample."""
    symbols = set(symbols)
    region = _region(field, symbols, pinned)
    return chain(region.scattered(symbols), region.rays(symbols))


def far_points(field: Field, symbols: Iterable[sp.Symbol], pinned: bool = False) -> Iterator[Point]:
    """Each symbol as large and as small as the facts allow, alone and then with the others.

    The lead of one mode or mechanism over another mostly grows or falls with each symbol, so this is where it is lost.
    """
    symbols = set(symbols)
    region = _region(field, symbols, pinned)
    return chain(region.rays(symbols), region.corners(symbols))


def moderate_points(field: Field, symbols: Iterable[sp.Symbol], pinned: bool = False) -> Iterator[Point]:
    """Searching points with no symbol over a thousand times another, so that floats can work at them."""
    symbols = set(symbols)
    fixed = field.values.keys() if pinned else set()
    for point in _region(field, symbols, pinned).scattered(symbols):
        sizes = [abs(float(point.number(x))) / field.sizes.get(x, 1) for x in symbols - fixed]
        if not sizes or max(sizes) < 1000 * min(sizes):
            yield point


def nearby_points(field: Field, centre: Point, symbols: Iterable[sp.Symbol], decades: float) -> Iterator[Point]:
    """Each symbol within so many powers of ten of its number at the centre, as far as the facts allow."""
    symbols = set(symbols)
    return _region(field, symbols, False).around(centre, symbols, decades)


def _region(field: Field, symbols: Iterable[sp.Symbol], pinned: bool) -> _Region:
    return _region_of(field, field.facts_about(symbols), pinned)


def _region_of(field: Field, facts: list[Fact], pinned: bool) -> _Region:
    key = ("region", pinned, field.variables, *facts)
    if key not in field.memo:
        field.memo[key] = _Region(field, facts, pinned)
    return field.memo[key]


class _Region:
    def __init__(self, field: Field, facts: list[Fact], pinned: bool) -> None:
        self.facts, self.fixed, self.sizes = facts, field.values if pinned else {}, field.sizes
        self.moving = sorted({symbol for fact in facts for symbol in fact.symbols} - set(self.fixed), key=str)
        self.random = random.Random(1)
        self.found: dict[bool, list[Point]] = {False: [], True: []}
        self.centre = self.first_point(field.values) or self.from_a_wider(field, pinned)
        self.ends: dict[tuple[sp.Symbol, int], Point] = {}

    def breach(self, point: Point) -> float:
        """Zero inside the region; outside, a measure that falls toward it."""
        total = 0.0
        for fact in self.facts:
            margin = point(fact.margin)
            if math.isnan(margin):
                total += 2
            elif margin < 0:
                below, above = abs(point(fact.smaller)), abs(point(fact.larger))
                total += 1 + math.log1p(-margin / (min(below, above) or 1))
        return total

    def step(self, point: Point, reach: float) -> dict[sp.Symbol, float]:
        chosen = self.random.sample(self.moving, self.random.randint(1, min(3, len(self.moving))))
        shared = self.random.gauss(0, reach) if self.random.random() < 0.2 else 0
        return {
            symbol: float(point.number(symbol))
            * math.exp(shared or self.random.gauss(0, reach))
            * (1 if symbol.is_positive or self.random.random() < 0.7 else -1)
            for symbol in chosen
        }

    def first_point(self, hint: Mapping[sp.Symbol, sp.Expr]) -> Point | None:
        for start in (self.fixed, hint):
            point = Point(start, sizes=self.sizes)
            breach = self.breach(point)
            for attempt in range(3000 if self.moving else 0):
                if not breach:
                    break
                trial = point.moved(self.step(point, (0.2, 0.7, 2)[attempt % 3]))
                if (new := self.breach(trial)) < breach:
                    point, breach = trial, new
            if not breach:
                return point
        return None

    def from_a_wider(self, field: Field, pinned: bool) -> Point:
        """A thin or distant region may hold one of the points that were scattered before its last fact was known."""
        wider, symbols = _region_of(field, self.facts[:-1], pinned), set(self.moving)
        for point in chain(wider.scattered(symbols), wider.rays(symbols), wider.corners(symbols)):
            if not self.breach(point):
                return point
        names = ", ".join(sorted({symbol.name for fact in self.facts for symbol in fact.symbols}))
        raise InputError(f"what is stated about {names} cannot all hold; check assume, the positions and the values")

    def points(self, wild: bool) -> Iterator[Point]:
        found = self.found[wild]
        for index in range(10**6):
            if index == len(found):
                last = found[-1] if wild and index % _RESTART else self.centre
                values = self.walk(last, wild) if self.moving else last
                spread = (0.3, 1.5, 6)[index % 3] if wild else 0.3
                numbers = {**self.fixed, **{x: values.number(x) for x in self.moving}}
                found.append(Point(numbers, index, spread, self.sizes))
            yield found[index]

    def free(self, symbols: set[sp.Symbol]) -> list[sp.Symbol]:
        return sorted((symbols | set(self.moving)) - set(self.fixed), key=str)

    def scattered(self, symbols: set[sp.Symbol]) -> Iterator[Point]:
        return islice(self.points(wild=True), _SEARCH_POINTS if self.free(symbols) else 1)

    def rays(self, symbols: set[sp.Symbol]) -> Iterator[Point]:
        for key in ((symbol, decades) for symbol in self.free(symbols) for decades in (_FAR, -_FAR)):
            if key not in self.ends:
                self.ends[key] = self.pushed(self.centre, *key)
            yield self.ends[key]

    def corners(self, symbols: set[sp.Symbol]) -> Iterator[Point]:
        free, draw = self.free(symbols), random.Random(3)
        for _ in range(min(_CORNERS, 2 ** len(free)) if len(free) > 1 else 0):
            point = self.centre
            for symbol in draw.sample(free, len(free)):
                point = self.pushed(point, symbol, draw.choice((-1, 1)) * draw.uniform(1, _FAR / 2))
            yield point

    def around(self, centre: Point, symbols: set[sp.Symbol], decades: float) -> Iterator[Point]:
        free, draw = self.free(symbols), random.Random(f"around {decades}")
        for _ in range(_SEARCH_POINTS if free else 0):
            point = centre
            for symbol in draw.sample(free, len(free)):
                point = self.pushed(point, symbol, draw.uniform(-decades, decades), _ROUGH_HALVINGS)
                flipped = point.moved({symbol: -point.number(symbol)})
                if not symbol.is_positive and draw.random() < 0.3 and not self.breach(flipped):
                    point = flipped
            yield point

    def pushed(self, point: Point, symbol: sp.Symbol, decades: float, halvings: int = 20) -> Point:
        """With one symbol scaled by this power of ten, or by as much of it as the facts allow."""
        start, inside, outside = float(point.number(symbol)), 0.0, decades
        trial = point.moved({symbol: start * 10.0**decades})
        if symbol not in self.moving or not self.breach(trial):
            return trial
        for _ in range(halvings):
            middle = (inside + outside) / 2
            if self.breach(trial := point.moved({symbol: start * 10**middle})):
                outside = middle
            else:
                inside, point = middle, trial
        return point

    def walk(self, point: Point, wild: bool) -> Point:
        for _ in range(2 if wild else 4 + 3 * len(self.moving)):
            move = self.step(point, self.random.choice((0.3, 1, 4)) if wild else 0.15)
            if not self.breach(trial := point.moved(move)):
                point = trial
            elif wild and self.random.random() < 0.5:
                point = self.toward_the_limit(point, move)
        return point

    def toward_the_limit(self, inside: Point, outside: dict[sp.Symbol, float]) -> Point:
        for _ in range(7):
            middle = {symbol: (float(inside.number(symbol)) + value) / 2 for symbol, value in outside.items()}
            if self.breach(trial := inside.moved(middle)):
                outside = middle
            else:
                inside = trial
        return inside
