"""The structure in floating point, at the chosen proportions."""

import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise

from ...algebra.calculus import varying
from ...algebra.exact import Exact
from ...algebra.field import Generator
from ...algebra.parse import S
from ...algebra.stepped import Stepped
from ...statics.frame import Frame
from ..scene import Run
from .proportions import Proportions

STEPS = 24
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
        self._generators: dict[tuple[Generator, float], float] = {}
        self._functions: dict[int, tuple[Exact, Function]] = {}
        """By identity, with the formula kept so that its identity stays its own."""
        self.nodes = {name: self.vector(point) for name, point in frame.nodes.items()}
        curves = {name: element.curve for name, element in frame.elements.items()}
        self.extents = {name: self.number(curve.extent) for name, curve in curves.items()}
        self._offsets = {name: [self.function(x) for x in curve.offset] for name, curve in curves.items()}
        self.axes = {name: self.run(name, 0, extent) for name, extent in self.extents.items()}
        points = [point for axis in self.axes.values() for point in axis]
        self.low = complex(min(p.real for p in points), min(p.imag for p in points))
        self.high = complex(max(p.real for p in points), max(p.imag for p in points))
        self.size = max((self.high - self.low).real, (self.high - self.low).imag)
        self.centre = (self.low + self.high) / 2
        self.is_level = (self.high - self.low).imag < 1e-9 * self.size

    def vector(self, components: Sequence[Exact]) -> complex:
        return complex(self.number(components[0]), self.number(components[1]))

    def function(self, f: Exact) -> Function:
        """Of s, and zero where it is undefined. Its coefficients are evaluated once."""
        if id(f) not in self._functions:
            self._functions[id(f)] = f, self._function(f)
        return self._functions[id(f)][1]

    def _function(self, f: Exact) -> Function:
        if not (generators := varying(f)):
            constant = self.number(f)
            return lambda s: constant if math.isfinite(constant) else 0.0
        balls = [
            {powers: self.number.ball(x) for powers, x in part.collect(generators).items()}
            for part in (f.numerator, f.denominator)
        ]
        scale = max(balls[1].values(), key=lambda ball: abs(ball.mid()))
        above, below = ([(powers, float(ball / scale)) for powers, ball in part.items()] for part in balls)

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

    def at(self, member: str, s: float) -> complex:
        x, y = self._offsets[member]
        return self.nodes[self.problem.members[member].ends[0]] + complex(x(s), y(s))

    def run(self, member: str, low: float, high: float) -> Run:
        return tuple(self.at(member, s) for s in stations(low, high))

    def tangent(self, member: str, s: float) -> complex:
        extent = self.extents[member]
        if self.problem.members[member].is_straight:
            return unit(self.axes[member][-1] - self.axes[member][0])
        x, y = self._tangents[member]
        s = min(max(s, 1e-7 * extent), (1 - 1e-7) * extent)
        return unit(complex(x(s), y(s)))

    @cached_property
    def _tangents(self) -> dict[str, list[Function]]:
        curved = (element for element in self.frame.elements.values() if not element.member.is_straight)
        return {element.member.name: [self.function(x) for x in element.curve.tangent] for element in curved}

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
        return min(statistics.median_low(lengths), 2 * min(lengths), self.size)
