"""Elastic beds, and the part of a beam that goes on for ever beyond a node."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from ...model.members import PRESSURE
from ...statics.frame import Restraint
from ...statics.states import State
from ..amounts import amount
from ..scene import Bedding, Item, Line, Run
from .geometry import Geometry, stations
from .structure import plain

_FADED = 3.5
"""β times the distance at which little is left of any effect."""


@dataclass(frozen=True)
class Tail:
    """The unloaded beam beyond a node. `side` is 1 beyond the member's second end, -1 before its first."""

    member: str
    node: str
    side: int
    start: complex
    tangent: complex
    beta: float
    modulus: float
    length: float

    def run(self, low: float, high: float) -> Run:
        return tuple(self.start + self.side * self.tangent * x for x in stations(low, high))

    def value(self, amplitude: complex, force: str, x: float) -> float:
        """Of M, V or the pressure, at a distance x from the node; or, with no force, the deflection along n."""
        rate, rigidity = self.beta * (-1 + 1j), self.modulus / (4 * self.beta**4)
        factors = {"": 1, "M": rigidity * rate**2, "V": -self.side * rigidity * rate**3, PRESSURE: -self.modulus}
        return (amplitude * factors.get(force, 0) * cmath.exp(rate * x)).real

    def amplitude(self, state: State, geometry: Geometry) -> complex:
        """From the motion of the node, which the two springs that stand for the tail give."""
        restraints = (Restraint(self.node, axis) for axis in (1, 2))
        across, turn = (-geometry.number(state[r]) / geometry.number(geometry.frame.springs[r]) for r in restraints)
        slope = self.side * turn / self.beta
        deflection = across - slope / 2
        return complex(deflection, -deflection - slope)


def tails(geometry: Geometry, short: bool = False) -> Iterator[Tail]:
    for name, element in geometry.frame.elements.items():
        for side, node in zip((-1, 1), element.member.ends, strict=True):
            if element.bed and node in geometry.problem.supports and geometry.problem.supports[node].endless:
                beta, modulus = map(geometry.number, (element.bed.beta, element.bed.modulus))
                length = 0.22 * geometry.size if short else min(_FADED / beta, 3 * geometry.size)
                yield Tail(name, node, side, geometry.nodes[node], geometry.tangent(name, 0), beta, modulus, length)


def continuations(geometry: Geometry, short: bool, style: str = "endless") -> Iterator[Item]:
    for tail in tails(geometry, short):
        yield Line((tail.run(0, tail.length),), style, f"beyond {tail.node}")


def beds(geometry: Geometry, continued: bool = True) -> Iterator[Item]:
    """Under each member, or else on its outer side. A modulus is written once."""
    named = set()
    for name, member in geometry.problem.members.items():
        if member.foundation is None:
            continue
        ends = {-1: geometry.axes[name][0], 1: geometry.axes[name][-1]}
        normal = 1j * geometry.tangent(name, 0)
        outward = ((ends[1] - geometry.centre) / normal).real / geometry.size
        side = normal if (outward or -normal.real) * 0.01 - round(normal.imag, 6) > 0 else -normal
        ends |= {x.side: x.run(0, x.length)[-1] for x in tails(geometry, short=True) if x.member == name and continued}
        label = () if member.foundation in named else plain(amount(geometry.problem, member.foundation, "foundation"))
        if label and member.foundation.is_number:
            label = (sp.Symbol("k"), " = ", *label)
        named.add(member.foundation)
        yield Bedding(ends[-1], ends[1], side, f"bed of {name}", label)
    if continued:
        yield from continuations(geometry, short=True)
