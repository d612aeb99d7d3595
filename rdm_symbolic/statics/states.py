"""States of equilibrium: values for the unknown end forces and reactions, under one loading."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from ..algebra.exact import Exact
from ..algebra.stepped import Stepped
from .frame import Element, Frame
from .loading import Carried, Loading, loading_of
from .wrench import AXES, ROTATION, Wrench, internal_force, minus, moved, scaled


class EndForce(NamedTuple):
    """The amount of one of a member's modes."""

    member: str
    mode: str | int


def span_forces(element: Element, carried: Carried) -> tuple[Wrench, Wrench]:
    """The wrenches at the two ends of a loaded member that spans as a simple beam, with no end moment."""
    beyond = moved(carried.total, element.curve.chord)
    if 1 not in element.modes:
        return scaled(beyond, 0), scaled(beyond, -1)
    first, second = (scaled(wrench, beyond[ROTATION]) for wrench in element.modes[1])
    return first, minus(second, beyond)


def _of_modes(element: Element, force: str) -> dict[str | int, Exact]:
    curve = element.curve
    shapes = {mode: internal_force(force, ends[0], curve.offset, curve.tangent) for mode, ends in element.modes.items()}
    return {mode: shape for mode, shape in shapes.items() if shape}


def _of_span(element: Element, force: str, carried: Carried) -> Stepped:
    curve = element.curve
    held = internal_force(force, span_forces(element, carried)[0], curve.offset, curve.tangent)
    return Stepped.smooth(curve.extent, held) + internal_force(force, carried.so_far, curve.offset, curve.tangent) * -1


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
        return tuple(field.total(x * wrench[axis] for x, wrench in amounts) for axis in AXES)

    def end_force(self, member: str, end: int, force: str) -> Exact:
        curve, zero = self.frame.elements[member].curve, self.frame.field.zero
        tangent = curve.tangent if force == "M" else curve.tangent_at(curve.extent if end else zero)
        return internal_force(force, self.end_wrench(member, end), (zero, zero), tangent)

    def force(self, member: str, force: str) -> Stepped:
        if (member, force) not in self._forces:
            element, field = self.frame.elements[member], self.frame.field
            shapes = field.cached((element.curve, force), partial(_of_modes, element, force))
            amounts = ((self.values.get(EndForce(member, mode)), shape) for mode, shape in shapes.items())
            function = Stepped.smooth(
                element.curve.extent, field.total(x * shape for x, shape in amounts if x is not None)
            )
            if carried := self.loading.carried.get(member):
                function += field.cached((element.curve, force, carried), partial(_of_span, element, force, carried))
            self._forces[member, force] = function
        return self._forces[member, force]

    def force_at(self, member: str, force: str, at: Exact) -> Exact:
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
