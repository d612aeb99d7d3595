"""Reads the `[exam]` table of a problem file, and a file that only lists the problems of an exam."""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

import sympy as sp

from ..algebra.greek import same_name
from ..algebra.parse import S
from ..algebra.units import read_number
from ..errors import InputError, located
from ..model.problem import LANGUAGES, Problem
from ..model.quantities import Formula, Sizing
from ..model.survey import causes_of, geometry_of, load_symbols, stiffness_symbols, symbols_in, symbols_of
from ..solution.sizing import check_units
from ..teaching.exam.plan import Layout, Plan, Task
from ..teaching.exam.working import METHODS
from .choices import read_choices
from .limits import MOST, at_most
from .lines import in_file
from .point_exam import point_plan
from .problem import read_problem
from .ranges import FINENESS, Allowed, around, read_allowed
from .tasks import read_conditions, read_tasks, symbols_in_condition
from .text import read_toml
from .typed_units import settle_units, valued_names
from .usual import usual_values
from .values import Formulas, listed, name
from .words import EXAM_KEYS, EXAM_SETTINGS, TOP_LEVEL, table, word

_KEYS = EXAM_KEYS
Source = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Syllabus:
    title: str
    lang: str
    instructions: str
    plans: tuple[Plan, ...]


def read_exam(sources: Sequence[Source]) -> Syllabus:
    """The first title, instructions and language that are given hold for the whole paper."""
    files = list(islice((file for source in sources for file in _files(source, {}, ())), MOST["files"] + 1))
    at_most("files", files, "list fewer problems in one exam")
    if not (problems := [file for file in files if "problems" not in file[2]]):
        raise InputError("an exam needs at least one problem")
    plans = []
    for where, description, entry in problems:
        with in_file(where):
            plans.append(_settled_plan(where, {**description, "exam": entry}))
    title, instructions = (next((e[key] for *_, e in files if key in e), "") for key in ("title", "instructions"))
    lang = next((description["lang"] for _, description, _ in files if "lang" in description), "en")
    return Syllabus(str(title), lang, str(instructions), tuple(plans))


def _files(
    source: Source, inherited: Mapping[str, Any], above: tuple[Path, ...]
) -> Iterator[tuple[str, Mapping[str, Any], Mapping[str, Any]]]:
    """Each with its name and its `[exam]` table."""
    path = None if isinstance(source, Mapping) else Path(source)
    where = os.fspath(path) if path else "the exam"
    with in_file(where):
        if path and path.resolve() in above:
            raise InputError("this file lists itself among its problems; remove it from the list")
        description = table(read_toml(path) if path else source, (*TOP_LEVEL, "point"))
        with located("lang"):
            word(description.get("lang", "en"), LANGUAGES)
        with located("exam"):
            entry = {**inherited, **table(description.get("exam", {}), _KEYS)}
            for key in ("title", "instructions"):
                with located(key):
                    name(entry.get(key, ""))
            _tolerance(entry), _method(entry)
        if "problems" in entry:
            stray = [key for key in description if key not in ("exam", "lang", "title")]
            if stray := stray + [key for key in entry if key not in (*EXAM_SETTINGS, "problems")]:
                raise InputError(f"this file lists problems, so {stray[0]} belongs in one of their own files; move it")
            entry = {"title": name(description["title"]), **entry} if "title" in description else entry
            others = [x if isinstance(x, Mapping | os.PathLike) else name(x) for x in listed(entry["problems"])]
            with located("problems"):
                for other in others if path else ():
                    _check_beside(path, other)
    yield where, description, entry
    for other in others if "problems" in entry else ():
        inner = other if isinstance(other, Mapping) or not path else path.parent / other
        shared: dict[str, Any] = {key: entry[key] for key in ("tolerance", "method") if key in entry}
        yield from _files(inner, shared, (*above, path.resolve()) if path else above)


def _check_beside(listing: Path | None, other: Any) -> None:
    """A file that someone else wrote must not make us read, and quote, whatever it names."""
    if listing is None or not isinstance(other, str):
        return
    with suppress(OSError, ValueError, RuntimeError):
        if ".." not in Path(other).parts and not Path(other).anchor:
            target = (listing.parent / other).resolve()
            if target.suffix.lower() == ".toml" and target.is_relative_to(listing.parent.resolve()):
                return
    raise InputError(
        f'"{other}" is not a .toml file in the folder of this one, or below it; move it there, '
        "or list the problems on the command line"
    )


def _tolerance(entry: Mapping[str, Any]) -> float:
    text = str(entry.get("tolerance", "1%")).strip()
    number = read_number(text.removesuffix("%"), "fr")
    share = float(number or 0) / (100 if text.endswith("%") else 1)
    if not 0 < share < 0.5:
        raise InputError(f'tolerance: {text} is not a small share of an answer; write one such as "2%"')
    return share


def _method(entry: Mapping[str, Any]) -> str:
    with located("method"):
        return word(entry.get("method", "energy"), METHODS)


def _settled_plan(where: str, description: Mapping[str, Any]) -> Plan:
    """Units are told from symbols once, so that every choice of structure reads them alike."""
    settled = settle_units(description, lambda attempt: _plan(where, attempt).layouts[0].problem)
    plan = _plan(where, settled.description)
    return replace(plan, layouts=tuple(replace(x, problem=settled.warned(x.problem)) for x in plan.layouts))


def _plan(where: str, description: Mapping[str, Any]) -> Plan:
    entry = description["exam"]
    if "point" in description:
        return point_plan(where, description, entry, _tolerance(entry))
    drafts, valued = [], valued_names(description)
    for choices, changed in read_choices(description, entry.get("choices", {})):
        with located(f"with {choices}") if choices else nullcontext():
            changed, problem = _read(changed, bool(choices))
            tasks = read_tasks(entry.get("questions", []), problem)
            if not any(x != 0 for x in causes_of(problem)) and {task.topic for task in tasks} != {"degree"}:
                raise InputError('nothing loads the structure, so every answer is zero; add a load under "loads"')
            drafts.append((choices, changed, problem, _symbols(problem, tasks, valued)))
    allowed = _allowed(description, entry, [(problem, symbols) for *_, problem, symbols in drafts])
    layouts = []
    for choices, changed, problem, symbols in drafts:
        with located(f"with {choices}") if choices else nullcontext():
            # Read once more with a value for each symbol, which checks their units.
            typed = {x.name: allowed[x.name].typed for x in symbols if x.name in problem.symbols}
            read_problem({**changed, "values": typed}, drawn=True, valued=valued)
            measures = {x: last for x in symbols if (last := allowed[x.name].levels[0][-1]).unit}
            problem = replace(
                problem, measures=measures, values={x: allowed[x.name].levels[0][-1].value for x in symbols}
            )
            conditions = list(read_conditions(entry.get("conditions", []), problem))
            for condition in conditions:
                if unknown := sorted({x.name for x in symbols_in_condition(condition)} - set(allowed)):
                    raise InputError(f'condition "{condition.text}": there is no symbol {unknown[0]}; correct it')
            kept = tuple(c for c in conditions if symbols_in_condition(c) <= set(symbols))
            is_chosen = any(key in choices for key in ("supports", "hinges", "members")) and bool(problem.supports)
            tasks = read_tasks(entry.get("questions", []), problem)
            for sizing in _sizings(_formulas(problem, tasks)):
                check_units(problem, sizing)
            layouts.append(Layout(choices, problem, tasks, kept, symbols, is_chosen))
    grids = [{label: each.levels[k] for label, each in allowed.items()} for k in range(len(FINENESS))]
    distinct = tuple(grid for k, grid in enumerate(grids) if grid not in grids[:k])
    return Plan(where, tuple(layouts), distinct, _tolerance(entry), _method(entry))


def _read(description: Mapping[str, Any], is_chosen: bool) -> tuple[Mapping[str, Any], Problem]:
    """Without its values. The file's redundants suit its own structure, so with choices the engine picks them."""
    left_out = ("values", "check", *(("redundants",) if is_chosen else ()))
    bare = {key: value for key, value in description.items() if key not in left_out}
    return bare, read_problem(bare, valued=valued_names(description))[0]


def _formulas(problem: Problem, tasks: Sequence[Task]) -> list[Formula]:
    return [formula for task in tasks for formula in task.quantities.values()] if tasks else [*problem.find.values()]


def _sizings(formulas: Sequence[Formula]) -> list[Sizing]:
    return [
        quantity for formula in formulas for quantity in formula.quantities.values() if isinstance(quantity, Sizing)
    ]


def _symbols(problem: Problem, tasks: Sequence[Task], valued: Collection[str]) -> tuple[sp.Symbol, ...]:
    """Lengths, then loads, then stiffnesses. A size that the student is to find needs no value."""
    formulas = [formula for task in tasks for formula in task.quantities.values()]
    asked = {x for formula in (*formulas, *problem.find.values()) for x in symbols_of(formula)} - {S}
    geometry, stiffnesses = symbols_in(geometry_of(problem)), set().union(*stiffness_symbols(problem).values())
    symbols = dict.fromkeys([*problem.symbols.values(), *sorted(asked, key=str)])
    sought = {x.symbol for x in _sizings(_formulas(problem, tasks))} - geometry - load_symbols(problem)
    symbols = {x: None for x in symbols if x not in sought or same_name(x.name, valued) in valued}
    return tuple(sorted(symbols, key=lambda x: (x not in geometry, x in stiffnesses)))


def _allowed(
    description: Mapping[str, Any], entry: Mapping[str, Any], drafts: Sequence[tuple[Problem, Sequence[sp.Symbol]]]
) -> dict[str, Allowed]:
    formulas, allowed = Formulas([], drafts[0][0].lang), {}
    formulas.symbols |= {symbol.name: symbol for _, symbols in drafts for symbol in symbols}
    needed = list(dict.fromkeys(symbol.name for _, symbols in drafts for symbol in symbols))
    spreads = {x.name: sp.Rational(1, 2) for problem, _ in drafts for x in load_symbols(problem)}
    spreads |= {x.name: sp.Rational(1, 3) for problem, _ in drafts for x in symbols_in(geometry_of(problem))}
    signed = {x.name for _, symbols in drafts for x in symbols if not x.is_positive}
    for section, given in (("values", description.get("values", {})), ("exam.values", entry.get("values", {}))):
        with located(f"[{section}]"):
            for label, value in table(given).items():
                if label in _KEYS:
                    raise InputError(f"{label} has fallen into this table; move this line up, just under [exam]")
                with located(label):
                    label = same_name(label, needed)
                    if label not in needed:
                        raise InputError(f"no formula uses it; the symbols are {', '.join(needed)}")
                    if section == "values" and isinstance(value, Mapping | list | tuple):
                        raise InputError("this table takes one value for each symbol; move the line to [exam.values]")
                    varies = "values" not in entry and label in spreads
                    allowed[label] = (
                        around(value, formulas, spreads[label]) if varies else read_allowed(value, formulas)
                    )
                    if label not in signed:
                        _check_positive(label, allowed[label])
    if missing := [label for label in needed if label not in allowed]:
        usual = {label: value for problem, _ in drafts for label, value in usual_values(problem).items()}
        if not allowed and set(missing) <= set(usual):
            allowed = {label: read_allowed(usual[label], formulas) for label in missing}
            with suppress(InputError):  # A bare number in the structure, as in B = [6, 0], rules units out.
                own = read_problem(description)[0].symbols
                read_problem({**description, "values": {x: allowed[x].typed for x in own if x in allowed}}, drawn=True)
                return allowed
            usual = {}
        has_units = bool(usual) and (not allowed or any(each.levels[0][0].unit for each in allowed.values()))
        lines = "".join(
            f"\n  {label} = {_line(usual.get(label) if has_units else None, has_units)}" for label in missing
        )
        raise InputError(
            f"an exam needs numbers for {', '.join(missing)}; under [exam.values], add such lines as{lines}"
        )
    return allowed


def _line(value: Any, has_units: bool) -> str:
    if isinstance(value, Mapping):
        return f'{{ from = "{value["from"]:g} {value["unit"]}", to = "{value["to"]:g} {value["unit"]}" }}'
    if value is None and has_units:
        return '{ from = ..., to = ... }   # with their units, as "4 m"'
    return f'"{value}"' if isinstance(value, str) else str(value or "{ from = 1, to = 5 }")


def _check_positive(label: str, allowed: Allowed) -> None:
    if not all(measure.value > 0 for level in allowed.levels for measure in level):
        raise InputError(
            f"{label} may be zero or negative, and symbols are positive; change its values, or add "
            f'signed = ["{label}"] at the top of the file'
        )
