"""What a reader meets around the formulas: the name of a structure, the notes, brackets and signs."""

import pytest
import sympy as sp
from support import ROOT, solve

import rdm_symbolic as rdm
from rdm_symbolic.render.breaking import pieces
from rdm_symbolic.render.mathematics import Mathematics

ROD = """
nodes = { A = [0, 0, 0], B = [0, "l", 0] }
members.AB = { GJ = "GJ" }
supports = { A = "fixed", B = "fixed" }
find = ["My(A)"]
"""
RING = """
vertical = "z"
nodes = { A = ["R", 0, 0], B = [0, "R", 0], C = ["-R", 0, 0], D = [0, "-R", 0] }
members = ["AB", "BC", "CD", "DA"]
defaults = { EI = "EI", arc = "pi/2" }
supports = { A = "roller", B = "roller", C = "roller" }
loads = [{ at = "B", Fz = "-P" }]
find = ["Rz(B)"]
"""
RAIL = """
nodes = { A = [0, 0], B = ["l", 0] }
members.AB = { EI = "EI", foundation = "k" }
supports = { A = "infinite", B = "infinite" }
loads = [{ on = "AB", qy = "-q" }]
"""


def source(solution, folder, *questions, **options):
    solution.derivation(*questions, **options).save(folder / "page.tex")
    return (folder / "page.tex").read_text(encoding="utf-8")


@pytest.mark.parametrize(("load", "name"), [("mt", "shaft"), ("my", "shaft"), ("mx", "beam"), ("qz", "beam")])
def test_only_torques_make_a_shaft(load, name, tmp_path):
    rod = solve(ROD + f'loads = [{{ on = "AB", {load} = "m" }}]')
    assert f"The {name} is held" in source(rod, tmp_path, detail="results")


def test_a_shaft_reports_its_one_redundant():
    shaft = solve(ROD + 'loads = [{ on = "AB", mt = "m" }]')
    assert "Redundant: X = My(A); the rest are zero" in str(shaft)
    assert shaft.notes == []


def test_a_ring_in_space_is_a_ring_and_slides_as_a_whole(tmp_path):
    ring = solve(RING)
    assert "The ring is held by rollers" in source(ring, tmp_path, detail="results")
    assert ring.notes[0].endswith("no work: A, B, C, D can move without straining anything.")


def test_no_angle_begins_with_a_minus(tmp_path):
    assert r"\cos [\beta (l - s)]" in source(solve(RAIL), tmp_path, "uy(AB, s)")


def test_the_numerical_application_gives_beta(tmp_path):
    rail = solve(RAIL + 'values = { l = "2 m", EI = "4 MN m^2", k = "1 MN/m^2", q = "1 kN/m" }')
    # By hand, (1/16)^(1/4).
    assert r"\beta = 0.5\,\mathrm{m}^{-1}" in source(rail, tmp_path, "uy(A)").replace(" \\,", "\\,")


def test_a_broken_fraction_has_no_brackets_round_its_denominator():
    a, b = sp.symbols("a b", positive=True)
    math = Mathematics(solve(RAIL)._analysis.order)
    first, *rest = pieces(math, a * sum(sp.symbols("x:30")) / (a + b), 200)
    assert rest and first.tex.startswith(r"\frac{a}{a + b}")


def test_a_trial_in_x_is_told_of_s():
    with pytest.raises(rdm.RdmError, match="the position is s"):
        rdm.load(ROOT / "examples/beam-on-a-bed.toml").bounds("c x^2")


def test_the_readme_links_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in (ROOT / "docs").glob("*.md") if f"(docs/{page.name})" not in readme] == []


def test_a_difference_of_squares_of_numbers_stays_whole():
    # A half ring clamped at both ends and loaded at mid-arc: the bending share is (pi^2 - 4)/(8 pi), by hand.
    balcony = solve("""
        nodes = { A = ["R", 0, 0], B = ["-R", 0, 0] }
        members.AB = { EI = "EI", arc = "pi" }
        supports = { A = "fixed", B = "fixed" }
        loads = [{ on = "AB", at = "pi/2", Fz = "P" }]
    """)
    assert balcony["uz(AB, pi/2)"].has(sp.pi**2 - 4)


def test_a_result_may_bear_the_name_that_the_document_gives_it(tmp_path):
    bars = solve("""
        nodes = { A = [0, 0], B = ["a", "a"], C = ["2a", 0] }
        members = ["AB", "BC"]
        defaults = { bar = true, EA = "EA" }
        supports = { A = "pin", C = "pin" }
        loads = [{ at = "B", Fy = "-P" }]
        find = { N_AB = "N(AB)" }
    """)
    assert "AB1" not in (page := source(bars, tmp_path)) and r"\boxed{N_{AB}" in page


@pytest.mark.parametrize(
    ("line", "cure"),
    [('find = ["v(B)"]', "write uy"), ('find = ["Mf(AB, 0)"]', "write M"), ('supports.A = { type = "pin" }', "rz = 0")],
)
def test_a_natural_guess_is_told_what_to_write(line, cure):
    with pytest.raises(rdm.InputError, match=cure):
        solve('nodes = { A = [0, 0], B = ["l", 0] }\nmembers.AB = { EI = "EI" }\n' + line)


def test_determinate_reactions_do_not_carry_the_working_of_a_tie():
    exam = rdm.Exam(
        nodes={"A": (0, 0), "B": ("l", 0)},
        members={
            "AB": {"rise": "l/4", "EI": "EI", "secant": True},
            "tie": {"ends": ["A", "B"], "bar": True, "EA": "EA"},
        },
        supports={"A": "pin", "B": "roller"},
        loads=[{"on": "AB", "qy": "-q", "per": "projection"}],
        exam={"questions": ["reactions", "N(tie)"], "values": {"l": 8, "q": 3, "EI": 2, "EA": 5}},
    )
    _, reactions, tie, *_ = exam.solution().latex().split("\\part[")
    assert "Menabrea" in tie and "Menabrea" not in reactions
