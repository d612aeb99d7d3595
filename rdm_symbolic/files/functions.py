"""The functions that a caller's sympy expression may hold. The engine would take any other for a smooth one.

A step is Heaviside, sign, Max, Min, Piecewise or a SingularityFunction of order 0 or more. An impulse is DiracDelta or
a SingularityFunction of negative order.
"""

from collections.abc import Callable
from functools import reduce
from itertools import combinations
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..algebra.admissible import abridged, checked_real
from ..algebra.parse import S
from ..algebra.roots import OuterRoot
from ..errors import InputError
from ..statics.branches import conditions_of, holds

STEPS = (sp.Heaviside, sp.sign, sp.Max, sp.Min, sp.Piecewise, sp.SingularityFunction)
_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_ORDINARY = (
    *(getattr(sp, f"{inverse}{name}{h}") for inverse in ("", "a") for name in _CIRCULAR for h in ("", "h")),
    *(sp.Symbol, sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, sp.Abs, sp.atan2, sp.sinc, OuterRoot),
)
_CONDITIONS = (sp.functions.elementary.piecewise.ExprCondPair, Boolean)


def is_stepped(value: Any) -> bool:
    return isinstance(value, sp.Expr) and value.has(*STEPS, sp.DiracDelta)


def refuse_impulses(expr: sp.Expr) -> None:
    """Before s is known to be positive, since sympy then drops one at s = 0."""
    if found := _impulses(expr):
        raise InputError(f"{found[0]} is a point load, and stands only in a spread load, as qy; remove it here")


def understood(expr: sp.Expr) -> sp.Expr:
    """The same formula, with abs(...) for its steps. A jump along a member is refused."""
    _refuse_unknown(expr)
    if not expr.has(*STEPS):
        return expr
    expr = expr.replace(lambda part: isinstance(part, sp.Max | sp.Min) and not _may_stay(part), _extreme_by_abs)
    expr = expr.replace(lambda part: isinstance(part, STEPS) and not _may_stay(part), _as_piecewise)
    if not expr.has(sp.Piecewise):
        return expr
    return sp.Add(*map(_branches_by_abs, terms_of(expr)))


def with_steps(expr: sp.Expr, adopted: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """A caller's load or stiffness, with a Piecewise for each step along the member and a DiracDelta for each impulse.

    `adopted` gives our own symbol for one of the caller's, and a fraction for a float.
    """
    ours = {leaf: adopted(leaf) for leaf in sorted(expr.free_symbols | expr.atoms(sp.Float), key=str)}
    impulses = {call: _as_dirac(call, ours) for call in _impulses(expr)}
    # Hidden meanwhile, or sympy would drop one at s = 0.
    hidden = {call: sp.Dummy(real=True) for call in impulses}
    ours_only = expr.xreplace({**ours, **hidden})
    _refuse_unknown(sp.Tuple(ours_only, *(dirac.args[0] for dirac in impulses.values())))
    ours_only = ours_only.replace(lambda part: isinstance(part, STEPS), _along_a_member)
    return checked_real(ours_only, str(expr)).xreplace({hidden[call]: dirac for call, dirac in impulses.items()})


def terms_of(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    """Of q (A + B), q A and q B; but what holds no Piecewise stays as it is written."""
    whole = {part: sp.Dummy() for part in expr.atoms(sp.Add) if not part.has(sp.Piecewise)}
    terms = sp.Add.make_args(sp.expand_mul(expr.xreplace(whole), deep=False))
    return tuple(term.xreplace({dummy: part for part, dummy in whole.items()}) for term in terms)


def _impulses(expr: sp.Expr) -> list[sp.Expr]:
    singular = (call for call in expr.atoms(sp.SingularityFunction) if call.args[2].is_negative)
    return sorted((*expr.atoms(sp.DiracDelta), *singular), key=str)


def _as_dirac(call: sp.Expr, ours: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    args = [x.xreplace(ours) for x in call.args]
    if isinstance(call, sp.SingularityFunction):
        argument, order = args[0] - args[1], -args[2] - 1
    else:
        argument, order = args[0], args[1] if len(args) > 1 else 0
    if order not in (0, 1):
        raise InputError(f"{call} is neither a point force nor a couple; keep to those, or write a hinge")
    if not argument.has(S):
        raise InputError(f"{call} does not hold s, the position on a member; write it in s")
    return sp.DiracDelta(argument, order, evaluate=False)


def _refuse_unknown(expr: sp.Basic) -> None:
    if isinstance(expr, sp.Integral):
        if S in expr.free_symbols or expr.has(*STEPS) or any(len(limit) != 3 for limit in expr.limits):
            raise InputError(f"{abridged(str(expr))} cannot stay an integral here; work it out first, with .doit()")
    elif isinstance(expr, sp.CRootOf) or (expr.is_Atom and expr.is_number):
        return
    elif not isinstance(expr, (*_ORDINARY, *STEPS, *_CONDITIONS, sp.Tuple)) and not (
        expr.is_Function and expr.is_number
    ):
        is_pending = isinstance(expr, sp.Derivative | sp.Sum | sp.Product | sp.Limit | sp.Subs | sp.UnevaluatedExpr)
        cure = "use sqrt, Abs, exp, log, sin, cos, tan and their inverse and hyperbolic forms"
        if is_pending:
            cure = "work it out first, with .doit()"
        raise InputError(f"{type(expr).__name__}, in {abridged(str(expr))}, is not a known function; {cure}")
    for argument in expr.args:
        _refuse_unknown(argument)


def _switches(step: sp.Expr) -> list[sp.Expr]:
    """The formulas at whose change of sign it changes."""
    if isinstance(step, sp.Max | sp.Min):
        return [a - b for a, b in combinations(step.args, 2)]
    if isinstance(step, sp.SingularityFunction):
        return [step.args[0] - step.args[1]]
    if isinstance(step, sp.Piecewise):
        return [test.lhs - test.rhs for test in conditions_of(step)]
    return [step.args[0]]


def _may_stay(step: sp.Expr) -> bool:
    """Whether a step is a constant that the engine can carry, as Max(a, b)."""
    return not step.has(S, sp.Piecewise, sp.SingularityFunction)


def _along_a_member(step: sp.Expr) -> sp.Expr:
    """A step in x, as sympy's Beam has it, would be taken for a constant."""
    for switch in _switches(step):
        is_in_x = any(symbol.name == "x" for symbol in switch.free_symbols) and not isinstance(step, sp.Max | sp.Min)
        if not switch.has(S) and (is_in_x or isinstance(step, sp.SingularityFunction)):
            raise InputError(f"{step} does not step along s, the position on a member; write it in s")
    return _as_piecewise(step) if step.has(S, sp.Piecewise) else understood(step)


def _as_piecewise(step: sp.Expr) -> sp.Expr:
    if isinstance(step, sp.Piecewise):
        return step
    if isinstance(step, sp.Max | sp.Min):
        wins = sp.Ge if isinstance(step, sp.Max) else sp.Le
        return reduce(lambda a, b: sp.Piecewise((a, wins(a, b)), (b, True)), step.args)
    (switch,) = _switches(step)
    if isinstance(step, sp.SingularityFunction):
        return sp.Piecewise((switch ** step.args[2], switch > 0), (0, True))
    return sp.Piecewise((1, switch > 0), (-1 if isinstance(step, sp.sign) else 0, True))


def _extreme_by_abs(step: sp.Expr) -> sp.Expr:
    sense = 1 if isinstance(step, sp.Max) else -1
    return reduce(lambda a, b: (a + b + sense * sp.Abs(a - b)) / 2, step.args)


def _branches_by_abs(term: sp.Expr) -> sp.Expr:
    """A term that is one formula on each side of one switch g gains (g + |g|)/2 times their difference over g."""
    if not (tests := conditions_of(term)):
        return term
    switch = tests[0].lhs - tests[0].rhs
    below, above = (term.xreplace({tests[0]: holds(tests[0], side)}) for side in (-1, 1))
    if below.has(sp.nan) or above.has(sp.nan):
        raise InputError("a Piecewise here must have a value everywhere; end it with a branch such as (0, True)")
    below, above = _branches_by_abs(below), _branches_by_abs(above)
    rate = sp.cancel((above - below) / switch)
    if switch.has(S) and sp.denom(rate).has(S):
        raise InputError(
            "a formula that changes abruptly along a member is solved only in a spread load, an imposed strain, or a "
            "stiffness such as EI; put a node where it changes and give each member its own formula, or smooth it"
        )
    return below + rate * (switch + sp.Abs(switch)) / 2
