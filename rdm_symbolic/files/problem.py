"""Reads a whole problem, from a TOML file or from the same words in Python."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import sympy as sp

from ..algebra.greek import same_name
from ..algebra.parse import NAME
from ..algebra.units import Measure
from ..errors import InputError, located
from ..model.loads import Load
from ..model.members import ENERGIES, Member, Point
from ..model.members import Path as Coil
from ..model.problem import CONVENTIONS, LANGUAGES, NOTATIONS, Problem
from ..model.quantities import Formula, InternalForce, Reaction
from ..model.questions import known, read_question
from ..model.roles import roles_of
from ..model.sections.proportions import Known
from ..model.sections.shapes import Pair
from ..model.sections.standing import check_standing
from ..model.space import SPACE
from ..model.survey import formulas_of, symbols_in
from . import members as member_keys
from .givens import (
    read_assumptions,
    read_renames,
    read_values,
    refuse_fallen_settings,
    refuse_idle_assumptions,
    table_under,
)
from .idle import idle_keys
from .limits import MAX_NAME, MOST, at_most
from .loads import LoadReader
from .sections import Deriving
from .soundness import check_values
from .supports import read_support
from .typed_units import valued_names
from .units import check_units
from .values import Formulas, listed, name, names
from .words import EXAM_KEYS, TOP_LEVEL, table, word


def read_problem(
    description: Mapping[str, Any], drawn: bool = False, valued: Collection[str] = ()
) -> tuple[Problem, dict[str, sp.Symbol]]:
    """The problem, and the caller's own sympy symbols by name. `drawn` values are a sample of an exam's.

    `valued` names the symbols whose values an exam has taken out of the description.
    """
    data = table(description, TOP_LEVEL)
    refuse_fallen_settings(data)
    with located("exam"):
        if "problems" in table(data.get("exam", {}), EXAM_KEYS) and "nodes" not in data:
            raise InputError("this file lists the problems of an exam; run rdm exam on it, or solve one of them")
    with located("lang"):
        lang = word(data.get("lang", "en"), LANGUAGES)
    formulas = Formulas([str(symbol) for symbol in listed(data.get("signed", []))], lang)
    problem = _structure(data, formulas)
    if whole := list(_whole_turns(problem)):
        formulas = Formulas(formulas.signed, lang)
        formulas.whole = whole
        problem = _structure(data, formulas)
    problem = replace(problem, valued=valued_names(data).union(valued))
    problem = replace(problem, literals=tuple(formulas.literals.values()), redundants=read_redundants(data, problem))
    problem = replace(problem, find=_find(data, problem))
    table_under(data, "check")
    with located("notation"):
        notation = word(data.get("notation", "standard"), NOTATIONS)
    with located("rename"):
        rename = {same_name(old, problem.symbols): new for old, new in read_renames(data.get("rename", {})).items()}
    problem = replace(problem, notation=notation, rename=rename, ratios=_ratios(data, problem))
    given = read_values(data, problem, formulas)
    problem = replace(
        problem,
        values={x: value.value if isinstance(value, Measure) else value for x, value in given.items()},
        measures={x: value for x, value in given.items() if isinstance(value, Measure)},
    )
    check_standing(problem)
    if problem.measures or (problem.values and any(member.section for member in problem.members.values())):
        # A level in a section may now have a unit, and its top a side.
        problem = replace(problem, find=_find(data, problem))
    refuse_idle_assumptions(problem, symbols_in(formulas_of(problem)))
    check_units(problem, formulas, partial(_structure, data))
    check_values(problem, roles_of(problem), drawn)
    return replace(problem, idle=tuple(idle_keys(data, problem))), formulas.callers


def _whole_turns(problem: Problem) -> Iterator[str]:
    """The n of a coil that runs until 2πn, and whose nodes say that it ends where it began its turn."""
    for member in problem.members.values():
        if isinstance(shape := member.shape, Coil):
            multiple, count = (shape.until / sp.pi).as_coeff_Mul()
            ends = (x for node in member.ends for x in problem.nodes[node])
            if (
                count.is_Symbol
                and multiple % 2 == 0
                and not any(f.has(count) for x in ends for f in x.atoms(sp.Function))
            ):
                yield from [count.name] * any(x.has(sp.sin, sp.cos) for x in shape.point)


def _structure(data: Mapping[str, Any], formulas: Formulas) -> Problem:
    nodes = _nodes(data, formulas)
    with located("hinges"):
        hinges = tuple(known(name(node), nodes, "node") for node in listed(data.get("hinges", [])))
    with located("vertical"):
        vertical = _vertical(data.get("vertical"), formulas)
    members, relied = _members(data, formulas, nodes, hinges, vertical)
    supports = {}
    for node, value in table_under(data, "supports").items():
        with located(f"support {node}"):
            supports[node] = read_support(known(node, nodes, "node"), value, formulas, vertical, members)
    loads, reader = list[Load](), LoadReader(formulas, nodes, members, vertical, partial(_known, data, formulas))
    for number, value in enumerate(listed(data.get("loads", [])), 1):
        with located(f"load {number}"):
            loads += islice(reader.read(value), MOST["loads"] + 1)
            at_most("loads", loads, "merge them, or spread them")
    with located("assume"):
        assume = tuple(read_assumptions(data, formulas))
    with located("convention"):
        convention = word(data.get("convention", "right-on-left"), CONVENTIONS)
    with located("title"):
        title = name(data.get("title", ""))
    if unused := [symbol for symbol in formulas.signed if same_name(symbol, formulas.symbols) not in formulas.symbols]:
        raise InputError(f"signed: no formula uses {unused[0]}; correct the name, or remove it")
    parts = nodes, members, supports, hinges, tuple(loads)
    assume = (*assume, *relied, *dict.fromkeys(reader.relied))
    return Problem(title, formulas.lang, convention, *parts, formulas.symbols, assume, vertical=vertical)


def _vertical(value: Any, formulas: Formulas) -> int | None:
    if formulas.space is SPACE:
        return None if value is None else "xyz".index(word(value, ("x", "y", "z")))
    if value not in (None, "y", "Y"):
        raise InputError("in the plane, y is up; remove this line, or give every node three coordinates")
    return 1


def _nodes(data: Mapping[str, Any], formulas: Formulas) -> dict[str, Point]:
    nodes: dict[str, Point] = {}
    with located("nodes"):
        at_most("nodes", table(data.get("nodes", {})), "model a part")
    for node, value in table_under(data, "nodes").items():
        with located(f"node {node}"):
            if not nodes and isinstance(value, list | tuple) and len(value) == SPACE.dimension:
                formulas.space = SPACE
            nodes[_usable(node)] = formulas.point(value)
    if not nodes:
        raise InputError('there are no nodes; add [nodes] with lines such as A = [0, 0] and B = ["l", 0]')
    return nodes


def _usable(part: str) -> str:
    if len(part) > MAX_NAME:
        raise InputError(f"a name has at most {MAX_NAME} characters; shorten it")
    if not part or part != part.strip() or not part.isprintable() or re.search(r"[,()\[\]]", part):
        raise InputError("a name cannot be empty, or hold commas, brackets or outer spaces; rename it")
    return part


def _members(
    data: Mapping[str, Any],
    formulas: Formulas,
    nodes: Mapping[str, Point],
    hinges: tuple[str, ...],
    vertical: int | None,
) -> tuple[dict[str, Member], list[Pair]]:
    """With the orders of sizes that their sections rely on."""
    with located("defaults"):
        defaults = table(data.get("defaults", {}), member_keys.keys_in(formulas.space))
        for key in ("release", "joint"):
            for node in table(defaults.get(key, {})):
                known(node, nodes, "node")
    with located("neglect"):
        neglected = [word(kind, [k for k in ENERGIES if k != "bed"]) for kind in listed(data.get("neglect", []))]
    given = data.get("members", {})
    members = {}
    with located("members"):
        entries = {member: {} for member in names(given)} if isinstance(given, list | tuple) else table(given)
        at_most("members", entries, "model a part")
    typed = [{str(key).lower() for key in x} for x in (defaults, *entries.values()) if isinstance(x, Mapping)]
    has_sections = any("section" in keys for keys in typed)
    deriving = Deriving(formulas, _known(data if has_sections else {}, formulas), neglected)
    reader = member_keys.MemberReader(formulas, nodes, defaults, hinges, neglected, vertical, deriving)
    for member, value in entries.items():
        with located(f"member {member}"):
            members[member] = reader.read(_usable(member), value)
    if not members:
        raise InputError('there are no members; add [members] with lines such as AB = { EI = "EI" }')
    if "until" in defaults and not any("path" in keys for keys in typed):
        raise InputError("defaults: until bounds a path, and no member has one; remove it")
    if "axis" in defaults and not any("arc" in keys for keys in typed):
        raise InputError("defaults: axis belongs to an arc, and no member is one; remove it")
    joined = {node for member in members.values() for node in member.ends}
    if loose := [node for node in nodes if node not in joined]:
        raise InputError(f"node {loose[0]}: no member ends at it; remove it, or split the member that passes there")
    return members, deriving.relied


def _known(data: Mapping[str, Any], formulas: Formulas) -> Known:
    """A first look at `assume` and the values, which may settle a section's proportions or a load's steps."""
    aside, values = Formulas(formulas.signed, formulas.lang), {}
    with located("assume"):
        assume = read_assumptions(data, aside)
    for label, value in table_under(data, "values").items():
        with located(f"value of {label}"):
            given = aside.given(value)
            values[aside.symbol(label)] = given.value if isinstance(given, Measure) else given
    return Known(assume, values)


def read_redundants(data: Mapping[str, Any], problem: Problem) -> dict[str, Reaction | InternalForce]:
    redundants: dict[str, Reaction | InternalForce] = {}
    for label, text in table_under(data, "redundants").items():
        with located(f"redundant {label}"):
            if not re.fullmatch(NAME, label) or label in problem.symbols or label in ("s", "pi", "W"):
                raise InputError("this name is taken, or is not a plain symbol; use one such as X or X1")
            quantity = read_question(name(text), problem).single
            if isinstance(quantity, InternalForce) and quantity.at is None:
                if not problem.members[str(quantity.member)].is_bar or quantity.force != "N":
                    raise InputError(f"{text} has no position; name the cut, as {quantity.force}({quantity.member}, 0)")
                quantity = replace(quantity, at=sp.S.Zero)
            if not isinstance(quantity, Reaction | InternalForce):
                raise InputError(f"{text} cannot be one; name one reaction or internal force, as Rx(A) or M(AB, 0)")
            redundants[label] = quantity
    return redundants


def _find(data: Mapping[str, Any], problem: Problem) -> dict[str, Formula]:
    given = data.get("find", {})
    with located("find"):
        entries = table(given) if isinstance(given, Mapping) else {name(text): text for text in listed(given)}
        at_most("questions", entries, "ask for fewer")
        return {label: read_question(name(text), problem) for label, text in entries.items()}


def _ratios(data: Mapping[str, Any], problem: Problem) -> dict[str, sp.Expr]:
    ratios, formulas = {}, Formulas([name for name, symbol in problem.symbols.items() if not symbol.is_positive])
    for label, value in table_under(data, "ratios").items():
        with located(f"ratio {label}"):
            if not re.fullmatch(NAME, label) or label in (*problem.symbols, *problem.redundants, "s", "pi"):
                raise InputError("this name is taken, or is not a plain symbol; use one such as alpha or k")
            ratios[label] = formulas.constant(value)
            for symbol in formulas.symbols:
                known(symbol, problem.symbols, "symbol")
    return ratios
