"""Mathematics kept as it is to be read. Sympy would sort these terms, merge these factors, or do these sums."""

from typing import Any

import sympy as sp

from ..algebra.ordering import is_negative_term
from ..algebra.tree import product


class Written(sp.Expr):
    is_commutative = True

    def __new__(cls, *arguments: Any) -> "Written":
        return sp.Basic.__new__(cls, *arguments)


class Terms(Written):
    """A sum, in the order given."""


class Factors(Written):
    """A product, in the order given."""


class Ratio(Written):
    """(above, below): a fraction, however tall its parts."""


class Partial(Written):
    """∂f/∂x; with a third argument, at x = that."""


class Slope(Written):
    """df/dx."""


class Applied(Written):
    """A named function at a position: M_AB(l/2); or at several, K(x, α)."""


class Iterated(Written):
    """(letter, rank): R⁽ᵏ⁾, with the rank in brackets so that it is not read as a power."""


class Labelled(Written):
    """A term with a word under it: (term, word as a `Str`)."""


class Total(Written):
    """Σ of a typical term. The other arguments are the real terms, which a table shows."""


class Macaulay(Written):
    """⟨x⟩ⁿ: xⁿ where x is positive, and zero elsewhere."""


class Extremum(Written):
    """(`Str` "max" or "min", function)."""


class Verbatim(Written):
    """LaTeX that is already written, and known to be safe, as a `Str`."""


class Range(Written):
    """low ≤ variable ≤ high."""


class Measured(Written):
    """(number, unit as a `Str` of plain text such as "kN/m²")."""


class Substituted(Written):
    """A formula with numbers written in place of its symbols: (formula, `Tuple`s of a symbol and its number)."""


def measured(number: sp.Expr, unit: str) -> sp.Expr:
    return Measured(number, sp.core.symbol.Str(unit)) if unit else number


def typed(number: sp.Expr) -> sp.Expr:
    """12.5, not 25/2; but 1/3 stays."""
    is_decimal = number.is_Rational and number.q > 1 and 10**30 % number.q == 0
    return sp.Float(number) if is_decimal else number


def terms(*parts: sp.Expr) -> sp.Expr:
    kept = [term for part in parts if part != 0 for term in (part.args if isinstance(part, Terms) else (part,))]
    return sp.S.Zero if not kept else kept[0] if len(kept) == 1 else Terms(*kept)


def factors(*parts: sp.Expr | int) -> sp.Expr:
    """With the signs gathered in front, and no factor of one."""
    negative, kept = False, []
    for whole in map(sp.sympify, parts):
        for part in whole.args if isinstance(whole, Factors) else (whole,):
            if part == 0:
                return sp.S.Zero
            if is_negative(part):
                negative, part = not negative, negated(part)
            if part != 1:
                kept.append(part)
    if not kept:
        return sp.Integer(-1 if negative else 1)
    if negative:
        kept[0] = negated(kept[0])
    return kept[0] if len(kept) == 1 else Factors(*kept)


def is_negative(expr: sp.Expr) -> bool:
    """Whether it is written with a leading minus."""
    return is_negative(expr.args[0]) if isinstance(expr, Factors | Labelled | Measured) else is_negative_term(expr)


def negated(expr: sp.Expr) -> sp.Expr:
    if isinstance(expr, Factors):
        first, *rest = expr.args
        kept = [negated(first), *rest] if first != -1 else rest
        return kept[0] if len(kept) == 1 else Factors(*kept)
    if isinstance(expr, Labelled | Measured):
        return type(expr)(negated(expr.args[0]), expr.args[1])
    if isinstance(expr, Written | sp.Integral | sp.MatrixBase):
        return Factors(sp.S.NegativeOne, expr)
    return product(sp.S.NegativeOne, expr)
