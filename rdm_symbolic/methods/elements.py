"""The matrices of one member, from its energy.

A few of the forces that the nodes apply to a member fix all the others: its basic forces. The energy is a quadratic
form in them, whose matrix is the flexibility. Its inverse, carried to the end displacements, is the stiffness. A basic
force that stores no energy has no stiffness: it ties the end displacements instead.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ..algebra.elimination import Elimination, add_to
from ..algebra.exact import Exact
from ..algebra.matrices import combined, congruent, inverse, product, shorter, transposed
from ..energy.analysis import Analysis, analyse
from ..energy.work import Work, imposed_work
from ..errors import InputError
from ..model.problem import Problem
from ..model.space import PLANE
from ..statics.equilibrium import Freedom
from ..statics.frame import Element, Frame
from ..statics.loading import Loading, applied_loading
from ..statics.states import EndForce, State
from ..statics.triads import normals_of
from ..statics.wrench import along, are_parallel, normal, unit
from .influence import unloaded


class Action(NamedTuple):
    """What a node applies to an end of the member, along an axis; or the displacement on which that works."""

    end: int
    axis: int


Actions = dict[Action, Exact]
_BASIC = {3: [(0, 2), (1, 2), (1, 0)], 6: [(0, 5), (1, 5), (0, 4), (1, 4), (1, 3), (1, 0)]}
"""By number of axes: the end couples, the torque, and the pull along the chord."""


@dataclass(frozen=True)
class Span:
    """A member under its own loads."""

    state: State
    """With no basic force."""
    gaps: Actions
    """The deformations of that state, with those that are imposed."""
    held: Actions
    """The basic forces when the nodes do not move."""
    fixed: Actions
    """All the end forces then, in global axes."""


class MemberMatrices:
    def __init__(self, work: Work, name: str) -> None:
        self.work, self.frame, self.field, self.name = work, work.frame, work.frame.field, name
        element, one = self.frame.elements[name], self.field.one
        self.member, axes = element.member, _local_axes(element)
        self.actions = [Action(end, axis) for end in (0, 1) for axis in range(len(axes))]
        self.rotation = {a: {Action(a.end, k): x for k, x in enumerate(axes[a.axis]) if x} for a in self.actions}
        """The local components, from the global ones."""
        modes, self._releases = [EndForce(name, key) for key in element.modes], element.releases
        rows: dict[Hashable, dict[Hashable, Exact]] = {release: {} for release in self._releases}
        rows |= {action: {action: -one} for action in self.actions}
        for mode in modes:
            for row, x in self._measured(State(self.frame, {mode: one})).items():
                rows[row][mode] = x
        preferred = list(dict.fromkeys((*(Action(*pair) for pair in _BASIC[len(axes)]), *self.actions)))
        self._statics = Elimination(rows, [*modes, *self.actions], preferred)
        basis = self._statics.null_space(one)
        self.forces = [action for action in preferred if action in basis]
        self.units = {force: self._state(basis[force]) for force in self.forces}
        self.local = {force: {a: x for a, x in basis[force].items() if isinstance(a, Action)} for force in self.forces}
        """The end forces of each unit basic force; by virtual work, also its deformation from the end displacements."""
        self.turned = product(self.local, self.rotation)
        """The same in global axes."""
        energy = work.matrix(list(self.units.values()))
        whole = {self.forces[i]: {self.forces[j]: shorter(x) for j, x in row.items()} for i, row in energy.items()}
        self.rigid = Elimination(whole, self.forces, self.forces[::-1]).null_space(one)
        """The combinations of basic forces that store no energy."""
        self.elastic = [force for force in self.forces if force not in self.rigid]
        self.flexibility = {i: {j: x for j, x in whole[i].items() if j not in self.rigid} for i in self.elastic}
        self.stiffness = inverse(self.field, self.flexibility)

    def end_forces(self, state: State) -> Actions:
        """In global axes."""
        wrenches = [state.end_wrench(self.name, end) for end in (0, 1)]
        return {a: x if a.end else -x for a in self.actions if (x := wrenches[a.end][a.axis])}

    def _measured(self, state: State) -> dict[Hashable, Exact]:
        back = transposed(self.rotation)
        released = {release: state.end_force(self.name, *release) for release in self._releases}
        return {**released, **combined((x, back[a]) for a, x in self.end_forces(state).items())}

    def _state(self, values: Mapping[Hashable, Exact], loading: Loading | None = None) -> State:
        return State(self.frame, {key: x for key, x in values.items() if isinstance(key, EndForce)}, loading)

    def simply_held(self, loading: Loading) -> State:
        """Under its share of the loads, with no basic force."""
        own = replace(
            loading,
            forces=[force for force in loading.forces if force.part == self.name and force.at is not None],
            nodal={},
            carried={name: carried for name, carried in loading.carried.items() if name == self.name},
        )
        right = {row: -x for row, x in self._measured(State(self.frame, {}, own)).items()}
        return self._state(self._statics.solve(right)[0], own)

    def span(self, loading: Loading) -> Span:
        state, one = self.simply_held(loading), self.field.one
        gaps = {
            f: shorter(x) for f, own in self.units.items() if (x := self.work(own, state) + imposed_work(own, loading))
        }
        held = combined((-x, self.stiffness[force]) for force, x in gaps.items() if force in self.stiffness)
        fixed = combined([(one, self.end_forces(state)), *((x, self.turned[force]) for force, x in held.items())])
        return Span(state, gaps, held, fixed)

    def along(self, axes: Collection[int]) -> list[Action]:
        """The basic forces that act along these global axes."""
        return [force for force in self.forces if any(action.axis in axes for action in self.turned[force])]

    def on_nodes(self, actions: Mapping[Action, Exact]) -> dict[Freedom, Exact]:
        forces: dict[Freedom, Exact] = {}
        for action, x in actions.items():
            add_to(forces, Freedom(self.member.ends[action.end], action.axis), x)
        return forces

    @cached_property
    def ties(self) -> dict[Action, Actions]:
        """For each rigid force, the combination of end displacements, in global axes, that it forbids."""
        return product(self.rigid, self.turned)

    @cached_property
    def local_stiffness(self) -> dict[Action, Actions]:
        return congruent(self.stiffness, self.local)

    @cached_property
    def global_stiffness(self) -> dict[Action, Actions]:
        return congruent(self.stiffness, self.turned)


def _local_axes(element: Element) -> list[tuple[Exact, ...]]:
    """One row for each component of a wrench. The first axis follows the chord."""
    curve, field = element.curve, element.curve.extent.field
    zero, size = field.zero, len(curve.chord)
    x = curve.tangent if element.member.is_straight else along(0, field.one, size)
    if any(curve.chord) and not element.member.is_straight:
        x = unit(curve.chord, "the length of a chord depends on a sign")
    if size == 2:
        return [(*x, zero), (*normal(x), zero), (zero, zero, field.one)]
    up = along(2, field.one, 3) if are_parallel(curve.up, x) else curve.up
    triad, nothing = (x, *(normals_of(x, curve.extent, None, up) or ())), (zero,) * 3
    return [*((*axis, *nothing) for axis in triad), *((*nothing, *axis) for axis in triad)]


def coupled_axes(members: Iterable[MemberMatrices], axes: Iterable[int]) -> set[int]:
    """The global axes that these members and their supports tie to the given ones: three of six in a grillage."""
    links: list[set[int]] = []
    for member in members:
        links += [{a.axis for a in row} for row in (*member.turned.values(), *member.ties.values())]
        links += [{a.axis for f in (i, *row) for a in member.turned[f]} for i, row in member.flexibility.items()]
    links += [{axis for axis, x in enumerate(way) if x} for way in member.frame.directions.values()]
    reached = set(axes)
    while more := {axis for link in links if link & reached for axis in link} - reached:
        reached |= more
    return reached


@dataclass(frozen=True)
class MemberStudy:
    """A member on its own, along the axes that its structure uses."""

    analysis: Analysis
    member: MemberMatrices
    forces: list[Action]
    elastic: list[Action]
    rigid: list[Action]
    local_axes: list[Action]
    global_axes: list[Action]


def member_study(problem: Problem, name: str) -> MemberStudy:
    ends = problem.members[name].ends
    alone = replace(
        problem,
        nodes={node: problem.nodes[node] for node in ends},
        members={name: problem.members[name]},
        supports={},
        hinges=tuple(node for node in problem.hinges if node in ends),
        redundants={},
    )
    analysis = analyse(unloaded(alone))
    member = MemberMatrices(analysis.work, name)
    axes = _grillage_axes(problem, member) or {action.axis for action in member.actions}
    if not (forces := member.along(axes)):
        raise InputError(f"the releases of {name} leave it nothing to carry, so it has no matrix; remove one")
    return MemberStudy(
        analysis,
        member,
        forces,
        [force for force in forces if force in member.elastic],
        [force for force in forces if force in member.rigid],
        [a for a in member.actions if any(other.axis in axes for other in member.rotation[a])],
        [a for a in member.actions if a.axis in axes],
    )


def _grillage_axes(problem: Problem, member: MemberMatrices) -> set[int] | None:
    """The deflection and the two rotations of a flat structure that is loaded only across its plane."""
    if problem.space is PLANE:
        return None
    loading = applied_loading(Frame(problem))
    loaded = {axis for _, axis in loading.nodal}
    loaded |= {axis for carried in loading.carried.values() for axis, x in enumerate(carried.so_far) if x}
    for across in (2, 1, 0):
        axes = {across, 3, 4, 5} - {3 + across}
        is_flat = len({point[across] for point in problem.nodes.values()}) == 1
        if is_flat and loaded and loaded <= axes == coupled_axes([member], axes) and member.along(axes):
            return axes
    return None
