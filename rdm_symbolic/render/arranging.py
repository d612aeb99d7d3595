"""The scenes of a figure, scaled and set in rows that fit the page."""

from dataclasses import dataclass

from ..derivation.scene import Figure, Line, Scene
from .canvas import Canvas, extent
from .drawing import Drawing
from .mathematics import Mathematics
from .plotting import plot

_SIZES = {"structure": (175, 88, 54), "diagram": (165, 80, 52), "shape": (150, 60, 36), "sketch": (95, 48, 0)}
"""In points: the width and height that the members should fill, and the least length of a typical one."""
_TALLEST, _TALLEST_ZOOMED = 230, 135
_GAP, _WIDE_GAP = 14, 40
_LEAST_ZOOM, _MOST_ZOOM = 0.6, 1.45


@dataclass(frozen=True)
class Row:
    """Drawings with the abscissa of their origins, which stand level with each other."""

    drawings: tuple[tuple[float, Drawing], ...]
    width: float
    bottom: float
    top: float


def arranged(figure: Figure, math: Mathematics, width: float) -> list[Row]:
    """The scenes keep one scale: smaller if that saves a row, larger if they are crowded and the row has room."""
    scenes = figure.scenes
    scales = [_scale(scene, width) for scene in scenes]
    drawings = [_fitted(scene, math, width) for scene in scenes]
    spans = sum(scale * _size(scene).real for scene, scale in zip(scenes, scales, strict=True))

    def zoomed(zoom: float) -> list[Drawing]:
        return [plot(Canvas(scene, math, zoom * scale)) for scene, scale in zip(scenes, scales, strict=True)]

    def excess(row: list[Drawing]) -> float:
        return sum(drawing.width + _GAP for drawing in row) - _GAP - width

    if excess(drawings) <= 0:
        height = max(scale * _size(scene).imag for scene, scale in zip(scenes, scales, strict=True))
        tallest = _TALLEST_ZOOMED * (1.3 if scenes[0].in_space else 1)
        zoom = min(_MOST_ZOOM, 1 - 0.8 * excess(drawings) / (spans or 1), tallest / (height or 1))
        if zoom > 1.1 and any(drawing.crowding for drawing in drawings) and scenes[0].role in ("structure", "diagram"):
            larger = zoomed(zoom)
            drawings = larger if excess(larger) <= 0 else drawings
        return _wrapped(drawings, width)
    least = max(_SIZES[s.role][2] * _LEAST_ZOOM / (scale * s.grain) for s, scale in zip(scenes, scales, strict=True))
    zoom, smaller = 1.0, drawings
    while spans and (zoom := zoom - max(excess(smaller) / spans, 0.04)) >= max(least, _LEAST_ZOOM):
        if excess(smaller := zoomed(zoom)) <= 0:
            return _wrapped(smaller, width)
    return _wrapped(drawings, width)


def _size(scene: Scene) -> complex:
    low, high = extent(scene)
    return high - low


def _scale(scene: Scene, width: float) -> float:
    across, up, grain = _SIZES[scene.role]
    size = _size(scene)
    if scene.in_space and scene.role != "sketch":
        # Depth takes height on the page, and members pass behind each other.
        up += min(5 * sum(isinstance(item, Line) and item.about == "members" for item in scene.items), 40)
    if size.real < 0.1 * size.imag:
        up += up // 3  # A column has no width to carry its symbols.

    def filling(x: float, y: float) -> float:
        return 1 / max(size.real / x, size.imag / y)

    return min(max(filling(across, up), grain / scene.grain), filling(max(width - 60, width / 2), _TALLEST))


def _fitted(scene: Scene, math: Mathematics, width: float) -> Drawing:
    scale = _scale(scene, width)
    drawing = plot(Canvas(scene, math, scale))
    for _ in range(4):
        if drawing.width <= width or not (span := scale * _size(scene).real):
            break
        scale *= max(0.7, 1 - (drawing.width - width + 3) / span)
        drawing = plot(Canvas(scene, math, scale))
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
