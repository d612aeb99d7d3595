"""A structure indeterminate to infinite degree, and the ways to find its density of reaction R."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy as sp
from mpmath import mp

from ..algebra.parse import S
from ..algebra.spelling import spell
from ..algebra.units import read_standard_measure
from ..derivation.fredholm import derive_fredholm
from ..derivation.fredholm.approximations import failure
from ..derivation.language import Language
from ..errors import InputError, RdmError, located
from ..files.connection import read_system
from ..files.values import Formulas
from ..files.words import word
from ..methods.fredholm.direct import RULES, Discrete, Refinement, grid_of
from ..methods.fredholm.equation import equation_of
from ..methods.fredholm.exact import solve_exactly
from ..methods.fredholm.iterations import ITERATIONS, MOST_STEPS, iterate
from ..methods.fredholm.samples import DIGITS, Samples
from ..model.problem import Problem
from ..solution.results import piecewise
from .callers import for_caller
from .publishing import Derivation, options_for

_MOST_INTERVALS, _MOST_STEPS = 400, 100_000


@dataclass(frozen=True)
class Table:
    """R on a grid, in SI units where the structures have units."""

    points: list[float]
    values: list[float]
    error: float
    """An estimate of the greatest distance from these values to the true R."""
    steps: int = 0
    converged: bool = True
    note: str = ""

    def __repr__(self) -> str:
        rows = [f"{x:12.6g}{r:14.6g}" for x, r in zip(self.points, self.values, strict=True)]
        return "\n".join([f"{'s':>12}{'R':>14}", *rows, f"error about {self.error:.1e}", self.note]).rstrip()


class Fredholm:
    """The equation h R + ∫ K R = F of a continuous connection: see `Structure.on_bed`, `hung_from` and `in_wind`.

    R is per unit length, and pushes that structure up. Positions `s` run from its left end.
    """

    def __init__(
        self,
        kind: str,
        structures: Sequence[tuple[Problem, Mapping[str, sp.Symbol]]],
        given: Mapping[str, Any],
        between: Any,
        values: Any,
    ) -> None:
        system, callers = read_system(kind, [problem for problem, _ in structures], given, between, values)
        self._callers = {name: x for _, own in structures for name, x in own.items()} | callers
        self._equation = equation_of(system)

    def __repr__(self) -> str:
        low, *_, high = map(spell, self._equation.marks)
        return f"<Fredholm h R + ∫ K R = F for {low} <= s <= {high}, h = {spell(self._equation.system.flexibility)}>"

    def _repr_html_(self) -> str:
        return self.derivation()._repr_html_()

    def exact(self) -> sp.Expr:
        """R as a function of `s`, where the connection and the stiffnesses are constant.

        Where the closed form would fill pages, its constants are decimals for the given values.
        """
        equation = self._equation
        solution = solve_exactly(equation)
        known = equation.problem.values if solution.in_decimals else {}
        forms = [
            tuple(part.xreplace(solution.names).xreplace({equation.x: S, **known}) for part in (x.low, x.high, x.form))
            for x in solution.stretches
        ]
        return for_caller(self._callers, piecewise(forms))

    def value(self, at: Any) -> float:
        """R at one position, on the finest grid of `direct()`."""
        equation, samples = self._equation, self._samples
        with located("at"):
            at = equation.problem.respelt(at) if isinstance(at, str) else at
            formulas = Formulas([name for name, x in equation.problem.symbols.items() if not x.is_positive])
            position = formulas.constant(at).xreplace(samples.values)
            measure = read_standard_measure(at) if isinstance(at, str) else None
            if measure and (not equation.problem.has_units or measure.dimension.exponents != (1, 0, 0)):
                raise InputError(f'"{at}" is not a length in the units of the structure; correct or remove its unit')
            low, high = samples.marks[0], samples.marks[-1]
            if (
                not position.is_number
                or not -1e-12 <= ((x := samples.position(position)) - low) / (high - low) <= 1 + 1e-12
            ):
                raise InputError(f"{at} is not a position from {float(low):g} to {float(high):g}; correct it")
        with mp.workdps(DIGITS):
            return float(self._refined.finest.at(min(max(x, low), high)))

    def direct(self, intervals: int | None = None, rule: str = "simpson") -> Table:
        """The direct method on so many equal intervals; or else on a grid that is refined until R settles."""
        with mp.workdps(DIGITS):
            discrete = self._discrete(intervals, rule, finest=True)
            return Table(*self._tabled(discrete, discrete.solved[0]))

    def iterate(
        self, method: str = "descent", intervals: int | None = None, rule: str = "simpson", steps: int | None = None
    ) -> Table:
        """An iteration: "descent", "ratio", "alternating" or "substitution". It is refused if it does not converge.

        With `steps`, it stops there at the latest, and gives what it has reached: see `converged` and `note`.
        """
        with located("method"):
            word(method, ITERATIONS)
        most = MOST_STEPS if steps is None else _count("steps", steps, 0, _MOST_STEPS)
        with mp.workdps(DIGITS):
            run = iterate(discrete := self._discrete(intervals, rule), method, most)
            note = "".join(map(str, failure(Language("en"), run))) if run.failure else ""
            if note and steps is None:
                cure = {"slow": "give more steps, or use direct()"}.get(run.failure, 'use "descent" or direct()')
                raise RdmError(f"{method}: {note[0].lower()}{note[1:-1]}; {cure}")
            return Table(*self._tabled(discrete, run.iterates[-1]), len(run.iterates) - 1, not note, note)

    def derivation(
        self,
        *,
        intervals: int | None = None,
        rule: str = "simpson",
        lang: str | None = None,
        notation: str | None = None,
        rename: Mapping[str, str] | None = None,
    ) -> Derivation:
        """From Menabrea's theorem to the exact solution, if there is one, and to the numeric ones, given values."""
        options = options_for(self._equation.problem, lang, notation, rename)
        with mp.workdps(DIGITS):
            is_numeric = intervals is not None or not self._equation.missing
            numbers = (self._discrete(intervals, rule), self._refined) if is_numeric else None
            return Derivation(derive_fredholm(self._equation, numbers, options))

    @cached_property
    def _samples(self) -> Samples:
        return Samples(self._equation)

    @cached_property
    def _refined(self) -> Refinement:
        return Refinement(self._samples)

    def _discrete(self, intervals: int | None, rule: str, finest: bool = False) -> Discrete:
        with located("rule"):
            word(rule, RULES)
        if intervals is None and rule == "simpson":
            return self._refined.finest if finest else self._refined.handy
        if intervals is None:
            raise InputError(f"the {rule} rule needs a grid; give intervals, as 12")
        if _count("intervals", intervals, 2, _MOST_INTERVALS) % 2 and rule == "simpson":
            raise InputError(f'Simpson\'s rule needs an even number of intervals; take {intervals + 1}, or "trapezoid"')
        ends: list[Fraction] = [self._samples.marks[0], self._samples.marks[-1]]
        return Discrete(self._samples, grid_of(ends, [intervals], rule))

    def _tabled(self, discrete: Discrete, density: list) -> tuple[list[float], list[float], float]:
        points, values = discrete.grid.points, discrete.on_grid(density)
        return list(map(float, points)), list(map(float, values)), float(self._refined.error_of(points, values))


def _count(key: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or not least <= value <= most:
        raise InputError(f"{key}: a whole number from {least} to {most} is expected, not {value!r}")
    return value
