"""A user's trial displacement and trial redundants. A name that the problem does not use is a free parameter."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from ..algebra.parse import NAME, S
from ..algebra.spelling import spell
from ..algebra.unit_habits import Doubt, respelt
from ..algebra.units import UNIT_NAMES, Measure, read_standard_measure
from ..errors import InputError, located
from ..methods.trial import Trial
from ..model.problem import Problem
from ..model.questions import known
from .problem import read_redundants
from .values import Formulas
from .words import table

_COMPONENTS = ("un", "ut", "ux", "uy", "rz")


class TrialReader:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.callers: dict[str, sp.Symbol] = {}
        self.measures: dict[str, Measure] = {}
        """The trial redundants that came with a unit."""
        self._taken: set[sp.Symbol] = set()

    def _respelt(self, value: Any) -> Any:
        """Any new name may be a parameter, so only a spelling that leaves no doubt is a unit."""
        if isinstance(value, str) and self.problem.has_units:
            return respelt(value, self.problem.symbols, Doubt.NONE)
        return value

    def _formula(self, value: Any, varying: bool) -> sp.Expr:
        """Read twice, since the parameters are known only then, and they may be negative."""
        value = self._respelt(value)
        positive = {name for name, symbol in self.problem.symbols.items() if symbol.is_positive}
        names = {x.name for x in value.free_symbols} if isinstance(value, sp.Expr) else set()
        for _ in range(2):
            formulas = Formulas(names - positive, self.problem.lang)
            formula = formulas.varying(value) if varying else formulas.constant(value)
            names = set(formulas.symbols)
        stray = sorted(name for name in names & UNIT_NAMES - set(self.problem.symbols) if len(name) > 1)
        if stray and self.problem.has_units:
            raise InputError(f"{stray[0]} would be read as a parameter; inside a formula, write numbers in SI units")
        self.callers |= formulas.callers
        return formula

    def _parameters(self, formulas: Iterable[sp.Expr]) -> list[sp.Symbol]:
        found: set[sp.Symbol] = set()
        for formula in formulas:
            own = formula.free_symbols - {S, *self.problem.symbols.values()}
            if any(not own.isdisjoint(sp.expand(formula.diff(x)).free_symbols) for x in own):
                raise InputError(
                    f"{spell(formula)} is not linear in its parameters ({', '.join(sorted(map(str, own)))}); a name "
                    "that the problem does not use is a parameter, and may only multiply a term; the position is s"
                )
            found |= own
        if shared := sorted(map(str, found & self._taken)):
            raise InputError(f"{shared[0]} is a parameter of both trials; give each its own")
        self._taken |= found
        return sorted(found, key=str)

    def deflection(self, given: Any) -> tuple[Trial, list[sp.Symbol]]:
        members, trial = self.problem.members, {}
        with located("deflection"):
            if not isinstance(given, Mapping) and len(members) > 1:
                raise InputError(f'give a formula for each member, as {{"{next(iter(members))}": "a*s^2"}}')
            for name, value in (table(given) if isinstance(given, Mapping) else dict.fromkeys(members, given)).items():
                with located(known(name, members, "member")):
                    parts = table(value, _COMPONENTS) if isinstance(value, Mapping) else {"un": value}
                    if parts.keys() & {"ux", "uy"} and parts.keys() & {"ut", "un"}:
                        raise InputError("the axes are mixed; give ux and uy, or ut and un")
                    trial[name] = {key: self._formula(x, varying=True) for key, x in parts.items()}
            return trial, self._parameters(x for parts in trial.values() for x in parts.values())

    def redundants(self, given: Any) -> tuple[Problem, dict[str, sp.Expr], list[sp.Symbol]]:
        """A key names a redundant, or is a quantity that becomes one in the problem returned."""
        with located("redundants"):
            formulas = {}
            for key, value in table(given).items():
                with located(key):
                    formulas[key] = self._formula(value, varying=False)
            parameters = self._parameters(formulas.values())
        quantities = [key for key in formulas if not re.fullmatch(NAME, key)]
        taken = {*self.problem.symbols, *self.problem.find, *formulas, *(x.name for x in self._taken)}
        choices = ["X"] * (len(formulas) == 1) + [f"X{k}" for k in range(1, len(taken) + len(formulas) + 1)]
        names = dict(zip(quantities, (name for name in choices if name not in taken), strict=False))
        for key, value in given.items():
            if isinstance(value, str) and (measure := read_standard_measure(self._respelt(value), self.problem.lang)):
                self.measures[names.get(key, key)] = measure
        if not quantities:
            return self.problem, formulas, parameters
        chosen = {name: q for name, q in self.problem.redundants.items() if name in formulas}
        chosen |= read_redundants({"redundants": {name: text for text, name in names.items()}}, self.problem)
        return replace(self.problem, redundants=chosen), {names.get(k, k): x for k, x in formulas.items()}, parameters
