"""Dimensions, numbers typed with a unit, and the units in which results read best.

Pint does the conversions, in fractions, on a small registry of our own: its default one is slow to build, and would
take `l` for a litre and `h` for an hour.

>>> read_measure("2,5 kN/m").value
2500
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import sympy as sp

from ..errors import InputError
from .admissible import exact_number
from .unit_grammar import DEFINED, MASSES, NUMERAL, SPELLINGS, SUPERSCRIPT, WORD, Factors, plain, standard_factors
from .unit_grammar import UNIT_NAMES as UNIT_NAMES
from .unit_habits import respelt


@dataclass(frozen=True)
class Dimension:
    """Exponents. An angle is a pure number."""

    length: Fraction = Fraction(0)
    force: Fraction = Fraction(0)
    temperature: Fraction = Fraction(0)

    @property
    def exponents(self) -> tuple[Fraction, Fraction, Fraction]:
        return self.length, self.force, self.temperature

    def __mul__(self, other: "Dimension") -> "Dimension":
        return Dimension(*(a + b for a, b in zip(self.exponents, other.exponents, strict=True)))

    def __truediv__(self, other: "Dimension") -> "Dimension":
        return Dimension(*(a - b for a, b in zip(self.exponents, other.exponents, strict=True)))

    def __pow__(self, power: int | Fraction) -> "Dimension":
        return Dimension(*(a * power for a in self.exponents))


NUMBER = Dimension()
LENGTH, FORCE = Dimension(length=Fraction(1)), Dimension(force=Fraction(1))
TEMPERATURE = Dimension(temperature=Fraction(1))
MOMENT, STRESS = FORCE * LENGTH, FORCE / LENGTH**2


@dataclass(frozen=True)
class Measure:
    """`value` = `number` × `scale`, exactly, in SI units."""

    value: sp.Expr
    dimension: Dimension
    number: sp.Expr
    unit: str
    scale: sp.Expr

    def with_number(self, number: sp.Expr) -> "Measure":
        """Another amount of the same unit."""
        return Measure(number * self.scale, self.dimension, number, self.unit, self.scale)

    @property
    def names(self) -> set[str]:
        """The words of the unit: kN and m."""
        return set(re.findall(WORD, self.unit))


_SHOWN = {"deg": "°", "degC": "°C", "degF": "°F", "um": "µm", "μm": "µm"}


def read_number(text: str, lang: str = "en") -> sp.Rational | None:
    """A number alone, with a decimal point or comma, and perhaps spaces between its thousands."""
    match = NUMERAL.fullmatch(plain(text))
    return match and _exact(match, lang)


def _exact(match: re.Match[str], lang: str) -> sp.Rational:
    digits = match["digits"]
    if lang != "fr" and re.fullmatch("[1-9][0-9]{0,2},[0-9]{3}", digits):
        raise InputError(f"{digits} has two readings; write {digits.replace(',', '.')} or {digits.replace(',', '')}")
    digits = digits.replace(" ", "").replace(",", "" if "." in digits else ".")
    return exact_number(f"{match['sign']}{digits}e{match['e'] or match['ten'] or 0}")


def read_measure(text: str, lang: str = "en", symbols: Collection[str] = ()) -> Measure | None:
    """A number and its unit, as an engineer may type them: "10 kN", "10KN", "3 T/ml". None for any other text.

    A loose spelling that holds one of `symbols` is a formula.
    """
    return read_standard_measure(respelt(text, symbols), lang)


def read_standard_measure(text: str, lang: str = "en") -> Measure | None:
    """None unless the whole text is a number, a space and a unit. Only in French is 1,500 surely one and a half."""
    typed = plain(text)
    if not (match := NUMERAL.match(typed)) or not (factors := standard_factors(typed[match.end() :])):
        return None
    if mass := next((name for name, _ in factors if name in MASSES), None):
        raise InputError(
            f'"{text}" holds a mass, and loads are forces; give the weight in N, kN or {MASSES[mass]}, '
            f"or write * before {mass} if it is a symbol"
        )
    number, (scale, dimension) = _exact(match, lang), _converted(factors)
    return Measure(number * scale, dimension, number, _spelt(factors), scale)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None, non_int_type=Fraction)
    for name, meaning in DEFINED.items():
        registry.define(f"{name} = {meaning}")
    return registry


@lru_cache(maxsize=256)
def _converted(factors: Factors) -> tuple[sp.Expr, Dimension]:
    names = [(SPELLINGS.get(name, name), power) for name, power in factors]
    if names == [("deg", 1)]:  # Files in symbols hold angles too, and need not wait for Pint.
        return sp.pi / 180, NUMBER
    amount = _registry().Quantity(Fraction(1))
    for name, power in names:
        amount = amount * _registry().Quantity(Fraction(1), name) ** power
    amount = amount.to_root_units()
    powers = [Fraction(amount.dimensionality[f"[{base}]"]) for base in ("length", "force", "temperature", "degree")]
    return sp.Rational(Fraction(amount.magnitude)) * (sp.pi / 180) ** int(powers[3]), Dimension(*powers[:3])


def _spelt(factors: tuple[tuple[str, Any], ...]) -> str:
    def raised(name: str, power: Fraction) -> str:
        exponent = "" if power == 1 else str(power).translate(SUPERSCRIPT) if power.denominator == 1 else f"^({power})"
        return _SHOWN.get(name, name) + exponent

    above = [raised(name, power) for name, power in factors if power > 0]
    below = [raised(name, -power) for name, power in factors if power < 0]
    if not above:
        return "·".join(raised(name, power) for name, power in factors if power)
    return "/".join(["·".join(above), *below])


def si_unit(dimension: Dimension, kind: str = "") -> str:
    """Empty for a pure number. `kind` tells apart what the dimension cannot: "angle", "energy" or "displacement"."""
    named = {(NUMBER, "angle"): "rad", (MOMENT, "energy"): "J", (STRESS, ""): "Pa"}
    factors = (("N", dimension.force), ("m", dimension.length), ("K", dimension.temperature))
    return named.get((dimension, kind)) or _spelt(factors)


def sensible_unit(size: float, dimension: Dimension, kind: str = "") -> tuple[str, float]:
    """The unit in which an engineer gives an amount of this size, and its SI value."""
    size, unit = abs(size), si_unit(dimension, kind)
    if dimension == LENGTH and size < (1 if kind == "displacement" else 0.1) and (size or kind):
        return "mm", 1e-3
    if unit == "rad" and 0 < size < 0.1:
        return "mrad", 1e-3
    if unit == "Pa" and size >= 1e3:
        return ("GPa", 1e9) if size >= 1e10 else ("MPa", 1e6) if size >= 1e5 else ("kPa", 1e3)
    if dimension.force == 1 and size >= 1e3:
        return f"k{unit}", 1e3
    if dimension in (LENGTH**2, LENGTH**3, LENGTH**4) and size < 0.1:
        return f"c{unit}", 0.01 ** int(dimension.length)
    return unit, 1.0


def sensible(value_si: float, dimension: Dimension, kind: str = "") -> tuple[float, str]:
    unit, scale = sensible_unit(value_si, dimension, kind)
    return float(f"{value_si / scale:.14g}"), unit
