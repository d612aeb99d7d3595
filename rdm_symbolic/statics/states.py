"""States of equilibrium: values for the unknown end forces and reactions, under one loading."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from ..algebra.exact import Exact
from ..algebra.stepped import Stepped
from ..errors import InputError
from ..model.members import PRESSURE
from ..model.space import NATURAL
from .frame import Element, Frame
from .loading import Carried, Loading, loading_of
from .modes import Mode, spanning
from .wrench import Wrench, minus, moved, scaled


class EndForce(NamedTuple):
    """The amount of one of a member's modes."""

    member: str
    mode: Mode


def span_forces(element: Element, carried: Carried) -> tuple[Wrench, Wrench]:
    """The wrenches at the two ends of a loaded member that spans as a simple beam, with no end moment.

    A torque about the chord goes to the second end. So does everything on a closed curve, or on a bed.
    """
    chord = element.curve.chord
    beyond = moved(carried.total, chord)
    if element.bed or not any(chord):
        return scaled(beyond, 0), scaled(beyond, -1)
    first = (*spanning(chord, beyond), *scaled(beyond[len(chord) :], 0))
    return first, minus(moved(first, chord), beyond)


def _of_modes(element: Element, force: str) -> dict[Mode, Exact]:
    if element.bed:
        return element.bed.shapes[force]
    shapes = {mode: element.curve.resolved(force, ends[0]) for mode, ends in element.modes.items()}
    return {mode: shape for mode, shape in shapes.items() if shape}


def _of_span(element: Element, force: str, carried: Carried) -> Stepped:
    curve = element.curve
    if force == PRESSURE:
        return carried.pressure or Stepped(curve.extent)
    held = curve.resolved(force, span_forces(element, carried)[0])
    return Stepped.smooth(curve.extent, held) + curve.resolved(force, carried.so_far) * -1


class State:
    """Internal forces here are those of the part beyond the cut, whatever the problem's convention."""

    def __init__(self, frame: Frame, values: Mapping[Hashable, Exact], loading: Loading | None = None) -> None:
        self.frame, self.values, self.loading = frame, values, loading or Loading()
        self._forces: dict[tuple[str, str], Stepped] = {}

    def __getitem__(self, unknown: Hashable) -> Exact:
        return self.values.get(unknown, self.frame.field.zero)

    @cached_property
    def members(self) -> dict[str, None]:
        """Those that may carry something."""
        own = (unknown.member for unknown in self.values if isinstance(unknown, EndForce))
        return dict.fromkeys((*own, *self.loading.carried))

    def end_wrench(self, member: str, end: int) -> Wrench:
        """On the node's side of any load at that end."""
        element, field = self.frame.elements[member], self.frame.field
        amounts = [
            (x, wrenches[end]) for mode, wrenches in element.modes.items() if (x := self[EndForce(member, mode)])
        ]
        if member in self.loading.carried:
            amounts.append((field.one, span_forces(element, self.loading.carried[member])[end]))
        return tuple(field.total(x * wrench[axis] for x, wrench in amounts) for axis in self.frame.space.axes)

    def end_force(self, member: str, end: int, force: str) -> Exact:
        element = self.frame.elements[member]
        return element.curve.resolved_at(force, self.end_wrench(member, end), element.end(end))

    def force(self, member: str, force: str) -> Stepped:
        if (member, force) not in self._forces:
            self._forces[member, force] = self._force(member, force)
        return self._forces[member, force]

    def _force(self, member: str, force: str) -> Stepped:
        element, field = self.frame.elements[member], self.frame.field
        curve, alike = element.curve, element.bed or element.curve
        if shares := curve.shares(force):
            return sum((self.force(member, natural) * share for natural, share in shares), Stepped(curve.extent))
        if force in NATURAL.values() and not curve.tilted:
            raise InputError(f"only a tilted plane curve or helix has {force}; ask for {force[0]}y or {force[0]}z")
        if force == PRESSURE and not element.bed:
            return Stepped(curve.extent)
        shapes = field.cached((alike, force), partial(_of_modes, element, force))
        amounts = ((self.values.get(EndForce(member, mode)), shape) for mode, shape in shapes.items())
        function = Stepped.smooth(curve.extent, field.total(x * shape for x, shape in amounts if x is not None))
        if carried := self.loading.carried.get(member):
            function += field.cached((alike, force, carried), partial(_of_span, element, force, carried))
        return function

    def force_at(self, member: str, force: str, at: Exact) -> Exact:
        if shares := self.frame.elements[member].curve.shares(force):
            # Where the local axes are only a limit, that of each share is far simpler than that of the force.
            return at.field.total(self.force_at(member, natural, at) * share.at(at) for natural, share in shares)
        return self.force(member, force).at(at)

    def times(self, factor: Exact) -> State:
        """For a state under point forces only."""
        if factor == 1:
            return self
        forces = (replace(force, amount=force.amount * factor) for force in self.loading.forces)
        return State(self.frame, {k: x * factor for k, x in self.values.items()}, loading_of(self.frame, forces))

    def reaction(self, node: str, axis: int) -> Exact:
        """In global axes."""
        shares = ((r, self.frame.directions[r][axis]) for r in self.frame.restraints(node))
        return self.frame.field.total(self[restraint] * share for restraint, share in shares if share)


def superposed(terms: Sequence[tuple[Exact, State]], loaded: State | None = None) -> State:
    """A combination of self-stresses, added to a loaded state. Its values are computed when first asked for."""
    frame = (loaded or terms[0][1]).frame
    terms = [*terms, (frame.field.one, loaded)] if loaded else terms
    shares: dict[Hashable, list[tuple[Exact, State]]] = {}
    for amount, state in terms:
        for unknown in state.values if amount else ():
            shares.setdefault(unknown, []).append((amount, state))
    return State(frame, _Sums(shares, {}), loaded.loading if loaded else None)


@dataclass(frozen=True)
class _Sums(Mapping[Hashable, Exact]):
    shares: Mapping[Hashable, list[tuple[Exact, State]]]
    known: dict[Hashable, Exact]

    def __getitem__(self, unknown: Hashable) -> Exact:
        if unknown not in self.known:
            pairs = [(amount, state[unknown]) for amount, state in self.shares[unknown]]
            self.known[unknown] = pairs[0][0].field.dot(pairs)
        return self.known[unknown]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.shares)

    def __len__(self) -> int:
        return len(self.shares)
