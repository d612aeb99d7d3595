"""Beams on an elastic bed, against Hetényi's formulas."""

import pytest
from printed import check_derivation
from support import BED, bound, checks, same, solve, typeset

import rdm_symbolic as rdm

BEAM = 'nodes = { A = [0, 0], B = ["l", 0] }\nmembers.AB = { EI = "k/(4 b^4)", foundation = "k" }\n'
S, C, s, c = "sinh(b l)", "cosh(b l)", "sin(b l)", "cos(b l)"

HETENYI = {
    "infinite": (
        'supports = { A = "infinite", B = "infinite" }\nloads = [{ at = "A", Fy = "-P" }]',
        {"uy(AB)": "-(P b/2k) exp(-b s) (cos(b s) + sin(b s))", "M(AB)": "(P/4b) exp(-b s) (cos(b s) - sin(b s))"},
    ),
    "infinite, under a stretch of load": (
        'supports = { A = "infinite", B = "infinite" }\nloads = [{ on = "AB", qy = "-q" }]',
        {"uy(AB, l/2)": "-(q/k) (1 - exp(-b l/2) cos(b l/2))"},
    ),
    "semi-infinite": (
        'supports = { B = "infinite" }\nloads = [{ at = "A", Fy = "-P" }]',
        {"uy(A)": "-2 P b/k", "rz(A)": "2 P b^2/k", "M(AB)": "-(P/b) exp(-b s) sin(b s)"},
    ),
    "loaded at one end": (
        'loads = [{ at = "A", Fy = "-P" }]',
        {"uy(A)": f"-(2 P b/k) ({S} {C} - {s} {c})/({S}^2 - {s}^2)"},
    ),
    "clamped": (
        'supports = { A = "fixed", B = "fixed" }\nloads = [{ on = "AB", qy = "-q" }]',
        {"M(AB, 0)": f"-(q/2b^2) ({S} - {s})/({S} + {s})", "Ry(A)": f"(q/b) ({C} - {c})/({S} + {s})"},
    ),
    "a linear load bends nothing": (
        'loads = [{ on = "AB", qy = [0, "-q"] }]',
        {"uy(AB)": "-q s/(k l)", "M(AB)": "0", "W()": "q^2 l/6k"},
    ),
}


@pytest.mark.parametrize("name", HETENYI)
def test_published_formulas_and_printed_equations(name):
    text, known = HETENYI[name]
    solution = solve(BEAM + text)
    for quantity, answer in known.items():
        assert same(solution[quantity], answer), f"{quantity} = {solution[quantity]}"
    assert check_derivation(solution, next(iter(known))) >= 8


def test_the_case_is_as_short_as_the_book():
    (path,) = BED
    solution = rdm.load(path).solve()
    for quantity, answer in checks(path).items():
        assert same(solution[quantity], answer)
        assert len(str(solution[quantity])) <= len(answer) + 4


def test_a_rigid_footing_meets_a_linear_pressure():
    footing = BEAM.replace('EI = "k/(4 b^4)", ', "") + 'loads = [{ on = "AB", at = "l/3", Fy = "-P" }]'
    solution = solve(footing)
    assert same(solution["uy(A)"], "-2 P/(k l)") and solution["uy(B)"] == 0


def test_a_frame_on_a_bed():
    box = solve("""
        nodes = { A = [0, 0], B = ["l", 0], C = ["l", "h"], D = [0, "h"] }
        defaults = { EI = "EI" }
        members = { AB = { foundation = "k" }, BC = {}, DC = {}, AD = {} }
        loads = [{ on = "DC", qy = "-q" }]
    """)
    assert min(box.verify("M(AB, 0)", "uy(A)").values()) >= 15
    assert check_derivation(box, "M(AB, 0)") >= 8
    documents = [box.derivation("M(AB, 0)"), rdm.load(BED[0]).solve().derivation()]
    assert "Output written" in typeset(bound([x.latex(prefix=f"d{k}") for k, x in enumerate(documents)]))


@pytest.mark.parametrize(
    ("member", "cure"),
    [
        ('{ EI = "EI", foundation = "k", arc = 1 }', "straight members only"),
        ('{ EI = "EI", foundation = "k", GAs = "GS" }', "without shear"),
        ('{ EI = "EI" }\nsupports = { A = "infinite" }', "has EI and foundation"),
    ],
)
def test_refusals(member, cure):
    with pytest.raises(rdm.InputError, match=cure):
        solve(f'nodes = {{ A = [0, 0], B = ["l", 0] }}\nmembers.AB = {member}')
