"""The report on a hand calculation: for the terminal, as JSON, and as a document."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import sympy as sp

from ..algebra.spelling import spell
from ..derivation.continuum.page import Page, unit_for
from ..derivation.document import Document, Equation, Heading, Inline, Name
from ..derivation.language import Language, Text, sentences
from ..derivation.script import Options
from ..derivation.written import Macaulay, Measured, Range, measured
from ..energy.analysis import Analysis
from ..render.terminal import plain
from ..strength.continuum.state import State
from ..teaching.check import point, report
from ..teaching.check.claims import Line
from ..teaching.check.expected import as_worked
from ..teaching.check.verdicts import Verdict, in_pieces, judge
from .publishing import Derivation
from .reports import FORMAT


class Report(Derivation):
    """True when every line is right. It prints as text, and saves as any derivation does."""

    def __init__(self, analysis: Analysis, lines: Sequence[Line], options: Options) -> None:
        analysis = as_worked(analysis, lines)
        self._analysis, self._options, self._say = analysis, options, Language(options.lang)
        self._verdicts = judge(analysis, lines, self._say)
        self._first = report.first_wrong_line(self._verdicts)

    @cached_property
    def _document(self) -> Document:  # type: ignore[override]
        return report.document(self._verdicts, self._analysis, self._options)

    def __bool__(self) -> bool:
        return not self._first

    @property
    def checks(self) -> list[dict[str, Any]]:
        """For each line: quantity, verdict, diagnosis, message, read, follows."""
        return [
            {
                "quantity": verdict.claim.subject.text,
                "verdict": "right" if verdict.is_right else "wrong",
                "diagnosis": [slip.kind for slip in verdict.slips],
                "message": self._message(verdict),
                "read": spell(
                    in_pieces(verdict.claim.reading.expr.xreplace(verdict.claim.defined)), self._analysis.order
                ),
                "follows": verdict.follows,
            }
            for verdict in self._verdicts
        ]

    @property
    def summary(self) -> str:
        """Which line is the first wrong one, and what follows from it."""
        return self._words(report.summary(self._verdicts, self._say))

    def _json(self) -> dict[str, Any]:
        return {"format": FORMAT, "checks": self.checks, "first_wrong": self._first or None, "summary": self.summary}

    def __repr__(self) -> str:
        lines = []
        for number, verdict in enumerate(self._verdicts, 1):
            mark = f"{number}. " * (len(self._verdicts) > 1)
            word = self._say.word("verdicts.right" if verdict.is_right else "verdicts.wrong")
            lines.append(f"{mark}{self._as_read(verdict)}   [{word}]")
            lines += [" " * max(len(mark), 2) + line for line in self._explanation(verdict)]
        return "\n".join(lines + ["", self.summary] * bool(self.summary))

    def _as_read(self, verdict: Verdict) -> str:
        return f"{verdict.claim.subject.text} = {self._spelt(report.as_read(verdict.claim))}"

    def _explanation(self, verdict: Verdict) -> list[str]:
        say = self._say
        forms = [
            " ≈ ".join(map(self._spelt, sides)) + (self._words(say("verdicts.for", range=where)) if where else "")
            for sides, where in self._answers(verdict)
        ]
        lead = self._words(say("verdicts.exact" if verdict.is_right else "verdicts.answer"))
        said = self._words(report.remarks(verdict, self._analysis, say, self._first))
        return [said] * bool(said) + [f"{lead} {'; '.join(forms)}."] * bool(forms)

    def _answers(self, verdict: Verdict) -> list[tuple[list[sp.Expr], sp.Expr | None]]:
        return report.answers(verdict, self._analysis)

    def _message(self, verdict: Verdict) -> str:
        word = self._say("verdicts.right" if verdict.is_right else "verdicts.wrong")
        read = self._words(sentences([(*word, "."), self._say("verdicts.read")]))
        return " ".join((f"{read} {self._spelt(report.as_read(verdict.claim))}.", *self._explanation(verdict)))

    def _words(self, text: Text) -> str:
        return "".join(map(self._spelt, text)).replace("\u00a0", " ")

    def _spelt(self, part: Inline) -> str:
        if isinstance(part, Range):
            return " <= ".join(map(self._spelt, part.args))
        if isinstance(part, sp.Eq):
            return " = ".join(map(self._spelt, part.args))
        if isinstance(part, Measured):
            return f"{self._spelt(part.args[0])} {part.args[1].name}".replace(" °", "°")
        if isinstance(part, sp.Float):
            return self._decimals(f"{float(part):.6g}")
        if isinstance(part, sp.Basic):
            short = {x: sp.Float(f"{float(x):.12g}", "") for x in part.atoms(sp.Float)}
            part = (part.xreplace(short) if short else part).replace(Macaulay, self._bracket)
            return self._decimals(plain(part, self._analysis.order))
        return part.text if isinstance(part, Name) else str(part)

    def _bracket(self, inside: sp.Expr, power: sp.Expr) -> sp.Symbol:
        return sp.Symbol(f"<{self._spelt(inside)}>" + f"^{power}" * (power != 1))

    def _decimals(self, formula: str) -> str:
        return re.sub(r"(?<=\d)\.(?=\d)", ",", formula) if self._say.lang == "fr" else formula


class PointReport(Report):
    """A state serves as the analysis: the wording asks only for its problem, its field and its short forms."""

    def __init__(self, state: State, lines: Sequence[Line], lang: str) -> None:
        self._analysis, self._state, self._say = state, state, Language(lang)  # type: ignore[assignment]
        judged = point.judge(state, lines, self._say)
        self._verdicts = [verdict for verdict, _ in judged]
        self._findings = {finding.label: finding for _, finding in judged}
        self._first = report.first_wrong_line(self._verdicts)

    def _answers(self, verdict: Verdict) -> list[tuple[list[sp.Expr], sp.Expr | None]]:
        answers, found = super()._answers(verdict), self._findings[verdict.claim.subject.text]
        if not answers or found.value is None or found.expr == 0 or verdict.claim.reading.expr.free_symbols:
            return answers
        unit, scale = unit_for(self._state, found.value, found.dimension, found.kind)
        is_told = (unit and found.expr.is_number) or found.expr.is_Integer or found.expr.has(sp.acos)
        return [([found.expr] * (not is_told) + [measured(sp.Float(found.value / scale), unit)], None)]

    @cached_property
    def _document(self) -> Document:  # type: ignore[override]
        say, title = self._say, self._state.problem.title
        page = Page(self._state, say.lang)
        page.write(report.summary(self._verdicts, say))
        for verdict in self._verdicts:
            found = self._findings[verdict.claim.subject.text]
            word = say.word("verdicts.right" if verdict.is_right else "verdicts.wrong")
            page.blocks.append(Heading(say.word("verdicts.heading", quantity=found.label, verdict=word)))
            page.write(say("verdicts.read"))
            page.display([Equation((page.name_of(found), report.as_read(verdict.claim)))])
            is_shown = bool(self._answers(verdict))
            lead = say("verdicts.exact" if verdict.is_right else "verdicts.answer") * is_shown
            page.write(report.remarks(verdict, self._analysis, say, self._first), lead)
            if is_shown:
                page.display([page.result(found)])
        return page.document(say.word("verdicts.title_of", title=title) if title else say.word("verdicts.title"))
