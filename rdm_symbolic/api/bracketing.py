"""The study that brackets an energy between those of two trials."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import sympy as sp

from ..algebra.units import Measure, si_unit
from ..derivation.bounds import derive_bounds
from ..energy.analysis import Analysis, analyse
from ..errors import InputError
from ..files.trials import TrialReader
from ..methods.bounds import Bounds
from ..methods.chain import resolved
from ..model.problem import Problem
from ..model.quantities import Reaction
from ..model.roles import measured_as
from ..model.space import PLANE
from ..solution.notes import meaning
from ..solution.results import tidy_pieces
from ..statics.frame import Restraint
from .callers import for_caller
from .studies import Study


def bounds(problem: Problem, callers: Mapping[str, sp.Symbol], deflection: Any, redundants: Any) -> Study:
    if problem.space is not PLANE:
        raise InputError("bounds by energy need a plane structure; give each node two coordinates")
    if deflection is None and redundants is None:
        raise InputError('there is no trial; give deflection={"AB": "a*s^2"}, or redundants={"Ry(B)": "P/3"}, or both')
    reader, forces = TrialReader(problem), None
    trial = None if deflection is None else reader.deflection(deflection)
    if redundants is not None:
        problem, formulas, parameters = reader.redundants(redundants)
        forces = formulas, parameters
    analysis = analyse(problem)
    if forces and analysis.has_bed:
        raise InputError("the pressure of an elastic bed is a whole unknown function; give a trial deflection alone")
    if forces:
        _check_names(analysis, *forces, trial[1] if trial else [])
        _check_units(analysis, reader.measures)
    found = Bounds(analysis, trial, forces)
    forms: dict[str, Any] = {key: analysis.closed(x) for key, x in found.energies.items()}
    forms |= {f"{key} displacement": analysis.closed(x) for key, x in found.displacements.items()}
    for minimum in found.minima:
        if clash := sorted(forms.keys() & {x.name for x in minimum.values}):
            raise InputError(f"{clash[0]} names a result; give the parameter another name")
        forms |= {symbol.name: analysis.closed(x) for symbol, x in minimum.values.items()}
    if found.ritz:
        best = partial(resolved, values=found.ritz.minimum.values)
        for name, shape in found.ritz.admissible.shapes.items():
            forms[f"deflection({name})"] = tidy_pieces(analysis, shape.motions["V"].mapped(best).pieces())
    return Study(analysis, forms, partial(derive_bounds, found), partial(for_caller, {**reader.callers, **callers}))


def _check_units(analysis: Analysis, measures: Mapping[str, Measure]) -> None:
    for redundant in analysis.redundants:
        if measure := measures.get(redundant.symbol.name):
            what = redundant.quantity
            quantity = Reaction(what.node, what.axis) if isinstance(what, Restraint) else what
            dimension, _ = measured_as(quantity, PLANE)
            if measure.dimension != dimension or not analysis.problem.has_units:
                cure = f"one such as {si_unit(dimension)}" if analysis.problem.has_units else "none, as in the problem"
                raise InputError(f"{measure.unit} is no unit for {meaning(analysis, redundant)}; use {cure}")


def _check_names(
    analysis: Analysis, formulas: Mapping[str, sp.Expr], own: list[sp.Symbol], others: list[sp.Symbol]
) -> None:
    names = {redundant.symbol.name: meaning(analysis, redundant) for redundant in analysis.redundants}
    if unknown := [key for key in formulas if key not in names]:
        there = ", ".join(f"{name} = {quantity}" for name, quantity in names.items()) or "none"
        raise InputError(f"{unknown[0]} is not a redundant (here: {there}); use one of those, or a quantity as Ry(B)")
    for x in (*own, *others):
        if x.name in names and formulas.get(x.name) != x:
            raise InputError(f"{x} names the redundant {names[x.name]}; give the parameter another name")
