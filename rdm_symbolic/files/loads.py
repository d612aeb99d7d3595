"""Reads one entry of `[[loads]]` into loads that each lie on one node or member."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from ..errors import InputError, located
from ..model.loads import End, ImposedStrain, Load, NodeLoad, PointLoad, Position, Ramp, SpreadLoad
from ..model.members import Member, Point
from ..model.questions import known, read_position
from ..model.sections.proportions import Known
from ..model.sections.shapes import Pair
from ..model.space import Space
from .functions import is_stepped, with_steps
from .stepped_loads import SteppedLoad, in_powers
from .values import Formulas, flag, listed, names, need_vertical
from .words import table, word

_SPREAD = {2: ("qx", "qy", "qt", "qn", "mz"), 3: ("qx", "qy", "qz", "qt", "qn", "mx", "my", "mz", "mt")}
_STRAINS = ("strain", "curvature")


@dataclass(frozen=True)
class LoadReader:
    formulas: Formulas
    nodes: Mapping[str, Point]
    members: Mapping[str, Member]
    vertical: int | None
    givens: Callable[[], Known]
    """The assumptions and the values. They are read only for a load with steps, which they may put in order."""
    relied: list[Pair] = field(default_factory=list)
    """The orders that such loads rest on."""

    def read(self, value: Any) -> Iterator[Load]:
        space = self.formulas.space
        sizes = (*space.loads, *_SPREAD[space.dimension], *_STRAINS)
        is_point = any(key.lower() == "at" for key in table(value))
        # MZ is Mz at a point, and mz along a member. Beside at, so is mz.
        value = {
            (k.capitalize() if is_point else k.lower()) if _is_loose(k, is_point, value) else k: x
            for k, x in value.items()
        }
        entry = table(value, ("at", "on", *sizes, "from", "to", "per", "constant"))
        with located("constant"):
            constant = flag(entry.get("constant", False))
        return (replace(load, constant=constant) for load in self.loads(entry))

    def loads(self, entry: Mapping[str, Any]) -> Iterator[Load]:
        space = self.formulas.space
        _check_combination(entry, space)
        if "per" in entry:
            need_vertical(self.vertical, "per")
        components = tuple(self.formulas.keyed(entry, key) for key in space.loads) if "at" in entry else ()
        if "on" not in entry:
            for node in names(entry["at"]):
                yield NodeLoad(known(node, self.nodes, "node"), components)
            return
        for on in names(entry["on"]):
            member = self.members[known(on, self.members, "member")]
            if components:
                yield PointLoad(member.name, self.position(entry, "at", member), components)
                continue
            start = self.position(entry, "from", member) if "from" in entry else End.FIRST
            stop = self.position(entry, "to", member) if "to" in entry else End.SECOND
            for key in entry:
                if key in _SPREAD[space.dimension]:
                    intensity = self.intensity(entry, key)
                    yield from self.ordinary(SpreadLoad(member.name, start, stop, key, intensity, "per" in entry), key)
                elif key in _STRAINS:
                    force = "N" if key == "strain" else space.bendings[-1]
                    intensity = self.intensity(entry, key)
                    yield from self.ordinary(ImposedStrain(member.name, start, stop, force, intensity), key)

    def ordinary(self, load: SpreadLoad | ImposedStrain, key: str) -> list[Load]:
        """The load itself; or, if it has steps or impulses, the loads that it stands for."""
        if isinstance(load.intensity, Ramp) or not load.intensity.has(sp.Piecewise, sp.DiracDelta):
            return [load]
        if not self.formulas.keeps_numbers:  # This reading only checks the units.
            return [replace(load, intensity=in_powers(load.intensity))]
        givens = self.givens()
        with located(key):
            stepped = SteppedLoad(load, self.members[load.member], self.nodes, givens, self.vertical)
            loads = list(stepped.loads(load.intensity))
        self.relied.extend(stepped.relied)
        return loads

    def position(self, entry: Mapping[str, Any], key: str, member: Member) -> Position:
        value = entry[key]
        with located(key):
            value = value.strip() if isinstance(value, str) else value
            if isinstance(value, str) and value in self.nodes:
                others = {node: None for node in self.nodes if node not in self.formulas.symbols}
                return read_position(value, member, self.formulas.symbol, others)
            return self.formulas.constant(value)

    def intensity(self, entry: Mapping[str, Any], key: str) -> sp.Expr | Ramp:
        with located(key):
            if is_stepped(entry[key]):
                return with_steps(entry[key], self.formulas.varying)
            if not isinstance(entry[key], list | tuple):
                return self.formulas.varying(entry[key])
            if len(entry[key]) != 2:
                raise InputError('a ramp has two values, as [0, "-q"]')
            return Ramp(*map(self.formulas.constant, entry[key]))


def _is_loose(key: str, is_point: bool, entry: Mapping[str, Any]) -> bool:
    spellings = sum(other.lower() == key.lower() for other in entry)
    return key.lower() in ("mx", "my", "mz") and spellings == 1 and (is_point or key.isupper())


def _check_combination(entry: Mapping[str, Any], space: Space) -> None:
    point = [key for key in entry if key in space.loads]
    spread = [key for key in entry if key in _SPREAD[space.dimension] or key in _STRAINS]
    if not point and not spread:
        raise InputError('the load has no value; add one, as Fy = "-P" or qy = "-q"')
    if point and spread:
        raise InputError(f"{point[0]} acts at a point and {spread[0]} is spread; write two loads")
    if point and "at" not in entry:
        raise InputError(f'{point[0]} needs a place; add at = "B", or on = "AB" with at = "a"')
    if spread and "on" not in entry:
        raise InputError(f'{spread[0]} is spread along a member; add on = "AB"')
    if not listed(entry.get("on", entry.get("at"))):
        raise InputError("the load lies on an empty list; name a node or a member")
    if spread and "at" in entry:
        raise InputError(f"{spread[0]} is spread, so it takes no at; bound it with from and to")
    if point and (extra := [key for key in ("from", "to", "per") if key in entry]):
        raise InputError(f"{extra[0]} belongs to spread loads; remove it")
    if "per" in entry:
        with located("per"):
            word(entry["per"], ["projection"])
        if local := [key for key in spread if key not in ("qx", "qy", "qz")]:
            raise InputError(f'per = "projection" is for qx, qy and qz; write {local[0]} as a load of its own')
