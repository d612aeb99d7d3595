"""A derivation as Markdown that both GitHub and Jupyter render, with its figures as SVG files."""

import re
from collections.abc import Sequence
from urllib.parse import quote

import sympy as sp

from ..derivation.document import Block, Display, Document, Heading, Inline, Name, Paragraph, Ref, Table
from ..derivation.scene import Figure
from .breaking import inline_pieces
from .layout import WIDTH, Layout
from .mathematics import Mathematics
from .mathsvg import with_words
from .svg import svg
from .symbols import joined, part_name

_FIGURE, _SKETCH, _BESIDE_SKETCH = 465, 150, 310
_TEXT = str.maketrans(
    {character: "\\" + character for character in "`*_[]#|~"}
    # A dollar alone in its element cannot pair with another to open a formula.
    | {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\\": "&#92;", "$": "<span>&#36;</span>"}
)
# GitHub reads a formula as Markdown first: it drops a backslash before punctuation, and finds emphasis, links, tags
# and table cells. It also refuses \operatorname.
_RESPELT = (
    (r"\\\\\[[^]]*\]", r"\\vphantom{\\Bigg(} \\cr "),
    (r"\\\\", r"\\cr "),
    (r"\\[,:;]", r"\\thinspace "),
    (r"\\\{", r"\\lbrace "),
    (r"\\\}", r"\\rbrace "),
    (r"\\!", r"\\negthinspace "),
    (r"\\operatorname\{(\w+)\}", r"\\mathop{\\mathrm{\1}}\\nolimits"),
    (r"\*", r"\\ast "),
    (r"<", r"\\lt "),
    (r">", r"\\gt "),
    (r"\|", r"\\vert "),
    (r"(?<![A-Za-z0-9])_", " _ "),
    (r"\]\(", "] ("),
    (r"\s+", " "),
)


def markdown(document: Document, stem: str) -> tuple[str, dict[str, str]]:
    """The text, and the figures that it links to, by file name."""
    figures: dict[str, str] = {}
    blocks = map(_Writer(document, stem, figures, WIDTH).block, document.blocks)
    return "\n\n".join([f"# {_text(document.title)}", *blocks]) + "\n", figures


def markdown_sheet(title: str, lang: str, rows: Sequence[Document], stem: str) -> tuple[str, dict[str, str]]:
    """One table, with each document's title and sketch beside its results. Markdown has no place for `lang`."""
    figures: dict[str, str] = {}
    lines = [f"# {_text(title)}", "", _row(["", ""]), _row([":-:", ":--"])]
    for document in rows:
        writer = _Writer(document, stem, figures, _BESIDE_SKETCH)
        name = [f"**{words}**"] if (words := _text(document.title).strip()) else []
        sketches = [writer.figure(block, _SKETCH) for block in document.blocks if isinstance(block, Figure)]
        results = [
            _inline("\\displaystyle " + writer.display(block)) if isinstance(block, Display) else writer.block(block)
            for block in document.blocks
            if isinstance(block, Display | Paragraph)
        ]
        lines.append(_row([" <br> ".join(name + sketches), " <br><br> ".join(results)]))
    return "\n".join(lines) + "\n", figures


class _Writer:
    def __init__(self, document: Document, stem: str, figures: dict[str, str], width: float) -> None:
        self.math = Mathematics(document.order, document.renames, document.lang)
        self.layout, self.numbers, self.title = Layout(self.math, width), document.numbers, document.title
        self.stem, self.figures, self.steps = stem, figures, 0

    def block(self, block: Block) -> str:
        if isinstance(block, Heading):
            self.steps += 1
            return f"## {self.steps}. {_text(block.text)}"
        if isinstance(block, Paragraph):
            words = "".join(map(self.inline, block.parts)).strip()
            return re.sub(r"^(\d+(?=[.)] )|(?=[-+]))", r"\1\\", words)  # or it would open a list
        if isinstance(block, Figure):
            return self.figure(block, _FIGURE)
        if isinstance(block, Table):
            return self.table(block)
        tex = _respelt(self.display(block))
        tex = f"{{{tex}}}" if tex.startswith(("-", "+")) else tex
        return f"$$\n{tex} \\tag{{{self.numbers[block.label]}}}\n$$"

    def figure(self, figure: Figure, width: float) -> str:
        name = f"{self.stem}-{len(self.figures) + 1}.svg"
        self.figures[name] = svg(figure, self.math, width)
        return f"![{_text(self.title.replace('$', ''))}]({quote(name)})"

    def inline(self, part: Inline) -> str:
        if isinstance(part, str):
            return _text(part)
        if isinstance(part, Ref):
            return f"({self.numbers[part.label]})"
        if isinstance(part, Name):
            tex = part_name(part.text).tex
            return _inline(tex) if "\\text" not in tex else f"*{_text(part.text).strip()}*"
        return _inline(joined(inline_pieces(self.math, part)).tex)

    def display(self, display: Display) -> str:
        lines = self.layout.display(display)
        if len(lines) == 1:
            return f"{lines[0].left or ''} {lines[0].right}"
        environment = "gathered" if lines[0].left is None else "aligned"
        rows = [line.right if line.left is None else f"{line.left} & {line.right}" for line in lines]
        return f"\\begin{{{environment}}} " + " \\\\ ".join(rows) + f" \\end{{{environment}}}"

    def table(self, table: Table) -> str:
        """Its number takes a last column, where an equation has it."""
        header, *rows = ([*map(self.cell, row), ""] for row in (table.header, *table.rows))
        header[-1] = f"({self.numbers[table.label]})"
        return "\n".join(map(_row, [header, [":-:"] * len(header), *rows]))

    def cell(self, cell: Inline) -> str:
        if not isinstance(cell, sp.Basic):
            return self.inline(cell)
        box = self.layout.cell(cell)
        return _inline("\\displaystyle " * box.tall + box.tex)


def _row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _text(words: str) -> str:
    return re.sub(r"[^\S\u00a0\u202f]+", " ", words).translate(_TEXT)


def _inline(tex: str) -> str:
    return f"${_respelt(tex)}$"


def _respelt(tex: str) -> str:
    tex = with_words(tex, _words)
    for pattern, replacement in _RESPELT:
        tex = re.sub(pattern, replacement, tex)
    return tex.strip()


def _words(command: str, words: str) -> str:
    """MathJax reads no escapes within text, so a special character stands outside it, by its code."""
    parts = re.split(r"([\\{}$&%#_^~|<>*`\[\]])", words)
    return "".join(
        f"\\unicode{{x{ord(part):X}}}" if index % 2 else f"{command}{{{part}}}"
        for index, part in enumerate(parts)
        if part
    )
