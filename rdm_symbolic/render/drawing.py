"""A scene on the page, in points with y upward: what TikZ and SVG both draw."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from ..derivation.scene import Run

FONT = 10
_TOLERANCE = 0.12


@dataclass(frozen=True)
class Pen:
    colour: str
    width: float
    dashes: tuple[float, ...] = ()
    fill: str = ""
    head: float = 0
    """The length of the arrowhead at the end."""
    ticks: bool = False
    opacity: float = 1
    """Of the fill, so that diagrams show through each other at a corner."""


COLOURS = {
    **{"ink": "000000", "paper": "FFFFFF", "grey": "595959", "pale": "B8B8B8", "green": "006B3C"},
    **{"red": "B30000", "blue": "14359E", "palered": "F7D2CD", "paleblue": "CBD5F4", "stone": "E6E6E6"},
}
PENS = {
    "member": Pen("ink", 1.3),
    "bar": Pen("ink", 0.9),
    "idle": Pen("pale", 1.1),
    "deflected": Pen("blue", 1.2),
    "endless": Pen("ink", 1.3, (4, 2.5)),
    "deflected beyond": Pen("blue", 1.2, (4, 2.5)),
    "tension": Pen("blue", 1.1),
    "compression": Pen("red", 2.2),
    "strained": Pen("red", 3, (0.6, 2.4)),
    "plastic": Pen("red", 0.5, fill="red"),
    "mirror": Pen("grey", 0.4, (7, 2, 1, 2)),
    "guide": Pen("grey", 0.3, (2, 2)),
    "load": Pen("red", 0.9, head=5.5),
    "spread": Pen("red", 0.45, head=3.6),
    "outline": Pen("red", 0.45),
    "motion": Pen("red", 0.7, (2.2, 1.4), head=5),
    "reaction": Pen("blue", 0.8, head=5),
    "redundant": Pen("green", 0.9, head=4.6),
    "variable": Pen("grey", 0.45, head=3.6),
    "size": Pen("grey", 0.35, ticks=True),
    "radius": Pen("grey", 0.35, head=4),
    "angle": Pen("grey", 0.35),
    "positive": Pen("blue", 0.45, fill="paleblue", opacity=0.6),
    "negative": Pen("red", 0.45, fill="palered", opacity=0.6),
    "positive ordinate": Pen("blue", 0.2),
    "negative ordinate": Pen("red", 0.2),
    "axis": Pen("ink", 0.4, head=3.6),
    "extension": Pen("grey", 0.25),
    "wall": Pen("ink", 0.45, fill="stone"),
    "wall edge": Pen("ink", 0.45, fill="pale"),
    "symbol": Pen("ink", 0.55),
    "hatch": Pen("ink", 0.3),
    "hanger": Pen("pale", 0.5),
    "hollow": Pen("ink", 0.55, fill="paper"),
    "gap": Pen("paper", 0.1, fill="paper"),
}


@dataclass(frozen=True)
class Stroke:
    """Runs joined end to start. One whose pen fills is closed."""

    runs: tuple[Run, ...]
    style: str
    about: str = ""


@dataclass(frozen=True)
class Circle:
    centre: complex
    radius: float
    style: str = "hollow"


@dataclass(frozen=True)
class Stamp:
    """One of the glyphs, turned counterclockwise from its upright position."""

    kind: str
    at: complex
    degrees: int
    about: str


@dataclass(frozen=True)
class Text:
    tex: str
    centre: complex
    size: complex
    colour: str
    about: str


Shape: TypeAlias = Stroke | Stamp | Text


@dataclass(frozen=True)
class Drawing:
    shapes: tuple[Shape, ...]
    low: complex
    high: complex
    about: str
    crowding: int
    """How many labels were left out, and how many symbols cross others."""

    @property
    def width(self) -> float:
        return (self.high - self.low).real


def segments(stroke: Stroke) -> Iterator[Run]:
    """The path after its first point: each step is an end point, after two control points if it is curved."""
    last = stroke.runs[0][0]
    for run in stroke.runs:
        if abs(run[0] - last) > _TOLERANCE:
            yield (run[0],)
        yield from _fitted(run) if len(run) > 1 else ()
        last = run[-1]


def _fitted(run: Run) -> Iterator[Run]:
    """As few lines and Bézier curves as follow the run, so that the TikZ stays short."""
    count, first, last = len(run) - 1, run[0], run[-1]
    chord = last - first
    if count < 2 or (chord and all(abs(((p - first) / chord).imag * chord) < _TOLERANCE for p in run)):
        yield (last,)
    elif count % 3:
        yield from ((point,) for point in run[1:])
    else:
        a, b = run[count // 3], run[2 * count // 3]
        c, d = (18 * a - 9 * b - 5 * first + 2 * last) / 6, (18 * b - 9 * a - 5 * last + 2 * first) / 6
        shares = ((k / count, 1 - k / count, point) for k, point in enumerate(run))
        errors = (abs(u**3 * first + 3 * t * u * (u * c + t * d) + t**3 * last - p) for t, u, p in shares)
        if max(errors) < _TOLERANCE:
            yield c, d, last
        else:
            yield from _fitted(run[: count // 2 + 1])
            yield from _fitted(run[count // 2 :])
