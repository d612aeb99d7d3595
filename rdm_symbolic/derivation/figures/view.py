"""The parallel projection in which a structure in space is drawn.

One that lies in an upright plane is seen face on, with the third axis receding. Any other is axonometric, from the
direction that hides least.
"""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from ...model.loads import NodeLoad, PointLoad, SpreadLoad
from ...model.problem import Problem
from ..written import is_negative
from .vectors import BASIS, Vec

_AZIMUTHS = (30, 22, 38, 120, 112, 128, 14, 60, 68, -30, -22, -60, 150, 210)
_ELEVATIONS = (30, 22, 38)
_COIL_ELEVATIONS = (14, 20)
_RECEDING = cmath.rect(0.7, math.radians(40))


@dataclass(frozen=True)
class View:
    images: tuple[complex, ...]
    """Of the three axes, on the page."""
    up: int

    def __call__(self, v: Vec) -> complex:
        x, y, z = self.images
        return v.x * x + v.y * y + v.z * z

    @property
    def is_face_on(self) -> bool:
        return 1 in self.images

    @property
    def eye(self) -> Vec:
        """Toward the reader."""
        return Vec(*(w.real for w in self.images)).cross(Vec(*(w.imag for w in self.images))).unit


PAGE = View((1 + 0j, 1j, 0j), 1)


def flat_axes(points: Sequence[Vec]) -> list[int]:
    """Those along which the points have no extent."""
    spans = [max(p[axis] for p in points) - min(p[axis] for p in points) for axis in range(3)]
    return [axis for axis, span in enumerate(spans) if span <= 1e-6 * max(spans)]


def best_view(problem: Problem, lines: Mapping[str, Sequence[Vec]], is_coiled: bool) -> View:
    """`lines` holds points along each member."""
    flat = flat_axes([point for line in lines.values() for point in line])
    up = _upward(problem, flat) if problem.vertical is None else problem.vertical
    if depth := [axis for axis in flat if axis != up]:
        across = next(axis for axis in range(3) if axis not in (up, depth[-1]))
        # The axes stay right-handed.
        images = {across: 1 + 0j, up: 1j, depth[-1]: _RECEDING * (-1 if (up - across) % 3 == 1 else 1)}
        return View(tuple(images[axis] for axis in range(3)), up)
    views = [
        (_axonometric(up, azimuth + 90 * (up == 1), elevation), 0.03 * i + 0.06 * j)
        for i, azimuth in enumerate(_AZIMUTHS)
        for j, elevation in enumerate(_COIL_ELEVATIONS if is_coiled else _ELEVATIONS)
    ]
    best, least = views[0][0], math.inf
    for view, cost in views:
        if cost < least and (cost := cost + sum(_faults(view, problem, lines))) < least:
            best, least = view, cost
    return best


def _upward(problem: Problem, flat: Sequence[int]) -> int:
    """z, unless the loads show that the author thinks of y as up."""
    acting: list[tuple[str, bool]] = []
    for load in problem.loads:
        if isinstance(load, NodeLoad | PointLoad):
            acting += [(k, is_negative(x)) for k, x in zip(problem.space.loads, load.components, strict=True) if x != 0]
        elif isinstance(load, SpreadLoad):
            sizes = [getattr(load.intensity, end, load.intensity) for end in ("first", "last")]
            acting.append((load.component.replace("q", "F").replace("m", "M"), any(map(is_negative, sizes))))
    keys = {key for key, _ in acting}
    if list(flat) == [1, 2]:
        return 2 if "Fz" in keys and "Fy" not in keys else 1
    if list(flat) == [2]:
        return 1 if keys and keys <= {"Fx", "Fy", "Mz", "Fn", "Ft"} else 2
    return 1 if list(flat) == [1] and ("Fy", True) in acting and "Fz" not in keys else 2


def _axonometric(up: int, azimuth: float, elevation: float) -> View:
    a, e = math.radians(azimuth), math.radians(elevation)
    images = (
        1j * math.cos(e),
        complex(math.cos(a), -math.sin(a) * math.sin(e)),
        complex(math.sin(a), math.cos(a) * math.sin(e)),
    )
    return View(tuple(images[(axis - up) % 3] for axis in range(3)), up)


def _short_of(value: float, wanted: float) -> float:
    return max(0.0, 1 - value / wanted) if wanted > 1e-6 else 0.0


def _faults(view: View, problem: Problem, lines: Mapping[str, Sequence[Vec]]) -> Iterator[float]:
    """Members seen end on or along each other, and nodes that seem to lie on a member."""
    nodes: dict[str, Vec] = {}
    leaving: dict[str, list[Vec]] = {}
    pieces = []
    for name, member in problem.members.items():
        line = lines[name]
        for node, at, after in zip(member.ends, (line[0], line[-1]), (line[1], line[-2]), strict=True):
            nodes[node] = at
            leaving.setdefault(node, []).append((after - at).unit)
        corners = line[:: len(line) - 1 if member.is_straight else len(line) // 6]
        pieces += [(member.ends, view(a), view(b)) for a, b in pairwise(corners)]
        for way in ((b - a).unit for a, b in pairwise(corners)):
            yield 3 * _short_of(abs(view(way)), 0.6) / (len(corners) - 1)
            # A load along an axis must not seem to run along the member.
            yield 0.5 * sum(_alike(view, way, axis * side) for axis in BASIS for side in (1, -1)) / (len(corners) - 1)
    room = 0.25 * sum(abs(b - a) for _, a, b in pieces) / len(lines)
    for node, ways in leaving.items():
        yield from (2 * _alike(view, a, b) for a, b in combinations(ways, 2))
        seen = view(nodes[node])
        for ends, a, b in pieces:
            if node not in ends and a != b:
                share = min(max(((seen - a) / (b - a)).real, 0), 1)
                yield 1.5 * _short_of(abs(seen - a - share * (b - a)), room) ** 2
        if len(ways) == 1 and node in problem.supports and len(problem.supports[node].imposed) == 6:
            # A wall in front would hide its member.
            yield 0.25 * (ways[0].dot(view.eye) < 0)


def _alike(view: View, a: Vec, b: Vec) -> float:
    """How nearly two directions that differ look the same."""
    angle = math.acos(min(max(a.dot(b), -1), 1))
    return _short_of(abs(cmath.phase(view(a) * view(b).conjugate())), min(0.35, 0.6 * angle)) if angle > 0.01 else 0
