"""Markdown that survives GitHub, which reads a formula as Markdown before it reads it as LaTeX."""

import re
import xml.etree.ElementTree as ET
from dataclasses import replace
from urllib.parse import unquote

import pytest
import sympy as sp
from support import ROOT, checks

import rdm_symbolic as rdm
from rdm_symbolic.algebra.ordering import Order
from rdm_symbolic.derivation.document import Display, Document, Equation, Name, Paragraph, Ref, Table
from rdm_symbolic.derivation.scene import Figure
from rdm_symbolic.render.markdown import markdown, markdown_sheet

a, b = sp.symbols("a b")


def derived(name, **options):
    path = ROOT / f"tests/cases/plane/{name}.toml"
    return rdm.load(path).solve().derivation(*checks(path), **options)._document


def written(*blocks, title="T"):
    return markdown(Document(title, "en", blocks, Order()), "t")[0]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("tee-with-shear", {"lang": "fr"}),
        ("clamped-settlement", {"method": "energy-integral"}),
        ("three-bars", {"method": "force", "detail": "full"}),
    ],
)
def test_a_document_has_its_numbers_and_figures_and_safe_formulas(name, options):
    document = derived(name, **options)
    text, figures = markdown(document, "my notes")
    numbers = re.findall(r"\\tag\{(\d+)\}\n\$\$\n|\| \((\d+)\) \|\n", text)
    assert [int("".join(number)) for number in numbers] == list(document.numbers.values())
    count = sum(isinstance(block, Figure) for block in document.blocks)
    links = [unquote(link) for link in re.findall(r"!\[.*\]\((\S+)\)", text)]
    assert links == list(figures) == [f"my notes-{k + 1}.svg" for k in range(count)]
    assert all(ET.fromstring(figure).tag == "{http://www.w3.org/2000/svg}svg" for figure in figures.values())
    formulas = re.findall(r"\$\$?\n?([^$\n]+)\n?\$\$?", text)
    assert len(formulas) > 10
    assert not [tex for tex in formulas if re.search(r"\\[^A-Za-z]|[*<>|]|^[-+]\s.*\\tag|^ | $|\}_", tex)]


def test_a_table_keeps_its_columns():
    table = Table("t", ("Bar | rod", a), ((Name("AB"), sp.Abs(b)),), 1)
    assert written(table, Paragraph(("See ", Ref("t")))).splitlines()[2:] == [
        r"| Bar \| rod | $a$ | (1) |",
        "| :-: | :-: | :-: |",
        r"| $AB$ | $\left\vert b \right\vert$ |  |",
        "",
        "See (1)",
    ]


def test_a_users_text_stays_text():
    text = written(Paragraph(("1. ", Name("a*b"), " ", sp.Symbol("x$"))), title="<b>*R&D*\n[a](b) $5")
    assert text.splitlines() == [
        r"# &lt;b&gt;\*R&amp;D\* \[a\](b) <span>&#36;</span>5",
        "",
        r"1\. *a\*b* $\textit{x}\unicode{x24}$",
    ]


def test_a_leading_minus_opens_no_list():
    assert "$$\n{- a = b} \\tag{1}\n$$" in written(Display("1", (Equation((-a, b)),)))


def test_a_sheet_has_a_row_for_each_document():
    document = derived("propped-uniform", detail="results")
    sketch = tuple(block for block in document.blocks if isinstance(block, Figure))[:1]
    row = replace(document, title="A|B", blocks=(*sketch, Display("1", (Equation((a, b)),))))
    text, figures = markdown_sheet("Beams", "en", [row, row], "sheet")
    rows = text.splitlines()[4:]
    assert len(rows) == 2
    assert all(line.startswith(r"| **A\|B**") and line.endswith(r"| $\displaystyle a = b$ |") for line in rows)
    assert list(figures) == ["sheet-1.svg", "sheet-2.svg"][: 2 * len(sketch)]
