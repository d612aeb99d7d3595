"""Where a section yields, in words."""

from collections.abc import Callable

import sympy as sp

from ...algebra.exact import Exact
from ...algebra.parse import S
from ...energy.analysis import Analysis
from ...strength.plastic.zones import Hinge
from ..document import Name
from ..language import Language, Text
from ..written import Range


def kind_of(hinge: Hinge) -> str:
    return {"N": "axial", "Mt": "torsion"}.get(hinge.zone.force, "bending")


def node_of(hinge: Hinge, analysis: Analysis) -> str | None:
    element = analysis.frame.elements[hinge.zone.member]
    return next((element.member.ends[end] for end in (0, 1) if hinge.at == element.end(end)), None)


def hinge_place(
    hinge: Hinge, analysis: Analysis, say: Language, show: Callable[[Exact], sp.Expr], variable: sp.Symbol = S
) -> Text:
    zone, member = hinge.zone, Name(hinge.zone.member)
    if kind_of(hinge) != "bending" and not zone.degree:
        whole = not zone.low and zone.high == analysis.frame.elements[zone.member].curve.extent
        stretch = Range(show(zone.low), variable, show(zone.high))
        return say("plastic.in" if whole else "plastic.along", member=member, range=stretch)
    if node := node_of(hinge, analysis):
        limits = [m.limits.get("Mp") for m in analysis.problem.members.values() if node in m.ends]
        is_crowded = len(limits) > 2 or len(set(limits)) > 1
        return say("plastic.at_end" if is_crowded else "plastic.at", node=Name(node), member=member)
    return say("plastic.inside", member=member, at=sp.Eq(variable, show(hinge.at), evaluate=False))
