"""The HTML page, the formulas in it, and the French phrases that it prints."""

import re
import tomllib
import xml.etree.ElementTree as ET
from dataclasses import replace
from importlib.resources import files

import pytest
import sympy as sp
from support import ROOT, checks

import rdm_symbolic as rdm
from rdm_symbolic.algebra.ordering import Order
from rdm_symbolic.derivation.document import Display, Document, Equation, Heading, Name, Paragraph, Table
from rdm_symbolic.derivation.scene import Figure
from rdm_symbolic.render.html import html, html_sheet
from rdm_symbolic.render.mathsvg import typeset, with_shared_glyphs
from rdm_symbolic.render.symbols import text

AWKWARD = "R&D <b>\"a\" 'b'</b> $1 {x}_\\"
CASES = [
    ("propped-uniform", {"method": "energy"}),
    ("tee-with-shear", {"method": "energy-integral", "lang": "fr"}),
    ("three-bars", {"method": "unit-load"}),
    ("portal-two-pins", {"method": "force", "detail": "full"}),
]


def derived(name, **options):
    path = ROOT / f"tests/cases/plane/{name}.toml"
    return rdm.load(path).solve().derivation(*checks(path), **options)._document


def parsed(page):
    """The page is also well-formed XML, so a stray < or & fails here."""
    return ET.fromstring(page)


def ids(root):
    return [element.get("id") for element in root.iter() if element.get("id")]


def outlines(tex):
    return re.findall(r' d="([^"]*)"', typeset(tex, 10, display=True).svg)


@pytest.fixture(scope="module")
def propped():
    return derived("propped-uniform")


@pytest.mark.parametrize(("name", "options"), CASES)
def test_a_page_holds_every_block_and_refers_only_to_itself(name, options):
    document = derived(name, **options)
    page = html(document)
    root = parsed(page)
    assert root.get("lang") == document.lang
    for tag, kind in {"h2": Heading, "p": Paragraph, "table": Table, "figure": Figure}.items():
        assert len(list(root.iter(tag))) == sum(isinstance(block, kind) for block in document.blocks)
    numbers = [span.text for span in root.iterfind(".//span[@class='rdm-number']")]
    assert numbers == [f"({number})" for number in document.numbers.values()]
    assert len(ids(root)) == len(set(ids(root)))
    assert set(re.findall(r'href="([^"]*)"', page)) <= {f"#{name}" for name in ids(root)}
    assert not re.search(r"<script|<link|src=|@import|url\((?!#)", page)
    assert all(formula.get("aria-label") for formula in root.iterfind(".//svg[@class='rdm-m']"))
    assert len(page) < 400_000


def test_fragments_share_no_id_and_style_nothing_outside(propped):
    first, second = (parsed(html(propped, fragment=True)) for _ in range(2))
    assert first.tag == "div"
    assert ids(first) and not set(ids(first)) & set(ids(second))
    assert all(rule.startswith((".rdm{", "div.rdm ")) for rule in first.find("style").text.strip().splitlines())


def test_a_users_text_stays_text():
    blocks = (Heading(AWKWARD), Paragraph((AWKWARD, Name(AWKWARD), Name("梁"))), Table("1", (AWKWARD,), (("",),), 1))
    root = parsed(html(Document(AWKWARD, "en", blocks, Order())))
    for tag in ("title", "h1", "h2", "p", "th"):
        assert AWKWARD in "".join(root.find(f".//{tag}").itertext())
    assert root.find(".//b") is None
    assert root.find(".//i").text == "梁"


def test_a_wide_table_breaks_its_cells():
    long = sp.Add(*sp.symbols("a1:20"))
    table = Table("1", ("", *sp.symbols("N V M")), ((Name("AB"), long, long, long),), 1)
    element = parsed(html(Document("", "en", (table,), Order()))).find(".//table")
    assert float(element.get("style").removeprefix("--w:")) < 44
    assert all(len(list(cell.iter("svg"))) > 1 for cell in element.iter("td"))


def test_a_sheet_has_a_row_for_each_document(propped):
    sketch = tuple(block for block in propped.blocks if isinstance(block, Figure))[:1]
    row = replace(propped, title=AWKWARD, blocks=(*sketch, Display("1", (Equation(sp.symbols("a b")),))))
    root = parsed(html_sheet(AWKWARD, "fr", [row, row]))
    assert [cell.text.strip() for cell in root.iter("th")] == [AWKWARD] * 2
    assert [cell.find(".//svg").get("aria-label") for cell in root.iter("td")] == ["a = b"] * 2
    assert len(root.findall(".//th/figure")) == 2 * len(sketch)
    assert root.find(".//span[@class='rdm-number']") is None
    assert len(ids(root)) == len(set(ids(root)))


@pytest.mark.parametrize(
    ("tex", "glyphs"),
    [
        (r"\boxed{\begin{aligned} a & = b \\ & \qquad {} + c \end{aligned}}", 5),
        (r"\underbrace{a}_{\text{b \& c}}", 5),
        (r"\Bigl[ a \Bigr] \Big/ b", 5),
        (r"\left. \frac{\partial W}{\partial Q} \right|_{Q = 0}", 8),
        (r"\begin{bmatrix} \displaystyle \frac{a}{b} \\[2.2ex] 0 \end{bmatrix}", 5),
        (r"\begin{cases} a & x < 1 \\ b & \text{if} \end{cases}", 8),
        (r"\left\langle x \right\rangle^{2} \langle x \rangle", 7),
        (r"\operatorname{root}_{1} 1{,}5", 8),
        (f"\\text{{{text(AWKWARD + '~^|#%α')}}}", len(AWKWARD.replace(" ", "")) + 6),
        (r"\text{}", 0),
    ],
)
def test_a_formula_draws_its_glyphs_and_no_markup(tex, glyphs):
    assert len(outlines(tex)) == glyphs
    assert not ids(parsed(typeset(tex, 10).svg))


def test_a_formula_is_measured_from_its_baseline():
    letter, integral = typeset("M", 10), typeset(r"\int_{0}^{l}", 10, display=True)
    assert (letter.height, letter.depth) == pytest.approx((6.6, 0), abs=0.2)
    assert integral.depth > 8
    assert float(parsed(integral.svg).get("height")) == pytest.approx(integral.height + integral.depth)
    assert typeset("M", 20).width == pytest.approx(2 * letter.width)


def test_a_sign_is_set_closer_than_a_difference():
    assert typeset("{} - a", 10).width - typeset("- a", 10).width == pytest.approx(4.44, abs=0.02)


def test_an_outline_is_kept_once():
    page = with_shared_glyphs(typeset("a + a a", 10).svg, "g")
    assert (page.count("<use"), page.count("<path")) == (4, 2)


@pytest.mark.parametrize("name", ["steps.toml", "methods.toml", "figures.toml"])
def test_french_has_the_phrases_and_slots_of_english(name):
    def shapes(lang):
        source = (files("rdm_symbolic.derivation") / "phrases" / lang / name).read_text(encoding="utf-8")
        return {
            (section, name): (type(phrase), set(re.findall(r"\{(\w+)\}", str(phrase))))
            for section, phrases in tomllib.loads(source).items()
            for name, phrase in phrases.items()
        }

    assert shapes("fr") == shapes("en")
