"""Right answers are those of the cases' books. Wrong ones are spoilt on purpose, or worked wrongly by hand."""

import json
import tomllib

import pytest
import sympy as sp
from spoiling import spoilt
from support import PLANE, ROOT, stem, typeset

import rdm_symbolic as rdm
from rdm_symbolic.cli import main

PORTAL = ROOT / "examples/portal.toml"


def beam(left="pin", right="roller", load=None, **more):
    return rdm.Structure(
        nodes={"A": (0, 0), "B": ("l", 0)},
        members={"AB": {"EI": "EI"}},
        supports={node: kind for node, kind in (("A", left), ("B", right)) if kind},
        loads=[load or {"on": "AB", "at": "l/2", "Fy": "-P"}],
        **more,
    )


def one(structure, line, **options):
    (check,) = structure.check(line, **options).checks
    return check


@pytest.mark.parametrize("path", PLANE, ids=stem)
def test_known_answers_are_right(path):
    report = rdm.load(path).check()
    assert report, repr(report)


@pytest.mark.parametrize("path", PLANE[::6], ids=stem)
def test_spoilt_answers_are_named(path):
    """benchmarks/checking.py does this for every case, and for every spoiling."""
    structure, seen = rdm.load(path), set()
    for kind, quantity, formula in spoilt(tomllib.loads(path.read_text(encoding="utf-8")), most=1):
        check = one(structure, {quantity: formula})
        assert check["verdict"] == "wrong" and kind in check["diagnosis"], (kind, check)
        seen.add(kind)
    assert {"sign", "factor"} <= seen


@pytest.mark.parametrize(
    "formula",
    [
        "-PL³/48EI",
        "−P·l^3/(48 E I)",
        r"-\frac{P\ell^{3}}{48EI}",
        "-0,0208 P l^3/EI",
        "-P(l/2)^3/(6EJ)",
        "-P l^3 (sin(l)^2 + cos(l)^2)/(48EI)",
    ],
)
def test_any_form_is_right(formula):
    assert one(beam(), f"uy(AB, l/2) = {formula}")["verdict"] == "right"


@pytest.mark.parametrize(
    "formula",
    ["-0.0209 P l^3/EI", "-P l^3/48EI + P l^3/(10^70 EI)", "-P l^3/48EI * abs(1000 - l)/(1000 - l)", "0.0", "-0.0 P"],
)
def test_near_misses_are_wrong(formula):
    assert one(beam(), f"uy(AB, l/2) = {formula}")["verdict"] == "wrong"


def test_a_rounded_number_gets_the_exact_form():
    check = one(rdm.load(ROOT / "tests/cases/plane/ring-pulled.toml"), "M(AB, 0) = -0.182 a P")
    assert check["verdict"] == "right" and "pi" in check["message"] and "-0.182 P a" in check["message"]


@pytest.mark.parametrize(
    ("line", "kind", "words"),
    [
        ("uy(AB, l/2) = P l^3/48EI", "sign", "downward"),
        ("V(AB, 0) = P/2", "sign", "anglo"),
        ("uy(AB, l/2) = -P l^3/192EI", "support", "A were clamped and B were clamped"),
        ("uy(AB, l/2) = -P l^3/24EI", "factor", "2 times"),
        ("uy(AB, l/2) = -P l^2/48EI", "dimension", "1/l"),
        ("uy(AB, l/2) = -P (l^3 + l)/48EI", "dimension", "homogeneous"),
    ],
)
def test_slips_in_a_teachers_words(line, kind, words):
    check = one(beam(), line)
    assert check["diagnosis"][0] == kind and words in check["message"]


def test_the_portal_on_a_roller():
    line = "ux(C) = P h^2 (l + h)/(3 EJ)"
    assert "This is the answer if B were a roller." in one(rdm.load(PORTAL), line)["message"]
    assert "B était un appui simple" in one(rdm.load(PORTAL), line, lang="fr")["message"]


def test_with_no_explanation_a_numeric_case():
    check = one(rdm.load(PORTAL), "ux(C) = P h l^3/(7 EJ (h + l))")
    assert check["diagnosis"] == [] and "gives 1/14, and the right value is 1/4" in check["message"]


def test_a_function_in_pieces():
    assert "0 <= s <= l/2 only" in one(beam(), "M(AB) = P x/2")["message"]
    assert beam().check("M(AB) = P (l - s)/2 for l/2 <= s <= l", "V(AB) = P/2 pour s > l/2", "M(AB) = P (l - s)/2")
    assert not beam().check("M(AB) = P s/2 for 0 < s < l")
    assert one(beam(), "V(AB) = P/2")["diagnosis"][0] == "sign"
    cantilever = beam("fixed", None, {"at": "B", "Fy": "-P"})
    assert "from B" in one(cantilever, "M(AB) = -P s")["message"]


def test_numbers_with_units():
    """10 kN × (6 m)³ / (48 × 17 500 kN·m²) = 2.5714 mm."""
    structure = beam(values={"P": "10 kN", "l": "6 m", "EI": "17500 kN·m²"})
    assert structure.check("uy(AB, l/2) = -2,57 mm", "uy(AB, l/2) = -0.26 cm", "Ry(A) = 5 kN", "Ry(A) = P/2 = 5000")
    assert one(structure, "uy(AB, l/2) = -2.58 mm")["verdict"] == "wrong"
    assert "units" in one(structure, "uy(AB, l/2) = -2.57 m")["message"]
    assert one(structure, "Ry(A) = 5 kN·m")["diagnosis"] == ["dimension"]
    with pytest.raises(rdm.InputError, match="values"):
        beam().check("Ry(A) = 5 kN")


def propped(*lines):
    return beam("fixed", "roller", {"on": "AB", "qy": "-q"}).check("R = Ry(B)", *lines)


def test_a_right_worked_solution():
    report = propped(
        "Ry(A) = q l - R",
        "M(AB) = R (l - s) - q (l - s)^2/2",
        "W = (R^2 l^3/3 - R q l^4/4 + q^2 l^5/20)/(2 EI)",
        "dW/dR = (R l^3/3 - q l^4/8)/EI = 0",
        "R = 3 q l/8",
        "Mz(A) = q l^2/8",
        "rz(B) = (R l^2/2 - q l^3/6)/EI",
    )
    assert report and report.summary == "All 7 lines are right."


def test_later_lines_follow_from_a_forgotten_half():
    report = propped(
        "Ry(A) = q l - R",
        "M(AB) = R (l - s) - q (l - s)^2",
        "W = (R^2 l^3/3 - R q l^4/2 + q^2 l^5/5)/(2 EI)",
        "R = 3 q l/4",
        "Ry(A) = q l/4",
        "Mz(A) = q l^2/7",
    )
    assert [check["follows"] for check in report.checks] == [None, None, True, True, True, False]
    assert report.summary.startswith("The first wrong line is line 2, M(AB). Lines 3, 4 and 5 only carry")


def test_a_moment_and_a_deflection_follow_from_a_wrong_reaction():
    structure = beam("fixed", None, {"at": "B", "Fy": "-P"})
    report = structure.check("Mz(A) = 2 P l", "M(AB) = -2 P l + P s", "uy(B) = -5 P l^3/6EI")
    assert [check["follows"] for check in report.checks] == [None, True, True]


def test_expressions_and_functions():
    P, l, h, EJ = sp.symbols("P l h EJ")

    def delta(P, h, l, EJ):
        return P * h**2 * (l + 2 * h) / (12 * EJ)

    portal = rdm.load(PORTAL)
    assert portal.check({"ux(C)": delta(P, h, l, EJ)}, {"ux(C)": delta}, {"Rx(A)": lambda P: -0.5 * P})
    assert one(portal, {"ux(C)": delta(P, l, h, EJ)})["diagnosis"] == ["swap"]
    pytest.importorskip("latexify")
    assert "The function is written" in portal.check({"ux(C)": delta}).latex()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("Ry(A) = 1/2P", "two readings"),
        ("Ry(A) = F/2", "F is not a symbol"),
        ("Ry(A)", "QUANTITY = FORMULA"),
        ("RA = P/2", "no quantity"),
        ("Ry(A) = P s", "does not depend on s"),
        ("M(AB) = P s for s > 2 l", "not on the member"),
    ],
)
def test_refusals(line, words):
    with pytest.raises(rdm.InputError, match=words):
        beam().check(line)


def test_the_command(tmp_path, capsys):
    assert main(["check", str(PORTAL), "Rx(A) = -P/2"]) == 0
    capsys.readouterr()
    page = tmp_path / "report.html"
    assert main(["check", str(PORTAL), "--json", "Rx(A) = P/2", "-o", str(page)]) == 1
    report = json.loads(capsys.readouterr().out)
    assert report["format"] == 1 and report["checks"][0]["diagnosis"][0] == "sign"
    assert "Only the sign" in page.read_text(encoding="utf-8")
    assert main(["check", str(PORTAL)]) == 2


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_report_typesets(lang):
    structure = beam("fixed", "roller", {"on": "AB", "qy": "-q"}, title="R&D 100% <b>_x")
    report = structure.check("R = Ry(B)", "M(AB) = R x", "dW/dR = R", "R = 0.375 q l", "W = q^2 l^4/EI", lang=lang)
    assert "&lt;b&gt;" in report.html()
    typeset(report.latex())
