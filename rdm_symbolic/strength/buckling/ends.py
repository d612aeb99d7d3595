"""The struts that buckle on their own: those pinned at both ends, and those that only supports and springs hold."""

from collections import Counter
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from ...algebra.exact import Exact
from .skeleton import Skeleton, Strut, combined


class Hold(NamedTuple):
    """What resists the deflection and the rotation of an end: a stiffness, zero if it is free and None if fixed."""

    deflection: Exact | None
    rotation: Exact | None


def pinned_struts(skeleton: Skeleton) -> list[Strut]:
    """Nothing else feels their ends turn, so they stay straight up to Euler's load."""
    forms = [*(term.form for term in skeleton.terms), *(form for strut in skeleton.struts for form in strut.forms)]
    uses = Counter(freedom for form in forms for freedom in form)
    return [
        strut
        for strut in skeleton.struts
        if strut.flexibility and strut.is_uniform
        if all(len(form) == 1 and uses[next(iter(form))] == 1 for form in strut.forms[:2])
    ]


def holds(skeleton: Skeleton, strut: Strut) -> tuple[Hold, Hold] | None:
    """None if an end moves with anything else."""
    first, second, chord, near = strut.forms
    motions = [near, first, combined((skeleton.field.one, near), (strut.length, chord)), second]
    own = [freedom for motion in motions for freedom in motion]
    others = (form for other in skeleton.struts if other is not strut for form in other.forms)
    springs = [term for term in skeleton.terms if not term.form.keys().isdisjoint(own)]
    if (
        len(set(own)) < len(own)
        or any(len(motion) > 1 for motion in motions)
        or any(not form.keys().isdisjoint(own) for form in others)
        or any(term.softening or len(term.form) > 1 for term in springs)
    ):
        return None

    def stiffness(motion: Mapping[Hashable, Exact]) -> Exact | None:
        shares = (t.weight * (t.form[x] / unit) ** 2 for x, unit in motion.items() for t in springs if x in t.form)
        return skeleton.field.total(shares) if motion else None

    found = [*map(stiffness, motions)]
    return Hold(*found[:2]), Hold(*found[2:])
