"""The vocabulary of what can be asked at a point: sigma(xx), sigma(1), von_mises(), tau(30 deg)..."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches

import sympy as sp

from ...algebra.admissible import check_radians
from ...algebra.parse import FUNCTIONS, S, parse, positive
from ...algebra.units import LENGTH, NUMBER, STRESS, Dimension
from ...errors import InputError
from ...model.quantities import Formula
from .coordinates import AXES, Coordinates, Index
from .problem import BODY_FORCE, PointProblem

MEASURES: dict[str, tuple[Dimension, str]] = {
    **dict.fromkeys(("sigma", "deviator", "I1", "mean", "von_mises", "tresca", "tau_max"), (STRESS, "")),
    **dict.fromkeys(("sigma_n", "tau", "traction"), (STRESS, "")),
    **dict.fromkeys(("epsilon", "gamma", "epsilon_n", "dilatation"), (NUMBER, "strain")),
    **{"I2": (STRESS**2, ""), "J2": (STRESS**2, ""), "I3": (STRESS**3, ""), "J3": (STRESS**3, "")},
    **{
        "principal_angle": (NUMBER, "angle"),
        "direction": (NUMBER, ""),
        "safety": (NUMBER, ""),
        "W": (STRESS, "energy"),
    },
    **{"u": (LENGTH, "displacement"), "f": (BODY_FORCE, ""), "incompatibility": (LENGTH**-2, "")},
}
"""The dimension of each quantity, and its kind where that decides the unit."""
CRITERIA = ("von_mises", "tresca")
OF_FACETS = ("sigma_n", "tau", "epsilon_n", "traction")
_RANKS = {"1": 0, "2": 1, "3": 2, "I": 0, "II": 1, "III": 2}
SIDES = ("a", "b")
_INDICES = {"sigma": 2, "epsilon": 2, "gamma": 2, "deviator": 2, "incompatibility": 2, "u": 1, "f": 1}
_SPELLINGS = {"σ": "sigma", "ε": "epsilon", "eps": "epsilon", "γ": "gamma", "τ": "tau", "σ_n": "sigma_n"}


@dataclass(frozen=True)
class Item:
    name: str
    index: Index = ()
    rank: int | None = None
    """Of a principal value, from 0 for the greatest."""
    facet: tuple[sp.Expr, ...] = ()
    criterion: str = ""
    side: int | None = None
    """Of a principal value in the plane of shear: 0 for the greater, 1 for the lesser."""


@dataclass(frozen=True)
class Question(Formula):
    """`expr` holds one placeholder for each of `items`."""

    items: Mapping[sp.Symbol, Item] = field(default_factory=dict)

    @property
    def item(self) -> Item | None:
        """When the question is nothing more."""
        return self.items.get(self.expr)

    @property
    def symbols(self) -> set[sp.Symbol]:
        facets = (x for item in self.items.values() for x in item.facet)
        return set(sp.Tuple(self.expr, *facets).free_symbols - set(self.items))


def read_question(text: str, problem: PointProblem, may_be_plain: bool = False) -> Question:
    if isinstance(named := problem.find.get(text), Question):
        return named
    items: dict[Item, sp.Symbol] = {}

    def symbol(name: str) -> sp.Symbol:
        return problem.symbols.get(name) or positive(name)

    def call(name: str, arguments: list[str]) -> sp.Expr | None:
        name = _SPELLINGS.get(name, name)
        if name in FUNCTIONS or (name in problem.symbols and name not in MEASURES):
            return None
        if name not in MEASURES:
            near = get_close_matches(name, MEASURES, 1, 0.6)
            cure = f"did you mean {near[0]}(...)?" if near else f"use one of {', '.join(MEASURES)}"
            raise InputError(f"{name} is no quantity at a point; {cure}")
        if name == "tau" and len(arguments) == 1 and not arguments[0].isdigit():
            pair = problem.coordinates.index(arguments[0], 2)
            name = "sigma" if pair and pair[0] != pair[1] else name  # As books write it: tau(xy).
        if name in OF_FACETS:
            index = _index(name, arguments[:1], 1, problem) if name == "traction" else ()
            facet = tuple(parse(x, symbol) for x in arguments[len(index) :]) or problem.facet
            item = Item(name, index, facet=checked_facet(facet, problem.coordinates))
        else:
            item = _item(name, arguments, problem)
        return items.setdefault(item, sp.Dummy(real=True))

    expr = parse(f"{text}()" if text in MEASURES and text not in problem.symbols else text, symbol, call)
    if not (items or may_be_plain) or expr.has(S):
        near = re.fullmatch(r"(sigma|epsilon|gamma|σ|ε|γ)_?(\w+)", text)
        cure = f"{near[1]}({near[2]})" if near else "one such as sigma(xx), sigma(1) or von_mises()"
        raise InputError(f'"{text}" is no quantity at a point; write {cure}')
    return Question(text, expr, {}, {placeholder: item for item, placeholder in items.items()})


def checked_facet(facet: tuple[sp.Expr, ...], axes: Coordinates) -> tuple[sp.Expr, ...]:
    if len(facet) == 1:
        # A coordinate that is a length can be no angle: it names the axis.
        if str(facet[0]) in (names := [x.name for x in axes.symbols]) and str(facet[0]) not in ("theta", "phi"):
            return tuple(sp.S(int(names[k] == str(facet[0]))) for k in AXES)
        return (check_radians(facet[0]),)
    if len(facet) not in (2, 3) or all(x == 0 for x in facet):
        raise InputError("a facet is given by its normal, as (1, 1, 0), or by the angle of that normal, as (30 deg)")
    return (*facet, sp.S.Zero)[:3]


def _item(name: str, arguments: list[str], problem: PointProblem) -> Item:
    if name in ("sigma", "epsilon") and len(arguments) == 1 and arguments[0] in _RANKS:
        return Item(name, rank=_RANKS[arguments[0]])
    if name in ("sigma", "epsilon") and len(arguments) == 1 and arguments[0] in SIDES:
        return Item(name, side=SIDES.index(arguments[0]))
    if name in _INDICES:
        index = _index(name, arguments, _INDICES[name], problem)
        if name == "gamma" and index[0] == index[1]:
            raise InputError("gamma is the change of a right angle, between two axes; for a stretch write epsilon")
        return Item(name, index)
    if name == "direction":
        if len(arguments) != 2 or arguments[0] not in _RANKS:
            raise InputError("direction takes the rank of a principal value and an axis, as direction(1, x)")
        return Item(name, _index(name, arguments[1:], 1, problem), _RANKS[arguments[0]])
    if name == "safety":
        if len(arguments) != 1 or arguments[0] not in CRITERIA:
            raise InputError("safety takes a criterion; write safety(von_mises) or safety(tresca)")
        return Item(name, criterion=arguments[0])
    if arguments:
        raise InputError(f"{name} takes nothing; write {name}()")
    return Item(name)


def _index(name: str, arguments: list[str], rank: int, problem: PointProblem) -> Index:
    axes = problem.coordinates
    if (index := axes.index("".join(arguments), rank)) is None:
        ranked = f", or the rank of a principal value, as {name}(1)" * (name in ("sigma", "epsilon"))
        raise InputError(f"{name} takes a component, as {name}({axes.spelt((0, 1)[:rank])}){ranked}")
    return index
