"""Where a function of s given in pieces changes sign: for a bending moment, the points of contraflexure."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import sympy as sp

from ..errors import NoClosedFormError
from .calculus import substitute, varying, with_values
from .exact import Exact
from .extremes import is_better_in_numbers
from .signs import is_zero_at_values
from .stepped import Piece, by_sign


class Positions(sp.Function):
    """A list of positions, as one formula."""

    def _sympystr(self, printer: Any) -> str:
        return f"[{', '.join(map(printer._print, self.args))}]"

    def _eval_evalf(self, prec: int) -> sp.Expr:
        return self


def changes_of_sign(pieces: Sequence[Piece]) -> tuple[list[Exact], bool]:
    """Through zero or by a jump, in order; and whether the given values had to be put in to find them."""
    field = pieces[0][0].field
    known = list(field.facts)
    try:
        if not is_better_in_numbers(pieces) and not any(map(_is_special, pieces)):
            return _crossings(pieces), False
    except NoClosedFormError:
        if all(part.symbols.isdisjoint(field.values) for piece in pieces for part in piece):
            raise NoClosedFormError("its zeros have no closed form; give every symbol a value") from None
    field.facts = known
    valued = [(with_values(low), with_values(high), with_values(f)) for low, high, f in pieces]
    return _crossings([piece for piece in valued if piece[0] != piece[1]]), True


def _is_special(piece: Piece) -> bool:
    """Whether the given values alone make a term vanish, or bring a zero onto an end."""
    low, high, f = piece
    terms = f.numerator.collect(varying(f.numerator)).values()
    at_ends = (substitute(f.numerator, end) for end in (low, high))
    return any(x and is_zero_at_values(x) for x in (high - low, *terms, *at_ends))


def _crossings(pieces: Sequence[Piece]) -> list[Exact]:
    stretches: list[tuple[Exact, Exact, int]] = []
    for low, high, f in (piece for piece in pieces if piece[2]):
        # A factor that is the same all along moves no zero, so its sign need not be known.
        if len(pieces) == 1:
            f = _varying_part(f)
        stretches += by_sign(f, low, high)
    return [stop for (_, stop, side), (_, _, then) in pairwise(stretches) if side != then]


def _varying_part(f: Exact) -> Exact:
    for factor, power in f.factors()[1]:
        if not varying(factor):
            f /= factor**power
    return f
