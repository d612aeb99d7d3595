"""The number that a sympy formula stands for, found by walking its tree: no text is ever run as code."""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial, reduce
from itertools import combinations, pairwise
from typing import Any

import sympy as sp
from mpmath import mp, mpf

from ..errors import InputError
from .roots import sign_changes

Values = Mapping[sp.Symbol, Any]

_DIGITS = 80
"""Closed forms often subtract large terms, so they get many more digits than a comparison needs."""
_INTEGRAL_DIGITS = 30
_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_SAME_NAME = [f"{inverse}{name}{h}" for inverse in ("", "a") for name in _CIRCULAR for h in ("", "h")]
_OPERATIONS: dict[Any, Callable[..., Any]] = {
    **{getattr(sp, name): getattr(mp, name) for name in (*_SAME_NAME, "exp", "log", "sign", "re", "im")},
    sp.Add: lambda *terms: reduce(operator.add, terms),
    sp.Mul: lambda *factors: reduce(operator.mul, factors),
    sp.Pow: operator.pow,
    sp.Abs: abs,
    sp.Max: lambda *numbers: max(map(mp.re, numbers)),
    sp.Min: lambda *numbers: min(map(mp.re, numbers)),
    sp.And: lambda *conditions: all(conditions),
    sp.Or: lambda *conditions: any(conditions),
    sp.Not: operator.not_,
}
_RELATIONS = {
    **{"<": operator.lt, "<=": operator.le, "==": operator.eq},
    **{">": operator.gt, ">=": operator.ge, "!=": operator.ne},
}


def evaluate(expr: sp.Expr, values: Values) -> mpf:
    """The real value of `expr`, given a number (of sympy, mpmath or Python) for each of its symbols.

    >>> x, l = sp.symbols("x l")
    >>> float(evaluate(sp.Integral(abs(x - 1), (x, 0, l)), {l: 3}))
    2.5
    """
    with mp.workdps(max(mp.dps, _DIGITS)):
        return real_value(sp.sympify(expr, strict=True), {symbol: as_mpf(value) for symbol, value in values.items()})


def as_mpf(number: Any) -> mpf:
    return real_value(number, {}) if isinstance(number, sp.Basic) else mp.convert(number)


def real_value(expr: sp.Expr, values: Values) -> mpf:
    """As `evaluate`, at the current precision and with values that are already mpmath's."""
    try:
        value = _walk(expr, dict(values))
    except ZeroDivisionError:
        value = mp.nan
    if type(value) is not mpf and abs(value.imag) <= max(abs(value.real) / 10**20, mp.sqrt(mp.eps) * 10**5):
        value = value.real
    if type(value) is not mpf or not mp.isfinite(value):
        raise InputError(f"{expr} is not a finite real number with these values; change the formula or the values")
    return value


@lru_cache(maxsize=1024)
def switches(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    """The formulas whose change of sign puts a kink or a jump in `expr`."""
    found = {part.args[0] for part in expr.atoms(sp.Abs, sp.sign, sp.Heaviside)}
    found |= {a - b for part in expr.atoms(sp.Max, sp.Min) for a, b in combinations(part.args, 2)}
    found |= {part.lhs - part.rhs for part in expr.atoms(sp.core.relational.Relational)}
    return tuple(sorted(found, key=sp.default_sort_key))


def constant_parts(expr: sp.Expr, variable: sp.Symbol, values: Values) -> Values:
    """The values of the parts that do not hold `variable`. Added to `values`, they spare the walk those parts."""
    if not expr.has(variable):
        return {expr: real_value(expr, values)}
    parts = expr.args if type(expr) in _OPERATIONS else ()
    return {known: value for part in parts for known, value in constant_parts(part, variable, values).items()}


def _walk(expr: sp.Basic, values: dict[sp.Basic, Any]) -> Any:
    """`values` gains each part, since a long formula repeats a few sines and integrals many times."""
    if (known := values.get(expr)) is None:
        known = values[expr] = _computed(expr, values)
    return known


def _computed(expr: sp.Basic, values: dict[sp.Basic, Any]) -> Any:
    if operation := _OPERATIONS.get(type(expr)):
        return operation(*[_walk(argument, values) for argument in expr.args])
    if expr.is_Rational:
        return mpf(expr.p) if expr.q == 1 else mpf(expr.p) / expr.q
    if expr.is_Symbol:
        raise InputError(f"{expr} has no value; give it one under [values]")
    if expr is sp.pi:
        return +mp.pi
    if expr is sp.true or expr is sp.false:
        return bool(expr)
    if expr.is_Relational:
        return _RELATIONS[expr.rel_op](mp.re(_walk(expr.lhs, values)), mp.re(_walk(expr.rhs, values)))
    if isinstance(expr, sp.Piecewise):
        return next((_walk(piece, values) for piece, condition in expr.args if _walk(condition, values)), mp.nan)
    if isinstance(expr, sp.Integral) and all(len(limit) == 3 for limit in expr.limits):
        return _kept_integral(expr, tuple((x, _walk(x, values)) for x in _free_symbols(expr)), mp.prec)
    if not expr.is_number:
        expr = expr.subs({symbol: sp.Float(_walk(symbol, values), mp.dps) for symbol in expr.free_symbols})
    return _by_sympy(expr, mp.dps)


@lru_cache(maxsize=1024)
def _by_sympy(number: sp.Expr, digits: int) -> Any:
    """Floats, roots of polynomials and the rarer functions."""
    real, imaginary = number.evalf(digits).as_real_imag()
    if not all(part.is_Number and part.is_finite for part in (real, imaginary)):
        return mp.nan
    value = mp.mpc(sp.Float(real, digits), sp.Float(imaginary, digits))
    return value if imaginary else value.real


@lru_cache(maxsize=1024)
def _free_symbols(expr: sp.Expr) -> tuple[sp.Symbol, ...]:
    return tuple(expr.free_symbols)


@lru_cache(maxsize=8192)
def _kept_integral(integral: sp.Integral, values: tuple[tuple[sp.Symbol, Any], ...], bits: int) -> Any:
    """All the results of one structure hold the same integrals."""
    return _integral(integral.function, integral.limits, dict(values))


def _integral(integrand: sp.Expr, limits: Sequence[sp.Tuple], values: Values) -> Any:
    *inner, (variable, lower, upper) = limits

    def at(expr: sp.Expr, x: mpf) -> Any:
        return _walk(expr, {**values, variable: x})

    def function(x: mpf) -> Any:
        with mp.workdps(_DIGITS):
            return _integral(integrand, inner, {**values, variable: x}) if inner else at(integrand, x)

    a, b = (mp.re(_walk(bound, dict(values))) for bound in (lower, upper))
    if a == b:
        return mpf(0)
    own = [e for e in switches(integrand) if e.has(variable) and e.free_symbols <= {*values, variable}]
    kinks = {x for e in own for x in sign_changes(partial(at, e), a, b, abs(b - a) * mp.eps * 100)}
    stretches = pairwise(sorted({a, *kinks, b}, reverse=b < a))
    return mp.fsum(_quadrature(function, start, stop) for start, stop in stretches)


def _quadrature(f: Callable[[mpf], Any], a: mpf, b: mpf, halvings: int = 6) -> Any:
    """Gauss where `f` is smooth, else tanh-sinh. mpmath's tolerance is absolute, so `f` is scaled to one."""
    size = max(abs(f(a + (b - a) * k / 17)) for k in (2, 7, 13)) or 1

    def scaled(t: mpf) -> Any:
        with mp.workdps(_DIGITS):
            return f(a + (b - a) * t) / size

    # Tanh-sinh stops short of the bounds by its precision, which costs half the digits at an inverse square root.
    for method, digits in (("gauss-legendre", _INTEGRAL_DIGITS), ("tanh-sinh", _INTEGRAL_DIGITS + 15)):
        with mp.workdps(digits):
            value, error = mp.quad(scaled, [0, 1], method=method, maxdegree=5, error=True)
        if error < 1e-24:
            return value * size * (b - a)
    if not halvings:
        return value * size * (b - a) if error < 1e-10 else mp.nan
    return _quadrature(f, a, (a + b) / 2, halvings - 1) + _quadrature(f, (a + b) / 2, b, halvings - 1)
