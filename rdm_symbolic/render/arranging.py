"""The scenes of a figure, scaled and set in rows that fit the page."""

from dataclasses import dataclass

from ..derivation.scene import Figure, Scene
from .drawing import Drawing
from .mathematics import Mathematics
from .plotting import Plot, extent

_SIZES = {"structure": (175, 84, 48), "diagram": (165, 70, 42), "sketch": (95, 48, 0)}
"""In points: the width and height that the members should fill, and the least length of a typical one."""
_TALLEST = 230
_GAP, _WIDE_GAP = 12, 40
_LEAST_SHRINK = 0.62


@dataclass(frozen=True)
class Row:
    """Drawings with the abscissa of their origins, which stand level with each other."""

    drawings: tuple[tuple[float, Drawing], ...]
    width: float
    bottom: float
    top: float


def arranged(figure: Figure, math: Mathematics, width: float) -> list[Row]:
    scenes = figure.scenes
    drawings = [_fitted(scene, math, width) for scene in scenes]
    rows = _wrapped(drawings, width)
    shrink, smaller = 1.0, drawings
    spans = sum(_scale(scene, width) * _size(scene).real for scene in scenes)
    while len(rows) > 1 and spans:
        excess = sum(drawing.width + _GAP for drawing in smaller) - _GAP - width
        if excess <= 0:
            return _wrapped(smaller, width)
        if (shrink := shrink - max(excess / spans, 0.03)) < _LEAST_SHRINK:
            break
        if any(shrink * _scale(scene, width) * scene.grain < 0.8 * _SIZES[scene.role][2] for scene in scenes):
            break
        smaller = [Plot(scene, math, shrink * _scale(scene, width)).drawn() for scene in scenes]
    return rows


def _size(scene: Scene) -> complex:
    low, high = extent(scene)
    return high - low


def _scale(scene: Scene, width: float) -> float:
    across, up, grain = _SIZES[scene.role]
    size = _size(scene)

    def filling(x: float, y: float) -> float:
        return 1 / max(size.real / x, size.imag / y)

    return min(max(filling(across, up), grain / scene.grain), filling(max(width - 60, width / 2), _TALLEST))


def _fitted(scene: Scene, math: Mathematics, width: float) -> Drawing:
    scale = _scale(scene, width)
    drawing = Plot(scene, math, scale).drawn()
    for _ in range(4):
        if drawing.width <= width or not (span := scale * _size(scene).real):
            break
        scale *= max(0.7, 1 - (drawing.width - width + 3) / span)
        drawing = Plot(scene, math, scale).drawn()
    return drawing


def _wrapped(drawings: list[Drawing], width: float) -> list[Row]:
    groups: list[list[Drawing]] = []
    for drawing in drawings:
        if not groups or sum(other.width + _GAP for other in groups[-1]) + drawing.width > width:
            groups.append([])
        groups[-1].append(drawing)
    rows = []
    for group in groups:
        gap = min(_WIDE_GAP, (width - sum(drawing.width for drawing in group)) / max(len(group) - 1, 1))
        x, placed = 0.0, []
        for drawing in group:
            placed.append((x - drawing.low.real, drawing))
            x += drawing.width + gap
        rows.append(Row(tuple(placed), x - gap, min(d.low.imag for d in group), max(d.high.imag for d in group)))
    return rows
