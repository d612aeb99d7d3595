"""Stresses from the numeric internal forces."""

from collections.abc import Mapping

import sympy as sp

from ..model.problem import Problem
from ..model.quantities import SectionProperty, Stress
from ..model.sections.proportions import Known
from ..model.sections.stresses import Law, properties_of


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
