"""Where a function of one variable changes sign, for any kind of real number."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

_SAMPLES = 61
_STEPS = 400


def root_between(f: Callable[[Any], Any], a: Any, fa: Any, b: Any, fb: Any, tolerance: Any) -> Any:
    """Regula falsi, with the Illinois halving that makes both bounds move. `fa` and `fb` differ in sign."""
    for _ in range(_STEPS):
        c = b - fb * (b - a) / (fb - fa)
        if abs(c - b) <= tolerance:
            return c
        fc = f(c)
        if (fc < 0) == (fb < 0):
            fa /= 2
        else:
            a, fa = b, fb
        b, fb = c, fc
    return b


def sign_changes(f: Callable[[Any], Any], start: Any, stop: Any, tolerance: Any) -> list[Any]:
    """The roots that a regular scan brackets. The bounds, where `f` may have no value, are only approached."""
    inner = [start + (stop - start) * k / _SAMPLES for k in range(1, _SAMPLES)]
    margin = (stop - start) / 10**15
    samples = [(s, value) for s in (start + margin, *inner, stop - margin) if (value := f(s))]
    return [root_between(f, a, fa, b, fb, tolerance) for (a, fa), (b, fb) in pairwise(samples) if (fa < 0) != (fb < 0)]
