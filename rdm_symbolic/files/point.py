"""Reads a problem that has a `[point]` table in place of nodes and members."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from ..algebra.greek import same_name
from ..algebra.units import Measure
from ..errors import InputError, located
from ..model.problem import LANGUAGES
from ..model.survey import symbols_in
from ..strength.continuum.coordinates import AXES, NAMES, PAIRS, Coordinates, Index
from ..strength.continuum.hooke import EXPANSIONS, KINDS, MIRRORED, SAME_EXPANSION, kind_of
from ..strength.continuum.problem import PointProblem, roles_at
from ..strength.continuum.questions import checked_facet, read_question
from .functions import STEPS
from .givens import read_assumptions, read_renames, read_values, refuse_fallen_settings, refuse_idle_assumptions
from .limits import at_most
from .soundness import check_values
from .units import check_units
from .values import Formulas, listed, name
from .words import EXAM_KEYS, TOP_LEVEL, table, word

OUTER = ("title", "lang", "assume", "signed", "rename", "point", "find", "values", "check", "exam")
KEYS = (
    *("coordinates", "stress", "strain", "displacement", "plane", "material"),
    *("heat", "sigma_e", "body_force", "at", "facet"),
)
_SPELT = {"θ": "theta", "φ": "phi", "ϕ": "phi"}
_ACROSS = ((2, 2), (0, 2), (1, 2))


def read_point(description: Mapping[str, Any], drawn: bool = False) -> tuple[PointProblem, dict[str, sp.Symbol]]:
    """The problem, and the caller's own sympy symbols by name."""
    if stray := [key for key in description if key.lower() in ("nodes", "supports", "loads")]:
        raise InputError(f"a point with {stray[0]} lies in a structure; add its members, or remove {stray[0]}")
    if stray := [key for key in description if key.lower() in TOP_LEVEL and key.lower() not in OUTER]:
        raise InputError(f"{stray[0]} has no meaning at a point; remove it")
    description = dict(table(description, (*OUTER, *KEYS)))
    if stray := [key for key in description if key in KEYS]:
        raise InputError(f"{stray[0]} belongs to the point; move this line under [point]")
    refuse_fallen_settings(description)
    with located("lang"):
        lang = word(description.get("lang", "en"), LANGUAGES)
    with located("point"):
        description["point"] = table(description.get("point", {}), KEYS)
        axes = _coordinates(description["point"].get("coordinates", "cartesian"))
    signed = [str(symbol) for symbol in listed(description.get("signed", []))]
    formulas = Formulas([*signed, *(x.name for x in axes.symbols if not x.is_positive)], lang)
    problem = _point(description, axes, formulas)
    if unused := [symbol for symbol in signed if same_name(symbol, problem.symbols) not in problem.symbols]:
        raise InputError(f"signed: no formula uses {unused[0]}; correct the name, or remove it")
    with located("find"):
        given = description.get("find", {})
        entries = table(given) if isinstance(given, Mapping) else {name(text): text for text in listed(given)}
        at_most("questions", entries, "ask for fewer")
        problem = replace(problem, find={label: read_question(name(text), problem) for label, text in entries.items()})
    with located("check"):
        table(description.get("check", {}))
    with located("rename"):
        renames = read_renames(description.get("rename", {}))
        rename = {same_name(old, problem.symbols): new for old, new in renames.items()}
    with located("exam"):
        table(description.get("exam", {}), EXAM_KEYS)
    values = read_values(description, problem, formulas)
    problem = replace(
        problem,
        rename=rename,
        literals=tuple(formulas.literals.values()),
        values={x: value.value if isinstance(value, Measure) else value for x, value in values.items()},
        measures={x: value for x, value in values.items() if isinstance(value, Measure)},
    )
    check_units(problem, formulas, partial(_point, description, axes), roles_at)
    used = (role.formula for role in roles_at(replace(problem, assume=())))
    refuse_idle_assumptions(problem, {*symbols_in(used), *problem.coordinates.symbols})
    check_values(problem, roles_at(problem), drawn)
    return replace(problem, idle=tuple(_idle(problem))), formulas.callers


def _idle(problem: PointProblem) -> Iterator[str]:
    if problem.heat == 0 and (expansions := [key for key in EXPANSIONS if key in problem.material]):
        yield f"material: {expansions[0]} has no effect without heat; add heat, or remove it."


def _coordinates(value: Any) -> Coordinates:
    if isinstance(value, list | tuple):
        names = [str(x) for x in value]
        symbols = tuple(map(Formulas(names).constant, names))
        if len(names) != 3 or len({x for x in symbols if x.is_Symbol}) != 3:
            raise InputError('coordinates: name three Cartesian axes, as ["x1", "x2", "x3"]')
        if tuple(names) in NAMES.values():
            return _coordinates(next(kind for kind in NAMES if NAMES[kind] == tuple(names)))
        if not {"theta", "phi", *_SPELT}.isdisjoint(names):
            raise InputError('coordinates: a list names Cartesian axes; write "cylindrical" or "spherical"')
        return Coordinates("cartesian", symbols, is_numbered=True)
    kind = word("cylindrical" if value == "polar" else value, NAMES)
    return Coordinates(kind, tuple(map(Formulas([x for x in NAMES[kind] if x != "r"]).symbol, NAMES[kind])))


def _refuse_other_coordinates(given: Mapping[str, Any], axes: Coordinates) -> None:
    """They would count as constants, and their derivatives would be lost without a word."""
    for key in ("displacement", "strain", "stress", "body_force", "heat"):
        value = given.get(key, {})
        held = sp.Tuple(*(value.values() if isinstance(value, Mapping) else [value])).free_symbols
        usual = "[xyz]|[xX]_?[123]" + "|[XYZ]" * (key in ("displacement", "strain"))
        usual += "|r" * (key == "displacement")
        names = (x.name for x in held - set(axes.symbols))
        if strays := sorted(x for x in names if re.fullmatch(usual, unicodedata.normalize("NFKC", x))):
            stray, listing = strays[0], ", ".join(x.name for x in axes.symbols)
            own = [stray[:-1] + k for k in "123"] if stray[-1].isdigit() else "XYZ" if stray.isupper() else "xyz"
            line = '"cylindrical"' if stray == "r" else "[" + ", ".join(f'"{x}"' for x in own) + "]"
            raise InputError(
                f"{key}: {stray} would be taken for a constant, since the coordinates are {listing}; "
                f"use those, or write coordinates = {line}. If it is a constant, rename it"
            )


def _refuse_steps(given: Mapping[str, Any], axes: Coordinates) -> None:
    """Their derivatives would be lost without a word."""
    for key, value in given.items():
        formulas = sp.Tuple(*(value.values() if isinstance(value, Mapping) else [value]))
        if steps := sorted((step for step in formulas.atoms(*STEPS) if step.has(*axes.symbols)), key=str):
            raise InputError(f"{key}: {steps[0]} is not smooth; write the formula that holds around the point")


def _point(description: Mapping[str, Any], axes: Coordinates, formulas: Formulas) -> PointProblem:
    entry, kind = description.get("point", {}), axes.kind
    given: dict[str, Any] = {}
    for key, rank in (("stress", 2), ("strain", 2), ("displacement", 1), ("body_force", 1), ("at", 1)):
        if key in entry:
            with located(key):
                given[key] = _components(entry[key], rank, axes, formulas)
    for key in ("heat", "sigma_e"):
        if key in entry:
            given[key] = formulas.keyed(entry, key)
    if "sigma_e" in given and given["sigma_e"].is_nonpositive:
        raise InputError("sigma_e: the elastic limit is positive; correct it")
    with located("plane"):
        plane = word(entry["plane"], ("stress", "strain")) if "plane" in entry else ""
        if plane and kind == "spherical":
            raise InputError("spherical coordinates have no such plane; remove this line")
    with located("material"):
        material = _material(entry.get("material", {}), formulas, "heat" in entry)
    with located("facet"):
        facet = checked_facet(tuple(map(formulas.constant, listed(entry["facet"]))), axes) if "facet" in entry else ()
    with located("assume"):
        assume = tuple(read_assumptions(description, formulas))
    with located("title"):
        title = name(description.get("title", ""))
    if greek := [x for x in formulas.symbols if _SPELT.get(x) in NAMES[kind]]:
        raise InputError(f"{greek[0]} would be taken for a constant; write the coordinate as {_SPELT[greek[0]]}")
    _refuse_other_coordinates(given, axes)
    _refuse_steps(given, axes)
    given |= _known(given, plane, axes)
    if material and kind_of(material) == "ply":
        if kind == "spherical" or any(given["stress"].get(pair) != 0 for pair in _ACROSS):
            raise InputError('material: these four constants serve in plane stress only; add plane = "stress", or nu23')
        plane = "stress"
    given["at"] = {axes.symbols[i]: x for (i,), x in given.get("at", {}).items()}
    given["body_force"] = _filled(given["body_force"]) if "body_force" in given else {}
    given |= {"coordinates": axes, "plane": plane, "material": material, "facet": facet}
    return PointProblem(title, formulas.lang, "right-on-left", {}, {}, {}, (), (), formulas.symbols, assume, **given)


def _components(value: Any, rank: int, axes: Coordinates, formulas: Formulas) -> dict[Index, sp.Expr]:
    example = f'{{ {axes.spelt((0,) * rank)} = "a", {axes.spelt((0, 1)[-rank:])} = "b" }}'
    if isinstance(value, sp.MatrixBase):
        value = value.tolist() if rank == 2 else list(value)
    entries: list[tuple[Index, Any]] = []
    if isinstance(value, Mapping):
        for key, x in table(value).items():
            if (index := axes.index(key, rank)) is None:
                raise InputError(f'"{key}" is no component in {axes.kind} coordinates; write them as {example}')
            entries.append((index, x))
    elif isinstance(value, list | tuple) and len(value) in (2, 3) and rank == 1:
        entries = [((i,), x) for i, x in enumerate(value)]
    elif isinstance(value, list | tuple) and len(value) in (2, 3) and all(len(listed(r)) == len(value) for r in value):
        entries = [((min(i, j), max(i, j)), x) for i, row in enumerate(value) for j, x in enumerate(row)]
    else:
        raise InputError(f"a table is expected, as {example}, or a {'list' if rank == 1 else 'square matrix'}")
    found: dict[Index, sp.Expr] = {}
    for index, x in entries:
        with located(axes.spelt(index)):
            formula = formulas.constant(x)
            if sp.expand(found.setdefault(index, formula) - formula) != 0:
                raise InputError("it has two different values, and the tensor is symmetric; correct one")
    return found


def _filled(vector: Mapping[Index, sp.Expr]) -> dict[Index, sp.Expr]:
    return {(i,): vector.get((i,), sp.S.Zero) for i in AXES}


def _known(given: Mapping[str, Any], plane: str, axes: Coordinates) -> dict[str, Any]:
    """A component left out has no stress; or no strain, if strains alone are given."""
    known = {key: dict(given.get(key, {})) for key in ("stress", "strain")}
    if "displacement" in given:
        if "stress" in given or "strain" in given:
            raise InputError("the displacement already fixes the strain and the stress; remove one of them")
        moves = _filled(given["displacement"])
        if plane and (moves[2,] != 0 or any(x.has(axes.symbols[2]) for x in moves.values())):
            raise InputError(f"in plane {plane}, give the displacement in the plane only, without z; or remove plane")
        return {"displacement": moves, "stress": dict.fromkeys(_ACROSS if plane == "stress" else (), sp.S.Zero)}
    if "stress" not in given and "strain" not in given:
        raise InputError('nothing is given at the point; add stress = { xx = "120 MPa" }, a strain or a displacement')
    for pair in _ACROSS if plane else ():
        if known[plane].setdefault(pair, sp.S.Zero) != 0:
            raise InputError(f"in plane {plane}, the {plane} {axes.spelt(pair)} is zero; remove it, or remove plane")
    if both := [pair for pair in PAIRS if pair in known["stress"] and pair in known["strain"]]:
        raise InputError(f"{axes.spelt(both[0])} has both its stress and its strain fixed; remove one")
    left_out = [pair for pair in PAIRS if pair not in known["stress"] and pair not in known["strain"]]
    known["stress" if "stress" in given else "strain"] |= dict.fromkeys(left_out, sp.S.Zero)
    return known


def _material(value: Any, formulas: Formulas, is_heated: bool) -> dict[str, sp.Expr]:
    ways = [way for ways in KINDS.values() for way in ways]
    keys = list(dict.fromkeys([*(key for way in ways for key in way), *MIRRORED, *EXPANSIONS]))
    value = table(value, keys)
    if twice := [key for key in MIRRORED if key in value and MIRRORED[key] in value]:
        raise InputError(f"{twice[0]} follows from {MIRRORED[twice[0]]} and the moduli; remove one of them")
    if (kind := kind_of(value)) is None and value:
        raise InputError(f"these constants describe no material; give {'; or '.join(', '.join(way) for way in ways)}")
    expansions = tuple(key for key in EXPANSIONS if key in value)
    tied = SAME_EXPANSION.get(kind or "", {})
    own = tuple(key for key in EXPANSIONS[1:] if key not in tied)
    if expansions not in ((), EXPANSIONS[:1]) and kind == "isotropic":
        raise InputError("an isotropic solid expands alike in all directions; give one alpha")
    if (is_heated or expansions) and expansions not in (EXPANSIONS[:1], EXPANSIONS[1:], own):
        others = f", or {', '.join(own)}" * (kind not in (None, "isotropic"))
        raise InputError(f'heat needs a material with its expansion; give alpha = "alpha"{others}')
    constants = {key: formulas.keyed(value, key) for key in value}
    for key, same in tied.items():
        if key in constants and constants[key] != constants[same] and kind != "ply":
            raise InputError(f"this solid expands alike in its plane of isotropy, so {key} is {same}; remove {key}")
    return constants
