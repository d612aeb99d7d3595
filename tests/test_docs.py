"""The notebooks run, and so does every problem, command and snippet of the manual."""

import re
import shlex
import shutil
import tomllib

import nbformat
import pytest
from nbclient import NotebookClient
from support import ROOT, stem

import rdm_symbolic as rdm
from rdm_symbolic.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    found = (re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL) for page in PAGES)
    return [block for page in found for block in page]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("block", blocks("toml"), ids=lambda block: block[:20])
def test_problems(block):
    if "[point]" in block:
        assert "\\boxed" in rdm.Point(**tomllib.loads(block)).derivation().latex()
        return
    solution = rdm.Structure(**tomllib.loads(block)).solve()
    assert min(solution.verify().values()) >= 15
    assert "\\boxed" in solution.derivation().latex()


@pytest.mark.parametrize("block", blocks("python"), ids=lambda block: block[:20])
def test_snippets(block, scratch):
    assert "assert " in block
    exec(block, {})


@pytest.mark.parametrize("block", blocks("console"), ids=lambda block: block[:20])
def test_commands(block, scratch, capsys):
    printed = ""
    for line in block.splitlines():
        if line.startswith("$ rdm "):
            assert main(shlex.split(line)[2:]) == ("[wrong]" in block and " check " in line)
            printed = capsys.readouterr().out
        else:
            assert line in printed.splitlines()


def test_links():
    for page in PAGES:
        for target in re.findall(r'(?:\]\(|src=")(?!https?:|#)([^)"#]+)', page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=stem)
def test_notebooks(path):
    notebook = NotebookClient(
        nbformat.read(path, 4), timeout=120, resources={"metadata": {"path": path.parent}}
    ).execute()
    shown = [
        output.get("data", {}).get("text/html", "") for cell in notebook.cells for output in cell.get("outputs", [])
    ]
    assert sum("<svg" in page for page in shown) >= 4
