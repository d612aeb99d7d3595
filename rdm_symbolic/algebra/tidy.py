"""Closed forms as a textbook prints them: factored, with positive factors, and as short as a small search finds.

Several equal forms are weighed (whole or term by term, in sines or in cosines, with roots above or below), and
the one with the fewest operations wins.
"""

import math
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice

import sympy as sp

from .calculus import lift, substitute
from .elementary import cos_sin
from .exact import Exact
from .field import Field, Generator
from .forms import Form, added, leaf, multiplied, shortest, written_out
from .hyperbolic import has_waves, hyperbolic_forms
from .proofs import evident_sign
from .rewriting import angles_of, doubled, in_sines, lowest_terms, root_variants, with_squares_of_sines
from .sampling import searching_points
from .tree import generator_tree

_SEARCHED_TERMS = 24
"""Beyond this size only the first way of gathering terms is tried."""
_GATHERED_TERMS = 200
"""Beyond this size a polynomial is of no use on paper, and is only factored."""
_DEEPEST = 3


@dataclass(frozen=True)
class Tidier:
    kinds: Sequence[Collection[sp.Symbol]] = ()
    """Sets of symbols whose terms stay apart wherever they separate, such as each kind of stiffness."""
    causes: Collection[sp.Symbol] = ()
    """Symbols whose terms stay apart when that costs little, such as the loads."""
    renamed: Mapping[Generator, sp.Expr] = field(default_factory=dict)
    familiar: Sequence[sp.Expr] = ()
    """Polynomials in the form that books give them, such as D⁴ - d⁴. One that divides a quantity may stay so."""
    _sums: dict[Hashable, Form] = field(default_factory=dict, init=False, compare=False)

    def __call__(self, x: Exact) -> sp.Expr:
        tree = self.form(x).tree()
        if isinstance(tree, sp.Min | sp.Max):
            return tree
        if x.field.hides_zeros and any(isinstance(g.expr, sp.Float) for g in x.field.generators) and tree.has(sp.Float):
            # At a root known only as a decimal, exact constants are no longer of use.
            return sp.factor_terms(sp.expand(tree.evalf(15)))
        return tree

    def form(self, x: Exact) -> Form:
        if not x or x.rational is not None:
            return multiplied(x.rational or Fraction(0), [])
        if has_waves(x):
            return added([self._hyperbolic(part) for part in self._apart(x, self.causes)])
        if x.size > _GATHERED_TERMS:
            return self._factored(x, depth=_DEEPEST)
        x = lowest_terms(x)
        parts = self._apart(x, [symbol for kind in self.kinds for symbol in kind])
        parts = [finer for part in parts for finer in self._without_poles(part)]
        if len(parts) == 1:
            return self._by_cause(x)
        by_kind: dict[tuple[bool, ...], list[Exact]] = {}
        for part in parts:
            by_kind.setdefault(tuple(not part.symbols.isdisjoint(kind) for kind in self.kinds), []).append(part)
        return added([self._whole_or_sum(group) for group in by_kind.values()])

    def whole(self, x: Exact) -> sp.Expr:
        """As one product."""
        if has_waves(x):
            return self(x)
        return self._product(x).tree() if x else sp.S.Zero

    def _hyperbolic(self, x: Exact) -> Form:
        if not has_waves(x):
            return self._product(x)
        return shortest([self._factored(way, 1) for way in hyperbolic_forms(x, Tidier())])

    def _without_poles(self, x: Exact) -> list[Exact]:
        """A plain term such as P l/GS leaves a fraction whose denominator also holds GS in a sum."""
        den = x.parts()[1]
        if len(den) == 1 or x.size > _SEARCHED_TERMS:
            return [x]
        for generator, power in x.field.terms(den.term_content())[0][1]:
            is_plain = all(g is generator or generator.expr not in g.symbols for g in x.generators)
            if power == 1 and is_plain and any(generator.expr in kind for kind in self.kinds[1:]):
                term = substitute(x * generator.value, x.field.zero, generator.expr) / generator.value
                if len(term.parts()[1]) == 1 and (x - term).size < x.size:
                    return [*self._without_poles(x - term), term]
        return [x]

    def _whole_or_sum(self, parts: list[Exact]) -> Form:
        apart = added([self._by_cause(part) for part in parts])
        return shortest([self._by_cause(parts[0].field.total(parts)), apart]) if len(parts) > 1 else apart

    def _by_cause(self, x: Exact) -> Form:
        parts = self._apart(x, self.causes)
        apart = added([self._product(part) for part in parts])
        if len(parts) == 1 or x.size > 4 * _SEARCHED_TERMS:
            return apart
        whole = self._product(x)
        return apart if apart.size <= whole.size + len(parts) - 1 else whole

    @staticmethod
    def _apart(x: Exact, symbols: Collection[sp.Symbol]) -> list[Exact]:
        """The terms of x by powers of those symbols that no sum in the denominator holds."""
        num, den = x.parts()
        if len(num) == 1 or len(den) > _GATHERED_TERMS:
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

    def _product(self, x: Exact) -> Form:
        return shortest(list(self._products(x))) if x.field.relations else self._factored(x)

    def _products(self, x: Exact) -> Iterator[Form]:
        yield self._factored(x)
        if x.size > _SEARCHED_TERMS + 8:
            return
        for variant in (variant for variant in root_variants(x) if variant.size <= x.size + 2 and variant.key != x.key):
            form = self._factored(variant)
            # Books keep the roots of numbers above the line.
            is_irrational = any(g.kind == "sqrt" and not g.symbols for g in variant.denominator.generators)
            yield replace(form, size=form.size + 3 * is_irrational)
        for sine, cosine in angles_of(x)[:3]:
            if (other := in_sines(x, sine, cosine)).key != x.key:
                yield self._factored(other)
            angle = self.tree(sine).args[0] if isinstance(self.tree(sine), sp.sin) else sp.S.One
            halved = angle.as_coeff_Mul()[0].q > 1 and not angle.is_number
            if (halved or angle.is_Symbol) and (twice := doubled(x, sine, cosine)) is not None:
                renamed = {**self.renamed, sine: sp.sin(2 * angle), cosine: sp.cos(2 * angle)}
                yield replace(self, renamed=renamed)._product(twice)

    def tree(self, generator: Generator) -> sp.Expr:
        if generator.expr is not None:
            return generator.value.field.lettered.get(generator.expr, generator.expr)
        if name := self.renamed.get(generator) or generator.value.field.names.get(generator):
            return name
        memo = generator.value.field.memo
        if ("tree", generator) not in memo:
            memo["tree", generator] = generator_tree(generator, Tidier())
        return memo["tree", generator]

    def _factored(self, x: Exact, depth: int = 0) -> Form:
        for form in (form for form in self.familiar if form.free_symbols <= x.symbols):
            block, powers = lift(x.field, form), {factor.key: k for factor, k in x.factors()[1]}
            for side in (1, -1) if block.size > 2 else ():
                if all(side * powers.get(factor.key, 0) >= k > 0 for factor, k in block.factors()[1]):
                    rest = self._factored(x / block**side, depth)
                    kept = multiplied(Fraction(1), [(rest, 1), (leaf(form), side)])
                    return shortest([replace(kept, size=kept.size - 2), self._irreducible(x, depth)])
        return self._irreducible(x, depth)

    def _irreducible(self, x: Exact, depth: int) -> Form:
        coefficient, factors = x.factors()
        factors = with_squares_of_sines(factors)
        factors = _unfactored(factors, 1) + _unfactored(factors, -1)
        powers: dict[Generator, int] = {}
        sums: list[tuple[Exact, int]] = []
        reversible = None
        for factor, power in factors:
            if factor.size == 2:
                ((sign, ((generator, _),)),) = factor.terms()[0]
                powers[generator] = powers.get(generator, 0) + power
                coefficient *= sign ** abs(power)
                continue
            side, settled = _orientation(factor)
            coefficient *= side ** abs(power)
            if not settled and power % 2:
                reversible = len(sums)
            sums.append((factor if side > 0 else -factor, power))
        if coefficient < 0 and reversible is not None:
            coefficient, sums[reversible] = -coefficient, (-sums[reversible][0], sums[reversible][1])
        return multiplied(coefficient, [*self._monomial(powers), *((self._sum(f, depth), k) for f, k in sums)])

    def _monomial(self, powers: Mapping[Generator, int]) -> list[tuple[Form, int]]:
        trees = {self.tree(generator): power for generator, power in powers.items() if power}
        for sine in [tree for tree in trees if isinstance(tree, sp.sin)]:
            if trees.get(cosine := sp.cos(sine.args[0])) == -trees[sine]:
                del trees[cosine]
                trees[sp.tan(sine.args[0])] = trees.pop(sine)
        return [(leaf(tree), power) for tree, power in trees.items()]

    def _sum(self, polynomial: Exact, depth: int) -> Form:
        """An irreducible polynomial, written out or gathered by one class of its generators."""
        if not 3 - bool(polynomial.field.relations) < polynomial.size <= _GATHERED_TERMS or depth >= _DEEPEST:
            return written_out(polynomial.terms()[0], self.tree)
        key = (polynomial.key, depth, *polynomial.field.facts)
        if key not in self._sums:
            forms = [written_out(polynomial.terms()[0], self.tree)]
            forms += islice(self._gatherings(polynomial, depth), 1 if polynomial.size > _SEARCHED_TERMS else None)
            self._sums[key] = shortest(forms)
        return self._sums[key]

    def _gatherings(self, polynomial: Exact, depth: int) -> Iterator[Form]:
        generators, angles = polynomial.generators, angles_of(polynomial)
        if len(angles) == 2 and len(generators) == 4 and not self.renamed:
            yield from self._compound_angle(polynomial, *(sine for sine, _ in angles))
        classes = [
            causes := [g for g in generators if g.expr in self.causes],
            [g for g in generators if any(g.expr in kind for kind in self.kinds)],
            [g for g in generators if g.symbols] if polynomial.size > 8 else [],
            [g for g in generators if g.kind not in ("symbol", "sin", "cos")],
            [g for g in generators if g.kind not in ("sin", "cos")] if angles else [],
            [g for g in generators if g.kind in ("sin", "cos")],
            [g for g in generators if g is polynomial.field.s and len(generators) > 3],
        ]
        for chosen in dict.fromkeys(tuple(chosen) for chosen in classes if 0 < len(chosen) < len(generators)):
            groups = polynomial.collect(chosen)
            if len(groups) < polynomial.size - 1:
                yield added([self._group(chosen, *group, depth + 1) for group in groups.items()])
                if list(chosen) == causes:
                    return
        for generator in generators if polynomial.size in (5, 6) and depth < 2 else ():
            # l⁴ + 16 f² (l - 2s)², for the slope of a parabola.
            groups = polynomial.collect([generator])
            if len(groups) == 2 and any(k > 1 for c in groups.values() for f, k in c.factors()[1] if f.size > 2):
                yield added([self._group([generator], *group, depth + 1) for group in groups.items()])
        for sine, cosine in angles[:2] if depth < 2 else ():
            if (other := in_sines(polynomial, sine, cosine)).size < polynomial.size:
                yield self._factored(other, depth + 2)

    def _compound_angle(self, polynomial: Exact, *sines: Generator) -> Iterator[Form]:
        """sin(α + β), and its like."""
        first, second = (sine.arguments[0] for sine in sines)
        for angle in (first + second, first - second):
            for function, value in zip((sp.cos, sp.sin), cos_sin(angle), strict=True):
                if polynomial in (value, -value):
                    yield multiplied(Fraction(1 if polynomial == value else -1), [(leaf(function(self(angle))), 1)])

    def _group(self, chosen: Sequence[Generator], powers: Sequence[int], coefficient: Exact, depth: int) -> Form:
        others = (in_sines(coefficient, *angle) for angle in angles_of(coefficient)[:1])
        ways = [coefficient, *(other for other in others if other.key != coefficient.key)]
        monomial = self._monomial(dict(zip(chosen, powers, strict=True)))
        best = shortest([self._factored(way, depth) for way in ways])
        form = multiplied(Fraction(1), [(best, 1), *monomial])
        return replace(form, size=form.size - 1) if coefficient.rational in (1, -1) and monomial else form


def definitions(field: Field) -> dict[sp.Symbol, sp.Expr]:
    """What the letters of `Field.names` stand for."""
    return {name: generator_tree(generator, Tidier()) for generator, name in field.names.items()}


def spelt_out(field: Field, expr: sp.Expr) -> sp.Expr:
    if not field.names:
        return expr
    return expr.xreplace({short: whole for whole, short in field.lettered.items()} | definitions(field))


def _unfactored(factors: list[tuple[Exact, int]], side: int) -> list[tuple[Exact, int]]:
    """Those above (1) or below (-1) the line; a³ + b³ stays whole rather than (a + b)(a² - ab + b²), as π² - 4 does."""
    own = [(factor, power) for factor, power in factors if power * side > 0]
    sums = [factor for factor, power in own if power == side and 2 < factor.size < 7]
    if len(sums) == 2 and not sums[0].field.relations.keys() & {*sums[0].generators, *sums[1].generators}:
        whole = sums[0] * sums[1]
        if whole.size + (3 if whole.symbols else 2) < sums[0].size + sums[1].size:
            return [(whole, side), *(pair for pair in own if not any(pair[0] is factor for factor in sums))]
    return own


def _orientation(factor: Exact) -> tuple[int, bool]:
    """The sign that makes a sum read best, and whether the choice is firm."""
    field, terms = factor.field, factor.terms()[0]
    if side := evident_sign(factor):
        return side, True
    if len(terms) <= 12 and (not factor.symbols or field.facts_about(factor.symbols)):
        values = [point(factor) for point in islice(searching_points(field, factor.symbols), 12)]
        if min(values) > 0 or max(values) < 0:
            return (1 if values[0] > 0 else -1), True
    if field.s in factor.generators and (start := factor.coefficients(field.s)[0]):
        return _orientation(start)[0], True
    balance = sum(1 if coefficient > 0 else -1 for coefficient, _ in terms)
    return (1 if balance >= 0 else -1), abs(balance) > 0
