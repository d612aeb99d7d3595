"""A basis of what an unloaded member can carry.

The end moments are among the modes, so that a hinge simply removes one. The force along the chord and the torque about
it are taken per length of the chord, which keeps roots out of the equations.
"""

from collections.abc import Iterator, Mapping
from typing import TypeAlias

from ..algebra.exact import Exact
from .curves import Curve
from .wrench import Vector, Wrench, along, cross, dot, moved, normal, scaled

EndOf: TypeAlias = tuple[int, str]
"""An end, and an internal force there."""
Mode: TypeAlias = str | EndOf
Modes: TypeAlias = Mapping[Mode, tuple[Wrench, Wrench]]
"""Each as its wrenches at the first and at the second end."""
Direct: TypeAlias = Mapping[EndOf, tuple[Mode, Exact]]
"""The end forces that are one mode times a factor, whatever the loads."""


def modes_of(curve: Curve, straight: bool) -> tuple[Modes, Direct]:
    chord, one = curve.chord, curve.extent.field.one
    size = 3 * len(chord) - 3
    wrenches: dict[Mode, Wrench]
    direct: dict[EndOf, tuple[Mode, Exact]] = {(0, "N"): ("chord", curve.extent)} if straight else {}
    if not any(chord):
        wrenches = {f"axis {axis}": along(axis, one, size) for axis in range(size)}
    elif len(chord) == 2:
        x, y = scaled(normal(chord), 1 / dot(chord, chord))
        wrenches = {"chord": (*chord, one * 0), (0, "M"): (x, y, one), (1, "M"): (-x, -y, one * 0)}
        direct |= {(end, "M"): ((end, "M"), one) for end in (0, 1)}
    else:
        nothing = scaled(chord, 0)
        wrenches = {"chord": (*chord, *nothing), "twist": (*nothing, *chord)}
        for index, (force, about) in enumerate(zip(("My", "Mz"), _across(curve, straight), strict=True)):
            shear = scaled(cross(about, chord), 1 / dot(chord, chord))
            wrenches |= {(0, force): (*shear, *about), (1, force): (*scaled(shear, -1), *nothing)}
            if straight:
                direct |= {(end, force): ((end, force), dot(about, curve.normals[index])) for end in (0, 1)}
        direct |= {(0, "Mt"): ("twist", curve.extent)} if straight else {}
    return {mode: (wrench, moved(wrench, chord)) for mode, wrench in wrenches.items()}, direct


def _across(curve: Curve, straight: bool) -> Iterator[Vector]:
    """Two directions normal to the chord and to each other, with no root. On a straight member, along y and z."""
    chord, one = curve.chord, curve.extent.field.one
    ups = (curve.up, *(along(axis, one, 3) for axis in range(3)))
    y = next(across for up in ups if any(across := cross(up, chord)))
    y = y if any(cross(curve.up, chord)) or not straight else curve.normals[0]
    for index, direction in enumerate((y, cross(chord, y))):
        is_plain = straight and not any(g.kind == "sqrt" for x in curve.normals[index] for g in x.generators)
        yield curve.normals[index] if is_plain else direction


def spanning(chord: Vector, beyond: Wrench) -> Vector:
    """The force across the chord at the first end that balances the moment of the loads about the second."""
    lever = scaled(chord, 1 / dot(chord, chord))
    return scaled(normal(lever), -beyond[2]) if len(chord) == 2 else cross(lever, beyond[3:])
