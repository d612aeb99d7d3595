"""How a plastic study names its hinges, and tables their forces."""

from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

from ...algebra.calculus import substitute
from ...algebra.exact import Exact
from ...algebra.forms import size
from ...algebra.points import Point
from ...model.quantities import InternalForce, Quantity
from ...model.roles import measured_as
from ...strength.load_cases import free_name, load_cases
from ...strength.plastic.zones import Hinge, Zone
from ..application import in_units
from ..document import Inline, Name
from ..figures.limits import LimitFigures
from ..language import Text
from ..script import Script
from .hinges import hinge_place, kind_of, node_of

_LONG = 24


_COLUMNS = 5


def _is_decimal(form: sp.Expr) -> bool:
    """Whether it is rounded already, or a number that is easier to read so."""
    return bool(form.has(sp.Float) or (form.is_number and (not form.is_Rational or form.q > 20)))


def _spread(form: sp.Expr) -> sp.Expr:
    """With one decimal coefficient to each term."""
    return sp.factor_terms(sp.expand(form.evalf(15)))


def _in_decimals(form: sp.Expr) -> sp.Expr:
    coefficients = (term.as_coeff_Mul()[0] for term in sp.Add.make_args(sp.expand(form)))
    is_whole = all(x.is_Integer for x in coefficients) and not any(x.is_number for x in form.atoms(sp.Pow))
    return form if is_whole else _spread(form)


class PlasticWriter:
    def __init__(self, script: Script, figures: LimitFigures, in_numbers: bool) -> None:
        self.script, self.say, self.field = script, script.say, script.field
        self.analysis = script.results[0].analysis
        self.letter = sp.Symbol(free_name(self.analysis, "lambda", "Lambda", "gamma"), positive=True)
        self.figures = figures
        self.in_numbers = in_numbers
        """The steps are written with the values, and not in symbols."""

    def show(self, x: Exact) -> sp.Expr:
        """In decimals, if it holds the root of a cubic."""
        has_root = any(isinstance(g.expr, sp.CRootOf) for g in x.generators)
        return _spread(self.analysis.closed(x)) if has_root else self.script.show(x)

    def short(self, x: Exact) -> sp.Expr:
        """Roots among large numbers are of no use on paper."""
        form = self.show(x)
        is_heavy = size(form) > _LONG or any(abs(number.p) > 99 for number in form.atoms(sp.Rational))
        has_root = any(g.kind == "sqrt" and not g.symbols for g in x.generators)
        return _spread(form) if has_root and (is_heavy or (form.is_number and self.in_numbers)) else form

    def amount(self, x: Exact, quantity: Quantity) -> sp.Expr:
        """A force or a displacement of the steps."""
        if not (x and self.in_numbers and x.symbols <= set(self.script.problem.values)):
            return self.short(x)
        number = Point(self.script.problem.values)(x)
        if not self.script.problem.has_units:
            return sp.Float(number)
        return in_units(number, *measured_as(quantity, self.script.frame.space))

    def force(self, x: Exact, zone: Zone) -> sp.Expr:
        return self.amount(x * self.script.frame.signs[zone.force], InternalForce(zone.member, zone.force, None))

    def distinct(self, hinges: Iterable[Hinge]) -> list[Hinge]:
        """The two sides of a plain corner, or of a point load, are one section."""
        members, kept = self.script.problem.members.values(), dict[object, Hinge]()
        for hinge in hinges:
            node, zone = node_of(hinge, self.analysis), hinge.zone
            is_corner = node and kind_of(hinge) == "bending" and sum(node in m.ends for m in members) == 2
            place = node if is_corner else (zone.member, hinge.at.key)
            sizes = tuple((hinge.force(case.solved) ** 2).key for case in load_cases(self.analysis) if case)
            kept.setdefault((place, zone.force, zone.limits.get(1, hinge.limit).key, sizes), hinge)
        return list(kept.values())

    def place(self, hinge: Hinge) -> Text:
        return hinge_place(hinge, self.analysis, self.say, self.short, self.script.notation.variable(hinge.zone.member))

    def yielding(self, hinges: Sequence[Hinge]) -> Text:
        hinges = self.distinct(hinges)
        kinds = {kind: [x for x in hinges if kind_of(x) == kind] for kind in ("bending", "axial", "torsion")}
        return self.say.listed(
            self.say(f"plastic.{kind}", len(own), places=self.say.listed(map(self.place, own)))
            for kind, own in kinds.items()
            if own
        )

    def keys(self, hinge: Hinge) -> list[Inline]:
        script, zone = self.script, hinge.zone
        where = script.range(zone.member, zone.low, zone.high)
        if zone.degree or kind_of(hinge) == "bending":
            where = sp.Eq(script.notation.variable(zone.member), self.short(hinge.at), evaluate=False)
        name = script.notation.subscripted(zone.force, zone.member)
        if kind_of(hinge) == "bending" and (node := node_of(hinge, self.analysis)):
            return [name, Name(node)]
        return [name, "" if script.notation.is_two_force(zone.member) else where]

    def table(
        self,
        sections: Sequence[Hinge],
        columns: Mapping[Inline, Mapping[Zone, Exact]],
        more: Sequence[Sequence[Inline]] = (),
    ) -> None:
        headers = list(columns)
        rows = [
            [*self.keys(x), *(self.force(substitute(forces[x.zone], x.at), x.zone) for forces in columns.values())]
            for x in sections
        ]
        rows += map(list, more)
        if not self.in_numbers and any(isinstance(x, sp.Expr) and _is_decimal(x) for row in rows for x in row[2:]):
            rows = [[*row[:2], *map(_in_decimals, row[2:])] for row in rows]
        for start in range(0, len(headers), _COLUMNS):
            part = [[*row[:2], *row[2 + start : 2 + start + _COLUMNS]] for row in rows]
            self.script.table(["", "", *headers[start : start + _COLUMNS]], part, 2)

    def sections(
        self, zones: Sequence[Zone], hinges: Iterable[Hinge], forces: Iterable[Mapping[Zone, Exact]]
    ) -> list[Hinge]:
        """The ends of the zones and the hinges inside them, but not where the force is always zero."""
        forces, inside, found = list(forces), [x for x in hinges if x.is_inside], []
        for zone in zones:
            side = next(iter(zone.limits))
            found += [Hinge(zone, zone.low, side), *(x for x in inside if x.zone is zone)]
            found += [Hinge(zone, zone.high, side)] if zone.degree else []
        return self.distinct(x for x in found if any(substitute(state[x.zone], x.at) for state in forces))
