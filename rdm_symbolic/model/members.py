"""Members: the shape of their axis, their stiffness, and how their ends are joined."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

Point = tuple[sp.Expr, ...]

ENERGY_OF = {"M": "bending", "N": "axial", "V": "shear"}
"""The kind of energy that each internal force stores, in the order in which results list them."""


@dataclass(frozen=True)
class Straight:
    """`s` is the distance from the first node."""


@dataclass(frozen=True)
class Arc:
    """Circular, sweeping an angle counterclockwise. `s` is the angle turned, from 0 up."""

    sweep: sp.Expr


@dataclass(frozen=True)
class ArcThrough:
    """Circular, through a point. `s` is the angle turned, from 0 up."""

    point: Point


@dataclass(frozen=True)
class Parabola:
    """`rise` above the middle of the chord. `s` is the horizontal distance from the first node."""

    rise: sp.Expr


@dataclass(frozen=True)
class Profile:
    """At a height above the chord, measured along y. `s` is the horizontal distance from the first node."""

    height: sp.Expr


@dataclass(frozen=True)
class Path:
    """Any curve, for `s` from 0 to `until`, moved so that it starts at the first node."""

    point: Point
    until: sp.Expr


Shape = Straight | Arc | ArcThrough | Parabola | Profile | Path


@dataclass(frozen=True)
class Member:
    name: str
    ends: tuple[str, str]
    shape: Shape
    stiffness: Mapping[str, sp.Expr]
    """By internal force (M, N, V). One that is absent is infinite."""
    secant: bool
    """The bending stiffness is divided by the cosine of the slope."""
    releases: frozenset[tuple[int, str]]
    """The internal forces that vanish, as (end, force) with end 0 or 1. Hinges and bars are included."""
    joints: Mapping[int, sp.Expr]
    """The rotational spring between an end and its node."""

    @property
    def is_straight(self) -> bool:
        return isinstance(self.shape, Straight)

    @property
    def is_bar(self) -> bool:
        return self.is_straight and self.releases == {(0, "M"), (1, "M")}
