"""A formula sheet: several problems in one table."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from ..errors import InputError, located
from ..files.lines import in_file
from .loading import load
from .structure import Structure

if TYPE_CHECKING:
    from .publishing import Derivation


def formula_sheet(
    problems: Iterable[Structure | str | os.PathLike[str]],
    *,
    title: str | None = None,
    lang: str | None = None,
    notation: str | None = None,
) -> Derivation:
    """One table of sketches and results, from structures or problem files."""
    from ..derivation.language import Language
    from ..derivation.sheet import sheet_row
    from .publishing import Sheet, options_for

    rows = []
    for problem in problems:
        structure = problem if isinstance(problem, Structure) else load(problem)
        if not isinstance(structure, Structure):
            raise InputError(f"{problem}: a formula sheet lists structures, and this is a point; leave it out")
        with in_file(structure._path) if structure._path else located(structure._problem.title):
            solution, options = structure.solve(), options_for(structure._problem, lang, notation)
            rows.append(sheet_row(solution._analysis, solution._results(), options))
        lang = options.lang
    if not rows:
        raise InputError("a formula sheet needs at least one problem")
    return Sheet(replace(rows[0], title=title or Language(rows[0].lang).word("studies.sheet")), rows)
