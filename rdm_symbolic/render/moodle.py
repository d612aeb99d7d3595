"""Exam papers as Moodle XML: for each exercise a category, with a cloze question for each variant.

Mathematics is TeX, for Moodle's MathJax filter. Figures are SVG files, which Moodle keeps with each question.
"""

import base64
import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from html import escape

import sympy as sp

from ..derivation.document import Block, Display, Heading, Inline, Name, Paragraph, Ref, Table
from ..derivation.paper import Answer, Exercise, Paper
from ..derivation.scene import Figure
from .breaking import inline_pieces
from .layout import WIDTH, Layout
from .mathematics import Mathematics
from .mathsvg import with_words
from .papers import PREFIX, Setter, Wording, first_of, given, instructions, printable
from .svg import svg_file
from .symbols import joined, part_name

_LONGEST_NAME = 200
"""Moodle keeps 255 characters, and the number of a variant must be among them."""
# Moodle finds its fields and files in the source, where a character's code hides it. MathJax reads the page, and does
# not look for a delimiter across elements.
_TEXT = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    | {character: f"&#{ord(character)};" for character in "{}[@"}
    | {character: f"<span>&#{ord(character)};</span>" for character in "\\$"}
)


def moodle_xml(papers: Sequence[Paper], category: str) -> str:
    """A quiz that draws one question at random from each category gives each student a variant."""
    first = first_of(papers)
    count, digits = len(first.exercises), len(str(max(paper.variant for paper in papers)))
    parts = ['<?xml version="1.0" encoding="UTF-8"?>\n<quiz>\n']
    for index in range(1, count + 1):
        names = [category.strip() or first.title or "rdm", *[Wording(first).heading(index)] * (count > 1)]
        # A doubled slash is a slash in a name, and the spaces keep it from those that part the names.
        path = "/".join(re.sub("^(?=/)|(?<=/)$", " ", _name(name).replace("/", "//")) for name in names)
        parts.append(f'<question type="category"><category>{_element(f"$course$/top/{path}")}</category></question>\n')
        parts += [_question(paper, index, digits) for paper in papers]
    return "".join(parts) + "</quiz>\n"


class _Setter(Setter):
    """A figure is set as its file, between two `PREFIX`es."""

    def __init__(self, exercise: Exercise) -> None:
        super().__init__(exercise)
        self.math = Mathematics(self.statement.order, self.statement.renames, self.statement.lang)
        self.layout = Layout(self.math, WIDTH)

    def fresh(self, block: Block, numbered: bool) -> str:
        if isinstance(block, Heading):
            return f"<p><em>{_text(block.text)}</em></p>\n"
        if isinstance(block, Paragraph):
            return f"<p>{self.sentences(block.parts)}</p>\n"
        if isinstance(block, Figure):
            return PREFIX + base64.b64encode(svg_file(block, self.math, WIDTH).encode()).decode() + PREFIX
        number = self.numbers[block.label] if numbered else None
        body = self.display(block, number) if isinstance(block, Display) else self.table(block, number)
        return f'<div style="overflow:auto hidden">{body}</div>\n'

    def sentences(self, parts: Sequence[Inline]) -> str:
        return "".join(map(self.inline, parts))

    def inline(self, part: Inline) -> str:
        if isinstance(part, str):
            return _text(part)
        if isinstance(part, Ref):
            return f"({self.numbers[part.label]})"
        if isinstance(part, Name):
            tex = part_name(part.text).tex
            return f"<em>{_text(part.text)}</em>" if "\\text" in tex else f"\\({_tex(tex)}\\)"
        return f"\\({_tex(joined(inline_pieces(self.math, part)).tex)}\\)"

    def display(self, display: Display, number: int | None) -> str:
        lines = self.layout.display(display)
        if len(lines) == 1:
            tex = f"{lines[0].left or ''} {lines[0].right}"
        else:
            environment = "gathered" if lines[0].left is None else "aligned"
            rows = (line.right if line.left is None else f"{line.left} & {line.right}" for line in lines)
            tex = f"\\begin{{{environment}}} " + " \\\\ ".join(rows) + f" \\end{{{environment}}}"
        # Not \tag, which MathJax would refuse to see twice on a page of several questions.
        return f"\\[{_tex(tex)}" + f" \\qquad ({number})" * bool(number) + "\\]"

    def table(self, table: Table, number: int | None) -> str:
        header = "".join(f'<th scope="col">{self.cell(cell)}</th>' for cell in table.header)
        rows = "".join(f"<tr>{''.join(f'<td>{self.cell(cell)}</td>' for cell in row)}</tr>" for row in table.rows)
        caption = f"<caption>({number})</caption>" * bool(number)
        look = 'class="table" cellpadding="8" style="width:auto;margin:auto;text-align:center"'
        return f"<table {look}>{caption}<thead><tr>{header}</tr></thead><tbody>{rows}</tbody></table>"

    def cell(self, cell: Inline) -> str:
        if not isinstance(cell, sp.Basic):
            return self.inline(cell)
        box = self.layout.cell(cell)
        return "\\(" + "\\displaystyle " * box.tall + _tex(box.tex) + "\\)"


def _question(paper: Paper, index: int, digits: int) -> str:
    say, exercise = Wording(paper), paper.exercises[index - 1]
    setter, title = _Setter(exercise), exercise.statement.title or paper.title
    name = " – ".join(filter(None, [_name(title), say("variant", number=f"{paper.variant:0{digits}}")]))
    figure = say("figure", title=title) if title else "Figure"
    # Moodle refuses a cloze question that has no field.
    kind = "cloze" if any(question.answers for question in exercise.questions) else "essay"
    feedback = "".join(
        f"<p><strong>{number}.</strong> <strong>{setter.sentences(question.text)}</strong></p>\n"
        + setter.blocks(question.working + question.application)
        for number, question in enumerate(exercise.questions, 1)
    )
    return (
        f'<question type="{kind}">\n<name>{_element(name)}</name>\n'
        + _with_files("questiontext", "".join(_statement(say, exercise, setter, title, kind == "cloze")), figure)
        + _with_files("generalfeedback", feedback, figure)
        + "</question>\n"
    )


def _statement(say: Wording, exercise: Exercise, setter: _Setter, title: str, is_cloze: bool) -> Iterator[str]:
    yield f"<h4>{_text(title)}</h4>\n" * bool(title)
    yield from (f"<p><em>{_text(line)}</em></p>\n" for line in instructions(say.paper))
    yield setter.blocks(given(exercise))
    yield f"<p><em>{say('numbers_only')}</em></p>\n" * is_cloze
    for number, (question, weight) in enumerate(zip(exercise.questions, _weights(exercise), strict=True), 1):
        aside = f" <em>{say('on_paper')}</em>" * (is_cloze and not question.answers)
        points = f"<em>({say.points(question.points)})</em>"
        yield f"<p><strong>{number}.</strong> {points} {setter.sentences(question.text)}{aside}</p>\n"
        for answer in question.answers:
            blank = f"{setter.inline(answer.label)} = {_field(answer, weight)} {_text(answer.unit)}"
            yield f'<p style="margin-left:2em">{blank.rstrip()}</p>\n'


def _weights(exercise: Exercise) -> list[int]:
    """Of each field of each question: its equal share of the points, times the least number that makes all whole."""
    shares = [Fraction(q.points) / len(q.answers) if q.answers else Fraction(0) for q in exercise.questions]
    scale = math.lcm(*(share.denominator for share in shares))
    return [int(share * scale) for share in shares]


def _field(answer: Answer, weight: int) -> str:
    """Moodle shows the student this value, so it has only the digits that leave the tolerance its meaning."""
    forms = (f"{answer.value + 0.0:.{figures}g}" for figures in range(6, 18))
    value = next(form for form in forms if abs(float(form) - answer.value) <= answer.tolerance / 1000)
    return f"{{{weight}:NUMERICAL:={value}:{answer.tolerance:.6g}}}"


def _with_files(tag: str, markup: str, about: str) -> str:
    pieces = markup.split(PREFIX)
    files: list[str] = []
    alternative = re.sub("</?span>", "", _text(about))
    for index in range(1, len(pieces), 2):
        name = f"figure{len(files) + 1}.svg"
        files.append(f'<file name="{name}" path="/" encoding="base64">{pieces[index]}</file>\n')
        image = f'<img src="@@PLUGINFILE@@/{name}" alt="{alternative}" style="max-width:100%;height:auto"/>'
        pieces[index] = f'<p style="text-align:center">{image}</p>\n'
    return f'<{tag} format="html">{_element("".join(pieces))}\n{"".join(files)}</{tag}>\n'


def _element(content: str) -> str:
    return f"<text><![CDATA[{content.replace(']]>', ']]]]><![CDATA[>')}]]></text>"


def _name(words: str) -> str:
    """Moodle strips from a name whatever looks like a tag, and shows the rest as HTML."""
    return re.sub(r"<(?=\S)", "&lt;", printable(words).strip()[:_LONGEST_NAME])


def _text(words: str) -> str:
    return printable(words).translate(_TEXT)


def _tex(tex: str) -> str:
    return escape(with_words(tex, _words).strip(), quote=False)


def _words(command: str, words: str) -> str:
    """MathJax reads no escapes within text, so a special character stands outside it, by its code."""
    parts = enumerate(re.split(r"([\\{}$&%#_^~:@\[\]])", words))
    return "".join(f"\\unicode{{x{ord(part):X}}}" if k % 2 else f"{command}{{{part}}}" for k, part in parts if part)
