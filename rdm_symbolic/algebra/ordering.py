"""The order in which a person writes terms and factors: loads first, stiffness last, 3L - a and not -a + 3L."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from .parse import S

_SORTED_TERMS = 300
_GROWING = (sp.exp, sp.cosh, sp.sinh)


def is_negative_term(term: sp.Expr) -> bool:
    first = term.args[0] if term.is_Mul else term
    return bool(first.is_Number and first.is_negative)


@dataclass(frozen=True)
class Order:
    loads: Collection[sp.Expr] = frozenset()
    stiffnesses: Sequence[Collection[sp.Symbol]] = ()
    """By kind of energy, in the order of their terms."""
    unknowns: Sequence[sp.Basic] = ()
    positions: Collection[sp.Symbol] = (S,)

    @cached_property
    def _unknown(self) -> dict[sp.Basic, int]:
        return {unknown: index for index, unknown in reversed(list(enumerate(self.unknowns)))}

    def split(self, term: sp.Expr) -> tuple[sp.Rational, list[sp.Expr], list[sp.Expr]]:
        """The coefficient, the factors above the line and those below it."""
        coefficient, above, below = sp.S.One, [], []
        for factor in sp.Mul.make_args(term):
            if factor.is_Rational:
                coefficient *= factor
            elif factor.is_Float and factor.is_negative:
                coefficient = -coefficient
                above.append(-factor)
            elif factor.is_Pow and is_negative_term(factor.exp):
                below.append(factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False))
            else:
                above.append(factor)
        return coefficient, self.factors(above, leading_sum=not below), self.factors(below)

    def factors(self, factors: list[sp.Expr], leading_sum: bool = False) -> list[sp.Expr]:
        if len(factors) < 2:
            return factors
        coefficient_first = leading_sum and any(
            _base(f) in self._unknown or (f.is_Pow and f.base in self.loads) for f in factors
        )
        return sorted(factors, key=lambda factor: self._rank(factor, coefficient_first, leading_sum))

    def _rank(self, factor: sp.Expr, coefficient_first: bool, leading_sum: bool) -> tuple[Any, ...]:
        base = _base(factor)
        if base.is_Symbol:
            return *self._symbol_rank(base), 0
        if base.is_Atom:
            return 0, base.is_Number * -1, "", 0
        if base in self._unknown:
            return 1.5, 0, "", 0
        if base.is_Add and not (factor.is_Pow and not factor.exp.is_Integer):
            symbols = base.free_symbols
            if all((x := term.as_coeff_Mul()[1]) in self._unknown or x in self.loads for term in base.args):
                return 1 if leading_sum else 6.5, 0, "", 0
            if coefficient_first and all(map(symbols.isdisjoint, (self.positions, self.loads, self._unknown))):
                return 0.5, 0, "", 0
            return (
                6,
                not symbols.isdisjoint(self.positions),
                "",
                (len(base.args), len(symbols)),
            )
        return (
            (7 if base.is_Add else 9 if isinstance(base, sp.Integral) else 8),
            -isinstance(base, _GROWING),
            "",
            not isinstance(base, sp.sin),
        )

    def _symbol_rank(self, symbol: sp.Symbol) -> tuple[float, int, str]:
        name = symbol.name
        if symbol in self._unknown:
            return 1.5, self._unknown[symbol], name
        if symbol in self.loads:
            return 1, 0 if name == "alpha" else 1 if name == "Delta" else 2, name
        if any(symbol in kind for kind in self.stiffnesses):
            return (5, name[0] not in "EG", name) if name[0].isupper() else (2, 0, name)
        return (4, 0, name) if symbol in self.positions else (3, len(name) < 3, name)

    def terms(self, total: sp.Expr) -> list[sp.Expr]:
        terms = list(total.args)
        if len(terms) <= _SORTED_TERMS:
            symbols = sorted(total.free_symbols, key=self._symbol_rank)
            terms.sort(key=lambda term: self._term_rank(term, symbols))
        if not is_negative_term(terms[0]) or len({self._kind(term) for term in terms[:9]}) > 1:
            return terms
        if not is_negative_term(terms[-1]):
            return terms[::-1]
        first = next((term for term in terms if not is_negative_term(term)), terms[0])
        return [first, *(term for term in terms if term is not first)]

    def _kind(self, term: sp.Expr) -> int:
        below = {factor.base for factor in sp.Mul.make_args(term) if factor.is_Pow and is_negative_term(factor.exp)}
        return next((k for k, kind in enumerate(self.stiffnesses) if not below.isdisjoint(kind)), 0)

    def _term_rank(self, term: sp.Expr, symbols: list[sp.Symbol]) -> tuple[Any, ...]:
        powers: dict[sp.Expr, float] = {}
        rest = []
        for factor in sp.Mul.make_args(term):
            base = _base(factor)
            power = float(factor.exp) if factor.is_Pow and factor.exp.is_Rational else 1.0
            if base.is_Symbol or base in self._unknown:
                key = S if base in self.positions else base
                powers[key] = powers.get(key, 0) + power
            elif not factor.is_Rational:
                rest.append((not isinstance(base, _GROWING), type(base).__name__, power))
                powers[S] = powers.get(S, 0) + (power if base.has(*self.positions) else 0)
        unknowns = sorted((self._unknown[x], -k) for x, k in powers.items() if x in self._unknown)
        loads = [-powers.get(x, 0) for x in symbols if x in self.loads]
        others = [-powers.get(x, 0) for x in symbols]
        return (
            self._kind(term),
            sum(k for _, k in unknowns),
            unknowns,
            loads,
            powers.get(S, 0),
            term != 1,
            others,
            sorted(rest),
        )


def _base(factor: sp.Expr) -> sp.Expr:
    return factor.base if factor.is_Pow else factor
