"""The free body: reactions in place of the supports, the redundants, and the direction of each variable."""

from collections import Counter
from collections.abc import Iterator

import sympy as sp

from ...model.loads import End
from ...model.members import Parabola, Profile
from ...model.quantities import InternalForce, Reaction
from ...statics.frame import Restraint
from ..scene import Arrow, Couple, Course, Cut, Item, Line, Words
from ..script import Script
from .geometry import STEPS, Geometry
from .loads import position

_FEW_REDUNDANTS = 3


def reactions(script: Script, geometry: Geometry) -> Iterator[Item]:
    chosen: dict[Restraint | Reaction, sp.Symbol] = {
        r.quantity: r.symbol for r in script.analysis.redundants if not isinstance(r.quantity, InternalForce)
    }
    labels = {script.label(quantity): symbol for quantity, symbol in chosen.items()}
    acting: dict[sp.Expr, tuple[Restraint | Reaction, complex]] = {
        script.label(restraint): (restraint, geometry.vector(way)) for restraint, way in script.frame.directions.items()
    }
    for quantity in chosen:
        acting.setdefault(script.label(quantity), (quantity, 1j**quantity.axis))
    for label, (quantity, way) in acting.items():
        at, about = geometry.nodes[quantity.node], f"reactions at {quantity.node}"
        style, words = "reaction", (label,)
        if label in labels:
            style, words = "redundant", (sp.Eq(labels[label], label, evaluate=False),)
        yield Arrow(at, way, style, about, words) if quantity.axis < 2 else Couple(at, 1, style, about, words)


def cuts(script: Script, geometry: Geometry) -> Iterator[Item]:
    inner = [(r.symbol, r.quantity) for r in script.analysis.redundants if isinstance(r.quantity, InternalForce)]
    sharing = Counter((quantity.member, quantity.at) for _, quantity in inner)
    for symbol, quantity in inner:
        assert quantity.member is not None and quantity.at is not None
        name, inset = quantity.member, 0
        is_hinge = quantity.force == "M" and sharing[name, quantity.at] == 1
        s = position(geometry, name, quantity.at)
        if script.notation.is_two_force(name):
            s = geometry.extents[name] * 0.35
        tangent = geometry.tangent(name, s)
        arms = [-tangent, tangent]
        if isinstance(quantity.at, End) and not script.notation.is_two_force(name):
            end = quantity.at.value
            node = script.problem.members[name].ends[end]
            others = [geometry.inward(*other) for other in geometry.meeting[node] if other != (name, end)]
            is_clamped = Restraint(node, 2) in script.frame.directions
            if len(others) == 1 and not is_clamped and (is_hinge or abs(others[0] - arms[end]) < 0.3):
                arms[end] = others[0]
            else:
                inset = -1 if end else 1
        label: Words = (symbol,)
        if len(inner) <= _FEW_REDUNDANTS and script.notation.is_two_force(name):
            label = (sp.Eq(symbol, script.label(quantity), evaluate=False),)
        at, sign, about = geometry.at(name, s), script.frame.signs[quantity.force], f"redundant {symbol.name}"
        yield Cut(at, tangent, (arms[0], arms[1]), inset, quantity.force, sign, is_hinge, about, label)


def courses(script: Script, geometry: Geometry) -> Iterator[Item]:
    for name in script.weights:
        if not script.notation.is_two_force(name):
            run = geometry.axes[name]
            if isinstance(script.problem.members[name].shape, Parabola | Profile):
                run = tuple(run[0] + (run[-1] - run[0]).real * k / STEPS for k in range(STEPS + 1))
            yield Course(run, "variables", (script.notation.variable(name),))


def mirrors(script: Script, geometry: Geometry) -> Iterator[Item]:
    for mirror in script.mirrors:
        point, way = geometry.vector(mirror.point), geometry.vector(mirror.direction)
        way /= abs(way)
        reach = [((p - point) / way).real for axis in geometry.axes.values() for p in axis]
        margin = 0.14 * geometry.size
        ends = (point + way * (min(reach) - margin), point + way * (max(reach) + margin))
        yield Line((ends,), "mirror", "axes of symmetry")
