"""Stands in for infinite stiffness with compliances too small to show, and sets the precision that they need.

Each is a fixed fraction of the structure's own least compliance, so nothing depends on the units.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

import sympy as sp

from ..algebra.parse import S
from ..errors import InputError, located
from ..model.problem import Problem
from .arithmetic import ONE, ZERO, Numbers
from .curves import Curve

_SMALL_DIGITS = 32
SMALL = ONE.scaleb(-_SMALL_DIGITS)
BASE_DIGITS = 80
_TAPER_DIGITS = 80
"""For a stiffness that vanishes at a tip, where the flexibility has almost no bound."""


@dataclass(frozen=True)
class Rigidity:
    length: Decimal
    """About that of the longest member."""
    softest: Decimal
    stiffest: Decimal
    """Among the finite stiffnesses, as force per displacement."""
    digits: int

    def compliance(self, force: str) -> Decimal:
        """Of a member that is given no stiffness. Bending is far more rigid than stretching, and shear wholly so."""
        axial = SMALL / (self.stiffest * self.length)
        return {"N": axial, "V": ZERO, "M": axial * SMALL / self.length**2}[force]


def rigidity_of(problem: Problem, curves: Mapping[str, Curve], numbers: Numbers) -> Rigidity:
    sizes = [curve.size for curve in curves.values()]
    length, members = max(sizes), problem.members.values()
    stiffnesses = list(_stiffnesses(problem, curves, numbers, length)) or [ONE]
    contrast = max(stiffnesses) / min(stiffnesses) * (length / min(sizes)) ** 3
    digits = BASE_DIGITS + contrast.adjusted()
    if any("M" not in member.stiffness or member.secant for member in members):
        digits += 2 * _SMALL_DIGITS
    elif any("N" not in member.stiffness for member in members):
        digits += _SMALL_DIGITS
    if any(stiffness.has(S) for member in members for stiffness in member.stiffness.values()):
        digits += _TAPER_DIGITS
    # Few distinct precisions, so that Gauss rules are shared.
    return Rigidity(length, min(stiffnesses), max(stiffnesses), digits + -digits % 20)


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
                yield typical / curve.size ** (3 if force == "M" else 1)
            for formula in member.joints.values():
                yield positive(numbers(formula), formula) / length**2
    for node, support in problem.supports.items():
        with located(f"support {node}"):
            for axis, formula in support.springs.items():
                yield positive(numbers(formula), formula) / (length**2 if axis == 2 else 1)
