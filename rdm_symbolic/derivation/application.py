"""The numerical application of a closed form, for any values: the problem's own, or those of an exam's variant."""

from collections.abc import Mapping

import sympy as sp

from ..algebra.forms import size
from ..algebra.roots import OuterRoot
from ..algebra.units import Dimension, Measure, sensible
from .document import Equation
from .language import Language, Text
from .written import Substituted, measured, typed

_SHORT = 16
"""The size of a form whose substitution still fits on a line."""

Values = Mapping[sp.Symbol, sp.Expr]
Measures = Mapping[sp.Symbol, Measure]


def as_typed(value: Measure | sp.Expr) -> sp.Expr:
    """12.5 kN, or 12.5: not 12500, nor 25/2."""
    return measured(typed(value.number), value.unit) if isinstance(value, Measure) else typed(value)


def stated_values(values: Mapping[sp.Symbol, Measure | sp.Expr], lang: str = "en") -> Text:
    """The list "l = 6 m, q = 12 kN/m and k = 2", with no full stop."""
    return Language(lang).listed(sp.Eq(x, as_typed(value), evaluate=False) for x, value in values.items())


def in_units(value: float, dimension: Dimension | None, kind: str = "") -> sp.Expr:
    """An SI value in its sensible unit, for `Equation.number`. With no dimension, the bare number."""
    number, unit = (value, "") if dimension is None else sensible(value, dimension, kind)
    return measured(sp.Float(number), unit)


def is_short(form: sp.Expr) -> bool:
    """Whether it is worth writing again with its numbers."""
    return size(form) <= _SHORT and not form.has(sp.Integral, sp.Piecewise, sp.CRootOf, sp.Max, sp.Min, OuterRoot)


def applied(
    label: sp.Expr,
    closed_form: sp.Expr,
    values: Values,
    measures: Measures,
    dimension: Dimension | None,
    kind: str = "",
    *,
    value: float | None = None,
    with_form: bool = True,
    boxed: bool = False,
) -> Equation:
    """label = closed form = the same with its numbers, if that is short = the value, in a sensible unit.

    `values` are in SI, and `measures` are those of them that have a unit. `dimension` is None where the problem has no
    units; `kind` is that of `Dimensions.kind_of`. Pass `value` if it is known already.
    """
    if value is None:
        value = float(sp.re(closed_form.xreplace(values).evalf(20)))
    sides = [label, closed_form] if with_form and closed_form != label and not closed_form.is_Rational else [label]
    symbols = sorted(closed_form.free_symbols, key=lambda x: x.name)
    if symbols and is_short(closed_form) and not closed_form.is_Symbol and not (-closed_form).is_Symbol:
        numbers = (sp.Tuple(x, as_typed(measures.get(x) or values[x])) for x in symbols)
        sides.append(Substituted(closed_form, *numbers))
    return Equation(tuple(sides), boxed, number=in_units(value, dimension, kind))
