"""Turns a spread load with steps and impulses, as sympy's Beam writes it, into ordinary loads.

Each stretch between two steps is a spread load. δ(s - a) is a point load, and its derivative a couple: since the
integral of s δ'(s - a) is -1, qy = C δ'(s - a) turns a beam that runs to the right by Mz = -C.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import sympy as sp

from ..algebra.calculus import lift, substitute
from ..algebra.exact import Exact
from ..algebra.parse import S
from ..algebra.signs import imply, sign
from ..algebra.spelling import spell
from ..algebra.stepped import order
from ..algebra.tidy import Tidier
from ..errors import InputError, UndecidedError
from ..model.loads import End, ImposedStrain, Load, PointLoad, Position, SpreadLoad
from ..model.members import Member, Point
from ..model.problem import Problem
from ..model.sections.proportions import Known
from ..model.sections.shapes import Pair
from ..statics.branches import Branch, branches, conditions_of, holds
from ..statics.frame import Frame, projected
from ..statics.wrench import Vector, along, cross, dot, normal, scaled
from .functions import terms_of


def in_powers(intensity: sp.Expr) -> sp.Expr:
    """A formula of the same dimension, with no impulse."""
    return intensity.xreplace({x: x.args[0] ** -(x.args[1] + 1) for x in intensity.atoms(sp.DiracDelta)})


class SteppedLoad:
    def __init__(
        self,
        load: SpreadLoad | ImposedStrain,
        member: Member,
        nodes: Mapping[str, Point],
        known: Known,
        vertical: int | None,
    ) -> None:
        """The member is drawn alone, to learn its length and its directions."""
        bare = {member.name: replace(member, stiffness={}, joints={}, foundation=None)}
        ends = {node: nodes[node] for node in member.ends}
        alone = Problem("", "en", "right-on-left", ends, bare, {}, (), (), {}, tuple(known.assume), known.values)
        self.load, self.vertical = load, vertical
        self.element = Frame(replace(alone, vertical=vertical)).elements[member.name]
        self.curve, self.field = self.element.curve, self.element.curve.extent.field
        self._assumed = len(self.field.facts)
        self.start, self.stop = self.element.position(load.start), self.element.position(load.stop)
        if self.start == self.stop or not imply(self.start, self.stop):
            raise InputError("from must come before to; exchange them")

    def loads(self, intensity: sp.Expr) -> Iterator[Load]:
        impulses = {dirac: sp.Dummy(real=True) for dirac in sorted(intensity.atoms(sp.DiracDelta), key=str)}
        intensity = intensity.xreplace(impulses)
        for low, high, formula in self._branches(intensity.xreplace(dict.fromkeys(impulses.values(), sp.S.Zero))):
            if formula != 0:
                yield replace(self.load, start=self._position(low), stop=self._position(high), intensity=formula)
        for dirac, mark in impulses.items():
            factor = intensity.diff(mark)
            if factor.has(*impulses.values()):
                raise InputError("a point load is multiplied by another, or stands inside a function; write it alone")
            yield from self._point_loads(dirac, factor)

    @property
    def relied(self) -> list[Pair]:
        """The orders that the loads rest on, and do not imply by themselves."""
        facts = (fact for fact in self.field.facts[self._assumed :] if fact.origin != "implied")
        return [(Tidier()(fact.smaller), Tidier()(fact.larger)) for fact in facts]

    def _branches(self, intensity: sp.Expr) -> list[Branch]:
        try:
            return branches(intensity, self.start, self.stop, self.curve.extent)
        except UndecidedError:
            # Terms add up whatever the order of their steps, as in Macaulay's method.
            return [x for term in terms_of(intensity) for x in branches(term, self.start, self.stop, self.curve.extent)]

    def _position(self, at: Exact) -> Position:
        if not at:
            return End.FIRST
        return End.SECOND if at == self.curve.extent else Tidier()(at)

    def _point_loads(self, dirac: sp.Expr, factor: sp.Expr) -> Iterator[PointLoad]:
        """f δ is f(a) δ, and f δ' is f(a) δ' - f'(a) δ."""
        if not isinstance(load := self.load, SpreadLoad):
            raise InputError("an imposed strain cannot act at one point; spread it over a short stretch")
        argument, derivatives = dirac.args
        slope = argument.diff(S)
        if slope.has(S):
            raise InputError(f"{spell(argument)} is not linear in s; write a point load with DiracDelta(s - a)")
        at = self.element.position(sp.cancel(-argument.subs(S, 0) / slope))
        if order(at, self.start) < 0 or order(self.stop, at) < 0:
            return
        factor = self._branch_at(factor, at) / (sp.Abs(slope) * slope**derivatives)
        amount = substitute(lift(self.field, -factor.diff(S) if derivatives else factor), at)
        force = scaled(self._unit_load(load, at), amount)
        nothing = scaled(force, 0)
        wrench = (*force, *nothing) if load.component[0] == "q" else (*nothing, *force)
        if derivatives:
            wrench = (*force, *scaled(self._unit_couple(load, at), substitute(lift(self.field, factor), at)))
        components = wrench if len(self.curve.chord) == 3 else (wrench[0], wrench[1], wrench[5])
        if any(components):
            yield PointLoad(load.member, self._position(at), tuple(map(Tidier(), components)))

    def _branch_at(self, expr: sp.Expr, at: Exact) -> sp.Expr:
        while tests := conditions_of(expr):
            switch = lift(self.field, (tests[0].lhs - tests[0].rhs).subs(S, Tidier()(at)))
            if not (side := sign(switch, "a point load depends on the side of a step on which it stands")):
                raise InputError("a point load is multiplied by a step at its very place; write it alone")
            expr = expr.xreplace({tests[0]: holds(tests[0], side)})
        return expr

    def _unit_load(self, load: SpreadLoad, at: Exact) -> Vector:
        """What an intensity of one gives per unit of s there, in three components."""
        curve, letter, share = self.curve, load.component[1], self.curve.speed
        if load.projected:
            level = "xyz".index(letter) == self.vertical
            parts = projected((self.field.zero, curve.extent, share), curve, self.vertical, level)
            share = next(f for _, high, f in parts if order(at, high) <= 0)
        if letter == "t":
            direction = curve.tangent
        elif letter != "n":
            direction = along("xyz".index(letter), self.field.one, 3)
        elif curve.tilted:
            raise InputError("a point load along n is not solved on a tilted curve; write it with at, Fx, Fy and Fz")
        else:
            direction = curve.normals[0] if curve.normals else normal(curve.tangent)
        return self._in_space(tuple(substitute(x * share, at) for x in direction))

    def _unit_couple(self, load: SpreadLoad, at: Exact) -> Vector:
        """Of δ'. Only two opposite forces across a straight member make a couple and nothing else."""
        force, tangent = self._unit_load(load, at), self._in_space(self.curve.tangent)
        if load.component[0] != "q" or not self.element.member.is_straight or dot(force, tangent):
            raise InputError(
                "the derivative of a point load is a couple only for a force across a straight member; "
                'write the couple as a load of its own, with at = "a" and Mz'
            )
        return cross(force, tangent)

    def _in_space(self, vector: Vector) -> Vector:
        return vector if len(vector) == 3 else (*vector, self.field.zero)
