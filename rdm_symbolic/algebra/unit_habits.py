"""Units as engineers type them, put in the standard spelling.

Most such texts are also products of symbols, so each comes with the doubt that it leaves. The caller knows the symbols.

>>> respelling("-12KN/ml").standard
'-12 kN/m'
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from ..errors import InputError
from .parse import NAME
from .unit_grammar import MASSES, NUMERAL, UNIT_NAMES, Factors, factors_of, is_standard, plain, standard_factors


class Doubt(IntEnum):
    """How likely it is that a text was meant as a product of symbols."""

    NONE = 0
    """As "10kN"."""
    SOME = 1
    """As "6m" or "2 kn": a unit among other units, and a product in a problem that has none."""
    MUCH = 2
    """As "2N": a unit only where no symbol may stand."""


@dataclass(frozen=True)
class Respelling:
    typed: str
    standard: str
    names: frozenset[str]
    """The symbols that it would hold as a formula. There are none if it cannot be one, as "10 KN.M"."""
    doubt: Doubt
    is_guess: bool
    """A near miss, as "10 kNs", whose standard spelling may be suggested but not taken."""

    @property
    def suggestion(self) -> str:
        return f'the unit of "{self.typed}" is not known; did you mean "{self.standard}"?'


class _Word(NamedTuple):
    factors: Factors
    doubt: Doubt
    is_guess: bool = False


def _by_small_letters(names: str) -> dict[str, Factors]:
    return {name.lower(): ((name, 1),) for name in names.split()}


_ANY_CASE = _by_small_letters("kN daN kPa MPa GPa cm mm kgf lbf kip kips ksi psi rad mrad bar inch degC degF °C °F")
_ANY_CASE |= {
    **dict.fromkeys(("lb", "lbs"), (("lbf", 1),)),
    **dict.fromkeys(("tonne", "tonnes"), (("tf", 1),)),
    "bars": (("bar", 1),),
}
_PER_LENGTH = {"lf": ("ft", -1), "sf": ("ft", -2), "cf": ("ft", -3), "li": ("in", -1)}
_ANY_CASE |= {"p" + end: (("lbf", 1), below) for end, below in _PER_LENGTH.items()}
_ANY_CASE |= {"k" + end: (("kip", 1), below) for end, below in _PER_LENGTH.items()}
_MOMENTS = (("kN", "m"), ("kN", "cm"), ("kN", "mm"), ("daN", "m"), ("daN", "cm"), ("N", "mm"), ("kip", "ft"))
_ANY_CASE |= {(force + arm).lower(): ((force, 1), (arm, 1)) for force, arm in _MOMENTS}
_ANY_CASE |= {"lbft": (("lbf", 1), ("ft", 1)), "ftlb": (("lbf", 1), ("ft", 1))}
_CAPITALS: dict[str, Factors] = {"FT": (("ft", 1),), "IN": (("in", 1),), "NM": (("N", 1), ("m", 1))}
_OTHER_PREFIX = {"Mm": Doubt.MUCH, "mPa": Doubt.NONE, "Mrad": Doubt.NONE, "mN": Doubt.SOME}
"""Well-formed units of quite another size than the one that they spell in another case."""
_IN_COMPOUNDS = _by_small_letters("m N ft in tf") | {"t": (("tf", 1),)}
"""Alone, "2 M", "3 n" and "2 T" are a moment, a count and a tension."""
_GUESSED = _by_small_letters("m N MN GN Pa km dm tf ft in kJ mm MPa mrad") | {"t": (("tf", 1),)}
_GUESSED |= {"tm": (("tf", 1), ("m", 1)), "nm": (("N", 1), ("m", 1)), "ml": (("m", 1),)}
_LIKELY_SYMBOLS = {"kn", "Kn", "Cm", "CM", "lb", "Lb", "LB", "psi", "Psi", "PSI", "Nm", "NM", "FT", "IN", "Rad"}
_SURE_PAIRS = {"kN", "cm", "mm"}
"""The standard names of two letters that nobody gives to a symbol."""

_PREFIXES = {"": "", "k": "k", "kilo": "k", "mega": "M", "giga": "G", "deca": "da", "deka": "da"}
_PREFIXES |= {"deci": "d", "centi": "c", "milli": "m", "micro": "µ"}
_BASES = {"newton": "N", "pascal": "Pa", "metre": "m", "meter": "m", "joule": "J", "radian": "rad"}
_IN_FULL = {
    prefix + base: letter + unit
    for prefix, letter in _PREFIXES.items()
    for base, unit in _BASES.items()
    if letter + unit in UNIT_NAMES
}
_IN_FULL |= {"degree": "deg", "degre": "deg", "kelvin": "K", "foot": "ft", "feet": "ft", "inche": "in", "pound": "lbf"}
_IN_FULL |= {"ton": "tf", "kg": "kgf", "kilo": "kgf", "kilogram": "kgf", "kilogramme": "kgf", "cm": "cm", "mm": "mm"}
_WITH_A_TAIL = re.compile(r"(?P<unit>[kK]N(?:m(?=s))?|daN|DaN|DAN|[kKMG]P[aA]|[MG]pa)(?P<tail>[A-Za-z]{1,3})")
_LONGEST = 80


@lru_cache(maxsize=4096)
def respelling(text: str) -> Respelling | None:
    """None for a measure that is in the standard spelling already, and for what is no measure."""
    if len(text) > _LONGEST or not (numeral := NUMERAL.match(typed := plain(text))):
        return None
    number, unit = numeral[0].strip(), typed[numeral.end() :]
    standard = standard_factors(unit)
    if standard and MASSES.keys().isdisjoint(dict(standard)):
        return None
    factors = factors_of(_joined(unit.strip()), lambda word: True)
    # The parser reads 30deg itself. In 2m1, the 1 is no power.
    if not factors or unit.strip().lower() == "deg" or re.search("[A-Za-z]1", unit):
        return None
    words = []
    for word, power in factors:
        if (found := _word(word, power, factors)) is None:
            return None
        words.append(found)
    meant = [(name, k * power) for word, (_, power) in zip(words, factors, strict=True) for name, k in word.factors]
    doubt, is_guess = min(word.doubt for word in words), any(word.is_guess for word in words)
    if re.fullmatch("[-+]? ?[1-9][NKJ]", typed):
        doubt = Doubt.MUCH
    names = frozenset(re.findall(NAME, unit))
    if re.search("[.°]", unit):
        names = frozenset()
    if not names or (standard and not is_guess):  # As a formula it would be refused.
        doubt = Doubt.NONE
    return Respelling(text.strip(), f"{number} {_written(meant)}", names, doubt, is_guess)


def respelt(text: str, symbols: Collection[str] = (), most_doubt: Doubt = Doubt.MUCH) -> str:
    """A measure in the standard spelling, or else the text as it is. A name among `symbols` is never a unit."""
    found = respelling(text)
    if found is None or found.doubt > most_doubt or not found.names.isdisjoint(symbols):
        return text
    if found.is_guess and found.doubt is Doubt.NONE and not is_standard(text):  # A mass has its own refusal.
        raise InputError(found.suggestion)
    return text if found.is_guess else found.standard


def is_surely_a_unit(name: str) -> bool:
    """As kN, KN and kilonewtons are, and m, kn and Pa are not."""
    found = respelling(f"1{name}")
    return found is not None and found.doubt is Doubt.NONE


def _joined(unit: str) -> str:
    unit = re.sub(r"\b(kilo|m[eé]ga|giga|d[eé]ca|centi|milli)[ -]", r"\1", unit, flags=re.IGNORECASE)
    unit = re.sub(" (per|par) ", "/", unit)
    return re.sub(r"/ ?m\.?l\.?$", "/m", unit, flags=re.IGNORECASE)  # The French "mètre linéaire".


def _word(word: str, power: int, whole: Factors) -> _Word | None:
    small = word.lower()
    if word in UNIT_NAMES:
        is_likely_symbol = word in _LIKELY_SYMBOLS or (len(word) <= 2 and word not in _SURE_PAIRS)
        return _Word(((word, 1),), Doubt.SOME if is_likely_symbol else Doubt.NONE)
    if word in _OTHER_PREFIX:
        return _Word(_GUESSED[small], _OTHER_PREFIX[word], is_guess=True)
    if factors := _ANY_CASE.get(small) or _CAPITALS.get(word):
        return _Word(factors, Doubt.SOME if word in _LIKELY_SYMBOLS else Doubt.NONE)
    if len(whole) > 1 and small in _IN_COMPOUNDS:
        return _Word(_IN_COMPOUNDS[small], Doubt.SOME)
    if word == "k" and power == 1 and any(other.lower() in ("ft", "in") for other, _ in whole):
        return _Word((("kip", 1),), Doubt.SOME)
    if small in _GUESSED:
        return _Word(_GUESSED[small], Doubt.MUCH, is_guess=True)
    return _near_miss(word)


def _near_miss(word: str) -> _Word | None:
    from difflib import get_close_matches

    if word in ("MP", "GP"):  # MP is also a plastic moment.
        return _Word(((f"{word}a", 1),), Doubt.MUCH, is_guess=True)
    if tailed := _WITH_A_TAIL.fullmatch(word):
        # KNa and kNx may be stiffnesses with a subscript.
        is_likely_symbol = tailed["unit"].lower() == "kn" and tailed["tail"].lower() != "s"
        return _Word(_ANY_CASE[tailed["unit"].lower()], Doubt.SOME if is_likely_symbol else Doubt.NONE, is_guess=True)
    singular = re.sub("[éè]", "e", word.lower()).removesuffix("s")
    if singular in _IN_FULL:
        is_likely_symbol = word in ("kg", "Kg", "KG", "Ton", "Cms", "Mms")
        return _Word(((_IN_FULL[singular], 1),), Doubt.SOME if is_likely_symbol else Doubt.NONE, is_guess=True)
    same_prefix = [name for name in _IN_FULL if name[:2] == singular[:2]]
    if len(singular) > 5 and (near := get_close_matches(singular, same_prefix, 1, 0.8)):
        return _Word(((_IN_FULL[near[0]], 1),), Doubt.SOME, is_guess=True)
    return None


def _written(factors: list[tuple[str, int]]) -> str:
    def raised(name: str, power: int) -> str:
        return name if power == 1 else f"{name}^{power}"

    above = ".".join(raised(name, power) for name, power in factors if power > 0)
    below = [raised(name, -power) for name, power in factors if power < 0]
    return "/".join([above, *below])
