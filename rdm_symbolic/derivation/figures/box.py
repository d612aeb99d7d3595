"""Dimensions in space: along the edges of the box round the nodes, with a guide from each node that is off the edge."""

from collections.abc import Iterator
from itertools import pairwise, product

from ...algebra.exact import Exact
from ..scene import Line
from .geometry import Geometry, unit
from .vectors import BASIS, Vec


def edge_chain(geometry: Geometry, axis: int) -> Iterator[tuple[complex, complex, complex, Exact, list[Line]]]:
    """Each step along an axis: its two ends, the way out of the structure, its length, and its guides."""
    view, places, size = geometry.view, geometry.places, geometry.size
    levels: dict[float, list[str]] = {}
    for node, place in places.items():
        levels.setdefault(round(place[axis] / size, 9), []).append(node)
    if len(levels) < 2:
        return
    others = sorted((k for k in range(3) if k != axis), key=lambda k: k != view.up)
    ranges = [(min(p[k] for p in places.values()), max(p[k] for p in places.values())) for k in others]
    normal = 1j * unit(view(BASIS[axis]))
    drawn = [point for axis_ in geometry.axes.values() for point in axis_[::4]]

    def route(node: str, corner: tuple[float, ...]) -> list[Vec]:
        path = [places[node]]
        for k, x in zip(others, corner, strict=True):
            if abs(x - path[-1][k]) > 1e-6 * size:
                path.append(path[-1] + BASIS[k] * (x - path[-1][k]))
        return path

    def length(path: list[Vec]) -> float:
        return sum(abs(b - a) for a, b in pairwise(path))

    options: list[tuple[float, int, complex, list[list[Vec]]]] = []
    for corner in dict.fromkeys(product(*ranges)):
        paths = [min((route(node, corner) for node in levels[level]), key=length) for level in sorted(levels)]
        first, last = view(paths[0][-1]), view(paths[-1][-1])
        for k, sign in product(others, (-1, 1)):
            away = unit(view(BASIS[k])) * sign
            out = normal if (away / normal).real > 0 else -normal
            covered = sum(
                ((p - first) / out).real > 1e-3 * size and 0 < _share(p, first, last, away) < 1 for p in drawn
            )
            cost = 2.5 * sum(map(length, paths)) / size + 6 * covered / len(drawn) + 0.5 * (k == view.up)
            cost += 0.3 * out.imag - 0.01 * out.real + 0.4 * (1 - abs((away / normal).real))
            cost += 0.5 * (((geometry.centre - first) / out).real > 1e-6 * size)
            cost += 1.5 * any((p[k] - corner[others.index(k)]) * sign > 1e-6 * size for p in places.values())
            options.append((cost, len(options), away, paths))
    _, _, away, paths = min(options)
    guides = [Line(tuple((view(p),) for p in path), "guide", "dimensions") for path in paths if len(path) > 1]
    exact = [geometry.frame.nodes[levels[level][0]][axis] for level in sorted(levels)]
    for k, (a, b) in enumerate(pairwise(paths)):
        yield view(a[-1]), view(b[-1]), away, exact[k + 1] - exact[k], [] if k else guides


def _share(point: complex, first: complex, last: complex, away: complex) -> float:
    """Where a point falls between two others, when it is slid along `away`."""
    return ((point - first) / away).imag / (((last - first) / away).imag or 1)
