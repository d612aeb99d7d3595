"""The slender limit: what a result becomes when axial and shear strain are small beside bending."""

from dataclasses import replace

from ..algebra.calculus import lift
from ..algebra.forms import size
from ..energy.analysis import analyse
from ..errors import RdmError
from ..model.space import is_moment
from ..solution.answers import Motion
from ..solution.results import result
from .document import Equation
from .script import Script

_LARGEST = 60


def slender_limit(script: Script) -> None:
    problem = script.problem
    beams = [member for member in problem.members.values() if not member.is_bar]
    forces = {force for member in beams for force in member.stiffness}
    if script.analysis.has_bed or not any(map(is_moment, forces)) or all(map(is_moment, forces)):
        return
    thin = {m.name: replace(m, stiffness={f: k for f, k in m.stiffness.items() if is_moment(f)}) for m in beams}
    wanted = [r for r in script.results if all(isinstance(s, Motion) for s in r.answer.steps) and not r.answer.limits]
    wanted = [r for r in wanted if not r.answer.strength]
    if not (wanted := [r for r in wanted if r.answer.value is not None and r.answer.value.size <= _LARGEST]):
        return
    try:
        bending = analyse(replace(problem, members={**problem.members, **thin}))
        limits = [(found, result(bending, found.label, found.formula).expr) for found in wanted]
    except RdmError:
        return
    # What bending leaves free depends on how the axial stiffnesses compare, even in the limit.
    if bending.menabrea.limits and len({m.stiffness.get("N") for m in beams}) > 1:
        return
    equations = [
        Equation((script.name_of(found), script.show(lift(script.field, limit))), limit=True)
        for found, limit in limits
        if limit != 0 and size(limit) < size(found.expr)
    ]
    if equations:
        script.write(script.say("slender.limit"))
        script.display(equations)
