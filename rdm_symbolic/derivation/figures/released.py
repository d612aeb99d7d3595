"""The free body: reactions in place of the supports, the redundants, and the direction of each variable."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from ...model.loads import End
from ...model.members import Parabola, Profile
from ...model.quantities import InternalForce, Reaction
from ...statics.frame import Restraint
from ..scene import Arrow, Course, Cut, Item, Line, Words
from ..script import Script
from ..statics import acting
from .geometry import STEPS, Geometry, unit
from .loads import action, position
from .vectors import BASIS

_FEW_REDUNDANTS = 3
_MOST_IN_SPACE = 6
"""Beyond so many redundants, the free body of a structure in space can hold little more than their names."""


def _is_crowded(script: Script, geometry: Geometry) -> bool:
    return geometry.in_space and len(script.analysis.redundants) > _MOST_IN_SPACE


def reactions(script: Script, geometry: Geometry) -> Iterator[Item]:
    chosen: dict[Restraint | Reaction, sp.Symbol] = {
        r.quantity: r.symbol for r in script.analysis.redundants if not isinstance(r.quantity, InternalForce)
    }
    labels = {script.label(quantity): symbol for quantity, symbol in chosen.items()}
    directions = script.frame.directions
    shown: dict[sp.Expr, Restraint | Reaction] = {script.label(restraint): restraint for restraint in acting(script)}
    for quantity in chosen:
        shown.setdefault(script.label(quantity), quantity)
    for label, quantity in shown.items():
        at, about = geometry.nodes[quantity.node], f"reactions at {quantity.node}"
        style, words = "reaction", (label,)
        if label in labels:
            style, words = "redundant", (sp.Eq(labels[label], label, evaluate=False),)
            words = (labels[label],) if _is_crowded(script, geometry) else words
        item = action(geometry, at, quantity.axis, 1, style, about, words)
        if isinstance(item, Arrow) and isinstance(quantity, Restraint):
            item = replace(item, direction=geometry.arrow(directions[quantity]))
        yield item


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
            is_clamped = any(r.node == node and script.frame.space.turns(r.axis) for r in script.frame.directions)
            if len(others) == 1 and not is_clamped and (is_hinge or abs(others[0] - arms[end]) < 0.3):
                arms[end] = others[0]
            else:
                inset = -1 if end else 1
        if inset and geometry.in_space and not script.problem.members[name].is_straight:
            # A step along the tangent would leave a foreshortened curve.
            s, inset = s + inset * geometry.extents[name] / 16, 0
            tangent = geometry.tangent(name, s)
        label: Words = (symbol,)
        if len(inner) <= _FEW_REDUNDANTS and script.notation.is_two_force(name):
            label = (sp.Eq(symbol, script.label(quantity), evaluate=False),)
        at, sign, about = geometry.at(name, s), script.frame.signs[quantity.force], f"redundant {symbol.name}"
        is_bare = _is_crowded(script, geometry) or (geometry.in_space and sharing[name, quantity.at] > 2)
        if is_bare and not script.notation.is_two_force(name):
            together = [other for other, q in inner if (q.member, q.at) == (name, quantity.at)]
            if symbol == together[0]:
                label = tuple(word for other in together for word in (", ", other))[1:]
                yield Cut(at, tangent, (arms[0], arms[1]), inset, "", sign, False, about, label, tangent)
            continue
        way = unit(geometry.view(geometry.way(name, quantity.force, s))) if geometry.in_space else 0
        yield Cut(at, tangent, (arms[0], arms[1]), inset, quantity.force, sign, is_hinge, about, label, way)


def courses(script: Script, geometry: Geometry) -> Iterator[Item]:
    for name in () if _is_crowded(script, geometry) else script.weights:
        if not script.notation.is_two_force(name) and name not in geometry.coils:
            run = geometry.axes[name]
            if isinstance(script.problem.members[name].shape, Parabola | Profile):
                chord, up = geometry.vec(script.frame.elements[name].curve.chord), geometry.view.up
                span = geometry.view(chord - BASIS[up] * chord[up])
                run = tuple(run[0] + span * k / STEPS for k in range(STEPS + 1))
            yield Course(run, "variables", (script.notation.variable(name),))


def mirrors(script: Script, geometry: Geometry) -> Iterator[Item]:
    for mirror in script.mirrors:
        point, way = geometry.vector(mirror.point), geometry.vector(mirror.direction)
        way /= abs(way)
        reach = [((p - point) / way).real for axis in geometry.axes.values() for p in axis]
        margin = 0.14 * geometry.size
        ends = (point + way * (min(reach) - margin), point + way * (max(reach) + margin))
        yield Line((ends,), "mirror", "axes of symmetry")
