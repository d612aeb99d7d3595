"""Exams in space and on beds: what they ask for, and their numbers against the numeric method."""

import pytest
from marking import disagreements
from support import ROOT

import rdm_symbolic as rdm
from rdm_symbolic.files.text import read_toml

GRILLAGE = read_toml(ROOT / "examples/exams/grillage.toml")
RAIL = {
    "nodes": {"A": [0, 0], "B": ["l", 0]},
    "members": {"AB": {"EI": "EI", "foundation": "k"}},
    "supports": {"B": "infinite"},
    "loads": [{"at": "A", "Fy": "-P"}],
}
LONG = {**RAIL, "exam": {"values": {"l": 160, "P": [1, 2], "EI": 1, "k": 4}}}


@pytest.mark.parametrize(
    "problem, asked",
    [
        (GRILLAGE, "degree Rz(A) Mx(A) My(A) Rz(C) max(abs(Vz())) max(abs(Mt())) max(abs(My())) uz(B)"),
        (read_toml(ROOT / "examples/exams/arbre.toml"), "Mx(A) Mx(B) max(abs(Mt())) rx(AB,a)"),
        (RAIL, "max(abs(V())) max(abs(M())) uy(A)"),
    ],
    ids=("grillage", "shaft", "bed"),
)
def test_only_what_is_not_zero_is_asked_and_it_is_right(problem, asked):
    exam = rdm.Exam(problem, variants=2)
    assert [row["quantity"].replace(" ", "") for row in exam.answers if row["variant"] == 1] == asked.split()
    assert not list(disagreements(exam, problem))


def test_the_peak_of_a_long_beam_on_a_bed_is_found():
    """Hetényi: under an end load, the greatest moment is 0.3224 P/β. Here β = 1."""
    rows = [row for row in rdm.Exam(LONG).answers if row["quantity"] == "max(abs(M()))"]
    assert rows[0]["value"] / float(rows[0]["data"].split("P = ")[1][0]) == pytest.approx(0.3224, abs=1e-4)


def test_a_grillage_that_may_slide_is_a_fair_choice():
    crossing = read_toml(ROOT / "tests/cases/space/crossing-beams.toml")
    exam = rdm.Exam({**crossing, "exam": {"choices": {"supports.A": [{"uz": 0}, "fixed"]}}}, variants=2)
    assert not exam.notes and len({row["data"].split("supports.A")[1] for row in exam.answers}) == 2
    assert "right-hand rule" in exam.statement().latex() and "counterclockwise" not in exam.statement().latex()


def test_a_bed_has_no_degree_to_ask_for():
    with pytest.raises(rdm.RdmError, match="infinite degree"):
        rdm.Exam({**RAIL, "exam": {"questions": ["degree"]}})


def test_the_energy_may_be_asked_for_as_w():
    problem = {**GRILLAGE, "exam": {"questions": ["W"]}}
    exam = rdm.Exam(problem)
    assert [row["quantity"] for row in exam.answers] == ["W()"] and not list(disagreements(exam, problem))
