"""The figures of a derivation, drawn from the model."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial

import sympy as sp

from ...algebra.exact import Exact
from ...model.members import PRESSURE
from ...model.space import is_moment
from ..language import Text
from ..scene import Figure, Glyph, Item, Line, Scene, Triad, Wall, Words
from ..script import Script
from . import released
from .bearings import bearings
from .bed import beds, continuations
from .deflection import deflection
from .diagrams import Diagram, Stretch, force_stretches, governing
from .dimensions import dimensions
from .geometry import Geometry
from .loads import loads
from .structure import connections, members, node_names, plain, supports
from .vectors import BASIS

_DEFLECTION = 0.13
"""The greatest displacement, as a share of the size of the structure."""


class Figures:
    def __init__(self, script: Script) -> None:
        self.script = script
        self._broadsides: dict[str, tuple[str, int]] = {}

    @cached_property
    def geometry(self) -> Geometry:
        return Geometry(self.script.frame)

    def statement(self, with_released: bool) -> None:
        """The structure, and beside it the free body."""
        script, geometry = self.script, self.geometry
        scenes = [self._structure("structure")]
        if with_released:
            items = [
                *released.mirrors(script, geometry),
                *members(geometry, idle=set(script.problem.members) - set(script.weights)),
                *connections(geometry, labelled=False),
                *beds(geometry, continued=False),
                *released.cuts(script, geometry),
                *self._loads,
                *released.reactions(script, geometry),
                *released.courses(script, geometry),
            ]
            scenes.append(self._scene(items, "structure", "free body"))
        self._show(scenes)

    def sketch(self) -> Scene:
        return self._structure("sketch")

    def diagrams(self) -> None:
        script, say = self.script, self.script.say
        is_truss = all(map(script.notation.is_two_force, script.problem.members))
        forces = ["N"] if is_truss else [force for force in script.forces if force != PRESSURE]
        forces.sort(key=lambda force: "NVM".index(force[0]))
        forces += [PRESSURE] * script.analysis.has_bed
        stretches = {force: force_stretches(script, self.geometry, force) for force in forces}
        diagrams = {force: d for force, x in stretches.items() if (d := Diagram(script, self.geometry, x, force)).peak}
        if not diagrams:
            return
        proportions = self._proportions((stretches[force] for force in diagrams), with_beds=True)
        if is_truss:
            script.write(say("figures.bars"), proportions)
            items = [*diagrams["N"].bars(), *connections(self.geometry, labelled=False), *node_names(self.geometry)]
            self._show([self._scene(items, "structure", "forces in the bars")])
            return
        letters = {force: script.notation.letter(force) for force in diagrams}
        bendings = [letter for force, letter in letters.items() if is_moment(force) and force != "Mt"]
        side = say("figures.tension_side", len(bendings), M=say.listed(bendings)) if bendings else ()
        coils = say("figures.coils", names=script.names_of(sorted(self.geometry.coils))) if self.geometry.coils else ()
        script.write(
            say("figures.diagrams", len(letters), forces=say.listed(letters.values()), side=side), coils, proportions
        )
        self._show(
            self._plot(diagram.plotted(partial(self._side, force)), f"diagram of {force}", (letters[force],))
            for force, diagram in diagrams.items()
        )

    def deflected(self) -> None:
        geometry = self.geometry
        if not (moved := deflection(self.script.analysis, geometry)):
            return
        scale = min(_DEFLECTION * geometry.size, 0.3 * geometry.grain)
        items = [*members(geometry, "idle"), *continuations(geometry, short=False, style="idle")]
        for node, pair in moved.beyond.items():
            run = tuple(p + scale * u for p, u in zip(*pair, strict=True))
            items.append(Line((run,), "deflected beyond", f"beyond {node}, deflected"))
        for name, shape in moved.members.items():
            runs = tuple(tuple(p + scale * u for p, u in zip(*pair, strict=True)) for pair in shape)
            items.append(Line(runs, "deflected", f"{name} deflected"))
        shifts = {at: scale * moved.nodes[node] for node, at in geometry.nodes.items()}
        for glyph in (*self._supports(labelled=False), *connections(geometry, labelled=False)):
            if not isinstance(glyph, Glyph | Wall) or (isinstance(glyph, Glyph) and glyph.kind.endswith("release")):
                continue
            reached = glyph.at + shifts[glyph.at]
            if isinstance(glyph, Glyph) and glyph.kind == "spring":
                # Its ground stays put along its own axis, so that it is seen to give way.
                foot = reached - glyph.toward * (shifts[glyph.at] / glyph.toward).real
                items += [replace(glyph, at=foot), Line(((foot, reached),), "symbol", glyph.about)]
            else:
                items.append(replace(glyph, at=reached))
        self.script.write(self.script.say("figures.deflected"))
        self._show([self._scene(items, "shape", "deflected shape")])

    def influence(self, curves: Sequence[tuple[str, Exact, Exact, Exact]], label: sp.Basic) -> None:
        """Each curve is (member, low, high, a function of s). Positive ordinates are drawn upward."""
        geometry = self.geometry
        stretches = [Stretch(*curve) for curve in curves if curve[3]]
        diagram = Diagram(self.script, geometry, stretches)
        if proportions := self._proportions([stretches]):
            self.script.write(proportions)
        items = [
            *members(geometry),
            *self._supports(labelled=False),
            *connections(geometry, labelled=False),
            *(diagram.plotted(lambda member, s: 1j) if diagram.peak else ()),
            *node_names(geometry),
        ]
        self._show([self._scene(items, "structure", "influence line", (label,))])

    @cached_property
    def _loads(self) -> list[Item]:
        return list(loads(self.script, self.geometry))

    def _supports(self, labelled: bool) -> Iterable[Item]:
        geometry = self.geometry
        return bearings(self.script, geometry, labelled) if geometry.in_space else supports(geometry, labelled)

    def _structure(self, role: str) -> Scene:
        geometry = self.geometry
        items = [
            *members(geometry),
            *beds(geometry),
            *self._supports(labelled=True),
            *connections(geometry),
            *self._loads,
        ]
        items += [Triad(geometry.view.images)] * geometry.in_space
        return self._scene([*items, *node_names(geometry), *dimensions(self.script, geometry)], role, "structure")

    def _side(self, force: str, member: str, s: float) -> complex:
        """A bending moment lies in its own plane, on the side that it stretches. N and Mt have no plane."""
        geometry, view = self.geometry, self.geometry.view
        if force in ("N", "Mt"):
            across, sign = self._broadside(member)
            return view(geometry.way(member, across, s)) * sign
        way = geometry.way(member, force, s)
        return view(
            geometry.way(member, "N", s).cross(way) * self.script.frame.signs[force] if is_moment(force) else way
        )

    def _broadside(self, member: str) -> tuple[str, int]:
        """The local axis that points most nearly upward, or else that is best seen."""
        geometry, s = self.geometry, self.geometry.extents[member] / 2
        if not geometry.in_space:
            return "V", 1
        if member not in self._broadsides:
            tangent, up = geometry.tangent(member, s), BASIS[geometry.view.up]
            ways = {f: geometry.way(member, f, s) for f in geometry.frame.elements[member].own(("Vy", "Vz"))}
            best = max(ways, key=lambda f: abs(ways[f].dot(up)) / 2 + abs((geometry.view(ways[f]) / tangent).imag))
            seen = geometry.view(ways[best])
            self._broadsides[member] = best, 1 if 2 * seen.imag - seen.real > 0 else -1
        return self._broadsides[member]

    def _proportions(self, diagrams: Iterable[Sequence[Stretch]], with_beds: bool = False) -> Text:
        symbols = set().union(*(governing(self.geometry, stretches) for stretches in diagrams))
        chosen, say = self.geometry.proportions, self.script.say
        relations = [chosen.relation(symbol) for symbol in chosen.units if symbol in symbols]
        for element in (self.script.frame.elements[name] for name in chosen.beds if with_beds):
            assert element.bed
            waves = element.bed.beta * element.curve.extent
            number = sp.nsimplify(f"{self.geometry.number(waves):.3g}", rational=True)
            relations.append(sp.Eq(self.script.show(waves), *plain(number), evaluate=False))
        return say("figures.proportions", relations=say.listed(relations)) if relations else ()

    def _plot(self, items: Iterable[Item], about: str, caption: Words) -> Scene:
        return self._scene(
            [*members(self.geometry), *continuations(self.geometry, short=False), *items], "diagram", about, caption
        )

    def _scene(self, items: Iterable[Item], role: str, about: str, caption: Words = ()) -> Scene:
        items = tuple(items)
        # The members must stay legible beside a long continuation.
        is_endless = role != "sketch" and any(support.endless for support in self.script.problem.supports.values())
        return Scene(items, self.geometry.grain / (1 + is_endless), role, about, caption, self.geometry.in_space)

    def _show(self, scenes: Iterable[Scene]) -> None:
        self.script.blocks.append(Figure(tuple(scenes)))
        self.script.explain_names()
