"""The standard way to write a number with its unit: the names, and how they are joined."""

import re
from collections.abc import Callable

DEFINED = {
    **{"m": "[length]", "N": "[force]", "K": "[temperature]", "deg": "[degree]", "rad": "1", "mrad": "1 / 1000"},
    **{"microstrain": "1 / 1000000"},
    **{"km": "1000 m", "dm": "m / 10", "cm": "m / 100", "mm": "m / 1000", "um": "mm / 1000"},
    **{"daN": "10 N", "kN": "1000 N", "MN": "1000 kN", "GN": "1000 MN", "kgf": "980665 N / 100000", "tf": "1000 kgf"},
    **{"Pa": "N / m ** 2", "kPa": "1000 Pa", "MPa": "1000 kPa", "GPa": "1000 MPa", "J": "N * m", "kJ": "1000 J"},
    **{"mJ": "J / 1000", "inch": "254 m / 10000", "ft": "12 inch", "lbf": "45359237 kgf / 100000000"},
    **{"kip": "1000 lbf", "psi": "lbf / inch ** 2", "ksi": "1000 psi", "bar": "100 kPa", "degF": "5 K / 9"},
}
SPELLINGS = {"°": "deg", "°C": "K", "degC": "K", "°F": "degF", "µm": "um", "μm": "um", "in": "inch", "kips": "kip"}
SPELLINGS |= dict.fromkeys(("µdef", "μdef"), "microstrain")
MASSES = {"kg": "kgf", "t": "tf", "tonne": "tf", "tonnes": "tf", "lb": "lbf", "lbs": "lbf"}
UNIT_NAMES = frozenset({*DEFINED, *SPELLINGS})

WORD = r"°[CFcf]?|[A-Za-zµμéèÉÈ]+"
NUMERAL = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>(?:[0-9]{1,3}(?: [0-9]{3})+|[0-9]{1,3}(?:,[0-9]{3})+(?=\.)|[0-9]+)(?:[.,][0-9]*)?"
    r"|[.,][0-9]+)(?:[eE](?P<e>[-+]?[0-9]+)| ?[x*·] ?10\^(?P<ten>[-+]?[0-9]+))?"
)
_FACTOR = re.compile(rf"(?P<link> ?[/*.·-] ?| |)(?P<name>{WORD})(?:\^?(?P<power>-?[1-9])(?![0-9]))?")
_RUN_TOGETHER = re.compile(r"\b((?:da|k|M)?N)([cm]?m)(?![A-Za-z])")
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
SUPERSCRIPT, _DOWN = str.maketrans("0123456789-", _RAISED), str.maketrans(_RAISED, "0123456789-")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "×": "*", "⋅": "·", "º": "°", "℃": "°C"})

Factors = tuple[tuple[str, int], ...]
"""Each word of a unit, with its power."""


def plain(text: str) -> str:
    """In the signs of a keyboard, with single spaces."""
    text = " ".join(text.translate(_TYPOGRAPHY).replace("**", "^").split())
    return re.sub(f"[{_RAISED}]+", lambda raised: "^" + raised[0].translate(_DOWN), text)


def is_standard(text: str) -> bool:
    """Whether the whole text is a number, a space, and a unit or a mass in the standard spelling."""
    numeral = NUMERAL.match(typed := plain(text))
    return numeral is not None and bool(standard_factors(typed[numeral.end() :]))


def standard_factors(after_number: str) -> Factors:
    """Those of a unit in the standard spelling, masses included. Empty for anything else."""
    if not after_number.startswith((" ", "°", "/°")):
        return ()
    return factors_of(after_number.strip(), lambda word: word in UNIT_NAMES or word in MASSES)


def factors_of(unit: str, is_known: Callable[[str], bool]) -> Factors:
    """Empty for what is not a unit. All that follows a slash is below the line."""
    unit = re.sub(r"/ ?\(([^()/]*)\)$", r"/\1", _RUN_TOGETHER.sub(r"\1·\2", re.sub("^1 ?/", "/", unit)))
    factors: list[tuple[str, int]] = []
    at, side = 0, 1
    while at < len(unit):
        match = _FACTOR.match(unit, at)
        if not match or not is_known(match["name"]) or len(factors) > 5:
            return ()
        link = match["link"]
        if (not factors and link.strip() not in ("", "/")) or ("-" in link and link != "-"):
            return ()
        side = -1 if "/" in link else side
        factors.append((match["name"], side * int(match["power"] or 1)))
        at = match.end()
    return tuple(factors)
