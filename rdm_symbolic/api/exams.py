"""Exams: distinct variants of one or several problems, with their solutions and their answers."""

import os
import re
import unicodedata
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..algebra import progress
from ..derivation.language import Language
from ..derivation.paper import Exercise, Paper
from ..errors import InputError, located
from ..files.exam import Source, read_exam
from ..files.limits import MOST
from ..files.papers import saved
from ..files.students import read_students
from ..files.words import word
from ..model.problem import LANGUAGES
from ..model.slips import slips
from ..strength.continuum.problem import PointProblem, roles_at
from ..teaching.exam.answers import answers_csv
from ..teaching.exam.drawing import Pool, drawn
from ..teaching.exam.numbers import exercise_of
from ..teaching.exam.plan import Plan
from ..teaching.exam.point import PointPool
from .publishing import options_for


class Exam:
    """From problem files, or from the keys of one as for `Structure`. The same seed gives the same variants.

    `students` is a class list, or a list of names. There is one variant for each, unless `variants` says otherwise.
    """

    notes: list[str]
    """The choices of structure that had to be left out, and likely slips."""

    def __init__(
        self,
        /,
        *problems: str | os.PathLike[str] | Mapping[str, Any],
        variants: int | None = None,
        seed: int = 1,
        students: str | os.PathLike[str] | Sequence[str] = (),
        lang: str | None = None,
        **description: Any,
    ) -> None:
        self._students = names = _names(students)
        count = (len(names) or 1) if variants is None else variants
        if isinstance(count, bool) or not isinstance(count, int) or not 0 < count <= MOST["variants"]:
            raise InputError(f"variants: {count} is not a whole number from 1 to {MOST['variants']}; correct it")
        if isinstance(seed, bool) or not isinstance(seed, int):
            raise InputError(f"seed: {seed!r} is not a whole number; write one such as 2025")
        sources: list[Source] = [*problems, *([{**description, "lang": lang or "en"}] if description else [])]
        if not all(isinstance(source, str | os.PathLike | Mapping) for source in sources):
            raise InputError('a problem is the name of a file or a dict of its keys, as Exam("a.toml", "b.toml")')
        progress.report("reading the file")
        syllabus = read_exam(sources)
        with located("lang"):
            lang = word(lang or syllabus.lang, LANGUAGES)
        pools = [
            PointPool(plan, lang, f"{seed} {k}")
            if isinstance(plan.layouts[0].problem, PointProblem)
            else Pool(plan, options_for(plan.layouts[0].problem, lang, method=plan.method), f"{seed} {k}")
            for k, plan in enumerate(syllabus.plans)
        ]
        title, self._variants = syllabus.title or Language(lang).word("exam.title"), list[Paper]()
        for number, row in enumerate(drawn(pools, count), 1):
            progress.report("putting the numbers in", number, count)
            exercises = tuple(
                x if isinstance(x, Exercise) else exercise_of(x, plan.tolerance)
                for x, plan in zip(row, syllabus.plans, strict=True)
            )
            self._variants.append(Paper(title, lang, syllabus.instructions, number, "", exercises))
        self._papers = [replace(self._variants[k % count], student=name) for k, name in enumerate(names)]
        self._papers += self._variants[len(names) :]
        self.notes = [note for pool in pools for note in pool.notes]
        self.notes += [note for plan in syllabus.plans for note in _slips(plan)]

    def __len__(self) -> int:
        return len(self._variants)

    def __repr__(self) -> str:
        return f"<Exam {self._variants[0].title!r}: {len(self)} variant{'s' * (len(self) > 1)}>"

    def _repr_html_(self) -> str:
        return self.statement()._repr_html_()

    def statement(self, variant: int = 1) -> "Page":
        return Page(self._paper(variant), solutions=False)

    def solution(self, variant: int = 1) -> "Page":
        return Page(self._paper(variant), solutions=True)

    @property
    def answers(self) -> list[dict[str, Any]]:
        """A row for each number to be found, as in answers.csv. Problems and questions count from 1."""
        return [
            {"variant": paper.variant, "student": paper.student, "problem": i, "question": j}
            | {key: getattr(answer, key) for key in ("quantity", "value", "unit", "tolerance")}
            | {"data": exercise.given}
            for paper in self._papers
            for i, exercise in enumerate(paper.exercises, 1)
            for j, question in enumerate(exercise.questions, 1)
            for answer in question.answers
        ]

    def save(
        self, folder: str | os.PathLike[str], *, pdf: bool = False, force: bool = False, csv: str | None = None
    ) -> list[Path]:
        """Write statements, solutions, answers.csv and moodle.xml, all or none. Only `force` replaces a file.

        `csv` is the language of the spreadsheet that will open the answers, if it is not the exam's.
        """
        paths, left = saved(Path(folder), self._contents(csv), pdf, force)
        for warning in left:
            warnings.warn(warning, stacklevel=2)
        return paths

    def _paper(self, variant: int) -> Paper:
        if not isinstance(variant, int) or not 0 < variant <= len(self):
            raise InputError(f"there is no variant {variant}; they count from 1 to {len(self)}")
        return self._papers[variant - 1]

    def _contents(self, csv: str | None = None) -> dict[str, bytes]:
        from ..render.exam import exam_html, exam_latex
        from ..render.moodle import moodle_xml

        papers, texts = self._papers, {}
        with located("csv"):
            table = answers_csv(papers, word(csv or papers[0].lang, LANGUAGES))
        for done, paper in enumerate(papers):
            progress.report("setting the pages", done, len(papers))
            stem = f"{done + 1:0{max(2, len(str(len(papers))))}}{_slug(paper.student)}"
            for kind, solutions in (("statement", False), ("solution", True)):
                texts[f"{kind}s/{kind}-{stem}.tex"] = exam_latex([paper], solutions)
                texts[f"{kind}s/{kind}-{stem}.html"] = exam_html([paper], solutions)
        progress.report("gathering the pages")
        texts |= {"statements.tex": exam_latex(papers, False), "statements.html": exam_html(papers, False)}
        texts["moodle.xml"] = moodle_xml(self._variants, papers[0].title)
        return {"answers.csv": table, **{name: text.encode() for name, text in texts.items()}}


class Page:
    """One variant's statement or solution, which shows itself in Jupyter."""

    def __init__(self, paper: Paper, solutions: bool) -> None:
        self._content = [paper], solutions

    def latex(self) -> str:
        from ..render.exam import exam_latex

        return exam_latex(*self._content)

    def html(self) -> str:
        from ..render.exam import exam_html

        return exam_html(*self._content)

    def _repr_html_(self) -> str:
        from ..render.exam import exam_html

        return exam_html(*self._content, fragment=True)


def _slips(plan: Plan) -> list[str]:
    """Those that hold whichever structure is chosen."""
    problems = [layout.problem for layout in plan.layouts]
    first, *others = (slips(x, roles_at) if isinstance(x, PointProblem) else slips(x) for x in problems)
    return [slip for slip in first if all(slip in found for found in others)]


def _names(students: str | os.PathLike[str] | Sequence[str]) -> list[str]:
    if isinstance(students, str | os.PathLike):
        with located(os.fspath(students)):
            return read_students(Path(students))
    return [str(student) for student in students]


def _slug(student: str) -> str:
    """A part of a file's name that every system accepts."""
    letters = unicodedata.normalize("NFKD", student).encode("ascii", "ignore").decode()
    return "".join(f"-{part}" for part in re.findall("[A-Za-z0-9]+", letters[:40]))
