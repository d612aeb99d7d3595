"""The plastic studies of a structure, each made once."""

from ...energy.analysis import Analysis
from ...errors import NoClosedFormError
from .collapse import Collapse
from .history import Event, History
from .zones import Hinge


def collapse(analysis: Analysis) -> Collapse:
    return analysis.field.kept((analysis, "collapse"), lambda: Collapse(analysis))


def history(analysis: Analysis) -> History:
    return analysis.field.kept((analysis, "history"), lambda: History(analysis))


def events(analysis: Analysis) -> tuple[list[Event], Hinge | None]:
    """The theorems check the last of them."""
    limit, steps = collapse(analysis), history(analysis)
    found, travelling = analysis.field.kept((analysis, "events"), steps.follow)
    if not travelling and not abs(limit.point(found[-1].factor) / limit.optimum.factor - 1) < 1e-7:
        raise NoClosedFormError("the hinges cannot be followed through rigid members; give every member its stiffness")
    return found, travelling
