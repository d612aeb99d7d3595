"""Checking in space and on beds. Right answers are those of the cases; wrong ones are worked by hand, as noted."""

import pytest
from support import ROOT, stem

import rdm_symbolic as rdm

CASES = ROOT / "tests/cases"
BENT = {
    "nodes": {"A": [0, 0, 0], "B": ["a", 0, 0], "C": ["a", "b", 0]},
    "defaults": {"EI": "EI", "GJ": "GJ"},
    "members": ["AB", "BC"],
    "supports": {"A": "fixed"},
    "loads": [{"at": "C", "Fz": "-P"}],
    "vertical": "z",
}
PROPPED = {
    "nodes": {"A": [0, 0, 0], "B": ["l", 0, 0]},
    "members": {"AB": {"EIy": "EIy", "EIz": "EIz", "GJ": "G*I0"}},
    "supports": {"A": "fixed", "B": {"uz": 0}},
    "loads": [{"on": "AB", "qz": "-q", "qy": "p", "mt": "m"}],
}
ON_A_BED = {
    "nodes": {"A": [0, 0], "B": ["l", 0]},
    "members": {"AB": {"EI": "EI", "foundation": "k"}},
    "loads": [{"on": "AB", "at": "l/2", "Fy": "-P"}],
}
CLAMPED = {**ON_A_BED, "supports": {"A": "fixed"}, "loads": [{"at": "B", "Fy": "-P"}]}
CROSSING = rdm.load(CASES / "space/crossing-beams.toml")


@pytest.mark.parametrize("path", sorted([*CASES.glob("space/*.toml"), *CASES.glob("bed/*.toml")]), ids=stem)
def test_known_answers_are_right(path):
    report = rdm.load(path).check()
    assert report, repr(report)


@pytest.mark.parametrize(
    "problem, line",
    [
        (BENT, "uz(C) = -P(a³ + b³)/3EJ - Pab²/(G I0)"),
        (BENT, r"M_t(AB) = -Pb"),
        (PROPPED, "rx(B) = m l²/2GJ"),
        # Hetényi's free beam under a central load.
        (ON_A_BED, "uy(AB, l/2) = -Pλ (ch(λl) + cos(λl) + 2)/(2k (sh(λl) + sin(λl)))"),
        (ON_A_BED, r"uy(A) = -\frac{2P\beta}{k}\frac{\cosh(\beta l/2)\cos(\beta l/2)}{\sinh(\beta l) + \sin(\beta l)}"),
    ],
)
def test_a_books_letters(problem, line):
    report = rdm.Structure(**problem).check(line)
    assert report, repr(report)


@pytest.mark.parametrize(
    "problem, line, kind, words",
    [
        (BENT, "uz(C) = -P(a³ + b³)/3EI", "omitted", "torsional energy left out"),
        (BENT, "uz(C) = P(a³ + b³)/3EI + Pab²/GJ", "sign", "here z points up"),
        (BENT, "Mx(A) = -P b", "sign", "right-hand rule about x"),
        (BENT, "My(AB) = -P (a - s)", "sign", "local axes"),
        (BENT, "My(AB, 0) = -P b", "swap", "the value of Mt(AB, 0)"),
        (PROPPED, "uy(B) = p l^4/(8 EIy)", "swap", "bending stiffnesses of AB exchanged"),
        (PROPPED, "Rz(B) = q l/2", "support", "B were clamped"),
        (PROPPED, "Mx(A) = -m l/2", "support", "B were clamped"),
        (CLAMPED, "uy(B) = -P l^3/3EI", "omitted", "without the bed under AB"),
        (ON_A_BED, "uy(AB, l/2) = -P β/2k", "support", "for ever beyond A and B"),
    ],
)
def test_slips_are_named(problem, line, kind, words):
    (check,) = rdm.Structure(**problem).check(line).checks
    assert kind in check["diagnosis"] and words in check["message"], check


def test_a_worked_grillage_needs_only_its_own_redundant():
    """With R on each end of CD, the beam AB carries P - 2R. The author forgets that each beam has two halves."""
    lines = ["R = Rz(C)", "Rz(A) = P/2 - R", "W = (P/2 - R)^2 a^3/3EI + R^2 b^3/3EI", "R = P a^3/(2 (a^3 + b^3))"]
    assert CROSSING.check(*lines)
    lines[2:] = ["W = (P/2 - R)^2 a^3/3EI + R^2 b^3/6EI", "R = P a^3/(2 a^3 + b^3)"]
    assert [check["follows"] for check in CROSSING.check(*lines).checks] == [None, None, True]


def test_the_modulus_of_a_soil_is_not_that_of_the_bed():
    with pytest.raises(rdm.RdmError, match="times the width of the beam"):
        rdm.Structure(**ON_A_BED, values={"k": "30 MN/m^3", "l": "3 m"})
