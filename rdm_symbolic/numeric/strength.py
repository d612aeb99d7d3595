"""Stresses from the numeric internal forces, and a size by solving the structure again and again."""

from collections.abc import Callable, Mapping
from decimal import Decimal

import sympy as sp

from ..errors import InputError
from ..model.problem import Problem
from ..model.quantities import SectionProperty, Stress
from ..model.sections.proportions import Known
from ..model.sections.stresses import Law, properties_of
from .roots import root_between

_MOST_STEPS = 70
_LEVEL_STEPS = 12
"""A condition that does not depend on the size may hide the others for so long."""
_TOLERANCE = Decimal("1e-21")


class Laws:
    """Each is a formula, and the internal force that each of its other symbols stands for."""

    def __init__(self, problem: Problem, values: Mapping[sp.Symbol, sp.Expr], degree: int) -> None:
        self.problem, self.known, self.degree = problem, Known((), values), degree
        self._found: dict[object, tuple[sp.Expr, Mapping[sp.Symbol, str]]] = {}

    def of(
        self, quantity: Stress | SectionProperty, member: str, acting: frozenset[str]
    ) -> tuple[sp.Expr, Mapping[sp.Symbol, str]]:
        if (key := (quantity, member, acting)) not in self._found:
            if isinstance(quantity, Stress):
                law = Law(self.problem, quantity, member, self.known, acting)
                law.require_determinate(self.degree)
                self._found[key] = law.expr, law.forces
            else:
                self._found[key] = properties_of(self.problem, member, self.known)[quantity.name], {}
        return self._found[key]


def boundary(excess: Callable[[Decimal], Decimal | None], start: Decimal, sense: int) -> Decimal:
    """Where `excess` changes sign, being positive on the side `sense`. It is None where there is no such structure."""
    x, here, step = start, excess(start), Decimal(4)
    if here is None:
        raise InputError("what is assumed leaves it no value; check assume and the values")
    way = sense if here <= 0 else -sense
    for count in range(_MOST_STEPS):
        there = excess(further := x * step**way)
        if there is None:
            step = step.sqrt()
        elif (there > 0) != (here > 0):
            return root_between(excess, x, here, further, there, x * _TOLERANCE)
        elif there == here and count > _LEVEL_STEPS:
            break
        else:
            x, here = further, there
    outcome = "always hold" if here <= 0 else "never hold together"
    raise InputError(f"the conditions {outcome}; check them, and whether it is smallest(...) or largest(...)")
