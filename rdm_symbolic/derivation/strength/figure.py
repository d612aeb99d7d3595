"""A section drawn to scale, with its sizes, its centroid and its axes, and beside it how a stress is spread."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import sympy as sp

from ...algebra.parse import S
from ...algebra.points import Point
from ...model.sections.outline import Loop
from ...model.sections.properties import Properties
from ..amounts import amount
from ..figures.structure import plain
from ..scene import Dimension, Figure, Item, Label, Line, Part, Run, Scene, Words
from ..script import Script

_USUAL = {"b": 0.65, "h": 1, "a": 1, "D": 1, "R": 0.5, "d": 0.7, "r": 0.35, "t": 0.12, "tf": 0.14, "tw": 0.1}
_REACH = 0.45
"""Of the longest ordinate of a stress, in depths of the section."""


class Drawn:
    def __init__(self, script: Script, found: Properties, member: str) -> None:
        self.z_up = found.section.z_up
        # Drawn the right way up, as it was described; only the names of its axes then differ.
        found = (
            Properties(replace(script.problem.members[member].section or found.section, z_up=False), found.known)
            if self.z_up
            else found
        )
        self.script, self.found, self.member = script, found, member
        self.outline = found.outline_at(self.point)
        xs, ys = [p.real for p in self.outline.points], [p.imag for p in self.outline.points]
        self.low, self.high = complex(min(xs), min(ys)), complex(max(xs), max(ys))
        self.size = max(max(xs) - min(xs), max(ys) - min(ys))
        self.centre = complex(self.point(found.whole.zG), self.point(found.whole.yG))

    @cached_property
    def point(self) -> Point:
        """The values; or else usual proportions, or the best filled of the samples."""
        found, field = self.found, self.found.field
        typed = {**found.section.sizes, **dict(found.section.typed)}
        usual = {x: _USUAL[key] for key, x in typed.items() if x.is_Symbol and key in _USUAL}
        if usual.keys() - set(field.values):
            scale = next((float(field.values[x]) / size for x, size in usual.items() if x in field.values), 1)
            point = Point({**{x: size * scale for x, size in usual.items()}, **field.values})
            if all(point(fact.margin) > 0 for fact in field.facts) and found.outline_at(point).is_sound():
                return point

        def clearness(point: Point) -> float:
            outline = found.outline_at(point)
            gaps = (abs(part) for p in outline.points for q in outline.points for part in ((p - q).real, (p - q).imag))
            return min(gap for gap in gaps if gap > 1e-9 * outline.size) / outline.size

        return max(found.samples[:40], key=clearness)

    def figure(self, beside: Sequence[Item] = (), principal: bool = False) -> Figure:
        items = [*self._matter(), *self._axes(principal), *(beside or self._sizes())]
        return Figure((Scene(tuple(items), self.size * 0.42, "shape", "section"),))

    def _matter(self) -> Iterator[Item]:
        # A hole is painted over the matter, and a part that stands in a hole over that.
        for loop in sorted(self.outline.loops, key=lambda loop: (-abs(loop.area), -loop.sign)):
            yield Line(_runs(loop), "wall" if loop.sign > 0 else "hollow", "section")

    def _axes(self, principal: bool) -> Iterator[Item]:
        letter, centre, margin = self.script.notation.section_letter, self.centre, 0.2 * self.size
        up = complex(centre.real, self.high.imag + margin), 1j
        right, left = complex(self.high.real + margin, centre.imag), complex(self.low.real - margin, centre.imag)
        for name, (tip, way) in ({"z": up, "y": (left, -1)} if self.z_up else {"y": up, "z": (right, 1)}).items():
            yield Line(((centre, tip),), "axis", "axes")
            yield Label(tip, (letter(name),), way)
        if principal and (product := self.point(self.found.whole.Iyz)):
            angle = math.atan2(-2 * product, self.point(self.found.whole.Iz - self.found.whole.Iy)) / 2
            for k, way in enumerate((cmath.rect(1, angle), cmath.rect(1, angle + math.pi / 2)), 1):
                yield Line(((centre - 0.45 * self.size * way, centre + 0.6 * self.size * way),), "guide", "axes")
                yield Label(centre + 0.6 * self.size * way, (sp.Integer(k),), way)
        yield Label(centre, (Part("G"),), (1 if self.z_up else -1) - 1j)

    def _words(self, size: sp.Expr) -> Words:
        script = self.script
        return plain(amount(script.problem, script.on(self.member, size), "point"))

    def _sizes(self) -> Iterator[Item]:
        """Between each two levels at which there is a corner, if they are few; and overall."""
        found, point = self.found, self.point
        for axis, place, way in ((0, "below", 1), (1, "right", 1j)):
            reach = [(p[axis], x.radius) for x in found.regions for p in x.points]
            marks = [c + r * side if r else c for c, r in reach for side in (1, -1)]
            levels = sorted({round(point(x) / self.size, 9): x for x in marks}.items())
            spans = list(pairwise(levels)) if 2 < len(levels) <= 6 else []
            if found.section.shape in ("I", "T", "box", "tube"):
                is_inner = found.section.shape == "tube" or (
                    found.section.shape != "box" and axis == found.section.turned
                )
                spans = spans[1:2] if is_inner else spans[-1:]
            if found.section.is_round and axis:
                continue
            for (a, low), (b, high) in (*spans, (levels[0], levels[-1])):
                yield Dimension(a * self.size * way, b * self.size * way, place, self._words(found.formula(high - low)))

    def normal_stress(self, top: tuple[float, sp.Expr], bottom: tuple[float, sp.Expr]) -> list[Item]:
        """From the value at each outer fibre, as a number and as a formula."""
        (above, _), (below, _) = top, bottom
        levels = [(self.low.imag, below), (self.high.imag, above)]
        if above * below < 0:
            levels.insert(1, (self.low.imag + (self.high - self.low).imag * below / (below - above), 0.0))
        return self._spread(levels, {0: bottom[1], -1: top[1]})

    def shear_stress(self, greatest: sp.Expr) -> list[Item]:
        found, levels = self.found, []
        slices, at = found.slices("z"), self.point
        for low, high in pairwise(slices.levels):
            cut = slices.band(low, high)
            for k in range(13):
                rise = at(high - low) * min(max(k / 12, 1e-6), 1 - 1e-6)
                there = at.moved({S: rise})
                levels.append((self.centre.imag + at(low) + rise, there(cut.moment) / there(cut.width)))
        return self._spread(levels, {max(range(len(levels)), key=lambda k: levels[k][1]): greatest}, smooth=13)

    def _spread(self, levels: list[tuple[float, float]], labels: dict[int, sp.Expr], smooth: int = 0) -> list[Item]:
        scale = _REACH * self.size / max(abs(x) for _, x in levels)
        base = self.high.real + (0.75 + _REACH * any(x < 0 for _, x in levels) * 2) * self.size
        tips = [complex(base + x * scale, y) for y, x in levels]
        if smooth:
            groups = [[tuple(tips[k : k + smooth]) for k in range(0, len(tips), smooth)]]
        else:
            groups = [[pair] for pair in pairwise(tips)]
        items: list[Item] = []
        for runs in groups:
            first, last = runs[0][0], runs[-1][-1]
            style = "positive" if (first + last).real >= 2 * base or smooth else "negative"
            items.append(Line(((complex(base, last.imag), complex(base, first.imag)), *runs), style, "stress"))
        return items + [Label(tips[k], (x,), 1 if tips[k].real >= base else -1) for k, x in labels.items()]


def _runs(loop: Loop) -> tuple[Run, ...]:
    if loop.radius:
        turns = ((quarter + k / 6 for k in range(7)) for quarter in range(4))
        return tuple(tuple(loop.points[0] + cmath.rect(loop.radius, t * math.pi / 2) for t in turn) for turn in turns)
    return tuple(loop.edges)
