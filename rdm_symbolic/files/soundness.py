"""Refuses values that make nonsense of a formula that is sound in symbols."""

from collections.abc import Iterable

import sympy as sp

from ..algebra.admissible import check_radians
from ..algebra.spelling import spell
from ..errors import InputError, located
from ..model.members import Path
from ..model.problem import Problem
from ..model.roles import Role

_POSITIVE = ("EI", "EA", "GAs", "GJ", "E", "G", "Mp", "Np", "Nc", "Tp", "sigma_e", "tau_e", "limit")


def check_values(problem: Problem, roles: Iterable[Role], drawn: bool) -> None:
    """An exam rejects unsound values as it draws them, so there only the unit of angles is checked."""
    if not problem.values:
        return
    for role in roles:
        _check_angles(problem, role)
        if not drawn and not role.formula.free_symbols.isdisjoint(problem.values):
            with located(role.where):
                _check_formula(role, role.formula.xreplace(problem.values))
    places = {node: sp.Tuple(*point).xreplace(problem.values) for node, point in problem.nodes.items() if not drawn}
    for member in () if drawn else problem.members.values():
        first, second = member.ends
        is_apart = problem.nodes[first] != problem.nodes[second] and not isinstance(member.shape, Path)
        if is_apart and places[first] == places[second]:
            raise InputError(
                f"member {member.name}: with these [values] its two ends are at the same place; "
                "correct them, or remove the member"
            )


def _check_angles(problem: Problem, role: Role) -> None:
    angles = {function.args[0] for function in role.formula.atoms(sp.sin, sp.cos, sp.tan, sp.cot)}
    angles |= {role.formula} if role.where.endswith((": angle", "facet")) else set()
    for angle in sorted(angles & (problem.values.keys() - problem.measures.keys()), key=str):
        with located(f"value of {angle}"):
            check_radians(problem.values[angle])


def _check_formula(role: Role, value: sp.Expr) -> None:
    key, given = role.where.rpartition(": ")[2], f"with these [values], {spell(role.formula)}"
    if value.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        raise InputError(f"{given} is infinite or undefined; correct them")
    if value.has(sp.I) or (value.is_number and value.is_extended_real is False):
        raise InputError(f"{given} is not a real number; correct them")
    if key in _POSITIVE and value.is_nonpositive:
        raise InputError(f"{given} is {spell(value)}, and it must be positive; correct them")
    if key == "nu" and value.is_number and not -1 < value <= sp.S.Half:
        raise InputError(f"{given} is {float(value):g}, and Poisson's ratio lies between -1 and 0.5; correct it")
