"""A derivation as a LaTeX document, or as a fragment to \\input."""

import textwrap
from collections.abc import Sequence

from ..derivation.document import Block, Display, Document, Heading, Inline, Name, Paragraph, Ref, Table
from ..derivation.scene import Figure
from .breaking import inline_pieces
from .layout import WIDTH, Layout
from .mathematics import Mathematics
from .symbols import part_name, text
from .tikz import PREAMBLE, STYLES, tikz

_PREAMBLE = r"""\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\usepackage{lmodern}\fi
\usepackage{amsmath}
\usepackage[margin=22mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.4ex}
\setlength{\emergencystretch}{4em}
\allowdisplaybreaks
"""
_FRENCH = r"\IfFileExists{french.ldf}{\usepackage[french]{babel}}{\frenchspacing}" + "\n"
_FRAGMENT = 0.73
"""A fragment is set narrower, to fit the text of the standard article class."""
_SHEET_SKETCH, _SHEET_RESULTS = 160, 280
_UNBROKEN = 4
"""A page does not break inside a display of so few lines."""
_NUMBER = 40
"""The points that an equation's number takes, and a figure may use."""


def latex(document: Document, fragment: bool = False, prefix: str = "rdm") -> str:
    writer = Writer(document, prefix, WIDTH * (_FRAGMENT if fragment else 1))
    body = [f"\\section*{{{text(document.title)}}}\n", *map(writer.block, document.blocks)]
    return _wrapped("".join(body), document.lang, fragment)


class Writer:
    """Sets blocks in the order and names of `document`. Every label starts with `prefix`."""

    def __init__(self, document: Document, prefix: str, width: float) -> None:
        self.math = Mathematics(document.order, document.renames, document.lang)
        self.layout, self.prefix = Layout(self.math, width), prefix
        self.steps, self.after_display = 0, False

    def block(self, block: Block, numbered: bool = True) -> str:
        follows, self.after_display = self.after_display, isinstance(block, Display | Table)
        if isinstance(block, Heading):
            self.steps += 1
            return f"\n\\subsection*{{{self.steps}\\quad {text(block.text)}}}"
        return "\n" * (isinstance(block, Paragraph) and not follows) + self.alone(block, numbered)

    def alone(self, block: Paragraph | Display | Table | Figure, numbered: bool) -> str:
        """The same text wherever the block stands."""
        if isinstance(block, Paragraph):
            words = "".join(map(self.inline, block.parts))
            return textwrap.fill(words, 116, break_long_words=False, break_on_hyphens=False) + "\n"
        if isinstance(block, Figure):
            return tikz(block, self.math, self.layout.width * (1 + _NUMBER / WIDTH))
        lines = self.layout.display(block) if isinstance(block, Display) else self.layout.table(block)
        label = f"\\label{{{self.prefix}:{block.label}}}"
        star, label = ("", label) if numbered else ("*", "")
        if len(lines) == 1 and numbered:
            return f"\\begin{{equation}}{label}\n{lines[0].left or ''}{lines[0].right}\n\\end{{equation}}\n"
        environment = ("gather" if lines[0].left is None else "align") + star
        link = " \\notag \\\\" + ("*\n" if len(lines) <= _UNBROKEN and isinstance(block, Display) else "\n")
        rows = [line.right if line.left is None else f"{line.left} & {line.right}" for line in lines]
        return f"\\begin{{{environment}}}\n" + link.join(rows) + f" {label}\n\\end{{{environment}}}\n"

    def inline(self, part: Inline) -> str:
        if isinstance(part, str):
            return text(part)
        if isinstance(part, Ref):
            return f"\\eqref{{{self.prefix}:{part.label}}}"
        if isinstance(part, Name):
            return f"${part_name(part.text).tex}$"
        boxes = inline_pieces(self.math, part)
        return "$" + " \\allowbreak ".join(box.tex for box in boxes) + "$"


def latex_sheet(title: str, lang: str, rows: Sequence[Document], fragment: bool) -> str:
    body = [f"\\section*{{{text(title)}}}\n\\hrule\n"]
    for row in rows:
        writer = Writer(row, "", _SHEET_RESULTS * (_FRAGMENT if fragment else 1))
        sketches = (
            tikz(b, writer.math, _SHEET_SKETCH * (_FRAGMENT if fragment else 1))
            for b in row.blocks
            if isinstance(b, Figure)
        )
        results = "".join(writer.block(block, numbered=False) for block in row.blocks if not isinstance(block, Figure))
        body.append(
            f"\\medskip\\noindent\n\\begin{{minipage}}{{0.36\\linewidth}}\\raggedright\\textbf{{{text(row.title)}}}\n"
            f"{''.join(sketches)}\\end{{minipage}}\\hfill\n"
            f"\\begin{{minipage}}{{0.62\\linewidth}}\n{results}\\end{{minipage}}\\par\\nobreak\\smallskip\\hrule\n"
        )
    return _wrapped("".join(body), lang, fragment)


def _wrapped(body: str, lang: str, fragment: bool) -> str:
    if fragment:
        needs = ("The preamble needs:", "\\usepackage{amsmath}", *PREAMBLE.splitlines())
        return "".join(f"% {line}\n" for line in needs) + STYLES + body
    return f"{preamble('article', lang)}\\begin{{document}}\n{body}\\end{{document}}\n"


def preamble(kind: str, lang: str) -> str:
    """For a document of the class `kind`."""
    return f"\\documentclass[11pt,a4paper]{{{kind}}}\n" + _PREAMBLE + _FRENCH * (lang == "fr") + PREAMBLE + STYLES
