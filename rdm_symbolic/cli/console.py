"""Prints on any console: what it cannot show is spelt out, and a file's text cannot steer it."""

import codecs
import os
import re
import sys
import unicodedata
from typing import TextIO

from ..errors import RdmError

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_SPELT = {"·": "*", "×": "*", "−": "-", "–": "-", "—": "-", "’": "'", "…": "...", "≤": "<=", "≥": ">=", "≈": "~"}
_SPELT |= {"°": " deg", "µ": "u", "œ": "oe", "«": '"', "»": '"', "“": '"', "”": '"', "ℓ": "ell"}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"


def prepare(source_code: bool = False) -> None:
    """Python reads its source as UTF-8, whatever the locale of the console that it was redirected from."""
    codecs.register_error("rdm-spelt", _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            encoding = "utf-8" if source_code and stream is sys.stdout and not stream.isatty() else None
            stream.reconfigure(encoding=encoding, errors="rdm-spelt")


def show(text: str, stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    try:
        print(_CONTROLS.sub(" ", text), file=stream, flush=True)
    except BrokenPipeError:  # The reader, such as head, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def complain(message: str | RdmError) -> None:
    show(f"rdm: {message}", sys.stderr)


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text = re.sub(f"[{_RAISED}]+", r"^\g<0>", error.object[error.start : error.end])
    return "".join(map(_in_ascii, text)), error.end


def _in_ascii(character: str) -> str:
    match unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split():
        case ["GREEK", size, "LETTER", letter]:
            return letter.lower() if size == "SMALL" else letter.capitalize()
    bare = unicodedata.normalize("NFKD", character).replace("−", "-").encode("ascii", "ignore").decode()
    return _SPELT.get(character) or bare or character.encode("ascii", "backslashreplace").decode()
