"""A number of the structure with its unit: as the file gives it, or else in a sensible unit."""

from collections.abc import Iterator

import sympy as sp

from ..algebra.units import NUMBER, Dimension
from ..model.members import Arc, ArcThrough, Path
from ..model.problem import Problem
from ..model.roles import DIMENSION_OF
from .application import as_typed, in_units


def amount(problem: Problem, expr: sp.Expr, key: str) -> sp.Expr:
    """`key` is its word in a problem file. A formula stays as it is, and so does a number in a file without units."""
    if not problem.has_literals or not expr.is_number or expr == 0:
        return expr
    dimension = DIMENSION_OF[key]
    for literal in problem.literals:
        if literal.dimension == dimension and literal.value in (expr, -expr):
            return as_typed(literal.with_number(expr / literal.scale))
    return expr if dimension == NUMBER else rounded_amount(float(expr), dimension)


def rounded_amount(value: float, dimension: Dimension) -> sp.Expr:
    return in_units(float(f"{value:.4g}"), dimension)


def position_key(problem: Problem, member: str) -> str:
    """The word that has the dimension of `s`. A path's own parameter is given no unit."""
    return "angle" if isinstance(problem.members[member].shape, Arc | ArcThrough | Path) else "point"


def grouped(items: list[tuple[tuple, str]]) -> Iterator[tuple[tuple, list[str]]]:
    groups: dict[tuple, list[str]] = {}
    for key, part in items:
        groups.setdefault(key, []).append(part)
    return iter(groups.items())
