"""Many seeded structures, each against an independent answer, one at a time and with a cap on the CPU of each.

Every outcome is appended to LOG, and a seed that is already there is not run again, unless --again names its outcome.
"""

import argparse
import gc
import json
import math
import os
import resource
import signal
import statistics
import sys
import traceback
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from rdm_symbolic.errors import RdmError

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import comparisons
import limit_comparisons
import real_size_comparisons

COMPARISONS = comparisons.COMPARISONS | limit_comparisons.COMPARISONS | real_size_comparisons.COMPARISONS
OUTCOMES = ("agree", "refused", "slow", "disagree", "crash")


def where(stack: traceback.StackSummary) -> str:
    return " ".join(f"{Path(call.filename).stem}.{call.name}" for call in stack if "rdm_symbolic" in call.filename)


def compare(comparison: Callable[[int], str | None], seed: int, seconds: int, pipe: int) -> None:
    def leave(outcome: str, detail: str = "") -> None:
        os.write(pipe, json.dumps([outcome, detail[:3000]]).encode())
        os._exit(0)

    signal.signal(signal.SIGPROF, lambda _, frame: leave("slow", where(traceback.extract_stack(frame))))
    signal.setitimer(signal.ITIMER_PROF, seconds)
    resource.setrlimit(resource.RLIMIT_CPU, (seconds + 1, seconds + 1))  # FLINT does not stop for a handler.
    try:
        kind = comparison(seed)
    except RdmError as error:
        leave("refused", repr(error))
    except Exception as error:
        stack = traceback.extract_tb(error.__traceback__)
        is_ours = isinstance(error, AssertionError) and stack[-1].filename.endswith("comparisons.py")
        leave("disagree" if is_ours else "crash", f"{error!r:.300} {where(stack)}")
    leave("agree", kind or "")


def run(comparison: Callable[[int], str | None], seed: int, seconds: int) -> dict:
    reading, writing = os.pipe()
    if not (child := os.fork()):
        compare(comparison, seed, seconds, writing)
    os.close(writing)
    with open(reading) as pipe:
        said = pipe.read()
    _, status, usage = os.wait4(child, 0)
    taken = round(usage.ru_utime + usage.ru_stime, 2)
    outcome, detail = json.loads(said) if said else ("slow" if taken > seconds else "crash", f"status {status}")
    return {"kind": comparison.__name__, "seed": seed, "outcome": outcome, "seconds": taken, "detail": detail}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path)
    parser.add_argument("--only", default="", help="the comparisons whose name or module holds this word")
    parser.add_argument("--seconds", type=int, default=5, help="of CPU, for one structure")
    parser.add_argument("--again", nargs="+", default=[], choices=OUTCOMES)
    parser.add_argument("--first", type=int, default=0, help="the seed to start from")
    parser.add_argument("--share", type=float, default=1, help="of the structures, for a shorter run")
    options = parser.parse_args()
    options.log.touch()
    known = {(line["kind"], line["seed"]): line for line in map(json.loads, options.log.read_text().splitlines())}
    chosen = {
        comparison: range(options.first, options.first + math.ceil(count * options.share))
        for comparison, count in COMPARISONS.items()
        if options.only in f"{comparison.__module__}.{comparison.__name__}"
    }
    for comparison in chosen:
        with suppress(RdmError):
            comparison(0)  # The late imports are then done once.
    gc.freeze()
    # Interleaved, so that a run cut short has seen every kind.
    draws = [(comparison, seed) for comparison, seeds in chosen.items() for seed in seeds]
    for comparison, seed in sorted(draws, key=lambda draw: (draw[1] - options.first) / len(chosen[draw[0]])):
        key = comparison.__name__, seed
        if key not in known or known[key]["outcome"] in options.again:
            known[key] = run(comparison, seed, options.seconds)
            with options.log.open("a") as log:
                print(json.dumps(known[key]), file=log)
    for comparison, seeds in chosen.items():
        lines = [known[comparison.__name__, seed] for seed in seeds]
        median = statistics.median(line["seconds"] for line in lines)
        print(f"{comparison.__name__}: {dict(Counter(line['outcome'] for line in lines))}, median {median:.2f} s")
        if kinds := Counter(line["detail"] for line in lines if line["outcome"] == "agree" and line["detail"]):
            print(f"  of those that agree: {dict(kinds)}")
    return int(any(line["outcome"] in ("disagree", "crash") for line in known.values()))


if __name__ == "__main__":
    sys.exit(main())
