"""Transfer matrices for a straight beam: the state [v, θ, M, V, 1] is carried from its left end to its right.

M and V are those of a member that runs to the right, in the problem's convention.
"""

from functools import cached_property
from itertools import pairwise

from ..algebra.elimination import Elimination
from ..algebra.exact import Exact
from ..algebra.signs import known_sign
from ..algebra.stepped import Stepped
from ..energy.analysis import Analysis
from ..errors import InputError
from ..model.quantities import InternalForce, MemberMotion, NodeMotion, Quantity, Reaction
from ..model.space import PLANE
from ..statics.frame import Element, Restraint
from ..statics.loading import Force, Loading
from ..statics.states import EndForce, State
from .chain import (
    Chain,
    Link,
    Matrix,
    Namer,
    Unknown,
    Vector,
    anonymous,
    applied,
    identity,
    in_turn,
    inverse,
    times,
    with_signs,
)

DEFLECTION, SLOPE, MOMENT, SHEAR, ONE = range(5)
_FORCE_ON = {DEFLECTION: SHEAR, SLOPE: MOMENT}
_TURNED_ROUND = (-1, 1, -1, 1, 1)
"""The signs of the state on a member that runs to the left."""


def span_matrix(element: Element, loading: Loading, at: Exact) -> Matrix:
    """From the first node to the section `at`, in the member's own axes.

    V' = -q, M' = -V, θ' = M/EI + κ and v' = θ + V/GAs.
    """
    field, name, extent = at.field, element.member.name, element.curve.extent
    s, way, nothing = field.s.value, element.curve.tangent[0], Stepped(extent)
    before = Stepped.from_pieces(extent, [(field.zero, at, field.one)])
    bending, shearing = (element.compliance.get(force, nothing) * before for force in "MV")

    def motions(moment: Stepped | Exact, shear: Stepped | Exact, imposed: Stepped = nothing) -> tuple[Exact, Exact]:
        curvature = bending * moment + imposed * before
        return (curvature * (at - s) + shearing * shear).integral(), curvature.integral()

    entries = {(DEFLECTION, SLOPE): at, (MOMENT, SHEAR): -at}
    moment = shear = nothing
    if carried := loading.carried.get(name):
        _, force, couple = carried.so_far
        moment, shear = force * (s * way) + couple * -1, force * -way
        _, up, turning = carried.total if at == extent else (f.at(at) for f in carried.so_far)
        entries |= {(MOMENT, ONE): up * at * way - turning, (SHEAR, ONE): -up * way}
    columns = {
        MOMENT: motions(field.one, field.zero),
        SHEAR: motions(-s, field.one),
        ONE: motions(moment, shear, loading.strains.get((name, "M"), nothing)),
    }
    return identity(field, 5, entries | {(i, j): x for j, pair in columns.items() for i, x in enumerate(pair)})


def obstacle(analysis: Analysis) -> str | None:
    """Why the method does not apply, if it does not."""
    if why := _unfit(analysis):
        return why
    try:
        chain = Transfer(analysis).chain
    except InputError:
        return "a stiffness vanishes on a span, whose matrix is then infinite"
    if chain.leaves_a_force_free:
        return "spans without EI leave a reaction undetermined"
    return None


def solved_again(analysis: Analysis) -> Analysis:
    """With the forces that transfer matrices give, and so with no redundant left."""
    own = Analysis(analysis.equilibrium, analysis.loading, only=[])
    own.released = own.solved = Transfer(analysis).solved
    return own


def _unfit(analysis: Analysis) -> str | None:
    problem, frame, loading = analysis.problem, analysis.frame, analysis.loading
    if problem.space is not PLANE:
        return "it needs a beam in the plane, whose nodes have two coordinates"
    if not all(e.member.is_straight and not e.curve.chord[1] for e in frame.elements.values()):
        return "it needs one horizontal beam, and a member is curved, sloping or upright"
    if not _in_line(analysis):
        return "it needs members that follow one another, end to end"
    if analysis.has_bed:
        return "it takes no elastic bed"
    if any(support.angle != 0 for support in problem.supports.values()):
        return "it takes no turned support"
    if (
        any(force.axis == 0 for force in loading.forces)
        or any(carried.so_far[0] for carried in loading.carried.values())
        or any(force == "N" for _, force in loading.strains)
        or any(restraint.axis == 0 for restraint in frame.settlements)
    ):
        return "it takes no load, strain or settlement along the beam"
    return None


def _in_line(analysis: Analysis) -> list[tuple[str, str, Element]]:
    """Each member with its left and right nodes, from left to right. Nothing unless they form one line."""
    following = {}
    for element in analysis.frame.elements.values():
        left, right = element.member.ends[:: known_sign(element.curve.tangent[0]) or 1]
        following[left] = (left, right, element)
    starts = following.keys() - {right for _, right, _ in following.values()}
    line = [following[start] for start in starts]
    while len(starts) == 1 and line[-1][1] in following:
        line.append(following[line[-1][1]])
    is_whole = len(starts) == 1 and len(line) == len(analysis.frame.elements) == len(analysis.frame.nodes) - 1
    return line if is_whole else []


class Transfer:
    """Reads the structure and its loads from an analysis, and nothing of its solution."""

    def __init__(self, analysis: Analysis, name: Namer = anonymous) -> None:
        self.frame, self.loading, self.field, self._name = analysis.frame, analysis.loading, analysis.field, name
        self.signs = (1, 1, self.frame.signs["M"], self.frame.signs["V"], 1)
        self._reactions: dict[Restraint, Exact] = {}
        self._to_node: dict[str, Matrix] = {}
        line = _in_line(analysis)
        spans = [Link(e.member.name, (left, right), self._span(e)) for left, right, e in line]
        nodes = [line[0][0], *(right for _, right, _ in line)]
        sides = pairwise([None, *(element for _, _, element in line), None])
        links = in_turn((self._node(node, *pair) for node, pair in zip(nodes, sides, strict=True)), spans)
        self.chain = Chain(links, name)
        self._index = {(link.name, link.is_span): index for index, link in enumerate(links)}

    def _own(self, element: Element, at: Exact) -> Matrix:
        matrix = with_signs(span_matrix(element, self.loading, at), self.signs)
        return matrix if element.curve.tangent[0] == 1 else with_signs(matrix, _TURNED_ROUND)

    def _span(self, element: Element) -> Matrix:
        matrix = self._own(element, element.curve.extent)
        return matrix if element.curve.tangent[0] == 1 else inverse(matrix)

    def _node(self, node: str, left: Element | None, right: Element | None) -> Link:
        link, frame = Link(node, (node,), identity(self.field, 5)), self.frame
        # A node that nothing holds needs one release of a kind, and none at an end of the beam.
        loose = {k for k in _FORCE_ON if Restraint(node, k + 1) not in frame.directions}
        freed = self._connect(link, left, loose if right is None else set()) if left else set(_FORCE_ON)
        self._to_node[node] = link.matrix
        for k, force in _FORCE_ON.items():
            restraint, sign = Restraint(node, k + 1), self.signs[force]
            load = self.loading.nodal.get((node, k + 1), self.field.zero)
            link.then(("force", "couple")[k], {(force, ONE): -load * sign})
            if restraint in frame.springs:
                link.then(("spring", "coil")[k], {(force, k): frame.springs[restraint] * sign})
            elif restraint in frame.directions:
                link.require(k, frame.settlements.get(restraint, self.field.zero))
                self._reactions[restraint] = link.unknown(Unknown("reaction", node, k), self._name)
                link.then(("support", "clamp")[k], {(force, ONE): -self._reactions[restraint] * sign})
        if right:
            self._connect(link, right, loose & freed)
        return link

    def _connect(self, link: Link, element: Element, needless: set[int]) -> set[int]:
        """Pass from a member to its node, or back. Returns the displacements that are released."""
        member, end = element.member, element.member.ends.index(link.name)
        released = {k for k, force in ((DEFLECTION, "V"), (SLOPE, "M")) if (end, force) in member.releases}
        for k in sorted(released - needless):
            link.require(_FORCE_ON[k], self.field.zero)
            jump = link.unknown(Unknown("jump", link.name, k, member.name), self._name)
            link.then(("sliding", "hinge")[k], {(k, ONE): jump})
        if end in element.joints:
            link.then("joint", {(SLOPE, MOMENT): self.signs[MOMENT] / element.joints[end]})
        return released

    def reaching(self, part: str, at: Exact | None) -> tuple[Matrix, Vector]:
        """The matrix that leads to a node, or to a section of a member, and the solved state that it starts from."""
        index = self._index[part, at is not None]
        if at is None:
            return [list(map(self.chain.final, row)) for row in self._to_node[part]], self.chain.states[index]
        element = self.frame.elements[part]
        matrix = self._own(element, at)
        is_forward = element.curve.tangent[0] == 1
        return matrix if is_forward else times(matrix, self.chain.links[index].matrix), self.chain.states[index]

    def displacement(self, force: Force) -> Exact:
        """That on which a force works, times its amount."""
        if not force.axis:
            return self.field.zero
        return applied(*self.reaching(force.part, force.at))[force.axis - 1] * force.amount

    @cached_property
    def solved(self) -> State:
        """The reactions and the internal forces."""
        values: dict = {restraint: self.chain.final(x) for restraint, x in self._reactions.items()}
        for restraint, k in self.frame.springs.items():
            values[restraint] = self.displacement(Force(restraint.node, None, restraint.axis, -k))
        spanning = State(self.frame, {}, self.loading)
        for name, element in self.frame.elements.items():
            way = element.curve.tangent[0]
            state = self.chain.states[self._index[name, True] + (way != 1)]
            wrench = (self.field.zero, *(state[k] * self.signs[k] * way for k in (SHEAR, MOMENT)))
            rows = {axis: {mode: ends[0][axis] for mode, ends in element.modes.items()} for axis in range(3)}
            right = {axis: wrench[axis] - x for axis, x in enumerate(spanning.end_wrench(name, 0))}
            values |= {EndForce(name, m): x for m, x in Elimination(rows, element.modes).solve(right)[0].items()}
        return State(self.frame, values, self.loading)

    def value(self, quantity: Quantity) -> Exact:
        """Of a reaction, or of a displacement or an internal force at one place."""
        if isinstance(quantity, Reaction):
            return self.solved.reaction(quantity.node, quantity.axis)
        if isinstance(quantity, NodeMotion):
            return self.displacement(Force(quantity.node, None, quantity.axis, self.field.one))
        assert isinstance(quantity, MemberMotion | InternalForce) and quantity.member and quantity.at is not None
        at = self.frame.elements[quantity.member].position(quantity.at)
        if isinstance(quantity, MemberMotion):
            return self.displacement(Force(quantity.member, at, quantity.axis, self.field.one))
        return self.solved.force_at(quantity.member, quantity.force, at) * self.frame.signs[quantity.force]
