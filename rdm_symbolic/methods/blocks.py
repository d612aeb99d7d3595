"""The force method in matrix form.

Two sets of unit forces act on the released structure: I, the redundants, and F, one along each chosen displacement.
Their mutual works are the blocks D_II, D_IF and D_FF. Eliminating the redundants condenses them into the flexibility
of the real structure between the chosen points.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from ..algebra.elimination import Elimination
from ..algebra.exact import Exact
from ..algebra.field import Fact
from ..algebra.matrices import Matrix, combined, inner, inverse, solved
from ..energy.analysis import Analysis
from ..energy.castigliano import Displacement
from ..energy.work import imposed_work
from ..errors import InputError
from ..model.quantities import Formula
from ..solution.answers import Motion, fresh_symbol
from ..solution.results import Result, result
from .influence import motion_weights


@dataclass(frozen=True)
class Holding:
    """What holds the chosen points at any displacements, given as symbols."""

    stiffness: Matrix
    imposed: Sequence[sp.Symbol]
    forces: Sequence[Exact]


class Blocks:
    """Redundants and points are numbered from 0. A redundant that strains nothing is in no block."""

    def __init__(self, analysis: Analysis, formulas: Sequence[Formula]) -> None:
        self.analysis, self.formulas = analysis, formulas
        self.results = [_linear(analysis, formula) for formula in formulas]
        self.found: list[Displacement] = [
            s.found for r in self.results for s in r.answer.steps if isinstance(s, Motion)
        ]
        with analysis.field.scope(fact for found in self.results for fact in found.answer.facts):
            self._compute()
            self.facts: list[Fact] = list(analysis.field.facts)

    def _compute(self) -> None:
        analysis, work, field = self.analysis, self.analysis.work, self.analysis.field
        menabrea, units = analysis.menabrea, [found.unit for found in self.found]
        self.d_ii = {i: row for i, row in menabrea.flexibility.items() if row}
        self.redundants, self.points = list(self.d_ii), list(range(len(units)))
        self.d_fi = {
            j: {i: x for i in self.d_ii if (x := work(unit, analysis.redundants[i].unit))}
            for j, unit in enumerate(units)
        }
        self.d_ff = work.matrix(units)
        self.d_i0 = [menabrea.elastic_gaps[i] + menabrea.imposed_gaps[i] for i in self.d_ii]
        self.d_f0 = [work(unit, analysis.released) + imposed_work(unit, analysis.loading) for unit in units]
        self.answers = {j: solved(field, self.d_ii, {i: -x for i, x in row.items()}) for j, row in self.d_fi.items()}
        """The redundants under each unit force."""
        self.flexibility = {
            j: combined(
                [(field.one, self.d_ff[j]), (field.one, {k: inner(field, row, x) for k, row in self.d_fi.items()})]
            )
            for j, x in self.answers.items()
        }
        self.displacements = [found.value for found in self.found]
        self.holding = None if Elimination(self.flexibility, self.points).free or not units else self._holding()

    def _holding(self) -> Holding:
        field, stiffness = self.analysis.field, inverse(self.analysis.field, self.flexibility)
        names = ([f"{letter}{j + 1}" for letter in ("Delta", "d", "w")] for j in self.points)
        imposed = [sp.Symbol(fresh_symbol(self.analysis, choices, self.formulas), real=True) for choices in names]
        gaps = {j: field.symbol(imposed[j]).value - self.displacements[j] for j in self.points}
        return Holding(stiffness, imposed, [inner(field, stiffness[j], gaps) for j in self.points])


def _linear(analysis: Analysis, formula: Formula) -> Result:
    motion_weights(formula)
    found = result(analysis, formula.text, formula)
    if not found.answer.steps:
        raise InputError(f"{formula.text} is no displacement; give one, as uy(B) or rz(AB, a)")
    return found
