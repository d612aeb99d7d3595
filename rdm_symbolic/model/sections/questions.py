"""Reads the quantities of strength: a property of a section, a stress, and the size that some conditions require."""

import re
from collections.abc import Callable, Iterator

import sympy as sp

from ...algebra.parse import NAME, S, Symbols, parse
from ...algebra.units import read_standard_measure
from ...errors import InputError
from ..loads import Position
from ..problem import Problem
from ..quantities import SIZINGS, STRESSES, Condition, Formula, SectionProperty, Sizing, Stress
from ..space import PLANE
from .shapes import PROPERTIES
from .standing import is_upside_down

WORDS = (*STRESSES, *PROPERTIES, *SIZINGS)
Place = Callable[[str, list[str]], tuple[str, Position | None]]
Read = Callable[[str], Formula]


def read_strength(
    name: str, arguments: list[str], problem: Problem, symbol: Symbols, place: Place, read: Read
) -> SectionProperty | Stress | Sizing | None:
    """None for a symbol that multiplies a bracket."""
    if name in SIZINGS:
        return _sizing(name, arguments, problem, symbol, read)
    if name in problem.symbols and arguments and arguments[0] not in problem.members:
        return None
    if name in PROPERTIES:
        if not arguments:
            raise InputError(f"{name} belongs to the section of a member; write {name}({next(iter(problem.members))})")
        member, at = place(name, arguments)
        section = problem.members[member].section
        return SectionProperty(member, name, at, varies=section is not None and S in section.symbols)
    if name == "twist" and problem.space is PLANE:
        raise InputError(f"a plane structure has no {name}; give every node three coordinates")
    has_point = name not in ("tension", "compression", "twist")
    if len(arguments) > (4 if has_point else 2) or (name.startswith("tau_") and len(arguments) < 3):
        raise InputError(f"write {name}(AB, s{', y, z' * has_point}), with a member and a position on it")
    if not arguments:
        return Stress(name, None, None)
    y, z = (*(_level(text, problem, symbol) for text in arguments[2:]), None, None)[:2]
    member, at = place(name, arguments[:2])
    if (section := problem.members[member].section) and section.z_up:
        if isinstance(y, str) and z is not None:
            raise InputError(f"here {y} is a value of z; write {name}({member}, s, {y}), or y and then {y}")
        y, z = (sp.S.Zero, y) if isinstance(y, str) else (y, z)
    elif isinstance(z, str):
        raise InputError(f"{z} is a value of y; give z by its formula")
    elif isinstance(y, str) and is_upside_down(problem, problem.members[member]):
        y = "bottom" if y == "top" else "top"
    return Stress(name, member, at, y, z)


def _level(text: str, problem: Problem, symbol: Symbols) -> sp.Expr | str:
    if text in ("top", "bottom") and text not in problem.symbols:
        return text
    measure = read_standard_measure(problem.respelt(text), problem.lang) if problem.has_units else None
    return measure.value if measure else parse(text, symbol)


def _sizing(name: str, arguments: list[str], problem: Problem, symbol: Symbols, read: Read) -> Sizing:
    if len(arguments) < 2 or not re.fullmatch(NAME, arguments[0]):
        raise InputError(f"{name} takes a symbol and conditions, as {name}(a, max(sigma()) <= sigma_e)")
    if arguments[0] not in problem.symbols or not symbol(arguments[0]).is_positive:
        listed = ", ".join(name for name, x in problem.symbols.items() if x.is_positive) or "none"
        raise InputError(f"{arguments[0]} is not a positive symbol of the structure; these are {listed}")
    conditions = tuple(x for text in arguments[1:] for x in _conditions(text, problem, read))
    return Sizing(symbol(arguments[0]), SIZINGS[name], conditions, ", ".join(arguments))


def _conditions(text: str, problem: Problem, read: Read) -> Iterator[Condition]:
    parts = re.split(r"(<=?|>=?|≤|≥)", text)
    if len(parts) != 3:
        raise InputError(f'"{text}" is not one inequality; write one such as abs(uy(B)) <= l/300')
    sides, measure = [], None
    for side in (part.strip() for part in parts[:: 2 if parts[1][0] in "<≤" else -2]):
        found = read_standard_measure(problem.respelt(side), problem.lang)
        found = found if found and found.names.isdisjoint(problem.symbols) else None
        sides.append(Formula(side, found.value, {}) if found else read(side))
        measure = found or measure
    smaller, larger = sides
    if smaller.members:
        smaller = read(f"max({smaller.text})")
    if larger.members:
        larger = read(f"min({larger.text})")
    if not smaller.quantities and not larger.quantities:
        raise InputError(f'"{text}" holds no quantity; bound one, as max(sigma()) <= sigma_e')
    yield Condition(smaller, larger, measure)
