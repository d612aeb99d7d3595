"""Definite integrals in s: by rule; failing that by sympy, within a budget and checked; failing that, left as is."""

import inspect
import math
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import sympy as sp

from ..errors import InputError, RdmError
from .antiderivatives import NoRule, antiderivative, divided
from .calculus import derivative, lift, substitute, unevaluated_integral, varying
from .changes import in_half_tangent, of_power_law
from .exact import Exact
from .field import Generator
from .parse import S
from .sampling import typical_points
from .signs import known_sign, presumed_sign
from .spelling import spell
from .tree import expanded
from .wave_ratios import wave_antiderivative, wave_quotient

_CALLS_EACH, _CALLS_IN_ALL = 400_000, 900_000
"""Sympy's budget, in function calls rather than seconds, so that a slower machine finds the same formula."""


def integral(f: Exact, low: Exact, high: Exact) -> Exact:
    field, generators = f.field, varying(f)
    if not generators:
        return f * (high - low)
    if varying(f.denominator):
        with field.between(low, high):
            return _definite(f, low, high, high)
    if generators == [field.s]:
        return _of_polynomial(f, low, high)
    # Sines and cosines: each product of them is integrated once.
    bounds, sums = (low.key, high.key), []
    for powers, coefficient in f.numerator.collect(generators).items():
        monomial = tuple((g, k) for g, k in zip(generators, powers, strict=True) if k)
        sums.append((coefficient, field.cached((monomial, bounds), partial(_of_monomial, monomial, low, high))))
    return field.dot(sums) / f.denominator


def _of_monomial(monomial: tuple[tuple[Generator, int], ...], low: Exact, high: Exact) -> Exact:
    with low.field.between(low, high):
        return _definite(math.prod((g.value**k for g, k in monomial), start=low.field.one), low, high, high)


def running_integral(f: Exact, low: Exact, limit: Exact) -> Exact:
    """From `low` to s, for any s up to `limit`."""
    field = f.field
    if varying(f) in ([], [field.s]) and not varying(f.denominator):
        return _of_polynomial(f, low, field.s.value)
    with field.between(low, limit):
        return _definite(f, low, field.s.value, limit)


def _of_polynomial(f: Exact, low: Exact, high: Exact) -> Exact:
    field = f.field
    num, den = f.parts()
    scale, primitive = num.integral(field.slot(field.s))
    whole = field.cancelled(primitive, den * scale)
    at_high = whole if high is field.s.value else substitute(whole, high)
    return at_high - substitute(whole, low) if low else at_high


def _definite(f: Exact, low: Exact, high: Exact, limit: Exact) -> Exact:
    field = f.field
    _refuse_pole(f, low, limit, open_end=high is not limit)
    try:
        return _by_rule(f, low, high)
    except NoRule:
        pass
    (above, below), total = _split(f), field.zero
    is_rational = varying(f) == [field.s]
    if varying(below) and (whole := divided(above, below)[0] if is_rational else wave_quotient(above, below)):
        above, total = above - whole * below, _definite(whole, low, high, limit)
    generators = varying(above)
    for powers, coefficient in above.collect(generators).items():
        basis = math.prod((g.value**k for g, k in zip(generators, powers, strict=True)), start=1 / below)
        key = ("integral", basis.key, low.key, high.key)
        if key not in field.memo:
            try:
                field.memo[key] = _by_rule(basis, low, high)
            except NoRule:
                field.memo[key] = _without_rule(basis, low, high, limit)
        total += coefficient * field.memo[key]
    return total


def _without_rule(f: Exact, low: Exact, high: Exact, limit: Exact) -> Exact:
    inner = [g for g in varying(f) if g.kind == "integral"]
    if len(inner) == 1 and not varying(f.denominator) and len(f.coefficients(inner[0])) == 2:
        # By parts, which leaves no integral inside another.
        with suppress(NoRule, ZeroDivisionError):
            running = inner[0].value
            primitive = antiderivative(f / running, low)
            ends = substitute(primitive * running, high) - substitute(primitive * running, low)
            return ends - _definite(primitive * derivative(running), low, high, limit)
    return _by_sympy(f, low, high) or unevaluated_integral(f, low, high)


def _split(f: Exact) -> tuple[Exact, Exact]:
    """f as a ratio of two polynomials in the functions of s, the lower one positive."""
    field = f.field
    factors = [(p if known_sign(p) != -1 else -p, k) for p, k in f.denominator.factors()[1] if varying(p)]
    # Multiplied without the relations, which would hide that it divides the denominator.
    below = math.prod((p.parts()[0] ** k for p, k in factors), start=field.one.parts()[0])
    num, den = f.parts()
    return field.quotient(num, den / below), field.polynomial(below)


def _by_rule(f: Exact, low: Exact, high: Exact) -> Exact:
    try:
        if powers := [g for g in varying(f) if g.kind == "opaque" and g.expr.is_Pow]:
            return of_power_law(f, powers[0], low, high)
        if any(g.kind in ("sin", "cos") for g in varying(f.denominator)):
            with suppress(NoRule):
                return _by_rule(*in_half_tangent(f, low, high))
            primitive = wave_antiderivative(f, low)
        else:
            primitive = antiderivative(f, low)
        return substitute(primitive, high) - substitute(primitive, low)
    except ZeroDivisionError:
        raise NoRule from None


def _refuse_pole(f: Exact, low: Exact, high: Exact, open_end: bool) -> None:
    """Refuse an integral that diverges, as where a stiffness vanishes under a moment."""
    if not varying(f.denominator):
        return
    for factor, _ in f.denominator.factors()[1]:
        if varying(factor) and presumed_sign(factor) is None:
            raise InputError(
                f"a load or a stiffness divides by {spell(expanded(factor))}, which may vanish on the member; "
                "correct the formula, or add assume"
            )
    for end, other in ((low, high), (high, low))[: 1 if open_end else 2]:
        if substitute(f.denominator, end):
            continue
        (point,) = typical_points(f.field, f.symbols | low.symbols | high.symbols, 1)
        near, nearer = (abs(point.moved({S: point.ball(end + (other - end) / 10**k)})(f)) / 10**k for k in (10, 20))
        if not nearer < 0.9 * near and near:
            raise InputError(
                f"an integral is infinite at s = {spell(expanded(end))}, where a stiffness vanishes under a force "
                "or a load is unbounded; give the member some stiffness there"
            )


def _by_sympy(f: Exact, low: Exact, high: Exact) -> Exact | None:
    field = f.field
    if any(g.kind == "integral" or (g.kind == "sqrt" and varying(g.arguments[0]) != [field.s]) for g in varying(f)):
        return None
    terms = f.denominator.collect([g for g in varying(f) if g.kind in ("sin", "cos")])
    if len(terms) > 1 and (max(map(sum, terms)) > 1 or field.s in f.generators):
        return None  # As on a tilted arc: sympy spends its whole budget on these.

    def attempt() -> sp.Expr:
        primitive = sp.integrate(sp.powsimp(sp.factor(expanded(f))), S, conds="none")
        if primitive.has(sp.Integral, sp.Piecewise):
            return sp.nan
        ends = [primitive.subs(S, expanded(end)) for end in (low, high)]
        return sp.expand(sp.logcombine(ends[1] - ends[0], force=True), log=False)

    found = _within_budget(attempt, field.memo)
    if found is None or found.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I, sp.RootSum, sp.hyper, sp.meijerg):
        return None
    if any(power.base == 0 for power in found.atoms(sp.Pow)):
        return None
    try:
        value = lift(field, found)
    except RdmError:
        return None
    # An antiderivative from sympy may jump inside the interval, or hold for some values only.
    error = value - unevaluated_integral(f, low, high)
    points = [*typical_points(field, error.symbols, 4), *typical_points(field, error.symbols, 1, pinned=True)]
    agrees = all(point.is_zero(error) or abs(point(error)) < 1e-2 * abs(point(value)) for point in points)
    return value if agrees and all(math.isfinite(point(value)) for point in points) else None


class _OutOfBudget(BaseException):
    pass


def _within_budget(work: Callable[[], sp.Expr], memo: dict[Any, Any]) -> sp.Expr | None:
    allowed = min(_CALLS_EACH, _CALLS_IN_ALL - memo.get("calls spent", 0))
    calls, profiler = 0, sys.getprofile()

    def count(frame: Any, event: str, argument: Any) -> None:
        nonlocal calls
        if event == "call":
            calls += 1
            # An import cut short would leave sympy broken.
            # A generator that is being closed would swallow the exception, and with it the budget.
            if calls > allowed and not frame.f_code.co_flags & inspect.CO_GENERATOR and not _is_importing(frame):
                raise _OutOfBudget

    try:
        sys.setprofile(count)
        return work() if allowed > 0 else None
    except (_OutOfBudget, ArithmeticError, NotImplementedError, ValueError, TypeError, sp.PolynomialError):
        return None
    finally:
        sys.setprofile(profiler)
        memo["calls spent"] = memo.get("calls spent", 0) + calls


def _is_importing(frame: Any) -> bool:
    while frame and "importlib._bootstrap" not in frame.f_code.co_filename:
        frame = frame.f_back
    return frame is not None
