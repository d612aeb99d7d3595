"""Reads a member's `section` and material, and derives the stiffnesses and plastic limits that are not given."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from ..errors import InputError, RdmError, located
from ..model.members import ENERGY_OF, MATERIAL
from ..model.sections.properties import Properties
from ..model.sections.proportions import Known
from ..model.sections.shapes import ORIGIN, SIZES, TURNED, Pair, Section
from ..model.space import PLANE
from .limits import MOST, at_most
from .values import Formulas, flag, listed
from .words import table, word

_KEYS = {
    **SIZES,
    **{"circle": ("d", "r"), "tube": ("D", "R", "d", "r", "t")},
    **dict.fromkeys(("box", "I", "T"), (*SIZES["I"], "t")),
    **{"polygon": ("points",), "sum": ("parts",), "profile": ("b", "h", "A", "Iz", "Iy", "Wz", "Wy")},
}
_STATED = ("Zz", "Zy", "Asy", "Asz", "J", "Wt", "Zt")
_SYNONYMS = {"I": "Iz", "W": "Wz", "Z": "Zz", "As": "Asy", "S": "A"}
PRODUCTS = {"N": "EA", "M": "EIz", "Mz": "EIz", "My": "EIy", "V": "GAsy", "Vy": "GAsy", "Vz": "GAsz", "Mt": "GJ"}


def read_section(value: Any, formulas: Formulas, is_part: bool = False, z_up: bool = False) -> Section:
    if isinstance(value, Mapping):
        value = {k.lower() if k.lower() in ("shape", "points", "parts") else k: x for k, x in table(value).items()}
    if not isinstance(value, Mapping) or not {"shape", "points", "parts"} & set(value):
        raise InputError('a table with a shape is expected, as { shape = "rectangle", b = "b", h = "h" }')
    shape = word(value.get("shape", "polygon" if "points" in value else "sum"), _KEYS)
    keys = (*_KEYS[shape], *(("at", "hole") if is_part else _STATED))
    value = table(value, ("shape", "turned", *keys, *(other for other, key in _SYNONYMS.items() if key in keys)))
    synonyms = {other: TURNED.get(key, key) if z_up else key for other, key in _SYNONYMS.items()}
    entry = {synonyms.get(key, key): x for key, x in value.items()}
    if len(entry) < len(value):
        raise InputError(f"{', '.join(synonyms)} are the same keys as {', '.join(synonyms.values())}; keep one of each")
    if is_part and shape == "profile":
        raise InputError("a profile has no outline, so it cannot be a part; describe its shape")
    typed = {}
    for key in (key for key in keys if key in entry and key not in ("points", "parts", "at", "hole")):
        with located(key):
            typed[key] = formulas.varying(entry[key])
    given = {key: x for key, x in typed.items() if key in _STATED or key[0] in "AIW"}
    sizes = _sizes(shape, {key: x for key, x in typed.items() if key not in given})
    section = Section(shape, sizes, given, typed=tuple(typed.items()))
    if shape == "polygon":
        section = replace(section, points=_points(entry.get("points"), formulas))
    if shape == "sum":
        section = replace(section, pieces=_pieces(entry.get("parts", []), formulas))
    turned, at = flag(entry.get("turned", False)), ORIGIN
    if "at" in entry:
        with located("at"):
            at = _pair(entry["at"], formulas)
    elif shape == "T" and not is_part and not turned:
        at = sp.S.Zero, sizes["h"] / 2  # Its centroid is told from the foot of the web.
    return replace(section, at=at, hole=flag(entry.get("hole", False)), turned=turned, z_up=z_up)


def _sizes(shape: str, typed: Mapping[str, sp.Expr]) -> dict[str, sp.Expr]:
    if shape not in SIZES:
        return dict(typed)
    sizes = {key: x for key, x in typed.items() if key in SIZES[shape]}
    more = [(key, 2 * typed[radius]) for key, radius in ("DR", "dr") if radius in typed]
    if "t" in typed and shape == "tube":
        known = sizes | dict(more)
        more.append(("d", known["D"] - 2 * typed["t"]) if "D" in known else ("D", known.get("d", 0) + 2 * typed["t"]))
    elif "t" in typed:
        more += [("tf", typed["t"]), ("tw", typed["t"])]
    if sorted((*sizes, *(key for key, _ in more))) != sorted(SIZES[shape]):
        wanted = {"circle": "d or r", "tube": "two of D (or R), d (or r) and t"}.get(shape, ", ".join(SIZES[shape]))
        raise InputError(f"this shape takes {wanted}{' (or t for both)' * ('tf' in SIZES[shape])}; give each once")
    return sizes | dict(more)


def _pair(value: Any, formulas: Formulas) -> Pair:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError('a point of a section is [across, up], as ["b", 0]')
    return formulas.varying(value[0]), formulas.varying(value[1])


def _points(value: Any, formulas: Formulas) -> tuple[Pair, ...]:
    with located("points"):
        most = MOST["corners"]
        if not isinstance(value, list | tuple) or not 3 <= len(value) <= most:
            raise InputError(f'from 3 to {most} corners are expected, as [[0, 0], ["b", 0], [0, "h"]]')
        points = [_pair(point, formulas) for point in value]
    return tuple(point for k, point in enumerate(points) if k == 0 or point not in (points[k - 1], points[0]))


def _pieces(value: Any, formulas: Formulas) -> tuple[Section, ...]:
    pieces = []
    at_most("parts", listed(value), "describe the outline as a polygon")
    for number, piece in enumerate(listed(value), 1):
        with located(f"part {number}"):
            pieces.append(read_section(piece, formulas, is_part=True))
    if not pieces:
        raise InputError('a sum needs parts, as parts = [{ shape = "square", a = "a", at = [0, 0] }]')
    return tuple(pieces)


def read_material(defaults: Mapping[str, Any], own: Mapping[str, Any], formulas: Formulas) -> dict[str, sp.Expr]:
    if any("G" in entry and "nu" in entry for entry in (defaults, own)):
        raise InputError("G and nu each give the shear modulus; keep one")
    hidden = ("G", "nu") if "G" in own or "nu" in own else ()
    entry, material = {**{key: x for key, x in defaults.items() if key not in hidden}, **own}, {}
    for key in (key for key in MATERIAL if entry.get(key, "rigid") != "rigid"):
        with located(key):
            material[key] = x = formulas.constant(entry[key]) if key != "E" else formulas.varying(entry[key])
            if key == "nu" and x.is_number and not -1 < x <= sp.S.Half:
                raise InputError("Poisson's ratio lies between -1 and 0.5; correct it")
            if key != "nu" and x.is_nonpositive:
                raise InputError("it must be positive; correct it, or leave it out")
    if "nu" in material and "E" not in entry:
        raise InputError("nu gives the shear modulus only beside E; add E, or give G")
    return material


class Deriving:
    """What the sections of one problem give, and the orders of sizes that this relies on."""

    def __init__(self, formulas: Formulas, known: Known, neglected: Collection[str]) -> None:
        self.space, self.known, self.neglected = formulas.space, known, neglected
        self._seen: list[tuple[Section, Properties]] = []

    @property
    def relied(self) -> list[Pair]:
        return list(dict.fromkeys(pair for _, found in self._seen for pair in found.relied))

    def properties(self, section: Section) -> Properties:
        if all(section != seen for seen, _ in self._seen):
            self._seen.append((section, Properties(section, self.known)))
        return next(found for seen, found in self._seen if seen == section)

    def stiffness(
        self, section: Section, material: Mapping[str, sp.Expr], given: Collection[str], is_bar: bool
    ) -> dict[str, sp.Expr]:
        found, moduli, stiffness = self.properties(section), dict(material), {}
        if "nu" in moduli and "E" in moduli:
            moduli["G"] = moduli["E"] / (2 * (1 + moduli["nu"]))
        is_skew = bool(found.value("Iyz"))
        if is_skew and not is_bar and ("E" in moduli or set(given) & set(self.space.bendings)):
            raise InputError(
                "y and z are not its principal axes, so it would bend aside; for stresses alone, remove E and EI; for "
                'displacements, give it as a "profile" along its principal axes, in space with up'
            )
        for force in self.space.forces:
            modulus, name, kind = PRODUCTS[force][0], PRODUCTS[force][1:], ENERGY_OF[force]
            if force in given or kind in self.neglected or modulus not in moduli or (is_bar and modulus == "G"):
                continue
            if section.shape == "profile" and kind in ("axial", "shear") and name not in found.given and not is_bar:
                continue  # As for a stiffness that is left out.
            try:
                # A bar bends only to buckle, which it does about its weakest axis.
                stiffness[force] = moduli[modulus] * found["I2" if is_skew and kind == "bending" else name]
            except RdmError as error:
                if not is_bar or force == "N":
                    raise type(error)(f'{error}, or write neglect = ["{kind}"]') from None
        return stiffness

    def limits(self, section: Section, material: Mapping[str, sp.Expr]) -> dict[str, sp.Expr]:
        """Those that can be had. A plastic study refuses a member that is left without one."""
        found, limits = self.properties(section), {}
        sigma = material.get("sigma_e")
        tau = material.get("tau_e", sigma and sigma / sp.sqrt(3))
        for key, stress, name in (("Np", sigma, "A"), ("Mp", sigma, "Zz"), ("Tp", tau, "Zt")):
            with suppress(RdmError):
                if stress is None or (key == "Tp" and self.space is PLANE):
                    continue
                if key == "Mp" and found.value("Iyz"):
                    continue
                if key != "Mp" or self.space is PLANE or found.value("Zy") == found.value("Zz"):
                    limits[key] = stress * found[name]
        return limits
