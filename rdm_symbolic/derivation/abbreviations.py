"""Names for what would be written again and again: a sloping length, an angle, a large denominator, a ratio."""

from collections.abc import Iterable
from functools import cmp_to_key

import sympy as sp

from ..algebra.calculus import substitute
from ..algebra.crossings import Positions
from ..algebra.exact import Exact
from ..algebra.forms import bulk, size
from ..algebra.ordering import is_negative_term
from ..algebra.parse import S
from ..algebra.tidy import definitions
from ..algebra.tree import replaced
from ..energy.analysis import Analysis
from .notation import Notation

_LETTERS = {
    "sqrt": ("L", "c", "r"),
    "atan": ("beta", "gamma", "psi"),
    "asin": ("beta", "gamma", "psi"),
    "asinh": ("lambda", "mu"),
    "log": ("lambda", "mu"),
    "opaque": ("xi", "zeta", "rho"),
    "integral": ("J_1", *(f"J_{k}" for k in range(2, 60))),
}
_LARGE_DENOMINATOR = 14
_COMPARED_TERMS, _LONG_CASES = 16, 30


class Abbreviations:
    def __init__(self, analysis: Analysis, notation: Notation) -> None:
        self.analysis, self.notation = analysis, notation
        self.ratios: list[tuple[sp.Symbol, Exact]] = []
        """A stiffness, and its value in terms of a dimensionless ratio."""
        self._names: dict[sp.Expr, sp.Expr] = {}
        self._unexplained: dict[sp.Symbol, sp.Expr] = {}
        self._cases: dict[sp.Expr, sp.Symbol] = {}
        self._seen = 0
        self._unexplained |= definitions(analysis.field)

    @property
    def version(self) -> tuple[int, int]:
        return id(self), len(self.ratios)

    def shortest(self, x: Exact, whole: bool = False) -> sp.Expr:
        memo, key = x.field.memo, ("shown", x.key, whole, self.version)
        if key not in memo:
            tidy, ways = self.analysis.tidy.whole if whole else self.analysis.tidy, [x]
            for stiffness, value in self.ratios:
                if stiffness in ways[-1].denominator.symbols:
                    ways.append(substitute(ways[-1], value, stiffness))
            if x.size > _COMPARED_TERMS:
                ways = [min(ways, key=bulk)]
            memo[key] = self._abbreviated(min(map(tidy, ways), key=size) if len(ways) > 1 else tidy(ways[0]))
        return memo[key]

    def _abbreviated(self, expr: sp.Expr) -> sp.Expr:
        if expr.is_Atom:
            return expr
        self._name_new_generators()
        expr = self.with_named_cases(expr)
        for radicand in [old for old, new in self._names.items() if old.is_Add and new.is_Pow]:
            longer = [total for total in expr.atoms(sp.Add) if set(total.args) > set(radicand.args)]
            expr = replaced(expr, {total: total - radicand + self._names[radicand] for total in longer})
        expr = replaced(expr, self._names) if self._names else expr
        below = [power.base for power in expr.atoms(sp.Pow) if power.base.is_Add and is_negative_term(power.exp)]
        for base in sorted(below, key=cmp_to_key(sp.Basic.compare)):
            if size(base) > _LARGE_DENOMINATOR and not base.has(S):
                if base not in self._names:
                    self._names[base] = self._name(base, "D", positive=False)
                expr = replaced(expr, {base: self._names[base]})
        return expr

    def with_named_cases(self, expr: sp.Expr) -> sp.Expr:
        """A `Max` or `Min` that would not fit on a line is one of named cases."""
        long = [x for x in expr.atoms(sp.Max, sp.Min) if not x.has(S) and size(x) > _LONG_CASES]
        for choice in sorted(long, key=size, reverse=True):
            cases = sorted(choice.args, key=lambda case: isinstance(case, sp.Piecewise))
            expr = replaced(expr, {choice: choice.func(*map(self._case, cases), evaluate=False)})
        return expr

    def _case(self, case: sp.Expr) -> sp.Symbol:
        if case not in self._cases:
            if isinstance(case, sp.Piecewise):
                (value, condition), (otherwise, _) = case.args
                value = self._case(value) if size(value) > _LARGE_DENOMINATOR else self._abbreviated(value)
                meaning = sp.Piecewise((value, condition), (self._case(otherwise), True), evaluate=False)
            else:
                meaning = self._abbreviated(case)
            self._cases[case] = self._name(meaning, *(f"c_{k}" for k in range(1, 99)), positive=False)
        return self._cases[case]

    def _name_new_generators(self) -> None:
        generators = self.analysis.field.generators
        for generator in generators[self._seen :]:
            if generator.kind not in _LETTERS or S in generator.symbols or not self._is_structural(generator):
                continue
            tree = self.analysis.tidy.tree(generator)
            short = replaced(tree, self._names)
            if generator.kind == "sqrt":
                if tree.is_Pow and tree.base.is_Add and tree.base.free_symbols:
                    self._names[tree.base] = self._name(short, *_LETTERS["sqrt"]) ** 2
            elif isinstance(tree, sp.Max | sp.Min | sp.Abs | sp.Piecewise | Positions):
                continue
            elif isinstance(tree, sp.CRootOf | sp.Integral) or (tree.is_Function and generator.symbols):
                name = self._name(short, *_LETTERS[generator.kind], positive=False)
                self._names |= {tree: name, short: name}
        self._seen = len(generators)

    def _is_structural(self, generator: object) -> bool:
        """A root is named only when it is part of a member's length, not when one result happens to hold it."""
        curves = [element.curve for element in self.analysis.frame.elements.values()]
        lengths = (x for curve in curves for x in (curve.extent, curve.speed, *curve.tangent_at(curve.extent)))
        return getattr(generator, "kind", "") != "sqrt" or any(generator in x.generators for x in lengths)

    def _name(self, expr: sp.Expr, *letters: str, positive: bool = True) -> sp.Symbol:
        name = self.notation.fresh(*letters, positive=positive)
        self._unexplained[name] = expr
        return name

    def first_used_in(self, formulas: Iterable[sp.Basic]) -> dict[sp.Symbol, sp.Expr]:
        """The names in these formulas that no earlier call returned, with the names that those need."""
        new: dict[sp.Symbol, sp.Expr] = {}
        formulas = list(formulas) if self._unexplained else []
        while formulas:
            used = formulas.pop().atoms(sp.Symbol)
            for name in [name for name in self._unexplained if name in used]:
                new[name] = self._unexplained.pop(name)
                formulas.append(new[name])
        return new
