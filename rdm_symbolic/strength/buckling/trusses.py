"""Whether the bars of a truss buckle before it does as a whole."""

from dataclasses import replace

from ...algebra.calculus import substitute
from ...algebra.exact import Exact
from ...algebra.rivals import Rival, greatest_of, leaders
from ...energy.analysis import Analysis
from ...errors import MechanismError
from ...statics.equilibrium import Freedom
from ...statics.loading import Force, loading_of
from .skeleton import Form, Skeleton


def whole_truss_usage(skeleton: Skeleton, factor: Exact) -> Exact:
    """Dunkerley's sum: while it is under one, the joints are stable at this factor on the loads.

    Each compressed bar adds its force, times its length, times the rotation that a unit couple gives it.
    """
    field, analysis, total = skeleton.field, skeleton.analysis, skeleton.field.zero
    for strut in (strut for strut in skeleton.struts if strut.is_loaded and strut.forms[2]):
        rotation = strut.length * _flexibility(analysis, strut.forms[2])
        for force, times in ((strut.constant, field.one), (strut.growing, factor)):
            ends = (Rival(substitute(force, at), ()) for at in (strut.low, strut.high))
            compression = greatest_of(leaders([Rival(field.zero, ()), *ends]), analysis.closed)
            total += times * compression * rotation
    return total


def _flexibility(analysis: Analysis, form: Form) -> Exact:
    if not all(isinstance(freedom, Freedom) for freedom in form):
        raise MechanismError("a bar is free to slide at one end")
    forces = [Force(freedom.node, None, freedom.axis, share) for freedom, share in form.items()]
    unit = Analysis(analysis.equilibrium, replace(loading_of(analysis.frame, forces), settled=False))
    return 2 * unit.strain_energy()
