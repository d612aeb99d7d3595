"""Signs are proved, never guessed. Z3 is the judge of what is true."""

import random

import pytest
import sympy as sp
import z3
from flint import arb

from rdm_symbolic.algebra.along import Along
from rdm_symbolic.algebra.calculus import kept_whole, lift
from rdm_symbolic.algebra.field import Field
from rdm_symbolic.algebra.parse import parse
from rdm_symbolic.algebra.points import Point
from rdm_symbolic.algebra.signs import compare, imply, known_sign
from rdm_symbolic.errors import UndecidedError


def exact(formula, *facts, values=None):
    def read(text):
        return lift(field, parse(text, lambda name: sp.Symbol(name, real=True, positive=name != "w" or None)))

    field = Field([], {parse(name): sp.Rational(x) for name, x in (values or {}).items()})
    for fact in facts:
        assert imply(*map(read, fact.split("<")), "given")
    return read(formula)


@pytest.mark.parametrize(
    ("formula", "facts"),
    [
        ("3 l^2 - 4 a^2", ["2a < l"]),
        ("l^3 - a^2 b", ["a < l", "b < l"]),
        ("a^2 - a b + b^2", []),
        ("a^4 - 3.9 a b^3 + 3 b^4", []),
        ("a^2 + b^2 + c^2 - a b - b c - 0.9 a c", []),
        ("P (a^2 - a l + l^2) + q (3 l^3 - 2 a l^2 + a^3)", []),
        ("a d - b c", ["b < a", "c < d"]),
        ("P a^2 - Q b^2", ["Q b < P a", "b < a"]),
        ("sqrt(l^2 + h^2) - h", []),
        ("l + h - sqrt(l^2 + h^2)", []),
        ("w^2 - w l + l^2", []),
        ("pi - 2 t", ["t < pi/2"]),
        ("t - sin(t) cos(t)", ["t < pi"]),
        ("cos(t) - cos(u)", ["t < u", "u < pi"]),
        ("cos(t) - sin(t)", ["t < pi/4"]),
        ("pi/2 - atan(h/l)", []),
        ("exp(a/l) - 1", []),
    ],
)
def test_textbook_inequalities_are_proved(formula, facts):
    x = exact(formula, *facts)
    assert (known_sign(x), known_sign(-x)) == (1, -1)


@pytest.mark.parametrize(
    ("formula", "facts"),
    [
        ("a^4 - 4.000001 a b^3 + 3 b^4", []),
        ("(k - 6e7)^2 - 1", []),
        ("1e30 + P - k q/1e30", []),
        ("a^2 + b^2 + c^2 - a b - b c - 1.000001 a c", []),
        ("l^2 - 4.000001 a^2", ["2a < l"]),
        ("w + l", []),
        ("cos(t) - sin(t)", ["t < 0.7854"]),
        ("sqrt(l^2 + h^2) - 0.70711 (l + h)", []),
    ],
)
def test_what_fails_only_narrowly_or_far_away_is_not_proved(formula, facts):
    assert known_sign(exact(formula, *facts)) is None


def _polynomial(rng, names, terms):
    def term():
        return f"({rng.randint(-6, 9)})*" + "*".join(rng.choices([*names, "1"], k=rng.randint(1, 3)))

    return " + ".join(term() for _ in range(terms))


def test_no_proof_is_wrong():
    rng, proved = random.Random(1), 0
    for _ in range(300):
        names = rng.choice(["ab", "abc", "abw"])
        reals = {name: z3.Real(name) for name in names}
        target, *facts = (_polynomial(rng, names, rng.randint(2, 4)) for _ in range(rng.randint(1, 3)))
        x, solver = exact(target), z3.Solver()
        for fact in facts:
            margin = lift(x.field, parse(fact, lambda name: sp.Symbol(name, real=True, positive=name != "w" or None)))
            x.field.record(x.field.zero, margin, "given")
        if side := known_sign(x):
            solver.add(*(reals[name] > 0 for name in names if name != "w"))
            solver.add(*(eval(fact, {}, reals) >= z3.RealVal(0) for fact in facts))
            solver.add(eval(target, {}, reals) * side < z3.RealVal(0))
            assert solver.check() == z3.unsat, (target, facts)
            proved += 1
    assert proved > 100


def test_the_values_settle_a_sign_and_it_is_recorded():
    x = exact("P a - 3e7", values={"P": 10**7, "a": 4})
    assert compare(x, x.field.zero, "") == 1
    assert [(fact.origin, fact.margin == x) for fact in x.field.facts] == [("values", True)]


def test_a_sign_that_only_trials_confirm_is_recorded():
    x = exact("cosh(a) + cos(a) - 1.5")
    assert known_sign(x) is None
    assert compare(x, x.field.zero, "") == 1
    assert [fact.origin for fact in x.field.facts] == ["trial"]


def test_an_open_sign_is_refused():
    x = exact("P - 40000")
    with pytest.raises(UndecidedError, match="40000 < P"):
        compare(x, x.field.zero, "it depends on a sign")


def test_a_max_is_not_taken_for_the_case_that_wins_near_one():
    a = exact("a")
    assert kept_whole(a.field, sp.Max(parse("a"), 1000)) - 1000


def test_no_zero_is_stepped_over():
    # Two zeros a millionth apart, a double one, and those of a fast wave.
    f = exact("(s - 0.3) (s - 0.300001) (s - 0.9)^2 sin(20 pi s/3) exp(s)")
    found = sorted({round(float(x), 7) for x in Along(f, Point({})).zeros(arb(0.31), arb(1))})
    assert found == [0.45, 0.6, 0.75, 0.9]
    close = Along(exact("(s - 0.3) (s - 0.300001) exp(s)"), Point({})).zeros(arb(0), arb(1))
    assert list(map(float, close)) == pytest.approx([0.3, 0.300001], rel=1e-14)
