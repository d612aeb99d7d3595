"""Runs a command in a second process, which can be watched, limited and stopped even inside FLINT."""

import argparse
import faulthandler
import gc
import multiprocessing
import os
import signal
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ..algebra import progress
from ..errors import RdmError, TooLargeError

WRITING = "writing files"
"""The stage at which the clock stops: TeX has a limit of its own."""
_QUIET_SECONDS, _TICK = 1.0, 0.1


@dataclass(frozen=True)
class Outcome:
    text: str
    warnings: tuple[str, ...] = ()
    status: int = 0


@dataclass(frozen=True)
class Advice:
    """What to tell the user if a limit is passed."""

    text: str


def supervised(arguments: argparse.Namespace) -> Outcome:
    context: Any = multiprocessing.get_context("fork" if hasattr(os, "fork") else "spawn")
    ours, theirs = context.Pipe(duplex=False)
    worker = context.Process(target=_work, args=(arguments, theirs), daemon=True)
    worker.start()
    theirs.close()
    try:
        return _watch(ours, arguments)
    finally:
        worker.kill()
        worker.join()
        ours.close()


def _watch(pipe: Any, arguments: argparse.Namespace) -> Outcome:
    start, shown = time.monotonic(), ""
    stage, done, total, advice = "starting", 0, 0, "use fewer symbols"
    try:
        while True:
            try:
                message = pipe.recv() if pipe.poll(_TICK) else None
            except EOFError:
                message = MemoryError()  # FLINT aborts when it is refused memory.
            if isinstance(message, Outcome):
                return message
            if isinstance(message, Advice):
                advice = message.text
            elif isinstance(message, tuple):
                stage, done, total = message
            elif isinstance(message, MemoryError):
                limit = f"{arguments.memory_limit:g} MB of memory"
                raise TooLargeError(f"{stage} needs over {limit}; {advice}; or raise --memory-limit")
            elif isinstance(message, Exception):
                raise message
            elapsed = time.monotonic() - start
            if elapsed > arguments.time_limit and stage != WRITING:
                raise TooLargeError(f"still {stage} after {arguments.time_limit:g} s; {advice}; or raise --time-limit")
            if elapsed > _QUIET_SECONDS and sys.stderr.isatty():
                shown = _show(f"{stage}{f' ({done} of {total})' * bool(total)}, {elapsed:.0f} s", shown)
    finally:
        _show("", shown)


def _show(line: str, before: str) -> str:
    if line != before:
        print(f"\r{line:<{len(before)}}", end="" if line else "\r", file=sys.stderr, flush=True)
    return line


def _work(arguments: argparse.Namespace, pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    faulthandler.disable()  # An abort here is FLINT out of memory, which the watcher reports.
    silence = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):
        os.dup2(silence, stream)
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
    except Exception:
        import traceback

        pipe.send(RuntimeError(f"this is a fault in rdm, not in your file:\n{traceback.format_exc()}"))


def _limit(arguments: argparse.Namespace) -> None:
    """Memory is counted from what the loaded program takes. Only Linux enforces such a limit."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        # Should the watcher be killed, this process still ends.
        resource.setrlimit(resource.RLIMIT_CPU, (int(arguments.time_limit) + 130,) * 2)
        with open("/proc/self/statm") as statm:
            loaded = int(statm.read().split()[0]) * resource.getpagesize()
        _, hard = resource.getrlimit(resource.RLIMIT_AS)
        wanted = loaded + int(arguments.memory_limit * 2**20)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (wanted if hard == resource.RLIM_INFINITY else min(wanted, hard), hard))
