"""The `rdm` command. Exit status: 0 done, 1 a formula is wrong, 2 the input is refused."""

import argparse
import json
import sys
import warnings
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from .errors import OutputError, RdmError, located

TEMPLATES = ("beam", "frame", "truss", "ring", "arch")


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        return int(arguments.run(arguments))
    except RdmError as error:
        print(f"rdm: {error}", file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="rdm", description="Closed forms and derivations for plane structures.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    solve = commands.add_parser("solve", help="solve a problem file")
    solve.set_defaults(run=_solve)
    solve.add_argument("file", metavar="FILE", help="a problem file; rdm new writes one")
    solve.add_argument("--find", action="append", default=[], metavar="QUANTITY", help='such as "uy(B)"; may repeat')
    solve.add_argument("--json", action="store_true", help="print the results as JSON")
    solve.add_argument("--verify", action="store_true", help="check each closed form against a numeric method")
    solve.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        type=Path,
        metavar="OUT",
        help="write the derivation: .tex or .pdf",
    )
    solve.add_argument("--lang", help="en or fr")
    solve.add_argument("--method", default="energy", help="energy, energy-full, energy-integral, unit-load or force")
    solve.add_argument("--detail", default="normal", help="results, normal or full")
    solve.add_argument("--notation", help="standard or course")
    solve.add_argument("--fragment", action="store_true", help="write LaTeX to \\input, with no preamble")

    new = commands.add_parser("new", help="write a commented problem file to start from")
    new.set_defaults(run=_new)
    new.add_argument("template", nargs="?", default="beam", choices=TEMPLATES)
    new.add_argument("-o", "--output", type=Path, metavar="FILE", help="by default, the template's name with .toml")
    return parser


def _solve(arguments: argparse.Namespace) -> int:
    from .api import load
    from .reports import json_report, text_report

    structure = load(arguments.file)
    with located(arguments.file):
        solution = structure.solve()
        results, notes = solution._results(*arguments.find), solution.notes
        if not arguments.find and not structure._problem.find and (left_out := solution._usual[1]):
            notes.append(
                f"Left out, as the problem does not settle them: {', '.join(left_out)}. Ask for one to see why."
            )
        digits = list(solution.verify(*arguments.find).values()) if arguments.verify else []
        report = (json_report if arguments.json else text_report)(solution._analysis, results, notes, digits)
        options = {key: getattr(arguments, key) for key in ("lang", "method", "detail", "notation")}
        derivation = solution.derivation(*arguments.find, **options) if arguments.output else None
    doubtful = [result.label for result, agreeing in zip(results, digits, strict=False) if agreeing < 8]
    written = []
    for path in arguments.output if derivation and not doubtful else ():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            written.append(derivation.save(path, arguments.fragment))
        for warning in caught:
            print(f"rdm: {warning.message}", file=sys.stderr)
    print(json.dumps(report, indent=2) if arguments.json else report)
    if written and not arguments.json:
        print(f"\nWrote {', '.join(map(str, written))}.")
    if doubtful:
        print(f"rdm: the numeric method does not confirm {', '.join(doubtful)}; do not use it", file=sys.stderr)
    return 1 if doubtful else 0


def _new(arguments: argparse.Namespace) -> int:
    from .files.output import write

    path = arguments.output or Path(f"{arguments.template}.toml")
    if path.exists():
        raise OutputError(f"{path} already exists, and is left as it is; give another name with -o")
    write(path, (files(__package__) / "files" / "templates" / f"{arguments.template}.toml").read_bytes())
    print(f"Wrote {path}. Edit it, then run: rdm solve {path}")
    return 0
