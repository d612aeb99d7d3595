"""Methods that go a way of their own from the statement on, and the reasons why a method may not apply."""

from collections.abc import Callable
from typing import NamedTuple

from ..energy.analysis import Analysis
from ..errors import InputError
from ..methods import bresse, macaulay
from .figures import Figures
from .script import Script


class Route(NamedTuple):
    steps: Callable[[Script, Figures], None]
    """Writes all that lies between the statement and the numerical application."""
    obstacle: Callable[[Analysis], str | None] = lambda analysis: None
    """Why the method does not apply, as "it needs one straight beam"."""


ROUTES: dict[str, Route] = {}


def require(analysis: Analysis, method: str) -> None:
    """Refuse a method that does not apply."""
    obstacles: dict[str, Callable[[Analysis], str | None]]
    obstacles = {"macaulay": macaulay.obstacle, "bresse": bresse.obstacle, "compatibility": bresse.obstacle}
    obstacles |= {name: route.obstacle for name, route in ROUTES.items()}
    if method in obstacles and (why := obstacles[method](analysis)):
        raise InputError(f"the method {method} does not apply here: {why}; use energy or stiffness")
