"""Functions of s on a member that change their formula at given positions.

They are kept in Macaulay's way, as terms that each switch on at a position, so that the order of two positions
is asked for only when a result depends on it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, cmp_to_key
from itertools import pairwise

import sympy as sp

from ..errors import InputError, NoClosedFormError, UndecidedError
from .calculus import lift, substitute, value_at, varying
from .exact import Exact
from .field import Field
from .integrals import integral, running_integral
from .parse import S
from .signs import compare, is_zero_at_values, known_sign, sign, sign_along
from .spelling import spell
from .tree import expanded
from .zeros import conditions_for, zeros_between

Piece = tuple[Exact, Exact, Exact]
"""From, to, and the formula in between."""


def order(a: Exact, b: Exact) -> int:
    """Of two positions on a member."""
    if not a or not b:
        return bool(a) - bool(b)
    return compare(a, b, "the answer depends on the order of two positions")


def in_order(positions: Iterable[Exact]) -> list[Exact]:
    distinct: list[Exact] = []
    for position in positions:
        if position not in distinct:
            distinct.append(position)
    return sorted(distinct, key=cmp_to_key(order))


@dataclass(frozen=True, eq=False)
class Stepped:
    extent: Exact
    steps: tuple[tuple[Exact, Exact], ...] = ()
    """Pairs of a position and of what is added beyond it. None is at the far end, and none adds zero."""

    @classmethod
    def of(cls, extent: Exact, steps: Iterable[tuple[Exact, Exact]]) -> Stepped:
        merged: list[tuple[Exact, Exact]] = []
        for start, term in steps:
            for index, (other, total) in enumerate(merged):
                if other is start or other == start:
                    merged[index] = (other, total + term)
                    break
            else:
                merged.append((start, term))
        return cls(extent, tuple((start, term) for start, term in merged if term and (not start or start != extent)))

    @classmethod
    def smooth(cls, extent: Exact, formula: Exact) -> Stepped:
        return cls(extent, ((extent.field.zero, formula),) if formula else ())

    @classmethod
    def from_pieces(cls, extent: Exact, pieces: Iterable[Piece]) -> Stepped:
        return cls.of(extent, (step for low, high, f in pieces for step in ((low, f), (high, -f))))

    def __bool__(self) -> bool:
        return bool(self.steps)

    def __add__(self, other: Stepped) -> Stepped:
        return Stepped.of(self.extent, self.steps + other.steps) if self and other else self or other

    def __mul__(self, other: Stepped | Exact | int) -> Stepped:
        if not isinstance(other, Stepped):
            return self.mapped(lambda term: term * other)
        if len(self.steps) == len(other.steps) == 1 and not other.steps[0][0]:
            return self * other.steps[0][1]
        products = ((a if order(a, b) >= 0 else b, f * g) for a, f in self.steps for b, g in other.steps)
        return Stepped.of(self.extent, products)

    def mapped(self, linear: Callable[[Exact], Exact]) -> Stepped:
        return Stepped(self.extent, tuple((start, new) for start, term in self.steps if (new := linear(term))))

    @cached_property
    def key(self) -> Hashable:
        return tuple((start.key, term.key) for start, term in self.steps)

    @property
    def starts(self) -> list[Exact]:
        return [start for start, _ in self.steps]

    def formula_beyond(self, position: Exact) -> Exact:
        """The formula just beyond a position; at the far end, just before."""
        at_end = position == self.extent
        return position.field.total(term for start, term in self.steps if at_end or order(position, start) >= 0)

    def at(self, position: Exact) -> Exact:
        try:
            value = value_at(self.formula_beyond(position), position)
        except UndecidedError:
            # A term that vanishes here counts for nothing, whichever side it starts on.
            here = Stepped.of(self.extent, ((start, value_at(term, position)) for start, term in self.steps))
            return here.formula_beyond(position)
        if position.field.values:
            self._refuse_jump_at_values(position)
        return value

    def _refuse_jump_at_values(self, position: Exact) -> None:
        """The values may put a jump on the very section, and on the other side of it than the symbols do."""
        for start, term in self.steps:
            if start and start != position and is_zero_at_values(start - position):
                counted = position == self.extent or order(position, start) >= 0
                if counted == is_zero_at_values(self.extent - position) and not is_zero_at_values(
                    value_at(term, position)
                ):
                    first, second = spell(expanded(start)), spell(expanded(position))
                    raise InputError(
                        f"the values put a jump, at {first}, on the section asked for; write {second} for it"
                    )

    def pieces(self, cuts: Iterable[Exact] = ()) -> list[Piece]:
        inner = in_order(cut for cut in (*self.starts, *cuts) if cut and cut != self.extent)
        bounds, total, pieces = [self.extent.field.zero, *inner, self.extent], self.extent.field.zero, []
        for low, high in pairwise(bounds):
            total += total.field.total(term for start, term in self.steps if start == low)
            pieces.append((low, high, total))
        return pieces

    def integral(self) -> Exact:
        field = self.extent.field
        if len(self.steps) > 1 and any(varying(term.denominator) for _, term in self.steps):
            # A term alone may diverge where the sum does not, as at the tip of a beam tapered to nothing.
            return field.total(integral(f, low, high) for low, high, f in self.pieces() if f)
        return field.total(integral(term, start, self.extent) for start, term in self.steps)

    def running_integral(self) -> Stepped:
        """From 0 to s."""
        if not any(varying(term.denominator) for _, term in self.steps):
            return Stepped.of(self.extent, ((p, running_integral(term, p, self.extent)) for p, term in self.steps))
        pieces, before = [], self.extent.field.zero
        for low, high, f in self.pieces():
            pieces.append((low, high, before + running_integral(f, low, high)))
            if high != self.extent:
                before += integral(f, low, high)
        return Stepped.from_pieces(self.extent, pieces)


def by_sign(f: Exact, low: Exact, high: Exact) -> Iterator[tuple[Exact, Exact, int]]:
    """The stretches on which f keeps one sign, with that sign."""
    field = f.field
    why = "the answer depends on where a slope, a force or an abs(...) changes sign"
    with field.between(low, high):
        whole = known_sign(f) if varying(f) else sign(f, why)
    if whole is None:
        # The signs at the ends are the simplest thing to ask of the user, or of the values.
        for end in (low, high):
            sign(substitute(f.numerator * f.denominator, end), why)
        with field.between(low, high):
            whole = known_sign(f)
    if whole is not None:
        yield low, high, whole
        return
    candidates, is_complete = zeros_between(f.numerator * f.denominator, low, high)
    inside = in_order(x for x in candidates if all(sign(y, why) > 0 for y in conditions_for(x, low, high)))
    for start, stop in pairwise([low, *inside, high]):
        # With all its zeros known, one point tells the sign of a stretch.
        side = sign(substitute(f, (start + stop) / 2), why) if is_complete else None
        if not (side := side or sign_along(f, start, stop)):
            raise NoClosedFormError(f"{spell(expanded(f))} changes sign at no simple position; put a node there")
        yield start, stop, side


def lift_pieces(
    field: Field, expr: sp.Expr, low: Exact, high: Exact, known: Mapping[sp.Symbol, Exact] | None = None
) -> Iterator[Piece]:
    """A formula in s on an interval, cut wherever one of its abs(...) changes sign."""
    if expr.is_Atom or not (known or expr.has(S)):
        yield low, high, lift(field, expr, known)
        return
    kinks = sorted((kink for kink in expr.atoms(sp.Abs) if not kink.args[0].has(sp.Abs)), key=str)
    with field.between(low, high):
        formula = lift(field, kinks[0].args[0] if kinks else expr, known)
    if not kinks:
        yield low, high, formula
        return
    for start, stop, side in by_sign(formula, low, high):
        yield from lift_pieces(field, expr.xreplace({kinks[0]: side * kinks[0].args[0]}), start, stop, known)
