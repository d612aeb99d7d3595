"""Sentences in the reader's language, from the files of `phrases/<lang>/`.

A phrase is a text with {slots}, or a pair of texts for one and for several.
"""

import re
import tomllib
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from .document import Inline

Text = tuple[Inline, ...]


@cache
def _phrases(lang: str) -> dict[str, Any]:
    phrases: dict[str, Any] = {}
    for file in (files(__package__) / "phrases" / lang).iterdir():
        phrases |= tomllib.loads(file.read_text(encoding="utf-8"))
    return phrases


class Language:
    def __init__(self, lang: str) -> None:
        self.lang, self._phrases = lang, _phrases(lang)
        self.common: dict[str, Inline | Text] = {}
        """Slots that every phrase may use."""

    def __call__(self, key: str, n: int = 1, /, **slots: Inline | Text | int) -> Text:
        section, name = key.split(".")
        phrase = self._phrases[section][name]
        phrase = phrase if isinstance(phrase, str) else phrase[n > 1]
        if self.lang == "fr":
            phrase = re.sub(r" ([:;?!])", "\u00a0\\1", phrase).replace("'", "’")
        given = {"n": self.number(n), **self.common, **slots}
        parts: list[Inline] = []
        for index, piece in enumerate(re.split(r"\{(\w+)\}", phrase)):
            value = given[piece] if index % 2 else piece
            parts += value if isinstance(value, tuple) else [str(value) if isinstance(value, int) else value]
        return tuple(part for part in parts if not isinstance(part, str) or part)

    def word(self, key: str, n: int = 1, /, **slots: Inline | Text | int) -> str:
        return "".join(map(str, self(key, n, **slots)))

    def number(self, n: int) -> str:
        words = self._phrases["words"]["numbers"]
        return words[n] if n < len(words) else str(n)

    def listed(self, items: Iterable[Inline | Text]) -> Text:
        """A, B and C."""
        texts = [item if isinstance(item, tuple) else (item,) for item in items]
        nested = any(part == self.word("words.and") for text in texts for part in text)
        last = ", " + self.word("words.and").lstrip() if nested and self.lang == "en" else self.word("words.and")
        links = [", "] * (len(texts) - 2) + [last, ""] if len(texts) > 1 else [""]
        return tuple(part for text, link in zip(texts, links, strict=False) for part in (*text, link) if part != "")


def sentences(texts: Sequence[Text]) -> Text:
    """Joined by spaces, each opening on a capital."""
    parts: list[Inline] = []
    for first, *rest in filter(None, texts):
        parts += [" ", first[0].upper() + first[1:] if isinstance(first, str) else first, *rest]
    return tuple(parts[1:])
