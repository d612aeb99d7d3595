"""Draws variants from a seed, without replacement, so that asking for more never changes the earlier ones."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, product

from ...algebra import progress
from ...algebra.units import Measure
from ...derivation.script import Options
from ...errors import InputError, MechanismError, located
from .plan import Degenerate, Plan
from .regimes import Family, Variant

_PATIENCE = 3000
"""Draws in a row that may fail before the search is given up."""


def _shuffled(count: int, key: str) -> Iterator[int]:
    """Fisher and Yates, one at a time. SHA-256 gives the same draws on every machine and in every Python."""
    moved: dict[int, int] = {}
    for k in range(count):
        j = k + int.from_bytes(hashlib.sha256(f"{key} {k}".encode()).digest()) % (count - k)
        yield moved.get(j, j)
        moved[j] = moved.pop(k, k)


class Pool:
    """The variants of one problem, in the order of a seed."""

    def __init__(self, plan: Plan, options: Options, key: str) -> None:
        self.plan, self.key = plan, key
        varied = [name for name, choices in plan.grids[-1].items() if len(choices) > 1]
        self.families = [Family(layout, options, varied) for layout in plan.layouts]
        self.reasons: Counter[str] = Counter()
        self.notes: list[str] = []

    def __iter__(self) -> Iterator[Variant]:
        """The structures take turns, so that each gets its share of a class."""
        streams = [self._of(self.families[k], f"{self.key} {k}") for k in _shuffled(len(self.families), self.key)]
        while streams:
            for stream in list(streams):
                if (variant := next(stream, None)) is None:
                    streams.remove(stream)
                else:
                    yield variant

    def _of(self, family: Family, key: str) -> Iterator[Variant]:
        symbols, seen, made = family.layout.symbols, set(), 0
        for grid in self.plan.grids:
            axes, failures = [grid[symbol.name] for symbol in symbols], 0
            for index in _shuffled(math.prod(map(len, axes)), key):
                measures = dict(zip(symbols, _digits(index, axes), strict=True))
                if (values := tuple(measure.value for measure in measures.values())) in seen:
                    continue
                seen.add(values)
                try:
                    yield family.variant(measures)
                    failures, made = 0, made + 1
                except Degenerate as reason:
                    self.reasons[str(reason)] += 1
                    if (failures := failures + 1) > _PATIENCE:
                        break
                except MechanismError as error:
                    if len(self.families) == 1:
                        raise
                    self._leave_out(family, str(error))
                    return
        if not made and len(self.families) > 1:
            self._leave_out(family, "no values suit it")

    def _leave_out(self, family: Family, why: str) -> None:
        self.notes.append(f"{self.plan.source}: the choice {family.layout.choices} is left out: {why.split('; ')[0]}")

    def shortage(self) -> str:
        common = [
            f"{n} {'sets of values are' if n > 1 else 'set of values is'} ruled out because {why}"
            for why, n in self.reasons.most_common(1)
        ]
        return "".join(f"; {line}" for line in (*common, *self.notes[:2]))


def _digits(index: int, axes: Sequence[Sequence[Measure]]) -> Iterator[Measure]:
    for axis in axes:
        index, digit = divmod(index, len(axis))
        yield axis[digit]


def drawn(pools: Sequence[Pool], count: int) -> list[tuple[Variant, ...]]:
    """One variant of each problem for each paper. A problem with few variants repeats, while no two papers do."""
    columns: list[list[Variant]] = []
    for pool in pools:
        columns.append([])
        with located(pool.plan.source):
            for variant in islice(pool, count):
                columns[-1].append(variant)
                progress.report("drawing the variants", len(columns[-1]), count)
            if not columns[-1]:
                raise InputError(f"no variant can be made{pool.shortage()}. Change [exam.values] or the conditions")
    sizes = [len(column) for column in columns]
    if (total := math.prod(sizes)) < count:
        if not any(pool.plan.grids[0] for pool in pools):
            raise InputError(
                f"{pools[0].plan.source}: there is no symbol to vary, so only {total} of {count} variants can be made; "
                'write a name in place of a number, as B = ["l", 0], and give its range under [exam.values]'
            )
        raise InputError(
            f"{', '.join(pool.plan.source for pool in pools)}: only {total} distinct variant{'s' * (total > 1)} can be "
            f"made, not {count}{''.join(pool.shortage() for pool in pools)}. Ask for fewer, or under [exam.values] "
            'widen a range or shorten its step, as l = { from = "4 m", to = "8 m", step = "0.25 m" }'
        )
    rows = dict.fromkeys(tuple(k % size for size in sizes) for k in range(max(sizes)))
    rows |= dict.fromkeys(islice((row for row in product(*map(range, sizes)) if row not in rows), count - len(rows)))
    return [tuple(column[k] for column, k in zip(columns, row, strict=True)) for row in rows]
