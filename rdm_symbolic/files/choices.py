"""Reads `[exam.choices]`: any key of the problem file, with a list of what it may be."""

import json
import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from ..errors import InputError, located
from .limits import MOST
from .words import as_in, table, word

_KEYS = ("supports", "loads", "hinges", "members", "nodes", "defaults", "neglect")
Path = tuple[str, ...]


def read_choices(description: Mapping[str, Any], value: Any) -> list[tuple[str, Mapping[str, Any]]]:
    """Each combination, in words, with the problem file that it makes."""
    with located("choices"):
        choices = dict(_leaves(table(value), ()))
        count = math.prod(map(len, choices.values()))
        if count > (most := MOST["structures"]):
            raise InputError(
                f"they combine into {count if count < 10**9 else 'billions of'} structures; keep within {most}"
            )
        found = []
        for picked in product(*choices.values()):
            changed: Any = description
            for path, option in zip(choices, picked, strict=True):
                with located(".".join(path)):
                    changed = _changed(changed, path, option)
            if isinstance(changed.get("loads"), list):
                changed = {**changed, "loads": [load for load in changed["loads"] if load != "none"]}
            words = (f"{'.'.join(path)} = {_spelt(option)}" for path, option in zip(choices, picked, strict=True))
            found.append((", ".join(words), changed))
        return found


def _spelt(option: Any) -> str:
    return json.dumps(option, default=str, ensure_ascii=False).replace('"', "").replace(":", " =")


def _leaves(entries: Mapping[str, Any], above: Path) -> Iterator[tuple[Path, list[Any]]]:
    for key, value in entries.items():
        # Python has no dotted keys, so there the whole path is one string.
        path = (*above, key) if above else tuple(key.split("."))
        path = (word(path[0], _KEYS), *path[1:])
        if isinstance(value, Mapping) and value:
            yield from _leaves(table(value), path)
        elif not isinstance(value, list | tuple) or len(value) < 2:
            raise InputError(f'{".".join(path)} needs a list of alternatives, as supports.B = ["pin", "roller"]')
        elif len(set(map(_spelt, value))) < len(value):
            raise InputError(f"{'.'.join(path)} lists an alternative twice; correct or remove one")
        else:
            yield path, ["none" if isinstance(x, str) and as_in(x, ["none"]) == "none" else x for x in value]


def _changed(whole: Any, path: Path, option: Any, has_names: bool = False) -> Any:
    """A copy. The word "none" takes a key, or a load, away. Keys may be in any case, unless they are names."""
    key, rest = path[0], path[1:]
    if isinstance(whole, list | tuple) and all(isinstance(item, str) for item in whole) and key in whole:
        whole = {member: {} for member in whole}
    if isinstance(whole, list | tuple):
        if not key.isdecimal() or not 1 <= int(key) <= len(whole):
            raise InputError(f"there is no entry {key}; they count from 1 to {len(whole)}, as loads.1.at")
        new = _changed(whole[int(key) - 1], rest, option) if rest else option
        return [*whole[: int(key) - 1], new, *whole[int(key) :]]
    if not isinstance(whole, Mapping):
        raise InputError(f'"{whole}" is not a table, so it has no {key}; list whole alternatives for it')
    if not has_names and len(key) > 1:
        key = as_in(key, whole)
    if not rest:
        return {k: v for k, v in {**whole, key: option}.items() if k != key or option != "none"}
    if key not in whole and key not in _KEYS:
        raise InputError(f"the file has no {key}; correct the name")
    inner = whole.get(key, {})
    inner = [inner] if key == "loads" and isinstance(inner, Mapping) else inner
    return {**whole, key: _changed(inner, rest, option, key in ("nodes", "members", "supports", "release", "joint"))}
