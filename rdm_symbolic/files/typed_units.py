"""Tells, for a whole file, whether "-10 KN" and "6m" are measures or products of symbols.

The measures are rewritten in the standard spelling before the file is read, so that every reader sees the same thing.
A name that the file uses as a symbol stays one. So does a unit that does not fit its place, with a warning.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from ..algebra.parse import NAME, parse, positive
from ..algebra.unit_grammar import is_standard
from ..algebra.unit_habits import Doubt, Respelling, is_surely_a_unit, respelling
from ..algebra.units import NUMBER, read_measure
from ..errors import InputError, RdmError
from ..model.dimensions import infer
from ..model.problem import Problem
from .limits import MAX_NESTING
from .words import EXAM_KEYS, TOP_LEVEL, as_in

AnyProblem = TypeVar("AnyProblem", bound=Problem)
Keys = tuple[str, ...]
_RELATION = r"(<=?|>=?|≤|≥)"
_PROSE = ("title", "instructions", "text", "lang", "problems")
_READ_APART = ("values", "find", "check", "questions", "conditions", "rename", "signed", "redundants", "ratios")
"""These hold no measure, or have a reader that already knows the symbols."""


@dataclass(frozen=True)
class Settled:
    description: Mapping[str, Any]
    warnings: tuple[str, ...] = ()

    def warned(self, problem: AnyProblem) -> AnyProblem:
        return replace(problem, idle=(*problem.idle, *self.warnings)) if self.warnings else problem


def settle_units(description: Mapping[str, Any], read: Callable[[Mapping[str, Any]], Problem]) -> Settled:
    """`read` is called only if the file holds a unit in some other spelling than the standard one."""
    texts = list(_texts(description, ()))
    places = _places(description)
    formulas = [text for keys, text in texts if _holds_formulas(keys) and text not in places]
    sides = dict.fromkeys(side.strip() for text in formulas for side in re.split(_RELATION, text))
    typed = [found for side in sides if (found := respelling(side))]
    symbols = _true_symbols(description, texts, places, typed) if typed else set()
    free = [found for found in typed if found.names.isdisjoint(symbols)]
    buried = _buried_units(description, texts, sides.keys() - {found.typed for found in free})
    if not free:
        return Settled(description, buried)

    # Each attempt takes fewer texts for measures. The last takes none, and reads every such name as a symbol.
    readable = [found for found in free if not found.is_guess]
    sure = [found for found in readable if found.doubt is Doubt.NONE]
    attempts = [sure, []] if sure else [sure]
    if _has_units(texts, sure):
        likely = [found for found in readable if found.doubt <= Doubt.SOME]
        attempts = [likely, *attempts] if likely != sure else attempts

    refusals: list[RdmError] = []
    for measures in attempts:
        rewritten = _rewritten(description, {found.typed: found.standard for found in measures}, places, ())
        try:
            problem = read(rewritten)
        except RdmError as refusal:
            refusals.append(refusal)
            continue
        left = [found for found in free if found not in measures]
        warnings = [line for found in left if (line := _warning(found, problem, refusals))]
        return Settled(rewritten, (*warnings[:3], *buried))
    _refuse_near_misses(free, texts)
    raise refusals[0]


def _texts(part: Any, keys: Keys) -> Iterator[tuple[Keys, str]]:
    """Every string but the prose, with the keys that lead to it."""
    if isinstance(part, str):
        yield keys, part
    elif len(keys) > MAX_NESTING:
        return
    elif isinstance(part, Mapping):
        for key, value in part.items():
            if _is_worth_entering(inner := _below(keys, key)):
                yield from _texts(value, inner)
    elif isinstance(part, list | tuple):
        for item in part:
            if isinstance(item, str | Mapping | list | tuple):
                yield from _texts(item, (*keys, ""))


def _below(keys: Keys, key: Any) -> Keys:
    if not keys:
        return (as_in(str(key), TOP_LEVEL),)
    return (*keys, as_in(str(key), EXAM_KEYS) if keys == ("exam",) else str(key))


def _section(keys: Keys) -> str:
    """The top-level key; within `[exam]`, the key under it."""
    return keys[1] if keys[0] == "exam" and len(keys) > 1 else keys[0]


def _is_worth_entering(keys: Keys) -> bool:
    return _section(keys) not in _PROSE and not (_section(keys) == "questions" and keys[-1] == "text")


def _holds_formulas(keys: Keys) -> bool:
    return _section(keys) not in (*_PROSE, *_READ_APART)


def _keys_under(description: Mapping[str, Any], sections: Collection[str], above: Keys = ()) -> set[str]:
    found: set[str] = set()
    for key, value in description.items():
        keys = _below(above, key)
        if keys == ("exam",) and isinstance(value, Mapping):
            found |= _keys_under(value, sections, keys)
        elif _section(keys) in sections and isinstance(value, Mapping | list | tuple):
            found |= {name for name in value if isinstance(name, str)}
    return found


def valued_names(description: Mapping[str, Any]) -> frozenset[str]:
    """Those under `[values]` and `[exam.values]`."""
    return frozenset(_keys_under(description, ("values",)))


def _places(description: Mapping[str, Any]) -> set[str]:
    """A node may be named "2N", or "M"."""
    return _keys_under(description, ("nodes", "members"))


def _true_symbols(
    description: Mapping[str, Any], texts: list[tuple[Keys, str]], places: set[str], typed: list[Respelling]
) -> set[str]:
    """The names that are given a value or a new name, or that stand anywhere but as the unit of a number."""
    symbols = _keys_under(description, ("values", "rename"))
    for keys, text in texts:
        if _section(keys) == "signed":
            symbols.add(text)
        if text in places or _section(keys) in ("values", "rename", "signed"):
            continue
        if _section(keys) == "check":
            text = re.sub(r"\\(text|mathrm|si|unit)\{.*\}", "", text)  # The unit of a number pasted from LaTeX.
        if not _holds_formulas(keys):
            text = re.sub(rf"(?<!\w){NAME}\(", "(", text)  # The M of M(AB) is no symbol.
            text = re.sub(r", |\)+$", "=", text)
        for piece in re.split("[<>=≤≥≈]", text):
            if not is_standard(piece) and not respelling(piece):
                names = set(re.findall(NAME, piece))
                symbols |= names if _holds_formulas(keys) else names - places
    # Where m is a symbol, "3T/m" is a formula, and so T is a symbol too.
    while more := {name for x in typed if not x.names.isdisjoint(symbols) for name in x.names} - symbols:
        symbols |= more
    return symbols


def _has_units(texts: list[tuple[Keys, str]], sure: list[Respelling]) -> bool:
    candidates = [found.standard for found in sure]
    for keys, text in texts:
        if _section(keys) == "values":
            candidates.append(f"1 {text}" if keys[-1].lower() == "unit" else text)
        elif _holds_formulas(keys):
            candidates += filter(is_standard, re.split(_RELATION, text))
    for text in candidates:
        with suppress(InputError):  # The reader will refuse it, and say where it stands.
            if (measure := read_measure(text, "fr")) and measure.dimension != NUMBER:
                return True
    return False


def _refuse_near_misses(typed: list[Respelling], texts: list[tuple[Keys, str]]) -> None:
    for found in typed:
        if found.is_guess and found.doubt is Doubt.NONE and not is_standard(found.typed):
            section = next(keys[0] for keys, text in texts if found.typed in text)
            cure = " If it is a formula, write * after the number" if found.names else ""
            raise InputError(f"{section}: {found.suggestion}{cure}")


def _rewritten(part: Any, standard: Mapping[str, str], places: set[str], keys: Keys) -> Any:
    if not standard or len(keys) > MAX_NESTING or (keys and not _holds_formulas(keys)):
        return part
    if isinstance(part, Mapping):
        return {key: _rewritten(value, standard, places, _below(keys, key)) for key, value in part.items()}
    if isinstance(part, list | tuple):
        return [_rewritten(item, standard, places, (*keys, "")) for item in part]
    if isinstance(part, str) and part not in places:
        return "".join(standard.get(side.strip(), side) for side in re.split(_RELATION, part))
    return part


def _warning(found: Respelling, problem: Problem, refusals: list[RdmError]) -> str | None:
    """For a text that stays a formula, unless that is plainly what was meant."""
    if found.names.isdisjoint(problem.symbols):
        return None
    taken = f'"{found.typed}" is read as a formula in {" and ".join(sorted(found.names))}'
    if found.doubt is Doubt.NONE and not found.is_guess:
        return f"{taken}, since as a measure it does not fit: {refusals[0]}."
    if found.doubt is Doubt.MUCH and not problem.has_units:
        return None
    if found.doubt is not Doubt.NONE and not _could_be_a_measure(found, problem):
        return None
    return f'{taken}; for a unit write "{found.standard}", and for a symbol write * after the number.'


def _could_be_a_measure(found: Respelling, problem: Problem) -> bool:
    """Whether its place has the dimension of the unit."""
    formula = parse(found.typed, lambda name: problem.symbols.get(name) or positive(name))
    measure = read_measure(found.standard, "fr")
    return measure is not None and infer(problem).of_terms(formula) in (None, measure.dimension)


def _buried_units(
    description: Mapping[str, Any], texts: list[tuple[Keys, str]], sides: Collection[str]
) -> tuple[str, ...]:
    """A warning for a unit inside a formula, as in "2 KN/m * s", unless the name also stands with no number before."""
    after_number = re.compile(rf"(?<!\w)[0-9.]+ ?(?![eE][-+]?[0-9])({NAME})")
    in_formulas = [side for side in sides if not is_standard(side)]
    suspects = {name for side in in_formulas for name in after_number.findall(side) if is_surely_a_unit(name)}
    if suspects:
        suspects -= _keys_under(description, ("values", "rename"))
        for keys, text in texts:
            if _holds_formulas(keys) or _section(keys) in ("signed", "find", "check"):
                suspects -= set(re.findall(NAME, after_number.sub("", text)))
    return tuple(
        f'{name} is read as a symbol; a unit stands only in a whole value, as "2 kN/m".' for name in sorted(suspects)
    )
