"""The lowest critical factor as a formula.

At sample values the count gives the lowest root. A formula is kept only if the count confirms it at every sample; where
several take turns, the result is the least of them.
"""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from itertools import islice, tee

import sympy as sp

from ...algebra import progress
from ...algebra.calculus import lift
from ...algebra.exact import Exact
from ...algebra.points import Point
from ...algebra.radicals import sqrt
from ...algebra.sampling import far_points, moderate_points, typical_points
from ...algebra.signs import compare, imply
from ...algebra.spelling import spell
from ...energy.analysis import Analysis
from ...errors import InputError, MechanismError, NoClosedFormError, UndecidedError
from ...model.space import PLANE
from ..load_cases import load_cases, standing
from ..sections import radius_of_gyration
from .counting import DEGREE, Counter
from .equation import Characteristic, Group, groups_of
from .skeleton import Skeleton, Strut

_SAMPLES, _SLENDER = 24, 50
_LONGEST_EQUATION = 1000


@dataclass(frozen=True, eq=False)
class Root:
    """A critical factor; and the group whose parameter is then a plain number, with that number."""

    factor: Exact
    group: Group | None = None
    parameter: sp.Expr | None = None

    @property
    def is_rounded(self) -> bool:
        return any(isinstance(generator.expr, sp.Float) for generator in self.factor.generators)


class Buckling:
    def __init__(self, analysis: Analysis, inextensible: bool = False) -> None:
        self.analysis, self.field = analysis, analysis.field
        self.skeleton = Skeleton(analysis, inextensible)
        self.is_presumed = False
        """Nothing has shown that the bars of a truss buckle before it does as a whole, at all values."""
        self.symbols = set(analysis.problem.symbols.values())
        self.point, self.number = self._first_root()
        self.groups = groups_of(self.skeleton, self.point, self.number)
        self.characteristic = Characteristic(self.skeleton, self.groups)
        self.is_exact = self.characteristic.is_exact
        if not self.is_exact and not Counter(self.skeleton, self.point, degree=DEGREE + 8).has_root_at(
            self.number, 1e-7
        ):
            raise NoClosedFormError("a member varies too much for its series to converge; cut it into shorter ones")
        self.roots = self._everywhere(pinned=False)
        """The lowest is one of these. With none, it has no formula."""
        self.valued = not self.roots and bool(self.field.values) and bool(roots := self._everywhere(pinned=True))
        """The formula holds for the given values only."""
        self.roots = roots if self.valued else self.roots

    def _first_root(self) -> tuple[Point, float]:
        found = []
        for point in (*typical_points(self.field, self.symbols, 2, True), *self.points(pinned=True)):
            found.append(number := Counter(self.skeleton, point).lowest())
            if number and Counter(self.skeleton, point, precise=True).is_stable(number * 1e-6):
                return point, number
        has_constant = load_cases(self.analysis)[0] is not None
        if (any if has_constant else all)(number is None for number in found):
            raise InputError("these loads compress nothing that can buckle; check their signs, and that EI is given")
        if has_constant:
            raise InputError("it buckles under the constant loads alone; lower them, or remove constant = true")
        raise MechanismError(
            "it is unstable under any compression, since it can tilt freely; add a support or a spring"
        )

    def points(self, pinned: bool) -> Iterator[Point]:
        yield from islice(moderate_points(self.field, self.symbols, pinned), _SAMPLES)
        yield from far_points(self.field, self.symbols, pinned)

    def _everywhere(self, pinned: bool) -> list[Root]:
        roots: list[Root] = []
        governing = []
        for done, point in enumerate((self.point, *self.points(pinned))):
            progress.report("counting the buckling loads", min(done, _SAMPLES), _SAMPLES)
            counter = Counter(self.skeleton, point, precise=self.is_exact)
            holding = next((root for root in roots if self._holds(root, counter)), None)
            if holding is None and (number := self._lowest(counter)):
                near = Counter(self.skeleton, self._nearby(point), precise=self.is_exact)
                fitting, again = tee(root for root in self._candidates(counter, number) if self._holds(root, counter))
                holding = next((root for root in fitting if self._holds(root, near)), None)
                holding = holding or next((root for root in again if pinned and not done), None)
                if holding is None:
                    return []
                roots.append(holding)
            governing += [(point, holding)] if holding else []
        is_least = all(p(root.factor) <= p(other.factor) * (1 + 1e-6) for p, root in governing for other in roots)
        return roots if is_least else []

    def _lowest(self, counter: Counter) -> float | None:
        rough = Counter(self.skeleton, counter.point).lowest() if self.is_exact else 1.0
        number = counter.lowest(rough or 1.0, 1e-9 if self.is_exact else 0.5)
        return number if number and counter.is_stable(number * 1e-6) else None

    def _nearby(self, point: Point) -> Point:
        draw = random.Random(2)
        return Point({x: float(point.number(x)) * draw.uniform(0.999, 1.001) for x in sorted(self.symbols, key=str)})

    def _holds(self, root: Root, counter: Counter) -> bool:
        margin = 1e-8 if not self.is_exact else 1e-11 if root.is_rounded else 1e-24
        return counter.has_root_at(counter.of(root.factor), margin)

    def _candidates(self, counter: Counter, number: float) -> Iterator[Root]:
        """Closed forms first."""
        squares = []
        for group in (group for group in self.groups if group.growing and group.side > 0):
            length, flexibility, shear = (counter.of(x) for x in (group.length, group.flexibility, group.shear))
            force = counter.of(group.constant) + number * counter.of(group.growing)
            squares += [(group, force * length**2 * flexibility / (1 - force * shear))] if force > 0 else []
        for group, square in squares:
            turns = Fraction(math.sqrt(square) / math.pi).limit_denominator(24)
            if turns:
                yield Root(group.factor((self.field.pi * turns) ** 2), group, sp.pi * sp.Rational(turns))
        yield from map(Root, self._algebraic)
        for group, square in squares:
            decimal = sp.Float(square, 15 if self.is_exact else 10)
            yield Root(group.factor(lift(self.field, decimal)), group, sp.sqrt(decimal))
        if not squares:
            yield Root(lift(self.field, sp.Float(number, 15)))

    @cached_property
    def _algebraic(self) -> list[Exact]:
        return list(self.characteristic.algebraic_roots())

    def lowest(self) -> list[Root]:
        """The roots that the facts and the values leave in the running."""
        why = "which mode comes first depends on the proportions"
        try:
            return (
                [reduce(lambda a, b: a if compare(a.factor, b.factor, why) < 0 else b, self.roots)]
                if self.roots
                else []
            )
        except UndecidedError:
            return self.roots

    def factor(self) -> Exact:
        """With no formula, it holds the unknown of the characteristic equation."""
        roots, lead = self.lowest(), self.characteristic.lead
        # Loads that oppose each other may leave the member in tension.
        for positive in [root.factor for root in roots] or ([lead.growing] if lead else []):
            imply(self.field.zero, positive)
        if len(roots) > 1:
            forms = [self.analysis.closed(root.factor) for root in roots]
            common = sp.Mul(*(x for x in set.intersection(*(set(sp.Mul.make_args(f)) for f in forms)) if x.is_positive))
            least = sp.Min(*(form / common for form in forms), evaluate=False)
            rest = self.field.adjoin("opaque", expr=least, positive=True, independent=False).value
            return lift(self.field, common) * rest
        if not roots:
            return self.characteristic.factor
        factor = roots[0].factor
        # A sum with rounded coefficients that hold for one set of values says no more than its number.
        is_number = self.valued and roots[0].is_rounded and factor.size > 2 and factor.symbols <= set(self.field.values)
        return lift(self.field, sp.Float(self.point(factor), 15)) if is_number else factor

    @property
    def unknown(self) -> sp.Symbol | None:
        """The symbol that stands for the root in the factor, if it has no formula."""
        return None if self.roots else self.characteristic.unknown

    def roots_at(self, values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, float]:
        return {self.unknown: self._unknown_at(values)} if self.unknown else {}

    def notes(self) -> list[str]:
        tidy, equation = self.analysis.closed, self.characteristic
        notes = [] if self.analysis.frame.space is PLANE else ["Only buckling by flexure is sought, not by twisting."]
        notes += ["The bars are taken to be slender: one buckles before the truss does as a whole."] * self.is_presumed
        notes += standing(self.analysis)
        if self.roots and not self.valued:
            return notes
        if self.roots and not any(root.is_rounded for root in self.roots):
            return [*notes, "This mode comes first for the given values; with other proportions, another may."]
        # The factor itself is then written through the first parameter.
        others = [g for g in self.groups if g is not equation.lead and g.symbol in equation.parameter(g).symbols]
        squares = ((g.symbol, tidy(g.square(equation.factor))) for g in others)
        given = "".join(f", with {symbol}**2 = {spell(square)}" for symbol, square in squares)
        product = spell(sp.Mul(*map(equation.written, equation.functions), evaluate=False))
        if equation.functions and len(product) <= _LONGEST_EQUATION:
            root = f"{equation.unknown} is the lowest positive root of {product} = 0{given}"
        else:
            root = f"{equation.unknown} is the lowest value at which the stiffness matrix is singular"
        if self.valued:
            return [
                *notes,
                f"The factor depends on the proportions. It is {spell(tidy(equation.factor))}, where {root}.",
            ]
        stretches = any("N" in member.stiffness for member in self.analysis.problem.members.values())
        cure = ', or try neglect = ["axial"]' * stretches
        return [*notes, f"{root}. It depends on the proportions; give [values] for the number{cure}."]

    def _unknown_at(self, values: Mapping[sp.Symbol, sp.Expr]) -> float:
        point, lead = Point(values), self.characteristic.lead
        if not (number := self._lowest(Counter(self.skeleton, point, precise=self.is_exact))):
            raise InputError("with these values it does not buckle, or does so under the constant loads alone")
        if lead is None:
            return float(number)
        force = point(lead.constant) + float(number) * point(lead.growing)
        return point(lead.length) * math.sqrt(force * point(lead.flexibility) / (1 - force * point(lead.shear)))

    @cached_property
    def mode(self) -> tuple[Mapping[object, float], dict[Strut, list[float]]]:
        return Counter(self.skeleton, self.point).mode(self.number)

    def governing(self, struts: Sequence[Strut]) -> Strut:
        """Of the struts of one member: the plane in which it moves the most, and there the most compressed."""
        if self._is_bar(struts[0].member):
            why = "the weaker axis depends on the proportions"
            return reduce(lambda a, b: b if compare(a.flexibility, b.flexibility, why) < 0 else a, struts)
        curves, point = self.mode[1], self.point
        sway = {x.force: max(max(map(abs, curves[y])) for y in struts if y.force == x.force) for x in struts}
        return max(struts, key=lambda x: (sway[x.force], point(self._group(x).growing)))

    def _is_bar(self, member: str) -> bool:
        """A bar among other members has its own length as effective length, whichever of them buckles first."""
        members = self.analysis.problem.members
        return members[member].is_bar and len(members) > 1

    def _group(self, strut: Strut) -> Group:
        return next(group for group in self.groups if strut in group.struts)

    def struts_of(self, member: str) -> list[Strut]:
        return [x for group in self.groups if group.side > 0 for x in group.struts if x.member == member]

    def _of_member(self, member: str) -> Group:
        if not (struts := self.struts_of(member)):
            raise InputError(f"{member} is not compressed, or has no EI, so it has no effective length")
        if len(struts) > len({strut.force for strut in struts}) or not struts[0].is_uniform:
            raise InputError(f"the section or the force varies along {member}, so it has no one effective length")
        is_open = len(self.lowest()) > 1 or (not self.roots and len({self._group(strut) for strut in struts}) > 1)
        if is_open and not self._is_bar(member):
            raise UndecidedError("which mode comes first depends on the proportions; add [values] or assume")
        return self._group(self.governing(struts))

    def effective_length(self, member: str) -> Exact:
        """That of the pinned column which buckles under the same force."""
        group = self._of_member(member)
        if self._is_bar(member):
            return group.length
        root = next(iter(self.lowest()), None)
        if root and root.group is group and not group.shear:
            assert root.parameter is not None
            return group.length * lift(
                self.field, (sp.pi / root.parameter).evalf(15) if root.is_rounded else sp.pi / root.parameter
            )
        return self.field.pi / sqrt((group.constant + self.factor() * group.growing) * group.flexibility)

    def slenderness(self, member: str) -> Exact:
        return self.effective_length(member) / self.radius(member, self.governing(self.struts_of(member)))

    def radius(self, member: str, strut: Strut) -> Exact:
        """Of gyration, in the plane of the strut."""
        if self.analysis.problem.members[member].section:
            return radius_of_gyration(self.analysis, member, strut.force)
        if (axial := self.analysis.problem.members[member].stiffness.get("N")) is None:
            raise InputError(f"slenderness needs the radius of gyration; give {member} a section, or EA beside EI")
        return 1 / sqrt(lift(self.field, axial) * strut.flexibility)


def buckling(analysis: Analysis) -> Buckling:
    return analysis.field.kept((analysis, "buckling"), lambda: _bar_by_bar(analysis) or Buckling(analysis))


def _bar_by_bar(analysis: Analysis) -> Buckling | None:
    """Of a truss whose joints stay put. Its own modes need a strain near one, unless it is very shallow or tall."""
    members, values = analysis.problem.members.values(), analysis.field.values
    if not all(member.is_bar for member in members) or not any("N" in member.stiffness for member in members):
        return None
    try:
        study = Buckling(analysis, inextensible=True)
    except (InputError, MechanismError):
        return None
    if study.characteristic.freedoms or not study.roots:
        return None
    whole = Skeleton(analysis)
    sizes = (*(term.weight for term in whole.terms), *(x for s in whole.struts for x in (s.length, s.flexibility)))
    study.is_presumed = any(x.symbols for x in sizes)
    if all(x.symbols <= set(values) for x in sizes):
        return study if Counter(whole, study.point, study.is_exact).has_root_at(study.number, 1e-7) else None
    samples = ((p, min(p(root.factor) for root in study.roots)) for p in study.points(pinned=True))
    if not any(Counter(whole, point, study.is_exact).has_root_at(number, 1e-7) for point, number in samples):
        return None
    # Whoever samples the symbols to test the formula must know this too.
    for group in (root.group for root in study.roots if root.group):
        if axial := analysis.frame.elements[group.struts[0].member].compliance.get("N"):
            imply(_SLENDER**2 / group.flexibility, group.length**3 / axial.integral())
    return study
