"""From the bytes that an editor or a word processor saved, to TOML's tables."""

import json
import re
import tomllib
import unicodedata
from decimal import Decimal
from pathlib import Path
from typing import Any

from ..algebra.admissible import MAX_DIGITS
from ..errors import InputError
from .limits import MAX_BYTES, MAX_NESTING, MAX_TEXT, check_bulk, too_deep

_LONG_STRING = r""""{3}(?:[^\\]|\\.)*?"{3,5}|'{3}.*?'{3,5}"""
_SHORT_STRING = r""""(?:[^"\\\n]|\\[^\n])*"|'[^'\n]*\'"""
STRING = f"{_LONG_STRING}|{_SHORT_STRING}"

_ENDS = r"(?=[^\S\n]*(?:[,\]}\#=.]|\n|\Z))"
# A quote that is never closed takes the rest with it, or the search for its end would start again at the next one.
_TYPED = re.compile(
    rf"""(?P<kept>{_LONG_STRING}|(?:"{{3}}|'{{3}}).*|{_SHORT_STRING}|\#[^\n]*)
    |[“”„«"](?P<double>[^\n]{{0,{MAX_TEXT}}}?)[”“»"]{_ENDS}
    |[‘’‚'](?P<single>[^\n]{{0,{MAX_TEXT}}}?)[’‘']{_ENDS}
    |(?P<unclosed>[“”„«"‘’‚'][^\n]*)
    |(?P<word>[^\W\d][\w-]*)(?P<is_key>(?=[^\S\n]*[=.]))?
    |(?P<space>[^\S\n\t ])|(?P<minus>[−–‑])""",
    re.VERBOSE | re.DOTALL,
)
_LINE_ENDS = re.compile("\r\r?\n|[\r\v\f\x85\u2028\u2029]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u00ad\x1a"))
# Bytes that the code page lacks, a word in another script, or an accent in UTF-8.
_NOT_WESTERN = re.compile(
    rb"[\x00\x81\x8d\x8f\x90\x9d]|[\xc0-\xff]{4}|[\xc2\xc3][\x80-\x90\x95-\x9f\xa1-\xba\xbc-\xbf]"
)


def read_toml(path: Path) -> dict[str, Any]:
    data = tables_of(read_text(path))
    check_bulk(data)
    return data


def tables_of(text: str) -> dict[str, Any]:
    _refuse_long_keys(text)
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except RecursionError:
        raise too_deep() from None
    except (ValueError, ArithmeticError) as error:
        raise _not_toml(str(error), text.split("\n")) from None


def read_text(path: Path) -> str:
    """With the typography that TOML lacks undone, outside strings and comments. Lines keep their numbers."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"the file cannot be read ({cause}); check its name, or run rdm new") from None
    if raw.startswith((b"PK\x03\x04", b"{\\rtf", b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise InputError("this is a word processor's document; save it as plain text, with the name ending in .toml")
    if len(raw) > MAX_BYTES:
        raise InputError(f"a problem file has at most {MAX_BYTES // 10**6} MB; check that this is one")
    text = _LINE_ENDS.sub("\n", _decoded(raw)).translate(_INVISIBLE)
    # The time to put a heap of accents in order grows as its square.
    if any(len(run) > 1000 for run in re.findall(r"[^\w\s\x00-\x7f]+", text)):
        raise InputError("it holds a thousand signs or accents in a row; check that this is a problem file")
    text = unicodedata.normalize("NFC", text)
    text = re.sub(r"(?m)^```\w*[^\S\n]*$", "", text)  # The fence of an example that was copied whole.
    return _TYPED.sub(_plain, text)


def _decoded(raw: bytes) -> str:
    """Unicode, or the Western code page where the bytes look like its scattered accents and nothing else."""
    even, odd = (part.count(0) > len(part) / 2 for part in (raw[::2], raw[1::2]))
    encoding = "utf-32" if even and odd else "utf-16-be" if even else "utf-16-le" if odd else "utf-8"
    try:
        return raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") and encoding != "utf-32" else encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
    if not _NOT_WESTERN.search(raw):
        return raw.decode("cp1252")
    raise InputError(f"line {line}: this is not UTF-8 text, and its encoding is unclear; save the file as UTF-8")


def _refuse_long_keys(text: str) -> None:
    """Before tomllib meets them, since its work on a.b.c... grows as the square of the length."""
    bare = _TYPED.sub(lambda match: "\n" * match[0].count("\n"), text)
    for number, line in enumerate(bare.split("\n"), 1):
        if any(part.count(".") > MAX_NESTING for part in re.split("[,=]", line)):
            raise too_deep(f"line {number}: ")


def _plain(match: re.Match[str]) -> str:
    if match["double"] is not None:
        inner = match["double"].strip() if match[0][0] == "«" else match["double"]
        return '"' + re.sub(r'(?<!\\)"', r"\\" + '"', inner) + '"'
    if match["single"] is not None:
        return json.dumps(match["single"], ensure_ascii=False)
    if word := match["word"]:
        if match["is_key"] is not None:
            return word if word.isascii() else f'"{word}"'
        return word.lower() if word.lower() in ("true", "false") else word
    return match["kept"] or match["unclosed"] or (" " if match["space"] else "-")


def _not_toml(cause: str, lines: list[str]) -> InputError:
    place = re.search(r" \(at (?:line (\d+), column (\d+)|end of document)\)", cause)
    if not place:
        return InputError(f"a number is out of range; keep within {MAX_DIGITS} digits")
    number = int(place[1]) if place[1] else len("\n".join(lines).rstrip().split("\n"))
    line, cause = lines[number - 1][:2000], cause[: place.start()]
    return InputError(f"line {number}: {_explained(cause, line, int(place[2] or len(line) + 1) - 1)}")


def _explained(cause: str, line: str, column: int) -> str:
    shown = f"`{line.strip()[:80]}`" if line.strip() else "this line"
    bare = re.sub(STRING, lambda match: "\0" * len(match[0]), line).partition("#")[0]
    if re.search("overwrite|twice|Duplicate|redefine|immutable", cause):
        return f"{shown} gives a key or a table a second time; keep one (each load starts with [[loads]])"
    if "\\" in line and re.search("(?i)escape|hex", cause):
        return f"in {shown} a backslash stands in double quotes; put LaTeX in single ones, as '\\frac{{P}}{{2}}'"
    if "inline table" in cause and bare.count("{") > bare.count("}") or bare.rstrip().endswith("{"):
        return f"in {shown} the {{ is not closed; a table in braces stays on one line, so close it there"
    if re.search("[\"']", bare):
        return f"in {shown} a quote is not closed; close it"
    if key := re.match(r"\s*([^=\s\[\0][^=\0]*?[^=\s\0])\s*=", bare if "'=' after a key" in cause else ""):
        return f'in {shown} the key needs quotes; write "{key[1][:60]}" = ...'
    if re.search(r"=\s*[-+]?\d+,\d+\s*$", bare):
        return f'in {shown} the decimal comma is outside quotes; write a point, or "{bare.partition("=")[2].strip()}"'
    start = max(bare.rfind(sign, 0, column) for sign in "=[,") + 1
    value = re.match(r"(?:[^,\]}()\0]|\([^\0]{0,80}?\))+", bare[start:]) if start else None
    if value and (text := value[0].strip()) and "=" not in text and not re.fullmatch(r"[-+]?\d+(\.\d+)?", text):
        return f'{text[:60]} is not in quotes, which every formula and name needs; write "{text[:60]}"'
    return f"{shown} is not TOML ({cause}); write key = value, with commas between the items of a list or a table"
