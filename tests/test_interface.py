"""The public interface grows only on purpose, and never shrinks."""

import json

import pytest
from interface import interface
from support import ROOT

import rdm_symbolic as rdm
from rdm_symbolic.cli import main

PORTAL = str(ROOT / "examples/portal.toml")
SOLVED = ["format", "degree", "symbols", "notes", "results"]
RESULT = ["expr", "latex", "assumptions", "value", "unit"]


def test_names_flags_and_keys_are_those_on_record():
    """Add a new word to interface.txt. Taking one away, or changing a default, breaks users' programs and files."""
    assert interface() == (ROOT / "tests/interface.txt").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize(
    ("arguments", "outer", "inner"),
    [
        (["solve", PORTAL], SOLVED, RESULT),
        (["solve", PORTAL, "--verify"], SOLVED, [*RESULT, "digits"]),
        (["solve", str(ROOT / "examples/ipe-beam.toml"), "--numeric", "--find", "Ry(B)"], SOLVED, RESULT),
        (["solve", str(ROOT / "examples/points/tension-test.toml")], SOLVED, RESULT),
        (["coefficients", PORTAL, "ux(C)"], ["format", "results"], ["expr"]),
        (
            ["check", PORTAL, "Rx(A) = -P/2"],
            ["format", "checks", "first_wrong", "summary"],
            ["quantity", "verdict", "diagnosis", "message", "read", "follows"],
        ),
    ],
)
def test_the_keys_of_the_json(arguments, outer, inner, capsys):
    assert main([*arguments, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    first, *_ = report.get("checks") or report["results"].values()
    assert (report["format"], list(report), list(first)) == (1, outer, inner)


def test_a_flag_is_written_in_full():
    with pytest.raises(SystemExit, match="2"):
        main(["solve", PORTAL, "--ver"])


def test_a_study_lists_its_results():
    with pytest.raises(rdm.InputError, match="it has matrix"):
        rdm.load(PORTAL).influence_coefficients("ux(C)")["flexibility"]
