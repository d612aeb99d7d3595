"""Problems with published answers, and inputs that must be refused, through the command line."""

import json
import statistics
import tomllib

import pytest
import sympy as sp
from support import PLANE, REFUSED, checks, directives, same, stem

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import parse
from rdm_symbolic.cli import main


@pytest.mark.parametrize("path", PLANE, ids=stem)
def test_known_answers(path, capsys):
    known = checks(path)
    assert main(["solve", str(path), "--json", "--verify", *(f"--find={quantity}" for quantity in known)]) == 0
    results = json.loads(capsys.readouterr().out)["results"]
    conditions = directives(path, "holds for") + tomllib.loads(path.read_text()).get("assume", [])
    for quantity, answer in known.items():
        assert same(parse(results[quantity]["expr"]), answer, *conditions), quantity
        assert results[quantity]["digits"] >= 15


def test_forms_are_as_short_as_the_published_ones():
    sizes = []
    for path in PLANE:
        solution = rdm.load(path).solve()
        sizes += [(sp.count_ops(solution[q]) + 2) / (sp.count_ops(parse(a)) + 2) for q, a in checks(path).items()]
    assert statistics.geometric_mean(sizes) <= 1.05
    assert max(sizes) <= 1.5


@pytest.mark.parametrize("path", REFUSED, ids=stem)
def test_refusals(path, capsys):
    assert main(["solve", str(path)]) == 2
    out, message = capsys.readouterr()
    assert not out
    assert message.count("\n") == 1
    for word in directives(path, "refused, naming")[0].split(","):
        assert word.strip() in message
