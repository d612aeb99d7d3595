"""The displacement method: K u = F, assembled from the members' matrices.

Supports and rigid members tie the displacements of the nodes. Those that they leave free are the unknowns, so that no
stiffness is ever infinite. The forces in the ties then come from the equilibrium of the nodes.
"""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import sympy as sp

from ..algebra.elimination import Elimination, add_to
from ..algebra.exact import Exact
from ..algebra.matrices import combined, congruent, inner, product, solved, transposed
from ..energy.analysis import Analysis
from ..energy.menabrea import Menabrea, menabrea
from ..statics.equilibrium import Equilibrium, Freedom
from ..statics.frame import Restraint
from ..statics.loading import Loading
from ..statics.redundants import Redundant
from ..statics.states import EndForce, State, superposed
from .elements import Action, Actions, MemberMatrices

Motions = dict[Freedom, Exact]


class Rigid(NamedTuple):
    """A force that a member carries without deforming."""

    member: str
    force: Action


Tie = Restraint | Rigid


class Stiffness(Analysis):
    """The same structure, solved again. It takes only the model, its loads and its energy from the first solution."""

    def __init__(self, analysis: Analysis) -> None:
        self.frame, self.problem, self.field = analysis.frame, analysis.problem, analysis.field
        self.equilibrium, self.loading, self.work = analysis.equilibrium, analysis.loading, analysis.work
        self.members = {name: MemberMatrices(self.work, name) for name in self.frame.elements}
        self.spans = {name: member.span(self.loading) for name, member in self.members.items()}
        self.along = {
            r: {Freedom(r.node, axis): x for axis, x in enumerate(way) if x} for r, way in self.frame.directions.items()
        }
        self._tie()
        self._assemble()
        self.values = solved(self.field, self._driven(), self.loads)
        self.motions = combined([(self.field.one, self.imposed), *((x, self.modes[u]) for u, x in self.values.items())])
        self._recover_forces()
        # Questions are put to the members alone, as a structure with no redundant whose ends are made to move.
        self.equilibrium, self.redundants = _Held(self.equilibrium, self.members), []
        self.released, self.menabrea = State(self.frame, {}, self.loading), Menabrea({}, [], [], [], [])
        self.general = self.solved
        self.loading = replace(self.loading, gap=self._moved)

    def _tie(self) -> None:
        """u = Σ unknown × mode + imposed."""
        field = self.field
        self.ties: dict[Tie, Motions] = {r: way for r, way in self.along.items() if r not in self.frame.springs}
        right: dict[Tie, Exact] = dict(self.frame.settlements.items())
        for name, member in self.members.items():
            for force, tie in member.ties.items():
                self.ties[Rigid(name, force)] = member.on_nodes(tie)
                right[Rigid(name, force)] = inner(field, member.rigid[force], self.spans[name].gaps)
        self.freedoms = [Freedom(node, axis) for node in self.frame.nodes for axis in self.frame.space.axes]
        preferred = sorted(self.freedoms, key=lambda freedom: not self.frame.space.turns(freedom.axis))
        elimination = Elimination(self.ties, self.freedoms, preferred)
        self.modes, self.imposed = elimination.null_space(field.one), elimination.solve(right)[0]
        self.shares = transposed(self.modes)
        """Of each unknown in each displacement."""

    def _assemble(self) -> None:
        field, one = self.field, self.field.one
        self.deformations, self.parts = {}, {}
        """By member or spring: its deformations from the unknowns, and its share of K."""
        self.lags: dict[Hashable, dict[Any, Exact]] = {}
        """Its deformations when the unknowns are zero."""
        sources: dict[Hashable, tuple[Mapping, Mapping]] = {
            name: (member.stiffness, {force: member.on_nodes(member.turned[force]) for force in member.elastic})
            for name, member in self.members.items()
        }
        sources |= {r: ({r: {r: k}}, {r: self.along[r]}) for r, k in self.frame.springs.items()}
        self.nodal = {Freedom(*place): x for place, x in self.loading.nodal.items()}
        forces = [(one, self.nodal), *((-one, m.on_nodes(self.spans[name].fixed)) for name, m in self.members.items())]
        for source, (stiffness, strains) in sources.items():
            self.deformations[source] = product(strains, self.shares)
            self.parts[source] = congruent(stiffness, self.deformations[source])
            self.lags[source] = {key: x for key, row in strains.items() if (x := inner(field, row, self.imposed))}
            stresses = combined((x, stiffness[key]) for key, x in self.lags[source].items())
            forces += [(-x, strains[key]) for key, x in stresses.items()]
        rows = {u: combined((one, part[u]) for part in self.parts.values() if u in part) for u in self.modes}
        self.matrix = {u: rows[u] for u in self.freedoms if rows.get(u)}
        self.loads = combined((x, self.shares.get(freedom, {})) for freedom, x in combined(forces).items())

    def _driven(self) -> dict[Freedom, Motions]:
        """The rows of K that a load reaches. The other unknowns are zero."""
        reached = set(self.loads)
        while more := {other for u in reached for other in self.matrix[u]} - reached:
            reached |= more
        return {u: row for u, row in self.matrix.items() if u in reached}

    def _recover_forces(self) -> None:
        field, one = self.field, self.field.one
        amounts: dict[Hashable, Exact] = {
            r: -k * inner(field, self.along[r], self.motions) for r, k in self.frame.springs.items()
        }
        left = [(one, self.nodal), *((amounts[r], self.along[r]) for r in self.frame.springs)]
        self.elastic_forces: dict[str, Actions] = {}
        for name, member in self.members.items():
            strains = {f: inner(field, member.on_nodes(member.turned[f]), self.motions) for f in member.elastic}
            found = combined([(one, self.spans[name].held), *((x, member.stiffness[f]) for f, x in strains.items())])
            self.elastic_forces[name] = found
            left.append((-one, member.on_nodes(member.end_forces(self.spans[name].state))))
            left += [(-x, member.on_nodes(member.turned[force])) for force, x in found.items()]
            units = ((x, member.units[force].values) for force, x in found.items())
            amounts |= combined([(one, self.spans[name].state.values), *units])
        rows: dict[Freedom, dict[Tie, Exact]] = {freedom: {} for freedom in self.freedoms} | transposed(self.ties)
        balance = Elimination(rows, self.ties)
        carried, unbalanced = balance.solve(combined(left))
        assert not unbalanced
        state = State(self.frame, combined([(one, amounts), (one, self._of_ties(carried))]), self.loading)
        # What the nodes leave open strains nothing, and takes its limit as in every method.
        stresses = {tie: State(self.frame, self._of_ties(x)) for tie, x in balance.null_space(one).items()}
        open_forces = [Redundant(sp.Dummy(), tie, stress) for tie, stress in stresses.items()]  # type: ignore[arg-type]
        limit = menabrea(self.work, open_forces, state)
        self.limits = limit.limits
        self.solved = superposed(list(zip(limit.values, stresses.values(), strict=True)), state)

    def _of_ties(self, amounts: Mapping[Tie, Exact]) -> dict[Hashable, Exact]:
        values: dict[Hashable, Exact] = {}
        for tie, amount in amounts.items():
            if isinstance(tie, Restraint):
                values[tie] = -amount
                continue
            member = self.members[tie.member]
            for force, share in member.rigid[tie.force].items():
                for mode, x in member.units[force].values.items():
                    add_to(values, mode, amount * share * x)
        return values

    def basic_forces(self, name: str) -> Actions:
        member = self.members[name]
        ends = member.end_forces(self.solved)
        return {force: inner(self.field, member.rotation[force], ends) for force in member.forces}

    def force_law(self, name: str, force: Action) -> tuple[Motions, Exact]:
        """A basic force, as its share of each unknown and a constant."""
        row = self.members[name].stiffness[force]
        constant = inner(self.field, row, self.lags[name]) + self.spans[name].held.get(force, 0)
        return combined((x, self.deformations[name][other]) for other, x in row.items()), constant

    def passed_on(self, state: State) -> Motions:
        """What the loads of a state put on the nodes, when each loaded member spans freely."""
        one, members = self.field.one, [self.members[name] for name in state.loading.carried]
        nodal = {Freedom(*place): x for place, x in state.loading.nodal.items()}
        return combined([(one, nodal), *((-one, m.on_nodes(m.end_forces(state))) for m in members)])

    def _moved(self, unit: State) -> Exact:
        """The work of a unit load as its nodes move, and as the end forces bend its member."""
        return inner(self.field, self.passed_on(unit), self.motions) + self._on_end_forces(unit)

    def _on_end_forces(self, state: State) -> Exact:
        """Taken force by force, which keeps the large fractions of the solution out of the integrals."""
        keys = [EndForce(name, mode) for name in state.members for mode in self.frame.elements[name].modes]
        units = {key: State(self.frame, {key: self.field.one}) for key in (*keys, *self.frame.springs)}
        return self.field.dot((self.solved[key], self.work(state, unit)) for key, unit in units.items())

    def strain_energy(self) -> Exact:
        units = {key: State(self.frame, {key: self.field.one}) for key in self.solved.values}
        works = {key: self._on_end_forces(unit) + 2 * self.work(unit, self.released) for key, unit in units.items()}
        return (inner(self.field, works, self.solved.values) + self.work(self.released, self.released)) / 2


class _Held(Equilibrium):
    """With every node held, a load stays within its member."""

    def __init__(self, equilibrium: Equilibrium, members: Mapping[str, MemberMatrices]) -> None:
        vars(self).update(vars(equilibrium))
        self._members = members

    def state(self, loading: Loading) -> tuple[State, dict[Hashable, Exact]]:
        spans = (self._members[name].simply_held(loading) for name in loading.carried)
        values = {mode: x for span in spans for mode, x in span.values.items()}
        return State(self.frame, values, loading), super().state(loading)[1]
