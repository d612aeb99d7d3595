"""Plastic limits, written out: the events one by one, then the mechanism and the static theorem."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ..algebra.calculus import lift, substitute
from ..algebra.exact import Exact
from ..algebra.forms import size
from ..algebra.parse import S
from ..algebra.points import Point
from ..algebra.signs import known_sign
from ..errors import MechanismError, RdmError, UndecidedError
from ..model.loads import SpreadLoad
from ..model.quantities import Critical, InternalForce, MemberMotion, NodeMotion, Plastic, Quantity, is_function
from ..model.roles import measured_as
from ..model.survey import loaded_places
from ..solution.limits import limit_value
from ..statics.loading import Force, loading_of
from ..strength.load_cases import free_name, load_cases
from ..strength.plastic import studies
from ..strength.plastic.collapse import Collapse
from ..strength.plastic.history import Event, History, UnwieldyError
from ..strength.plastic.mechanism import Mechanism
from ..strength.plastic.rivals import even_mechanism, other_mechanisms
from ..strength.plastic.zones import Hinge, Zone, interact
from .application import in_units
from .document import Equation, Inline, Name
from .figures.limits import LimitFigures
from .hinges import hinge_place, kind_of, node_of
from .language import Text
from .limits import is_rigid_plastic
from .script import Script, rounded
from .written import Applied, Slope, factors, terms

_LONG, _COLUMNS, _MOST_RIVALS, _MOST_TERMS = 24, 5, 3, 8


def _is_decimal(form: sp.Expr) -> bool:
    """Whether it is rounded already, or a number that is easier to read so."""
    return bool(form.has(sp.Float) or (form.is_number and (not form.is_Rational or form.q > 20)))


def _spread(form: sp.Expr) -> sp.Expr:
    """With one decimal coefficient to each term."""
    return sp.factor_terms(sp.expand(form.evalf(15)))


def _in_decimals(form: sp.Expr) -> sp.Expr:
    coefficients = (term.as_coeff_Mul()[0] for term in sp.Add.make_args(sp.expand(form)))
    is_whole = all(x.is_Integer for x in coefficients) and not any(x.is_number for x in form.atoms(sp.Pow))
    return form if is_whole else _spread(form)


class _Writer:
    def __init__(self, script: Script, figures: LimitFigures) -> None:
        self.script, self.say, self.field = script, script.say, script.field
        self.analysis = script.results[0].analysis
        self.letter = sp.Symbol(free_name(self.analysis, "lambda", "Lambda", "gamma"), positive=True)
        self.figures = figures
        self.in_numbers = script.problem.has_literals
        """The steps are written with the values, and not in symbols."""

    def show(self, x: Exact) -> sp.Expr:
        """In decimals, if it holds the root of a cubic."""
        has_root = any(isinstance(g.expr, sp.CRootOf) for g in x.generators)
        return _spread(self.analysis.closed(x)) if has_root else self.script.show(x)

    def short(self, x: Exact) -> sp.Expr:
        """Roots among large numbers are of no use on paper."""
        form = self.show(x)
        is_heavy = size(form) > _LONG or any(abs(number.p) > 99 for number in form.atoms(sp.Rational))
        has_root = any(g.kind == "sqrt" and not g.symbols for g in x.generators)
        return _spread(form) if has_root and (is_heavy or (form.is_number and self.in_numbers)) else form

    def amount(self, x: Exact, quantity: Quantity) -> sp.Expr:
        """A force or a displacement of the steps."""
        if not (x and self.in_numbers and x.symbols <= set(self.script.problem.values)):
            return self.short(x)
        number = Point(self.script.problem.values)(x)
        if not self.script.problem.has_units:
            return sp.Float(number)
        return in_units(number, *measured_as(quantity, self.script.frame.space))

    def force(self, x: Exact, zone: Zone) -> sp.Expr:
        return self.amount(x * self.script.frame.signs[zone.force], InternalForce(zone.member, zone.force, None))

    def distinct(self, hinges: Iterable[Hinge]) -> list[Hinge]:
        """The two sides of a plain corner, or of a point load, are one section."""
        members, kept = self.script.problem.members.values(), dict[object, Hinge]()
        for hinge in hinges:
            node, zone = node_of(hinge, self.analysis), hinge.zone
            is_corner = node and kind_of(hinge) == "bending" and sum(node in m.ends for m in members) == 2
            place = node if is_corner else (zone.member, hinge.at.key)
            sizes = tuple((hinge.force(case.solved) ** 2).key for case in load_cases(self.analysis) if case)
            kept.setdefault((place, zone.force, zone.limits.get(1, hinge.limit).key, sizes), hinge)
        return list(kept.values())

    def place(self, hinge: Hinge) -> Text:
        return hinge_place(hinge, self.analysis, self.say, self.short, self.script.notation.variable(hinge.zone.member))

    def yielding(self, hinges: Sequence[Hinge]) -> Text:
        hinges = self.distinct(hinges)
        kinds = {kind: [x for x in hinges if kind_of(x) == kind] for kind in ("bending", "axial", "torsion")}
        return self.say.listed(
            self.say(f"plastic.{kind}", len(own), places=self.say.listed(map(self.place, own)))
            for kind, own in kinds.items()
            if own
        )

    def keys(self, hinge: Hinge) -> list[Inline]:
        script, zone = self.script, hinge.zone
        where = script.range(zone.member, zone.low, zone.high)
        if zone.degree or kind_of(hinge) == "bending":
            where = sp.Eq(script.notation.variable(zone.member), self.short(hinge.at), evaluate=False)
        name = script.notation.subscripted(zone.force, zone.member)
        if kind_of(hinge) == "bending" and (node := node_of(hinge, self.analysis)):
            return [name, Name(node)]
        return [name, "" if script.notation.is_two_force(zone.member) else where]

    def table(
        self,
        sections: Sequence[Hinge],
        columns: Mapping[Inline, Mapping[Zone, Exact]],
        more: Sequence[Sequence[Inline]] = (),
    ) -> None:
        headers = list(columns)
        rows = [
            [*self.keys(x), *(self.force(substitute(forces[x.zone], x.at), x.zone) for forces in columns.values())]
            for x in sections
        ]
        rows += map(list, more)
        if not self.in_numbers and any(isinstance(x, sp.Expr) and _is_decimal(x) for row in rows for x in row[2:]):
            rows = [[*row[:2], *map(_in_decimals, row[2:])] for row in rows]
        for start in range(0, len(headers), _COLUMNS):
            part = [[*row[:2], *row[2 + start : 2 + start + _COLUMNS]] for row in rows]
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
            if isinstance(quantity, MemberMotion) and quantity.at is not None:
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

    def kinematic(self, study: Collapse, even: Mechanism | None) -> None:
        script, say, best = self.script, self.say, study.best
        trial, label = even or best.trial, script.label(Critical("collapse"))
        script.heading("kinematic")
        unit = (
            script.notation.fresh("theta", "varphi", "psi")
            if any(kind_of(x) != "axial" for x in trial.hinges)
            else script.notation.fresh("delta", "e")
        )
        script.definitions[unit] = sp.S.One
        for symbol, place in best.places.items():
            script.define(symbol, place)
        with self.field.scope():
            for hinge in (hinge for hinge in trial.hinges if hinge.is_inside):
                self.field.record(hinge.zone.low, hinge.at, "local")
                self.field.record(hinge.at, hinge.zone.high, "local")
            pairs = zip(trial.hinges, trial.rotations, strict=True)
            motions = [factors(script.names.shortest(x * h.side, whole=True), unit) for h, x in pairs]
            bound = script.names.shortest(trial.factor, whole=True)
        listed = (say("plastic.by", motion=x, place=self.place(h)) for h, x in zip(trial.hinges, motions, strict=True))
        script.write(say("plastic.kinematic", motions=say.listed(listed)))
        self.figures.mechanism(even or best.final)
        script.write(say("plastic.work"))
        outer = terms(
            factors(label, script.show(trial.growing_work), unit), factors(script.show(trial.constant_work), unit)
        )
        inner = terms(*(factors(script.show(h.limit * h.side), x) for h, x in zip(trial.hinges, motions, strict=True)))
        final = script.stated(label, self.show(study.factor), Critical("collapse"))
        if not best.places:
            script.display([Equation((outer, inner))], final)
            self.rivals(study)
            return
        function = Applied(self.letter, *best.places)
        script.definitions[function] = bound
        outer = outer.xreplace({label: self.letter})
        script.definitions[self.letter] = label
        script.display([Equation((outer, inner))], Equation((function, script.definitions[function])))
        slopes = say.listed(sp.Eq(Slope(self.letter, x), 0, evaluate=False) for x in best.places)
        script.write(say("plastic.least", len(best.places), slopes=slopes))
        script.display(
            (Equation((x, self.show(at)), number=rounded(self.show(at))) for x, at in best.places.items()), final
        )

    def rivals(self, study: Collapse) -> None:
        """In a small frame under point loads, the other mechanisms that a hand calculation would try."""
        if len(study.zones) > 6 or any(zone.degree > 1 or zone.force != "M" for zone in study.zones):
            return
        higher = study.point(study.factor) * (1 + 1e-9)
        found = [(x, f) for x, f in other_mechanisms(self.analysis) if study.point(f) > higher and known_sign(f) == 1]
        bounds = [
            self.say("plastic.rival", factor=self.short(factor), places=self.say.listed(map(self.place, hinges)))
            for hinges, factor in sorted(found, key=lambda rival: study.point(rival[1]))[:_MOST_RIVALS]
        ]
        if bounds:
            self.script.write(self.say("plastic.rivals", len(bounds)), *bounds)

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

    def admissible(self) -> Event | None:
        """Where part of the structure stays indeterminate, the forces of an elastic loading are as good as any."""
        with suppress(RdmError), self.field.scope():
            known, (events, travelling) = len(self.field.facts), studies.events(self.analysis)
            if not travelling and len(self.field.facts) == known:
                return events[-1]
        return None

    def static(self, study: Collapse, followed: bool) -> None:
        script, say = self.script, self.say
        script.heading("static_theorem")
        valued = say("extremes.valued") if study.valued else ()
        if followed:
            script.write(say("plastic.confirmed_by_steps"), valued)
        elif state := study.state or self.admissible():
            script.write(valued, say("plastic.confirmed"))
            self.table(
                self.sections(study.zones, study.best.final.hinges, [state.forces]),
                {script.label(Critical("collapse")): state.forces},
            )
            self.figures.forces(state.forces, None)
        else:
            usage: dict[str, float] = {}
            for zone, share in study.optimum.usage.items():
                usage[zone.member] = max(usage.get(zone.member, 0.0), share)
            script.write(valued, say("plastic.confirmed_in_numbers"))
            script.table(
                ["", say.word("plastic.usage")], [[Name(m), sp.Float(round(x, 3), 3)] for m, x in usage.items()], 1
            )


def plastic_limits(script: Script, figures: LimitFigures, to_the_end: bool) -> None:
    writer, stage = _Writer(script, figures), "collapse" if to_the_end else "first_hinge"
    if stage not in script.said:
        _up_to(writer, to_the_end)
    script.said |= {"first_hinge", stage}
    writer.stages()


def _up_to(writer: _Writer, to_the_end: bool) -> None:
    script, analysis, followed, even = writer.script, writer.analysis, False, None
    refused = "no_steps" if is_rigid_plastic(script.results) else None
    if not refused:
        relied = script.field.facts
        with script.field.scope():
            try:
                history = studies.history(analysis)
                events, travelling = studies.events(analysis) if to_the_end else ([history.first], None)
            except RdmError as error:
                refused = "order" if isinstance(error, UndecidedError) else "no_steps"
                if isinstance(error, UndecidedError | UnwieldyError) and analysis.problem.has_all_values:
                    refused = "in_numbers"
            else:
                followed = writer.steps(history, events, travelling, to_the_end)
                even = even_mechanism(analysis, events[-1].forces) if followed else None
                relied = script.field.facts
        # An exam shares its working only between variants whose sections yield in the same order.
        script.field.facts += [fact for fact in relied if fact not in script.field.facts]
    if refused:
        script.write(script.say(f"plastic.{refused}"), script.say("buckling.factor", factor=writer.letter))
    if to_the_end:
        study = studies.collapse(analysis)
        writer.kinematic(study, even)
        writer.static(study, followed)
