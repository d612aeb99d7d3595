"""The one vocabulary of everything that can be asked of a structure."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp

from ..algebra.units import Measure
from .loads import Position


@dataclass(frozen=True)
class Reaction:
    """What a support applies to the structure, in global axes."""

    node: str
    axis: int


@dataclass(frozen=True)
class NodeMotion:
    node: str
    axis: int


@dataclass(frozen=True)
class MemberMotion:
    """In global axes, on the member's side of any release.

    With no position it is a function of `s`; with no member, it ranges over the whole structure.
    """

    member: str | None
    axis: int
    at: Position | None


@dataclass(frozen=True)
class InternalForce:
    """In the problem's convention, just beyond `at` (at the far end, just before).

    With no position it is a function of `s`; with no member, it ranges over the whole structure.
    """

    member: str | None
    force: str
    at: Position | None


@dataclass(frozen=True)
class StrainEnergy:
    pass


@dataclass(frozen=True)
class Extreme:
    """The greatest (`sense` 1) or least (-1) value of a formula of functions of `s`, or its position."""

    of: "Formula"
    sense: int
    position: bool


@dataclass(frozen=True)
class Zeros:
    """The positions inside a member at which a function of `s` changes sign; or, counted from 1, one of them."""

    of: "Formula"
    rank: int | None = None


FACTORS, OF_STRUTS = ("buckling", "first_hinge", "collapse"), ("effective_length", "slenderness")
STAGES = ("at_collapse", "residual")


@dataclass(frozen=True)
class Critical:
    """One of the `FACTORS` on the loads; or, with a member, one of `OF_STRUTS` at buckling."""

    kind: str
    member: str | None = None


@dataclass(frozen=True)
class Plastic:
    """A force, or a displacement at one place: as the last hinge forms, or once the growing loads are then removed."""

    stage: str
    quantity: Reaction | NodeMotion | MemberMotion | InternalForce

    @property
    def member(self) -> str | None:
        return getattr(self.quantity, "member", None)


STRESSES = ("sigma", "tension", "compression", "tau", "tau_xy", "tau_xz", "von_mises", "tresca", "twist")
SIZINGS = {"smallest": -1, "largest": 1}


@dataclass(frozen=True)
class SectionProperty:
    member: str
    name: str
    at: Position | None
    varies: bool


@dataclass(frozen=True)
class Stress:
    """One of `STRESSES`, at a point told from the centroid; with no `y`, the greatest over the section."""

    kind: str
    member: str | None
    at: Position | None
    y: sp.Expr | str | None = None
    z: sp.Expr | str | None = None
    """The one that is up may be "top" or "bottom"."""
    without: str = ""
    """An internal force that is left out, as a hand calculation may."""


@dataclass(frozen=True)
class Condition:
    smaller: "Formula"
    larger: "Formula"
    measure: Measure | None
    """A side that is a number with a unit, as it was typed."""


@dataclass(frozen=True)
class Sizing:
    """The smallest (`sense` -1) or the largest (1) value of a symbol for which all the conditions hold."""

    symbol: sp.Symbol
    sense: int
    conditions: tuple[Condition, ...] = field(compare=False)
    text: str


Strength = SectionProperty | Stress | Sizing
Search = Extreme | Zeros
Quantity = Reaction | NodeMotion | MemberMotion | InternalForce | StrainEnergy | Search | Critical | Plastic | Strength


@dataclass(frozen=True)
class Formula:
    """Quantities combined by arithmetic: `expr` holds one placeholder symbol for each."""

    text: str
    expr: sp.Expr
    quantities: Mapping[sp.Symbol, Quantity]

    @property
    def single(self) -> Quantity | None:
        """The quantity, when the formula is nothing more."""
        return self.quantities.get(self.expr)

    @property
    def is_list(self) -> bool:
        """Whether its answer is several positions, or none."""
        return any(isinstance(q, Zeros) and q.rank is None for q in self.quantities.values())

    def ranked(self, rank: int) -> "Formula":
        """The question for one position of such a list."""
        (zeros,) = (q for q in self.quantities.values() if isinstance(q, Zeros))
        text = f"zeros({zeros.of.text}, {rank})"
        placeholder = sp.Symbol(text, real=True)
        return Formula(text, placeholder, {placeholder: Zeros(zeros.of, rank)})

    @property
    def members(self) -> set[str | None]:
        """The members along which the formula is a function of `s`; None stands for all of them."""
        return {q.member for q in self.quantities.values() if is_function(q)}  # type: ignore[union-attr]


def is_function(quantity: Quantity) -> bool:
    if isinstance(quantity, Plastic):
        return is_function(quantity.quantity)
    if isinstance(quantity, SectionProperty):
        return quantity.varies and quantity.at is None
    return isinstance(quantity, MemberMotion | InternalForce | Stress) and quantity.at is None
