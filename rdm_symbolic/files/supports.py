"""Reads one entry of `[supports]`."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from ..errors import InputError, located
from ..model.members import Member
from ..model.supports import Support
from .values import Formulas, need_vertical
from .words import table, word

_KINDS = ("fixed", "pin", "roller", "infinite")
_STATES = ("free", "fixed", "pin", "pinned", "roller", "rigid", "true", "false", "yes", "no", "none", "libre")


def read_support(
    node: str, value: Any, formulas: Formulas, vertical: int | None, members: Mapping[str, Member]
) -> Support:
    motions, springs = formulas.space.motions, formulas.space.springs
    if not isinstance(value, Mapping):
        kind = word(value, _KINDS)
        if kind == "infinite":
            return _endless(node, members)
        held = motions if kind == "fixed" else motions[: formulas.space.dimension]
        value = dict.fromkeys([motions[need_vertical(vertical, "a roller")]] if kind == "roller" else held, 0)
    entry = table(value, (*motions, *springs, "angle"))
    imposed = {axis: _imposed(key, entry[key], formulas) for axis, key in enumerate(motions) if key in entry}
    elastic = {}
    for axis, key in enumerate(springs):
        if key in entry:
            with located(key):
                if axis in imposed:
                    raise InputError(f"{motions[axis]} already holds this direction rigidly; keep one of the two")
                if entry[key] == "rigid":
                    imposed[axis] = sp.S.Zero
                else:
                    elastic[axis] = formulas.stiffness(entry[key])
    if not imposed and not elastic:
        raise InputError('it holds nothing; write "pin", or a table such as { uy = 0 }')
    with located("angle"):
        angle = formulas.angle(entry.get("angle", 0))
    # A pin holds the same whichever way it is turned.
    pairs = [pair for pair in formulas.space.turned if any(axis in imposed or axis in elastic for axis in pair)]
    indifferent = all(imposed.get(axis) == 0 for pair in pairs for axis in pair)
    return Support(node, imposed, elastic, sp.S.Zero if indifferent else angle)


def _imposed(key: str, value: Any, formulas: Formulas) -> sp.Expr:
    with located(key):
        # A word such as "free" would hold the node, and move it by a symbol of that name.
        if isinstance(value, bool) or (isinstance(value, str) and value.strip().lower() in _STATES):
            raise InputError(f"this is a displacement; write {key} = 0 to hold it, or leave {key} out to free it")
        return formulas.angle(value) if key[0] == "r" else formulas.constant(value)


def _endless(node: str, members: Mapping[str, Member]) -> Support:
    bedded = [member for member in members.values() if node in member.ends and member.foundation is not None]
    if len(bedded) != 1 or "M" not in bedded[0].stiffness:
        raise InputError(
            '"infinite" prolongs one member that has EI and foundation; put it at the free end of such a member'
        )
    return Support(node, {}, {}, sp.S.Zero, endless=True)
