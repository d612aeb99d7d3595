"""The equilibrium of every node, solved once for any loading.

The unknowns are the members' end forces and the reactions. One sparse elimination gives the degree of
indeterminacy, the redundants (the columns left free) and the free motions (the rows left idle).
"""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import sympy as sp

from ..algebra.elimination import Elimination, add_to
from ..algebra.exact import Exact
from ..errors import InputError, located
from ..model.loads import End
from ..model.quantities import InternalForce, Reaction
from ..model.questions import spell_quantity
from ..model.space import is_moment
from .frame import Frame, Restraint
from .loading import Force, Loading
from .redundants import Candidate, Redundant, candidates, names
from .states import EndForce, State, span_forces


class Freedom(NamedTuple):
    """The balance of a node along an axis."""

    node: str
    axis: int


@dataclass(frozen=True, eq=False)
class Condition:
    """A further linear equation: `measure` is zero in every state. It reads only the given members and restraints."""

    measure: Callable[[State], Exact]
    members: Sequence[str] = ()
    restraints: Sequence[Restraint] = ()


class Equilibrium:
    def __init__(
        self, frame: Frame, loading: Loading, conditions: Sequence[Condition] = (), on_first: Collection[str] = ()
    ) -> None:
        """A symmetry brings its `conditions`, and wants its cuts `on_first`, the members that are worked."""
        self.frame = frame
        self._loaded_ends = {(f.part, bool(f.at)) for f in loading.forces if f.at is not None and self._at_an_end(f)}
        self.rows: dict[Hashable, dict[Hashable, Exact]] = {
            Freedom(n, a): {} for n in frame.nodes for a in frame.space.axes
        }
        self._unknowns: list[Hashable] = []
        self._conditions: list[Condition] = []
        self._add_members()
        self._add_supports()
        for condition in conditions:
            self._add_condition(condition)
        self._definitions: dict[Hashable, Condition] = {}
        asked = {}
        for name, quantity in frame.problem.redundants.items():
            with located(f"redundant {name}"):
                asked[name] = (quantity, *self._unknown_for(quantity))
        ranked: dict[Hashable, tuple[Candidate, Exact]] = {u: (q, scale) for q, u, scale in asked.values()}
        elsewhere = frame.elements.keys() - set(on_first or frame.elements)
        for candidate in sorted(candidates(frame), key=lambda c: getattr(c, "member", None) in elsewhere):
            unknown, scale = self._unknown_for(candidate)
            ranked.setdefault(unknown, (candidate, scale))
        self._elimination = Elimination(self.rows, self._unknowns, list(ranked))
        free = self._elimination.free
        self.degree = len(free)
        chosen = {unknown: sp.Symbol(name, real=True) for name, (_, unknown, _) in asked.items()}
        if not conditions:
            self._refuse_bound([(name, quantity, unknown) for name, (quantity, unknown, _) in asked.items()])
        unnamed = [unknown for unknown in free if unknown not in chosen]
        chosen |= zip(unnamed, names(frame, len(unnamed)), strict=False)
        basis = self._elimination.null_space(frame.field.one)
        self.redundants = []
        for unknown in free:
            candidate, scale = ranked[unknown]
            values = basis[unknown] if scale == 1 else {k: x / scale for k, x in basis[unknown].items()}
            self.redundants.append(Redundant(chosen[unknown], candidate, State(frame, values)))
        self._conditions += [self._definitions[unknown] for unknown in free if unknown in self._definitions]

    def _at_an_end(self, force: Force) -> bool:
        return not force.at or force.at is self.frame.elements[force.part].curve.extent

    def _add_members(self) -> None:
        for name, element in self.frame.elements.items():
            member = element.member
            for mode, wrenches in element.modes.items():
                if mode in element.hinged.values():
                    continue
                self._unknowns.append(unknown := EndForce(name, mode))
                for axis in self.frame.space.axes:
                    add_to(self.rows[Freedom(member.ends[0], axis)], unknown, wrenches[0][axis])
                    add_to(self.rows[Freedom(member.ends[1], axis)], unknown, -wrenches[1][axis])
            for end, force in element.releases:
                if (end, force) not in element.hinged:
                    self._add_condition(Condition(partial(State.end_force, member=name, end=end, force=force), [name]))

    def _add_supports(self) -> None:
        for restraint, direction in self.frame.directions.items():
            self._unknowns.append(restraint)
            for axis in self.frame.space.axes:
                add_to(self.rows[Freedom(restraint.node, axis)], restraint, direction[axis])

    def _add_condition(self, condition: Condition) -> None:
        self._add_row(condition)
        self._conditions.append(condition)

    def _add_row(self, condition: Condition) -> None:
        unknowns: list[Hashable] = list(condition.restraints)
        for name in dict.fromkeys(condition.members):
            element = self.frame.elements[name]
            unknowns += [EndForce(name, mode) for mode in element.modes if mode not in element.hinged.values()]
        one = self.frame.field.one
        self.rows[condition] = {unknown: condition.measure(State(self.frame, {unknown: one})) for unknown in unknowns}

    def _unknown_for(self, quantity: Candidate) -> tuple[Hashable, Exact]:
        """An unknown, and the factor that turns it into the quantity. One is defined if none fits."""
        frame, one = self.frame, self.frame.field.one
        if isinstance(quantity, Restraint):
            return quantity, one
        if isinstance(quantity, Reaction):
            support = frame.problem.supports[quantity.node]
            if quantity.axis in support.axes and frame.is_global(Restraint(quantity.node, quantity.axis)):
                return Restraint(quantity.node, quantity.axis), one
            measure = partial(State.reaction, node=quantity.node, axis=quantity.axis)
            return self._defined(quantity, Condition(measure, (), frame.restraints(quantity.node))), one
        assert quantity.member is not None and quantity.at is not None
        name, force = quantity.member, quantity.force
        element, sign = frame.elements[name], one * frame.signs[force]
        at = element.position(quantity.at)
        end = 1 if at is element.curve.extent else None if at else 0
        if (
            end is not None
            and (name, bool(end)) not in self._loaded_ends
            and (end, force) not in element.member.releases
            and (end, force) in element.direct
        ):
            mode, scale = element.direct[end, force]
            return EndForce(name, mode), sign * scale
        section = InternalForce(name, force, quantity.at if end is None else End(end))
        return self._defined(section, Condition(partial(State.force_at, member=name, force=force, at=at), [name])), sign

    def _defined(self, unknown: Hashable, definition: Condition) -> Hashable:
        if unknown not in self._definitions:
            self._definitions[unknown] = definition
            self._unknowns.append(unknown)
            self._add_row(definition)
            self.rows[definition][unknown] = -self.frame.field.one
        return unknown

    def _refuse_bound(self, asked: Sequence[tuple[str, Reaction | InternalForce, Hashable]]) -> None:
        free = set(self._elimination.free)
        earlier: list[str] = []
        for name, quantity, unknown in asked:
            if unknown not in free:
                given = f" once {', '.join(earlier)} {'is' if len(earlier) == 1 else 'are'} chosen" if earlier else ""
                raise InputError(
                    f"redundant {name}: statics alone gives {spell_quantity(quantity, self.frame.problem)}{given}, and "
                    f"the degree of indeterminacy is {self.degree}; choose another, or remove the line"
                )
            free.remove(unknown)
            earlier.append(name)

    def state(self, loading: Loading) -> tuple[State, dict[Hashable, Exact]]:
        """The released structure under a loading, and what is left unbalanced, by idle row."""
        right: dict[Hashable, Exact] = {Freedom(*place): -amount for place, amount in loading.nodal.items()}
        for name, carried in loading.carried.items():
            element = self.frame.elements[name]
            first, second = span_forces(element, carried)
            for axis in self.frame.space.axes:
                add_to(right, Freedom(element.member.ends[0], axis), -first[axis])
                add_to(right, Freedom(element.member.ends[1], axis), second[axis])
        spanning = State(self.frame, {}, loading)
        for condition in self._conditions:
            if any(name in loading.carried for name in condition.members):
                right[condition] = -condition.measure(spanning)
        values, unbalanced = self._elimination.solve(right)
        return State(self.frame, values, loading), unbalanced

    @cached_property
    def outer_degree(self) -> int:
        """How many reactions statics leaves unknown. The rest of the degree lies in closed loops."""
        rows = {x: {r: x.unit[r] for r in x.unit.values if isinstance(r, Restraint)} for x in self.redundants}
        return self.degree - len(Elimination(rows, self.frame.directions).idle)

    @cached_property
    def free_rows(self) -> list[Hashable]:
        """One row for each free motion, apart from the spin of a pin to which every member is hinged."""
        return [row for row in self._elimination.idle if not self._is_spin(row)]

    def _is_spin(self, row: Hashable) -> bool:
        space = self.frame.space
        if not isinstance(row, Freedom) or not space.turns(row.axis):
            return False
        if not self.rows[row]:
            return True
        places = (place for place in self.motion(row) if isinstance(place, Freedom))
        ends = [m for m in self.frame.problem.members.values() if row.node in m.ends]
        hinged = all(any(m.ends[end] == row.node and is_moment(force) for end, force in m.releases) for m in ends)
        return hinged and all(place.node == row.node and space.turns(place.axis) for place in places)

    def motion(self, row: Hashable) -> Mapping[Hashable, Exact]:
        """The free motion of an idle row: how far each freedom and each release moves."""
        return self._elimination.dependence({row: self.frame.field.one})
