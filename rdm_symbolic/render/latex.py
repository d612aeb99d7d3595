"""A derivation as a LaTeX document, or as a fragment to \\input."""

import textwrap

from ..derivation.document import Block, Display, Document, Heading, Inline, Name, Paragraph, Ref, Table
from ..derivation.scene import Figure
from .breaking import inline_pieces
from .layout import WIDTH, Layout
from .mathematics import Mathematics
from .symbols import part_name, text
from .tikz import PREAMBLE, tikz

_PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\usepackage{lmodern}\fi
\usepackage{amsmath}
\usepackage[margin=22mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.4ex}
\setlength{\emergencystretch}{4em}
\allowdisplaybreaks
"""
_FRENCH = r"\IfFileExists{french.ldf}{\usepackage[french]{babel}}{\frenchspacing}" + "\n"
_NUMBER = 40
"""The points that an equation's number takes, and a figure may use."""


def latex(document: Document, fragment: bool = False, prefix: str = "rdm") -> str:
    writer = _Writer(document, prefix, WIDTH * (0.74 if fragment else 1))
    body = [f"\\section*{{{text(document.title)}}}\n", *map(writer.block, document.blocks)]
    if fragment:
        return "% Needs \\usepackage{amsmath}.\n" + "".join(body)
    preamble = _PREAMBLE + _FRENCH * (document.lang == "fr") + PREAMBLE
    return preamble + "\\begin{document}\n" + "".join(body) + "\\end{document}\n"


class _Writer:
    def __init__(self, document: Document, prefix: str, width: float) -> None:
        self.math = Mathematics(document.order, document.renames, document.lang)
        self.layout, self.prefix = Layout(self.math, width), prefix
        self.steps, self.after_display = 0, False

    def block(self, block: Block) -> str:
        follows, self.after_display = self.after_display, isinstance(block, Display | Table)
        if isinstance(block, Heading):
            self.steps += 1
            return f"\n\\subsection*{{{self.steps}\\quad {text(block.text)}}}"
        if isinstance(block, Paragraph):
            words = "".join(map(self.inline, block.parts))
            return (
                "\n" * (not follows) + textwrap.fill(words, 116, break_long_words=False, break_on_hyphens=False) + "\n"
            )
        if isinstance(block, Figure):
            return tikz(block, self.math, self.layout.width + _NUMBER)
        lines = self.layout.display(block) if isinstance(block, Display) else self.layout.table(block)
        label = f"\\label{{{self.prefix}:{block.label}}}"
        if len(lines) == 1:
            return f"\\begin{{equation}}{label}\n{lines[0].left or ''}{lines[0].right}\n\\end{{equation}}\n"
        environment = "gather" if lines[0].left is None else "align"
        rows = [line.right if line.left is None else f"{line.left} & {line.right}" for line in lines]
        return f"\\begin{{{environment}}}\n" + " \\notag \\\\\n".join(rows) + f" {label}\n\\end{{{environment}}}\n"

    def inline(self, part: Inline) -> str:
        if isinstance(part, str):
            return text(part)
        if isinstance(part, Ref):
            return f"\\eqref{{{self.prefix}:{part.label}}}"
        if isinstance(part, Name):
            return f"${part_name(part.text).tex}$"
        boxes = inline_pieces(self.math, part)
        return "$" + " \\allowbreak ".join(box.tex for box in boxes) + "$"
