"""Class lists as spreadsheets and teaching platforms save them."""

import pytest
from support import ROOT

import rdm_symbolic as rdm
from rdm_symbolic.cli import main
from rdm_symbolic.files.students import read_students

TWO = ["Müller Zoé", "Le Gall Yann"]
LISTS = {
    "a semicolon in a cell": "Last name,First name,Notes\nMüller,Zoé,extra time; room B\nLe Gall,Yann,\n",
    "one in every row": "Last name,First name,Day; room\nMüller,Zoé,Mon; B\nLe Gall,Yann,Tue; C\n",
    "one with no header": "Müller,Zoé,extra time; room B\nLe Gall,Yann,\n",
    "a tab in a cell": "Nom;Prénom;Remarque\nMüller;Zoé;tiers\ttemps\nLe Gall;Yann;\n",
    "commas in cells": "Nom;Prénom;Note\nMüller;Zoé;12,5\nLe Gall;Yann;8,5\n",
    "spaces before quotes": 'Last name, First name\n"Müller", "Zoé"\n"Le Gall", "Yann"\n',
    "totals": "Name,Mark\nMüller Zoé,12\nLe Gall Yann,8\nTotal,20\nClass average,10\nMax,12\nStd. dev.,2\n",
    "means": "Nom;Prénom;Note\nMüller;Zoé;12\nLe Gall;Yann;8\nMoyenne de la classe;;10\n;Écart-type;2\nMin;;8\n",
    "a total beside the names": "N°;Nom;Note\n1;Müller Zoé;12\n2;Le Gall Yann;8\nTotal;;20\nEffectif;2;\n",
    "a head count": "Müller Zoé\nLe Gall Yann\n2 étudiants\nTotal : 2\nNombre d'étudiants : 2\n",
    "totals with no header": "Müller;Zoé;12\nLe Gall;Yann;8\nTotal;;20\nMoyenne;;10\n",
    "rules": "Name\n-----\nMüller Zoé\nLe Gall Yann\n=====\n",
    "groups": "Nom;Prénom\nMüller;Zoé\nMoyenne groupe A;\nNom;Prénom\nLe Gall;Yann\n",
    "a title like a heading": "Étudiants;\nNom;Prénom\nMüller;Zoé\nLe Gall;Yann\n",
    "Canvas": "Student,ID,Section,Quiz (17)\n,,,Manual Posting\n    Points Possible,,,20\n"
    'Müller Zoé,1,A,12\nLe Gall Yann,2,A,8\n"Student, Test",3,A,\n',
    "Blackboard": '"Last Name"\t"First Name"\t"Username"\n"Müller"\t"Zoé"\t"zm"\n"Le Gall"\t"Yann"\t"yl"\n'
    '"Roy_PreviewUser"\t"Ann"\t"ar_previewuser"\n',
    "Moodle": '"First name / Last name","Email address"\nMüller Zoé,z@u.fr\nLe Gall Yann,y@u.fr\nOverall average,\n',
    "name and surname": "Surname,Name\nMüller,Zoé\nLe Gall,Yann\n",
    "a French count": "Nom;Nombre\nMüller Zoé;3\nLe Gall Yann;0\n",
    "German": "Matrikelnummer;Nachname;Vorname\n1;Müller;Zoé\n2;Le Gall;Yann\n;Mittelwert;\n",
    "German, with Name": "Name;Vorname\nMüller;Zoé\nLe Gall;Yann\nSumme;\n",
    "Spanish": "Apellido(s),Nombre,Nota\nMüller,Zoé,7\nLe Gall,Yann,5\nPromedio general,,6\n",
    "Spanish, in one column": "Apellidos y nombre\nMüller Zoé\nLe Gall Yann\n",
    "two family names": "Primer apellido;Segundo apellido;Nombre\nMüller;;Zoé\nLe;Gall;Yann\n",
    "Italian": "Cognome;Nome;Voto\nMüller;Zoé;28\nLe Gall;Yann;24\nMedia;;26\n",
    "Portuguese": "Nº;Nome completo;Nota\n1;Müller Zoé;14\n2;Le Gall Yann;12\n;Média da turma;13\n",
}


@pytest.fixture
def read(tmp_path):
    def saved_and_read(text):
        (tmp_path / "class.csv").write_text(text, encoding="utf-8")
        return read_students(tmp_path / "class.csv")

    return saved_and_read


@pytest.mark.parametrize("kind", LISTS)
def test_only_students_are_read(kind, read):
    assert read(LISTS[kind]) == TWO


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Nom;Prénom;Note\nTotal;Marie;12\nMean;Sokha;9\nMin;Max;8\n", ["Total Marie", "Mean Sokha", "Min Max"]),
        ("Name,Mark\nAda,12\nMax,9\nMin,8\n", ["Ada", "Max", "Min"]),
        ("Nom;Prénom;Note\nRoy;Ann;12\nDo;Min;9\nLa;Max;8\n", ["Roy Ann", "Do Min", "La Max"]),
        ("Student 1\nStudent 2\n", ["Student 1", "Student 2"]),
        ("Ada Byron\nMax\n", ["Ada Byron", "Max"]),
        ("Dupont, Marie;12\nMartin, Paul\n", ["Dupont, Marie", "Martin, Paul"]),
        ("Student,Mark\n2201,12\n2202,8\n", ["2201", "2202"]),
        ("Name,Mark\n王伟,12\nИван,8\n", ["王伟", "Иван"]),
    ],
)
def test_students_who_look_like_something_else(text, names, read):
    assert read(text) == names


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Nazwisko;Indeks\nNowak;220145\nKowalska;220146\n", "add that heading"),
        ("Nom;Note\nRoy;12\n;8\n", 'the row "8" has no name'),
        ("Nom;Note\nTotal;0\n", "names nobody"),
    ],
)
def test_refused_lists(text, message, read):
    with pytest.raises(rdm.InputError, match=message):
        read(text)


def test_the_command_says_whom_it_read(tmp_path, capsys):
    (tmp_path / "class.csv").write_text(LISTS["Canvas"], encoding="utf-8")
    options = ["--students", str(tmp_path / "class.csv"), "--variants", "1", "-o", str(tmp_path / "out")]
    assert main(["exam", str(ROOT / "examples/exams/poutre.toml"), *options]) == 0
    assert 'Read 2 students, from "Müller Zoé" to "Le Gall Yann".' in capsys.readouterr().out
