"""A `Derivation`: a worked solution that can be saved in any format."""

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

from .derivation.derive import DETAILS, METHODS, derive
from .derivation.document import Document
from .derivation.script import Options
from .energy.analysis import Analysis
from .energy.results import Result
from .errors import OutputError, located
from .files.output import no_tex_advice, write, write_pdf
from .files.problem import read_renames
from .files.values import word
from .model.problem import LANGUAGES, NOTATIONS
from .render.latex import latex

SUFFIXES = (".tex", ".pdf")


def derivation(
    analysis: Analysis,
    results: Sequence[Result],
    lang: str | None,
    method: str,
    detail: str,
    notation: str | None,
    rename: Mapping[str, str] | None,
) -> "Derivation":
    problem = analysis.problem
    with located("derivation"):
        options = Options(
            word(lang or problem.lang, LANGUAGES),
            word(method, METHODS),
            word(detail, DETAILS),
            word(notation or problem.notation, NOTATIONS),
            {**problem.rename, **read_renames(rename or {})},
        )
    return Derivation(derive(analysis, results, options))


def check_suffix(path: Path) -> str:
    if path.suffix.lower() not in SUFFIXES:
        raise OutputError(f"{path} has no known format; end its name with one of {', '.join(SUFFIXES)}")
    return path.suffix.lower()


class Derivation:
    def __init__(self, document: Document) -> None:
        self._document = document

    def __repr__(self) -> str:
        return f"<Derivation {self._document.title!r}>"

    def latex(self, fragment: bool = False, prefix: str = "rdm") -> str:
        """A whole document, or a fragment to \\input whose labels all start with `prefix`."""
        return latex(self._document, fragment, re.sub(r"[^A-Za-z0-9]+", "-", prefix))

    def save(self, path: str | os.PathLike[str], fragment: bool = False) -> Path:
        """Write the format that the suffix names, and return the path written.

        Where TeX is not installed, a .pdf is written as its .tex, with a warning.
        """
        path = Path(path)
        suffix = check_suffix(path)
        if fragment and suffix != ".tex":
            raise OutputError(f"a fragment is LaTeX to \\input, so {path} cannot be one; end its name with .tex")
        if suffix == ".pdf":
            if (written := write_pdf(path, self.latex())) != path:
                warnings.warn(no_tex_advice(written), stacklevel=2)
            return written
        write(path, self.latex(fragment, path.stem if fragment else "rdm"))
        return path
