"""Supports in space: a wall, a ball joint, or a link for each direction held, with the rotations held in words."""

from collections.abc import Iterator

import sympy as sp

from ...model.supports import Support
from ..amounts import amount
from ..scene import Arrow, Glyph, Item, Wall, Words
from ..script import Script
from .geometry import Geometry, unit
from .structure import clearest, plain, signed
from .vectors import BASIS, ZERO

_ROOM = 0.5
"""In radians. A member that comes toward the reader seems to run downward, yet its support stays below."""


def bearings(script: Script, geometry: Geometry, labelled: bool) -> Iterator[Item]:
    for support in geometry.problem.supports.values():
        yield from _bearing(script, geometry, support, labelled)


def _wall(geometry: Geometry, node: str) -> Wall:
    """Across the member, or across the axis nearest to several."""
    view, ends = geometry.view, geometry.meeting[node]
    out = sum((geometry.way(name, "N", geometry.extents[name] * end) * (1 - 2 * end) for name, end in ends), ZERO)
    if len(ends) > 1:
        axis = max((view.up, 0, 1, 2), key=lambda axis: round(abs(out[axis]), 6))
        out = BASIS[axis] * (-1 if out[axis] < 0 else 1)
    level = BASIS[view.up].cross(out)
    level = level.unit if abs(level) > 1e-3 else BASIS[view.up - 1]
    sides = view(level), view(out.cross(level))
    return Wall(geometry.nodes[node], sides, -view(out), out.dot(view.eye) < 0, f"support {node}")


def _bearing(script: Script, geometry: Geometry, support: Support, labelled: bool) -> Iterator[Item]:
    problem, node = geometry.problem, support.node
    at, taken, about = geometry.nodes[node], geometry.leaving(node), f"support {node}"
    ways = {r.axis: geometry.arrow(geometry.frame.directions[r]) for r in geometry.frame.restraints(node)}

    def along(axis: int) -> complex:
        taken.append(
            clearest(sorted((ways[axis], -ways[axis]), key=lambda w: (round(w.imag, 6), w.real)), taken, _ROOM)
        )
        return taken[-1]

    def rotation(axis: int) -> sp.Symbol:
        letter = script.notation.letter(problem.space.motions[axis])
        return sp.Symbol(letter.name[:-1] + "tn"[axis - 3]) if support.angle != 0 and axis < 5 else letter

    held, locked = ([axis for axis in support.imposed if (axis > 2) == turns] for turns in (False, True))
    free = [axis for axis in locked if support.imposed[axis] == 0]
    words: Words = (*(x for axis in free for x in (rotation(axis), " = ")), sp.S.Zero) if free and labelled else ()
    if len(support.imposed) == 6:
        yield _wall(geometry, node)
    elif len(held) == 3:
        taken.append(clearest((-1j, 1j, -1, 1), taken, _ROOM))
        yield Glyph("pin", at, taken[-1], about, words)
    elif held:
        for axis in sorted(held, key=lambda axis: axis != geometry.view.up):
            yield Glyph("roller" if held == [geometry.view.up] else "link", at, along(axis), about, words)
            words = ()
    elif locked:
        yield Glyph("lock", at, clearest((-1j, 1j, -1, 1), taken), about, words)
    for axis, stiffness in sorted(support.springs.items()):
        words = plain(amount(problem, stiffness, problem.space.springs[axis]))
        words += (" (", rotation(axis), ")") if axis > 2 else ()
        yield Glyph("coil" if axis > 2 else "spring", at, along(axis), about, words * labelled)
    for axis, motion in support.imposed.items():
        if motion != 0 and labelled:
            sign, label = signed(amount(problem, motion, problem.space.motions[axis]))
            yield Arrow(at, unit(ways[axis]) * sign, "motion", about, label, double=axis > 2)
