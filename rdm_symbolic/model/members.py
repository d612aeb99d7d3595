"""Members: the shape of their axis, their stiffness, and how their ends are joined."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp

from .sections.shapes import Section

Point = tuple[sp.Expr, ...]

PRESSURE = "p"
"""The push of an elastic bed along n. It stores energy as an internal force does."""

ENERGY_OF = {
    **dict.fromkeys(("M", "My", "Mz", "Mn", "Mb"), "bending"),
    "Mt": "torsion",
    "N": "axial",
    **dict.fromkeys(("V", "Vy", "Vz", "Vn", "Vb"), "shear"),
    PRESSURE: "bed",
}
"""The kind of energy that each internal force stores, in the order in which results list them."""
ENERGIES = tuple(dict.fromkeys(ENERGY_OF.values()))

LIMITS = ("Mp", "Np", "Nc", "Tp")
MATERIAL = ("E", "G", "nu", "sigma_e", "tau_e")

BAR = {
    2: frozenset({(0, "M"), (1, "M")}),
    3: frozenset({(0, "My"), (0, "Mz"), (1, "My"), (1, "Mz"), (0, "Mt")}),
}
"""The releases of a bar, by dimension. One end keeps its torque, so that the bar cannot spin."""


@dataclass(frozen=True)
class Straight:
    """`s` is the distance from the first node."""


@dataclass(frozen=True)
class Arc:
    """Circular, sweeping an angle counterclockwise about the member's `axis`. `s` is the angle turned, from 0 up."""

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
    """At a height above the chord, measured upward. `s` is the horizontal distance from the first node."""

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
    """By internal force. One that is absent is infinite."""
    secant: bool
    """The bending stiffness is divided by the cosine of the slope."""
    releases: frozenset[tuple[int, str]]
    """The internal forces that vanish, as (end, force) with end 0 or 1. Hinges and bars are included."""
    joints: Mapping[int, sp.Expr]
    """The rotational spring between an end and its node. In space it takes both bendings."""
    axis: Point | None = None
    """In space, the direction about which an arc turns, if not z."""
    up: Point | None = None
    """In space, the direction from which the local z is taken, if not z."""
    foundation: sp.Expr | None = None
    """The modulus of an elastic bed."""
    limits: Mapping[str, sp.Expr] = field(default_factory=dict)
    """The plastic limits, by their `LIMITS` key. One that is absent is never reached; Nc is then Np."""
    section: Section | None = None
    material: Mapping[str, sp.Expr] = field(default_factory=dict)
    """By `MATERIAL` key. With the section, it has already given the stiffnesses and the limits."""
    derived: Mapping[str, str] = field(default_factory=dict)
    """For each internal force whose stiffness they gave, the property of the section that it holds."""

    @property
    def is_straight(self) -> bool:
        return isinstance(self.shape, Straight)

    @property
    def is_bar(self) -> bool:
        return self.is_straight and self.releases in BAR.values() and self.foundation is None
