"""Writes the studies of buckling and collapse that the questions call for."""

from typing import TYPE_CHECKING

from .limits import kinds_asked
from .script import Script

if TYPE_CHECKING:
    from .figures.geometry import Geometry


def limits(script: Script, drawn: "Geometry | None" = None) -> None:
    """Writes what no earlier question has. An exam's figures are `drawn` with the values of a variant."""
    kinds = kinds_asked([result for result in script.results if result not in script.answered])
    if kinds <= {"elastic"}:
        return
    from .figures.limits import LimitFigures

    figures = LimitFigures(script)
    if drawn:
        figures.geometry = drawn
    if "buckling" in kinds:
        from ..strength.buckling.critical import buckling as study
        from .buckling import buckling

        buckling(script, study(script.results[0].analysis), figures)
    if kinds & {"first_hinge", "collapse"}:
        from .plastic.plan import plastic_limits

        plastic_limits(script, figures, to_the_end="collapse" in kinds)
