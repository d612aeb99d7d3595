"""The funicular shape: the arch, or cable, that carries a given vertical load with no bending.

Its height is the moment μ of the simple beam of the same span, over the thrust.
"""

from dataclasses import dataclass, replace

import sympy as sp

from ..algebra.calculus import lift, substitute
from ..algebra.exact import Exact
from ..algebra.signs import imply
from ..algebra.stepped import Piece, Stepped
from ..energy.analysis import Analysis, analyse
from ..errors import InputError
from ..model.loads import ImposedStrain
from ..model.problem import Problem
from ..model.space import PLANE
from ..model.supports import Support
from ..model.survey import ends_of_run, symbols_in


@dataclass(frozen=True)
class Funicular:
    beam: Analysis
    origin: str
    moment: list[Piece]
    """μ, as a function of the distance s from the left support."""
    rise: Exact
    at: Exact
    thrust: Exact

    @property
    def height(self) -> list[Piece]:
        return [(low, high, moment / self.thrust) for low, high, moment in self.moment]


def funicular(problem: Problem, rise: sp.Expr, at: sp.Expr | None) -> Funicular:
    """`problem` gives the span and the load, as a horizontal beam. The shape is `rise` high at `at`, or mid-span."""
    if problem.space is not PLANE or any(member.foundation is not None for member in problem.members.values()):
        raise InputError("a funicular shape starts from a plane beam on two supports; describe that beam")
    members = list(problem.members.values())
    wrong = InputError("a funicular shape needs its load on one horizontal beam whose members run from left to right")
    if not (ends := ends_of_run(members)):
        raise wrong
    (left, right), zero = ends, sp.S.Zero
    if inner := sorted(problem.supports.keys() - {left, right}):
        raise InputError(f"a funicular arch spans from end to end; remove the support {inner[0]}")
    simple = replace(
        problem,
        supports={left: Support(left, {0: zero, 1: zero}, {}, zero), right: Support(right, {1: zero}, {}, zero)},
        members={m.name: replace(m, releases=frozenset(), joints={}) for m in members},
        symbols={**problem.symbols, **{x.name: x for x in symbols_in((rise, at or zero))}},
        hinges=(),
        redundants={},
        convention="right-on-left",
    )
    if not all(member.is_straight for member in members):
        raise wrong
    beam = analyse(simple)
    field, frame, steps = beam.field, beam.frame, []
    if beam.redundants or any(element.curve.tangent[0] != 1 for element in frame.elements.values()):
        raise wrong
    if any(beam.solved.force(m.name, "N") for m in members) or any(isinstance(x, ImposedStrain) for x in problem.loads):
        raise InputError("a funicular shape is found for vertical loads only; remove the others")
    for member in members:
        start = frame.nodes[member.ends[0]][0] - frame.nodes[left][0]
        steps += [
            (start + a, start + b, substitute(f, field.s.value - start))
            for a, b, f in beam.solved.force(member.name, "M").pieces()
        ]
    span = frame.nodes[right][0] - frame.nodes[left][0]
    moment = Stepped.from_pieces(span, steps)
    if any(substitute(term, start) for start, term in moment.steps) or moment.at(span):
        raise InputError("no arch carries a couple without bending; remove it")
    place, height = span / 2 if at is None else lift(field, at), lift(field, rise)
    if not (imply(field.zero, place) and imply(place, span)):
        raise InputError(f"the rise is given at {at}, which is outside the span; correct it")
    if not height or not moment.at(place):
        raise InputError("the shape has no height where its rise is given; give a rise at another position")
    return Funicular(beam, left, moment.pieces(), height, place, moment.at(place) / height)
