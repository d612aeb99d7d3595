"""A hand calculation given in Python: a plain function, or a sympy expression.

>>> P, l, EI = sp.symbols("P l EI", positive=True)
>>> read_function(lambda P, l, E, I: 1 / 3 * P * l**3 / (E * I), {"P": P, "l": l, "EI": EI}).expr
P*l**3/(3*EI)
"""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp

from ..algebra.admissible import checked_real
from ..algebra.parse import FUNCTIONS
from ..errors import InputError, RdmError, located
from .as_written import as_written
from .floats import Floats
from .names import Vocabulary
from .reading import Reading
from .twin import Twins

__all__ = ["as_written", "read_expression", "read_function"]

_KNOWN_FUNCTIONS = {*FUNCTIONS.values(), sp.Piecewise, sp.sec, sp.csc, sp.sign, sp.Min, sp.Max}


def read_expression(expr: Any, names: Mapping[str, sp.Expr]) -> Reading:
    """Symbols are matched by name, whatever their assumptions. A plain number will do too."""
    return _reading(expr, Vocabulary(names), Floats())


def read_function(function: Callable[..., Any], names: Mapping[str, sp.Expr]) -> Reading:
    """Calls a copy of the function with symbols. A parameter that the problem lacks keeps its default, if any."""
    words, floats = Vocabulary(names), Floats()
    with located(f"the function {getattr(function, '__name__', '')}".strip()):
        try:
            twins, positional, named = Twins(floats), [], {}
            for parameter in inspect.signature(function).parameters.values():
                if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                    raise InputError(f"{parameter} names no symbol; give each its own parameter, as f(P, l, EI)")
                name, default = parameter.name, parameter.default
                is_constant = default is not parameter.empty and not _is_meant(name, words)
                value = twins.of(default) if is_constant else _value(name, words)
                if parameter.kind is parameter.POSITIONAL_ONLY:
                    positional.append(value)
                else:
                    named[name] = value
            result = twins.of(function)(*positional, **named)
        except RdmError:
            raise
        except Exception as error:  # the user's own code may raise anything
            if "truth value of" in str(error):
                raise InputError("it branches on a symbol; check each branch apart, or return a Piecewise") from None
            cause = f"{type(error).__name__}: {error}"
            raise InputError(
                f"it cannot be run on symbols ({cause}); keep to arithmetic and math's functions"
            ) from error
        if result is None:
            raise InputError("it returns nothing; end it with return and the formula")
        return _reading(result, words, floats)


def _is_meant(name: str, words: Vocabulary) -> bool:
    return words.is_half(name) or words.is_slip(name) or all(map(words.knows, _factors(name, words)))


def _factors(name: str, words: Vocabulary) -> tuple[str, ...]:
    """A parameter is one name, except that EI may be the problem's E times its I."""
    cuts = ((name[:k], name[k:]) for k in range(1, len(name)) if words.is_stiffness(name) and not words.knows(name))
    return next((cut for cut in cuts if all(map(words.knows, cut))), (name,))


def _value(name: str, words: Vocabulary) -> sp.Expr:
    return sp.Mul(*map(words.value, _factors(name, words)))


def _reading(result: Any, words: Vocabulary, floats: Floats) -> Reading:
    try:
        expr = sp.sympify(result, strict=True)
    except sp.SympifyError:
        expr = None
    if not isinstance(expr, sp.Expr) or expr.is_Matrix:
        raise InputError(f"a {type(result).__name__} is not a formula; give one expression, or a number")
    if expr.has(sp.I) or (expr.has(sp.E) and (words.knows("E") or words.is_half("E"))):
        raise InputError('to sympy, E is 2.718... and I is imaginary; make them with symbols("E I", positive=True)')
    for call in expr.atoms(sp.Function):
        if type(call) not in _KNOWN_FUNCTIONS:
            raise InputError(f"{type(call).__name__} is not a known function; use sqrt, abs, exp, log, sin, cos...")
    own = set().union(*(value.free_symbols for value in words.names.values())) | floats.decimals.keys()
    foreign = sorted(expr.free_symbols - own, key=str)
    exact, rounded = floats.settled(expr.xreplace({symbol: _value(symbol.name, words) for symbol in foreign}))
    return Reading.of(checked_real(exact, str(result)), rounded, floats.decimals, words)
