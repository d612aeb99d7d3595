"""What the formats of an exam share: its numbering, its words, and blocks that are set once for all the variants."""

import re
import weakref
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from ..derivation.document import Block, Display, Heading, Paragraph, Ref, Table
from ..derivation.language import Language
from ..derivation.paper import Exercise, Paper, Question
from ..errors import OutputError

PREFIX = "\0"
"""Stands for the start of labels in a kept text, which serves at several places of one file. No user's text has it."""
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_kept: dict[object, tuple[str, object]] = {}


class Setter:
    """Sets the blocks of one exercise. A format says how in `fresh`, which is called once for each block object."""

    def __init__(self, exercise: Exercise) -> None:
        self.statement = exercise.statement
        parts = [(self.statement.blocks, True), (exercise.data, False)]
        for question in exercise.questions:
            parts += [(question.working, True), (question.application, False)]
        # A variant's own values take no number, unless a sentence cites them.
        paragraphs = [block.parts for blocks, _ in parts for block in blocks if isinstance(block, Paragraph)]
        paragraphs += [question.text for question in exercise.questions]
        cited = {part.label for paragraph in paragraphs for part in paragraph if isinstance(part, Ref)}
        self.numbers: dict[str, int] = {}
        self.numbered: set[int] = set()
        for blocks, symbolic in parts:
            for block in (block for block in blocks if isinstance(block, Display | Table)):
                if block.label not in self.numbers and (symbolic or block.label in cited):
                    self.numbers[block.label] = len(self.numbers) + 1
                    self.numbered.add(id(block))
        self._context = type(self), id(self.statement), tuple(self.numbers)

    def fresh(self, block: Block, numbered: bool) -> str:
        raise NotImplementedError

    def block(self, block: Block) -> str:
        key = id(block), self._context
        if (found := _kept.get(key)) is None:
            # An id may be given again once its object is gone, so the text goes with the first of the two to go.
            watches = [weakref.ref(x, lambda _, drop=_kept.pop: drop(key, None)) for x in (block, self.statement)]  # type: ignore[misc]
            found = _kept[key] = self.fresh(block, id(block) in self.numbered), watches
        return found[0]

    def blocks(self, blocks: Iterable[Block]) -> str:
        return "".join(map(self.block, blocks))


def given(exercise: Exercise) -> list[Block]:
    """What stands between an exercise's heading and its questions."""
    return [block for block in (*exercise.statement.blocks, *exercise.data) if not isinstance(block, Heading)]


def first_of(papers: Sequence[Paper]) -> Paper:
    if not papers:
        raise OutputError("there is no paper to write; ask for at least one variant")
    return papers[0]


def printable(words: str) -> str:
    """XML and HTML have no place for control characters."""
    return _CONTROL.sub(" ", words)


def instructions(paper: Paper) -> list[str]:
    """As paragraphs, one to a line typed."""
    return [line.strip() for line in paper.instructions.splitlines() if line.strip()]


def worth(*exercises: Exercise) -> Decimal:
    return sum((question.points for exercise in exercises for question in exercise.questions), Decimal(0))


def scheme(paper: Paper) -> Iterator[tuple[str, Exercise, Question]]:
    """Each question with its number: 2, or 1.2 among several exercises."""
    for index, exercise in enumerate(paper.exercises, 1):
        for number, question in enumerate(exercise.questions, 1):
            yield f"{index}." * (len(paper.exercises) > 1) + str(number), exercise, question


class Wording:
    """The words of a paper, as plain text."""

    def __init__(self, paper: Paper) -> None:
        self.paper, self._say = paper, Language(paper.lang)

    def __call__(self, key: str, **slots: str | int) -> str:
        return self._say.word(f"paper.{key}", **slots)

    def digits(self, number: Decimal) -> str:
        return f"{number.normalize():f}".replace(".", "," if self.paper.lang == "fr" else ".")

    def rounded(self, value: float, figures: int = 4) -> str:
        number = Decimal(f"{value + 0.0:.{figures}g}")
        power = number.adjusted() if number and not -4 <= number.adjusted() < 6 else 0
        return self.digits(number.scaleb(-power)).replace("-", "−") + f" × 10{str(power).translate(_RAISED)}" * bool(
            power
        )

    def points(self, points: Decimal) -> str:
        several = points >= 2 if self.paper.lang == "fr" else points != 1
        return self._say.word("paper.points", 1 + several, number=self.digits(points))

    def subtitle(self, solutions: bool) -> str:
        return " – ".join([self("solutions")] * solutions + [self("variant", number=self.paper.variant)])

    def heading(self, index: int) -> str:
        """Of the exercise of that number. A lone exercise takes none, nor does it repeat the paper's title."""
        title = self.paper.exercises[index - 1].statement.title
        if len(self.paper.exercises) == 1:
            return title * (title != self.paper.title)
        return " – ".join(filter(None, [self("exercise", number=index), title]))
