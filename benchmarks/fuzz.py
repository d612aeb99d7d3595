"""Feeds bad input to the readers, and lists what comes out other than our own errors.

python benchmarks/fuzz.py formulas|files|solved COUNT [FIRST_SEED]. It needs POSIX, for its alarm.
"""

import random
import signal
import sys
import tempfile
import traceback
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from fuzzing import FILE_READERS, FORMULA_READERS, any_file, any_formula

import rdm_symbolic as rdm

SECONDS = 5


class Slow(BaseException):
    pass


def alarm(*_: object) -> None:
    raise Slow


def solved(path: Path) -> None:
    if b"exam" in path.read_bytes():
        rdm.Exam(path).solution().latex()
    elif b"check" in path.read_bytes():
        rdm.load(path).check().html()
    else:
        rdm.load(path).solve().derivation().latex()


def main(kind: str, count: str, first: str = "0") -> int:
    signal.signal(signal.SIGVTALRM, alarm)
    outcomes, faults = Counter[str](), set()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.toml")
        for seed in range(int(first), int(first) + int(count)):
            given = (any_formula if kind == "formulas" else any_file)(random.Random(seed))
            if kind != "formulas":
                path.write_bytes(given)
            for read in {"formulas": FORMULA_READERS, "files": FILE_READERS, "solved": [solved]}[kind]:
                signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
                try:
                    read(given if kind == "formulas" else path)
                    outcomes["read"] += 1
                except rdm.RdmError:
                    outcomes["refused"] += 1
                except (Exception, Slow) as error:
                    outcomes["slow" if isinstance(error, Slow) else "fault"] += 1
                    frames = [x for x in traceback.extract_tb(error.__traceback__) if "rdm_symbolic" in x.filename]
                    trail = " < ".join(f"{Path(x.filename).name}:{x.lineno}" for x in frames[:-4:-1])
                    if (fault := (type(error), trail)) not in faults:
                        faults.add(fault)
                        print(f"seed {seed}: {error!r:.110} in {trail}", repr(given) * (kind == "formulas"), flush=True)
                finally:
                    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    print(dict(outcomes))
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
