"""The names that a problem knows, and the ways a person may write them: θ or theta, F_1 or F1, PL, E I for EI."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from functools import cache

import sympy as sp

from ..algebra.parse import FUNCTIONS, S, positive
from ..errors import InputError

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi"
_PLAIN = dict(zip([*_SMALL.split(), "omega"], "αβγδεζηθικλμνξπρστυφχψω", strict=True))
GREEK_LETTERS = {
    **_PLAIN,
    **{name.capitalize(): letter.upper() for name, letter in _PLAIN.items()},
    **{"phi": "ϕ", "varphi": "φ", "epsilon": "ϵ", "varepsilon": "ε", "vartheta": "ϑ", "varrho": "ϱ", "ell": "ℓ"},
}
HYPERBOLIC = {"ch": "cosh", "sh": "sinh", "th": "tanh"}
FUNCTION_NAMES = {
    **HYPERBOLIC,
    **{name: name for name in FUNCTIONS},
    **{f"{prefix}{name}h": f"a{name}h" for prefix in ("ar", "arg") for name in ("sin", "cos", "tan", "cot")},
    **{"Abs": "abs", "cotg": "cot", "cotan": "cot", "arctg": "atan", "racine": "sqrt"},
}
_SPELT = str.maketrans({letter: name for name, letter in GREEK_LETTERS.items()})
_GREEK_WORD = re.compile("|".join(sorted(GREEK_LETTERS, key=len, reverse=True)))
_SYNONYMS = (("EI", "EJ"), ("EA", "ES"), ("GAs", "GA", "GS"), ("GJ", "GI0"), ("I", "J"), ("A", "S"))
_LOADS = (("q", "w", "p"), ("P", "F"))
_STIFFNESS = re.compile(r"([A-Z][0-9]*)([A-Z][^A-Z]*)")
_MOST_READINGS, _LONGEST_NAME = 8, 60

Pieces = tuple[str, ...]


def _spelt(name: str) -> str:
    return name.translate(_SPELT).replace("_", "")


def _key(name: str) -> str:
    """The same for all the ways to write one name."""
    key = re.sub("var(?=phi|epsilon|theta|rho)", "", _spelt(name)).replace("lamda", "lambda")
    return unicodedata.normalize("NFKC", re.sub("^ell(?![a-z])", "l", key))


def is_greek(name: str) -> bool:
    return bool(_GREEK_WORD.fullmatch(re.sub(r"_.*|[0-9]+$", "", name).translate(_SPELT))) and _key(name) != "l"


def nearest_name(name: str, names: Iterable[str]) -> str | None:
    """The one name that `name` may be a slip for: the other case, or another school's letter.

    >>> nearest_name("L", ["P", "l"]), nearest_name("EJ_1", ["EI1", "EI2"]), nearest_name("b", ["a"])
    ('l', 'EI1', None)
    """
    key, keys = _key(name), {other: _key(other) for other in names if other != name}
    index = key[len(stem := key.rstrip("0123456789")) :]

    def synonyms(groups: Iterable[tuple[str, ...]]) -> set[str]:
        whole = {word for group in groups if key in group for word in group}
        return whole | {word + index for group in groups if stem in group for word in group}

    other_case = {other for other in keys.values() if other.lower() == key.lower()}
    for candidates in ({key}, synonyms(_SYNONYMS), other_case, synonyms(_LOADS)):
        if found := [other for other in keys if keys[other] in candidates]:
            return found[0] if len(found) == 1 else None
    return None


class Vocabulary:
    """Gives each name its value, and remembers those that the problem does not have."""

    def __init__(self, names: Mapping[str, sp.Expr]) -> None:
        self.own, self.names = names, {"s": S, "pi": sp.pi, **names}
        self.strangers: dict[sp.Symbol, None] = {}
        self.alike: dict[str, list[str]] = {}
        for name in self.names:
            self.alike.setdefault(_key(name), []).append(name)
        halves = {name: _STIFFNESS.fullmatch(_key(name)) for name in names}
        self.products = {name: (found[1], found[2]) for name, found in halves.items() if found}
        self.halves = {half for pair in self.products.values() for half in pair}
        self.half_symbols: dict[str, sp.Symbol] = {}

    def knows(self, name: str) -> bool:
        return _key(name) in self.alike

    def is_half(self, name: str) -> bool:
        return _key(name) in self.halves

    def is_stiffness(self, name: str) -> bool:
        return bool(_STIFFNESS.fullmatch(_key(name)))

    def is_slip(self, name: str) -> bool:
        return nearest_name(name, self.own) is not None

    def value(self, name: str) -> sp.Expr:
        if name in self.names:
            return self.names[name]
        if found := self.alike.get(_key(name)):
            found = [other for other in found if _spelt(other) == _spelt(name)] or found
            if len({self.names[other] for other in found}) > 1:
                raise InputError(f"{name} has two readings; write {found[0]} or {found[1]}")
            return self.names[found[0]]
        symbol = self.half_symbols.setdefault(_key(name), positive(name)) if self.is_half(name) else positive(name)
        self.strangers[symbol] = None
        return symbol

    def split(self, name: str, is_function: Callable[[str, str], bool] = lambda piece, rest: False) -> Pieces:
        """The names that run together in `name`. `is_function` is asked of a piece, with what follows it."""
        if name in self.names or len(name) > _LONGEST_NAME or (len(name) > 2 and name in GREEK_LETTERS):
            return (name,)
        tests = (self.knows, self.is_half, self.is_slip)
        for count in range(1, len(tests) + 1):
            found = _cuts(name, tests[:count], is_function)
            if count > 1 and found:
                # A guess at names that the problem lacks: the fewest will do, as they are reported anyway.
                return min(found, key=lambda pieces: (sum(not self.knows(piece) for piece in pieces), len(pieces)))
            if len(found) > 1:
                raise InputError(f"{name} has two readings; write {' '.join(found[0])} or {' '.join(found[1])}")
            if found:
                return found[0]
        self.refuse_lost_powers(name)
        return (name,)

    def refuse_lost_powers(self, name: str) -> None:
        """Pasted from a page, qL⁴ becomes qL4."""
        runs = re.split("[2-9]", name)
        if len(runs) > 1 and all(_cuts(run, (self.knows,)) for run in runs[:-1] + [runs[-1]] * bool(runs[-1])):
            power, product = (re.sub("([2-9])", rf"{sign}\1 ", name).strip() for sign in "^*")
            raise InputError(f"{name} is no symbol of the problem; write {power} for a power, or {product}")

    def joined(self, formulas: list[sp.Expr]) -> list[sp.Expr]:
        """With E and I made into the problem's EI, wherever they come only as that product.

        I is replaced by EI/E, and A by EA/E. If E then cancels, the formula depended on the products alone.
        """
        for head in dict.fromkeys(pair[0] for pair in self.products.values()):
            typed = formulas[0].free_symbols
            first, changes = self.half(head), {}
            for name, (start, tail) in self.products.items():
                if start == head and (second := self.half(tail)) in typed:
                    if second in self.strangers:
                        changes[second] = self.names[name] / first
                    elif first in self.strangers and not changes:
                        changes[first] = self.names[name] / second
            if not changes:
                continue
            changed = [formula.xreplace(changes) for formula in formulas]
            if first in changes or self.knows(head):
                formulas = changed if first in typed else formulas
            elif not sp.factor_terms(sp.together(changed[0])).has(first):
                formulas = [formula.xreplace({first: sp.S.One}) for formula in changed]
        return formulas

    def half(self, key: str) -> sp.Expr:
        return self.value(key) if key in self.alike else self.half_symbols.get(key) or sp.Dummy(positive=True)


def _cuts(
    name: str,
    tests: Iterable[Callable[[str], bool]],
    is_function: Callable[[str, str], bool] = lambda piece, rest: False,
) -> list[Pieces]:
    @cache
    def cuts(text: str) -> list[Pieces]:
        if not text:
            return [()]
        found: list[Pieces] = []
        for end in range(len(text), 0, -1):
            piece, rest = text[:end], text[end:]
            if rest.startswith("_") or (rest and piece.endswith("_")):
                continue
            if is_function(piece, rest) or any(test(piece) for test in tests):
                found += [(piece, *others) for others in cuts(rest)]
        return found[:_MOST_READINGS]

    return cuts(name) if name else []
