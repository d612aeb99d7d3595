"""Beams on an elastic bed: the equation and its functions, then the initial parameters of a plain beam."""

from collections.abc import Iterator

import sympy as sp

from ..algebra.calculus import substitute
from ..algebra.exact import Exact
from ..algebra.forms import bulk
from ..algebra.parse import S
from ..algebra.stepped import Stepped
from ..algebra.tree import expanded
from ..methods.initial_parameters import Span, Wave, begun
from ..model.members import PRESSURE
from ..statics.bed import Bed
from ..statics.frame import Restraint
from .document import Equation, Paragraph
from .forces import conventions
from .script import Script
from .written import Applied, Range, Slope, factors, terms

_ROLES = ("uy", "rz", "M", "V")


def _beds(script: Script) -> dict[str, Bed]:
    return {name: element.bed for name, element in script.frame.elements.items() if element.bed}


def theory(script: Script) -> None:
    say, letter, beds = script.say, script.notation.letter, _beds(script)
    script.heading("bed")
    moduli = {script.problem.members[name].foundation for name in beds}
    modulus = moduli.pop() if len(moduli) == 1 else sp.Symbol("k", positive=True)
    pressure = sp.Eq(letter(PRESSURE), factors(-1, modulus, letter("uy")), evaluate=False)
    elastic = {bed.beta.key: bed for bed in beds.values() if bed.beta}
    script.write(
        say("bed.pressure", pressure=pressure, v=letter("uy")),
        say("bed.rigid") if any(not bed.beta for bed in beds.values()) else (),
        say("bed.equation", v=letter("uy"), EI=script.notation.stiffness("M"), k=modulus) if elastic else (),
    )
    if elastic:
        s = script.field.s.value
        pairs = ((_krylov(script, bed, k, s), f) for bed in elastic.values() for k, f in enumerate(bed.krylov(s)))
        script.display(Equation((name, script.show(f))) for name, f in pairs)
        bed = next(iter(elastic.values()))
        first, last = (_krylov(script, bed, rank, s).args[0] for rank in (0, 3))
        rule = sp.Eq(Slope(first, S), factors(script.show(-4 * bed.beta**4), last), evaluate=False)
        script.write(say("bed.derivatives", rule=rule))


def _krylov(script: Script, bed: Bed, rank: int, at: Exact, start: Exact | None = None) -> sp.Expr:
    x = at - start if start else at
    betas = list(dict.fromkeys(other.beta.key for other in _beds(script).values() if other.beta))
    letters = "KLGHJ"[betas.index(bed.beta.key) % 5 :] + "F"
    name = script.notation.once(("krylov", bed.beta.key, rank), *(f"{letter}_{rank + 1}" for letter in letters))
    applied = Applied(name, terms(S, -script.show(start)) if start and at == script.field.s.value else script.show(x))
    script.definitions[applied] = expanded(bed.krylov(x)[rank])
    return applied


class _Beam:
    def __init__(self, script: Script) -> None:
        self.script, self.field = script, script.field
        self.spans = {name: Span(script.analysis, name, bed) for name, bed in _beds(script).items()}
        self.unknowns: dict[sp.Symbol, Exact] = {}
        self.initial = {name: list(self._initial(span)) for name, span in self.spans.items()}
        self.functions = {name: span.functions(self.initial[name]) for name, span in self.spans.items()}

    def sign(self, index: int) -> int:
        return self.script.frame.signs.get(_ROLES[index], 1)

    def _initial(self, span: Span) -> Iterator[Exact]:
        """A symbol for each parameter, unless the first end gives it at once."""
        script, problem = self.script, self.script.problem
        node = problem.members[span.member].ends[0]
        support = problem.supports.get(node)
        is_end = not any(member.ends[1] == node for member in problem.members.values())
        for index, value in enumerate(span.solved()):
            axis = (1, 2, 2, 1)[index]
            held, touched = (support and axis in support.imposed), (support and axis in support.axes)
            if held if index < 2 else is_end and not touched:
                yield value
                continue
            letter = script.notation.letter(_ROLES[index]).name
            symbol = script.notation.fresh(f"{letter}_{list(self.spans).index(span.member)}", f"{letter}_0")
            self.unknowns[symbol] = value * self.sign(index)
            script.define(symbol, self.unknowns[symbol])
            yield self.field.symbol(symbol).value * self.sign(index)

    def factor(self, member: str, x: Exact) -> sp.Expr:
        """1/EI, rather than 4β⁴/k."""
        given = self.script.exact(self.script.problem.members[member].stiffness["M"])
        return self.script.names.shortest(min(x, x * self.spans[member].stiffness / given, key=bulk), whole=True)

    def written(self, member: str, waves: list[Wave], at: Exact, sign: int = 1) -> sp.Expr:
        script, bed = self.script, self.spans[member].bed
        return terms(
            *(
                script.show(substitute(wave.factor, at) * sign)
                if wave.rank is None
                else factors(self.factor(member, wave.factor * sign), _krylov(script, bed, wave.rank, at, wave.start))
                for wave in waves
            )
        )

    def expressions(self, member: str) -> Iterator[Equation]:
        script, extent = self.script, self.script.frame.elements[member].curve.extent
        stretches = Stepped(extent).pieces(wave.start for wave in self.functions[member][0])
        for index in (0, 2):
            for low, high, _ in stretches:
                form = self.written(
                    member, begun(self.functions[member][index], low), self.field.s.value, self.sign(index)
                )
                yield Equation((self.name(member, index, S), form), where=Range(script.show(low), S, script.show(high)))

    def name(self, member: str, index: int, at: sp.Expr) -> sp.Expr:
        notation = self.script.notation
        return Applied(
            notation.letter(_ROLES[index]) if len(self.spans) == 1 else notation.subscripted(_ROLES[index], member), at
        )

    def at_end(self, member: str, end: int, index: int, times: Exact) -> sp.Expr:
        """One of the four quantities at an end, times a factor."""
        if not end:
            return self.script.names.shortest(self.initial[member][index] * times, True)
        extent = self.script.frame.elements[member].curve.extent
        name = self.name(member, index, self.script.show(extent))
        self.script.definitions[name] = self.written(member, self.functions[member][index], extent, self.sign(index))
        return factors(self.script.show(times * self.sign(index)), name)

    def conditions(self, node: str) -> Iterator[Equation]:
        script, frame, one = self.script, self.script.frame, self.field.one
        ends = [(name, end) for end in (1, 0) for name, m in script.problem.members.items() if m.ends[end] == node]
        support = script.problem.supports.get(node)
        for axis, motion, force in ((1, 0, 3), (2, 1, 2)):
            moved = [self.at_end(*end, motion, one) for end in ends]
            if support and axis in support.imposed:
                imposed = script.show(frame.settlements.get(Restraint(node, axis), self.field.zero))
                yield from (Equation((side, imposed)) for side in moved if side != imposed)
                continue
            yield from [Equation(tuple(moved))] * (len(moved) > 1)
            side = 1 if ends[0][1] else -1
            parts = [self.at_end(name, end, force, one * (side if end else -side)) for name, end in ends]
            for index, other in enumerate((1, 2)):
                springs = ((frame.directions[r], k) for r, k in frame.springs.items() if r.node == node)
                stiffness = self.field.total(k * d[axis] * d[other] for d, k in springs)
                parts.append(self.at_end(*ends[0], index, stiffness * side) if stiffness else sp.S.Zero)
            loads = (f for f in script.analysis.loading.forces if f.axis == axis and self._is_at(f.part, f.at, node))
            equation = Equation((terms(*parts), script.show(self.field.total(f.amount for f in loads) * side)))
            if any(x in self.unknowns or isinstance(x, Applied) for x in sp.preorder_traversal(equation.sides[0])):
                yield equation

    def _is_at(self, part: str, at: Exact | None, node: str) -> bool:
        if at is None:
            return part == node
        element = self.script.frame.elements[part]
        return element.member.ends[1] == node and at == element.curve.extent


def by_initial_parameters(script: Script) -> None:
    say, beam, letter = script.say, _Beam(script), script.notation.letter
    script.heading("initial_parameters")
    moment = sp.Eq(
        letter("M"), factors(beam.sign(2), script.notation.stiffness("M"), Slope(letter("rz"), S)), evaluate=False
    )
    script.write(conventions(script)[0], say("bed.initial", **{r: letter(r) for r in _ROLES}, moment=moment, s=S))
    script.display(equation for member in beam.spans for equation in beam.expressions(member))
    script.heading("end_conditions")
    conditions = {node: list(beam.conditions(node)) for node in script.problem.nodes}
    endless = [node for node, support in script.problem.supports.items() if support.endless]
    script.write(
        say("bed.dying", at=script.names_of(endless)) if endless else (),
        say("bed.conditions", at=script.names_of(node for node, equations in conditions.items() if equations)),
    )
    equations = [equation for equations in conditions.values() for equation in equations]
    script.display(equations)
    named = dict.fromkeys(
        x for equation in equations for side in equation.sides for x in sorted(side.atoms(Applied), key=str)
    )
    script.blocks.append(Paragraph(say("words.where")))
    script.display(Equation((name, script.definitions[name])) for name in named)
    script.write(say("bed.solution"))
    script.display((Equation((x, script.show(value))) for x, value in beam.unknowns.items()), role="parameters")
