"""Whether the local axes of a straight member hold its section as it was described: upright."""

import sympy as sp

from ...errors import InputError
from ..members import Member
from ..problem import Problem


def _chord(problem: Problem, member: Member) -> list[sp.Expr]:
    first, second = (problem.nodes[node] for node in member.ends)
    return [sp.expand(b - a) for a, b in zip((*first, 0)[:3], (*second, 0)[:3], strict=True)]


def _stands_on_y(problem: Problem, member: Member) -> bool:
    return bool(member.section and not member.section.z_up and member.is_straight and problem.vertical in (0, 1))


def is_upside_down(problem: Problem, member: Member) -> bool:
    """Its local y, which is z × t, points down."""
    if not _stands_on_y(problem, member):
        return False
    x, y, _ = _chord(problem, member)
    return bool((x if problem.vertical == 1 else -y).xreplace(problem.values).is_negative)


def check_standing(problem: Problem) -> None:
    for name, member in problem.members.items():
        if not (section := member.section) or not _stands_on_y(problem, member) or section.is_round or member.is_bar:
            continue
        x, y, z = _chord(problem, member)
        is_tilted = z != 0 and (y != 0 if problem.vertical == 1 else x != 0 or y == 0)
        if is_tilted and (section.shape != "square" or x * y != 0):
            up = "xy"[problem.vertical or 0]
            raise InputError(
                f'member {name}: its local axes would tilt its section; add up = "{up}" to stand it upright'
            )
        if is_upside_down(problem, member) and section.shape in ("T", "polygon", "sum"):
            raise InputError(
                f"member {name}: its local y points down, so its section would be upside down; "
                f"let it run from {member.ends[1]} to {member.ends[0]}"
            )
