"""Structures far beyond a plain sympy script, and the limits that keep the command line from hanging."""

import json
import os
import random
import signal
import subprocess
import sys
import tomllib

import pytest
import sympy as sp
from support import ROOT

import rdm_symbolic as rdm
from rdm_symbolic.algebra.calculus import lift
from rdm_symbolic.algebra.field import Field
from rdm_symbolic.algebra.parse import parse
from rdm_symbolic.algebra.tidy import Tidier
from rdm_symbolic.algebra.tree import expanded
from rdm_symbolic.cli import main

sys.path.insert(0, str(ROOT / "benchmarks"))
import works  # noqa: E402


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        (works.frame(3, 3), ["Mz(N0_0)", "Ry(N3_0)", "ux(N0_3)"]),
        (works.frame(2, 2).replace('Fx = "P"', 'Fx = "P", Mz = "C"'), ["Mz(N0_0)", "rz(N2_2)"]),
        (works.truss(120, on_piers=True), ["Ry(B0)", "uy(T7)"]),
        (works.continuous_beam(6, equal=False), ["Ry(N3)"]),
        (works.continuous_beam(60), ["Ry(N30)", "rz(N0)"]),
    ],
    ids=["frame", "two causes", "truss", "unequal spans", "equal spans"],
)
def test_large_structures_agree_with_the_numeric_method(text, asked):
    assert min(rdm.Structure(**tomllib.loads(text)).solve().verify(*asked).values()) >= 15


@pytest.mark.parametrize("text", ["a^2 - 3*a*b + 7*b^11*pi - c + 2", "-a*b + a*c - 10^30*b*c + b + a^2*c"])
def test_trees_built_without_sympy_are_the_ones_it_would_build(text):
    formula = parse(text)
    exact = lift(Field(formula.free_symbols), formula)
    assert expanded(exact) == formula
    assert Tidier()(exact**2 / (3 * exact.field.s.value)) == sp.factor(formula**2 / (3 * parse("s")))


def test_so_are_those_with_roots_and_sines():
    factors = [parse(text) for text in ("a", "b^2", "pi", "sqrt(2)", "sqrt(5)", "sqrt(a^2 + c^2)", "sin(t)", "cos(t)")]
    rng = random.Random(1)
    for _ in range(100):
        terms = (rng.choice([1, 1, -1, 3, -7]) * sp.Mul(*rng.sample(factors, rng.randint(0, 3))) for _ in range(6))
        formula = sp.Add(*terms)
        assert expanded(lift(Field(formula.free_symbols), formula)) == formula


def test_numeric_gives_the_numbers_of_the_closed_forms(tmp_path, capsys):
    path = tmp_path / "frame.toml"
    path.write_text(works.frame(2, 2, l=6, h=3, EIc=2e7, EIb=3e7, P=1e4))
    reports = []
    for flags in ([], ["--numeric"]):
        assert main(["solve", str(path), "--json", *flags]) == 0
        reports.append(json.loads(capsys.readouterr().out))
    closed, numeric = ({label: result["value"] for label, result in report["results"].items()} for report in reports)
    assert numeric == pytest.approx(closed)
    assert reports[1]["degree"] == 12


def test_numeric_names_the_missing_values(capsys):
    assert main(["solve", str(ROOT / "examples/portal.toml"), "--numeric"]) == 2
    assert "add EJ, P, h, l under [values]" in capsys.readouterr().err


@pytest.mark.parametrize("limit", [["--time-limit", "1.5"], ["--memory-limit", "40"]], ids=["time", "memory"])
def test_a_limit_says_which_symbols_to_tie(limit, tmp_path, capsys):
    if "memory" in limit[0] and sys.platform != "linux":
        pytest.skip("only Linux enforces a limit on memory")
    path = tmp_path / "beam.toml"
    path.write_text(works.continuous_beam(24, equal=False))
    assert main(["solve", str(path), "-o", str(tmp_path / "beam.tex"), *limit]) == 2
    message = capsys.readouterr().err
    assert "tie together the dimensions l1, l10" in message
    assert limit[0] in message
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_long_work_shows_its_stage_and_stops_on_ctrl_c(tmp_path):
    path = tmp_path / "beam.toml"
    path.write_text(works.continuous_beam(24, equal=False))
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "rdm_symbolic", "solve", str(path)]
    with subprocess.Popen(
        command, stderr=terminal, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as run:
        os.close(terminal)
        shown = b""
        while b"solving for the redundants" not in shown:
            shown += os.read(screen, 200)
        run.send_signal(signal.SIGINT)
        assert run.wait() == 130
    os.close(screen)
