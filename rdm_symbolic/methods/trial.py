"""A trial displacement of a plane structure, completed and checked to be kinematically admissible.

What the user leaves out (the motion of the nodes, that along a member, a member that stays straight) is written with
hidden unknowns. The supports and the joints eliminate most of them; a condition that none can meet is refused.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import sympy as sp

from ..algebra.calculus import derivative, value_at
from ..algebra.exact import Exact
from ..algebra.spelling import spell
from ..algebra.stepped import Stepped, lift_pieces
from ..energy.analysis import Analysis
from ..errors import InputError, located
from ..statics.frame import Element
from .chain import eliminate, resolved

Trial = Mapping[str, Mapping[str, sp.Expr]]
"""By member: formulas in s for ut and un, or ux and uy; and rz."""

_NOUNS = {"M": "rotation", "V": "deflection", "N": "displacement along the member"}
_RIGID = {"M": ("bends", "EI"), "V": ("shears", "GAs"), "N": ("stretches", "EA")}


@dataclass(frozen=True)
class Shape:
    element: Element
    motions: Mapping[str, Stepped]
    """By the internal force that works on each: along the member, across it, and the rotation of the section."""

    def strains(self) -> dict[str, Stepped]:
        """Per unit of s."""
        along, across, rotation = (self.motions[force] for force in "NVM")
        turn = _turn(self.element)
        return {
            "M": rotation.mapped(derivative),
            "N": along.mapped(derivative) + across * -turn,
            "V": across.mapped(derivative) + along * turn + rotation * -self.element.curve.speed,
        }

    def along(self, axis: int) -> Stepped:
        """In global axes."""
        x, y = self.element.curve.tangent
        if axis == 2:
            return self.motions["M"]
        return self.motions["N"] * (x, y)[axis] + self.motions["V"] * (-y, x)[axis]


def _turn(element: Element) -> Exact:
    """Of the tangent, per unit of s."""
    x, y = element.curve.tangent
    return x * derivative(y) - y * derivative(x)


class Admissible:
    def __init__(self, analysis: Analysis, trial: Trial, taken: set[str]) -> None:
        """`taken` holds the names that a new parameter may not have."""
        self.analysis, self.frame, self.field, self.trial = analysis, analysis.frame, analysis.field, trial
        self._free: list[sp.Symbol] = []
        self._values: dict[sp.Symbol, Exact] = {}
        self.shapes: dict[str, Shape] = {}
        for name, element in self.frame.elements.items():
            with located(f"trial on {name}"):
                self.shapes[name] = self._shape(element, trial.get(name, {}))
        self.nodes = {
            node: [self._hidden(f"{letter}_{node}") for letter in ("u", "v", "theta")] for node in self.frame.nodes
        }
        self._hold()
        self._name_the_rest(taken)
        for name, shape in self.shapes.items():
            self._refuse_tear(name, shape)
            self._refuse_rigid(name, shape)

    def _hidden(self, name: str = "c") -> Exact:
        self._free.append(sp.Dummy(name, real=True))
        return self.field.symbol(self._free[-1]).value

    def _shape(self, element: Element, given: Mapping[str, sp.Expr]) -> Shape:
        field, curve, name = self.field, element.curve, element.member.name
        (x, y), turn, nothing = curve.tangent, _turn(element), Stepped(curve.extent)
        parts = {
            key: Stepped.from_pieces(curve.extent, lift_pieces(field, formula, field.zero, curve.extent))
            for key, formula in given.items()
        }
        if "ux" in parts or "uy" in parts:
            ux, uy = parts.get("ux", nothing), parts.get("uy", nothing)
            parts["un"] = ux * -y + uy * x
            if ("ux" in parts and x) or ("uy" in parts and y) or {"ux", "uy"} <= parts.keys():
                parts["ut"] = ux * x + uy * y
        if "un" not in parts:
            if not element.member.is_straight:
                raise InputError("a curved member needs its deflection; give it, as a formula in s")
            parts["un"] = Stepped.smooth(curve.extent, self._hidden() + self._hidden() * field.s.value)
        if "ut" not in parts:
            rate = parts["un"] * turn + self.analysis.loading.strains.get((name, "N"), nothing)
            if "N" in element.compliance:
                rate += Stepped.smooth(curve.extent, self._hidden())
            parts["ut"] = Stepped.smooth(curve.extent, self._hidden()) + rate.running_integral()
        slope = (parts["un"].mapped(derivative) + parts["ut"] * turn) * (1 / curve.speed)
        return Shape(element, {"N": parts["ut"], "V": parts["un"], "M": parts.get("rz", slope)})

    def _hold(self) -> None:
        frame, field = self.frame, self.field
        for restraint, direction in frame.directions.items():
            if restraint not in frame.springs:
                motion = field.dot(zip(direction, self.nodes[restraint.node], strict=True))
                eliminate(motion - frame.settlements.get(restraint, field.zero), self._free, self._values)
        supported = dict(self._values)
        for name, force, node, own, common in self._meetings():
            if eliminate(own - common, self._free, self._values):
                continue
            gap, required = (self._spelt(resolved(x, self._values)) for x in (own - common, common))
            if not any(isinstance(x, sp.Dummy) for x in resolved(common, supported).symbols):
                raise InputError(
                    f"the trial breaks a support condition at {node}: the {_NOUNS[force]} on {name} must be {required} "
                    f"there, and is off by {gap}; choose one that meets it for all values of its parameters"
                )
            raise InputError(
                f"the trial breaks the continuity at {node}: the {_NOUNS[force]} on {name} differs by {gap} from that "
                "of the node; make the members agree there for all values of the parameters"
            )

    def _meetings(self) -> Iterator[tuple[str, str, str, Exact, Exact]]:
        """Each motion of a member's end that its node shares; first those that the user wrote."""
        ends = [(name, end, force) for force in "VMN" for name in self.shapes for end in (0, 1)]
        for name, end, force in sorted(ends, key=lambda item: item[0] not in self.trial):
            element = self.frame.elements[name]
            if (end, force) in element.member.releases or (force == "M" and end in element.joints):
                continue
            node, at = element.member.ends[end], element.curve.extent if end else self.field.zero
            (u, v, theta), (x, y) = self.nodes[node], element.curve.tangent_at(at)
            with located(f"trial on {name}"):
                own = self.shapes[name].motions[force].at(at)
            yield name, force, node, own, {"N": u * x + v * y, "V": v * x - u * y, "M": theta}[force]

    def _name_the_rest(self, taken: set[str]) -> None:
        """The hidden unknowns that are left become parameters."""
        names: dict[sp.Symbol, Exact] = {}
        for hidden in self._free:
            choices = (hidden.name, *(f"c_{k}" for k in range(1, len(taken) + 2)))
            name = next(name for name in choices if taken.isdisjoint((name, name.replace("_", ""))))
            taken.add(name)
            names[hidden] = self.field.symbol(sp.Symbol(name, real=True)).value
        self.added = [x.generators[0].expr for x in names.values()]

        def final(x: Exact) -> Exact:
            return resolved(resolved(x, self._values), names)

        self.nodes = {node: list(map(final, motions)) for node, motions in self.nodes.items()}
        self.shapes = {
            name: Shape(shape.element, {force: f.mapped(final) for force, f in shape.motions.items()})
            for name, shape in self.shapes.items()
        }

    def _refuse_tear(self, name: str, shape: Shape) -> None:
        for force, motion in shape.motions.items():
            for start, term in motion.steps:
                if start and (jump := value_at(term, start)):
                    raise InputError(
                        f"the trial breaks the continuity on {name}: the {_NOUNS[force]} jumps by {self._spelt(jump)} "
                        f"at s = {self._spelt(start)}; smooth it there"
                    )

    def _refuse_rigid(self, name: str, shape: Shape) -> None:
        for force, strain in self.elastic_strains(name).items():
            if force not in shape.element.compliance and strain:
                verb, key = _RIGID[force]
                raise InputError(
                    f"the trial {verb} {name}, which is rigid since its {key} is not counted; "
                    f"leave it only its imposed strain, or give it {key}"
                )

    def elastic_strains(self, name: str) -> dict[str, Stepped]:
        """Less what is imposed."""
        imposed, shape = self.analysis.loading.strains, self.shapes[name]
        nothing = Stepped(shape.element.curve.extent)
        return {force: strain + imposed.get((name, force), nothing) * -1 for force, strain in shape.strains().items()}

    def _spelt(self, x: Exact) -> str:
        return spell(self.analysis.tidy(x))
