"""The sections of a solved structure, in its own exact quantities."""

import sympy as sp

from ..algebra.calculus import lift
from ..algebra.exact import Exact
from ..algebra.radicals import sqrt
from ..algebra.signs import imply
from ..energy.analysis import Analysis
from ..errors import InputError, located
from ..model.sections.properties import Properties
from ..model.sections.proportions import Known


def properties_of(analysis: Analysis, member: str) -> Properties:
    """Fresh ones, so that a result states only the orders that it relies on. Hand them to `rely_on` once read."""
    if (section := analysis.problem.members[member].section) is None:
        raise InputError(f'{member} has no section; give it one, as section = {{ shape = "square", a = "a" }}')
    return Properties(section, Known(analysis.problem.assume, analysis.field.values))


def rely_on(analysis: Analysis, found: Properties) -> None:
    for smaller, larger in found.relied:
        imply(lift(analysis.field, smaller), lift(analysis.field, larger), "values")


def property_of(analysis: Analysis, member: str, name: str) -> sp.Expr:
    found = properties_of(analysis, member)
    with located(f"section of {member}"):
        formula = found[name]
    rely_on(analysis, found)
    return formula


def radius_of_gyration(analysis: Analysis, member: str, bending: str) -> Exact:
    is_skew = property_of(analysis, member, "Iyz") != 0
    second = property_of(analysis, member, "I2" if is_skew else "Iy" if bending == "My" else "Iz")
    return sqrt(lift(analysis.field, second / property_of(analysis, member, "A")))
