"""Proofs that a polynomial is not negative wherever its variables, and some other polynomials (the facts), are not.

`Prover.proves` answers True only with a proof in hand. False means that it found none.
"""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, islice, pairwise
from operator import add, mul, sub
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from .inequalities import Effort, is_solvable
from .points import BITS, Ball

Poly = Any
"""A FLINT `fmpq_mpoly`."""
Powers = tuple[int, ...]
Terms = dict[Powers, fmpq]
Positive = frozenset[int]
"""The variables that cannot be zero either."""

_STEP, _PER_TERM = 100, 8
"""The effort that one attempt takes."""
_MOST_TERMS, _MOST_PRODUCTS, _POLYA, _TRIALS = 600, 40, 10, 48


class Prover:
    def __init__(self, ring: Any, constants: Mapping[int, Ball], usual: Sequence[float], effort: Effort) -> None:
        """Some variables of the ring stand for `constants`, such as π. Counterexamples are sought near `usual`."""
        self.ring, self.constants, self.effort = ring, constants, effort
        self.usual = [fmpq(*size.as_integer_ratio()) for size in usual]
        self._tables: dict[tuple[int, int], tuple[Poly, Terms]] = {}
        self.variables = [k for k in range(ring.nvars()) if k not in constants]

    def proves(self, p: Poly, facts: Sequence[Poly], positive: Positive) -> bool:
        if self._sign(p) in (0, 1):
            return True
        if not self.effort.spend(_STEP + _PER_TERM * (len(p) + sum(map(len, facts)))):
            return False
        if any(self._is_positive(-fact, positive) for fact in facts):
            return True  # No point meets the facts.
        p = _without_squares(p)
        facts = self._bearing_on(p, [fact for fact in facts if self._sign(fact) not in (0, 1)])
        if self._sign(p) == 1 or self._by_combination(p, facts):
            return True
        if all(sum(powers) <= 1 for x in (p, *facts) for powers in x.monoms()):
            return self._by_exact_combination(p, facts)
        if self._is_refuted(p, facts):
            return False
        return (
            self._by_one_ratio(p, facts, positive)
            or self._by_substitution(p, facts, positive)
            or self._term_by_term(p, facts, positive)
            or self._by_products(p, facts, positive)
            or self._by_polya(p)
        )

    def _terms(self, p: Poly, rounding: int = -1) -> Terms:
        """By the powers of the variables. A coefficient that holds a constant is rounded down (-1) or up (1)."""
        if not self.constants:
            return _as_written(p)
        if (id(p), rounding) not in self._tables:
            self.effort.spend(2 * len(p))
            self._tables[id(p), rounding] = p, self._with_constants(p, rounding)
        return self._tables[id(p), rounding][1]

    def _with_constants(self, p: Poly, rounding: int) -> Terms:
        sums: dict[Powers, Any] = {}
        with ctx.workprec(BITS):
            for powers, coefficient in p.terms():
                for k, ball in self.constants.items():
                    for _ in range(powers[k]):
                        coefficient = ball * coefficient
                key = tuple(0 if k in self.constants else int(power) for k, power in enumerate(powers))
                sums[key] = coefficient + sums.get(key, 0)
            rounded = {powers: _rounded(total, rounding) for powers, total in sums.items()}
        return {powers: coefficient for powers, coefficient in rounded.items() if coefficient}

    def _sign(self, p: Poly) -> int | None:
        """That of all its coefficients, if they have one."""
        signs = {coefficient > 0 for coefficient in (self._terms(p).values() if self.constants else p.coeffs())}
        if len(signs) != 1:
            return None if signs else 0
        return 1 if signs.pop() else -1

    def _is_positive(self, p: Poly, positive: Positive) -> bool:
        """Never zero, as well."""
        return self._sign(p) == 1 and any(_used(powers) <= positive for powers in self._terms(p))

    def _variables_of(self, p: Poly) -> set[int]:
        return _used(p.degrees()).difference(self.constants)

    def _bearing_on(self, p: Poly, facts: Sequence[Poly]) -> list[Poly]:
        """The facts that share variables with p, directly or through others. The shortest come first."""
        reach, left, found = self._variables_of(p), [(fact, self._variables_of(fact)) for fact in facts], []
        while near := [(fact, used) for fact, used in left if used & reach]:
            left = [(fact, used) for fact, used in left if not used & reach]
            found += [fact for fact, _ in near]
            reach.update(*(used for _, used in near))
        return sorted(found, key=len)

    def _is_refuted(self, p: Poly, facts: Sequence[Poly]) -> bool:
        """A quick look for a counterexample, which spares the search for a proof."""
        target, *others = (self.ring.from_dict(self._terms(x)) for x in (p, *facts))
        for factors in _scatter(len(self.usual)):
            point = list(map(mul, self.usual, factors))
            if target(*point) < 0 and all(fact(*point) > 0 for fact in others):
                return True
        return False

    def _by_combination(self, p: Poly, facts: Sequence[Poly]) -> bool:
        """Whether p is a sum of multiples of the facts, plus positive terms. This settles every linear question."""
        return bool(facts) and _is_combination(self._terms(p), [self._terms(fact, 1) for fact in facts], self.effort)

    def _by_exact_combination(self, p: Poly, facts: Sequence[Poly]) -> bool:
        """With positive constants taken as variables: rounding hides a proof with no slack, as that of 2α ≤ π."""
        is_of_use = bool(facts and self.constants) and all(ball > 0 for ball in self.constants.values())
        return is_of_use and _is_combination(_as_written(p), list(map(_as_written, facts)), self.effort)

    def _by_products(self, p: Poly, facts: Sequence[Poly], positive: Positive) -> bool:
        """As a combination of the facts and of their products, with the monomials that can cancel a negative term."""
        if self.effort.left < 0:
            return False
        products = [a * b for a, b in combinations(facts[:4], 2) if len(a) * len(b) < 40]
        tables, target = [self._terms(fact, 1) for fact in (*facts, *products)], self._terms(p)
        wanted = [powers for powers, coefficient in target.items() if coefficient < 0]
        multiples: dict[tuple[int, Powers], Terms] = {}
        for needed in wanted:
            for index, terms in enumerate(tables):
                for shift in (tuple(map(sub, needed, powers)) for powers, x in terms.items() if x < 0):
                    if (index, shift) not in multiples and all(k in positive for k, n in enumerate(shift) if n < 0):
                        multiples[index, shift] = moved = _shifted(terms, shift)
                        self.effort.spend(len(terms))
                        # A positive term that p lacks must be cancelled in its turn.
                        wanted += [powers for powers, x in moved.items() if x > 0 and powers not in target]
            if len(multiples) > _MOST_PRODUCTS:
                break
        return bool(multiples) and _is_combination(target, list(multiples.values()), self.effort)

    def _by_one_ratio(self, p: Poly, facts: Sequence[Poly], positive: Positive) -> bool:
        """When p is a polynomial in one ratio of the variables, its roots tell its sign everywhere."""
        terms = self._terms(p)
        if len(terms) < 2:
            return False
        step = tuple(map(sub, *islice(terms, 2)))
        ratio = tuple(n // math.gcd(*step) for n in step)
        if (target := _in_ratio(terms, ratio)) is None:
            return False
        usable = (fact for fact in facts if self._variables_of(fact) <= positive)
        limits = [x for fact in usable if (x := _in_ratio(self._terms(fact, 1), ratio)) is not None]
        with ctx.workprec(BITS):
            f, *others = (arb_poly(x.coeffs()) for x in (target, *limits))
            roots = positive_roots(math.prod(limits, start=target))
            places = [*roots, *stretches_between(roots)]
            return not any(f(x) < 0 and not any(limit(x) < 0 for limit in others) for x in places)

    def _by_substitution(self, p: Poly, facts: Sequence[Poly], positive: Positive) -> bool:
        """A fact a ≤ l is used up by writing l = a + x, or a = l/(1 + x), for a new variable x ≥ 0."""
        for fact, k, above, below in islice(self._substitutions(facts, positive), 2):
            target, *others = (_substituted(x, k, above, below) for x in (p, *facts) if x is not fact)
            if self.proves(target, others, positive - {k}):
                return True
        return False

    def _substitutions(self, facts: Sequence[Poly], positive: Positive) -> Iterator[tuple[Poly, int, Poly, Poly]]:
        """A fact, a variable that it bounds, and the fraction that takes the place of that variable."""
        for fact in facts:
            linear: list[Any] = [(k, *_coefficients(fact, k)) for k in self.variables if fact.degrees()[k] == 1]
            for k, rest, slope in sorted(linear, key=lambda entry: (self._sign(entry[2]) != 1, len(entry[2]))):
                x = self.ring.gen(k)
                if self._is_positive(slope, positive) and self._sign(rest) == -1:
                    yield fact, k, x - rest, slope
                elif self._is_positive(-slope, positive) and self._sign(rest) == 1:
                    yield fact, k, rest, -slope * (1 + x)

    def _term_by_term(self, p: Poly, facts: Sequence[Poly], positive: Positive) -> bool:
        """One load at a time: each power of a variable has a positive coefficient, or a quadratic has no root."""
        tied, degrees = set().union(*map(self._variables_of, facts)), p.degrees()
        for k in sorted(self._variables_of(p), key=lambda k: (k in tied, degrees[k]))[:2]:
            first, *middle, last = _coefficients(p, k)
            if not (self.proves(first, facts, positive) and self.proves(last, facts, positive)):
                continue
            if all(self.proves(coefficient, facts, positive) for coefficient in middle):
                return True
            if len(middle) == 1 and self.proves(4 * first * last - middle[0] ** 2, [*facts, -middle[0]], positive):
                return True
        return False

    def _by_polya(self, p: Poly) -> bool:
        """Pólya: a positive form, times a high enough power of the sum of its variables, has no negative term."""
        if not self.effort.spend(_MOST_TERMS):
            return False
        is_homogeneous = len({sum(powers) for powers in self._terms(p)}) == 1
        total = sum(map(self.ring.gen, self._variables_of(p)), self.ring.constant(0 if is_homogeneous else 1))
        for _ in range(_POLYA):
            if len(p := p * total) > _MOST_TERMS:
                break
            if self._sign(p) == 1:
                return True
        return False


def positive_roots(polynomial: fmpq_poly) -> list[Ball]:
    """In order, at the current precision."""
    roots = polynomial.complex_roots() if polynomial.degree() > 0 else []
    return sorted((x.real for x, _ in roots if x.imag == 0 and x.real > 0), key=arb.mid)


def stretches_between(roots: Sequence[Ball]) -> list[Ball]:
    """A positive number before the first root, one between each two, and one beyond the last."""
    marks: list[Ball] = [arb(0), *roots, 2 + 2 * sum(roots)]
    return [((low + high) / 2).mid() for low, high in pairwise(marks)]


@cache
def _scatter(count: int) -> list[list[fmpq]]:
    draw, reaches = random.Random(0), (1, 3, 8, 30) * (_TRIALS // 4)
    return [[fmpq(2) ** draw.randint(-n, n) * draw.randint(12, 23) / 17 for _ in range(count)] for n in reaches]


def _as_written(p: Poly) -> Terms:
    return {tuple(map(int, powers)): coefficient for powers, coefficient in p.terms()}


def _used(powers: Sequence[int]) -> set[int]:
    return {k for k, power in enumerate(powers) if power > 0}


def _rounded(number: Any, way: int) -> fmpq:
    """To about twenty digits. A sum that cancels to the last of its hundred digits is zero."""
    if not isinstance(number, arb):
        return number
    if number.contains(0):
        return fmpq(0)
    with ctx.workprec(64):
        mantissa, exponent = (number.upper() if way > 0 else number.lower()).man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def _without_squares(p: Poly) -> Poly:
    content, factors = p.factor_squarefree()
    return math.prod((factor for factor, power in factors if power % 2), start=p.context().constant(content))


def _shifted(terms: Terms, shift: Powers) -> Terms:
    return {tuple(map(add, powers, shift)): coefficient for powers, coefficient in terms.items()}


def _is_combination(target: Terms, multiples: Sequence[Terms], effort: Effort) -> bool:
    """A linear programme: some amount of each multiple is taken from the target, and no term may be left negative."""
    rows: dict[Powers, dict[int, fmpq]] = {powers: {} for powers in target}
    for index, terms in enumerate(multiples):
        for powers, coefficient in terms.items():
            rows.setdefault(powers, {})[index] = -coefficient
    return is_solvable([(target.get(powers, fmpq(0)), row) for powers, row in rows.items()], effort)


def _in_ratio(terms: Terms, ratio: Powers) -> fmpq_poly | None:
    """As a monomial times a polynomial in the monomial `ratio`: that polynomial."""
    lead, first = next(k for k, n in enumerate(ratio) if n), next(iter(terms))
    found = {}
    for powers, coefficient in terms.items():
        count = Fraction(powers[lead] - first[lead], ratio[lead])
        if any(a - b != count * n for a, b, n in zip(powers, first, ratio, strict=True)):
            return None
        found[int(count)] = coefficient
    return fmpq_poly([found.get(k, 0) for k in range(min(found), max(found) + 1)])


def _coefficients(p: Poly, k: int) -> list[Poly]:
    """As a polynomial in one variable, from the constant term up."""
    found = []
    while not p.is_zero():
        p, rest = divmod(p, p.context().gen(k))
        found.append(rest)
    return found


def _substituted(p: Poly, k: int, above: Poly, below: Poly) -> Poly:
    """With a fraction for one variable, and cleared of its denominator."""
    *lower, total = _coefficients(p, k) or [p]
    for power, coefficient in enumerate(reversed(lower), 1):
        total = total * above + coefficient * below**power
    return total
