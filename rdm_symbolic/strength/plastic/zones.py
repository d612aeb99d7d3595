"""Where a structure can yield: stretches on which a limited force keeps one formula, and hinges on them."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...algebra.calculus import derivative, lift, substitute, varying
from ...algebra.exact import Exact
from ...algebra.points import Point
from ...algebra.signs import imply
from ...algebra.stepped import Stepped, order
from ...energy.analysis import Analysis
from ...errors import InputError
from ...statics.states import State
from ..load_cases import load_cases


@dataclass(frozen=True, eq=False)
class Zone:
    member: str
    force: str
    low: Exact
    high: Exact
    limits: dict[int, Exact]
    """By side, 1 or -1: the size that the force cannot pass."""
    degree: int
    """In s, of the force in any state: 0, 1, 2, or 3 for anything more."""

    def formula(self, state: State) -> Exact:
        return state.force(self.member, self.force).formula_beyond(self.low)


@dataclass(frozen=True, eq=False)
class Hinge:
    """A section at its limit. For a bar or a shaft, it stands for the whole stretch."""

    zone: Zone
    at: Exact
    side: int

    @property
    def limit(self) -> Exact:
        """With its sign."""
        return self.zone.limits[self.side] * self.side

    @property
    def is_inside(self) -> bool:
        return self.at is not self.zone.low and self.at is not self.zone.high

    def force(self, state: State) -> Exact:
        """On the zone's side of any jump."""
        zone = self.zone
        steps = state.force(zone.member, zone.force).steps
        begun = (f for start, f in steps if order(start, zone.low) <= 0 or order(start, self.at) < 0)
        return substitute(self.at.field.total(begun), self.at)

    def is_same(self, other: "Hinge") -> bool:
        return self.zone is other.zone and self.side == other.side and self.at == other.at


def zones_of(analysis: Analysis) -> list[Zone]:
    return analysis.field.kept((analysis, "zones"), lambda: _zones(analysis))


def _zones(analysis: Analysis) -> list[Zone]:
    if not any(member.limits for member in analysis.problem.members.values()):
        raise InputError('no member has a plastic limit; add Mp = "Mp" for bending, Np for bars or Tp for torsion')
    cases = [case for case in load_cases(analysis) if case]
    states = [*(case.released for case in cases), *(redundant.unit for redundant in analysis.redundants)]
    zones = []
    for name, element in analysis.frame.elements.items():
        bendings = element.own(analysis.frame.space.bendings)
        if "Mp" in element.member.limits and sum(any(c.solved.force(name, f) for c in cases) for f in bendings) > 1:
            raise InputError(f"{name} bends about both its axes, and Mp limits one; solve it in its plane, or set up")
        for force, limits in _limits(analysis, name, bendings):
            functions = [f for state in states if name in state.members and (f := state.force(name, force))]
            cuts = [start for function in functions for start in function.starts]
            for low, high, _ in Stepped(element.curve.extent).pieces(cuts) if functions else ():
                degree = max(_degree(function.formula_beyond(low)) for function in functions)
                zones.append(Zone(name, force, low, high, limits, degree))
    if not zones:
        raise InputError("the loads cause none of the forces that have a plastic limit; check Mp, Np and Tp")
    return zones


def _limits(analysis: Analysis, member: str, bendings: list[str]) -> Iterator[tuple[str, dict[int, Exact]]]:
    field = analysis.field
    given = {key: lift(field, limit) for key, limit in analysis.problem.members[member].limits.items()}
    for key, limit in given.items():
        if varying(limit) or not imply(field.zero, limit):
            raise InputError(f"{key} of {member} must be positive and constant; cut the member where its section steps")
    for force, key in (*((force, "Mp") for force in bendings), ("Mt", "Tp")):
        if key in given and force in (*bendings, *analysis.frame.space.forces):
            yield force, {1: given[key], -1: given[key]}
    sides = {1: given.get("Np"), -1: given.get("Nc", given.get("Np"))}
    if axial := {side: limit for side, limit in sides.items() if limit is not None}:
        yield "N", axial


def _degree(formula: Exact) -> int:
    degree = 0
    while degree < 3 and (formula := derivative(formula)):
        degree += 1
    return degree


def candidate_sections(analysis: Analysis, point: Point) -> list[Hinge]:
    """The ends of the zones, and the middle under a spread load. Of the two sides of a corner, the weaker here."""
    states = [*(case.released for case in load_cases(analysis) if case), *(r.unit for r in analysis.redundants)]
    kept: dict[object, Hinge] = {}
    for zone in zones_of(analysis):
        side, limit = next(iter(zone.limits.items()))
        for at in (zone.low, zone.high, (zone.low + zone.high) / 2)[: 1 + zone.degree]:
            hinge = Hinge(zone, at, side)
            if any(forces := [hinge.force(state) for state in states]):
                key = tuple((x**2).key for x in forces)
                if key not in kept or point(limit) < point(kept[key].limit):
                    kept[key] = hinge
    return list(kept.values())


def interact(zones: list[Zone]) -> bool:
    """Whether some member has limits on two of its forces."""
    return len({(zone.member, zone.force[:2] == "Mt", zone.force == "N") for zone in zones}) > len(
        {z.member for z in zones}
    )


def notes_on(zones: list[Zone]) -> list[str]:
    return ["Each plastic limit is taken alone: one force does not lower the limit of another."] * interact(zones)
