"""The sections of a solved structure, in its own exact quantities."""

from collections.abc import Iterable

import sympy as sp

from ..algebra.calculus import lift
from ..algebra.exact import Exact
from ..algebra.field import Claim
from ..algebra.radicals import sqrt
from ..algebra.signs import imply
from ..energy.analysis import Analysis
from ..errors import InputError, located
from ..model.sections.properties import Properties
from ..model.sections.proportions import Known
from ..model.sections.stresses import properties_of

WITHOUT_STIFFNESS = "the forces depend on a bending stiffness that is not given"
ADD_STIFFNESS = 'add EI = "EI", or E = "E" beside a section'
_NOUNS = {
    **dict.fromkeys(("Asy", "Asz"), "shear area"),
    **{"J": "torsion constant", "Wt": "torsional modulus", "Zt": "plastic torsional modulus"},
}
_LIMITS = (("M", "Mp", "Zz"), ("Mz", "Mp", "Zz"), ("My", "Mp", "Zy"), ("Mt", "Tp", "Zt"))
_BASES = {
    "jourawski": "it follows from Jourawski's stresses",
    "thin": "it holds for thin walls",
    "series": "it is Saint-Venant's, to three digits",
    "fitted": "it is a fit to Saint-Venant's series",
}


def section_of(analysis: Analysis, member: str) -> Properties:
    """Fresh ones, so that a result states only the orders that it relies on. Hand them to `rely_on` once read."""
    return properties_of(analysis.problem, member, Known(analysis.problem.assume, analysis.field.values))


def rely_on(analysis: Analysis, found: Properties) -> None:
    for smaller, larger in found.relied:
        imply(lift(analysis.field, smaller), lift(analysis.field, larger), "values")
    analysis.field.facts += [x for x in found.field.facts if isinstance(x, Claim) and x not in analysis.field.facts]


def property_of(analysis: Analysis, member: str, name: str) -> sp.Expr:
    found = section_of(analysis, member)
    with located(f"section of {member}"):
        formula = found[name]
    rely_on(analysis, found)
    return formula


def radius_of_gyration(analysis: Analysis, member: str, bending: str) -> Exact:
    is_skew = property_of(analysis, member, "Iyz") != 0
    second = property_of(analysis, member, "I2" if is_skew else "Iy" if bending == "My" else "Iz")
    return sqrt(lift(analysis.field, second / property_of(analysis, member, "A")))


def used_properties(analysis: Analysis, member: str) -> list[str]:
    """Those that give a stiffness against a force which the member does carry."""
    derived = analysis.problem.members[member].derived
    return [name for force, name in derived.items() if analysis.solved.force(member, force).steps]


def approximations(found: Properties, names: Iterable[str]) -> list[str]:
    """A note for each of these properties that has no exact formula."""
    bases = {name: found.basis(name) for name in names if name in _NOUNS}
    return [f"The {_NOUNS[name]} is approximate: {_BASES[basis]}." for name, basis in bases.items() if basis != "exact"]


def require_limits(analysis: Analysis) -> None:
    """A yield stress gives no limit where the plastic modulus has no formula, or differs between the two bendings."""
    forces = analysis.problem.space.forces
    for name, member in analysis.problem.members.items():
        for force, key, modulus in _LIMITS if "sigma_e" in member.material and not member.is_bar else ():
            if key not in member.limits and force in forces and analysis.solved.force(name, force).steps:
                property_of(analysis, name, modulus)
                raise InputError(f'sigma_e gives {name} no one {key}; give it {key}, or write sigma_e = "rigid" on it')


def require_stiffness(analysis: Analysis) -> None:
    """A limit of rigid members gives forces, but none from which the strength of real ones should be judged."""
    if analysis.menabrea.hangs_on_rigidity:
        raise InputError(f"{WITHOUT_STIFFNESS}; {ADD_STIFFNESS}")
