"""The greatest of several formulas.

A rival is dropped on a proof, or on a comparison that the given values settle and that is then stated. On a bed, a
trial that the result owns up to may do. The others stay, and the result is their `Max`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cmp_to_key, partial
from itertools import combinations
from typing import TypeVar

import sympy as sp

from ..errors import NoClosedFormError
from .calculus import kept_whole
from .exact import Exact
from .hyperbolic import has_waves
from .points import Ball, Point
from .signs import compare, known_sign, plain_order, settled_sign, sign, sign_at_values
from .tidy import Tidier
from .tree import Writer
from .trials import confirm, example

_MOST_TERMS, _MOST_JOINTLY = 1500, 8
_ROUNDED_TIE = 1e-13


@dataclass(frozen=True, eq=False)
class Rival:
    value: Exact
    guards: tuple[Exact, ...]
    """It counts only where none of these is negative. A later one may have no meaning where an earlier one fails."""


R = TypeVar("R", bound=Rival)


def open_guards(rival: Rival) -> list[Exact]:
    """Those that the facts do not prove."""
    left: list[Exact] = []
    for guard in rival.guards:
        if known_sign(guard, left) not in (0, 1):
            left.append(guard)
    return left


def leaders(rivals: Sequence[R]) -> list[R]:
    """Those that may be the greatest, in the order given. Of equal ones, the first."""
    symbols = {x for rival in rivals for part in (rival.value, *rival.guards) for x in part.symbols}
    point, kept = example(rivals[0].value.field, symbols), list[R]()
    for rival in _ranked(rivals, point):
        if kept and not symbols:
            break
        is_beaten = _is_proved_beaten(rival, kept, point) or _is_beaten_on_a_bed(rival, kept)
        if not is_beaten and not _is_beaten_at_values(rival, kept):
            kept.append(rival)
    for rival in kept[:0:-1] if len(kept) <= _MOST_JOINTLY else ():
        if _is_beaten_jointly(rival, [other for other in kept if other is not rival]):
            kept.remove(rival)
    return [rival for rival in rivals if rival in kept]


def winner(rivals: Sequence[R], why: str) -> R:
    """The greatest, or a refusal that says what to assume."""
    best, *others = (x for x in leaders(rivals) if all(sign(guard, why) >= 0 for guard in x.guards))
    for other in others:
        if compare(best.value, other.value, why) < 0:
            best = other
    return best


def two_cases(kept: Sequence[R]) -> Sequence[R]:
    """The two that each win on one side of a condition, if there are such; or else all."""
    guarded = [(rival, guards[0]) for rival in kept if len(guards := open_guards(rival)) == 1]
    for (first, side), (second, other_side) in combinations(guarded, 2):
        others = [rival for rival in kept if rival not in (first, second)]
        is_split = known_sign(other_side, [-side]) == 1 and known_sign(other_side, [side]) == -1
        if is_split and all(_beats(x, rival, [*x.guards, *rival.guards]) for x in (first, second) for rival in others):
            return [first, second]
    return kept


def is_present(rival: Rival, point: Point) -> bool:
    return all(point(guard) >= 0 for guard in rival.guards) and point.ball(rival.value).is_finite()


def _ranked(rivals: Sequence[R], point: Point) -> list[R]:
    """The greatest at this point first; then the others, whose closest challengers make the best conditions."""
    heights: dict[Rival, Ball] = {rival: point.ball(rival.value) for rival in rivals if is_present(rival, point)}

    def lower(a: Rival, b: Rival) -> int:
        gap = heights[b] - heights[a]
        if is_rounded(a.value, b.value) and abs(gap) < abs(heights[a]) * _ROUNDED_TIE:
            return 0
        return int(gap > 0) - int(gap < 0)

    present = sorted((rival for rival in rivals if rival in heights), key=cmp_to_key(lower))
    return [*present, *(rival for rival in rivals if rival not in heights)]


def is_rounded(*values: Exact) -> bool:
    return any(isinstance(g.expr, sp.Float) or is_rounded(*g.arguments) for x in values for g in x.generators)


def _beats(leader: Rival, rival: Rival, given: Sequence[Exact]) -> bool:
    """By proof, wherever nothing `given` is negative."""
    margin = leader.value - rival.value
    if margin.size > _MOST_TERMS:
        raise NoClosedFormError("the cases to compare have formulas too long to be of use; give [values]")
    if is_rounded(margin) and rival.value and not (ratio := leader.value / rival.value).symbols:
        margin = margin if abs(Point({})(ratio) - 1) > _ROUNDED_TIE else margin.field.zero
    return all(known_sign(x, given) in (0, 1) for x in (*leader.guards, margin))


def _is_proved_beaten(rival: Rival, kept: Sequence[Rival], point: Point) -> bool:
    if not is_present(rival, point) and any(known_sign(x, rival.guards[:k]) == -1 for k, x in enumerate(rival.guards)):
        return True
    return any(_beats(leader, rival, rival.guards) for leader in kept)


def _is_beaten_jointly(rival: Rival, others: Sequence[Rival]) -> bool:
    """Wherever it passes all the others but one, that one passes it: 0 is never above both x and -x."""
    sure = [other for other in others if not open_guards(other)]
    for leader in others:
        passed = [rival.value - other.value for other in sure if other is not leader]
        if passed and _beats(leader, rival, [*rival.guards, *passed]):
            return True
    return False


def _is_beaten_at_values(rival: Rival, kept: Sequence[Rival]) -> bool:
    """The shortest comparison that rules it out is recorded. If it stays, so is what the values say of its guards."""
    field, guards = rival.value.field, open_guards(rival)
    if not field.values:
        return False
    reasons = [leader.value - rival.value for leader in kept if not open_guards(leader)]
    reasons = [x for x in reasons if sign_at_values(x) in (0, 1)] + [-x for x in guards if sign_at_values(x) == -1]
    for reason in sorted(reasons, key=lambda x: x.size):
        # A root in the reason must be real before anything is said of it.
        needed = [x for x in guards if _is_under_a_root(x, reason)]
        if all(settled_sign(x) == 1 for x in (*needed, reason)):
            return True
    for guard in guards:
        if settled_sign(guard) is None:
            break
    return False


def _is_beaten_on_a_bed(rival: Rival, kept: Sequence[Rival]) -> bool:
    """No proof reaches waves that die out, so a trial may decide, and the result says so."""
    for leader in (leader for leader in kept if not leader.guards):
        margin = leader.value - rival.value
        if has_waves(margin) and confirm(margin.field, margin.symbols, partial(_is_not_negative, margin), costly=False):
            return True
    return False


def _is_not_negative(margin: Exact, point: Point) -> bool:
    return not point.ball(margin) < 0


def _is_under_a_root(guard: Exact, x: Exact) -> bool:
    for generator in (g for g in x.generators if g.kind in ("sqrt", "asin", "atan")):
        (argument,) = generator.arguments
        if guard in (argument, 1 - argument**2) or _is_under_a_root(guard, argument):
            return True
    return False


def greatest_of(
    kept: Sequence[R], closed: Writer, sense: int = 1, forms: Sequence[sp.Expr] = (), is_size: bool = False
) -> Exact:
    """The greatest of these leaders, times `sense`: one formula, an `Abs`, or a `Max` (with -1, a `Min`).

    One that counts in some cases only gives way, in the others, to one that always does. `forms` may replace theirs.
    With `is_size`, the caller knows that the greatest is not negative.
    """
    if len(kept) == 1:
        return kept[0].value * sense
    field = kept[0].value.field
    whole = _written(kept, forms or [closed(rival.value * sense) for rival in kept], closed, sense)
    sure = [rival.value for rival in kept if not open_guards(rival)]
    is_positive = is_size or any(-x in sure or known_sign(x) in (0, 1) for x in sure)
    is_positive = is_positive or all(known_sign(rival.value, rival.guards) == 1 for rival in kept)
    value = kept_whole(field, whole, sense > 0 and is_positive)
    if not forms:
        field.memo["rivals", value.generators[0]] = sense, kept
        if field.names:
            field.lettered[whole] = _written(kept, [Tidier()(rival.value * sense) for rival in kept], Tidier(), sense)
    return value


def _written(kept: Sequence[Rival], forms: Sequence[sp.Expr], closed: Writer, sense: int) -> sp.Expr:
    sure, written = [rival for rival in kept if not open_guards(rival)], dict(zip(kept, forms, strict=True))
    if not sure:
        first, second = kept
        return sp.Piecewise((written[first], condition_of(first, closed)), (written[second], True))
    parts = []
    for rival in kept:
        opposite = next((other for other in sure if other.value == -rival.value), None)
        if rival not in sure:
            parts.append(sp.Piecewise((written[rival], condition_of(rival, closed)), (written[sure[0]], True)))
        elif opposite is None or opposite is rival:
            parts.append(written[rival])
        elif sure.index(rival) < sure.index(opposite):
            parts.append(sense * _absolute(written[rival]))
    return parts[0] if len(parts) == 1 else (sp.Max if sense > 0 else sp.Min)(*parts, evaluate=False)


def _absolute(form: sp.Expr) -> sp.Expr:
    """With its positive factors outside."""
    factors = sp.Mul.make_args(-form if form.could_extract_minus_sign() and form.is_Mul else form)
    inside = sp.Mul(*(factor for factor in factors if not factor.is_positive))
    return sp.Mul(*(factor for factor in factors if factor.is_positive), sp.Abs(inside, evaluate=False))


def branches(x: Exact) -> list[Rival]:
    """Formulas whose greatest is x: one for each case of a `Max` that it grows with."""
    for generator in (g for g in x.generators if ("rivals", g) in x.field.memo and g not in x.denominator.generators):
        (sense, kept), (rest, *slope) = x.field.memo["rivals", generator], x.coefficients(generator)
        if len(slope) == 1 and known_sign(slope[0]) == sense:
            return [
                Rival(branch.value, (*rival.guards, *branch.guards))
                for rival in kept
                for branch in branches(rest + slope[0] * rival.value * sense)
            ]
    return [Rival(x, ())]


def gathered(rivals: Sequence[Rival], x: sp.Symbol, closed: Writer) -> list[Rival]:
    """The same greatest, if it is positive. Open cases that vary alike with x become one: a `Max` that x is not in."""
    alike: dict[object, list[tuple[Rival, Exact]]] = {}
    for rival in rivals:
        field, guards = rival.value.field, open_guards(rival)
        factors = rival.value.factors()[1] if rival.value else []
        common = math.prod((factor**k for factor, k in factors if x in factor.symbols), start=field.one)
        side = known_sign(common) if not any(x in guard.symbols for guard in guards) else None
        alike.setdefault(common.key if side else rival, []).append((rival, common * (side or 0)))
    found = []
    for group in alike.values():
        members, common = [rival for rival, _ in group], group[0][1]
        if common and any(open_guards(rival) or settled_sign(rival.value) is None for rival in members):
            kept = leaders([*(Rival(r.value / common, r.guards) for r in members), Rival(common.field.zero, ())])
            members = [Rival(common * greatest_of(two_cases(kept), closed, is_size=True), ())]
        found += members
    return found


def condition_of(rival: Rival, closed: Writer) -> sp.Basic:
    return sp.And(*(sp.Le(*map(closed, plain_order(guard))) for guard in open_guards(rival)))
