"""The conditions under which a formula holds, as a reader is to see them."""

from collections.abc import Sequence

from ..algebra.field import Fact

STATED = ("given", "values", "trial", "needed")
"""The origins of the facts that a page states. That a load stands on its member goes without saying."""
_PLAIN, _LONG = 3, 8
"""In terms: a condition that is always worth a look, and the most that the others may have together."""


def long_conditions(facts: Sequence[Fact]) -> list[Fact]:
    """Those that the given values are known to meet, if they are too long to be read with profit."""
    met = [fact for fact in facts if fact.origin != "given" and fact.symbols <= fact.margin.field.values.keys()]
    met += [fact for fact in facts if fact.origin == "values" and fact not in met]
    others = [fact for fact in met if _terms(fact) > _PLAIN or _has_long_numbers(fact)]
    is_long = sum(map(_terms, others)) > _LONG or any(map(_has_long_numbers, others))
    return others if is_long else []


def _terms(fact: Fact) -> int:
    return len(fact.margin.terms()[0])


def _has_long_numbers(fact: Fact) -> bool:
    has_roots = any(generator.kind == "opaque" for generator in fact.margin.generators)
    return has_roots or any(len(str(abs(number)).rstrip("0")) > 4 for number, _ in fact.margin.terms()[0])
