"""Every route gives the same answers; influence lines, coefficients, funicular shapes and symmetry."""

import tomllib

import pytest
import sympy as sp
from printed import boxed_value, check_derivation, check_document, equations
from random_structures import random_structure, sample_values
from support import ROOT, bound, same, solve, typeset

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import S, parse
from rdm_symbolic.derivation.derive import METHODS
from rdm_symbolic.derivation.document import Paragraph
from rdm_symbolic.numeric import evaluate

BEAM = 'nodes = { A = [0, 0], B = ["l", 0] }\nmembers = { AB = { EI = "EI" } }\n'
SIMPLE = BEAM + 'supports = { A = "pin", B = "roller" }\n'
PROPPED = BEAM + 'supports = { A = "fixed", B = "roller" }\n'
SPANS = 'nodes = { A = [0, 0], B = ["l", 0], C = ["2l", 0] }\ndefaults = { EI = "EI" }\nmembers = ["AB", "BC"]\n'
TWO_SPANS = SPANS + 'supports = { A = "pin", B = "roller", C = "roller" }\n'
ARCH = """nodes = { A = [0, 0], B = ["l", 0] }
members = { AB = { rise = "f", EI = "EI", secant = true } }
supports = { A = "pin", B = "pin" }
"""
PORTAL = """nodes = { A = [0, 0], B = [0, "h"], C = ["l", "h"], D = ["l", 0] }
members = { AB = { EI = "E*I1" }, BC = { EI = "E*I2" }, CD = { EI = "E*I1" } }
supports = { A = "fixed", D = "fixed" }
"""


def structure(text):
    return rdm.Structure(**tomllib.loads(text))


def holds(study, seed=1):
    problem = study._analysis.problem
    candidates = [sample_values(problem, seed + k) for k in range(9)]
    return check_document(study.derivation()._document, problem, candidates)


def words(derivation):
    blocks = (block for block in derivation._document.blocks if isinstance(block, Paragraph))
    return " ".join("".join(map(str, block.parts)) for block in blocks)


UNIFORM = 'loads = [{ on = "AB", qy = "-q" }]'
NO_BEAM = {"macaulay": "horizontal beam", "transfer": "beam"}
# A displacement from tables of beams, frames and arches, and the words of each method that does not apply.
ONE_ANSWER = {
    "two spans": (TWO_SPANS + UNIFORM, "uy(AB, l/2)", "-7 q l^4/768EI", {}),
    "spring": (
        BEAM + 'supports = { A = "fixed", B = { ky = "k" } }\n' + UNIFORM,
        "uy(B)",
        "-3 q l^4/(8 (3EI + k l^3))",
        {},
    ),
    "settlement": (BEAM + 'supports = { A = "fixed", B = { uy = "-d" } }', "rz(B)", "-3d/2l", {}),
    "stepped": (
        TWO_SPANS.replace('["AB", "BC"]', '{ AB = {}, BC = { EI = "2EI" } }') + UNIFORM,
        *("rz(B)", "q l^3/72EI", {"macaulay": "constant EI"}),
    ),
    "portal": (
        PORTAL + 'loads = [{ at = "B", Fx = "P" }]',
        *("ux(B)", "P h^3 (3 I2 h + 2 I1 l)/(12 E I1 (6 I2 h + I1 l))", NO_BEAM),
    ),
    "arch": (ARCH + 'loads = [{ on = "AB", at = "l/2", Fy = "-P" }]', "uy(AB, l/2)", "-P l^3/2048EI", NO_BEAM),
}
SHARE_MENABREA = ("energy", "energy-full", "energy-integral", "unit-load", "force")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", ONE_ANSWER)
def test_every_method_gives_the_same_closed_form_or_says_why_not(case, method):
    text, quantity, known, obstacles = ONE_ANSWER[case]
    solution = solve(text)
    if method in obstacles:
        with pytest.raises(rdm.InputError, match=f"does not apply here: it .*{obstacles[method]}"):
            solution.derivation(quantity, method=method)
        return
    if method not in SHARE_MENABREA:
        # A method that copied the energy solution would now be wrong.
        analysis = solution._analysis
        analysis.menabrea.values[:] = [3 * x for x in analysis.menabrea.values]
        analysis.solved = analysis.state_with(analysis.menabrea.values)
        assert not same(solution[quantity], known)
    document = solution.derivation(quantity, method=method)._document
    asked = solution._result(quantity).formula.single
    values = sample_values(solution._analysis.problem, 1)
    assert boxed_value(document, asked, values) == pytest.approx(float(evaluate(parse(known), values)), 1e-12)


# From tables of beams and arches, with the load at s from the left end of the member.
@pytest.mark.parametrize(
    ("text", "quantity", "member", "known", "where"),
    [
        (SIMPLE, "Ry(A)", "AB", "1 - s/l", "s < l"),
        (SIMPLE, "M(AB, l/2)", "AB", "s/2", "s < l/2"),
        (SIMPLE, "V(AB, l/2)", "AB", "-(1 - s/l)", "l/2 < s"),
        (SIMPLE, "uy(AB, l/2)", "AB", "-s*(3*l^2 - 4*s^2)/(48*EI)", "s < l/2"),
        (PROPPED, "Ry(B)", "AB", "s^2*(3*l - s)/(2*l^3)", "s < l"),
        (TWO_SPANS, "M(AB, B)", "AB", "-s*(l^2 - s^2)/(4*l^2)", "s < l"),
        (TWO_SPANS, "Ry(A)", "BC", "-s*(l - s)*(2*l - s)/(4*l^3)", "s < l"),
        (ARCH, "Rx(A)", "AB", "5*s*(l - s)*(l^2 + s*l - s^2)/(8*f*l^3)", "s < l"),
    ],
)
def test_influence_lines(text, quantity, member, known, where):
    study = structure(text).influence_line(quantity)
    assert same(study[member], known, where, "s < l")
    assert holds(study) >= 1


@pytest.mark.parametrize("seed", [1, 2, 5, 9, 10, 12])
def test_an_influence_line_is_the_answer_to_a_load_placed_there(seed):
    description = random_structure(seed) | {"loads": [], "signed": []}
    first, *_, last = description["members"]
    unloaded, values = rdm.Structure(**description), sample_values(description, seed)
    for quantity in (f"M({first}, 1/7)", f"uy({list(description['nodes'])[-1]})"):
        line = unloaded.influence_line(quantity, along=last)[last]
        loaded = rdm.Structure(**description | {"loads": [{"on": last, "at": "2/5", "Fy": "-F"}]}).solve()
        direct = sp.diff(loaded[quantity], loaded.symbols["F"])
        assert float(evaluate(line, values | {S: sp.Rational(2, 5)})) == pytest.approx(float(evaluate(direct, values)))


def test_influence_coefficients_of_a_cantilever():
    study = structure(SPANS + 'supports = { A = "fixed" }').influence_coefficients("uy(B)", "uy(C)", "rz(C)")
    known = [["l^3/3", "5*l^3/6", "l^2/2"], ["5*l^3/6", "8*l^3/3", "2*l^2"], ["l^2/2", "2*l^2", "2*l"]]
    assert study["matrix"] == sp.Matrix([[parse(f"({x})/EI") for x in row] for row in known])
    assert holds(study) > 10


@pytest.mark.parametrize(
    ("load", "thrust", "height"),
    [
        ('qy = "-q"', "q*l^2/(8*f)", "4*f*s*(l - s)/l^2"),
        ('qy = [0, "-q"]', "q*l^2/(16*f)", "8*f*s*(l^2 - s^2)/(3*l^3)"),
        ('at = "l/2", Fy = "-P"', "P*l/(4*f)", "2*f*s/l"),
    ],
)
def test_funicular_shapes(load, thrust, height):
    study = structure(SIMPLE + f'loads = [{{ on = "AB", {load} }}]').funicular()
    assert same(study["thrust"], thrust)
    assert same(study["height"], height, "s < l/2")


def test_the_funicular_shape_of_a_horizontal_load_is_refused():
    with pytest.raises(rdm.InputError, match="vertical loads"):
        structure(SIMPLE + 'loads = [{ at = "B", Fx = "P" }]').funicular()


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_studies_and_the_formula_sheet_compile(lang):
    studies = [
        structure(TWO_SPANS).influence_line("M(AB, l/2)"),
        structure(PORTAL).influence_line("ux(B)"),
        structure(PORTAL).influence_coefficients("ux(B)", "rz(C)"),
        structure(SIMPLE + 'loads = [{ on = "AB", qy = "-q" }]').funicular(),
    ]
    sheet = rdm.formula_sheet(sorted((ROOT / "examples").glob("[bp]*.toml")), lang=lang)
    sources = [study.derivation(lang=lang).latex(prefix=f"d{k}") for k, study in enumerate(studies)]
    assert "Output written" in typeset(bound([*sources, sheet.latex()]))
    assert sheet.html().count("<tr") >= 7


def test_the_ring_is_worked_on_a_quarter_with_one_redundant():
    derivation = rdm.load(ROOT / "examples/ring.toml").solve().derivation()
    assert "one quarter" in words(derivation)
    assert [symbol.name for symbol in derivation._document.redundants] == ["Z"]


@pytest.mark.parametrize(
    ("loads", "kind", "redundants"),
    [
        ('{ on = "BC", qy = "-q" }', "It is symmetric", 2),
        ('{ at = "B", Fx = "P" }, { at = "C", Fx = "P" }', "antisymmetric", 1),
        ('{ on = "BC", at = "l/3", Fy = "-P" }', "", 3),
    ],
)
def test_symmetry_is_found_from_the_model(loads, kind, redundants):
    solution = solve(PORTAL + f"loads = [{loads}]")
    asked = ("uy(BC, l/2)", "ux(B)", "rz(B)")
    derivation = solution.derivation(*asked)
    assert len(derivation._document.redundants) == redundants
    assert kind in words(derivation) if kind else "symmetr" not in words(derivation)
    for method in ("energy", "unit-load", "force"):
        assert check_derivation(solution, *asked, method=method) > 10


def test_the_usual_dimensionless_ratios_are_introduced():
    tee = rdm.load(ROOT / "examples/tee.toml").solve().derivation()._document
    portal = solve(PORTAL + 'loads = [{ on = "BC", qy = "-q" }]').derivation()._document
    assert tee.definitions[parse("alpha")] == parse("EJ/(GS*l^2)")
    assert portal.definitions[parse("k")] == parse("I2*h/(I1*l)")
    (limit,) = (equation for equation in equations(tee) if equation.limit)
    assert limit.sides[1] == parse("11*P*l^3/(24*EJ)")


def test_the_users_own_ratio_and_names_are_used():
    solution = solve(PORTAL + 'loads = [{ on = "BC", qy = "-q" }]\nratios = { rho = "I1*l/(I2*h)" }')
    text = solution.derivation("Rx(A)", rename={"l": "ell", "X_A": "H_A"}).latex()
    assert r"\rho" in text
    assert r"\ell" in text
    assert "X_{A}" not in text
    assert check_derivation(solution, "Rx(A)") > 10


@pytest.mark.parametrize(
    "text",
    [
        SPANS + 'hinges = ["B"]\nsupports = { A = "fixed", C = "roller" }\nloads = [{ on = "BC", qy = [0, "-q"] }]',
        SPANS + 'supports = { A = "fixed", B = { ky = "k" }, C = { uy = "-d" } }\nloads = [{ at = "B", Mz = "C" }]',
        TWO_SPANS + 'convention = "left-on-right"\nloads = [{ on = "AB", from = "l/3", to = "l/2", qy = "-q" }]',
    ],
)
@pytest.mark.parametrize("method", ["macaulay", "bresse"])
def test_integration_from_end_to_end(text, method):
    assert check_derivation(solve(text), "uy(BC, l/2)", "rz(AB, B)", "uy(AB)", method=method) > 10


def test_two_loads_in_any_order_are_worked_in_one():
    solution = solve(PROPPED + 'loads = [{ on = "AB", at = "c", Fy = "-P" }, { on = "AB", at = "d", Fy = "-F" }]')
    assert "any order" in words(solution.derivation("Ry(B)"))
    assert check_derivation(solution, "Ry(B)") > 10
