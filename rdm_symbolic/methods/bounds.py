"""Bounds by energy.

Among admissible displacements v, the true one makes the potential energy Π least. Among forces X in equilibrium, the
true ones make the complementary energy Π* least. The two least values are opposite, so that

    -Π(v) ≤ Π*(exact) ≤ Π*(X),

and where only loads act, Π*(exact) is the strain energy.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from ..algebra.calculus import derivative, lift
from ..algebra.exact import Exact
from ..algebra.integrals import integral
from ..algebra.radicals import hypot
from ..algebra.signs import known_sign
from ..algebra.stepped import Stepped
from ..algebra.systems import solve_system
from ..energy.analysis import Analysis
from ..energy.work import imposed_work
from ..errors import InputError, located
from ..model.loads import NodeLoad, PointLoad
from ..model.members import ENERGY_OF, PRESSURE
from .chain import resolved
from .trial import Admissible, Trial


class Term(NamedTuple):
    """A stiffness and its strain, or a load and its displacement: at a point, or along a stretch of a member."""

    kind: str
    weight: Exact
    motion: Exact
    stretch: tuple[str, Exact, Exact] | None = None

    def total(self, power: int) -> Exact:
        density = self.weight * self.motion**power / power
        if not self.stretch:
            return density
        try:
            return integral(density, *self.stretch[1:])
        except InputError:
            raise InputError(f"it may be infinite on {self.stretch[0]}; choose a smoother trial there") from None


@dataclass(frozen=True)
class Minimum:
    """Of an energy that is quadratic in some parameters. One that changes nothing is taken as zero."""

    energy: Exact
    values: dict[sp.Symbol, Exact]
    is_unique: bool
    least: Exact


def minimum(energy: Exact, parameters: Sequence[sp.Symbol]) -> Minimum:
    field, rates = energy.field, [derivative(energy, x) for x in parameters]
    rows = {i: {j: k for j, x in enumerate(parameters) if (k := derivative(rate, x))} for i, rate in enumerate(rates)}
    at_zero = dict.fromkeys(parameters, field.zero)
    solved = solve_system(field, rows, {i: -resolved(rate, at_zero) for i, rate in enumerate(rates)})
    values = {x: solved.particular.get(i, field.zero) for i, x in enumerate(parameters)}
    change = field.dot((resolved(rate, at_zero), x) for rate, x in zip(rates, values.values(), strict=True))
    return Minimum(energy, values, not solved.null_space, resolved(energy, at_zero) + change / 2)


class Ritz:
    def __init__(self, analysis: Analysis, trial: Trial, parameters: Sequence[sp.Symbol], taken: set[str]) -> None:
        self.analysis, self.frame, self.field = analysis, analysis.frame, analysis.field
        self.admissible = Admissible(analysis, trial, taken)
        with located("the energy of the trial"):
            self.stores = [term for term in self._stores() if term.motion]
            self.loads = [term for term in self._loads() if term.motion and term.weight]
            self.stored = self.field.total(term.total(2) for term in self.stores)
            self.work = self.field.total(term.total(1) for term in self.loads)
        motions = (f for shape in self.admissible.shapes.values() for f in shape.motions.values())
        used = self.stored.symbols.union(*(term.symbols for f in motions for _, term in f.steps))
        self.added = [x for x in self.admissible.added if x in used]
        self.minimum = minimum(self.stored - self.work, [*parameters, *self.added])

    def _stores(self) -> Iterator[Term]:
        field, nodes = self.field, self.admissible.nodes
        for name, shape in self.admissible.shapes.items():
            element, strains = shape.element, self.admissible.elastic_strains(name)
            extent, speed = element.curve.extent, element.curve.speed
            strains[PRESSURE] = shape.motions["V"] * speed
            for force, compliance in element.compliance.items():
                if element.bed and force == "M":
                    # As the user wrote it: the bed keeps it in terms of β.
                    compliance = Stepped.smooth(extent, 1 / lift(field, element.member.stiffness[force]))
                for low, high, give in compliance.pieces(strains[force].starts):
                    strain = strains[force].formula_beyond(low)
                    yield Term(ENERGY_OF[force], speed**2 / give, strain / speed, (name, low, high))
            for end, k in element.joints.items():
                own = shape.motions["M"].at(extent if end else field.zero)
                yield Term("spring", k, own - nodes[element.member.ends[end]][2])
        for restraint, k in self.frame.springs.items():
            yield Term(
                "spring", k, field.dot(zip(self.frame.directions[restraint], nodes[restraint.node], strict=True))
            )

    def _loads(self) -> Iterator[Term]:
        loading, shapes = self.analysis.loading, self.admissible.shapes
        for force in loading.forces:
            if force.at is None:
                yield Term("point", force.amount, self.admissible.nodes[force.part][force.axis])
            else:
                yield Term("point", force.amount, shapes[force.part].along(force.axis).at(force.at))
        for name, carried in loading.carried.items():
            curve = shapes[name].element.curve
            qx, qy, moment = (f.mapped(derivative) for f in carried.so_far)
            couple = moment + qx * curve.offset[1] + qy * -curve.offset[0]
            if carried.pressure:
                qx, qy = qx + carried.pressure * curve.tangent[1], qy + carried.pressure * -curve.tangent[0]
            for axis, density in enumerate((qx, qy, couple)):
                yield from _along("spread", name, density, shapes[name].along(axis)) if density else ()


def _along(kind: str, member: str, weight: Stepped, motion: Stepped) -> Iterator[Term]:
    for low, high, f in weight.pieces(motion.starts):
        yield Term(kind, f, motion.formula_beyond(low), (member, low, high))


def complementary_energy(analysis: Analysis, redundants: Sequence[Exact]) -> Exact:
    """W, plus the work on imposed strains, less that of the reactions on settlements."""
    field, found, released = analysis.field, analysis.menabrea, analysis.released
    gaps = (
        field.dot((x, redundants[j]) for j, x in row.items()) / 2 + found.elastic_gaps[i] + found.imposed_gaps[i]
        for i, row in found.flexibility.items()
    )
    fixed = analysis.work(released, released) / 2 + imposed_work(released, analysis.loading)
    return fixed + field.dot(zip(gaps, redundants, strict=True))


class Bounds:
    def __init__(
        self,
        analysis: Analysis,
        trial: tuple[Trial, Sequence[sp.Symbol]] | None,
        forces: tuple[Mapping[str, sp.Expr], Sequence[sp.Symbol]] | None,
    ) -> None:
        """Each trial comes with its parameters. A redundant that is not given is zero."""
        self.analysis, field = analysis, analysis.field
        parameters = [x for given in (trial, forces) if given for x in given[1]]
        taken = {*analysis.problem.symbols, *(x.name for x in (*parameters, *(r.symbol for r in analysis.redundants)))}
        self.ritz = Ritz(analysis, *trial, taken) if trial else None
        self.redundants: list[Exact] = []
        self.complementary: Minimum | None = None
        if forces:
            self.redundants = [lift(field, forces[0].get(r.symbol.name, sp.S.Zero)) for r in analysis.redundants]
            self.complementary = minimum(complementary_energy(analysis, self.redundants), forces[1])
        self.minima = [found for found in (self.ritz.minimum if self.ritz else None, self.complementary) if found]
        self.is_imposed = bool(analysis.loading.strains or analysis.frame.settlements)
        exact = complementary_energy(analysis, analysis.menabrea.values)
        self.energies = {
            **({"lower": -self.ritz.minimum.least} if self.ritz else {}),
            "exact": exact,
            **({"upper": self.complementary.least} if self.complementary else {}),
        }
        self.load = self._single_load()
        self.displacements = {key: 2 * w / self.load for key, w in self.energies.items()} if self.load else {}
        """In the direction of the load, which does the work 2W on it."""

    def _single_load(self) -> Exact | None:
        """The size of the one force or couple, if nothing else acts and its sense is known."""
        loads, forces = self.analysis.problem.loads, self.analysis.loading.forces
        if self.is_imposed or len(loads) != 1 or not isinstance(loads[0], NodeLoad | PointLoad):
            return None
        signs = [known_sign(force.amount) for force in forces]
        if not signs or not all(signs):
            return None
        if len(forces) == 1:
            return forces[0].amount * (signs[0] or 1)
        return None if forces[-1].axis == 2 else hypot(forces[0].amount, forces[1].amount, "the size of the load")
