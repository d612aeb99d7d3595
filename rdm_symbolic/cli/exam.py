"""`rdm exam`. The variants are made in a watched process, as for the other commands; TeX and the writing follow."""

import argparse
import sys

from .console import complain, show

_BAR = 30


def run_exam(arguments: argparse.Namespace) -> int:
    from ..files.folder import check_free
    from ..files.papers import saved
    from .supervisor import supervised

    folder = arguments.output
    check_free(folder, ("answers.csv", "moodle.xml", "statements.tex"), arguments.force)
    made = supervised(arguments)
    try:
        _, warnings = saved(folder, made.contents, arguments.pdf, arguments.force, _bar)
    finally:
        _bar(0, 0)
    if made.students:
        show(_roll(made.students))
    show(f"Wrote {made.text} in {folder}: statements, solutions, answers.csv and moodle.xml.")
    for warning in (*made.warnings, *warnings):
        complain(warning)
    return 0


def _roll(students: tuple[str, ...]) -> str:
    """A heading or a total that passed for a student would be the first or the last."""
    if len(students) == 1:
        return f'Read 1 student: "{students[0]}".'
    return f'Read {len(students)} students, from "{students[0]}" to "{students[-1]}".'


def _bar(done: int, total: int) -> None:
    if sys.stderr.isatty():
        line = f"compiling [{'#' * (_BAR * done // total):<{_BAR}}] {done} of {total}" if total else ""
        print(f"\r{line:<{_BAR + 30}}", end="" if line else "\r", file=sys.stderr, flush=True)
