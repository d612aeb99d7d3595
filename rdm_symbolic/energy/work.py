"""The strain energy as a bilinear form: the work of one state's forces on another state's strains.

W is half the work of a state on itself, and its derivative by any force is the work on that force's unit state.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..algebra import progress
from ..algebra.exact import Exact
from ..algebra.stepped import Stepped
from ..model.members import ENERGY_OF
from ..statics.frame import Frame, Restraint
from ..statics.loading import Loading
from ..statics.states import State


class Strand(NamedTuple):
    """One internal force of one member."""

    member: str
    force: str


class Joint(NamedTuple):
    member: str
    end: int
    force: str = "M"


Store = Strand | Joint | Restraint
"""Whatever stores energy."""


def kind_of(store: Store) -> str:
    return ENERGY_OF[store.force] if isinstance(store, Strand) else "spring"


def part_of(store: Store) -> str:
    return store.node if isinstance(store, Restraint) else store.member


def point_force(state: State, store: Joint | Restraint) -> Exact:
    return state[store] if isinstance(store, Restraint) else state.end_force(store.member, store.end, store.force)


class Work:
    def __init__(
        self, frame: Frame, strands: Mapping[Strand, Stepped], springs: Mapping[Joint | Restraint, Exact]
    ) -> None:
        """Each store comes with its compliance."""
        self.frame, self.strands, self.springs = frame, strands, springs
        self._of_member: dict[str, list[Strand]] = {}
        for strand in strands:
            self._of_member.setdefault(strand.member, []).append(strand)

    @classmethod
    def elastic(cls, frame: Frame) -> "Work":
        elements = frame.elements.items()
        strands = {Strand(name, force): c for name, element in elements for force, c in element.compliance.items()}
        springs: dict[Joint | Restraint, Exact] = {restraint: 1 / k for restraint, k in frame.springs.items()}
        for name, element in elements:
            bendings = element.own(frame.space.bendings)
            springs |= {Joint(name, end, force): 1 / k for end, k in element.joints.items() for force in bendings}
        return cls(frame, strands, springs)

    @classmethod
    def of_rigid(cls, frame: Frame, force: str) -> "Work":
        """With a unit stiffness in place of each infinite one. `force` is N, Mt, or M for all the bendings."""
        strands: dict[Strand, Stepped] = {}
        for name, element in frame.elements.items():
            forces = frame.space.bendings if force == "M" else [force] if force in frame.space.forces else []
            rigid = element.own([f for f in forces if f not in element.member.stiffness])
            strands |= {Strand(name, f): Stepped.smooth(element.curve.extent, element.curve.speed) for f in rigid}
        return cls(frame, strands, {})

    def stores(self, state: State) -> Iterator[Store]:
        """Those that the state loads."""
        for member in state.members:
            yield from (strand for strand in self._of_member.get(member, ()) if state.force(*strand))
        yield from (store for store in self.springs if point_force(state, store))

    def within(self, store: Store, a: State, b: State) -> Exact:
        if not isinstance(store, Strand):
            return point_force(a, store) * point_force(b, store) * self.springs[store]
        if store.member not in b.members:
            return self.frame.field.zero
        f, g, compliance = a.force(*store), b.force(*store), self.strands[store]
        if any((*f.starts, *g.starts)):
            # Not to be kept: the order of two positions may be known for one question only.
            return (f * compliance * g).integral()
        return self.frame.field.cached((compliance, f.key, g.key), lambda: (f * compliance * g).integral())

    def by_store(self, a: State, b: State) -> dict[Store, Exact]:
        return {store: work for store in self.stores(a) if (work := self.within(store, a, b))}

    def __call__(self, a: State, b: State) -> Exact:
        return self.frame.field.total(self.by_store(a, b).values())

    def matrix(self, states: list[State]) -> dict[int, dict[int, Exact]]:
        """Of every pair of states, without the zeros."""
        users: dict[Store, list[int]] = {}
        for index, state in enumerate(states):
            for store in self.stores(state):
                users.setdefault(store, []).append(index)
        shares: dict[tuple[int, int], list[Exact]] = {}
        for done, (store, indices) in enumerate(users.items()):
            progress.report("integrating the energy", done, len(users))
            for k, i in enumerate(indices):
                for j in indices[k:]:
                    shares.setdefault((i, j), []).append(self.within(store, states[i], states[j]))
        rows: dict[int, dict[int, Exact]] = {index: {} for index in range(len(states))}
        for (i, j), terms in shares.items():
            if total := self.frame.field.total(terms):
                rows[i][j] = rows[j][i] = total
        return rows


def imposed_by_source(state: State, loading: Loading) -> dict[Strand | Restraint, Exact]:
    """The work of a state's internal forces on imposed strains, less that of its reactions on settlements."""
    terms: dict[Strand | Restraint, Exact] = {
        Strand(member, force): (state.force(member, force) * strain).integral()
        for (member, force), strain in loading.strains.items()
        if member in state.members
    }
    if loading.settled:
        terms |= {restraint: -state[restraint] * amount for restraint, amount in state.frame.settlements.items()}
    return {source: term for source, term in terms.items() if term}


def imposed_work(state: State, loading: Loading) -> Exact:
    total = state.frame.field.total(imposed_by_source(state, loading).values())
    return total + loading.gap(state) if loading.gap else total
