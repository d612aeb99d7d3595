"""Whether a typed formula is the expected one.

Two formulas differ when they differ at one point by an amount that more digits do not shrink. They are the same when
they agree to sixty digits at the problem's values, at real sizes, and at seeded points that span twelve orders of
magnitude and hug the assumptions; ratios of polynomials must then also cancel exactly. A rounded number stands for one
value within half a unit of its last digit, the same at all those points.
"""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from itertools import islice

import sympy as sp
from mpmath import mp, mpf

from ...algebra.calculus import lift
from ...algebra.parse import S
from ...algebra.points import Point
from ...algebra.sampling import searching_points, typical_points
from ...algebra.tree import expanded
from ...errors import InputError, RdmError
from ...numeric import evaluate
from ..reading import Reading
from .expected import Expected
from .rounding import Meant, Values, meant_numbers, tightened, with_rounded_integers
from .sizes import real_sizes

Candidate = Callable[[Values], mpf]

DIGITS = 80
TELLING = sp.Rational(3, 100)
"""A number rounded more coarsely would fit some hypothesis by chance."""
_TYPICAL, _SEARCHED, _SEARCHED_WITH_ROOTS = 4, 12, 90
_STEEPEST = 25
"""Beyond this argument, cosh - sinh would lose more digits than a comparison can spare."""
_PLACES = (31, 73, 8, 91, 47, 2, 96, 19, 59, 83, 38, 66, 13)
"""In 97ths of a stretch."""


class Agreement:
    def __init__(self, typed: Reading, right: Expected, symbols: Iterable[sp.Symbol], fixed: Values) -> None:
        """The symbols of `fixed` keep their value, and the others range over all that the facts allow."""
        self.typed, self.right, self.fixed, self.field = typed, right, fixed, right.value.field
        self.symbols = sorted({*symbols, *typed.expr.free_symbols, *right.expr.free_symbols} - {S}, key=str)
        self._bounds: dict[tuple[sp.Expr, ...], tuple[mpf, mpf]] = {}

    @cached_property
    def points(self) -> list[Values]:
        with self.field.scope(self.right.facts):
            found = typical_points(self.field, self.symbols, _TYPICAL, pinned=bool(self.fixed))
        points = [self.placed(point, index) for index, point in enumerate(found)]
        return points[:1] if all(point == points[0] for point in points) else points

    def placed(self, point: Point, index: int) -> Values:
        numbers = {x: self.fixed.get(x, point.number(x)) for x in self.symbols}
        values = {x: sp.Rational(Fraction(n)) if isinstance(n, float) else sp.sympify(n) for x, n in numbers.items()}
        return self.with_position(self._with_roots(values), sp.Rational(_PLACES[index % len(_PLACES)], 97))

    def _with_roots(self, values: Values) -> Values:
        """A root with no formula is not free: it follows from the other symbols."""
        roots = self.right.found.roots_at(values) if self.right.found else {}
        return {**values, **{x: sp.Rational(root) for x, root in roots.items()}}

    def with_position(self, values: Values, share: sp.Rational) -> Values:
        if self.right.stretch is None:
            return values
        low, high = map(expanded, self.right.stretch)
        place = (low + (high - low) * share).xreplace(values)
        return {**values, S: place if place.is_Rational else sp.Rational(str(place.evalf(25)))}

    def everywhere(self, is_thorough: bool = True) -> Iterator[Values]:
        """The typical points first. Unless `is_thorough`, few are searched: a structure may be solved at each."""
        yield from self.points
        if len(self.points) > 1 and not self.right.expr.has(sp.Integral) and not self.typed.expr.has(sp.Integral):
            yield from self._real_points
            yield from self._searched_points
            if is_thorough and not self.typed.expr.is_rational_function():
                yield from self._searched(_SEARCHED, _SEARCHED_WITH_ROOTS)
            if self.right.stretch and self.typed.decimals:
                # A polynomial with many rounded coefficients needs as many sections.
                yield from (self.with_position(self.points[0], sp.Rational(k, 97)) for k in _PLACES[_TYPICAL:])

    @cached_property
    def _real_points(self) -> list[Values]:
        start = {x: self.points[0][x] for x in self.symbols}
        moving = [x for x in self.symbols if x not in self.fixed]
        with self.field.scope(self.right.facts):
            sized = real_sizes(self.field, start, moving, (self.typed.expr, self.right.expr))
        points = []
        for index, values in enumerate(sized):
            if values != start and self._is_allowed(values):
                with suppress(RdmError):  # A root with no formula may be out of reach there.
                    points.append(self.placed(Point(values), index))
        return list(filter(self._is_tame, points))

    @cached_property
    def _searched_points(self) -> list[Values]:
        return list(self._searched(0, _SEARCHED))

    def _searched(self, start: int, stop: int) -> Iterator[Values]:
        with self.field.scope(self.right.facts):
            found = list(islice(searching_points(self.field, self.symbols, bool(self.fixed)), start, stop))
        return filter(self._is_tame, (self.placed(point, index) for index, point in enumerate(found, start)))

    def _is_allowed(self, values: Values) -> bool:
        point = Point(values)
        return all(point(fact.margin) > 0 for fact in self.right.facts if S not in fact.symbols)

    def _is_tame(self, values: Values) -> bool:
        growing = self.right.expr.atoms(sp.exp, sp.cosh, sp.sinh, sp.tanh)
        with suppress(InputError):
            return all(abs(evaluate(call.args[0], values)) < _STEEPEST for call in growing)
        return True

    def _keeps_digits(self, values: Values) -> bool:
        """At a tiny angle, sines and cosines may cancel to nothing."""
        with suppress(InputError, OverflowError), mp.workdps(DIGITS):
            for expr in (self.typed.expr, self.right.expr):
                rough = evaluate(expr, values)
                with mp.workdps(2 * DIGITS):
                    if not mp.almosteq(rough, evaluate(expr, values), 1e-40, 0):
                        return False
        return True

    def is_exact(self) -> bool:
        ours, theirs = self.right.expr, self.typed.expr
        tolerance = 1e-12 if ours.has(sp.Float) else 1e-20 if (ours - theirs).has(sp.Integral) else 1e-60
        if not self._holds(lambda values: _same(ours, theirs, values, tolerance)):
            return False
        if self.fixed or not (theirs.is_rational_function() and ours.is_rational_function()) or ours.has(sp.Float):
            return True
        is_tied = any(not g.independent or g in self.field.names for g in self.right.value.generators)
        if is_tied or theirs.atoms(sp.Function):
            return True
        with suppress(RdmError):
            return bool(lift(self.field, theirs) == self.right.value)
        return True

    def is_rounded(self) -> bool:
        return self._meant is not None

    @cached_property
    def _meant(self) -> Meant | None:
        # The terms of a function of s may nearly cancel, however well each is rounded.
        if not self.typed.decimals or (self.looseness > 1 and not self.right.stretch):
            return None
        return self._fit(partial(evaluate, self.right.expr), self.everywhere())

    @cached_property
    def with_integers(self) -> "Agreement":
        """The same comparison, in which the 185 of q l⁴/185EI may be rounded too."""
        return self._retyped(with_rounded_integers(self.typed, self.right.expr.xreplace(self.fixed)))

    @cached_property
    def _telling(self) -> "Agreement":
        return self._retyped(tightened(self.typed, TELLING / 2))

    def _retyped(self, typed: Reading) -> "Agreement":
        return self if typed.decimals == self.typed.decimals else Agreement(typed, self.right, self.symbols, self.fixed)

    def _fit(self, candidate: Candidate, points: Iterable[Values]) -> Meant | None:
        """What the rounded numbers stand for, if the typed formula is the candidate at all these points."""
        targets = []
        with mp.workdps(DIGITS):
            for index, values in enumerate(points):
                if index >= len(self.points) and not self._keeps_digits(values):
                    continue
                try:
                    target = candidate(values)
                    if not self.admits(target, values):
                        return None
                except (RdmError, ZeroDivisionError, OverflowError):
                    if index < len(self.points):
                        return None
                else:
                    targets.append((values, target))
            with suppress(InputError, ZeroDivisionError):
                return meant_numbers(self.typed, targets) if self.typed.decimals else {}
        return None

    def _holds(self, test: Callable[[Values], bool]) -> bool:
        with mp.workdps(DIGITS):
            for index, values in enumerate(self.everywhere()):
                try:
                    if not test(values):
                        return False
                except (InputError, OverflowError):
                    if index < len(self.points):
                        return False
        return True

    @cached_property
    def looseness(self) -> float:
        """The least that rounding leaves open, as a part of the value."""
        with suppress(InputError), mp.workdps(DIGITS):
            bounds = map(self.bounds, self.points)
            return min(
                float(2 * (high - low) / abs(high + low)) if high + low else 2 * bool(high) for low, high in bounds
            )
        return 2

    @cached_property
    def gap(self) -> float:
        """The most that the two differ, as a part of the right value: at the problem's values, if it has them all."""
        given = {x: self.field.values[x] for x in self.symbols if x in self.field.values}
        points = [given] if len(given) == len(self.symbols) and not self.right.stretch else self.points
        with suppress(InputError, ZeroDivisionError), mp.workdps(DIGITS):
            return max(float(abs(evaluate(self.typed.expr, x) / evaluate(self.right.expr, x) - 1)) for x in points)
        return float("inf")

    @property
    def is_misrounded(self) -> bool:
        """Of a wrong formula: whether it comes close only as the allowances of its numbers pay for each other."""
        with suppress(InputError), mp.workdps(DIGITS):
            is_close = all(self.admits(evaluate(self.right.expr, x), x) for x in self.points)
            return is_close and len(self.typed.decimals) > 1
        return False

    @property
    def worst_rounding(self) -> float:
        """The most that a rounded number differs from what it stands for, as a part of that."""
        meant = self._meant or {}
        return max((abs(float(self.typed.decimals[x][0]) / float(n) - 1) for x, n in meant.items()), default=0)

    def bounds(self, values: Values) -> tuple[mpf, mpf]:
        if (key := tuple(values.values())) not in self._bounds:
            typed = {x: value for x, (value, _) in self.typed.decimals.items()}
            low = high = middle = evaluate(self.typed.rounded, {**values, **typed})
            for x, (value, half) in self.typed.decimals.items():
                moves = [
                    evaluate(self.typed.rounded, {**values, **typed, x: value + d}) - middle for d in (half, -half)
                ]
                low, high = low + min(0, *moves), high + max(0, *moves)
            self._bounds[key] = low, high
        return self._bounds[key]

    def admits(self, number: mpf, values: Values) -> bool:
        low, high = self.bounds(values)
        slack = abs(number) * 1e-14 + mpf(10) ** -55
        return bool(low - slack <= number <= high + slack)

    def explained_by(self, candidate: Candidate | sp.Expr, however_coarse: bool = False) -> bool:
        """Whether the typed formula is that other one everywhere, and that one is not the right answer.

        A coarse number must be close to it as well, unless the slip is so usual that it holds `however_coarse`.
        """
        is_formula = isinstance(candidate, sp.Basic)
        value_at = partial(evaluate, candidate) if is_formula else candidate
        judge = self if however_coarse else self._telling
        if judge._fit(value_at, self.everywhere(is_thorough=is_formula)) is None:
            return False
        with mp.workdps(DIGITS):
            for values in self.everywhere(is_thorough=is_formula):
                with suppress(RdmError, ZeroDivisionError, OverflowError):
                    if not mp.almosteq(value_at(values), evaluate(self.right.expr, values), 1e-14, 1e-55):
                        return True
        return False

    def counterexample(self) -> tuple[Values, sp.Expr | None, sp.Expr] | None:
        """Simple values at which the two differ; with the typed formula's number, if it has one, and the right one."""
        used = self.typed.expr.free_symbols | self.right.expr.free_symbols
        used |= {x for bound in self.right.stretch or () for x in bound.symbols}
        for values in self._simple_points():
            with suppress(InputError), mp.workdps(DIGITS):
                ours, theirs = evaluate(self.right.expr, values), None
                with suppress(InputError):
                    theirs = evaluate(self.typed.expr, values)
                if theirs is None or (abs(ours - theirs) > abs(ours) / 1000 and not self.admits(ours, values)):
                    shown = {x: _plain(n, n) for x, n in values.items() if x in used}
                    typed = None if theirs is None else _plain(self.typed.expr.xreplace(values), theirs)
                    return shown, typed, _plain(self.right.expr.xreplace(values), ours)
        return None

    def _simple_points(self) -> Iterator[Values]:
        draw, angles = random.Random(1), _angles(self.right.expr + self.typed.expr)
        for attempt in range(300):
            values: Values = {
                x: sp.pi / draw.choice((4, 6, 3)[: 1 + attempt // 3])
                if x in angles
                else sp.Integer(
                    draw.randint(1, 2 + attempt // 25) if attempt and draw.random() < 0.3 + attempt / 99 else 1
                )
                for x in self.symbols
            }
            if self._is_allowed(values := {**values, **self.fixed}):
                yield self.with_position(self._with_roots(values), sp.Rational(1, 2 + attempt % 3))
        yield from self.everywhere()


def _same(ours: sp.Expr, theirs: sp.Expr, values: Mapping[sp.Symbol, sp.Expr], tolerance: float) -> bool:
    right = evaluate(ours, values)
    gap = abs(right - evaluate(theirs, values))
    if gap <= abs(right) * tolerance:
        return True
    with mp.workdps(3 * DIGITS):  # A gap that was only lost digits shrinks.
        return bool(abs(evaluate(ours, values) - evaluate(theirs, values)) < gap * mpf(10) ** -DIGITS)


def _angles(expr: sp.Expr) -> set[sp.Symbol]:
    return {x for call in expr.atoms(sp.sin, sp.cos, sp.tan) if len(call.free_symbols) == 1 for x in call.free_symbols}


def _plain(exact: sp.Expr, number: mpf | sp.Expr) -> sp.Expr:
    coefficient, rest = exact.as_coeff_Mul()
    is_short = coefficient.is_Rational and max(abs(coefficient.p), coefficient.q) < 10**4 and rest in (1, sp.pi)
    return exact if is_short else sp.Float(f"{float(number):.6g}")
