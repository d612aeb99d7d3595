"""The structure in floating point, at the chosen proportions, and as it is seen on the page."""

import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from itertools import pairwise

import sympy as sp

from ...algebra.calculus import varying
from ...algebra.exact import Exact
from ...algebra.field import Generator
from ...algebra.parse import S
from ...algebra.stepped import Stepped
from ...energy.analysis import Analysis
from ...model.members import Path
from ...model.space import PLANE
from ...statics.frame import Frame
from ...statics.states import State
from ..scene import Run
from .proportions import Proportions
from .vectors import BASIS, Vec
from .view import PAGE, best_view

STEPS = 24
_COIL = 1.3
"""A member that makes more turns than this is a coil."""
_MOST_RUNS = 60
_HEAVY = 300
"""Terms in a redundant."""
_STEEP = 10
"""Beyond this value of β l, growing and dying waves cancel too closely for floats."""
Function = Callable[[float], float]


def stations(low: float, high: float) -> list[float]:
    """The two ends lie just inside, where a tip that tapers to nothing still has values."""
    return [low + (high - low) * min(max(k / STEPS, 1e-7), 1 - 1e-7) for k in range(STEPS + 1)]


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


class Geometry:
    def __init__(self, frame: Frame) -> None:
        self.frame, self.problem = frame, frame.problem
        self.proportions = Proportions(frame)
        self.number = self.proportions.point
        self.redundants: set[sp.Symbol] = set()
        """Those that have been given numbers."""
        self._generators: dict[tuple[Generator, float], float] = {}
        self._functions: dict[int, tuple[Exact, Function]] = {}
        """By identity, with the formula kept so that its identity stays its own."""
        self.in_space = frame.space is not PLANE
        self.places = {name: self.vec(point) for name, point in frame.nodes.items()}
        curves = {name: element.curve for name, element in frame.elements.items()}
        self.extents = {name: self.number(curve.extent) for name, curve in curves.items()}
        self._offsets = {name: [self.function(x) for x in curve.offset] for name, curve in curves.items()}
        self._waves = {name: self._count_waves(name) for name in curves}
        self.coils = {name for name, turns in self._waves.items() if turns > _COIL and not frame.elements[name].bed}
        sampled = {
            name: [[self.point(name, s) for s in stations(*piece)] for piece in self.pieces(name, 0, extent)]
            for name, extent in self.extents.items()
        }
        joined = {name: [*(p for run in runs for p in run[:-1]), runs[-1][-1]] for name, runs in sampled.items()}
        self.view = best_view(self.problem, joined, bool(self.coils)) if self.in_space else PAGE
        self.nodes = {name: self.view(place) for name, place in self.places.items()}
        self.lines = {name: tuple(tuple(map(self.view, run)) for run in runs) for name, runs in sampled.items()}
        """Each member in as many runs as its turns need."""
        self.axes = {name: tuple(map(self.view, line[:: len(sampled[name])])) for name, line in joined.items()}
        points = [point for runs in self.lines.values() for run in runs for point in run]
        self.low = complex(min(p.real for p in points), min(p.imag for p in points))
        self.high = complex(max(p.real for p in points), max(p.imag for p in points))
        self.size = max((self.high - self.low).real, (self.high - self.low).imag)
        self.centre = (self.low + self.high) / 2
        self.is_level = (self.high - self.low).imag < 1e-9 * self.size

    def state(self, analysis: Analysis) -> State:
        """The solved state. On a bed it may be very slow to form: the redundants then stay symbols, and get numbers."""
        if not analysis.has_bed or all(value.size < _HEAVY for value in analysis.menabrea.values):
            return analysis.solved
        for redundant, value in zip(analysis.redundants, analysis.menabrea.values, strict=True):
            if redundant.symbol not in self.redundants:
                self.redundants.add(redundant.symbol)
                self.number.values[redundant.symbol] = self.number.ball(value)
        return analysis.general

    def vec(self, components: Sequence[Exact]) -> Vec:
        """A vector, or the force of a wrench."""
        return Vec(*map(self.number, components[: self.frame.space.dimension]))

    def couple(self, wrench: Sequence[Exact]) -> Vec:
        return self.vec(wrench[3:]) if self.in_space else Vec(z=self.number(wrench[2]))

    def vector(self, components: Sequence[Exact]) -> complex:
        return self.view(self.vec(components))

    def arrow(self, wrench: Sequence[Exact]) -> complex:
        """The direction on the page of a force, or of a couple in space."""
        return unit(self.view(self.vec(wrench) + self.couple(wrench)))

    def _count_waves(self, member: str) -> float:
        """The turns of a path, or the waves of a beam on its bed."""
        element, extent = self.frame.elements[member], self.extents[member]
        if element.bed:
            return self.number(element.bed.beta) * extent / math.tau
        if not isinstance(element.member.shape, Path):
            return 0
        angles = [g.arguments[0] for x in element.curve.offset for g in varying(x) if g.kind in ("sin", "cos")]
        return max((abs(f(extent) - f(0)) / math.tau for f in map(self.function, angles)), default=0)

    def pieces(self, member: str, low: float, high: float) -> list[tuple[float, float]]:
        """A stretch, in parts short enough for one run each."""
        count = min(
            max(math.ceil(self._waves[member] * (high - low) / (self.extents[member] or 1) - 0.01), 1), _MOST_RUNS
        )
        return list(pairwise(low + (high - low) * k / count for k in range(count + 1)))

    @cached_property
    def _is_steep(self) -> bool:
        beds = [(element.bed.beta, name) for name, element in self.frame.elements.items() if element.bed]
        return any(self.number(beta) * self.extents[name] > _STEEP for beta, name in beds)

    def function(self, f: Exact) -> Function:
        """Of s, and zero where it is undefined. Its coefficients are evaluated once."""
        if id(f) not in self._functions:
            self._functions[id(f)] = f, self._function(f)
        return self._functions[id(f)][1]

    def _function(self, f: Exact) -> Function:
        if not (generators := varying(f)):
            constant = self.number(f)
            return lambda s: constant if math.isfinite(constant) else 0.0
        if self._is_steep and any(generator.kind == "exp" for generator in generators):
            return cache(lambda s: x if math.isfinite(x := self.number.moved({S: s})(f)) else 0.0)
        balls = [
            {powers: self.number.ball(x) for powers, x in part.collect(generators).items()}
            for part in (f.numerator, f.denominator)
        ]
        scale = max(balls[1].values(), key=lambda ball: abs(ball.mid()))
        above, below = ([(k, float(x / scale)) for k, x in part.items() if not x.contains(0)] for part in balls)

        def value(s: float) -> float:
            xs = [self._generator(generator, s) for generator in generators]
            num, den = (sum(c * math.prod(map(pow, xs, powers)) for powers, c in part) for part in (above, below))
            return num / den if den and math.isfinite(num / den) else 0.0

        return value

    def _generator(self, generator: Generator, s: float) -> float:
        if generator.kind == "symbol":
            return s
        if (generator, s) not in self._generators:
            self._generators[generator, s] = self.number.moved({S: s})(generator.value)
        return self._generators[generator, s]

    def bounds(self, member: str, functions: Iterable[Stepped]) -> list[Exact]:
        """The ends of a member, and in order the positions where any of the functions changes its formula."""
        extent, last = self.frame.elements[member].curve.extent, self.extents[member]
        inner = {round(self.number(x) / last, 9): x for function in functions for x in function.starts}
        return [extent.field.zero, *(inner[share] for share in sorted(inner) if 0 < share < 1), extent]

    def formula(self, function: Stepped, low: float, high: float) -> Exact:
        """On a stretch between two bounds."""
        return self.frame.field.total(f for start, f in function.steps if self.number(start) < (low + high) / 2)

    def point(self, member: str, s: float) -> Vec:
        return self.places[self.problem.members[member].ends[0]] + Vec(*(f(s) for f in self._offsets[member]))

    def at(self, member: str, s: float) -> complex:
        return self.view(self.point(member, s))

    def run(self, member: str, low: float, high: float) -> Run:
        return tuple(self.at(member, s) for s in stations(low, high))

    def way(self, member: str, force: str, s: float) -> Vec:
        """The local axis along which an internal force is counted, or about which a moment is."""
        if force == "M":
            return BASIS[2]
        if force not in ("N", "Mt") and not self.in_space:
            return BASIS[2].cross(self.way(member, "N", s))
        curve, extent = self.frame.elements[member].curve, self.extents[member]
        s = min(max(s, 1e-7 * extent), (1 - 1e-7) * extent)
        if curve.tilted and force[1:] in ("y", "z"):
            tangent = self.way(member, "N", s)
            y = self.vec(curve.up).cross(tangent).unit
            return y if force[1] == "y" else tangent.cross(y)
        exact = curve.tangent if force in ("N", "Mt") else curve.normals[force[1] in "zb"]
        return Vec(*(self.function(x)(s) for x in exact)).unit

    def tangent(self, member: str, s: float) -> complex:
        return unit(self.view(self.way(member, "N", s)))

    def inward(self, member: str, end: int) -> complex:
        """The direction in which a member leaves one of its nodes."""
        return -self.tangent(member, self.extents[member]) if end else self.tangent(member, 0)

    @cached_property
    def meeting(self) -> dict[str, list[tuple[str, int]]]:
        """The ends of members at each node."""
        ends: dict[str, list[tuple[str, int]]] = {node: [] for node in self.nodes}
        for name, member in self.problem.members.items():
            for end, node in enumerate(member.ends):
                ends[node].append((name, end))
        return ends

    def leaving(self, node: str) -> list[complex]:
        return [self.inward(*end) for end in self.meeting[node]]

    @cached_property
    def grain(self) -> float:
        lengths = [sum(abs(b - a) for a, b in pairwise(axis)) for axis in self.axes.values()]
        if self.coils:
            return self.size / 2
        return min(statistics.median_low(lengths), 2 * min(lengths), self.size)
