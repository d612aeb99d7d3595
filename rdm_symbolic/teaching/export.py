"""A result as a Python function that needs only `math`, or as the formula of a cell.

>>> P, l, EI = sp.symbols("P l EI", positive=True)
>>> print(python_source("uy(B)", -P * l**3 / (3 * EI)), end="")
def uy_B(EI, P, l):
    return -P * l**3 / (3 * EI)
"""

import keyword
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import sympy as sp

from ..algebra.roots import OuterRoot, greatest_root
from ..errors import InputError, NoClosedFormError
from ..numeric.formulas import switches
from .infix import Infix, formula_of, names_in
from .spreadsheet import default_cells, spreadsheet_formula

__all__ = ["default_cells", "python_function", "python_source", "spreadsheet_formula"]

_BUILT_IN = ("abs", "min", "max")
_RESERVED = (*keyword.kwlist, *_BUILT_IN, "math", "_integral", "_roots", "__debug__", "__builtins__")
_USED_BY_QUADRATURE = ("sum", "sorted", "zip", "range", "len", "enumerate", "ArithmeticError")
_QUADRATURE = '''\
def _integral(f, low, high, *kinks):
    """Five-point Gauss rule. The panel with the largest error is halved until the sum settles."""
    if high < low:
        return -_integral(f, high, low, *kinks)
    rule = [(0.0, 128 / 225)]
    for k in (1, -1):
        node, weight = math.sqrt(5 - 2 * k * math.sqrt(10 / 7)) / 3, (322 + 13 * k * math.sqrt(70)) / 900
        rule += [(node, weight), (-node, weight)]

    def gauss(a, b):
        return (b - a) / 2 * sum(w * f((a + b) / 2 + x * (b - a) / 2) for x, w in rule)

    def panel(a, b):
        value = gauss(a, (a + b) / 2) + gauss((a + b) / 2, b)
        return abs(value - gauss(a, b)), value, a, b

    cuts = sorted({low + (high - low) * k / 8 for k in range(8)} | {x for x in kinks if low < x < high} | {high})
    panels = [panel(a, b) for a, b in zip(cuts, cuts[1:])]
    for _ in range(2000):
        error, size = sum(p[0] for p in panels), sum(abs(p[1]) for p in panels)
        if error <= 1e-13 * size:
            break
        panels.sort()
        _, _, a, b = panels[-1]
        if b - a < 1e-13 * max(abs(a), abs(b)):
            break
        panels[-1:] = panel(a, (a + b) / 2), panel((a + b) / 2, b)
    if error > 1e-6 * size:
        raise ArithmeticError("an integral does not converge with these values")
    return sum(p[1] for p in panels)
'''
_ROOTS = '''\
def _roots(*c):
    """The positive roots of c[0] + c[1] x + ..., in order. At most one lies between two roots of its derivative."""
    if len(c) < 2 or not c[-1]:
        return _roots(*c[:-1]) if c else []

    def above(x):
        return sum(a * x**k for k, a in enumerate(c)) > 0

    cuts, roots = [0, *_roots(*[k * a for k, a in enumerate(c)][1:]), 2 + max(abs(a / c[-1]) for a in c)], []
    for low, high in zip(cuts, cuts[1:]):
        if above(low) != above(high):
            while low < (middle := (low + high) / 2) < high:
                low, high = (middle, high) if above(middle) == above(low) else (low, middle)
            roots.append(high)
    return roots
'''


def python_source(
    name: str, expr: sp.Expr, *, comment: str = "", symbols: Sequence[str | sp.Symbol] | None = None
) -> str:
    """`symbols` are the parameters, in order; by default those of the formula, sorted. `comment` is the docstring."""
    return _module(name, expr, comment, symbols)[1]


def python_function(
    name: str, expr: sp.Expr, *, comment: str = "", symbols: Sequence[str | sp.Symbol] | None = None
) -> Callable[..., float]:
    """The function that `python_source` writes. A user's text enters it only as identifiers and a quoted docstring."""
    identifier, source = _module(name, expr, comment, symbols)
    scope: dict[str, Any] = {}
    exec(source, scope)
    return scope[identifier]


def _module(name: str, expr: sp.Expr, comment: str, symbols: Sequence[str | sp.Symbol] | None) -> tuple[str, str]:
    formula = formula_of(expr)
    order = names_in(formula) if symbols is None else [getattr(symbol, "name", symbol) for symbol in symbols]
    if missing := [symbol for symbol in names_in(formula) if symbol not in order]:
        raise InputError(f"the formula depends on {', '.join(missing)}; add that to the symbols")
    if len(set(order)) < len(order):
        raise InputError("a symbol is listed twice; list each once")
    parameters: dict[str, str] = {}
    for symbol in sorted(order, key=lambda symbol: _identifier(symbol) != symbol):  # legal names are kept as they are
        parameters[symbol] = _identifier(symbol, parameters.values())
    identifier, body = _identifier(name, _USED_BY_QUADRATURE), _Python(parameters).body(formula)
    is_plain = comment.isprintable() and not re.search(r'["\\]', comment)
    docstring = [f'"""{comment}"""' if is_plain else repr(comment)] * bool(comment)
    head = f"def {identifier}({', '.join(parameters[symbol] for symbol in order)}):"
    code, has_integral = "\n".join(body), formula.has(sp.Integral)
    parts = ["import math\n"] * (has_integral or "math." in code) + [_QUADRATURE] * has_integral
    parts += [_ROOTS] * formula.has(OuterRoot)
    source = "\n\n".join([*parts, "\n    ".join([head, *docstring, *body]) + "\n"])
    try:
        compile(source, identifier, "exec")
    except (RecursionError, MemoryError, SyntaxError):
        raise NoClosedFormError("this formula is too long for Python to read; give some symbols values") from None
    return identifier, source


def _identifier(name: str, taken: Iterable[str] = ()) -> str:
    """Python itself reads ℓ as l, so names are compared in that form."""
    letters = "".join(c if f"_{c}".isidentifier() else " " for c in unicodedata.normalize("NFKC", name))
    word = unicodedata.normalize("NFKC", "_".join(letters.split())) or "result"
    word, unusable = word if word.isidentifier() else f"_{word}", {*_RESERVED, *taken}
    while word in unusable:
        word += "_"
    return word


class _Python(Infix):
    PI = "math.pi"

    def body(self, formula: sp.Expr) -> list[str]:
        if not isinstance(formula, sp.Piecewise):
            return [f"return {self.text(formula)}"]
        lines: list[str] = []
        for value, condition in formula.args:
            if condition is sp.true:
                return [*lines, f"return {self.text(value)}"]
            lines += [f"if {self.condition(condition)}:", f"    return {self.text(value)}"]
        return [*lines, "return math.nan"]

    def call(self, name: str, arguments: list[str]) -> str:
        return f"{'' if name in _BUILT_IN else 'math.'}{name}({', '.join(arguments)})"

    def closed(self, expr: Any) -> str:
        if not isinstance(expr, OuterRoot):
            return super().closed(expr)
        roots = f"_roots({', '.join(map(self.text, expr.args))})"
        return f"max({roots}, default=0)" if isinstance(expr, greatest_root) else f"min({roots}, default=math.inf)"

    def branches(self, pieces: Any) -> str:
        guarded = [f"{self.text(value)} if {self.condition(test)}" for value, test in pieces if test is not sp.true]
        return f"({' else '.join([*guarded, self.text(pieces[-1][0]) if pieces[-1][1] is sp.true else 'math.nan'])})"

    def condition(self, condition: Any) -> str:
        if isinstance(condition, sp.And | sp.Or):
            return f"({f' {type(condition).__name__.lower()} '.join(map(self.condition, condition.args))})"
        if isinstance(condition, sp.Not):
            return f"(not {self.condition(condition.args[0])})"
        if not condition.is_Relational:
            self.refuse(condition)
        return f"{self.text(condition.lhs)} {condition.rel_op} {self.text(condition.rhs)}"

    def integral(self, integral: sp.Integral) -> str:
        *inner_limits, (variable, *ends) = integral.limits
        if len(ends) != 2:
            self.refuse(integral)
        integrand = sp.Integral(integral.function, *inner_limits) if inner_limits else integral.function
        # A kink close to the end of a panel would go unseen.
        kinks = [
            -switch.subs(variable, 0) / slope
            for switch in switches(integrand)
            if (slope := switch.diff(variable)).is_number and slope and switch.free_symbols <= integrand.free_symbols
        ]
        running = self.names.get(variable.name) or _identifier(variable.name, self.names.values())
        function = _Python({**self.names, variable.name: running}).text(integrand)
        return f"_integral(lambda {running}: {function}, {', '.join(map(self.text, (*ends, *kinks)))})"
