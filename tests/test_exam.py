"""Exams: their numbers against the numeric method, their variants, their statements, and their files."""

import csv
import io
import os
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from marking import data_of, disagreements
from support import ROOT, typeset

import rdm_symbolic as rdm
from rdm_symbolic.cli import main
from rdm_symbolic.derivation.document import Display, Paragraph, Ref, Table
from rdm_symbolic.derivation.scene import Band, Figure
from rdm_symbolic.files import folder
from rdm_symbolic.files.students import read_students
from rdm_symbolic.files.text import read_toml

EXAMS = ROOT / "examples/exams"
BEAM = {
    "nodes": {"A": [0, 0], "B": ["l", 0]},
    "members": {"AB": {"EI": "EI"}},
    "supports": {"A": "pin", "B": "roller"},
    "loads": [{"on": "AB", "at": "a", "Fy": "-P"}],
}
OVERHANG = {
    "nodes": {"A": [0, 0], "B": ["l", 0], "C": ["L", 0]},
    "members": ["AB", "BC"],
    "supports": {"A": "pin", "B": "roller"},
    "loads": [{"on": "AB", "qy": "-q"}, {"at": "C", "Fy": "-P"}],
}
CHOSEN = {
    "portal": lambda choices: {},
    "poutre": lambda choices: {"supports": {"A": choices["supports.A"], "B": "roller"}},
    "truss": lambda choices: {"loads": [{"at": choices["loads.1.at"], "Fx": "P"}]},
    "arch": lambda choices: {"hinges": ["C"] * ("C" in choices["hinges"])},
}


@cache
def example(name):
    return rdm.Exam(EXAMS / f"{name}.toml", variants=4, seed=3)


def beam(variants=1, base=BEAM, students=(), **exam):
    exam = {"questions": ["reactions"], "values": {"l": 6, "a": [1, 2, 4], "P": 12, "EI": 1}, **exam}
    return rdm.Exam(**base, exam=exam, variants=variants, students=students)


def drawn(exam, symbol):
    return sorted({float(data_of(row)[0][symbol].split()[0]) for row in exam.answers})


@pytest.mark.parametrize("name", CHOSEN)
def test_answers_agree_with_the_numeric_method(name):
    exam = example(name)
    assert len({row["data"] for row in exam.answers}) == 4
    assert len({str(data_of(row)[1]) for row in exam.answers}) == (1 if name == "portal" else 2)
    assert not list(disagreements(exam, read_toml(EXAMS / f"{name}.toml"), CHOSEN[name]))


@pytest.mark.parametrize("name", CHOSEN)
def test_statements_hold_no_answers_and_nothing_is_cited_early(name):
    (exercise,) = example(name)._variants[0].exercises
    shown = exercise.statement.blocks
    assert [[scene.about for scene in b.scenes] for b in shown if isinstance(b, Figure)] == [["structure"]]
    assert all(isinstance(block, Paragraph | Figure) for block in shown)
    source = example(name).statement().latex().split("\\begin{document}")[1]
    assert not re.search(r"boxed|solution|indeterminate|determinate\.|hyperstatique|redundant", source)
    assert not [
        answer
        for question in exercise.questions
        for answer in question.answers
        if answer.value % 0.5 and f"{abs(answer.value):.4g}" in re.sub(r"(?s)\\begin{tikz.*end{tikz", "", source)
    ]
    labels = set()
    for block in (block for q in exercise.questions for block in (*q.working, *q.application)):
        assert {part.label for part in getattr(block, "parts", ()) if isinstance(part, Ref)} <= labels
        labels |= {block.label} if isinstance(block, Display | Table) else set()


def test_a_structure_is_worked_once():
    assert len({id(paper.exercises[0].questions[1].working) for paper in example("portal")._variants}) == 1


def test_a_form_is_not_used_beyond_the_order_that_it_rests_on():
    exam = beam(3, questions=[{"find": ["uy(AB, l/2)", "V(AB, l/2)", "max(M(AB))"]}, "M(AB)"])
    found = {(data_of(row)[0]["a"], row["quantity"]): row["value"] for row in exam.answers}
    # P b (3 l² - 4 b²)/48EI at mid-span, b being the shorter side; P a (l - a)/l under the load.
    for a, b, shear in (("1", 1, 2), ("2", 2, 4), ("4", 2, -4)):
        assert found[a, "uy(AB, l/2)"] == pytest.approx(-12 * b * (108 - 4 * b**2) / 48)
        assert found[a, "V(AB, l/2)"] == pytest.approx(shear)
        assert found[a, "max(M(AB))"] == found[a, "max(abs(M(AB)))"] == pytest.approx(2 * b * (6 - b))


def test_each_diagram_has_the_signs_of_its_variant():
    values = {"l": 4, "L": 6, "q": [1, 10], "P": 10}
    exam = beam(2, OVERHANG, questions=["diagrams", "max(abs(M()))"], values=values)
    assert not list(disagreements(exam, OVERHANG))
    for paper in exam._variants:
        (exercise,) = paper.exercises
        scenes = [scene for block in exercise.questions[0].working for scene in getattr(block, "scenes", ())]
        (moment,) = [scene for scene in scenes if scene.about == "diagram of M"]
        # The span sags only where the reaction at A, q l/2 - P (L - l)/l, is upward.
        sags = "q = 10" in exercise.given
        assert {item.style for item in moment.items if isinstance(item, Band)} == {"negative", *["positive"] * sags}


def test_degenerate_values_are_never_drawn():
    assert drawn(beam(2, values={"l": 6, "a": [2, 4, 6, 7], "P": 1, "EI": 1}), "a") == [2, 4]
    assert drawn(beam(1, {**BEAM, "assume": ["a < l/3"]}), "a") == [1]
    assert drawn(beam(1, conditions=["a > l/4", "Ry(A) > 5"]), "a") == [2]
    # The reaction at A vanishes for q = 2.5, and C would lie on the span for L = 3.
    values = {"l": 4, "L": [3, 4, 6], "q": [1, 2.5, 3], "P": 10}
    exam = beam(2, OVERHANG, values=values)
    assert (drawn(exam, "q"), drawn(exam, "L")) == ([1, 3], [6])
    with pytest.raises(rdm.InputError, match="only 2 distinct variants can be made, not 3; 6 sets"):
        beam(3, OVERHANG, values=values)


def test_a_choice_that_is_a_mechanism_is_left_out():
    exam = beam(3, choices={"supports": {"A": ["pin", "roller", "none"]}})
    assert {data_of(row)[1]["supports.A"] for row in exam.answers} == {"pin"}
    assert len(exam.notes) == 2 and all("mechanism" in note for note in exam.notes)


def test_the_roundest_values_come_first_and_stay_when_more_are_asked():
    values = {"l": "6 m", "a": "2 m", "P": {"from": "10 kN", "to": "30 kN"}, "EI": "2 kN·m²"}
    few, many = beam(5, values=values), beam(12, values=values)
    assert drawn(few, "P") == [10, 15, 20, 25, 30]
    assert many.answers[: len(few.answers)] == few.answers
    assert len(drawn(many, "P")) == 12


def test_variants_depend_on_the_seed_alone():
    code = f"import rdm_symbolic as r; print(ascii(r.Exam({str(EXAMS / 'truss.toml')!r}, variants=4, seed=3).answers))"
    run = subprocess.run([sys.executable, "-c", code], env={**os.environ, "PYTHONHASHSEED": "7"}, capture_output=True)
    assert run.stdout.decode().strip() == ascii(example("truss").answers)
    assert rdm.Exam(EXAMS / "truss.toml", seed=4).answers[0]["data"] != example("truss").answers[0]["data"]


@pytest.mark.parametrize("values", [{}, {"l": "6 m", "a": "2 m", "P": "20 kN", "EI": "9000 kN·m²"}], ids=len)
def test_a_file_without_an_exam_table_gets_the_classic_sequence(values):
    exam = rdm.Exam(**BEAM, values=values, variants=3)
    asked = [(row["question"], row["quantity"]) for row in exam.answers if row["variant"] == 1]
    assert asked[:2] == [(1, "degree"), (2, "Rx(A)")] and asked[-2:] == [(3, "max(abs(M()))"), (4, "uy(AB, a)")]
    assert not list(disagreements(exam, BEAM))


def test_usual_lengths_are_on_half_metres():
    nodes = {"A": [0, 0], "B": ["l", 0], "C": ["l + a", 0]}
    exam = rdm.Exam(**{**OVERHANG, "nodes": nodes}, exam={"questions": ["Ry(A)"]}, variants=8)
    assert {x % 0.5 for symbol in "la" for x in drawn(exam, symbol)} == {0}


def test_the_strain_energy_may_be_asked_for():
    # P² a² b²/(6 EI l)
    (row,) = beam(questions=["W()"], values={"l": 6, "a": 2, "P": 12, "EI": 1}).answers
    assert row["value"] == pytest.approx(144 * 4 * 16 / 36)


@pytest.mark.parametrize(("asked", "turns"), [("uy(AB, a)", None), ("rz(A)", "rotations")])
def test_a_statement_gives_only_the_signs_that_its_answers_need(asked, turns):
    source = " ".join(beam(questions=["reactions", asked]).statement().latex().split())
    assert re.search(r"to the right and upward(?:, (.*?) counterclockwise)?\.", source)[1] == turns


def test_ordinates_name_only_the_units_that_they_use_and_a_figure_is_introduced():
    arch, portal = (example(name)._variants[0].exercises[0].questions for name in ("arch", "portal"))
    assert "ordinates, in kN and kN·m, are" in "".join(arch[2].application[0].parts)
    assert "ordinates, in m, kN and kN·m, are" in "".join(portal[2].application[0].parts)
    assert [type(block) for block in portal[1].working[:2]] == [Paragraph, Figure]


def test_the_free_body_comes_before_its_equations():
    working = beam()._variants[0].exercises[0].questions[0].working
    assert [type(block) for block in working[:4]] == [Paragraph, Figure, Paragraph, Display]


def test_a_statement_keeps_each_exercise_on_one_page():
    source = rdm.Exam(EXAMS / "poutre.toml", EXAMS / "truss.toml").statement().latex()
    # The second exercise would fit on the first page but for its last lines.
    log = typeset(re.sub(r"(\\part\[.*?]|Données)", r"\1\\write16{ON \\thepage}", source))
    assert re.findall(r"(?m)^ON (\d)", log) == ["1"] * 4 + ["2"] * 5


def test_papers_differ_even_where_each_problem_has_few_variants():
    exam = {"questions": ["Ry(A)"], "values": {"l": 6, "a": [1, 2], "P": 6, "EI": 1}}
    rows = rdm.Exam({**BEAM, "exam": exam}, {**BEAM, "exam": exam}, variants=4).answers
    pairs = {(first["value"], second["value"]) for first, second in zip(rows[::2], rows[1::2], strict=True)}
    assert pairs == {(4, 4), (4, 5), (5, 4), (5, 5)}


@pytest.mark.parametrize(
    ("exam", "message"),
    [
        ({"question": []}, 'did you mean "questions"'),
        ({"questions": ["reaction"]}, 'did you mean "reactions"'),
        ({"questions": [{"find": "degree", "points": -1}]}, "not a number of points"),
        ({"questions": [{"points": 1}]}, "asks for nothing"),
        ({"questions": [{"find": "degree", "tolerance": "2%"}]}, "move this line up"),
        ({"tolerance": 2}, '"2%"'),
        ({"conditions": ["a < b"]}, "no symbol b"),
        ({"conditions": ["a > l"]}, 'break the condition "a > l"'),
        ({"values": {"l": 6}}, "needs numbers for a, P, EI"),
        ({"values": {"x": 6}}, "no formula uses it"),
        ({"values": {"l": {"from": 8, "to": 4}}}, "from must be less"),
        ({"values": {"l": ["4 m", 5]}}, "not of one kind"),
        ({"values": {"l": "6 m", "a": "2 kN", "P": "1 kN", "EI": "1 kN·m²"}}, "a must be a length"),
        ({"values": {"l": 6, "a": 2, "P": [0, 1], "EI": 1}}, "symbols are positive"),
        ({"choices": {"supports.B": "pin"}}, "list of alternatives"),
        ({"choices": {"loads.2.at": ["A", "B"]}}, "no entry 2"),
        ({"choices": {"loads.1": ["none", BEAM["loads"][0]]}}, "with loads.1 = none: nothing loads the structure"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_refusals(exam, message):
    with pytest.raises(rdm.InputError, match=re.escape(message)):
        beam(**exam)


@pytest.mark.parametrize(
    "raw",
    [
        "\ufeffN°;Nom;Prénom;Note\r\n1;Müller;Zoé;12,5\r\n;;;\r\n2;Le Gall;Yann;8\r\n".encode(),
        "Groupe 2;\nNOM;PRÉNOM\nMüller;Zoé\nLe Gall;Yann\n".encode("cp1252"),
        "Last name\tFirst name\nMüller\tZoé\nLe Gall\tYann\n".encode("utf-16"),
        "sep=|\nid|Student\n1|Müller Zoé\n2|Le Gall Yann".encode(),
        "2201,Müller,Zoé,z@u.fr\r2202,Le Gall,Yann,y@u.fr\r".encode(),
        "Müller Zoé\nLe Gall Yann\n".encode(),
    ],
    ids=len,
)
def test_class_lists(raw, tmp_path):
    (tmp_path / "class.csv").write_bytes(raw)
    assert read_students(tmp_path / "class.csv") == ["Müller Zoé", "Le Gall Yann"]


@pytest.mark.parametrize(("locale", "separator", "half"), [("en", ",", "0.5"), ("fr", ";", "0,5")])
def test_names_stay_text_and_numbers_stay_numbers(locale, separator, half, tmp_path):
    students = ['A & B_%<>, "c"; d', "=1+1", "@x", "-x", "../../x"]
    base = {**BEAM, "title": "+SUM(A1)", "loads": [{"on": "AB", "at": "a", "Fy": "P"}]}
    exam = beam(1, base, students, questions=["Ry(B)"], values={"l": 6, "a": 3, "P": 1, "EI": 1})
    assert all(tmp_path in path.resolve().parents for path in exam.save(tmp_path, csv=locale))
    text = (tmp_path / "answers.csv").read_bytes().decode()
    assert text[0] == "\ufeff"
    rows = list(csv.DictReader(io.StringIO(text[1:]), delimiter=separator))
    assert [row["Student"] for row in rows] == [students[0], "'=1+1", "'@x", "'-x", students[4]]
    assert {(row["Variant"], row["Exercise"], row["Value"]) for row in rows} == {("1", "'+SUM(A1)", f"-{half}")}


def test_the_command_replaces_nothing_unless_asked(tmp_path, capsys):
    command = ["exam", str(EXAMS / "final.toml"), "--variants", "1", "--lang", "fr", "-o", str(tmp_path)]
    (tmp_path / "answers.csv").write_text("my marks")
    assert main(command) == 2
    assert "--force" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my marks"]
    assert main([*command, "--force"]) == 0
    assert {path.suffix for path in tmp_path.rglob("*.*")} == {".tex", ".html", ".csv", ".xml"}
    typeset((tmp_path / "solutions/solution-01.tex").read_text(encoding="utf-8"))


def test_a_failed_save_leaves_the_folder_as_it_was(tmp_path, monkeypatch):
    (tmp_path / "a.tex").write_text("mine")
    replace = Path.replace

    def locked(self, target):
        if target.name == "answers.csv":
            raise PermissionError(13, "Permission denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(rdm.OutputError, match="answers.csv cannot be written"):
        folder.write_folder(tmp_path, {"a.tex": b"new", "b/c.tex": b"new", "answers.csv": b"new"}, force=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
