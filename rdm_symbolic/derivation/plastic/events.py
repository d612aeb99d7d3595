"""The step-by-step method: each event, then the state at collapse and after unloading."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ...algebra.calculus import lift, substitute
from ...algebra.exact import Exact
from ...algebra.parse import S
from ...errors import MechanismError, RdmError, UndecidedError
from ...model.loads import SpreadLoad
from ...model.quantities import Critical, MemberMotion, NodeMotion, Plastic, is_function
from ...model.survey import loaded_places
from ...solution.limits import limit_value
from ...statics.loading import Force, loading_of
from ...strength.plastic import studies
from ...strength.plastic.history import Event, History, UnwieldyError
from ...strength.plastic.zones import Hinge, Zone, interact
from ..document import Equation, Inline, Name
from ..written import factors, terms
from .hinges import kind_of
from .writer import PlasticWriter

_MOST_TERMS = 8


class Events(PlasticWriter):
    def event(
        self, number: int, event: Event, before: Mapping[Zone, Exact], name: sp.Expr, last: sp.Expr | None
    ) -> None:
        script, say, hinge = self.script, self.say, event.formed[0]
        amounts = substitute(before[hinge.zone], hinge.at), hinge.force(event.rate.state), hinge.limit
        unloaded = (
            say("plastic.unloads", places=say.listed(map(self.place, self.distinct(event.unloaded))))
            if event.unloaded
            else ()
        )
        what = self.yielding(event.formed)
        what += say("plastic.peak") if hinge.is_inside and kind_of(hinge) == "bending" else ()
        script.write(unloaded, say("plastic.first" if number == 1 else "plastic.next", what=what))
        script.definitions.setdefault(name, self.analysis.closed(event.factor))
        grown = terms(name, -last) if last is not None else name
        held, rate, limit = (self.force(x, hinge.zone) for x in amounts)
        working = Equation((terms(held, factors(rate, grown)), limit))
        form = self.amount(event.factor, Critical("collapse"))
        if number == 1:
            final = script.stated(name, self.short(event.factor), Critical("first_hinge"))
            final = replace(final, number=form) if form.is_Float and event.factor.symbols else final
        else:
            final = Equation((name,), number=form) if form.has(sp.Float) else Equation((name, form))
        script.display([working], final)

    def followed(self) -> tuple[sp.Expr, Force] | None:
        """The displacement asked for at collapse; or, of those under a load, the one that the mechanism moves most."""
        script = self.script
        asked = (q.quantity for r in script.sought for q in r.formula.quantities.values() if isinstance(q, Plastic))
        loads = [load for load in script.problem.loads if not load.constant]
        spread = (
            MemberMotion(x.member, "xyz".index(x.component[1]), script.ends[x.member] / 2)
            for x in loads
            if isinstance(x, SpreadLoad)
            and x.component in ("qx", "qy", "qz")
            and script.problem.members[x.member].is_straight
        )
        named = list(self.motions(asked))
        others = list(self.motions((*loaded_places(replace(script.problem, loads=tuple(loads))), *spread)))
        return named[0] if named else max(others, key=lambda pair: self.share(pair[1]), default=None)

    def share(self, force: Force) -> float:
        """How far the mechanism moves along a unit force. A rotation is a last resort."""
        study = studies.collapse(self.analysis)
        unit = self.analysis.equilibrium.state(loading_of(self.script.frame, [force]))[0]
        pairs = zip(study.best.final.hinges, study.best.final.rotations, strict=True)
        moved = float(f"{abs(study.point(self.field.dot((x.force(unit), y) for x, y in pairs))):.6g}")
        return moved * 1e-6 if self.script.frame.space.turns(force.axis) else moved

    def motions(self, quantities: Iterable[object]) -> Iterator[tuple[sp.Expr, Force]]:
        script = self.script
        for quantity in quantities:
            if isinstance(quantity, NodeMotion):
                yield (
                    script.notation.quantity(quantity, script.ends),
                    Force(quantity.node, None, quantity.axis, self.field.one),
                )
            if isinstance(quantity, MemberMotion) and quantity.member and quantity.at is not None:
                with suppress(RdmError):
                    at = script.frame.elements[quantity.member].position(quantity.at)
                    yield (
                        script.notation.quantity(quantity, script.ends),
                        Force(quantity.member, at, quantity.axis, self.field.one),
                    )

    def steps(self, history: History, events: Sequence[Event], travelling: Hinge | None, to_the_end: bool) -> bool:
        """Whether they reach collapse."""
        script, say = self.script, self.say
        script.heading("steps" if to_the_end else "first_hinge")
        events = [event for event in events if event.formed]
        names = [script.label(Critical("first_hinge"))]
        names += [script.notation.fresh(f"{self.letter}_{k + 1}", positive=True) for k in range(1, len(events))]
        hinges = [hinge for event in events for hinge in event.formed]
        amounts = [x for event in events for x in (event.factor, *event.forces.values())]
        is_valued = all(x.symbols <= {S, *self.script.problem.values} for x in amounts)
        self.in_numbers |= is_valued and bool(self.script.problem.values) and max(x.size for x in amounts) > _MOST_TERMS
        sections = self.sections(history.zones, hinges, (event.forces for event in events))
        if "first_hinge" not in script.said:
            alone = say("plastic.alone") if interact(history.zones) else ()
            script.write(say("buckling.factor", factor=self.letter), say("plastic.material"), alone)
            if history.constant:
                script.write(say("plastic.split", factor=self.letter))
                growing = {zone: zone.formula(history.growing.solved) for zone in history.zones}
                self.table(sections, {say.word("plastic.held"): history.start, say.word("plastic.growing"): growing})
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
        with suppress(UndecidedError, UnwieldyError):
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
        row = (
            [followed[0], "", *(self.amount(x, NodeMotion("", followed[1].axis)) for x in motions)] if followed else []
        )
        self.table(sections, columns, [row] if is_followed else [])
        if not travelling:
            self.figures.forces(events[-1].forces, residual)
        if followed and is_followed and not travelling and self.share(followed[1]):
            point = studies.collapse(self.analysis).point
            start = history.motion(events[:1], [followed[1]], unloaded=True)
            points = [
                (point(start), 0.0),
                *((point(x), point(e.factor)) for x, e in zip(motions, events, strict=False)),
            ]
            script.write(say("plastic.plot", motion=followed[0]))
            label = followed[0] if points[-1][0] > 0 else factors(-1, followed[0])
            self.figures.response(points, {"motion": label, "factor": self.letter}, names)

    def stages(self) -> None:
        """The values asked for at collapse, and those that an elastic return then leaves."""
        script, factor = self.script, self.script.label(Critical("collapse"))
        quantities = (q for r in script.results for q in r.formula.quantities.values() if isinstance(q, Plastic))
        asked = [q for q in dict.fromkeys(quantities) if repr(q) not in script.said and not is_function(q)]
        script.said.update(map(repr, asked))
        values = {q.quantity: limit_value(self.analysis, replace(q, stage="at_collapse"))[0] for q in asked}
        if not values:
            return
        script.heading("stages" if any(q.stage == "residual" for q in asked) else "at_collapse")
        script.write(self.say("plastic.at_collapse"))
        reached = {Plastic("at_collapse", q): script.show(x) for q, x in values.items()}
        script.display(script.stated(script.label(q), form, q) for q, form in reached.items())
        equations = []
        for quantity in (q for q in asked if q.stage == "residual"):
            left, before = limit_value(self.analysis, quantity)[0], values[quantity.quantity]
            reach = limit_value(self.analysis, Critical("collapse"))[0]
            if not (before - left).symbols:
                reach = lift(self.field, self.analysis.closed(reach).xreplace(script.problem.values))
            reached_by, per_unit = (self.amount(x, quantity) for x in (before, (before - left) / reach))
            working = terms(reached_by, factors(-1, factor, per_unit))
            final = script.stated(script.label(quantity), script.show(left), quantity)
            equations.append(replace(final, sides=(final.sides[0], working, *final.sides[1:][-1:])))
        if equations:
            script.write(self.say("plastic.taken_off", factor=factor))
            script.display(equations)
