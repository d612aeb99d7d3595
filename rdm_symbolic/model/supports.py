"""Supports, as restraints along their own axes."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

MOTIONS = ("ux", "uy", "rz")
REACTIONS = ("Rx", "Ry", "Mz")
"""A node's freedoms, and the reactions that match them. An index into these is called an axis."""


@dataclass(frozen=True)
class Support:
    node: str
    imposed: Mapping[int, sp.Expr]
    """By axis: the displacement of a rigid restraint, zero or a settlement."""
    springs: Mapping[int, sp.Expr]
    """By axis: the stiffness of an elastic restraint."""
    angle: sp.Expr
    """The turn of the support's axes, counterclockwise."""

    @property
    def axes(self) -> list[int]:
        return sorted({*self.imposed, *self.springs})
