"""Figures as TikZ that can be edited: named styles and pics, coordinates in centimetres, and a comment per part."""

import textwrap

from ..derivation.scene import Figure
from .arranging import Row, arranged
from .drawing import COLOURS, PENS, Circle, Pen, Shape, Stamp, Stroke, segments
from .glyphs import GLYPHS
from .mathematics import Mathematics

_CENTIMETRE = 72.27 / 2.54


def _number(x: float, digits: int = 2) -> str:
    return f"{round(x, digits) + 0.0:g}"


def _point(point: complex, unit: float = _CENTIMETRE) -> str:
    return f"({_number(point.real / unit)},{_number(point.imag / unit)})"


def _path(shape: Stroke | Circle, unit: float = _CENTIMETRE) -> str:
    if isinstance(shape, Circle):
        return f"{_point(shape.centre, unit)} circle[radius={_number(shape.radius / unit)}]"
    steps = [_point(shape.runs[0][0], unit)]
    for step in segments(shape):
        *controls, end = (_point(point, unit) for point in step)
        steps.append(f".. controls {controls[0]} and {controls[1]} .. {end}" if controls else f"-- {end}")
    return " ".join(steps) + " -- cycle" * bool(PENS[shape.style].fill)


def _wrapped(line: str, indent: str) -> str:
    return textwrap.fill(line, 116, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False)


def _style(pen: Pen) -> str:
    options = [f"draw=rdm{pen.colour}", f"line width={pen.width:g}pt"]
    if pen.fill:
        options.append(f"fill=rdm{pen.fill}" + f", fill opacity={pen.opacity:g}" * (pen.opacity < 1))
    if pen.dashes:
        options.append("dash pattern=" + " ".join(f"{('on', 'off')[k % 2]} {x:g}pt" for k, x in enumerate(pen.dashes)))
    elif pen.head:
        options.append(f"-{{Stealth[length={pen.head:g}pt]}}")
    elif pen.ticks:
        options.append("{Bar[width=5pt]}-{Bar[width=5pt]}")
    else:
        options.append("line cap=round")
    if pen.dashes and pen.head:
        options.append(f"-{{Stealth[length={pen.head:g}pt]}}")
    return ", ".join(options)


def _pic(kind: str) -> str:
    paths: list[tuple[str, list[str]]] = []
    for shape in GLYPHS[kind]:
        if not paths or paths[-1][0] != shape.style:
            paths.append((shape.style, []))
        paths[-1][1].append(_path(shape, 1))
    body = " ".join(f"\\path[rdm {style}] {' '.join(parts)};" for style, parts in paths)
    return _wrapped(f"rdm {kind}/.pic={{\\tikzset{{x=1pt, y=1pt}} {body}}},", "  ")


PREAMBLE = "\\usepackage{tikz}\n\\usetikzlibrary{arrows.meta,babel}\n"
STYLES = "\n".join(
    [
        *(f"\\providecolor{{rdm{name}}}{{HTML}}{{{code}}}" for name, code in COLOURS.items()),
        "\\tikzset{",
        "  rdm figure/.style={line join=round, every node/.style={inner sep=0pt, font=\\fontsize{10}{9}\\selectfont}},",
        *(f"  rdm {name}/.style={{{_style(pen)}}}," for name, pen in PENS.items()),
        *map(_pic, GLYPHS),
        "}\n",
    ]
)


def _comment(words: str) -> str:
    """It may hold a user's names, which must stay harmless should its % be lost."""
    return "".join(c if c.isascii() and c.isprintable() and c not in "\\^{}$#&" else "?" for c in words)


def tikz(figure: Figure, math: Mathematics, width: float) -> str:
    pictures = "\n\\par\\medskip\n".join(_picture(row, width) for row in arranged(figure, math, width))
    # Not the center environment, which would let the page break between a figure and its sentence.
    return f"\\par\\nopagebreak\\medskip\n{{\\centering\n{pictures}\\par}}\\medskip\n"


def _picture(row: Row, width: float) -> str:
    # Only a column too narrow for the labels themselves needs the whole picture reduced.
    reduced = f", scale={_number(width / row.width - 0.005)}, transform shape" if row.width > width + 0.01 else ""
    corners = complex(0, row.bottom), complex(row.width - 0.15, row.top)
    lines = [f"\\begin{{tikzpicture}}[rdm figure{reduced}]"]
    lines.append(f"  \\useasboundingbox {_point(corners[0])} rectangle {_point(corners[1])};")
    for x, drawing in row.drawings:
        lines.append(f"  \\begin{{scope}}[shift={{{_point(x)}}}] % {_comment(drawing.about)}")
        about = ""
        for shape in drawing.shapes:
            if shape.about != about:
                about = shape.about
                lines.append(f"    % {_comment(about)}")
            lines.append(_command(shape))
        lines.append("  \\end{scope}")
    return "\n".join([*lines, "\\end{tikzpicture}"])


def _command(shape: Shape) -> str:
    if isinstance(shape, Stroke):
        return _wrapped(f"\\draw[rdm {shape.style}] {_path(shape)};", "    ")
    if isinstance(shape, Stamp):
        turn = f"[rotate={shape.degrees}]" if shape.degrees and shape.kind != "hinge" else ""
        return f"    \\pic{turn} at {_point(shape.at)} {{rdm {shape.kind}}};"
    colour = "" if shape.colour == "ink" else f"[text=rdm{shape.colour}]"
    return f"    \\node{colour} at {_point(shape.centre)} {{${shape.tex}$}};"
