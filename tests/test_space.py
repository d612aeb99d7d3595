"""Structures in space, against hand derivations and Roark's formulas."""

import pytest
from printed import check_derivation
from support import ROOT, SPACE, bound, checks, same, solve, stem, typeset

import rdm_symbolic as rdm

ROD = 'nodes = { A = [0, 0, 0], B = ["l", 0, 0] }\n'
CLAMPED = 'supports = { A = "fixed" }\n'
RING = 'defaults = { EI = "EI", GJ = "GJ" }\n'

BY_HAND = {
    "two bendings": (
        ROD + CLAMPED + 'members.AB = { EIy = "a", EIz = "b" }\nloads = [{ at = "B", Fy = "P", Fz = "Q" }]',
        {"uy(B)": "P l^3/3b", "uz(B)": "Q l^3/3a", "My(AB, 0)": "-Q l", "Mz(AB, 0)": "P l", "My(A)": "Q l"},
    ),
    "up exchanges them": (
        ROD + CLAMPED + 'members.AB = { EIy = "a", EIz = "b", up = "y" }\nloads = [{ at = "B", Fy = "P" }]',
        {"uy(B)": "P l^3/3a", "Vz(AB, 0)": "P"},
    ),
    "a column has the global y": (
        'nodes = { A = [0, 0, 0], B = [0, 0, "l"] }\n' + CLAMPED + 'members.AB = { EIz = "b" }\n'
        'loads = [{ on = "AB", qn = "q" }]',
        {"uy(B)": "q l^4/8b", "Vy(AB)": "q (l - s)"},
    ),
    "spread torque, and a spring": (
        ROD + 'members.AB = { GJ = "GJ" }\nloads = [{ on = "AB", mt = "m" }]\n'
        'supports.A = { ux = 0, uy = 0, uz = 0, ry = 0, rz = 0, krx = "k" }',
        {"rx(B)": "m l^2/2GJ + m l/k", "W()": "m^2 l^3/6GJ + m^2 l^2/2k"},
    ),
    "an imposed twist": (
        ROD + 'members.AB = { GJ = "GJ" }\nsupports.A = "fixed"\nsupports.B = { rx = "phi" }',
        {"Mx(B)": "GJ phi/l"},
    ),
    "tripod": (
        'nodes = { A = ["a", 0, 0], B = [0, "a", 0], C = ["-a", "-a", 0], O = [0, 0, "a"] }\n'
        'members = ["AO", "BO", "CO"]\ndefaults = { bar = true, EA = "EA" }\n'
        'supports = { A = "pin", B = "pin", C = "pin" }\nloads = [{ at = "O", Fz = "-P" }]',
        {"N(AO)": "-sqrt(2) P/3", "N(CO)": "-sqrt(3) P/3", "uz(O)": "-(4 sqrt(2) + 3 sqrt(3)) P a/9EA"},
    ),
    "a half circle between clamps, loaded across": (
        'nodes = { A = ["R", 0, 0], B = ["-R", 0, 0] }\nmembers.AB = { arc = "pi" }\n'
        + RING
        + 'supports = { A = "fixed", B = "fixed" }\nloads = [{ on = "AB", at = "pi/2", Fz = "-P" }]',
        {"My(AB, pi/2)": "-P R/pi", "Mx(A)": "P R/2"},
    ),
    "an upright ring passes through its vertical tangent": (
        'nodes = { A = [0, 0, "-R"], B = [0, 0, "R"] }\nmembers.AB = { through = ["R", 0, 0] }\n'
        + RING
        + CLAMPED
        + 'loads = [{ at = "B", Fz = "-P" }]',
        {"uz(B)": "-pi P R^3/2EI", "My(AB, pi/4)": "-P R/sqrt(2)", "My(AB, 3 pi/4)": "P R/sqrt(2)"},
    ),
    "a parabola under its own funicular load": (
        'vertical = "z"\nnodes = { A = [0, 0, 0], B = ["3l", "4l", 0] }\nmembers.AB = { rise = "f", secant = true }\n'
        + RING
        + 'supports = { A = "fixed", B = "fixed" }\nloads = [{ on = "AB", qz = "-q", per = "projection" }]',
        {"Rz(A)": "5 q l/2", "Rx(A)": "15 q l^2/8f", "Ry(A)": "5 q l^2/2f"},
    ),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_hand_derivations(name):
    text, known = BY_HAND[name]
    solution = solve(text)
    for quantity, answer in known.items():
        assert same(solution[quantity], answer), f"{quantity} = {solution[quantity]}"


@pytest.mark.parametrize("path", SPACE, ids=stem)
def test_known_answers_and_printed_equations(path):
    solution = rdm.load(path).solve()
    assert all(same(solution[quantity], answer) for quantity, answer in checks(path).items())
    for method in ("energy", "force"):
        assert check_derivation(solution, *checks(path), method=method) >= 3


def test_what_is_zero_throughout_is_left_out():
    source = rdm.load(ROOT / "tests/cases/space/shaft-between-clamps.toml").solve().derivation().latex()
    assert "Only one redundant" in source
    assert "X_{2}" not in source and "X_2" not in source and "Y_" not in source


def test_the_documents_compile():
    derivations = [rdm.load(path).solve().derivation(lang="fr") for path in SPACE]
    assert "Output written" in typeset(bound([x.latex(prefix=f"d{k}") for k, x in enumerate(derivations)]))


@pytest.mark.parametrize(
    ("lines", "cure"),
    [
        ('members = ["AB"]\nsupports = { A = "roller" }', 'add vertical = "z"'),
        ('members.AB = { rise = "f" }', 'add vertical = "z"'),
        ('members.AB = { arc = 1, axis = "x" }', "normal to its axis"),
        ('members.AB = { up = "x" }', "up lies along the member"),
        ('members.AB = { foundation = "k" }', "plane structure only"),
        ('members = ["AB"]\nfind = ["M(AB)"]', "My, Mz or Mt"),
        ('members = ["AB"]\nsupports = { A = "pin", B = "pin" }\nloads = [{ at = "B", Mx = "C" }]', "turn together"),
    ],
)
def test_refusals(lines, cure):
    with pytest.raises(rdm.RdmError, match=cure):
        solve(ROD + lines)
