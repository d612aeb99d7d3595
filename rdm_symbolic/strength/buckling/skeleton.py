"""A structure as its stiffness under axial force: squares of linear forms in the fewest freedoms, each with a weight.

Members are cut wherever their section or their axial force steps. A released end has a freedom of its own, and what is
rigid is a constraint, eliminated exactly.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from ...algebra.calculus import substitute, varying
from ...algebra.elimination import Elimination, add_to
from ...algebra.exact import Exact
from ...algebra.integrals import integral
from ...algebra.stepped import Stepped
from ...energy.analysis import Analysis
from ...errors import InputError
from ...model.loads import PointLoad
from ...model.members import PRESSURE
from ...model.space import is_moment
from ...statics.equilibrium import Freedom
from ...statics.frame import Element
from ...statics.wrench import along, internal_force, scaled
from ..load_cases import load_cases

Form: TypeAlias = Mapping[Any, Exact]
_PLANES = {"M": ("V", 1), "Mz": ("Vy", 1), "My": ("Vz", -1)}
"""For each bending, its shear, and the slope that a unit rotation gives."""


class Own(NamedTuple):
    """A freedom of a member: the motion on which an internal force works, at one of its cuts."""

    member: str
    cut: int
    force: str


@dataclass(frozen=True, eq=False)
class Strut:
    """A stretch of a member, bending in one plane."""

    member: str
    force: str
    low: Exact
    high: Exact
    constant: Exact
    growing: Exact
    """The compression is `constant` plus the factor times `growing`."""
    flexibility: Exact
    shear: Exact
    """One over EI and over GAs; zero for what is rigid."""
    bed: Exact
    forms: tuple[Form, ...]
    """The slopes of the two end sections, that of the chord, and the deflection of the first end."""

    @property
    def length(self) -> Exact:
        return self.high - self.low

    @property
    def is_loaded(self) -> bool:
        return bool(self.constant or self.growing)

    @property
    def is_uniform(self) -> bool:
        """Whether the stability functions hold for it."""
        return not self.bed and not any(map(varying, (self.constant, self.growing, self.flexibility, self.shear)))

    @property
    def strains(self) -> tuple[Form, Form]:
        """Symmetric and antisymmetric bending."""
        first, second, chord, _ = self.forms
        one = self.low.field.one
        return combined((one, first), (-one, second)), combined((one, first), (one, second), (-2 * one, chord))

    @property
    def working(self) -> list[Form]:
        """The motions that store or release energy in it."""
        if self.bed:
            return [*self.strains, *self.forms[2:]]
        return [*self.strains, self.forms[2]] if self.is_loaded else [*self.strains]


@dataclass(frozen=True, eq=False)
class Term:
    """A stiffness, which is `weight` less the factor times `softening`, on the square of a form."""

    weight: Exact
    softening: Exact
    form: Form

    @property
    def working(self) -> list[Form]:
        return [self.form]


def combined(*shares: tuple[Exact, Form]) -> dict[Hashable, Exact]:
    total: dict[Hashable, Exact] = {}
    for factor, form in shares:
        for freedom, x in form.items():
            add_to(total, freedom, factor * x)
    return total


class Skeleton:
    def __init__(self, analysis: Analysis, inextensible: bool = False) -> None:
        self.analysis, self.frame, self.field = analysis, analysis.frame, analysis.field
        self.inextensible = inextensible
        """The members keep their length as it buckles, though their EA has shared out the loads."""
        self.struts: list[Strut] = []
        self.terms: list[Term] = []
        self.slides: dict[str, Form] = {}
        """The motion of each member along its axis."""
        self._constraints: list[Form] = []
        for element in self.frame.elements.values():
            self._add_member(element)
        for restraint, direction in self.frame.directions.items():
            form = {Freedom(restraint.node, axis): x for axis, x in enumerate(direction) if x}
            self._add_spring(form, self.frame.springs.get(restraint))
        self._reduce()

    def _add_spring(self, form: Form, stiffness: Exact | None) -> None:
        if stiffness is None:
            self._constraints.append(form)
        else:
            self.terms.append(Term(stiffness, self.field.zero, form))

    def _of_node(self, element: Element, end: int, force: str) -> Form:
        """The motion of a node on which an internal force works."""
        curve, axes = element.curve, self.frame.space.axes
        units = (along(axis, self.field.one, len(axes)) for axis in axes)
        shares = (internal_force(force, x, scaled(curve.chord, 0), curve.tangent, curve.normals) for x in units)
        return {Freedom(element.member.ends[end], axis): x for axis, x in enumerate(shares) if x}

    def _of_end(self, element: Element, end: int, force: str, cut: int) -> Form:
        member, one = element.member, self.field.one
        at_node, own = self._of_node(element, end, force), {Own(member.name, cut, force): one}
        if (end, force) in member.releases:
            return own
        if end in element.joints and is_moment(force) and force != "Mt":
            self._add_spring(combined((one, own), (-one, at_node)), element.joints[end])
            return own
        return at_node

    def _add_member(self, element: Element) -> None:
        member, one, nothing = element.member, self.field.one, Stepped(element.curve.extent)
        if not member.is_straight:
            raise InputError(f"buckling is solved for straight members, and {member.name} is curved; use a polygon")
        constant, growing = (
            case.solved.force(member.name, "N") * -1 if case else nothing for case in load_cases(self.analysis)
        )
        for force in (f for f in self.frame.space.forces if f in ("N", "Mt")):
            first, second = (self._of_end(element, end, force, end) for end in (0, 1))
            stiffness = 1 / element.compliance[force].integral() if force in element.compliance else None
            self._add_spring(combined((one, second), (-one, first)), None if self.inextensible else stiffness)
            self.slides.setdefault(member.name, first)
        for force in self.frame.space.bendings:
            shear, side = _PLANES[force]
            functions = [constant, growing, *(element.compliance.get(f, nothing) for f in (force, shear))]
            pieces = nothing.pieces(start for function in functions for start in function.starts)
            motions = [self._motion(element, cut, len(pieces), force) for cut in range(len(pieces) + 1)]
            bed = 1 / element.compliance[PRESSURE].at(self.field.zero) if element.bed else self.field.zero
            for (low, high, _), (near, far) in zip(pieces, pairwise(motions), strict=True):
                chord = combined((1 / (high - low), far[0]), (-1 / (high - low), near[0]))
                forms = (combined((one * side, near[1])), combined((one * side, far[1])), chord, near[0])
                fixed, grows, bends, slips = (function.formula_beyond(low) for function in functions)
                self._add_strut(Strut(member.name, force, low, high, fixed, grows, bends, slips, bed, forms))
            for end in (end for end in (0, 1) if (end, shear) in member.releases):
                self._add_guide(element, end, self.struts[-1 if end else -len(pieces)])

    def _add_guide(self, element: Element, end: int, strut: Strut) -> None:
        """A guide that turns while it slides shortens the member by the product of the two, a difference of squares."""
        member, one, shear = element.member, self.field.one, _PLANES[strut.force][0]
        at = strut.high if end else strut.low
        loads = (x for x in self.frame.problem.loads if isinstance(x, PointLoad) and x.member == member.name)
        if any(element.position(load.at) == at for load in loads):
            raise InputError(f"a load on {member.name} stands at its sliding end; put it at the node, or further in")
        slope, chord, first = strut.forms[end], *strut.forms[2:]
        side, node = (-1 if end else 1) / strut.length, self._of_node(element, end, shear)
        slip = combined((side, first), (-one * end, chord), (-side, node))
        constant, growing = (substitute(x, at) * strut.length / 2 for x in (strut.constant, strut.growing))
        for sense in (one, -one) if strut.is_loaded else ():
            self.terms.append(Term(-constant * sense, growing * sense, combined((one, slope), (sense, slip))))

    def _motion(self, element: Element, cut: int, last: int, bending: str) -> list[Form]:
        """The deflection and the rotation at a cut."""
        forces = (_PLANES[bending][0], bending)
        if cut in (0, last):
            return [self._of_end(element, int(cut > 0), force, cut) for force in forces]
        return [{Own(element.member.name, cut, force): self.field.one} for force in forces]

    def _add_strut(self, strut: Strut) -> None:
        self.struts.append(strut)
        if strut.flexibility:
            return
        if strut.shear and not self.frame.problem.members[strut.member].is_bar:
            raise InputError(f"{strut.member} yields in shear but not in bending; give it EI, or leave GAs out")
        self._constraints += strut.strains
        chord, first = strut.forms[2:]
        lost, softening = (integral(x, strut.low, strut.high) for x in (strut.constant, strut.growing))
        if (weight := strut.bed * strut.length**3 / 12 - lost) or softening:
            self.terms.append(Term(weight, softening, chord))
        if strut.bed:
            self._add_spring(combined((self.field.one, first), (strut.length / 2, chord)), strut.bed * strut.length)

    def _working(self) -> Iterator[Form]:
        for item in self.elastic_items:
            yield from item.working

    @property
    def elastic_items(self) -> list[Strut | Term]:
        """A rigid strut has left its terms in its place."""
        return [*self.terms, *(strut for strut in self.struts if strut.flexibility)]

    def part(self, items: Sequence[Strut | Term]) -> "Skeleton":
        """Some of its struts and terms, alone."""
        part = copy(self)
        part.struts = [strut for strut in self.struts if strut in items]
        part.terms = [term for term in self.terms if term in items]
        moved = {freedom for form in part._working() for freedom in form}
        part.freedoms = [freedom for freedom in self.freedoms if freedom in moved]
        return part

    def _reduce(self) -> None:
        every = (
            *self._constraints,
            *self._working(),
            *self.slides.values(),
            *(f for x in self.struts for f in x.forms),
        )
        freedoms = sorted(dict.fromkeys(freedom for form in every for freedom in form), key=_is_own)
        stage = "counting the freedoms"
        bound = Elimination(dict(enumerate(self._constraints)), freedoms, freedoms, stage)
        shares: dict[Hashable, dict[Hashable, Exact]] = {freedom: {} for freedom in freedoms}
        for free, motion in bound.null_space(self.field.one).items():
            for freedom, x in motion.items():
                shares[freedom][free] = x
        self._rewrite(shares)
        # A motion that neither strains nor tilts anything, such as a slide on rollers, is no mode.
        idle = Elimination(dict(enumerate(self._working())), bound.free, bound.free[::-1], stage).free
        self.freedoms = [freedom for freedom in bound.free if freedom not in idle]
        self._rewrite({x: {} if x in idle else {x: self.field.one} for x in bound.free})

    def _rewrite(self, shares: Mapping[Hashable, Form]) -> None:
        def anew(form: Form) -> Form:
            return combined(*((x, shares[freedom]) for freedom, x in form.items()))

        self.terms = [replace(term, form=anew(term.form)) for term in self.terms]
        self.struts = [replace(strut, forms=tuple(map(anew, strut.forms))) for strut in self.struts]
        self.slides = {member: anew(form) for member, form in self.slides.items()}


def _is_own(freedom: Hashable) -> bool:
    return isinstance(freedom, Own)
