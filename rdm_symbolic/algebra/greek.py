"""A Greek letter and its spelt name are one symbol."""

import unicodedata
from collections.abc import Collection
from functools import lru_cache


def same_name(name: str, names: Collection[str]) -> str:
    """The spelling among `names` of this one, where θ and theta, or l₁ and l1, are one symbol; or else itself."""
    if name in names or (name.isascii() and all(map(str.isascii, names))):
        return name
    return next((other for other in sorted(names) if _in_latin(other) == _in_latin(name)), name)


@lru_cache(maxsize=4096)
def _in_latin(name: str) -> str:
    def spelt(letter: str) -> str:
        words = unicodedata.name(letter, "").replace("LAMDA", "LAMBDA").split()
        if words[:1] != ["GREEK"] or len(words) != 4:
            return letter
        return words[3].lower() if words[1] == "SMALL" else words[3].capitalize()

    return "".join(map(spelt, unicodedata.normalize("NFKC", name.replace("ℓ", "ell"))))
