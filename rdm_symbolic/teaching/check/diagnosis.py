"""Why a formula is wrong: the slips that would each give it exactly."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import sympy as sp
from mpmath import mpf

from ...algebra import progress
from ...algebra.parse import S
from ...algebra.tree import expanded
from ...algebra.units import NUMBER
from ...derivation.document import Name
from ...derivation.language import Language
from ...energy.analysis import Analysis
from ...energy.work import kind_of, part_of
from ...errors import InputError, RdmError
from ...model.dimensions import Dimensions, infer
from ...model.quantities import Formula, InternalForce, MemberMotion, NodeMotion, Quantity, Reaction
from ...model.questions import read_question, spell_quantity
from ...model.space import PLANE, is_moment
from ...numeric import NumericSolution, evaluate, solve_numerically
from . import slips
from .agreement import TELLING, Agreement
from .claims import Claim
from .expected import shares
from .hypotheses import Hypothesis, hypotheses
from .limits import of_limits
from .rounding import Values
from .slips import Slip
from .strength import of_strength

MOST_SLIPS = 3
_MEMBERS_SOLVED = 1500
"""Over all hypotheses, so that a large structure tries only the likeliest."""
_NUMERIC_ERROR = 1e-19
"""As a part of the size typical of a result."""


class Diagnosis:
    def __init__(self, analysis: Analysis, say: Language) -> None:
        self.analysis, self.problem, self.say = analysis, analysis.problem, say
        self._solved: dict[tuple[object, ...], NumericSolution | None] = {}

    @cached_property
    def dimensions(self) -> Dimensions:
        return infer(self.problem)

    @cached_property
    def hypotheses(self) -> list[Hypothesis]:
        return hypotheses(self.problem, self.say)[: _MEMBERS_SOLVED // len(self.problem.members)]

    def slips(self, claim: Claim, agreement: Agreement) -> list[Slip]:
        """One of each kind, the likeliest first."""
        found = list(self._of_dimension(claim, agreement))
        if found and claim.measure:
            return found
        is_absurd = any(slip.kind == "dimension" for slip in found)
        found += slips.of_sign(agreement, claim.subject, self.problem, self.say)
        if all(slip.kind != "sign" for slip in found):
            found += slips.of_factor(agreement, self.say)
        if agreement.looseness < TELLING or len(agreement.points) > 1:
            found += slips.of_swap(agreement, self.dimensions, self.say)
            found += self._of_origin(claim, agreement)
            found += of_limits(claim.subject.formula, agreement, self.analysis, self.say)
            found += of_strength(claim.subject.formula, agreement, self.analysis, self.say)
            if not is_absurd and all(slip.rank for slip in found):
                found += self._of_structure(claim, agreement)
                found += self._of_component(claim, agreement)
                found += self._of_shares(claim, agreement)
                found += slips.of_one_term(agreement, self.say)
        likeliest: dict[str, Slip] = {}
        for slip in sorted(found, key=lambda slip: slip.rank):
            likeliest.setdefault(slip.kind, slip)
        return list(likeliest.values())[:MOST_SLIPS]

    def _of_dimension(self, claim: Claim, agreement: Agreement) -> Iterator[Slip]:
        say, member = self.say, next(iter(claim.subject.formula.members), None)
        if claim.measure:
            if self.dimensions.of_formula(claim.subject.formula) not in (None, claim.measure.dimension):
                yield Slip("dimension", 0, say("slips.unit", unit=claim.measure.unit))
        elif agreement.fixed or (agreement.right.found and agreement.right.found.unknown_roots):
            return
        elif (stray := slips.stray_power(agreement)) is not None:
            is_pure = self.dimensions.of(stray, member) == NUMBER
            yield (
                Slip("factor", 5, say("slips.factor", k=stray))
                if is_pure
                else Slip("dimension", 2.2, say("slips.power", k=stray))
            )
        elif (
            agreement.right.expr != 0
            and self.dimensions.agree(agreement.typed.expr, agreement.right.expr, member) is False
        ):
            is_mixed = self.dimensions.agree(agreement.typed.expr, agreement.typed.expr, member) is False
            yield Slip("dimension", 6, say("slips.mixed" if is_mixed else "slips.dimension"))

    def _of_origin(self, claim: Claim, agreement: Agreement) -> Iterator[Slip]:
        for name in claim.subject.formula.members:
            element = self.analysis.frame.elements[str(name)]
            (first, second), extent = element.member.ends, expanded(element.curve.extent)
            origins = {second: extent} | self._in_line(first, second, extent)
            yield from slips.of_origin(agreement, first, origins, self.say)

    def _in_line(self, first: str, second: str, length: sp.Expr) -> dict[str, sp.Expr]:
        """Books count x from the end of the whole beam: the other nodes of a member's line, with their positions."""
        start = self.problem.nodes[first]
        offsets = {node: [x - o for x, o in zip(at, start, strict=True)] for node, at in self.problem.nodes.items()}
        chord, planes = offsets[second], list(combinations(self.problem.space.translations, 2))
        return {
            node: sum(x * d for x, d in zip(at, chord, strict=True)) / length
            for node, at in offsets.items()
            if node not in (first, second)
            and all(sp.expand(at[i] * chord[j] - at[j] * chord[i]) == 0 for i, j in planes)
        }

    def _of_component(self, claim: Claim, agreement: Agreement) -> Iterator[Slip]:
        """In space, the right value of another component at the same place."""
        formula, same = claim.subject.formula, Hypothesis("swap", 2.4, (), self.problem)
        if self.problem.space is PLANE or agreement.right.found is None or agreement.typed.expr == 0:
            return
        for other in self._alike(formula.single):
            if self._gives(agreement, same, replace(formula, quantities={formula.expr: other})):
                name = spell_quantity(other, self.problem)
                yield Slip(same.kind, same.rank, self.say("slips.component", other=name))

    def _alike(self, quantity: Quantity | None) -> Iterator[Quantity]:
        space = self.problem.space
        if isinstance(quantity, InternalForce):
            forces = (f for f in space.forces if f != quantity.force and is_moment(f) == is_moment(quantity.force))
            yield from (replace(quantity, force=force) for force in forces)
        elif isinstance(quantity, Reaction | NodeMotion | MemberMotion):
            axes = (k for k in space.axes if k != quantity.axis and space.turns(k) == space.turns(quantity.axis))
            yield from (replace(quantity, axis=axis) for axis in axes)

    def _of_shares(self, claim: Claim, agreement: Agreement) -> Iterator[Slip]:
        """The redundants are right, and a part is missing from the last sum."""
        right, say = agreement.right, self.say
        with self.analysis.field.scope(right.facts):
            parts = list(shares(claim.subject, right, self.analysis))
        groups: dict[tuple[str | None, str | None], list[sp.Expr]] = {}
        for store, share in parts if len(parts) > 1 else ():
            for key in ((part_of(store), None), (None, kind_of(store)), (part_of(store), kind_of(store))):
                groups.setdefault(key, []).append(expanded(share))
        for (part, kind), terms in groups.items():
            if agreement.explained_by(right.expr - sp.Add(*terms)):
                phrase = "share" if kind is None else "energy" if part is None else "energy_of"
                word = say(f"stores.{kind}") if kind else ()
                yield Slip("omitted", 3.3, say(f"slips.{phrase}", member=Name(str(part)), kind=word, kinds=word))
                return

    def _of_structure(self, claim: Claim, agreement: Agreement) -> Iterator[Slip]:
        right, subject = agreement.right, claim.subject
        if right.found is None:
            return
        named: set[str] = set()
        is_linear = not right.found.answer.limits
        for done, hypothesis in enumerate(self.hypotheses):
            progress.report("looking for the slip", done, len(self.hypotheses))
            if hypothesis.kind in named:
                continue
            try:
                formula = read_question(subject.formula.text, hypothesis.problem)
            except RdmError:
                continue
            if self._gives(agreement, hypothesis, formula):
                named.add(hypothesis.kind)
                yield Slip(hypothesis.kind, hypothesis.rank, hypothesis.words)
            elif is_linear and hypothesis.reversal and self._gives(agreement, hypothesis, formula, is_reversed=True):
                yield Slip("sign", hypothesis.rank, hypothesis.reversal)

    def _gives(self, agreement: Agreement, hypothesis: Hypothesis, formula: Formula, is_reversed: bool = False) -> bool:
        """Whether the altered structure gives the typed formula. If `is_reversed`, what it lacks acts the other way."""

        def answer(values: Values) -> mpf:
            solution = self._solution(hypothesis, values)
            value = solution.value(formula, values.get(S))
            if is_reversed:
                value = 2 * value - evaluate(agreement.right.expr, values)
            if values in agreement.points:
                return value
            # At extreme proportions the answer may be smaller than the error of the numeric method.
            typed = evaluate(agreement.typed.expr, values)
            return typed if abs(value - typed) < _NUMERIC_ERROR * solution.scale(formula) else value

        return agreement.explained_by(answer)

    def _solution(self, hypothesis: Hypothesis, values: Values) -> NumericSolution:
        symbols = {x: n for x, n in values.items() if x != S}
        if (key := (hypothesis, *symbols.items())) not in self._solved:
            self._solved[key] = None
            self._solved[key] = solve_numerically(hypothesis.problem, symbols)
        if (solution := self._solved[key]) is None:
            raise InputError("this structure does not stand")
        return solution
