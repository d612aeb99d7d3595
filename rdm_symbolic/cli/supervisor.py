"""Runs a command in a second process, which can be watched, limited and stopped even inside FLINT."""

import argparse
import faulthandler
import gc
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ..algebra import progress
from ..errors import FaultError, RdmError, TooLargeError
from .lifeline import cause_of_death, end_with_parent, last_words_file, ran_out_of_memory
from .outcome import Outcome

START_METHOD = "fork" if sys.platform == "linux" else "spawn"
"""Windows cannot fork, and on macOS it is not safe."""
_QUIET_SECONDS, _TICK = 1.0, 0.1
_DYING_SECONDS = 5


@dataclass(frozen=True)
class Advice:
    """What to tell the user if a limit is passed."""

    text: str


def supervised(arguments: argparse.Namespace) -> Outcome:
    context: Any = multiprocessing.get_context(START_METHOD)
    ours, theirs = context.Pipe(duplex=False)
    log = last_words_file() if START_METHOD == "fork" else None
    worker = context.Process(target=_work, args=(arguments, theirs, log), daemon=True)

    def death(doing: str) -> Exception:
        worker.join(_DYING_SECONDS)
        if log is not None and ran_out_of_memory(log):
            return MemoryError()
        return cause_of_death(worker.exitcode, doing)

    worker.start()
    try:
        theirs.close()
        return _watch(ours, arguments, death)
    finally:
        worker.kill()
        worker.join()
        ours.close()
        if log is not None:
            os.close(log)


def _watch(pipe: Any, arguments: argparse.Namespace, death: Callable[[str], Exception]) -> Outcome:
    """`death` tells why the worker has ended without an answer."""
    start, shown = time.monotonic(), ""
    stage, done, total, advice = "starting", 0, 0, "use fewer symbols"
    where = f"{arguments.file}: " if hasattr(arguments, "file") else ""
    try:
        while True:
            try:
                message = pipe.recv() if pipe.poll(_TICK) else None
            except (EOFError, OSError):  # Windows tells a closed pipe by the second.
                message = death(stage)
            if isinstance(message, Outcome):
                return message
            if isinstance(message, Advice):
                advice = message.text
            elif isinstance(message, tuple):
                stage, done, total = message
            elif isinstance(message, MemoryError):
                limit = f"{arguments.memory_limit:g} MB of memory"
                raise TooLargeError(f"{where}{stage} needs over {limit}; {advice}; or raise --memory-limit")
            elif isinstance(message, Exception):
                raise message
            elapsed = time.monotonic() - start
            if elapsed > arguments.time_limit:
                limit = f"{arguments.time_limit:g} s"
                raise TooLargeError(f"{where}still {stage} after {limit}; {advice}; or raise --time-limit")
            if elapsed > _QUIET_SECONDS and sys.stderr.isatty():
                shown = _show(f"{stage}{f' ({done} of {total})' * bool(total)}, {elapsed:.0f} s", shown)
    finally:
        _show("", shown)


def _show(line: str, before: str) -> str:
    if line != before:
        print(f"\r{line:<{len(before)}}", end="" if line else "\r", file=sys.stderr, flush=True)
    return line


def _work(arguments: argparse.Namespace, pipe: Any, log: int | None) -> None:
    for ending in signal.valid_signals():
        if signal.getsignal(ending) is signal.default_int_handler:  # It would wait for FLINT to return.
            signal.signal(ending, signal.SIG_DFL)
    end_with_parent()
    sys.set_int_max_str_digits(0)  # The limit of time does its work.
    faulthandler.disable()  # The watcher reports a crash.
    output = os.open(os.devnull, os.O_WRONLY) if log is None else log
    for stream in (1, 2):
        os.dup2(output, stream)
    last = ["", 0.0]

    def tell(stage: str, done: int, total: int) -> None:
        if stage != last[0] or time.monotonic() > last[1] + _TICK:  # type: ignore[operator]
            last[:] = stage, time.monotonic()
            pipe.send((stage, done, total))

    progress.listener.set(tell)
    try:
        gc.disable()  # Importing makes no garbage, and looking for some takes a tenth of the start-up.
        from .commands import run

        gc.freeze()
        gc.enable()
        _limit(arguments)
        pipe.send(run(arguments, lambda text: pipe.send(Advice(text))))
    except (RdmError, MemoryError) as error:
        pipe.send(error)
    except RecursionError:
        pipe.send(TooLargeError("a formula nests too deep to be worked; name its parts with symbols"))
    except Exception as error:
        pipe.send(_fault(error))


def _fault(error: Exception) -> FaultError:
    import traceback

    ours = [frame for frame in traceback.extract_tb(error.__traceback__) if "rdm_symbolic" in frame.filename]
    trail = " < ".join(f"{os.path.basename(frame.filename)}:{frame.lineno}" for frame in ours[:-5:-1])
    return FaultError(f"this is a fault in rdm, not in your file; please report it: {error!r:.200} in {trail}")


def _limit(arguments: argparse.Namespace) -> None:
    """Memory is counted from what the loaded program takes. Only Linux enforces such a limit."""
    try:
        import resource
    except ImportError:  # Windows
        return

    def lower(kind: int, wanted: int) -> None:
        _, hard = resource.getrlimit(kind)
        resource.setrlimit(kind, (wanted if hard == resource.RLIM_INFINITY else min(wanted, hard), hard))

    with suppress(OSError, ValueError):
        lower(resource.RLIMIT_CORE, 0)
        # Should the watcher be suspended, this process still ends.
        lower(resource.RLIMIT_CPU, 2 * int(arguments.time_limit) + 10)
        with open("/proc/self/statm") as statm:
            loaded = int(statm.read().split()[0]) * resource.getpagesize()
        lower(resource.RLIMIT_AS, loaded + int(arguments.memory_limit * 2**20))
