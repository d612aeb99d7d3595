"""Plastic limits, written out: the events one by one, then the mechanism and the static theorem."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ..algebra.calculus import substitute
from ..algebra.exact import Exact
from ..algebra.forms import size
from ..errors import MechanismError, RdmError, UndecidedError
from ..model.loads import SpreadLoad
from ..model.quantities import Critical, MemberMotion, NodeMotion, Plastic
from ..model.survey import loaded_places
from ..statics.loading import Force
from ..strength.load_cases import free_name, load_cases
from ..strength.plastic import studies
from ..strength.plastic.collapse import Collapse
from ..strength.plastic.history import Event, History
from ..strength.plastic.zones import Hinge, Zone, interact
from .document import Equation, Inline, Name
from .figures.limits import LimitFigures
from .language import Text
from .script import Script, rounded
from .written import Applied, Slope, factors, terms

_LONG, _COLUMNS = 24, 5


def _kind(hinge: Hinge) -> str:
    return {"N": "axial", "Mt": "torsion"}.get(hinge.zone.force, "bending")


class _Writer:
    def __init__(self, script: Script) -> None:
        self.script, self.say, self.field = script, script.say, script.field
        self.analysis = script.results[0].analysis
        self.letter = sp.Symbol(free_name(self.analysis, "lambda", "Lambda", "gamma"), positive=True)
        self.figures = LimitFigures(script)

    def short(self, x: Exact) -> sp.Expr:
        """Roots among large numbers are of no use on paper."""
        form = self.script.show(x)
        is_heavy = size(form) > _LONG or any(abs(number.p) > 99 for number in form.atoms(sp.Rational))
        has_root = any(g.kind == "sqrt" and not g.symbols for g in x.generators)
        return sp.factor_terms(sp.expand(form.evalf(12)).evalf(5)) if is_heavy and has_root else form

    def node(self, hinge: Hinge) -> str | None:
        element = self.script.frame.elements[hinge.zone.member]
        return next((element.member.ends[end] for end in (0, 1) if hinge.at == element.end(end)), None)

    def distinct(self, hinges: Iterable[Hinge]) -> list[Hinge]:
        """The two sides of a plain corner, or of a point load, are one section."""
        members, kept = self.script.problem.members.values(), dict[object, Hinge]()
        for hinge in hinges:
            node, zone = self.node(hinge), hinge.zone
            is_corner = node and _kind(hinge) == "bending" and sum(node in m.ends for m in members) == 2
            place = node if is_corner else (zone.member, hinge.at.key)
            sizes = tuple((hinge.force(case.solved) ** 2).key for case in load_cases(self.analysis) if case)
            kept.setdefault((place, zone.force, zone.limits.get(1, hinge.limit).key, sizes), hinge)
        return list(kept.values())

    def place(self, hinge: Hinge) -> Text:
        script, zone, member = self.script, hinge.zone, Name(hinge.zone.member)
        if _kind(hinge) != "bending" and not zone.degree:
            whole = not zone.low and zone.high == script.frame.elements[zone.member].curve.extent
            return self.say(
                "plastic.in" if whole else "plastic.along",
                member=member,
                range=script.range(zone.member, zone.low, zone.high),
            )
        if node := self.node(hinge):
            is_crowded = sum(node in m.ends for m in script.problem.members.values()) > 2
            return self.say("plastic.at_end" if is_crowded else "plastic.at", node=Name(node), member=member)
        at = sp.Eq(script.notation.variable(zone.member), self.short(hinge.at), evaluate=False)
        return self.say("plastic.inside", member=member, at=at)

    def yielding(self, hinges: Sequence[Hinge]) -> Text:
        hinges = self.distinct(hinges)
        kinds = {kind: [x for x in hinges if _kind(x) == kind] for kind in ("bending", "axial", "torsion")}
        return self.say.listed(
            self.say(f"plastic.{kind}", len(own), places=self.say.listed(map(self.place, own)))
            for kind, own in kinds.items()
            if own
        )

    def keys(self, hinge: Hinge) -> list[Inline]:
        script, zone = self.script, hinge.zone
        where = script.range(zone.member, zone.low, zone.high)
        if zone.degree or _kind(hinge) == "bending":
            where = sp.Eq(script.notation.variable(zone.member), self.short(hinge.at), evaluate=False)
        name = script.notation.subscripted(zone.force, zone.member)
        return [name, "" if script.notation.is_two_force(zone.member) else where]

    def table(
        self,
        sections: Sequence[Hinge],
        columns: Mapping[Inline, Mapping[Zone, Exact]],
        more: Sequence[Sequence[Inline]] = (),
    ) -> None:
        signs, headers = self.script.frame.signs, list(columns)
        rows = [
            [
                *self.keys(x),
                *(self.short(substitute(forces[x.zone], x.at) * signs[x.zone.force]) for forces in columns.values()),
            ]
            for x in sections
        ]
        for start in range(0, len(headers), _COLUMNS):
            part = [[*row[:2], *row[2 + start : 2 + start + _COLUMNS]] for row in (*rows, *more)]
            self.script.table(["", "", *headers[start : start + _COLUMNS]], part, 2)

    def sections(
        self, zones: Sequence[Zone], hinges: Iterable[Hinge], forces: Iterable[Mapping[Zone, Exact]]
    ) -> list[Hinge]:
        """The ends of the zones and the hinges inside them, but not where the force is always zero."""
        forces, inside, found = list(forces), [x for x in hinges if x.is_inside], []
        for zone in zones:
            side = next(iter(zone.limits))
            found += [Hinge(zone, zone.low, side), *(x for x in inside if x.zone is zone)]
            found += [Hinge(zone, zone.high, side)] if zone.degree else []
        return self.distinct(x for x in found if any(substitute(state[x.zone], x.at) for state in forces))

    def event(
        self, number: int, event: Event, before: Mapping[Zone, Exact], name: sp.Expr, last: sp.Expr | None
    ) -> None:
        script, say, hinge = self.script, self.say, event.formed[0]
        sign = script.frame.signs[hinge.zone.force]
        held, rate = (x * sign for x in (substitute(before[hinge.zone], hinge.at), hinge.force(event.rate.state)))
        unloaded = (
            say("plastic.unloads", places=say.listed(map(self.place, self.distinct(event.unloaded))))
            if event.unloaded
            else ()
        )
        script.write(
            unloaded, say("plastic.first" if number == 1 else "plastic.next", what=self.yielding(event.formed))
        )
        script.definitions.setdefault(name, script.show(event.factor))
        grown = terms(name, -last) if last is not None else name
        working = Equation(
            (terms(script.show(held), factors(script.show(rate), grown)), script.show(hinge.limit * sign))
        )
        form = script.show(event.factor)
        final = script.stated(name, form, Critical("first_hinge")) if number == 1 else Equation((name, form))
        if self.short(event.factor) != form:
            script.display([Equation((name,), number=self.short(event.factor))])
        else:
            script.display([working], final)

    def followed(self) -> tuple[sp.Expr, Force] | None:
        """The displacement asked for at collapse; or that under a load."""
        script = self.script
        asked = (q.quantity for r in script.results for q in r.formula.quantities.values() if isinstance(q, Plastic))
        loads = [load for load in script.problem.loads if not load.constant]
        spread = (
            MemberMotion(x.member, "xyz".index(x.component[1]), script.ends[x.member] / 2)
            for x in loads
            if isinstance(x, SpreadLoad)
            and x.component in ("qx", "qy", "qz")
            and script.problem.members[x.member].is_straight
        )
        for quantity in (*asked, *loaded_places(replace(script.problem, loads=tuple(loads))), *spread):
            if isinstance(quantity, NodeMotion):
                return script.notation.quantity(quantity, script.ends), Force(
                    quantity.node, None, quantity.axis, self.field.one
                )
            if isinstance(quantity, MemberMotion) and quantity.at is not None:
                with suppress(RdmError):
                    at = script.frame.elements[quantity.member].position(quantity.at)
                    return script.notation.quantity(quantity, script.ends), Force(
                        quantity.member, at, quantity.axis, self.field.one
                    )
        return None

    def steps(self, history: History, events: Sequence[Event], travelling: Hinge | None, to_the_end: bool) -> bool:
        """Whether they reach collapse."""
        script, say = self.script, self.say
        script.heading("steps" if to_the_end else "first_hinge")
        alone = say("plastic.alone") if interact(history.zones) else ()
        script.write(say("buckling.factor", factor=self.letter), say("plastic.material"), alone)
        events = [event for event in events if event.formed]
        names = [script.label(Critical("first_hinge"))]
        names += [script.notation.fresh(f"{self.letter}_{k + 1}", positive=True) for k in range(1, len(events))]
        hinges = [hinge for event in events for hinge in event.formed]
        sections = self.sections(history.zones, hinges, (event.forces for event in events))
        self.event(1, events[0], history.start, names[0], None)
        if len(events) > 1:
            script.write(say("plastic.rates", factor=self.letter))
            rates = {
                say.word("plastic.step", number=k + 1): {z: z.formula(event.rate.state) for z in history.zones}
                for k, event in enumerate(events)
            }
            self.table(sections, dict(rates.items()))
        for k in range(1, len(events)):
            self.event(k + 1, events[k], events[k - 1].forces, names[k], names[k - 1])
        if to_the_end:
            self.summary(history, events, names, sections, travelling)
        return to_the_end and not travelling

    def summary(
        self,
        history: History,
        events: Sequence[Event],
        names: Sequence[sp.Expr],
        sections: Sequence[Hinge],
        travelling: Hinge | None,
    ) -> None:
        script, say = self.script, self.say
        columns: dict[Inline, Mapping[Zone, Exact]] = {x: event.forces for x, event in zip(names, events, strict=True)}
        residual, motions, followed = None, [], self.followed()
        with suppress(UndecidedError):
            residual = None if travelling else history.residual(events[-1])
        if followed:
            with suppress(MechanismError, UndecidedError):
                motions = [history.motion(events[: k + 1], [followed[1]]) for k in range(len(events))]
                motions += [history.motion(events, [followed[1]], unloaded=True)] if residual else []
        if residual:
            columns[say.word("plastic.residual")] = residual
        script.write(
            say("plastic.travels", member=Name(travelling.zone.member)) if travelling else say("plastic.mechanism"),
            say("plastic.unloading") if residual else (),
            say("plastic.table"),
        )
        is_followed = followed is not None and any(motions)
        self.table(
            sections, columns, [[followed[0], "", *map(self.short, motions)]] if followed and is_followed else []
        )
        if followed and is_followed and not travelling:
            point = studies.collapse(self.analysis).point
            start = history.motion(events[:1], [followed[1]], unloaded=True)
            points = [
                (point(start), 0.0),
                *((point(x), point(e.factor)) for x, e in zip(motions, events, strict=False)),
            ]
            script.write(say("plastic.plot", motion=followed[0]))
            label = followed[0] if points[-1][0] > 0 else factors(-1, followed[0])
            self.figures.response(points, {"motion": label, "factor": self.letter}, names)

    def kinematic(self, study: Collapse) -> None:
        script, say, best = self.script, self.say, study.best
        trial, label = best.trial, script.label(Critical("collapse"))
        script.heading("kinematic")
        unit = (
            script.notation.fresh("theta", "varphi", "psi")
            if any(_kind(x) != "axial" for x in trial.hinges)
            else script.notation.fresh("delta", "e")
        )
        script.definitions[unit] = sp.S.One
        for symbol, place in best.places.items():
            script.define(symbol, place)
        motions = [
            factors(script.names.shortest(x * h.side, whole=True), unit)
            for h, x in zip(trial.hinges, trial.rotations, strict=True)
        ]
        listed = (say("plastic.by", motion=x, place=self.place(h)) for h, x in zip(trial.hinges, motions, strict=True))
        script.write(say("plastic.kinematic", motions=say.listed(listed)))
        self.figures.mechanism(best.final)
        script.write(say("plastic.work"))
        outer = terms(
            factors(label, script.show(trial.growing_work), unit), factors(script.show(trial.constant_work), unit)
        )
        inner = terms(*(factors(script.show(h.limit * h.side), x) for h, x in zip(trial.hinges, motions, strict=True)))
        final = script.stated(label, script.show(study.factor), Critical("collapse"))
        if not best.places:
            script.display([Equation((outer, inner))], final)
            return
        function = Applied(self.letter, *best.places)
        script.definitions[function] = script.names.shortest(trial.factor, whole=True)
        outer = outer.xreplace({label: self.letter})
        script.definitions[self.letter] = label
        script.display([Equation((outer, inner))], Equation((function, script.definitions[function])))
        slopes = say.listed(sp.Eq(Slope(self.letter, x), 0, evaluate=False) for x in best.places)
        script.write(say("plastic.least", len(best.places), slopes=slopes))
        script.display(
            (Equation((x, script.show(at)), number=rounded(script.show(at))) for x, at in best.places.items()), final
        )

    def static(self, study: Collapse, followed: bool) -> None:
        script, say = self.script, self.say
        script.heading("static_theorem")
        valued = say("extremes.valued") if study.valued else ()
        if followed:
            script.write(say("plastic.confirmed_by_steps"), valued)
        elif state := study.state:
            script.write(valued, say("plastic.confirmed"))
            self.table(
                self.sections(study.zones, state.formed, [state.forces]),
                {script.label(Critical("collapse")): state.forces},
            )
        else:
            usage: dict[str, float] = {}
            for zone, share in study.optimum.usage.items():
                usage[zone.member] = max(usage.get(zone.member, 0.0), share)
            script.write(valued, say("plastic.confirmed_in_numbers"))
            script.table(
                ["", say.word("plastic.usage")], [[Name(m), sp.Float(round(x, 3), 3)] for m, x in usage.items()], 1
            )


def plastic_limits(script: Script, to_the_end: bool) -> None:
    writer = _Writer(script)
    analysis, followed, refused = writer.analysis, False, None
    with script.field.scope():
        try:
            history = studies.history(analysis)
            events, travelling = studies.events(analysis) if to_the_end else ([history.first], None)
        except RdmError as error:
            refused = "order" if isinstance(error, UndecidedError) else "no_steps"
        else:
            followed = writer.steps(history, events, travelling, to_the_end)
    if refused:
        script.write(script.say(f"plastic.{refused}"), script.say("buckling.factor", factor=writer.letter))
    if to_the_end:
        study = studies.collapse(analysis)
        writer.kinematic(study)
        writer.static(study, followed)
