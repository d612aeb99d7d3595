"""What the engine finds for the subject of a line: solved, or still as a function of the redundants."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from ...algebra.calculus import derivative, lift, substitute
from ...algebra.exact import Exact
from ...algebra.field import Fact
from ...algebra.stepped import Piece, order
from ...energy.analysis import Analysis
from ...energy.work import Store, part_of
from ...errors import InputError
from ...methods.decoupling import without_idle
from ...model.quantities import Formula, InternalForce, Reaction
from ...model.space import PLANE
from ...solution.answers import Motion, answer
from ...solution.results import Result, result
from .claims import Claim, Line, Subject


@dataclass(frozen=True, eq=False)
class Expected:
    """One formula: the whole answer, or that of one stretch of a member."""

    value: Exact
    expr: sp.Expr
    facts: Sequence[Fact]
    stretch: tuple[Exact, Exact] | None = None
    found: Result | None = None
    """When the redundants have their values."""


def as_worked(analysis: Analysis, lines: Sequence[Line]) -> Analysis:
    """In space, an author leaves out the redundants that are zero: those of the derivation, or all but their own."""
    analysis, given = without_idle(analysis), analysis.problem.redundants
    if analysis.frame.space is PLANE or not given:
        return analysis
    kept = [
        redundant
        for redundant, value in zip(analysis.redundants, analysis.menabrea.values, strict=True)
        if value or redundant.symbol.name in given or any(redundant.symbol.name in str(line) for line in lines)
    ]
    return analysis if len(kept) == len(analysis.redundants) else Analysis(analysis.equilibrium, analysis.loading, kept)


def is_in_redundants(claim: Claim, analysis: Analysis) -> bool:
    """Whether the line is a step before Menabrea's equations are solved."""
    subject, unknowns = claim.subject, [redundant.symbol for redundant in analysis.redundants]
    if subject.by in unknowns:
        return bool(claim.reading.expr != 0)
    is_static = all(isinstance(q, Reaction | InternalForce) for q in subject.formula.quantities.values())
    return claim.reading.expr.has(*unknowns) and not subject.redundant and (is_static or subject.is_energy)


def expected(claim: Claim, analysis: Analysis, general: bool) -> list[Expected]:
    subject, field = claim.subject, analysis.field
    if subject.is_energy and (general or subject.member or subject.by):
        value = energy(subject, analysis.energies)
        value = value if general else solved(value, values_of(analysis))
        return [Expected(value, analysis.closed(value), field.facts)]
    found = result(unsolved(analysis) if general else analysis, subject.text, subject.formula)
    whole = Expected(field.zero, sp.S.Zero, found.answer.facts, None, None if general else found)
    if found.answer.value is not None:
        return [replace(whole, value=found.answer.value, expr=found.expr)]
    with field.scope(found.answer.facts):
        forms = zip(found.answer.pieces, found.pieces, strict=True)
        stretches = [
            replace(whole, value=f, expr=form[2], stretch=bounds)
            for (low, high, f), form in forms
            if (bounds := _within(claim, (low, high, f)))
        ]
        if not stretches:
            raise InputError("this stretch is not on the member; correct its bounds")
        return [replace(stretch, facts=list(field.facts)) for stretch in stretches]


def _within(claim: Claim, piece: Piece) -> tuple[Exact, Exact] | None:
    low, high, f = piece
    start, stop = (None if bound is None else lift(f.field, bound) for bound in claim.stretch or (None, None))
    low = start if start is not None and order(start, low) > 0 else low
    high = stop if stop is not None and order(stop, high) < 0 else high
    return (low, high) if claim.stretch is None or order(low, high) < 0 else None


def unsolved(analysis: Analysis) -> Analysis:
    """The same analysis, answering questions of statics with the redundants left as symbols."""
    from copy import copy

    twin = copy(analysis)
    twin.solved = analysis.general
    return twin


def cited_value(formula: Formula, analysis: Analysis, general: bool) -> sp.Expr:
    is_static = all(isinstance(q, Reaction | InternalForce) for q in formula.quantities.values())
    value = answer(unsolved(analysis) if general and is_static else analysis, formula).value
    assert value is not None
    return analysis.closed(value)


def energy(subject: Subject, stores: Mapping[Store, Exact]) -> Exact:
    if not stores:
        raise InputError("the structure stores no energy; give its members a stiffness, and load it")
    shares = [w for store, w in stores.items() if subject.member in (None, part_of(store))]
    total = next(iter(stores.values())).field.total(shares)
    return derivative(total, subject.by) if subject.by else total


def values_of(analysis: Analysis) -> dict[sp.Symbol, Exact]:
    return {r.symbol: x for r, x in zip(analysis.redundants, analysis.menabrea.values, strict=True)}


def solved(x: Exact, redundants: Mapping[sp.Symbol, Exact]) -> Exact:
    for symbol, value in redundants.items():
        x = substitute(x, value, symbol)
    return x


def shares(subject: Subject, right: Expected, analysis: Analysis) -> Iterator[tuple[Store, Exact]]:
    """What each store of energy adds to an energy or a displacement, the redundants being right."""
    if subject.is_energy:
        is_general = not right.value.symbols.isdisjoint(values_of(analysis))
        for store, w in analysis.energies.items():
            share = energy(subject, {store: w})
            yield store, share if is_general else solved(share, values_of(analysis))
    elif motion := only_motion(right):
        yield from analysis.work.by_store(motion.found.unit, analysis.solved).items()


def only_motion(right: Expected) -> Motion | None:
    """When the answer is one displacement."""
    steps = right.found.answer.steps if right.found and not right.stretch else []
    is_one = len(steps) == 1 and isinstance(steps[0], Motion) and steps[0].found.value == right.value
    return steps[0] if is_one else None  # type: ignore[return-value]
