"""The greatest value and the zeros of a function that is smooth by stretches, by a scan that is then refined."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from .roots import root_between

_STEP = Decimal("1e-30")
_TOLERANCE = Decimal("1e-26")


@dataclass(frozen=True)
class Stretch:
    function: Callable[[Decimal, int], Decimal]
    """Of `s`, and of the side (-1 before, 1 beyond) that counts at a jump."""
    start: Decimal
    stop: Decimal
    intervals: int

    def __call__(self, s: Decimal) -> Decimal:
        return self.function(s, 1 if 2 * s < self.start + self.stop else -1)

    def __neg__(self) -> "Stretch":
        return Stretch(lambda s, side: -self.function(s, side), self.start, self.stop, self.intervals)

    def scan(self) -> list[tuple[Decimal, Decimal]]:
        """Denser toward the bounds, where a slope that starts at zero can hide a small peak."""
        fractions = (Decimal(k) / self.intervals for k in range(self.intervals + 1))
        return [(s := self.start + (self.stop - self.start) * t * t * (3 - 2 * t), self(s)) for t in fractions]

    def rise(self, s: Decimal) -> Decimal:
        """Proportional to the slope."""
        step = (self.stop - self.start) * _STEP
        s = min(max(s, self.start + step), self.stop - step)
        return self(s + step) - self(s - step)

    def peaks(self, around: Sequence[Decimal]) -> Iterator[Decimal]:
        rises = [self.rise(s) for s in around]
        yield from (s for s, rise in zip(around[1:-1], rises[1:], strict=False) if not rise)
        for a, up, b, down in zip(around, rises, around[1:], rises[1:], strict=False):
            if up > 0 > down:
                yield root_between(self.rise, a, up, b, down, (self.stop - self.start) * _TOLERANCE)


def greatest(stretches: Sequence[Stretch], tie: Decimal) -> tuple[Decimal, Decimal]:
    """The first position at which the greatest value is reached, to within `tie`, and that value."""
    scans = [stretch.scan() for stretch in stretches]
    best = max(value for scan in scans for _, value in scan)
    candidates = []
    for stretch, scan in zip(stretches, scans, strict=True):
        peaks = []
        for k, (_, value) in enumerate(scan):
            positions, values = zip(*scan[max(k - 1, 0) : k + 2], strict=True)
            drop = value - min(nearby for _, nearby in scan[max(k - 2, 0) : k + 3])
            if value == max(values) and drop > tie and value + drop >= best:
                peaks += [(s, stretch(s)) for s in stretch.peaks(positions)]
        candidates += sorted(scan + peaks)
    best = max(value for _, value in candidates)
    return next(s for s, value in candidates if value >= best - tie), best


def crossings(stretches: Sequence[Stretch], noise: Decimal) -> list[Decimal]:
    """Where the function changes sign, through zero or by a jump. A peak between two scanned points may hide two."""
    found: list[Decimal] = []
    last: tuple[Stretch, Decimal, Decimal] | None = None
    for stretch in stretches:
        scan = stretch.scan()
        turns = [(s, stretch(s)) for way in (stretch, -stretch) for s in way.peaks([s for s, _ in scan])]
        for s, value in (point for point in sorted(scan + turns) if abs(point[1]) > noise):
            if last and (last[2] > 0) != (value > 0):
                tolerance = (stretch.stop - stretch.start) * _TOLERANCE
                found.append(
                    root_between(stretch, *last[1:], s, value, tolerance) if last[0] is stretch else last[0].stop
                )
            last = stretch, s, value
    return found
