"""Buckling and plastic limits in a check, an exam and an export. Known values are Euler's, Neal's, or by hand."""

import math
import tomllib

import pytest
from marking import data_of, disagreements
from support import ROOT

import rdm_symbolic as rdm
from rdm_symbolic.files.text import read_toml

EXAMPLES = ROOT / "examples/limits"
SPRUNG = tomllib.loads("""
    nodes = { A = [0, 0], B = [0, "L"] }
    members.AB = { EI = "EI" }
    supports.A = { ux = 0, uy = 0, krz = "k" }
    loads = [{ at = "B", Fy = "-P" }]
    find = ["buckling()"]
""")
LINES = [
    ("euler-propped", "P buckling() = pi^2 EI/(0.7 L)^2", "right", "agrees to the digits"),
    ("euler-propped", "effective_length(AB) = L/2", "wrong", "clamped at both ends"),
    ("euler-mast", "P buckling() = pi^2 EI/L^2", "wrong", "pinned at both ends"),
    ("sway-portal", "P buckling() = 7.379 EI/h^2", "wrong", "A were clamped"),
    # With I = pi d^4/64, AD carries 25/3 kN over 2.5 m, and DE 40/3 kN over 4 m.
    ("truss", "buckling() = 12.209", "wrong", "buckling of AD"),
    ("truss", "slenderness(AD) = 200", "right", ""),
    ("combined-portal", "collapse() = 4 Mp/(P l)", "wrong", "only an upper bound"),
    ("clamped-beam", "q collapse() = 12 M_L/L^2", "wrong", "a first section is fully plastic"),
    ("clamped-beam", "at_collapse(M(AB)) = M_L/3", "wrong", "once the loads are removed"),
    ("clamped-beam", "residual(M(AB)) = M_L/3", "right", ""),
]


@pytest.mark.parametrize(("name", "line", "verdict", "words"), LINES)
def test_checks(name, line, verdict, words):
    (found,) = rdm.load(EXAMPLES / f"{name}.toml").check(line).checks
    assert found["verdict"] == verdict and words in found["message"], found["message"]


def test_the_strong_axis_is_named():
    column = rdm.Structure(
        nodes={"A": [0, 0, 0], "B": ["L", 0, 0]},
        members={"AB": {"EIy": "EI", "EIz": "3 EI"}},
        supports={"A": "fixed"},
        loads=[{"at": "B", "Fx": "-P"}],
    )
    assert "other axis" in column.check("P buckling() = 3 pi^2 EI/(4 L^2)").checks[0]["message"]


def test_an_exam_up_to_collapse(tmp_path):
    path = ROOT / "examples/exams/limits.toml"
    exam = rdm.Exam(path, variants=2)
    assert list(disagreements(exam, read_toml(path))) == []
    assert "plastic moment" in exam.statement().latex() and "Kinematic theorem" in exam.solution().latex()
    exam.save(tmp_path / "exam")
    row = next(row for row in exam.answers if "collapse" in row["quantity"])
    moment, span = (float(data_of(row)[0][name].split()[0]) for name in ("M_p", "L"))
    assert f"NUMERICAL:={6 * moment / span:.6g}:" in (tmp_path / "exam/moodle.xml").read_text(encoding="utf-8")


def test_each_variant_has_its_own_root():
    values = {"L": ["2 m", "3 m"], "EI": "600 kN·m^2", "k": "200 kN·m", "P": "10 kN"}
    for row in rdm.Exam({**SPRUNG, "exam": {"values": values}}, variants=2).answers:
        length = float(data_of(row)[0]["L"].split()[0])
        angle = length * math.sqrt(row["value"] * 10 / 600)
        assert angle < math.pi / 2 and angle * math.tan(angle) == pytest.approx(200 * length / 600)


def test_each_variant_has_its_own_order_of_hinges():
    beam = {
        "nodes": {"A": [0, 0], "B": ["L", 0]},
        "members": {"AB": {"EI": "EI", "Mp": "Mp"}},
        "supports": {"A": "fixed", "B": "fixed"},
        "loads": [{"on": "AB", "at": "a", "Fy": "-P"}],
    }
    values = {"L": "6 m", "a": ["2 m", "4 m"], "EI": "9000 kN·m^2", "Mp": "90 kN·m", "P": "10 kN"}
    exam = rdm.Exam({**beam, "exam": {"values": values, "questions": [{"find": "collapse()"}]}}, variants=2)
    for row in exam.answers:
        nearer = "A" if data_of(row)[0]["a"] == "2 m" else "B"
        first = exam.solution(row["variant"]).latex().split("holds until a hinge forms at")[1]
        assert next(letter for letter in first if letter in "AB") == nearer


def test_exports():
    solution = rdm.load(EXAMPLES / "euler-propped.toml").solve()
    assert solution.function("P buckling()")(EI=3, L=2) == pytest.approx(4.4934095**2 * 3 / 4)
    solution = rdm.load(EXAMPLES / "clamped-beam.toml").solve()
    assert solution.function("at_collapse(M(AB))")(L=4, M_L=10, s=1) == pytest.approx(5)
    assert solution.spreadsheet("q collapse()") == "=16*B2/B1^2"
    with pytest.raises(rdm.NoClosedFormError, match="cannot be exported"):
        rdm.Structure(**SPRUNG).solve().python("buckling()")


def test_a_rival_mechanism_yields_in_the_weaker_member():
    # By hand, for columns of Mp under a beam of 2 Mp: beam 3, sway 4, combined 8/3.
    portal = rdm.Structure(
        nodes={"A": (0, 0), "B": (0, "l"), "C": ("l", "l"), "D": ("2l", "l"), "E": ("2l", 0)},
        members={"AB": {"Mp": "Mp"}, "BC": {"Mp": "2Mp"}, "CD": {"Mp": "2Mp"}, "DE": {"Mp": "Mp"}},
        supports={"A": "fixed", "E": "fixed"},
        loads=[{"at": "B", "Fx": "P"}, {"at": "C", "Fy": "-2P"}],
    )
    right, sway = portal.check("collapse() = 8 Mp/(3 P l)", "collapse() = 4 Mp/(P l)").checks
    assert right["verdict"] == "right"
    assert "at A, in AB at B, in DE at D and at E" in sway["message"]
