"""A copy of a user's function that computes with sympy: its math and numpy are sympy's, and its floats are exact.

The function itself, and its module, are left as they are.
"""

import builtins
import functools
import math
import operator
import sys
from collections.abc import Callable
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import sympy as sp

from ..algebra.parse import FUNCTIONS
from ..errors import InputError
from .floats import Floats

_LIBRARIES = ("math", "cmath", "numpy", "mpmath")
_SYMBOLIC: dict[str, Any] = {
    **{name: function for name, function in FUNCTIONS.items() if name != "tg"},
    **dict.fromkeys(("fabs", "absolute"), sp.Abs),
    **dict.fromkeys(("pow", "power", "float_power"), operator.pow),
    **dict.fromkeys(("radians", "deg2rad"), lambda angle: angle * sp.pi / 180),
    **dict.fromkeys(("degrees", "rad2deg"), lambda angle: angle * 180 / sp.pi),
    **dict.fromkeys(("atan2", "arctan2"), sp.atan2),
    **dict.fromkeys(("fsum", "sum"), sum),
    **{"minimum": sp.Min, "maximum": sp.Max, "cbrt": sp.cbrt, "prod": math.prod, "square": lambda x: x**2},
    **{"log10": lambda x: sp.log(x, 10), "log2": lambda x: sp.log(x, 2), "log1p": lambda x: sp.log(1 + x)},
    **{"hypot": lambda *sides: sp.sqrt(sum(side**2 for side in sides)), "expm1": lambda x: sp.exp(x) - 1},
}
_CONSTANTS = {"pi": sp.pi, "e": sp.E, "tau": 2 * sp.pi}


class _Library:
    """Stands for math or numpy."""

    def __init__(self, name: str) -> None:
        self._name = name
        vars(self).update(_SYMBOLIC | _CONSTANTS)

    def __getattr__(self, name: str) -> Any:
        raise InputError(
            f"{self._name}.{name} has no exact form here; use arithmetic, sqrt, abs, exp, log, sin, cos..."
        )


def _extreme(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    return lambda *values: function(*(values if len(values) > 1 else values[0]))


class Twins:
    def __init__(self, floats: Floats) -> None:
        self.floats = floats
        self.made: dict[FunctionType, FunctionType] = {}
        loaded = [vars(sys.modules[name]) for name in _LIBRARIES if name in sys.modules]
        self.known = {id(names[name]): _SYMBOLIC[name] for names in loaded for name in _SYMBOLIC if name in names}

    def of(self, value: Any) -> Any:
        """What stands for a value that the function uses."""
        if isinstance(value, ModuleType):
            return _Library(value.__name__) if value.__name__ in _LIBRARIES else value
        if id(value) in self.known:
            return self.known[id(value)]
        if isinstance(value, float):
            constants = (exact for name, exact in _CONSTANTS.items() if value == getattr(math, name))
            return next(constants, None) or (self.floats.meaning(float(value)) if math.isfinite(value) else value)
        if type(value) in (tuple, list):
            return type(value)(map(self.of, value))
        if isinstance(value, functools.partial):
            keywords = {name: self.of(argument) for name, argument in value.keywords.items()}
            return functools.partial(self.of(value.func), *self.of(value.args), **keywords)
        if isinstance(value, FunctionType):
            is_sympys = (value.__module__ or "").partition(".")[0] == "sympy"
            return value if is_sympys else self.made.get(value) or self.function(value)
        # As latexify, numpy.vectorize and functools.cache wrap a function.
        return self.of(value.__wrapped__) if callable(value) and hasattr(value, "__wrapped__") else value

    def function(self, function: FunctionType) -> FunctionType:
        replaced = {"float": lambda x: x, "min": _extreme(sp.Min), "max": _extreme(sp.Max), "__import__": self.imported}
        scope: dict[str, Any] = {"__builtins__": vars(builtins) | replaced}
        cells = tuple(CellType() for _ in function.__closure__ or ())
        twin = self.made[function] = FunctionType(self.code(function.__code__), scope, closure=cells)
        for name in _names(function.__code__) & function.__globals__.keys():
            scope[name] = self.of(function.__globals__[name])
        for cell, original in zip(cells, function.__closure__ or (), strict=True):
            cell.cell_contents = self.of(original.cell_contents)
        twin.__defaults__ = self.of(function.__defaults__)
        twin.__kwdefaults__ = {name: self.of(value) for name, value in (function.__kwdefaults__ or {}).items()}
        return twin

    def code(self, code: CodeType) -> CodeType:
        written = self.floats.constants(code)

        def exact(constant: Any) -> Any:
            if isinstance(constant, CodeType):
                return self.code(constant)
            if type(constant) is tuple:
                return tuple(map(exact, constant))
            return written[constant] if type(constant) is float and constant in written else self.of(constant)

        return code.replace(co_consts=exact(code.co_consts))

    def imported(self, name: str, *arguments: Any) -> Any:
        return _Library(name) if name in _LIBRARIES else builtins.__import__(name, *arguments)


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(inner) for inner in code.co_consts if isinstance(inner, CodeType)))
