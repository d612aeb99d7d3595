"""A worked solution carried on from its author's own lines, wrong ones included, to see what follows from them."""

from collections.abc import Iterator

import sympy as sp

from ...algebra.calculus import derivative, lift, substitute
from ...algebra.exact import Exact
from ...algebra.stepped import Stepped
from ...algebra.systems import solve_system
from ...energy.analysis import Analysis
from ...energy.castigliano import real_load
from ...energy.work import Store, Strand, imposed_work, part_of
from ...model.quantities import InternalForce, Reaction
from ...statics.free_bodies import effect_on_section
from .claims import Subject
from .expected import Expected, only_motion, solved, values_of


class Following:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.field = analysis, analysis.field
        self.reactions: dict[Reaction, Exact] = {}
        self.forces: dict[Strand, Stepped] = {}
        """These two hold what the author has too much."""
        self.energies: dict[str | None, Exact] = {}
        self.slopes: dict[sp.Symbol, Exact] = {}
        self.redundants: dict[sp.Symbol, Exact] = {}

    def adopt(self, subject: Subject, right: Expected, typed: sp.Expr, is_right: bool) -> None:
        """From now on, go by this line."""
        value, quantity = right.value if is_right else lift(self.field, typed), subject.formula.single
        named = next((r.symbol for r in self.analysis.redundants if self._is(r.quantity, quantity)), subject.redundant)
        # A line that only carries a wrong redundant must not count that error twice.
        excess = value - (right.value if right.found is None else self._at_own_values(subject, right))
        if named is not None and right.found:
            self.redundants[named] = value
        elif subject.by:
            self.slopes[subject.by] = value
        elif subject.is_energy and (right.found is None or not self.analysis.redundants):
            self.energies[subject.member] = value
        elif isinstance(quantity, Reaction) and not is_right:
            self.reactions[quantity] = excess
        elif isinstance(quantity, InternalForce) and right.stretch and not is_right:
            strand, extent = Strand(str(quantity.member), quantity.force), self._extent(str(quantity.member))
            more = Stepped.from_pieces(extent, [(*right.stretch, excess * self.analysis.frame.signs[quantity.force])])
            self.forces[strand] = self.forces.get(strand, Stepped(extent)) + more

    @staticmethod
    def _is(redundant: object, quantity: object) -> bool:
        return quantity is not None and vars(redundant) == vars(quantity)

    def _extent(self, member: str) -> Exact:
        return self.analysis.frame.elements[member].curve.extent

    def _at_own_values(self, subject: Subject, right: Expected) -> Exact:
        general = self._statics(subject, right, own=False)
        return right.value if general is None else solved(general, values_of(self.analysis) | self.redundants)

    def consequences(self, subject: Subject, right: Expected, general: bool) -> Iterator[Exact]:
        """What the earlier lines give for this one, by each route that its author may have taken."""
        routes = list(self._routes(subject, right))
        if general:
            yield from routes
            return
        values = self._own_redundants()
        if subject.redundant is not None:
            yield values[subject.redundant]
        yield from (solved(route, values) for route in routes)

    def _routes(self, subject: Subject, right: Expected) -> Iterator[Exact]:
        quantity = subject.formula.single
        if subject.is_energy:
            yield self._energy(subject)
        elif (value := self._statics(subject, right, own=True)) is not None:
            yield value
            if isinstance(quantity, InternalForce) and self.reactions:
                element, sign = (
                    self.analysis.frame.elements[str(quantity.member)],
                    self.analysis.frame.signs[quantity.force],
                )
                for effect in effect_on_section(self.analysis.frame, self.reactions, element, quantity.force):
                    yield (
                        value
                        + (effect if quantity.at is None else substitute(effect, element.position(quantity.at))) * sign
                    )
        elif motion := only_motion(right):
            unit, work = motion.found.unit, self.analysis.work
            extra = (
                (unit.force(*x) * work.strands[x] * f).integral() for x, f in self.forces.items() if x in work.strands
            )
            yield (
                work(unit, self.analysis.general) + imposed_work(unit, self.analysis.loading) + self.field.total(extra)
            )
            if load := real_load(self.analysis, motion.found.forces):
                slope = self.slopes.get(load[0])
                yield (derivative(self._energy(None), load[0]) if slope is None else slope) / load[1]

    def _statics(self, subject: Subject, right: Expected, own: bool) -> Exact | None:
        quantity, general = subject.formula.single, self.analysis.general
        if isinstance(quantity, Reaction):
            excess = self.reactions.get(quantity, self.field.zero) if own else 0
            return general.reaction(quantity.node, quantity.axis) + excess
        if not isinstance(quantity, InternalForce):
            return None
        strand = Strand(str(quantity.member), quantity.force)
        function = self._force(strand) if own else general.force(*strand)
        if quantity.at is not None:
            value = function.at(self.analysis.frame.elements[strand.member].position(quantity.at))
        else:
            assert right.stretch is not None
            value = function.formula_beyond(right.stretch[0])
        return value * self.analysis.frame.signs[quantity.force]

    def _force(self, strand: Strand) -> Stepped:
        true = self.analysis.general.force(*strand)
        return true + self.forces[strand] if strand in self.forces else true

    def _energy(self, subject: Subject | None) -> Exact:
        member, by = (subject.member, subject.by) if subject else (None, None)
        if member is None and None in self.energies:
            total = self.energies[None]
        else:
            stores: dict[Store, Exact] = dict(self.analysis.energies)
            for strand in self.forces.keys() & self.analysis.work.strands.keys():
                force = self._force(strand)
                stores[strand] = (force * self.analysis.work.strands[strand] * force).integral() / 2
            stores = {store: w for store, w in stores.items() if part_of(store) not in self.energies}
            stores |= {Strand(name, ""): w for name, w in self.energies.items() if name}
            total = self.field.total(w for store, w in stores.items() if member in (None, part_of(store)))
        return derivative(total, by) if by else total

    def _own_redundants(self) -> dict[sp.Symbol, Exact]:
        """Those that the author has given; the others from the author's own equations."""
        values, menabrea = values_of(self.analysis), self.analysis.menabrea
        if not (self.forces or self.energies or self.slopes or self.redundants):
            return values
        open_ = [(k, x) for k, x in enumerate(values) if x not in self.redundants and menabrea.flexibility[k]]
        known = {x: value for x, value in (values | self.redundants).items() if x not in dict(open_).values()}
        whole, zeros = self._energy(None), dict.fromkeys(values, self.field.zero)
        equations = [
            solved(self.slopes[x] if x in self.slopes else derivative(whole, x) + menabrea.imposed_gaps[k], known)
            for k, x in open_
        ]
        matrix = {
            i: {j: rate for j, (_, x) in enumerate(open_) if (rate := derivative(equation, x))}
            for i, equation in enumerate(equations)
        }
        found = solve_system(self.field, matrix, {i: -solved(equation, zeros) for i, equation in enumerate(equations)})
        return known | {x: found.particular.get(j, self.field.zero) for j, (_, x) in enumerate(open_)}
