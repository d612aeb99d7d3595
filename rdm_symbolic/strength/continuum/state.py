"""The stress and the strain at a point, and the answer to each question about them."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import sympy as sp

from ...algebra.calculus import lift
from ...algebra.exact import Exact
from ...algebra.field import Field
from ...algebra.ordering import Order
from ...algebra.signs import imply, is_zero_at_values, sign
from ...algebra.spelling import spell
from ...algebra.tree import expanded
from ...algebra.units import Dimension
from ...errors import InputError, located
from ...model.roles import Role
from .coordinates import AXES, PAIRS, Index, Tensor, symmetric
from .forms import Forms
from .hooke import completed, material_of
from .principal import Principal
from .problem import Components, PointProblem, dimensions_at
from .questions import MEASURES, Item, Question
from .tensors import Vector, applied, cross, deviator, dot, invariants, trace

_NO_MATERIAL = 'Hooke\'s law is needed here; add material = { E = "E", nu = "nu" } under [point]'


@dataclass(frozen=True)
class Finding:
    label: str
    question: Question
    expr: sp.Expr
    value: float | None
    """In SI."""
    dimension: Dimension | None
    kind: str


class State:
    def __init__(self, problem: PointProblem) -> None:
        self.problem, self.axes = problem, problem.coordinates
        self.field = field = Field(problem.symbols.values(), problem.values)
        self.tidy, self.dimensions = Forms(field, self.axes.symbols), dimensions_at(problem)
        for smaller, larger in problem.assume:
            if not imply(lift(field, smaller), lift(field, larger), "given"):
                raise InputError(f"assume: {spell(smaller)} < {spell(larger)} cannot hold; check it, and the values")
        constants = {key: lift(field, x) for key, x in problem.material.items()}
        self.material = material_of(constants) if constants else None
        stress, strain = self.lifted(problem.stress), self.lifted(problem.strain)
        if problem.displacement:
            derived = self.axes.strain(self.lifted(problem.displacement))
            strain = {pair: derived[pair] for pair in PAIRS if pair not in stress}
        self.given_strain = strain
        self.fields: dict[str, Tensor] = {}
        """The "stress" and the "strain", if they are known, before the point is chosen."""
        if self.material:
            whole = completed(self.material, stress, strain, lift(field, problem.heat))
            self.fields["stress"], self.fields["strain"] = whole
        elif stress and strain:
            raise InputError(_NO_MATERIAL)
        else:
            self.fields["stress" if stress else "strain"] = symmetric(stress or strain)
        moduli = {x for key, c in problem.material.items() if key[0] in "EGKm" for x in c.free_symbols}
        self.order = Order(stiffnesses=[moduli], positions=set(self.axes.symbols))
        self._principal: dict[str, Principal] = {}

    def lifted(self, components: Components) -> dict[Index, Exact]:
        return {index: lift(self.field, x) for index, x in components.items()}

    def here(self, x: Exact) -> Exact:
        if x.symbols.isdisjoint(self.problem.at):
            return x
        with located("at"):
            return lift(self.field, expanded(x), {k: lift(self.field, at) for k, at in self.problem.at.items()})

    def whole(self, kind: str) -> Tensor:
        if kind not in self.fields:
            raise InputError(_NO_MATERIAL)
        return self.fields[kind]

    def tensor(self, kind: str = "stress") -> Tensor:
        return self.field.cached(("tensor", kind), lambda: {i: self.here(x) for i, x in self.whole(kind).items()})

    @property
    def leading(self) -> str:
        """The tensor whose directions are meant."""
        return "stress" if "stress" in self.fields else "strain"

    def principal(self, kind: str = "stress") -> Principal:
        if kind not in self._principal:
            self._principal[kind] = Principal(self.tensor(kind), self.tidy)
        return self._principal[kind]

    @cached_property
    def body_force(self) -> Tensor:
        """The one that equilibrium needs."""
        self._need_field()
        return {index: -x for index, x in self.axes.divergence(self.whole("stress")).items()}

    @cached_property
    def incompatibility(self) -> Tensor:
        self._need_field()
        return self.axes.incompatibility(self.whole("strain"))

    def _need_field(self) -> None:
        if not self.problem.is_field and (self.problem.is_local or self.axes.kind != "cartesian"):
            raise InputError("this state is known at one point only; give it as formulas in the coordinates")

    def normal(self, facet: tuple[sp.Expr, ...]) -> Vector:
        if len(facet) == 1:
            return [lift(self.field, x) for x in (sp.cos(facet[0]), sp.sin(facet[0]), sp.S.Zero)]
        vector = [lift(self.field, x) for x in facet]
        length = self.tidy.norm([(1, x) for x in vector])
        return [x / length * sign(length, "the sense of the normal depends on a sign") for x in vector]

    def is_signed(self, facet: tuple[sp.Expr, ...]) -> bool:
        """The shear on it lies in the plane of the first two axes, and is counted a quarter turn from the normal."""
        return len(facet) == 1 and not applied(self.tensor(), self.normal(facet))[2]

    def _shear(self, facet: tuple[sp.Expr, ...]) -> sp.Expr:
        normal = self.normal(facet)
        turning = cross(normal, applied(self.tensor(), normal))
        if self.is_signed(facet):
            return self.tidy(turning[2])
        return self.tidy.absolute(self.tidy.norm([(1, x) for x in turning]))

    def _on_circle(self, item: Item) -> sp.Expr:
        """On a facet that turns, as books have it: in twice its angle."""
        t, twice = self.tensor("strain" if item.name == "epsilon_n" else "stress"), 2 * item.facet[0]
        centre, gap, shear = map(self.tidy, ((t[0, 0] + t[1, 1]) / 2, (t[0, 0] - t[1, 1]) / 2, t[0, 1]))
        if item.name == "tau":
            return shear * sp.cos(twice) - gap * sp.sin(twice)
        return centre + gap * sp.cos(twice) + shear * sp.sin(twice)

    def _turns(self, item: Item) -> bool:
        if len(item.facet) != 1 or not item.facet[0].free_symbols:
            return False
        t = self.tensor("strain" if item.name == "epsilon_n" else "stress")
        is_plane = item.name != "tau" or self.is_signed(item.facet)
        return is_plane and sum(bool(t[pair]) for pair in ((0, 0), (1, 1), (0, 1))) > 1

    @property
    def is_ply(self) -> bool:
        return self.material is not None and self.material.kind == "ply"

    def _needs_thickness(self, item: Item) -> bool:
        if item.name == "epsilon":
            return item.index in ((), (2, 2))
        if item.name == "incompatibility":
            return item.index != (2, 2)
        return item.name == "dilatation" or (item.name == "epsilon_n" and bool(self.normal(item.facet)[2]))

    def _von_mises(self) -> sp.Expr:
        t = self.tensor()
        squares: list[tuple[Fraction | int, Exact]] = [(Fraction(1, 2), t[i, i] - t[j, j]) for i, j in PAIRS[3:]]
        return self.tidy.absolute(self.tidy.norm([*squares, *((3, t[pair]) for pair in PAIRS[3:])]))

    def _safety(self, criterion: str) -> sp.Expr:
        if self.problem.sigma_e is None:
            raise InputError('a safety factor needs the elastic limit; add sigma_e = "235 MPa" under [point]')
        if (equivalent := self.form(Item(criterion))) == 0 or self.tidy.number(equivalent) == 0:
            raise InputError(f"this stress has no shear, so it never reaches the limit; ask for {criterion}()")
        return self.problem.sigma_e / equivalent

    def form(self, item: Item) -> sp.Expr:
        return self.field.cached(item, lambda: self._form(item))

    def _form(self, item: Item) -> sp.Expr:
        if self.is_ply and self._needs_thickness(item):
            raise InputError("this needs the strain of the ply's thickness; add nu23 to the material")
        match item.name:
            case "sigma_n" | "epsilon_n" | "tau" if self._turns(item):
                return self._on_circle(item)
            case "sigma" | "epsilon" if item.side is not None:
                return self.principal("stress" if item.name == "sigma" else "strain").in_plane[item.side]
            case "sigma" | "epsilon" if item.rank is not None:
                return self.principal("stress" if item.name == "sigma" else "strain").values[item.rank]
            case "direction":
                return self.principal(self.leading).direction(item.rank or 0)[item.index[0]]
            case "principal_angle":
                return self.principal(self.leading).angle
            case "tresca" | "tau_max":
                return self.principal().spread / (1 if item.name == "tresca" else 2)
            case "von_mises":
                return self._von_mises()
            case "safety":
                return self._safety(item.criterion)
            case "tau":
                return self._shear(item.facet)
        return self.tidy(self._exact(item))

    def _exact(self, item: Item) -> Exact:
        name, index = item.name, item.index
        if name in ("f", "incompatibility"):
            return self.here((self.body_force if name == "f" else self.incompatibility)[index])
        if name == "u":
            if not self.problem.displacement:
                raise InputError("no displacement is given; add one under [point], or ask for a strain")
            if index == (2,) and self.problem.plane == "stress":
                raise InputError("in plane stress the thickness changes freely; ask for epsilon(zz)")
            return self.here(lift(self.field, self.problem.displacement[index]))
        tensor = self.tensor("strain" if MEASURES[name][1] == "strain" else "stress")
        match name:
            case "sigma" | "epsilon" | "gamma":
                return tensor[index] * (2 if name == "gamma" else 1)
            case "deviator":
                return deviator(tensor)[index]
            case "mean" | "dilatation":
                return trace(tensor) / (3 if name == "mean" else 1)
            case "I1" | "I2" | "I3":
                return invariants(tensor)[int(name[1]) - 1]
            case "J2" | "J3":
                return invariants(deviator(tensor))[int(name[1]) - 1] * (-1 if name == "J2" else 1)
            case "W":
                return self._energy(tensor)
        normal = self.normal(item.facet)
        return applied(tensor, normal)[index[0]] if index else dot(applied(tensor, normal), normal)

    def _energy(self, stress: Tensor) -> Exact:
        """Per volume. Free expansion stores none."""
        strain, heat = self.tensor("strain"), lift(self.field, self.problem.heat)
        assert self.material is not None
        free = (stress[i, i] * self.here(self.material.constants[f"alpha{i + 1}"] * heat) for i in AXES)
        return (self.field.total(x * strain[index] for index, x in stress.items()) - self.field.total(free)) / 2

    def find(self, label: str, question: Question) -> Finding:
        with located(question.text):
            expr = self.combined(question.expr, question.items)
            dimension, measures = self.dimension_of(question), {MEASURES[x.name] for x in question.items.values()}
            is_plain = len(measures) == 1 and not question.expr.as_numer_denom()[1].has(*question.items)
            kind = next((kind for own, kind in measures if is_plain and own == dimension), "")
            return Finding(label, question, expr, self.tidy.number(expr), dimension, kind)

    def dimension_of(self, question: Question) -> Dimension | None:
        for placeholder, item in question.items.items():
            self.dimensions.require(Role("", placeholder, MEASURES[item.name][0]))
        return self.dimensions.of_formula(question)

    def combined(self, expr: sp.Expr, items: Mapping[sp.Symbol, Item]) -> sp.Expr:
        form = expr.xreplace({placeholder: self.form(item) for placeholder, item in items.items()})
        if form.has(sp.zoo, sp.nan):
            raise InputError("this divides by a quantity that is zero; ask for its parts")
        if expr in items or form.has(sp.Max, sp.Min, sp.Abs, sp.acos, sp.atan):
            return form
        exact = lift(self.field, form)
        return form if exact and is_zero_at_values(exact.denominator) else self.tidy(exact)

    @property
    def assumptions(self) -> list[tuple[sp.Expr, sp.Expr]]:
        """The orders that the closed forms so far may rely on."""
        return [(self.tidy(f.smaller), self.tidy(f.larger)) for f in self.field.facts if f.origin != "implied"]
