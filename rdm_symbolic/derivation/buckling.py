"""Buckling, written out: the axial forces, the stability functions, the characteristic equation, its lowest root."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ..algebra.calculus import varying
from ..algebra.exact import Exact
from ..algebra.forms import size
from ..algebra.points import Point
from ..algebra.signs import known_sign
from ..errors import RdmError
from ..model.quantities import Critical
from ..model.space import PLANE, is_moment
from ..statics.equilibrium import Freedom
from ..strength.buckling.critical import Buckling, Root
from ..strength.buckling.equation import Group
from ..strength.buckling.skeleton import Own, Strut
from .arrays import Arrays
from .bold import bold
from .columns import Column, as_number, is_column
from .document import Equation, Inline, Name
from .figures.limits import LimitFigures
from .language import Text
from .script import Script
from .written import Ratio, factors, terms

_MOST_GROUPS, _MOST_FREEDOMS, _IN_LINE = 6, 7, 14


class _Writer:
    def __init__(self, script: Script, study: Buckling) -> None:
        self.script, self.study, self.say, self.field = script, study, script.say, script.field
        self.equation, self.groups = study.characteristic, study.groups
        self.letter = self.equation.letter
        self.factor = self.field.symbol(self.letter).value
        self.label = script.label(Critical("buckling"))
        script.definitions[self.letter] = self.label
        self.columns: list[Column] = []

    def compression(self, strut: Strut) -> sp.Expr:
        growing = self.script.force(strut.growing, strut.member)
        product = factors(growing, self.letter) if growing.is_number else factors(self.letter, growing)
        return terms(self.script.show(strut.constant), product)

    def forces(self) -> None:
        script, rows = self.script, list[list[Inline]]()
        script.heading("compression")
        struts = [x for x in self.study.skeleton.struts if x.is_loaded]
        for strut in (x for x in struts if x.force == script.frame.space.bendings[0]):
            is_whole = strut.length == script.frame.elements[strut.member].curve.extent and not varying(strut.growing)
            where = "" if is_whole else script.range(strut.member, strut.low, strut.high)
            rows.append([Name(strut.member), where, self.compression(strut)])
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
        if not (ratio := square / self.factor).symbols and ratio.rational is None:
            form = factors(sp.Float(self.study.point(ratio) ** 0.5), sp.sqrt(self.letter))
        self.script.definitions[group.symbol] = form
        own = self.equation.parameter(group)
        return Equation((group.symbol, form, *([] if group.symbol in own.symbols else [self.script.show(own)])))

    def column(self) -> None:
        self.script.heading("bent")
        for group in self.groups:
            for index, strut in enumerate(group.struts):
                self.columns.append(column := Column(self.script, self.study, group, index))
                column.work(self.compression(strut), self.parameter(group))

    def bar_by_bar(self) -> None:
        script, say, rows = self.script, self.say, list[list[Inline]]()
        script.heading("critical")
        may_lead = [root.group for root in self.study.roots]
        for group in (group for group in self.groups if group.growing and (group.side > 0 or group in may_lead)):
            members, square = dict.fromkeys(strut.member for strut in group.struts), self.field.pi**2 * group.side
            amounts = group.length, group.force(square), group.factor(square)
            rows.append([Name(", ".join(members)), *(as_number(script, x) for x in amounts)])
        rigidity, length = script.notation.stiffness(self.groups[0].struts[0].force), sp.Symbol("ell")
        shear = say("buckling.shear") if any(group.shear for group in self.groups) else ()
        euler = Ratio(factors(sp.pi**2, rigidity), length**2)
        script.write(say("buckling.slender") if self.study.is_presumed else (), shear, say("buckling.bars", load=euler))
        script.table(["", length, say.word("buckling.euler"), self.letter], rows, 1)
        valued = say("extremes.valued") if self.study.valued else ()
        are_positive = all(known_sign(root.factor) == 1 for root in self.study.roots)
        script.write(valued, say("buckling.weakest" if are_positive else "buckling.weakest_positive"))
        script.display([script.stated(self.label, script.show(self.study.factor()), Critical("buckling"))])

    def functions(self) -> dict[Group, tuple[Exact, Exact]]:
        """Defines the parameters and the stability functions, and gives the struts' stiffnesses in them."""
        script, say, bending = self.script, self.say, {}
        groups = [group for group in self.groups if group.side > 0 or group in self.equation.framed]
        groups.sort(key=lambda group: (len(group.symbol.name), group.symbol.name))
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
        if pinned := dict.fromkeys(
            strut.member for g in groups for strut in g.struts if strut in self.equation.pinned and g.side > 0
        ):
            script.write(say("buckling.pinned", len(pinned), members=script.names_of(pinned)))
        if not (groups := [group for group in groups if group in self.equation.framed]):
            return {}
        equations = []
        for k, group in enumerate(groups):
            mark = "".join(group.symbol.name.partition("_")[1:])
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
        script, say, freedoms = self.script, self.say, self.equation.freedoms
        if not freedoms:
            script.write(say("buckling.no_freedom"))
            return
        if not self.study.is_exact:
            script.write(say("buckling.assembled"))
            return
        if len(bending) < len(self.equation.framed) or len(freedoms) > _MOST_FREEDOMS:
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
        roots, point = study.roots, self._at_root()
        functions = sorted(equation.functions, key=lambda f: abs(point(f)) / _scale(f, point))
        forms = [equation.written(function) for function in functions]
        counted = () if forms and len(self.groups) < 2 else say("buckling.count")
        if forms and sum(map(size, forms)) < 90:
            is_one = len(roots) == 1 or len(forms) == 1
            form = forms[0] if is_one else factors(*forms)
            others = say.listed(sp.Eq(x, 0, evaluate=False) for x in forms[1:])
            key = "column.vanishes" if self.columns else "buckling.vanishes" if self.groups else "buckling.polynomial"
            script.write(say(key))
            script.display([Equation((form, sp.S.Zero))], self._as_tangent(form))
            after = say("buckling.others", len(forms) - 1, others=others) if is_one and forms[1:] else ()
            if after and sum(map(size, forms[1:])) > _IN_LINE:
                after = say("buckling.higher", len(forms) - 1)
        else:
            after, counted = say("buckling.determinant"), say("buckling.count")
        valued = say("extremes.valued") if study.valued else ()
        if not roots:
            script.write(after, say("buckling.implicit", unknown=equation.unknown))
        elif len(roots) > 1:
            values = [_solved(x.group, x) for x in roots if x.group and x.parameter is not None]
            found = say("buckling.roots", roots=say.listed(values)) if len(values) == len(roots) else counted
            script.write(after, found, say("buckling.least"))
        elif (root := roots[0]).group and root.parameter is not None:
            value = _solved(root.group, root)
            strut = root.group.struts[0]
            plane = (
                ()
                if strut.force == "M"
                else say("buckling.plane", member=Name(strut.member), axis=sp.Symbol(strut.force[1]))
            )
            script.write(after, counted, valued, plane, say("buckling.lowest", root=value))
        else:
            script.write(after, counted, valued, say("buckling.lowest_factor"))
        final = script.stated(self.label, script.show(study.factor()), Critical("buckling"))
        if len(roots) == 1 and roots[0].is_rounded and (group := roots[0].group):
            # The rounded coefficient hides how the factor follows from the root.
            general = script.show(group.factor(self.field.symbol(group.symbol).value ** 2))
            at = final.sides.index(self.label) + 1
            final = replace(final, sides=(*final.sides[:at], general, *final.sides[at:]))
        script.display([final])

    def _as_tangent(self, form: sp.Expr) -> Equation | None:
        """a sin α + b cos α = 0 is solved on a graph of tan α."""
        angles = {wave.args[0] for wave in form.atoms(sp.sin, sp.cos)}
        if len(angles) != 1 or form.has(sp.sinh, sp.cosh):
            return None
        sin, cos = sp.sin(angle := angles.pop()), sp.cos(angle)
        a, b = ((whole := sp.expand(form)).coeff(sin), whole.coeff(cos))
        if not a or not b or (a + b).has(sin, cos) or sp.expand(whole - a * sin - b * cos):
            return None
        return Equation((sp.tan(angle), self.script.names.shortest(self.script.exact(-b / a), whole=True)))

    def mode(self) -> Text:
        shapes = (column.shape(root) for column in self.columns for root in self.study.roots)
        return next(filter(None, shapes), ()) if len(self.study.roots) == 1 else ()

    def lengths(self, asked_only: bool) -> None:
        """Of the members asked for; or else of the one nearest to buckling on its own, where that is plain."""
        script, study = self.script, self.study
        quantities = (q for r in script.results for q in r.formula.quantities.values())
        asked = [q for q in quantities if isinstance(q, Critical) and q.member]
        new = [q for q in asked if repr(q) not in script.said]
        members = dict.fromkeys(str(q.member) for q in new)
        script.said.update(map(repr, new))
        plain = [x.group.struts[0].member for x in study.roots if x.group and len(study.roots) == 1]
        plain = [] if asked_only else [x for x in plain if not script.problem.members[x].is_bar]
        equations = []
        for member in members or plain:
            is_wanted = script.problem.members[member].section or Critical("slenderness", member) in asked
            for kind in ("effective_length", "slenderness")[: 2 if is_wanted else 1]:
                with suppress(RdmError):
                    value = study.slenderness(member) if kind == "slenderness" else study.effective_length(member)
                    quantity = Critical(kind, member)
                    equations.append(script.stated(script.label(quantity), script.show(value), quantity))
        if equations:
            both = self.say("buckling.slenderness") if len(equations) > len(members or plain) else ()
            are_bars = len(script.problem.members) > 1 and all(
                script.problem.members[x].is_bar for x in members or plain
            )
            script.write(
                self.say(
                    "buckling.bar_length" if are_bars else "buckling.length",
                    members=script.names_of(members or plain),
                    more=both,
                )
            )
            script.display(equations)


def _solved(group: Group, root: Root) -> sp.Basic:
    return sp.Eq(group.symbol, sp.N(root.parameter, 6) if root.is_rounded else root.parameter, evaluate=False)


def _scale(function: Exact, point: Point) -> float:
    """How much it changes as its root moves a little."""
    moving = [x for x in function.symbols if x in point.values]
    return max(abs(point.moved({x: float(point.number(x)) * 1.01})(function)) for x in moving) or 1.0


def _is_bar_by_bar(study: Buckling) -> bool:
    """Whatever bends is pinned at both ends, no spring holds a joint, and one of Euler's loads comes first."""
    skeleton, roots = study.skeleton, study.roots
    return (
        len(skeleton.frame.elements) > 1
        and not (skeleton.frame.springs and study.characteristic.freedoms)
        and all(strut in study.characteristic.pinned for strut in skeleton.struts if strut.flexibility)
        and bool(roots)
        and all(root.group and root.parameter == sp.pi for root in roots)
    )


def buckling(script: Script, study: Buckling, figures: LimitFigures) -> None:
    writer = _Writer(script, study)
    if "buckling" in script.said:
        writer.lengths(asked_only=True)
        return
    script.said.add("buckling")
    writer.forces()
    if _is_bar_by_bar(study):
        writer.bar_by_bar()
    elif is_column(study):
        writer.column()
        writer.root()
    else:
        writer.determinant(writer.functions())
        writer.root()
    # In an exam, a later question may ask for them.
    writer.lengths(asked_only=len(script.sought) > len(script.results))
    figures.mode(study, writer.mode())
