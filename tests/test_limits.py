"""Buckling and plastic limits against Euler, Timoshenko and Gere, Greenhill, and hand derivations."""

import json
import math

import pytest
import sympy as sp
from printed import check_derivation
from support import ROOT, bound, checks, same, solve, stem, typeset

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import parse
from rdm_symbolic.cli import main

CASES = sorted((ROOT / "tests/cases/limits").glob("*.toml"))
EXAMPLES = ROOT / "examples/limits"
ALIKE = ("euler-pinned", "euler-mast", "euler-clamped", "two-spans")
COLUMN = 'nodes = { A = [0, 0], B = [0, "L"] }\n'
AXIAL = 'loads = [{ at = "B", Fy = "-P" }]\n'
ELASTIC = COLUMN + AXIAL + 'members.AB = { EI = "EI" }\n'
BEAM = 'nodes = { A = [0, 0], B = ["l", 0] }\nmembers.AB = { EI = "EI", Mp = "Mp" }\n'
CLAMPS = 'supports = { A = "fixed", B = "fixed" }\n'
PORTAL = """
    nodes = { A = [0, 0], B = [0, "h"], C = ["2h", "h"], D = ["2h", 0] }
    members = ["AB", "BC", "CD"]
    defaults = { EI = "EI", Mp = "Mp" }
    supports = { A = "fixed", D = "fixed" }
    loads = [{ at = "B", Fx = "H" }, { on = "BC", at = "h", Fy = "-V" }]
"""


def near(got, known, digits):
    return abs(sp.N(got / parse(known)).subs(dict.fromkeys(got.free_symbols, 1)) - 1) < 10**-digits


@pytest.mark.parametrize("path", CASES, ids=stem)
def test_known_answers(path):
    solution = rdm.load(path).solve()
    for quantity, answer in checks(path).items():
        assert near(solution[quantity], answer, 6) if "." in answer else same(solution[quantity], answer)


PUBLISHED = {
    "three-bars": {
        "at_collapse(uy(O))": "-2 sigma_e L/E",
        "residual(N(AO))": "S sigma_e (1 - 1/sqrt(2))",
        "residual(N(BO))": "S sigma_e (1 - sqrt(2))",
    },
    # The elastic limit of the section is 3/4 of Tp, so collapse is 8/3 of that limit.
    "clamped-shaft": {"first_hinge()": "pi R^3 tau_e/T", "collapse()": "(8/3) (pi R^3 tau_e/2)/T"},
    "two-spans": {"at_collapse(uy(AB, L/2))": "-5 M_L L^2/24EI"},
    "clamped-beam": {
        "at_collapse(uy(AB, L/2))": "-M_L L^2/12EI",
        "residual(M(AB, 0))": "M_L/3",
        "at_collapse(M(AB))": "M_L (8 s (L - s)/L^2 - 1)",
        "max(abs(residual(M())))": "M_L/3",
    },
    "two-columns": {"P_max": "2 pi^2 E Iz/(2L)^2", "L_f": "2L"},
    "euler-pinned": {"P_c": "pi^2 EI/L^2", "L_f": "L"},
    "euler-mast": {"P_c": "pi^2 EI/(2L)^2", "L_f": "2L"},
    "euler-clamped": {"P_c": "4 pi^2 EI/L^2", "L_f": "L/2"},
    # Neal, The Plastic Methods of Structural Analysis.
    "combined-portal": {"collapse()": "3 Mp/(P l)", "at_collapse(ux(B))": "Mp l^2/3EI"},
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_examples(name):
    solution = rdm.load(EXAMPLES / f"{name}.toml").solve()
    for quantity, answer in PUBLISHED[name].items():
        assert same(solution[quantity], answer), f"{quantity} = {solution[quantity]}"


def test_the_two_columns_carry_566_kilonewtons():
    assert rdm.load(EXAMPLES / "two-columns.toml").solve().value("P_max") == pytest.approx(566.3e3, rel=1e-3)
    text = (EXAMPLES / "two-columns.toml").read_text().replace('"E Iz" }', '"E Iz", EA = "E S" }')
    assert solve(text + 'S = "2960 mm^2"').value("slenderness(AB)") == pytest.approx(143.6, rel=1e-3)


def test_a_truss_buckles_bar_by_bar():
    solution = solve("""
        nodes = { A = [0, "L"], B = ["L", "L"], C = [0, 0] }
        members = ["AB", "CB"]
        defaults = { bar = true, EI = "EI", EA = "EA" }
        supports = { A = "pin", C = "pin" }
        loads = [{ at = "B", Fy = "-P" }]
    """)
    assert same(solution["buckling()"], "pi^2 EI/(2 L^2)/(sqrt(2) P)")
    truss = rdm.load(EXAMPLES / "truss.toml").solve()
    assert truss.value("buckling()") == pytest.approx(math.pi**3 * 210e9 * 0.05**4 / 64 / 16 / (40e3 / 3))
    assert truss.value("effective_length(AD)") == pytest.approx(2.5)


def test_a_shallow_truss_snaps_before_a_bar_buckles():
    # At the apex, 2 EA sin²/L is lost to 2 N cos²/L, where N = P/(2 sin).
    solution = solve("""
        nodes = { A = [0, 0], B = [99, 20], C = [198, 0] }
        members = ["AB", "CB"]
        defaults = { bar = true, EI = 1000, EA = 1 }
        supports = { A = "pin", C = "pin" }
        loads = [{ at = "B", Fy = -1 }]
    """)
    assert solution.value("buckling()") == pytest.approx(2 * (20 / 101) ** 3 / (99 / 101) ** 2)


CLOSED = {
    "between clamps, where no node moves": (
        ELASTIC + 'supports = { A = "fixed", B = { ux = 0, rz = 0 } }',
        "4 pi^2 EI/(P L^2)",
    ),
    "a rigid bar on a spring": (
        COLUMN + AXIAL + 'members = ["AB"]\nsupports.A = { ux = 0, uy = 0, krz = "k" }',
        "k/(P L)",
    ),
    "Engesser": (
        COLUMN + AXIAL + 'members.AB = { EI = "EI", GAs = "GS" }\nsupports = { A = "pin", B = { ux = 0 } }',
        "(1/P)/(L^2/(pi^2 EI) + 1/GS)",
    ),
    "a constant load uses up its share": (
        COLUMN + 'members.AB = { EI = "EI" }\nsupports.A = "fixed"\n'
        'loads = [{ at = "B", Fy = "-P" }, { at = "B", Fy = "-G", constant = true }]',
        "(pi^2 EI/(4 L^2) - G)/P",
    ),
    "heat between pins": (
        COLUMN + 'members.AB = { EI = "EI", EA = "EA" }\nsupports = { A = "pin", B = "pin" }\n'
        'loads = [{ on = "AB", strain = "alpha T" }]',
        "pi^2 EI/(EA alpha T L^2)",
    ),
}


@pytest.mark.parametrize("name", CLOSED)
def test_closed_critical_factors(name):
    text, known = CLOSED[name]
    assert same(solve(text)["buckling()"], known)


def test_rounded_critical_factors():
    own_weight = COLUMN + 'members.AB = { EI = "EI" }\nsupports.A = "fixed"\nloads = [{ on = "AB", qy = "-q" }]'
    assert near(solve(own_weight)["buckling()"], "7.837347 EI/(q L^3)", 6)
    # The root of x tan x = 6 is 1.349553.
    assert near(rdm.load(EXAMPLES / "sway-portal.toml").solve()["buckling()"], "1.349553^2 EI/(P h^2)", 6)


def test_the_lesser_mode_governs():
    text = ELASTIC + 'supports = { A = "pin", B = { kx = "k" } }\n'
    modes = solve(text)["buckling()"]
    assert modes == sp.Min(parse("k L"), parse("pi^2 EI/L^2")) / parse("P")
    assert same(solve('assume = ["k L^3 < EI"]\n' + text)["buckling()"], "k L/P")


def test_a_root_that_depends_on_a_ratio_comes_with_its_equation(tmp_path, capsys):
    text = ELASTIC + 'supports.A = { ux = 0, uy = 0, krz = "k" }\nfind = ["buckling()"]\n'
    (path := tmp_path / "mast.toml").write_text(text)
    assert main(["solve", str(path), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert "alpha" in report["symbols"] and "sin(alpha)" in report["notes"][0]
    # With k L/EI = 1, x tan x = 1 gives 0.8603336.
    valued = solve(text + "values = { k = 2, L = 3, EI = 6, P = 1 }")
    assert valued.value("buckling()") == pytest.approx(0.8603336**2 * 6 / 9, rel=1e-6)


COLLAPSES = {
    "a load anywhere": (BEAM + CLAMPS + 'loads = [{ on = "AB", at = "a", Fy = "-P" }]', "2 Mp l/(P a (l - a))"),
    "a triangular load": (BEAM + CLAMPS + 'loads = [{ on = "AB", qy = [0, "-q"] }]', "18 sqrt(3) Mp/(q l^2)"),
    "a ring": (
        'nodes = { A = [0, "R"], B = [0, "-R"] }\nmembers = ["AB", "BA"]\ndefaults = { arc = "pi", Mp = "Mp" }\n'
        'loads = [{ at = "A", Fy = "P" }, { at = "B", Fy = "-P" }]',
        "4 Mp/(P R)",
    ),
    "the combined mechanism": ('assume = ["H < 2V", "V < 2H"]' + PORTAL, "6 Mp/((H + V) h)"),
    "the beam alone": ('assume = ["2H < V"]' + PORTAL, "4 Mp/(V h)"),
}


@pytest.mark.parametrize("name", COLLAPSES)
def test_collapse_by_hand(name):
    text, known = COLLAPSES[name]
    assert same(solve(text)["collapse()"], known)


def test_a_travelling_hinge_still_gives_the_exact_collapse():
    spans = (EXAMPLES / "two-spans.toml").read_text().replace('at = "L/2", Fy = "-F"', 'qy = "-q"')
    solution = solve(spans)
    assert same(solution["collapse()"], "(6 + 4 sqrt(2)) M_L/(q L^2)")
    with pytest.raises(rdm.NoClosedFormError, match="travels"):
        solution["at_collapse(uy(AB, L/2))"]


@pytest.mark.parametrize(
    ("text", "quantity", "cure"),
    [
        (PORTAL, "collapse()", "add assume"),
        (ELASTIC + 'supports.A = "pin"', "buckling()", "tilt freely"),
        (ELASTIC.replace("-P", "P") + 'supports.A = "fixed"', "buckling()", "compress nothing"),
        (ELASTIC + 'supports.A = "fixed"', "collapse()", "no member has a plastic limit"),
    ],
)
def test_refusals(text, quantity, cure):
    with pytest.raises(rdm.RdmError, match=cure):
        solve(text)[quantity]


PRINTED = {
    "two springs": ELASTIC
    + 'supports = { A = { ux = 0, uy = 0, krz = "k" }, B = { kx = "c" } }\nfind = ["buckling()"]',
    "a constant load": PORTAL.replace('"-V"', '"-3 Mp/h", constant = true') + 'find = ["collapse()"]',
    "a hinge at the root of a cubic": BEAM + 'supports = { A = "fixed", B = "roller" }\n'
    'loads = [{ on = "AB", qy = [0, "-q"] }]\nfind = ["collapse()", "residual(Ry(B))"]',
    **{name: (EXAMPLES / f"{name}.toml").read_text() for name in ("euler-propped", "sway-portal", "three-bars")},
}


@pytest.mark.parametrize("name", PRINTED)
def test_printed_equations(name):
    assert check_derivation(solve(PRINTED[name])) >= 10


def test_the_documents_compile():
    paths = enumerate(x for x in sorted(EXAMPLES.glob("*.toml")) if x.stem not in ALIKE)
    sources = [rdm.load(path).solve().derivation(lang="fr").latex(prefix=f"d{k}") for k, path in paths]
    assert "Output written" in typeset(bound(sources))
