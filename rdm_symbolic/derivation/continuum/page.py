"""A derivation at a point while it is being written: its blocks, its letters, and its numbers in their units."""

import re
from collections.abc import Callable, Hashable, Iterable

import sympy as sp

from ...algebra.forms import size
from ...algebra.parse import NAME
from ...algebra.units import STRESS, Dimension, sensible_unit
from ...strength.continuum.coordinates import AXES, PAIRS, Index, Tensor
from ...strength.continuum.questions import MEASURES, SIDES, Item
from ...strength.continuum.state import Finding, State
from ..document import Block, Display, Document, Equation, Heading, Inline, Paragraph
from ..language import Language, Text, sentences
from ..written import Applied, Terms, Verbatim, measured

Measure = tuple[Dimension | None, str]
MEASURE = {"stress": MEASURES["sigma"], "strain": MEASURES["epsilon"]}
LETTER = {"stress": "sigma", "strain": "varepsilon"}
ROMAN = ("I", "II", "III")
_LETTERS = {
    **{"sigma": "sigma", "epsilon": "varepsilon", "gamma": "gamma", "deviator": "s", "incompatibility": "eta"},
    **{"mean": "sigma_m", "von_mises": "sigma_VM", "tresca": "sigma_T", "dilatation": "varepsilon_v"},
    **{
        "tau": "tau_n",
        "epsilon_n": "varepsilon_n",
        "traction": "T",
        "principal_angle": "theta_p",
        "W": "w",
        "direction": "n",
    },
}
_PLAIN, _WIDEST_MATRIX, _LONGEST = 8, 36, 45


def unit_for(state: State, value: float, dimension: Dimension | None, kind: str) -> tuple[str, float]:
    """And its SI value. All the stresses of a problem share one."""
    if kind == "angle":
        return "°", float(sp.pi / 180)
    if dimension is None or not state.problem.has_units:
        return "", 1.0
    if kind in ("strain", "energy"):
        return ("µm/m", 1e-6) if kind == "strain" else ("kJ/m³", 1e3)
    for power, mark in enumerate(("", "²", "³"), 1):
        if dimension == STRESS**power:
            numbers = (state.tidy.number(state.tidy(x)) for x in state.tensor().values())
            unit, scale = sensible_unit(max((abs(n) for n in numbers if n), default=value or 1e6), STRESS)
            return unit + mark, scale**power
    return sensible_unit(value, dimension, kind)


def rounded(value: float) -> sp.Expr:
    return sp.Float(f"{value:.4g}") if value else sp.S.Zero


def bracket(letter: str) -> sp.Expr:
    """The matrix of a tensor."""
    return Verbatim(sp.core.symbol.Str(f"[{letter}]" if len(letter) == 1 else f"[\\{letter}]"))


def operator(name: str, argument: sp.Expr) -> sp.Expr:
    return Verbatim(sp.core.symbol.Str(f"\\operatorname{{{name}}}{argument.args[0].name}"))


def column(entries: Iterable[sp.Expr]) -> sp.Basic:
    return sp.ImmutableMatrix(list(entries))


def _centre_first(form: sp.Basic) -> sp.Basic:
    """A point of Mohr's circle reads from the centre: then comes the radius, or the cosine and the sine."""

    def rank(term: sp.Expr) -> int:
        has_root = any(x.exp == sp.S.Half and x.base.is_Add for x in term.atoms(sp.Pow))
        return 2 if term.has(sp.sin) else int(has_root or term.has(sp.cos))

    moving = sorted(filter(rank, form.args), key=rank) if form.is_Add else []
    centre = [term for term in form.args if term not in moving]
    return Terms(sp.Add(*centre), *moving) if moving and centre else form


class Page:
    def __init__(self, state: State, lang: str) -> None:
        self.state, self.problem, self.axes, self.tidy = state, state.problem, state.axes, state.tidy
        self.say, self.blocks = Language(lang), list[Block]()
        self.has_headings = True
        self._done: set[Hashable] = set()
        self._count = 0

    def follow(self, document: Document) -> None:
        self.blocks += document.blocks
        self._count = max(int(label[1:]) for label in document.numbers)

    def once(self, step: Callable[..., None], *arguments: Hashable, **options: object) -> None:
        if (step, arguments) not in self._done:
            self._done.add((step, arguments))
            step(self, *arguments, **options)

    def heading(self, key: str) -> None:
        heading = Heading(self.say.word(f"point_headings.{key}"))
        if self.has_headings and heading not in self.blocks:
            self.blocks.append(heading)

    def text(self, key: str, n: int = 1, /, **slots: Inline | Text) -> Text:
        return self.say(f"point.{key}", n, **slots)

    def write(self, *texts: Text) -> None:
        if parts := sentences(texts):
            self.blocks.append(Paragraph(parts))

    def display(self, equations: Iterable[Equation]) -> None:
        self._count += 1
        self.blocks.append(Display(f"e{self._count}", tuple(equations)))

    def document(self, title: str) -> Document:
        renames = {"phi": "varphi", **self.problem.rename}
        return Document(title, self.say.lang, tuple(self.blocks), self.state.order, renames)

    def letter(self, name: str) -> sp.Symbol:
        """Starred where the problem has a symbol of that name."""
        return sp.Symbol(name + "*" * (name in self.problem.symbols))

    def component(self, letter: str, index: Index) -> sp.Symbol:
        return sp.Symbol(f"{letter}_{self.axes.spelt(index, greek=True)}")

    def label(self, item: Item) -> sp.Expr:
        if item.criterion:
            return self.letter(f"k_{_LETTERS[item.criterion].partition('_')[2]}")
        stem = _LETTERS.get(item.name, item.name)
        if item.side is not None:
            return self.letter(f"{stem}_{SIDES[item.side]}")
        if item.rank is not None:
            return sp.Symbol(f"{stem}_{ROMAN[item.rank]}" + f",{self.axes.spelt(item.index, True)}" * bool(item.index))
        letter = self.component(stem, item.index) if item.index else self.letter(stem)
        if not item.facet or item.facet == self.problem.facet:
            return letter
        return Applied(letter, *map(self.angle, item.facet)) if len(item.facet) == 1 else Applied(letter, *item.facet)

    def angle(self, angle: sp.Expr) -> sp.Expr:
        degrees = angle * 180 / sp.pi
        return measured(rounded(float(degrees)), "°") if degrees.is_Rational else angle

    def name_of(self, finding: Finding) -> sp.Expr:
        question = finding.question
        if finding.label != question.text and re.fullmatch(NAME, finding.label):
            return sp.Symbol(finding.label)
        return question.expr.xreplace({x: self.label(item) for x, item in question.items.items()})

    def is_in_numbers(self, form: sp.Basic, measure: Measure) -> bool:
        """Its closed form then says no more than its value."""
        is_awkward = measure[1] in ("angle", "strain") or size(form) > _PLAIN
        return (self.problem.has_literals and not form.is_Symbol and not (-form).is_Symbol) or (
            not form.free_symbols and is_awkward
        )

    def equation(self, label: sp.Basic, *sides: sp.Basic, measure: Measure = MEASURE["stress"]) -> Equation:
        """label = ... = the closed form, which comes last; then its value, where it has one."""
        *steps, form = sides
        value, sides = self.tidy.number(form), (*steps, _centre_first(form))
        if value is None or form == 0 or (form.is_Integer and not self.problem.has_units):
            # A form that is too long to read is left to the line that defines it.
            kept = steps if steps and size(form) > 2 * _LONGEST else sides
            return Equation(tuple(dict.fromkeys((label, *kept))))
        unit, scale = unit_for(self.state, value, *measure)
        kept = steps if self.is_in_numbers(form, measure) or size(form) > _LONGEST else sides
        number = measured(sp.Float(f"{value / scale:.12g}") if value else sp.S.Zero, unit * bool(value))
        return Equation(tuple(dict.fromkeys((label, *kept))), number=number)

    def found(self, item: Item, *steps: sp.Basic) -> Equation:
        return self.equation(self.label(item), *steps, self.state.form(item), measure=MEASURES[item.name])

    def result(self, finding: Finding) -> Equation:
        found = self.equation(self.name_of(finding), finding.expr, measure=(finding.dimension, finding.kind))
        return Equation(found.sides, True, number=found.number)

    def array(self, label: sp.Basic, matrix: sp.Basic, measure: Measure, *steps: sp.Basic) -> Equation:
        """A matrix or a column in closed form, and in numbers if every symbol has a value."""
        values = [self.tidy.number(x) for x in matrix]
        is_exact = not self.problem.has_units and all(x.is_Integer for x in matrix)
        if None in values or is_exact or not any(values):
            return Equation((label, *steps, matrix))
        unit, scale = unit_for(self.state, max(abs(x or 0) for x in values), *measure)
        numbers = measured(sp.ImmutableMatrix(*matrix.shape, [rounded((x or 0) / scale) for x in values]), unit)
        is_exact = all(abs(float(rounded(x / scale)) * scale / x - 1) < 1e-12 for x in values if x)
        has_form = not all(self.is_in_numbers(x, measure) for x in matrix if x != 0)
        has_form = has_form and all(size(x) <= _LONGEST for x in matrix)
        sides = (label, *steps, *[matrix] * has_form)
        return Equation((*sides, numbers)) if is_exact else Equation(sides, number=numbers)

    def tensor(self, letter: str, tensor: Tensor, measure: Measure, *steps: sp.Basic) -> list[Equation]:
        forms = sp.ImmutableMatrix([[self.tidy(tensor[i, j]) for j in AXES] for i in AXES])
        is_flat = self.state.is_ply and letter in (LETTER["strain"], "e")
        return self.matrix(letter, forms[:2, :2] if is_flat else forms, measure, *steps)

    def matrix(self, letter: str, forms: sp.Basic, measure: Measure, *steps: sp.Basic) -> list[Equation]:
        """Whole if it fits the page, and else component by component."""
        width = sum(max(map(size, forms.col(j))) for j in range(forms.cols))
        if width <= _WIDEST_MATRIX or not forms.free_symbols:
            return [self.array(bracket(letter), forms, measure, *steps)]
        listed = [
            self.equation(self.component(letter, p), forms[p], measure=measure) for p in PAIRS if p[1] < forms.cols
        ]
        return [Equation((bracket(letter), *steps))] * bool(steps) + listed
