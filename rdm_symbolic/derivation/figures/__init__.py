"""The figures of a derivation, drawn from the model."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial

import sympy as sp

from ...algebra.exact import Exact
from ..language import Text
from ..scene import Figure, Glyph, Item, Line, Scene, Words
from ..script import Script
from . import released
from .deflection import deflection
from .diagrams import Diagram, Stretch, force_stretches, governing
from .dimensions import dimensions
from .geometry import Geometry
from .loads import loads
from .structure import connections, members, node_names, supports

_DEFLECTION = 0.13
"""The greatest displacement, as a share of the size of the structure."""


class Figures:
    def __init__(self, script: Script) -> None:
        self.script = script

    @cached_property
    def geometry(self) -> Geometry:
        return Geometry(self.script.frame)

    def statement(self, with_released: bool) -> None:
        """The structure, and beside it the free body."""
        if self.script.frame.space.dimension > 2:
            return
        script, geometry = self.script, self.geometry
        scenes = [self._structure("structure")]
        if with_released:
            items = [
                *released.mirrors(script, geometry),
                *members(geometry, idle=set(script.problem.members) - set(script.weights)),
                *connections(geometry, labelled=False),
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
        if self.script.frame.space.dimension > 2:
            return
        script, say = self.script, self.script.say
        is_truss = all(map(script.notation.is_two_force, script.problem.members))
        stretches = {force: force_stretches(script, self.geometry, force) for force in ("N" if is_truss else "NVM")}
        diagrams = {force: d for force, x in stretches.items() if (d := Diagram(script, self.geometry, x, force)).peak}
        if not diagrams:
            return
        proportions = self._proportions(stretches[force] for force in diagrams)
        if is_truss:
            script.write(say("figures.bars"), proportions)
            items = [*diagrams["N"].bars(), *connections(self.geometry, labelled=False), *node_names(self.geometry)]
            self._show([self._scene(items, "structure", "forces in the bars")])
            return
        letters = {force: script.notation.letter(force) for force in diagrams}
        side = say("figures.tension_side", M=letters["M"]) if "M" in letters else ()
        script.write(say("figures.diagrams", len(letters), forces=say.listed(letters.values()), side=side), proportions)
        self._show(
            self._plot(diagram.plotted(partial(self._side, force)), f"diagram of {force}", (letters[force],))
            for force, diagram in diagrams.items()
        )

    def deflected(self) -> None:
        if self.script.frame.space.dimension > 2:
            return
        geometry = self.geometry
        if not (moved := deflection(self.script.analysis, geometry)):
            return
        scale = min(_DEFLECTION * geometry.size, 0.3 * geometry.grain)
        items = list(members(geometry, "idle"))
        for name, shape in moved.members.items():
            runs = tuple(tuple(p + scale * u for p, u in zip(*pair, strict=True)) for pair in shape)
            items.append(Line(runs, "deflected", f"{name} deflected"))
        shifts = {at: scale * moved.nodes[node] for node, at in geometry.nodes.items()}
        for glyph in (*supports(geometry, labelled=False), *connections(geometry, labelled=False)):
            if not isinstance(glyph, Glyph) or glyph.kind.endswith("release"):
                continue
            reached = glyph.at + shifts[glyph.at]
            if glyph.kind == "spring":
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
            *supports(geometry, labelled=False),
            *connections(geometry, labelled=False),
            *(diagram.plotted(lambda member, s: 1j) if diagram.peak else ()),
            *node_names(geometry),
        ]
        self._show([self._scene(items, "structure", "influence line", (label,))])

    @cached_property
    def _loads(self) -> list[Item]:
        return list(loads(self.script, self.geometry))

    def _structure(self, role: str) -> Scene:
        geometry = self.geometry
        items = [*members(geometry), *supports(geometry), *connections(geometry), *self._loads]
        return self._scene([*items, *node_names(geometry), *dimensions(self.script, geometry)], role, "structure")

    def _side(self, force: str, member: str, s: float) -> complex:
        """A sagging moment stretches the side opposite to the normal."""
        return 1j * self.geometry.tangent(member, s) * (-self.script.frame.signs["M"] if force == "M" else 1)

    def _proportions(self, diagrams: Iterable[Sequence[Stretch]]) -> Text:
        symbols = set().union(*(governing(self.geometry, stretches) for stretches in diagrams))
        chosen, say = self.geometry.proportions, self.script.say
        relations = [chosen.relation(symbol) for symbol in chosen.units if symbol in symbols]
        return say("figures.proportions", relations=say.listed(relations)) if relations else ()

    def _plot(self, items: Iterable[Item], about: str, caption: Words) -> Scene:
        return self._scene([*members(self.geometry), *items], "diagram", about, caption)

    def _scene(self, items: Iterable[Item], role: str, about: str, caption: Words = ()) -> Scene:
        return Scene(tuple(items), self.geometry.grain, role, about, caption)

    def _show(self, scenes: Iterable[Scene]) -> None:
        self.script.blocks.append(Figure(tuple(scenes)))
        self.script.explain_names()
