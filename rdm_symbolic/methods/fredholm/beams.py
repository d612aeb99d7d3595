"""What the equation needs of one beam: its influence function, its own deflection, and its free motions.

All come from the engine, by Castigliano's theorem. Deflections are downward, and x runs from a given origin.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy as sp

from ...algebra.calculus import lift
from ...algebra.exact import Exact
from ...algebra.signs import compare, imply
from ...algebra.spelling import spell
from ...algebra.stepped import Stepped
from ...energy.analysis import Analysis, analyse
from ...energy.castigliano import displacement
from ...errors import InputError, MechanismError
from ...model.problem import Problem
from ...model.supports import Support
from ...statics.equilibrium import Equilibrium
from ...statics.frame import Frame
from ...statics.loading import Force, Loading, loading_of
from ..influence import unloaded

_UY = 1
WHY = "the answer depends on the order of two positions along the beam"
Bounds = tuple[sp.Expr, sp.Expr]


@dataclass(frozen=True, eq=False)
class Branch:
    """A formula in x on one stretch; or in x on the first of two and α on the second, where x ≤ α."""

    stretches: tuple[Bounds, ...]
    value: Exact
    form: sp.Expr


@dataclass(frozen=True, eq=False)
class Motion:
    """A free motion, held by a support that is added at `node` and must carry nothing in the end."""

    node: str
    shape: Sequence[Branch]
    """The deflection when that support sinks by one: the influence line of its reaction."""
    load: Exact
    """Its reaction under the beam's own loads."""


@dataclass(frozen=True, eq=False)
class Beam:
    problem: Problem
    held: Analysis
    """Under its own loads, with the added supports."""
    kernel: Sequence[Branch]
    deflection: Sequence[Branch]
    motions: Sequence[Motion]


@dataclass(frozen=True)
class _Stretch:
    member: str
    low: Exact
    high: Exact
    start: Exact
    """The abscissa of the member's first node."""
    sense: int

    def unit_load(self, x: Exact) -> list[Force]:
        return [Force(self.member, (x - self.start) * self.sense, _UY, -x.field.one)]


def nodes_in_order(problem: Problem) -> list[str]:
    """From left to right. Anything but one level beam is refused."""
    level = len({point[1] for point in problem.nodes.values()}) == 1
    plane = all(len(point) == 2 for point in problem.nodes.values())
    if not (level and plane and all(member.is_straight for member in problem.members.values())):
        raise InputError("this must be a straight, level beam in the plane; give every node [x, y] with the same y")
    if any(member.foundation is not None for member in problem.members.values()):
        raise InputError("this beam already has a foundation; remove that key, and give the whole bed to on_bed")
    if any(force == "V" for member in problem.members.values() for _, force in member.releases):
        raise InputError("the deflection jumps at a sliding joint, and so would the reaction; remove the release of V")
    frame = Frame(problem)
    nodes: list[str] = []
    for node, point in frame.nodes.items():
        nodes.insert(sum(compare(point[0], frame.nodes[other][0], WHY) > 0 for other in nodes), node)
    spans = sorted(sorted(member.ends) for member in problem.members.values())
    if spans != sorted(map(sorted, pairwise(nodes))):
        raise InputError("this must be one beam; join each node to the next by one member")
    return nodes


def beam_of(problem: Problem, origin: sp.Expr, span: Bounds, x: sp.Symbol, alpha: sp.Symbol) -> Beam:
    """On the `span` where the reaction acts."""
    nodes = nodes_in_order(problem)
    stable, added = _held(problem, nodes)
    held, frame = analyse(stable), Frame(replace(unloaded(stable), values=problem.values))
    ends = [problem.nodes[node][0] - origin for node in (nodes[0], nodes[-1])]
    for field in (held.field, frame.field):
        if not all(imply(lift(field, a), lift(field, b)) for a, b in pairwise((ends[0], *span, ends[1]))):
            raise InputError(
                f"between must be two positions in order, from {spell(ends[0])} to {spell(ends[1])}; correct them"
            )

    def branch(analysis: Analysis, value: Exact, *stretches: _Stretch) -> Branch:
        bounds = tuple((analysis.tidy(part.low), analysis.tidy(part.high)) for part in stretches)
        return Branch(bounds, value, analysis.tidy(value))

    deflection, field = [], held.field
    for part in _stretches(held.frame, held.loading, nodes, origin, span):
        with field.between(part.low, part.high, at := lift(field, x)):
            deflection.append(branch(held, displacement(held, part.unit_load(at)).value, part))

    kernel, field = [], frame.field
    shapes: dict[str, list[Branch]] = {node: [] for node in added}
    parts = list(_stretches(frame, Loading(), nodes, origin, span))
    at, load_at = lift(field, x), lift(field, alpha)
    for index, loaded in enumerate(parts):
        with field.between(loaded.low, loaded.high, load_at):
            unit = _solved(frame, loaded.unit_load(load_at))
            for part in parts[: index + 1]:
                with field.between(part.low, load_at if part is loaded else part.high, at):
                    kernel.append(branch(unit, displacement(unit, part.unit_load(at)).value, part, loaded))
        with field.between(loaded.low, loaded.high, at):
            for node in added:
                unit = _solved(frame, loaded.unit_load(at))
                shapes[node].append(branch(unit, unit.solved.reaction(node, _UY), loaded))
    motions = [Motion(node, shapes[node], held.solved.reaction(node, _UY)) for node in added]
    return Beam(problem, held, kernel, deflection, motions)


def _solved(frame: Frame, forces: Iterable[Force]) -> Analysis:
    loading = loading_of(frame, forces)
    return Analysis(Equilibrium(frame, loading), loading)


def _held(problem: Problem, nodes: Sequence[str]) -> tuple[Problem, list[str]]:
    """With just enough added supports for any downward load: at the ends first."""
    added = []
    for node in (nodes[0], nodes[-1], *nodes[1:-1]):
        frame = Frame(unloaded(problem))
        try:
            _solved(frame, [Force(node, None, _UY, frame.field.one)])
        except MechanismError:
            support = problem.supports.get(node, Support(node, {}, {}, sp.S.Zero))
            if support.angle != 0:
                raise InputError(f"the beam is free to sink at the turned support {node}; remove its angle") from None
            support = replace(support, imposed={**support.imposed, _UY: sp.S.Zero})
            problem = replace(problem, supports={**problem.supports, node: support})
            added.append(node)
    return problem, added


def _stretches(
    frame: Frame, loading: Loading, nodes: Sequence[str], origin: sp.Expr, span: Bounds
) -> Iterator[_Stretch]:
    """From left to right, cut wherever a stiffness or a load changes its formula."""
    field = frame.field
    first, last = (lift(field, end) for end in span)
    for pair in pairwise(nodes):
        name, element = next((n, e) for n, e in frame.elements.items() if {*e.member.ends} == {*pair})
        sense = 1 if element.member.ends == pair else -1
        start = frame.nodes[element.member.ends[0]][0] - lift(field, origin)
        cuts = [*loading.cuts(name), *(at for compliance in element.compliance.values() for at in compliance.starts)]
        for piece in Stepped(element.curve.extent).pieces(cuts)[::sense]:
            low, high = (start + at * sense for at in piece[:2][::sense])
            low = first if compare(low, first, WHY) < 0 else low
            high = last if compare(high, last, WHY) > 0 else high
            if compare(low, high, WHY) < 0:
                yield _Stretch(name, low, high, start, sense)
