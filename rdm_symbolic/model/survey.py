"""Which formulas and symbols a problem holds, by the part they play."""

from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

from ..algebra.parse import S
from .loads import End, Load, NodeLoad, PointLoad, Ramp
from .members import ENERGIES, ENERGY_OF, Member
from .problem import Problem
from .quantities import Formula, MemberMotion, NodeMotion, Quantity, Reaction, Sizing, Stress


def symbols_in(formulas: Iterable[sp.Expr]) -> set[sp.Symbol]:
    return {symbol for formula in set(formulas) for symbol in formula.free_symbols} - {S}


def symbols_of(formula: Formula) -> set[sp.Symbol]:
    """The plain symbols of a question, those of its positions included."""
    symbols = formula.expr.free_symbols - set(formula.quantities)
    for quantity in formula.quantities.values():
        if isinstance(at := getattr(getattr(quantity, "quantity", quantity), "at", None), sp.Expr):
            symbols |= at.free_symbols
        elif inner := getattr(quantity, "of", None):
            symbols |= symbols_of(inner)
        if isinstance(quantity, Stress):
            symbols |= symbols_in(x for x in (quantity.y, quantity.z) if isinstance(x, sp.Expr))
        for condition in quantity.conditions if isinstance(quantity, Sizing) else ():
            symbols |= symbols_of(condition.smaller) | symbols_of(condition.larger)
    return symbols


def intensities(load: Load) -> tuple[sp.Expr, ...]:
    if isinstance(load, NodeLoad | PointLoad):
        return load.components
    return (load.intensity.first, load.intensity.last) if isinstance(load.intensity, Ramp) else (load.intensity,)


def positions_of(problem: Problem, member: str | None = None) -> Iterator[sp.Expr]:
    """Where loads start, stop or stand."""
    for load in problem.loads:
        if not isinstance(load, NodeLoad) and member in (None, load.member):
            places = (load.at,) if isinstance(load, PointLoad) else (load.start, load.stop)
            yield from (at for at in places if not isinstance(at, End))


def geometry_of(problem: Problem) -> Iterator[sp.Expr]:
    for point in problem.nodes.values():
        yield from point
    for member in problem.members.values():
        for value in vars(member.shape).values():
            yield from value if isinstance(value, tuple) else (value,)
        yield from (*(member.axis or ()), *(member.up or ()))
    yield from (support.angle for support in problem.supports.values())
    yield from positions_of(problem)


def stiffnesses_of(problem: Problem) -> dict[str, list[sp.Expr]]:
    """By kind of energy."""
    members = problem.members.values()
    kinds = {kind: [k for m in members for f, k in m.stiffness.items() if ENERGY_OF[f] == kind] for kind in ENERGIES}
    kinds["bed"] = [member.foundation for member in members if member.foundation is not None]
    springs = [k for support in problem.supports.values() for k in support.springs.values()]
    return {**kinds, "spring": springs + [k for member in members for k in member.joints.values()]}


def limits_of(problem: Problem) -> list[sp.Expr]:
    return [limit for member in problem.members.values() for limit in member.limits.values()]


def sections_of(problem: Problem) -> Iterator[sp.Expr]:
    """Their sizes, and the constants of their materials."""
    for member in problem.members.values():
        yield from member.material.values()
        yield from (x for _, x, _ in member.section.formulas()) if member.section else ()


def settlements_of(problem: Problem) -> list[sp.Expr]:
    return [amount for support in problem.supports.values() for amount in support.imposed.values()]


def causes_of(problem: Problem) -> list[sp.Expr]:
    """The sizes of the loads, imposed strains and settlements."""
    return [*(amount for load in problem.loads for amount in intensities(load)), *settlements_of(problem)]


def formulas_of(problem: Problem) -> Iterable[sp.Expr]:
    stiffnesses = (k for kind in stiffnesses_of(problem).values() for k in kind)
    return dict.fromkeys(
        (*geometry_of(problem), *stiffnesses, *causes_of(problem), *limits_of(problem), *sections_of(problem))
    )


def stiffness_symbols(problem: Problem) -> dict[str, set[sp.Symbol]]:
    geometry = symbols_in(geometry_of(problem))
    return {kind: symbols_in(formulas) - geometry for kind, formulas in stiffnesses_of(problem).items()}


def familiar_sums(problem: Problem) -> list[sp.Expr]:
    sections = (member.section for member in problem.members.values() if member.section)
    return list(dict.fromkeys(form for x in sections for form in x.familiar() if form.is_Add and not form.has(S)))


def load_symbols(problem: Problem) -> set[sp.Symbol]:
    """The symbols that measure loads and nothing else; not an angle under a sine, nor a divisor."""
    causes = set(causes_of(problem))
    inner = (part for cause in causes if not cause.is_Atom for part in cause.atoms(sp.Function, sp.Pow))
    others = symbols_in((*geometry_of(problem), *inner))
    return symbols_in(causes) - others - set().union(*stiffness_symbols(problem).values())


def reactions_of(problem: Problem) -> Iterator[Reaction]:
    """Those that the supports can give. A turned support may push along both global axes."""
    for node, support in problem.supports.items():
        pairs = (pair for pair in problem.space.turned if support.angle != 0 and set(pair) & set(support.axes))
        axes = {*support.axes, *(axis for pair in pairs for axis in pair)}
        yield from (Reaction(node, axis) for axis in sorted(axes) if not support.endless)


def loaded_places(problem: Problem) -> dict[Quantity, sp.Expr]:
    """The displacement under each point load, with that load."""
    places: dict[Quantity, sp.Expr] = {}
    for load in problem.loads:
        if isinstance(load, NodeLoad | PointLoad):
            for axis, amount in enumerate(load.components):
                if amount != 0:
                    place = (
                        NodeMotion(load.node, axis)
                        if isinstance(load, NodeLoad)
                        else MemberMotion(load.member, axis, load.at)
                    )
                    places[place] = amount + places.get(place, 0)
    return places


def is_upright(problem: Problem, member: Member) -> bool:
    """Whether its ends are one above the other."""
    first, second = (problem.nodes[node] for node in member.ends)
    return all(a == b for axis, (a, b) in enumerate(zip(first, second, strict=True)) if axis != problem.vertical)


def ends_of_run(members: Sequence[Member]) -> tuple[str, str] | None:
    """The first and the last node, if each member starts where another stops."""
    starts, stops = ({member.ends[end] for member in members} for end in (0, 1))
    if len(starts) == len(stops) == len(members) and len(starts - stops) == 1:
        return min(starts - stops), min(stops - starts)
    return None
