"""A structure as a user describes it, and the studies that start from it."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from ..energy.analysis import analyse
from ..errors import InputError, MechanismError
from ..files.lines import in_file
from ..files.problem import read_problem
from ..files.typed_units import settle_units
from ..files.values import Formulas, listed
from ..files.words import TOP_LEVEL, table
from ..model.quantities import Formula
from ..model.questions import known, read_question, spell_quantity
from ..model.survey import is_upright, loaded_places, reactions_of, symbols_of
from .callers import for_caller
from .solution import Solution

if TYPE_CHECKING:
    from .checking import Report
    from .fredholm import Fredholm
    from .studies import Study


class Structure:
    """A problem, described with the keys of a problem file. Formulas are strings, numbers or sympy expressions.

    >>> beam = Structure(nodes={"A": (0, 0), "B": ("l", 0)}, members={"AB": {"EI": "EI"}},
    ...                  supports={"A": "fixed"}, loads=[{"at": "B", "Fy": "-P"}])
    >>> beam.solve()["uy(B)"]
    -P*l**3/(3*EI)
    """

    def __init__(self, /, **description: Any) -> None:
        settled = settle_units(description, lambda attempt: read_problem(attempt)[0])
        problem, self._callers = read_problem(settled.description)
        self._problem = settled.warned(problem)
        self._claims = table(description, TOP_LEVEL).get("check", {})
        self._path: str | os.PathLike[str] | None = None

    def __repr__(self) -> str:
        problem = self._problem
        return f"<Structure {problem.title!r}: nodes {', '.join(problem.nodes)}; members {', '.join(problem.members)}>"

    def solve(self) -> Solution:
        with in_file(self._path):
            return Solution(analyse(self._problem), self._callers)

    def check(self, *lines: str | Mapping[str, Any], lang: str | None = None, notation: str | None = None) -> Report:
        """Check a hand calculation: strings "quantity = formula", or tables of formulas by quantity; or else `check`.

        A formula is a string, a number, a sympy expression or a plain function.
        """
        from ..teaching.check.claims import lines_of, with_own_redundants
        from .checking import Report
        from .publishing import options_for

        options = options_for(self._problem, lang, notation)
        problem, claims = with_own_redundants(self._problem, list(lines_of(lines or self._claims)))
        if not claims:
            raise InputError('there is nothing to check; give a line such as "Ry(A) = q l/2", or add a [check] table')
        return Report(analyse(problem), claims, options)

    def influence_line(self, quantity: str, along: str | Sequence[str] = ()) -> Study:
        """A quantity as a function of the position `s` of a downward unit load, by member.

        The load moves along the members given, or else along all that are not vertical.
        """
        from ..methods.influence import influence_line
        from .studies import of_influence_line

        problem = self._problem
        members = [known(name, problem.members, "member") for name in listed(along)] or [
            name
            for name, member in problem.members.items()
            if not member.is_straight or not is_upright(problem, member)
        ]
        line = influence_line(problem, self._question(quantity), list(dict.fromkeys(members or problem.members)))
        return of_influence_line(line, partial(for_caller, self._callers))

    def influence_coefficients(self, *displacements: str) -> Study:
        """The "matrix" of these displacements under a unit load along each of them."""
        from ..methods.influence import influence_coefficients
        from .studies import of_coefficients

        if not displacements:
            raise InputError('name the displacements, as "uy(B)" and "uy(C)"')
        found = influence_coefficients(self._problem, [self._question(text) for text in displacements])
        return of_coefficients(found, partial(for_caller, self._callers))

    def member_matrices(self, member: str) -> Study:
        """The "flexibility" and "stiffness" of one member, and its "local" and "global" stiffness matrices."""
        from ..methods.elements import member_study
        from .studies import of_member

        study = member_study(self._problem, known(member, self._problem.members, "member"))
        return of_member(study, partial(for_caller, self._callers))

    def flexibility_matrices(self, *displacements: str) -> Study:
        """The blocks "D_II", "D_IF" and "D_FF", the "flexibility" between these displacements, and more."""
        from ..methods.blocks import Blocks
        from .studies import of_blocks

        blocks = Blocks(analyse(self._problem), [self._question(text) for text in displacements])
        if not displacements and not blocks.redundants:
            raise InputError('no redundant strains this structure; name some displacements, as "uy(B)"')
        return of_blocks(blocks, partial(for_caller, self._callers))

    def funicular(self, rise: Any = "f", at: Any = None) -> Study:
        """The "height" and "thrust" of the arch that carries this beam's loads without bending.

        Its height is `rise` at the distance `at` from the left end, or at mid-span.
        """
        from ..methods.funicular import funicular
        from .studies import of_funicular

        formulas = Formulas([name for name, symbol in self._problem.symbols.items() if not symbol.is_positive])
        shape = funicular(self._problem, formulas.constant(rise), None if at is None else formulas.constant(at))
        return of_funicular(shape, partial(for_caller, self._callers | formulas.callers))

    def transfer_matrices(self) -> Study:
        """Of a straight beam: "T(AB)" for a member, "T(B)" for a node, their "product" and its "inverse".

        "z(AB, B)" is the solved state [v, θ, M, V, 1] at one end of a member.
        """
        from .chains import of_beam

        return of_beam(analyse(self._problem), partial(for_caller, self._callers))

    def bounds(self, deflection: Any = None, redundants: Mapping[str, Any] | None = None) -> Study:
        """The "lower" bound on the energy that a trial deflection gives, the "exact" value, and the "upper" bound
        that trial redundants give.

        `deflection` holds a formula in `s` for each member, and `redundants` one for each redundant or quantity. A
        name that the problem does not use is a free parameter.
        """
        from .bracketing import bounds

        return bounds(self._problem, self._callers, deflection, redundants)

    def on_bed(self, modulus: Any, *, between: Any = None, values: Mapping[str, Any] | None = None) -> Fredholm:
        """This beam, supported or free, on an elastic bed whose modulus may vary with the distance `s` from its left.

        `between` bounds the bed, and `values` adds to those of the structure.
        """
        return self._connected("bed", [], {"modulus": modulus}, between, values)

    def hung_from(
        self, upper: Structure, flexibility: Any, *, between: Any = None, values: Mapping[str, Any] | None = None
    ) -> Fredholm:
        """This beam, hung from another by close hangers that lengthen by `flexibility` times their force per length."""
        if not isinstance(upper, Structure):
            raise InputError("the upper beam must be a Structure; build it, or read it with load()")
        return self._connected("hangers", [upper], {"flexibility": flexibility}, between, values)

    def in_wind(
        self,
        *,
        tension: Any,
        hangers: Any,
        weight: Any,
        wind_on_cable: Any = 0,
        between: Any = None,
        values: Mapping[str, Any] | None = None,
    ) -> Fredholm:
        """This beam as a suspended deck seen from above, with the wind toward -y as its loads.

        `tension` is the cable's horizontal pull, `hangers` their length, and `weight` the deck's per unit length.
        """
        given = {"tension": tension, "hangers": hangers, "weight": weight, "wind_on_cable": wind_on_cable}
        return self._connected("wind", [], given, between, values)

    def _connected(self, kind: str, others: list[Structure], given: dict, between: Any, values: Any) -> Fredholm:
        from .fredholm import Fredholm

        return Fredholm(kind, [(x._problem, x._callers) for x in (self, *others)], given, between, values)

    def numeric(self, *quantities: str) -> dict[str, float]:
        """Numbers only, with the values put in first: for structures too large for closed forms."""
        return self._numbers(quantities)[1]

    def _numbers(self, quantities: Sequence[str]) -> tuple[int, dict[str, float]]:
        from ..numeric.solution import sized_symbols, solve_for_questions

        problem = self._problem
        asked = {text: self._question(text) for text in quantities or problem.find}
        needed = {*problem.symbols.values(), *(x for formula in asked.values() for x in symbols_of(formula))}
        if missing := sorted(symbol.name for symbol in needed - {*problem.values, *sized_symbols(asked.values())}):
            raise InputError(f"a numeric solution needs every value; add {', '.join(missing)} under [values]")
        solved, numbers = solve_for_questions(problem, asked.values()), dict[str, float]()
        for label, formula in asked.items():
            if formula.is_list:
                numbers |= {formula.ranked(k).text: float(x) for k, x in enumerate(solved.positions(formula), 1)}
            else:
                numbers[label] = float(solved.value(formula))
        for quantity in () if asked else (*reactions_of(problem), *loaded_places(problem)):
            with suppress(MechanismError):
                text = spell_quantity(quantity, problem)
                numbers[text] = float(solved.value(self._question(text)))
        return solved.degree, numbers

    def _question(self, quantity: str) -> Formula:
        return self._problem.find.get(quantity) or read_question(quantity, self._problem)

    def _repr_html_(self) -> str:
        from ..derivation.derive import describe
        from .publishing import Derivation, options_for

        return Derivation(describe(self._problem, options_for(self._problem)))._repr_html_()
