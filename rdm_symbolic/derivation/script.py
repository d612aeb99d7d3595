"""A derivation while it is being written: its blocks so far, its names, and the forms of its quantities."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp

from ..algebra.calculus import lift, varying
from ..algebra.exact import Exact
from ..algebra.field import Fact
from ..algebra.forms import size
from ..algebra.hyperbolic import has_waves
from ..algebra.ordering import Order
from ..algebra.parse import S
from ..algebra.stepped import Stepped
from ..algebra.tidy import definitions
from ..algebra.tree import expanded, replaced
from ..energy.analysis import Analysis
from ..methods.symmetry import Mirror
from ..model.members import PRESSURE, Path
from ..model.quantities import Formula, InternalForce, Quantity, Reaction
from ..model.roles import measured_as
from ..model.space import NATURAL, PLANE, SPACE
from ..model.survey import reactions_of, symbols_of
from ..solution.answers import Motion
from ..solution.conditions import long_conditions
from ..solution.results import Result
from ..statics.frame import Restraint
from ..statics.redundants import Candidate
from ..statics.states import State
from .abbreviations import Abbreviations
from .amounts import position_key
from .application import in_units
from .decimals import in_decimals
from .document import Block, Display, Document, Equation, Heading, Inline, Name, Paragraph, Ref, Table
from .language import Language, Text, sentences
from .notation import Notation
from .scene import Figure
from .written import Range

_UNWIELDY, _REARRANGED = 20, 14


@dataclass(frozen=True)
class Options:
    lang: str = "en"
    method: str = "energy"
    detail: str = "normal"
    notation: str = "standard"
    rename: Mapping[str, str] = field(default_factory=dict)
    symmetry: bool = True


class Script:
    def __init__(
        self,
        analysis: Analysis,
        results: Sequence[Result],
        options: Options,
        reserved: Iterable[sp.Symbol] = (),
        questions: Iterable[Formula] = (),
    ) -> None:
        """`reserved` and `questions` hold symbols that the document will use besides those of the results."""
        self.analysis, self.results, self.options = analysis, results, options
        self.frame, self.problem, self.field = analysis.frame, analysis.problem, analysis.field
        self.say = Language(options.lang)
        self.sought = tuple(results)
        """All the results, while an exam narrows `results` to those of one question."""
        asked = {x.name for result in results for x in symbols_of(result.formula)}
        asked |= {s.section.symbol.name for r in results for s in r.answer.steps if isinstance(s, Motion) and s.section}
        asked |= {x.name for x in (*reserved, *(x for formula in questions for x in symbols_of(formula)))}
        asked |= {name.name for name in self.field.names.values()}
        asked |= {x.name for result in results if result.answer.limits for x in result.expr.free_symbols}
        symbols = {*self.problem.symbols, *asked, *(r.symbol.name for r in analysis.redundants)}
        self.notation = Notation(self.problem, symbols, options.notation, options.rename)
        self.blocks: list[Block] = []
        self.meanings: dict[sp.Basic, Formula] = {}
        self.definitions: dict[sp.Basic, sp.Basic] = {**definitions(self.field)}
        self.names = Abbreviations(analysis, self.notation)
        self.refs: dict[str, Ref] = {}
        """The displays that later steps cite, by role."""
        self.answered: set[Result] = set()
        self.said: set[str] = set()
        """The remarks that are made once only."""
        self.weights: dict[str, int] = dict.fromkeys(self.frame.elements, 1)
        """The members that are worked, each with the number of members that it stands for."""
        self.mirrors: Sequence[Mirror] = ()
        self.applies_values = False
        """A last step gives the numbers, so that a boxed closed form need not."""
        # The document's own names come first: a result called M_A, or N, must not displace them.
        for role in (*self.frame.space.forces, "W"):
            self.notation.letter(role)
        for reaction in reactions_of(self.problem):
            self.notation.reaction(reaction)
        for asked_for in (result.formula.single for result in results):
            if isinstance(asked_for, InternalForce) and asked_for.member:
                self.notation.subscripted(asked_for.force, asked_for.member)
        self._given = {r: self.notation.given(r.label) for r in results}
        self._count = 0
        self._sentences: list[Text] = []

    def show(self, x: Exact, member: str | None = None) -> sp.Expr:
        """The short form of a quantity; on a member, in that member's own variable."""
        return self.on(member, self.names.shortest(x))

    def on(self, member: str | None, expr: sp.Expr) -> sp.Expr:
        variable = self.notation.variable(member) if member else S
        return expr if variable is S else replaced(expr, {S: variable})

    def force(self, x: Exact, member: str | None = None) -> sp.Expr:
        """A force as statics gives it: a term for each cause, unless another form is shorter."""
        extent = self.frame.elements[member].curve.extent if member and varying(x) else None
        key = ("force", x.key, extent and extent.key, self.names.version)
        if key not in self.field.memo:
            with self.field.between(self.field.zero, extent) if extent else nullcontext():
                if has_waves(x):
                    return self.show(x, member)
                causes = [g for g in x.numerator.generators if g.expr in self.analysis.tidy.causes]
                forms = [whole := self._gathered(x, causes)]
                if x.size <= _REARRANGED:
                    forms += [whole := self.names.shortest(x, whole=True), self._gathered(x, varying(x.numerator))]
            is_minus_a_sum = (
                whole.is_Mul and whole.args[0] == -1 and len(whole.args) == 2 and size(whole) == size(whole, 0)
            )
            self.field.memo[key] = whole if is_minus_a_sum else min(forms, key=lambda form: size(form, minus=0))
        return self.on(member, self.field.memo[key])

    def _gathered(self, x: Exact, generators: Sequence) -> sp.Expr:
        parts = (
            math.prod((g.value**k for g, k in zip(generators, powers, strict=True)), start=coefficient)
            for powers, coefficient in x.collect(generators).items()
        )
        return sp.Add(*(self.names.shortest(part, whole=True) for part in parts))

    def range(self, member: str, low: Exact, high: Exact, variable: sp.Symbol | None = None) -> sp.Expr:
        return Range(self.show(low), variable or self.notation.variable(member), self.show(high))

    @cached_property
    def ends(self) -> dict[str, sp.Expr]:
        return {name: self.show(element.curve.extent) for name, element in self.frame.elements.items()}

    def label(self, quantity: Quantity | Candidate) -> sp.Expr:
        """The name of a quantity, which the document from now on explains."""
        if isinstance(quantity, Restraint):
            shares = {sp.Dummy(): Reaction(quantity.node, axis) for axis in self.frame.space.axes}
            weights = map(self.analysis.tidy, self.frame.directions[quantity])
            label = self.notation.reaction(quantity)
            self.meanings[label] = Formula("", sum(x * w for x, w in zip(shares, weights, strict=True)), shares)
            return label
        label, placeholder = self.notation.quantity(quantity, self.ends), sp.Dummy()
        self.meanings[label] = Formula("", placeholder, {placeholder: quantity})
        return label

    def formula(self, formula: Formula) -> sp.Expr:
        for quantity in formula.quantities.values():
            self.label(quantity)
        label = self.notation.formula(formula, self.ends)
        self.meanings.setdefault(label, formula)
        return label

    def name_of(self, result: Result) -> sp.Expr:
        """The user's name for a result, or else its formula."""
        varies = any(not self.notation.is_two_force(str(member)) for member in result.formula.members)
        if (
            (given := self._given.get(result)) is None
            or varies
            or (result.formula.members and not isinstance(result.formula.single, InternalForce))
        ):
            return self.formula(result.formula)
        self.meanings[given] = result.formula
        return given

    def boxed(self, result: Result, form: sp.Expr | None = None) -> Equation:
        self.answered.add(result)
        assert result.answer.value is not None
        form = self.show(result.answer.value) if form is None else form
        if result.value is None:
            return Equation((self.name_of(result), form), boxed=True, number=result.approximation)
        number = in_units(result.value, result.dimension, result.kind)
        if form.is_Float or (result.unit and form.is_number and form != 0):
            return Equation((self.name_of(result),), boxed=True, number=number)
        is_known = form.is_Integer or (self.applies_values and not result.expr.is_number)
        return Equation((self.name_of(result), form), boxed=True, number=None if is_known else number)

    def conditions(self, origins: Sequence[str]) -> tuple[list[Fact], Text]:
        """The facts to be stated; and a sentence in place of the long ones, unless every detail is wanted."""
        facts = [fact for fact in self.field.facts if fact.origin in origins]
        left_out = [] if self.options.detail == "full" else long_conditions(facts)
        return [fact for fact in facts if fact not in left_out], self.say("extremes.governing") if left_out else ()

    def position_unit(self, member: str) -> str:
        """That of `s`, where the problem has units."""
        if not self.problem.has_units or isinstance(self.problem.members[member].shape, Path):
            return ""
        return "m" if position_key(self.problem, member) == "point" else "rad"

    def is_unwieldy(self, value: Exact) -> bool:
        """Too long to print once more: it is better left in terms of the redundants, which are known by then."""
        return bool(self.analysis.redundants) and value.size > _UNWIELDY

    def stated(self, label: sp.Expr, form: sp.Expr, quantity: Quantity | None) -> Equation:
        """A final value, boxed if it was asked for."""
        for result in self.results:
            if quantity is not None and result.formula.single == quantity and result not in self.answered:
                equation = self.boxed(result, form)
                return Equation(
                    tuple(dict.fromkeys((equation.sides[0], label, *equation.sides[1:]))), True, number=equation.number
                )
        if quantity is not None and self.problem.has_literals and form.is_number and form != 0:
            return Equation((label,), number=in_units(float(form), *measured_as(quantity, self.frame.space)))
        return Equation((label,) if form.is_Float else (label, form), number=rounded(form))

    def define(self, name: sp.Basic, value: Exact | sp.Basic) -> None:
        self.definitions[name] = expanded(value) if isinstance(value, Exact) else value

    def exact(self, expr: sp.Expr) -> Exact:
        return lift(self.field, expr)

    def heading(self, key: str, n: int = 1) -> None:
        self.blocks.append(Heading(self.say.word(f"headings.{key}", n)))

    def write(self, *texts: Text) -> None:
        if parts := sentences(texts):
            self._sentences = [text for text in texts if text]
            self.blocks.append(Paragraph(parts))

    def continue_with(self, text: Text) -> None:
        """End the paragraph that announced a display with these words instead."""
        last = self.blocks.pop()
        assert isinstance(last, Paragraph)
        self.blocks.append(Paragraph((*last.parts, " ", *text)))

    @contextmanager
    def aside(self, text: Text) -> Iterator[None]:
        """For a display that must come before the one which the last sentence announces."""
        lead: Text = ()
        before: list[Text] = []
        if self.blocks[-1] == Paragraph(sentences(self._sentences)):
            self.blocks.pop()
            before = self._sentences
            if not str(before[-1][-1]).endswith("."):
                *before, lead = before
        self.write(*before, text)
        yield
        self.write(lead or self.say("energy.added"))

    def display(self, equations: Iterable[Equation], conclusion: Equation | None = None, role: str = "") -> Ref:
        return self._numbered(Display(self._next_label(), tuple(equations), conclusion), role)

    def table(
        self,
        header: Sequence[Inline],
        rows: Sequence[Sequence[Inline]],
        keys: int,
        claims: Iterable[Equation] = (),
        role: str = "",
    ) -> Ref:
        return self._numbered(
            Table(self._next_label(), tuple(header), tuple(map(tuple, rows)), keys, tuple(claims)), role
        )

    def _next_label(self) -> str:
        self._count += 1
        return f"e{self._count}"

    def _numbered(self, block: Display | Table, role: str) -> Ref:
        self.blocks.append(block)
        if role:
            self.refs[role] = Ref(block.label)
        self.explain_names()
        return Ref(block.label)

    def explain_names(self) -> None:
        """Define the abbreviations that the text has just begun to use."""
        if new := self.names.first_used_in(_mathematics(self.blocks[-1])):
            self.definitions.update(new)
            word = {Figure: "in_figure", Paragraph: "here"}.get(type(self.blocks[-1]), "where")
            self.blocks.append(Paragraph(self.say(f"words.{word}")))
            self.blocks.append(Display(self._next_label(), tuple(Equation(pair) for pair in new.items())))

    def axis(self, axis: int) -> str:
        """Its name in the keys of phrases."""
        return "xyz"[axis] if self.frame.space is PLANE else self.frame.space.motions[axis]

    def direction(self, axis: int, sense: str) -> Text:
        """Of a force or a couple. `sense` is "plus" or "minus"."""
        return self.say(f"directions.{sense}_{'y' if axis == self.problem.vertical else self.axis(axis)}")

    @cached_property
    def forces(self) -> list[str]:
        """The internal forces, under the names by which the members are worked."""
        own = {force for element in self.frame.elements.values() for force in element.own(self.frame.space.forces)}
        own |= {strand.force for strand in self.analysis.work.strands} | {f for _, f in self.analysis.loading.strains}
        return [force for force in (*PLANE.forces, *SPACE.forces[1:], *NATURAL.values(), PRESSURE) if force in own]

    def force_in(self, state: State, member: str, force: str) -> Stepped:
        """Nothing, where the member is worked under other names."""
        element = self.frame.elements[member]
        is_own = force in (*element.own(self.frame.space.forces), *element.compliance)
        is_own = is_own or (member, force) in self.analysis.loading.strains
        return state.force(member, force) if is_own else Stepped(element.curve.extent)

    def names_of(self, parts: Iterable[str]) -> Text:
        return self.say.listed(map(Name, parts))

    def titled(self, phrase: str) -> Document:
        """The document of a study, whose subject follows the problem's own title."""
        title, subject = self.problem.title, self.say.word(phrase)
        return self.document(
            self.say.word("studies.title", title=title, subject=subject) if title else subject.capitalize()
        )

    def document(self, title: str) -> Document:
        order = self.analysis.order
        loads = {*order.loads, self.notation.letter("Q")}
        variables = {self.notation.variable(member) for member in self.problem.members}
        order = Order(
            loads,
            order.stiffnesses,
            [*order.unknowns, *(label for label in self.meanings if not label.is_Add and not label.is_Mul)],
            variables,
        )
        blocks = tuple(map(in_decimals, self.blocks) if self.problem.has_literals else self.blocks)
        return Document(
            title,
            self.options.lang,
            blocks,
            order,
            self.notation.renames,
            self.meanings,
            self.definitions,
            tuple(redundant.symbol for redundant in self.analysis.redundants),
        )


def rounded(form: sp.Expr) -> sp.Expr | None:
    """The decimal value of a pure number."""
    return form.evalf() if form.is_number and not form.is_Integer else None


def _mathematics(block: Block) -> list[sp.Basic]:
    if isinstance(block, Display):
        equations = [*block.equations, *filter(None, [block.conclusion])]
        parts: Iterable[object] = (part for equation in equations for part in (*equation.sides, equation.where))
    else:
        parts = (
            (cell for row in block.rows for cell in row) if isinstance(block, Table) else getattr(block, "parts", ())
        )
    return [part for part in parts if isinstance(part, sp.Basic)]
