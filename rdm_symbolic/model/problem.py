"""A whole problem: the structure, its loads, what is known of its symbols, and what is asked."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any

import sympy as sp

from ..algebra.unit_habits import Doubt, respelt
from ..algebra.units import NUMBER, Measure
from .loads import Load
from .members import ENERGY_OF, Member, Point
from .quantities import Formula, InternalForce, Reaction
from .space import PLANE, SPACE, Space
from .supports import Support

CONVENTIONS = {
    name: {force: -1 if force[0] in opposite else 1 for force in ENERGY_OF}
    for name, opposite in (("right-on-left", ""), ("left-on-right", "NVM"), ("anglo", "V"))
}
"""The sign of each internal force, against the action of the part beyond the cut."""

LANGUAGES = ("en", "fr")
NOTATIONS = ("standard", "course")


@dataclass(frozen=True)
class Problem:
    title: str
    lang: str
    convention: str
    nodes: Mapping[str, Point]
    members: Mapping[str, Member]
    supports: Mapping[str, Support]
    hinges: tuple[str, ...]
    loads: tuple[Load, ...]
    symbols: Mapping[str, sp.Symbol]
    """By name. All are positive, except those listed as signed."""
    assume: tuple[tuple[sp.Expr, sp.Expr], ...]
    """Pairs (smaller, larger)."""
    values: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    redundants: Mapping[str, Reaction | InternalForce] = field(default_factory=dict)
    find: Mapping[str, Formula] = field(default_factory=dict)
    notation: str = "standard"
    rename: Mapping[str, str] = field(default_factory=dict)
    """The name under which a symbol is printed."""
    ratios: Mapping[str, sp.Expr] = field(default_factory=dict)
    """Dimensionless groups that the derivation is to use."""
    measures: Mapping[sp.Symbol, Measure] = field(default_factory=dict)
    """The `values` that came with a unit, as they were typed. `values` holds them in SI."""
    literals: tuple[Measure, ...] = ()
    """The numbers with a unit that stand in the structure itself, which holds them in SI."""
    vertical: int | None = 1
    """The axis that points up. In space it is known only if the problem says so."""
    idle: tuple[str, ...] = ()
    """A sentence for each part of the description that is sound, but changes nothing or may not be what was meant."""
    valued: frozenset[str] = frozenset()
    """The names that the file gives a value to. They are symbols even if only a question holds them."""

    @property
    def space(self) -> Space:
        return SPACE if len(next(iter(self.nodes.values()))) == 3 else PLANE

    @property
    def has_all_values(self) -> bool:
        return bool(self.values) and set(self.symbols.values()) <= set(self.values)

    def in_numbers(self) -> "Problem":
        """The structure and its loads, with the values written in place of the symbols."""
        parts = {name: put(self.values, getattr(self, name)) for name in ("nodes", "members", "supports", "loads")}
        return replace(self, **parts, symbols={}, assume=(), values={}, redundants={}, find={}, ratios={}, measures={})

    @property
    def has_units(self) -> bool:
        """An angle in degrees does not count."""
        return self.has_literals or any(measure.dimension != NUMBER for measure in self.measures.values())

    def respelt(self, text: str) -> str:
        """A measure such as "235MPa" in the standard spelling. A formula in the problem's symbols is left as it is."""
        return respelt(text, {*self.symbols, *self.valued}, Doubt.SOME if self.has_units else Doubt.NONE)

    @property
    def has_literals(self) -> bool:
        """Whether the numbers in its formulas may be amounts in SI units."""
        return any(measure.dimension != NUMBER for measure in self.literals)


def put(values: Mapping[sp.Symbol, sp.Expr], part: Any) -> Any:
    """Any part of a description, with these values in all its formulas."""
    if isinstance(part, sp.Basic):
        return part.xreplace(values)
    if is_dataclass(part) and not isinstance(part, type):
        return replace(part, **{f.name: put(values, getattr(part, f.name)) for f in fields(part) if f.init})
    if isinstance(part, Mapping):
        return {key: put(values, x) for key, x in part.items()}
    return tuple(put(values, x) for x in part) if isinstance(part, tuple) else part
