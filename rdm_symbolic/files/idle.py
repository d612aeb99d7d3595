"""Keys that are sound where they stand, and yet change nothing. They are warned of, since the answer is still right."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..model.loads import SpreadLoad
from ..model.members import ENERGY_OF, MATERIAL, Member
from ..model.problem import Problem
from ..model.quantities import MemberMotion, NodeMotion
from ..model.roles import keys_of
from ..model.survey import intensities, is_upright
from .members import SHAPES, forces_of, keys_in
from .sections import PRODUCTS
from .words import table

Entry = Mapping[str, Any]
_SHOWN = 3


def idle_keys(data: Entry, problem: Problem) -> list[str]:
    """`data` has been read into `problem`, so it is known to be sound."""
    keys, given = keys_in(problem.space), data["members"]
    defaults = table(data.get("defaults", {}), keys)
    own = {name: table(given[name], keys) if isinstance(given, Mapping) else {} for name in problem.members}
    found = []
    for key in defaults:
        causes = {_why_default_is_idle(key, defaults, own[name], m, problem) for name, m in problem.members.items()}
        if "" not in causes:
            found.append(f"defaults: {key} has no effect, since {min(causes)}; remove it.")
    for name, entry in own.items():
        for key in entry:
            if cause := _why_idle(key, entry, defaults, problem.members[name], problem):
                found.append(f"member {name}: {key} has no effect, since {cause}; remove it.")
    sections = [*_bare_sections(defaults, own, problem)][:1] + [*_lying_sections(problem)][:1]
    return [*found[: 2 * _SHOWN], *[*_lost_loads(problem)][:_SHOWN], *sections]


def _why_default_is_idle(key: str, defaults: Entry, own: Entry, member: Member, problem: Problem) -> str:
    forces = forces_of(problem.space)
    rivals = SHAPES if key in SHAPES else ("G", "nu") if key in ("G", "nu") else (key,)
    set_here = {force for other in own for force in forces.get(other, ())}
    if any(rival in own for rival in rivals) or (key in forces and set_here >= set(forces[key])):
        return "the members set their own"
    if key in MATERIAL and member.section is None:
        return "it needs a section"
    if key in ("release", "joint") and not set(defaults[key]) & set(member.ends):
        return "the members set their own"
    return _why_idle(key, defaults, own, member, problem)


def _why_idle(key: str, entry: Entry, other: Entry, member: Member, problem: Problem) -> str:
    """`key` stands in `entry`, and `other` holds the rest of the member's keys."""
    forces = forces_of(problem.space)
    if entry[key] in ("rigid", False):
        return ""
    if key == "secant" and not any(ENERGY_OF[force] == "bending" for force in member.stiffness):
        return "it needs a bending stiffness"
    if key == "secant" and member.is_straight and _is_level(problem, member):
        return "it needs a slope or a curve"
    if key in ("EI", "EJ") and "EIy" in entry and "EIz" in entry:
        return "EIy and EIz are both given"
    if key in ("E", "G", "nu") and member.section:
        stated = {force for name in (*entry, *other) for force in forces.get(name, ())}
        moduli = ("G",) if key != "E" else ("E", "G") if "nu" in member.material else ("E",)
        if all(force in stated for force in problem.space.forces if PRODUCTS[force][0] in moduli):
            return "the stiffnesses themselves are given"
    return ""


def _is_level(problem: Problem, member: Member) -> bool:
    first, second = (problem.nodes[node] for node in member.ends)
    return problem.vertical is not None and first[problem.vertical] == second[problem.vertical]


def _lost_loads(problem: Problem) -> Iterator[str]:
    for load in problem.loads:
        if isinstance(load, SpreadLoad) and load.projected and (member := problem.members[load.member]).is_straight:
            is_vertical = "xyz".index(load.component[1]) == problem.vertical
            if (is_upright if is_vertical else _is_level)(problem, member):
                yield (
                    f"load on {member.name}: {load.component} has no effect, since this member has no projection "
                    "across it; remove per, or the load."
                )


def _bare_sections(defaults: Entry, own: Mapping[str, Entry], problem: Problem) -> Iterator[str]:
    """A section alone is enough for stresses, but it leaves its member rigid."""
    asked = (quantity for formula in problem.find.values() for quantity in formula.quantities.values())
    if any(isinstance(quantity, NodeMotion | MemberMotion) for quantity in asked):
        for name, member in problem.members.items():
            if member.section and {"E", "G", *forces_of(problem.space)}.isdisjoint((*defaults, *own[name])):
                yield f'member {name}: a section without a modulus leaves it rigid; add E = "E".'


def _lying_sections(problem: Problem) -> Iterator[str]:
    """With no `vertical`, a depth lies along the local y, even under a weight along z."""
    sizes = (zip(keys_of(load, problem.space), intensities(load), strict=True) for load in problem.loads)
    if problem.vertical is None and any(key in ("Fz", "qz") and x != 0 for load in sizes for key, x in load):
        for name, member in problem.members.items():
            section, (first, second) = member.section, (problem.nodes[node] for node in member.ends)
            is_deep = section and section.may_have_a_strong_axis and not section.z_up
            if is_deep and not member.is_bar and first[:2] != second[:2]:
                yield f'member {name}: the depth of its section lies along its local y; if z is up, add vertical = "z".'
