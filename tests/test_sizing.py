"""Stresses, the most stressed section and sizing, against a course's worked examples and derivations by hand."""

import csv
import math
import re

import pytest
from support import ROOT, same, solve

import rdm_symbolic as rdm
from rdm_symbolic.cli import main

FOLDER = ROOT / "examples/sizing"

# Formulas, or numbers in SI units.
PUBLISHED = {
    "bent-cantilever": {"sigma_max": "6 P l/a^3 + P/a^2", "P_max": "sigma_e/(6l/a^3 + 1/a^2)", "a_min": 0.050493},
    # By hand: σ = P l (Iy y - Iyz z)/(Iy Iz - Iyz²), at the inner corner of the top of the long leg.
    "angle": {"sigma_max": "(P l/a^3) (41.25*6.5 - 45*0.5)/(41.25*151.25 - 45^2)", "P_max": 1830.0},
    "exam": {"h_min": (1500 * 12 * 2000 * 4**3 / (384 * 11e9 * 0.075)) ** (1 / 3)},
    "shaft": {"D_min": 0.08134, "smallest(D, tau(AB) <= tau_a)": "(16 C/(pi tau_a))^(1/3)"},
    "hollow-shaft": {"d_max": 0.06836},
    "overhang": {"R_min": "(4 P l/(pi sigma_e))^(1/3)"},
    # The corner moment is P h/2.
    "portal": {"sigma(AC, C)": "P h eta/2J + P h/(S l)", "sigma(CD, C)": "P h eta/2J + P/2S"},
    "ring": {
        "sigma(AB, A)": "(16 a P/(pi d^3)) (1 - 2/pi + d/8a)",
        "sigma(AB, B)": "(16 a P/(pi d^3)) (2/pi)",
    },
    "tee-frame": {"sigma_max": "P l eta/J", "P_max": "sigma_e J/(l eta)"},
    # By hand: I = 100a⁴/3, the fibres lie at 2a and 4a, and the first moment at the centroid is 8a³.
    "tee-beam": {
        **{"t_max": "3 q l^2/(200 a^3)", "c_max": "3 q l^2/(400 a^3)", "tau_max": "3 q l/(25 a^2)"},
        "q_max": 384 * 210e9 * (100 * 0.02**4 / 3) / (1500 * 27),
    },
}


def example(name):
    return rdm.load(FOLDER / f"{name}.toml").solve()


def agrees(solution, known):
    for quantity, answer in known.items():
        if isinstance(answer, str):
            assert same(solution[quantity], answer), f"{quantity} = {solution[quantity]}"
        else:
            assert solution.value(quantity) == pytest.approx(answer, rel=1e-4), quantity


def test_every_example_has_known_results():
    assert {path.stem for path in FOLDER.glob("*.toml")} == set(PUBLISHED)


@pytest.mark.parametrize("name", PUBLISHED)
def test_examples(name):
    solution = example(name)
    agrees(solution, PUBLISHED[name])
    assert "\\boxed" in solution.derivation().latex()


def test_the_hollow_shaft_saves_about_twenty_kilograms():
    solid, bore = example("shaft").value("D_min"), example("hollow-shaft").value("d_max")
    assert 7800 * math.pi * (solid**2 - 0.09**2 + bore**2) / 4 == pytest.approx(20, abs=0.6)


@pytest.mark.parametrize(("order", "axial"), [("l < 2*h", "P h/(S l)"), ("2*h < l", "P/2S")])
def test_the_proportions_choose_the_section_of_the_portal(order, axial):
    solution = solve(f'assume = ["{order}"]\n' + (FOLDER / "portal.toml").read_text(encoding="utf-8"))
    assert same(solution["sigma_max"], f"P h eta/2J + {axial}")


BEAM = {"nodes": {"A": [0, 0], "B": ["l", 0]}, "supports": {"A": "pin", "B": "roller"}}
CANTILEVER = {**BEAM, "supports": {"A": "fixed"}}
RECTANGLE = {"shape": "rectangle", "b": "b", "h": "h"}
SPREAD, AT_TIP = [{"on": "AB", "qy": "-q"}], [{"at": "B", "Fy": "-P"}]
HOLDS = "max(sigma()) <= f"

# The structure, its member, its loads, and answers derived by hand.
BY_HAND = {
    "joist": (
        *(BEAM, {"section": RECTANGLE}, SPREAD),
        {f"largest(l, {HOLDS})": "sqrt(4 b h^2 f/3q)", "tau(AB, 0, y)": "-3 q l (h^2/4 - y^2)/(b h^3)"},
    ),
    "own weight": (
        *(CANTILEVER, {"section": RECTANGLE}, [*AT_TIP, {"on": "AB", "qy": "-g b h"}]),
        {f"smallest(h, {HOLDS})": "(3 g l^2 + sqrt(9 g^2 l^4 + 24 f P l/b))/2f"},
    ),
    "middle third": (
        *(CANTILEVER, {"section": RECTANGLE}, [{"at": "B", "Fx": "-P", "Mz": "P e"}]),
        {"largest(e, max(tension()) <= 0)": "h/6"},
    ),
    "hanger": (
        *(CANTILEVER, {"section": {"shape": "profile", "A": "A"}}, [{"at": "B", "Fx": "P"}, {"on": "AB", "qx": "g A"}]),
        {f"smallest(A, {HOLDS})": "P/(f - g l)"},
    ),
    "cone": (
        *(CANTILEVER, {"section": {"shape": "circle", "d": "d (2 - s/l)"}}, AT_TIP),
        {"max(sigma())": "128 P l/(27 pi d^3)", "argmax(sigma(AB))": "l/2"},
    ),
    "catalogue modulus": (
        *(BEAM, {"section": {"shape": "profile", "W": "W"}}, SPREAD),
        {f"smallest(W, {HOLDS})": "q l^2/8f"},
    ),
    "catalogue inertia": (
        *(BEAM, {"E": "E", "section": {"shape": "profile", "I": "I"}}, SPREAD),
        {"smallest(I, abs(uy(AB, l/2)) <= l/300)": "1500 q l^3/384E"},
    ),
    "purlin": (
        {"nodes": {"A": [0, 0, 0], "B": ["l", 0, 0]}, "supports": {"A": "fixed"}},
        *({"section": RECTANGLE}, [{"at": "B", "Fy": "-P", "Fz": "Q"}]),
        {"max(sigma())": "6 P l/(b h^2) + 6 Q l/(h b^2)", "sigma(AB, 0, top, b/2)": "6 P l/(b h^2) - 6 Q l/(h b^2)"},
    ),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_by_hand(name):
    structure, member, loads, known = BY_HAND[name]
    agrees(rdm.Structure(**structure, members={"AB": member}, loads=loads).solve(), known)


def test_the_wall_of_a_tube_is_sized_as_a_book_does():
    tube = {"AB": {"section": {"shape": "tube", "D": "D", "t": "t"}}}
    solution = rdm.Structure(**CANTILEVER, members=tube, loads=AT_TIP).solve()
    assert str(solution["Wz(AB)"]) == "pi*(D**4 - (D - 2*t)**4)/(32*D)"
    assert same(solution[f"smallest(t, {HOLDS})"], "(D - (D^4 - 32 P l D/(pi f))^(1/4))/2", "32 P l < pi f D^3")


def test_a_skew_section_is_refused_where_it_changes_the_redundants():
    member = {"AB": {"section": {"points": [[0, 0], [1, 0], [0, 2]]}}}
    with pytest.raises(rdm.InputError, match="not its principal axes"):
        rdm.Structure(**{**BEAM, "supports": {"A": "fixed", "B": "roller"}}, members=member, loads=SPREAD).solve()[
            "max(sigma())"
        ]


def test_a_point_of_a_member_from_a_file():
    point = rdm.load(ROOT / "examples/points/crank.toml")
    assert same(point["sigma(1)"], "16 P (l + sqrt(l^2 + a^2))/(pi d^3)")
    assert point.value("safety(tresca)") == pytest.approx(355e6 * math.pi * 0.04**3 / (32 * 2000 * 0.5))


def test_a_point_of_a_member_has_its_material():
    member = {"AB": {"E": "E", "nu": "nu", "section": RECTANGLE}}
    point = rdm.Structure(**CANTILEVER, members=member, loads=AT_TIP).solve().point("AB", "A", y="h/4")
    assert same(point["epsilon(yy)"], "-3 nu P l/(E b h^2)")
    assert same(point["sigma(xy)"], "-9 P/(8 b h)")


@pytest.mark.parametrize(
    ("name", "line", "words"),
    [
        ("shaft", "D_min = max((32C/(pi G alpha))^(1/4), (16C/(pi tau_a))^(1/3))", "[right]"),
        ("shaft", "smallest(D, tau(AB) <= 120 MPa) = 39.9 mm", "[right]"),
        ("shaft", "D_min = (32C/(pi G alpha))^(1/4)", "condition 1 alone"),
        ("shaft", "J(AB) = pi D^4/64", "value of Iz(AB)"),
        ("bent-cantilever", "a_min = (6 P l/sigma_e)^(1/3)", "axial force left out"),
        ("tee-beam", "Iz(AB) = 65 a^4/6", "parallel-axis"),
    ],
)
def test_checks(name, line, words):
    assert words in repr(rdm.load(FOLDER / f"{name}.toml").check(line))


def test_an_exam_needs_no_value_for_the_size_sought(tmp_path):
    assert main(["exam", str(FOLDER / "shaft.toml"), "--variants", "1", "-o", str(tmp_path)]) == 0
    *_, row = csv.DictReader((tmp_path / "answers.csv").read_text(encoding="utf-8-sig").splitlines())
    torque = float(re.search(r"C = (\S+) N·m", row["Data"])[1])
    assert "D =" not in row["Data"]
    assert float(row["Value"]) == pytest.approx(81.3385 * (torque / 1500) ** 0.25, rel=1e-5)


def test_a_root_with_no_formula_is_exported():
    side = example("bent-cantilever").function("a_min")(P=2, l=3, sigma_e=5)
    assert 36 / side**3 + 2 / side**2 == pytest.approx(5, rel=1e-14)


def test_sizes_are_verified():
    assert example("shaft").verify()["D_min"] >= 15


def cantilever(section, way, **more):
    """Of length l along x, under a weight P along -y or -z."""
    return rdm.Structure(
        nodes={"A": (0, 0, 0), "B": ("l", 0, 0)},
        members={"AB": {"E": "E", "section": section, **more.pop("member", {})}},
        supports={"A": "fixed"},
        loads=[{"at": "B", f"F{way}": "-P"}],
        **more,
    ).solve()


@pytest.mark.parametrize(
    ("way", "more"), [("y", {}), ("y", {"vertical": "y"}), ("z", {"vertical": "z"}), ("y", {"member": {"up": "y"}})]
)
def test_a_section_stands_upright_in_space(way, more):
    # A flange 4a by a on a web a by 4a, by hand: centroid 13a/4 above the foot, I = 109 a^4/6.
    tee = cantilever({"shape": "T", "b": "4a", "h": "5a", "t": "a"}, way, **more)
    assert same(tee[f"u{way}(B)"], "-2 P l^3/(109 E a^4)")
    assert same(tee["sigma(AB, 0, top)"], "21 P l/(218 a^3)")
    assert same(tee["sigma(AB, 0, bottom)"], "-39 P l/(218 a^3)")
    assert tee.notes == []


def test_with_z_up_a_bare_inertia_and_a_shape_factor_are_about_y():
    assert same(
        cantilever({"shape": "profile", "A": "A", "I": "I", "Iz": "J", "W": "W"}, "z", vertical="z")["max(sigma())"],
        "P l/W",
    )
    flat = cantilever({"shape": "rectangle", "b": "b", "h": "h", "turned": True}, "z", vertical="z")
    assert same(flat["max(sigma())"], "6 P l/(h b^2)")
    triangle = cantilever({"points": [["-a", 0], ["a", 0], [0, "3a"]]}, "z", vertical="z")
    assert same(triangle["shape_factor(AB)"], "4 (2 - sqrt(2))")


def test_a_depth_across_the_loads_is_warned_of():
    (warning,) = cantilever({"shape": "rectangle", "b": "b", "h": "h"}, "z").notes
    assert 'add vertical = "z"' in warning


OVERHANGS = """
    nodes = { A = [0, 0], B = ["a", 0], C = ["L - a", 0], D = ["L", 0] }
    assume = ["a < L/2"]
    members = ["AB", "BC", "CD"]
    supports = { B = "pin", C = "roller" }
    loads = [{ on = ["AB", "BC", "CD"], qy = "-q" }]
    values = { L = 10, q = 1, a = 1 }
"""
LIFTED = """
    nodes = { A = [0, 0], B = [2, 0] }
    members.AB.section = { shape = "profile", W = 1 }
    supports.A = "fixed"
    loads = [{ at = "B", Fy = "P" }, { on = "AB", qy = "-q" }]
    values.q = 20
"""


@pytest.mark.parametrize(
    ("text", "question", "known"),
    [
        # By hand: q a^2/2 over a support, and q L (L - 4a)/8 at mid-span.
        (OVERHANGS, "smallest(a, max(abs(M())) <= 3)", 1.9),
        (OVERHANGS, "largest(a, max(abs(M())) <= 3)", math.sqrt(6)),
        # By hand: |2P - 40| at the clamp, and P^2/40 in the span.
        (LIFTED, "smallest(P, max(sigma()) <= 10)", 15),
        (LIFTED, "largest(P, max(sigma()) <= 10)", 20),
    ],
    ids=["least overhang", "greatest overhang", "least lift", "greatest lift"],
)
def test_conditions_that_hold_on_a_narrow_range(text, question, known):
    assert solve(text).value(question) == pytest.approx(known)


def test_conditions_that_hold_on_two_ranges_are_refused():
    # By hand, 10 a (6 - a)/6 <= 10 outside 3 ± sqrt(3).
    beam = """
        nodes = { A = [0, 0], B = [6, 0] }
        members = ["AB"]
        supports = { A = "pin", B = "roller" }
        loads = [{ on = "AB", at = "a", Fy = -10 }]
        values.a = 1
    """
    with pytest.raises(rdm.InputError, match="1.268, 4.732"):
        solve(beam)["largest(a, max(M(AB)) <= 10)"]
    assert solve('assume = ["a < 3"]' + beam).value("largest(a, max(M(AB)) <= 10)") == pytest.approx(3 - math.sqrt(3))


def test_a_frame_without_stiffness_has_no_stress_and_no_first_hinge():
    portal = solve("""
        nodes = { A = [0, 0], B = [0, "l"], C = ["2l", "l"], D = ["2l", 0] }
        members = ["AB", "BC", "CD"]
        defaults = { section = { shape = "square", a = "a" }, Mp = "Mp" }
        supports = { A = "fixed", D = "fixed" }
        loads = [{ on = "BC", at = "l", Fy = "-P" }]
    """)
    assert same(portal["collapse()"], "4 Mp/(P l)")
    assert not any(note.startswith("Warning") for note in portal.notes)
    for question in ("max(sigma())", "first_hinge()"):
        with pytest.raises(rdm.InputError, match="add EI"):
            portal[question]
    portal["Rx(A)"]
    assert "not those of slender members" in portal.notes[-1]


def test_a_stepped_bar_needs_its_axial_stiffness():
    bar = """
        nodes = { A = [0, 0], B = ["l", 0], C = ["2l", 0] }
        members.AB.section = { shape = "square", a = "2a" }
        members.BC.section = { shape = "square", a = "a" }
        defaults.E = "E"
        supports = { A = "fixed", C = "fixed" }
        loads = [{ at = "B", Fx = "P" }]
    """
    assert same(solve(bar)["max(sigma())"], "P/(5 a^2)")
    with pytest.raises(rdm.InputError, match="do not neglect"):
        solve('neglect = ["axial"]' + bar)["max(sigma())"]


def test_a_section_is_never_tilted_or_upside_down_in_silence():
    def leftward(section):
        keys = {"supports": {"A": "fixed"}, "loads": [{"at": "B", "Fy": "-P"}]}
        return rdm.Structure(nodes={"A": (0, 0), "B": ("-l", 0)}, members={"AB": {"section": section}}, **keys).solve()

    assert same(leftward({"shape": "square", "a": "a"})["sigma(AB, 0, top)"], "6 P l/a^3")
    with pytest.raises(rdm.InputError, match="from B to A"):
        leftward({"shape": "T", "b": "4a", "h": "5a", "t": "a"})
    rafter = {"AB": {"section": {"shape": "rectangle", "b": "b", "h": "h"}}}
    with pytest.raises(rdm.InputError, match='add up = "y"'):
        rdm.Structure(vertical="y", nodes={"A": (0, 0, 0), "B": (0, 4, 3)}, members=rafter)
