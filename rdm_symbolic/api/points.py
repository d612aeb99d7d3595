"""Stress and strain at a point, from Python or from a problem file with a `[point]` table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..algebra.spelling import spell
from ..algebra.units import NUMBER, si_unit
from ..derivation.continuum.page import unit_for
from ..errors import InputError, located
from ..files.member_point import MemberPoint, is_in_a_member, read_any_point, read_member_point
from ..files.point import KEYS, read_point
from ..files.typed_units import settle_units
from ..files.words import describes_a_point, word
from ..model.problem import LANGUAGES
from ..model.slips import slips
from ..render.terminal import plain
from ..strength.continuum.coordinates import AXES, PAIRS
from ..strength.continuum.problem import PointProblem, roles_at
from ..strength.continuum.questions import read_question
from ..strength.continuum.state import Finding, State
from ..strength.continuum.usual import is_unwieldy, usual_questions
from .callers import for_caller
from .reports import FORMAT

if TYPE_CHECKING:
    from .checking import Report
    from .publishing import Derivation

_LONGEST = 70
"""The characters of a closed form that is worth printing beside its number."""


class Point:
    """The state at a point, described with the keys of a problem file. Index it with any quantity.

    >>> Point(stress={"xx": "sigma", "xy": "tau"})["von_mises()"]
    sqrt(sigma**2 + 3*tau**2)
    """

    _member: MemberPoint | None = None

    def __init__(self, /, **description: Any) -> None:
        if not describes_a_point(description):
            inner = {key: description.pop(key) for key in KEYS if key in description}
            description["point"] = inner
        settled = settle_units(description, lambda attempt: read_any_point(attempt)[0])
        if is_in_a_member(description):
            self._member = read_member_point(settled.description)
        member = self._member
        problem, self._callers = (member.problem, member.callers) if member else read_point(settled.description)
        self._problem = settled.warned(problem)
        self._claims: Any = next((x for key, x in description.items() if key.lower() == "check"), {})

    @classmethod
    def _of(cls, problem: PointProblem, callers: Mapping[str, sp.Symbol]) -> Point:
        point = cls.__new__(cls)
        point._problem, point._callers, point._claims = problem, dict(callers), {}
        return point

    @classmethod
    def _in(cls, member: MemberPoint) -> Point:
        point = cls._of(member.problem, member.callers)
        point._member = member
        return point

    @cached_property
    def _state(self) -> State:
        return State(self._problem)

    def solve(self) -> Point:
        """Itself, so that a file of either kind is solved by `load(path).solve()`."""
        _ = self._state
        return self

    def __getitem__(self, quantity: str) -> sp.Expr:
        return for_caller(self._callers, self._findings(quantity)[0].expr)

    def __repr__(self) -> str:
        return self._text(self._findings())

    def _repr_html_(self) -> str:
        return self.derivation()._repr_html_()

    @property
    def results(self) -> dict[str, sp.Expr]:
        """What `find` asks for; without it, what is not given, the principal values and the criteria."""
        return {found.label: for_caller(self._callers, found.expr) for found in self._findings()}

    @property
    def stress(self) -> sp.Matrix:
        return self._matrix("stress")

    @property
    def strain(self) -> sp.Matrix:
        """Its terms off the diagonal are half the changes of the right angles. A ply has only its plane."""
        return self._matrix("strain")[:2, :2] if self._state.is_ply else self._matrix("strain")

    def _matrix(self, kind: str) -> sp.Matrix:
        tensor = self._state.tensor(kind)
        return for_caller(self._callers, sp.Matrix([[self._state.tidy(tensor[i, j]) for j in AXES] for i in AXES]))

    def value(self, quantity: str) -> float:
        """The number that `values` gives a quantity, in SI units."""
        (found,) = self._findings(quantity)
        if found.value is None:
            missing = sorted(map(str, found.expr.free_symbols - set(self._problem.values)))
            raise InputError(f"{quantity} has no single value, since it depends on {', '.join(missing)}; add values")
        return found.value

    @property
    def _slips(self) -> list[str]:
        return slips(self._problem, roles_at)

    @property
    def notes(self) -> list[str]:
        """Whether a field is compatible and in equilibrium."""
        state, problem, notes = self._state, self._problem, list[str]()
        if self._member:
            notes += dict.fromkeys(note for stress in self._member.stresses for note in stress.notes)
        if problem.is_field and "strain" in state.fields and not problem.displacement:
            pairs, where = ([(2, 2)], " in its plane") if problem.plane == "stress" else (list(PAIRS), "")
            fails = any(state.incompatibility[pair] for pair in pairs)
            notes.append(
                f"The strain is {'not ' * fails}compatible{where}"
                + ", unless incompatibility(...) is zero" * fails
                + "."
            )
        if problem.is_field and "stress" in state.fields:
            given = state.lifted(problem.body_force)
            load = "the given body force" if given else "no body force"
            holds = all(x == given.get(index, 0) for index, x in state.body_force.items())
            unless = f", unless f(...) is {'that force' if given else 'zero'}"
            notes.append(f"The stress is {'not ' * (not holds)}in equilibrium with {load}{unless * (not holds)}.")
        if problem.is_field and not problem.find and is_unwieldy(state):
            notes.append("For the principal values, choose a point with at, or ask for sigma(1) or epsilon(1).")
        return notes

    def derivation(self, *quantities: str, lang: str | None = None) -> Derivation:
        """The worked solution for these quantities, or for `results`."""
        from ..derivation.continuum import derive
        from .publishing import Derivation, options_for

        is_whole = not quantities and not self._problem.find
        findings, lang, member = self._findings(*quantities), self._lang(lang), self._member
        before = None
        if member:
            from ..derivation.derive import derive as derive_structure

            before = derive_structure(member.analysis, member.stresses, options_for(member.analysis.problem, lang))
        return Derivation(derive(self._state, findings, lang, is_whole, before))

    def check(self, *lines: str | Mapping[str, Any], lang: str | None = None) -> Report:
        """Check a hand calculation, as `Structure.check` does."""
        from ..teaching.check.claims import lines_of
        from .checking import PointReport

        if not (claims := list(lines_of(lines or self._claims))):
            raise InputError(
                'there is nothing to check; give a line such as "sigma(1) = p R/t", or add a [check] table'
            )
        return PointReport(State(self._problem), claims, self._lang(lang))

    def _lang(self, lang: str | None) -> str:
        with located("lang"):
            return word(lang or self._problem.lang, LANGUAGES)

    def _findings(self, *quantities: str) -> list[Finding]:
        if not all(isinstance(quantity, str) for quantity in quantities):
            raise InputError('a quantity is a string, as "sigma(1)"')
        asked = dict.fromkeys(quantities or self._problem.find or usual_questions(self._state))
        return [self._state.find(text, read_question(text, self._problem)) for text in asked]

    def _assumptions(self) -> list[str]:
        return [f"{spell(a)} < {spell(b)}" for a, b in self._state.assumptions]

    def _text(self, findings: Sequence[Finding]) -> str:
        problem, order = self._problem, self._state.order
        names = [x.label if x.label == x.question.text else f"{x.label} = {x.question.text}" for x in findings]
        width, lines = min(24, max(map(len, names))), []
        for name, found in zip(names, findings, strict=True):
            sides = [plain(found.expr, order)]
            if found.value is not None and (problem.has_units or not found.expr.is_Integer):
                unit, scale = unit_for(self._state, found.value, found.dimension, found.kind)
                is_told = problem.has_literals or (unit and found.expr.is_number) or len(sides[0]) > _LONGEST
                sides = [*([] if is_told else sides), f"{found.value / scale:.6g} {unit}".strip().replace(" °", "°")]
            lines.append(f"  {name:<{width}} = {' = '.join(sides)}")
        assumed = ", ".join(" < ".join(plain(x, order) for x in pair) for pair in self._state.assumptions)
        after = [f"Assuming {assumed}."] * bool(assumed) + self.notes
        if problem.has_literals and any(found.value is None for found in findings):
            after.append("The numbers in a formula are in N and m.")
        return "\n\n".join(filter(None, (problem.title, "\n".join(lines), "\n".join(after))))

    def _json(self, findings: Sequence[Finding]) -> dict[str, Any]:
        from ..render.mathematics import Mathematics

        order, results = self._state.order, {}
        for found in findings:
            is_measured = self._problem.has_units and found.dimension is not None and found.value is not None
            results[found.label] = {
                "expr": spell(found.expr, order),
                "latex": Mathematics(order).tex(found.expr),
                "assumptions": self._assumptions(),
                "value": found.value,
                "unit": si_unit(found.dimension or NUMBER, found.kind) or None if is_measured else None,
            }
        symbols = {*self._problem.symbols, *(x.name for found in findings for x in found.expr.free_symbols)}
        return {"format": FORMAT, "degree": None, "symbols": sorted(symbols), "notes": self.notes, "results": results}
