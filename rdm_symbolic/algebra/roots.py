"""The outer positive roots of a polynomial whose coefficients are formulas, as functions of those coefficients."""

from typing import Any

import sympy as sp
from flint import ctx, fmpq, fmpq_poly


class OuterRoot(sp.Function):
    """Its arguments are the coefficients, from the constant term up."""

    is_extended_real = True

    def polynomial(self, unknown: sp.Symbol | None = None) -> sp.Expr:
        taken = {symbol.name for symbol in self.free_symbols}
        x = unknown or sp.Symbol(next(name for name in ("x", "z", "x0", "x_root") if name not in taken))
        return sp.Add(*(coefficient * x**k for k, coefficient in enumerate(self.args)))

    def _sympystr(self, printer: Any) -> str:
        (unknown,) = self.polynomial().free_symbols - self.free_symbols
        return f"{type(self).__name__}({printer._print(self.polynomial())}, {unknown})"

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        digits = prec // 3 + 20
        numbers = [coefficient.evalf(digits) for coefficient in self.args]
        if not all(number.is_Number and number.is_finite for number in numbers):
            return None
        with ctx.workprec(prec + 30):
            roots = fmpq_poly([fmpq(x.p, x.q) for x in map(sp.Rational, numbers)]).complex_roots()
            real = [sp.Float(x.real.mid().str(digits, radius=False), digits) for x, _ in roots if x.imag == 0]
        positive = [root for root in real if root > 0]
        return max(positive, default=sp.S.Zero) if isinstance(self, greatest_root) else min(positive, default=sp.oo)


class greatest_root(OuterRoot):
    """Zero if there is none."""


class least_root(OuterRoot):
    """Infinite if there is none."""
