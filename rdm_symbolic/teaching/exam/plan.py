"""What an exam asks for, before any variant is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

import sympy as sp

from ...algebra.units import Measure
from ...errors import InputError
from ...model.problem import Problem
from ...model.quantities import Formula, Quantity

TOPICS = ("degree", "reactions", "diagrams", "displacement")
"""The classic sequence."""
Grid = Mapping[str, Sequence[Measure]]
"""What each symbol may be. A bare number is a measure with an empty unit."""


@dataclass(frozen=True)
class Task:
    topic: str
    """One of `TOPICS`, or empty where `quantities` are asked for."""
    quantities: Mapping[str, Formula]
    points: Decimal
    text: str = ""


@dataclass(frozen=True)
class Condition:
    text: str
    smaller: Formula
    larger: Formula
    strict: bool


@dataclass(frozen=True)
class Layout:
    """One outcome of the choices of structure."""

    choices: str
    """As the file words them; empty where there is nothing to choose."""
    problem: Problem
    tasks: tuple[Task, ...]
    """Empty for the classic sequence."""
    conditions: tuple[Condition, ...]
    symbols: tuple[sp.Symbol, ...]
    """Those that need a value, in the order in which the statement lists them."""
    is_held_by_choice: bool = False
    """A support or a hinge is chosen, so a free motion is an accident of that choice."""

    @property
    def quantities(self) -> list[Quantity]:
        """Those that the lecturer names."""
        formulas = [formula for task in self.tasks for formula in task.quantities.values()]
        formulas += [side for condition in self.conditions for side in (condition.smaller, condition.larger)]
        if not self.tasks or any(task.topic == "displacement" for task in self.tasks):
            formulas += self.problem.find.values()
        return [quantity for formula in formulas for quantity in formula.quantities.values()]


@dataclass(frozen=True)
class Plan:
    """One problem of an exam."""

    source: str
    layouts: tuple[Layout, ...]
    grids: tuple[Grid, ...]
    """The roundest first. The next is used only once it has no variant left."""
    tolerance: float
    """Relative."""
    method: str


class Degenerate(InputError):
    """These values make no fair variant. The message completes "ruled out because ..."."""
