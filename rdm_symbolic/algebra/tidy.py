"""Closed forms as a textbook prints them: factored, with positive factors, and as short as a small search finds.

Several equal forms are written out (whole or term by term, in sines or in cosines, with roots above or below),
and the one with the fewest operations wins.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

import sympy as sp

from .exact import Exact
from .field import Generator
from .ordering import is_negative_term
from .parse import S
from .rewriting import doubled, in_sines, lowest_terms, root_variants
from .signs import known_sign
from .tree import generator_tree, polynomial_tree, product

_SEARCHED_TERMS = 80
"""Beyond this size a polynomial is of no use on paper, and is only factored."""


def size(expr: sp.Expr, minus: float = 1.25) -> float:
    """About the number of operations. A difference weighs more than a sum, since its sign is not plain to see."""
    if expr.is_Atom:
        return int(expr.is_Rational and expr.q != 1)
    if expr.is_Pow:
        return size(expr.base, minus) + (expr.exp != -1)
    inner = sum(size(argument, minus) for argument in expr.args)
    if expr.is_Mul:
        first = expr.args[0]
        return inner + len(expr.args) - 1 - (first.is_Rational and abs(first.p) == 1)
    if expr.is_Add:
        return inner + len(expr.args) - 1 + minus * any(map(is_negative_term, expr.args))
    return inner + 1


@dataclass(frozen=True)
class Tidier:
    kinds: Sequence[Collection[sp.Symbol]] = ()
    """Sets of symbols whose terms stay apart wherever they separate, such as each kind of stiffness."""
    causes: Collection[sp.Symbol] = ()
    """Symbols whose terms stay apart when that costs little, such as the loads."""
    renamed: Mapping[Generator, sp.Expr] = field(default_factory=dict)

    def __call__(self, x: Exact) -> sp.Expr:
        if not x:
            return sp.S.Zero
        if (number := x.rational) is not None:
            return sp.Rational(number.numerator, number.denominator)
        x = lowest_terms(x)
        parts = self._apart(x, [symbol for kind in self.kinds for symbol in kind])
        if len(parts) == 1:
            return self._by_cause(x)
        by_kind: dict[tuple[bool, ...], list[Exact]] = {}
        for part in parts:
            by_kind.setdefault(tuple(not part.symbols.isdisjoint(kind) for kind in self.kinds), []).append(part)
        return sp.Add(*(self._whole_or_sum(x.field.total(group), group) for group in by_kind.values()))

    def _whole_or_sum(self, x: Exact, parts: list[Exact]) -> sp.Expr:
        whole = self._by_cause(x)
        return min(whole, sp.Add(*map(self._by_cause, parts)), key=size) if len(parts) > 1 else whole

    def _by_cause(self, x: Exact) -> sp.Expr:
        parts = self._apart(x, self.causes)
        if len(parts) == 1:
            return self.shortest(x)
        apart = sp.Add(*map(self.shortest, parts))
        if x.size > _SEARCHED_TERMS * len(parts):
            return apart
        whole = self.shortest(x)
        return apart if size(apart) <= size(whole) + len(parts) - 1 else whole

    @staticmethod
    def _apart(x: Exact, symbols: Collection[sp.Symbol]) -> list[Exact]:
        """The terms of x by powers of those symbols that no sum in the denominator holds."""
        num, den = x.parts()
        if len(num) == 1:
            return [x]
        tangled = x.field.generators_of(den / den.term_content())
        generators = [g for g in x.field.generators_of(num) if g.expr in symbols and g not in tangled]
        pieces = x.collect(generators).items() if generators else ()
        if len(pieces) < 2:
            return [x]
        return [
            lowest_terms(math.prod((g.value**k for g, k in zip(generators, powers, strict=True)), start=coefficient))
            for powers, coefficient in pieces
        ]

    def shortest(self, x: Exact) -> sp.Expr:
        return min(self._forms(x), key=size) if x.field.relations else self.factored(x)

    def _forms(self, x: Exact) -> Iterator[sp.Expr]:
        yield self.factored(x)
        if x.size > _SEARCHED_TERMS:
            return
        for variant in root_variants(x):
            yield self.factored(variant)
        for sine, cosine in _angles(x)[:3]:
            yield self.factored(in_sines(x, sine, cosine))
            angle = self.tree(sine).args[0] if isinstance(self.tree(sine), sp.sin) else None
            if angle is not None and not angle.is_Integer and (twice := doubled(x, sine, cosine)) is not None:
                renamed = {**self.renamed, sine: sp.sin(2 * angle), cosine: sp.cos(2 * angle)}
                if angle.as_coeff_Mul()[0].q > 1 or sine not in self.renamed and angle.is_Symbol:
                    yield replace(self, renamed=renamed).shortest(twice)

    def tree(self, generator: Generator) -> sp.Expr:
        if generator.expr is not None:
            return generator.expr
        if generator in self.renamed:
            return self.renamed[generator]
        memo = generator.value.field.memo
        if ("tree", generator) not in memo:
            memo["tree", generator] = generator_tree(generator, Tidier())
        return memo["tree", generator]

    def factored(self, x: Exact, depth: int = 0) -> sp.Expr:
        coefficient, factors = x.factors()
        trees, reversible = [], None
        for factor, power in _with_squares_of_sines(factors):
            if factor.size == 2:
                trees.append(self.tree(factor.generators[0]) ** power)
                coefficient *= Fraction(factor.terms()[0][0][0]) ** power
                continue
            side, settled = _orientation(factor)
            coefficient *= side ** abs(power)
            if not settled and power % 2:
                reversible = (len(trees), -factor * side, power)
            trees.append(_raised(self._sum(factor * side, depth), power))
        if coefficient < 0 and reversible:
            index, factor, power = reversible
            coefficient, trees[index] = -coefficient, _raised(self._sum(factor, depth), power)
        tree = product(sp.Rational(coefficient.numerator, coefficient.denominator), *trees)
        return _with_tangents(tree) if x.field.relations else tree

    def _sum(self, polynomial: Exact, depth: int) -> sp.Expr:
        """An irreducible polynomial, written out or gathered by one class of its generators."""
        forms = [polynomial_tree(polynomial.terms()[0], self.tree)]
        if not 3 < polynomial.size <= _SEARCHED_TERMS * (1 if depth else 5) or depth > 2:
            return forms[0]
        generators, angles = polynomial.generators, _angles(polynomial)
        classes = [
            [g for g in generators if g.expr in self.causes],
            [g for g in generators if any(g.expr in kind for kind in self.kinds)],
            [g for g in generators if g.kind not in ("symbol", "sin", "cos")],
            [g for g in generators if g.kind not in ("sin", "cos")] if angles else [],
            [g for g in generators if g.kind in ("sin", "cos")],
            [g for g in generators if g.expr == S and len(generators) > 3],
        ]
        for chosen in dict.fromkeys(tuple(chosen) for chosen in classes if 0 < len(chosen) < len(generators)):
            groups = polynomial.collect(chosen)
            if len(groups) < polynomial.size - 1:
                forms.append(sp.Add(*(self._group(chosen, *group, depth + 1) for group in groups.items())))
        for sine, cosine in angles[:2] if depth < 2 else ():
            if (other := in_sines(polynomial, sine, cosine)).size < polynomial.size:
                forms.append(self.factored(other, depth + 2))
        return min(forms, key=size)

    def _group(self, chosen: Sequence[Generator], powers: Sequence[int], coefficient: Exact, depth: int) -> sp.Expr:
        monomial = [self.tree(generator) ** power for generator, power in zip(chosen, powers, strict=True)]
        forms = [coefficient, *(in_sines(coefficient, *angle) for angle in _angles(coefficient)[:1])]
        return min((product(sp.S.One, self.factored(form, depth), *monomial) for form in forms), key=size)


def _raised(tree: sp.Expr, power: int) -> sp.Expr:
    if power == 1 or not tree.is_Mul:
        return tree**power
    return sp.Mul(*(factor**power for factor in tree.args))


def _angles(x: Exact) -> list[tuple[Generator, Generator]]:
    used = x.generators
    pairs = [(g, square.generators[0]) for g, square in x.field.relations.items() if g.kind == "sin"]
    return [(sine, cosine) for sine, cosine in pairs if sine in used or cosine in used]


def _orientation(factor: Exact) -> tuple[int, bool]:
    """The sign that makes a sum read best, and whether the choice is firm."""
    if factor.size <= _SEARCHED_TERMS and (side := known_sign(factor, search=False)):
        return side, True
    terms = factor.terms()[0]
    balance = sum(1 if coefficient > 0 else -1 for coefficient, _ in terms)
    if factor.field.s in factor.generators:
        start = factor.coefficients(factor.field.s)[0]
        if side := known_sign(start, search=False):
            return side, len(terms) > 2
    if factor.size <= 12 and factor.field.facts_about(factor.symbols) and (side := known_sign(factor)):
        return side, True
    return (1 if balance >= 0 else -1), abs(balance) > 0


def _with_squares_of_sines(factors: list[tuple[Exact, int]]) -> list[tuple[Exact, int]]:
    """(cos + 1)(cos - 1) becomes -sin², and the same with the two exchanged."""
    if not factors or not factors[0][0].field.relations:
        return factors
    powers, squares = {factor.key: power for factor, power in factors}, []
    for sine, square in factors[0][0].field.relations.items():
        if sine.kind != "sin":
            continue
        for one, other in ((sine, square.generators[0]), (square.generators[0], sine)):
            plus, minus = (one.value + 1).key, (one.value - 1).key
            if powers.get(plus, 0) * powers.get(minus, 0) > 0:
                common = min(powers[plus], powers[minus], key=abs)
                powers[plus] -= common
                powers[minus] -= common
                squares += [(other.value, common), (-other.value, common)]
    return [(factor, powers[factor.key]) for factor, _ in factors if powers[factor.key]] + squares


def _with_tangents(tree: sp.Expr) -> sp.Expr:
    if not tree.is_Mul:
        return tree
    powers = dict(factor.as_base_exp() for factor in tree.args)
    for sine in [base for base in powers if isinstance(base, sp.sin)]:
        cosine = sp.cos(sine.args[0])
        if cosine in powers and powers[cosine] == -powers[sine]:
            ratio = sp.Pow(sp.tan(sine.args[0]), powers[sine])
            rest = [factor for factor in tree.args if factor.as_base_exp()[0] not in (sine, cosine)]
            return product(sp.S.One, ratio, *rest)
    return tree
