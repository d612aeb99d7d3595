"""Which studies of buckling and collapse a derivation holds, and their place in its statement."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ..model.members import LIMITS
from ..model.quantities import Critical, Plastic
from ..solution.results import Result
from .amounts import amount
from .language import Text
from .script import Script


def kinds_asked(results: Sequence[Result]) -> set[str]:
    quantities = (quantity for result in results for quantity in result.formula.quantities.values())
    return {_kind(quantity) for quantity in quantities}


def _kind(quantity: object) -> str:
    if isinstance(quantity, Critical):
        return "buckling" if quantity.member else quantity.kind
    return "collapse" if isinstance(quantity, Plastic) else "elastic"


def is_rigid_plastic(results: Sequence[Result]) -> bool:
    """With no stiffness given there is no elastic solution to follow, and collapse needs none."""
    quantities = [quantity for result in results for quantity in result.formula.quantities.values()]
    is_collapse = bool(quantities) and all(quantity == Critical("collapse") for quantity in quantities)
    return is_collapse and not any(member.stiffness for member in results[0].analysis.problem.members.values())


def needs_no_elastic_steps(results: Sequence[Result]) -> bool:
    """Buckling draws on the elastic solution through its axial forces alone."""
    return kinds_asked(results) == {"buckling"} or is_rigid_plastic(results)


def asks_buckling(script: Script) -> bool:
    return "buckling" in kinds_asked(script.sought)


def buckling_properties(script: Script, member: str) -> list[str]:
    """A member that is only compressed still needs its second moments, and its slenderness their radii."""
    if "buckling" not in kinds_asked(script.results):
        return []
    derived, asked = script.problem.members[member].derived, (r.formula.quantities.values() for r in script.sought)
    seconds = [derived[force] for force in script.frame.space.bendings if force in derived]
    is_slender = any(Critical("slenderness", member) in quantities for quantities in asked)
    return [*seconds, *(name.lower() for name in seconds if is_slender and name in ("Iy", "Iz"))]


def stated_limits(script: Script) -> Iterator[Text]:
    say, problem, kinds = script.say, script.problem, kinds_asked(script.sought)
    for key in LIMITS if kinds & {"first_hinge", "collapse"} else ():
        groups: dict[sp.Expr, list[str]] = {}
        for member in (member for member in problem.members.values() if key in member.limits):
            groups.setdefault(amount(problem, member.limits[key], key), []).append(member.name)
        is_common = [len(names) for names in groups.values()] == [len(problem.members)]
        values = [
            (limit,) if is_common else say("statement.stiffness_in", k=limit, members=script.names_of(names))
            for limit, names in groups.items()
        ]
        if values:
            yield say(f"plastic.{key}", values=say.listed(values))
