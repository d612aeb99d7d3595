"""The line of a problem file that a refusal is about, found from the places that its message starts with."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..errors import RdmError, located
from .text import STRING, read_text, tables_of

Keys = tuple[str | int, ...]
_TOKEN = re.compile(rf"{STRING}|#[^\n]*|[\[\]{{}}=,\n.]|[^\s\[\]{{}}=,.#]+", re.DOTALL)
_SECTIONS = {
    **{"node": "nodes", "member": "members", "section of": "members", "support": "supports", "load": "loads"},
    **{"value of": "values", "redundant": "redundants", "ratio": "ratios", "question": "questions", "part": "parts"},
}


@contextmanager
def in_file(path: str | os.PathLike[str] | None) -> Iterator[None]:
    """Prefix any refusal raised inside with the file, and with the line if one is to blame."""
    try:
        with located(""):
            yield
    except RdmError as error:
        message = str(error).removeprefix(": ")
        if path is not None and not error._names_its_file:
            if not message.startswith("line "):
                with suppress(RdmError):
                    number = _line(Path(path), message)
                    message = f"line {number}: {message}" if number else message
            message = f"{os.fspath(path)}{', ' if message.startswith('line ') else ': '}{message}"
            error._names_its_file = True
        error.args = (message,)
        raise


def _line(path: Path, message: str) -> int | None:
    text = read_text(path)
    data, lines = tables_of(text), _lines(text)
    keys: Keys = ()
    *places, cause = message.split(": ")
    named = re.match(r'(?:the key "|the unit of "|in "|")([^"]+)"|([^\s,]+)', cause)
    places = [step for place in places for step in _steps(place)]
    for place in (*places, *(filter(None, named.groups()) if named else ())):
        keys = _further(data, keys, place.strip("[]")) or keys
    return next((lines[keys[:size]] for size in range(len(keys), 0, -1) if keys[:size] in lines), None)


def _steps(place: str) -> list[str]:
    if place.startswith("with "):
        return []
    if place.startswith('condition "'):
        return ["exam", "conditions", place[11:-1]]
    return ["exam", "values"] if place == "[exam.values]" else [place]


def _further(data: Any, keys: Keys, place: str) -> Keys | None:
    """The keys that one more place leads to."""
    place = re.sub(r'^(?:the key "|in ")([^"]+)".*| is not available$', r"\1", place)
    kind, _, name = place.rpartition(" ")
    if kind in ("load on", "load at"):
        return _holding(data, _step(data, (), "loads"), name)
    if kind in _SECTIONS:
        section = _step(data, keys, _SECTIONS[kind]) or _step(data, _step(data, (), "exam") or (), _SECTIONS[kind])
        return _step(data, section or _step(data, (), _SECTIONS[kind]) or (), name) or _holding(data, section, name)
    if found := _step(data, keys, place):
        return found
    if len(keys) > 1 and str(keys[0]).lower() == "members":
        return _step(data, _step(data, (), "defaults") or keys, place)
    if keys and str(keys[0]).lower() == "exam" and len(keys) == 2 and str(keys[1]).lower() == "choices":
        return _step(data, keys, place.partition(".")[0])
    sections = [keys] if keys else [_step(data, (), section) for section in ("find", "check", "point", "exam")]
    return next(filter(None, (_step(data, x, place) or _holding(data, x, place) for x in sections if x)), None)


def _entries(data: Any, keys: Keys) -> dict[str | int, Any]:
    for key in keys:
        data = data[key]
    return dict(data) if isinstance(data, Mapping) else dict(enumerate(data)) if isinstance(data, list) else {}


def _step(data: Any, keys: Keys, name: str) -> Keys | None:
    spelt = {key: str(key + 1) if isinstance(key, int) else key for key in _entries(data, keys)}
    matches = [key for key, text in spelt.items() if text == name] or [
        k for k, x in spelt.items() if x.lower() == name.lower()
    ]
    return (*keys, matches[0]) if matches else None


def _holding(data: Any, keys: Keys | None, text: str) -> Keys | None:
    """Of the first entry, at any depth, that is this text."""
    for key, value in _entries(data, keys).items() if keys else ():
        if found := (*keys, key) if value == text else _holding(data, (*keys, key), text):  # type: ignore[misc]
            return found
    return None


def _lines(text: str) -> dict[Keys, int]:
    """Where each key and each item first stands. The text is known to be TOML."""
    lines: dict[Keys, int] = {}
    counts: dict[Keys, int] = {}
    open_: list[tuple[str, Keys]] = []
    table: Keys = ()
    keys: Keys = ()
    number, expects, header = 1, "key", 0
    for token in (match[0] for match in _TOKEN.finditer(text)):
        if token == "\n" and not open_:
            keys, expects, header = table, "key", 0
        elif token in "\n." or token[0] == "#":
            pass
        elif expects == "key" and token == "[":
            keys, header = (), header + 1
        elif expects == "key" and token == "]":
            if header == 2:
                counts[keys] = counts.get(keys, -1) + 1
                lines[keys := (*keys, counts[keys])] = number
            table, expects = keys, "nothing"
        elif token in "]}":
            open_, expects = open_[:-1], "nothing"
        elif token == "=":
            expects = "value"
        elif token == ",":
            keys, expects = open_[-1][1], "item" if open_[-1][0] == "[" else "key"
        elif expects == "key":
            keys = (*keys, *([counts[keys]] if header and keys in counts else []), token.strip("\"'"))
            lines.setdefault(keys, number)
        elif expects != "nothing":
            if expects == "item":
                counts[keys] = counts.get(keys, -1) + 1
                lines[keys := (*keys, counts[keys])] = number
            open_ += [(token, keys)] if token in "[{" else []
            expects = {"[": "item", "{": "key"}.get(token, "nothing")
        number += token.count("\n")
    return lines
