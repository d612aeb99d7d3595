"""How much a file may hold, far above real use. `algebra/parse.py` has the limits of one formula."""

import re
from collections.abc import Mapping, Sized
from typing import Any

from ..algebra.admissible import MAX_DIGITS
from ..errors import InputError, located

MAX_BYTES, MAX_NESTING, MAX_TEXT, MAX_NAME = 1_000_000, 20, 10_000, 100
MOST = {
    **{"nodes": 4000, "members": 2000, "loads": 10_000, "symbols": 1000, "questions": 5000, "inequalities": 200},
    **{"parts": 100, "corners": 200, "files": 50, "structures": 256, "values": 100_000, "variants": 5000},
    "students": 5000,
}
_CONTROL = re.compile("[\x00-\x06\x0e-\x1f\x7f-\x9f]")
"""Not those that a backslash in pasted LaTeX makes, such as the \\f of a fraction."""


def at_most(kind: str, count: int | Sized, cure: str) -> None:
    if (count if isinstance(count, int) else len(count)) > MOST[kind]:
        raise InputError(f"there can be at most {MOST[kind]} {kind}; {cure}")


def too_deep(where: str = "") -> InputError:
    return InputError(f"{where}tables and lists nest more than {MAX_NESTING} deep; close each bracket that is opened")


def check_bulk(value: Any, depth: int = 0) -> None:
    """Of what was read from a file, before any of it is printed in a message or worked on."""
    if isinstance(value, str) and len(value) > MAX_TEXT:
        raise InputError(f"a text has at most {MAX_TEXT} characters; shorten it")
    if isinstance(value, str) and (control := _CONTROL.search(value)):
        raise InputError(f"a text holds the control character U+{ord(control[0]):04X}; remove it")
    if isinstance(value, int) and abs(value) > 10**MAX_DIGITS:
        raise InputError(f"a number is out of range; keep within {MAX_DIGITS} digits")
    if not isinstance(value, Mapping | list):
        return
    if depth > MAX_NESTING:
        raise too_deep()
    for key, inner in value.items() if isinstance(value, Mapping) else enumerate(value, 1):
        check_bulk(key)
        if depth < 2:
            with located(str(key)):
                check_bulk(inner, depth + 1)
        else:
            check_bulk(inner, depth + 1)
