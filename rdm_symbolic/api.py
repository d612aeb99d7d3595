"""The Python interface: a `Structure`, and the `Solution` that solving it gives."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sympy as sp

from .algebra.tree import replaced
from .energy.analysis import Analysis, analyse
from .energy.notes import meaning, notes
from .energy.results import Result, result, usual_results
from .energy.work import kind_of, part_of
from .errors import InputError, located
from .files.problem import read_problem, read_toml
from .files.values import word
from .model.members import ENERGY_OF
from .model.questions import known, read_question

if TYPE_CHECKING:
    from .publishing import Derivation


def load(path: str | os.PathLike[str]) -> Structure:
    """Read a problem file."""
    with located(os.fspath(path)):
        return Structure(**read_toml(Path(path)))


class Structure:
    """A problem, described with the keys of a problem file. Formulas are strings, numbers or sympy expressions.

    >>> beam = Structure(nodes={"A": (0, 0), "B": ("l", 0)}, members={"AB": {"EI": "EI"}},
    ...                  supports={"A": "fixed"}, loads=[{"at": "B", "Fy": "-P"}])
    >>> beam.solve()["uy(B)"]
    -P*l**3/(3*EI)
    """

    def __init__(self, /, **description: Any) -> None:
        self._problem, self._callers = read_problem(description)

    def __repr__(self) -> str:
        problem = self._problem
        return f"<Structure {problem.title!r}: nodes {', '.join(problem.nodes)}; members {', '.join(problem.members)}>"

    def solve(self) -> Solution:
        return Solution(analyse(self._problem), self._callers)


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
        return {redundant.symbol: self._for_caller(analysis.tidy(value)) for redundant, value in pairs}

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
        return list(notes(self._analysis))

    def energy(self, member: str | None = None, kind: str | None = None) -> sp.Expr:
        """The strain energy W(X, P), as a function of the redundants and the loads.

        `kind` is "bending", "axial", "shear" or "spring". A joint's spring counts with its member, and a
        support's spring under the name of its node.
        """
        analysis = self._analysis
        if member is not None:
            known(member, {**analysis.problem.members, **{r.node: r for r in analysis.frame.springs}}, "member")
        if kind is not None:
            word(kind, (*ENERGY_OF.values(), "spring"))
        chosen = (
            w
            for store, w in analysis.energies.items()
            if member in (None, part_of(store)) and kind in (None, kind_of(store))
        )
        return self._for_caller(analysis.tidy(analysis.field.total(chosen)))

    def value(self, quantity: str) -> float:
        """The number that `values` gives a quantity."""
        found = self._result(quantity)
        if found.value is None:
            missing = sorted(map(str, found.expr.free_symbols - set(self._analysis.problem.values)))
            raise InputError(f"{quantity} has no single value, since it depends on {', '.join(missing)}; add values")
        return found.value

    def assumptions(self, quantity: str) -> list[str]:
        """The orders and signs that a closed form relies on."""
        return self._result(quantity).assumptions

    def verify(self, *quantities: str) -> dict[str, int]:
        """How many digits of each closed form agree with an independent numeric method, at random values."""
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
    ) -> Derivation:
        """The worked solution for these quantities, or for `results`."""
        from .publishing import derivation

        return derivation(self._analysis, self._results(*quantities), lang, method, detail, notation, rename)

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
        theirs = (
            {x: self._callers[x.name] for x in expr.free_symbols if self._callers.get(x.name, x) != x}
            if self._callers
            else {}
        )
        return replaced(expr, theirs) if theirs else expr
