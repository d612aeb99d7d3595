"""What each command does. Nothing is printed here, and no file is written."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..algebra import progress
from ..algebra.spelling import spell
from ..api.loading import load
from ..api.reports import FORMAT, json_report, numeric_report, numeric_text, text_report
from ..api.sheets import formula_sheet
from ..api.solution import Solution
from ..api.structure import Structure
from ..errors import InputError
from ..files.lines import in_file
from ..files.output import check_target
from ..model.problem import Problem
from ..model.slips import slips
from ..model.survey import geometry_of, stiffness_symbols, symbols_in
from ..solution.results import Result
from .outcome import Outcome

if TYPE_CHECKING:
    from ..api.publishing import Derivation

ENOUGH_DIGITS = 8


def run(arguments: Namespace, advise: Callable[[str], None]) -> Outcome:
    if arguments.command == "exam":
        advise("ask for fewer variants, or tie symbols together (write 2*l for a second length)")
        return _exam(arguments)
    for path in arguments.output:
        check_target(path, arguments.fragment)
    style = {"lang": arguments.lang, "notation": arguments.notation}
    if arguments.command == "sheet":
        return _finished("", formula_sheet(arguments.files, title=arguments.title, **style), arguments)
    progress.report("reading the file")
    structure = load(arguments.file)
    if not isinstance(structure, Structure):
        from .point import run_point

        advise("give numbers in place of some symbols, or ask for fewer quantities")
        with in_file(arguments.file):
            report, derivation, status = run_point(structure, arguments)
        outcome = _finished(report, derivation, arguments, structure._problem)
        return replace(outcome, status=status, warnings=(*structure._slips, *outcome.warnings))
    advise(_advice(structure._problem))
    outcome = _on_structure(structure, arguments, style)
    return replace(outcome, warnings=(*slips(structure._problem), *outcome.warnings))


def _exam(arguments: Namespace) -> Outcome:
    from ..api.exams import Exam

    chosen = {"variants": arguments.variants, "seed": arguments.seed, "lang": arguments.lang}
    exam = Exam(*arguments.files, students=arguments.students or (), **chosen)
    count = f"{len(exam)} variant{'s' * (len(exam) > 1)}"
    return Outcome(count, tuple(exam.notes), contents=exam._contents(arguments.csv), students=tuple(exam._students))


def _on_structure(structure: Structure, arguments: Namespace, style: dict[str, Any]) -> Outcome:
    with in_file(arguments.file):
        if arguments.command == "check":
            checked = structure.check(*arguments.lines, **style)
            text = json.dumps(checked._json(), indent=2) if arguments.json else repr(checked)
            return replace(
                _finished(text, checked if arguments.output else None, arguments), status=0 if checked else 1
            )
        if arguments.command != "solve":
            report, derivation = _study(structure, arguments, style)
        elif arguments.numeric:
            report, derivation = _numeric(structure, arguments), None
        else:
            report, derivation, doubtful = _solve(structure, arguments, style)
            if doubtful:
                return Outcome(
                    report, (f"the numeric method does not confirm {', '.join(doubtful)}; do not use it",), 1
                )
        return _finished(report, derivation, arguments, structure._problem if arguments.command == "solve" else None)


def _solve(
    structure: Structure, arguments: Namespace, style: dict[str, Any]
) -> tuple[str, Derivation | None, list[str]]:
    route = {"method": arguments.method, "detail": arguments.detail, "symmetry": not arguments.no_symmetry}
    if not arguments.output and (any(style.values()) or list(route.values()) != ["energy", "normal", True]):
        from ..api.publishing import options_for

        options_for(structure._problem, **style, **route)  # A misspelt word is refused even with nothing to write.
    solution = structure.solve()
    results, notes = solution._results(*arguments.find), solution.notes
    if arguments.method != "energy":
        from ..derivation.routes import solved_by

        results = list(solved_by(arguments.method, solution._analysis, results)[1])
    if not arguments.find and not structure._problem.find and (left_out := solution._usual[1]):
        notes.append(f"Left out, as the problem does not settle them: {', '.join(left_out)}. Ask for one to see why.")
    for done, result in enumerate(results):
        progress.report("shortening the results", done, len(results))
        notes += [note for note in result.notes if note not in notes]
    digits = list(solution.verify(*arguments.find).values()) if arguments.verify else []
    told = [] if arguments.json else slips(structure._problem)  # They go to standard error.
    notes = [note for note in notes if note not in told]
    content = solution._analysis, results, notes, digits
    report = json.dumps(json_report(*content), indent=2) if arguments.json else text_report(*content, arguments.detail)
    if arguments.export:
        report = _exported(solution, results, arguments)
    doubtful = [x.label for x, n in zip(results, digits, strict=False) if n is not None and n < ENOUGH_DIGITS]
    progress.report("writing the derivation")
    return report, solution.derivation(*arguments.find, **style, **route) if arguments.output else None, doubtful


def _exported(solution: Solution, results: list[Result], arguments: Namespace) -> str:
    if arguments.json:
        raise InputError("--export and --json each print the results; remove one")
    results = [item for result in results for item in result.items]
    if arguments.export == "python":
        sources = [solution.python(result.label).removeprefix("import math").strip() for result in results]
        return "\n\n\n".join(["import math"] * any("math." in source for source in sources) + sources)
    from ..teaching.spreadsheet import default_cells

    cells = default_cells(sp.Add(*(x for result in results for x in result.expr.free_symbols)))
    lines = [f"{cell}: {name}" for name, cell in cells.items()] + [""]
    for result in results:
        lines.append(f"{solution._comment(result.label)}: {solution.spreadsheet(result.label, cells, arguments.lang)}")
    return "\n".join(lines)


def _numeric(structure: Structure, arguments: Namespace) -> str:
    if arguments.output or arguments.verify or arguments.export:
        raise InputError(
            "--numeric gives numbers only, with no derivation to write and no formula; remove the other flag"
        )
    progress.report("solving numerically")
    degree, numbers = structure._numbers(arguments.find)
    report = numeric_report(degree, numbers, structure._problem)
    return json.dumps(report, indent=2) if arguments.json else numeric_text(numbers, structure._problem)


def _study(structure: Structure, arguments: Namespace, style: dict[str, Any]) -> tuple[str, Derivation | None]:
    if arguments.command == "influence":
        study = structure.influence_line(arguments.quantity, arguments.along)
    elif arguments.command == "coefficients":
        study = structure.influence_coefficients(*arguments.displacements)
    elif arguments.command == "member":
        study = structure.member_matrices(arguments.member)
    elif arguments.command == "flexibility":
        study = structure.flexibility_matrices(*arguments.displacements)
    else:
        study = structure.funicular(arguments.rise, arguments.at)

    def spelt(form: Any) -> Any:
        order = study._analysis.order
        return [[spell(x, order) for x in row] for row in form.tolist()] if form.is_Matrix else spell(form, order)

    results = {name: {"expr": spelt(form)} for name, form in study.results.items()}
    report = json.dumps({"format": FORMAT, "results": results}, indent=2) if arguments.json else repr(study)
    return report, study.derivation(**style) if arguments.output else None


def _finished(
    report: str, derivation: Derivation | None, arguments: Namespace, problem: Problem | None = None
) -> Outcome:
    if derivation is None:
        return Outcome(report)
    progress.report("setting the pages")
    contents = {
        str(name): content
        for path in arguments.output
        for name, content in derivation._contents(path, arguments.fragment).items()
    }
    return Outcome(report, tuple(derivation._idle_names(problem)) if problem else (), contents=contents)


def _advice(problem: Problem) -> str:
    """Loads enter linearly and cost nothing. It is ratios of lengths and of stiffnesses that swell a formula."""
    groups = {
        "dimensions": symbols_in(geometry_of(problem)),
        "stiffnesses": set().union(*stiffness_symbols(problem).values()),
    }
    ties = []
    for kind, symbols in groups.items():
        if len(names := sorted(symbol.name for symbol in symbols)) > 1:
            listed = ", ".join(names[:10]) + ", ..." * (len(names) > 10)
            ties.append(f'the {kind} {listed} (write "2*{names[0]}" for {names[1]})')
    numbers = "give every symbol a number under [values] and use --numeric"
    return f"tie together {' or '.join(ties)}, or {numbers}" if ties else numbers
