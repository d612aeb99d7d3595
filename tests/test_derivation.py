"""Every printed equation holds, and every derivation compiles without running into the margin."""

import re

import pytest
from printed import check_derivation
from random_structures import random_structure
from support import EXAMPLES, PLANE, ROOT, TEMPLATES, bound, checks, solve, stem, typeset

import rdm_symbolic as rdm
from rdm_symbolic.derivation.derive import METHODS
from rdm_symbolic.methods import bresse
from rdm_symbolic.methods.macaulay import obstacle
from rdm_symbolic.methods.transfer import obstacle as transfer_obstacle

OBSTACLES = {"macaulay": obstacle, "transfer": transfer_obstacle, "bresse": bresse.obstacle}


OTHERS = [method for method in METHODS if method not in ("energy", "compatibility", "stiffness")]
PAIRS = [(path, method) for k, path in enumerate(EXAMPLES) for method in ("energy", *OTHERS[k % 2 :: 2])]


@pytest.mark.parametrize(("path", "method"), PAIRS, ids=lambda x: getattr(x, "stem", x))
def test_the_equations_of_the_examples_hold(path, method):
    solution = rdm.load(path).solve()
    if method in OBSTACLES and OBSTACLES[method](solution._analysis):
        with pytest.raises(rdm.InputError, match="does not apply"):
            solution.derivation(method=method)
    else:
        assert check_derivation(solution, method=method) >= 4


@pytest.mark.parametrize("path", PLANE + TEMPLATES, ids=stem)
def test_the_equations_of_the_cases_hold(path):
    solution = rdm.load(path).solve()
    for method in ("energy", ("force", "bresse")[len(path.stem) % 2]) + ("macaulay",) * (
        not obstacle(solution._analysis)
    ):
        assert check_derivation(solution, *checks(path), method=method) >= 3


@pytest.mark.parametrize("seed", range(6))
def test_the_equations_of_random_structures_hold(seed):
    description = random_structure(seed)
    asked = f"uy({list(description['nodes'])[-1]})", f"rz({next(iter(description['members']))}, 0)"
    options = {"method": METHODS[seed % 6], "detail": "full" if seed % 5 == 0 else "normal"}
    assert check_derivation(rdm.Structure(**description).solve(), *asked, **options) >= 4


@pytest.mark.parametrize(("lang", "share"), [("en", 0), ("fr", 1)])
def test_examples_and_cases_compile(lang, share):
    """benchmarks/documents.py compiles every case, in both languages."""
    paths = (EXAMPLES + TEMPLATES)[share::3]
    derivations = [rdm.load(path).solve().derivation(*checks(path), lang=lang) for path in paths]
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


@pytest.mark.parametrize("method", ["energy-full", "energy-integral", "unit-load", "force", "bresse"])
def test_a_truss_gets_its_table_of_bars(method):
    solution = solve("""
        nodes = { A = [0, 0], B = ["4a", 0], C = ["8a", 0], D = ["4a", "3a"], E = ["8a", "3a"] }
        defaults = { bar = true, EA = "EA" }
        members = { AB = {}, BC = {}, AD = {}, BD = {}, DE = { EA = "2 EA" }, CE = {}, BE = {}, CD = {} }
        supports = { A = "pin", C = { ky = "EA/a" } }
        loads = [{ at = "B", Fy = "-P" }, { on = "CD", strain = "e" }]
    """)
    assert check_derivation(solution, "uy(B)", "ux(E)", method=method) > 15
    assert (r"\text{Length}" in (text := solution.derivation("ux(E)", method=method).latex())) and "Stiffness" in text


@pytest.mark.parametrize("engine", ["pdflatex", "lualatex", "xelatex"])
def test_fragments_share_a_document_with_any_engine(engine):
    solutions = {name: rdm.load(ROOT / f"examples/{name}.toml").solve() for name in ("portal", "tee", "ring")}
    body = "".join(s.derivation(lang="fr").latex(fragment=True, prefix=name) for name, s in solutions.items())
    needed = "".join(line[2:] + "\n" for line in body.splitlines()[1:5] if line.startswith("% \\"))
    preamble = r"\documentclass[11pt]{article}\usepackage{iftex}\ifPDFTeX\usepackage[T1]{fontenc}\fi"
    preamble += r"\usepackage{lmodern}"
    assert "Output written" in typeset(f"{preamble}{needed}\\begin{{document}}\n{body}\\end{{document}}", engine)


@pytest.mark.parametrize("name", ["portal", "tee", "ring"])
def test_the_classic_problems_take_three_pages_at_most(name):
    log = typeset(rdm.load(ROOT / f"examples/{name}.toml").solve().derivation().latex())
    assert int(re.search(r"\((\d+) pages?", log.replace("\n", ""))[1]) <= 3


def test_random_structures_stay_out_of_the_margin():
    solutions = (rdm.Structure(**random_structure(seed)).solve() for seed in range(50, 54))
    sources = [solution.derivation().latex(prefix=f"d{k}") for k, solution in enumerate(solutions)]
    assert "Output written" in typeset(bound(sources))
