"""`rdm exam`. The variants are made in a watched process, as for the other commands; TeX and the writing follow."""

import argparse
import sys
from pathlib import Path
from typing import Any

from .console import complain, show

SECONDS = 300
_BAR = 30


def add_exam(commands: Any) -> None:
    from .arguments import MEGABYTES, _positive

    purpose = "make the variants of an exam, with their solutions, their answers and a Moodle bank"
    add = commands.add_parser("exam", help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.").add_argument
    add("files", nargs="+", metavar="FILE", help="a problem file, or several for an exam of several problems")
    add("--variants", type=int, metavar="N", help="default: one for each student, or else 1")
    add("--seed", type=int, default=1, metavar="K", help="the same seed gives the same variants; default 1")
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder to write in")
    add("--students", type=Path, metavar="CSV", help="a class list, as a spreadsheet saves it")
    add("--lang", help="of the papers: en or fr")
    add("--csv", choices=("en", "fr"), help="the language of your spreadsheet, if it is not that of the papers")
    add("--pdf", action="store_true", help="compile the papers too, on all cores")
    add("--force", action="store_true", help="replace the files of an earlier run")
    add("--time-limit", type=_positive, default=SECONDS, metavar="SECONDS", help=f"TeX aside; default {SECONDS}")
    add("--memory-limit", type=_positive, default=MEGABYTES, metavar="MB", help=f"default {MEGABYTES}")


def run_exam(arguments: argparse.Namespace) -> int:
    from ..files.folder import check_free, saved
    from .supervisor import supervised

    folder = arguments.output
    check_free(folder, ("answers.csv", "moodle.xml", "statements.tex"), arguments.force)
    made = supervised(arguments)
    try:
        _, warnings = saved(folder, made.contents, arguments.pdf, arguments.force, _bar)
    finally:
        _bar(0, 0)
    show(f"Wrote {made.text} in {folder}: statements, solutions, answers.csv and moodle.xml.")
    for warning in (*made.warnings, *warnings):
        complain(warning)
    return 0


def _bar(done: int, total: int) -> None:
    if sys.stderr.isatty():
        line = f"compiling [{'#' * (_BAR * done // total):<{_BAR}}] {done} of {total}" if total else ""
        print(f"\r{line:<{_BAR + 30}}", end="" if line else "\r", file=sys.stderr, flush=True)
