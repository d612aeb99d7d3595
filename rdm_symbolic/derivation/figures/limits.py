"""The figures of a limit: the mode of buckling, the mechanism of collapse, and load against displacement."""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise

import sympy as sp

from ...algebra.exact import Exact
from ...model.space import is_moment
from ...statics.loading import Force, loading_of
from ...strength.buckling.counting import Counter
from ...strength.buckling.critical import Buckling
from ...strength.plastic.mechanism import Mechanism
from ...strength.plastic.zones import Zone
from ..language import Text
from ..scene import Item, Label, Line, Run, Scene
from . import Figures
from .diagrams import Diagram, Stretch
from .geometry import stations
from .structure import connections, members, node_names
from .vectors import Vec

Moved = list[tuple[str, list[tuple[complex, complex]]]]
"""Runs, each with its pen, as points of the page with their displacements."""
_SHARE = 0.12


class LimitFigures(Figures):
    def mode(self, study: Buckling, shape: Text) -> None:
        geometry = self.geometry
        counter = Counter(study.skeleton, geometry.number)
        if not (factor := counter.lowest()):
            return
        motion, curves = counter.mode(factor)
        stretches: dict[tuple[str, float, float], list[Vec]] = {}
        for strut, deflections in curves.items():
            name, low, high = strut.member, geometry.number(strut.low), geometry.number(strut.high)
            slide = sum(geometry.number(x) * motion[freedom] for freedom, x in study.skeleton.slides[name].items())
            across = geometry.way(name, {"M": "V", "Mz": "Vy", "My": "Vz"}[strut.force], low)
            before = stretches.get((name, low, high), [geometry.way(name, "N", low) * slide] * len(deflections))
            stretches[name, low, high] = [u + across * v for u, v in zip(before, deflections, strict=True)]
        moved = [
            ("deflected", [(geometry.at(name, s), geometry.view(u)) for s, u in zip(stations(*ends), us, strict=True)])
            for (name, *ends), us in stretches.items()
        ]
        self.script.write(shape, self.script.say("buckling.figure"))
        self._show([self._scene(self._displaced(moved)[0], "shape", "mode of buckling")])

    def mechanism(self, mechanism: Mechanism) -> None:
        geometry, moved, spots = self.geometry, Moved(), []
        for name, extent in geometry.extents.items():
            hinges = [x for x in mechanism.hinges if x.zone.member == name]
            turning = [geometry.number(x.at) for x in hinges if _bends(x.zone.force)]
            flowing = [
                (geometry.number(x.zone.low), geometry.number(x.zone.high)) for x in hinges if not _bends(x.zone.force)
            ]
            cuts = sorted({0.0, extent, *turning, *(end for pair in flowing for end in pair)})
            start = self._start(mechanism, name)
            for low, high in pairwise(cuts):
                pen = "compression" if any(a <= low and high <= b for a, b in flowing) else "deflected"
                moved.append((pen, [self._motion(mechanism, name, start, s) for s in stations(low, high)]))
            spots += [self._motion(mechanism, name, start, s) for s in turning]
        items, scale = self._displaced(moved)
        radius = min(0.014 * geometry.size, 0.05 * geometry.grain)
        for at, shift in spots:
            circle = tuple(at + scale * shift + radius * cmath.exp(1j * math.tau * k / 24) for k in range(25))
            items.append(Line((circle,), "plastic", "plastic hinges"))
        self._show([self._scene([*items, *node_names(geometry)], "structure", "mechanism")])

    def forces(self, at_collapse: Mapping[Zone, Exact], residual: Mapping[Zone, Exact] | None) -> None:
        """The diagrams of the bending moment, where it is the one force with a limit."""
        script, scenes = self.script, []
        if {zone.force for zone in at_collapse} != {"M"}:
            return
        letter, sign = script.notation.letter("M"), script.frame.signs["M"]
        for key, forces in (("at_ruin", at_collapse), ("after", residual or {})):
            stretches = [Stretch(z.member, z.low, z.high, f * sign) for z, f in forces.items() if f]
            if (diagram := Diagram(script, self.geometry, stretches, "M")).peak:
                caption = (letter, " ", script.say.word(f"plastic.{key}"))
                scenes.append(self._plot(diagram.plotted(partial(self._side, "M")), f"diagram of M, {key}", caption))
        script.write(script.say("plastic.diagrams" if scenes[1:] else "plastic.diagram", force=letter))
        self._show(scenes)

    def _start(self, mechanism: Mechanism, member: str) -> tuple[Vec, Vec]:
        """The translation and the rotation of a member's first section, by unit loads."""
        script, geometry, amounts = self.script, self.geometry, []
        for axis in script.frame.space.axes:
            force = Force(member, script.field.zero, axis, script.field.one)
            unit = script.analysis.equilibrium.state(loading_of(script.frame, [force]))[0]
            amounts.append(
                script.field.dot(zip((x.force(unit) for x in mechanism.hinges), mechanism.rotations, strict=True))
            )
        return geometry.vec(amounts), geometry.couple(amounts)

    def _motion(self, mechanism: Mechanism, member: str, start: tuple[Vec, Vec], s: float) -> tuple[complex, complex]:
        geometry, here = self.geometry, self.geometry.point(member, s)
        total = start[0] + start[1].cross(here - geometry.point(member, 0))
        for hinge, rotation in zip(mechanism.hinges, mechanism.rotations, strict=True):
            zone = hinge.zone
            if zone.member == member and (at := geometry.number(hinge.at)) < s:
                way = geometry.way(member, zone.force, at) * geometry.number(rotation)
                spread = min(1.0, (s - at) / geometry.number(zone.high - zone.low)) if not zone.degree else 1.0
                total += way.cross(here - geometry.point(member, at)) if is_moment(zone.force) else way * spread
        return geometry.view(here), geometry.view(total)

    def _displaced(self, moved: Moved) -> tuple[list[Item], float]:
        geometry = self.geometry
        greatest = max((shift for _, run in moved for _, shift in run), key=abs)
        scale = min(_SHARE * geometry.size, 0.3 * geometry.grain) / abs(greatest) if abs(greatest) > 1e-300 else 0.0
        lines = (Line((tuple(at + scale * shift for at, shift in run),), pen, "moved") for pen, run in moved)
        fixed = (*members(geometry, "idle"), *self._supports(labelled=False), *connections(geometry, labelled=False))
        return [*fixed, *lines], scale

    def response(
        self, points: Sequence[tuple[float, float]], names: Mapping[str, sp.Expr], marks: Sequence[sp.Expr]
    ) -> None:
        """`points` run from no load to collapse, and `marks` name the factor at each but the first."""
        width, height = max(abs(x) for x, _ in points), points[-1][1]
        sense = 1 if points[-1][0] > 0 else -1
        drawn = [complex(1.3 * sense * x / width, y / height) for x, y in points]
        items: list[Item] = [
            Line(((0j, 1.85 + 0j),), "axis", "axes"),
            Line(((0j, 1.25j),), "axis", "axes"),
            Label(1.85 + 0j, (names["motion"],), 1),
            Label(1.25j, (names["factor"],), 1j),
            Line(tuple(pairwise([*drawn, drawn[-1] + 0.35])), "deflected", "response"),
        ]
        for point, mark in zip(drawn[1:], marks, strict=True):
            items += [Line(tuple(_dropped(point)), "guide", "events"), Label(point.imag * 1j, (mark,), -1, "size")]
        self._show([Scene(tuple(items), 0.6, "diagram", "load against displacement")])


def _bends(force: str) -> bool:
    return is_moment(force) and force != "Mt"


def _dropped(point: complex) -> Iterator[Run]:
    yield point.imag * 1j, point
    yield point, complex(point.real)
