"""The lowest critical factor as a formula.

Where every critical factor has a closed form, the result is the least of them. Otherwise the count gives the lowest
root at one set of values, and a formula is fitted to it. Similarity may prove that formula; if not, it is only tried.
"""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial, reduce
from itertools import tee

import sympy as sp

from ...algebra import progress
from ...algebra.calculus import lift
from ...algebra.exact import Exact
from ...algebra.points import Point
from ...algebra.radicals import sqrt
from ...algebra.rivals import Rival, greatest_of, leaders
from ...algebra.signs import compare, imply, known_sign, settled_sign
from ...algebra.spelling import spell
from ...algebra.trials import confirm, trial_points
from ...energy.analysis import Analysis
from ...errors import InputError, MechanismError, NoClosedFormError, UndecidedError
from ...model.space import PLANE
from ..load_cases import load_cases, standing
from ..sections import radius_of_gyration
from .counting import DEGREE, Counter
from .equation import Characteristic, Group, groups_of
from .similarity import independent_parts, is_free_of_symbols
from .skeleton import Skeleton, Strut
from .trusses import WholeTruss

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
        """The bars of a truss buckle before it does as a whole only if they are slender."""
        self.symbols = set(analysis.problem.symbols.values())
        self.point, self.number = self._first_root()
        self.groups = groups_of(self.skeleton, self.point, self.number)
        self.characteristic = Characteristic(self.skeleton, self.groups)
        self.is_exact = self.characteristic.is_exact
        if not self.is_exact and not Counter(self.skeleton, self.point, degree=DEGREE + 8).has_root_at(
            self.number, 1e-7
        ):
            raise NoClosedFormError("a member varies too much for its series to converge; cut it into shorter ones")
        self.valued = False
        """The formula holds for the given values only."""
        self.roots: list[Root] = []
        """The lowest is one of these. With none, it has no formula."""

    def solved(self) -> "Buckling":
        self.roots = self._leading(self._all_roots() or self._by_similarity() or self._by_trial())
        return self

    def _first_root(self) -> tuple[Point, float]:
        found = []
        for point in trial_points(self.field, self.symbols, pinned=True):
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

    def _all_roots(self) -> list[Root]:
        """Where every loaded member is rigid or pinned at both ends: Euler's loads, and the roots of a polynomial."""
        if (inverses := self.characteristic.inverse_roots()) is None:
            return []
        # The constant loads alone must not buckle a bar. The nearest to it comes first, and may imply the others.
        limits = [(g.constant, g.force(self.field.pi**2 * g.side)) for g in self.groups if g.constant]
        for constant, euler in sorted(limits, key=lambda pair: -self.point(pair[0] / pair[1])):
            imply(constant, euler, "needed")
        eulers = [Root(g.factor(self.field.pi**2 * g.side), g, sp.pi) for g in self.groups if g.growing]
        return [*eulers, *(Root(1 / inverse) for inverse in inverses if inverse)]

    def _by_similarity(self) -> list[Root]:
        """The lowest root of each independent part, if one set of values proves them all."""
        roots, known = [], list(self.field.facts)
        for part in independent_parts(self.skeleton):
            softenings = (*(strut.growing for strut in part.struts), *(term.softening for term in part.terms))
            if all(settled_sign(x) in (0, -1) for x in softenings):
                continue
            counter = Counter(part, self.point, precise=self.is_exact)
            number = self._lowest(counter)
            fitting = (
                root for root in (self._candidates(counter, number) if number else ()) if self._holds(root, counter)
            )
            if (root := next((root for root in fitting if is_free_of_symbols(part, root.factor)), None)) is None:
                self.field.facts = known
                return []
            roots.append(root)
        for root in roots:
            imply(self.field.zero, root.factor, "needed")
        return roots

    def _by_trial(self) -> list[Root]:
        for pinned in (False, True) if self.field.values else (False,):
            count = len(self.field.facts)
            if (roots := self._fitted(pinned)) and confirm(self.field, self.symbols, partial(self._is_lowest, roots)):
                self.valued = any(fact.origin == "valued" for fact in self.field.facts[count:])
                return roots
        self._state_the_sides()
        return []

    def _fitted(self, pinned: bool) -> list[Root]:
        """Formulas of which one gives the lowest root at each point tried. Nothing, if some point has none."""
        roots: list[Root] = []
        for done, point in enumerate((self.point, *trial_points(self.field, self.symbols, pinned))):
            progress.report("counting the buckling loads")
            counter = Counter(self.skeleton, point, precise=self.is_exact)
            if not any(self._holds(root, counter) for root in roots) and (number := self._lowest(counter)):
                near = Counter(self.skeleton, self._nearby(point), precise=self.is_exact)
                fitting, again = tee(root for root in self._candidates(counter, number) if self._holds(root, counter))
                holding = next((root for root in fitting if self._holds(root, near)), None)
                if holding is None and pinned and not done:
                    holding = next(again, None)
                if holding is None:
                    return []
                roots.append(holding)
        return roots

    def _is_lowest(self, roots: Sequence[Root], point: Point) -> bool:
        """Where no formula is positive the result is not claimed, nor where the constant loads alone are too much."""
        counter, positive = Counter(self.skeleton, point, self.is_exact), [x for x in roots if point(x.factor) > 0]
        if not positive or self._holds(min(positive, key=lambda root: point(root.factor)), counter):
            return True
        return not counter.is_stable(min(point(root.factor) for root in positive) * 1e-6)

    def _state_the_sides(self) -> None:
        """The characteristic equation is written for the members that are compressed at one set of values."""
        for group in (group for group in self.groups if not group.constant):
            imply(self.field.zero, group.growing * group.side, "needed")

    def _leading(self, roots: Sequence[Root]) -> list[Root]:
        """Compared by their inverses, which also serve where a load may reverse and a factor turn negative."""
        rivals = {Rival(1 / root.factor, ()): root for root in roots}
        return [rivals[rival] for rival in leaders(list(rivals))] if rivals else []

    def _lowest(self, counter: Counter) -> float | None:
        rough = Counter(counter.skeleton, counter.point).lowest() if self.is_exact else 1.0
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
        groups = (group for group in self.groups if not set(group.struts).isdisjoint(counter.skeleton.struts))
        for group in (group for group in groups if group.growing and group.side > 0):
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

    def factor(self) -> Exact:
        """With no formula, it holds the unknown of the characteristic equation."""
        roots, closed = self.roots, self.analysis.closed
        if len(roots) > 1 and all(known_sign(root.factor) == 1 for root in roots):
            shared = set.intersection(*(set(sp.Mul.make_args(closed(root.factor))) for root in roots))
            common = lift(self.field, sp.Mul(*(x for x in shared if x.is_positive)))
            return common * greatest_of([Rival(-root.factor / common, ()) for root in roots], closed, -1)
        if len(roots) > 1:
            inverse = greatest_of([Rival(1 / root.factor, ()) for root in roots], closed)
            if not any(known_sign(root.factor) == 1 for root in roots):
                imply(self.field.zero, inverse, "needed")
            return 1 / inverse
        # Loads that oppose each other may leave the member in tension.
        if roots:
            imply(self.field.zero, roots[0].factor, "needed")
        elif lead := self.characteristic.lead:
            imply(self.field.zero, lead.growing, "needed")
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
        is_open = len(self.roots) > 1 or (not self.roots and len({self._group(strut) for strut in struts}) > 1)
        if is_open and not self._is_bar(member):
            raise UndecidedError("which mode comes first depends on the proportions; add [values] or assume")
        return self._group(self.governing(struts))

    def effective_length(self, member: str) -> Exact:
        """That of the pinned column which buckles under the same force."""
        group = self._of_member(member)
        if self._is_bar(member):
            return group.length
        root = next(iter(self.roots), None)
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
    return analysis.field.kept((analysis, "buckling"), lambda: _bar_by_bar(analysis) or Buckling(analysis).solved())


def _bar_by_bar(analysis: Analysis) -> Buckling | None:
    """Of a truss whose joints stay put. Its own modes need a strain near one, unless it is very shallow or tall."""
    members, field = analysis.problem.members.values(), analysis.field
    if not all(member.is_bar for member in members) or not any("N" in member.stiffness for member in members):
        return None
    known = list(field.facts)
    with suppress(InputError, MechanismError):
        study = Buckling(analysis, inextensible=True)
        whole = WholeTruss(Skeleton(analysis))
        is_stocky = study.symbols <= set(field.values) and whole.usage_at(study.point, study.number) > 1
        if not is_stocky and not study.characteristic.freedoms and study.solved().roots:
            usage = whole.usage(study.factor())
            study.is_presumed = bool(usage.symbols)
            if imply(usage, field.one):
                return study
    field.facts = known
    return None
