"""What is given at a point, and the dimension of each part of it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import sympy as sp

from ...algebra.units import FORCE, LENGTH, NUMBER, STRESS, TEMPERATURE
from ...model.dimensions import Dimensions
from ...model.problem import Problem
from ...model.roles import Role
from .coordinates import NAMES, Coordinates, Index

Components = Mapping[Index, sp.Expr]
BODY_FORCE = FORCE / LENGTH**3


@dataclass(frozen=True, kw_only=True)
class PointProblem(Problem):
    """A problem with no node and no member. Each component has its stress or its strain given, and not both."""

    coordinates: Coordinates
    stress: Components
    strain: Components = field(default_factory=dict)
    displacement: Components = field(default_factory=dict)
    """It then gives the strains that `stress` leaves open."""
    plane: str = ""
    material: Mapping[str, sp.Expr] = field(default_factory=dict)
    heat: sp.Expr = sp.S.Zero
    sigma_e: sp.Expr | None = None
    body_force: Components = field(default_factory=dict)
    at: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    facet: tuple[sp.Expr, ...] = ()
    """A normal of any length, or its angle from the first axis toward the second."""
    is_local: bool = False
    """Known at one point only, so that it cannot be differentiated even if it holds a coordinate."""

    @property
    def is_field(self) -> bool:
        given = sp.Tuple(*self.stress.values(), *self.strain.values(), self.heat, *self.material.values())
        is_curved = self.coordinates.kind != "cartesian" and bool(self.at)
        varies = given.has(*self.coordinates.symbols) or is_curved
        return not self.is_local and bool(self.displacement or self.body_force or varies)


def roles_at(problem: Problem) -> Iterator[Role]:
    return (role for role in _roles(problem) if role.formula != 0)


def _roles(problem: Problem) -> Iterator[Role]:
    assert isinstance(problem, PointProblem)
    axes = problem.coordinates
    for name, symbol in zip(NAMES[axes.kind], axes.symbols, strict=True):
        dimension = NUMBER if name in ("theta", "phi") else LENGTH
        yield Role(symbol.name, symbol, dimension)
        yield Role(f"at: {symbol.name}", problem.at.get(symbol, sp.S.Zero), dimension)
    for key, x in problem.material.items():
        dimension = NUMBER if key.startswith("nu") else TEMPERATURE**-1 if key.startswith("alpha") else STRESS
        yield Role(f"material: {key}", x, dimension)
    yield Role("heat", problem.heat, TEMPERATURE)
    yield Role("sigma_e", problem.sigma_e or sp.S.Zero, STRESS)
    for key, dimension in (
        ("stress", STRESS),
        ("strain", NUMBER),
        ("displacement", LENGTH),
        ("body_force", BODY_FORCE),
    ):
        yield from (Role(f"{key}: {axes.spelt(i)}", x, dimension) for i, x in getattr(problem, key).items())
    if len(problem.facet) == 1:
        yield Role("facet", problem.facet[0], NUMBER)


def dimensions_at(problem: PointProblem) -> Dimensions:
    dimensions = Dimensions(problem)
    for role in (*roles_at(problem), *(Role("", x, given.dimension) for x, given in problem.measures.items())):
        dimensions.require(role)
    return dimensions
