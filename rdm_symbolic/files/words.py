"""The keys and the words of a problem file, in any letter case that leaves no doubt, and in French."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from typing import Any

from ..errors import InputError

SETTINGS = ("title", "lang", "convention", "hinges", "assume", "signed", "neglect", "vertical", "notation")
TOP_LEVEL = (
    *SETTINGS,
    *("rename", "ratios", "nodes", "defaults", "members", "supports", "loads", "redundants", "find", "values"),
    *("check", "exam"),
)
EXAM_SETTINGS = ("title", "instructions", "tolerance", "method")
EXAM_KEYS = (*EXAM_SETTINGS, "questions", "values", "conditions", "choices", "problems")
SYNONYMS = {
    "fixed": ("encastrement", "encastre", "clamp", "clamped"),
    "pin": ("articulation", "articule", "appui articule", "appui double", "rotule", "pinned"),
    "roller": ("appui simple", "rouleau", "appui a rouleau", "appui glissant"),
    **{"infinite": ("infini",), "rigid": ("rigide",), "fr": ("francais", "french"), "en": ("anglais", "english")},
    **{"bending": ("flexion",), "axial": ("effort normal",), "shear": ("effort tranchant", "cisaillement")},
    **{"cartesian": ("cartesiennes",), "cylindrical": ("cylindriques",), "spherical": ("spheriques",)},
    **{"course": ("cours",)},
    **{"square": ("carre",), "circle": ("cercle", "disque"), "box": ("caisson",), "polygon": ("polygone",)},
    **{"degree": ("degre",), "diagrams": ("diagram", "bars", "diagramme", "diagrammes"), "none": ("aucun", "aucune")},
    **{"displacement": ("displacements", "deplacement", "deplacements")},
    **{"stress": ("contrainte", "contraintes"), "strain": ("deformation", "deformations")},
}
"""Without their accents."""
_FRENCH_KEYS = {
    **{"titre": "title", "langue": "lang", "noeuds": "nodes", "barres": "members", "poutres": "members"},
    **{"appuis": "supports", "charges": "loads", "valeurs": "values", "articulations": "hinges", "rotules": "hinges"},
    **{"hypotheses": "assume", "inconnues": "redundants", "chercher": "find", "examen": "exam", "sur": "on"},
}
_SPACE = (
    *("uz", "rx", "ry", "kz", "krx", "kry", "Fz", "Mx", "My", "qz", "mx", "my", "mt"),
    *("GJ", "GI0", "EIy", "EIz", "axis", "up"),
)
_NOT_AVAILABLE = {
    **dict.fromkeys(_SPACE, "it belongs to structures in space; remove it, or give every node three coordinates"),
    "foundation": "a bed lies under a plane structure only; remove it, or use springs at nodes",
}
_GUESSES = (
    (("type", "kind"), "krz", 'a table lists what is held: a clamp that settles is { ux = 0, uy = "-d", rz = 0 }'),
    (
        ("e", "g", "nu", "material"),
        "shape",
        "a section has one material, given on its member; scale a part's width by its modulus",
    ),
    (("rosette", "gauges", "jauges"), "facet", "reduce the readings to strain = { xx = ..., yy = ..., xy = ... }"),
)
"""Keys that people try, a key that tells in which table, and what to write instead."""
_TEXTS = ("title", "text", "instructions", "at", "on")


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.lower().replace("œ", "oe"))
    return re.sub(r"[\s_\-‑–]+", " ", "".join(c for c in letters if not unicodedata.combining(c))).strip()


def _meant(text: str, choices: Collection[str]) -> list[str]:
    if text in choices:
        return [text]
    folded = _folded(text)
    return [choice for choice in choices if folded in (_folded(choice), *SYNONYMS.get(choice, ()))]


def as_in(text: str, choices: Collection[str]) -> str:
    """The one choice that a text can mean, or else the text itself."""
    return meant[0] if len(meant := _meant(text, choices)) == 1 else text


def describes_a_point(description: Mapping[str, Any]) -> bool:
    return any(_folded(key) == "point" for key in description)


def is_rigid(value: Any) -> bool:
    return isinstance(value, str) and value.strip().lower() in ("rigid", "rigide")


def table(value: Any, keys: Collection[str] | None = None) -> Mapping[str, Any]:
    """A table whose keys, if listed, are all known, and come back as listed: no key is ignored in silence."""
    if not isinstance(value, Mapping) or not all(isinstance(key, str) for key in value):
        raise InputError("a table is expected here, as { key = value }")
    if keys is None:
        return value
    entries: dict[str, Any] = {}
    for typed, entry in value.items():
        key = _key(typed, keys)
        if key in entries:
            raise InputError(f'"{typed}" gives {key} a second time; keep one')
        entries[key] = "rigid" if is_rigid(entry) and key not in _TEXTS else entry
    return entries


def _key(typed: str, keys: Collection[str]) -> str:
    meant = _meant(typed, keys)
    if len(meant) > 1:
        raise InputError(f'the key "{typed}" may be {" or ".join(meant)}, which differ; write one of them')
    if meant and typed != meant[0] and meant[0] in ("rx", "ry", "rz") and "uz" in keys:
        raise InputError(f'the key "{typed}" may mean a force or a rotation; write u{meant[0][1]} or {meant[0]}')
    if meant:
        return meant[0]
    if _folded(typed) in TOP_LEVEL and "lang" not in keys:
        raise misplaced(typed)
    if elsewhere := _meant(typed, _NOT_AVAILABLE):
        raise InputError(f"{typed} is not available: {_NOT_AVAILABLE[elsewhere[0]]}")
    for guesses, witness, cure in _GUESSES:
        if witness in keys and typed.lower() in guesses:
            raise InputError(f'the key "{typed}" is unknown here; {cure}')
    english = _FRENCH_KEYS.get(_folded(typed), typed)
    raise InputError(f'the key "{typed}" is unknown; {nearest(english, keys)}')


def misplaced(key: str) -> InputError:
    return InputError(f"{key} is a top-level key that has fallen into a table; move this line up, above the first [")


def nearest(text: str, choices: Collection[str]) -> str:
    from difflib import get_close_matches

    # Of Mz and mz, the one whose first letter was typed comes last, and so is kept.
    ranked = sorted(choices, key=lambda choice: choice[:1] == text[:1])
    spellings = {other: choice for choice in ranked for other in (*SYNONYMS.get(choice, ()), choice.lower())}
    near = get_close_matches(text.lower()[:80], spellings, 1, 0.7)
    return f'did you mean "{spellings[near[0]]}"?' if near else f"use one of {', '.join(choices)}"


def word(value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or len(meant := _meant(value, choices)) != 1:
        raise InputError(f'"{value}" is unknown; {nearest(str(value), choices)}')
    return meant[0]
