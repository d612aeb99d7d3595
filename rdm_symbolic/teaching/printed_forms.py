"""Two forms that nobody writes by hand, but that one may paste from our own results."""

import sympy as sp

from ..algebra.parse import Parser
from ..errors import InputError

_MOST_DEGREE = 24


def expect(parser: Parser, sign: str) -> None:
    if parser.next.text != sign:
        raise parser.unexpected()
    parser.take()


def integral(parser: Parser) -> sp.Expr:
    """Integral(f, (s, 0, l)), as results without a closed form are printed."""
    parts = [parser.sum()]
    for signs in (",(", ",", ","):
        for sign in signs:
            expect(parser, sign)
        parts.append(parser.sum())
    expect(parser, ")")
    expect(parser, ")")
    if not parts[1].is_Symbol:
        raise InputError("an integral runs over a symbol; write Integral(f, (s, 0, l))")
    return sp.Integral(parts[0], tuple(parts[1:]))


def algebraic_number(parser: Parser) -> sp.Expr:
    """CRootOf(x^3 - 3 x + 1, 0): the real roots count from 0, in growing order."""
    formula = parser.sum()
    expect(parser, ",")
    rank = parser.sum()
    expect(parser, ")")
    terms = [term.as_coeff_Mul()[1].as_base_exp() for term in sp.Add.make_args(formula) if not term.is_Rational]
    is_expanded = all(base.is_Symbol and power.is_Integer and 0 < power <= _MOST_DEGREE for base, power in terms)
    if len(formula.free_symbols) == 1 and is_expanded and rank.is_Integer:
        polynomial = sp.Poly(formula.xreplace({formula.free_symbols.pop(): sp.Symbol("x")}))
        if 0 <= rank < polynomial.count_roots():
            return sp.CRootOf(polynomial, int(rank))
    raise InputError("CRootOf takes an expanded polynomial and the rank of a real root, as CRootOf(x^3 - 2, 0)")
