"""Double integration of a straight beam, with Macaulay's brackets: one formula from end to end."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cmp_to_key

from ..algebra.calculus import derivative, substitute, substitute_all, varying
from ..algebra.elimination import Elimination
from ..algebra.exact import Exact
from ..algebra.stepped import Stepped, order
from ..energy.analysis import Analysis
from ..errors import InputError
from ..model.survey import ends_of_run
from ..statics.frame import Restraint
from ..statics.loading import Force
from ..statics.wrench import ROTATION
from . import bresse


@dataclass(frozen=True)
class Bracket:
    """`factor` times ⟨x - start⟩ to the `power`."""

    start: Exact
    power: int
    factor: Exact

    def integrated(self) -> "Bracket":
        return Bracket(self.start, self.power + 1, self.factor / (self.power + 1))


def obstacle(analysis: Analysis) -> str | None:
    """Why the method does not apply, if it does not."""
    if why := bresse.obstacle(analysis):
        return why
    elements = list(analysis.frame.elements.values())
    members = [element.member for element in elements]
    if not all(e.member.is_straight and e.curve.tangent[0] == 1 for e in elements) or not ends_of_run(members):
        return "it needs one horizontal beam whose members all run from left to right"
    if (
        len({m.stiffness.get("M") for m in members}) > 1
        or "M" not in members[0].stiffness
        or varying(_stiffness(analysis))
    ):
        return "it needs one constant EI"
    if any(m.joints or "V" in m.stiffness or any(force != "M" for _, force in m.releases) for m in members):
        return "it counts bending only, with no sliding or elastic joint"
    if analysis.loading.strains or any(analysis.solved.force(member.name, "N") for member in members):
        return "it takes transverse loads only"
    if any(support.angle != 0 for support in analysis.problem.supports.values()):
        return "it takes no turned support"
    terms = (term for member in members for _, term in analysis.released.force(member.name, "M").steps)
    if any(varying(term) not in ([], [analysis.field.s]) or varying(term.denominator) for term in terms):
        return "it takes loads that are polynomials in s"
    return None


def _stiffness(analysis: Analysis) -> Exact:
    return 1 / next(iter(analysis.frame.elements.values())).compliance["M"].steps[0][1]


class DoubleIntegration:
    def __init__(self, analysis: Analysis, constant: Callable[[str], Exact]) -> None:
        """`constant` makes a symbol: for "slope", "height", or the kink at a hinge named by its node."""
        if why := obstacle(analysis):
            raise InputError(f"double integration does not apply here: {why}; use the method bresse")
        self.analysis, self.field, self.stiffness = analysis, analysis.field, _stiffness(analysis)
        following = {member.ends[0]: member for member in analysis.problem.members.values()}
        (self.origin,) = set(following) - {member.ends[1] for member in following.values()}
        self.abscissa = {
            node: x - analysis.frame.nodes[self.origin][0] for node, (x, _) in analysis.frame.nodes.items()
        }
        self.length = self.abscissa[next(node for node in self.abscissa if node not in following)]
        self.moment = self._moment()
        self.constants = {name: constant(name) for name in ("slope", "height")}
        hinged = {m.ends[end] for m in following.values() for end, _ in m.releases}
        kinks = [node for node in following if node in hinged and node != self.origin]
        self.kinks = {node: constant(node) for node in kinks}
        self.slope = [term.integrated() for term in self.moment] + [
            Bracket(self.field.zero, 0, self.constants["slope"])
        ]
        self.slope += [Bracket(self.abscissa[node], 0, kink) for node, kink in self.kinks.items()]
        self.deflection = [term.integrated() for term in self.slope] + [
            Bracket(self.field.zero, 0, self.constants["height"])
        ]
        self.conditions = {r: self._gap(r) for r in analysis.frame.directions if r.axis and self._is_held(r)}
        self.values, self.free = self._solved()

    def _moment(self) -> list[Bracket]:
        s, steps = self.field.s.value, []
        for name, member in self.analysis.problem.members.items():
            start = self.abscissa[member.ends[0]]
            for low, high, f in self.analysis.general.force(name, "M").pieces():
                along = substitute(f, s - start)
                steps += [(start + low, along), (start + high, -along)]
        brackets = []
        for start, term in sorted(Stepped.of(self.length, steps).steps, key=lambda step: cmp_to_key(order)(step[0])):
            coefficients = substitute(term, s + start).coefficients(self.field.s)
            brackets += [Bracket(start, power, factor) for power, factor in enumerate(coefficients) if factor]
        return brackets

    def value(self, brackets: list[Bracket], x: Exact, before: bool = False) -> Exact:
        """Just beyond x, or just before."""
        active = (b for b in brackets if not b.start or order(x, b.start) >= before)
        return self.field.total(b.factor * (x - b.start) ** b.power if b.power else b.factor for b in active)

    def _is_held(self, restraint: Restraint) -> bool:
        """A clamp on a hinge holds no member's rotation."""
        members = self.analysis.problem.members.values()
        rigid = (m for m in members for end in (0, 1) if m.ends[end] == restraint.node and (end, "M") not in m.releases)
        return restraint.axis != ROTATION or any(rigid)

    def _gap(self, restraint: Restraint) -> Exact:
        frame = self.analysis.frame
        imposed = frame.settlements.get(restraint, self.field.zero)
        if restraint in frame.springs:
            imposed = -self.analysis.general[restraint] / frame.springs[restraint]
        return self.at(Force(restraint.node, None, restraint.axis, self.field.one)) - imposed * self.stiffness

    def at(self, force: Force) -> Exact:
        """EI times the deflection or the slope, in the redundants and the constants."""
        members = self.analysis.problem.members
        if force.at is None:
            x = self.abscissa[force.part]
            before = any(m.ends[0] == force.part and (0, "M") in m.releases for m in members.values())
        else:
            x = self.abscissa[members[force.part].ends[0]] + force.at
            before = force.at == self.analysis.frame.elements[force.part].curve.extent
        if not force.axis:
            return self.field.zero
        return self.value(self.slope if force.axis == ROTATION else self.deflection, x, before)

    def _solved(self) -> tuple[dict[object, Exact], bool]:
        analysis, constants = self.analysis, [*self.constants.values(), *self.kinks.values()]
        symbols = [x.generators[0].expr for x in (*constants, *analysis.unknowns)]
        rows = {r: {symbol: derivative(gap, symbol) for symbol in symbols} for r, gap in self.conditions.items()}
        right = {
            r: self.field.total(x * self.field.symbol(k).value for k, x in rows[r].items()) - gap
            for r, gap in self.conditions.items()
        }
        elimination = Elimination(rows, symbols, symbols[len(constants) :])
        values, _ = elimination.solve(right)
        is_free = any(symbol in elimination.free for symbol in symbols[: len(constants)])
        return {symbol: values.get(symbol, self.field.zero) for symbol in symbols}, is_free

    def final(self, x: Exact) -> Exact:
        return substitute_all(x, self.values)
