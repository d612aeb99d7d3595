"""The slips of a limit: another stage of the loading, a mechanism that is not the first, or a higher mode."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ...derivation.language import Language, Text
from ...energy.analysis import Analysis
from ...errors import RdmError
from ...model.quantities import Critical, Formula, Plastic, Quantity
from ...solution.results import result
from .agreement import Agreement
from .slips import Slip


def of_limits(formula: Formula, agreement: Agreement, analysis: Analysis, say: Language) -> Iterator[Slip]:
    if len(formula.quantities) != 1:
        return
    ((placeholder, quantity),) = formula.quantities.items()
    with suppress(RdmError), analysis.field.scope(agreement.right.facts):
        for kind, value, words in _rivals(quantity, analysis, say):
            if agreement.explained_by(formula.expr.xreplace({placeholder: value})):
                yield Slip(kind, 0.5, words)
                return


def _rivals(quantity: Quantity, analysis: Analysis, say: Language) -> Iterator[tuple[str, sp.Expr, Text]]:
    for other, key in _stages(quantity):
        found, placeholder = None, sp.Dummy()
        with suppress(RdmError):
            found = result(analysis, key, Formula(key, placeholder, {placeholder: other})).expr
        if found is not None:
            yield "swap", found, say(f"limit_slips.{key}")
    if quantity == Critical("collapse"):
        from ...derivation.hinges import hinge_place
        from ...strength.plastic.rivals import other_mechanisms

        for hinges, factor in other_mechanisms(analysis):
            places = say.listed(hinge_place(x, analysis, say, analysis.closed) for x in hinges)
            yield "support", analysis.closed(factor), say("limit_slips.mechanism", places=places)
    elif quantity == Critical("buckling"):
        from ...strength.buckling.critical import buckling

        for root in buckling(analysis).roots:
            yield "support", analysis.closed(root.factor), say("limit_slips.mode")


def _stages(quantity: Quantity) -> Iterator[tuple[Quantity, str]]:
    if quantity == Critical("collapse"):
        yield Critical("first_hinge"), "first_hinge"
    elif quantity == Critical("first_hinge"):
        yield Critical("collapse"), "collapse"
    elif isinstance(quantity, Plastic):
        stage = "at_collapse" if quantity.stage == "residual" else "residual"
        yield replace(quantity, stage=stage), stage
