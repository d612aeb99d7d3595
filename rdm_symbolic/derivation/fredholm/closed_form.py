"""The exact solution of the equation, where its coefficients are constant."""

from collections.abc import Callable, Collection
from fractions import Fraction

import sympy as sp
from mpmath import mpf

from ...algebra.forms import size
from ...algebra.units import LENGTH, Dimension
from ...methods.fredholm.exact import ExactSolution, Roots
from ...methods.fredholm.samples import real
from ...numeric import evaluate
from ..application import in_units
from ..document import Equation, Paragraph
from ..written import Applied, factors, is_negative, negated, terms, typed
from .page import DENSITY, Page

_LONGEST, _INLINE = 320, 6
Rounding = Callable[[sp.Expr, Dimension], sp.Expr | None]


def is_too_long(exact: ExactSolution, patience: int = 1) -> bool:
    return sum(map(size, {c for stretch in exact.stretches for c in stretch.constants})) > _LONGEST * patience


def as_function(exact: ExactSolution, x: sp.Symbol, values: dict) -> Callable[[Fraction], mpf]:
    """`values` may settle the roots themselves."""
    values = {name: rate.xreplace(values) for name, rate in exact.names.items()} | values
    pieces = [(evaluate(stretch.high, values), stretch.form) for stretch in exact.stretches]

    def function(at: Fraction) -> mpf:
        form = next((form for high, form in pieces if real(at) <= high), pieces[-1][1])
        return evaluate(form, {**values, x: sp.Rational(at)})

    return function


def closed_form(page: Page, exact: ExactSolution) -> None:
    say, problem = page.say, page.problem
    page.section("exact")
    roots = {(stretch.roots.a, stretch.roots.g): stretch.roots for stretch in exact.stretches}.values()
    numbers = {} if page.equation.missing else dict(problem.values)
    numbers |= {name: rate.xreplace(numbers) for name, rate in exact.names.items() if numbers or rate.is_number}

    def rounded(form: sp.Expr, dimension: Dimension) -> sp.Expr | None:
        if form.is_Rational or not form.free_symbols <= set(numbers):
            return None
        return in_units(float(evaluate(form, numbers)), dimension if problem.has_units else None)

    if all(own.kind == "rigid" for own in roots):
        page.write(say("fredholm.rigid", equation=page.refs["equation"]))
    else:
        _differential_equation(page, exact, roots, rounded)
    _solution(page, exact, roots, rounded)


def _differential_equation(page: Page, exact: ExactSolution, roots: Collection[Roots], rounded: Rounding) -> None:
    say, x, problem = page.say, page.x, page.problem

    def derived(letter: sp.Symbol, order: int) -> sp.Expr:
        return sp.Symbol(letter.name + "'" * order)

    page.write(say("fredholm.differentiate", equation=page.refs["equation"]))
    page.display(
        Equation(
            (
                terms(
                    factors(page.h, derived(page.R, 4)),
                    factors(-stretch.roots.g, derived(page.R, 2)),
                    factors(stretch.roots.a, page.R),
                ),
                derived(page.F, 4),
            ),
            where=page.between(stretch.low, x, stretch.high) if len(roots) > 1 else None,
        )
        for stretch in exact.stretches[: None if len(roots) > 1 else 1]
    )
    page.write(say("fredholm.roots", len(exact.names)))
    page.display(
        Equation((name, _written_rate(page, own, k)), number=rounded(name, LENGTH**-1))
        for own in roots
        for k, name in enumerate(own.names)
    )
    is_open = any(own.kind == "real" for own in roots) and bool(page.equation.missing)
    page.write(
        say("fredholm.conjugates") if is_open else (),
        say(
            "fredholm.constants",
            len(exact.stretches),
            equation=page.refs["equation"],
            balance=say("fredholm.with_balance", balance=page.refs["balance"]) if page.added else (),
        ),
        say("fredholm.in_decimals" + "_si" * problem.has_units) if exact.in_decimals else (),
        say("fredholm.we_find"),
    )


def _solution(page: Page, exact: ExactSolution, roots: Collection[Roots], rounded: Rounding) -> None:
    say, x, problem = page.say, page.x, page.problem
    names: dict[sp.Expr, sp.Expr] = {}

    def named(constant: sp.Expr) -> sp.Expr:
        if constant.is_Float:
            return sp.Float(f"{float(constant):.5g}")
        if size(constant) <= _INLINE and not constant.has(sp.Function):
            return constant
        if is_negative(constant):
            sums = [factor for factor in sp.Mul.make_args(constant) if factor.is_Add]
            if not sums or negated(constant) in names:
                return negated(named(negated(constant)))
            constant = negated(constant).xreplace({sums[0]: -sums[0]})
        if constant not in names:
            names[constant] = page.notation.fresh(*(f"{stem}_{len(names) + 1}" for stem in "ABD"))
        return names[constant]

    first, last = exact.stretches[0], exact.stretches[-1]
    mirrored = first.form.xreplace({x: first.low + last.high - x})
    is_symmetric = (
        len(exact.stretches) == 2 and first.high - first.low == last.high - last.low and mirrored == last.form
    )
    lines = []
    for stretch in [first] if is_symmetric else exact.stretches:
        particular = stretch.particular
        if exact.in_decimals:
            particular = sp.expand(particular.xreplace(problem.values)).evalf(5)
        waves = (
            factors(
                named(c),
                *sorted(
                    sp.Mul.make_args(_typed(f) if exact.in_decimals else f),
                    key=lambda g: isinstance(g, sp.cos | sp.sin),
                ),
            )
            for c, f in zip(stretch.constants, stretch.basis, strict=True)
        )
        where = page.between(stretch.low, x, stretch.high) if len(exact.stretches) > 1 else None
        lines.append(Equation((Applied(page.R, x), terms(particular, *waves)), boxed=True, where=where))
    page.display(lines, role="exact")
    if names:
        page.blocks.append(Paragraph(say("words.where")))
        has_waves = all(own.kind != "rigid" for own in roots)
        page.display(
            Equation((name, form), number=rounded(form, DENSITY) if has_waves else None) for form, name in names.items()
        )
    if is_symmetric:
        page.write(say("fredholm.mirrored"))


def _typed(wave: sp.Expr) -> sp.Expr:
    """cos λ(x - 2.5), not cos λ(x - 5/2)."""
    return wave.xreplace({number: typed(number) for number in wave.atoms(sp.Rational)})


def _written_rate(page: Page, roots: Roots, index: int) -> sp.Expr:
    """In terms of the letter h, under roots that sympy must not split."""
    a, g, h, side = roots.a, roots.g, page.h, 1 - 2 * index

    def root(inner: sp.Expr, degree: int = 2) -> sp.Expr:
        return sp.Pow(inner, sp.Rational(1, degree), evaluate=False)

    if roots.kind == "bending":
        return root(a / (4 * h), 4)
    if roots.kind == "complex":
        return root(terms(root(a / (4 * h)), side * g / (4 * h)))
    return root(terms(g / (2 * h), factors(side, root(terms(g**2 / (4 * h**2), -a / h)))))
