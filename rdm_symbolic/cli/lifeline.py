"""The life of the worker: it ends with its parent, and if it dies first the parent can say why."""

import multiprocessing
import os
import re
import signal
import sys
import tempfile
import threading
from contextlib import suppress

from ..errors import FaultError, RdmError, TooLargeError

_PR_SET_PDEATHSIG = 1
_CRASHES = ("SIGSEGV", "SIGABRT", "SIGBUS", "SIGFPE", "SIGILL", "SIGTRAP", "SIGSYS")
_NO_MEMORY = re.compile(rb"(unable to|cannot) (re)?allocate|out of memory|MemoryError", re.IGNORECASE)
"""As FLINT, GMP, the C library and Python put it."""
_LAST_BYTES = 4000


def end_with_parent() -> None:
    """Called in the worker. A parent that is killed outright has no time to stop it."""
    parent = multiprocessing.parent_process()
    assert parent is not None

    def wait_then_end() -> None:
        parent.join()
        os._exit(1)

    if not _kernel_will_end_us():
        threading.Thread(target=wait_then_end, daemon=True).start()
    if not parent.is_alive():  # It died before we asked.
        os._exit(1)


def _kernel_will_end_us() -> bool:
    """Linux can do so even in the middle of a call to FLINT, during which no thread of ours runs."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            return bool(ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL)) == 0)
    return False


def last_words_file() -> int | None:
    """The descriptor of a file with no name, for what a forked worker prints. None if there is no room for one."""
    with suppress(OSError), tempfile.TemporaryFile() as file:
        return os.dup(file.fileno())
    return None


def ran_out_of_memory(log: int) -> bool:
    """FLINT and GMP abort when they are refused memory, as they do on any fault. Only their last words differ."""
    os.lseek(log, max(0, os.fstat(log).st_size - _LAST_BYTES), os.SEEK_SET)
    return bool(_NO_MEMORY.search(os.read(log, _LAST_BYTES)))


def cause_of_death(exit_code: int | None, doing: str) -> RdmError:
    """A negative exit code is the number of the signal that ended the worker."""
    report = "this is a fault in rdm, not in your file; please report it"
    if exit_code is None or exit_code >= 0:
        return FaultError(f"{report}: the solver ended with status {exit_code} while {doing}")
    names = {member.value: member.name for member in signal.Signals}
    name = names.get(-exit_code, f"signal {-exit_code}")
    if name in _CRASHES:
        return FaultError(f"{report}: the solver crashed ({name}) while {doing}")
    if name == "SIGXCPU":
        return TooLargeError(f"the solver used up its processor time while {doing}; raise --time-limit, or ulimit -t")
    if name == "SIGKILL":
        return RdmError(
            f"the solver was killed (SIGKILL) while {doing}, by someone or by a system that is short of memory; "
            "run the command again, with other programs closed if it recurs"
        )
    return RdmError(f"the solver was stopped from outside ({name}) while {doing}; run the command again")
