"""The commands and their flags."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .. import __version__

TEMPLATES = ("beam", "frame", "truss", "ring", "arch", "grillage", "sizing", "buckling", "collapse", "point", "exam")
SECONDS, EXAM_SECONDS, MEGABYTES = 60, 300, 2000


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # A shortened flag would stop working on the day that another begins like it.
        super().__init__(allow_abbrev=False, **settings)


def parsed(argv: Sequence[str] | None) -> argparse.Namespace:
    top = parser()
    arguments, others = top.parse_known_args(argv)
    # Argparse takes no more lines once a flag has come between them and the file.
    if others and (arguments.command != "check" or any(word.startswith("-") for word in others)):
        top.error(f"unrecognized arguments: {' '.join(others)}")
    if others:
        arguments.lines += others
    for key in ("title", "find", "lines"):  # In the C locale, an accent arrives as bytes that no file can take.
        if given := getattr(arguments, key, None):
            setattr(arguments, key, _repaired(given) if isinstance(given, str) else list(map(_repaired, given)))
    return arguments


def _repaired(text: str) -> str:
    return text.encode(errors="surrogateescape").decode(errors="replace")


def parser() -> argparse.ArgumentParser:
    top = _Parser(prog="rdm", description="Closed forms and derivations for strength of materials.")
    top.add_argument("--version", action="version", version=f"rdm {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, on_one_file: bool = True) -> argparse.ArgumentParser:
        new = commands.add_parser(name, help=purpose, description=purpose[0].upper() + purpose[1:] + ".")
        if on_one_file:
            new.add_argument("file", metavar="FILE", help="a problem file; rdm new writes one")
            new.add_argument("--json", action="store_true", help="print the results as JSON")
        add = new.add_argument
        formats = "write the document: .pdf, .tex, .html or .md; may repeat"
        add(
            "-o",
            "--output",
            action="append",
            default=[],
            type=Path,
            metavar="OUT",
            required=not on_one_file,
            help=formats,
        )
        add("--lang", help="of the document: en or fr")
        add("--notation", help="standard, or course (EJ, ES, T, u, v, omega)")
        add("--fragment", action="store_true", help="write LaTeX to \\input, with no preamble")
        add("--time-limit", type=_positive, default=SECONDS, metavar="SECONDS", help=f"default {SECONDS}")
        add("--memory-limit", type=_positive, default=MEGABYTES, metavar="MB", help=f"default {MEGABYTES}")
        return new

    add = command("solve", "solve a problem file").add_argument
    add("--find", action="append", default=[], metavar="QUANTITY", help='such as "uy(B)"; may repeat')
    add("--verify", action="store_true", help="check each closed form against a numeric method")
    add("--numeric", action="store_true", help="put the [values] in first, and give numbers only")
    methods = (
        "energy (default), energy-full, energy-integral, unit-load, force, compatibility, bresse, macaulay, "
        "stiffness or transfer"
    )
    add("--method", default="energy", help=methods)
    add("--detail", default="normal", help="results, normal (default) or full")
    add("--export", choices=("python", "spreadsheet"), help="print the results as functions, or as formulas for cells")
    add("--no-symmetry", action="store_true", help="work the whole structure, even if it is symmetric")

    add = command("check", "check a hand calculation, and say why it is wrong").add_argument
    add("lines", nargs="*", metavar='"QUANTITY = FORMULA"', help="by default, those of the file's [check] table")

    add = command("influence", "find the influence line of a quantity").add_argument
    add("quantity", metavar="QUANTITY", help='such as "Ry(B)" or "M(AB, l/2)"')
    add("--along", nargs="+", default=[], metavar="MEMBER", help="where the load moves; default: all but the vertical")

    add = command("coefficients", "find the matrix of influence coefficients between displacements").add_argument
    add("displacements", nargs="+", metavar="DISPLACEMENT", help='such as "uy(B)"')

    add = command("member", "find the flexibility and stiffness matrices of one member").add_argument
    add("member", metavar="MEMBER")

    add = command("flexibility", "write the force method in matrix form").add_argument
    add("displacements", nargs="*", metavar="DISPLACEMENT", help='the points to condense on, such as "uy(B)"')

    add = command("funicular", "find the arch that carries a beam's loads without bending").add_argument
    add("--rise", default="f", help="its height; default f")
    add("--at", help="the distance from the left end at which it has that height; default mid-span")

    add = command("sheet", "gather sketches and results in one formula sheet", on_one_file=False).add_argument
    add("files", nargs="+", metavar="FILE")
    add("--title")

    _add_exam(commands)

    add = commands.add_parser("new", help="write a commented problem file to start from").add_argument
    add("template", nargs="?", default="beam", choices=TEMPLATES)
    add("-o", "--output", type=Path, metavar="FILE", help="default: the template's name, with .toml")
    add("--schema", action="store_true", help="write a JSON Schema beside it, so that an editor completes the keys")
    return top


def _add_exam(commands: Any) -> None:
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
    add(
        "--time-limit",
        type=_positive,
        default=EXAM_SECONDS,
        metavar="SECONDS",
        help=f"TeX aside; default {EXAM_SECONDS}",
    )
    add("--memory-limit", type=_positive, default=MEGABYTES, metavar="MB", help=f"default {MEGABYTES}")


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < 1e9:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text} is not a positive number")
