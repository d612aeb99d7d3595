"""The displacement method: assemble the members, solve for the displacements, recover the forces."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from functools import reduce

from ..errors import InputError, located
from ..model.loads import NodeLoad
from ..model.members import ArcThrough
from ..model.problem import Problem
from ..model.space import PLANE
from .arithmetic import ONE, ZERO, Numbers, Vector, dot, largest, plus, precision
from .bed import Bed, endless
from .curves import Curve, curve_of
from .element import Element
from .fields import Fields, Slip
from .formulas import Values
from .freedoms import Freedoms, Spring, combined, values_of
from .loading import MemberLoad
from .mechanisms import Mechanisms
from .rigidity import BASE_DIGITS, SMALL, Rigidity, is_partly_rigid, rigidity_of
from .sparse import Factors, Sparse, minimum_degree
from .vectors import as_forces, in_space, reduced


@dataclass(frozen=True)
class Equilibrium:
    """A solved structure. Compute with it only under `precision(digits)`."""

    digits: int
    numbers: Numbers
    points: Mapping[str, Vector]
    freedoms: Freedoms
    displacements: Sparse
    free_motion: Sparse
    """Of about unit size, to be added to the displacements at will. Empty if nothing is free."""
    members: Mapping[str, Fields]
    reactions: Mapping[str, Vector]
    degree: int
    outer_energy: Decimal
    """That of springs and beds."""
    length: Decimal
    force: Decimal
    displacement: Decimal
    """These three are typical magnitudes."""

    def energy(self) -> Decimal:
        return self.outer_energy + sum(fields.energy for fields in self.members.values())


def equilibrium_of(problem: Problem, values: Values) -> Equilibrium:
    assembly = assembled(problem, values)
    with precision(assembly.rigidity.digits):
        return assembly.solve({})


def assembled(problem: Problem, values: Values) -> "Assembly":
    with precision(BASE_DIGITS):
        numbers = Numbers(values)
        rigidity = rigidity_of(problem, _geometry(problem, numbers)[1], numbers)
    with precision(rigidity.digits):
        return Assembly(problem, Numbers(values), rigidity)


def _geometry(problem: Problem, numbers: Numbers) -> tuple[dict[str, Vector], dict[str, Curve]]:
    points: dict[str, Vector] = {node: in_space([numbers(x) for x in point]) for node, point in problem.nodes.items()}
    curves = {}
    for name, member in problem.members.items():
        with located(f"member {name}"):
            curves[name] = curve_of(member, points[member.ends[0]], points[member.ends[1]], problem.vertical, numbers)
    return points, curves


class Assembly:
    """A structure with its stiffness factorised. Compute with it only under `precision(rigidity.digits)`."""

    def __init__(self, problem: Problem, numbers: Numbers, rigidity: Rigidity) -> None:
        self.problem, self.numbers, self.rigidity = problem, numbers, rigidity
        self.points, curves = _geometry(problem, numbers)
        self.elements = self._elements(curves)
        self.freedoms = Freedoms(problem, self.points, curves, numbers)
        self.node_loads: list[tuple[str, Vector]] = [
            (load.node, [numbers(component) for component in load.components])
            for load in problem.loads
            if isinstance(load, NodeLoad)
        ]
        sizes = [largest(as_forces(load, rigidity.length)) for _, load in self.node_loads]
        self.load_size = largest([*sizes, *(element.load_size for element in self.elements.values())])
        strains = [element.imposed_size for element in self.elements.values()]
        self.imposed_size = largest([self._as_displacement(self.freedoms.imposed), *strains])

        freedoms = self.freedoms
        members = {name: Spring(freedoms.deformations(name), e.stiffness, e.gap) for name, e in self.elements.items()}
        beds = {
            name: Bed(self.elements[name], *self._bed(name))
            for name, member in self.problem.members.items()
            if member.foundation is not None
        }
        under = {name: bed.spring(freedoms.ends[name]) for name, bed in beds.items()}
        outer = [*freedoms.springs, *(self._endless(node) for node, at in self.problem.supports.items() if at.endless)]
        springs = [*members.values(), *under.values(), *outer]
        mechanisms = Mechanisms(freedoms, self.problem, members, springs[len(members) :], rigidity.length)
        mechanisms.refuse_driven(self._loads(), self.load_size)
        entries = (entry for spring in springs for entry in spring.entries())
        order = minimum_degree((spring.freedoms for spring in springs), set(freedoms.unknowns) - mechanisms.free)
        self.members, self.outer, self._beds, self._under = members, outer, beds, under
        self._mechanisms, self._factors = mechanisms, Factors(entries, order)

    def self_stress(self, member: str, jump: Vector) -> dict[str, Vector]:
        """The force at the start of each member, under nothing but a slip in this one."""
        spring = self.members[member]
        pushes = [dot(row, jump) for row in spring.stiffness]
        displacements = self._factors.solve(combined(pushes, spring.deformations), {})
        return {
            name: replace(k, gap=jump if name == member else [ZERO] * len(jump)).forces(displacements)
            for name, k in self.members.items()
        }

    def solve(self, slips: Mapping[str, Sequence[Slip]]) -> Equilibrium:
        freedoms, rigidity, mechanisms = self.freedoms, self.rigidity, self._mechanisms
        members, outer, beds, under = dict(self.members), self.outer, self._beds, self._under
        for name, own in slips.items():
            members[name] = replace(members[name], gap=reduce(plus, (jump for _, jump in own), members[name].gap))
        held = [
            combined(k.forces(freedoms.imposed), k.deformations) for k in (*members.values(), *under.values(), *outer)
        ]
        unbalanced = combined([ONE] + [-ONE] * len(held), [self._loads(), *held])
        displacements = self._factors.solve(unbalanced, {}) | freedoms.imposed

        elements, energy = dict(self.elements), sum((spring.energy(displacements) for spring in outer), ZERO)
        for name, bed in beds.items():
            elements[name], stored = bed.pressed(values_of(under[name].deformations, displacements))
            members[name], energy = replace(members[name], gap=elements[name].gap), energy + stored
        fields = {
            name: Fields(
                elements[name],
                k.forces(displacements),
                values_of(freedoms.ends[name][0], displacements),
                slips.get(name, ()),
            )
            for name, k in members.items()
        }
        if weak := [name for name, member in fields.items() if member.has_infinite_energy()]:
            raise InputError(
                f"member {weak[0]}: its stiffness vanishes where it carries a force; keep it above zero there"
            )
        sizes = {name: member.sizes(rigidity.length) for name, member in fields.items()}
        self._refuse_infinite({name: force for name, (force, _) in sizes.items()})
        force = largest([self.load_size, self.imposed_size * rigidity.softest, *(f for f, _ in sizes.values())]) or ONE
        moved = [self._as_displacement(displacements), self.imposed_size, *(d for _, d in sizes.values())]
        return Equilibrium(
            digits=rigidity.digits,
            numbers=self.numbers,
            points=self.points,
            freedoms=freedoms,
            displacements=displacements,
            free_motion=mechanisms.generic() if mechanisms.free else {},
            members=fields,
            reactions=self._reactions(fields),
            # A bed leaves two constants of integration unknown, though its spring has four forces.
            degree=mechanisms.degree - 2 * len(beds),
            outer_energy=energy,
            length=rigidity.length,
            force=force,
            displacement=largest([*moved, force / rigidity.stiffest]),
        )

    def _elements(self, curves: Mapping[str, Curve]) -> dict[str, Element]:
        """Members that differ only by where they start share one element."""
        loads: dict[str, list[MemberLoad]] = defaultdict(list)
        for load in self.problem.loads:
            if not isinstance(load, NodeLoad):
                loads[load.member].append(replace(load, member=""))
        rounded = Context(prec=self.rigidity.digits - 8).plus
        shared: dict[Hashable, Element] = {}
        elements = {}
        for name, member in self.problem.members.items():
            first, second = (self.points[node] for node in member.ends)
            place = (
                member.ends if isinstance(member.shape, ArcThrough) else tuple(map(rounded, plus(second, first, -1)))
            )
            build = member.shape, member.axis, member.up, tuple(member.stiffness.items()), member.secant
            key = place, build, member.foundation, tuple(loads[name])
            if key not in shared:
                with located(f"member {name}"):
                    shared[key] = Element(
                        member, curves[name], loads[name], self.numbers, self.rigidity, self.problem.space
                    )
            elements[name] = shared[key]
        return elements

    def _bed(self, name: str) -> tuple[Decimal, Decimal]:
        """Its modulus and its decay."""
        member = self.problem.members[name]
        assert member.foundation is not None
        return self.numbers(member.foundation), self.rigidity.decay(member, self.elements[name].curve, self.numbers)

    def _endless(self, node: str) -> Spring:
        member = next(m for m in self.problem.members.values() if node in m.ends and m.foundation is not None)
        normal = self.elements[member.name].curve.at(ZERO).axes[1]
        return endless(self.freedoms.nodes[node], normal, 1 if node == member.ends[1] else -1, *self._bed(member.name))

    def _loads(self) -> Sparse:
        """On the freedoms. With no force across its start, a member passes all its loads to its second end."""
        acting = [(load, self.freedoms.nodes[node]) for node, load in self.node_loads]
        acting += [(element.resultant, self.freedoms.ends[name][1]) for name, element in self.elements.items()]
        return combined((f for load, _ in acting for f in load), (form for _, motion in acting for form in motion))

    def _reactions(self, fields: Mapping[str, Fields]) -> dict[str, Vector]:
        """What each node gives to its members, beyond its own loads."""
        given: dict[str, Vector] = {node: [ZERO for _ in self.problem.space.axes] for node in self.problem.nodes}
        for node, load in self.node_loads:
            given[node] = plus(given[node], load, -1)
        for name, member in fields.items():
            first, second = self.problem.members[name].ends
            back = plus(self.points[first], self.points[second], -1)
            given[first] = plus(given[first], member.force, -1)
            given[second] = plus(given[second], reduced(plus(member.force, member.element.resultant, -1), back))
        return {node: given[node] for node in self.problem.supports}

    def _refuse_infinite(self, forces: Mapping[str, Decimal]) -> None:
        """A force that grows as the stand-in compliances shrink has no limit."""
        if not self.imposed_size:
            return
        bound = max(self.load_size, self.imposed_size * self.rigidity.stiffest) / SMALL.sqrt()
        if strained := [name for name, force in forces.items() if force > bound]:
            rigid = [name for name in strained if is_partly_rigid(self.problem.members[name], self.problem.space)]
            others = "EI" if self.problem.space is PLANE else "EI or GJ"
            raise InputError(
                f"an imposed strain or displacement meets rigid members ({', '.join((rigid or strained)[:8])}), "
                f"so the forces are infinite; give them a stiffness EA (and {others}, if they have none)"
            )

    def _as_displacement(self, displacements: Sparse) -> Decimal:
        is_rotation, length = self.freedoms.is_rotation, self.rigidity.length
        return largest(value * length if is_rotation[i] else value for i, value in displacements.items())
