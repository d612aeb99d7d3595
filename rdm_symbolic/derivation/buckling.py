"""Buckling, written out: the axial forces, the stability functions, the characteristic equation, its lowest root."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ..algebra.exact import Exact
from ..algebra.forms import size
from ..algebra.points import Point
from ..errors import RdmError
from ..model.quantities import Critical
from ..model.space import PLANE, is_moment
from ..statics.equilibrium import Freedom
from ..strength.buckling.critical import Buckling
from ..strength.buckling.equation import Group
from ..strength.buckling.skeleton import Own
from .arrays import Arrays
from .bold import bold
from .document import Equation, Inline, Name
from .figures.limits import LimitFigures
from .language import Text
from .script import Script
from .written import factors, terms

_MOST_GROUPS, _MOST_FREEDOMS, _IN_LINE = 6, 7, 14


class _Writer:
    def __init__(self, script: Script, study: Buckling) -> None:
        self.script, self.study, self.say, self.field = script, study, script.say, script.field
        self.equation, self.groups = study.characteristic, study.groups
        self.letter = self.equation.letter
        self.factor = self.field.symbol(self.letter).value
        self.label = script.label(Critical("buckling"))
        script.definitions[self.letter] = self.label

    def forces(self) -> None:
        script, rows = self.script, list[list[Inline]]()
        script.heading("compression")
        struts = [x for x in self.study.skeleton.struts if x.is_loaded]
        for strut in (x for x in struts if x.force == script.frame.space.bendings[0]):
            force = terms(script.show(strut.constant), factors(self.letter, script.force(strut.growing, strut.member)))
            rows.append([Name(strut.member), script.range(strut.member, strut.low, strut.high), force])
        opening = self.say("buckling.factor", factor=self.letter)
        flexure = self.say("buckling.flexure") if script.frame.space is not PLANE else ()
        if len(rows) == 1:
            script.write(opening, self.say("buckling.one_force", member=rows[0][0], force=rows[0][2]), flexure)
        else:
            script.write(opening, flexure, self.say("buckling.forces"))
            script.table(["", "", self.say.word("buckling.compression")], rows, 2)

    def parameter(self, group: Group) -> Equation:
        square = group.square(self.factor)
        radicand = self.script.names.shortest(square / group.length**2, whole=True)
        form = factors(self.script.show(group.length), sp.Pow(radicand, sp.S.Half, evaluate=False))
        self.script.definitions[group.symbol] = form
        own = self.equation.parameter(group)
        return Equation((group.symbol, form, *([] if group.symbol in own.symbols else [self.script.show(own)])))

    def functions(self) -> dict[Group, tuple[Exact, Exact]]:
        """Defines the parameters and the stability functions, and gives the struts' stiffnesses in them."""
        script, say, bending = self.script, self.say, {}
        groups = sorted(self.groups, key=lambda group: (len(group.symbol.name), group.symbol.name))
        script.heading("stability")
        if not groups:
            script.write(say("buckling.rigid"))
            return {}
        if len(groups) > _MOST_GROUPS or not self.study.is_exact:
            script.write(say("buckling.many" if self.study.is_exact else "buckling.series"), self._for(self.groups[:1]))
            script.display([self.parameter(self.groups[0])])
            return {}
        script.write(self._for(groups))
        script.display(map(self.parameter, groups))
        equations = []
        for k, group in enumerate(groups):
            mark = f"_{k + 1}" * (len(groups) > 1)
            near, far = (script.notation.fresh(*(x + mark for x in pair)) for pair in (("S", "A"), ("C", "B")))
            span, u = group.length * group.flexibility, group.symbol
            even = u * (sp.cot if group.side > 0 else sp.coth)(u / 2)
            slip = script.show(2 * group.shear / (group.length * span))
            odd = u**2 / terms((2 - even) * group.side, factors(slip, u**2))
            script.definitions |= {near: (odd + even) / 2, far: (odd - even) / 2}
            equations += [Equation((terms(near, -far), even)), Equation((terms(near, far), odd))]
            first, second = (self.field.symbol(x).value for x in (near, far))
            bending[group] = (first - second) / span, (first + second) / span
            if not k:
                names = {"near": near, "far": far, "EI": script.notation.stiffness(group.struts[0].force)}
        shear = say("buckling.shear") if any(group.shear for group in groups) else ()
        script.write(shear, say("buckling.moments", **names))
        script.display(equations)
        return bending

    def _for(self, groups: list[Group]) -> Text:
        def named(group: Group) -> Iterator[Text]:
            for force in dict.fromkeys(strut.force for strut in group.struts):
                members = dict.fromkeys(strut.member for strut in group.struts if strut.force == force)
                about = () if force == "M" else self.say("buckling.about", axis=sp.Symbol(force[1]))
                yield *self.script.names_of(members), *about

        listed = (self.say("buckling.for", symbol=g.symbol, members=self.say.listed(named(g))) for g in groups)
        return self.say("buckling.parameters", len(groups), listed=self.say.listed(listed))

    def freedom(self, freedom: Hashable) -> sp.Symbol:
        notation, space = self.script.notation, self.script.frame.space
        if isinstance(freedom, Freedom):
            return notation.subscripted(space.motions[freedom.axis], freedom.node)
        assert isinstance(freedom, Own)
        member, cut, force = freedom
        role = ("rz" if space is PLANE else f"r{force[1].replace('t', 'x')}") if is_moment(force) else "uy"
        ends = self.script.problem.members[member].ends
        last = len({x.low.key for x in self.study.skeleton.struts if x.member == member})
        return notation.subscripted(role, f"{member},{({0: ends[0], last: ends[1]}).get(cut, cut)}")

    def determinant(self, bending: dict[Group, tuple[Exact, Exact]]) -> None:
        script, say, freedoms = self.script, self.say, self.study.skeleton.freedoms
        if not freedoms:
            script.write(say("buckling.no_freedom"))
            return
        if not self.study.is_exact or len(bending) < len(self.groups) or len(freedoms) > _MOST_FREEDOMS:
            script.write(say("buckling.large", len(freedoms)))
            return
        factor = self.equation.factor if len(self.groups) == 1 else self.factor
        script.write(say("buckling.matrix", len(freedoms), freedoms=say.listed(map(self.freedom, freedoms))))
        arrays = Arrays(script)
        arrays.add(bold("K"), self.equation.matrix(bending, factor))
        arrays.display()

    def _at_root(self) -> Point:
        study = self.study
        point = study.point.moved({self.letter: study.number})
        return point.moved({g.symbol: abs(point(g.square(self.factor))) ** 0.5 for g in self.groups})

    def root(self) -> None:
        script, say, study, equation = self.script, self.say, self.study, self.equation
        script.heading("critical")
        roots, point = study.lowest(), self._at_root()
        functions = sorted(equation.functions, key=lambda f: abs(point(f)) / _scale(f, point))
        forms = [equation.written(function) for function in functions]
        counted = say("buckling.count")
        if forms and sum(map(size, forms)) < 90:
            is_one = len(roots) == 1 or len(forms) == 1
            form = forms[0] if is_one else factors(*forms)
            others = say.listed(sp.Eq(x, 0, evaluate=False) for x in forms[1:])
            script.write(say("buckling.vanishes" if self.groups else "buckling.polynomial"))
            script.display([Equation((form, sp.S.Zero))])
            after = say("buckling.others", len(forms) - 1, others=others) if is_one and forms[1:] else ()
            if after and sum(map(size, forms[1:])) > _IN_LINE:
                after = say("buckling.higher", len(forms) - 1)
        else:
            after = say("buckling.determinant")
        valued = say("extremes.valued") if study.valued else ()
        if not roots:
            script.write(after, say("buckling.implicit", unknown=equation.unknown))
        elif len(roots) > 1:
            script.write(after, counted, say("buckling.least"))
        elif (root := roots[0]).group and root.parameter is not None:
            value = sp.Eq(
                root.group.symbol, root.parameter.evalf(6) if root.is_rounded else root.parameter, evaluate=False
            )
            strut = root.group.struts[0]
            plane = (
                ()
                if strut.force == "M"
                else say("buckling.plane", member=Name(strut.member), axis=sp.Symbol(strut.force[1]))
            )
            script.write(after, counted, valued, plane, say("buckling.lowest", root=value))
        else:
            script.write(after, counted, valued, say("buckling.lowest_factor"))
        least = sp.Min(*(script.show(x.factor) for x in roots), evaluate=False) if len(roots) > 1 else None
        form = script.show(study.factor()) if least is None else least
        final = script.stated(self.label, form, Critical("buckling"))
        if len(roots) == 1 and roots[0].is_rounded and (group := roots[0].group):
            # The rounded coefficient hides how the factor follows from the root.
            general = script.show(group.factor(self.field.symbol(group.symbol).value ** 2))
            at = final.sides.index(self.label) + 1
            final = replace(final, sides=(*final.sides[:at], general, *final.sides[at:]))
        script.display([final])

    def lengths(self, asked_only: bool) -> None:
        """Of the members asked for; or else of the one nearest to buckling on its own, where that is plain."""
        script, study = self.script, self.study
        quantities = (q for r in script.results for q in r.formula.quantities.values())
        asked = [q for q in quantities if isinstance(q, Critical) and q.member]
        new = [q for q in asked if repr(q) not in script.said]
        members = dict.fromkeys(str(q.member) for q in new)
        script.said.update(map(repr, new))
        plain = [x.group.struts[0].member for x in study.lowest() if x.group and len(study.lowest()) == 1]
        plain = [] if asked_only else plain
        equations = []
        for member in members or plain:
            for kind in ("effective_length", "slenderness"):
                with suppress(RdmError):
                    value = study.slenderness(member) if kind == "slenderness" else study.effective_length(member)
                    quantity = Critical(kind, member)
                    equations.append(script.stated(script.label(quantity), script.show(value), quantity))
        if equations:
            both = self.say("buckling.slenderness") if len(equations) > len(members or plain) else ()
            script.write(self.say("buckling.length", members=script.names_of(members or plain), more=both))
            script.display(equations)


def _scale(function: Exact, point: Point) -> float:
    """How much it changes as its root moves a little."""
    moving = [x for x in function.symbols if x in point.values]
    return max(abs(point.moved({x: float(point.number(x)) * 1.01})(function)) for x in moving) or 1.0


def buckling(script: Script, study: Buckling, figures: LimitFigures) -> None:
    writer = _Writer(script, study)
    if "buckling" in script.said:
        writer.lengths(asked_only=True)
        return
    script.said.add("buckling")
    writer.forces()
    writer.determinant(writer.functions())
    writer.root()
    # In an exam, a later question may ask for them.
    writer.lengths(asked_only=len(script.sought) > len(script.results))
    figures.mode(study)
