"""Chooses an order for the positions that a problem leaves open, and says so."""

from functools import cmp_to_key

import sympy as sp

from ..algebra.exact import Exact
from ..algebra.stepped import order
from ..errors import UndecidedError
from ..solution.answers import Motion
from .language import Text
from .script import Script


def choose_orders(script: Script) -> Text:
    """The tables need an order of the positions on a member, even where the results hold for any."""
    chosen = []

    def compared(a: Exact, b: Exact) -> int:
        try:
            return order(a, b)
        except UndecidedError:
            first, second = sorted((a, b), key=lambda x: str(script.show(x)))
            script.field.record(first, second, "chosen")
            chosen.append(sp.Lt(script.show(first), script.show(second), evaluate=False))
            return order(a, b)

    forces = [
        f
        for r in script.results
        for step in r.answer.steps
        if isinstance(step, Motion) and not step.section
        for f in step.found.forces
    ]
    for name, element in script.frame.elements.items():
        cuts = script.analysis.loading.cuts(name) + [f.at for f in forces if f.part == name and f.at is not None]
        sorted([*cuts, *(start for c in element.compliance.values() for start in c.starts)], key=cmp_to_key(compared))
    return script.say("statement.chosen_order", orders=script.say.listed(chosen)) if chosen else ()
