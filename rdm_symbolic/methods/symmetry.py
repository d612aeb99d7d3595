"""Mirror symmetries of a structure and its loads, and the smaller problem that they leave.

Each symmetry adds equations to statics (a force equals its image, or the opposite), which lowers the number of
redundants; and only one member of each set of images needs to be worked.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from ..algebra.calculus import substitute
from ..algebra.exact import Exact
from ..algebra.sampling import typical_points
from ..algebra.stepped import Stepped
from ..energy.analysis import Analysis
from ..errors import RdmError
from ..model.space import PLANE
from ..statics.equilibrium import Condition, Equilibrium
from ..statics.frame import Frame, Restraint
from ..statics.loading import Force
from ..statics.states import State
from ..statics.wrench import AXES, ROTATION, Vector, Wrench, dot, minus, normal, scaled


@dataclass(frozen=True)
class Mirror:
    point: Vector
    direction: Vector
    """Of the axis."""
    nodes: Mapping[str, str]
    members: Mapping[str, tuple[str, bool]]
    """The image of each member, and whether it runs the other way."""
    parity: int = 1
    """1 if the loads are symmetric, -1 if antisymmetric."""

    def image(self, wrench: Wrench) -> Wrench:
        return scaled((*_reflected(wrench[:ROTATION], self.direction), -wrench[ROTATION]), self.parity)

    def sign(self, force: str, reverse: bool) -> int:
        """Between an internal force and the same at the image of its section."""
        return self.parity * {"N": 1, "V": -1, "M": 1 if reverse else -1}[force]


@dataclass(frozen=True)
class Reduction:
    analysis: Analysis
    mirrors: Sequence[Mirror]
    weights: Mapping[str, int]
    """The members to work, each with the number of members that it stands for."""

    def balanced(self, forces: Sequence[Force]) -> list[Force]:
        """Unit forces with their images. They measure the same displacement, and statics can carry them."""
        frame = self.analysis.frame
        for mirror in self.mirrors:
            totals: dict[tuple[object, ...], Force] = {}
            images = [image for force in forces for image in _images(frame, mirror, force)]
            for force in (*forces, *images):
                key = (force.part, force.at is not None and force.at.key, force.axis)
                amount = force.amount / 2 + (totals[key].amount if key in totals else 0)
                totals[key] = Force(force.part, force.at, force.axis, amount)
            forces = [force for force in totals.values() if force.amount]
        return list(forces)


def reduction(analysis: Analysis) -> Reduction | None:
    """None when there is no symmetry, or it would spare nothing."""
    frame = analysis.frame
    if frame.space is not PLANE or analysis.has_bed:
        return None
    try:
        with frame.field.scope():
            mirrors = _compatible([found for mirror in _mirrors(frame) if (found := _with_parity(analysis, mirror))])
    except RdmError:
        return None
    if not mirrors:
        return None
    weights = _weights(frame, mirrors)
    conditions = [condition for mirror in mirrors for condition in _conditions(frame, mirror)]
    equilibrium = Equilibrium(frame, analysis.loading, conditions, on_first=list(weights))
    if equilibrium.degree == analysis.equilibrium.degree and len(weights) == len(frame.elements):
        return None
    return Reduction(Analysis(equilibrium, analysis.loading), mirrors, weights)


def _reflected(vector: Vector, direction: Vector) -> Vector:
    return minus(scaled(direction, 2 * dot(vector, direction) / dot(direction, direction)), vector)


def _mirrors(frame: Frame) -> Iterator[Mirror]:
    field, nodes = frame.field, frame.nodes
    centre = tuple(field.total(point[axis] for point in nodes.values()) / len(nodes) for axis in range(ROTATION))
    (sample,) = typical_points(field, frame.problem.symbols.values(), 1)
    for x, y in ((0, 1), (1, 0), (1, 1), (1, -1)):
        direction = (field.of(x), field.of(y))

        def spot(point: Vector) -> tuple[str, ...]:
            return tuple(f"{sample(coordinate):.12g}" for coordinate in point)

        by_place, images = {spot(point): node for node, point in nodes.items()}, {}
        for node, point in nodes.items():
            image = minus(centre, _reflected(minus(centre, point), direction))
            if (other := by_place.get(spot(image))) is None or any(minus(image, nodes[other])):
                break
            images[node] = other
        else:
            members = {name: _image_of_member(frame, name, images, direction) for name in frame.elements}
            found = {name: image for name, image in members.items() if image}
            mirror = Mirror(centre, direction, images, found)
            moves = any(image != (name, False) for name, image in found.items())
            one_to_one = len({image for image, _ in found.values()}) == len(members) and len(by_place) == len(nodes)
            if moves and one_to_one and _same_supports(frame, mirror):
                yield mirror


def _image_of_member(frame: Frame, name: str, images: Mapping[str, str], direction: Vector) -> tuple[str, bool] | None:
    element, s = frame.elements[name], frame.field.s.value
    curve, ends = element.curve, tuple(images[node] for node in element.member.ends)
    for other, twin in frame.elements.items():
        for reverse in (False, True):
            if twin.member.ends != (ends[::-1] if reverse else ends) or twin.curve.extent != curve.extent:
                continue
            offset = minus(twin.curve.offset_at(curve.extent - s), twin.curve.chord) if reverse else twin.curve.offset
            if (
                not any(minus(offset, _reflected(curve.offset, direction)))
                and twin.member.releases == {(end ^ reverse, force) for end, force in element.member.releases}
                and twin.joints == {end ^ reverse: k for end, k in element.joints.items()}
                and twin.compliance.keys() == element.compliance.keys()
                and all(_same(c, twin.compliance[force], reverse, 1) for force, c in element.compliance.items())
            ):
                return other, reverse
    return None


def _same(function: Stepped, image: Stepped, reverse: bool, sign: int) -> bool:
    if reverse:
        extent = image.extent
        back = extent - extent.field.s.value
        image = Stepped.from_pieces(
            extent, ((extent - b, extent - a, substitute(f, back)) for a, b, f in image.pieces())
        )
    return not function + image * -sign


def _same_supports(frame: Frame, mirror: Mirror) -> bool:
    """A restraint that carries nothing, as the pin against the roller of a simple beam, may lack its image."""
    return all(node in frame.problem.supports for node in map(mirror.nodes.get, frame.problem.supports)) and all(
        frame.springs.get(restraint) == frame.springs.get(twin[0])
        for restraint in frame.directions
        if (twin := _twin(frame, mirror, restraint))
    )


def _twin(frame: Frame, mirror: Mirror, restraint: Restraint) -> tuple[Restraint, int] | None:
    image = mirror.image(frame.directions[restraint])
    pairs = ((other, side) for other in frame.restraints(mirror.nodes[restraint.node]) for side in (1, -1))
    return next((pair for pair in pairs if not any(minus(scaled(frame.directions[pair[0]], pair[1]), image))), None)


def _with_parity(analysis: Analysis, plain: Mirror) -> Mirror | None:
    """The loads have a symmetry exactly when the internal forces and the reactions have it."""
    frame, solved, strains = analysis.frame, analysis.solved, analysis.loading.strains
    for parity in (1, -1):
        mirror = Mirror(plain.point, plain.direction, plain.nodes, plain.members, parity)
        twins = {restraint: _twin(frame, mirror, restraint) for restraint in frame.directions}
        if all(
            (solved[r] == solved[t[0]] * t[1] and frame.settlements.get(r, 0) == frame.settlements.get(t[0], 0) * t[1])
            if t
            else not any(state[r] for state in (analysis.released, *(x.unit for x in analysis.redundants)))
            for r, t in twins.items()
        ) and all(
            _same(solved.force(name, force), solved.force(other, force), reverse, sign := mirror.sign(force, reverse))
            and _same(strains.get((name, force), none), strains.get((other, force), none), reverse, sign)
            for name, (other, reverse) in mirror.members.items()
            for none in [Stepped(frame.elements[name].curve.extent)]
            for force in "MNV"
        ):
            return mirror
    return None


def _compatible(mirrors: list[Mirror]) -> list[Mirror]:
    """One axis, or two at right angles."""
    return mirrors[:1] + [other for other in mirrors[1:] if not dot(other.direction, mirrors[0].direction)][:1]


def _weights(frame: Frame, mirrors: Sequence[Mirror]) -> dict[str, int]:
    """One member of each set of images, all on the side of the first member that is off the axes."""
    (sample,) = typical_points(frame.field, frame.problem.symbols.values(), 1)
    weights = dict.fromkeys(frame.elements, 1)
    for mirror in mirrors:
        sides = {}
        for name in weights:
            element = frame.elements[name]
            middle = minus(frame.nodes[element.member.ends[0]], mirror.point)
            middle = minus(middle, scaled(element.curve.offset_at(element.curve.extent / 2), -1))
            sides[name] = sample(dot(middle, normal(mirror.direction)))
        kept = next((side for side in sides.values() if side), 0)
        for name in list(weights):
            other = mirror.members[name][0]
            if other != name and name in weights and other in weights and sides[name] * kept >= 0:
                weights[name] += weights.pop(other)
    return weights


def _conditions(frame: Frame, mirror: Mirror) -> Iterator[Condition]:
    def unequal_forces(state: State, name: str, force: str) -> Exact:
        other, reverse = mirror.members[name]
        return state.end_force(name, 0, force) - state.end_force(other, reverse, force) * mirror.sign(force, reverse)

    def unequal_reactions(state: State, restraint: Restraint, twin: Restraint, side: int) -> Exact:
        return state[restraint] - state[twin] * side

    for name, (other, _) in mirror.members.items():
        yield from (Condition(partial(unequal_forces, name=name, force=force), [name, other]) for force in "MNV")
    for restraint in frame.directions:
        if twin := _twin(frame, mirror, restraint):
            measure = partial(unequal_reactions, restraint=restraint, twin=twin[0], side=twin[1])
            yield Condition(measure, (), [restraint, twin[0]])


def _images(frame: Frame, mirror: Mirror, force: Force) -> Iterator[Force]:
    wrench = mirror.image(tuple(force.amount if axis == force.axis else frame.field.zero for axis in AXES))
    if force.at is None:
        part, at = mirror.nodes[force.part], None
    else:
        part, reverse = mirror.members[force.part]
        extent = frame.elements[part].curve.extent
        at = (extent - force.at if force.at else extent) if reverse else force.at
    return (Force(part, at, axis, amount) for axis, amount in enumerate(wrench) if amount)
