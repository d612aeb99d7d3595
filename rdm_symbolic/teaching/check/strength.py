"""The slips of strength: another property or stress, a force left out, or one condition of several."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ...derivation.language import Language, Text
from ...energy.analysis import Analysis
from ...errors import RdmError
from ...model.quantities import Extreme, Formula, Quantity, SectionProperty, Sizing, Stress
from ...solution.results import result
from ...strength.sections import section_of
from .agreement import Agreement
from .slips import Slip

_NEIGHBOURS = {"tension": "compression", "compression": "tension", "von_mises": "tresca", "tresca": "von_mises"}
_ALIKE = (("Iz", "Iy", "Ip"), ("J", "Iz"), ("Wz", "Wy", "Zz", "Zy"), ("Wt", "Wz", "Zt"), ("iz", "iy"), ("I1", "I2"))


def of_strength(formula: Formula, agreement: Agreement, analysis: Analysis, say: Language) -> Iterator[Slip]:
    """Each is so usual that no altered structure need be tried."""
    if isinstance(asked := formula.single, SectionProperty) and asked.name in ("Iz", "Iy") and not asked.varies:
        found = section_of(analysis, asked.member)
        own = found.field.total(getattr(part, asked.name) for part in found.moments)
        if found.regions and agreement.explained_by(found.formula(own)):
            yield Slip("omitted", 0, say("strength_slips.huygens"))
    for kind, rival, words in _rivals(formula, say):
        with suppress(RdmError), analysis.field.scope(agreement.right.facts):
            if agreement.explained_by(result(analysis, formula.text, rival).expr):
                yield Slip(kind, 0, words)
                return
    right = agreement.right
    cases = _cases(right.expr) if right.found and not right.found.answer.limits else []
    is_size = any(isinstance(x, sp.Abs) for x in sp.Mul.make_args(right.expr))
    if len(cases) > 1 and any(map(agreement.explained_by, cases)):
        yield Slip("omitted", 0, say("strength_slips.size" if is_size else "strength_slips.case"))


def _cases(expr: sp.Expr) -> list[sp.Expr]:
    if len(sizes := [x for x in sp.Mul.make_args(expr) if isinstance(x, sp.Abs)]) == 1:
        return [expr.xreplace({sizes[0]: side * sizes[0].args[0]}) for side in (1, -1)]
    if isinstance(expr, sp.Piecewise):
        return [form for form, _ in expr.args]
    return [case for part in expr.args for case in _cases(part)] if isinstance(expr, sp.Max | sp.Min) else [expr]


def _rivals(formula: Formula, say: Language) -> Iterator[tuple[str, Formula, Text]]:
    for placeholder, quantity in formula.quantities.items():
        for kind, other, words in _others(quantity, say):
            yield kind, replace(formula, quantities={**formula.quantities, placeholder: other}), words


def _others(quantity: Quantity, say: Language) -> Iterator[tuple[str, Quantity, Text]]:
    if isinstance(quantity, SectionProperty):
        names = (name for group in _ALIKE if quantity.name in group for name in group if name != quantity.name)
        for name in dict.fromkeys(names):
            yield "swap", replace(quantity, name=name), say("slips.component", other=f"{name}({quantity.member})")
    elif isinstance(quantity, Stress):
        if kind := _NEIGHBOURS.get(quantity.kind):
            yield "swap", replace(quantity, kind=kind), say("strength_slips.other", what=say(f"stresses.{kind}"))
        for force in ("N", "Mt"):
            yield "omitted", replace(quantity, without=force), say(f"strength_slips.{force}")
    elif isinstance(quantity, Extreme):
        yield from ((kind, replace(quantity, of=of), words) for kind, of, words in _rivals(quantity.of, say))
    elif isinstance(quantity, Sizing):
        conditions = quantity.conditions
        for k, condition in enumerate(conditions):
            if len(conditions) > 1:
                yield "omitted", replace(quantity, conditions=(condition,)), say("strength_slips.alone", k=sp.S(k + 1))
            for kind, side, words in _rivals(condition.smaller, say):
                changed = (*conditions[:k], replace(condition, smaller=side), *conditions[k + 1 :])
                yield kind, replace(quantity, conditions=changed), words
