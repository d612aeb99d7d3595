"""Exact quantities as plain sympy trees, term by term. `tidy` finds the short forms."""

import math
from collections.abc import Callable, Mapping
from functools import cmp_to_key
from operator import itemgetter

import sympy as sp

from .exact import Exact, Terms
from .field import Generator
from .parse import S, positive

_CANONICAL = cmp_to_key(sp.Basic.compare)
Writer = Callable[[Exact], sp.Expr]


def expanded(x: Exact) -> sp.Expr:
    num, den = (polynomial_tree(terms, lambda g: generator_tree(g, expanded)) for terms in x.terms())
    return num / den


def polynomial_tree(terms: Terms, tree_of: Callable[[Generator], sp.Expr]) -> sp.Expr:
    powers = {pair: power(tree_of(pair[0]), pair[1]) for pair in {pair for _, pairs in terms for pair in pairs}}
    if len(terms) == 1 or not all(_is_inert(generator, tree) for (generator, _), tree in powers.items()):
        return sp.Add(*(product(sp.Integer(c), *(powers[pair] for pair in pairs)) for c, pairs in terms))
    roots = {pair for pair, tree in powers.items() if tree.is_Pow and tree.base.is_Integer}
    factored = []
    for coefficient, pairs in terms:
        factors = [powers[pair] for pair in pairs if pair not in roots]
        if len(factors) < len(pairs):
            factors.append(sp.Mul(*(powers[pair] for pair in pairs if pair in roots)))
        factored.append((coefficient, factors))
    return _sum_of_unlike(factored)


def _is_inert(generator: Generator, tree: sp.Expr) -> bool:
    """Whether sympy leaves this factor as it is beside any other, the roots of primes apart."""
    if generator.kind == "sqrt":
        return bool(tree.is_Pow and tree.exp is sp.S.Half and generator.independent and not tree.base.is_Symbol)
    base = tree.base if tree.is_Pow else tree
    return generator.kind in ("symbol", "pi", "integral") or (
        generator.symbols != frozenset() and isinstance(base, sp.sin | sp.cos | sp.sinh | sp.cosh)
    )


def _sum_of_unlike(terms: list[tuple[int, list[sp.Expr]]]) -> sp.Expr:
    """What sympy would build, many times sooner: these terms cannot combine, so they need only its order."""
    distinct = sorted({factor for _, factors in terms for factor in factors}, key=_CANONICAL)
    rank = {factor: k for k, factor in enumerate(distinct)}
    constant: list[sp.Expr] = []
    lone: list[sp.Expr] = []
    products = []
    for coefficient, factors in terms:
        ranks = sorted(rank[factor] for factor in factors)
        ordered = [sp.Integer(coefficient)] * (coefficient != 1 or not ranks) + [distinct[k] for k in ranks]
        if len(ordered) == 1:
            (lone if ranks else constant).append(ordered[0])
        else:
            leading = (0, 0) if coefficient == -1 else (1, coefficient) if coefficient != 1 else (2, 0)
            products.append(((len(ordered), leading, ranks), sp.Mul._from_args(ordered, True)))
    products.sort(key=itemgetter(0))
    # A function or an integral sorts after every product, and anything else before.
    calls = sorted((term for term in lone if isinstance(term, sp.Function | sp.Integral)), key=_CANONICAL)
    plain = sorted((term for term in lone if term not in calls), key=_CANONICAL)
    return sp.Add._from_args([*constant, *plain, *(term for _, term in products), *calls], True)


def product(coefficient: sp.Rational, *factors: sp.Expr) -> sp.Expr:
    """A product in which the coefficient stays outside a lone sum, as in 3*(a + b)."""
    parts = [part for factor in factors for part in sp.Mul.make_args(factor)]
    coefficient = math.prod((part for part in parts if part.is_Number), start=coefficient)
    parts = [part for part in parts if not part.is_Number]
    bases = [part.base if part.is_Pow and part.exp.is_Integer else part for part in parts]
    # The root of a product, as a size is, stays whole.
    is_inert = all(x.is_Symbol or x.is_Add or x is sp.pi or (x.is_Pow and x.base.is_Mul) for x in bases)
    if not is_inert or len(set(bases)) < len(bases):
        more, rest = sp.Mul(*parts).as_coeff_Mul()
        coefficient, parts = coefficient * more, [part for part in sp.Mul.make_args(rest) if part is not sp.S.One]
    if coefficient is sp.S.Zero or not parts:
        return coefficient
    # These factors cannot combine, and sympy would take long to find that out.
    return sp.Mul._from_args([coefficient] * (coefficient is not sp.S.One) + sorted(parts, key=_CANONICAL), True)


def power(base: sp.Expr, exponent: int) -> sp.Expr:
    if exponent == 1:
        return base
    return sp.Pow(base, exponent, evaluate=False) if exponent and (base.is_Symbol or base.is_Add) else base**exponent


def replaced(expr: sp.Expr, changes: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """As `xreplace`, but products keep their form."""
    if expr in changes:
        return changes[expr]
    if not expr.args:
        return expr
    arguments = [replaced(argument, changes) for argument in expr.args] if not isinstance(expr, sp.CRootOf) else []
    if all(new is old for new, old in zip(arguments, expr.args, strict=False)):
        return expr
    return product(sp.S.One, *arguments) if expr.is_Mul else expr.func(*arguments)


def generator_tree(generator: Generator, write: Writer) -> sp.Expr:
    if generator.expr is not None:
        return generator.expr
    arguments = [write(argument) for argument in generator.arguments]
    if generator.kind == "root4":
        return sp.Pow(arguments[0], sp.Rational(1, 4), evaluate=False)
    if generator.kind != "integral":
        return getattr(sp, generator.kind)(arguments[0])
    integrand, low, high = arguments
    taken = {symbol.name for part in arguments for symbol in part.atoms(sp.Symbol)}
    taken |= {g.expr.name for g in generator.value.field.generators if g.kind == "symbol"}
    running = S in low.free_symbols | high.free_symbols
    names = ("t", "u", "w", *(f"t{k}" for k in range(1, 99)))
    variable = positive(next(name for name in names if name not in taken)) if running else S
    return sp.Integral(integrand.xreplace({S: variable}), (variable, low, high))
