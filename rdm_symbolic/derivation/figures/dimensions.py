"""Dimensions, in the problem's own parameters: spans and heights, radii, rises, angles, and where the loads stand."""

import cmath
import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import sympy as sp

from ...algebra.calculus import derivative, substitute
from ...algebra.exact import Exact
from ...algebra.radicals import sqrt
from ...errors import RdmError
from ...model.members import Arc, ArcThrough, Parabola, Path, Profile
from ...model.survey import positions_of
from ...statics.wrench import dot, scaled
from ..amounts import amount
from ..scene import Angle, Dimension, Item, Label, Line, Words
from ..script import Script
from .box import edge_chain
from .geometry import STEPS, Geometry, unit
from .loads import position
from .proportions import angle_symbols, helix_axis
from .structure import plain
from .vectors import BASIS


def dimensions(script: Script, geometry: Geometry) -> Iterator[Item]:
    angles = angle_symbols(script.frame)
    slopes = list(_slopes(script, geometry, angles)) if geometry.view.is_face_on else []
    yield from slopes
    yield from _curves(script, geometry)
    yield from _positions(script, geometry)
    members = script.problem.members.values()
    arcs = [member for member in members if isinstance(member.shape, Arc | ArcThrough)]
    if len(arcs) == len(members):
        return
    if not geometry.view.is_face_on:
        wound = {m.name: x for m in members if isinstance(m.shape, Path) and (x := helix_axis(m.shape)) is not None}
        for name, axis in wound.items():
            with suppress(RdmError, ZeroDivisionError):
                yield from _helix(script, geometry, name, axis)
        # Across a helix, its radius says all.
        is_spring = wound and all(
            set(m.ends) & {n for w in wound for n in script.problem.members[w].ends} for m in members
        )
        for axis in set(wound.values()) if is_spring else range(3):
            for start, stop, away, length, guides in edge_chain(geometry, axis):
                yield from guides
                yield Dimension(
                    start, stop, "off", _length(script, script.analysis.tidy(length)), chained=True, away=away
                )
        return
    shown: set[sp.Symbol] = set()
    for axis, place in zip(map(geometry.view.images.index, (1, 1j)), ("below", "right"), strict=True):
        for start, stop, length in _chain(script, geometry, axis):
            if length.symbols.isdisjoint(angles) or not (slopes or arcs):
                shown |= length.symbols
                yield Dimension(start, stop, place, _length(script, script.analysis.tidy(length)), chained=True)
    for name, element in script.frame.elements.items():
        length = element.curve.extent
        if slopes and element.member.is_straight and length.symbols - shown and length.symbols.isdisjoint(angles):
            shown |= length.symbols
            yield Dimension(geometry.axes[name][0], geometry.axes[name][-1], "beside", (script.analysis.tidy(length),))


def _length(script: Script, length: sp.Expr) -> Words:
    return plain(amount(script.problem, length, "point"))


def _chain(script: Script, geometry: Geometry, axis: int) -> Iterator[tuple[complex, complex, Exact]]:
    levels = {round(geometry.number(point[axis]) / geometry.size, 9): n for n, point in script.frame.nodes.items()}
    for first, second in pairwise(levels[level] for level in sorted(levels)):
        length = script.frame.nodes[second][axis] - script.frame.nodes[first][axis]
        yield geometry.nodes[first], geometry.nodes[second], length


def _slopes(script: Script, geometry: Geometry, angles: set[sp.Symbol]) -> Iterator[Item]:
    """Where a member makes one of the problem's angles with the vertical or the horizontal."""
    for name, element in script.frame.elements.items():
        own = angles & {symbol for x in element.curve.chord for symbol in x.symbols}
        if not element.member.is_straight or len(own) != 1:
            continue
        (symbol,) = own
        end = max((0, 1), key=lambda end: len(geometry.meeting[element.member.ends[end]]))
        for start in (1j, -1j, 1, -1):
            sweep = cmath.phase(geometry.inward(name, end) / start)
            if math.isclose(abs(sweep), float(geometry.number.number(symbol)), rel_tol=1e-5):
                yield Angle(geometry.nodes[element.member.ends[end]], start, sweep, (symbol,))
                break


def _curves(script: Script, geometry: Geometry) -> Iterator[Item]:
    seen: set[sp.Basic] = set()
    for name, element in script.frame.elements.items():
        shape, axis, curve = element.member.shape, geometry.axes[name], element.curve
        if isinstance(shape, Arc | ArcThrough):
            tangent = geometry.way(name, "N", 0)
            inward = (geometry.way(name, "N", geometry.extents[name] / 9).cross(tangent)).cross(tangent).unit * -1
            side = 1 if (geometry.view(inward) / geometry.view(tangent)).imag > 0 else -1
            centre = axis[0] + geometry.view(inward) * geometry.number(curve.speed)
            radius = script.analysis.tidy(curve.speed)
            is_parameter = isinstance(shape, Arc) and bool(curve.extent.symbols)
            if is_parameter or not geometry.view.is_face_on:
                yield from (Line(((centre, end),), "guide", "radii") for end in axis[::STEPS])
            if is_parameter:
                sweep = side * (side * cmath.phase((axis[-1] - centre) / (axis[0] - centre)) % math.tau)
                yield Angle(centre, unit(axis[0] - centre), sweep, (script.analysis.tidy(curve.extent),))
            if radius not in seen:
                seen.add(radius)
                tip = axis[0 if is_parameter else STEPS // 2 if geometry.extents[name] < 2 else STEPS // 4]
                yield Dimension(centre, tip, "on", _length(script, radius), "radius")
        elif isinstance(shape, Parabola | Profile):
            up = geometry.view.up
            rise = script.analysis.tidy(curve.offset_at(curve.extent / 2)[up] - curve.chord[up] / 2)
            if rise != 0 and rise not in seen:
                seen.add(rise)
                foot, crown = (axis[0] + axis[-1]) / 2, axis[STEPS // 2]
                if not any(
                    m.is_straight and {*m.ends} == {*element.member.ends} for m in script.problem.members.values()
                ):
                    yield Line((axis[::STEPS],), "guide", "chord")
                yield Dimension(foot, crown, "on", _length(script, rise if crown.imag > foot.imag else -rise))


def _helix(script: Script, geometry: Geometry, name: str, axis: int) -> Iterator[Item]:
    """Its axis, and its radius if it is circular."""
    curve, zero = script.frame.elements[name].curve, script.field.zero
    velocity = tuple(zero if k == axis else derivative(x) for k, x in enumerate(curve.offset))
    inward = tuple(map(derivative, velocity))
    if dot(velocity, inward):
        return
    spoke = tuple(substitute(x, zero) for x in scaled(inward, dot(velocity, velocity) / dot(inward, inward)))
    start, rise = geometry.point(name, 0), BASIS[axis] * geometry.number(curve.chord[axis])
    centre, radius = start + geometry.vec(spoke), abs(geometry.vec(spoke))
    margin = rise.unit * (0.6 * radius)
    yield Line(((geometry.view(centre - margin), geometry.view(centre + rise + margin)),), "mirror", f"axis of {name}")
    label = _length(script, script.analysis.tidy(sqrt(dot(spoke, spoke))))
    yield Dimension(geometry.view(centre), geometry.view(start), "off", label, away=-unit(geometry.view(rise)))


def _positions(script: Script, geometry: Geometry) -> Iterator[Item]:
    for name, member in script.problem.members.items():
        places = {at: position(geometry, name, at) for at in positions_of(script.problem, name)}
        for at, s in sorted(places.items(), key=lambda place: place[1]):
            if not 1e-9 < s / geometry.extents[name] < 1 - 1e-9:
                continue
            start, stop = geometry.axes[name][0], geometry.at(name, s)
            if member.is_straight and not geometry.view.is_face_on:
                ways = (geometry.view(geometry.way(name, force, s)) for force in ("Vy", "Vz"))
                away = unit(min(ways, key=lambda way: abs(unit(way).imag)))
                yield Dimension(start, stop, "off", _length(script, at), away=away if away.imag < 0 else -away)
            elif member.is_straight:
                yield Dimension(start, stop, "below" if geometry.is_level else "beside", _length(script, at))
            elif isinstance(member.shape, Parabola | Profile) and geometry.view.is_face_on:
                yield Dimension(start, stop, "below", _length(script, at))
            else:
                where = sp.Eq(script.notation.variable(name), at, evaluate=False)
                yield Label(stop, (where,), unit(geometry.centre - stop), "size")
