"""A derivation as one HTML page that needs no script, font or network, or as a fragment for a notebook."""

import re
import uuid
from collections.abc import Callable, Sequence
from html import escape

import sympy as sp

from ..derivation.document import Block, Display, Document, Heading, Inline, Name, Paragraph, Ref, Table
from ..derivation.scene import Figure
from .breaking import inline_pieces, pieces
from .layout import WIDTH, Layout
from .mathematics import Mathematics
from .mathsvg import Typeset, typeset, with_shared_glyphs
from .svg import svg
from .symbols import Box, part_name

_POINTS = 11
"""To the em, in the widths of the layout."""
_NUMBER, _PADDING, _NARROWEST_CELL = 40, 13, 70
_SKETCH, _BESIDE_SKETCH = 150, 310
_TABLE_ROOM = 1.2
"""The layout measures a wider font than this one, and a table reads better a little shrunk than broken."""

# Every rule is under .rdm and takes its colour from the text, so that a fragment suits any notebook theme.
# Mathematics --w ems wide shrinks to fit its container, and scrolls once it would be too small to read.
_STYLE = """\
.rdm{font:17px/1.4 "STIX Two Text","Times New Roman",Times,"Liberation Serif","Latin Modern Roman",serif;\
font-size-adjust:.46;max-width:44em;text-align:left}
div.rdm h1{font:inherit;font-size:1.4em;font-weight:bold;line-height:1.25;margin:0 0 .7em}
div.rdm h2{font:inherit;font-size:1.12em;font-weight:bold;margin:1.3em 0 .45em;break-after:avoid}
div.rdm h2 span{margin-right:.75em}
div.rdm p{margin:.4em 0;text-align:inherit;overflow-wrap:break-word}
div.rdm p:has(+.rdm-set){break-after:avoid}
div.rdm a[href]{color:inherit;text-decoration:underline dotted;text-underline-offset:.2em}
div.rdm .rdm-word{white-space:nowrap}
div.rdm svg.rdm-m{display:inline;fill:currentColor;overflow:visible;max-width:none;margin:0}
div.rdm .rdm-set{display:flex;align-items:center;gap:.6em;margin:.45em 0}
div.rdm .rdm-set:target{background:rgba(250,200,60,.2)}
div.rdm .rdm-fit{flex:1;min-width:0;container-type:inline-size;overflow:auto hidden;padding:.15em 0}
div.rdm .rdm-fit>*{font-size:clamp(.66em,99cqw/var(--w),1em);margin:0 auto}
div.rdm .rdm-lines{display:grid;grid-template-columns:auto auto;gap:.4em 0;align-items:baseline;width:max-content}
div.rdm .rdm-lines>*{white-space:nowrap;break-inside:avoid}
div.rdm .rdm-left{text-align:right}
div.rdm .rdm-centred{grid-column:1/3;text-align:center}
div.rdm table{border-collapse:collapse;border:0;color:inherit;table-layout:auto}
div.rdm table tr,div.rdm table tbody tr:nth-child(n){background:none;break-inside:avoid}
div.rdm table :is(td,th){font:inherit;border:0;padding:.3em .6em;text-align:center;vertical-align:baseline;\
max-width:none;white-space:nowrap}
div.rdm table thead th{border-bottom:1px solid}
div.rdm .rdm-more{margin-top:.25em}
div.rdm figure{margin:.8em auto;max-width:100%;break-inside:avoid;background:#fff;color:#000;border-radius:.3em}
div.rdm figure>svg{display:block;width:100%;height:auto;max-width:none}
"""
_PAGE_STYLE = """\
body{margin:0;padding:2em 1em;background:#fff;color:#000}
.rdm{margin:auto}
@page{margin:20mm}
@media screen and (max-width:480px){.rdm{font-size:16px}}
@media print{body{padding:0}.rdm{font-size:11pt;max-width:none}div.rdm a[href]{text-decoration:none}}
"""
_SHEET_STYLE = """\
.rdm{max-width:46em}
div.rdm .rdm-sheet{width:100%;table-layout:fixed;border-bottom:1px solid}
div.rdm .rdm-sheet>*>tr{border-top:1px solid}
div.rdm .rdm-sheet>*>tr>*{padding:.6em .4em;vertical-align:middle;white-space:normal;overflow-wrap:break-word}
div.rdm .rdm-sheet>*>tr>th{width:14.5em;font-weight:bold}
div.rdm .rdm-sheet>*>tr>td{text-align:left}
div.rdm .rdm-sheet figure{margin:.3em auto 0}
div.rdm .rdm-sheet .rdm-lines{margin-left:0}
div.rdm .rdm-sheet .rdm-centred{text-align:left}
@media screen and (max-width:600px){div.rdm .rdm-sheet>*>tr>:is(th,td){display:block;width:auto}}
"""


def html(document: Document, fragment: bool = False) -> str:
    prefix = fresh_prefix() if fragment else ""
    blocks = "".join(map(Writer(document, prefix, WIDTH).block, document.blocks))
    body = with_shared_glyphs(f"<h1>{escape(document.title)}</h1>\n{blocks}", f"{prefix}g")
    return embedded(document.lang, body) if fragment else page(document.title, document.lang, body)


def html_sheet(title: str, lang: str, rows: Sequence[Document]) -> str:
    """One table, with each document's title and sketch beside its results."""
    lines = []
    for index, document in enumerate(rows, 1):
        writer = Writer(document, f"row{index}-", _BESIDE_SKETCH, numbered=False)
        sketches = "".join(writer.figure(block, _SKETCH) for block in document.blocks if isinstance(block, Figure))
        results = "".join(writer.block(block) for block in document.blocks if not isinstance(block, Figure | Heading))
        lines.append(f'<tr><th scope="row">{escape(document.title)}\n{sketches}</th>\n<td>{results}</td></tr>\n')
    body = f'<h1>{escape(title)}</h1>\n<table class="rdm-sheet"><tbody>\n{"".join(lines)}</tbody></table>\n'
    return page(title, lang, with_shared_glyphs(body, "g"), _SHEET_STYLE)


def fresh_prefix() -> str:
    """A notebook may show the very same document twice, so a fragment's ids cannot come from its content."""
    return f"r{uuid.uuid4().hex[:8]}-"


def embedded(lang: str, body: str, style: str = "") -> str:
    return f'<div class="rdm" lang="{escape(lang)}">\n<style>\n{_STYLE}{style}</style>\n{body}</div>\n'


def page(title: str, lang: str, body: str, style: str = "") -> str:
    return (
        f'<!DOCTYPE html>\n<html lang="{escape(lang)}">\n<head>\n<meta charset="utf-8"/>\n'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"/>\n<title>{escape(title)}</title>\n'
        f"<style>\n{_STYLE}{style}{_PAGE_STYLE}</style>\n</head>\n"
        f'<body>\n<div class="rdm">\n{body}</div>\n</body>\n</html>\n'
    )


class Writer:
    """Sets blocks in the order and names of `document`. Every id starts with `prefix`."""

    def __init__(self, document: Document, prefix: str, width: float, numbered: bool = True) -> None:
        self.math = Mathematics(document.order, document.renames, document.lang)
        self.layout, self.prefix = Layout(self.math, width), prefix
        self.numbers, self.numbered, self.steps = document.numbers, numbered, 0
        self.typeset: Callable[[str, float, bool], Typeset] = typeset

    def block(self, block: Block) -> str:
        if isinstance(block, Heading):
            self.steps += 1
            return f"<h2><span>{self.steps}</span> {escape(block.text)}</h2>\n"
        if isinstance(block, Paragraph):
            return f"<p>{self.sentences(block.parts)}</p>\n"
        if isinstance(block, Figure):
            return self.figure(block, self.layout.width + _NUMBER)
        body = self.display(block) if isinstance(block, Display) else self.table(block)
        if not self.numbered:
            return f'<div class="rdm-set"><div class="rdm-fit">{body}</div></div>\n'
        number = self.numbers[block.label]
        tag = f'<span class="rdm-number">({number})</span>'
        return f'<div class="rdm-set" id="{self.prefix}eq{number}"><div class="rdm-fit">{body}</div>{tag}</div>\n'

    def figure(self, figure: Figure, width: float) -> str:
        drawing = svg(figure, self.math, width)
        drawn = re.match(r'<svg[^>]* width="([\d.]+)pt"', drawing)
        return f'<figure style="width:{(float(drawn[1]) if drawn else width) / _POINTS:.4g}em">{drawing}</figure>\n'

    def sentences(self, parts: Sequence[Inline]) -> str:
        """A browser would break a line between a formula and its comma, so each word is held together."""
        words: list[list[str]] = [[]]
        for part in parts:
            first, *rest = escape(part).split(" ") if isinstance(part, str) else self.inline(part)
            words[-1] += [first] * bool(first)
            for piece in rest:
                words += [[" " if isinstance(part, str) else "<wbr/>"], [piece] * bool(piece)]
        return "".join(f'<span class="rdm-word">{"".join(w)}</span>' if len(w) > 1 else "".join(w) for w in words)

    def inline(self, part: sp.Basic | Ref | Name) -> list[str]:
        if isinstance(part, Ref):
            number = self.numbers[part.label]
            return [f'<a href="#{self.prefix}eq{number}">({number})</a>']
        if isinstance(part, Name):
            return [self.name(part)]
        parts = _continued(inline_pieces(self.math, part))
        # The brackets that suit a display would push the lines of a paragraph apart.
        return [self.formula(re.sub(r"\\[Bb]igg?[lr]?\b", "", tex), False) for tex in parts]

    def display(self, display: Display) -> str:
        cells, widths = [], {"left": 0.0, "right": 0.0, "centred": 0.0}
        for line in self.layout.display(display):
            sides = {"centred": line.right} if line.left is None else {"left": line.left, "right": "{} " + line.right}
            for place, tex in sides.items():
                widths[place] = max(widths[place], self.measured(tex).width)
                cells.append(f'<div class="rdm-{place}">{self.formula(tex)}</div>\n')
        width = max(widths["left"] + widths["right"], widths["centred"])
        return f'<div class="rdm-lines" style="--w:{width:.4g}">\n{"".join(cells)}</div>'

    def table(self, table: Table) -> str:
        """The cells of a wide table break into lines."""
        grid = [table.header, *table.rows]
        natural = [max(self.layout.cell(cell).width for cell in column) for column in zip(*grid, strict=True)]
        limit = _widest_cell(natural, _TABLE_ROOM * self.layout.width - _PADDING * len(natural))
        rows, widths = [], [0.0] * len(natural)
        for index, row in enumerate(grid):
            cells = []
            for column, cell in enumerate(row):
                content, width = self.cell(cell, limit)
                widths[column] = max(widths[column], width + _PADDING / _POINTS)
                scope = "col" if not index else "row" if column < table.keys else None
                cells.append(f'<th scope="{scope}">{content}</th>' if scope else f"<td>{content}</td>")
            rows.append(f"<tr>{''.join(cells)}</tr>\n")
        return (
            f'<table style="--w:{sum(widths):.4g}">\n<thead>{rows[0]}</thead><tbody>{"".join(rows[1:])}</tbody></table>'
        )

    def cell(self, cell: Inline, limit: float) -> tuple[str, float]:
        """With its width in ems."""
        if not isinstance(cell, sp.Basic):
            return self.sentences([cell]), self.layout.cell(cell).width / _POINTS
        first, *rest = lines = _continued(_filled(pieces(self.math, cell, limit), limit))
        more = "".join(f'<div class="rdm-more">{self.formula(line)}</div>' for line in rest)
        return self.formula(first) + more, max(self.measured(line).width for line in lines)

    def name(self, name: Name) -> str:
        # A browser can show the scripts that LaTeX only gives a code for.
        tex = part_name(name.text).tex
        return f"<i>{escape(name.text)}</i>" if "[U+" in tex else self.formula(tex, False)

    def measured(self, tex: str, display: bool = True) -> Typeset:
        return self.typeset(tex, 1, display)

    def formula(self, tex: str, display: bool = True) -> str:
        if not (formula := self.measured(tex, display)).marks:
            return ""
        size = f"width:{formula.width:.4g}em;height:{formula.height + formula.depth:.4g}em"
        return (
            f'<svg class="rdm-m" role="img" aria-label="{escape(tex.removeprefix("{} "))}" '
            f'viewBox="{formula.view_box}" style="{size};vertical-align:{-formula.depth:.4g}em">{formula.marks}</svg>'
        )


def _widest_cell(widths: list[float], room: float) -> float:
    """Narrow columns keep their width, and the others share what is left."""
    for index, width in enumerate(sorted(widths)):
        if width > (share := room / (len(widths) - index)):
            return max(share, _NARROWEST_CELL)
        room -= width
    return max(widths)


def _filled(parts: list[Box], limit: float) -> list[Box]:
    lines = parts[:1]
    for part in parts[1:]:
        lines += [lines.pop() + part] if lines[-1].width + part.width <= limit else [part]
    return lines


def _continued(parts: list[Box]) -> list[str]:
    """The empty group keeps a leading minus a difference."""
    return ["{} " * bool(index) + part.tex for index, part in enumerate(parts)]
