"""Closed forms and worked derivations for strength of materials."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError, MechanismError, NoClosedFormError, OutputError, RdmError, UndecidedError

if TYPE_CHECKING:
    from .api.chains import braking
    from .api.checking import Report
    from .api.exams import Exam
    from .api.fredholm import Fredholm
    from .api.loading import load
    from .api.points import Point
    from .api.publishing import Derivation
    from .api.sections import Section
    from .api.sheets import formula_sheet
    from .api.solution import Solution
    from .api.structure import Structure
    from .api.studies import Study

__version__ = "0.1.0"
__all__ = [
    "Derivation",
    "Exam",
    "Fredholm",
    "InputError",
    "MechanismError",
    "NoClosedFormError",
    "OutputError",
    "Point",
    "RdmError",
    "Report",
    "Section",
    "Solution",
    "Structure",
    "Study",
    "UndecidedError",
    "braking",
    "formula_sheet",
    "load",
]
_HOMES = {
    "Structure": "structure",
    "Solution": "solution",
    "load": "loading",
    "formula_sheet": "sheets",
    "braking": "chains",
    "Derivation": "publishing",
    "Exam": "exams",
    "Fredholm": "fredholm",
    "Point": "points",
    "Report": "checking",
    "Section": "sections",
    "Study": "studies",
}


def __getattr__(name: str) -> Any:
    # Sympy loads on first use, so that `rdm --help` and `rdm new` answer at once.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".api.{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
