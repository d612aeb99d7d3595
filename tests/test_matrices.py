"""The matrices of a member, the force method in matrix form, and the displacement method."""

import json
import tomllib
from functools import partial

import pytest
import sympy as sp
from printed import check_derivation, check_document
from random_structures import random_structure, sample_values
from support import PLANE, ROOT, bound, checks, same, stem, typeset

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import parse
from rdm_symbolic.cli import main
from rdm_symbolic.derivation.bold import bold
from rdm_symbolic.methods.stiffness import Stiffness
from rdm_symbolic.solution.answers import answer

SPANS = 'nodes = { A = [0, 0], B = ["l", 0], C = ["2l", 0] }\ndefaults = { EI = "EI" }\nmembers = ["AB", "BC"]\n'
PORTAL = ROOT / "examples/portal-stiffness.toml"


def structure(text):
    return rdm.Structure(**tomllib.loads(text))


def member(keys, far='["l", 0]'):
    return structure(f"nodes = {{ A = [0, 0], B = {far} }}\nmembers.AB = {{ {keys} }}").member_matrices("AB")


def agrees(matrix, factor, rows):
    known = [[parse(f"({factor})*({x})") for x in row.split(",")] for row in rows.split(";")]
    return matrix.shape == sp.Matrix(known).shape and all(map(same, matrix, sp.Matrix(known)))


def holds(study):
    problem = study._analysis.problem
    return check_document(study.derivation()._document, problem, [sample_values(problem, k) for k in range(1, 9)])


PHI = "(12 EI/(GA l^2))"
BEAM = "12, 6l, -12, 6l; 6l, 4l^2, -6l, 2l^2; -12, -6l, 12, -6l; 6l, 2l^2, -6l, 4l^2"


# From any course on matrix methods; the last three by hand, from m = 1 - s/l, s/l and the height of the axis.
@pytest.mark.parametrize(
    ("keys", "name", "factor", "rows"),
    [
        ('EI = "EI", EA = "EA"', "flexibility", "l/6EI", "2, -1, 0; -1, 2, 0; 0, 0, 6EI/EA"),
        ('EI = "EI"', "stiffness", "EI/l", "4, 2; 2, 4"),
        ('EI = "EI"', "ties", "1", "-1, 0, 0, 1, 0, 0"),
        ('EI = "EI", GAs = "GA"', "stiffness", f"EI/(l (1 + {PHI}))", f"4 + {PHI}, 2 - {PHI}; 2 - {PHI}, 4 + {PHI}"),
        ('EI = "EI", EA = "EA", release = { A = "M" }', "stiffness", "1/l", "3EI, 0; 0, EA"),
        ('EI = "EI", release = { B = "V" }', "stiffness", "EI/l", "1"),
        ('EI = "EI", joint = { B = "k" }', "flexibility", "l/6EI", "2, -1; -1, 2 + 6EI/(k l)"),
        ('EI = "EI/(1 + s/l)"', "flexibility", "l/12EI", "5, -3; -3, 7"),
        (
            'EI = "EI", rise = "f", secant = true',
            "flexibility",
            "l/30EI",
            "10, -5, -10f; -5, 10, 10f; -10f, 10f, 16f^2",
        ),
    ],
)
def test_the_matrices_of_a_member(keys, name, factor, rows):
    study = member(keys)
    assert agrees(study[name], factor, rows)
    assert holds(study) >= 4


def test_the_rotation_to_global_axes():
    assert agrees(member('EI = "EI"')["local"].extract([1, 2, 4, 5], [1, 2, 4, 5]), "EI/l^3", BEAM)
    assert agrees(member('EI = "EI"', '[0, "-l"]')["global"].extract([0, 2, 3, 5], [0, 2, 3, 5]), "EI/l^3", BEAM)
    bar = member('bar = true, EA = "EA"', '["3a", "4a"]')
    assert agrees(bar["global"][:2, :5], "EA/125a", "9, 12, 0, -9, -12; 12, 16, 0, -12, -16")
    assert bar["rotation"].T * bar["local"] * bar["rotation"] == bar["global"]


def test_a_grillage_member_keeps_three_freedoms_at_each_end():
    """Along y, a positive rx raises the far end, as rz does in the plane; ry is the twist."""
    study = rdm.load(ROOT / "tests/cases/space/crossing-beams.toml").member_matrices("OD")
    assert agrees(study["global"].extract([0, 1, 3, 4], [0, 1, 3, 4]), "EI/b^3", BEAM.replace("l", "b"))
    assert agrees(study["global"].extract([2, 5], [2, 5]), "GJ/b", "1, -1; -1, 1")


def test_a_member_in_space():
    keys = 'EIy = "B", EIz = "C", GJ = "GJ", EA = "EA"'
    study = structure(f'nodes = {{ A = [0, 0, 0], B = ["l", 0, 0] }}\nmembers.AB = {{ {keys} }}').member_matrices("AB")
    assert agrees(study["global"].extract([1, 5, 7, 11], [1, 5, 7, 11]), "C/l^3", BEAM)
    assert agrees(study["global"].extract([2, 4], [2, 4]), "B/l^3", "12, -6l; -6l, 4l^2")
    assert holds(study) >= 10


def test_a_member_on_a_bed():
    """The end couple that turns one end of a clamped beam on a bed, from Hetényi's solution."""
    known = "2 EI beta (sinh(x) cosh(x) - sin(x) cos(x))/(sinh(x)^2 - sin(x)^2)".replace("x", "beta*l")
    assert same(member('EI = "EI", foundation = "4 EI beta^4"')["global"][2, 2], known)


def test_the_blocks_of_two_spans():
    """Simple spans by their table values; each is then a propped cantilever under the symmetric loads."""
    study = rdm.load(ROOT / "examples/two-spans-flexibility.toml").flexibility_matrices("uy(AB, l/2)", "uy(BC, l/2)")
    assert agrees(study["D_II"], "2l/3EI", "1")
    assert agrees(study["D_IF"], "-l^2/16EI", "1, 1")
    assert agrees(study["D_FF"], "l^3/48EI", "1, 0; 0, 1")
    assert agrees(study["flexibility"], "l^3/1536EI", "23, -9; -9, 23")
    assert agrees(study["redundants"], "3 EI kappa/2 - q l^2/8", "1")
    assert holds(study) >= 10


def test_the_forces_that_hold_imposed_displacements_are_the_reactions_of_supports_there():
    loads = 'loads = [{ on = "AB", qy = "-q" }, { on = "BC", curvature = "kappa" }]\n'
    free = structure(SPANS + loads + 'supports = { A = "fixed", C = { ky = "k" } }')
    held = structure(
        SPANS + loads + 'supports = { A = "fixed", B = { uy = "Delta1", rz = "Delta2" }, C = { ky = "k" } }'
    )
    study, solution = free.flexibility_matrices("uy(B)", "rz(B)"), held.solve()
    assert same(study["forces"][0], solution["Ry(B)"]) and same(study["forces"][1], solution["Mz(B)"])
    assert all(map(same, study["flexibility"], free.influence_coefficients("uy(B)", "rz(B)")["matrix"]))
    assert holds(study) >= 10


def test_displacements_that_rigid_members_tie_have_no_stiffness():
    study = rdm.load(PORTAL).flexibility_matrices("ux(B)", "ux(C)")
    assert "stiffness" not in study.results
    assert "not independent" in " ".join(study.derivation().latex().split())


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda beam: beam.member_matrices("AC"), "AC"),
        (lambda beam: beam.flexibility_matrices("Ry(A)"), "give a displacement"),
        (lambda beam: beam.flexibility_matrices("uy(AB)"), "give a displacement"),
        (lambda beam: beam.flexibility_matrices("uy(B) - uy(B)"), "displacement"),
        (lambda beam: beam.flexibility_matrices(), "name some displacements"),
    ],
)
def test_bad_questions_are_refused(ask, message):
    with pytest.raises(rdm.InputError, match=message):
        ask(structure(SPANS + 'supports = { A = "fixed" }'))


def test_a_portal_has_the_three_unknowns_of_the_slope_deflection_method():
    known = rdm.load(PORTAL).solve().derivation(method="stiffness")._document.definitions
    assert [x.name for x in known[bold("u")]] == ["u_B", "theta_B", "theta_C"]
    corner = "4 I1/h + 4 I2/l"
    rows = f"24 I1/h^3, 6 I1/h^2, 6 I1/h^2; 6 I1/h^2, {corner}, 2 I2/l; 6 I1/h^2, 2 I2/l, {corner}"
    assert agrees(known[bold("K")], "E", rows)
    assert agrees(known[bold("F")], "1", "P; -q l^2/12; q l^2/12")


@pytest.mark.parametrize("path", PLANE[1::3] + sorted((ROOT / "tests/cases/space").glob("*.toml")), ids=stem)
def test_the_displacement_method_agrees_exactly_with_the_energy(path):
    solution = rdm.load(path).solve()
    results = solution._results(*checks(path), *["W()"] * ("free-positions" not in path.stem))
    method = Stiffness(solution._analysis)
    for known in results:
        found = answer(method, known.formula)
        assert (found.value, found.pieces) == (known.answer.value, known.answer.pieces), known.label


def test_the_equations_of_the_displacement_method_hold():
    description = random_structure(4)
    asked = f"uy({list(description['nodes'])[-1]})", f"rz({next(iter(description['members']))}, 1/7)"
    assert check_derivation(rdm.Structure(**description).solve(), *asked, method="stiffness") >= 15


@pytest.mark.parametrize("name", ["portal-stiffness", "balcony", "two-bars-pinned"])
def test_the_equations_of_the_examples_hold(name):
    assert check_derivation(rdm.load(ROOT / f"examples/{name}.toml").solve(), method="stiffness") >= 15


def test_the_documents_compile():
    portal, rafter = rdm.load(PORTAL), rdm.load(ROOT / "examples/rafter-matrices.toml")
    writers = [
        partial(portal.solve().derivation, method="stiffness"),
        portal.flexibility_matrices("ux(B)", "rz(C)").derivation,
        rafter.member_matrices("AB").derivation,
    ]
    derivations = [write(lang="fr") for write in writers]
    assert "Output written" in typeset(bound([x.latex(prefix=f"d{k}") for k, x in enumerate(derivations)]))


def test_the_commands(capsys):
    assert main(["member", str(PORTAL), "BC", "--json"]) == 0
    assert parse(json.loads(capsys.readouterr().out)["results"]["stiffness"]["expr"][0][0]) == parse("4 E I2/l")
    assert main(["solve", str(PORTAL), "--method", "macaulay"]) == 2
    assert "does not apply" in capsys.readouterr().err
