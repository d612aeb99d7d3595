"""Reads `[members]`, with `[defaults]`, `hinges` and `neglect` folded in."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..algebra.parse import S
from ..errors import InputError, located
from ..model.members import (
    BAR,
    ENERGY_OF,
    LIMITS,
    MATERIAL,
    Arc,
    ArcThrough,
    Member,
    Parabola,
    Path,
    Profile,
    Shape,
    Straight,
)
from ..model.questions import known
from ..model.space import PLANE, Space
from .functions import is_stepped, refuse_impulses, with_steps
from .sections import PRODUCTS, Deriving, read_material, read_section
from .values import Formulas, flag, listed, name, need_vertical
from .words import is_rigid, table, word

_SYNONYMS = {"EJ": "EI", "ES": "EA", "GS": "GAs", "GI0": "GJ"}
SHAPES = ("arc", "through", "rise", "height", "path")


def forces_of(space: Space) -> dict[str, tuple[str, ...]]:
    """The internal forces that each stiffness resists, the general keys first."""
    forces = {"EI": space.bendings, "EA": ("N",), "GAs": space.shears}
    if space is not PLANE:
        forces |= {"GJ": ("Mt",), "EIy": ("My",), "EIz": ("Mz",)}
    return {**{other: forces[key] for other, key in _SYNONYMS.items() if key in forces}, **forces}


def keys_in(space: Space) -> tuple[str, ...]:
    own = ("foundation",) if space is PLANE else ("axis", "up")
    shape = ("ends", *SHAPES, "until")
    return (*shape, *forces_of(space), "secant", "bar", "release", "joint", *own, *LIMITS, "section", *MATERIAL)


@dataclass(frozen=True)
class MemberReader:
    formulas: Formulas
    nodes: Mapping[str, object]
    defaults: Mapping[str, Any]
    hinges: Collection[str]
    neglected: Collection[str]
    vertical: int | None
    deriving: Deriving

    def read(self, member: str, value: Any) -> Member:
        space = self.formulas.space
        own = table(value, keys_in(space))
        entry = {**self.defaults, **own}
        ends = self.ends(member, entry)
        with located("release"):
            freed = {**{force: (force,) for force in space.forces}, "M": space.bendings, "V": space.shears}
            releases = {
                (end, force)
                for end, given in self.by_end("release", own, ends).items()
                for words in listed(given)
                for force in freed[word(words, freed)]
            }
        with located("bar"):
            releases |= BAR[space.dimension] if flag(entry.get("bar", False)) else set()
        releases |= {(end, force) for end in (0, 1) if ends[end] in self.hinges for force in space.bendings}
        with located("joint"):
            springs = self.by_end("joint", own, ends)
            joints = {end: self.formulas.stiffness(k) for end, k in springs.items() if not is_rigid(k)}
            if both := [ends[end] for end in joints if all((end, force) in releases for force in space.bendings)]:
                raise InputError(f"the end {both[0]} is both hinged and elastic; keep the hinge or the joint")
        with located("secant"):
            if secant := flag(entry.get("secant", False)):
                need_vertical(self.vertical, "secant")
        shape, stiffness, limits = self.shape(own, entry), self.stiffness(own), self.limits(entry)
        section, material, derived = None, {}, {}
        if "section" in entry:
            material = read_material(self.defaults, own, self.formulas)
            with located("section"):
                section = read_section(entry["section"], self.formulas, z_up=self.vertical == 2 or "up" in entry)
                if self.formulas.keeps_numbers:
                    given = [force for key, forces in forces_of(space).items() if key in entry for force in forces]
                    is_bar = isinstance(shape, Straight) and releases == BAR[space.dimension]
                    found = stiffness | self.deriving.stiffness(section, material, given, is_bar)
                    derived = {force: PRODUCTS[force][1:] for force in found if force not in stiffness}
                    stiffness = {force: found[force] for force in ENERGY_OF if force in found}
                    limits |= {key: x for key, x in self.deriving.limits(section, material).items() if key not in entry}
        elif lone := [key for key in MATERIAL if key in (entry if not stiffness else own) and entry[key] != "rigid"]:
            raise InputError(
                f'{lone[0]} needs a section; add section = {{ shape = "rectangle", b = "b", h = "h" }}, '
                'or give the stiffness itself, as EI = "E*I"'
            )
        if "axis" in own and not isinstance(shape, Arc):
            raise InputError("axis is the direction about which an arc turns; add arc, or remove it")
        with located("axis"):
            axis = self.formulas.direction(entry["axis"]) if "axis" in entry and isinstance(shape, Arc) else None
        with located("up"):
            up = self.formulas.direction(entry["up"]) if "up" in entry else None
        with located("foundation"):
            bed = self.foundation(entry.get("foundation", 0), shape, stiffness)
        parts = shape, stiffness, secant, frozenset(releases), joints, axis, up, bed
        return Member(member, ends, *parts, limits, section, material, derived)

    def limits(self, entry: Mapping[str, Any]) -> dict[str, sp.Expr]:
        limits = {}
        for key in (key for key in LIMITS if entry.get(key, "rigid") != "rigid"):
            with located(key):
                if key == "Tp" and self.formulas.space is PLANE:
                    raise InputError("a plane structure has no torsion; give every node three coordinates")
                limits[key] = self.formulas.constant(entry[key])
                if limits[key].is_nonpositive:
                    raise InputError("a plastic limit is positive, in compression too; correct its sign")
        return limits

    def foundation(self, value: Any, shape: Shape, stiffness: Mapping[str, sp.Expr]) -> sp.Expr | None:
        if value in (0, "0"):
            return None
        if value == "rigid":
            raise InputError("a rigid bed leaves nothing to solve; give its modulus, or write supports")
        modulus = self.formulas.stiffness(value, varying=True)
        if not isinstance(shape, Straight):
            raise InputError("a bed lies under straight members only; write foundation = 0 on this one")
        if modulus.has(S) or stiffness.get("M", modulus).has(S):
            raise InputError(
                "with a modulus or an EI that varies there is no closed form; write members on which both are "
                "constant, or see docs/fredholm.md"
            )
        if "V" in stiffness:
            raise InputError('a beam on a bed is solved without shear strain; write GAs = "rigid" on it')
        return modulus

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
            for other, key in _SYNONYMS.items():
                if other in entry and key in entry:
                    raise InputError(f"{key} and {other} are the same stiffness; keep one")
            for key, forces in forces_of(self.formulas.space).items():
                given |= dict.fromkeys(forces, (key, entry[key])) if key in entry else {}
        stiffness = {}
        for force, kind in ENERGY_OF.items():
            if force in given and given[force][1] != "rigid":
                with located(given[force][0]):
                    formula = self.varying_stiffness(given[force][1])
                if kind not in self.neglected:
                    stiffness[force] = formula
        return stiffness

    def varying_stiffness(self, value: Any) -> sp.Expr:
        if not is_stepped(value) or all(symbol.name != "s" for symbol in value.free_symbols):
            return self.formulas.stiffness(value, varying=True)
        refuse_impulses(value)
        return with_steps(value, self.formulas.varying)

    def shape(self, own: Mapping[str, Any], entry: Mapping[str, Any]) -> Shape:
        keys = [key for key in SHAPES if key in own] or [key for key in SHAPES if key in entry]
        if len(keys) > 1:
            raise InputError(f"{' and '.join(keys)} each give the shape; keep one")
        if ("until" in own and keys != ["path"]) or (keys == ["path"] and "until" not in entry):
            raise InputError('path and until go together, as path = ["R*cos(s)", "R*sin(s)"], until = "pi"')
        if not keys or entry[keys[0]] in (0, "0"):
            return Straight()
        key, formulas = keys[0], self.formulas
        if key in ("rise", "height"):
            need_vertical(self.vertical, key)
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
