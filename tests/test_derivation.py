"""Every printed equation holds, and every derivation compiles without running into the margin."""

import pytest
from printed import check_derivation
from random_structures import random_structure
from support import EXAMPLES, PLANE, TEMPLATES, bound, checks, solve, stem, typeset

import rdm_symbolic as rdm
from rdm_symbolic.derivation.derive import METHODS
from rdm_symbolic.methods.macaulay import obstacle


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("path", EXAMPLES, ids=stem)
def test_the_equations_of_the_examples_hold(path, method):
    solution = rdm.load(path).solve()
    if method == "macaulay" and obstacle(solution._analysis):
        with pytest.raises(rdm.InputError, match="does not apply"):
            solution.derivation(method=method)
    else:
        assert check_derivation(solution, method=method) >= 4


@pytest.mark.parametrize("path", PLANE + TEMPLATES, ids=stem)
def test_the_equations_of_the_cases_hold(path):
    solution = rdm.load(path).solve()
    for method in ("energy", "force", "compatibility") + ("macaulay",) * (not obstacle(solution._analysis)):
        assert check_derivation(solution, *checks(path), method=method) >= 3


@pytest.mark.parametrize("seed", range(24))
def test_the_equations_of_random_structures_hold(seed):
    description = random_structure(seed)
    asked = f"uy({list(description['nodes'])[-1]})", f"rz({next(iter(description['members']))}, 0)"
    options = {"method": METHODS[seed % (len(METHODS) - 1)], "detail": "full" if seed % 5 == 0 else "normal"}
    assert check_derivation(rdm.Structure(**description).solve(), *asked, **options) >= 4


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_examples_and_cases_compile(lang):
    derivations = [rdm.load(path).solve().derivation(*checks(path), lang=lang) for path in EXAMPLES + TEMPLATES + PLANE]
    log = typeset(bound([derivation.latex(prefix=f"d{k}") for k, derivation in enumerate(derivations)]))
    assert "Output written" in log


def test_a_symbol_that_measures_two_loads_is_not_differentiated_by():
    beam = """
        nodes = { A = [0, 0], B = ["l", 0], C = ["2*l", 0] }
        defaults = { EI = "EI" }
        members = ["AB", "BC"]
        supports = { A = "fixed" }
        loads = [{ at = "B", Fy = "-%s" }, { at = "C", Fy = "-P" }]
    """
    shared, apart = (" ".join(solve(beam % load).derivation("uy(C)").latex().split()) for load in "PF")
    assert "fictitious load." in shared
    assert r"\partial W}{\partial P}" not in shared
    assert r"\partial W}{\partial P}" in apart
