"""Numbers for the symbols that have none: round proportions that respect every known fact.

Lengths are set against one reference length, stiffnesses so that bending governs, and loads so that each has about
the same effect. Each choice is a multiple of a formula in earlier symbols, so that it can be quoted.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

import sympy as sp

from ...algebra.parse import S
from ...algebra.points import Point
from ...algebra.sampling import typical_points
from ...model.loads import ImposedStrain, SpreadLoad
from ...model.members import Arc, Parabola, Path, Profile
from ...model.survey import geometry_of, intensities, positions_of, stiffnesses_of, symbols_in
from ...statics.frame import Frame

_R = sp.Rational
_SPANS = (_R(1), _R(3, 4), _R(1, 2), _R(5, 4), _R(2, 3))
_HEIGHTS = (_R(2, 3), _R(1, 2), _R(3, 4), _R(2, 5))
_REPAIRS = (1 / 2, 2, 3 / 4, 3 / 2, 1 / 3, 3, 1 / 4, 4, 1 / 10, 10)
_TURNS = 5
_WAVE = 4
"""β times the length on a bed: the beam is seen both to bend and to sink."""
_CLEAR = 0.12
"""The share by which an inequality should hold, for its two sides to look different."""


def angle_symbols(frame: Frame) -> set[sp.Symbol]:
    problem = frame.problem
    calls = (call for x in geometry_of(problem) if not x.is_Atom for call in x.atoms(sp.sin, sp.cos, sp.tan, sp.cot))
    angles = [call.args[0] for call in calls if not call.has(S)]
    angles += [support.angle for support in problem.supports.values()]
    angles += [member.shape.sweep for member in problem.members.values() if isinstance(member.shape, Arc)]
    return symbols_in(angle for angle in angles if len(angle.free_symbols) == 1)


def helix_axis(path: Path) -> int | None:
    """The global axis round which it winds while it climbs evenly, if there is one."""
    winding = [any(call.has(S) for call in x.atoms(sp.sin, sp.cos)) for x in path.point]
    climbs = (axis for axis, x in enumerate(path.point) if x.has(S) and not x.diff(S).has(S))
    return next(climbs, None) if sum(winding) == 2 else None


def _sorted(formulas: Iterable[sp.Expr]) -> list[sp.Symbol]:
    """In order of first appearance."""
    return list(dict.fromkeys(x for formula in formulas for x in sorted(formula.free_symbols - {S}, key=str)))


class Proportions:
    def __init__(self, frame: Frame) -> None:
        self.frame, self.problem = frame, frame.problem
        self.values: dict[sp.Symbol, sp.Expr | float] = dict(self.problem.values)
        self.units: dict[sp.Symbol, sp.Expr] = {}
        """What each chosen symbol is a multiple of. The references themselves are not here."""
        self.beds: list[str] = []
        """The members whose β l was chosen."""
        self.length = self._choose_geometry()
        self._respect_facts(only_chosen=True)
        bending = self._choose_stiffnesses()
        self._choose_beds(bending)
        self._choose_loads(bending)
        self._respect_facts(only_chosen=False)
        self.point = Point(self.values)

    def relation(self, symbol: sp.Symbol) -> sp.Basic:
        """As h = 2l/3."""
        unit = self.units[symbol]
        ratio = float(self.values[symbol]) / self._number(unit)
        near = Fraction(ratio).limit_denominator(1200 if abs(ratio) < 0.05 else 24)
        factor = _R(near.numerator, near.denominator) if math.isclose(near, ratio) else sp.Float(f"{ratio:.2g}")
        return sp.Eq(symbol, factor * unit, evaluate=False)

    def _number(self, expr: sp.Expr) -> float:
        value = expr.xreplace({x: sp.sympify(self.values.get(x, 1)) for x in expr.free_symbols}).evalf()
        return float(value) if value.is_Number and value.is_finite and value != 0 else 1.0

    def _set(self, symbol: sp.Symbol, factor: sp.Expr, unit: sp.Expr) -> None:
        if symbol not in self.values:
            self.values[symbol], self.units[symbol] = float(factor) * self._number(unit), unit

    def _new(self, formulas: Iterable[sp.Expr]) -> list[sp.Symbol]:
        return [symbol for symbol in _sorted(formulas) if symbol not in self.values]

    def _choose_geometry(self) -> sp.Expr:
        problem = self.problem
        shapes = [member.shape for member in problem.members.values()]
        sweeps = symbols_in(shape.sweep for shape in shapes if isinstance(shape, Arc))
        angles = angle_symbols(self.frame)
        helices = [shape for shape in shapes if isinstance(shape, Path) and helix_axis(shape) is not None]
        for helix in helices:
            self._choose_helix(helix)
        for k, symbol in enumerate(sorted(angles - set(self.values), key=str)):
            self._set(symbol, _R(1, 3) if symbol in sweeps else _R(1, (6, 4, 5)[k % 3]), sp.pi)
        up = 1 if problem.space.dimension == 2 else 2 if problem.vertical is None else problem.vertical
        xs = [point[axis] for axis in problem.space.translations if axis != up for point in problem.nodes.values()]
        ys = [point[up] for point in problem.nodes.values()]
        lengths = [x for x in _sorted([*xs, *ys]) if x not in angles and not any(h.until.has(x) for h in helices)]
        numbers = [abs(x) for x in (*xs, *ys) if x != 0 and x.is_number]
        given = [x for x in lengths if x in self.values]
        length = given[0] if given else max(numbers) if numbers else lengths[0] if lengths else sp.S.One
        if length.is_Symbol:
            self.values.setdefault(length, 1)
        for k, symbol in enumerate(self._new(xs), 1):
            self._set(symbol, _SPANS[k % len(_SPANS)], length)
        crowned = any(isinstance(shape, Parabola | Profile) for shape in shapes)
        for k, symbol in enumerate(self._new(ys)):
            self._set(symbol, _R(1, 3) if crowned or symbol.name == "f" else _HEIGHTS[k % len(_HEIGHTS)], length)
        for symbol in self._new(x for s in shapes if isinstance(s, Parabola | Profile) for x in vars(s).values()):
            self._set(symbol, _R(1, 4), length)
        for name, member in problem.members.items():
            new = self._new(positions_of(problem, name))
            for k, symbol in enumerate(new, 1):
                share = _R(k, len(new) + 1) if len(new) > 1 else _R(1, 3)
                self._set(symbol, share, sp.pi / 2 if isinstance(member.shape, Arc) else length)
        for symbol in self._new(geometry_of(problem)):
            self._set(symbol, _R(1, 2), length)
        return length

    def _choose_helix(self, helix: Path) -> None:
        """A few turns, far enough apart to be told from each other."""
        for symbol in self._new([helix.until]):
            self._set(symbol, *((_R(_TURNS), sp.S.One) if helix.until.has(sp.pi) else (_R(3, 2), sp.pi)))
        axis = helix_axis(helix)
        assert axis is not None
        climb, winding = helix.point[axis].diff(S), helix.point[axis - 1].diff(S)
        waves = {call: sp.S.One for call in winding.atoms(sp.sin, sp.cos) if call.has(S)}
        rate = max(abs(self._number(call.args[0].diff(S))) for call in waves)
        radius = sp.Add.make_args(winding.xreplace(waves | {S: sp.S.One}))[0].as_coeff_Mul()[1]
        slope = _R(1, 8) if rate * self._number(helix.until) > 8 else _R(1, 3)
        for symbol in self._new(call.args[0] for call in climb.atoms(sp.sin, sp.tan)):
            self._set(symbol, slope / 3, sp.pi)
        self.values |= dict.fromkeys(self._new([radius]), 1)
        for symbol in self._new([climb])[:1]:
            factor = abs(float(slope) * self._number(winding.xreplace(waves)) / self._number(climb * radius))
            self._set(symbol, _R(f"{factor:.1g}"), radius)

    def _choose_beds(self, bending: sp.Expr) -> None:
        bedded = [element for element in self.frame.elements.values() if element.bed]
        fixed = {*self.problem.values, *symbols_in(geometry_of(self.problem))}
        for element in bedded:
            modulus, stiffness = element.member.foundation, element.member.stiffness.get("M")
            assert modulus is not None
            new = self._new([modulus])
            self._aim(modulus, bending * 4 * _WAVE**4 / self.length**4)
            if stiffness is None:
                continue
            span = sum(Point(self.values)(other.curve.extent) for other in bedded)
            ratio = modulus / (4 * stiffness)
            for symbol in (x for x in (*reversed(new), *_sorted([ratio])) if x not in fixed):
                rest, power = ratio.as_coeff_exponent(symbol)
                if power and not rest.has(symbol):
                    self.values[symbol] = ((_WAVE / span) ** 4 / abs(self._number(rest))) ** (1 / float(power))
                    self.units.pop(symbol, None)
                    self.beds.append(element.member.name)
                    break
            fixed |= ratio.free_symbols

    def _typical(self, formula: sp.Expr) -> sp.Expr:
        """The size of a formula that varies along its member."""
        if not formula.has(S):
            return formula
        waves = {call: sp.S.One for call in formula.atoms(sp.sin, sp.cos, sp.exp) if call.has(S)}
        sizes = (formula.xreplace(waves).xreplace({S: self.length * share}) for share in (_R(1, 2), 1, _R(1, 3)))
        return next((size for size in sizes if size != 0 and not size.has(sp.zoo, sp.nan)), sp.S.One)

    def _aim(self, formula: sp.Expr, target: sp.Expr | None) -> None:
        """Give the new symbols of a formula values that bring it to the target, up to its own coefficient."""
        if not (new := self._new([formula])):
            return
        formula = self._typical(formula).as_coeff_Mul()[1]
        for symbol in reversed(new if target is not None else []):
            rest, power = formula.as_coeff_exponent(symbol)
            if power in (1, -1) and not rest.has(symbol):
                self.values |= {other: 1 for other in new if other != symbol}
                factor, unit = ((target / rest) ** power).as_coeff_Mul()
                self._set(symbol, abs(factor) * (1 if self._number(unit) > 0 else -1), unit)
                return
        self.values |= dict.fromkeys(new, 1)
        if formula.is_Add or formula.has(sp.Add):
            # Equal values could cancel, as in a stiffness that runs from I1 to I2.
            self.values |= {symbol: 1 + k / 2 for k, symbol in enumerate(new)}
            self.units |= dict.fromkeys(new[1:], new[0])

    def _choose_stiffnesses(self) -> sp.Expr:
        """Returns the bending stiffness that the rest is set against."""
        length, kinds, turns = self.length, stiffnesses_of(self.problem), self.problem.space.turns
        shares = {"bending": sp.S.One, "torsion": sp.S.One, "axial": 400 / length**2, "shear": 100 / length**2}
        wanted = [(k, share) for kind, share in shares.items() for k in kinds[kind]]
        for support in self.problem.supports.values():
            wanted += [(k, 4 / length if turns(axis) else 10 / length**3) for axis, k in support.springs.items()]
        wanted += [(k, 4 / length) for member in self.problem.members.values() for k in member.joints.values()]
        if not wanted:
            return sp.S.One
        first, share = wanted[0]
        self._aim(first, None)
        bending = self._typical(first).as_coeff_Mul()[1] if first.free_symbols else first
        for stiffness, other in dict.fromkeys(wanted):
            self._aim(stiffness, bending * other / share)
        return bending / share

    def _causes(self, bending: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        """Each with the factor that makes it a force of like effect."""
        length, turns = self.length, self.problem.space.turns
        for load in self.problem.loads:
            for axis, amount in enumerate(intensities(load)):
                if isinstance(load, SpreadLoad):
                    yield amount, sp.S.One if load.component[0] == "m" else length
                elif isinstance(load, ImposedStrain):
                    yield amount, bending * (4 / length if load.force != "N" else 20 / length**2)
                else:
                    yield amount, 2 / length if turns(axis) else sp.S.One
        for support in self.problem.supports.values():
            yield from ((x, bending * 20 / length ** (2 if turns(axis) else 3)) for axis, x in support.imposed.items())

    def _choose_loads(self, bending: sp.Expr) -> None:
        causes = [(amount, weight) for amount, weight in dict.fromkeys(self._causes(bending)) if amount != 0]
        causes.sort(key=lambda cause: bool(self._new([cause[0]])))
        force = None
        seen: list[sp.Expr] = []
        for amount, weight in causes:
            # Two loads of one kind differ, so that neither hides the other.
            share = _R(2 + seen.count(weight), 2)
            seen += [weight] * bool(self._new([amount]))
            self._aim(amount, None if force is None else share * force / weight)
            if force is None and (middle := self._typical(amount)) != 0:
                force = (middle.as_coeff_Mul()[1] if middle.free_symbols else abs(middle)) * weight

    def _respect_facts(self, only_chosen: bool) -> None:
        facts = [fact for fact in self.frame.field.facts if S not in fact.symbols]
        if only_chosen:
            facts = [fact for fact in facts if fact.symbols <= set(self.values)]
        symbols = sorted({symbol for fact in facts for symbol in fact.symbols}, key=str)
        for symbol in symbols:
            self.values.setdefault(symbol, self._number(self.length) / 2)

        def breach(changes: dict[sp.Symbol, float]) -> float:
            point, total = Point({**self.values, **changes}), 0.0
            for fact in facts:
                margin = point(fact.margin) / (abs(point(fact.smaller)) + abs(point(fact.larger)) or 1)
                total += max(0.0, _CLEAR - margin) / 10 if margin > 0 else 100 - margin if margin <= 0 else 300
            return total

        free = sorted((x for x in symbols if x not in self.problem.values), key=lambda x: x not in self.units)
        worst = breach({})
        for _ in range(2 * len(free)):
            if not worst:
                return
            trials = [{x: float(self.values[x]) * factor} for factor in _REPAIRS for x in free]
            least, best = min((breach(trial), k) for k, trial in enumerate(trials))
            if least >= worst:
                break
            worst = least
            self.values |= trials[best]
        if worst >= 100 and free:
            (point,) = typical_points(self.frame.field, symbols, 1, pinned=True)
            self.values |= {symbol: point.number(symbol) for symbol in free}
