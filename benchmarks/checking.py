"""Spoils every known answer of tests/cases in each way that `rdm check` names, and counts how often it is named."""

import sys
import tomllib
from collections import Counter
from pathlib import Path

import rdm_symbolic as rdm

TESTS = Path(__file__).parent.parent / "tests"


def main(paths: list[Path]) -> None:
    sys.path.insert(0, str(TESTS))
    from spoiling import spoilt

    tried, named, first, accepted = Counter(), Counter(), Counter(), 0
    for path in paths:
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        structure = rdm.Structure(**data)
        for kind, quantity, formula in spoilt(data):
            (check,) = structure.check({quantity: formula}).checks
            tried[kind] += 1
            named[kind] += kind in check["diagnosis"]
            first[kind] += check["diagnosis"][:1] == [kind]
            accepted += check["verdict"] == "right"
            if kind not in check["diagnosis"]:
                print(f"{path.stem}: {kind}: {quantity}: {check['message'][:300]}", flush=True)
    for kind in tried:
        print(f"{kind:10} {tried[kind]:5} tried, {named[kind]:5} named, {first[kind]:5} first")
    print(f"{named.total()} of {tried.total()} named; {accepted} called right")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]] or sorted((TESTS / "cases/plane").glob("*.toml")))
