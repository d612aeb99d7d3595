"""The warnings that end a page: where the structure lies outside the theory that solved it."""

import sympy as sp

from ..solution.lift_off import LiftOff
from ..solution.thickness import SLENDER, Thick
from .script import Script


def warn(script: Script, thick: Thick | None, lifted: LiftOff | None) -> None:
    say = script.say
    if thick:
        members, ratio = script.names_of(thick.members), sp.Float(f"{thick.ratio:.3g}")
        script.write(say("warnings.thick", len(thick.members), members=members, ratio=ratio, least=SLENDER))
    if lifted:
        phrase = "warnings.pulls" if lifted.is_certain else "warnings.may_pull"
        beyond = say("warnings.beyond", at=script.names_of(lifted.beyond)) if lifted.beyond else ()
        script.write(say(phrase, members=script.names_of(lifted.members), beyond=beyond), say("warnings.lifts"))
