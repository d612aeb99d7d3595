"""Figures as SVG."""

from ..derivation.scene import Figure
from .mathematics import Mathematics


def svg(figure: Figure, math: Mathematics, width: float) -> str:
    return '<svg xmlns="http://www.w3.org/2000/svg"/>'
