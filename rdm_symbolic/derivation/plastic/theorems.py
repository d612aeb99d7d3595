"""The kinematic theorem on the mechanism, and the static theorem that confirms it."""

from contextlib import suppress

import sympy as sp

from ...algebra.signs import known_sign
from ...errors import RdmError
from ...model.quantities import Critical
from ...strength.plastic import studies
from ...strength.plastic.collapse import Collapse
from ...strength.plastic.history import Event
from ...strength.plastic.mechanism import Mechanism
from ...strength.plastic.rivals import other_mechanisms
from ..document import Equation, Name
from ..script import rounded
from ..written import Applied, Slope, factors, terms
from .hinges import kind_of
from .writer import PlasticWriter

_MOST_RIVALS = 3


class Theorems(PlasticWriter):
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
