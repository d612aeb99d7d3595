"""Slips of the pen: each is a change to the right formula, kept only if it gives the typed one."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, permutations

import sympy as sp
from mpmath import mp, mpf

from ...algebra.parse import S
from ...algebra.tree import expanded
from ...derivation.document import Name
from ...derivation.language import Language, Text
from ...errors import InputError
from ...model.dimensions import Dimensions
from ...model.problem import CONVENTIONS, Problem
from ...model.quantities import InternalForce, MemberMotion, NodeMotion, Reaction
from ...model.space import PLANE, is_moment
from ...numeric import evaluate
from .agreement import DIGITS, TELLING, Agreement
from .claims import Subject
from .rounding import Values

_FINE, _VERY_FINE = 2e-3, 2e-4
"""A number rounded more coarsely would fit some fraction by chance, or some fraction of π or of a root."""
_MOST_TERMS, _MOST_SYMBOLS = 24, 12
_USUAL = (2, 3, 4, 10, 100, 1000, 10**4, 10**6, 10**8, 10**9, sp.pi, 180 / sp.pi)
_WITHIN = (2, 3, 4, 6, 8)


@dataclass(frozen=True)
class Slip:
    kind: str
    rank: float
    """The likeliest has the lowest."""
    words: Text


def of_sign(agreement: Agreement, subject: Subject, problem: Problem, say: Language) -> Iterator[Slip]:
    if not agreement.with_integers.explained_by(-agreement.right.expr, however_coarse=True):
        return
    habit: Text = ()
    quantity = subject.formula.single
    if isinstance(quantity, InternalForce):
        ours = CONVENTIONS[problem.convention][quantity.force]
        others = [f'"{name}"' for name, signs in CONVENTIONS.items() if signs[quantity.force] != ours]
        habit = say("slips.convention", theirs=others[-1], ours=f'"{problem.convention}"')
        if problem.space is not PLANE and is_moment(quantity.force):
            habit = (*habit, " ", *say("slips.habit_local"))
    elif isinstance(quantity, Reaction | NodeMotion | MemberMotion):
        habit = say(f"slips.habit_{_habit(quantity, problem)}", axis="xyz"[quantity.axis % 3])
    yield Slip("sign", 0, (*say("slips.sign"), *((" ", *habit) if habit else ())))


def _habit(quantity: Reaction | NodeMotion | MemberMotion, problem: Problem) -> str:
    if problem.space.turns(quantity.axis):
        return "turn" if problem.space is PLANE else "hand"
    if isinstance(quantity, Reaction):
        return "reaction"
    return "down" if quantity.axis == problem.vertical else "ux" if problem.space is PLANE else "along"


def of_factor(agreement: Agreement, say: Language) -> Iterator[Slip]:
    right = agreement.right.expr
    usual = (k for n in _USUAL for k in (sp.sympify(n), 1 / sp.sympify(n)))
    for factor in usual:
        key = "degrees" if factor.has(sp.pi) and abs(sp.log(factor)) > 4 else "factor"
        key = "units" if factor.is_Rational and max(factor.p, factor.q) >= 100 else key
        if agreement.explained_by(factor * right, however_coarse=key != "factor"):
            rank = 1 if factor in (2, sp.S.Half) or key != "factor" else 5
            yield Slip("factor", rank, say(f"slips.{key}", k=factor))
            return
    if (ratio := _ratio(agreement, right)) not in (None, 1, -1):
        yield Slip("factor", 5, say("slips.factor", k=ratio))


def _ratio(agreement: Agreement, right: sp.Expr) -> sp.Expr | None:
    """The number that multiplies `right`. Between two bare numbers only a simple one means anything."""
    values = agreement.points[0]
    with suppress(InputError, ZeroDivisionError), mp.workdps(DIGITS):
        ratio = evaluate(agreement.typed.expr, values) / evaluate(right, values)
        if not ratio or not agreement.explained_by(lambda x: ratio * evaluate(right, x)):
            return None
        is_free = len(agreement.points) > 1
        for unit in (sp.S.One, sp.pi, 1 / sp.pi, sp.sqrt(2), sp.sqrt(3))[: 5 if is_free else 1]:
            most = 12 if agreement.typed.decimals or not is_free else 10**4
            near = Fraction(float(ratio / evaluate(unit, {}))).limit_denominator(most)
            # Some fraction fits any coarse number, so one is named only if it gives the very digits typed.
            is_coarse = agreement.looseness >= (_FINE if unit == 1 else _VERY_FINE)
            if is_coarse and not _gives(agreement, right * unit * near):
                continue
            may_be_long = is_free and (unit == 1 or not agreement.typed.decimals)
            is_telling = may_be_long or max(abs(near.numerator), near.denominator) <= 12
            if is_telling and agreement.explained_by(right * unit * near):
                return unit * near
        is_constant = agreement.looseness < TELLING or _gives(agreement, right * sp.Float(ratio, DIGITS))
        shown = float(f"{float(ratio):.4g}")
        # "1.000 times the right answer" would say that it is right.
        is_told = abs(shown) != 1 or _gives(agreement, right * int(shown))
        return sp.Float(str(shown)) if is_free and is_constant and is_told else None
    return None


def _gives(agreement: Agreement, candidate: sp.Expr) -> bool:
    """With no allowance for rounding."""
    return all(
        mp.almosteq(evaluate(agreement.typed.expr, x), evaluate(candidate, x), 1e-12, 0) for x in agreement.points
    )


def stray_power(agreement: Agreement) -> sp.Expr | None:
    """The product of symbols by which the typed formula is too large."""
    values, right, powers = agreement.points[0], agreement.right.expr, sp.S.One

    def ratio(point: Values) -> mpf:
        return evaluate(agreement.typed.expr, point) / evaluate(right, point)

    with suppress(InputError, ZeroDivisionError), mp.workdps(DIGITS):
        for x in values.keys() - agreement.fixed.keys():
            step = ratio({**values, x: values[x] * sp.Rational(1001, 1000)}) / ratio(values)
            powers *= x ** sp.Rational(round(2 * mp.log(abs(step)) / mp.log(mpf(1001) / 1000)), 2)
        if powers != 1 and all(abs(k) < 20 for k in powers.as_powers_dict().values()):
            return None if (number := _ratio(agreement, right * powers)) is None else number * powers
    return None


def of_swap(agreement: Agreement, dimensions: Dimensions, say: Language) -> Iterator[Slip]:
    right = agreement.right.expr
    used = right.free_symbols | agreement.typed.expr.free_symbols
    symbols = [x for x in (*agreement.symbols, S) if x in used][:_MOST_SYMBOLS]

    def is_plausible(pair: tuple[sp.Symbol, ...]) -> bool:
        """A number would fit a length exchanged with a force only by chance."""
        return not agreement.fixed or dimensions.agree(pair[0], pair[1], None) is not False

    for a, b in filter(is_plausible, combinations(symbols, 2)):
        if agreement.explained_by(lambda x, a=a, b=b: evaluate(right, {**x, a: x[b], b: x[a]})):  # type: ignore[misc]
            if right.has(a) and right.has(b):
                yield Slip("swap", 2, say("slips.swap", a=a, b=b))
            else:
                yield Slip("swap", 2, say("slips.instead", a=b if right.has(a) else a, b=a if right.has(a) else b))
            return
    for a, b in filter(is_plausible, permutations(symbols, 2)):
        if right.has(b) and agreement.explained_by(lambda x, a=a, b=b: evaluate(right, {**x, b: x[a]})):  # type: ignore[misc]
            yield Slip("swap", 5.5, say("slips.instead", a=a, b=b))
            return
    for total in sorted(right.atoms(sp.Add), key=sp.default_sort_key)[:_MOST_TERMS]:
        for a, b in filter(is_plausible, combinations([x for x in symbols if total.has(x)], 2)):
            if agreement.explained_by(_altered(right, {total: _altered(total, {a: b, b: a})})):
                yield Slip("swap", 5.5, say("slips.swap_in", a=a, b=b, part=total))
                return
    if right.has(sp.sin, sp.cos, sp.tan):
        turned = {
            f: {sp.sin: sp.cos, sp.cos: sp.sin, sp.tan: sp.cot}[f.func](*f.args)
            for f in right.atoms(sp.sin, sp.cos, sp.tan)
        }
        if agreement.explained_by(_altered(right, turned)):
            yield Slip("swap", 2, say("slips.sine"))


def of_origin(agreement: Agreement, first: str, origins: Mapping[str, sp.Expr], say: Language) -> Iterator[Slip]:
    """`origins` are the positions of other nodes along the member's line."""
    right = agreement.right.expr
    for node, at in origins.items() if right.has(S) else ():
        backward, forward = _altered(right, {S: at - S}), _altered(right, {S: at + S})
        if any(map(agreement.explained_by, (backward, -backward, forward))):
            yield Slip("swap", 2.5, say("slips.origin", first=Name(first), second=Name(node)))
            return


def of_one_term(agreement: Agreement, say: Language) -> Iterator[Slip]:
    """In any sum of the formula as it is printed, or as it expands."""
    right = agreement.right
    forms = [right.expr]
    # Nobody expands cosh and sinh into exponentials.
    if right.value.size <= _MOST_TERMS and not right.expr.has(sp.cosh, sp.sinh, sp.tanh):
        numerator = expanded(right.value.numerator)
        forms.append(sp.Add(*(term / expanded(right.value.denominator) for term in sp.Add.make_args(numerator))))
    if right.expr.has(sp.Integral, sp.Piecewise):
        return
    places = [(form, total) for form in forms for total in sorted(form.atoms(sp.Add), key=sp.default_sort_key)]
    terms = [(form, total, term) for form, total in places for term in total.args][: 2 * _MOST_TERMS]
    terms.sort(key=lambda place: place[0] != place[1])  # A whole term says more than one inside a bracket.
    # One rounded number would fit some multiple of some term by chance.
    within = _WITHIN[:1] if agreement.typed.decimals and len(agreement.points) == 1 else _WITHIN
    scales = [sp.S.Zero, sp.S.NegativeOne, *(sp.Integer(n) ** k for n in within for k in (1, -1))]
    for scale in scales:
        for form, total, term in terms:
            if agreement.explained_by(_altered(form, {total: total + (scale - 1) * term})):
                kind = "omitted" if scale == 0 else "sign" if scale == -1 else "factor"
                named = (term,) if total == form else say("slips.term_in", term=term, part=total)
                yield Slip(kind, 6, say(f"slips.term_{kind}", term=named, k=scale))
                break


def _altered(form: sp.Expr, changes: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """Sympy would try to order the cases of a Max again, which is slow and may fail."""
    if not form.has(sp.Max, sp.Min, sp.Piecewise):
        return form.xreplace(changes)
    with sp.evaluate(False):
        return form.xreplace(changes)
