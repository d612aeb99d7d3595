"""Makes an exam's files in a second process, under the supervisor's limits of time and memory."""

import argparse
import faulthandler
import gc
import multiprocessing
import os
import signal
import traceback
from dataclasses import dataclass, field
from typing import Any

from ..algebra import progress
from ..errors import RdmError
from .supervisor import Advice, Outcome, _limit, _watch


@dataclass(frozen=True)
class Made(Outcome):
    contents: dict[str, bytes] = field(default_factory=dict)


def made_under_watch(arguments: argparse.Namespace) -> Made:
    context: Any = multiprocessing.get_context("fork" if hasattr(os, "fork") else "spawn")
    ours, theirs = context.Pipe(duplex=False)
    worker = context.Process(target=_work, args=(arguments, theirs), daemon=True)
    worker.start()
    theirs.close()
    try:
        made = _watch(ours, arguments)
        assert isinstance(made, Made)
        return made
    finally:
        worker.kill()
        worker.join()
        ours.close()


def _work(arguments: argparse.Namespace, pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    faulthandler.disable()  # An abort here is FLINT out of memory, which the watcher reports.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    progress.listener.set(lambda *stage: pipe.send(stage))
    try:
        from ..exams import Exam

        gc.freeze()
        _limit(arguments)
        pipe.send(Advice("ask for fewer variants, or tie symbols together (write 2*l for a second length)"))
        chosen = {"variants": arguments.variants, "seed": arguments.seed, "lang": arguments.lang}
        exam = Exam(*arguments.files, students=arguments.students or (), **chosen)
        count = f"{len(exam)} variant{'s' * (len(exam) > 1)}"
        pipe.send(Made(count, tuple(exam.notes), contents=exam._contents(arguments.csv)))
    except (RdmError, MemoryError) as error:
        pipe.send(error)
    except Exception:
        pipe.send(RuntimeError(f"this is a fault in rdm, not in your file:\n{traceback.format_exc()}"))
