"""A solved structure, and what it can be asked."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..energy.analysis import Analysis
from ..energy.work import kind_of, part_of
from ..errors import InputError
from ..files.words import word
from ..model.members import ENERGIES
from ..model.questions import known, read_question
from ..model.slips import slips
from ..solution.notes import meaning, notes
from ..solution.results import Result, result, usual_results
from .callers import for_caller

if TYPE_CHECKING:
    from .points import Point
    from .publishing import Derivation


class Solution:
    """A solved structure. Index it with any quantity: `solution["uy(B) - uy(D)"]`."""

    def __init__(self, analysis: Analysis, callers: Mapping[str, sp.Symbol]) -> None:
        self._analysis, self._callers = analysis, callers
        self._asked: dict[str, Result] = {}

    def __getitem__(self, quantity: str) -> sp.Expr:
        return self._form(self._result(quantity))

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
        return {found.label: self._form(found) for found in self._results()}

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
        if found.formula.is_list:
            raise InputError(f"{quantity} is a list; ask for one item, as {found.formula.ranked(1).text}")
        if found.value is None:
            missing = sorted(map(str, found.expr.free_symbols - set(self._analysis.problem.values)))
            raise InputError(f"{quantity} has no single value, since it depends on {', '.join(missing)}; add values")
        return found.value

    def point(self, on: str, at: Any, y: Any = 0, z: Any = 0, **more: Any) -> Point:
        """The state of stress at a point of a section, in the member's axes. `y` may be "top" or "bottom".

        `more` holds the `material`, `sigma_e` or `facet` of a `Point`.
        """
        from ..files.member_point import point_in
        from .points import Point

        return Point._in(point_in(self._analysis, self._callers, {"on": on, "at": at, "y": y, "z": z, **more}, {}))

    def function(self, quantity: str) -> Callable[..., float]:
        """A result as a plain function of its symbols, in alphabetical order or by name."""
        from ..teaching.export import python_function

        return python_function(quantity, self._result(quantity).general, comment=self._comment(quantity))

    def python(self, quantity: str) -> str:
        """The source of that function. It needs only `math`."""
        from ..teaching.export import python_source

        return python_source(quantity, self._result(quantity).general, comment=self._comment(quantity))

    def spreadsheet(self, quantity: str, cells: Mapping[str, str] | None = None, lang: str | None = None) -> str:
        """A result as a cell's formula. `cells` says where each symbol is; by default in B1, B2... alphabetically."""
        from ..teaching.spreadsheet import spreadsheet_formula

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
        from ..derivation.derive import derive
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

    def _form(self, found: Result) -> sp.Expr:
        return self._for_caller(sp.Tuple(*found.expr.args) if found.formula.is_list else found.expr)

    def _for_caller(self, expr: sp.Expr) -> sp.Expr:
        return for_caller(self._callers, expr)
