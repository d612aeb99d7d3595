"""The variants of a problem at a point. Each is worked afresh, since its values order the principal stresses."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import sympy as sp

from ...algebra.units import Measure
from ...derivation.application import stated_values
from ...derivation.continuum import work
from ...derivation.continuum.page import Page, unit_for
from ...derivation.continuum.statement import facet_words, statement
from ...derivation.document import Display, Document, Equation, Paragraph
from ...derivation.language import Text, sentences
from ...derivation.paper import Answer, Exercise, Question
from ...derivation.written import measured
from ...errors import InputError
from ...model.quantities import Formula
from ...strength.continuum import questions
from ...strength.continuum.problem import PointProblem
from ...strength.continuum.state import Finding, State
from .drawing import Pool
from .numbers import typed_number
from .plan import Degenerate, Layout, Plan, Task


class PointPool(Pool):
    """It yields finished exercises."""

    def __init__(self, plan: Plan, lang: str, key: str) -> None:
        self.plan, self.key, self.reasons, self.notes = plan, key, Counter(), []
        self.families = [_Family(layout, lang, plan.tolerance) for layout in plan.layouts]  # type: ignore[misc]


class _Family:
    def __init__(self, layout: Layout, lang: str, tolerance: float) -> None:
        assert isinstance(layout.problem, PointProblem)
        self.layout, self.problem, self.lang, self.tolerance = layout, layout.problem, lang, tolerance
        self.statement: Document | None = None

    def variant(self, measures: Mapping[sp.Symbol, Measure]) -> Exercise:
        values, units = {x: m.value for x, m in measures.items()}, {x: m for x, m in measures.items() if m.unit}
        try:
            state = State(replace(self.problem, values=values, measures=units))
            self._check_conditions(state)
            asked = [[_found(state, *pair) for pair in task.quantities.items()] for task in self.layout.tasks]
            page = Page(state, self.lang)
            page.has_headings = False
            statement(page, with_values=False)
            title = self.problem.title or page.say.word(f"point.title_{state.leading}")
            self.statement = self.statement or page.document(title)
            parts = [
                self._question(page, k, *pair) for k, pair in enumerate(zip(self.layout.tasks, asked, strict=True))
            ]
        except InputError as error:
            raise Degenerate(str(error)) from None
        data = [Paragraph(sentences([page.say("exam.data", values=stated_values(measures, self.lang))]))]
        given = "; ".join(f"{symbol} = {typed_number(measure, self.lang)}" for symbol, measure in measures.items())
        return Exercise(self.statement, tuple(data * bool(measures)), tuple(parts), given)

    def _check_conditions(self, state: State) -> None:
        for condition in self.layout.conditions:
            smaller, larger = (
                _found(state, side.text, side).value or 0 for side in (condition.smaller, condition.larger)
            )
            if smaller > larger or (condition.strict and smaller == larger):
                raise Degenerate(f'the condition "{condition.text}" fails')

    def _question(self, page: Page, number: int, task: Task, findings: Sequence[Finding]) -> Question:
        page.blocks = []
        work(page, findings)
        answers = [self._answer(page, finding, findings) for finding in findings]
        boxes = (Equation((x.label,), True, number=measured(sp.Float(x.value), x.unit)) for x in answers)
        numbers = Paragraph(page.say("exam.numbers")), Display(f"a{number}", tuple(boxes))
        text = (task.text,) if task.text else ()
        return Question(
            sentences([text, _wording(page, findings), *dict.fromkeys(_conventions(page, findings))]),
            task.points,
            tuple(page.blocks),
            numbers,
            tuple(answers),
        )

    def _answer(self, page: Page, finding: Finding, others: Sequence[Finding]) -> Answer:
        largest = max(abs(x.value or 0) for x in others if x.dimension == finding.dimension)
        unit, scale = unit_for(page.state, largest, finding.dimension, finding.kind)
        value = float(f"{(finding.value or 0) / scale:.10g}")
        # A share of zero would accept nothing else, not even the rounding of a sum that cancels.
        size = abs(value) or (largest / scale or 1) / 10
        return Answer(finding.question.text, page.name_of(finding), value, unit, float(f"{self.tolerance * size:.4g}"))


def _found(state: State, label: str, formula: Formula) -> Finding:
    assert isinstance(formula, questions.Question)
    return state.find(label, formula)


def _conventions(page: Page, findings: Sequence[Finding]) -> Iterator[Text]:
    """Books differ on these, and a student must know which one is marked."""
    state = page.state
    for item in (item for finding in findings for item in finding.question.items.values()):
        if item.rank is not None:
            yield page.text("ranked")
        if item.side is not None:
            greater, lesser = (page.label(replace(item, side=side)) for side in (0, 1))
            plane = state.principal("stress" if item.name == "sigma" else "strain").plane
            axes = sp.Tuple(*(page.axes.symbols[k] for k in plane))
            yield page.text("sides", plane=axes, greater=greater, lesser=lesser)
        if item.name == "principal_angle":
            first, second = (page.axes.symbols[k] for k in state.principal(state.leading).plane)
            yield page.text("angle_counted", angle=page.label(item), first=first, second=second)
        if item.facet and item.facet != page.problem.facet:
            key = "given_fibre" if item.name == "epsilon_n" else "given_facet"
            yield page.text(key, facet=facet_words(page, item.facet))
        if item.name == "tau" and state.is_signed(item.facet):
            yield page.text("shear_counted")


def _wording(page: Page, findings: Sequence[Finding]) -> Text:
    """Find the principal stresses σI and σII, and the greatest shear stress τmax."""
    groups: dict[str, list[Text]] = {}
    for finding in findings:
        item, name = finding.question.item, page.name_of(finding)
        noun = "" if item is None else "invariant" if item.name[0] in "IJ" else item.name
        noun = f"principal_{noun}" if item and item.rank is not None and noun != "direction" else noun
        noun = f"plane_{noun}" if item and item.side is not None else noun
        formula = page.name_of(replace(finding, label=finding.question.text))
        groups.setdefault(noun, []).append((name,) if name == formula else (name, " = ", formula))
    phrases = [
        page.text("named", noun=page.say(f"point_nouns.{noun}", len(labels)), labels=page.say.listed(labels))
        if noun
        else page.say.listed(labels)
        for noun, labels in groups.items()
    ]
    return page.text("find", items=page.say.listed(phrases))
