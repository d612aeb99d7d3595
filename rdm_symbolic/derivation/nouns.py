"""What a course would call a structure: a beam, a frame, an arch, a shaft."""

from collections import Counter

from ..model.problem import Problem
from ..model.roles import keys_of
from ..model.space import PLANE
from ..model.survey import intensities


def noun(problem: Problem) -> str:
    members = list(problem.members.values())
    curved = [member for member in members if not member.is_straight]
    if all(member.is_bar for member in members):
        return "truss" if len(members) > 1 else "bar"
    if problem.space is not PLANE:
        return _noun_in_space(problem)
    if not curved and not any(member.is_bar and not set(member.ends) <= set(problem.hinges) for member in members):
        level = len({point[1] for point in problem.nodes.values()}) == 1
        upright = len({point[0] for point in problem.nodes.values()}) == 1
        return "beam" if level or (len(members) == 1 and not upright) else "column" if upright else "frame"
    is_loop = set(Counter(problem.nodes[node] for member in curved for node in member.ends).values()) == {2}
    if is_loop and all(member.is_bar or not member.is_straight for member in members):
        return "ring"
    if curved and all(member.is_bar or not member.is_straight for member in members):
        return "arch" if len(problem.supports) > 1 else "curved"
    return "structure"


def _noun_in_space(problem: Problem) -> str:
    members = problem.members.values()
    spread = [axis for axis in range(3) if len({point[axis] for point in problem.nodes.values()}) > 1]
    if len(members) == 1 and not all(member.is_straight for member in members):
        return "curved"
    if len(spread) < 3 and not any(member.is_straight for member in members) and _is_closed(problem):
        return "ring"
    if not all(member.is_straight and not member.is_bar for member in members):
        return "space"
    forces = {
        key
        for load in problem.loads
        for key, x in zip(keys_of(load, problem.space), intensities(load), strict=True)
        if x != 0
    }
    if len(spread) == 1 or len(members) == 1:
        torques = {"mt", *(kind + "xyz"[axis] for axis in spread for kind in "Mm" if len(spread) == 1)}
        if len(spread) == 1 and forces and forces <= {"qt", *(kind + "xyz"[spread[0]] for kind in "Fq")}:
            return "column"
        return "shaft" if forces and forces <= torques else "beam"
    across = {f"{kind}{'xyz'[axis]}" for axis in range(3) for kind in ("Mm" if axis in spread else "Fq")}
    return "grillage" if len(spread) == 2 and forces <= {*across, "mt"} else "space"


def _is_closed(problem: Problem) -> bool:
    ends = Counter(problem.nodes[node] for member in problem.members.values() for node in member.ends)
    return set(ends.values()) == {2}
