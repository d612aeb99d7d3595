"""The elastic structure under the loads that stay, with the settlements, and under the loads that grow."""

from dataclasses import replace
from decimal import Decimal

import sympy as sp

from ..model.problem import Problem
from .arithmetic import precision
from .equilibrium import assembled
from .formulas import Values


class Stages:
    def __init__(self, problem: Problem, values: Values) -> None:
        level = {n: replace(s, imposed=dict.fromkeys(s.imposed, sp.S.Zero)) for n, s in problem.supports.items()}
        staying = tuple(load for load in problem.loads if load.constant)
        growing = tuple(load for load in problem.loads if not load.constant)
        self.problem = problem
        self.has_constant = bool(staying) or level != problem.supports
        self.unloaded = assembled(replace(problem, loads=(), supports=level), values)
        self.rigidity = self.unloaded.rigidity
        with precision(self.rigidity.digits):
            first = assembled(replace(problem, loads=staying), values) if self.has_constant else self.unloaded
            self.constant = first.solve({})
            self.growing = assembled(replace(problem, loads=growing, supports=level), values).solve({})

    def bounds(self, member: str) -> list[Decimal]:
        """Between two of these, both states are smooth."""
        elements = [state.members[member].element for state in (self.constant, self.growing)]
        extent = elements[0].curve.extent
        bounds = [Decimal(0)]
        for s in sorted(piece.panel.stop for element in elements for piece in element.pieces):
            if s - bounds[-1] > extent / 10**24:
                bounds.append(s)
        return bounds
