"""The equations that one writes by hand: the balance of the whole, of a part beyond a hinge, of a truss's joint."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from ..algebra.exact import Exact
from ..model.quantities import Reaction
from ..model.space import is_moment
from .frame import Element, Frame, Restraint
from .loading import Loading
from .wrench import Vector, Wrench, along, minus, moved


@dataclass(frozen=True)
class Balance:
    """The unknowns times their factors, and the loads, add up to zero."""

    unknowns: dict[Restraint | str, Exact]
    """Reactions, and the tension of bars by name."""
    loads: list[Exact]


def of_whole(frame: Frame, loading: Loading, about: str) -> list[Balance]:
    actions = list(_actions(frame, loading, frame.nodes, frame.elements, frame.nodes[about]))
    return [_balance([(unknown, wrench[axis]) for unknown, wrench in actions]) for axis in frame.space.axes]


def at_releases(frame: Frame, loading: Loading) -> Iterator[tuple[str, str, Balance]]:
    """For each release that cuts the structure in two: its node, the force that it frees, and the equation."""
    seen: list[tuple[str, str, set[str]]] = []
    for name, element in frame.elements.items():
        for end, force in element.releases:
            node, other = element.member.ends[end], element.member.ends[1 - end]
            nodes, members = _reach(frame, other, without=name)
            if node in nodes:
                continue
            sides = [(nodes, {*members, name}), (set(frame.nodes) - nodes, set(frame.elements) - members - {name})]
            if is_moment(force) and (node, force, sides[0][1]) in seen:
                continue
            seen.append((node, force, sides[1][1]))
            balances = [
                _balance(
                    [
                        (unknown, element.curve.resolved_at(force, wrench, element.end(end)))
                        for unknown, wrench in actions
                    ]
                )
                for actions in (_actions(frame, loading, *side, frame.nodes[node]) for side in sides)
            ]
            if balances[0].unknowns or balances[1].unknowns:
                balance = min(balances, key=lambda b: len(b.unknowns) + len(b.loads))
                if balance.unknowns:
                    yield node, force, balance


def of_joint(frame: Frame, loading: Loading, node: str) -> list[Balance]:
    """For a node where only unloaded bars meet."""
    actions = list(_actions(frame, loading, [node], [], frame.nodes[node]))
    for name, element in frame.elements.items():
        if node in element.member.ends:
            side = 1 if node == element.member.ends[0] else -1
            actions.append((name, tuple(x * side for x in element.curve.tangent)))
    return [_balance([(unknown, wrench[axis]) for unknown, wrench in actions]) for axis in frame.space.translations]


def effect_on_section(
    frame: Frame, reactions: Mapping[Reaction, Exact], element: Element, force: str
) -> Iterator[Exact]:
    """What these reactions add to an internal force, in the balance of the part before the cut and of that beyond."""
    member = element.member
    for end, side in ((0, -1), (1, 1)):
        nodes = _reach(frame, member.ends[end], without=member.name)[0]
        wrenches = [
            moved(
                along(r.axis, x, len(frame.space.axes)),
                minus(frame.nodes[member.ends[0]], frame.nodes[r.node]),
            )
            for r, x in reactions.items()
            if r.node in nodes
        ]
        if member.ends[1 - end] not in nodes and not element.curve.shares(force):
            yield frame.field.total(element.curve.resolved(force, w) for w in wrenches) * side


def _reach(frame: Frame, start: str, without: str) -> tuple[set[str], set[str]]:
    members: set[str] = set()
    nodes, count = {start}, 0
    while count != len(nodes) + len(members):
        count = len(nodes) + len(members)
        for name, member in frame.problem.members.items():
            if name != without and not nodes.isdisjoint(member.ends):
                nodes.update(member.ends)
                members.add(name)
    return nodes, members


def _actions(
    frame: Frame, loading: Loading, nodes: Collection[str], members: Collection[str], about: Vector
) -> Iterator[tuple[Restraint | str | None, Wrench]]:
    for restraint, direction in frame.directions.items():
        if restraint.node in nodes:
            yield restraint, moved(direction, minus(about, frame.nodes[restraint.node]))
    for (node, axis), amount in loading.nodal.items():
        if node in nodes:
            yield None, moved(along(axis, amount, len(frame.space.axes)), minus(about, frame.nodes[node]))
    for name, carried in loading.carried.items():
        if name in members:
            yield None, moved(carried.total, minus(about, frame.nodes[frame.problem.members[name].ends[0]]))


def _balance(shares: list[tuple[Restraint | str | None, Exact]]) -> Balance:
    return Balance({u: x for u, x in shares if u is not None and x}, [x for u, x in shares if u is None and x])
