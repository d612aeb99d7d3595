"""Writes the derivation of every plane case and of fifty random structures, in both languages, and compiles them.

Prints how long the writing takes, from the problem to the LaTeX source, and every overfull line.
"""

import re
import statistics
import sys
import time
from pathlib import Path

from sympy.core.cache import clear_cache

import rdm_symbolic as rdm
from rdm_symbolic.files.output import compiled
from rdm_symbolic.files.text import read_toml

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT / "tests"))
from random_structures import random_structure  # noqa: E402


def main(count=50):
    cases = {path.stem: read_toml(path) for path in sorted((ROOT / "tests/cases/plane").glob("*.toml"))}
    faults = 0
    for group, problems in (("cases", cases), ("random", {f"seed {k}": random_structure(k) for k in range(count)})):
        seconds = {}
        for name, description in problems.items():
            for lang in ("en", "fr"):
                clear_cache()
                start = time.process_time()
                source = (
                    rdm.Structure(**description).solve().derivation(*description.get("check", ()), lang=lang).latex()
                )
                seconds[name] = min(time.process_time() - start, seconds.get(name, float("inf")))
                pdf, log = compiled(source, "pdflatex")
                for fault in re.findall(r"Overfull \\hbox.*", log) if pdf else [log[-300:]]:
                    faults += 1
                    print(f"{name}, {lang}: {fault}", flush=True)
        slow = [f"{name} ({taken:.1f} s)" for name, taken in seconds.items() if taken > 3]
        median, slowest = statistics.median(seconds.values()), max(seconds.values())
        print(
            f"{len(seconds)} {group}: median {median:.2f} s, slowest {slowest:.2f} s; over 3 s: {slow}",
            flush=True,
        )
    print(f"{faults} overfull lines or failures")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
