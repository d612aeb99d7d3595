"""The `rdm` command. Exit status: 0 done, 1 a formula is wrong, 2 the input is refused, 3 a fault of ours."""

import argparse
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..errors import FaultError, OutputError, RdmError
from .arguments import parsed
from .console import complain, prepare, show


def main(argv: Sequence[str] | None = None) -> int:
    prepare()
    arguments = parsed(argv)
    prepare(source_code=getattr(arguments, "export", None) == "python")
    try:
        with _ending_as_an_interrupt():
            if arguments.command == "new":
                return _new(arguments)
            if arguments.command == "exam":
                from .exam import run_exam

                return run_exam(arguments)
            return _solve(arguments)
    except RdmError as error:
        complain(error)
        return 3 if isinstance(error, FaultError) else 2
    except KeyboardInterrupt:
        complain("interrupted")
        return 130


@contextmanager
def _ending_as_an_interrupt() -> Iterator[None]:
    """So that a run which is told to end also stops its worker, and undoes a writing that is half done."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    endings = [signal.SIGTERM]
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        endings.append(signal.SIGHUP)  # The terminal is closed, and there is no nohup.
    before = {ending: signal.signal(ending, signal.default_int_handler) for ending in endings}
    try:
        yield
    finally:
        for ending, handler in before.items():
            signal.signal(ending, handler)


def _solve(arguments: argparse.Namespace) -> int:
    from ..files.output import publish
    from .supervisor import supervised

    outcome = supervised(arguments)
    written, advice = publish({Path(name): content for name, content in outcome.contents.items()})
    text = outcome.text
    if written and not (getattr(arguments, "json", False) or getattr(arguments, "export", None)):
        listed = ", ".join(str(path) for path in written if path.suffix != ".svg")
        text = f"{text}\n\nWrote {listed}.".lstrip("\n")
    if text:
        show(text)
    for warning in (*outcome.warnings, *advice):
        complain(warning)
    return outcome.status


def _new(arguments: argparse.Namespace) -> int:
    from importlib.resources import files

    from ..files.output import write

    path = arguments.output or Path(f"{arguments.template}.toml")
    if os.path.lexists(path):
        raise OutputError(f"{path} already exists, and is left as it is; give another name with -o")
    package = files("rdm_symbolic")
    template = (package / "files" / "templates" / f"{arguments.template}.toml").read_bytes()
    if arguments.schema:
        write(path.with_name("rdm.schema.json"), (package / "problem.schema.json").read_bytes())
        template = b"#:schema ./rdm.schema.json\n" + template
    write(path, template)
    show(f"Wrote {path}. Edit it, then run: rdm solve {path}")
    return 0
