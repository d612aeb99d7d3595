"""Exam papers in LaTeX, HTML and Moodle XML, from papers built here around a real derivation."""

import base64
import gc
import re
import xml.etree.ElementTree as ET
from dataclasses import replace
from decimal import Decimal
from functools import cache
from html import unescape

import pytest
import sympy as sp
from support import ROOT, typeset

import rdm_symbolic as rdm
from rdm_symbolic.derivation.document import Display, Equation, Heading, Name, Paragraph, Ref
from rdm_symbolic.derivation.paper import Answer, Exercise, Paper, Question
from rdm_symbolic.derivation.scene import Figure
from rdm_symbolic.errors import OutputError
from rdm_symbolic.render import digits, latex, mathsvg, papers
from rdm_symbolic.render.exam import exam_html, exam_latex
from rdm_symbolic.render.moodle import moodle_xml

AWKWARD = r"=1 R&D 5% a_b <b>x</b> ]]> \input{x} $$y$$ \(z\) {1:NM:=3} {#1} ~^ @@PLUGINFILE@@"
LOAD, THRUST = sp.symbols("P X_A")
# Moodle's grammar: a weight, a type, then alternatives up to the first brace that closes.
ANY_FIELD = re.compile(r"\{(\d*):([A-Z_]+):(.*?)\}", re.DOTALL)
NUMBER = r"-?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"


@cache
def portal(lang):
    """A statement with its figure, and a working in two halves of which the second cites the first."""
    document = rdm.load(ROOT / "examples/portal.toml").solve().derivation(lang=lang)._document
    blocks = document.blocks
    end = 1 + next(k for k, block in enumerate(blocks) if isinstance(block, Figure))
    half = [k for k, block in enumerate(blocks) if isinstance(block, Heading)][-2]
    return replace(document, blocks=blocks[:end]), blocks[end:half], blocks[half:]


def values(symbol, number):
    return (Display("values", (Equation((symbol, sp.Float(number))),)),)


def exercise(lang="en", load=14.25):
    statement, first, second = portal(lang)
    reactions = (Answer("Rx(A)", THRUST, -load / 2, "kN", 0.07), Answer("degree", "Degree", 1, "", 0))
    sway = Answer("ux(C)", sp.Symbol("delta"), 3.21987654e-5, "m⁴", 3.2e-7)
    questions = (
        Question(("Find ", THRUST, " at ", Name("A"), "."), Decimal(3), first, values(THRUST, -load / 2), reactions),
        Question(("Draw the diagrams.",), Decimal("1.5"), (), (), ()),
        Question(("Find the sway.",), Decimal(1), second, (), (sway,)),
    )
    return Exercise(statement, values(LOAD, load), questions)


def paper(lang="en", variant=1, count=1, **changes):
    exercises = tuple(exercise(lang, 13.25 + variant) for _ in range(count))
    return replace(Paper("Frames", lang, "Two hours.\nNo notes.", variant, "", exercises), **changes)


def awkward(words):
    one = exercise()
    answer = Answer("x", words, 2, "%&<_{#1}", 0.1)
    question = Question((words, sp.Symbol("a{#1}{1:NM:=3}")), Decimal(1), (Heading(words),), (), (answer,))
    one = replace(one, statement=replace(one.statement, title=words), questions=(question,))
    return Paper(words, "en", words, 1, words, (one, one))


def tree(page):
    return ET.fromstring(page.removeprefix("<!DOCTYPE html>\n"))


def words_of(element):
    return "".join(element.itertext())


def fields(question):
    found = []
    for weight, kind, alternatives in ANY_FIELD.findall(question.findtext("questiontext/text")):
        assert kind == "NUMERICAL"
        value, tolerance = re.fullmatch(f"=({NUMBER}):({NUMBER})", alternatives).groups()
        found.append((int(weight), float(value), float(tolerance)))
    return found


def categories(quiz):
    paths = (element.text for element in quiz.iterfind("question[@type='category']/category/text"))
    return [[name.replace("//", "/").strip() for name in re.split("(?<!/)/(?!/)", path)] for path in paths]


@pytest.mark.parametrize(("engine", "lang"), [("pdflatex", "fr"), ("lualatex", "en"), ("xelatex", "fr")])
def test_solutions_compile_cleanly_and_each_paper_counts_its_pages(engine, lang):
    log = typeset(exam_latex([paper(lang), awkward(AWKWARD + "\0\x1b")], solutions=True), engine)
    pages = re.findall(r"\[(\d+)(?=[]{\s])", log)
    assert pages.count("1") == 2 and "2" in pages
    assert "Overfull" not in log


def test_statements_compile_cleanly():
    source = exam_latex([paper(), paper(variant=2, student="Nguyễn Thị " * 9, title="A long title " * 12)], False)
    typeset(source)
    assert source.startswith("\\documentclass[11pt,a4paper]{exam}")
    assert "Name: \\dotfill" in source and "Name: Nguyên Thi" in source


@pytest.mark.parametrize("write", [exam_latex, exam_html])
def test_a_statement_does_not_depend_on_the_answers(write):
    whole = paper()
    (one,) = whole.exercises
    questions = tuple(replace(question, working=(), application=(), answers=()) for question in one.questions)
    solution, statement = write([whole], True), write([whole], False)
    assert statement == write([replace(whole, exercises=(replace(one, questions=questions),))], False)
    assert "14.25" in statement and "7.125" not in statement and "7.125" in solution


@pytest.mark.parametrize("write", [exam_latex, exam_html])
@pytest.mark.parametrize(
    ("lang", "expected"),
    [
        ("en", ["Variant 4", "3 points", "1.5 points", "1 point", "Total: 5.5 points", "Marking scheme", "8.625"]),
        ("fr", ["Corrigé – Sujet 4", "3 points", "1,5 point", "5,5 points", "Barème", "8,625", "3,22 × 10"]),
    ],
)
def test_the_words_and_numbers_are_those_of_the_language(write, lang, expected):
    text = write([paper(lang, 4)], True).replace("{,}", ",").replace("\\times", "×")
    assert [words for words in expected if not re.search(re.escape(words) + "(?!s)", text)] == []


def test_latex_labels_are_unique_and_cited_within_their_exercise():
    source = exam_latex([paper(count=2), paper(count=2)], True)
    labels = re.findall(r"\\label\{(.*?)\}", source)
    assert len(labels) == len(set(labels))
    for part in source.split("\\titledquestion")[1:]:
        assert set() < set(re.findall(r"\\eqref\{(.*?)\}", part)) <= set(re.findall(r"\\label\{(.*?)\}", part))


def test_a_page_is_self_contained_and_its_links_lead_to_their_numbers():
    root = tree(exam_html([paper(count=2), paper(count=2)], True))
    ids = [element.get("id") for element in root.iter() if element.get("id")]
    assert len(ids) == len(set(ids))
    assert {element.get("href") for element in root.iter() if element.get("href")} <= {f"#{name}" for name in ids}
    for section in root.iter("section"):
        links = list(section.iter("a"))
        assert links
        assert all(section.find(f".//*[@id='{a.get('href')[1:]}']/span").text == a.text for a in links)


def test_two_fragments_share_no_id():
    one = paper()
    first, second = (set(re.findall(r' id="(.*?)"', exam_html([one], True, fragment=True))) for _ in range(2))
    assert first and not first & second


def test_values_take_a_number_only_when_cited_and_the_working_follows():
    plain = exercise()
    first, *rest = plain.questions
    citing = replace(plain, questions=(replace(first, text=("Use ", Ref("values"))), *rest))
    counts = []
    for one in (plain, citing):
        numbers = re.findall(r'rdm-number">\((\d+)\)', exam_html([paper(exercises=(one,))], True))
        assert numbers == [str(k + 1) for k in range(len(numbers))]
        counts.append(len(numbers))
    assert counts[1] == counts[0] + 1


def test_a_users_text_stays_text_in_latex():
    source = exam_latex([awkward(AWKWARD)], True)
    assert r"=1 R\&D 5\% a\_b \textless{}b\textgreater{}" in source
    assert not re.search(r"\\input|R&D|5%|<b>|\$\$y|\\\(z", source)


def test_a_users_text_stays_text_in_html():
    root = tree(exam_html([awkward(AWKWARD + "\0\x1b")], True))
    places = [".//title", ".//h1", ".//h2", ".//h3", ".//*[@class='rdm-name']", ".//li/p", ".//*[@class='rdm-answer']"]
    assert [place for place in places if AWKWARD not in words_of(root.find(place))] == []


def test_a_users_text_stays_text_in_moodle():
    quiz = ET.fromstring(moodle_xml([awkward(AWKWARD + "\0\x1b\ufffe")], "/a/b & c]]>/"))
    assert categories(quiz)[0][:3] == ["$course$", "top", "/a/b & c]]>/"]
    assert unescape(categories(quiz)[1][3]) == f"Exercise 2 – {AWKWARD}"
    question = quiz.find("question[@type='cloze']")
    assert unescape(question.findtext("name/text")) == f"{AWKWARD} – Variant 1"
    assert fields(question) == [(1, 2, 0.1)]
    source = question.findtext("questiontext/text")
    assert "{#" not in source and source.count("@@PLUGINFILE@@") == 1
    shown = ET.fromstring(f"<div>{source}</div>")
    assert words_of(shown.find("h4")).strip() == AWKWARD
    assert not any(re.search(r"\$\$|\\\(", run) for run in shown.find("h4").itertext())


def test_moodle_fields_hold_the_answers_and_weigh_as_the_points():
    quiz = ET.fromstring(moodle_xml([paper("fr", variant) for variant in (1, 10)], "Portiques"))
    assert categories(quiz) == [["$course$", "top", "Portiques"]]
    first, second = quiz.iterfind("question[@type='cloze']")
    # 3 points over two fields and 1 over one are 1.5, 1.5 and 1, hence 3, 3 and 2.
    assert fields(first) == [(3, -7.125, 0.07), (3, 1, 0), (2, pytest.approx(3.21987654e-5, abs=3.2e-10), 3.2e-7)]
    assert fields(second)[0] == (3, -11.625, 0.07)
    assert [q.findtext("name/text")[-8:] for q in (first, second)] == ["Sujet 01", "Sujet 10"]
    assert "pas notée ici" in first.findtext("questiontext/text")
    assert "7{,}125" in first.findtext("generalfeedback/text")
    assert "7{,}125" not in first.findtext("questiontext/text")


@pytest.mark.parametrize("place", ["questiontext", "generalfeedback"])
def test_moodle_texts_have_their_figures_and_their_mathematics(place):
    part = ET.fromstring(moodle_xml([paper()], "Frames")).find(f"question[@type='cloze']/{place}")
    source, files = part.findtext("text"), part.findall("file")
    images = [image.get("src") for image in ET.fromstring(f"<div>{source}</div>").iter("img")]
    assert images and images == [f"@@PLUGINFILE@@{file.get('path')}{file.get('name')}" for file in files]
    for file in files:
        drawing = ET.fromstring(base64.b64decode(file.text))
        assert drawing.tag == "{http://www.w3.org/2000/svg}svg"
        assert {e.get("href") for e in drawing.iter() if e.get("href")} == {
            f"#{e.get('id')}" for e in drawing.iter() if e.get("id")
        }
    assert "$" not in source and source.count("\\(") == source.count("\\)") > 0


def test_each_exercise_has_its_category_and_one_without_numbers_is_an_essay():
    one = exercise()
    exercises = (one, replace(one, questions=one.questions[1:2]))
    quiz = ET.fromstring(moodle_xml([paper(variant=k, exercises=exercises) for k in (1, 2)], "Frames"))
    assert [question.get("type") for question in quiz] == ["category", "cloze", "cloze", "category", "essay", "essay"]
    assert [path[2:] for path in categories(quiz)] == [["Frames", f"Exercise {k} – Portal on two pins"] for k in (1, 2)]


@pytest.mark.parametrize("write", [exam_latex, exam_html, moodle_xml])
def test_no_paper_is_refused(write):
    with pytest.raises(OutputError, match="at least one variant"):
        write([], "x")


def test_shared_blocks_are_set_once_and_forgotten_with_their_papers(monkeypatch):
    exam_latex([paper()], True)
    gc.collect()
    before = len(papers._kept)
    monkeypatch.setattr(latex, "tikz", None)
    for variant in range(20):
        assert f"P = {13.25 + variant}" in exam_latex([paper(variant=variant)], True)
    gc.collect()
    assert len(papers._kept) == before


def test_a_block_is_set_anew_under_other_names():
    one = replace(exercise(), data=(Paragraph((LOAD, " is given.")),))
    renamed = replace(one, statement=replace(one.statement, renames={"P": "F"}))
    source = exam_latex([paper(exercises=(one, renamed))], False)
    assert re.findall(r"\$(.)\$ is given", source) == ["P", "F"]


@pytest.mark.parametrize(
    "tex",
    [
        r"\boxed{X_{2} = -71.98 \, \mathrm{kN}}",
        r"I = 8{,}356 \times 10^{-5} \, \text{m}^{4}",
        r"\frac{12 \cdot 3.5}{48} + x^{7}_{9}",
        r"\mathit{bar7} = \begin{bmatrix} 5 \\[2.2ex] 6 \end{bmatrix}",
    ],
)
def test_the_quick_route_for_numbers_draws_what_the_slow_one_does(tex):
    quick, slow = digits.typeset_numbers(tex, 1, True), mathsvg.typeset(tex, 1, True)
    assert re.findall(' d="(.*?)"', quick.marks) == re.findall(' d="(.*?)"', slow.marks)
    places = [[int(x) for x in re.findall(r"translate\((-?\d+)", formula.marks)] for formula in (quick, slow)]
    assert places[0] == pytest.approx(places[1], abs=60)  # thousandths of an em
