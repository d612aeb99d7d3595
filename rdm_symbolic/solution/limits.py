"""The quantities of buckling and of plastic limits, each with the study that gives it."""

from collections.abc import Mapping
from typing import Protocol

import sympy as sp

from ..algebra.exact import Exact
from ..energy.analysis import Analysis
from ..errors import InputError
from ..model.quantities import Critical, Plastic


class Study(Protocol):
    @property
    def valued(self) -> bool:
        """Its formulas hold for the given values only."""

    def notes(self) -> list[str]: ...

    def roots_at(self, values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, float]:
        """The roots that have no formula, and stand in its results as symbols."""


def limit_value(analysis: Analysis, quantity: Critical | Plastic) -> tuple[Exact, Study]:
    if isinstance(quantity, Critical) and (quantity.kind == "buckling" or quantity.member):
        from ..strength.buckling.critical import buckling

        found = buckling(analysis)
        if quantity.member is None:
            return found.factor(), found
        of_member = found.slenderness if quantity.kind == "slenderness" else found.effective_length
        return of_member(quantity.member), found
    raise InputError("plastic limits are not computed")
