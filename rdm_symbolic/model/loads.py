"""Loads. Each lies on one node or one member."""

from dataclasses import dataclass
from enum import Enum
from typing import TypeAlias

import sympy as sp


class End(Enum):
    """A position given by naming one of the member's nodes."""

    FIRST = 0
    SECOND = 1


Position: TypeAlias = sp.Expr | End


@dataclass(frozen=True)
class Ramp:
    """Linear in `s` over the loaded stretch."""

    first: sp.Expr
    last: sp.Expr


@dataclass(frozen=True)
class NodeLoad:
    node: str
    components: tuple[sp.Expr, ...]
    """By global axis."""
    constant: bool = False
    """The factor of buckling or collapse does not multiply it."""


@dataclass(frozen=True)
class PointLoad:
    """At an end, it acts on the member's side of any release or joint."""

    member: str
    at: Position
    components: tuple[sp.Expr, ...]
    constant: bool = False


@dataclass(frozen=True)
class SpreadLoad:
    """One component per length of member: a force or a couple along x, y, z (global), t or n (local), as qy or mt.

    When projected, a vertical load is per horizontal length, and a horizontal one per vertical length.
    """

    member: str
    start: Position
    stop: Position
    component: str
    intensity: sp.Expr | Ramp
    projected: bool
    constant: bool = False


@dataclass(frozen=True)
class ImposedStrain:
    """A lengthening (`force` is N) or a curvature (`force` is M, or Mz in space) that needs no force."""

    member: str
    start: Position
    stop: Position
    force: str
    intensity: sp.Expr | Ramp
    constant: bool = False


Load = NodeLoad | PointLoad | SpreadLoad | ImposedStrain
