"""The numbers of one problem: its symbols, the roots and functions built on them, and what is known of them.

π, roots, sines and logarithms are generators of a polynomial ring, which grows as they appear. Roots and sines
come with a relation that makes zero decidable. Where generators may be tied in other ways (nested roots,
cos 20° and cos 40°, integrals), they are marked as not `independent`, and zero is decided in ball arithmetic.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from typing import Any, TypeVar

import sympy as sp
from flint import fmpq_mpoly_ctx, fmpz_mpoly_ctx

from .exact import Exact, Operand, Poly, Terms
from .parse import S
from .points import Point
from .roots import OuterRoot
from .sampling import typical_points

T = TypeVar("T")
_SPARE = 4
_MOST_CONJUGATES = 3
_FEW_TERMS = 20
_MOST_FACTORED = 2000
_KINKED = (sp.Max, sp.Min, sp.Abs, sp.Piecewise, sp.Heaviside, sp.sign, OuterRoot)


@dataclass(eq=False)
class Generator:
    index: int
    kind: str
    """"symbol", "pi", "integral", "opaque", "root4", "wave" (for writing), or a function's name."""
    arguments: tuple[Exact, ...]
    expr: Any
    """The sympy form of a symbol, of π, or of an opaque generator."""
    symbols: frozenset[sp.Symbol]
    positive: bool
    independent: bool
    value: Exact

    @property
    def is_plain(self) -> bool:
        """Distinct products of these are in no rational ratio, so that their waves are not tied to each other."""
        return self.kind in ("symbol", "pi", "root4") or (self.kind == "sqrt" and self.independent)

    @property
    def has_kinks(self) -> bool:
        """As Max(a, b) has. It equals a on a whole range of values, so no test at a point can tell the two apart."""
        is_own = self.kind == "opaque" and bool(self.symbols) and self.expr.has(*_KINKED)
        return is_own or any(g.has_kinks for argument in self.arguments for g in argument.generators)

    @property
    def is_plain_wave(self) -> bool:
        """No polynomial ties it to its symbols, as one would exp(log(x)/2)."""
        return self.kind in ("exp", "tan", "sin", "cos") and all(g.is_plain for g in self.arguments[0].generators)


@dataclass(frozen=True, eq=False)
class Fact:
    """`smaller` < `larger`."""

    smaller: Exact
    larger: Exact
    margin: Exact
    symbols: frozenset[sp.Symbol]
    origin: str
    """"given"; "implied", as that a position lies on its member; "needed" for the answer to exist; taken from the
    "values"; suggested by "trial"; or "local" to one computation."""

    def holds_at(self, point: Point) -> bool:
        """At a tie both orders hold."""
        return point(self.margin) >= 0


@dataclass(frozen=True, eq=False)
class Claim(Fact):
    """What a result relies on that is no inequality. It travels with the facts, and to a proof it says only 0 < 1.

    It is "unproved" but has passed every trial, or it is "valued": true for the given values only.
    """

    test: Callable[[Point], bool]

    def holds_at(self, point: Point) -> bool:
        return self.test(point)


class Field:
    def __init__(self, symbols: Iterable[sp.Symbol], values: Mapping[sp.Symbol, sp.Expr] | None = None) -> None:
        symbols = sorted(symbols, key=lambda symbol: symbol.name)
        self.values = values or {}
        self.sizes: Mapping[sp.Symbol, float] = {}
        """Where numbers in SI units stand beside the symbols: how large each is likely to be."""
        self.variables = frozenset([S])
        """What takes every value in its range, so that no value or assumption can stand for it: s, or a size sought."""
        self.facts: list[Fact] = []
        self.generators: list[Generator] = []
        self.relations: dict[Generator, Exact] = {}
        """The square of each root and sine."""
        self.names: dict[Generator, sp.Symbol] = {}
        self.lettered: dict[sp.Expr, sp.Expr] = {}
        """A `Max` that is kept whole, as it reads with those names."""
        """The letters that short forms write for some generators."""
        self.hides_zeros = False
        self.memo: dict[Hashable, Any] = {}
        """Work worth keeping for the life of this problem: lifted formulas, integrals, sample points."""
        self._by_key: dict[Hashable, Generator] = {}
        self._suspended: dict[Generator, Exact] = {}
        self._resize(len(symbols) + 1 + _SPARE)
        self.zero, self.one = self.of(0), self.of(1)
        for symbol in symbols:
            self.symbol(symbol)
        self.s = self.symbol(S)

    def _resize(self, size: int) -> None:
        # The newest generator leads the lexicographic order, so that a remainder applies its relation.
        self.ring = fmpz_mpoly_ctx.get(tuple(f"g{index}" for index in reversed(range(size))), "lex")
        self._size, self._unit = size, self.ring.constant(1)

    def slot(self, generator: Generator) -> int:
        return self._size - 1 - generator.index

    def find(self, key: Hashable) -> Generator | None:
        return self._by_key.get(key)

    def adjoin(
        self,
        kind: str,
        *arguments: Exact,
        expr: Any = None,
        positive: bool = False,
        independent: bool = True,
        square: Exact | None = None,
    ) -> Generator:
        """The generator `kind(*arguments)`, made on first use."""
        key = (kind, expr, *(argument.key for argument in arguments))
        if key in self._by_key:
            return self._by_key[key]
        index = len(self.generators)
        if index == self._size:
            self._resize(index + max(_SPARE, index // 2))
        symbols = [argument.symbols for argument in arguments]
        if kind == "integral":
            symbols[0] -= {S}
        symbols.append(frozenset(() if expr is None else expr.free_symbols))
        value = self.polynomial(self.ring.gen(self._size - 1 - index))
        generator = Generator(index, kind, arguments, expr, frozenset().union(*symbols), positive, independent, value)
        self.generators.append(generator)
        self._by_key[key] = generator
        self.hides_zeros |= not independent
        if square is not None:
            self.relations[generator] = square
        return generator

    def symbol(self, symbol: sp.Symbol) -> Generator:
        return self.adjoin("symbol", expr=symbol, positive=bool(symbol.is_positive))

    @property
    def pi(self) -> Exact:
        return self.adjoin("pi", expr=sp.pi, positive=True).value

    def of(self, number: Operand) -> Exact:
        if isinstance(number, Exact):
            return number
        den = self._unit if number.denominator == 1 else self._unit * number.denominator
        return Exact(self, self._unit * number.numerator, den)

    def polynomial(self, poly: Poly) -> Exact:
        return Exact(self, poly, self._unit)

    def cancelled(self, num: Poly, den: Poly) -> Exact:
        if not den.is_one() and not (common := num.gcd(den)).is_one():
            num, den = num / common, den / common
        return Exact(self, num, den)

    def fraction(self, num: Poly, den: Poly) -> Exact:
        return self.cancelled(self.reduced(num) if self.relations else num, den)

    def quotient(self, num: Poly, den: Poly) -> Exact:
        """A fraction with any denominator. Roots leave it when they are plain factors, or a few numbers."""
        while lone := [g for g in self.generators_of(den.term_content()) if g in self.relations]:
            root, square = lone[-1].value.parts()[0], self.relations[lone[-1]].parts()[0]
            num, den = num * root, den / root * square
        if len(den) > 1:
            number = den / den.term_content()
            used = self.generators_of(number)
            if len(used) <= _MOST_CONJUGATES and all(g.kind == "sqrt" and not g.symbols for g in used):
                conjugate, norm = self.norm(number)
                if not norm.is_zero():
                    num, den = num * conjugate, den.term_content() * norm
        return self.fraction(num, den) if den.leading_coefficient() > 0 else self.fraction(-num, -den)

    def reduced(self, poly: Poly, relations: Mapping[Generator, Exact] | None = None) -> Poly:
        relations = self.relations if relations is None else relations
        if poly.total_degree() < 2:
            return poly
        degrees = poly.degrees()
        for generator in reversed(list(relations)):
            if degrees[self.slot(generator)] > 1:
                poly = poly % (generator.value.parts()[0] ** 2 - relations[generator].parts()[0])
                degrees = poly.degrees()
        return poly

    def norm(self, poly: Poly, among: Iterable[Generator] | None = None) -> tuple[Poly, Poly]:
        """The product of the conjugates of `poly`, and its product with `poly`, which is free of roots and sines."""
        conjugates, poly = self._unit, self.reduced(poly)
        for generator in reversed(list(self.relations if among is None else among)):
            if poly.degrees()[self.slot(generator)] > 0:
                conjugate = 2 * poly.subs({self.slot(generator): 0}) - poly
                conjugates, poly = self.reduced(conjugates * conjugate), self.reduced(poly * conjugate)
        return conjugates, poly

    @contextmanager
    def unreduced(self) -> Iterator[None]:
        """Compute as if roots and sines were free, so that common factors show. Zero is still recognised."""
        hid = self.hides_zeros
        self._suspended, self.relations = self.relations, {}
        self.hides_zeros = hid or bool(self._suspended)
        try:
            yield
        finally:
            self.relations, self._suspended, self.hides_zeros = self._suspended, {}, hid

    def vanishes(self, x: Exact) -> bool:
        num = x.parts()[0]
        if len(num) == 1 and all(g.positive or g.kind == "symbol" for g in self.generators_of(num)):
            return False
        if self._suspended and self.reduced(num, self._suspended).is_zero():
            return True
        if all(generator.independent for generator in self.generators_of(num)):
            return False
        if kinked := [generator for generator in self.generators_of(num) if generator.has_kinks]:
            return not any(map(self.polynomial, self.collect(num, kinked).values()))
        tests = (self._specialised(num), num) if len(num) > _FEW_TERMS else (num,)
        return all(
            point.is_zero(test)
            for test in map(self.polynomial, tests)
            for point in typical_points(self, test.symbols, 2)
        )

    def _specialised(self, poly: Poly) -> Poly:
        """With integers for the symbols that no other generator is tied to: far fewer terms, and zero if `poly` is."""
        generators = self.generators_of(poly)
        tied = {x for g in generators if g.kind != "symbol" and not g.is_plain_wave for x in g.symbols}
        return poly.subs({self.slot(g): 2 + g.index for g in generators if g.kind == "symbol" and g.expr not in tied})

    def generators_of(self, *polys: Poly) -> list[Generator]:
        used: set[int] = set()
        for poly in polys:
            if not poly.is_constant():
                used.update(compress(range(self._size - 1, -1, -1), poly.degrees()))
        return [self.generators[index] for index in sorted(used)]

    def terms(self, poly: Poly) -> Terms:
        slots = [(generator, self.slot(generator)) for generator in self.generators_of(poly)]
        return [
            (int(coefficient), [(generator, int(powers[slot])) for generator, slot in slots if powers[slot]])
            for powers, coefficient in zip(poly.monoms(), poly.coeffs(), strict=True)
        ]

    def collect(self, poly: Poly, generators: Sequence[Generator]) -> dict[tuple[int, ...], Poly]:
        pieces: dict[tuple[int, ...], Poly] = {} if poly.is_zero() else {(): poly}
        for generator in generators:
            variable, finer = generator.value.parts()[0], {}
            for powers, rest in pieces.items():
                power = 0
                while not rest.is_zero():
                    rest, piece = divmod(rest, variable)
                    if not piece.is_zero():
                        finer[*powers, power] = piece
                    power += 1
            pieces = finer
        return pieces

    def factor(self, poly: Poly) -> tuple[int, list[tuple[Poly, int]]]:
        if len(poly) == 1:
            ((coefficient, powers),) = self.terms(poly)
            return coefficient, [(generator.value.parts()[0], power) for generator, power in powers]
        if len(poly) > _MOST_FACTORED and any(g.kind == "integral" for g in self.generators_of(poly)):
            # Among so many generators, the search for other factors has no end in sight.
            monomial = poly.term_content() * (1 if poly.leading_coefficient() > 0 else -1)
            coefficient, plain = self.factor(monomial)
            return coefficient, [*plain, (poly / monomial, 1)]
        try:
            content, factors = poly.factor()
        except OverflowError:
            # python-flint 0.9 cannot sort integer factors that differ in a large coefficient; rational ones it can.
            rationals = fmpq_mpoly_ctx.get(self.ring.names(), "lex")
            content, found = rationals.from_dict(poly.to_dict()).factor()
            factors = [(self.ring.from_dict({m: c.p for m, c in factor.terms()}), k) for factor, k in found]
        return int(content), [(factor, int(power)) for factor, power in factors]

    def cached(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self.memo:
            self.memo[key] = compute()
        return self.memo[key]

    def kept(self, key: Hashable, compute: Callable[[], T]) -> T:
        """As `cached`, for work that may record facts. They are recorded again at each use."""
        key = (key, self.variables)
        if key not in self.memo:
            self.memo[key] = compute(), [fact for fact in self.facts if fact.origin != "local"]
        value, facts = self.memo[key]
        self.facts += [fact for fact in facts if fact not in self.facts]
        return value

    def total(self, terms: Iterable[Operand]) -> Exact:
        return sum(terms, self.zero)  # type: ignore[return-value]

    def dot(self, pairs: Iterable[tuple[Exact, Exact]]) -> Exact:
        """A sum of products, over one denominator and cancelled once: the way to add large fractions."""
        pairs = list(pairs)
        num, den = self._unit * 0, self._unit
        for (a, b), (c, d) in ((x.parts(), y.parts()) for x, y in pairs):
            below = b * d
            if below == den:
                num += a * c
            else:
                common = den.gcd(below)
                more = below / common
                num, den = num * more + a * (c * (den / common)), den * more
        return self.fraction(num, den)

    def record(self, smaller: Exact, larger: Exact, origin: str) -> None:
        # One object for each fact, so that the points sampled under it are found again.
        if (key := ("fact", smaller.key, larger.key, origin)) not in self.memo:
            margin = larger - smaller
            self.memo[key] = Fact(smaller, larger, margin, margin.symbols, origin)
        if self.memo[key].symbols and self.memo[key] not in self.facts:
            self.facts.append(self.memo[key])

    def claim(self, origin: str, test: Callable[[Point], bool]) -> None:
        self.facts.append(Claim(self.zero, self.one, self.one, frozenset(), origin, test))

    @contextmanager
    def seeking(self, symbol: sp.Symbol) -> Iterator[None]:
        """Inside, the symbol is a variable, whatever value it was given."""
        kept = self.values, self.variables
        self.values = {x: value for x, value in self.values.items() if x != symbol}
        self.variables |= {symbol}
        try:
            yield
        finally:
            self.values, self.variables = kept

    @contextmanager
    def scope(self, facts: Iterable[Fact] = ()) -> Iterator[None]:
        """Facts given here, or recorded inside, are forgotten at the end."""
        kept = self.facts
        self.facts = [*kept, *(fact for fact in facts if fact not in kept)]
        try:
            yield
        finally:
            self.facts = kept

    @contextmanager
    def between(self, low: Exact, high: Exact, variable: Exact | None = None) -> Iterator[None]:
        """Inside, `variable` (by default s) is known to lie in the interval."""
        count = len(self.facts)
        self.record(low, variable or self.s.value, "local")
        self.record(variable or self.s.value, high, "local")
        local = self.facts[count:]
        try:
            yield
        finally:
            self.facts = [fact for fact in self.facts if fact not in local]

    def stretch(self) -> tuple[Exact, Exact] | None:
        """The interval in which s was last said to lie."""
        lows = [fact.smaller for fact in self.facts if fact.larger == self.s.value]
        highs = [fact.larger for fact in self.facts if fact.smaller == self.s.value]
        return (lows[-1] if lows else self.zero, highs[-1]) if highs else None

    def facts_about(self, symbols: Iterable[sp.Symbol]) -> list[Fact]:
        """The facts that bear on these symbols, directly or through others."""
        reach, count = set(symbols), -1
        while count != len(reach):
            count = len(reach)
            related = [fact for fact in self.facts if not reach.isdisjoint(fact.symbols)]
            reach.update(*(fact.symbols for fact in related))
        return related


def as_fraction(number: sp.Rational) -> Fraction:
    return Fraction(int(number.p), int(number.q))
