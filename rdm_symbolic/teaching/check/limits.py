"""The slips of a limit: another stage of the loading, a later mechanism, a higher mode, or other ends."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ...algebra.calculus import lift
from ...derivation.document import Name
from ...derivation.language import Language
from ...energy.analysis import Analysis
from ...errors import RdmError
from ...model.quantities import Critical, Formula, Plastic, Quantity
from ...solution.results import result
from .agreement import Agreement
from .slips import Slip

_RANK = 0.5
_EULER = {"pinned": sp.pi, "mast": sp.pi / 2, "clamped": 2 * sp.pi, "propped": sp.Float("4.493409457909064")}
"""L √(P/EI) in the four classic cases. The last is the root of tan x = x."""


def of_limits(formula: Formula, agreement: Agreement, analysis: Analysis, say: Language) -> Iterator[Slip]:
    if len(formula.quantities) != 1:
        return
    ((placeholder, quantity),) = formula.quantities.items()
    with suppress(RdmError), analysis.field.scope(agreement.right.facts):
        for value, slip in _rivals(quantity, analysis, say):
            if agreement.explained_by(formula.expr.xreplace({placeholder: value})):
                yield slip
                return


def _rivals(quantity: Quantity, analysis: Analysis, say: Language) -> Iterator[tuple[sp.Expr, Slip]]:
    for other, key in _stages(quantity):
        found, placeholder = None, sp.Dummy()
        with suppress(RdmError):
            found = result(analysis, key, Formula(key, placeholder, {placeholder: other})).expr
        if found is not None:
            yield found, Slip("swap", _RANK, say(f"limit_slips.{key}"))
    if quantity == Critical("collapse"):
        from ...derivation.plastic.hinges import hinge_place
        from ...strength.plastic.rivals import other_mechanisms

        for hinges, factor in other_mechanisms(analysis):
            places = say.listed(hinge_place(x, analysis, say, analysis.closed) for x in hinges)
            yield analysis.closed(factor), Slip("support", _RANK, say("limit_slips.mechanism", places=places))
    elif isinstance(quantity, Critical) and (quantity.member or quantity.kind == "buckling"):
        yield from _of_buckling(quantity, analysis, say)


def _of_buckling(asked: Critical, analysis: Analysis, say: Language) -> Iterator[tuple[sp.Expr, Slip]]:
    from ...strength.buckling.critical import buckling

    study, field = buckling(analysis), analysis.field
    for root in study.roots if not asked.member and len(study.roots) > 1 else ():
        # It is right for some proportions, where any altered structure might seem to explain it.
        yield analysis.closed(root.factor), Slip("support", 0, say("limit_slips.mode"))
    lowest = next(iter(study.roots), None)
    for group in (group for group in study.groups if group.growing and group.side > 0 and study.is_exact):
        strut, members = group.struts[0], {strut.member for strut in group.struts}
        if asked.member and asked.member not in members:
            continue
        angles = [(lift(field, angle), key) for key, angle in _EULER.items()]
        governing = lowest.group.struts[0] if lowest and lowest.group else strut
        if lowest and governing.member in members and governing.force not in {x.force for x in group.struts}:
            angles.insert(0, (lift(field, sp.sympify(lowest.parameter)), "axis"))
        for angle, key in angles:
            value = group.length * field.pi / angle if asked.member else group.factor(angle**2)
            if asked.kind == "slenderness":
                value /= study.radius(str(asked.member), strut)
            words = say(f"limit_slips.{key}", member=Name(asked.member or strut.member))
            rank = _RANK
            if key == "pinned" and strut in study.characteristic.pinned and not asked.member:
                words, rank = say("limit_slips.bar", member=Name(strut.member)), 0
            yield analysis.closed(value), Slip("swap" if key == "axis" else "support", rank, words)
    for root in () if asked.member else study.roots:
        yield analysis.closed(root.factor), Slip("support", _RANK, say("limit_slips.mode"))


def _stages(quantity: Quantity) -> Iterator[tuple[Quantity, str]]:
    if quantity == Critical("collapse"):
        yield Critical("first_hinge"), "first_hinge"
    elif quantity == Critical("first_hinge"):
        yield Critical("collapse"), "collapse"
    elif isinstance(quantity, Plastic):
        stage = "at_collapse" if quantity.stage == "residual" else "residual"
        yield replace(quantity, stage=stage), stage
