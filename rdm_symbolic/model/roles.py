"""The dimension that goes with each part that a formula can play, and with each quantity."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from ..algebra.parse import S
from ..algebra.units import FORCE, LENGTH, MOMENT, NUMBER, STRESS, Dimension
from .loads import End, ImposedStrain, Load, NodeLoad, PointLoad
from .members import ENERGY_OF, Member
from .problem import Problem
from .quantities import (
    Critical,
    InternalForce,
    MemberMotion,
    NodeMotion,
    Plastic,
    Quantity,
    Reaction,
    SectionProperty,
    Sizing,
    Stress,
)
from .sections.shapes import PROPERTIES
from .space import Space
from .survey import intensities

_KEYS = {
    NUMBER: ("rx", "ry", "rz", "angle", "sweep", "strain", "nu"),
    LENGTH: ("ux", "uy", "uz", "point", "rise", "height"),
    LENGTH**-1: ("curvature",),
    FORCE: (
        *("Fx", "Fy", "Fz", "Rx", "Ry", "Rz", "N", "V", "Vy", "Vz", "Vn", "Vb"),
        *("EA", "GAs", "mx", "my", "mz", "mt", "Np", "Nc"),
    ),
    FORCE / LENGTH: ("qx", "qy", "qz", "qt", "qn", "kx", "ky", "kz"),
    FORCE / LENGTH**2: ("foundation", "E", "G", "sigma_e", "tau_e"),
    MOMENT: ("Mx", "My", "Mz", "Mt", "Mn", "Mb", "M", "W", "krx", "kry", "krz", "joint", "Mp", "Tp"),
    MOMENT * LENGTH: ("EI", "GJ"),
}
DIMENSION_OF = {key: dimension for dimension, keys in _KEYS.items() for key in keys}
"""By the word of the problem file, or the field of a shape."""

_STIFFNESS_OF = {"bending": "EI", "torsion": "GJ", "axial": "EA", "shear": "GAs", "bed": "foundation"}
STIFFNESSES = {force: _STIFFNESS_OF[kind] for force, kind in ENERGY_OF.items()}
STRAINS = {"N": "strain", "M": "curvature", "Mz": "curvature"}


@dataclass(frozen=True)
class Role:
    """`formula` has `dimension`, times that of `like`. `where` names its place in the file."""

    where: str
    formula: sp.Expr
    dimension: Dimension
    member: str | None = None
    like: sp.Expr = sp.S.One


def measured_as(quantity: Quantity, space: Space) -> tuple[Dimension, str]:
    """Its dimension, and its kind where that decides the unit."""
    if isinstance(quantity, Critical):
        return LENGTH if quantity.kind == "effective_length" else NUMBER, ""
    if isinstance(quantity, SectionProperty):
        dimension = PROPERTIES[quantity.name]
        return dimension, "angle" if quantity.name == "principal_angle" else "displacement" * (dimension == LENGTH)
    if isinstance(quantity, Stress):
        return LENGTH**-1 if quantity.kind == "twist" else STRESS, ""
    if isinstance(quantity, Sizing):
        return NUMBER, ""  # That of its symbol, which only `Dimensions` knows.
    if isinstance(quantity, Plastic):
        return measured_as(quantity.quantity, space)
    if isinstance(quantity, NodeMotion | MemberMotion):
        dimension = DIMENSION_OF[space.motions[quantity.axis]]
        return dimension, "angle" if dimension == NUMBER else "displacement"
    if isinstance(quantity, Reaction):
        return DIMENSION_OF[space.reactions[quantity.axis]], ""
    return (DIMENSION_OF[quantity.force], "") if isinstance(quantity, InternalForce) else (DIMENSION_OF["W"], "energy")


def roles_of(problem: Problem) -> Iterator[Role]:
    """Geometry first: it is the surest guide to a symbol that plays several parts."""
    seen = set()
    for role in _roles(problem):
        member = role.member if role.like is S or role.formula.has(S) else None
        if role.formula != 0 and (key := (role.formula, role.dimension, member, role.like)) not in seen:
            seen.add(key)
            yield role


def _roles(problem: Problem) -> Iterator[Role]:
    for node, point in problem.nodes.items():
        yield from (Role(f"node {node}", x, DIMENSION_OF["point"]) for x in point)
    for member in problem.members.values():
        yield from _of_member(member)
    for node, support in problem.supports.items():
        given = [(problem.space.motions[axis], x) for axis, x in support.imposed.items()] + [("angle", support.angle)]
        given += [(problem.space.springs[axis], k) for axis, k in support.springs.items()]
        yield from (Role(f"support {node}: {key}", x, DIMENSION_OF[key]) for key, x in given)
    for load in problem.loads:
        yield from _of_load(load, problem.space)
    for smaller, larger in problem.assume:
        first, second = (smaller, larger) if smaller.is_number else (larger, smaller)
        if second != 0 and not problem.has_literals:
            yield Role("assume", first, NUMBER, like=second)


def _of_member(member: Member) -> Iterator[Role]:
    name, where = member.name, f"member {member.name}"
    for key, value in vars(member.shape).items():
        for x in value if isinstance(value, tuple) else (value,):
            yield Role(where, x, NUMBER, name, S) if key == "until" else Role(where, x, DIMENSION_OF[key], name)
    for key, x, dimension in member.section.formulas() if member.section else ():
        yield Role(f"{where}: section: {key}", x, dimension, name)
    given = [*member.material.items(), *((STIFFNESSES[force], k) for force, k in member.stiffness.items())]
    given += [("joint", k) for k in member.joints.values()] + list(member.limits.items())
    given += [("foundation", member.foundation)] if member.foundation is not None else []
    yield from (Role(f"{where}: {key}", k, DIMENSION_OF[key], name) for key, k in given)


def keys_of(load: Load, space: Space) -> tuple[str, ...]:
    """The word for each of its `intensities`."""
    if isinstance(load, NodeLoad | PointLoad):
        return space.loads
    return (STRAINS[load.force] if isinstance(load, ImposedStrain) else load.component,) * len(intensities(load))


def _of_load(load: Load, space: Space) -> Iterator[Role]:
    member, where = (
        (None, f"load at {load.node}") if isinstance(load, NodeLoad) else (load.member, f"load on {load.member}")
    )
    if not isinstance(load, NodeLoad):
        places = {"at": load.at} if isinstance(load, PointLoad) else {"from": load.start, "to": load.stop}
        yield from (Role(f"{where}: {k}", at, NUMBER, member, S) for k, at in places.items() if not isinstance(at, End))
    for key, amount in zip(keys_of(load, space), intensities(load), strict=True):
        yield Role(f"{where}: {key}", amount, DIMENSION_OF[key], member)
