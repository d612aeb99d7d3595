"""Rounded coefficients, and diagnoses that must give the typed formula. The answers are those of any handbook."""

import pytest
from support import ROOT

import rdm_symbolic as rdm


def beam(left, right, *loads, length="l", **more):
    return rdm.Structure(
        nodes={"A": (0, 0), "B": (length, 0)},
        members={"AB": {"EI": "EI"}},
        supports={node: kind for node, kind in (("A", left), ("B", right)) if kind},
        loads=list(loads) or [{"on": "AB", "qy": "-q"}],
        **more,
    )


def one(structure, line):
    (check,) = structure.check(line).checks
    return check


PROPPED = beam("fixed", "roller")
"""M = -q l²/8 + 5 q l x/8 - q x²/2, and the greatest deflection is q l⁴/184.6EI."""


@pytest.mark.parametrize(
    "line",
    [
        "M(AB) = -0.13 q l^2 + 0.63 q l x - 0.5 q x^2",
        "M(AB) = -0.12 q l^2 + 0.625 q l x - q x^2/2",
        "M(AB) = 0.5 q (l - x)(x - 0.3 l)",
        "min(uy(AB)) = -q l^4/(185 EI)",
        "min(uy(AB)) = -(1/185) q l^4/EI",
        "min(uy(AB)) = -2 q l^4/(369 EI)",
        "min(uy(AB)) = -5.42 q l^4/(1000 EI)",
    ],
)
def test_each_number_is_a_rounding(line):
    check = one(PROPPED, line)
    assert check["verdict"] == "right" and "to the digits given" in check["message"]


@pytest.mark.parametrize(
    "line",
    [
        "M(AB) = -0.13 q l^2 + 0.65 q l x - 0.5 q x^2",
        "M(AB) = -0.1 q l^2 + 0.7 q l x - 0.5 q x^2",
        "M(AB) = -0.14 q l^2 + 0.6 q l x - 0.5 q x^2",
    ],
)
def test_allowances_do_not_pay_for_each_other(line):
    check = one(PROPPED, line)
    assert check["verdict"] == "wrong" and check["diagnosis"] == []


@pytest.mark.parametrize(
    ("structure", "line"),
    [
        (PROPPED, "min(uy(AB)) = -q l^4/(184 EI)"),
        (PROPPED, "min(uy(AB)) = -q l^4/(192 EI)"),
        (PROPPED, "min(uy(AB)) = -5.41 q l^4/(1000 EI)"),
        (beam("fixed", "fixed"), "uy(AB, l/2) = -q l^4/(385 EI)"),
        (beam("pin", "roller"), "uy(AB, l/2) = -5 q l^4/(385 EI)"),
        (beam("fixed", None, {"at": "B", "Fy": "-pi P"}), "Ry(A) = 3 P"),
        (beam("fixed", None, {"at": "B", "Fy": "-201 P/2"}), "Ry(A) = 100 P"),
    ],
)
def test_an_integer_is_not_waved_through(structure, line):
    assert one(structure, line)["verdict"] == "wrong"


def test_a_rounded_integer_of_the_wrong_sign():
    assert one(PROPPED, "min(uy(AB)) = q l^4/(185 EI)")["diagnosis"] == ["sign"]


def test_a_rounded_rate_in_an_exponential():
    """Under q = -exp(-s/3), the shear force of a long cantilever is 3 (exp(-10) - exp(-s/3))."""
    structure = beam("fixed", None, {"on": "AB", "qy": "-exp(-s/3)"}, length=30)
    assert structure.check("V(AB) = 3 e^(-10) - 3 e^(-0.333 x)")
    assert not structure.check("V(AB) = 3 e^(-10) - 3 e^(-0.334 x)")


@pytest.mark.parametrize(("line", "factor"), [("Ry(B) = 0.36 q l", "0.96 "), ("Mz(A) = q l^2/8.4", "0.9524 ")])
def test_a_factor_is_the_one_typed(line, factor):
    assert f"It is {factor}times" in one(PROPPED, line)["message"]


def test_a_change_that_changes_nothing_is_no_diagnosis():
    check = one(rdm.load(ROOT / "examples/portal.toml"), "Ry(B) = 1.0 P h/l + 0.01 P")
    assert check["verdict"] == "wrong" and check["diagnosis"] == []


@pytest.mark.parametrize("formula", ["abs(40000 - P)", "abs(40000 - P)/2", "-abs(P - 40000)"])
def test_a_diagnosis_holds_at_real_sizes(formula):
    structure = beam("fixed", None, {"at": "B", "Fy": "P"}, {"on": "AB", "qy": "-10 kN/m"}, length="4 m")
    check = one(structure, f"Ry(A) = {formula}")
    assert check["verdict"] == "wrong" and check["diagnosis"] == []


def test_a_kink_beyond_the_usual_points_is_seen():
    assert not beam("fixed", None, {"at": "B", "Fy": "-P"}).check("Ry(A) = min(P, 5*10^8)")


def test_no_number_is_far_off_without_a_word():
    values = {"l": "6 m", "P": "10 kN", "EI": "2000 kN*m^2"}
    structure = beam("pin", "roller", {"on": "AB", "at": "l/2", "Fy": "-P"}, values=values)
    assert "100% off" in one(structure, "Ry(A) = 0.01 MN")["message"]
    assert "20% off" in one(PROPPED, "M(AB) = -0.1 q l^2 + 0.6 q l x - 0.5 q x^2")["message"]
