"""Methods that go a way of their own from the statement on, and the reasons why a method may not apply."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..energy.analysis import Analysis
from ..errors import InputError
from ..methods import bresse, macaulay, transfer
from ..methods.stiffness import Stiffness
from ..solution.results import Result, result
from .figures import Figures
from .script import Script
from .stiffness import by_stiffness
from .transfer import by_transfer


class Route(NamedTuple):
    steps: Callable[[Script, Figures], None]
    """Writes all that lies between the statement and the numerical application."""
    obstacle: Callable[[Analysis], str | None] = lambda analysis: None
    """Why the method does not apply, as "it needs one straight beam"."""
    solve: Callable[[Analysis], Analysis] | None = None
    """For a method that answers every question itself: the structure solved again."""


ROUTES: dict[str, Route] = {
    "stiffness": Route(by_stiffness, solve=Stiffness),
    "transfer": Route(by_transfer, transfer.obstacle, transfer.solved_again),
}


def require(analysis: Analysis, method: str) -> None:
    """Refuse a method that does not apply."""
    obstacles: dict[str, Callable[[Analysis], str | None]]
    obstacles = {"macaulay": macaulay.obstacle, "bresse": bresse.obstacle, "compatibility": bresse.obstacle}
    obstacles |= {name: route.obstacle for name, route in ROUTES.items()}
    if method in obstacles and (why := obstacles[method](analysis)):
        raise InputError(f"the method {method} does not apply here: {why}; use energy or stiffness")


def solved_by(method: str, analysis: Analysis, results: Sequence[Result]) -> tuple[Analysis, Sequence[Result]]:
    """The same questions, answered by the method itself where it can."""
    require(analysis, method)
    if method not in ROUTES or (solve := ROUTES[method].solve) is None:
        return analysis, results
    own = analysis.field.cached((analysis, method), lambda: solve(analysis))
    again = [result(own, found.label, found.formula) for found in results]
    for ours, first in zip((found.answer for found in again), (found.answer for found in results), strict=True):
        # With sines or roots, one number has several forms. Once both are known to be equal, all methods print one.
        if ours.value is not None and ours.value == first.value:
            ours.value = first.value
        elif ours.pieces == first.pieces:
            ours.pieces = first.pieces
    return own, again
