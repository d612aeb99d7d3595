"""Buckling and plastic limits: on seeded structures, and where a formula fails only at some values of its symbols."""

import limit_comparisons
import pytest
import sympy as sp
from support import same, solve

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import parse

MAST = 'nodes = { A = [0, 0], B = [0, "L"] }\nmembers.AB = { EI = "EI", Mp = "Mp" }\n'
GUYED = 'supports = { A = "pin", B = { kx = "k" } }\nloads = [{ at = "B", Fy = "-P" }]\n'


@pytest.mark.parametrize(
    ("name", "seed"),
    [
        ("buckling_of_frames", 3),
        ("buckling_of_frames", 11),
        ("buckling_of_columns", 35),
        ("collapse_of_frames", 14),
        ("history_of_frames", 1),
        ("history_of_frames", 8),
        ("history_of_shafts_and_arches", 2),
        ("formulas_far_from_their_values", 4),
    ],
)
def test_seeded_structures(name, seed):
    getattr(limit_comparisons, name)(seed)


def test_a_hinge_that_unloads():
    """By hand, in units of Mp and l, with R the prop's reaction: M(D) = R, M(C) = 2R - P and M(A) = 3R - 3P.

    R = 2P/3 until C yields at P = 3. Then R = (P + 1)/2 until D yields at P = 4, when the prop's compatibility gives
    C a kink of 3/4. A mechanism on C and D would close that kink, so C unloads: R stays 5/2, until A yields at P = 9/2.
    D has then moved by the moment of the curvatures, -49/12, and by the kink.
    """
    solution = solve(
        """
        nodes = { A = [0, 0], E = ["4l/5", 0], C = ["l", 0], D = ["2l", 0], B = ["3l", 0] }
        defaults = { EI = "EI" }
        members = { AE = { Mp = "6Mp" }, EC = { Mp = "Mp" }, CD = { Mp = "5Mp/2" }, DB = { Mp = "3Mp" } }
        supports = { A = "fixed", B = "roller" }
        loads = [{ at = "C", Fy = "-P" }, { at = "D", Fy = "-P" }]
        """
    )
    known = {
        "first_hinge()": "3Mp/(P l)",
        "collapse()": "9Mp/(2P l)",
        "at_collapse(M(EC, C))": "Mp/2",
        "at_collapse(uy(D))": "-10Mp l^2/3EI",
        "at_collapse(Ry(B))": "5Mp/(2l)",
    }
    for quantity, answer in known.items():
        assert same(solution[quantity], answer), quantity


def test_a_mode_that_governs_only_at_the_edge_of_an_assumption():
    modes = solve('assume = ["k L^3 < 10 EI"]\n' + MAST + GUYED)["buckling()"]
    assert modes == sp.Min(parse("k L"), parse("pi^2 EI/L^2")) / parse("P")


def test_a_mode_that_governs_only_beside_a_number_in_si_units():
    modes = solve(MAST.replace('"L"', '"3 m"').replace('"EI"', '"2e7 N*m^2"') + GUYED)["buckling()"]
    assert modes == sp.Min(parse("3k"), parse("2e7 pi^2/9")) / parse("P")


@pytest.mark.parametrize("quantity", ["first_hinge()", "collapse()"])
def test_a_hinge_that_forms_only_beside_a_number_in_si_units(quantity):
    stepped = """
        nodes = { A = [0, 0], B = ["4 m", 0], C = ["8 m", 0] }
        members = { AB = { EI = "EI", Mp = "9000 kN*m" }, BC = { EI = "EI", Mp = "Mp" } }
        supports.A = "fixed"
        loads = [{ at = "C", Fy = "-P" }]
    """
    with pytest.raises(rdm.UndecidedError, match="4500000 < Mp"):
        solve(stepped)[quantity]


def test_a_guide_that_turns_buckles_a_bar_in_tension():
    """Two rigid bars l turn by a about a spring and a pin. Their guide slides 2 l a, so the ends part by l a^2."""
    bars = """
        nodes = { A = [0, 0], B = ["l", 0], C = ["2l", 0] }
        members = { AB = {}, BC = { release = { B = "V" } } }
        supports = { A = { ux = 0, uy = 0, krz = "k" }, C = "roller" }
        loads = [{ at = "C", Fx = "P" }]
    """
    assert same(solve(bars)["buckling()"], "k/(2 P l)")


def test_opposed_loads_state_which_is_the_greater():
    result = solve(MAST + 'supports.A = "fixed"\nloads = [{ at = "B", Fy = "Q - P" }]')._result("buckling()")
    assert same(result.expr, "pi^2 EI/(4 L^2 (P - Q))") and result.assumptions == ["Q <= P"]


def test_a_growing_load_does_not_save_what_has_already_fallen():
    loads = 'loads = [{ at = "B", Fx = "-P" }, { at = "B", Fx = "2Mp/L", constant = true }]'
    with pytest.raises(rdm.InputError, match="constant loads alone"):
        solve(MAST + 'supports.A = "fixed"\n' + loads)["collapse()"]


def test_the_twist_inside_a_stretch_that_yields_throughout_is_refused():
    shaft = """
        nodes = { A = [0, 0, 0], C = ["l", 0, 0], B = ["3l", 0, 0] }
        members = ["AC", "CB"]
        defaults = { GJ = "GJ", Tp = "Tp" }
        supports = { A = "fixed", B = "fixed" }
        loads = [{ at = "C", Mx = "T" }]
    """
    assert same(solve(shaft)["at_collapse(rx(C))"], "2Tp l/GJ")
    with pytest.raises(rdm.NoClosedFormError, match="yield together"):
        solve(shaft)["at_collapse(rx(AC, l/2))"]
