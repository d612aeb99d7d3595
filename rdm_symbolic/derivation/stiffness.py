"""The displacement method, written out: unknowns, members, fixed-end forces, K u = F, and the forces."""

from collections.abc import Hashable, Mapping
from copy import copy
from dataclasses import replace

import sympy as sp

from ..algebra.exact import Exact
from ..algebra.matrices import dense, inner, shorter
from ..methods.elements import Action, coupled_axes
from ..methods.stiffness import Stiffness
from ..model.quantities import NodeMotion
from ..solution.answers import Motion
from ..solution.results import Result
from ..statics.equilibrium import Freedom
from ..statics.frame import Restraint
from .arrays import Arrays, fits, heading, shown
from .bold import Bold, bold
from .conclusions import remaining
from .displacements import label_of, stretch
from .document import Equation, Inline, Name
from .elements import deformations, force_label, mutual_work, signs, what_they_are
from .figures import Figures
from .forces import Column, conventions, counted, force_table
from .integrals import imposed_terms, spelt_out, work_terms
from .menabrea import chain
from .motions import motions_of
from .ratios import introduce_ratios
from .script import Script, rounded
from .statics import is_truss, reactions
from .written import Factors, factors, terms

_FEW_MEMBERS, _SHORT, _PRINTABLE = 6, 40, 200


def by_stiffness(script: Script, figures: Figures) -> None:
    writer = _Writer(script)
    writer.unknowns()
    writer.members()
    writer.fixed_ends()
    writer.system()
    writer.forces()
    figures.diagrams()
    if motions := [pair for pair in motions_of(script) if pair[1] not in script.answered]:
        script.heading("displacements", len(motions))
        for motion, result in motions:
            writer.displacement(motion, result)
    if any(motions_of(script)):
        figures.deflected()
    remaining(script)


class _Writer:
    def __init__(self, script: Script) -> None:
        assert isinstance(script.analysis, Stiffness)
        self.script, self.say, self.field, self.method = script, script.say, script.field, script.analysis
        method = self.method
        loaded = {freedom.axis for freedom in (*method.motions, *method.nodal)}
        for name, member in method.members.items():
            loaded |= {a.axis for a in (*member.end_forces(method.solved), *method.spans[name].fixed)}
        self.axes = coupled_axes(method.members.values(), loaded or {freedom.axis for freedom in method.freedoms})
        self.kept = [u for u in method.matrix if u.axis in self.axes]
        self.basic = {name: member.along(self.axes) for name, member in method.members.items()}
        self.elastic = {name: [f for f in self.basic[name] if f in m.elastic] for name, m in method.members.items()}
        self.elastic = {name: forces for name, forces in self.elastic.items() if forces}
        free = (place for row in method.equilibrium.free_rows for place in method.equilibrium.motion(row))
        self.is_gauged = any(isinstance(place, Freedom) and place.axis in self.axes for place in free)

    def motion_label(self, freedom: Freedom) -> sp.Expr:
        script = self.script
        label = script.label(NodeMotion(*freedom))
        if self.is_gauged:
            script.meanings.pop(label, None)
            script.define(label, self.method.motions.get(freedom, self.field.zero))
        return label

    def linear(self, shares: Mapping[Freedom, Exact], constant: Exact | None = None) -> sp.Expr:
        """A formula in the unknowns."""
        show = self.script.show
        parts = (_times(show(shares[u]), self.motion_label(u)) for u in self.kept if u in shares)
        return terms(*parts, show(constant) if constant else sp.S.Zero)

    def label(self, name: str, force: Action) -> sp.Symbol:
        return force_label(self.script, self.method.members[name], force)

    def unknowns(self) -> None:
        script, say, method = self.script, self.say, self.method
        heading(script, "unknowns")
        idle = {u for u in method.modes if u not in method.matrix and len(method.modes[u]) == 1}
        freedoms = [f for f in method.freedoms if f.axis in self.axes and f not in idle]
        pins = dict.fromkeys(u.node for u in method.freedoms if u in idle and script.frame.space.turns(u.axis))
        ties = [
            Equation((self.motion_label(f), self.linear(method.shares.get(f, {}), method.imposed.get(f))))
            for f in freedoms
            if f not in self.kept
        ]
        rigid = [name for name, m in method.members.items() if any(f in m.rigid for f in self.basic[name])]
        stiff = [n for n in rigid if any(f != Action(1, 0) for f in self.basic[n] if f in method.members[n].rigid)]
        causes = [say("nodal.supports")] if any(isinstance(tie, Restraint) for tie in method.ties) else []
        for key, names in (("inextensible", [name for name in rigid if name not in stiff]), ("rigid", stiff)):
            causes += [say(f"nodal.{key}", len(names), members=script.names_of(names))] if names else []
        idle_axes = any(f.axis not in self.axes and f not in idle for f in method.freedoms)
        unturned = "pins" if idle_axes else "pins_alone"
        script.write(
            say("nodal.opening"),
            say("nodal.idle_axes") if idle_axes else (),
            say(f"nodal.{unturned}", len(pins), nodes=script.names_of(pins)) if pins and not is_truss(script) else (),
            say("nodal.ties", causes=say.listed(causes)) if ties and causes else (),
        )
        if ties and causes:
            still = [tie.sides[0] for tie in ties if tie.sides[1] == 0]
            rows = (Equation((*still[k : k + 8], sp.S.Zero)) for k in range(0, len(still), 8))
            script.display([*rows, *(tie for tie in ties if tie.sides[1] != 0)], role="ties")
        if not self.kept:
            script.write(say("nodal.none"))
            return
        labels = [self.motion_label(u) for u in self.kept]
        script.definitions[bold("u")] = sp.ImmutableMatrix(labels)
        script.write(say("nodal.unknowns", len(labels), names=say.listed(labels), u=bold("u")))

    def members(self) -> None:
        script, say, method = self.script, self.say, self.method
        if not self.elastic:
            return
        heading(script, "member_matrices")
        pairs = [(method.members[name], force) for name, forces in self.elastic.items() for force in forces]
        q, k, d, f = map(bold, "qkdf")
        f_ij = script.notation.fresh("f_ij")
        if is_truss(script):
            script.write(say("nodal.basic_bars", q=q, d=d))
        else:
            work = mutual_work(script, [member.units[force] for member, force in pairs])
            inverse = sp.Eq(k, f.marked("-1"), evaluate=False)
            script.write(
                say("nodal.basic", q=q, forces=what_they_are(script, pairs)),
                say("nodal.strains", d=d, strains=deformations(script, pairs)),
                *(signs(script) if any(force.axis for _, force in pairs) else ()),
                say("nodal.flexibility", f=f_ij, formula=work, k=inverse) if work else (),
                say("elements.joints") if any(member.member.joints for member, _ in pairs) else (),
            )
            self._flexibilities()
        script.write(say("nodal.bars" if is_truss(script) else "nodal.geometry", k=k))
        rows: list[list[Inline]] = []
        for name, forces in self.elastic.items():
            for force in forces:
                own = script.show(method.members[name].stiffness[force][force]) if is_truss(script) else None
                rows.append(
                    [Name(name) if force == forces[0] else "", own or self.label(name, force), self._d(name, force)]
                )
        script.table(["", k if is_truss(script) else q, d], rows, 2, role="deformations")

    def _d(self, source: Hashable, force: Hashable) -> sp.Expr:
        return self.linear(self.method.deformations[source][force], self.method.lags[source].get(force))

    def _flexibilities(self) -> None:
        """Members alike share a display."""
        script = self.script
        groups: dict[Hashable, list[str]] = {}
        for name, forces in self.elastic.items():
            grid = dense(self.field, self.method.members[name].flexibility, forces)
            groups.setdefault(tuple(x.key for row in grid for x in row), []).append(name)
        for names in groups.values():
            arrays, member, forces = Arrays(script), self.method.members[names[0]], self.elastic[names[0]]
            script.write(self.say("nodal.for", members=script.names_of(names)))
            arrays.add(bold("f", member.name), dense(self.field, member.flexibility, forces))
            arrays.add(bold("k", member.name), dense(self.field, member.stiffness, forces))
            arrays.display()

    def fixed_ends(self) -> None:
        script, say, method = self.script, self.say, self.method
        spans = {name: span for name, span in method.spans.items() if span.fixed or span.held}
        if not spans:
            return
        heading(script, "fixed_ends")
        d0, q0 = bold("d", "0"), bold("q", "0")
        rows: list[list[Inline]] = [
            [self.label(name, f), *(script.show(x.get(f, self.field.zero)) for x in (span.gaps, span.held))]
            for name, span in spans.items()
            if span.held
            for f in self.elastic[name]
        ]
        if rows:
            law = sp.Eq(q0, factors(-1, bold("k"), d0), evaluate=False)
            imposed = say("nodal.with_strains") if method.loading.strains else ()
            script.write(say("nodal.gaps", d0=d0, law=law, imposed=imposed))
            script.table([bold("q"), d0, q0], rows, 1)
        script.write(say("nodal.fixed" if rows else "nodal.fixed_only"))
        axes = sorted({action.axis for span in spans.values() for action in span.fixed})
        rows = [
            [
                *(Name(name) if not end else "", Name(node)),
                *(script.show(span.fixed.get(Action(end, axis), self.field.zero)) for axis in axes),
            ]
            for name, span in spans.items()
            for end, node in enumerate(script.problem.members[name].ends)
        ]
        letters = [f"{name[0]}_{name[1]}" for name in script.frame.space.loads]
        script.table(["", "", *(sp.Symbol(letters[axis]) for axis in axes)], rows, 2, role="fixed ends")

    def system(self) -> None:
        script, say, method, arrays = self.script, self.say, self.method, Arrays(self.script)
        if not self.kept:
            return
        heading(script, "assembly")
        K, F, u, A = map(bold, "KFuA")
        parts = {
            source: part for source, part in method.parts.items() if any(part.get(unknown) for unknown in self.kept)
        }
        springs = [source for source in parts if isinstance(source, Restraint)]
        grids = {_share(source, springs): dense(self.field, part, self.kept) for source, part in parts.items()}
        is_itemised = 1 < len(grids) <= _FEW_MEMBERS and len(self.kept) <= _FEW_MEMBERS
        is_itemised = is_itemised and all(fits(shown(script, grid)) for grid in grids.values())
        nodes = dict.fromkeys(spring.node for spring in springs)
        script.write(
            say(
                "nodal.share",
                table=script.refs["deformations"],
                A=A,
                u=u,
                share=Factors(A.marked("T"), bold("k"), A),
            )
            if "deformations" in script.refs
            else (),
            say("nodal.beyond") if any(script.problem.supports[node].endless for node in nodes) else (),
            say("nodal.springs", len(springs), nodes=script.names_of(nodes)) if springs else (),
            say("nodal.shares") if is_itemised else (),
        )
        if is_itemised:
            for name, grid in grids.items():
                arrays.add(name, grid)
            arrays.display()
        less = [say("nodal.less_fixed", table=script.refs["fixed ends"])] if "fixed ends" in script.refs else []
        less += [say("nodal.less_imposed")] if any(method.lags.values()) else []
        script.write(
            say(
                "nodal.system",
                system=sp.Eq(Factors(K, u), F, evaluate=False),
                K=K,
                F=F,
                less=say("nodal.less", forces=say.listed(less)) if less else (),
            )
        )
        arrays.add(K, dense(self.field, method.matrix, self.kept))
        arrays.add(F, [[method.loads.get(unknown, self.field.zero)] for unknown in self.kept])
        arrays.display()
        values = [method.motions.get(unknown, self.field.zero) for unknown in self.kept]
        if max(x.size for x in values) > _PRINTABLE and script.options.detail != "full":
            script.write(say("nodal.endless"))
            return
        _introduce_ratios(script, values)
        script.write(say("nodal.gauge") if self.is_gauged else (), say("nodal.solution", len(values)))
        script.display((self._value(u, x) for u, x in zip(self.kept, values, strict=True)), role="unknowns")

    def _value(self, unknown: Freedom, value: Exact) -> Equation:
        return self.script.stated(self.motion_label(unknown), self.script.show(value), NodeMotion(*unknown))

    def forces(self) -> None:
        script, say, method = self.script, self.say, self.method
        heading(script, "end_forces")
        values = {name: method.basic_forces(name) for name in method.members}
        q, law = bold("q"), Factors(bold("k"), bold("d"))
        if any(span.held for span in method.spans.values()):
            law = terms(law, bold("q", "0"))
        if self.elastic:
            script.write(say("nodal.law", law=sp.Eq(q, law, evaluate=False)))
            equations = (self._elastic(name, f, values[name][f]) for name, fs in self.elastic.items() for f in fs)
            script.display(equations)
        rigid = [(name, f) for name, forces in self.basic.items() for f in forces if f in method.members[name].rigid]
        limits = [say("nodal.limit", k=script.notation.stiffness(limit.force)) for limit in method.limits if rigid]
        if rigid and all(values[name][force].size <= _PRINTABLE for name, force in rigid):
            pairs = [(method.members[name], force) for name, force in rigid]
            script.write(*limits, say("nodal.by_statics", len(rigid), forces=what_they_are(script, pairs)))
            script.display(self._basic(name, force, values[name][force]) for name, force in rigid)
        if script.frame.directions and all(method.solved[r].size <= _PRINTABLE for r in script.frame.directions):
            script.write(say("nodal.reactions", len(script.frame.directions)))
            script.display(reactions(script, method.solved, final=True), role="reactions")
        forces = counted(script) or list(script.frame.space.bendings)
        sizes = [
            x.size for name in method.members for f in forces for _, x in script.force_in(method.solved, name, f).steps
        ]
        if sizes and max(sizes) <= _SHORT / 2 and not is_truss(script) and not method.has_bed:
            script.write(*conventions(script), say("nodal.internal"))
            force_table(script, [Column(script.notation.letter(f), method.solved, f, True) for f in forces], "forces")

    def _basic(self, name: str, force: Action, value: Exact, *sides: sp.Expr) -> Equation:
        script, label = self.script, self.label(name, force)
        if label not in script.meanings:
            script.define(label, value)
        if sides and value.size > _SHORT:
            return chain(label, *sides)
        return replace(chain(label, *sides, form := script.show(value)), number=rounded(form))

    def _elastic(self, name: str, force: Action, value: Exact) -> Equation:
        shares, constant = self.method.force_law(name, force)
        member = self.method.members[name]
        rigid = (
            factors(self.script.show(x[force]), self.label(name, r)) for r, x in member.rigid.items() if force in x
        )
        return self._basic(name, force, value, terms(self.linear(shares, constant), *rigid))

    def displacement(self, motion: Motion, result: Result | None) -> None:
        script, method, section, unit = self.script, self.method, motion.section, motion.found.unit
        bounds = (section.low, section.high, script.exact(section.symbol)) if section else None
        with self.field.between(*bounds) if bounds else self.field.scope():
            nodal = method.passed_on(unit)
            shares = {u: x for u in self.kept if (x := inner(self.field, nodal, method.modes[u]))}
            carried = self.linear(shares, inner(self.field, nodal, method.imposed))
            found = work_terms(script, unit, method.solved) + [
                term for term in imposed_terms(script, unit) if term.kind == "strain"
            ]
            is_short = all(method.solved[mode].size <= _SHORT for mode in method.solved.values)
            sides = (
                [terms(carried, side) for side in spelt_out(script, found if is_short else [])] if found else [carried]
            )
            phrase = "nodal.inside" if found else "nodal.from_nodes"
            script.write(*stretch(script, motion), self.say(phrase if phrase not in script.said else "nodal.likewise"))
            script.said.add(phrase)
            value = result.answer.value if result and result.answer.value is not None else shorter(motion.found.value)
            label, form = label_of(script, motion, result), script.show(value)
            if result is None:
                where = section and script.range(section.member, section.low, section.high, section.symbol)
                script.display([replace(chain(label, *sides, form), where=where)])
                return
            boxed = script.boxed(result, form)
            working = chain(label, *(side for side in sides if side != form))
            script.display(*(([working], boxed) if len(working.sides) > 1 else ([boxed],)))


def _introduce_ratios(script: Script, values: list[Exact]) -> None:
    """Ratios are chosen to shorten the unknowns of Menabrea's equations, so ours stand in for those."""
    analysis = script.analysis
    script.analysis = copy(analysis)
    script.analysis.menabrea = replace(analysis.menabrea, values=values)
    introduce_ratios(script)
    script.analysis = analysis


def _share(source: Hashable, springs: list[Restraint]) -> Bold:
    if not isinstance(source, Restraint):
        return bold("K", str(source))
    alike = [spring for spring in springs if spring.node == source.node]
    return bold("K", source.node + f",{alike.index(source) + 1}" * (len(alike) > 1))


def _times(factor: sp.Expr, label: sp.Expr) -> sp.Expr:
    return (
        factor * label
        if factor.is_Rational or (1 / factor).is_Symbol or (-1 / factor).is_Symbol
        else factors(factor, label)
    )
