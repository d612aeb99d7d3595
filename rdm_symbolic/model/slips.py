"""What is allowed in a problem, but is more often a slip than meant."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import combinations

import sympy as sp

from ..algebra.spelling import spell
from .dimensions import Dimensions
from .loads import ImposedStrain, SpreadLoad
from .problem import Problem
from .roles import Role, roles_of
from .survey import geometry_of, intensities, sections_of, symbols_in

WARNING = "Warning: "
_MEANT = ({"d", "D"}, {"r", "R"}, {"b", "B"}, {"h", "H"})
"""The inner and the outer size of a section."""


def slips(problem: Problem, roles_in: Callable[[Problem], Iterable[Role]] = roles_of) -> list[str]:
    dimensions = Dimensions(problem)
    found = [*_mixed(problem, dimensions, roles_in(problem))][:1]
    found += [*_alike(problem, dimensions), *_together(problem), *_in_coordinates(problem), *problem.idle]
    return [WARNING + slip for slip in found]


def _mixed(problem: Problem, dimensions: Dimensions, roles: Iterable[Role]) -> Iterator[str]:
    """Fills `dimensions` as it goes."""
    # Where lengths are bare numbers, 3 P may well be a moment.
    has_numbers = any(x.is_number and x != 0 for point in problem.nodes.values() for x in point)
    for role in roles:
        terms = [term for term in sp.Add.make_args(role.formula) if term.free_symbols]
        fits = not terms or dimensions.require(replace(role, formula=sp.Add(*terms)))
        if not fits and not problem.has_literals and (not has_numbers or role.where.startswith("node")):
            yield f"{role.where}: {spell(role.formula)} mixes dimensions, or has the wrong one; check its symbols."


def _alike(problem: Problem, dimensions: Dimensions) -> Iterator[str]:
    by_case: dict[str, list[sp.Symbol]] = {}
    for name, symbol in problem.symbols.items():
        by_case.setdefault("l" if name in ("ℓ", "ell") else name.lower(), []).append(symbol)
    has_sections = any(member.section for member in problem.members.values())
    for first, second in (pair for symbols in by_case.values() for pair in combinations(symbols[:4], 2)):
        is_meant = has_sections and {first.name, second.name} in _MEANT
        is_meant |= not problem.nodes and first.name in "rRxXyYzZ"  # At a point: a coordinate, and its greatest value.
        if not is_meant and (dimensions.agree(first, second) or first.name in ("l", "L", "ℓ", "ell")):
            yield f"{first} and {second} are two different symbols; if they are one, spell them alike."
    for name in sorted(problem.symbols.keys() & {"Pi", "PI"}):
        yield f"{name} is read as a symbol; for the number, write pi."


def _in_coordinates(problem: Problem) -> Iterator[str]:
    """Other tools write what varies along a member in x. Here that is a symbol like any other."""
    suspects = {symbol for name, symbol in problem.symbols.items() if name in ("x", "y", "z")}
    if not suspects or not problem.members:
        return
    spread = (load for load in problem.loads if isinstance(load, SpreadLoad | ImposedStrain))
    places = [(f"load on {load.member}", formula) for load in spread for formula in intensities(load)]
    places += [(f"member {name}", k) for name, member in problem.members.items() for k in member.stiffness.values()]
    lengths = symbols_in((*geometry_of(problem), *sections_of(problem)))
    for symbol in sorted(suspects - lengths, key=str):
        if where := next((where for where, formula in places if formula.has(symbol)), None):
            yield f"{where}: {symbol} is taken as a constant; for the position along the member, write s."


def _together(problem: Problem) -> Iterator[str]:
    places: dict[tuple[sp.Expr, ...], list[str]] = {}
    for node, point in problem.nodes.items():
        places.setdefault(point, []).append(node)
    for nodes in [nodes for nodes in places.values() if len(nodes) > 1][:3]:
        yield f"the nodes {' and '.join(nodes[:4])} are in one place but are not joined; if they are one, keep one."
