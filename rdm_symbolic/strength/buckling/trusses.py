"""Whether the bars of a truss buckle before it does as a whole."""

from dataclasses import replace

from ...algebra.calculus import substitute
from ...algebra.exact import Exact
from ...algebra.points import Point
from ...algebra.rivals import Rival, greatest_of, leaders
from ...energy.analysis import Analysis
from ...errors import MechanismError
from ...statics.equilibrium import Freedom
from ...statics.loading import Force, loading_of
from .skeleton import Form, Skeleton, Strut


class WholeTruss:
    """Dunkerley's sum: while it is under one, the joints are stable at that factor on the loads.

    Each compressed bar adds its force, times its length, times the rotation that a unit couple gives it.
    """

    def __init__(self, skeleton: Skeleton) -> None:
        self.analysis, self.field = skeleton.analysis, skeleton.field
        struts = (strut for strut in skeleton.struts if strut.is_loaded and strut.forms[2])
        self.weights = [(strut, strut.length * _flexibility(self.analysis, strut.forms[2])) for strut in struts]

    def usage(self, factor: Exact) -> Exact:
        def greatest(forces: list[Exact]) -> Exact:
            return greatest_of(leaders([Rival(force, ()) for force in forces]), self.analysis.closed)

        return self.field.total(
            weight * (greatest(_compressions(x, x.constant)) + factor * greatest(_compressions(x, x.growing)))
            for x, weight in self.weights
        )

    def usage_at(self, point: Point, factor: float) -> float:
        return sum(
            point(weight) * times * max(map(point, _compressions(strut, force)))
            for strut, weight in self.weights
            for force, times in ((strut.constant, 1.0), (strut.growing, factor))
        )


def _compressions(strut: Strut, force: Exact) -> list[Exact]:
    """At each end; a tension counts for nothing."""
    return [force.field.zero, substitute(force, strut.low), substitute(force, strut.high)]


def _flexibility(analysis: Analysis, form: Form) -> Exact:
    if not all(isinstance(freedom, Freedom) for freedom in form):
        raise MechanismError("a bar is free to slide at one end")
    forces = [Force(freedom.node, None, freedom.axis, share) for freedom, share in form.items()]
    unit = Analysis(analysis.equilibrium, replace(loading_of(analysis.frame, forces), settled=False))
    return 2 * unit.strain_energy()
