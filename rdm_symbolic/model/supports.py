"""Supports, as restraints along their own axes."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp


@dataclass(frozen=True)
class Support:
    node: str
    imposed: Mapping[int, sp.Expr]
    """By axis: the displacement of a rigid restraint, zero or a settlement."""
    springs: Mapping[int, sp.Expr]
    """By axis: the stiffness of an elastic restraint."""
    angle: sp.Expr
    """The turn of the support's axes, counterclockwise about z."""
    endless: bool = False
    """A beam on a bed goes on for ever beyond the node, unloaded. That holds the node across and in bending."""

    @property
    def axes(self) -> list[int]:
        return [1, 2] if self.endless else sorted({*self.imposed, *self.springs})
