"""Stresses, the most stressed section and sizing, against a course's worked examples and derivations by hand."""

import math

import pytest
from support import ROOT, same, solve

import rdm_symbolic as rdm

FOLDER = ROOT / "examples/sizing"

# Formulas, or numbers in SI units.
PUBLISHED = {
    "bent-cantilever": {"sigma_max": "6 P l/a^3 + P/a^2", "P_max": "sigma_e/(6l/a^3 + 1/a^2)", "a_min": 0.050493},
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


def test_sizes_are_verified():
    assert example("shaft").verify()["D_min"] >= 15
