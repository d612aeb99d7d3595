"""Results go back in the caller's own sympy symbols."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import sympy as sp

from ..algebra.tree import replaced


def for_caller(callers: Mapping[str, sp.Symbol], expr: sp.Expr) -> sp.Expr:
    theirs = {x: callers[x.name] for x in expr.free_symbols if callers.get(x.name, x) != x} if callers else {}
    if isinstance(expr, sp.MatrixBase):
        return expr.applyfunc(partial(for_caller, callers))
    return replaced(expr, theirs) if theirs else expr
