"""A solved structure, in exact quantities: statics, then Menabrea."""

from collections.abc import Collection, Sequence
from functools import cached_property

import sympy as sp

from ..algebra import progress
from ..algebra.exact import Exact
from ..algebra.ordering import Order
from ..algebra.tidy import Tidier, spelt_out
from ..errors import MechanismError
from ..model.problem import Problem
from ..model.survey import familiar_sums, load_symbols, stiffness_symbols
from ..statics.equilibrium import Equilibrium
from ..statics.frame import Frame
from ..statics.loading import Loading, applied_loading
from ..statics.mechanisms import what_moves
from ..statics.redundants import Redundant
from ..statics.states import State, superposed
from .menabrea import menabrea
from .work import Store, Work


def analyse(problem: Problem) -> "Analysis":
    progress.report("writing the statics")
    frame = Frame(problem)
    loading = applied_loading(frame)
    return Analysis(Equilibrium(frame, loading), loading)


class Analysis:
    def __init__(self, equilibrium: Equilibrium, loading: Loading, only: Sequence[Redundant] | None = None) -> None:
        """With `only`, the other redundants are known to be zero."""
        self.equilibrium, self.loading = equilibrium, loading
        self.frame, self.redundants = equilibrium.frame, equilibrium.redundants if only is None else only
        self.problem, self.field = self.frame.problem, self.frame.field
        self.released, unbalanced = equilibrium.state(loading)
        if unbalanced:
            motion = what_moves(equilibrium, next(iter(unbalanced)))
            raise MechanismError(
                f"the structure is a mechanism that the loads drive: {motion}; "
                "add a support or a member, or remove a hinge"
            )
        self.work = Work.elastic(self.frame)
        self.menabrea = menabrea(self.work, self.redundants, self.released)
        self.solved = self.state_with(self.menabrea.values)

    def state_with(self, redundants: Sequence[Exact]) -> State:
        return superposed([(x, r.unit) for x, r in zip(redundants, self.redundants, strict=True)], self.released)

    @cached_property
    def unknowns(self) -> list[Exact]:
        """The redundants as symbols."""
        return [self.field.symbol(redundant.symbol).value for redundant in self.redundants]

    @cached_property
    def general(self) -> State:
        """The forces as functions of the redundants and the loads."""
        return self.state_with(self.unknowns)

    @cached_property
    def energies(self) -> dict[Store, Exact]:
        """W(X, P), store by store."""
        return {store: work / 2 for store, work in self.work.by_store(self.general, self.general).items()}

    def strain_energy(self) -> Exact:
        """Of the solved structure. Menabrea's equations remove the quadratic terms."""
        gaps = (a - b for a, b in zip(self.menabrea.elastic_gaps, self.menabrea.imposed_gaps, strict=True))
        linear = self.field.dot(zip(self.menabrea.values, gaps, strict=True))
        return (self.work(self.released, self.released) + linear) / 2

    @cached_property
    def tidy(self) -> Tidier:
        kinds: list[Collection] = list(stiffness_symbols(self.problem).values())
        causes = load_symbols(self.problem) | {redundant.symbol for redundant in self.redundants}
        return Tidier(kinds, causes, familiar=familiar_sums(self.problem))

    def closed(self, x: Exact) -> sp.Expr:
        """A short form in the problem's own symbols."""
        return spelt_out(self.field, self.tidy(x))

    @property
    def has_bed(self) -> bool:
        return any(element.bed for element in self.frame.elements.values())

    @cached_property
    def order(self) -> Order:
        return Order(load_symbols(self.problem), self.tidy.kinds, [redundant.symbol for redundant in self.redundants])
