"""Properties of sections, against the formulas of any table of sections."""

import pytest
import sympy as sp
from support import same, solve

import rdm_symbolic as rdm
from rdm_symbolic import Section

FLANGED = {"b": "b", "h": "h", "tf": "e", "tw": "t"}
ANGLE = [[0, 0], [60, 0], [60, 10], [10, 10], [10, 100], [0, 100]]

KNOWN = {
    "rectangle": (
        {"shape": "rectangle", "b": "b", "h": "h"},
        {"A": "b h", "Iz": "b h^3/12", "Iy": "h b^3/12", "Wz": "b h^2/6", "Zz": "b h^2/4", "shape_factor": "3/2"},
    ),
    "circle": (
        {"shape": "circle", "r": "R"},
        {"Iz": "pi R^4/4", "iz": "R/2", "shape_factor": "16/(3 pi)", "Wt": "pi R^3/2", "Zt": "2 pi R^3/3"},
    ),
    "tube": (
        {"shape": "tube", "D": "D", "d": "d"},
        {"Iz": "pi (D^4 - d^4)/64", "J": "pi (D^4 - d^4)/32", "Zz": "(D^3 - d^3)/6"},
    ),
    "box": (
        {"shape": "box", **FLANGED},
        {"Iz": "(b h^3 - (b - 2t)(h - 2e)^3)/12", "J": "2 e t (b - t)^2 (h - e)^2/((b - t) t + (h - e) e)"},
    ),
    "I": (
        {"shape": "I", **FLANGED},
        {"Iz": "(b h^3 - (b - t)(h - 2e)^3)/12", "Zz": "b e (h - e) + t (h - 2e)^2/4"},
    ),
    "turned I": ({"shape": "I", "turned": True, **FLANGED}, {"Iz": "(2 e b^3 + (h - 2e) t^3)/12", "Asz": "h t"}),
    # By hand: two rectangles of 5a², whose centroids lie 3a apart.
    "T": (
        {"shape": "T", "b": "5a", "h": "6a", "t": "a"},
        {"yG": "4a", "Iz": "100 a^4/3", "Wz": "25 a^3/3", "Zz": "15 a^3"},
    ),
    "triangle, clockwise": (
        {"points": [[0, 0], [0, "h"], ["b", 0]]},
        {"yG": "h/3", "Iz": "b h^3/36", "Iyz": "-b^2 h^2/72", "Zz": "b h^2 (2 - sqrt(2))/6"},
    ),
    "diamond": ({"points": [["a", 0], [0, "a"], ["-a", 0], [0, "-a"]]}, {"Iz": "a^4/3", "shape_factor": "2"}),
    # By hand, from the rectangles 10 by 100 and 50 by 10.
    "angle": (
        {"points": ANGLE},
        {
            **{"yG": "35", "zG": "15", "Iz": "1512500", "Iy": "412500", "Iyz": "-450000"},
            **{"I1": "962500 + 50000 sqrt(202)", "principal_angle": "atan(9/11)/2"},
        },
    ),
    "disc with a hole": (
        {"parts": [{"shape": "circle", "r": "2a"}, {"shape": "circle", "r": "a", "at": [0, "a"], "hole": True}]},
        {"yG": "-a/3", "Iz": "29 pi a^4/12", "Iy": "15 pi a^4/4"},
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_properties(name):
    description, known = KNOWN[name]
    section = Section(**description)
    for key, formula in known.items():
        assert same(section[key], formula), f"{key} = {section[key]}"


@pytest.mark.parametrize(("ratio", "stiffness", "modulus"), [(1, 0.141, 0.208), (2, 0.229, 0.246), (10, 0.312, 0.312)])
def test_a_rectangle_in_torsion_has_saint_venants_coefficients(ratio, stiffness, modulus):
    section = Section(shape="rectangle", b=1, h=ratio)
    assert section.value("J") == pytest.approx(stiffness * ratio)
    assert section.value("Wt") == pytest.approx(modulus * ratio)


def test_the_shape_factor_of_an_I_with_units():
    section = Section(shape="I", b="150 mm", h="300 mm", tf="10.7 mm", tw="7.1 mm")
    assert section.value("Iz") == pytest.approx((0.15 * 0.3**3 - 0.1429 * 0.2786**3) / 12)
    assert 1.1 < section.value("shape_factor") < 1.2


CANTILEVER = """
nodes = { A = [0, 0], B = ["l", 0] }
members = { AB = { E = "E", nu = "nu", section = { shape = "rectangle", b = "b", h = "h" } } }
supports = { A = "fixed" }
loads = [{ at = "B", Fx = "F", Fy = "-P" }]
"""


def test_a_member_takes_its_stiffnesses_from_its_section():
    solution = solve(CANTILEVER)
    assert same(solution["uy(B)"], "-4 P l^3/(E b h^3) - 12 (1 + nu) P l/(5 E b h)")
    assert same(solution["ux(B)"], "F l/(E b h)")
    assert any("shear area is approximate" in note for note in solution.notes)


def test_neglect_leaves_those_energies_out():
    solution = solve('neglect = ["axial", "shear"]' + CANTILEVER)
    assert same(solution["uy(B)"], "-4 P l^3/(E b h^3)")
    assert solution["ux(B)"] == 0
    assert not solution.notes


def test_a_plastic_axis_through_a_round_hole():
    """The value is that of the sectionproperties package."""
    hole = {"shape": "circle", "d": "4a", "at": ["a/2", "1.2a"], "hole": True}
    modulus = Section(parts=[{"shape": "circle", "d": "10a"}, hole])["Zz"]
    assert float(modulus.subs(*modulus.free_symbols, 10)) == pytest.approx(147604.64, rel=1e-6)


def test_the_callers_symbols_come_back():
    a = sp.Symbol("a")
    assert Section(shape="square", a=a)["Iz"] == a**4 / 12


@pytest.mark.parametrize(
    ("description", "words"),
    [
        ({"shape": "tube", "D": 1, "d": 2}, "no such shape"),
        ({"shape": "rectangle", "b": "b"}, "takes b, h"),
        ({"points": [[0, 0], [1, 1], [1, 0], [0, 2]]}, "crosses itself"),
        ({"parts": [{"shape": "square", "a": 2}, {"shape": "square", "a": 2, "at": [1, 0]}]}, "overlap"),
        ({"parts": [{"shape": "square", "a": 2}, {"shape": "circle", "d": 1, "at": [3, 0], "hole": True}]}, "hole"),
    ],
)
def test_impossible_sections_are_refused(description, words):
    with pytest.raises(rdm.InputError, match=words):
        Section(**description)["A"]
