"""The structures that someone may have solved by mistake: another support or hinge, or something left out."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

import sympy as sp

from ...derivation.document import Name
from ...derivation.language import Language, Text
from ...derivation.written import is_negative, negated
from ...model.loads import ImposedStrain, Load, NodeLoad, PointLoad, SpreadLoad
from ...model.members import ENERGY_OF, Member
from ...model.problem import Problem
from ...model.space import PLANE, SPACE, Space
from ...model.supports import Support
from ...model.survey import intensities

_SUPPORTS: Mapping[Space, Mapping[str, tuple[int, ...]]] = {
    PLANE: {
        "roller": (1,),
        "pin": (0, 1),
        "fixed": (0, 1, 2),
        "free": (),
        "slider": (0,),
        "guide": (1, 2),
        "guide_x": (0, 2),
    },
    SPACE: {
        "along_z": (2,),
        "along_y": (1,),
        "slider": (0,),
        "ball": (0, 1, 2),
        "fixed": tuple(SPACE.axes),
        "free": (),
    },
}


@dataclass(frozen=True, eq=False)
class Hypothesis:
    kind: str
    rank: float
    words: Text
    problem: Problem
    reversal: Text = ()
    """For a load left out: the words for that load reversed, which follows by superposition."""


def hypotheses(problem: Problem, say: Language) -> list[Hypothesis]:
    """The likeliest first."""
    found: tuple[Hypothesis, ...] = (
        *_energies(problem, say),
        *_loads(problem, say),
        *_supports(problem, say),
        *_hinges(problem, say),
    )
    found += (*_members(problem, say), *_restraints(problem, say), *_sections(problem, say), *_beds(problem, say))
    return sorted((h for h in found if _has_its_beds(h.problem)), key=lambda hypothesis: hypothesis.rank)


def _has_its_beds(problem: Problem) -> bool:
    """An infinite end prolongs one flexible member on a bed."""
    bedded = [m for m in problem.members.values() if m.foundation is not None and "M" in m.stiffness]
    return all(sum(node in m.ends for m in bedded) == 1 for node, s in problem.supports.items() if s.endless)


def _usual(problem: Problem) -> tuple[str, ...]:
    """A roller, a pin and a clamp. Where nothing says which axis is up, it is that of most grillages."""
    if problem.space is PLANE:
        return "roller", "pin", "fixed"
    return ("slider", "along_y", "along_z")[2 if problem.vertical is None else problem.vertical], "ball", "fixed"


def _with_members(problem: Problem, members: Collection[Member]) -> Problem:
    return replace(problem, members={**problem.members, **{member.name: member for member in members}})


def _rigid(problem: Problem, names: Collection[str], forces: Collection[str]) -> Problem:
    members = (problem.members[name] for name in names)
    return _with_members(
        problem, [replace(m, stiffness={f: k for f, k in m.stiffness.items() if f not in forces}) for m in members]
    )


def _energies(problem: Problem, say: Language) -> Iterator[Hypothesis]:
    counted = {
        kind: None for force, kind in ENERGY_OF.items() if any(force in m.stiffness for m in problem.members.values())
    }
    groups = [[kind] for kind in counted] + [[k for k in counted if k != kept] for kept in counted if len(counted) > 2]
    for kinds in groups:
        forces = [force for force, kind in ENERGY_OF.items() if kind in kinds]
        words = say("slips.energy", len(kinds), kinds=say.listed(say(f"stores.{kind}") for kind in kinds))
        yield Hypothesis("omitted", 3, words, _rigid(problem, problem.members, forces))
    for name, member in problem.members.items() if len(problem.members) > 1 else ():
        if member.stiffness:
            yield Hypothesis("omitted", 3.2, say("slips.rigid", member=Name(name)), _rigid(problem, [name], ENERGY_OF))
        own = dict.fromkeys(ENERGY_OF[force] for force in member.stiffness)
        for kind in own if len(own) > 1 else ():
            words = say("slips.energy_of", kind=say(f"stores.{kind}"), member=Name(name))
            yield Hypothesis(
                "omitted", 4.6, words, _rigid(problem, [name], [f for f in ENERGY_OF if ENERGY_OF[f] == kind])
            )


def _sections(problem: Problem, say: Language) -> Iterator[Hypothesis]:
    unlike = [m for m in problem.members.values() if m.stiffness.get("My") != m.stiffness.get("Mz")]
    other = {"My": "Mz", "Mz": "My"}
    for group in ([unlike] if unlike else []) + [[member] for member in unlike if len(unlike) > 1]:
        turned = [replace(m, stiffness={other.get(f, f): k for f, k in m.stiffness.items()}) for m in group]
        words = say("slips.turned", members=say.listed(Name(member.name) for member in group))
        yield Hypothesis("swap", 1.9 if group is unlike else 4.3, words, _with_members(problem, turned))


def _beds(problem: Problem, say: Language) -> Iterator[Hypothesis]:
    bedded = [member for member in problem.members.values() if member.foundation is not None]
    if not bedded:
        return
    for group in [bedded] + [[member] for member in bedded if len(bedded) > 1]:
        words = say("slips.no_bed", members=say.listed(Name(member.name) for member in group))
        yield Hypothesis("omitted", 3, words, _with_members(problem, [replace(m, foundation=None) for m in group]))
    tips = [node for node in _tips(problem) if any(node in member.ends for member in bedded)]
    for nodes in [tips] * bool(tips) + [[node] for node in tips if len(tips) > 1]:
        endless = {node: Support(node, {}, {}, sp.S.Zero, endless=True) for node in nodes}
        if (supports := {**problem.supports, **endless}) != problem.supports:
            words = say("slips.endless", nodes=say.listed(map(Name, nodes)))
            yield Hypothesis("support", 3.9, words, replace(problem, supports=supports))


def _tips(problem: Problem) -> list[str]:
    return [node for node in problem.nodes if sum(node in m.ends for m in problem.members.values()) == 1]


def _members(problem: Problem, say: Language) -> Iterator[Hypothesis]:
    for name in problem.members if len(problem.members) > 1 else ():
        members = {other: member for other, member in problem.members.items() if other != name}
        nodes = {node: at for node, at in problem.nodes.items() if any(node in m.ends for m in members.values())}
        loads = tuple(x for x in problem.loads if (x.node in nodes if isinstance(x, NodeLoad) else x.member != name))
        supports = {node: support for node, support in problem.supports.items() if node in nodes}
        rest = replace(problem, nodes=nodes, members=members, loads=loads, supports=supports)
        yield Hypothesis("omitted", 4.2, say("slips.member", member=Name(name)), rest)


def _single(load: Load) -> Iterator[Load]:
    if not isinstance(load, NodeLoad | PointLoad):
        yield load
        return
    for axis, amount in enumerate(load.components):
        if amount != 0:
            yield replace(load, components=tuple(amount * int(k == axis) for k in range(len(load.components))))


def _loads(problem: Problem, say: Language) -> Iterator[Hypothesis]:
    loads = [part for load in problem.loads for part in _single(load)]
    settled = [(s, axis) for s in problem.supports.values() for axis, amount in s.imposed.items() if amount != 0]
    if len(loads) + len(settled) < 2:
        return
    sizes = [
        next((negated(x) if is_negative(x) else x for x in intensities(load) if x != 0), sp.S.Zero) for load in loads
    ]
    places = [load.node if isinstance(load, NodeLoad) else load.member for load in loads]
    groups: dict[tuple[int, ...], None] = {(k,): None for k in range(len(loads))}
    for alike in (list(zip(sizes, map(type, loads), strict=True)), places):
        groups |= {tuple(k for k, other in enumerate(alike) if other == one): None for one in alike}
    for group in groups:
        if len(group) < len(loads) + len(settled):
            first = loads[group[0]]
            key = (
                "strain"
                if isinstance(first, ImposedStrain)
                else "on"
                if isinstance(first, SpreadLoad | PointLoad)
                else "at"
            )
            load = say(
                f"slips.load_{key}",
                size=say.listed(dict.fromkeys(sizes[k] for k in group)),
                parts=say.listed(dict.fromkeys(Name(places[k]) for k in group)),
            )
            rest = replace(problem, loads=tuple(x for k, x in enumerate(loads) if k not in group))
            yield Hypothesis("omitted", 3.1, say("slips.load", load=load), rest, say("slips.reversed", load=load))
    for support, axis in settled:
        load = say("slips.load_settlement", parts=Name(support.node))
        still = replace(support, imposed={**support.imposed, axis: sp.S.Zero})
        rest = replace(problem, supports={**problem.supports, support.node: still})
        yield Hypothesis("omitted", 3.1, say("slips.load", load=load), rest, say("slips.reversed", load=load))


def _with_supports(problem: Problem, kinds: Mapping[str, str], say: Language, rank: float) -> Iterator[Hypothesis]:
    supports = dict(problem.supports)
    for node, kind in kinds.items():
        old = supports.pop(node, None)
        kept = old.imposed if old and old.angle == 0 else {}
        new = Support(node, {axis: kept.get(axis, sp.S.Zero) for axis in _SUPPORTS[problem.space][kind]}, {}, sp.S.Zero)
        if new == old or not (old or new.imposed):
            return
        supports |= {node: new} if new.imposed else {}
    changes = say.listed(say(f"slips.were_{kind}", node=Name(node)) for node, kind in kinds.items())
    yield Hypothesis("support", rank, say("slips.support", changes=changes), replace(problem, supports=supports))


def _restraints(problem: Problem, say: Language) -> Iterator[Hypothesis]:
    """In space, one rotation held or freed: a bearing that lets a shaft turn, a fork that does not."""
    for support, axis in product(problem.supports.values(), () if problem.space is PLANE else range(3, 6)):
        is_held = axis in support.imposed
        imposed = {k: x for k, x in {axis: sp.S.Zero, **support.imposed}.items() if k != axis or not is_held}
        if imposed and axis not in support.springs and support.angle == 0:
            change = say(
                f"slips.were_{'turning' if is_held else 'held'}", node=Name(support.node), axis="xyz"[axis - 3]
            )
            supports = {**problem.supports, support.node: replace(support, imposed=imposed)}
            yield Hypothesis("support", 4.3, say("slips.support", changes=change), replace(problem, supports=supports))


def _supports(problem: Problem, say: Language) -> Iterator[Hypothesis]:
    usual, tips = _usual(problem), _tips(problem)
    for node, kind in product(reversed(list(problem.supports)), _SUPPORTS[problem.space]):
        yield from _with_supports(problem, {node: kind}, say, 4 if kind in (*usual, "free") else 4.7)
    for node, support in problem.supports.items():
        if support.springs:
            stiff = replace(
                support, imposed={**support.imposed, **dict.fromkeys(support.springs, sp.S.Zero)}, springs={}
            )
            rigid = replace(problem, supports={**problem.supports, node: stiff})
            yield Hypothesis("omitted", 3.2, say("slips.spring", node=Name(node)), rigid)
            if support.imposed:
                loose = replace(problem, supports={**problem.supports, node: replace(support, springs={})})
                yield Hypothesis("support", 4, say("slips.no_spring", node=Name(node)), loose)
    for node, kind in product(problem.nodes, usual):
        if node not in problem.supports:
            yield from _with_supports(problem, {node: kind}, say, 4.4 if node in tips else 4.9)
    held = list(dict.fromkeys((*problem.supports, *tips)))
    if len(held) == 2:
        for pair in product((*usual, "free"), repeat=2):
            yield from _with_supports(problem, dict(zip(held, pair, strict=True)), say, 4.5)
    elif len(problem.supports) > 1:
        for kind in usual:
            yield from _with_supports(problem, dict.fromkeys(problem.supports, kind), say, 4.5)


def _joined(problem: Problem, nodes: Collection[str], hinged: bool) -> Problem:
    members = []
    for member in problem.members.values():
        ends = [end for end in (0, 1) if member.ends[end] in nodes]
        releases = (
            member.releases | {(end, force) for end in ends for force in problem.space.bendings}
            if hinged
            else {r for r in member.releases if r[0] not in ends}
        )
        joints = {end: k for end, k in member.joints.items() if end not in ends}
        members.append(replace(member, releases=frozenset(releases), joints=joints))
    return _with_members(problem, members)


def _hinges(problem: Problem, say: Language) -> Iterator[Hypothesis]:
    inner = [node for node in problem.nodes if sum(m.ends.count(node) for m in problem.members.values()) > 1]
    for hinged, key in ((True, "hinge"), (False, "no_hinge")):
        for nodes in (*([node] for node in problem.nodes), *([inner] if len(inner) > 1 else [])):
            changed = _joined(problem, nodes, hinged)
            if changed.members != problem.members and (nodes[0] in inner or not hinged):
                words = say(f"slips.{key}", len(nodes), nodes=say.listed(map(Name, nodes)))
                yield Hypothesis("support", 4.1 if len(nodes) == 1 else 4.5, words, changed)
