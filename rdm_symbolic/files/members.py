"""Reads `[members]`, with `[defaults]`, `hinges` and `neglect` folded in."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..errors import InputError, located
from ..model.members import ENERGY_OF, Arc, ArcThrough, Member, Parabola, Path, Profile, Shape, Straight
from ..model.questions import known
from .values import Formulas, flag, listed, name, table, word

_FORCE_OF = {"EI": "M", "EJ": "M", "EA": "N", "ES": "N", "GAs": "V", "GS": "V"}
_SHAPES = ("arc", "through", "rise", "height", "path")
KEYS = ("ends", *_SHAPES, "until", *_FORCE_OF, "secant", "bar", "release", "joint")


@dataclass(frozen=True)
class MemberReader:
    formulas: Formulas
    nodes: Mapping[str, object]
    defaults: Mapping[str, Any]
    hinges: Collection[str]
    neglected: Collection[str]

    def read(self, member: str, value: Any) -> Member:
        own = table(value, KEYS)
        entry = {**self.defaults, **own}
        ends = self.ends(member, entry)
        with located("release"):
            releases = {
                (end, word(force, ENERGY_OF))
                for end, forces in self.by_end("release", own, ends).items()
                for force in listed(forces)
            }
        with located("bar"):
            is_bar = flag(entry.get("bar", False))
        releases |= {(end, "M") for end in (0, 1) if is_bar or ends[end] in self.hinges}
        with located("joint"):
            springs = self.by_end("joint", own, ends)
            joints = {end: self.formulas.stiffness(k) for end, k in springs.items() if k != "rigid"}
            if both := [ends[end] for end in joints if (end, "M") in releases]:
                raise InputError(f"the end {both[0]} is both hinged and elastic; keep the hinge or the joint")
        with located("secant"):
            secant = flag(entry.get("secant", False))
        return Member(member, ends, self.shape(own, entry), self.stiffness(own), secant, frozenset(releases), joints)

    def ends(self, member: str, entry: Mapping[str, Any]) -> tuple[str, str]:
        if "ends" in entry:
            if len(listed(entry["ends"])) != 2:
                raise InputError('ends takes two nodes, as ends = ["A", "B"]')
            first, second = (known(name(node), self.nodes, "node") for node in entry["ends"])
            return first, second
        splits = [(member[:cut], member[cut:]) for cut in range(1, len(member))]
        pairs = [pair for pair in splits if pair[0] in self.nodes and pair[1] in self.nodes]
        if len(pairs) != 1:
            cause = "can be split into two node names in several ways" if pairs else "is not made of two node names"
            raise InputError(f'the name {member} {cause}; correct it, or add ends = ["A", "B"]')
        return pairs[0]

    def by_end(self, key: str, own: Mapping[str, Any], ends: tuple[str, str]) -> dict[int, Any]:
        if key not in own:
            return {ends.index(node): v for node, v in table(self.defaults.get(key, {})).items() if node in ends}
        for node in table(own[key]):
            if node not in ends:
                raise InputError(f"{node} is not an end of this member; write {' or '.join(ends)}")
        return {ends.index(node): value for node, value in own[key].items()}

    def stiffness(self, own: Mapping[str, Any]) -> dict[str, sp.Expr]:
        given: dict[str, tuple[str, Any]] = {}
        for entry in (self.defaults, own):
            keys = [key for key in entry if key in _FORCE_OF]
            if twins := [(a, b) for a in keys for b in keys if a < b and _FORCE_OF[a] == _FORCE_OF[b]]:
                raise InputError(f"{' and '.join(twins[0])} are the same stiffness; keep one")
            given |= {_FORCE_OF[key]: (key, entry[key]) for key in keys}
        stiffness = {}
        for force, kind in ENERGY_OF.items():
            if force in given and given[force][1] != "rigid":
                with located(given[force][0]):
                    formula = self.formulas.stiffness(given[force][1], varying=True)
                if kind not in self.neglected:
                    stiffness[force] = formula
        return stiffness

    def shape(self, own: Mapping[str, Any], entry: Mapping[str, Any]) -> Shape:
        keys = [key for key in _SHAPES if key in own] or [key for key in _SHAPES if key in entry]
        if len(keys) > 1:
            raise InputError(f"{' and '.join(keys)} each give the shape; keep one")
        if ("until" in own and keys != ["path"]) or (keys == ["path"] and "until" not in entry):
            raise InputError('path and until go together, as path = ["R*cos(s)", "R*sin(s)"], until = "pi"')
        if not keys or entry[keys[0]] in (0, "0"):
            return Straight()
        key, formulas = keys[0], self.formulas
        with located(key):
            match key:
                case "arc":
                    return Arc(formulas.angle(entry[key]))
                case "through":
                    return ArcThrough(formulas.point(entry[key]))
                case "rise":
                    return Parabola(formulas.constant(entry[key]))
                case "height":
                    return Profile(formulas.varying(entry[key]))
            return Path(formulas.point(entry[key], varying=True), formulas.constant(entry["until"]))
