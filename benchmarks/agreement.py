"""Many seeded structures in space and on beds, each against an independent answer.

python benchmarks/agreement.py [FIRST_SEED STOP [WORD]] runs the comparisons whose name holds WORD.
"""

import multiprocessing
import signal
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from rdm_symbolic.errors import RdmError

TESTS = Path(__file__).parent.parent / "tests"
SECONDS = 4
"""Of CPU, for one structure."""
OUTCOMES = {0: "agree", 1: "crash", 2: "refused", 3: "disagree", -signal.SIGPROF: "slow"}


def compare(comparison: Callable[[int], None], seed: int) -> None:
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        comparison(seed)
    except (AssertionError, RdmError) as error:
        print(f"  {error!r}"[:300], flush=True)
        sys.exit(2 if isinstance(error, RdmError) else 3)


def main(first: str = "0", stop: str = "50", word: str = "") -> None:
    sys.path.insert(0, str(TESTS))
    from comparisons import COMPARISONS

    for comparison in (each for each in COMPARISONS if word in each.__name__):
        COMPARISONS[0](0)  # The late imports are then done once.
        counts: Counter[str] = Counter()
        for seed in range(int(first), int(stop)):
            process = multiprocessing.get_context("fork").Process(target=compare, args=(comparison, seed))
            process.start()
            process.join()
            counts[outcome := OUTCOMES.get(process.exitcode or 0, "crash")] += 1
            print(f"{comparison.__name__} {seed}: {outcome}", flush=True)
        print(f"{comparison.__name__}: {dict(counts)}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
