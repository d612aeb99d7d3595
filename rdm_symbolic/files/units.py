"""Refuses a file whose units do not fit: a wrong dimension, a bare number among units, a name used both ways."""

from collections.abc import Callable, Iterable, Mapping

import sympy as sp

from ..algebra.units import FORCE, LENGTH, MOMENT, NUMBER, STRESS, TEMPERATURE, UNIT_NAMES, Dimension, Measure, si_unit
from ..errors import InputError, located
from ..model.dimensions import Dimensions
from ..model.problem import Problem
from ..model.roles import Role, roles_of
from .values import Formulas

_NOUNS = {
    **{LENGTH: "a length", FORCE: "a force", MOMENT: "a moment", FORCE / LENGTH: "a force per length"},
    **{STRESS: "a stress or a modulus", MOMENT * LENGTH: "a torsional or bending stiffness", LENGTH**2: "an area"},
    **{LENGTH**4: "a second moment of area", LENGTH**-1: "a curvature", TEMPERATURE: "a change of temperature"},
}
_ALSO_SYMBOLS = ("psi", "um", "tf", "ft", "dm", "km", "kJ", "mJ", "GN", "MN")


class _StandIns(Formulas):
    """Reads each number with a unit as a symbol, so that the part that it plays can be told."""

    keeps_numbers = False

    def literal(self, text: str, measure: Measure) -> sp.Expr:
        self.literals[text] = measure
        return _stand_in(text) if measure.value else sp.S.Zero


def _stand_in(text: str) -> sp.Symbol:
    return sp.Symbol(f'"{text}"', real=True)


def check_units(
    problem: Problem,
    formulas: Formulas,
    read: Callable[[Formulas], Problem],
    roles_in: Callable[[Problem], Iterable[Role]] = roles_of,
) -> None:
    """`read` reads the structure again."""
    if not problem.measures and not problem.literals:
        return
    _check_names(problem)
    literals = {_stand_in(text): measure for text, measure in formulas.literals.items()}
    structure = read(_StandIns(formulas.signed, formulas.lang)) if literals else problem
    dimensions, roles = Dimensions(structure), list(roles_in(structure))
    if not problem.has_units:
        # Angles alone: the other numbers are in the user's own units, but an angle is still no length or force.
        roles = [role for role in roles if role.formula in literals and role.like == 1]
    if problem.has_literals:
        # As in a result, the numbers of an assumption are then in N and m.
        roles = [role for role in roles if role.where != "assume" or (role.formula + role.like).has(*literals)]
    for symbol, measure in literals.items():
        dimensions.require(Role("", symbol, measure.dimension))
    for role in roles:
        if not dimensions.require(role):
            with located(role.where):
                raise _misfit(role, dimensions, literals)
    if problem.has_units:
        _check_values(problem, dimensions, roles)


def _check_names(problem: Problem) -> None:
    symbols = set(problem.symbols)
    units = {name for measure in (*problem.measures.values(), *problem.literals) for name in measure.names}
    if both := sorted(symbols & units):
        raise InputError(
            f"{both[0]} is both a unit and a symbol here; rename the symbol, or write a product as 2*{both[0]}. "
            f'A unit stands only in a whole value, after a number and a space, as "2 {both[0]}"'
        )
    stray = sorted(name for name in symbols & UNIT_NAMES if len(name) > 1 and name not in _ALSO_SYMBOLS)
    if stray and problem.has_units:
        raise InputError(
            f"{stray[0]} would be read as a symbol; a unit stands only in a whole value, after a number and a space, "
            f'as "2 {stray[0]}"'
        )


def _named(dimension: Dimension) -> str:
    if dimension == NUMBER:
        return "an angle or a pure number"
    return f"{_NOUNS[dimension]} ({si_unit(dimension)})" if dimension in _NOUNS else f"in {si_unit(dimension)}"


def _misfit(role: Role, dimensions: Dimensions, literals: Mapping[sp.Symbol, Measure]) -> InputError:
    formula, like = role.formula, NUMBER if role.like == 1 else dimensions.of_terms(role.like, role.member)
    wanted = None if like is None else like * role.dimension
    if formula in literals and wanted is not None:
        name = min(literals[formula].names)
        return InputError(
            f"{formula} is {_named(literals[formula].dimension)}, but this must be {_named(wanted)}; "
            f"correct the unit, or write * before {name} if it is a symbol"
        )
    if formula.is_number and wanted is not None:
        number = f"{float(formula):g}"
        return InputError(
            f'{number} has no unit, while other numbers of this file have one; write "{number} {si_unit(wanted)}"'
        )
    return InputError(
        f"{formula} {'is not homogeneous' if wanted is None else f'must be {_named(wanted)}'}, given the other parts "
        "that its symbols play; in a file with units, name each number that has a dimension, and give it under [values]"
    )


def _check_values(problem: Problem, dimensions: Dimensions, roles: list[Role]) -> None:
    ties = {symbol: dimensions.tied_to(symbol) for symbol in problem.values}
    # Values with a unit come first, so that the blame falls on a bare one.
    for symbol in sorted(problem.values, key=lambda x: x not in problem.measures):
        measure, wanted = problem.measures.get(symbol), dimensions.of_terms(symbol)
        given = measure.dimension if measure else NUMBER
        if (not measure and problem.values[symbol] == 0) or dimensions.require(Role("", symbol, given)):
            continue
        assert wanted is not None
        others = [x for x in ties[symbol] if x != symbol and x in problem.values]
        product = next((role for role in roles if role.formula.has(symbol) and role.formula.has(*others)), None)
        because = ""
        if product:
            units = (
                f"{x} in {problem.measures[x].unit}" if x in problem.measures else f"{x} with no unit" for x in others
            )
            because = f", since {product.formula} is {_named(product.dimension)}, with {' and '.join(units)}"
        elif any(member.foundation == symbol for member in problem.members.values()):
            because = ", as kN/m^2: the soil's modulus times the width of the beam"
        if measure:
            fault, cure = (
                f"{measure.unit} does not fit",
                f"correct the unit of {' or '.join(map(str, (symbol, *others)))}",
            )
        else:
            fault = "it has no unit, and other numbers of this file have one"
            cure = f'write it with its unit, as "{float(problem.values[symbol]):g} {si_unit(wanted)}"'
        raise InputError(f"value of {symbol}: {fault}: {symbol} must be {_named(wanted)}{because}; {cure}")
