"""Documents that can be saved in any format, and that show themselves in Jupyter."""

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

from .derivation.derive import DETAILS, METHODS
from .derivation.document import Document
from .derivation.script import Options
from .errors import located
from .files.output import check_target, no_tex_advice, write, write_pdf
from .files.problem import read_renames
from .files.words import word
from .model.problem import LANGUAGES, NOTATIONS, Problem
from .render import html, latex, markdown


def options_for(
    problem: Problem,
    lang: str | None = None,
    notation: str | None = None,
    rename: Mapping[str, str] | None = None,
    method: str = "energy",
    detail: str = "normal",
    symmetry: bool = True,
) -> Options:
    """What is not given comes from the problem."""
    with located("derivation"):
        return Options(
            word(lang or problem.lang, LANGUAGES),
            word(method, METHODS),
            word(detail, DETAILS),
            word(notation or problem.notation, NOTATIONS),
            {**problem.rename, **read_renames(rename or {})},
            symmetry,
        )


class Derivation:
    """A worked solution."""

    def __init__(self, document: Document) -> None:
        self._document = document

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._document.title!r}>"

    def _repr_html_(self) -> str:
        return html.html(self._document, fragment=True)

    def latex(self, fragment: bool = False, prefix: str = "rdm") -> str:
        """A whole document, or a fragment to \\input. Every label starts with `prefix`."""
        return latex.latex(self._document, fragment, re.sub(r"[^A-Za-z0-9]+", "-", prefix))

    def html(self) -> str:
        """One page that needs nothing else, not even a network."""
        return html.html(self._document)

    def _markdown(self, stem: str) -> tuple[str, dict[str, str]]:
        return markdown.markdown(self._document, stem)

    def save(self, path: str | os.PathLike[str], fragment: bool = False) -> Path:
        """Write the format that the suffix names, and return the path written.

        Markdown comes with its figures as SVG files beside it. Where TeX is not installed, a .pdf is written as its
        .tex, with a warning.
        """
        path = Path(path)
        match check_target(path, fragment):
            case ".pdf":
                if (written := write_pdf(path, self.latex())) != path:
                    warnings.warn(no_tex_advice(written), stacklevel=2)
                return written
            case ".html":
                write(path, self.html())
            case ".md":
                text, figures = self._markdown(path.stem)
                for name, figure in figures.items():
                    write(path.with_name(name), figure)
                write(path, text)
            case _:
                write(path, self.latex(fragment, path.stem if fragment else "rdm"))
        return path


class Sheet(Derivation):
    """A table of sketches and results."""

    def __init__(self, heading: Document, rows: Sequence[Document]) -> None:
        super().__init__(heading)
        self._content = heading.title, heading.lang, rows

    def _repr_html_(self) -> str:
        return "".join(html.html(row, fragment=True) for row in self._content[2])

    def latex(self, fragment: bool = False, prefix: str = "rdm") -> str:
        return latex.latex_sheet(*self._content, fragment)

    def html(self) -> str:
        return html.html_sheet(*self._content)

    def _markdown(self, stem: str) -> tuple[str, dict[str, str]]:
        return markdown.markdown_sheet(*self._content, stem)
