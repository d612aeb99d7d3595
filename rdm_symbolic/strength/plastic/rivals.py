"""Mechanisms besides the one that the linear programme names: those a student may try, and the even one of a truss."""

from collections.abc import Iterator, Mapping
from itertools import chain, combinations, islice

from ...algebra.elimination import Elimination
from ...algebra.exact import Exact
from ...algebra.signs import known_sign
from ...energy.analysis import Analysis
from ..load_cases import load_cases
from .mechanism import Mechanism, mechanism
from .studies import collapse
from .zones import Hinge, Zone, candidate_sections

_MOST_TRIED = 500


def other_mechanisms(analysis: Analysis) -> Iterator[tuple[list[Hinge], Exact]]:
    """With their factors, the simplest first. Under a spread load, the hinge is tried in the middle."""
    study = collapse(analysis)
    point, sections = study.point, candidate_sections(analysis, study.point)
    subsets = chain.from_iterable(combinations(sections, n + 1) for n in range(len(analysis.redundants) + 1))
    for hinges in islice(subsets, _MOST_TRIED):
        if (found := mechanism(analysis, hinges, point)) is None:
            continue
        sense = 1 if point(found.growing_work) > 0 else -1
        turned = [
            Hinge(x.zone, x.at, 1 if point(y) * sense > 0 else -1) for x, y in zip(hinges, found.rotations, strict=True)
        ]
        if all(x.side in x.zone.limits for x in turned):
            yield turned, Mechanism(turned, found.rotations, found.constant_work, found.growing_work).factor


def even_mechanism(analysis: Analysis, forces: Mapping[Zone, Exact]) -> Mechanism | None:
    """Where more bars are at their limit than a mechanism needs: the one that spreads the flow over them all.

    It has the least sum of squares, and so every symmetry of the problem.
    """
    field, (constant, growing) = analysis.field, load_cases(analysis)
    bars = [Hinge(z, z.low, side) for z, f in forces.items() for side, limit in z.limits.items() if f == limit * side]
    if any(zone.force != "N" or zone.degree for zone in forces):
        return None
    rows = {r: {i: bar.force(r.unit) for i, bar in enumerate(bars)} for r in analysis.redundants}
    motions = list(Elimination(rows, range(len(bars))).null_space(field.one).values())
    if len(motions) < 2:
        return None
    products = {
        j: {k: field.dot((x, b[i]) for i, x in a.items() if i in b) for k, b in enumerate(motions)}
        for j, a in enumerate(motions)
    }
    works = {j: field.dot((bars[i].force(growing.released), x) for i, x in a.items()) for j, a in enumerate(motions)}
    shares = Elimination(products, range(len(motions))).solve(works)[0]
    flows = [field.dot((x, motions[j][i]) for j, x in shares.items() if i in motions[j]) for i in range(len(bars))]
    point = collapse(analysis).point
    unit = max((x * bar.side for bar, x in zip(bars, flows, strict=True)), key=point)
    flows = [x / unit for x in flows]
    if any(x.size > 4 or known_sign(x) != bar.side for bar, x in zip(bars, flows, strict=True)):
        return None
    loads = (
        field.dot((bar.force(case.released), x) for bar, x in zip(bars, flows, strict=True)) if case else field.zero
        for case in (constant, growing)
    )
    return Mechanism(bars, flows, *loads)
