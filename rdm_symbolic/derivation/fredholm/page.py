"""The script of a Fredholm derivation: its letters, and the integrals that it writes again and again."""

from collections.abc import Sequence

import sympy as sp

from ...algebra.parse import S
from ...algebra.units import FORCE, LENGTH, sensible_unit
from ...methods.fredholm.equation import Equation
from ..document import Heading
from ..script import Options, Script
from ..written import Applied, Range, factors, typed

DENSITY = FORCE / LENGTH


class Page(Script):
    def __init__(self, equation: Equation, options: Options, roots: Sequence[sp.Symbol]) -> None:
        super().__init__(equation.beams[0].held, [], options, reserved=[equation.x, equation.alpha, *roots])
        self.equation, self.kind, self.x, self.alpha = equation, equation.system.kind, equation.x, equation.alpha
        fresh, flexibility = self.notation.fresh, equation.system.flexibility
        self.R, self.K, self.F = fresh("R", "r"), fresh("K", "G"), fresh("F", "D")
        self.h = flexibility if flexibility.is_Symbol and flexibility != S else fresh("h", "eta")
        self.h_x = Applied(self.h, self.x) if flexibility.has(S) else self.h
        self.added = [
            tuple(fresh(f"{stem}_{motion.node}") for stem in ("c", "varphi", "Phi")) for _, motion in equation.motions
        ]
        """For each added support: how far it sinks, the shape of that motion, and its reaction under the loads."""
        self.say.common |= {"R": self.R, "K": self.K, "F": self.F, "h": self.h, "x": self.x, "alpha": self.alpha}

    def of_x(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace({S: self.x})

    def integral(self, variable: sp.Symbol, *parts: sp.Expr) -> sp.Expr:
        low, *_, high = map(typed, self.equation.marks)
        return sp.Integral(factors(*parts), (variable, low, high))

    def relief(self, density: sp.Expr) -> sp.Expr:
        """∫ K(x, α) R(α) dα."""
        return self.integral(self.alpha, Applied(self.K, self.x, self.alpha), Applied(density, self.alpha))

    def motions_at(self, x: sp.Expr) -> list[sp.Expr]:
        pairs = zip(self.equation.motions, self.added, strict=True)
        return [factors(sign, size, Applied(shape, x)) for (sign, _), (size, shape, _) in pairs]

    def between(self, *parts: sp.Expr) -> sp.Expr:
        return Range(*map(typed, dict.fromkeys(parts)))

    def unit_of(self, peak: float) -> tuple[str, float]:
        return sensible_unit(peak, DENSITY) if self.problem.has_units else ("", 1.0)

    def section(self, key: str) -> None:
        self.blocks.append(Heading(self.say.word(f"fredholm.heading_{key}")))
