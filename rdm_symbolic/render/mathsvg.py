"""LaTeX mathematics as SVG outlines, which need no font, script or network.

ziamath sets the glyphs, fractions, scripts, roots and matrices. Rows are set here, by the spacing rules of TeX:
ziamath's own row lays each child out twice, at a cost that doubles with every level, and spaces a sign as a difference.
"""

import re
import xml.etree.ElementTree as ET
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from .symbols import text

_EM = 1000
"""Every formula is laid out at this size, which is that of the font's outlines, and scaled by its viewBox."""
_THIN, _MEDIUM, _THICK = 167, 222, 278
_AXIS, _RULE, _FRAME_GAP, _FRACTION_GAP = 258, 45, 300, 110
_KINDS = {
    **dict.fromkeys("=<>≤≥≠≈≡∼→⟶⇒⟹⟺∈:", "relation"),
    **dict.fromkeys("+−±∓×·⋅", "binary"),
    **dict.fromkeys("([{⟨", "open"),
    **dict.fromkeys(")]}⟩", "close"),
    **dict.fromkeys(",;", "comma"),
    **dict.fromkeys("∫∮∑∏", "operator"),
}
_WORDS = re.compile(r"(\\text(?:it|bf|rm)?)\{((?:\\[a-z]+\{\}|\\.|[^{}\\])*)\}")
_ESCAPED = {text(c): c for c in '&%$#_{}\\~^|<>"`\u00a0\u202f’−≤≥→ℓ' + "".join(map(chr, range(0x391, 0x3CA)))}
_ESCAPE = re.compile("|".join(re.escape(escape) for escape in _ESCAPED if escape.strip()))
_ADAPTED = (
    (r"\\\\\[[^]]*\]", r"\\\\"),
    (r"\\(displaystyle|allowbreak)\b|\\rule(\[[^]]*\])?\{0pt\}\{[^}]*\}", ""),
    (r"\\begin\{bmatrix\}", r"\\left[ \\begin{matrix}"),
    (r"\\end\{bmatrix\}", r"\\end{matrix} \\right]"),
)
_GLYPH = re.compile(r'<path (transform="[^"]*") d="(M[-\d ]+[lqchv][-\d lqchvzM]*z)" ?/>')
_laid_out: dict[Hashable, Any] = {}
_MOST_KEPT = 20_000


@dataclass(frozen=True)
class Typeset:
    """The baseline lies `height` below the top of `svg` and `depth` above its bottom. It is drawn in `currentColor`."""

    width: float
    height: float
    depth: float
    view_box: str
    marks: str

    @property
    def svg(self) -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{self.width:.5g}" height="{self.height + self.depth:.5g}" '
            f'viewBox="{self.view_box}" overflow="visible" fill="currentColor" stroke="none">{self.marks}</svg>'
        )


def typeset(tex: str, size: float, display: bool = False) -> Typeset:
    """`size` is the em, in the unit of the result."""
    marks, width, height, depth = _drawn(tex, display or tex.lstrip().startswith("\\displaystyle"))
    scale = size / _EM
    return Typeset(width * scale, height * scale, depth * scale, f"0 {-height} {width} {height + depth}", marks)


def with_words(tex: str, rewritten: Callable[[str, str], str]) -> str:
    """Each \\text{...} replaced by `rewritten(command, words)`, the words being rid of the escapes of LaTeX."""
    return _WORDS.sub(lambda found: rewritten(found[1], _ESCAPE.sub(lambda e: _ESCAPED[e[0]], found[2])), tex)


def with_shared_glyphs(markup: str, prefix: str) -> str:
    """HTML that holds each outline once, under an id that begins with `prefix`, however many formulas use it."""
    ids: dict[str, str] = {}

    def used(glyph: re.Match[str]) -> str:
        return f'<use href="#{ids.setdefault(glyph[2], f"{prefix}{len(ids)}")}" {glyph[1]}/>'

    markup = _GLYPH.sub(used, markup)
    outlines = "".join(f'<path id="{name}" d="{outline}"/>' for outline, name in ids.items())
    hidden = 'width="0" height="0" style="position:absolute" aria-hidden="true"'
    return f"{markup}<svg {hidden}><defs>{outlines}</defs></svg>\n"


@lru_cache(maxsize=4096)
def _drawn(tex: str, display: bool) -> tuple[str, int, int, int]:
    if len(_laid_out) > _MOST_KEPT:
        _laid_out.clear()
    row = _ziamath().Math(_mathml(tex, display), size=_EM).node
    return "".join(_marks(row, 0, 0)), max(round(row.bbox.xmax), 1), max(round(row.bbox.ymax), 1), -round(row.bbox.ymin)


@cache
def _ziamath() -> Any:
    """Imported late, as it reads its font on import."""
    import ziamath
    from ziamath.nodes import Mnode

    class Row(Mnode, tag="rdm-row"):  # type: ignore[call-arg]
        def __init__(self, element: ET.Element, parent: Any, **context: Any) -> None:
            super().__init__(element, parent, **context)
            _set_row(self, {key: True for key in ("sub", "sup", "frac") if key in context})

    return ziamath


def _mathml(tex: str, display: bool) -> ET.Element:
    # The converter knows none of the escapes of text, so words go round it.
    words: list[str] = []

    def set_aside(command: str, plain: str) -> str:
        words.append(plain.replace("-", "\u2010"))
        return f"{command}{{{len(words) - 1}}}" if plain else "{}"

    tex = with_words(tex, set_aside)
    for pattern, replacement in _ADAPTED:
        tex = re.sub(pattern, replacement, tex)
    root = ET.fromstring(_ziamath().tex.tex2mml(tex.strip() or "{}", inline=not display))
    for element in root.iter():
        tag, content = element.tag.rpartition("}")[2], element.text or ""
        element.tag = "rdm-row" if tag in ("math", "mrow", "mtd", "menclose") else tag
        if tag == "mtext":
            element.text = words[int(content)] if content.isdigit() else content
        elif tag in ("mi", "mo") and len(content) > 1 and content.isalpha() and "mathvariant" not in element.attrib:
            element.tag, element.attrib = "mn", {"mathvariant": "normal", "kind": "operator"}
        elif tag in ("mi", "mo"):
            element.attrib |= {"lspace": "0", "rspace": "0", "stretchy": element.get("stretchy", "false")}
            element.tag = "mo" if "minsize" in element.attrib else tag
        elif tag == "mtable":
            is_aligned = "columnspacing" in element.attrib
            element.attrib |= {"columnspacing": "0em" if is_aligned else "0.75em", "rowspacing": "0.45em"}
    return root


def _kind(element: ET.Element) -> str:
    if element.tag in ("msub", "msup", "msubsup", "munderover"):
        return _kind(element[0])
    if element.tag == "mspace":
        return "space"
    if element.tag == "rdm-row" and len(element) and element[0].get("fence"):
        return "fenced"
    return element.get("kind") or (_KINDS.get(element.text or "", "plain") if element.tag != "mtext" else "plain")


def _gaps(elements: list[ET.Element], tight: bool) -> Iterator[float]:
    """The space before each element of a row."""
    before = None
    for element in elements:
        kind = _kind(element)
        if kind == "space":
            width = element.get("width", "0em")
            yield float(width[:-2]) * _EM if width.endswith("em") else -_THIN * width.startswith("negative")
            continue
        if kind == "binary" and before in (None, "binary", "relation", "open", "comma", "operator"):
            kind = "plain"
        pair = (before, kind)
        if before in (None, "open") or kind in ("close", "comma") or (tight and "operator" not in pair):
            yield 0
        elif "relation" in pair or "binary" in pair:
            yield 0 if before == kind else _THICK if "relation" in pair else _MEDIUM
        elif before == "comma" or ("operator" in pair and kind != "open"):
            yield _THIN
        else:
            yield _THIN / 2 if "fenced" in pair else 0
        before = kind


def _key(element: ET.Element) -> Hashable:
    return element.tag, element.text, tuple(element.attrib.items()), tuple(map(_key, element))


def _child(row: Any, element: ET.Element, context: dict[str, Any]) -> Any:
    """Laid out once, since a derivation repeats its terms from line to line."""
    style = row.style
    key = (_key(element), style.scriptlevel, style.displaystyle, repr(style.mathvariant), tuple(context.items()))
    if key not in _laid_out:
        node = row.fromelement(element, row, **context)
        if element.tag == "msubsup":  # ziamath leaves out the depth of the base
            node.bbox = node.bbox._replace(ymin=min(node.bbox.ymin, node.base.bbox.ymin))
        _laid_out[key] = node
    return _laid_out[key]


def _set_row(row: Any, context: dict[str, Any]) -> None:
    elements, scale = list(row.element), row.glyphsize / _EM
    inked = [e for e in elements if e.tag != "mspace" and (e.text or len(e))]
    nodes = {e: _child(row, e, context) for e in inked if not (e.get("fence") or e.get("minsize"))}
    axis = _AXIS * scale
    reach = max((max(node.bbox.ymax - axis, axis - node.bbox.ymin) for node in nodes.values()), default=0)
    if any(element.tag == "mtable" for element in nodes):  # TeX would give its rows a strut
        reach = 1.1 * reach + _THIN
    x, placed = 0.0, []
    for element, gap in zip(elements, _gaps(elements, tight=row.style.scriptlevel > 0), strict=True):
        x += gap * scale
        if element in nodes:
            node, is_fraction = nodes[element], element.tag == "mfrac"
            placed.append((node, x + _FRACTION_GAP * scale * is_fraction, 0.0))
            x += node.nodes[-1].length + 2 * _FRACTION_GAP * scale if is_fraction else node.xadvance()
        elif element in inked:
            # As in TeX, a fence may fall a tenth short of what it encloses.
            height = float(element.get("minsize", "0em")[:-2]) * row.glyphsize or 1.8 * reach
            fence = ET.Element("mo", stretchy="true", lspace="0", rspace="0", minsize="0")
            fence.text = element.text
            node = _child(row, fence, {"height": max(round(height, -1), 1)})
            placed.append((node, x, (node.bbox.ymax + node.bbox.ymin) / 2 - axis))
            x += node.nodes[0].xadvance()
    top = max([0.0, *(node.bbox.ymax - y for node, _, y in placed)])
    bottom = min([0.0, *(node.bbox.ymin - y for node, _, y in placed)])
    if row.element.get("notation") == "box":
        x, top, bottom = x + 2 * _FRAME_GAP, top + _FRAME_GAP, bottom - _FRAME_GAP
        rule = _ziamath().drawable.HLine
        placed = [(node, left + _FRAME_GAP, y) for node, left, y in placed]
        placed += [(rule(x, _RULE), 0, y) for y in (-top, -bottom - _RULE)]
        placed += [(rule(_RULE, top - bottom), left, -top) for left in (0, x - _RULE)]
    row.nodes, row.nodexy = [node for node, _, _ in placed], [(left, y) for _, left, y in placed]
    row.bbox = row.bbox._replace(xmin=0, xmax=x, ymin=bottom, ymax=top)


def _marks(node: Any, x: float, y: float) -> Iterator[str]:
    if hasattr(node, "glyph"):
        if outline := _outline(node.glyph):
            scale = f"scale({node.size / _EM:.2g})" if node.size != _EM else ""
            yield f'<path transform="translate({round(x)} {round(y)}){scale}" d="{outline}"/>'
    elif hasattr(node, "length"):
        yield f'<rect x="{round(x)}" y="{round(y)}" width="{round(node.length)}" height="{round(node.lw)}"/>'
    else:
        for (dx, dy), child in zip(node.nodexy, node.nodes, strict=True):
            yield from _marks(child, x + dx, y + dy)


@lru_cache(maxsize=2048)
def _outline(glyph: Any) -> str:
    """In whole units and relative moves, to keep pages small."""
    drawing = glyph.svgpath(scale_factor=_EM / glyph.DFLT_SIZE_PT)
    data = "" if drawing is None else " ".join(path.get("d") for path in drawing.iter("path"))
    steps, at = [], [0, 0]
    for command, arguments in re.findall(r"([MLQCZ])([^MLQCZ]*)", data):
        numbers = [round(float(number)) for number in arguments.replace(",", " ").split()]
        moves = numbers if command == "M" else [number - at[k % 2] for k, number in enumerate(numbers)]
        steps.append((command if command == "M" else command.lower()) + " ".join(map(str, moves)).replace(" -", "-"))
        at = numbers[-2:] or at
    return "".join(steps)
