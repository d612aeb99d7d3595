"""The usual symbols for supports and joints, in points. The node is at the origin, and each symbol hangs below it."""

import cmath
import math
from functools import cache

from .drawing import Circle, Stroke

Symbol = tuple[Stroke | Circle, ...]


def _line(*points: complex, style: str = "symbol") -> Stroke:
    return Stroke(tuple((point,) for point in points), style)


def _ground(depth: float, half: int = 9) -> Symbol:
    hatches = (
        _line(complex(x, -depth), complex(x - 3, -depth - 3.4), style="hatch") for x in range(3 - half, half + 1, 3)
    )
    return _line(complex(-half, -depth), complex(half, -depth)), *hatches


def _wheels(depth: float) -> Symbol:
    return Circle(complex(-3.4, -depth - 1.6), 1.6), Circle(complex(3.4, -depth - 1.6), 1.6), *_ground(depth + 3.2)


def _spiral(centre: complex, radius: float) -> Stroke:
    """It ends straight below its centre."""
    points = (centre + cmath.rect(radius * (0.2 + k / 30), math.pi * (k / 6 - 4.5)) for k in range(25))
    return Stroke((tuple(points),), "symbol")


_HINGE = Circle(0, 2)
_ZIGZAG = (complex(3.4 * (-1) ** k, -5.2 - 2.3 * k) for k in range(6))
GLYPHS: dict[str, Symbol] = {
    "clamp": _ground(0),
    "pin": (_line(0, -6 - 10j, 6 - 10j, style="hollow"), *_ground(10), _HINGE),
    "roller": (_line(0, -6 - 8.5j, 6 - 8.5j, style="hollow"), *_wheels(8.5), _HINGE),
    "slider": (_line(0, -3j, style="member"), _line(-7 - 3j, 7 - 3j, style="member"), *_wheels(3.5)),
    "lock": (_line(0, -9j, style="member"), _line(-3 + 3j, 3 + 3j, 3 - 3j, -3 - 3j, style="hollow"), *_ground(9, 6)),
    "link": (_line(0, -13j), *_ground(14.6, 6), Circle(-13j, 1.6), Circle(0, 1.6)),
    "spring": (_line(0, -4j, *_ZIGZAG, -18j, -21j), *_ground(21, 6)),
    "coil": (_spiral(0, 8), _line(-8j, -15j), *_ground(15, 6)),
    "hinge": (_HINGE,),
    "end hinge": (Circle(-4j, 2),),
    "elastic joint": (Circle(-6j, 4.4, "gap"), _spiral(-6j, 4.6)),
    "shear release": (
        _line(-2 - 3j, 2 - 3j, 2 - 6j, -2 - 6j, style="gap"),
        _line(-6 - 3j, 6 - 3j, style="bar"),
        _line(-6 - 6j, 6 - 6j, style="bar"),
    ),
    "axial release": (
        _line(-2 - 7j, 2 - 7j, 2 - 10j, -2 - 10j, style="gap"),
        _line(-2.6 - 15j, -2.6 - 7j, 2.6 - 7j, 2.6 - 15j),
    ),
    "cut": (_line(-2 + 2j, 2 + 2j, 2 - 2j, -2 - 2j, style="gap"), _line(-3 + 2j, 3 + 2j), _line(-3 - 2j, 3 - 2j)),
}


@cache
def outline(kind: str) -> list[list[complex]]:
    """The lines that a label must keep clear of."""
    lines = []
    for shape in GLYPHS[kind]:
        if isinstance(shape, Circle):
            lines.append([shape.centre + cmath.rect(shape.radius, k * math.pi / 4) for k in range(9)])
        else:
            points = [point for run in shape.runs for point in run]
            lines.append(points + points[:1] * (shape.style == "hollow"))
    return lines


def depth_of(kind: str) -> float:
    return -min(point.imag for line in outline(kind) for point in line)
