"""A single column by its differential equation and its end conditions, as Euler solved it."""

from collections.abc import Iterator

import sympy as sp

from ..algebra.exact import Exact
from ..algebra.parse import S
from ..strength.buckling.critical import Buckling, Root
from ..strength.buckling.ends import Hold, holds
from ..strength.buckling.equation import Group
from .document import Equation, Inline, Name
from .language import Text
from .script import Script
from .written import Applied, factors, terms

_SPRINGS = ("kappa", "rho", "eta", "zeta")


def is_column(study: Buckling) -> bool:
    """One uniform member, held by nothing but supports and springs."""
    struts = [strut for group in study.groups for strut in group.struts]
    return (
        study.is_exact
        and len({(strut.member, strut.low.key) for strut in struts}) == 1
        and struts[0].length == study.analysis.frame.elements[struts[0].member].curve.extent
        and all(group.side > 0 and not group.shear for group in study.groups)
        and all(holds(study.skeleton, strut) for strut in struts)
        and not any(term.softening for term in study.skeleton.terms)
    )


def as_number(script: Script, x: Exact) -> sp.Expr:
    """In decimals, where the problem's own numbers make it a long one."""
    form = script.show(x)
    is_plain = form.is_Integer or (form.is_Rational and not script.problem.has_literals)
    return form.evalf() if form.is_number and not is_plain else form


class Column:
    """In one plane."""

    def __init__(self, script: Script, study: Buckling, group: Group, index: int) -> None:
        self.script, self.study, self.group, self.strut = script, study, group, group.struts[index]
        self.angle = group.symbol
        self.length = script.show(group.length)
        notation, plane = script.notation, self.strut.force
        self.letter = notation.once(("mode", plane), *(("w", "z") if plane == "My" else ("v", "y")))
        stems = ("d", "e", "b") if plane == "My" else ("c", "a", "b")
        self.constants = [notation.once(("mode", plane, k), *(f"{x}_{k}" for x in stems)) for k in range(1, 5)]
        self.springs: dict[sp.Expr, sp.Expr] = {}
        """The name of each stiffness, as a pure number."""
        ends = holds(study.skeleton, self.strut)
        assert ends
        self.conditions = [(end, *pair) for end, hold in enumerate(ends) for pair in self._conditions(end, hold)]

    def _deflection(self, order: int, at: sp.Expr) -> sp.Expr:
        return Applied(sp.Symbol(self.letter.name + "'" * order) if order else self.letter, at)

    def _shapes(self) -> list[sp.Expr]:
        return [sp.S.One, S / self.length, sp.sin(self.angle * S / self.length), sp.cos(self.angle * S / self.length)]

    def _conditions(self, end: int, hold: Hold) -> Iterator[tuple[str, list[sp.Expr]]]:
        """Each with its name, and the coefficients of the constants in it."""
        u, side = self.angle, 1 if end else -1
        sin, cos = sp.sin(u * end), sp.cos(u * end)
        deflection, slope = sp.Matrix([1, end, sin, cos]), sp.Matrix([0, 1, u * cos, -u * sin])

        def spring(stiffness: Exact, power: int) -> sp.Expr:
            ratio = self.script.show(stiffness * self.group.flexibility * self.group.length**power)
            return self.springs.setdefault(ratio, self.script.notation.once(("spring", ratio), *_SPRINGS))

        if hold.deflection is None:
            yield "deflection", [*deflection]
        elif hold.deflection:
            yield "spring", [*(spring(hold.deflection, 3) * deflection - side * sp.Matrix([0, u**2, 0, 0]))]
        else:
            yield "shear", [*sp.Matrix([0, 1, 0, 0])]
        if hold.rotation is None:
            yield "slope", [*slope]
        elif hold.rotation:
            yield "coil", [*(spring(hold.rotation, 1) * slope - side * u**2 * sp.Matrix([0, 0, sin, cos]))]
        else:
            yield "moment", [*sp.Matrix([0, 0, sin, cos])]

    def _mode(self) -> list[sp.Expr]:
        """The constants where the determinant vanishes: the minors of the three conditions that are then most apart."""
        point, rows = self.study.point, sp.Matrix([row for _, _, row in self.conditions])
        rows = rows.xreplace({name: ratio for ratio, name in self.springs.items()})
        force = point(self.group.constant) + self.study.number * point(self.group.growing)
        root = point(self.group.length) * (force * point(self.group.flexibility)) ** 0.5
        values = {x: point.number(x) for x in rows.free_symbols - {self.angle}} | {self.angle: root}
        numbers = rows.xreplace(values).evalf()
        if abs(numbers.det()) > 1e-7 * max(map(abs, numbers)):
            return [sp.S.Zero] * 4
        best = max(range(4), key=lambda i: sum(abs(numbers.minor(i, j)) for j in range(4)))
        return [rows.cofactor(best, j) for j in range(4)]

    def work(self, compression: sp.Expr, parameter: Equation) -> None:
        script, say, strut = self.script, self.script.say, self.strut
        general = sum(c * shape for c, shape in zip(self.constants, self._shapes(), strict=True))
        script.definitions |= dict(zip(self.constants, self._mode(), strict=True))
        script.definitions |= {self._deflection(k, S): sp.diff(general, S, k) for k in (0, 2, 4)}
        along = script.range(strut.member, script.field.zero, self.group.length)
        about = () if strut.force == "M" else say("buckling.about", axis=sp.Symbol(strut.force[1]))
        script.write(say("column.bent", v=self._deflection(0, S), member=Name(strut.member), about=about))
        bending = factors(as_number(script, 1 / self.group.flexibility), self._deflection(4, S))
        script.display(
            [Equation((terms(bending, factors(compression, self._deflection(2, S))), sp.S.Zero), where=along)]
        )
        script.write(say("column.general"))
        written = terms(*(factors(c, shape) for c, shape in zip(self.constants, self._shapes(), strict=True)))
        script.display([Equation((self._deflection(0, S), written)), parameter])
        self._ends()

    def _ends(self) -> None:
        script, say, nodes = self.script, self.script.say, self.script.problem.members[self.strut.member].ends
        rows, claims = list[list[Inline]](), []
        for end, kind, row in self.conditions:
            total = terms(*(_times(x, c) for x, c in zip(row, self.constants, strict=True)))
            claims.append(Equation((total, sp.S.Zero)))
            rows.append([Name(nodes[end]), say.word(f"column.{kind}"), sp.Eq(total, 0, evaluate=False)])
        if self.springs:
            script.definitions |= {name: ratio for ratio, name in self.springs.items()}
            script.write(say("column.springs", len(self.springs)))
            script.display(Equation((name, ratio)) for ratio, name in self.springs.items())
        script.write(say("column.ends"))
        script.table(["", "", say.word("column.condition")], rows, 2, claims)

    def shape(self, root: Root) -> Text:
        """The mode, where it is the same for all proportions."""
        if root.group is not self.group or root.parameter is None:
            return ()
        constants = [x.xreplace({self.angle: root.parameter}) for x in self._mode()]
        if not all(x.is_number for x in constants) or not any(constants := [sp.N(x, chop=1e-9) for x in constants]):
            return ()
        unit = next(x for x in constants if x)
        shares = (
            sp.nsimplify(y) if abs(y - round(y)) < 1e-9 else sp.Float(y, 4) for y in (x / unit for x in constants)
        )
        angle = root.parameter.evalf(5) if root.is_rounded else root.parameter
        shapes = (shape.xreplace({self.angle: angle}) for shape in self._shapes())
        return self.script.say("column.mode", shape=terms(*map(factors, shares, shapes)))


def _times(coefficient: sp.Expr, constant: sp.Expr) -> sp.Expr:
    """With the constant before a sine, where it cannot be read as part of the angle."""
    plain, wave = coefficient.as_independent(sp.sin, sp.cos, as_Add=False)
    return factors(plain, constant, wave)
