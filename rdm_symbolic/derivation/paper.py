"""One variant of an exam, as data. Variants of one structure share the very same blocks, so they are set once."""

from dataclasses import dataclass
from decimal import Decimal

import sympy as sp

from .document import Block, Document, Inline


@dataclass(frozen=True)
class Answer:
    """A number that a student is to find."""

    quantity: str
    """As a user would ask for it, Ry(A); or "degree"."""
    label: sp.Basic | str
    value: float
    """In `unit`, and not rounded."""
    unit: str
    """As plain text, kN·m; empty for a pure number, or where the file gives no units."""
    tolerance: float
    """Absolute, in `unit`."""


@dataclass(frozen=True)
class Question:
    text: tuple[Inline, ...]
    points: Decimal
    working: tuple[Block, ...]
    """The solution in symbols, shared by variants. It may cite the displays of earlier questions."""
    application: tuple[Block, ...]
    """This variant's numbers."""
    answers: tuple[Answer, ...]


@dataclass(frozen=True)
class Exercise:
    statement: Document
    """Shared by variants: a title, sentences and a figure, with no answer. Its order and names serve all the blocks."""
    data: tuple[Block, ...]
    """This variant's values."""
    questions: tuple[Question, ...]
    given: str = ""
    """The values and the choices of structure, as plain text."""


@dataclass(frozen=True)
class Paper:
    title: str
    lang: str
    instructions: str
    variant: int
    student: str
    """Empty without a class list."""
    exercises: tuple[Exercise, ...]
