"""One variant's numbers: its data, the numerical application of each question, and the answers to be marked."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from ...algebra.units import FORCE, LENGTH, MOMENT, Dimension, Measure, sensible_unit
from ...derivation.application import applied, stated_values
from ...derivation.document import Block, Display, Equation, Inline, Name, Paragraph, Table
from ...derivation.language import sentences
from ...derivation.paper import Answer, Exercise, Question
from ...derivation.written import Extremum, measured
from ...model.members import Arc, ArcThrough
from ...model.roles import DIMENSION_OF
from .curves import greatest
from .regimes import Variant, curve_of, forms_of
from .wording import varies
from .working import Part

Kind = tuple[Dimension | None, str]


@dataclass(frozen=True)
class _Number:
    quantity: str
    label: sp.Expr
    value: float
    """In SI."""
    kind: Kind
    form: sp.Expr | None = None


def exercise_of(variant: Variant, tolerance: float) -> Exercise:
    working, measures = variant.working, variant.measures
    say = working.script.say
    numbers = [list(_numbers(variant, part)) for part in working.parts]
    sheet = _Sheet(variant, [number for row in numbers for number in row], tolerance)
    questions = (sheet.question(f"a{k}", *pair) for k, pair in enumerate(zip(working.parts, numbers, strict=True)))
    data = [Paragraph(sentences([say("exam.data", values=stated_values(measures, say.lang))]))] if measures else []
    given = [f"{symbol} = {typed_number(measure, say.lang)}" for symbol, measure in measures.items()]
    text = "; ".join(filter(None, (*given, variant.layout.choices)))
    return Exercise(working.statement, tuple(data), tuple(questions), text)


def typed_number(measure: Measure, lang: str) -> str:
    number = f"{float(measure.number):.12g}" if measure.number.is_Rational else str(measure.number)
    return f"{number.replace('.', ',') if lang == 'fr' else number} {measure.unit}".strip()


def _numbers(variant: Variant, part: Part) -> Iterator[_Number]:
    script, geometry, dimensions = variant.working.script, variant.geometry, variant.regime.dimensions
    for found, label in zip(part.asked.results, part.labels, strict=True):
        formula = found.formula
        kind = (dimensions.of_formula(formula), dimensions.kind_of(formula)) if dimensions else (None, "")
        if varies(script, found):
            curves = (curve_of(geometry, str(next(iter(formula.members))), piece) for piece in found.answer.pieces)
            yield _Number(f"max(abs({formula.text}))", _largest(label), greatest(curves), kind)
        else:
            yield _Number(formula.text, label, geometry.number(next(forms_of(found))), kind, found.expr)
    for force in () if part.asked.results else part.asked.forces:
        label, value = _largest(script.notation.letter(force)), greatest(variant.forces[force])
        yield _Number(f"max(abs({force}()))", label, value, (DIMENSION_OF[force] if dimensions else None, ""))


def _largest(label: sp.Expr) -> sp.Expr:
    return Extremum(sp.core.symbol.Str("max"), sp.Abs(label, evaluate=False))


class _Sheet:
    """Numbers of one kind share the unit that suits the largest of them."""

    def __init__(self, variant: Variant, numbers: Sequence[_Number], tolerance: float) -> None:
        self.variant, self.tolerance, self.say = variant, tolerance, variant.working.script.say
        self.sizes: dict[Kind, float] = {}
        for number in numbers:
            self.sizes[number.kind] = max(abs(number.value), self.sizes.get(number.kind, 0))
        if variant.regime.dimensions:
            length, force = variant.geometry.size, self.sizes.get((FORCE, ""), 0)
            self.sizes[LENGTH, ""] = max(length, self.sizes.get((LENGTH, ""), 0))
            self.sizes[MOMENT, ""] = self.sizes.get((MOMENT, "")) or force * length

    def unit(self, kind: Kind) -> tuple[str, float]:
        return ("", 1.0) if kind[0] is None else sensible_unit(self.sizes.get(kind, 0), kind[0], kind[1])

    def question(self, label: str, part: Part, numbers: Sequence[_Number]) -> Question:
        task, say = part.asked.task, self.say
        answers = [self.answer(number) for number in numbers]
        blocks: list[Block] = []
        if task.topic == "degree":
            degree = self.variant.regime.analysis.equilibrium.degree
            answers = [Answer("degree", say.word("exam.degree_label"), degree, "", 0)]
        elif part.asked.forces and not part.asked.results:
            blocks += self.ordinates(f"{label}t", part.asked.forces)
            blocks.append(Paragraph(say("exam.peaks", len(numbers))))
        else:
            blocks.append(Paragraph(say("exam.numbers")))
        if numbers:
            blocks.append(Display(label, tuple(map(self.equation, numbers, answers))))
        return Question(part.text, task.points, part.blocks, tuple(blocks), tuple(answers))

    def answer(self, number: _Number) -> Answer:
        unit, scale = self.unit(number.kind)
        value = float(f"{number.value / scale:.10g}")
        # A share of zero would accept nothing else, not even the rounding of a sum that cancels.
        size = abs(value) or (self.sizes[number.kind] / scale or 1) / 10
        return Answer(number.quantity, number.label, value, unit, float(f"{self.tolerance * size:.4g}"))

    def equation(self, number: _Number, answer: Answer) -> Equation:
        measures, equation = self.variant.measures, Equation((number.label,), boxed=True)
        if number.form is not None:
            values = {symbol: measure.value for symbol, measure in measures.items()}
            # Where the form holds numbers in SI, values in other units would not go with them.
            typed = {} if self.variant.layout.problem.has_literals else measures
            equation = applied(number.label, number.form, values, typed, None, value=answer.value, with_form=False)
        return replace(equation, number=measured(sp.Float(answer.value), answer.unit))

    def ordinates(self, label: str, forces: Sequence[str]) -> list[Block]:
        """At the ends of each stretch, and wherever a diagram turns."""
        variant, say, notation = self.variant, self.say, self.variant.working.script.notation
        dimensions, curves = variant.regime.dimensions, [variant.forces[force] for force in forces]
        units = [self.unit((x if dimensions else None, "")) for x in (LENGTH, *map(DIMENSION_OF.get, forces))]
        noises = [1e-7 * greatest(row) for row in curves]
        rows: list[tuple[Inline, ...]] = []
        last, has_lengths = None, False
        for stretch in zip(*curves, strict=True):
            member, low, high = stretch[0].member, stretch[0].low, stretch[0].high
            is_arc = isinstance(variant.layout.problem.members[member].shape, Arc | ArcThrough)
            has_lengths |= not is_arc
            for share in sorted({0, 1, *(share for curve in stretch for share in curve.peaks)}):
                at = low + (high - low) * share
                place = f"{self.figures(math.degrees(at))}°" if is_arc else self.figures(at / units[0][1])
                values = [x if abs(x := c.at(share)) > noise else 0 for c, noise in zip(stretch, noises, strict=True)]
                cells = (place, *(self.figures(x / scale) for x, (_, scale) in zip(values, units[1:], strict=True)))
                if (member, cells) != last:
                    rows.append(("" if last and last[0] == member else Name(member), *cells))
                last = member, cells
        names = list(dict.fromkeys(unit for unit, _ in (units if has_lengths else units[1:]) if unit))
        lead = say("exam.ordinates", len(forces), units=say("exam.in_units", units=say.listed(names)) if names else ())
        variables = {notation.variable(member) for member in variant.layout.problem.members}
        position = variables.pop() if len(variables) == 1 else say.word("exam.position")
        return [Paragraph(lead), Table(label, ("", position, *map(notation.letter, forces)), tuple(rows), 2)]

    def figures(self, x: float) -> str:
        """As text, which costs nothing to set."""
        rounded = float(f"{x:.4g}")
        return f"{rounded + 0.0:.9g}".replace("-", "−").replace(".", "," if self.say.lang == "fr" else ".")
