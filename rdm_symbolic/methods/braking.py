"""How a braking force is shared among the supports of a bridge: a chain of 3 by 3 matrices on the state [u, N, 1]."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from ..algebra.calculus import lift
from ..algebra.exact import Exact
from ..errors import InputError, MechanismError
from ..statics.frame import Frame
from .chain import Chain, Link, Namer, Unknown, identity, in_turn

MOTION, FORCE, ONE = range(3)


@dataclass(frozen=True)
class Span:
    name: str
    length: sp.Expr
    force: sp.Expr
    """Spread evenly along it."""
    strain: sp.Expr
    stiffness: sp.Expr | None
    """EA. Here and below, None is an infinite stiffness."""


@dataclass(frozen=True)
class Pier:
    stiffness: sp.Expr | None
    bearings: Sequence[sp.Expr | None]
    """One under a continuous deck, or one under each of two independent spans. Zero slides."""


@dataclass(frozen=True)
class Bridge:
    spans: Sequence[Span]
    piers: Mapping[str, Pier]


class Braking:
    def __init__(self, bridge: Bridge, frame: Frame, name: Namer) -> None:
        """The frame lends its field and its sign of N."""
        self.field, self.sign, self._name = frame.field, frame.signs["N"], name
        nodes = list(bridge.piers)
        spans = [self._span(span, (a, b)) for span, a, b in zip(bridge.spans, nodes, nodes[1:], strict=False)]
        self.chain = chain = Chain(in_turn((self._pier(*item) for item in bridge.piers.items()), spans), name)
        if chain.leaves_a_force_free:
            raise InputError(
                "a deck that cannot stretch is held rigidly at two places, so their shares are undetermined; "
                "give EA, or a stiffness to a pier or a bearing"
            )
        if chain.free:
            raise MechanismError("a part of the deck slides freely; give it a fixed or an elastic bearing")
        self.shares = {
            link.name: (after[FORCE] - before[FORCE]) * self.sign
            for link, before, after in zip(chain.links, chain.states, chain.states[1:], strict=False)
            if not link.is_span
        }
        """The force that each support receives, to the right."""

    def _flexibility(self, stiffness: sp.Expr | None) -> Exact:
        return self.field.zero if stiffness is None else 1 / lift(self.field, stiffness)

    def _span(self, span: Span, nodes: tuple[str, str]) -> Link:
        length, force, strain = (lift(self.field, x) for x in (span.length, span.force, span.strain))
        give = length * self._flexibility(span.stiffness)
        entries = {
            (MOTION, FORCE): give * self.sign,
            (MOTION, ONE): strain * length - force * give / 2,
            (FORCE, ONE): -force * self.sign,
        }
        return Link(span.name, nodes, identity(self.field, 3, entries))

    def _pier(self, node: str, pier: Pier) -> Link:
        link, flexibility = Link(node, (node,), identity(self.field, 3)), self._flexibility(pier.stiffness)
        if len(pier.bearings) == 2:
            self._bearing(link, pier.bearings[0], "left")
            self._ground(link, flexibility)
            self._bearing(link, pier.bearings[1], "right")
        elif pier.bearings[0] != 0:
            self._ground(link, flexibility + self._flexibility(pier.bearings[0]))
        return link

    def _ground(self, link: Link, flexibility: Exact) -> None:
        if flexibility:
            link.then("spring", {(FORCE, MOTION): self.sign / flexibility})
        else:
            link.require(MOTION, self.field.zero)
            share = link.unknown(Unknown("reaction", link.name, MOTION), self._name)
            link.then("support", {(FORCE, ONE): share * self.sign})

    def _bearing(self, link: Link, stiffness: sp.Expr | None, side: str) -> None:
        if stiffness == 0:
            link.require(FORCE, self.field.zero)
            link.then("sliding", {(MOTION, ONE): link.unknown(Unknown("jump", link.name, MOTION, side), self._name)})
        else:
            link.then("plate", {(MOTION, FORCE): self._flexibility(stiffness) * self.sign})
