"""What a structure and a point both say of their symbols: assumptions, values and new names."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import sympy as sp

from ..algebra.greek import same_name
from ..algebra.parse import NAME
from ..algebra.units import Measure
from ..errors import InputError, located
from ..model.problem import Problem
from ..model.survey import symbols_in, symbols_of
from .limits import MOST, at_most
from .values import Formulas, listed
from .words import SETTINGS, TOP_LEVEL, misplaced, table


def asked_symbols(problem: Problem) -> set[sp.Symbol]:
    return {x for formula in problem.find.values() for x in (*symbols_of(formula), *getattr(formula, "symbols", ()))}


def refuse_idle_assumptions(problem: Problem, used: set[sp.Symbol]) -> None:
    """One about a symbol that stands nowhere else is a misspelling, unless a position asked for later is meant."""
    used = used | asked_symbols(problem)
    for pair in problem.assume:
        if (symbols := symbols_in(pair)) and symbols.isdisjoint(used):
            listed = ", ".join(sorted(x.name for x in used))
            raise InputError(f"assume: no formula uses {min(x.name for x in symbols)}; the symbols are {listed}")


def table_under(data: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    with located(key):
        return table(data.get(key, {}))


def refuse_fallen_settings(data: Mapping[str, Any]) -> None:
    """In these tables any name may be a key, so a fallen setting would pass for one."""
    for section in ("nodes", "members", "supports", "redundants", "find", "values", "check", "rename", "ratios"):
        for key, value in data[section].items() if isinstance(data.get(section), Mapping) else ():
            if section == "check" and isinstance(value, Mapping):
                continue  # A worked solution has tables of its own, such as [check.redundants].
            if key.lower() in SETTINGS or (key.lower() in TOP_LEVEL and isinstance(value, list | Mapping)):
                raise InputError(f"[{section}]: {misplaced(key)}")


def read_assumptions(data: Mapping[str, Any], formulas: Formulas) -> list[tuple[sp.Expr, sp.Expr]]:
    found = (pair for line in listed(data.get("assume", [])) for pair in _inequalities(line, formulas))
    pairs = list(islice(found, MOST["inequalities"] + 1))
    at_most("inequalities", pairs, "let [values] settle the orders")
    return pairs


def _inequalities(line: Any, formulas: Formulas) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    if isinstance(line, sp.core.relational.Relational) and hasattr(line, "lts"):
        yield formulas.constant(line.lts), formulas.constant(line.gts)
        return
    if line is sp.true:
        return
    parts = re.split(r"(<=?|>=?|≤|≥)", line) if isinstance(line, str) else []
    if len(parts) < 3:
        raise InputError(f'"{line}" is not an inequality; write one such as "a < l"')
    sides = [formulas.constant(side.strip()) for side in parts[::2]]
    for left, relation, right in zip(sides, parts[1::2], sides[1:], strict=False):
        yield (left, right) if relation[0] in "<≤" else (right, left)


def read_values(data: Mapping[str, Any], problem: Problem, formulas: Formulas) -> dict[sp.Symbol, Measure | sp.Expr]:
    usable = {*problem.symbols, *(symbol.name for symbol in asked_symbols(problem))} - {"s"}
    values = {}
    for label, value in table_under(data, "values").items():
        with located(f"value of {label}"):
            label = same_name(label, usable)
            if formulas.symbols.get(label) in values:
                raise InputError("it has a value already, under another spelling; keep one")
            # An admissible stress may wait for a question that the file does not hold.
            if label not in usable and not label.startswith(("sigma_", "tau_")):
                cure = "If a question uses it, write that question in the file"
                raise InputError(f"no formula uses {label}; the symbols are {', '.join(problem.symbols)}. {cure}")
            given = formulas.given(value)
            number = given.value if isinstance(given, Measure) else given
            if formulas.symbol(label).is_positive and number.is_negative:
                raise InputError(f'symbols are positive; add signed = ["{label}"] at the top of the file')
            if label in formulas.whole and not number.is_Integer:
                raise InputError("it counts the turns of a path that ends above its start; give a whole number")
            values[formulas.symbol(label)] = given
    return values


def read_renames(value: Any) -> dict[str, str]:
    for old, new in table(value).items():
        if not isinstance(new, str) or not re.fullmatch(rf"{NAME}'*", new):
            raise InputError(f'the new name of {old} is not a plain name; write one such as "ell", "H_A" or "delta"')
    return dict(value)
