"""Exact quantities as plain sympy trees, term by term. `tidy` finds the short forms."""

from collections.abc import Callable, Mapping

import sympy as sp

from .exact import Exact, Terms
from .field import Generator
from .parse import S, positive

Writer = Callable[[Exact], sp.Expr]


def expanded(x: Exact) -> sp.Expr:
    num, den = (polynomial_tree(terms, lambda g: generator_tree(g, expanded)) for terms in x.terms())
    return num / den


def polynomial_tree(terms: Terms, tree_of: Callable[[Generator], sp.Expr]) -> sp.Expr:
    return sp.Add(*(product(sp.Integer(c), *(tree_of(g) ** power for g, power in powers)) for c, powers in terms))


def product(coefficient: sp.Rational, *factors: sp.Expr) -> sp.Expr:
    """A product in which the coefficient stays outside a lone sum, as in 3*(a + b)."""
    if len(factors) == 1 and coefficient is sp.S.One:
        return factors[0]
    if not any(factor.is_Add or factor.is_Mul for factor in factors):
        return sp.Mul(coefficient, *factors)
    split = [factor.as_coeff_Mul() for factor in factors]
    more, rest = sp.Mul(*(part for _, part in split)).as_coeff_Mul()
    coefficient = sp.Mul(coefficient, more, *(number for number, _ in split))
    if rest.is_Add and coefficient not in (0, 1):
        return sp.Mul(coefficient, rest, evaluate=False)
    return coefficient * rest


def replaced(expr: sp.Expr, changes: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """As `xreplace`, but products keep their form."""
    if expr in changes:
        return changes[expr]
    arguments = [replaced(argument, changes) for argument in expr.args] if not isinstance(expr, sp.CRootOf) else []
    if all(new is old for new, old in zip(arguments, expr.args, strict=False)):
        return expr
    return product(sp.S.One, *arguments) if expr.is_Mul else expr.func(*arguments)


def generator_tree(generator: Generator, write: Writer) -> sp.Expr:
    if generator.expr is not None:
        return generator.expr
    arguments = [write(argument) for argument in generator.arguments]
    if generator.kind != "integral":
        return getattr(sp, generator.kind)(arguments[0])
    integrand, low, high = arguments
    taken = {symbol.name for part in arguments for symbol in part.atoms(sp.Symbol)}
    taken |= {g.expr.name for g in generator.value.field.generators if g.kind == "symbol"}
    running = S in low.free_symbols | high.free_symbols
    names = ("t", "u", "w", *(f"t{k}" for k in range(1, 99)))
    variable = positive(next(name for name in names if name not in taken)) if running else S
    return sp.Integral(integrand.xreplace({S: variable}), (variable, low, high))
