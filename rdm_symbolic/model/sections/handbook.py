"""Shear areas and torsion, for the shapes that have a formula. Each comes with the word for how far it holds."""

import math
from collections.abc import Callable
from fractions import Fraction

from ...algebra.exact import Exact
from ...algebra.signs import compare
from .proportions import WHY, Proportions
from .shapes import SIZES, TURNED

Entry = tuple[Exact, str]
"""A value, and "exact", "jourawski", "thin", "series" or "fitted"."""


def from_handbook(proportions: Proportions, name: str, area: Exact) -> Entry | None:
    section = proportions.section
    if section.shape not in SIZES:
        return None
    sizes = [proportions.exact(section.sizes[key]) for key in SIZES[section.shape]]
    name = TURNED.get(name, name) if section.is_deep_along_z else name
    return _SHAPES[section.shape](name, area, *sizes)


def _round(name: str, area: Exact, outer: Exact, inner: Exact | int = 0) -> Entry:
    if name.startswith("As"):
        return (area / 2, "thin") if inner else (area * 9 / 10, "jourawski")
    polar = area.field.pi * (outer**4 - inner**4) / 32
    return {"J": polar, "Wt": 2 * polar / outer, "Zt": area.field.pi * (outer**3 - inner**3) / 12}[name], "exact"


def _rectangle(name: str, area: Exact, b: Exact, h: Exact) -> Entry:
    if name.startswith("As"):
        return area * 5 / 6, "jourawski"
    short, long = (b, h) if compare(b, h, WHY) <= 0 else (h, b)
    if name == "Zt":
        return short**2 * (3 * long - short) / 6, "exact"
    if ratio := (long / short).rational:
        return long * short ** (3 if name == "J" else 2) * _saint_venant(float(ratio))[name == "Wt"], "series"
    t = short / long
    # Roark's fits to that series.
    if name == "J":
        return long * short**3 * (Fraction(1, 3) - t * (1 - t**4 / 12) * Fraction(21, 100)), "fitted"
    return long * short**2 / (3 + t * Fraction(9, 5)), "fitted"


def _saint_venant(ratio: float) -> tuple[Fraction, Fraction]:
    """J / a b³ and Wt / a b², to the three digits of the tables."""
    turns = {n: min(n * math.pi * ratio / 2, 300) for n in range(1, 60, 2)}
    stiffness = (1 - 192 / (math.pi**5 * ratio) * sum(math.tanh(x) / n**5 for n, x in turns.items())) / 3
    stress = 1 - 8 / math.pi**2 * sum(1 / (n * n * math.cosh(x)) for n, x in turns.items())
    return Fraction(f"{stiffness:.3f}"), Fraction(f"{stiffness / stress:.3f}")


def _box(name: str, area: Exact, b: Exact, h: Exact, tf: Exact, tw: Exact) -> Entry:
    """Bredt's formulas, on the middle line of the walls."""
    b, h = b - tw, h - tf
    if name.startswith("As"):
        return 2 * (h * tw if name == "Asy" else b * tf), "thin"
    if name == "J":
        return 2 * (b * h) ** 2 / (b / tf + h / tw), "thin"
    return 2 * b * h * (tf if compare(tf, tw, WHY) <= 0 else tw), "thin"


def _open(flanges: int) -> Callable[..., Entry]:
    def entry(name: str, area: Exact, b: Exact, h: Exact, tf: Exact, tw: Exact) -> Entry:
        if name.startswith("As"):
            web = h * tw if flanges == 2 else h * tw * 5 / 6
            return web if name == "Asy" else b * tf * flanges * 5 / 6, "thin"
        power = 2 if name == "Zt" else 3
        total = (b * tf**power * flanges + (h - tf * flanges) * tw**power) / power
        return total / (tf if compare(tf, tw, WHY) >= 0 else tw) if name == "Wt" else total, "thin"

    return entry


_SHAPES: dict[str, Callable[..., Entry]] = {
    "circle": _round,
    "tube": _round,
    "rectangle": _rectangle,
    "box": _box,
    "I": _open(2),
    "T": _open(1),
    "square": lambda name, area, a: _rectangle(name, area, a, a),
}
