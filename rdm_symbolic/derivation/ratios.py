"""Dimensionless ratios of stiffnesses, such as α = EJ/(GS l²), brought in when they shorten the redundants."""

import math
from collections.abc import Iterator
from itertools import permutations

import sympy as sp

from ..algebra.calculus import substitute
from ..algebra.exact import Exact
from ..algebra.field import Generator
from ..algebra.forms import bulk
from ..errors import InputError
from ..model.members import ENERGIES
from .document import Equation
from .script import Script

Ratio = tuple[tuple[str, ...], Exact, Generator]
"""The names that it may take, its value, and the stiffness that it replaces."""

_LARGEST = 30
_SLENDER = ENERGIES.index("axial"), ENERGIES.index("shear")


def introduce_ratios(script: Script) -> None:
    equations = []
    for names, value, stiffness in useful_ratios(script):
        name = script.notation.fresh(*names, positive=True)
        equations.append(Equation((name, script.show(value))))
        script.define(name, value)
        script.names.ratios.append((stiffness.expr, _solved_for(stiffness, value, script.field.symbol(name).value)))
    if equations:
        script.write(script.say("system.ratios", len(equations)))
        script.display(equations)


def useful_ratios(script: Script) -> list[Ratio]:
    if script.names.ratios:
        return []
    if script.problem.ratios:
        return list(_given(script))
    values = [x for x in script.analysis.menabrea.values if x]
    chosen: list[Ratio] = []
    if not values or max(x.size for x in values) > _LARGEST:
        return []
    values = sorted(values, key=lambda x: -x.size)[:3]
    while len(chosen) < 3:
        trial = script.field.symbol(sp.Symbol(f"ratio{len(chosen)}", positive=True)).value
        options = [
            (ratio, [substitute(x, _solved_for(ratio[2], ratio[1], trial), ratio[2].expr) for x in values])
            for ratio in _candidates(script, values)
            if not any(ratio[2] in earlier[1].generators for earlier in chosen)
        ]
        best = min(options, key=lambda option: _cost(script, option[1]), default=None)
        if best is None or _cost(script, best[1]) > _cost(script, values) - 3:
            break
        chosen.append(best[0])
        values = best[1]
    return chosen


def _cost(script: Script, values: list[Exact]) -> float:
    small = all(x.size <= 10 for x in script.analysis.menabrea.values)
    return sum(script.analysis.tidy.form(x).size if small else bulk(x) for x in values)


def _solved_for(stiffness: Generator, value: Exact, name: Exact) -> Exact:
    return stiffness.value * (value / name if stiffness in value.denominator.generators else name / value)


def _candidates(script: Script, values: list[Exact]) -> Iterator[Ratio]:
    """Ratios of two terms of a denominator. Being terms of one sum, they have the same dimension."""
    field, kinds, seen = script.field, script.analysis.tidy.kinds, set()

    def rank(generator: Generator) -> tuple[int, int, str]:
        kind = next(index for index, symbols in enumerate(kinds) if generator.expr in symbols)
        return kind, len(generator.expr.name), generator.expr.name

    for factor, _ in max(values, key=lambda x: x.denominator.size).denominator.factors()[1]:
        monomials = [
            math.prod((g.value**k for g, k in powers if g.kind in ("symbol", "sqrt") and g.symbols), start=field.one)
            for _, powers in factor.terms()[0][:12]
        ]
        for above, below in permutations(monomials, 2):
            ratio = above / below
            stiff = [g for g in ratio.generators if any(g.expr in symbols for symbols in kinds)]
            if len(stiff) < 2 or ratio.key in seen or not ratio.symbols <= set(script.problem.symbols.values()):
                continue
            seen.add(ratio.key)
            replaced = max(stiff, key=rank)
            powers = {g: k * side for side, terms in zip((1, -1), ratio.terms(), strict=True) for g, k in terms[0][1]}
            slender = rank(replaced)[0] in _SLENDER and rank(min(stiff, key=rank))[0] == 0
            if powers[replaced] == (-1 if slender else 1) and all(abs(powers[g]) == 1 for g in stiff):
                yield ("alpha", "beta", "gamma", "eta") if slender else ("k", "kappa", "rho", "eta"), ratio, replaced


def _given(script: Script) -> Iterator[Ratio]:
    stiffnesses = [symbol for kind in script.analysis.tidy.kinds for symbol in sorted(kind, key=str)]
    used: set[Generator] = set()
    for name, formula in script.problem.ratios.items():
        value = script.exact(formula)
        powers = {g: k for terms in value.terms() for g, k in terms[0][1]} if value.size == 2 else {}
        usable = [g for g, k in powers.items() if k == 1 and g.kind == "symbol" and g not in used]
        if not usable:
            raise InputError(f"ratio {name}: it must be a product of powers, with a new symbol to the power 1 or -1")
        used.update(powers)
        yield (name,), value, max(usable, key=lambda g: stiffnesses.index(g.expr) if g.expr in stiffnesses else -1)
