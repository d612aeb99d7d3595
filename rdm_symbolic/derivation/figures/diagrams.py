"""Functions along the members as diagrams, with their values at ends, jumps and extremes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import sympy as sp

from ...algebra.calculus import derivative, substitute, varying
from ...algebra.exact import Exact
from ...algebra.forms import size
from ...algebra.parse import S
from ...algebra.points import Point
from ...algebra.zeros import zeros
from ...errors import RdmError
from ...model.members import PRESSURE
from ...model.roles import DIMENSION_OF
from ..amounts import rounded_amount
from ..scene import Band, Item, Line, Value
from ..script import Script
from ..written import factors
from .bed import tails
from .geometry import STEPS, Geometry, stations, unit
from .structure import plain

_MOST_TERMS = 14
"""Of a value that is worth tidying to see whether it fits a figure."""
_SHORT, _LONGEST = 6, 11
_MOST_VALUES = 45
_MOST_REDUNDANTS = 9
_LONGEST_INTEGER = 9999
_NEGLIGIBLE, _FAINT = 1e-5, 0.06


@dataclass(frozen=True, eq=False)
class Stretch:
    member: str
    low: Exact
    high: Exact
    formula: Exact
    unsolved: Callable[[], Exact] | None = None
    """The same in terms of the redundants, which is often shorter."""


def force_stretches(script: Script, geometry: Geometry, force: str) -> list[Stretch]:
    analysis, sign, stretches = script.analysis, script.frame.signs[force], []
    named = 0 < len(analysis.redundants) <= _MOST_REDUNDANTS and script.options.detail != "results"
    named = named and not analysis.has_bed
    for name in script.frame.elements:
        if name in geometry.coils:
            continue
        function = (
            geometry.state(analysis).force(name, force)
            if force == PRESSURE
            else script.force_in(geometry.state(analysis), name, force)
        )
        for low, high in pairwise(geometry.bounds(name, [function])):
            ends = geometry.number(low), geometry.number(high)

            def unsolved(name: str = name, ends: tuple[float, float] = ends) -> Exact:
                return geometry.formula(analysis.general.force(name, force), *ends) * sign

            if formula := geometry.formula(function, *ends):
                stretches.append(Stretch(name, low, high, formula * sign, unsolved if named else None))
    return stretches


def governing(geometry: Geometry, stretches: Sequence[Stretch]) -> set[sp.Symbol]:
    """The chosen symbols that change the shape of a diagram, and not only its scale."""
    sample = stretches[:: 1 + len(stretches) // 6]

    def shape(point: Point) -> list[float]:
        values, shares = [], []
        for stretch in sample:
            low, high = point(stretch.low), point(stretch.high)
            shares.append(high / point(geometry.frame.elements[stretch.member].curve.extent))
            values += [point.moved({S: low + (high - low) * k})(stretch.formula) for k in (0.21, 0.68)]
        peak = max(map(abs, values), default=0) or 1
        return [value / peak for value in values] + shares

    point = geometry.number
    used = {symbol for x in sample for part in (x.formula, x.low, x.high) for symbol in part.symbols}
    if used & geometry.redundants:
        return set(geometry.proportions.units)  # The redundants hide what they depend on.
    chosen = used & set(geometry.proportions.units)
    if not chosen or any(stretch.formula.size > 4 * _MOST_TERMS for stretch in sample):
        return chosen  # Trying each symbol in so long a formula is slow, and one too many does no harm.
    drawn = shape(point)
    changed = {symbol: shape(point.moved({symbol: float(point.number(symbol)) * 1.05})) for symbol in chosen}
    return {x for x, other in changed.items() if any(abs(a - b) > 1e-7 for a, b in zip(drawn, other, strict=True))}


class Diagram:
    def __init__(self, script: Script, geometry: Geometry, stretches: Sequence[Stretch], force: str = "") -> None:
        self.script, self.geometry = script, geometry
        self.measure = DIMENSION_OF["qn" if force == PRESSURE else force] if force else None
        self.dimension = self.measure if script.problem.has_literals else None
        self.functions = {stretch: geometry.function(stretch.formula) for stretch in stretches}
        self.ends = {x: (geometry.number(x.low), geometry.number(x.high)) for x in stretches}
        self.values = {x: list(map(f, stations(*self.ends[x]))) for x, f in self.functions.items()}
        self.beyond = [
            (
                tail,
                partial(
                    tail.value,
                    tail.amplitude(geometry.state(script.analysis), geometry) * script.frame.signs[force],
                    force,
                ),
            )
            for tail in (tails(geometry) if force else ())
        ]
        rows = [*self.values.values(), *(map(f, stations(0, tail.length)) for tail, f in self.beyond)]
        self.peak = max((abs(value) for row in rows for value in row), default=0.0)

    def plotted(self, side: Callable[[str, float], complex]) -> Iterator[Item]:
        """`side` gives the direction of a positive ordinate, at a position on a member."""
        for stretch, f in self.functions.items():
            name = stretch.member
            for low, high in pairwise(self._sign_changes(f, self.geometry.pieces(name, *self.ends[stretch]))):
                ordinates = tuple(side(name, s) * f(s) / self.peak for s in stations(low, high))
                style = "positive" if sum(map(f, stations(low, high))) > 0 else "negative"
                yield Band(self.geometry.run(name, low, high), ordinates, style, f"on {name}", self.geometry.in_space)
        for tail, g in self.beyond:
            for low, high in pairwise(self._sign_changes(g, [(0, tail.length)])):
                if abs(middle := g((low + high) / 2)) > _NEGLIGIBLE * self.peak:
                    ordinates = tuple(side(tail.member, 0) * g(x) / self.peak for x in stations(low, high))
                    yield Band(
                        tail.run(low, high), ordinates, "positive" if middle > 0 else "negative", f"beyond {tail.node}"
                    )
        yield from self._labelled(side)

    def _labelled(self, side: Callable[[str, float], complex]) -> list[Value]:
        def rank(mark: tuple[Stretch, int]) -> tuple[float, bool]:
            return -round(abs(self.values[mark[0]][mark[1]]) / self.peak, 5), bool(varying(mark[0].formula))

        geometry = self.geometry
        values: list[Value] = []
        covered: list[tuple[complex, complex, int]] = []
        for stretch, k in sorted(self._marks(), key=rank)[:_MOST_VALUES]:
            if not (forms := self._written(stretch, self._position(stretch, k)) or self._measured(stretch, k)):
                continue
            name, places, number = stretch.member, stations(*self.ends[stretch]), self.values[stretch][k]
            is_constant = not varying(stretch.formula)
            own = [(geometry.at(name, s), side(name, s)) for s in (places[::STEPS] if is_constant else [places[k]])]
            # A value is written once where two stretches share it; two whole sides of a corner each keep theirs.
            twins = [
                index
                for at, way in own
                for point, other, index in covered
                if values[index].forms[0] == forms[0] and abs(at - point) < 1e-5 * geometry.size
                if not is_constant or abs(way - other) < 0.1
            ]
            if twins:
                values[twins[0]] = replace(values[twins[0]], along=-values[twins[0]].along)
            elif size(forms[0]) > _SHORT and sum(value.forms[0] == forms[0] for value in values) > 1:
                continue
            else:
                toward = side(name, places[k]) * (1 if number > 0 else -1)
                along = geometry.tangent(name, places[k]) * {0: 1, STEPS: -1}.get(k, 0)
                values.append(
                    Value(geometry.at(name, places[k]), forms, unit(toward), abs(number * toward) / self.peak, along)
                )
            covered += [(at, way, twins[0] if twins else len(values) - 1) for at, way in own]
        return values

    def bars(self) -> Iterator[Item]:
        """The forces of a truss, written on its bars."""
        tension, loaded = self.script.frame.signs["N"], {stretch.member: stretch for stretch in self.values}
        for name, axis in self.geometry.axes.items():
            value = self.values[loaded[name]][0] if name in loaded else 0
            style = "idle" if not value else "tension" if value * tension > 0 else "compression"
            yield Line((axis,), style, f"bar {name}")
        for stretch in sorted(self.values, key=lambda x: -round(abs(self.values[x][0]) / self.peak, 6))[:_MOST_VALUES]:
            axis = self.geometry.axes[stretch.member]
            if forms := self._written(stretch, stretch.low):
                # Two diagonals cross at their middles.
                middle = axis[STEPS // 2]
                crossed = sum(
                    abs(a[STEPS // 2] - middle) < 1e-5 * self.geometry.size for a in self.geometry.axes.values()
                )
                at, normal = axis[STEPS // 4] if crossed > 1 else middle, 1j * unit(axis[-1] - axis[0])
                if self.geometry.in_space:
                    at = self._in_the_clear(stretch.member)
                outward = ((at - self.geometry.centre + 1e-3j * self.geometry.size) / normal).real > 0
                yield Value(at, forms, normal if outward else -normal)

    def _in_the_clear(self, bar: str) -> complex:
        """In space, bars seem to cross anywhere: the point of one that is farthest from the others."""
        axes = self.geometry.axes
        others = [point for name, axis in axes.items() if name != bar for point in axis[::2]]
        places = (axes[bar][k] for k in (12, 9, 15, 6, 18))
        return max(places, key=lambda at: min([0.2 * self.geometry.grain, *(abs(at - point) for point in others)]))

    def _sign_changes(self, f: Callable[[float], float], pieces: Sequence[tuple[float, float]]) -> list[float]:
        low, high = pieces[0][0], pieces[-1][1]
        points = [(s, f(s)) for piece in pieces for s in stations(*piece)]
        clear = [(s, value) for s, value in points if abs(value) > 1e-4 * self.peak]
        return [low, *(s + (t - s) * a / (a - b) for (s, a), (t, b) in pairwise(clear) if a * b < 0), high]

    def _marks(self) -> Iterator[tuple[Stretch, int]]:
        """The stations that are worth a value."""
        least = _FAINT if self.script.analysis.has_bed else _NEGLIGIBLE
        for stretch, values in self.values.items():
            rises = [b - a for a, b in pairwise(values)]
            extremes = [k for k, (before, after) in enumerate(pairwise(rises), 1) if before and before * after <= 0]
            marks = [0, *extremes, STEPS] if varying(stretch.formula) else [STEPS // 2]
            yield from ((stretch, k) for k in marks if abs(values[k]) > least * self.peak)

    def _position(self, stretch: Stretch, k: int) -> Exact | None:
        """Of an end, or of the extreme next to a station if that has a closed form."""
        if k in (0, STEPS) or not varying(stretch.formula):
            return stretch.high if k else stretch.low
        low, _, high = stations(*self.ends[stretch])[k - 1 : k + 2]
        formula = stretch.formula
        if self.geometry.frame.elements[stretch.member].bed:
            return self._crest(stretch, low, high)
        if formula.size > _MOST_TERMS:
            return None
        with suppress(RdmError, ZeroDivisionError):
            slope, middle = derivative(formula), (stretch.low + stretch.high) / 2
            if low <= self.geometry.number(middle) <= high and not substitute(slope, middle):
                return middle
            if any(generator.kind in ("sin", "cos") for generator in varying(formula)):
                eighths = (formula.field.pi * k / 4 for k in range(1, 8))
                return next(
                    (x for x in eighths if low <= self.geometry.number(x) <= high and not substitute(slope, x)), None
                )
            # Elsewhere the position holds an arctangent or a root of the symbols, and the value is too long to show.
            if varying(formula) == [formula.field.s] and (
                len(slope.coefficients(formula.field.s)) < 3 or slope.size < 6
            ):
                return next((x for x in zeros(slope, stretch.high)[0] if low <= self.geometry.number(x) <= high), None)
        return None

    def _crest(self, stretch: Stretch, low: float, high: float) -> Exact | None:
        """On a bed: the middle, or eighths of a wave from an end, where a wave that only dies away has its extremes."""
        bed, number = self.geometry.frame.elements[stretch.member].bed, self.geometry.number
        assert bed
        eighths = [bed.beta.field.pi * k / (4 * bed.beta) for k in range(1, 5) if bed.beta]
        places = (
            (stretch.low + stretch.high) / 2,
            *(stretch.low + x for x in eighths),
            *(stretch.high - x for x in eighths),
        )
        f, step = self.functions[stretch], (high - low) / 1000
        for place in places:
            if low <= (s := number(place)) <= high and abs(f(s + step) - f(s - step)) < 1e-9 * self.peak:
                with suppress(RdmError, ZeroDivisionError):
                    return None if substitute(derivative(stretch.formula), place) else place
        return None

    def _written(self, stretch: Stretch, at: Exact | None) -> tuple[sp.Expr, ...]:
        """The forms of a value that are short enough for a figure: solved, then in terms of the redundants."""
        most = (20 if self.script.analysis.has_bed else 4) * _MOST_TERMS
        if (
            at is None
            or stretch.formula.symbols & self.geometry.redundants
            or (stretch.formula.size > most and not stretch.unsolved)
        ):
            return ()
        extent = self.geometry.frame.elements[stretch.member].curve.extent
        if at.symbols - extent.symbols and any(generator.kind == "sqrt" for generator in varying(stretch.formula)):
            return ()  # The slope of a curve at a free position is a long root, and slow to form.
        with suppress(RdmError, ZeroDivisionError):
            value = substitute(stretch.formula, at)
            if self.dimension and value and value.symbols <= set(self.script.problem.values):
                return (rounded_amount(self.geometry.number(value), self.dimension),)
            if not value.symbols and (value.size > 2 or (value.rational or 0).denominator > 12):
                return (sp.Float(f"{self.geometry.number(value):.4g}"),)
            forms = self._short(value, _LONGEST)
            length = size(forms[0], minus=0) if forms else _LONGEST
            if stretch.unsolved and length > _SHORT:
                forms += self._short(substitute(stretch.unsolved(), at), length - 3)
            return forms
        return ()

    def _measured(self, stretch: Stretch, k: int) -> tuple[sp.Expr, ...]:
        """On a bed, closed forms are long and extremes have none: a number, where the problem's values give one."""
        problem, f, value = self.script.problem, self.functions[stretch], self.values[stretch][k]
        if not self.script.analysis.has_bed or self._symbols(stretch) - {S, *problem.values}:
            return ()
        if 0 < k < STEPS:
            places, sense = stations(*self.ends[stretch]), 1 if value > self.values[stretch][k - 1] else -1
            for _ in range(2):
                places = stations(places[k - 1], places[k + 1])
                k = max(range(1, STEPS), key=lambda k: sense * f(places[k]))
            value = f(places[k])
        return (
            rounded_amount(value, self.measure) if self.measure and problem.has_units else sp.Float(f"{value:.3g}"),
        )

    def _symbols(self, stretch: Stretch) -> set[sp.Symbol]:
        own = set(stretch.formula.symbols)
        return set(self.script.problem.symbols.values()) if own & self.geometry.redundants else own

    def _short(self, value: Exact, longest: float) -> tuple[sp.Expr, ...]:
        if (
            value.size > _MOST_TERMS
            or value.denominator.size > 4
            or any(generator.kind == "opaque" for generator in value.generators)
        ):
            return ()
        expr = self.script.show(value)
        coefficient, rest = expr.as_coeff_Mul()
        if coefficient.is_Rational and max(abs(coefficient.p), coefficient.q) > _LONGEST_INTEGER and coefficient.q > 1:
            expr = factors(sp.Float(f"{float(coefficient):.3g}"), rest)
        return plain(expr) if size(expr, minus=0) <= longest else ()
