"""Figures as TikZ."""

from ..derivation.scene import Figure
from .mathematics import Mathematics

PREAMBLE = ""


def tikz(figure: Figure, math: Mathematics, width: float) -> str:
    return ""
