"""The equation h R + ∫ K R = F + Σ c φ, with ∫ φ R = Φ for each free motion φ.

R pushes the first beam up, and the second (if any) down. A taut cable counts as a beam that deforms in shear alone.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ...algebra.calculus import lift
from ...algebra.signs import compare, imply
from ...algebra.tree import expanded
from ...errors import InputError
from ...model.problem import Problem
from ...statics.frame import Frame
from .beams import WHY, Beam, Bounds, Branch, Motion, beam_of, nodes_in_order


@dataclass(frozen=True)
class System:
    kind: str
    """"hangers", "wind" or "bed"."""
    problems: Sequence[Problem]
    """Each holds all the symbols and values."""
    flexibility: sp.Expr
    """h, as a function of the distance s from the left end of the first beam."""
    between: Bounds | None
    data: Mapping[str, sp.Expr]
    """What h and the cable were made from, as the user gave it."""


@dataclass(frozen=True, eq=False)
class Equation:
    system: System
    beams: Sequence[Beam]
    x: sp.Symbol
    alpha: sp.Symbol
    origin: sp.Expr
    marks: Sequence[sp.Expr]
    """The ends of the reaction's span, and in order every position inside it where a formula changes."""

    @property
    def problem(self) -> Problem:
        return self.beams[0].problem

    @property
    def signed(self) -> list[tuple[int, Beam]]:
        return list(zip((1, -1), self.beams, strict=False))

    @property
    def motions(self) -> list[tuple[int, Motion]]:
        return [(sign, motion) for sign, beam in self.signed for motion in beam.motions]

    @cached_property
    def missing(self) -> list[str]:
        """The symbols that have no value."""
        return sorted(name for name, symbol in self.problem.symbols.items() if symbol not in self.problem.values)

    def on(self, branches: Sequence[Branch], *stretches: int) -> Branch:
        """The branch that holds just beyond these marks."""
        field = self.beams[0].held.field

        def holds(bounds: Bounds, index: int) -> bool:
            low, high = (compare(lift(field, end), lift(field, self.marks[index]), WHY) for end in bounds)
            return low <= 0 < high

        return next(branch for branch in branches if all(map(holds, branch.stretches, stretches)))


def equation_of(system: System) -> Equation:
    first = system.problems[0]
    x, alpha = (
        sp.Symbol(next(name for name in (*names, f"{names[0]}_s") if name not in first.symbols), positive=True)
        for names in (("x", "z"), ("alpha", "xi", "t"))
    )
    ends = [[p.nodes[nodes[k]][0] for k in (0, -1)] for p in system.problems for nodes in [nodes_in_order(p)]]
    origin = ends[0][0]
    span = system.between or _shared(first, [(left - origin, right - origin) for left, right in ends])
    beams = [beam_of(problem, origin, span, x, alpha) for problem in system.problems]
    field = beams[0].held.field
    for fact in [fact for beam in beams[1:] for fact in beam.held.field.facts]:
        imply(lift(field, expanded(fact.smaller)), lift(field, expanded(fact.larger)))
    marks: list[sp.Expr] = []
    for mark in (end for beam in beams for branch in beam.deflection for end in branch.stretches[0]):
        sides = [compare(lift(field, mark), lift(field, other), WHY) for other in marks]
        if 0 not in sides:
            marks.insert(sides.count(1), mark)
    if len(marks) < 2:
        raise InputError("between holds no length; give two different positions")
    return Equation(system, beams, x, alpha, origin, marks)


def _shared(problem: Problem, spans: Sequence[Bounds]) -> Bounds:
    field = Frame(problem).field

    def is_before(a: sp.Expr, b: sp.Expr) -> bool:
        return compare(lift(field, a), lift(field, b), WHY) < 0

    low, high = spans[0]
    for left, right in spans[1:]:
        low, high = left if is_before(low, left) else low, right if is_before(right, high) else high
    if not is_before(low, high):
        raise InputError("the two beams share no range of x; place one above the other")
    return low, high
