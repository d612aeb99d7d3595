"""Stands in for infinite stiffness with compliances too small to show, and sets the precision that they need.

Each is a fixed fraction of the structure's own least compliance, so nothing depends on the units.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

import sympy as sp

from ..algebra.parse import S
from ..errors import InputError, located
from ..model.members import ENERGY_OF, Member
from ..model.problem import Problem
from ..model.space import Space, is_moment
from .arithmetic import ONE, ZERO, Numbers
from .curves import Curve

_SMALL_DIGITS = 32
SMALL = ONE.scaleb(-_SMALL_DIGITS)
BASE_DIGITS = 80
_TAPER_DIGITS = 80
"""For a stiffness that vanishes at a tip, where the flexibility has almost no bound."""
_RANKS = {"axial": 1, "bending": 2, "torsion": 3}
"""The power of `SMALL` in a stand-in compliance: each is far more rigid than the one before."""
_MOST_DECAYS = 1000


@dataclass(frozen=True)
class Rigidity:
    length: Decimal
    """About that of the longest member."""
    softest: Decimal
    stiffest: Decimal
    """Among the finite stiffnesses, as force per displacement."""
    digits: int

    def compliance(self, force: str) -> Decimal:
        """Of a member that is given no stiffness. In shear it is wholly rigid."""
        if ENERGY_OF[force] not in _RANKS:
            return ZERO
        return SMALL ** _RANKS[ENERGY_OF[force]] / (self.stiffest * self.length ** (3 if is_moment(force) else 1))

    def decay(self, member: Member, curve: Curve, numbers: Numbers) -> Decimal:
        """The beta of a member on a bed: the fourth root of k / 4EI."""
        assert member.foundation is not None
        compliance = 1 / numbers(member.stiffness["M"]) if "M" in member.stiffness else self.compliance("M")
        if member.secant:
            compliance = max(compliance * curve.slope_cosine(curve.at(ZERO)), self.compliance("M"))
        return (numbers(member.foundation) * compliance / 4).sqrt().sqrt()


def is_partly_rigid(member: Member, space: Space) -> bool:
    return any(force not in member.stiffness and force not in space.shears for force in space.forces)


def rigidity_of(problem: Problem, curves: Mapping[str, Curve], numbers: Numbers) -> Rigidity:
    sizes = [curve.size for curve in curves.values()]
    length, members = max(sizes), problem.members.values()
    stiffnesses = list(_stiffnesses(problem, curves, numbers, length)) or [ONE]
    contrast = max(stiffnesses) / min(stiffnesses) * (length / min(sizes)) ** 3
    digits = BASE_DIGITS + contrast.adjusted()
    rigid = {ENERGY_OF[f] for member in members for f in problem.space.forces if f not in member.stiffness}
    rigid |= {"bending" for member in members if member.secant}
    digits += _SMALL_DIGITS * max((_RANKS.get(kind, 0) for kind in rigid), default=0)
    if any(stiffness.has(S) for member in members for stiffness in member.stiffness.values()):
        digits += _TAPER_DIGITS
    rigidity = Rigidity(length, min(stiffnesses), max(stiffnesses), digits)
    bedded = [member for member in members if member.foundation is not None]
    digits += max(
        (_bed_digits(m.name, rigidity.decay(m, curves[m.name], numbers) * curves[m.name].size) for m in bedded),
        default=0,
    )
    # Few distinct precisions, so that Gauss rules are shared.
    return replace(rigidity, digits=digits + -digits % 20)


def _bed_digits(member: str, decays: Decimal) -> int:
    """The waves of a long member grow apart, and those of a short one look alike."""
    if decays > _MOST_DECAYS:
        raise InputError(
            f'member {member}: it is too long for its bed; shorten it, and end it on an "infinite" support'
        )
    return int(decays) + 6 * max(-decays.adjusted() - 1, 0)


def positive(stiffness: Decimal, formula: sp.Expr) -> Decimal:
    if stiffness <= 0:
        raise InputError(f"the stiffness {formula} is not positive with these values; change it or the values")
    return stiffness


def _stiffnesses(problem: Problem, curves: Mapping[str, Curve], numbers: Numbers, length: Decimal) -> Iterator[Decimal]:
    for name, member in problem.members.items():
        curve = curves[name]
        with located(f"member {name}"):
            for force, formula in member.stiffness.items():
                typical = positive(numbers.function(formula)(curve.extent * 47 / 101), formula)
                yield typical / curve.size ** (3 if is_moment(force) else 1)
            if member.foundation is not None:
                yield positive(numbers(member.foundation), member.foundation) * curve.size
            for formula in member.joints.values():
                yield positive(numbers(formula), formula) / length**2
    for node, support in problem.supports.items():
        with located(f"support {node}"):
            for axis, formula in support.springs.items():
                yield positive(numbers(formula), formula) / (length**2 if problem.space.turns(axis) else 1)
