"""The spans and supports of a bridge whose braking force is to be shared."""

from collections.abc import Mapping
from string import ascii_uppercase
from typing import Any

import sympy as sp

from ..errors import InputError, located
from ..methods.braking import Bridge, Pier, Span
from ..model.problem import Problem
from .problem import read_problem
from .values import Formulas, listed
from .words import table

_FOR_ALL_SPANS = ("force", "strain", "EA")
_SETTINGS = ("title", "lang", "convention", "notation", "rename", "signed", "assume", "values")
_MISTAKEN = ("free", "pin", "roller", "mobile", "fixe", "glissant", "libre", "slide", "sliding", "fixed")


def read_bridge(spans: Any, supports: Any, keys: Mapping[str, Any]) -> tuple[Bridge, Problem, dict[str, sp.Symbol]]:
    """Also the deck as a problem, which gives each symbol its part, unit and value; and the caller's symbols."""
    if unknown := sorted(keys.keys() - {*_FOR_ALL_SPANS, *_SETTINGS}):
        raise InputError(f'the key "{unknown[0]}" is unknown; use one of {", ".join((*_FOR_ALL_SPANS, *_SETTINGS))}')
    spans, supports = listed(spans), listed(supports)
    if not spans or len(supports) != len(spans) + 1:
        raise InputError(
            f"there are {len(spans)} spans and {len(supports)} supports; list at least one span, and one support "
            "more than spans, from left to right"
        )
    formulas = Formulas([str(symbol) for symbol in listed(keys.get("signed", []))])
    nodes = list(ascii_uppercase[: len(supports)]) if len(supports) <= 26 else [f"A{k}" for k in range(len(supports))]
    piers = {}
    for node, value in zip(nodes, supports, strict=True):
        with located(f"support {node}"):
            piers[node] = _pier(value, formulas, is_end=node in (nodes[0], nodes[-1]))
    bridge = Bridge(_spans([a + b for a, b in zip(nodes, nodes[1:], strict=False)], spans, keys, formulas), piers)
    if formulas.literals:
        raise InputError(
            f'"{next(iter(formulas.literals))}" has a unit; write a symbol in its place, and give its value as '
            'values={"l": "30 m"}'
        )
    deck, _ = read_problem(_deck(bridge) | {key: keys[key] for key in _SETTINGS if key in keys})
    return bridge, deck, formulas.callers


def _stiffness(value: Any, formulas: Formulas, words: Mapping[str, sp.Expr | None]) -> sp.Expr | None:
    if isinstance(value, str) and value in words:
        return words[value]
    if isinstance(value, str) and value.strip().lower() in _MISTAKEN:
        raise InputError(f'"{value}" would be read as a symbol; write a stiffness, or one of {", ".join(words)}')
    return formulas.stiffness(value)


def _pier(value: Any, formulas: Formulas, is_end: bool) -> Pier:
    words = {"fixed": None, "rigid": None, "sliding": sp.S.Zero}
    if not isinstance(value, Mapping):
        stiffness = _stiffness(value, formulas, words)
        return Pier(None, [stiffness]) if stiffness == 0 else Pier(stiffness, [None])
    entry = table(value, ("pier", "bearing"))
    with located("bearing"):
        bearings = [_stiffness(x, formulas, words) for x in listed(entry.get("bearing", "fixed"))]
        if len(bearings) not in ((1,) if is_end else (1, 2)):
            raise InputError("give one bearing; or, between two independent spans, the left one and the right one")
    with located("pier"):
        return Pier(_stiffness(entry.get("pier", "rigid"), formulas, {"rigid": None}), bearings)


def _spans(names: list[str], given: list[Any], keys: Mapping[str, Any], formulas: Formulas) -> list[Span]:
    entries, lengths, spans = {}, {}, []
    for name, value in zip(names, given, strict=True):
        with located(f"span {name}"):
            entries[name] = (
                table(value, ("length", *_FOR_ALL_SPANS)) if isinstance(value, Mapping) else {"length": value}
            )
            lengths[name] = formulas.keyed(entries[name], "length")
            if lengths[name].is_nonpositive:
                raise InputError('its length must be positive; give it as {"length": "l"}')
    per_length = formulas.keyed(keys, "force") / sp.Add(*lengths.values())
    for name, entry in entries.items():
        with located(f"span {name}"):
            force = per_length * lengths[name] + formulas.keyed(entry, "force")
            own = {**keys, **entry}
            stiffness = _stiffness(own.get("EA", "rigid"), formulas, {"rigid": None})
            spans.append(Span(name, lengths[name], force, formulas.keyed(own, "strain"), stiffness))
    return spans


def _deck(bridge: Bridge) -> dict[str, Any]:
    """Made continuous, with all that is elastic at a support in series."""
    nodes, supports, members, loads = list(bridge.piers), {}, {}, []
    for node, pier in bridge.piers.items():
        springs = [k for k in (pier.stiffness, *pier.bearings) if k is not None and k != 0]
        supports[node] = {"uy": sp.S.Zero} | ({"kx": 1 / sp.Add(*(1 / k for k in springs))} if springs else {})
    for span, *ends in zip(bridge.spans, nodes, nodes[1:], strict=False):
        members[span.name] = {"ends": ends, "EA": "rigid" if span.stiffness is None else span.stiffness}
        causes = {"qx": span.force / span.length, "strain": span.strain}
        loads += [{"on": span.name, key: amount} for key, amount in causes.items() if amount != 0]
    if not loads:
        raise InputError('nothing acts on the deck; give force="F", or a strain')
    places = {node: [sp.Add(*(span.length for span in bridge.spans[:k])), 0] for k, node in enumerate(nodes)}
    return {"nodes": places, "members": members, "supports": supports, "loads": loads}
