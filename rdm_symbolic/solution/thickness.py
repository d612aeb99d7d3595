"""Curved members that are too thick for the theory of slender beams: their radius is under five times their depth."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import hypot, isclose

import sympy as sp

from ..algebra.calculus import derivative, varying
from ..algebra.parse import S
from ..algebra.points import Point
from ..algebra.sampling import typical_points
from ..energy.analysis import Analysis
from ..errors import RdmError
from ..model.survey import formulas_of, symbols_in
from ..numeric import evaluate
from ..statics.curves import Curve
from ..statics.frame import Element
from ..statics.wrench import Vector, cross, dot
from ..strength.sections import section_of

SLENDER = 5
_SECTIONS = 16


@dataclass(frozen=True)
class Thick:
    members: tuple[str, ...]
    ratio: float
    """The least R/h among them."""


def thick_members(analysis: Analysis) -> Thick | None:
    """Those whose R/h is a number under five: with the values, or because the symbols cancel."""
    ratios = {}
    for name, element in analysis.frame.elements.items():
        if element.member.section and not element.member.is_straight:
            # A profile may not give its depth, or a section leave its proportions open. Nothing is then known.
            with suppress(RdmError):
                if (ratio := _fixed_ratio(analysis, element)) is not None and ratio < SLENDER - 1e-9:
                    ratios[name] = ratio
    return Thick(tuple(ratios), min(ratios.values())) if ratios else None


def _fixed_ratio(analysis: Analysis, element: Element) -> float | None:
    curve, found = element.curve, section_of(analysis, element.member.name)
    axes = "z" if len(curve.chord) == 2 else "zy"
    depths = [found.formula(found.field.total(found.fibres(axis))) for axis in axes]
    symbols = symbols_in(formulas_of(analysis.problem))
    bend = tuple(map(derivative, curve.tangent))
    first, *others = (
        _greatest_share(curve, bend, depths, found.section.is_round, point)
        for point in typical_points(analysis.field, symbols, 3, pinned=True)
    )
    return 1 / first if first and all(isclose(first, other, rel_tol=1e-9) for other in others) else None


def _greatest_share(curve: Curve, bend: Vector, depths: Sequence[sp.Expr], is_round: bool, point: Point) -> float:
    """Of h/R along the member, where h is the depth toward the centre of curvature."""
    shares = [0.0]
    is_uniform = len(bend) == 2 and not varying(curve.speed) and not any(depth.has(S) for depth in depths)
    for rank in range(1 if is_uniform and not varying(dot(bend, bend)) else _SECTIONS + 1):
        here = point.moved({S: point(curve.extent) * rank / _SECTIONS})
        sizes = [float(evaluate(depth, {x: here.number(x) for x in depth.free_symbols})) for depth in depths]
        turns = [abs(turn) * size for turn, size in zip(_across(curve, bend, here), sizes, strict=True)]
        if (speed := here(curve.speed)) > 0:
            shares.append((hypot(*turns) if is_round else sum(turns)) / speed)
    return max(shares)


def _across(curve: Curve, bend: Vector, here: Point) -> list[float]:
    """How fast the tangent turns with s toward the local y; and in space, toward z."""
    turn = [here(x) for x in bend]
    if len(turn) == 2:
        return [hypot(*turn)]
    y = [here(x) for x in (cross(curve.up, curve.tangent) if curve.tilted else curve.normals[0])]
    if not (size := hypot(*y)):
        return [0.0, 0.0]  # The member runs along `up`, and has no local y just here.
    toward_y = sum(a * b for a, b in zip(turn, y, strict=True)) / size
    return [toward_y, max(hypot(*turn) ** 2 - toward_y**2, 0) ** 0.5]
