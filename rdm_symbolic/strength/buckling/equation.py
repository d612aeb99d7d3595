"""The characteristic equation: the determinant of the stiffness matrix, in the stability functions."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ...algebra.calculus import substitute
from ...algebra.elementary import cos_sin, foresee
from ...algebra.exact import Exact
from ...algebra.parse import positive
from ...algebra.points import Point
from ...algebra.radicals import sqrt
from ...algebra.signs import known_sign
from ...algebra.zeros import zeros
from ...errors import RdmError
from ..load_cases import free_name
from .ends import pinned_struts
from .skeleton import Form, Skeleton, Strut

_MOST_FREEDOMS, _MOST_GROUPS, _MOST_TERMS, _MOST_IN_AN_ENTRY = 7, 3, 150, 400


@dataclass(frozen=True, eq=False)
class Group:
    """Struts alike in length, stiffness and axial force. They share the parameter L √(|P|/EI)."""

    struts: list[Strut]
    symbol: sp.Symbol
    side: int
    """1 in compression, -1 in tension."""
    constant: Exact
    growing: Exact
    flexibility: Exact
    shear: Exact
    """These four are taken at the most compressed end, if they vary."""

    @property
    def length(self) -> Exact:
        return self.struts[0].length

    def force(self, square: Exact) -> Exact:
        """The compression at which the parameter has this square."""
        euler = square * self.side / (self.length**2 * self.flexibility)
        return euler / (1 + euler * self.shear)

    def factor(self, square: Exact) -> Exact:
        return (self.force(square) - self.constant) / self.growing

    def square(self, factor: Exact) -> Exact:
        force = self.constant + factor * self.growing
        return force * self.side * self.length**2 * self.flexibility / (1 - force * self.shear)


def groups_of(skeleton: Skeleton, point: Point, factor: float) -> list[Group]:
    """The one nearest to buckling on its own comes first."""
    alike: dict[tuple[object, ...], list[Strut]] = {}
    for strut in (strut for strut in skeleton.struts if strut.flexibility and strut.is_loaded):
        parts = (strut.length, strut.flexibility, strut.shear, strut.constant, strut.growing, strut.bed)
        alike.setdefault(tuple(x.key for x in parts), []).append(strut)
    found = []
    for struts in alike.values():
        strut = struts[0]
        parts_at = ([substitute(x, at) for x in (strut.constant, strut.growing)] for at in (strut.low, strut.high))
        constant, growing = max(parts_at, key=lambda pair: point(pair[0]) + factor * point(pair[1]))
        flexibility, shear = (_at_stiff_end(x, strut, point) for x in (strut.flexibility, strut.shear))
        load = (point(constant) + factor * point(growing)) * point(strut.length) ** 2 * point(flexibility)
        found.append(((not growing, -load), (struts, 1 if load >= 0 else -1, constant, growing, flexibility, shear)))
    letter = free_name(skeleton.analysis, "alpha", "mu", "kappa", "psi")
    names = [f"{letter}_{k + 1}" for k in range(len(found))] if len(found) > 1 else [letter]
    ranked = sorted(zip(found, names, strict=False), key=lambda pair: pair[0][0])
    return [Group(struts, positive(name), *rest) for (_, (struts, *rest)), name in ranked]  # type: ignore[arg-type]


def _at_stiff_end(compliance: Exact, strut: Strut, point: Point) -> Exact:
    if not compliance:
        return compliance
    return 1 / max((substitute(1 / compliance, at) for at in (strut.low, strut.high)), key=point)


class Characteristic:
    """The unknown is the parameter of the first group, or the factor itself when that has none to give."""

    def __init__(self, skeleton: Skeleton, groups: Sequence[Group]) -> None:
        self.skeleton, self.groups, self.field = skeleton, groups, skeleton.field
        self.letter = positive(free_name(skeleton.analysis, "lambda", "Lambda", "gamma"))
        self.lead = groups[0] if groups and groups[0].growing and groups[0].side > 0 else None
        self.unknown = self.lead.symbol if self.lead else self.letter
        value = self.field.symbol(self.unknown).value
        self.factor = self.lead.factor(value**2) if self.lead else value
        self.pinned = pinned_struts(skeleton)
        self.framed = [group for group in groups if not set(group.struts) <= set(self.pinned)]
        """The groups whose stability functions enter the matrix."""

    @cached_property
    def freedoms(self) -> list[Hashable]:
        """Those of the matrix: not the turning of a pinned strut's ends, nor any that the loads cannot soften."""
        skeleton, ties = self.skeleton, [set(term.form) for term in self.skeleton.terms]
        reached = {freedom for term in skeleton.terms if term.softening for freedom in term.form}
        for strut in (strut for strut in skeleton.struts if strut.flexibility):
            tie = {x for form in (strut.forms[2:3] if strut in self.pinned else strut.forms[:3]) for x in form}
            ties += [tie] if strut.is_loaded or strut not in self.pinned else []
            reached |= tie if strut.is_loaded else set()
        while more := {freedom for tie in ties if tie & reached for freedom in tie} - reached:
            reached |= more
        return [freedom for freedom in skeleton.freedoms if freedom in reached]

    @property
    def is_exact(self) -> bool:
        return all(strut.is_uniform for strut in self.skeleton.struts if strut.flexibility)

    def matrix(self, bending: dict[Group, tuple[Exact, Exact]], factor: Exact) -> list[list[Exact]]:
        """`bending` gives each group's end moment per rotation, in symmetric and in antisymmetric bending."""
        skeleton, weights = self.skeleton, list[tuple[Exact, Form]]()
        group_of = {strut: group for group in self.groups for strut in group.struts}
        for strut in (strut for strut in skeleton.struts if strut.flexibility):
            span = strut.length * strut.flexibility
            plain = 2 / span, 1 / (span / 6 + 2 * strut.shear / strut.length)
            if strut not in self.pinned:
                pair = bending[group_of[strut]] if strut in group_of else plain
                weights += [(k / 2, form) for k, form in zip(pair, strut.strains, strict=True)]
            weights.append((-(strut.constant + factor * strut.growing) * strut.length, strut.forms[2]))
        weights += [(term.weight - factor * term.softening, term.form) for term in skeleton.terms]
        return [
            [self.field.total(k * f[i] * f[j] for k, f in weights if i in f and j in f) for j in self.freedoms]
            for i in self.freedoms
        ]

    def parameter(self, group: Group) -> Exact:
        """A simple multiple of the unknown where it is one, or else its own symbol."""
        own, unknown = (self.field.symbol(x).value for x in (group.symbol, self.unknown))
        ratio = (group.square(self.factor) / unknown**2).rational if self.lead else None
        root = sp.sqrt(sp.Rational(ratio)) if ratio else sp.pi
        return unknown * int(root.p) / int(root.q) if root.is_Rational and max(root.p, root.q) <= 4 else own

    def _halves(self, group: Group) -> list[sp.Symbol]:
        return [sp.Symbol(f"{name} of half {group.symbol}", real=True) for name in ("cosine", "sine")]

    @cached_property
    def factors(self) -> list[Exact]:
        """Of the determinant cleared of its poles, over free symbols for the sines. Nothing if it is too large."""
        count = len(self.freedoms)
        if not self.is_exact or count > _MOST_FREEDOMS or len(self.framed) > _MOST_GROUPS:
            return []
        if count > 3 and any(term.form and not term.softening for term in self.skeleton.terms[3:]) and self.framed:
            return []
        bending, poles = {}, self.field.one
        for group in self.framed:
            u, (cos, sin) = self.parameter(group), (self.field.symbol(x).value for x in self._halves(group))
            force = group.constant + self.factor * group.growing
            # EI is written through the parameter, so that the relation between the two cannot hide a factor.
            span = group.side * u**2 * (1 - force * group.shear) / (force * group.length)
            odd = span * group.side * (2 * sin - u * cos) / (u**2 * sin) + 2 * group.shear / group.length
            bending[group] = u * cos / (sin * span), 1 / odd
            poles *= (sin * odd.numerator) ** len(set(group.struts) - set(self.pinned))
        if (determinant := _determinant(self.matrix(bending, self.factor), self.field.one)) is None:
            return []
        for group in (group for group in self.groups if group.side > 0 and set(group.struts) & set(self.pinned)):
            poles *= math.prod(self.field.symbol(x).value for x in self._halves(group))
        whole = (determinant * poles).numerator
        halves = {x for group in self.groups for x in self._halves(group)}
        moving = {self.unknown, *(group.symbol for group in self.groups)}
        return [
            factor
            for factor, _ in (whole.factors()[1] if whole else ())
            if factor.symbols & halves or (factor.symbols & moving and known_sign(factor) is None)
        ]

    @cached_property
    def functions(self) -> list[Exact]:
        """One of them vanishes at every critical load."""
        if sum(factor.size for factor in self.factors) > _MOST_TERMS:
            return []
        foresee([*(self.parameter(group) / 2 for group in self.groups), self.field.symbol(self.unknown).value / 2])
        halves = [self.field.symbol(x) for group in self.groups for x in self._halves(group)]
        # Those of odd degree in the half angles are written together, as sin α for sin(α/2) cos(α/2).
        odd = [factor for factor in self.factors if sum(next(iter(factor.collect(halves)))) % 2]
        parts = [factor for factor in self.factors if factor not in odd]
        while odd:
            first = odd.pop(0)
            twin = next((f for f in odd if f.symbols == first.symbols or f.size == first.size == 2), None)
            is_pair = twin is not None and (first * twin).size <= 3
            parts.append(first * odd.pop(odd.index(twin)) if twin and is_pair else first)
        return [self._in_sines(part) for part in parts]

    def _in_sines(self, x: Exact) -> Exact:
        for group in self.groups:
            half = self.parameter(group) / 2
            values = cos_sin(half) if group.side > 0 else [self._hyperbolic(f, half) for f in (sp.cosh, sp.sinh)]
            for symbol, value in zip(self._halves(group), values, strict=True):
                x = substitute(x, value, symbol)
        return x

    def written(self, function: Exact) -> sp.Expr:
        """With no numerical factor."""
        form = self.skeleton.analysis.tidy.whole(function).as_coeff_Mul()[1]
        return -form if form.is_Add and form.could_extract_minus_sign() else form

    def _hyperbolic(self, function: type, angle: Exact) -> Exact:
        return self.field.adjoin("wave", expr=function(self.skeleton.analysis.tidy(angle)), positive=True).value

    def algebraic_roots(self) -> Iterator[Exact]:
        """The critical factors that involve no sine: those of springs and of rigid members."""
        s, others = self.field.s.value, {x for group in self.groups for x in (group.symbol, *self._halves(group))}
        for factor in (f for f in self.factors if f.symbols.isdisjoint(others - {self.unknown})):
            powers = factor.coefficients(self.field.symbol(self.unknown))
            powers = powers[::2] if self.lead else powers
            if len(powers) < 2:
                continue
            polynomial = self.field.total(c * s**k for k, c in enumerate(powers))
            try:
                scale = -powers[0] / powers[1] if powers[0] and powers[1] else self.field.one
                roots = zeros(polynomial, scale)[0]
            except RdmError:
                continue
            yield from (self.lead.factor(root) if self.lead else root for root in roots)

    def inverse_roots(self) -> list[Exact] | None:
        """One over each critical factor of the joints, if the determinant is a polynomial that can be solved."""
        if self.framed or not self.is_exact or len(self.freedoms) > _MOST_FREEDOMS:
            return None
        s = self.field.s
        if (determinant := _determinant(self.matrix({}, 1 / s.value), self.field.one)) is None:
            return None
        *lower, leading = determinant.numerator.coefficients(s)
        scale = -lower[-1] / leading if lower and lower[-1] else self.field.one
        roots, unsolved = zeros(determinant.numerator, scale)
        return None if unsolved else roots

    def root(self, factor: Exact) -> Exact:
        """The unknown, at a critical factor."""
        return sqrt(self.lead.square(factor)) if self.lead else factor


def _determinant(matrix: list[list[Exact]], one: Exact) -> Exact | None:
    """None if it swells. The matrix is that of a stable structure at no load, so its pivots are not zero."""
    product = one
    while matrix:
        if any(x.size > _MOST_IN_AN_ENTRY for row in matrix for x in row):
            return None
        (pivot, *top), *others = matrix
        product *= pivot
        matrix = [
            [x - row[0] * y / pivot for x, y in zip(row[1:], top, strict=True)] if row[0] else row[1:] for row in others
        ]
    return product
