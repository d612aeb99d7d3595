"""The smallest or the largest value of a symbol that meets some conditions.

Each condition is one inequality for each place that can govern. Where these are polynomials, each bounds the symbol by
a root, and the strictest bound wins. With no such formula, `sizes.py` or the numeric method gives the number.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import sympy as sp

from ..algebra.calculus import kept_whole, lift, substitute, varying
from ..algebra.exact import Exact
from ..algebra.forms import size
from ..algebra.points import Point
from ..algebra.proofs import evident_sign
from ..algebra.radicals import sqrt
from ..algebra.rivals import Rival, branches, gathered, open_guards
from ..algebra.roots import OuterRoot, greatest_root, least_root
from ..algebra.signs import imply, known_sign, settled_sign, sign
from ..algebra.trials import confirm
from ..algebra.units import NUMBER, si_unit
from ..energy.analysis import Analysis
from ..errors import InputError, NoClosedFormError, UndecidedError
from ..model.dimensions import infer
from ..model.problem import Problem
from ..model.quantities import Condition, Extreme, Formula, Sizing
from ..model.survey import symbols_of
from .sizes import Place, Sizes
from .stresses import Stressed, case_form, greatest_stress, stressed

_WHY = "which way a condition bounds it depends on a sign"


@dataclass(frozen=True, eq=False)
class Bound:
    place: Place
    side: int
    """1 if the root is a ceiling, and -1 if it is a floor."""
    root: Exact

    @property
    def condition(self) -> Condition:
        return self.place.condition


@dataclass(frozen=True, eq=False)
class Sized:
    sizing: Sizing
    value: Exact
    bounds: Sequence[Bound]
    """With none, the value was sought numerically."""
    valued: bool = False
    """It is a number, for the given values only."""
    idle: Sequence[Condition] = ()
    """The conditions that hold whatever the size is."""

    def notes(self) -> list[str]:
        roots = {type(x).__name__ for g in self.value.generators if g.expr is not None for x in g.expr.atoms(OuterRoot)}
        idle = (f"{condition.smaller.text} <= {condition.larger.text}" for condition in self.idle)
        return [
            *(f"{name}(p, x) is the {name[:-5]} positive x for which p = 0." for name in sorted(roots)),
            *(f"{text} sets no bound; for a magnitude, write abs(...)." for text in idle),
        ]

    def roots_at(self, values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, float]:
        return {}


def check_units(problem: Problem, sizing: Sizing) -> None:
    if not problem.has_units:
        for measure in (x.measure for x in sizing.conditions if x.measure and x.measure.dimension != NUMBER):
            raise InputError(f"a limit is in {measure.unit}, and the values have no units; give them some, or name it")
        return
    dimensions = infer(problem)
    for condition in sizing.conditions:
        sides = [side for side in (condition.smaller, condition.larger) if side.expr != 0]
        found = [
            condition.measure.dimension if condition.measure and side.expr.is_number else dimensions.of_formula(side)
            for side in sides
        ]
        if len(found) == 2 and None not in found and found[0] != found[1]:
            units = [f"in {si_unit(x)}" if x and x != NUMBER else "a pure number" for x in found]
            raise InputError(
                f"{sides[0].text} is {units[0]}, and {sides[1].text} is {units[1]}; correct the unit, as in 120 MPa"
            )


class Sizer:
    def __init__(self, analysis: Analysis, sizing: Sizing, value_of: Callable[[Formula], Exact]) -> None:
        self.analysis, self.field, self.sizing, self.value_of = analysis, analysis.field, sizing, value_of
        self.unknown = self.field.symbol(sizing.symbol)
        self.stresses: list[Stressed] = []
        self.are_roots_single = True
        """Whether each inequality is known to change sign only once as the symbol grows."""

    def solved(self) -> Sized:
        problem, known, x = self.analysis.problem, list(self.field.facts), self.sizing.symbol
        if self.field.values and not problem.values:  # An exam keeps its values out of the working, and checks them.
            problem = replace(problem, values=self.field.values)
        else:
            check_units(problem, self.sizing)
        # What the formulas say near the value that the symbol was given may not be so further off.
        is_local = any(fact.origin == "values" and x in fact.symbols for fact in known)
        asked = Formula("", placeholder := sp.Dummy(), {placeholder: self.sizing})
        missing = {*problem.symbols.values(), *symbols_of(asked)} - {x, *problem.values}
        try:
            if not is_local:
                with self.field.seeking(x):
                    return self._exactly()
        except (NoClosedFormError, UndecidedError) as error:
            if missing and (isinstance(error, UndecidedError) or not problem.values):
                # The numerical search takes over only once every symbol has a value.
                if isinstance(error, UndecidedError) and "add assume" not in str(error):
                    names = ", ".join(sorted(symbol.name for symbol in missing))
                    raise UndecidedError(
                        f"the case that governs is open; give {names} a number under [values]"
                    ) from None
                raise
        if missing:
            names = ", ".join(sorted(symbol.name for symbol in missing))
            raise NoClosedFormError(f"it takes a numerical search; add {names} under [values]")
        from ..numeric.solution import solve_for_questions

        self.field.facts, self.stresses = known, []
        number = solve_for_questions(problem, [asked]).quantity(self.sizing)
        return Sized(self.sizing, lift(self.field, sp.Float(number, 18)), [], valued=True)

    def _exactly(self) -> Sized:
        field, sizing = self.field, self.sizing
        places = [place for condition in sizing.conditions for place in self._places(condition)]
        sizes = Sizes(field, sizing, places)
        has_values, known = sizes.is_algebraic and sizes.symbols <= set(field.values), list(field.facts)
        # A formula with 160 MPa folded into its coefficient would be of no use.
        has_amount = any(c.measure and c.measure.dimension != NUMBER for c in sizing.conditions)
        is_valued = any(step.valued for step in self.stresses)
        try:
            value, bounds = self._formula(places)
            is_number = (has_amount or is_valued) and bool(value.symbols) and value.symbols <= set(field.values)
            if not self.are_roots_single and not self._is_the_end(sizes, value, is_number and has_values):
                raise NoClosedFormError(f"a condition may hold on two ranges of {sizing.symbol}; give [values]")
        except (NoClosedFormError, UndecidedError):
            if not has_values:
                raise
            field.facts = known
            number, place = sizes.end_at(Point(field.values))
            value = lift(field, sp.Float(number.str(18, radius=False), 18))
            self.stresses = [replace(x, cases=[case]) for x in self.stresses for case in x.cases if case is place.case]
            return Sized(sizing, value, [Bound(place, sizing.sense, value)], valued=True)
        idle = [c for c in sizing.conditions if all(bound.condition is not c for bound in bounds)]
        if is_number:
            value = lift(field, self.analysis.closed(value).evalf(18, subs=dict(field.values)))
        return Sized(sizing, value, bounds, is_number or is_valued, idle)

    def _is_the_end(self, sizes: Sizes, value: Exact, at_values_only: bool) -> bool:
        """Whether the sizes that will do are one range, which ends at this value."""
        if at_values_only:
            return sizes.agree_with(value, Point(self.field.values))
        return sizes.is_algebraic and confirm(self.field, sizes.symbols, partial(sizes.agree_with, value))

    def _formula(self, places: Sequence[Place]) -> tuple[Exact, list[Bound]]:
        x, sense, bounds = self.sizing.symbol, self.sizing.sense, []
        for place in places:
            counts = all(sign(guard, "which section governs depends on a sign") > 0 for guard in place.guards)
            if counts and (found := self._root(self._polynomial(place.margin), place.condition)):
                bounds.append(Bound(place, *found))
        roots = list({b.root.key: b.root for b in bounds if b.side == sense}.values())
        if not roots:
            other = "smallest" if sense > 0 else "largest"
            cure = f"ask for {other}({x}, ...)" if bounds else "check their signs, and write abs(...) for a magnitude"
            raise InputError(f"no condition bounds {x} from {'above' if sense > 0 else 'below'}; {cure}")
        value = roots[0]
        if not any(root.symbols for root in roots):
            value = min(roots, key=lambda root: sense * Point({})(root))
        elif len(roots) > 1:
            forms = map(self.analysis.closed, roots)
            value = kept_whole(self.field, (sp.Min if sense > 0 else sp.Max)(*forms, evaluate=False))
        for bound in (bound for bound in bounds if bound.side != sense):
            if not imply(*((bound.root, value) if sense > 0 else (value, bound.root)), "needed"):
                raise InputError(f"no value of {x} meets all the conditions; relax one of them")
        self._check_facts(value)
        return value, bounds

    def _check_facts(self, value: Exact) -> None:
        """The formulas hold under some orders, which the value found must respect."""
        x, values = self.sizing.symbol, self.field.values
        if not value.symbols <= set(values):
            return
        point = Point({**values, x: Point(values)(value)})
        for fact in self.field.facts:
            if x in fact.symbols and fact.symbols <= {x, *values} and not point(fact.margin) >= 0:
                order = " < ".join(str(self.analysis.closed(side)) for side in (fact.smaller, fact.larger))
                raise NoClosedFormError(f"the value found breaks {order}, on which it relies; check the conditions")

    def _places(self, condition: Condition) -> Iterator[Place]:
        larger, closed = self.value_of(condition.larger), self.analysis.closed
        limits = [Rival(-rival.value, rival.guards) for rival in branches(-larger)]
        # A critical factor may be one over a Max, of which each case then sets a limit.
        inverses = branches(1 / larger) if larger and len(limits) == 1 else []
        for case, form, power in self._cases(condition.smaller, known_sign(larger) == 1):
            if len(inverses) > 1 and power == 1 and known_sign(case.value) == 1 and not case.guards:
                for inverse in inverses:
                    usage = case.value * inverse.value
                    yield Place(condition, case, closed(usage), sp.S.One, 1 - usage, open_guards(inverse))
                continue
            for limit in limits:
                margin, guards = limit.value**power - case.value, (*open_guards(case), *open_guards(limit))
                yield Place(condition, case, form, closed(limit.value), margin, guards)

    def _cases(self, formula: Formula, is_limit_positive: bool) -> Iterator[tuple[Rival, sp.Expr, int]]:
        """Each value that must stay within the limit, its form, and the power of the formula that it is."""
        single, closed = formula.single, self.analysis.closed

        def merged(cases: Sequence[Rival]) -> Sequence[Rival]:
            return gathered(cases, self.sizing.symbol, closed) if is_limit_positive and len(cases) > 1 else cases

        is_greatest = isinstance(single, Extreme) and single.sense > 0 and not single.position
        if asked := greatest_stress(single.of if is_greatest else formula):  # type: ignore[union-attr]
            self.stresses.append(found := stressed(self.analysis, *asked))
            forms: dict[Rival, sp.Expr] = {case: case_form(self.analysis, found, case) for case in found.cases}
            power = 2 if found.squared else 1
            for case in merged(found.cases):
                yield case, forms[case] if case in forms else sp.root(closed(case.value), power), power
            return
        is_absolute = isinstance(formula.expr, sp.Abs)
        value = self.value_of(replace(formula, expr=formula.expr.args[0]) if is_absolute else formula)
        for branch in merged([*branches(value), *(branches(-value) if is_absolute else ())]):
            yield branch, closed(branch.value), 1

    def _polynomial(self, margin: Exact) -> list[Exact]:
        """It has the sign of the margin."""
        if any(generator is not self.unknown for generator in varying(margin, self.sizing.symbol)):
            raise NoClosedFormError(f"a condition is not rational in {self.sizing.symbol}; give [values]")
        coefficients = (margin.numerator * sign(margin.denominator, _WHY)).coefficients(self.unknown)
        return coefficients[next((k for k, c in enumerate(coefficients) if c), 0) :]

    def _root(self, c: list[Exact], condition: Condition) -> tuple[int, Exact] | None:
        """None if the condition always holds."""
        field, x, sense = self.field, self.sizing.symbol, self.sizing.sense
        signs = {known_sign(coefficient) for coefficient in c} - {0}
        never = InputError(f"{condition.smaller.text} <= {condition.larger.text} holds for no {x}; relax it")
        if signs <= {1}:
            return None
        if signs == {-1} or (len(c) == 1 and not imply(field.zero, c[0], "needed")):
            raise never
        if len(c) == 1:
            return None
        step = math.gcd(*(k for k, coefficient in enumerate(c) if coefficient))
        if len(c) == step + 1:
            if known_sign(c[0]) == -1 and not imply(field.zero, c[-1], "needed"):  # Or else nothing would do.
                raise never
            side, power = -sign(c[-1], _WHY), -c[0] / c[-1]
            if side < 0 < sense and step == 1 and known_sign(power) is None:
                return side, power  # A floor of either sign need only stay under the value found.
            if imply(field.zero, power, "needed"):
                return side, self._nth_root(power, step)
            if side > 0:
                raise never
            imply(power, field.zero, "needed")  # Or else it would be a floor.
            return None
        if shifted := self._shifted(c):
            centre, scale, inner = shifted
            if (found := self._root(inner, condition)) is None:
                return None
            if imply(field.zero, c[0] * -found[0], "needed"):
                return -found[0], centre - found[1] / scale
            if found[0] < 0:
                raise never
            return None
        first, last = (known_sign(coefficient) for coefficient in (c[0], c[-1]))
        if sense < 0 and first == -1 and self._has_ceiling():
            # As a wall thickens up to the solid section; the roots beyond mean nothing.
            self.are_roots_single &= len(self.sizing.conditions) == 1
            return -1, kept_whole(self.field, least_root(*map(self.analysis.closed, c)))
        if first == last == 1:
            raise NoClosedFormError(f"a condition may hold on two ranges of {x}; give [values] for the number")
        side = first if first and last == -first else sense
        if side > 0 and not imply(field.zero, c[0], "needed") or side < 0 and not imply(field.zero, c[-1], "needed"):
            raise NoClosedFormError(f"a condition holds on a range of {x} only; give [values] for the number")
        if len(c) == 2 * step + 1 and first and last == -first:
            constant, middle, leading = (coefficient * last for coefficient in c[::step])
            root = self._nth_root(middle**2 - 4 * leading * constant, 2)
            return side, self._nth_root((root - middle) / (2 * leading), step)
        self.are_roots_single &= _changes_sign_once(c)
        forms = [self.analysis.closed(coefficient * -side) for coefficient in c]
        return side, kept_whole(self.field, (least_root if side > 0 else greatest_root)(*forms))

    def _shifted(self, c: list[Exact]) -> tuple[Exact, int, list[Exact]] | None:
        """For a binomial in the distance from x up to a centre, as D⁴ - (D - 2t)⁴ is: D/2, 2, and that binomial."""
        x, n = self.unknown.value, len(c) - 1
        centre = -c[-2] / (n * c[-1])
        if known_sign(centre - x) != 1:
            return None
        polynomial = self.field.total(coefficient * x**k for k, coefficient in enumerate(c))
        scale = centre.factors()[0].denominator
        moved = substitute(polynomial, centre - x / scale, self.sizing.symbol).coefficients(self.unknown)
        return None if any(moved[1:-1]) else (centre, scale, moved)

    def _has_ceiling(self) -> bool:
        x = self.sizing.symbol
        return any(x in fact.smaller.symbols and x not in fact.larger.symbols for fact in self.field.facts)

    def _nth_root(self, x: Exact, n: int) -> Exact:
        if n == 1:
            return x
        number, factors = x.factors()
        odd = [factor for factor, k in factors if k % 2]
        is_square = len(odd) < 2 and all(factor.size > 2 and evident_sign(factor) == 1 for factor in odd)
        if n % 2 == 0 and is_square and (n == 6 or sp.sqrt(sp.Rational(number)).is_Rational):
            return self._nth_root(sqrt(x), n // 2)
        # What is a whole power comes out of the root.
        powers = ((factor, int(k / n)) for factor, k in x.factors()[1] if factor.size == 2 and known_sign(factor) == 1)
        outside = math.prod((factor**k for factor, k in powers), start=self.field.one)
        if n == 2 and number.denominator == 1 and factors:
            outside *= int(sp.sqrt(abs(number.numerator)).as_coeff_Mul()[0])
        inside = self._radicand(x / outside**n)
        if (plain := sp.root(inside, n)).is_Rational:
            return outside * lift(self.field, plain)
        return outside * kept_whole(self.field, sp.Pow(inside, sp.Rational(1, n), evaluate=False))

    def _radicand(self, x: Exact) -> sp.Expr:
        """D⁴ - 32 C/(π G α) is left in two terms."""
        whole = self.analysis.tidy.whole(x)
        return min(whole, sp.expand(whole), key=size) if x.size < 5 else whole


def _changes_sign_once(coefficients: Sequence[Exact]) -> bool:
    """Descartes' rule. A lone coefficient between a positive and a negative one may have either sign."""
    signs = [known_sign(c) for c in coefficients if c]
    if not (len(signs) == 3 and signs[0] and signs[2] == -signs[0]):
        signs = [settled_sign(c) for c in coefficients if c]
        return None not in signs and sum(a != b for a, b in pairwise(signs)) == 1
    return True
