"""Times 200 variants of the portal, from the file to the folder, TeX aside. With "cases", checks exams instead.

Then every plane case becomes an exam with no [exam] table, and its answers are compared with the numeric method.
"""

import sys
import tempfile
import time
from pathlib import Path

import rdm_symbolic as rdm
from rdm_symbolic.files.text import read_toml

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT / "tests"))


def portal(count=200):
    start = time.process_time()
    exam = rdm.Exam(ROOT / "examples/exams/portal.toml", variants=count)
    drawn = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        sizes = [path.stat().st_size for path in exam.save(folder)]
    end = time.process_time()
    print(f"{count} variants: {end - start:.1f} s of CPU, of which {drawn - start:.1f} s to load, solve and draw")
    print(f"{len(sizes)} files, {sum(sizes) / 1e6:.0f} MB")
    return int(end - start > 20)


def cases(count=3):
    from marking import disagreements

    compared = refused = wrong = 0
    paths = sorted((ROOT / "tests/cases/plane").glob("*.toml"))
    for path in paths:
        try:
            exam = rdm.Exam(path, variants=count)
        except rdm.RdmError as error:
            refused += 1
            print(error, flush=True)
            continue
        compared += len(exam.answers)
        for fault in disagreements(exam, read_toml(path)):
            wrong += 1
            print(f"{path.stem}: {fault}", flush=True)
    print(f"{len(paths) - refused} of {len(paths)} cases make an exam; {wrong} of {compared} answers disagree")
    return int(bool(wrong))


if __name__ == "__main__":
    sys.exit(cases() if sys.argv[1:] == ["cases"] else portal())
