"""Loads as statics needs them: forces on nodes, and what each member has gathered up to a section."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from ..algebra.calculus import derivative, lift
from ..algebra.elimination import add_to
from ..algebra.exact import Exact
from ..algebra.signs import imply
from ..algebra.stepped import Piece, Stepped, lift_pieces
from ..errors import InputError, located
from ..model.loads import ImposedStrain, Load, NodeLoad, PointLoad, Ramp, SpreadLoad
from .frame import Element, Frame, projected
from .wrench import Vector, Wrench, along, moved, normal, scaled


@dataclass(frozen=True)
class Force:
    """A force or a couple along a global axis: on a node, or at a position on a member."""

    part: str
    at: Exact | None
    axis: int
    amount: Exact


@dataclass(frozen=True, eq=False)
class Carried:
    """The resultant, about a member's first node, of its loads up to s, and of all of them."""

    so_far: tuple[Stepped, ...]
    total: Wrench
    pressure: Stepped | None = None
    """On an elastic bed, the push that goes with the loads. The resultant includes it."""

    def __add__(self, other: "Carried") -> "Carried":
        return Carried(
            tuple(a + b for a, b in zip(self.so_far, other.so_far, strict=True)),
            tuple(a + b for a, b in zip(self.total, other.total, strict=True)),
            self.pressure + other.pressure if self.pressure and other.pressure else self.pressure or other.pressure,
        )


@dataclass
class Loading:
    forces: list[Force] = field(default_factory=list)
    nodal: dict[tuple[str, int], Exact] = field(default_factory=dict)
    carried: dict[str, Carried] = field(default_factory=dict)
    strains: dict[tuple[str, str], Stepped] = field(default_factory=dict)
    """By member and by the internal force that works on it, per unit of s."""
    gap: Callable[[Any], Exact] | None = None
    """For a displacement imposed at one section: the work of a `State` on it."""
    settled: bool = True
    """Whether the movements of the supports go with it."""

    def add_force(self, frame: Frame, force: Force) -> None:
        self.forces.append(force)
        if force.at is None:
            add_to(self.nodal, (force.part, force.axis), force.amount)
            return
        curve = frame.elements[force.part].curve
        wrench = moved(along(force.axis, force.amount, len(frame.space.axes)), scaled(curve.offset_at(force.at), -1))
        self.carry(force.part, Carried(tuple(Stepped.of(curve.extent, [(force.at, x)]) for x in wrench), wrench))

    def carry(self, member: str, more: Carried) -> None:
        self.carried[member] = self.carried[member] + more if member in self.carried else more

    def cuts(self, member: str) -> list[Exact]:
        """Where anything starts or stops on a member."""
        functions = [*(self.carried[member].so_far if member in self.carried else ())]
        functions += [strain for (name, _), strain in self.strains.items() if name == member]
        return [start for function in functions for start in function.starts]


def loading_of(frame: Frame, forces: Iterable[Force]) -> Loading:
    loading = Loading()
    for force in forces:
        loading.add_force(frame, force)
    return loading


def applied_loading(frame: Frame, loads: Iterable[Load] | None = None) -> Loading:
    loading = Loading()
    for load in frame.problem.loads if loads is None else loads:
        part = load.node if isinstance(load, NodeLoad) else load.member
        with located(f"load on {part}"):
            if isinstance(load, NodeLoad | PointLoad):
                at = frame.elements[part].position(load.at) if isinstance(load, PointLoad) else None
                for axis, amount in enumerate(load.components):
                    if amount != 0:
                        loading.add_force(frame, Force(part, at, axis, lift(frame.field, amount)))
            elif isinstance(load, SpreadLoad):
                element = frame.elements[part]
                alike = (element.curve, replace(load, member=""))
                loading.carry(part, frame.field.cached(alike, partial(_spread, element, load, frame.problem.vertical)))
            else:
                strain = Stepped.from_pieces(frame.elements[part].curve.extent, _per_s(frame.elements[part], load))
                key = (part, load.force)
                loading.strains[key] = loading.strains[key] + strain if key in loading.strains else strain
    for name, element in frame.elements.items():
        if element.bed and (name in loading.carried or (name, "M") in loading.strains):
            loading.carry(name, _pressure(element, loading.carried.get(name), loading.strains.get((name, "M"))))
    return loading


def _pressure(element: Element, carried: Carried | None, curvature: Stepped | None) -> Carried:
    """The answer of a bed to what the member carries. A unit load needs none: any equilibrium serves for it."""
    bed, curve, nothing = element.bed, element.curve, Stepped(element.curve.extent)
    assert bed
    if bed.beta:
        imposed = (curvature or nothing) * (bed.modulus / (4 * bed.beta**4))
        moment = bed.moment_of_pressure(imposed + (curve.resolved("M", carried.so_far) * -1 if carried else nothing))
    else:
        moment = bed.moment_under_rigid(curvature or nothing)
    push = moment.mapped(derivative)
    so_far = (*(push * x for x in normal(curve.tangent)), push * curve.extent.field.s.value + moment * -1)
    return Carried(so_far, tuple(function.at(curve.extent) for function in so_far), push.mapped(derivative))


def _per_s(element: Element, load: SpreadLoad | ImposedStrain) -> list[Piece]:
    """The intensity per unit of s."""
    field, speed = element.curve.extent.field, element.curve.speed
    start, stop = element.position(load.start), element.position(load.stop)
    if start == stop or not imply(start, stop):
        raise InputError("from must come before to; exchange them")
    if isinstance(load.intensity, Ramp):
        first, last = lift(field, load.intensity.first), lift(field, load.intensity.last)
        return [(start, stop, (first + (last - first) * (field.s.value - start) / (stop - start)) * speed)]
    return [(low, high, f * speed) for low, high, f in lift_pieces(field, load.intensity, start, stop)]


def _spread(element: Element, load: SpreadLoad, vertical: int | None) -> Carried:
    curve, pieces = element.curve, _per_s(element, load)
    field, dimension, kind, letter = curve.extent.field, len(curve.chord), load.component[0], load.component[1]
    if load.projected:
        level = "xyz".index(letter) == vertical
        pieces = [part for piece in pieces for part in projected(piece, curve, vertical, level)]
    intensity = Stepped.from_pieces(curve.extent, pieces)
    shares: list[tuple[Stepped, Vector]]
    if letter == "n" and curve.tilted:
        shares = [(intensity * share, n) for share, n in zip(curve.twist, curve.normals, strict=True)]
    elif letter in "tn":
        across = curve.normals[0] if curve.normals else normal(curve.tangent)
        shares = [(intensity, curve.tangent if letter == "t" else across)]
    else:
        shares = [(intensity, along("xyz".index(letter), field.one, 3))]
    so_far = [Stepped(curve.extent)] * (3 * dimension - 3)
    for share, direction in shares:
        nothing = (field.zero,) * 3
        force, couple = (direction, nothing) if kind == "q" else (nothing, direction)
        wrench = moved((*force[:dimension], *(couple if dimension == 3 else couple[2:])), scaled(curve.offset, -1))
        so_far = [total + (share * x).running_integral() for total, x in zip(so_far, wrench, strict=True)]
    return Carried(tuple(so_far), tuple(function.at(curve.extent) for function in so_far))
