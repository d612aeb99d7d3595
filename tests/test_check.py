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


@pytest.fixture(scope="module")
def overhang():
    """By statics Ry(A) = q l/2 - P a/l = 33.5 kN; by the tables rz(A) = (4 P a l - q l^3)/24EI = -5.2999 mrad."""
    return rdm.Structure(
        nodes={"A": (0, 0), "B": ("l", 0), "C": ("l + a", 0)},
        members=["AB", "BC"],
        defaults={"EI": "E*I"},
        supports={"A": "pin", "B": "roller"},
        loads=[{"on": "AB", "qy": "-q"}, {"at": "C", "Fy": "-P"}],
        find={"theta": "rz(A)"},
        values={"l": "6 m", "a": "1.5 m", "P": "10 kN", "q": "12 kN/m", "E": "210 GPa", "I": "8356 cm^4"},
    )


@pytest.mark.parametrize(
    "line",
    [
        "Ry(A) ≈ 33,5 kN",
        r"$R_{y}(A) \approx 33{,}5\,\mathrm{kN}$",
        "Ry(A) = 3,35×10⁴ N",
        "θ = -5,3.10^-3 rad",
        r"\theta = -5.3 \times 10^{-3}\ \text{rad}",
    ],
)
def test_lines_as_they_are_pasted(overhang, line):
    assert overhang.check(line)


@pytest.mark.parametrize(
    ("line", "diagnosis", "words"),
    [
        ("M(BC) = -P(l + a - x)", ["swap"], "position from A; this problem measures it from B"),
        ("M(AB) = (ql/2 - Pa/l)x - qx²", ["factor"], "The term -q s^2/2 is multiplied by 2"),
        ("rz(A) = 0.1", [], "-5.29987 mrad"),
        ("Ry(A) = 36 kN", ["omitted", "support"], "without the load P at C"),
        ("Ry(A) = 30 kN", [], "33.5 kN"),
        ("Ry(A) = 33.4 kN", [], "within 1%"),
        ("rz(A) = -0.01 rad", [], "89% off"),
    ],
)
def test_a_diagnosis_does_not_mislead(overhang, line, diagnosis, words):
    check = one(overhang, line)
    assert check["diagnosis"] == diagnosis and words in check["message"]


def test_a_misplaced_unit_is_named(overhang):
    with pytest.raises(rdm.InputError, match=r"a unit follows one number, as .2\.5 kN"):
        overhang.check("Ry(A) = (30 + 3,5) KN")


@pytest.mark.parametrize("formula", ["0,5 q l", "0,5×12000×6"])
def test_a_half_does_not_hide_a_forgotten_load(overhang, formula):
    check = one(overhang, {"Ry(A)": formula})
    assert check["verdict"] == "wrong" and check["diagnosis"][0] == "omitted"


def test_allowances_for_rounding_do_not_add_up():
    assert not beam().check("Ry(A) = P (1.5 - 0.9)")
    assert not beam().check("Ry(A) = 1.0 P - 0.4 P")
    assert not beam().check("Ry(A) = 0.5*0.9 P")
    assert beam().check("M(AB, l/2) = 0.5 P * 0.5 l")


def test_a_formula_claimed_beyond_its_stretch():
    check = one(beam(), "M(AB) = P x/2 for 0 < x < l")
    assert check["verdict"] == "wrong" and not check["diagnosis"] and "hold for 0 <= s <= l/2" in check["message"]


@pytest.mark.parametrize(
    "formula, is_right",
    [
        ("P x/2 - P<x - l/2>", True),
        (r"\frac{Px}{2} - P\left\langle x - \frac{l}{2} \right\rangle^{1}", True),
        ("P x/2 - P (x - l/2) ⟨x − l/2⟩⁰", True),
        ("P x/2 - P<x - l>", False),  # It holds on the first half only.
    ],
)
def test_macaulay_brackets_claim_the_whole_member(formula, is_right):
    report = beam().check({"M(AB)": formula})
    assert bool(report) is is_right and "<s - l" in repr(report) and "\\langle" in report.latex()


def test_a_quantity_is_not_its_own_answer():
    with pytest.raises(rdm.RdmError, match="holds the quantity itself"):
        beam().check("uy(AB, l/2) = uy(AB, l/2)")
    assert beam(find={"R": "Ry(A)"}).check("R = Ry(A) = P/2", "Ry(A) = Ry(B)")


def test_a_french_report_has_decimal_commas():
    assert "Ry(A) = 0,5 P" in repr(beam().check("Ry(A) = 0.5 P", lang="fr"))
