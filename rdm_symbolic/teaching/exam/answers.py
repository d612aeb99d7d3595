"""All the answers as one CSV, a row for each number, that a spreadsheet opens with a double click."""

import csv
import io
from collections.abc import Sequence

from ...derivation.language import Language
from ...derivation.paper import Paper

_COLUMNS = ("variant", "student", "problem", "question", "points", "quantity", "value", "unit", "tolerance", "data")


def answers_csv(papers: Sequence[Paper], locale: str) -> bytes:
    """A French spreadsheet expects semicolons and decimal commas. The byte order mark tells Excel that it is UTF-8."""
    say, stream = Language(papers[0].lang), io.StringIO()
    writer = csv.writer(stream, delimiter=";" if locale == "fr" else ",")

    def number(x: float, digits: int) -> str:
        return f"{x + 0.0:.{digits}G}".replace(".", "," if locale == "fr" else ".")

    writer.writerow(say.word(f"exam_table.{column}") for column in _COLUMNS)
    for paper in papers:
        for exercise in paper.exercises:
            about = paper.variant, _text(paper.student), _text(exercise.statement.title)
            for index, question in enumerate(exercise.questions, 1):
                for k, answer in enumerate(question.answers):
                    # Points stand on a question's first row only, so that the column adds up.
                    points = "" if k else number(float(question.points), 9)
                    name = say.word("exam_table.degree") if answer.quantity == "degree" else answer.quantity
                    found = number(answer.value, 9), _text(answer.unit), number(answer.tolerance, 4)
                    writer.writerow((*about, index, points, _text(name), *found, _text(exercise.given)))
    return stream.getvalue().encode("utf-8-sig")


def _text(words: str) -> str:
    """A spreadsheet would run a cell that opens as a formula does; behind an apostrophe it stays text."""
    words = " ".join(words.split())
    return f"'{words}" if words.startswith(("=", "+", "-", "@")) else words
