"""From sympy into the field, and substitution and differentiation inside it."""

import math
from collections.abc import Callable, Mapping

import sympy as sp

from ..errors import InputError, NoClosedFormError
from .elementary import acos, cos_sin, exp, log, odd_inverse
from .exact import Exact, Poly
from .field import Field, Generator, as_fraction
from .parse import S
from .radicals import absolute, sqrt
from .signs import known_sign
from .spelling import spell
from .tree import expanded

_FUNCTIONS: dict[str, Callable[[Exact], Exact]] = {
    "sqrt": sqrt,
    "cos": lambda x: cos_sin(x)[0],
    "sin": lambda x: cos_sin(x)[1],
    "tan": lambda x: cos_sin(x)[1] / cos_sin(x)[0],
    "cot": lambda x: cos_sin(x)[0] / cos_sin(x)[1],
    "exp": exp,
    "cosh": lambda x: (exp(x) + exp(-x)) / 2,
    "sinh": lambda x: (exp(x) - exp(-x)) / 2,
    "tanh": lambda x: (exp(x) - exp(-x)) / (exp(x) + exp(-x)),
    "log": log,
    "atan": lambda x: odd_inverse("atan", x),
    "asin": lambda x: odd_inverse("asin", x),
    "asinh": lambda x: odd_inverse("asinh", x),
    "acos": acos,
    "Abs": lambda x: absolute(x, "abs(...) depends on a sign"),
}
_MOST_TERMS = 50_000


def lift(field: Field, expr: sp.Expr, known: Mapping[sp.Symbol, Exact] | None = None) -> Exact:
    """A formula as an exact quantity, with `known` values in place of some symbols."""
    if expr.is_Rational:
        return field.of(as_fraction(expr))
    if expr.is_Symbol:
        return known[expr] if known and expr in known else field.symbol(expr).value
    try:
        return _combine(field, expr, lambda part: lift(field, part, known))
    except ZeroDivisionError:
        raise InputError(f"{spell(expr)} is infinite; look for a division by zero") from None


def _combine(field: Field, expr: sp.Expr, value_of: Callable[[sp.Expr], Exact]) -> Exact:
    """Apply the outermost operation of `expr` to the values of its operands."""
    if expr.is_Add:
        return field.total(map(value_of, expr.args))
    if expr.is_Mul:
        product = field.one
        for factor in map(value_of, expr.args):
            if min(product.size, factor.size) > 2 and product.size > _MOST_TERMS:
                raise InputError("a product of sums expands to too many terms; name each sum with one symbol")
            product *= factor
        return product
    if expr.is_Pow and expr.exp.is_Rational and expr.exp.q <= 2:
        base = value_of(expr.base)
        if expr.exp.q == 2 and known_sign(base) == -1:
            raise InputError(f"{spell(expr)} is the root of a negative quantity; correct the formula or assume")
        if math.comb(abs(expr.exp.p) + base.size, abs(expr.exp.p)) > _MOST_TERMS * base.size**2:
            raise InputError(f"{spell(expr)} expands to too many terms; name its base with one symbol")
        return (sqrt(base) if expr.exp.q == 2 else base) ** int(expr.exp.p)
    if expr is sp.pi:
        return field.pi
    if expr is sp.E:
        return exp(field.one)
    if type(expr).__name__ in _FUNCTIONS:
        return _FUNCTIONS[type(expr).__name__](value_of(expr.args[0]))
    if expr.is_Pow or expr.is_Function:
        return _opaque(field, expr.func(*(expanded(value_of(part)) for part in expr.args)), expr.func)
    if isinstance(expr, sp.Integral) and len(expr.limits[-1]) == 3:
        *inner, (variable, low, high) = expr.limits
        integrand = sp.Integral(expr.function, *inner) if inner else expr.function
        if variable == S or S not in integrand.free_symbols:
            return unevaluated_integral(value_of(integrand.subs(variable, S)), value_of(low), value_of(high))
    if isinstance(expr, sp.CRootOf | sp.Float):
        return field.adjoin("opaque", expr=expr, independent=False).value
    raise NoClosedFormError(f"{expr} is not a formula that can be computed with; write it with ordinary functions")


def _opaque(field: Field, expr: sp.Expr, function: type) -> Exact:
    """A generator for what has no rule of its own, such as x^n or a cube root."""
    if expr.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        raise ZeroDivisionError
    if expr.is_Pow:
        expr = sp.expand_power_base(sp.expand_power_exp(sp.factor(expr.base) ** sp.expand(expr.exp)))
    if expr.func is not function or expr.is_Atom or (expr.is_Pow and expr.exp.is_Rational and expr.exp.q <= 2):
        return lift(field, expr)
    power = 1
    if expr.is_Pow:
        multiple, rest = expr.exp.as_coeff_Mul(rational=True)
        expr, power = sp.Pow(expr.base, rest / multiple.q), int(multiple.p)
    return field.adjoin("opaque", expr=expr, positive=bool(expr.is_positive), independent=False).value ** power


def varying(x: Exact, variable: sp.Symbol = S) -> list[Generator]:
    """The generators of x that depend on the variable."""
    return [generator for generator in x.generators if variable in generator.symbols]


def substitute_all(x: Exact, values: Mapping[object, Exact]) -> Exact:
    for symbol in sorted(x.symbols & values.keys(), key=str):
        x = substitute(x, values[symbol], symbol)
    return x


def with_values(x: Exact) -> Exact:
    """With the given values in place of their symbols."""
    field = x.field
    return substitute_all(x, {symbol: lift(field, field.values[symbol]) for symbol in x.symbols & field.values.keys()})


def kept_whole(field: Field, expr: sp.Expr, positive: bool = False) -> Exact:
    """A root, or the greatest of several formulas, as it is written."""
    return field.adjoin("opaque", expr=expr, positive=positive or bool(expr.is_positive), independent=False).value


def substitute(x: Exact, value: Exact, variable: sp.Symbol = S) -> Exact:
    """Raises ZeroDivisionError at a pole."""
    generators = varying(x, variable)
    if not generators:
        return x
    if len(generators) == 1 and generators[0].kind == "symbol":
        return _by_horner(x, generators[0], value)
    images = [_image(generator, value, variable) for generator in generators]

    def evaluated(polynomial: Exact) -> Exact:
        return x.field.total(
            math.prod((image**power for image, power in zip(images, powers, strict=True) if power), start=coefficient)
            for powers, coefficient in polynomial.collect(generators).items()
        )

    if not varying(x.denominator, variable):
        return evaluated(x)
    return evaluated(x.numerator) / evaluated(x.denominator)


def value_at(x: Exact, position: Exact) -> Exact:
    """As `substitute`; but at 0/0, as at the cusp of a cycloid, the limit from inside the member."""
    try:
        return substitute(x, position)
    except ZeroDivisionError:
        found = sp.limit(sp.factor(expanded(x)), S, expanded(position), "-" if position else "+")
    if found.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.Limit, sp.I, sp.AccumBounds):
        raise InputError(f"a force or a slope is undefined at s = {spell(expanded(position))}; smooth the member there")
    return lift(x.field, found)


def _by_horner(x: Exact, symbol: Generator, value: Exact) -> Exact:
    field, (p, q) = x.field, value.parts()

    def evaluated(poly: Poly) -> tuple[Poly, int]:
        """Times q to the degree, and that degree."""
        pieces = field.collect(poly, [symbol])
        total = pieces[top := max(pieces)]
        for power in reversed(range(top[0])):
            total = total * p + pieces[power,] * q ** (top[0] - power) if (power,) in pieces else total * p
        return total, top[0]

    (num, above), (den, below) = map(evaluated, x.parts())
    if not below:
        return field.fraction(num, den if q.is_one() else den * q**above)
    return field.fraction(num, q**above) / field.fraction(den, q**below)


def _image(generator: Generator, value: Exact, variable: sp.Symbol) -> Exact:
    field = value.field
    if generator.kind == "symbol":
        return value
    if generator.kind == "opaque":
        image = generator.expr.xreplace({variable: expanded(value)})
        if image.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
            raise ZeroDivisionError
        return lift(field, image)
    if generator.kind == "tan":
        cosine, sine = cos_sin(2 * substitute(generator.arguments[0], value, variable))
        return sine / (1 + cosine)
    if generator.kind == "root4":
        return sqrt(sqrt(substitute(generator.arguments[0], value, variable)))
    if generator.kind == "integral":
        integrand, *limits = generator.arguments
        low, high = (substitute(limit, value, variable) for limit in limits)
        return unevaluated_integral(integrand if variable == S else substitute(integrand, value, variable), low, high)
    return _FUNCTIONS[generator.kind](substitute(generator.arguments[0], value, variable))


def unevaluated_integral(integrand: Exact, low: Exact, high: Exact) -> Exact:
    if low == high or not integrand:
        return low.field.zero
    return low.field.adjoin("integral", integrand, low, high, independent=False).value


def derivative(x: Exact, variable: sp.Symbol = S) -> Exact:
    field = x.field

    def of_polynomial(polynomial: Exact) -> Exact:
        rates = [(generator, _rate(generator, variable)) for generator in varying(polynomial, variable)]
        poly = polynomial.parts()[0]
        return field.total(field.polynomial(poly.derivative(field.slot(g))) * rate for g, rate in rates)

    below = x.denominator
    return (of_polynomial(x.numerator) - x * of_polynomial(below)) / below


def _rate(generator: Generator, variable: sp.Symbol) -> Exact:
    field = generator.value.field
    if generator.kind == "symbol":
        return field.one
    if generator.kind == "opaque":
        return lift(field, generator.expr.diff(variable))
    if generator.kind == "integral":
        integrand, low, high = generator.arguments
        inside = field.zero if variable == S else derivative(integrand, variable)
        ends = (substitute(integrand, end) * derivative(end, variable) * side for end, side in ((high, 1), (low, -1)))
        return unevaluated_integral(inside, low, high) + field.total(ends)
    (u,) = generator.arguments
    outer: dict[str, Callable[[], Exact]] = {
        "sqrt": lambda: generator.value / (2 * u),
        "root4": lambda: generator.value / (4 * u),
        "cos": lambda: -field.adjoin("sin", u).value,
        "sin": lambda: field.adjoin("cos", u).value,
        "tan": lambda: 1 + generator.value**2,
        "exp": lambda: generator.value,
        "log": lambda: 1 / u,
        "atan": lambda: 1 / (1 + u * u),
        "asin": lambda: 1 / sqrt(1 - u * u),
        "asinh": lambda: 1 / sqrt(1 + u * u),
    }
    return outer[generator.kind]() * derivative(u, variable)
