"""Closed forms and worked derivations for strength of materials."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError, MechanismError, NoClosedFormError, OutputError, RdmError, UndecidedError

if TYPE_CHECKING:
    from .api import Solution, Structure, formula_sheet, load
    from .chains import braking
    from .checking import Report
    from .exams import Exam
    from .fredholm import Fredholm
    from .points import Point
    from .publishing import Derivation
    from .sections import Section
    from .studies import Study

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
    "Structure": "api",
    "Solution": "api",
    "load": "api",
    "formula_sheet": "api",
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
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
