"""A figure as data: what is drawn and where on the structure, with no size on the page.

Points and directions are complex numbers, x + iy; a structure in space comes already projected.
Symbols such as supports and arrows keep their size whatever the scale of the structure, so they are given by a point
and a direction only.
"""

from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

Run: TypeAlias = tuple[complex, ...]
"""A smooth curve, at equal steps of its parameter."""


@dataclass(frozen=True)
class Part:
    """The name of a node or a member."""

    name: str


Words: TypeAlias = tuple[str | Part | sp.Basic, ...]


@dataclass(frozen=True)
class Line:
    runs: tuple[Run, ...]
    style: str
    about: str


@dataclass(frozen=True)
class Glyph:
    """A support, a hinge or a spring, reaching from `at` along `toward`."""

    kind: str
    at: complex
    toward: complex
    about: str
    label: Words = ()


@dataclass(frozen=True)
class Arrow:
    """A force, or an imposed displacement."""

    at: complex
    direction: complex
    style: str
    about: str
    label: Words
    double: bool = False
    """Two heads make it a couple in space, or a rotation."""


@dataclass(frozen=True)
class Wall:
    """A clamp in space: a plate along two directions, with its thickness `toward` a third."""

    at: complex
    sides: tuple[complex, complex]
    toward: complex
    in_front: bool
    """It hides the end of its member."""
    about: str


@dataclass(frozen=True)
class Bedding:
    """An elastic bed, on one side of a member."""

    start: complex
    stop: complex
    toward: complex
    about: str
    label: Words


@dataclass(frozen=True)
class Triad:
    """The directions of x, y and z."""

    axes: tuple[complex, ...]


@dataclass(frozen=True)
class Couple:
    at: complex
    sense: int
    style: str
    about: str
    label: Words


@dataclass(frozen=True)
class Spread:
    """Arrows that end on `base`. The longest in a scene has length one."""

    base: Run
    arrows: Run
    lift: complex
    """Where it stands off its base, in heights of a load, to clear other loads."""
    outlined: bool
    about: str
    labels: tuple[tuple[int, Words], ...]
    """Each with the index of its arrow."""
    double: bool = False


@dataclass(frozen=True)
class Cut:
    """Two opposite internal forces. With `sign` 1, the part before the cut receives +t, +n or a positive couple."""

    at: complex
    tangent: complex
    arms: tuple[complex, complex]
    """Along the part before the cut and the part after it. They are not in line at a corner."""
    inset: int
    """1 or -1 moves it a little along the tangent, off a joint."""
    force: str
    """Empty for a bare cut."""
    sign: int
    is_hinge: bool
    about: str
    label: Words
    way: complex = 0
    """In space, the direction of the force, or the axis of the couple."""


@dataclass(frozen=True)
class Course:
    """The direction in which a member's variable grows."""

    run: Run
    about: str
    label: Words


@dataclass(frozen=True)
class Dimension:
    """`place` is "on" its two points, "beside" them, "off" them, or "below" or "right" of the whole scene."""

    start: complex
    stop: complex
    place: str
    label: Words
    style: str = "size"
    chained: bool = False
    """It runs from node to node, and shares a row with its like."""
    away: complex = 0
    """For the place "off": the way in which it stands off."""


@dataclass(frozen=True)
class Angle:
    """From the direction `start`, through `sweep` radians."""

    at: complex
    start: complex
    sweep: float
    label: Words


@dataclass(frozen=True)
class Band:
    """A stretch of a diagram. The longest ordinate in a scene has length one."""

    base: Run
    ordinates: Run
    style: str
    about: str
    hatched: bool = False
    """In space, its ordinates show the plane in which it lies."""


@dataclass(frozen=True)
class Label:
    at: complex
    words: Words
    toward: complex
    style: str = "name"


@dataclass(frozen=True)
class Value:
    """Written at an ordinate of a diagram, or beside a bar. Earlier values get the better places."""

    at: complex
    forms: tuple[sp.Expr, ...]
    """The first that finds room is shown."""
    toward: complex
    ordinate: float = 0
    along: complex = 0
    """At the end of a stretch, the way to lean so as not to seem another stretch's."""


Symbol: TypeAlias = Glyph | Wall | Bedding | Triad | Arrow | Couple | Spread | Cut
Item: TypeAlias = Line | Symbol | Course | Dimension | Angle | Band | Label | Value


@dataclass(frozen=True)
class Scene:
    items: tuple[Item, ...]
    grain: float
    """The length of a typical member, which must stay legible."""
    role: str
    """"structure", "diagram", "shape" or "sketch", in order of size."""
    about: str
    caption: Words = ()
    in_space: bool = False


@dataclass(frozen=True)
class Figure:
    """Scenes that stand side by side when they fit."""

    scenes: tuple[Scene, ...]

    @property
    def parts(self) -> Words:
        """The values, so that any abbreviation in them can be explained."""
        items = [item for scene in self.scenes for item in scene.items]
        written = (x for item in items if isinstance(item, Label) for x in item.words if isinstance(x, sp.Expr))
        return (*(x for item in items if isinstance(item, Value) for x in item.forms), *written)
