"""A structure is solved once, in symbols, and its variants are substitutions.

A closed form may rest on an order that only values settle (which of two loads comes first, which extreme wins). The
values for which it holds are a regime, and a variant outside every known regime is solved anew.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import sympy as sp

from ...algebra.exact import Exact
from ...algebra.field import Fact
from ...algebra.points import Point
from ...algebra.spelling import spell
from ...algebra.stepped import Piece
from ...algebra.units import Measure
from ...derivation.figures.geometry import Geometry
from ...derivation.script import Options
from ...energy.analysis import Analysis
from ...errors import InputError, MechanismError, located
from ...model.dimensions import infer
from ...model.quantities import Formula, InternalForce, MemberMotion, Sizing
from ...model.space import PLANE
from ...numeric import evaluate
from ...solution.results import Result, result
from ...statics.equilibrium import Equilibrium
from ...statics.frame import Frame
from ...statics.loading import Loading, applied_loading
from ...statics.mechanisms import what_moves
from .curves import Curve, force_curves, geometry_at, is_folded, looks
from .plan import Condition, Degenerate, Layout
from .questions import asked_of
from .working import Working, work_out

Values = Mapping[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Variant:
    layout: Layout
    measures: Mapping[sp.Symbol, Measure]
    regime: "Regime"
    working: Working
    geometry: Geometry
    forces: Mapping[str, list[Curve]]
    """Empty unless diagrams are asked for."""


def _loaded_frame(layout: Layout, values: Values) -> tuple[Frame, Loading]:
    """All that other values might cure is refused here, before any costly step."""
    try:
        # The field keeps the values, to settle orders. The problem does not, so that no number enters the working.
        frame = Frame(replace(layout.problem, values=values))
        frame.problem = replace(layout.problem, values={}, measures={})
        for quantity in layout.quantities:
            if isinstance(quantity, InternalForce | MemberMotion) and quantity.member and quantity.at is not None:
                frame.elements[quantity.member].position(quantity.at)
        return frame, applied_loading(frame)
    except InputError as error:
        raise Degenerate(f"of this: {str(error).split('; ')[0]}") from None


class Regime:
    def __init__(self, layout: Layout, values: Values) -> None:
        frame, loading = _loaded_frame(layout, values)
        self.analysis = analysis = Analysis(Equilibrium(frame, loading), loading)
        # A grillage on simple supports, or a beam on a bed, is free to slide by intent.
        is_strict = layout.is_held_by_choice and frame.space is PLANE and not analysis.has_bed
        if is_strict and (free := analysis.equilibrium.free_rows):
            raise MechanismError(f"the structure is a mechanism: {what_moves(analysis.equilibrium, free[0])}")
        self.values, self.questions = values, asked_of(analysis, layout.tasks)
        self.dimensions = infer(layout.problem) if layout.problem.has_units else None
        self.limited = {
            x: result(analysis, side.text, Formula(side.text, x, {x: quantity}))
            for condition in layout.conditions
            for side in (condition.smaller, condition.larger)
            for x, quantity in side.quantities.items()
        }
        """The results that conditions bear on."""
        self.results = [found for asked in self.questions for found in asked.results]
        every = [*self.results, *self.limited.values()]
        self.facts = list({*analysis.field.facts, *(fact for found in every for fact in found.answer.facts)})
        self.is_valued = any(found.holds_at_values_only for found in every)
        # An order that holds the size sought must be tried again on each size found.
        sought = {q.symbol for found in every for q in found.formula.quantities.values() if isinstance(q, Sizing)}
        self.is_valued |= any(fact.origin == "values" and fact.symbols & sought for fact in self.facts)
        self.is_valued |= bool(sought) and any(found.is_by_trial for found in every)
        if any(found.unknown_roots for found in every):
            raise Degenerate("the buckling load cannot be confirmed")
        unvalued = set(layout.problem.symbols.values()) - set(layout.symbols)
        for found in (found for found in self.results if unvalued & found.expr.free_symbols):
            name = min(x.name for x in unvalued & found.expr.free_symbols)
            raise InputError(f"{found.label} depends on {name}; give {name} a value, or leave this question out")
        self.workings: list[tuple[Hashable, Working]] = []

    def holds(self, values: Values, point: Point) -> bool:
        if values == self.values:
            return True
        return not self.is_valued and _hold(self.facts, point)


def curve_of(geometry: Geometry, member: str, piece: Piece) -> Curve:
    return Curve.of(geometry, member, geometry.number(piece[0]), geometry.number(piece[1]), piece[2])


def _hold(facts: Iterable[Fact], point: Point) -> bool:
    """What the values settled, or what only a trial confirmed, is tried again on each variant."""
    return all(fact.holds_at(point) for fact in facts if fact.origin in ("values", "trial", "unproved"))


def forms_of(found: Result) -> Iterator[Exact]:
    yield from (f for _, _, f in found.answer.pieces)
    if found.answer.value is not None:
        yield found.answer.value


class Family:
    """The variants of one layout."""

    def __init__(self, layout: Layout, options: Options, varied: Iterable[str]) -> None:
        self.layout, self.options, self.regimes = layout, options, list[Regime]()
        self.varied = {symbol for symbol in layout.symbols if symbol.name in varied}

    def variant(self, measures: Mapping[sp.Symbol, Measure]) -> Variant:
        values = {symbol: measure.value for symbol, measure in measures.items()}
        for smaller, larger in self.layout.problem.assume:
            if (larger - smaller).free_symbols <= set(values) and not evaluate(larger - smaller, values) > 0:
                raise Degenerate(f'they break assume = "{spell(smaller)} < {spell(larger)}"')
        _meet((c for c in self.layout.conditions if not c.smaller.quantities and not c.larger.quantities), values)
        point = Point(values)
        for regime in self.regimes:
            if regime.holds(values, point) and (found := self._within(regime, measures, values, point)):
                return found
        self.regimes.append(regime := Regime(self.layout, values))
        if not (found := self._within(regime, measures, values, point)):
            raise Degenerate("the worked solution does not hold for them")
        return found

    def _within(
        self, regime: Regime, measures: Mapping[sp.Symbol, Measure], values: Values, point: Point
    ) -> Variant | None:
        """None if the regime turns out not to hold."""
        analysis = regime.analysis
        self._check_forms(regime, point)
        geometry = geometry_at(analysis.frame, values)
        if is_folded(geometry):
            raise Degenerate("a node reaches or passes its neighbour")
        if regime.limited:
            limited = {x: point(next(forms_of(found))) for x, found in regime.limited.items()}
            _meet(self.layout.conditions, {**values, **limited})
        forces = force_curves(analysis, geometry, max((asked.forces for asked in regime.questions), key=len))
        look = looks(analysis, geometry, forces)
        working = next((w for seen, w in regime.workings if seen == look and _hold(w.facts, point)), None)
        if working is None:
            with located("the solution"):
                working = work_out(analysis, regime.questions, self.options, geometry)
            if not regime.workings:
                regime.facts += [fact for fact in working.facts if fact not in regime.facts]
            if not _hold(working.facts, point):
                return None
            regime.workings.append((look, working))
        return Variant(self.layout, measures, regime, working, geometry, forces)

    def _check_forms(self, regime: Regime, point: Point) -> None:
        for fact in regime.facts:
            margin = point(fact.margin) if fact.origin in ("implied", "needed") else 1
            if not (margin > 0 or (margin == 0 and self.varied.isdisjoint(fact.symbols))):
                raise Degenerate("a position reaches the end of its member, or a stiffness is not positive")
        # A force jumps under a load, and an extreme reached twice has two positions.
        if any(isinstance(q, InternalForce) or getattr(q, "position", False) for q in self.layout.quantities):
            ties = (fact for fact in regime.facts if fact.origin == "values" and not point(fact.margin))
            if any(self.varied & fact.symbols for fact in ties):
                raise Degenerate("two positions or two extremes then coincide")
        analysis = regime.analysis
        if any(math.isnan(point(x)) for x in (*analysis.menabrea.values, *analysis.released.values.values())):
            raise Degenerate("the structure is then singular")
        for found in regime.results:
            for form in forms_of(found):
                if math.isnan(number := point(form)) and found.answer.value is not None:
                    raise Degenerate(f"{found.label} is then undefined")
                # A zero that the fixed values alone bring about is the lecturer's intent, and no coincidence.
                if number == 0 and form and point.moved({x: self._nudged(point, x) for x in self.varied})(form):
                    raise Degenerate(f"{found.label} is then zero by coincidence")

    def _nudged(self, point: Point, symbol: sp.Symbol) -> float:
        return float(point.number(symbol) or 1) * (1 + math.sqrt(2 + self.layout.symbols.index(symbol)) / 997)


def _meet(conditions: Iterable[Condition], values: Mapping) -> None:
    for condition in conditions:
        smaller, larger = (float(evaluate(side.expr, values)) for side in (condition.smaller, condition.larger))
        if condition.strict if math.isclose(smaller, larger, rel_tol=1e-12) else smaller > larger:
            raise Degenerate(f'they break the condition "{condition.text}"')
