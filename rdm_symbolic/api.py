"""The Python interface: a `Structure`, and the `Solution` that solving it gives."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sympy as sp

from .algebra.tree import replaced
from .energy.analysis import Analysis, analyse
from .energy.work import kind_of, part_of
from .errors import InputError, MechanismError, located
from .files.lines import in_file
from .files.problem import read_problem
from .files.text import read_toml
from .files.values import Formulas, listed
from .files.words import TOP_LEVEL, describes_a_point, table, word
from .model.members import ENERGIES
from .model.quantities import Formula
from .model.questions import known, read_question, spell_quantity
from .model.slips import slips
from .model.survey import is_upright, loaded_places, reactions_of, symbols_of
from .solution.notes import meaning, notes
from .solution.results import Result, result, usual_results

if TYPE_CHECKING:
    from .checking import Report
    from .fredholm import Fredholm
    from .points import Point
    from .publishing import Derivation
    from .studies import Study


def load(path: str | os.PathLike[str]) -> Structure | Point:
    """Read a problem file. One with a `[point]` table gives a `Point`."""
    with in_file(path):
        if describes_a_point(description := read_toml(Path(path))):
            from .points import Point

            return Point(**description)
        structure = Structure(**description)
    structure._path = path
    return structure


class Structure:
    """A problem, described with the keys of a problem file. Formulas are strings, numbers or sympy expressions.

    >>> beam = Structure(nodes={"A": (0, 0), "B": ("l", 0)}, members={"AB": {"EI": "EI"}},
    ...                  supports={"A": "fixed"}, loads=[{"at": "B", "Fy": "-P"}])
    >>> beam.solve()["uy(B)"]
    -P*l**3/(3*EI)
    """

    def __init__(self, /, **description: Any) -> None:
        self._problem, self._callers = read_problem(description)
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
        from .checking import Report
        from .publishing import options_for
        from .teaching.check.claims import lines_of, with_own_redundants

        options = options_for(self._problem, lang, notation)
        problem, claims = with_own_redundants(self._problem, list(lines_of(lines or self._claims)))
        if not claims:
            raise InputError('there is nothing to check; give a line such as "Ry(A) = q l/2", or add a [check] table')
        return Report(analyse(problem), claims, options)

    def influence_line(self, quantity: str, along: str | Sequence[str] = ()) -> Study:
        """A quantity as a function of the position `s` of a downward unit load, by member.

        The load moves along the members given, or else along all that are not vertical.
        """
        from .methods.influence import influence_line
        from .studies import of_influence_line

        problem = self._problem
        members = [known(name, problem.members, "member") for name in listed(along)] or [
            name
            for name, member in problem.members.items()
            if not member.is_straight or not is_upright(problem, member)
        ]
        line = influence_line(problem, self._question(quantity), list(dict.fromkeys(members or problem.members)))
        return of_influence_line(line, partial(_for_caller, self._callers))

    def influence_coefficients(self, *displacements: str) -> Study:
        """The "matrix" of these displacements under a unit load along each of them."""
        from .methods.influence import influence_coefficients
        from .studies import of_coefficients

        if not displacements:
            raise InputError('name the displacements, as "uy(B)" and "uy(C)"')
        found = influence_coefficients(self._problem, [self._question(text) for text in displacements])
        return of_coefficients(found, partial(_for_caller, self._callers))

    def member_matrices(self, member: str) -> Study:
        """The "flexibility" and "stiffness" of one member, and its "local" and "global" stiffness matrices."""
        from .methods.elements import member_study
        from .studies import of_member

        study = member_study(self._problem, known(member, self._problem.members, "member"))
        return of_member(study, partial(_for_caller, self._callers))

    def force_method(self, *displacements: str) -> Study:
        """The blocks "D_II", "D_IF" and "D_FF", the "flexibility" between these displacements, and more."""
        from .methods.blocks import Blocks
        from .studies import of_blocks

        blocks = Blocks(analyse(self._problem), [self._question(text) for text in displacements])
        if not displacements and not blocks.redundants:
            raise InputError('no redundant strains this structure; name some displacements, as "uy(B)"')
        return of_blocks(blocks, partial(_for_caller, self._callers))

    def funicular(self, rise: Any = "f", at: Any = None) -> Study:
        """The "height" and "thrust" of the arch that carries this beam's loads without bending.

        Its height is `rise` at the distance `at` from the left end, or at mid-span.
        """
        from .methods.funicular import funicular
        from .studies import of_funicular

        formulas = Formulas([name for name, symbol in self._problem.symbols.items() if not symbol.is_positive])
        shape = funicular(self._problem, formulas.constant(rise), None if at is None else formulas.constant(at))
        return of_funicular(shape, partial(_for_caller, self._callers | formulas.callers))

    def transfer_matrices(self) -> Study:
        """Of a straight beam: "T(AB)" for a member, "T(B)" for a node, their "product" and its "inverse".

        "z(AB, B)" is the solved state [v, θ, M, V, 1] at one end of a member.
        """
        from .chains import of_beam

        return of_beam(analyse(self._problem), partial(_for_caller, self._callers))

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

        return Fredholm(kind, [(x._problem, x._callers) for x in (self, *others)], given, between, values, _for_caller)

    def numeric(self, *quantities: str) -> dict[str, float]:
        """Numbers only, with the values put in first: for structures too large for closed forms."""
        return self._numbers(quantities)[1]

    def _numbers(self, quantities: Sequence[str]) -> tuple[int, dict[str, float]]:
        from .numeric.solution import sized_symbols, solve_for_questions

        problem = self._problem
        asked = {text: self._question(text) for text in quantities or problem.find}
        needed = {*problem.symbols.values(), *(x for formula in asked.values() for x in symbols_of(formula))}
        if missing := sorted(symbol.name for symbol in needed - {*problem.values, *sized_symbols(asked.values())}):
            raise InputError(f"a numeric solution needs every value; add {', '.join(missing)} under [values]")
        solved, numbers = solve_for_questions(problem, asked.values()), {}
        for label, formula in asked.items():
            numbers[label] = float(solved.value(formula))
        for quantity in () if asked else (*reactions_of(problem), *loaded_places(problem)):
            with suppress(MechanismError):
                text = spell_quantity(quantity, problem)
                numbers[text] = float(solved.value(self._question(text)))
        return solved.degree, numbers

    def _question(self, quantity: str) -> Formula:
        return self._problem.find.get(quantity) or read_question(quantity, self._problem)

    def _repr_html_(self) -> str:
        from .derivation.derive import describe
        from .publishing import Derivation, options_for

        return Derivation(describe(self._problem, options_for(self._problem)))._repr_html_()


class Solution:
    """A solved structure. Index it with any quantity: `solution["uy(B) - uy(D)"]`."""

    def __init__(self, analysis: Analysis, callers: Mapping[str, sp.Symbol]) -> None:
        self._analysis, self._callers = analysis, callers
        self._asked: dict[str, Result] = {}

    def __getitem__(self, quantity: str) -> sp.Expr:
        return self._for_caller(self._result(quantity).expr)

    def __repr__(self) -> str:
        from .reports import text_report

        return text_report(self._analysis, self._results(), self.notes)

    @property
    def degree(self) -> int:
        """Of static indeterminacy."""
        return self._analysis.equilibrium.degree

    @property
    def outer_degree(self) -> int:
        """The part of the degree that lies in the supports."""
        return self._analysis.equilibrium.outer_degree

    @property
    def inner_degree(self) -> int:
        """The part of the degree that lies in closed loops."""
        return self.degree - self.outer_degree

    @property
    def symbols(self) -> dict[str, sp.Symbol]:
        """The symbols of the results, by name, with `s` and the redundants."""
        analysis = self._analysis
        ours = (*analysis.problem.symbols.values(), analysis.field.s.expr, *(r.symbol for r in analysis.redundants))
        return {symbol.name: self._for_caller(symbol) for symbol in ours}

    @property
    def redundants(self) -> dict[sp.Symbol, sp.Expr]:
        """The value of each redundant, ready for `solution.energy().subs(...)`."""
        analysis = self._analysis
        pairs = zip(analysis.redundants, analysis.menabrea.values, strict=True)
        return {redundant.symbol: self._for_caller(analysis.closed(value)) for redundant, value in pairs}

    @property
    def redundant_quantities(self) -> dict[sp.Symbol, str]:
        """What each redundant is: `{X: "Rx(A)"}`."""
        return {redundant.symbol: meaning(self._analysis, redundant) for redundant in self._analysis.redundants}

    @property
    def results(self) -> dict[str, sp.Expr]:
        """What `find` asks for; without it, the reactions and the displacement under each point load."""
        return {found.label: self._for_caller(found.expr) for found in self._results()}

    @property
    def notes(self) -> list[str]:
        """On how the structure was solved, and on the results asked so far."""
        of_results = (note for found in self._asked.values() for note in found.notes)
        return list(dict.fromkeys((*slips(self._analysis.problem), *notes(self._analysis), *of_results)))

    def energy(self, member: str | None = None, kind: str | None = None) -> sp.Expr:
        """The strain energy W(X, P), as a function of the redundants and the loads.

        `kind` is "bending", "torsion", "axial", "shear", "bed" or "spring". A joint's spring counts with its member,
        and a support's spring under the name of its node.
        """
        analysis = self._analysis
        if member is not None:
            known(member, {**analysis.problem.members, **{r.node: r for r in analysis.frame.springs}}, "member")
        if kind is not None:
            word(kind, (*ENERGIES, "spring"))
        chosen = (
            w
            for store, w in analysis.energies.items()
            if member in (None, part_of(store)) and kind in (None, kind_of(store))
        )
        return self._for_caller(analysis.closed(analysis.field.total(chosen)))

    def value(self, quantity: str) -> float:
        """The number that `values` gives a quantity."""
        found = self._result(quantity)
        if found.value is None:
            missing = sorted(map(str, found.expr.free_symbols - set(self._analysis.problem.values)))
            raise InputError(f"{quantity} has no single value, since it depends on {', '.join(missing)}; add values")
        return found.value

    def point(self, on: str, at: Any, y: Any = 0, z: Any = 0, **more: Any) -> Point:
        """The state of stress at a point of a section, in the member's axes. `y` may be "top" or "bottom".

        `more` holds the `material`, `sigma_e` or `facet` of a `Point`.
        """
        from .files.member_point import point_in
        from .points import Point

        return Point._in(point_in(self._analysis, self._callers, {"on": on, "at": at, "y": y, "z": z, **more}, {}))

    def function(self, quantity: str) -> Callable[..., float]:
        """A result as a plain function of its symbols, in alphabetical order or by name."""
        from .teaching.export import python_function

        return python_function(quantity, self._result(quantity).general, comment=self._comment(quantity))

    def python(self, quantity: str) -> str:
        """The source of that function. It needs only `math`."""
        from .teaching.export import python_source

        return python_source(quantity, self._result(quantity).general, comment=self._comment(quantity))

    def spreadsheet(self, quantity: str, cells: Mapping[str, str] | None = None, lang: str | None = None) -> str:
        """A result as a cell's formula. `cells` says where each symbol is; by default in B1, B2... alphabetically."""
        from .teaching.spreadsheet import spreadsheet_formula

        return spreadsheet_formula(self._result(quantity).general, cells, lang or self._analysis.problem.lang)

    def _comment(self, quantity: str) -> str:
        found = self._result(quantity)
        return found.formula.text + f", assuming {', '.join(found.assumptions)}" * bool(found.assumptions)

    def assumptions(self, quantity: str) -> list[str]:
        """The orders and signs that a closed form relies on."""
        return self._result(quantity).assumptions

    def verify(self, *quantities: str) -> dict[str, int | None]:
        """How many digits of each closed form agree with an independent numeric method; None where it has no answer."""
        from .verification import agreeing_digits

        results = self._results(*quantities)
        return dict(zip((found.label for found in results), agreeing_digits(results), strict=True))

    def derivation(
        self,
        *quantities: str,
        lang: str | None = None,
        method: str = "energy",
        detail: str = "normal",
        notation: str | None = None,
        rename: Mapping[str, str] | None = None,
        symmetry: bool = True,
    ) -> Derivation:
        """The worked solution for these quantities, or for `results`."""
        from .derivation.derive import derive
        from .publishing import Derivation, options_for

        options = options_for(self._analysis.problem, lang, notation, rename, method, detail, symmetry)
        return Derivation(derive(self._analysis, self._results(*quantities), options))

    def _repr_html_(self) -> str:
        return self.derivation(detail="results")._repr_html_()

    def _result(self, quantity: str) -> Result:
        if not isinstance(quantity, str):
            raise InputError(f'a quantity is a string, as "uy(B)", not {quantity!r}')
        if quantity not in self._asked:
            problem = self._analysis.problem
            formula = problem.find.get(quantity) or read_question(quantity, problem)
            self._asked[quantity] = result(self._analysis, quantity, formula)
        return self._asked[quantity]

    def _results(self, *quantities: str) -> list[Result]:
        asked = quantities or tuple(self._analysis.problem.find)
        return [self._result(quantity) for quantity in dict.fromkeys(asked)] if asked else self._usual[0]

    @cached_property
    def _usual(self) -> tuple[list[Result], list[str]]:
        return usual_results(self._analysis)

    def _for_caller(self, expr: sp.Expr) -> sp.Expr:
        return _for_caller(self._callers, expr)


def _for_caller(callers: Mapping[str, sp.Symbol], expr: sp.Expr) -> sp.Expr:
    theirs = {x: callers[x.name] for x in expr.free_symbols if callers.get(x.name, x) != x} if callers else {}
    if isinstance(expr, sp.MatrixBase):
        return expr.applyfunc(partial(_for_caller, callers))
    return replaced(expr, theirs) if theirs else expr


def formula_sheet(
    problems: Iterable[Structure | str | os.PathLike[str]],
    *,
    title: str | None = None,
    lang: str | None = None,
    notation: str | None = None,
) -> Derivation:
    """One table of sketches and results, from structures or problem files."""
    from .derivation.language import Language
    from .derivation.sheet import sheet_row
    from .publishing import Sheet, options_for

    rows = []
    for problem in problems:
        structure = problem if isinstance(problem, Structure) else load(problem)
        if not isinstance(structure, Structure):
            raise InputError(f"{problem}: a formula sheet lists structures, and this is a point; leave it out")
        with in_file(structure._path) if structure._path else located(structure._problem.title):
            solution, options = structure.solve(), options_for(structure._problem, lang, notation)
            rows.append(sheet_row(solution._analysis, solution._results(), options))
        lang = options.lang
    if not rows:
        raise InputError("a formula sheet needs at least one problem")
    return Sheet(replace(rows[0], title=title or Language(rows[0].lang).word("studies.sheet")), rows)
