"""The `rdm` command. Exit status: 0 done, 1 a formula is wrong, 2 the input is refused."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from ..errors import OutputError, RdmError
from .arguments import parsed


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parsed(argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        if arguments.command == "new":
            return _new(arguments)
        if arguments.command == "exam":
            from .exam import run_exam

            return run_exam(arguments)
        from .supervisor import supervised

        outcome = supervised(arguments)
    except RdmError as error:
        print(f"rdm: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("rdm: interrupted", file=sys.stderr)
        return 130
    if outcome.text:
        print(outcome.text)
    for warning in outcome.warnings:
        print(f"rdm: {warning}", file=sys.stderr)
    return outcome.status


def _new(arguments: argparse.Namespace) -> int:
    from importlib.resources import files

    from ..files.output import write

    path = arguments.output or Path(f"{arguments.template}.toml")
    if path.exists():
        raise OutputError(f"{path} already exists, and is left as it is; give another name with -o")
    package = files("rdm_symbolic")
    template = (package / "files" / "templates" / f"{arguments.template}.toml").read_bytes()
    if arguments.schema:
        write(path.with_name("rdm.schema.json"), (package / "problem.schema.json").read_bytes())
        template = b"#:schema ./rdm.schema.json\n" + template
    write(path, template)
    print(f"Wrote {path}. Edit it, then run: rdm solve {path}")
    return 0
