"""A figure as data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scene:
    pass


@dataclass(frozen=True)
class Figure:
    """Scenes that stand side by side when they fit."""

    scenes: tuple[Scene, ...]
