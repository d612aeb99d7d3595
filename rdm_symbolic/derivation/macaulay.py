"""Double integration with Macaulay's brackets, written out."""

from dataclasses import replace

import sympy as sp

from ..algebra.exact import Exact
from ..methods.macaulay import Bracket, DoubleIntegration
from ..solution.answers import Motion
from ..solution.results import Result
from .compatibility import solve_for, solved_by
from .displacements import conclude, label_of, stretch
from .document import Equation, Name
from .script import Script
from .written import Applied, Macaulay, Range, Slope, factors, terms


class Brackets:
    def __init__(self, script: Script) -> None:
        self.script = script
        self.x = script.notation.fresh("x", "z", "xi", positive=True)
        self.method = DoubleIntegration(script.analysis, self.constant)

    def constant(self, role: str) -> Exact:
        return self.script.field.symbol(self.script.notation.fresh("C_1", *(f"C_{k}" for k in range(2, 99)))).value

    def written(self, brackets: list[Bracket], sign: int = 1) -> sp.Expr:
        def term(bracket: Bracket) -> sp.Expr:
            factor = self.script.names.shortest(bracket.factor * sign, whole=True)
            if not bracket.start:
                return factors(factor, self.x**bracket.power)
            return factors(factor, Macaulay(terms(self.x, -self.script.show(bracket.start)), sp.Integer(bracket.power)))

        return terms(*map(term, brackets))

    def integrate(self) -> None:
        script, say, method, notation = self.script, self.script.say, self.method, self.script.notation
        constants = [x.generators[0].expr for x in (*method.constants.values(), *method.kinks.values())]
        for symbol in constants:
            script.define(symbol, method.values[symbol])
        moment, slope, deflection = (Applied(notation.letter(role), self.x) for role in ("M", "rz", "uy"))
        stiffness, sign = script.show(method.stiffness), script.frame.signs["M"]
        where = Range(sp.S.Zero, self.x, script.show(method.length))
        script.definitions[deflection] = factors(1 / stiffness, self.written(method.deflection))
        script.definitions[slope] = Slope(deflection, self.x)
        script.definitions[moment] = factors(
            sign * stiffness, Slope(factors(1 / stiffness, self.written(method.slope)), self.x)
        )
        script.heading("double_integration")
        bracket = Macaulay(terms(self.x, -sp.Symbol("x_0")), sp.S.One)
        script.write(
            say("macaulay.moment", x=self.x, node=Name(method.origin), bracket=bracket, start=sp.Symbol("x_0"))
        )
        script.display([Equation((moment, self.written(method.moment, sign)), where=where)])
        kinks = say("macaulay.kinks", len(method.kinks), at=script.names_of(method.kinks)) if method.kinks else ()
        script.write(
            say(
                "macaulay.twice",
                curvature=sign * notation.letter("M") / stiffness,
                kinks=kinks,
                slope=slope,
                deflection=deflection,
            )
        )
        lines = ((slope, method.slope), (deflection, method.deflection))
        script.display(
            Equation((factors(stiffness, label), self.written(brackets)), where=where) for label, brackets in lines
        )
        script.heading("conditions")
        supports = dict.fromkeys(restraint.node for restraint in method.conditions)
        reasons = say("bresse.supports", len(supports), at=script.names_of(supports))
        if gaps := [gap for gap in method.conditions.values() if gap]:
            script.write(say("bresse.conditions", reasons=reasons))
            script.display(Equation((script.show(gap), sp.S.Zero)) for gap in gaps)
        solve_for(script, method.values, constants, method.free)

    def displacement(self, motion: Motion, result: Result | None) -> None:
        script, method = self.script, self.method
        general = (
            script.field.total(force.amount * method.at(force) for force in motion.found.forces) / method.stiffness
        )
        script.write(*stretch(script, motion), script.say("macaulay.read", values=solved_by(script)))
        found = replace(motion.found, value=method.final(general))
        conclude(script, motion, found, result, [label_of(script, motion, result), script.show(general)])
