"""Extremes, abs, sizes and limits are right at the values, and their formulas wherever their assumptions hold."""

import json
import math
import re
import tomllib

import pytest
import real_size_comparisons
import sympy as sp
from support import ROOT, bound, checks, directives, same, solve, stem, typeset

import rdm_symbolic as rdm
from rdm_symbolic.api import verification
from rdm_symbolic.cli import main
from rdm_symbolic.numeric import evaluate

CASES = sorted((ROOT / "tests/cases/extremes").glob("*.toml"))
SPRING_BEAM = (ROOT / "tests/cases/extremes/spring-beam.toml").read_text().split("[check]")[0]
OVERHANG = """
nodes = { A = [0, 0], B = ["a", 0], C = ["a + b", 0] }
members = ["AB", "BC"]
defaults = { EI = "EI" }
supports = { A = "pin", B = "roller" }
loads = [{ on = "AB", qy = "-q" }, { at = "C", Fy = "-P" }]
"""
SPAN = 'nodes = { A = [0, 0], B = ["l", 0] }\nmembers = { AB = { EI = "EI" } }\n'
UNIFORM = 'loads = [{ on = "AB", qy = "-q" }]\n'
CLAMPED = SPAN + UNIFORM + 'supports = { A = "fixed", B = "fixed" }\n'
ON_A_BED = """
nodes = { A = [0, 0], B = ["l", 0] }
members = { AB = { EI = "EI", foundation = "k" } }
supports = { A = { ux = 0 } }
loads = [{ on = "AB", at = "l/2", Fy = "-P" }]
"""
PORTAL = """
nodes = { A = [0, 0], B = [0, "3 m"], C = ["10 m", "3 m"], D = ["20 m", "3 m"], E = ["20 m", 0] }
members = { AB = { Mp = "M1" }, BC = { Mp = "60 kN*m" }, CD = { Mp = "60 kN*m" }, DE = { Mp = "M1" } }
supports = { A = "pin", E = "pin" }
loads = [{ at = "B", Fx = "H" }, { at = "C", Fy = "-V" }]
"""


def at(formula, **numbers):
    return float(evaluate(formula, {x: numbers[x.name] for x in formula.free_symbols}))


def run(tmp_path, capsys, text, *flags):
    (tmp_path / "problem.toml").write_text(text)
    assert main(["solve", str(tmp_path / "problem.toml"), *flags]) == 0
    return capsys.readouterr().out


@pytest.mark.parametrize("path", CASES, ids=stem)
def test_known_answers(path):
    solution, tolerance = rdm.load(path).solve(), float(next(iter(directives(path, "tolerance")), 1e-9))
    for quantity, known in checks(path).items():
        expected = pytest.approx(float(sp.Rational(known)), rel=tolerance)
        if not directives(path, "true at"):
            assert solution.value(quantity) == expected
            continue
        point = {name: sp.Rational(x) for name, x in re.findall(r"(\w+) = (\S+?)(?:,|$)", *directives(path, "true at"))}
        if all(sp.sympify(line, point) for line in solution.assumptions(quantity)):
            assert at(solution[quantity], **point) == expected
    assert min(solution.verify(*checks(path)).values()) >= 14


@pytest.mark.parametrize(
    ("comparison", "seed"),
    [(x, seed) for x, count in real_size_comparisons.COMPARISONS.items() for seed in range(2, 2 + count // 200)],
    ids=lambda x: getattr(x, "__name__", x),
)
def test_random_structures_of_real_size(comparison, seed):
    assert comparison(seed)


def test_rivals_stay_in_a_max():
    # The span's peak is (q a/2 - P b/a)²/2q while the reaction at A pushes up; the support's moment is P b.
    greatest = solve(OVERHANG)["max(abs(M()))"]
    assert at(greatest, a=6, b=1, q=10, P=6) == pytest.approx(29**2 / 20)
    assert at(greatest, a=6, b=2, q=10, P=20) == 40
    assert at(greatest, a=1, b=2, q=1, P=50) == 100


def test_a_rival_is_dropped_on_a_proof():
    solution = solve('assume = ["q a^2 < 8 P b"]' + OVERHANG)
    assert same(solution["max(abs(M()))"], "P b")
    assert len(solution.assumptions("max(abs(M()))")) == 1


def test_the_deflection_under_a_load_off_centre():
    # The handbook's P b (l² - b²)^(3/2)/(9 √3 l EI), where b is the shorter part of the span.
    text = SPAN + 'supports = { A = "pin", B = "roller" }\nloads = [{ on = "AB", at = "a", Fy = "-P" }]\n'
    sag = solve(text)["max(abs(uy()))"]
    assert len(sag.args) == 2
    assert [at(sag, l=5, a=a, P=1, EI=1) for a in (1, 4)] == pytest.approx([24**1.5 / (45 * 3**0.5)] * 2)
    book, wrong = "P a (l^2 - a^2)^(3/2)/(9 sqrt(3) l EI)", "P l^3/(48 EI)"
    report = rdm.Structure(**tomllib.loads(text)).check(*(f"max(abs(uy())) = {x}" for x in (book, wrong)))
    assert "with other proportions, another governs" in str(report)


def test_a_footing_keeps_its_short_formula():
    # Hetényi's moment under a central load on a free beam.
    text, wave = ON_A_BED + "values = { l = 4, P = 1, k = 4, EI = 1 }", 4
    moment = (math.cosh(wave) - math.cos(wave)) / (4 * (math.sinh(wave) + math.sin(wave)))
    assert solve(text).value("max(abs(M()))") == pytest.approx(moment)
    assert same(solve(ON_A_BED)["max(M(AB))"], solve(ON_A_BED)["M(AB, l/2)"])


def test_an_open_abs_stays():
    # Ry(A) = q a/2 - P b/a.
    size = solve(OVERHANG)["abs(Ry(A))"]
    assert [at(size, a=2, b=2, q=3, P=force) for force in (1, 10)] == [2, 7]


def test_a_max_is_not_mistaken_for_one_of_its_cases():
    gap = solve(OVERHANG)["max(abs(M())) + M(AB, B)"]
    assert [at(gap, a=6, b=1, q=10, P=force) for force in (6, 600)] == pytest.approx([29**2 / 20 - 6, 0])


def test_a_size_keeps_the_cases_of_its_load():
    # The tip sinks by (P b² (a + b)/3 - q a³ b/24)/EI, and the moments are those of the test of Max.
    solution = solve(OVERHANG)
    stiffness, load = solution["smallest(EI, abs(uy(C)) <= b/100)"], solution["smallest(EI, max(abs(M()))/EI <= f)"]
    assert [at(stiffness, a=2, b=1, q=3, P=force) for force in (0.5, 3)] == pytest.approx([50, 200])
    assert [at(load, a=6, b=1, q=10, P=force, f=2) for force in (6, 600)] == pytest.approx([29**2 / 40, 300])
    assert solution.assumptions("smallest(EI, abs(uy(C)) <= b/100)") == []


def test_a_largest_load_says_when_one_exists():
    # The clamp carries |2 P - Q| and B carries P. With Q = 10, the first needs P ≥ 3.5 and the second P ≤ 3.
    text = """
    nodes = { A = [0, 0], B = [1, 0], C = [2, 0] }
    members = { AB = { EI = 1 }, BC = { EI = 1 } }
    supports = { A = "fixed" }
    loads = [{ at = "B", Fy = "Q" }, { at = "C", Fy = "-P" }]
    values = { Q = 1 }
    """
    solution, question = solve(text), "largest(P, max(abs(M())) <= 3)"
    assert solution.value(question) == pytest.approx(2)
    orders = [sp.sympify(line, {"Q": sp.Symbol("Q")}) for line in solution.assumptions(question)]
    assert [all(order.subs("Q", load) for order in orders) for load in (1, 5, 10)] == [True, True, False]


def test_a_forgotten_abs_is_named():
    report = rdm.Structure(**tomllib.loads(OVERHANG)).check("abs(Ry(A)) = q a/2 - P b/a")
    assert "keeps an absolute value" in str(report)


def test_a_formula_that_divides_by_a_difference_says_so(tmp_path, capsys):
    text = SPAN + 'supports = { A = "pin", B = "roller" }\nloads = [{ on = "AB", qy = ["-p", "-q"] }]\n'
    assert re.search("divides by zero where (p = q|q = p)", run(tmp_path, capsys, text, "--find", "max(M())"))


def test_extremes_nest():
    solution = solve(CLAMPED)
    assert same(solution["max(abs(min(M())), max(M()))"], "q l^2/12")
    assert same(solution["max(M(AB) - min(M()))"], "q l^2/8")
    assert same(solution["min(uy(), uy(A))"], "-q l^4/(384 EI)")
    assert same(solution["max(abs(uy()))/max(abs(M()))"], "l^2/(32 EI)")


def test_a_signed_load():
    solution = solve('signed = ["q"]\n' + CLAMPED)
    assert [at(solution["max(M())"], q=load, l=2) for load in (12, -12)] == [2, 4]
    assert [at(solution["min(uy())"], q=load, l=2, EI=1) for load in (24, -24)] == [-1, 0]
    assert len(solution["zeros(M(AB))"]) == 2


def test_a_trapezium_whose_values_make_it_uniform():
    text = SPAN + 'supports = { A = "pin", B = "roller" }\nloads = [{ on = "AB", qy = ["-p", "-q"] }]\n'
    assert solve(text + "values = { l = 4, p = 3, q = 3, EI = 1 }").value("max(M())") == 6


def test_points_of_contraflexure():
    first, second = solve(CLAMPED)["zeros(M(AB))"]
    assert same(first, "l/2 - l/(2 sqrt(3))")
    assert same(second, "l/2 + l/(2 sqrt(3))")
    assert same(solve(SPAN + UNIFORM + 'supports = { A = "fixed", B = "roller" }')["zeros(M(AB), 1)"], "l/4")
    assert solve(OVERHANG)["zeros(M(BC))"] == ()
    with pytest.raises(rdm.InputError, match="only 2 times"):
        solve(CLAMPED)["zeros(M(AB), 3)"]
    with pytest.raises(rdm.InputError, match="by its rank"):
        solve(CLAMPED)["2 zeros(M(AB))"]


def test_a_jump_changes_the_sign_and_a_touch_does_not():
    simple = SPAN + 'supports = { A = "pin", B = "roller" }\n'
    assert same(*solve(simple + 'loads = [{ on = "AB", at = "a", Mz = "C" }]')["zeros(M(AB))"], "a")
    assert solve(CLAMPED)["zeros(M(AB) - q l^2/24)"] == ()


def test_zeros_in_json_checks_and_exams(tmp_path, capsys):
    text = CLAMPED + 'values = { l = "6 m", q = "2 kN/m", EI = "9 MN m^2" }\nfind = ["zeros(M(AB))"]\n'
    (entry,) = json.loads(run(tmp_path, capsys, text, "--json", "--verify"))["results"].values()
    assert entry["value"] == pytest.approx([3 - 3**0.5, 3 + 3**0.5])
    assert (entry["unit"], entry["digits"]) == ("m", 20)
    structure = rdm.Structure(**tomllib.loads(text))
    assert list(structure.numeric().values()) == pytest.approx(entry["value"])
    assert structure.check("zeros(M(AB)) = 1.27 m; 4.73 m")
    assert not structure.check("zeros(M(AB)) = l/4; 3l/4")
    with pytest.raises(rdm.InputError, match="holds 2, and this line gives 1"):
        structure.check("zeros(M(AB)) = 1.27 m")
    exam = {"questions": [{"find": "zeros(M(AB))"}], "values": {"l": ["6 m", "12 m"]}}
    values = [row["value"] for row in rdm.Exam(**tomllib.loads(text), exam=exam, variants=2).answers]
    assert sorted(values) == pytest.approx(sorted(k * x for k in (1, 2) for x in entry["value"]))


def test_a_formula_with_no_proof_says_so(tmp_path, capsys):
    flags = "--find", "max(M(AB))"
    assert "only confirmed by trial" in run(tmp_path, capsys, ON_A_BED, *flags)
    assert json.loads(run(tmp_path, capsys, ON_A_BED, *flags, "--json"))["results"]["max(M(AB))"]["by_trial"]
    pages = (solve(ON_A_BED).derivation("max(M(AB))", lang=lang).html() for lang in ("en", "fr"))
    assert all(words in page for words, page in zip(("by trial", "par des essais"), pages, strict=True))


@pytest.mark.parametrize("path", sorted((ROOT / "tests/cases/limits").glob("*.toml")), ids=stem)
def test_textbook_limits_are_proved(path, capsys):
    assert main(["solve", str(path), "--json", *(f"--find={quantity}" for quantity in checks(path))]) == 0
    assert "by_trial" not in capsys.readouterr().out


def test_long_conditions_wait_for_the_full_detail(tmp_path, capsys):
    flags = "--find", "max(abs(M()))"
    assert "Assuming" not in run(tmp_path, capsys, SPRING_BEAM, *flags)
    assert "Assuming" in run(tmp_path, capsys, SPRING_BEAM, *flags, "--detail", "full")
    normal, full = (solve(SPRING_BEAM).derivation(flags[1], detail=x).html() for x in ("normal", "full"))
    assert ("governs for the given values" in normal, "We assume" in normal, "We assume" in full) == (True, False, True)


def test_verify_starts_at_the_values_and_goes_far(monkeypatch):
    seen, solver = [], verification.solve_numerically
    monkeypatch.setattr(verification, "solve_numerically", lambda *given: seen.append(given[1]) or solver(*given))
    solution = solve(SPRING_BEAM)
    solution.verify("abs(M(AB, A))")
    loads = [values[solution.symbols["P"]] for values in seen]
    assert loads[0] == 4000
    assert max(max(x / 4000, 4000 / x) for x in loads) > 10


def test_each_variant_is_computed_at_its_values():
    # The support's moment governs under the heavy tip load, and the span's under the light one.
    exam = {"questions": [{"find": ["max(abs(M()))", "abs(Ry(A))"]}], "values": {"P": [6, 240]}}
    values = {"a": 6, "b": 1, "q": 10, "EI": 1}
    rows = rdm.Exam(**tomllib.loads(OVERHANG), values=values, exam=exam, variants=2).answers
    assert sorted(row["value"] for row in rows) == pytest.approx([10, 29, 29**2 / 20, 240])


def test_advice_is_accepted_as_printed():
    with pytest.raises(rdm.UndecidedError) as refusal:
        solve(PORTAL)["collapse()"]
    advice = re.search(r"add (assume = \[.*?\])", str(refusal.value))[1]
    # With hinges at C and D, (3 H + 10 V) θ = 2 (60000 + M1) θ.
    assert same(solve(advice + PORTAL)["collapse()"], "2 (60000 + M1)/(3 H + 10 V)")


def test_a_tie_of_the_values_proves_no_mechanism():
    # Hinges at B, C and D: 3 V θ = 4 M1 θ, while M1 is the lesser moment.
    text = """
    nodes = { A = [0, 0], B = [0, 3], C = [3, 3], D = [6, 3], E = [6, 0] }
    members = { AB = { Mp = "M1" }, BC = { Mp = 60 }, CD = { Mp = "M1" }, DE = { Mp = "M1" } }
    supports = { A = "pin", E = "pin" }
    loads = [{ at = "C", Fy = "-V" }]
    values = { M1 = 60, V = 10 }
    """
    solution = solve(text)
    assert solution.value("collapse()") == pytest.approx(8)
    is_claimed = "M1 = 60" not in solution.assumptions("collapse()")
    assert not is_claimed or at(solution["collapse()"], M1=30, V=10) == pytest.approx(4)


def test_the_pages_typeset():
    pages = [
        solve(OVERHANG).derivation("max(abs(M()))", "abs(Ry(A))", "max(Ry(A), P)", "zeros(M(BC))", lang="fr"),
        solve(CLAMPED).derivation("zeros(M(AB))", "min(uy())", lang="fr"),
        rdm.load(ROOT / "tests/cases/extremes/four-spans-stress.toml").solve().derivation("max(sigma())", lang="fr"),
    ]
    assert "Output written" in typeset(bound([page.latex(prefix=f"p{k}") for k, page in enumerate(pages)]))
    assert all("<svg" in page.html() for page in pages)
