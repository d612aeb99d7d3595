"""Formulas that differ only in their digits, laid out once: the digits of the font are all of one width."""

import re
from dataclasses import replace
from functools import cache, lru_cache
from itertools import cycle

from .mathsvg import Typeset, typeset

_DIGITS = "0123456789"
_DIGIT, _OUTLINE = re.compile("[0-9]"), re.compile(r'(?<= d=")([^"]*)')


def typeset_numbers(tex: str, size: float, display: bool) -> Typeset:
    """As `typeset`, and many times faster from the second formula of one shape."""
    digits = _DIGIT.findall(tex)
    if not digits or not (mould := _mould(_DIGIT.sub("0", tex), size, display)):
        return typeset(tex, size, display)
    model, between = mould
    outlines = _outlines()
    return replace(model, marks="".join(a + outlines[b] for a, b in zip(between, digits, strict=False)) + between[-1])


@cache
def _outlines() -> dict[str, str]:
    return {digit: _OUTLINE.findall(typeset(digit, 1).marks)[0] for digit in _DIGITS}


@lru_cache(maxsize=1024)
def _mould(shape: str, size: float, display: bool) -> tuple[Typeset, list[str]] | None:
    """A model and its marks between the digits; or None, where they are not all drawn, upright and in their order."""
    if re.search(r"\\\\\[|\\rule", shape):  # a length, whose digits are not to be changed
        return None
    turn = cycle(_DIGITS)
    tex = _DIGIT.sub(lambda _: next(turn), shape)
    model, digit_of = typeset(tex, size, display), {outline: digit for digit, outline in _outlines().items()}
    between, drawn = [""], []
    for piece in _OUTLINE.split(model.marks):
        if piece in digit_of:
            drawn.append(digit_of[piece])
            between.append("")
        else:
            between[-1] += piece
    return (model, between) if drawn == _DIGIT.findall(tex) else None
