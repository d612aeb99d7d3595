"""A worked solution as data. Renderers read this and nothing else."""

from collections.abc import Mapping
from dataclasses import dataclass, field, is_dataclass
from typing import TypeAlias

import sympy as sp

from ..algebra.ordering import Order
from ..model.quantities import Formula
from .scene import Figure


@dataclass(frozen=True)
class Ref:
    """The number of a display or a table."""

    label: str


@dataclass(frozen=True)
class Name:
    """Of a node or a member."""

    text: str


Inline: TypeAlias = str | sp.Basic | Ref | Name


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    parts: tuple[Inline, ...]


@dataclass(frozen=True)
class Equation:
    sides: tuple[sp.Basic, ...]
    boxed: bool = False
    where: sp.Basic | None = None
    """The `Range` of the position on which it holds."""
    number: sp.Expr | None = None
    """A rounded form: the value when the symbols have some, or else one with a decimal coefficient."""
    limit: bool = False
    """The first side only tends to the others, as the members grow slender."""


@dataclass(frozen=True)
class Display:
    """Numbered equations. The `conclusion` follows from the others, behind an arrow."""

    label: str
    equations: tuple[Equation, ...]
    conclusion: Equation | None = None


@dataclass(frozen=True)
class Table:
    """Numbered like a display. The first `keys` columns say what a row is about."""

    label: str
    header: tuple[Inline, ...]
    rows: tuple[tuple[Inline, ...], ...]
    keys: int
    claims: tuple[Equation, ...] = ()
    """What the cells assert. It is not printed, and lets them be checked."""


Block: TypeAlias = Heading | Paragraph | Display | Table | Figure


@dataclass(frozen=True)
class Document:
    title: str
    lang: str
    blocks: tuple[Block, ...]
    order: Order
    renames: Mapping[str, str] = field(default_factory=dict)
    """The name to print for a symbol."""
    meanings: Mapping[sp.Basic, Formula] = field(default_factory=dict)
    """The quantity of the structure that each label stands for."""
    definitions: Mapping[sp.Basic, sp.Basic] = field(default_factory=dict)
    """The formula that each other new name stands for."""
    redundants: tuple[sp.Symbol, ...] = ()

    @property
    def numbers(self) -> dict[str, int]:
        numbered = (block for block in self.blocks if isinstance(block, Display | Table))
        return {block.label: number for number, block in enumerate(numbered, 1)}


def symbol_names(part: object) -> set[str]:
    """Of all the symbols in some blocks, figures included."""
    if isinstance(part, sp.Basic):
        return {symbol.name for symbol in part.atoms(sp.Symbol)}
    inner = vars(part).values() if is_dataclass(part) else part if isinstance(part, tuple | list) else ()
    return set().union(*map(symbol_names, inner))
