"""The `rdm` command."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import sympy as sp
from support import ALL_TEMPLATES, ROOT, same, stem, typeset

from rdm_symbolic.api import verification
from rdm_symbolic.cli import main
from rdm_symbolic.files import output

PORTAL = ROOT / "examples/portal.toml"
BEAM = """nodes = { A = [0, 0], B = ["l", 0] }
members.AB = { EI = "E I" }
supports = { A = "pin", B = "roller" }
loads = [{ on = "AB", at = "a", Fy = "-Q" }]
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def rdm(capsys):
    return lambda *arguments: (main(list(map(str, arguments))), *capsys.readouterr())


def beam(lines=""):
    Path("beam.toml").write_text(BEAM + lines, encoding="utf-8")
    return "beam.toml"


def files():
    return sorted(path.name for path in Path().iterdir())


def read_back(report, label):
    symbols = {name: sp.Symbol(name, positive=True) for name in report["symbols"]}
    return sp.sympify(report["results"][label]["expr"], locals=symbols)


def test_json(rdm):
    status, out, err = rdm("solve", PORTAL, "--json")
    report = json.loads(out)
    assert (status, err) == (0, "")
    assert same(read_back(report, "delta"), "P h^2 (2h + l)/12EJ")
    delta = report.pop("results")["delta"]
    assert report == {"format": 1, "degree": 1, "symbols": ["EJ", "P", "h", "l"], "notes": []}
    assert delta == {"expr": delta["expr"], "latex": delta["latex"], "assumptions": [], "value": None, "unit": None}
    assert "\\frac" in delta["latex"]


def test_json_has_values_assumptions_and_pieces(rdm):
    problem = beam("values = { l = 4, a = 1, Q = 6, E = 1, I = 1 }")
    report = json.loads(rdm("solve", problem, "--json", "--find", "uy(AB, l/2)", "--find", "M(AB)")[1])
    middle, moment = report["results"].values()
    assert same(read_back(report, "uy(AB, l/2)"), "-Q a (3l^2 - 4a^2)/(48 E I)")
    assert middle["value"] == -5.5
    assert middle["assumptions"]
    assert isinstance(read_back(report, "M(AB)"), sp.Piecewise)
    assert moment["value"] is None


def test_find_replaces_the_files_and_keeps_its_text(rdm):
    asked = ["Rx( A )+Rx(B)", "M(CD,C)"]
    out = rdm("solve", PORTAL, "--json", *(f"--find={text}" for text in asked))[1]
    assert list(json.loads(out)["results"]) == asked


def test_the_terminal_shows_readable_results(rdm):
    status, out, _ = rdm("solve", PORTAL, "--verify")
    assert status == 0
    for part in ("Portal on two pins", "degree 1", "delta = ux(C)", "P h^2", "digits agree"):
        assert part in out
    assert files() == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.toml"], "absent.toml"),
        ([PORTAL, "--json", "--find", "ux(Z)"], '"Z"'),
        ([PORTAL, "--find", "ux(Z)", "-o", "out.tex"], '"Z"'),
        ([PORTAL, "-o", "out.docx"], ".tex"),
        ([PORTAL, "-o", "absent/out.tex"], "cannot be written"),
        ([PORTAL, "-o", "out.tex", "--lang", "de"], "fr"),
        ([PORTAL, "-o", "out.tex", "--method", "guess"], "energy"),
    ],
)
def test_a_refusal_is_one_line_and_writes_nothing(rdm, arguments, cause):
    status, out, err = rdm("solve", *arguments)
    assert (status, out, err.count("\n"), files()) == (2, "", 1, [])
    assert cause in err


def test_the_process_exits_with_the_status():
    for arguments in (["solve", "absent.toml"], ["solve"]):
        run = subprocess.run([sys.executable, "-m", "rdm_symbolic", *arguments], capture_output=True, text=True)
        assert run.returncode == 2
        assert "rdm" in run.stderr
        assert "Traceback" not in run.stderr


def test_an_unconfirmed_formula_is_not_published(rdm, monkeypatch):
    monkeypatch.setattr(verification, "agreeing_digits", lambda results: [2] * len(results))
    status, _, err = rdm("solve", PORTAL, "--verify", "-o", "out.tex")
    assert (status, files()) == (1, [])
    assert "delta" in err


def test_tex(rdm):
    status, out, _ = rdm("solve", PORTAL, "--json", "-o", "out.tex")
    assert (status, json.loads(out)["degree"], files()) == (0, 1, ["out.tex"])
    source = Path("out.tex").read_text(encoding="utf-8")
    assert "\\documentclass" in source
    assert source.rstrip().endswith("\\end{document}")


def test_a_failed_write_leaves_the_old_file(rdm, monkeypatch):
    def half(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    Path("out.tex").write_text("mine")
    monkeypatch.setattr(Path, "write_bytes", half)
    assert rdm("solve", PORTAL, "-o", "out.tex")[0] == 2
    assert (files(), Path("out.tex").read_text()) == (["out.tex"], "mine")


def test_pdf_with_tex(rdm):
    typeset("\\documentclass{article}\\begin{document}TeX is here.\\end{document}")
    assert rdm("solve", PORTAL, "-o", "out.pdf")[0] == 0
    assert files() == ["out.pdf"]
    assert Path("out.pdf").read_bytes().startswith(b"%PDF")


def test_pdf_without_tex_keeps_the_source_beside_the_users(rdm, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    Path("out.tex").write_text("mine")
    status, _, err = rdm("solve", PORTAL, "-o", "out.pdf")
    assert (status, files(), Path("out.tex").read_text()) == (0, ["out-2.tex", "out.tex"], "mine")
    assert "out-2.tex" in err
    assert "install" in err


def test_pdf_that_tex_rejects_keeps_the_source(rdm, monkeypatch):
    monkeypatch.setattr(output.shutil, "which", lambda engine: engine)
    monkeypatch.setattr(output, "compiled", lambda *_: (None, "! LaTeX Error: File `tikz.sty' not found."))
    status, _, err = rdm("solve", PORTAL, "-o", "out.pdf")
    assert (status, files()) == (2, ["out.tex"])
    assert "tikz.sty" in err


def test_a_title_stays_text(rdm):
    problem = beam(r"title = '100% of A_1 & B^2 #3 {$x~} \undefined'")
    assert rdm("solve", problem, "--find", "Ry(A)", "-o", "out.tex")[0] == 0
    source = Path("out.tex").read_text(encoding="utf-8")
    assert r"100\% of A\_1 \& B" in source
    assert r"\undefined" not in source
    typeset(source)


@pytest.mark.parametrize("template", ALL_TEMPLATES, ids=stem)
def test_new_writes_its_template(rdm, template):
    assert rdm("new", template.stem)[0] == 0
    assert Path(template.name).read_bytes() == template.read_bytes()
    assert rdm("solve", template.name)[::2] == (0, "")


@pytest.mark.parametrize("arguments", [[], ["ring", "-o", "beam.toml"]])
def test_new_never_overwrites(rdm, arguments):
    Path("beam.toml").write_text("mine")
    status, _, err = rdm("new", *arguments)
    assert (status, files(), Path("beam.toml").read_text()) == (2, ["beam.toml"], "mine")
    assert "already exists" in err


def test_export(capsys):
    """5 × 3² × (2 × 3 + 4) / (12 × 2) = 18.75."""
    portal = str(ROOT / "examples/portal.toml")
    assert main(["solve", portal, "--export", "python"]) == 0
    exec(capsys.readouterr().out, functions := {})
    assert functions["delta"](P=5, h=3, l=4, EJ=2) == 18.75
    assert main(["solve", portal, "--export", "spreadsheet"]) == 0
    assert "=B2*B3^2*(2*B3+B4)/(12*B1)" in capsys.readouterr().out
