"""Reads a `[point]` that lies in a member: the structure is solved, and gives the point its stress."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from ..algebra.parse import NAME, S
from ..algebra.units import read_standard_measure
from ..energy.analysis import Analysis, analyse
from ..errors import InputError, located
from ..model.questions import known, read_question
from ..model.space import PLANE
from ..solution.results import Result, result
from ..strength.continuum import questions
from ..strength.continuum.problem import PointProblem
from .point import read_point
from .problem import read_problem
from .words import TOP_LEVEL, table

PLACE = ("on", "at", "y", "z")
KEYS = (*PLACE, "material", "sigma_e", "facet")
_COMPONENTS = {"sigma": (0, 0), "tau_xy": (0, 1), "tau_xz": (0, 2)}
_OF_THE_POINT = ("point", "find", "check", "exam")


@dataclass(frozen=True)
class MemberPoint:
    problem: PointProblem
    callers: dict[str, sp.Symbol]
    analysis: Analysis
    stresses: Sequence[Result]


def is_in_a_member(description: Mapping[str, Any]) -> bool:
    return any(str(key).lower() == "members" for key in description)


def read_any_point(description: Mapping[str, Any], drawn: bool = False) -> tuple[PointProblem, dict[str, sp.Symbol]]:
    if not is_in_a_member(description):
        return read_point(description, drawn)
    found = read_member_point(description, drawn)
    return found.problem, found.callers


def read_member_point(description: Mapping[str, Any], drawn: bool = False) -> MemberPoint:
    """From a file that holds a structure and a `[point]`. Its questions are those of the point."""
    data = table(description, (*TOP_LEVEL, "point"))
    with located("point"):
        entry = _entry(data["point"])
    structure = {key: x for key, x in data.items() if key not in _OF_THE_POINT}
    with located("values"):
        values = table(structure.pop("values", {}))
    ours = _names([x for key, x in entry.items() if key not in PLACE], data.get("find")) - _names(
        [x for key, x in structure.items() if key != "title"], [entry.get(key) for key in PLACE]
    )
    structure |= {"values": {k: x for k, x in values.items() if k not in ours}, "find": [_question("sigma", entry)]}
    problem, callers = read_problem(structure, drawn)
    outer = {key: data[key] for key in ("title", "rename", "find") if key in data}
    outer["values"] = {key: x for key, x in values.items() if key in ours}
    return point_in(analyse(replace(problem, find={})), callers, entry, outer)


def _entry(value: Any) -> Mapping[str, Any]:
    entry = table(value)
    if not {"on", "at"} <= {key.lower() for key in entry}:
        raise InputError('in a structure, say where the point lies, as on = "AB", at = "l/2" and y = "top"')
    return table(entry, KEYS)


def _names(*parts: Any) -> set[str]:
    """Those that may be symbols: a key is none."""
    found: set[str] = set()
    for part in parts:
        if isinstance(part, Mapping | list | tuple):
            found |= _names(*(part.values() if isinstance(part, Mapping) else part))
        else:
            found |= set(re.findall(NAME, str(part)))
    return found


def _question(kind: str, entry: Mapping[str, Any]) -> str:
    measure = read_standard_measure(str(entry["at"]), "en")
    at = measure.value if measure else entry["at"]
    place = [entry["on"], at, entry.get("y", 0), *([entry["z"]] if entry.get("z") else [])]
    return f"{kind}({', '.join(map(str, place))})"


def point_in(
    analysis: Analysis, callers: Mapping[str, sp.Symbol], entry: Mapping[str, Any], outer: Mapping[str, Any]
) -> MemberPoint:
    """Its axes are the member's own, with x along it. It has the member's material unless it names another."""
    structure, entry = analysis.problem, _entry(entry)
    member = structure.members[known(str(entry["on"]), structure.members, "member")]
    texts = [_question(kind, entry) for kind in _COMPONENTS if kind != "tau_xz" or structure.space is not PLANE]
    found = [result(analysis, text, read_question(text, structure)) for text in texts]
    if any(x.expr.has(S) for x in found):
        raise InputError("a point has one position; name it with a symbol other than s")
    own = {key: x for key, x in entry.items() if key not in PLACE}
    signed = [x.name for x in structure.symbols.values() if not x.is_positive and x.name in _names(own)]
    inner = {"stress": {"xx": 0}, **own}  # Until the stresses, which are already in SI units, take its place.
    problem, more = read_point({"lang": structure.lang, "signed": signed, **outer, "point": inner})
    numbers = [
        *problem.values.values(),
        *(x for key, x in problem.material.items() if key[:2] != "nu"),
        problem.sigma_e,
    ]
    has_numbers = structure.values or any(x.expr.is_number and x.expr != 0 for x in found)
    if structure.has_units != problem.has_units and has_numbers and any(x and x.is_number for x in numbers):
        raise InputError("the structure and the point do not both have units; give them to both, or to neither")
    material = {key: x for key, x in member.material.items() if key in ("E", "G", "nu") and not x.has(S)}
    orders = ((analysis.closed(f.smaller), analysis.closed(f.larger)) for x in found for f in x.answer.facts)
    asked = {x.name: x for stress in found for x in stress.expr.free_symbols}
    problem = replace(
        problem,
        title=problem.title or structure.title,
        stress={**problem.stress, **{pair: x.expr for pair, x in zip(_COMPONENTS.values(), found, strict=False)}},
        is_local=True,
        material=problem.material or (material if len(material) == 2 else {}),
        sigma_e=problem.sigma_e or member.material.get("sigma_e"),
        symbols={**problem.symbols, **structure.symbols, **asked},
        assume=tuple(dict.fromkeys(pair for pair in orders if not sp.Tuple(*pair).has(S))),
        values={**structure.values, **problem.values},
        measures={**structure.measures, **problem.measures},
        literals=(*structure.literals, *problem.literals),
    )
    worked = [x for x in found if x.expr != 0] or found[:1]
    find = {label: questions.read_question(x.text, problem) for label, x in problem.find.items()}
    return MemberPoint(replace(problem, find=find), {**callers, **more}, analysis, worked)
