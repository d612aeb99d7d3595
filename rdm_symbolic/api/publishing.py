"""Documents that can be saved in any format, and that show themselves in Jupyter."""

import os
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ..derivation.derive import DETAILS, METHODS
from ..derivation.document import Document, symbol_names
from ..derivation.script import Options
from ..errors import located
from ..files.givens import read_renames
from ..files.output import check_target, publish
from ..files.words import word
from ..model.problem import LANGUAGES, NOTATIONS, Problem
from ..model.slips import WARNING
from ..render import html, latex, markdown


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

    def latex(self, *, fragment: bool = False, prefix: str = "rdm") -> str:
        """A whole document, or a fragment to \\input. Every label starts with `prefix`."""
        return latex.latex(self._document, fragment, re.sub(r"[^A-Za-z0-9]+", "-", prefix))

    def html(self) -> str:
        """One page that needs nothing else, not even a network."""
        return html.html(self._document)

    def _markdown(self, stem: str) -> tuple[str, dict[str, str]]:
        return markdown.markdown(self._document, stem)

    def save(self, path: str | os.PathLike[str], *, fragment: bool = False) -> Path:
        """Write the format that the suffix names, and return the path written.

        Markdown comes with its figures as SVG files beside it. Where TeX is not installed, a .pdf is written as its
        .tex, with a warning.
        """
        written, advice = publish(self._contents(Path(path), fragment))
        for line in advice:
            warnings.warn(line, stacklevel=2)
        return written[-1]

    def _contents(self, path: Path, fragment: bool) -> dict[Path, bytes]:
        """What `publish` takes. The document comes after its figures."""
        figures: dict[str, str] = {}
        match check_target(path, fragment):
            case ".html":
                text = self.html()
            case ".md":
                text, figures = self._markdown(path.stem)
            case _:
                text = self.latex(fragment=fragment, prefix=path.stem if fragment else "rdm")
        return {**{path.with_name(name): svg.encode() for name, svg in figures.items()}, path: text.encode()}

    def _idle_names(self, problem: Problem) -> Iterator[str]:
        """A letter that takes subscripts is renamed before they are added."""
        shown = symbol_names(self._document.blocks) if problem.rename or problem.ratios else set()
        stems = {re.split("[_,]", name)[0] for name in shown}
        for old, new in problem.rename.items():
            if old not in (*shown, *problem.symbols) and new.partition("_")[0] not in stems:
                yield f"{WARNING}rename: the document has no {old}; correct the name, or remove it."
        for name in (name for name in problem.ratios if name not in shown):
            yield f"{WARNING}ratio {name} has no effect, since the document has no redundants to shorten; remove it."


class Sheet(Derivation):
    """A table of sketches and results."""

    def __init__(self, heading: Document, rows: Sequence[Document]) -> None:
        super().__init__(heading)
        self._content = heading.title, heading.lang, rows

    def _repr_html_(self) -> str:
        return "".join(html.html(row, fragment=True) for row in self._content[2])

    def latex(self, *, fragment: bool = False, prefix: str = "rdm") -> str:
        return latex.latex_sheet(*self._content, fragment)

    def html(self) -> str:
        return html.html_sheet(*self._content)

    def _markdown(self, stem: str) -> tuple[str, dict[str, str]]:
        return markdown.markdown_sheet(*self._content, stem)
