"""Sizing, worked: each condition written out, the bound that it sets, and the strictest of them."""

import sympy as sp

from ...algebra.points import Point
from ...algebra.roots import OuterRoot
from ...algebra.tree import replaced
from ...algebra.units import LENGTH
from ...solution.results import dimensions_of
from ...solution.sizing import Bound, Sized
from ..application import as_typed, in_units
from ..document import Equation, Paragraph
from ..language import Text
from ..script import Script
from ..written import terms
from .statement import inequality


def work_sizing(script: Script, sized: Sized) -> dict[sp.Expr, sp.Symbol]:
    """Up to the result. Returns the name given to each root that has no formula."""
    say, sizing, x = script.say, sized.sizing, sized.sizing.symbol
    names: dict[sp.Expr, sp.Symbol] = {}
    if not sized.bounds:
        conditions = say.listed(inequality(script, condition) for condition in sizing.conditions)
        script.write(say("sizing.numeric" if script.problem.values else "sizing.searched", conditions=conditions, x=x))
        return names
    for condition in sizing.conditions:
        bounds = [bound for bound in sized.bounds if bound.condition is condition]
        if not bounds:
            key = "idle" if condition in sized.idle else "later"
            script.write(say(f"sizing.{key}", condition=inequality(script, condition), x=x))
            continue
        script.write(say("sizing.reads", len(bounds), condition=inequality(script, condition)))
        for bound in bounds:
            _bound(script, sized, bound, names)
    if sized.valued and not script.problem.values:
        return names
    binding = [bound for bound in sized.bounds if bound.side == sizing.sense]
    if len(binding) == 1:
        hence(script)
        return names
    governs: Text = ()
    if all(bound.root.symbols <= set(script.problem.values) for bound in binding):
        strictest = min(binding, key=lambda bound: sizing.sense * Point(script.problem.values)(bound.root))
        governs = say("sizing.governs", condition=inequality(script, strictest.condition))
    script.write(governs if len(sizing.conditions) > 1 else (), say("sizing.strictest"))
    return names


def hence(script: Script) -> None:
    (script.continue_with if isinstance(script.blocks[-1], Paragraph) else script.write)(script.say("sizing.hence"))


def _bound(script: Script, sized: Sized, bound: Bound, names: dict[sp.Expr, sp.Symbol]) -> None:
    x, problem, root = sized.sizing.symbol, script.problem, script.analysis.closed(bound.root)
    number = None
    if bound.root.symbols <= set(problem.values) and not root.is_Integer:
        dimension = dimensions_of(script.analysis).of_terms(x) if problem.has_units else None
        number = in_units(Point(problem.values)(bound.root), dimension, "displacement" * (dimension == LENGTH))
    implicit = root if isinstance(root, OuterRoot) and not sized.valued else None
    if implicit:
        stem = x.name + ("," if "_" in x.name else "_")
        names[root] = root = script.notation.fresh(f"{stem}{len(names)}", positive=True)
        script.definitions[root] = implicit
    elif number is not None and (sized.valued or (problem.has_literals and root.is_number)):
        root, number = number, None
    relation = (sp.Le if bound.side > 0 else sp.Ge)(x, root, evaluate=False)
    measure = bound.condition.measure
    smaller, larger = (
        as_typed(measure) if measure and x == measure.value else x for x in (bound.place.smaller, bound.place.larger)
    )
    smaller, larger = (x.evalf(6) if x.has(sp.CRootOf) else x for x in (smaller, larger))
    # An exam gives its numbers after the working.
    conclusion = None if sized.valued and not problem.values else Equation((relation,), number=number)
    script.display([Equation((sp.Le(smaller, larger, evaluate=False),))], conclusion)
    if implicit:
        polynomial = terms(*(c * x**k for k, c in reversed(list(enumerate(implicit.args)))))
        equation = sp.Eq(polynomial, 0, evaluate=False)
        script.write(script.say(f"sizing.{type(implicit).__name__}", root=root, equation=equation))


def with_names(expr: sp.Expr, names: dict[sp.Expr, sp.Symbol]) -> sp.Expr:
    if isinstance(expr, sp.Max | sp.Min):
        return expr.func(*(names.get(part, part) for part in expr.args), evaluate=False)
    return replaced(expr, names)
