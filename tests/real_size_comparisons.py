"""One answer of one seeded structure, as the JSON gives it, against the numeric method.

The number is judged at the file's values. The formula is judged there and at other values, near and far, that meet its
printed assumptions. Both are read back from their text by sympy, so that the engine's own arithmetic has no say.
"""

import random
import re
from contextlib import suppress

import random_real_sizes
import sympy as sp

import rdm_symbolic as rdm
from rdm_symbolic.algebra.roots import greatest_root, least_root
from rdm_symbolic.api.reports import json_report
from rdm_symbolic.errors import RdmError, UndecidedError
from rdm_symbolic.model.quantities import Sizing
from rdm_symbolic.numeric import evaluate, solve_numerically

_ADVICE = re.compile(r"add assume = \[(.*?)\] \(or the reverse")
_DECADES = (0.3, 1, 3)


def solved(description):
    """A refusal that says what to assume is obeyed, and the advice must be accepted."""
    assumed = []
    for attempt in range(4):
        try:
            solution = rdm.Structure(**description, assume=assumed).solve()
            return solution._analysis, solution._results()[0]
        except UndecidedError as refusal:
            if attempt == 3 or not (advice := _ADVICE.search(str(refusal))):
                raise
            lines = re.findall('"(.*?)"', advice[1])
            assert not set(lines) <= set(assumed), f"the advice {lines} is given again"
            assumed = [*assumed, *lines]
        except rdm.InputError as refusal:
            assert "assume:" not in str(refusal) or "contradicts" in str(refusal), f"{assumed} is refused: {refusal}"
            raise


def read(text, symbols):
    def root(kind):
        return lambda polynomial, x: kind(*reversed(sp.Poly(polynomial, x).all_coeffs()))

    known = {**symbols, "greatest_root": root(greatest_root), "least_root": root(least_root)}
    known |= {kind.__name__: lambda *parts, kind=kind: kind(*parts, evaluate=False) for kind in (sp.Max, sp.Min)}
    return sp.sympify(text, locals=known)


def sides_of(assumption):
    """A Piecewise inside it has orders of its own."""
    signs = re.finditer("<=?", assumption)
    sign = next(x for x in signs if assumption.count("(", 0, x.start()) == assumption.count(")", 0, x.start()))
    return assumption[: sign.start()], assumption[sign.end() :]


def is_met(assumptions, values):
    with suppress(RdmError):  # A root that is not real.
        return all(evaluate(larger - smaller, values) >= 0 for smaller, larger in assumptions)
    return False


def other_values(start, pinned, assumptions, rng):
    """Values that meet the assumptions, ever farther from the start."""
    values, moving = dict(start), sorted(set(start) - set(pinned), key=str)
    for decades in _DECADES if moving else ():
        for _ in range(60):
            trial = dict(values)
            for x in rng.sample(moving, rng.randint(1, len(moving))):
                reach = min(decades, 1) if x.name in "aHh" else decades
                way = 1 if x.is_positive else rng.choice((1, -1))
                trial[x] = sp.Rational(f"{way * float(start[x]) * 10 ** rng.uniform(-reach, reach):.4g}")
            if is_met(assumptions, trial):
                yield (values := trial)
                break


def judge(result, number, values):
    problem, formula = result.analysis.problem, result.formula
    if isinstance(sizing := formula.single, Sizing):
        for factor in ("0.1", "0.9999999", "1.0000001", "10") if sizing.sense < 0 else ("0.9999999", "1.0000001", "3"):
            size = sp.Rational(factor) * sp.Rational(f"{float(number):.15g}")
            if not is_met(problem.assume, {**values, sizing.symbol: size}):
                continue
            numeric = solve_numerically(problem, {**values, sizing.symbol: size})
            holds = all(numeric.value(x.smaller) <= numeric.value(x.larger) for x in sizing.conditions)
            assert holds == ((float(factor) - 1) * sizing.sense < 0), f"{number} times {factor}, at {values}"
        return
    numeric = solve_numerically(problem, values)
    theirs = numeric.positions(formula) if formula.is_list else [numeric.value(formula)]
    ours = number if formula.is_list else [number]
    assert len(ours) == len(theirs), f"{ours} against {theirs}, at {values}"
    for a, b in zip(ours, theirs, strict=True):
        assert abs(a - b) <= 1e-8 * abs(b) + 1e-18 * numeric.scale(formula), f"{a} against {b}, at {values}"


def compare(kind, seed):
    """What the answer rests on."""
    description, sizes = random_real_sizes.problem(kind, seed)
    analysis, result = solved(description)
    entry = json_report(analysis, [result], [])["results"][result.label]
    sought = result.formula.single.symbol if isinstance(result.formula.single, Sizing) else None
    symbols = {name: sp.Symbol(name, positive=True) for name in sizes} | dict(analysis.problem.symbols)
    start = {symbols[name]: sp.Rational(f"{size:.10g}") for name, size in sizes.items()}
    has_number = entry["value"] is not None and set(sizes) <= {*description["values"], str(sought)}
    if has_number:
        judge(result, entry["value"], start)
    if not start:
        return "a number"
    if result.unknown_roots:
        return "an equation"
    formula = read(entry["expr"], symbols)
    assumptions = [[read(side, symbols) for side in sides_of(x)] for x in entry["assumptions"] if "<" in x]
    pinned = analysis.problem.values if result.holds_at_values_only else {}
    free = [pair for pair in assumptions if not sp.Tuple(*pair).has(sought or sp.Dummy())]
    assert not has_number or is_met(free, start), f"the values break {entry['assumptions']}"
    points = [start] if not has_number and is_met(free, start) else []
    for values in (*points, *other_values(start, pinned, free, random.Random(seed))):
        with suppress(rdm.errors.OutOfReachError):
            number = [evaluate(x, values) for x in formula] if result.formula.is_list else evaluate(formula, values)
            if sought is None or is_met(assumptions, {**values, sought: number}):
                judge(result, number, values)
    if entry.get("by_trial"):
        return "by trial"
    return "a number" if pinned else "proved"


def extremes(seed):
    return compare(random_real_sizes.extremes, seed)


def stresses(seed):
    return compare(random_real_sizes.stresses, seed)


def sizes(seed):
    return compare(random_real_sizes.sizes, seed)


def buckling(seed):
    return compare(random_real_sizes.buckling, seed)


def collapse(seed):
    return compare(random_real_sizes.collapse, seed)


COMPARISONS = {extremes: 2400, stresses: 600, sizes: 400, buckling: 700, collapse: 900}
