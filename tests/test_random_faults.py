"""Faults that random structures showed: integrals on tilted curves, waves of several beds, and lost digits."""

import comparisons
import pytest
import sympy as sp
from mpmath import mp
from support import same, solve

from rdm_symbolic.algebra.calculus import lift, unevaluated_integral
from rdm_symbolic.algebra.field import Field
from rdm_symbolic.algebra.integrals import integral, running_integral
from rdm_symbolic.algebra.parse import S, parse
from rdm_symbolic.algebra.tree import expanded
from rdm_symbolic.numeric import evaluate


def _by_mpmath(expr, low, high):
    with mp.workdps(20):
        return mp.quad(sp.lambdify(S, expr, "mpmath"), mp.linspace(mp.mpf(sp.N(low, 25)), mp.mpf(sp.N(high, 25)), 9))


@pytest.mark.parametrize(
    ("formula", "is_elementary"),
    [
        ("cos(s)^3/(3 + cos(s) - 2*sin(s))", True),
        ("sin(2*s)/(sin(2*s) - 2)", True),
        ("(1 + sin(s) + cos(s))^3/(1 + cos(s)^2)", True),
        ("(sin(s) + cos(s))/(cos(s)^2 - 3)", True),
        ("cos(s)^4/(2 + sin(s)*cos(s) + cos(s)^2)", True),
        ("s*cos(s)^3/(2 + sin(s)*cos(s))", False),
        ("s^5/(s^2 + 1)/(s^2 + 2)", True),
        # Both factors hold the sine, so that their product is changed by sin² = 1 - cos².
        ("cos(s)/(2 + sin(s))/(3 - sin(s) + cos(s))", False),
    ],
)
def test_ratios_over_most_of_a_turn(formula, is_elementary):
    field, expr, ends = Field([]), parse(formula), (sp.pi / 6, 7 * sp.pi / 4)
    f = lift(field, sp.numer(expr))
    for factor in sp.Mul.make_args(sp.denom(expr)):
        f /= lift(field, factor)
    found = expanded(integral(f, *(lift(field, end) for end in ends)))
    assert found.has(sp.Integral) != is_elementary
    assert abs(evaluate(found, {}) - _by_mpmath(expr, *ends)) < 1e-14


def test_a_half_ring_of_varying_section():
    """M = P R (1 + cos s), and (1 + cos)²/(2 + cos) is cos + 1/(2 + cos), whose integral is π/√3."""
    solution = solve(
        """
        nodes = { A = ["R", 0], B = ["-R", 0] }
        members.AB = { arc = "pi", EI = "EI*(2 + cos(s))" }
        supports = { A = "fixed" }
        loads = [{ at = "B", Fy = "P" }]
        """
    )
    assert same(solution["uy(B)"], "pi*P*R^3/(sqrt(3)*EI)")


def test_an_integral_inside_another_goes_by_parts():
    field, inner = Field([]), 1 / sp.sqrt(1 + sp.cos(S) ** 2)
    running = running_integral(lift(field, inner), field.zero, field.pi)
    found = expanded(integral(running * lift(field, sp.sin(S)), field.zero, field.pi))
    assert not any(len(part.limits) > 1 or part.function.has(sp.Integral) for part in found.atoms(sp.Integral))
    assert abs(evaluate(found, {}) - _by_mpmath(inner * (1 + sp.cos(S)), 0, sp.pi)) < 1e-14


def test_an_unevaluated_integral_is_read_back():
    field = Field([])
    running = unevaluated_integral(lift(field, 1 / sp.sqrt(1 + sp.cos(S) ** 2)), field.zero, field.s.value)
    assert lift(field, expanded(running)) == running


def test_a_peaked_integral_does_not_pass_for_zero():
    """The integral of 1/(1 + n² s²) from 0 to 1 is atan(n)/n."""
    field, n = Field([]), 2000
    peaked = unevaluated_integral(lift(field, 1 / (1 + n**2 * S**2)), field.zero, field.one)
    known = lift(field, sp.atan(n) / n)
    assert peaked == known
    assert peaked != known + known / 10**6


def test_a_helix_whose_section_is_not_round():
    """Its reactions once held s."""
    comparisons.space_against_numeric(229)


def test_the_numeric_method_keeps_its_digits_on_a_sloping_member_that_is_partly_rigid():
    comparisons.space_against_numeric(398)


def test_two_spans_on_one_bed_share_their_waves():
    """A uniform load sinks a free beam by q/k, wherever it is cut."""
    solution = solve(
        """
        nodes = { A = [0, 0], B = ["5*l", 0], C = ["15*l", 0] }
        defaults = { EI = "EI", foundation = "k" }
        members = { AB = {}, BC = {} }
        supports = { A = { ux = 0 } }
        loads = [{ on = "AB", qy = "-q" }, { on = "BC", qy = "-q", to = "5*l" }, { on = "BC", qy = "-q", from = "5*l" }]
        """
    )
    assert same(solution["uy(B)"], "-q/k")
