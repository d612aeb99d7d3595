"""Exam papers in LaTeX's exam class. A statement's source holds no answer, so it too may be handed out."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from ..derivation.document import Block, Display, Heading, Paragraph, Table
from ..derivation.paper import Answer, Exercise, Paper
from .exam_page import exam_html
from .latex import Writer, preamble
from .layout import WIDTH
from .papers import PREFIX, Setter, Wording, first_of, given, instructions, scheme, worth
from .symbols import decimal, text, unit

__all__ = ["exam_html", "exam_latex"]

_INDENT = 22
"""Points by which a question and its solution stand in from the margin."""
# An exercise is a \question of the class and a question is a \part. The class labels each by its counter, which
# therefore runs on from paper to paper. In a statement, an exercise that would not fit goes whole to the next page.
_SETUP = rf"""\usepackage{{array,longtable}}
\pagestyle{{foot}}
\pointname{{}}
\pointformat{{\textit{{(\thepoints)}}}}
\qformat{{\parbox[b]{{\linewidth}}{{\raggedright\large\bfseries\thequestiontitle\strut}}\hfill}}
\newcommand{{\exercisebreak}}{{\par\vskip 0pt plus 1fil\penalty-200\vskip 2ex plus -1fil}}
\renewcommand{{\thepartno}}{{\arabic{{partno}}}}
\renewcommand{{\partlabel}}{{\textbf{{\thepartno.}}}}
\renewcommand{{\questionshook}}{{\setlength{{\leftmargin}}{{0pt}}\setlength{{\labelwidth}}{{-\labelsep}}%
  \setlength{{\topsep}}{{2ex}}}}
\renewcommand{{\partshook}}{{\setlength{{\leftmargin}}{{{_INDENT}pt}}\setlength{{\labelwidth}}{{\dimexpr\leftmargin-\labelsep}}%
  \setlength{{\topsep}}{{1.5ex}}\setlength{{\itemsep}}{{1.2ex}}}}
"""
# The class would box a solution and cut the box into pages, parting a figure from its sentence.
_SOLUTIONS = r"""\printanswers
\renewcommand{\exercisebreak}{\par\vskip 0pt plus 7cm\penalty-200\vskip 2ex plus -7cm}
\renewenvironment{TheSolution}{\par\nopagebreak\smallskip\solutiontitle\ignorespaces}{\par\smallskip}
\renewcommand{\solutiontitle}{\textbf{%s.}\enspace}
"""
_ROW = 18
"""The height of a row of the marking scheme, in points."""


def exam_latex(papers: Sequence[Paper], solutions: bool) -> str:
    """One document, in which each paper starts a page and counts its own."""
    first = first_of(papers)
    setup = _SETUP + _SOLUTIONS % text(Wording(first)("solution")) * solutions
    bodies, before = [], 0
    for place, paper in enumerate(papers, 1):
        bodies.append("".join(_paper(paper, solutions, f"paper{place}", before)))
        before += len(paper.exercises)
    return f"{preamble('exam', first.lang)}{setup}\\begin{{document}}\n{''.join(bodies)}\\end{{document}}\n"


class _Setter(Setter):
    def __init__(self, exercise: Exercise) -> None:
        super().__init__(exercise)
        self.writer = Writer(exercise.statement, PREFIX, WIDTH - _INDENT)

    def fresh(self, block: Block, numbered: bool) -> str:
        if isinstance(block, Heading):
            return f"\\textit{{{text(block.text)}}}\\par\\nopagebreak\n"
        return self.writer.alone(block, numbered)

    def blocks(self, blocks: Iterable[Block]) -> str:
        """A sentence carries on from a display, and otherwise opens a paragraph."""
        pieces: list[str] = []
        carries_on = True
        for block in blocks:
            if isinstance(block, Heading) and pieces:
                pieces.append("\n\\smallskip")
            pieces.append("\n" * (isinstance(block, Paragraph) and not carries_on) + self.block(block))
            carries_on = isinstance(block, Display | Table | Heading)
        return "".join(pieces)


def _paper(paper: Paper, solutions: bool, label: str, before: int) -> Iterator[str]:
    say = Wording(paper)
    subtitle, total = text(say.subtitle(solutions)), text(say("total", points=say.points(worth(*paper.exercises))))
    page = text(say("page", number="@", last="=")).replace("@", "\\thepage{}").replace("=", f"\\pageref{{{label}}}")
    name = _name(paper.student) or "\\dotfill"
    yield f"\n\\setcounter{{page}}{{1}}\n\\footer{{\\small {subtitle}}}{{}}{{\\small {page}}}\n"
    yield f"{{\\centering\\Large\\bfseries {text(paper.title)}\\par}}\\smallskip\n"
    yield f"{{\\centering\\large {subtitle}\\par}}\\bigskip\n"
    yield f"\\parbox[t]{{0.72\\linewidth}}{{{text(say('name'))} {name}}}\\hfill {total}\\par\n"
    yield "\\medskip\\hrule\\medskip\n"
    yield from (f"\\textit{{{text(line)}}}\\par\n" for line in instructions(paper))
    if paper.exercises:
        yield f"\\begin{{questions}}\n\\setcounter{{question}}{{{before}}}\n"
        for index in range(1, len(paper.exercises) + 1):
            yield "".join(_exercise(say, index, solutions)).replace(PREFIX, f"{label}-{index}")
        yield "\\end{questions}\n"
    if solutions:
        yield from _scheme(say, label)
    else:
        yield f"\\label{{{label}}}\n"
    yield "\\clearpage\n"


def _exercise(say: Wording, index: int, solutions: bool) -> Iterator[str]:
    exercise = say.paper.exercises[index - 1]
    setter, heading = _Setter(exercise), text(say.heading(index))
    if len(say.paper.exercises) > 1:
        heading += f" \\textmd{{({text(say.points(worth(exercise)))})}}"
    yield "\n" + "\\exercisebreak" * (index > 1) + f"\\titledquestion{{{heading}}}\\setcounter{{equation}}{{0}}\n"
    yield setter.blocks(given(exercise))
    if not exercise.questions:
        return
    yield "\\begin{parts}\n"
    for question in exercise.questions:
        yield f"\\part[{text(say.points(question.points))}] {setter.fresh(Paragraph(question.text), False)}"
        if solutions and (blocks := question.working + question.application):
            yield f"\\begin{{solution}}\n{setter.blocks(blocks)}\\end{{solution}}\n"
    yield "\\end{parts}\n"


def _scheme(say: Wording, label: str) -> Iterator[str]:
    """On one page if it can be. Its last row tells the number of the last page."""
    rows = 4 + sum(len(question.answers) or 1 for _, _, question in scheme(say.paper))
    yield f"\\par\\penalty0\\ifdim\\dimexpr\\pagegoal-\\pagetotal<{_ROW * min(rows, 38)}pt\\newpage\\fi\n"
    columns = ("question", "answer", "tolerance", "points", "mark")
    header = " & ".join(text(say(f"{column}_column")) for column in columns)
    yield "{\\renewcommand{\\arraystretch}{1.25}\n"
    yield "\\begin{longtable}{|c|>{\\raggedright}p{0.42\\linewidth}|>{\\raggedright}p{0.19\\linewidth}|c|c|}\n"
    yield f"\\multicolumn{{5}}{{@{{}}l}}{{\\large\\bfseries {text(say('scheme'))}}} \\\\[1ex]\n"
    yield f"\\hline {header} \\\\ \\hline\\endhead\n"
    for number, exercise, question in scheme(say.paper):
        writer = Writer(exercise.statement, PREFIX, WIDTH)
        first, *others = [_answer(answer, writer, say) for answer in question.answers] or [
            f"\\textit{{{text(say('see_solution'))}}} &"
        ]
        yield f"{number} & {first} & {say.digits(question.points)} & \\\\\n"
        yield from (f" & {other} & & \\\\\n" for other in others)
        yield "\\hline\n"
    total = say.digits(worth(*say.paper.exercises))
    yield f"\\textbf{{{text(say('total_row'))}}}\\label{{{label}}} & & & \\textbf{{{total}}} & \\\\ \\hline\n"
    yield "\\end{longtable}}\n"


def _answer(answer: Answer, writer: Writer, say: Wording) -> str:
    after, lang = unit(answer.unit).tex * bool(answer.unit), say.paper.lang
    margin = f"$\\pm {decimal(answer.tolerance, lang, 2).tex}{after}$" * bool(answer.tolerance)
    return f"{writer.inline(answer.label)}${{}} = {decimal(answer.value + 0.0, lang).tex}{after}$ & {margin}"


def _name(student: str) -> str:
    """A letter that TeX lacks loses its last accents: Nguyên serves a student better than a code does."""

    def nearest(letter: str) -> str:
        spelt = unicodedata.normalize("NFD", letter)
        forms = (text(spelt[:length]) for length in range(len(spelt), 0, -1))
        return next((form for form in forms if "[U+" not in form), text(letter))

    return "".join(map(nearest, unicodedata.normalize("NFC", student))).strip()
