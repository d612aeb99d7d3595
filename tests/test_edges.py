"""Problems at the edge of what has an answer: orders that change it, cusps, poles, roots with no closed form."""

import pytest
import sympy as sp
from support import same, solve

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import parse

SPAN = 'nodes = { A = [0, 0], B = ["l", 0] }\n'
BEAM = SPAN + 'members = { AB = { EI = "EI" } }\n'
CANTILEVER = BEAM + 'supports = { A = "fixed" }\n'
SIMPLE = BEAM + 'supports = { A = "pin", B = "roller" }\n'
PROPPED = BEAM + 'supports = { A = "fixed", B = "roller" }\n'
AT_A = 'loads = [{ on = "AB", at = "a", Fy = "-P" }]\n'


def test_each_side_of_a_load_has_its_own_elastic_line():
    # From tables of beams.
    line = solve(SIMPLE + AT_A)["uy(AB)"]
    assert same(line, "-P*(l - a)*s*(l^2 - (l - a)^2 - s^2)/(6*l*EI)", "s < a", "a < l")
    assert same(line, "-P*a*(l - s)*(l^2 - a^2 - (l - s)^2)/(6*l*EI)", "a < s", "s < l")


def test_the_deepest_point_of_a_propped_beam_changes_side():
    # From tables of beams: the two cases meet at a = (2 - sqrt(2)) l.
    either = solve(PROPPED + AT_A)["min(uy(AB))"]
    near, far = (solve(f'assume = ["{order}"]\n' + PROPPED + AT_A)["min(uy(AB))"] for order in ("a < l/2", "2l/3 < a"))
    assert same(near, "-P*a^2*(l - a)*sqrt((l - a)/(3*l - a))/(6*EI)", "a < l/2")
    assert same(far, "-P*(l - a)*(l^2 - (l - a)^2)^3/(3*EI*(3*l^2 - (l - a)^2)^2)", "2*l/3 < a", "a < l")
    for a, known in ((4, near), (8, far)):
        values = {x: {"a": a, "l": 10}.get(x.name, 1) for x in either.free_symbols}
        assert float(either.subs(values)) == pytest.approx(float(known.subs(values)))


@pytest.mark.parametrize("load", ["-q l/(s - l/2)", "-q l^2/(s - a)^2", "-q l/s"])
def test_an_unbounded_load_is_refused(load):
    with pytest.raises(rdm.InputError, match="vanish|infinite"):
        solve(CANTILEVER + f'loads = [{{ on = "AB", qy = "{load}" }}]')


def test_values_that_put_a_load_on_the_section_are_not_answered_from_the_wrong_side():
    solution = solve(CANTILEVER + AT_A + "values = { a = 1, l = 1, P = 2, EI = 3 }")
    assert solution.value("M(AB, B)") == 0
    with pytest.raises(rdm.InputError, match="write l for it"):
        solution["V(AB, B)"]


def test_a_vertical_tangent_at_the_springing():
    # A half circle under snow has the thrust 4 q R/(3 pi), from tables of arches.
    arch = SPAN + 'members = { AB = { EI = "EI", height = "sqrt(s*(l - s))" } }\nsupports = { A = "pin", B = "pin" }\n'
    assert same(solve(arch + 'loads = [{ on = "AB", qy = "-q", per = "projection" }]')["Rx(A)"], "2*q*l/(3*pi)")


def test_an_extreme_at_a_transcendental_root_is_given_in_decimals():
    # From the top, M = w R^2 (s sin s + cos(s)/2 - 1), which is greatest where tan s = -2 s.
    ring = """nodes = { A = [0, 0], B = [0, "2R"] }
        defaults = { arc = "pi", EI = "EI" }
        members = ["AB", "BA"]
        supports = { A = "pin" }
        loads = [{ on = ["AB", "BA"], qy = "-w" }]
    """
    s = sp.Symbol("s")
    root = sp.nsolve(sp.sin(s) + 2 * s * sp.cos(s), s, 1.8)
    coefficient, rest = solve(ring)["max(M(AB))"].as_coeff_Mul()
    assert float(coefficient) == pytest.approx(float(root * sp.sin(root) + sp.cos(root) / 2 - 1))
    assert same(rest, "w*R^2")


def test_two_bars_at_two_angles_give_the_sine_of_their_sum():
    # Lami's theorem.
    bars = """assume = ["alpha < pi/2", "beta < pi/2"]
        defaults = { bar = true, EA = "EA" }
        nodes = { O = [0, 0], A = ["-h tan(alpha)", "h"], B = ["h tan(beta)", "h"] }
        members = ["OA", "OB"]
        supports = { A = "pin", B = "pin" }
        loads = [{ at = "O", Fy = "-P" }]
    """
    assert str(solve(bars)["N(OB, 0)"]) == "P*sin(alpha)/sin(alpha + beta)"


def test_an_order_settled_by_values_is_stated_plainly():
    solution = solve(SIMPLE + AT_A + "values = { a = 1, l = 3, P = 2, EI = 3 }")
    assert solution.assumptions("max(abs(V()))") == ["a <= l", "2*a <= l"]


def test_a_cycloid_has_its_length_in_closed_form():
    # One arch of a cycloid is 8 a long, so each support carries half of that weight.
    arch = """nodes = { A = [0, 0], B = ["2 pi a", 0] }
        members = { AB = { EI = "EI", path = ["a*(s - sin(s))", "a*(1 - cos(s))"], until = "2 pi" } }
        supports = { A = "pin", B = "pin" }
        loads = [{ on = "AB", qy = "-q" }]
    """
    solution = solve(arch)
    assert same(solution["Ry(A)"], "4*q*a")
    assert not solution["Rx(A)"].has(sp.Integral)
    assert solution.verify("Rx(A)")["Rx(A)"] >= 12


def test_a_clamped_arch_sheds_the_factor_that_its_sines_hide():
    # The numeric method vouches for the value; the form to match is the one that the elastic centre gives.
    arch = """assume = ["t < pi/2"]
        nodes = { A = ["-R sin(t)", "R cos(t)"], B = ["R sin(t)", "R cos(t)"] }
        members = { AB = { arc = "-2*t", EI = "EI" } }
        supports = { A = "fixed", B = "fixed" }
        loads = [{ on = "AB", at = "t", Fy = "-P" }]
    """
    known = "P*sin(t)*(2 - 2*cos(t) - t*sin(t))/(2*(t^2 + t*sin(t)*cos(t) - 2*sin(t)^2))"
    solution = solve(arch)
    assert solution.verify("Rx(A)")["Rx(A)"] == 20
    assert sp.count_ops(solution["Rx(A)"]) <= sp.count_ops(parse(known))


def test_a_stiffness_that_follows_any_power():
    # The integral of P (l - s)^2 l^n/(EI (l - s)^n), by hand.
    beam = SPAN + 'members = { AB = { EI = "EI (1 - s/l)^n" } }\nsupports = { A = "fixed" }\nassume = ["n < 3"]\n'
    assert str(solve(beam + 'loads = [{ at = "B", Fy = "P" }]')["uy(B)"]) == "P*l**3/(EI*(3 - n))"


def test_a_stiffness_that_follows_a_cosine():
    # cos^2/(1 + cos) = cos - 1 + 1/(1 + cos), whose integral over a quarter turn is 2 - pi/2.
    hook = """nodes = { A = ["R", 0], B = [0, "R"] }
        members = { AB = { arc = "pi/2", EI = "EI (1 + cos(s))" } }
        supports = { A = "fixed" }
        loads = [{ at = "B", Fy = "-P" }]
    """
    assert solve(hook)["uy(B)"].expand() == parse("-P*R^3*(2 - pi/2)/EI").expand()
