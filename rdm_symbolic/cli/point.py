"""`rdm solve` and `rdm check` on a file that describes a point."""

import json
from argparse import Namespace

from ..api.points import Point
from ..api.publishing import Derivation
from ..errors import InputError

_FOR_STRUCTURES = {"verify": False, "numeric": False, "export": None, "notation": None, "method": "energy"}


def run_point(point: Point, arguments: Namespace) -> tuple[str, Derivation | None, int]:
    """The report, the document and the exit status."""
    if arguments.command not in ("solve", "check"):
        raise InputError(f"rdm {arguments.command} needs a structure, and this file describes a point; use rdm solve")
    for flag, default in {**_FOR_STRUCTURES, "detail": "normal", "no_symmetry": False}.items():
        if getattr(arguments, flag, default) != default:
            raise InputError(
                f"--{flag.replace('_', '-')} is for structures, and this file describes a point; remove it"
            )
    lang = point._lang(arguments.lang)
    if arguments.command == "check":
        checked = point.check(*arguments.lines, lang=lang)
        text = json.dumps(checked._json(), indent=2) if arguments.json else repr(checked)
        return text, checked if arguments.output else None, 0 if checked else 1
    findings = point._findings(*arguments.find)
    text = json.dumps(point._json(findings), indent=2) if arguments.json else point._text(findings)
    return text, point.derivation(*arguments.find, lang=lang) if arguments.output else None, 0
