"""Buckling and plastic limits of one seeded structure, against the numeric method and against a float model."""

import random
import re
from contextlib import contextmanager, suppress

import random_limits
import sympy as sp
from meshed_model import Mesh

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import S
from rdm_symbolic.algebra.points import Point
from rdm_symbolic.energy.analysis import analyse
from rdm_symbolic.errors import InputError, NoClosedFormError, OutOfReachError, UndecidedError
from rdm_symbolic.model.questions import read_question, spell_quantity
from rdm_symbolic.model.survey import reactions_of
from rdm_symbolic.numeric import evaluate, solve_numerically
from rdm_symbolic.strength.plastic.studies import events

_NO_LIMIT = ("never collapses", "compress nothing")


def admissible(result, count):
    """The values given, then others up to twelve orders of magnitude apart, at which the printed assumptions hold."""
    problem, rng = result.analysis.problem, random.Random(0)
    if problem.values or not problem.symbols:
        yield dict(problem.values)
    if not problem.symbols or result.holds_at_values_only:
        return
    orders = [
        [sp.sympify(side, dict(problem.symbols)) for side in re.split("<=?", line)] for line in result.assumptions
    ]
    symbols = sorted(problem.symbols.values(), key=str)
    margins = sp.lambdify(symbols, [larger - smaller for smaller, larger in orders], "mpmath", dummify=True)
    values = [float(problem.values.get(x, 1)) for x in symbols]
    for _ in range(count):
        for _ in range(300):
            trial = [min(1e6, max(1e-6, x * 10 ** (rng.gauss(0, 2) * (rng.random() < 0.3)))) for x in values]
            if all(x.imag == 0 and x > 0 for x in margins(*trial)):
                values = trial
        if all(x.imag == 0 and x >= 0 for x in margins(*values)):
            yield {x: sp.Rational(f"{value:.12g}") for x, value in zip(symbols, values, strict=True)}


def against_numeric(solution, question, count=3):
    """The number at the first values. Where the engine finds no limit, the numeric method must find none."""
    problem = solution._analysis.problem
    formula = read_question(question, problem)
    try:
        result = solution._result(question)
    except InputError as error:
        if not any(words in str(error) for words in _NO_LIMIT):
            raise
        with suppress(InputError):
            found = solve_numerically(problem, _some_values(problem)).value(formula)
            raise AssertionError(f"{question} is {found}, but: {error}") from None
        return None
    for values in admissible(result, count):
        # At drawn values, the constant loads alone may bring it down, as a note warns.
        with suppress(*[OutOfReachError] * (values != problem.values)):
            numeric = solve_numerically(problem, values)
            theirs, ours = numeric.value(formula), evaluate(result.expr, values | result.roots_at(values))
            assert abs(ours - theirs) <= 1e-8 * numeric.scale(formula), f"{question}: {ours}, not {theirs}, at {values}"
    return result


def _some_values(problem):
    return problem.values or {x: sp.Rational(random_limits.VALUES[name]) for name, x in problem.symbols.items()}


def _against_mesh(result, kind, cuts):
    problem = result.analysis.problem
    values = _some_values(problem)
    ours = evaluate(result.expr, values | result.roots_at(values))
    theirs = getattr(Mesh(problem, values, cuts), kind)()
    assert abs(ours / theirs - 1) < 2e-4, f"{kind}: {ours}, but {theirs} on the mesh"


def _plane(seed):
    return (random_limits.frame, random_limits.beam, random_limits.truss)[seed // 3 % 3](seed)


def buckling_of_frames(seed):
    if result := against_numeric(rdm.Structure(**_plane(seed)).solve(), "buckling()"):
        _against_mesh(result, "buckling", 24)


def buckling_of_columns(seed):
    solution = rdm.Structure(**random_limits.column(seed)).solve()
    if against_numeric(solution, "buckling()"):
        with suppress(InputError, UndecidedError):
            against_numeric(solution, "effective_length(BC)", 1)


def collapse_of_frames(seed):
    if result := against_numeric(rdm.Structure(**_plane(seed)).solve(), "collapse()"):
        _against_mesh(result, "collapse", 120)


def history_of_frames(seed):
    _history(_plane(seed), seed)


def history_of_shafts_and_arches(seed):
    _history((random_limits.shaft, random_limits.arch)[seed // 3 % 2](seed), seed)


def _history(description, seed):
    solution, rng = rdm.Structure(**description).solve(), random.Random(seed)
    problem = solution._analysis.problem
    against_numeric(solution, "first_hinge()")
    if not against_numeric(solution, "collapse()", 1):
        return
    _events_are_admissible(solution)
    member = rng.choice(list(problem.members.values()))
    force, motion = ("Mt", "rx") if "Tp" in member.limits else ("N" if member.is_bar else "M", rng.choice(["ux", "uy"]))
    place = f"{motion}({member.ends[1]})" if member.is_bar else f"{motion}({member.name}, {_inside(solution, member)})"
    for stage in ("at_collapse", "residual"):
        for quantity in (f"{force}({member.name}, {member.ends[0]})", place):
            with _unless_documented():
                against_numeric(solution, f"{stage}({quantity})", 1)
    with _unless_documented():
        _residual_reactions_balance(solution, description)


@contextmanager
def _unless_documented():
    try:
        yield
    except NoClosedFormError as error:
        if not any(words in str(error) for words in ("travels", "yields again", "yield together")):
            raise


def _events_are_admissible(solution):
    """The factor grows up to that of the mechanism, and no force passes its limit on the way."""
    values = _some_values(solution._analysis.problem)
    analysis, point = solution._analysis, Point(values)
    analysis = analyse(analysis.problem.in_numbers()) if analysis.problem.values else analysis
    with analysis.field.scope():
        found, travelling = events(analysis)
    factors, final = [point(event.factor) for event in found], float(solution["collapse()"].subs(values))
    assert factors == sorted(factors) and factors[-1] < final * (1 + 1e-9), f"{factors} for {final}"
    assert travelling or factors[-1] > final * (1 - 1e-9), f"{factors} for {final}"
    for zone, force in (pair for event in found for pair in event.forces.items()):
        low, high = point(zone.low), point(zone.high)
        values = [point.moved({S: low + (high - low) * k / 24})(force) for k in range(25)]
        assert all(x * side < point(limit) * (1 + 1e-9) for x in values for side, limit in zone.limits.items())


def _residual_reactions_balance(solution, description):
    problem = solution._analysis.problem
    values, staying = _some_values(problem), [load for load in description["loads"] if load.get("constant")]
    rest = rdm.Structure(**description | {"loads": staying, "values": {}}).solve() if staying else None
    total, size = sp.zeros(6, 1), 1
    for reaction in reactions_of(problem):
        name, wrench = spell_quantity(reaction, problem), sp.zeros(6, 1)
        left = solution[f"residual({name})"] - (rest[name] if rest else 0)
        wrench[["Rx", "Ry", "Rz", "Mx", "My", "Mz"].index(name[:2])] = x = evaluate(left, values)
        place = sp.Matrix([*problem.nodes[reaction.node], 0][:3]).subs(values)
        total, size = total + wrench + sp.zeros(3, 1).col_join(place.cross(wrench[:3, 0])), size + abs(x)
    assert total.norm() < 1e-9 * size, f"the residual reactions add up to {list(total)}"


def formulas_far_from_their_values(seed):
    """Every symbol is free, and the values only choose the case: the formula must hold wherever it claims to."""
    kinds = (random_limits.frame, random_limits.beam, random_limits.truss, random_limits.column, random_limits.shaft)
    kind = kinds[seed % 5]
    solution = rdm.Structure(**kind(3000 + 3 * seed + 1)).solve()
    questions = {"column": ["buckling()"], "truss": ["buckling()", "collapse()", "first_hinge()"]}
    for question in questions.get(kind.__name__, ["collapse()", "first_hinge()"]):
        against_numeric(solution, question, 10)


def _inside(solution, member):
    first, second = (sp.Matrix(solution._analysis.problem.nodes[node]) for node in member.ends)
    return (second - first).norm() * 5 / 12 if member.is_straight else "pi/6"


COMPARISONS = {
    buckling_of_frames: 150,
    buckling_of_columns: 150,
    collapse_of_frames: 150,
    history_of_frames: 150,
    history_of_shafts_and_arches: 48,
    formulas_far_from_their_values: 100,
}
"""With the number of seeds that the benchmark draws."""
