"""The method of compatibility, written out: Navier-Bresse along each member, then the conditions."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from ..algebra.exact import Exact
from ..energy.work import Work
from ..methods.bresse import Compatibility, Leg, Unknown
from ..model.loads import End
from ..model.quantities import Formula, MemberMotion, NodeMotion
from ..solution.answers import Motion
from ..solution.results import Result
from ..statics.frame import Restraint
from ..statics.wrench import AXES, ROTATION, normal
from .displacements import conclude, label_of, stretch
from .document import Equation, Name
from .integrals import imposed_terms, spelt_out, work_terms
from .menabrea import chain
from .script import Script
from .system import settle_limits, solution
from .written import factors, terms


class Bresse:
    def __init__(self, script: Script) -> None:
        self.script, self.frame = script, script.frame
        self.method = Compatibility(script.analysis, self.constant)
        self.gauged = any(free.expr not in script.analysis.order.unknowns for free in self.method.free)

    def constant(self, unknown: Unknown) -> Exact:
        script = self.script
        if isinstance(unknown, NodeMotion):
            symbol = script.label(unknown)
        elif isinstance(unknown, MemberMotion):
            assert unknown.member and isinstance(unknown.at, End)
            symbol = self.of_end(unknown.member, unknown.at.value, unknown.axis)
        else:
            symbol = script.notation.fresh("g", "e")
        return script.field.symbol(symbol).value

    def of_end(self, name: str, end: int, axis: int) -> sp.Symbol:
        """The node's own symbol, unless a release or a joint lets the member's end move apart."""
        script, member = self.script, self.script.problem.members[name]
        parted = {force == "M" for at, force in member.releases if at == end} | (
            {True} if end in member.joints else set()
        )
        if (axis == ROTATION) not in parted:
            return script.label(NodeMotion(member.ends[end], axis))
        symbol = script.notation.subscripted(("ux", "uy", "rz")[axis], f"{member.ends[end]},{name}")
        script.meanings[symbol] = Formula("", symbol, {symbol: MemberMotion(name, axis, End(end))})
        return symbol

    def integrate(self) -> None:
        script, method = self.script, self.method
        script.heading("bresse")
        script.write(self.theorem(), *map(self.start, method.roots))
        for symbol in method.constants.values():
            self.explain(symbol.generators[0].expr, symbol)
        for leg in method.legs.values():
            self.leg(leg)
        self.close()

    def explain(self, symbol: sp.Symbol, value: Exact) -> None:
        """Where the structure may move freely, a displacement means what the constants chosen make it."""
        if self.gauged or symbol not in self.script.meanings:
            self.script.meanings.pop(symbol, None)
            self.script.define(symbol, self.method.final(value))

    def theorem(self) -> tuple:
        script = self.script
        curvature = script.notation.letter("M") * script.frame.signs["M"] / script.notation.stiffness("M")
        forces = {strand.force for strand in script.analysis.work.strands}
        others = script.say("bresse.others") if forces - {"M"} or script.analysis.loading.strains else ()
        return script.say(
            "bresse.theorem" if "M" in forces else "bresse.theorem_bars",
            curvature=curvature,
            others=others if "M" in forces else (),
        )

    def start(self, node: str) -> tuple:
        script = self.script
        held = {r.axis for r in self.frame.directions if r.node == node}
        known = [
            sp.Eq(script.label(NodeMotion(node, axis)), script.show(value), evaluate=False)
            for axis, value in enumerate(self.method.nodes[node])
            if value is not None
            and (axis in held or (axis < ROTATION and Restraint(node, axis) in self.method.constants))
        ]
        return (
            script.say("bresse.start", node=Name(node), known=script.say.listed(known))
            if known
            else script.say("bresse.start_free", node=Name(node))
        )

    def integrals(self, name: str, at: Exact, axis: int) -> list[sp.Expr]:
        script, lever = self.script, self.method.lever(name, at, axis)
        strands = {strand: c for strand, c in script.analysis.work.strands.items() if strand.member == name}
        found = work_terms(script, script.analysis.general, lever, Work(self.frame, strands, {}))
        found += [term for term in imposed_terms(script, lever) if term.kind == "strain"]
        return spelt_out(script, found, itemised=False) if found else [sp.S.Zero]

    def carried_sides(self, name: str, at: Exact, axis: int) -> list[sp.Expr]:
        """The displacement at s, from that of the member's first end."""
        arm = normal(self.frame.elements[name].curve.offset_at(at))
        turn = factors(self.script.show(arm[axis]), self.of_end(name, 0, ROTATION)) if axis < ROTATION else sp.S.Zero
        return [terms(self.of_end(name, 0, axis), turn, side) for side in self.integrals(name, at, axis)]

    def leg(self, leg: Leg) -> None:
        script, name = self.script, leg.member
        member, extent = script.problem.members[name], self.frame.elements[name].curve.extent
        near, equations = 1 - leg.forward, []
        for axis in AXES:
            for end, motion in enumerate((leg.start, leg.end)):
                self.explain(self.of_end(name, end, axis), motion[axis])
            label, value = self.of_end(name, near, axis), (leg.start, leg.end)[near][axis]
            if label != script.label(NodeMotion(member.ends[near], axis)) and script.show(value) != label:
                equations.append(chain(label, script.show(value)))
        for axis in (ROTATION, *range(ROTATION)):
            if (
                axis == ROTATION
                and script.notation.is_two_force(name)
                and member.is_bar
                and not any(self.method.strain_terms(name, extent)[ROTATION:])
            ):
                continue
            far, sides = self.of_end(name, 1, axis), self.carried_sides(name, extent, axis)
            if leg.forward:
                equations.append(chain(far, *sides, script.show(leg.end[axis])))
            else:
                equations += [chain(far, *sides), chain(self.of_end(name, 0, axis), script.show(leg.start[axis]))]
        script.write(
            script.say(
                "bresse.along" if leg.forward else "bresse.back", member=Name(name), node=Name(member.ends[near])
            )
        )
        script.display(equation for equation in equations if len(equation.sides) > 1)
        for axis, reached in enumerate(self.method.nodes[member.ends[1 - near]]):
            if reached is not None:
                self.explain(script.label(NodeMotion(member.ends[1 - near], axis)), reached)

    def close(self) -> None:
        script, say, method = self.script, self.script.say, self.method
        script.heading("conditions")
        supports = dict.fromkeys(c.place.node for c in method.closures if isinstance(c.place, Restraint))
        loops = dict.fromkeys(
            script.problem.members[c.place[0]].ends[c.place[1]] for c in method.closures if isinstance(c.place, tuple)
        )
        reasons = [say("bresse.supports", len(supports), at=script.names_of(supports))] if supports else []
        reasons += [say("bresse.loops", len(loops), at=script.names_of(loops))] if loops else []
        if reasons:
            script.write(say("bresse.conditions", reasons=say.listed(reasons)))
            script.display(Equation((script.show(closure.gap), sp.S.Zero)) for closure in method.closures)
        else:
            script.write(say("bresse.no_condition"))
        solve_for(script, method.values, [x.generators[0].expr for x in method.constants.values()], self.gauged)

    def displacement(self, motion: Motion, result: Result | None) -> None:
        script, found = self.script, motion.found
        general = self.method.displacement(found)
        inside = [force for force in found.forces if force.at is not None]
        sides = []
        if len(found.forces) == len(inside) == 1 and inside[0].amount == 1:
            assert inside[0].at is not None
            sides = self.carried_sides(inside[0].part, inside[0].at, inside[0].axis)
        script.write(
            *stretch(script, motion),
            script.say("bresse.inside" if inside else "bresse.at_nodes", values=solved_by(script)),
        )
        label = label_of(script, motion, result)
        conclude(
            script,
            motion,
            replace(found, value=self.method.final(general)),
            result,
            [label, *sides, script.show(general)],
        )


def solved_by(script: Script) -> tuple:
    return script.say("bresse.with", values=script.refs["redundants"]) if "redundants" in script.refs else ()


def solve_for(script: Script, values: dict, constants: Sequence[sp.Symbol], gauged: bool) -> None:
    """The redundants and the constants of integration."""
    settled = settle_limits(script)
    left = [index for index in range(len(script.analysis.redundants)) if index not in settled]
    if left or constants:
        script.write(script.say("bresse.gauge") if gauged else (), script.say("bresse.solution"))
        redundants = [solution(script, index, values[script.analysis.redundants[index].symbol]) for index in left]
        script.display([*redundants, *(Equation((x, script.show(values[x]))) for x in constants)], role="redundants")
