"""Exam papers as one HTML page that needs nothing else, in which each paper is printed from a new sheet."""

from collections.abc import Iterator, Sequence
from html import escape

from ..derivation.document import Block, Heading, Inline
from ..derivation.paper import Answer, Exercise, Paper
from .digits import typeset_numbers
from .html import Writer, embedded, fresh_prefix, page
from .layout import WIDTH
from .mathsvg import typeset, with_shared_glyphs
from .papers import PREFIX, Setter, Wording, first_of, given, instructions, printable, scheme, worth

_STYLE = """\
div.rdm .rdm-paper+.rdm-paper{break-before:page;margin-top:4em}
div.rdm .rdm-paper h1{text-align:center;margin-bottom:.2em;overflow-wrap:anywhere}
div.rdm .rdm-paper h3{font:inherit;font-style:italic;margin:.7em 0 .3em;break-after:avoid}
div.rdm .rdm-paper h2 small{font:inherit;font-weight:normal}
div.rdm p.rdm-variant{text-align:center;font-size:1.1em}
div.rdm p.rdm-student{display:flex;gap:.4em;margin:1.2em 0 .8em;padding-bottom:.6em;border-bottom:1px solid}
div.rdm .rdm-student>*{flex:none}
div.rdm .rdm-student>.rdm-name{flex:1;margin-right:2em;overflow-wrap:anywhere}
div.rdm .rdm-name:empty{border-bottom:1px dotted}
div.rdm .rdm-paper ol{margin:.8em 0;padding-left:1.7em}
div.rdm .rdm-paper li{margin:.7em 0}
div.rdm .rdm-paper li::marker{font-weight:bold}
div.rdm .rdm-solution{border-left:2px solid #8886;padding-left:.8em}
div.rdm .rdm-solution>p:first-child,div.rdm li>p:has(+.rdm-solution){break-after:avoid}
div.rdm .rdm-scheme{width:100%}
div.rdm .rdm-scheme,div.rdm .rdm-paper li>p{break-inside:avoid}
div.rdm table.rdm-scheme :is(td,th){border:1px solid;white-space:normal}
div.rdm table.rdm-scheme .rdm-answer{text-align:left}
@media print{div.rdm .rdm-paper+.rdm-paper{margin-top:0}}
"""


def exam_html(papers: Sequence[Paper], solutions: bool, fragment: bool = False) -> str:
    """A `fragment` is for a notebook."""
    first, prefix = first_of(papers), fresh_prefix() if fragment else ""
    sheets = ("".join(_paper(paper, solutions, f"{prefix}paper{place}-")) for place, paper in enumerate(papers, 1))
    body = with_shared_glyphs("".join(sheets), f"{prefix}g")
    if fragment:
        return embedded(first.lang, body, _STYLE)
    about = Wording(first).subtitle(solutions) if len(papers) == 1 else Wording(first)("solutions") * solutions
    return page(printable(" – ".join(filter(None, [first.title, about]))), first.lang, body, _STYLE)


class _Writer(Writer):
    def sentences(self, parts: Sequence[Inline]) -> str:
        return super().sentences([printable(part) if isinstance(part, str) else part for part in parts])


class _Setter(Setter):
    def __init__(self, exercise: Exercise) -> None:
        super().__init__(exercise)
        self.writer = _Writer(exercise.statement, PREFIX, WIDTH)
        self.writer.numbers = self.numbers
        varying = (*exercise.data, *(block for question in exercise.questions for block in question.application))
        self.varying = set(map(id, varying))

    def fresh(self, block: Block, numbered: bool) -> str:
        if isinstance(block, Heading):
            return f"<h3>{_text(block.text)}</h3>\n"
        self.writer.numbered = numbered
        self.writer.typeset = typeset_numbers if id(block) in self.varying else typeset
        return self.writer.block(block)


def _text(words: str) -> str:
    return escape(printable(words))


def _paper(paper: Paper, solutions: bool, prefix: str) -> Iterator[str]:
    say = Wording(paper)
    yield f'<section class="rdm-paper">\n<h1>{_text(paper.title)}</h1>\n'
    yield f'<p class="rdm-variant">{_text(say.subtitle(solutions))}</p>\n'
    yield f'<p class="rdm-student"><span>{say("name")}</span> <span class="rdm-name">{_text(paper.student)}</span> '
    yield f"<span>{say('total', points=say.points(worth(*paper.exercises)))}</span></p>\n"
    yield from (f"<p><i>{_text(line)}</i></p>\n" for line in instructions(paper))
    for index in range(1, len(paper.exercises) + 1):
        yield "".join(_exercise(say, index, solutions)).replace(PREFIX, f"{prefix}{index}-")
    if solutions:
        yield from _scheme(say)
    yield "</section>\n"


def _exercise(say: Wording, index: int, solutions: bool) -> Iterator[str]:
    exercise = say.paper.exercises[index - 1]
    setter = _Setter(exercise)
    if heading := say.heading(index):
        points = f" <small>({say.points(worth(exercise))})</small>" * (len(say.paper.exercises) > 1)
        yield f"<h2>{_text(heading)}{points}</h2>\n"
    yield f"{setter.blocks(given(exercise))}<ol>\n"
    for question in exercise.questions:
        yield f"<li><p><i>({say.points(question.points)})</i> {setter.writer.sentences(question.text)}</p>\n"
        if solutions and (blocks := question.working + question.application):
            yield f'<div class="rdm-solution"><p><b>{say("solution")}</b></p>\n{setter.blocks(blocks)}</div>'
        yield "</li>\n"
    yield "</ol>\n"


def _scheme(say: Wording) -> Iterator[str]:
    columns = ("question", "answer", "tolerance", "points", "mark")
    header = "".join(f'<th scope="col">{say(f"{column}_column")}</th>' for column in columns)
    yield f'<h2>{say("scheme")}</h2>\n<table class="rdm-scheme">\n<thead><tr>{header}</tr></thead><tbody>\n'
    for number, exercise, question in scheme(say.paper):
        writer = _Writer(exercise.statement, PREFIX, WIDTH)
        first, *others = [_answer(answer, writer, say) for answer in question.answers] or [
            f'<td class="rdm-answer"><i>{say("see_solution")}</i></td><td></td>'
        ]
        tall = f'<td rowspan="{1 + len(others)}">'
        yield f"<tr>{tall}{number}</td>{first}{tall}{say.digits(question.points)}</td>{tall}</td></tr>\n"
        yield from (f"<tr>{other}</tr>\n" for other in others)
    total = say.digits(worth(*say.paper.exercises))
    yield f'<tr><td><b>{say("total_row")}</b></td><td colspan="2"></td><td><b>{total}</b></td><td></td></tr>\n'
    yield "</tbody></table>\n"


def _answer(answer: Answer, writer: Writer, say: Wording) -> str:
    unit = _text(f"\u00a0{answer.unit}") * bool(answer.unit)
    margin = f"±\u202f{say.rounded(answer.tolerance, 2)}{unit}" * bool(answer.tolerance)
    label = writer.sentences([answer.label])
    return f'<td class="rdm-answer">{label} = {say.rounded(answer.value)}{unit}</td><td>{margin}</td>'
