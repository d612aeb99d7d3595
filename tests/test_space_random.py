"""Seeded structures in space and on beds, against independent answers. benchmarks/agreement.py draws many more."""

import comparisons
import pytest
import sympy as sp
from support import same, solve


@pytest.mark.parametrize("seed", range(4))
def test_space_frames_agree_with_pynite(seed):
    comparisons.frame_against_pynite(seed)


@pytest.mark.parametrize("seed", [0, 2, 3, 4, 5])
def test_space_structures_agree_with_the_numeric_method(seed):
    comparisons.space_against_numeric(seed)


@pytest.mark.parametrize("seed", [2, 4, 5, 6])
def test_beds_agree_with_the_numeric_method(seed):
    comparisons.bed_against_numeric(seed)


@pytest.mark.parametrize("seed", range(4))
def test_a_plane_structure_turned_in_space_gives_the_plane_answers(seed):
    comparisons.turned_against_plane(seed)


def test_a_spring_along_x_has_its_closed_form():
    """On a slope of 3/4, the moment P R is shared as 4/5 in torsion and 3/5 in bending."""
    solution = solve(
        """
        nodes = { A = [0, "R", 0], B = ["3*pi*R/2", "R", 0] }
        members.AB = { path = ["3*R*s/4", "R*cos(s)", "R*sin(s)"], until = "2*pi", EI = "EI", GJ = "GJ" }
        supports = { A = "fixed" }
        loads = [{ at = "B", Fx = "P", Mz = "P*R" }]
        """
    )
    assert not solution["W()"].has(sp.Integral)
    assert same(solution["W()"], "pi*P^2*R^3*(16/GJ + 9/EI)/20")
    assert min(solution.verify("Mb(AB, 1)").values()) >= 15


@pytest.mark.parametrize(("keys", "load"), [('EIy = "a", EIz = "b"', 'qy = "q"'), ('EI = "a"', 'curvature = "e"')])
def test_a_deflection_goes_through_the_section_where_local_axes_flip(keys, load):
    solution = solve(
        f"""
        nodes = {{ A = [0, 0, 0], B = [0, 0, "2*R"] }}
        members.AB = {{ through = ["R", 0, "R"], {keys} }}
        supports = {{ A = "fixed" }}
        loads = [{{ on = "AB", {load} }}]
        """
    )
    assert solution.verify("uy(AB)")["uy(AB)"] >= 15
