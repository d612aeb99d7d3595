"""Compares transfer matrices with the energy method, exactly, on seeded random beams."""

import sys
from pathlib import Path


def main(count: int) -> None:
    sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
    from random_beams import compare_routes

    compared = [n for seed in range(count) if (n := compare_routes(seed))]
    print(f"{len(compared)} of {count} beams are solved by both, and all {sum(compared)} closed forms are equal")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 300)
