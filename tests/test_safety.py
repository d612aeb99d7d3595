"""What docs/limits.md promises: bounded input, text that stays text, and output that is whole and steady."""

import io
import os
import random
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from xml.dom.minidom import parseString

import pytest
from fuzzing import FILE_READERS, FORMULA_READERS, any_file, any_formula, as_toml
from support import ROOT

import rdm_symbolic as rdm
from rdm_symbolic.algebra import admissible
from rdm_symbolic.cli import arguments, commands, main, supervisor
from rdm_symbolic.files import limits, output

BEAM = {
    "nodes": {"A": [0, 0], "B": ["l", 0]},
    "members": {"AB": {"EI": "EI"}},
    "supports": {"A": "fixed"},
    "loads": [{"at": "B", "Fy": "-P"}],
    "find": {"u": "uy(B)"},
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text="", name="beam.toml", **changes):
    Path(name).write_text(text or as_toml({**BEAM, **changes}), encoding="utf-8")
    return name


def loaded_by(formula):
    return {"loads": [{"at": "B", "Fy": formula}]}


def present():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


PAST = {
    "bytes": ({"text": " " * 1_000_001}, "1 MB"),
    "brackets": ({"text": "a = " + "[" * 5000}, "nest more than 20"),
    "lists": ({"text": "a = " + "[" * 30 + "]" * 30}, "nest more than 20"),
    "dotted key": ({"text": "a." * 30_000 + "a = 1"}, "nest more than 20"),
    "open quote": ({"text": '"' + '\\"' * 50_000}, "quote is not closed"),
    "accents": ({"title": "a" + "\u0301\u0316" * 1000}, "accents in a row"),
    "hexadecimal": ({"text": "title = 0x" + "f" * 5000}, "300 digits"),
    "text": ({"title": "a" * 10_001}, "10000 characters"),
    "control": ({"title": "\x1b[2J"}, "control character"),
    "name": ({"members": {"A" * 101: {}}}, "100 characters"),
    "members": ({"members": [f"m{k}" for k in range(2001)]}, "2000 members"),
    "inequalities": ({"assume": "l < " * 300 + "P"}, "200 inequalities"),
    "exponent": (loaded_by("1e999999"), "300 digits"),
    "product": (loaded_by("1e300*" * 20 + "1"), "300 digits"),
    "tower": (loaded_by("2^pi^64"), "power is too large"),
    "angle": (loaded_by("sin(exp(600))"), "so large an angle"),
    "quantities": ({"find": ["max(" * 300 + "M(AB)" + ")" * 300]}, "nest more than 40"),
    "sums": (loaded_by("*".join(f"(a{k} + b{k} + 1)" for k in range(40))), "too many terms"),
    "overflow": ({"values": {"l": "1e300", "P": 1, "EI": 1}}, "past 1e300"),
}


@pytest.mark.parametrize("name", PAST)
def test_past_a_limit(name):
    changes, cause = PAST[name]
    with pytest.raises(rdm.InputError, match=cause):
        rdm.load(saved(**changes)).solve().value("u")


def test_the_manual_states_every_limit():
    page = (ROOT / "docs/limits.md").read_text(encoding="utf-8")
    stated = [f"{most} {kind}" for kind, most in limits.MOST.items()]
    stated += [f"{most} characters" for most in (limits.MAX_TEXT, limits.MAX_NAME, admissible.MAX_LENGTH)]
    stated += [f"{limits.MAX_NESTING} deep", f"{admissible.MAX_DEPTH} deep", f"{admissible.MAX_DIGITS} digits"]
    stated += [f"{most} s" for most in (arguments.SECONDS, arguments.EXAM_SECONDS, output.TEX_SECONDS)]
    assert [words for words in (*stated, f"{arguments.MEGABYTES} MB") if f" {words}" not in page] == []


@pytest.mark.parametrize("other", ["../beam.toml", "{folder}/beam.toml", "notes.txt"])
def test_an_exam_reads_only_problems_beside_it(other, tmp_path):
    Path("exam").mkdir()
    saved(), saved(name="exam/notes.txt")
    with pytest.raises(rdm.InputError, match="line 1: .*in the folder of this one"):
        rdm.Exam(saved(as_toml({"exam": {"problems": [other.format(folder=tmp_path)]}}), "exam/all.toml"))


def test_exams_that_list_exams_cannot_multiply():
    saved(name="9.toml")
    for k in range(9):
        saved(as_toml({"exam": {"problems": [f"{k + 1}.toml"] * 9}}), f"{k}.toml")
    with pytest.raises(rdm.InputError, match="50 files"):
        rdm.Exam("0.toml")


def test_only_our_own_errors_come_out_of_the_readers():
    accepted = 0
    for seed in range(100):
        (path := Path("fuzzed.toml")).write_bytes(any_file(rng := random.Random(seed)))
        formulas = [(read, any_formula(rng)) for read in FORMULA_READERS * 2]
        for read, given in (*formulas, *((read, path) for read in FILE_READERS)):
            with suppress(rdm.RdmError):
                read(given)
                accepted += 1
    assert 60 < accepted < 540  # Or the input would no longer probe anything.


def test_names_stay_text_in_every_document():
    text = "\\zzz$}<zzz>&zzz;%#^^5c\"'~_{"
    a, b, member = (letter + text for letter in "ABm")
    problem = saved(
        title=text,
        nodes={a: [0, 0], b: ["l", 0]},
        members={member: {"ends": [a, b], "EI": "EI"}},
        supports={a: "fixed", b: "roller"},
        loads=[{"on": member, "qy": "-q"}],
        find={text: f"rz({b})"},
        exam={"instructions": text, "questions": [{"find": f"Ry({b})", "text": text}]},
    )
    derivation = rdm.load(problem).solve().derivation()
    for suffix in ("tex", "html", "md"):
        derivation.save(f"out.{suffix}")
    rdm.Exam(problem, students=[text]).save("exam")
    written = [path for path in Path().rglob("*") if path.suffix in (".tex", ".html", ".md", ".svg", ".xml")]
    assert len(written) > 10
    for path in written:
        source = path.read_text(encoding="utf-8")
        assert not re.search(r"\\zzz|\^\^5c" if path.suffix == ".tex" else "<zzz", source), path
        if path.suffix in (".svg", ".xml"):
            parseString(source)


def test_tex_has_no_shell_and_a_limit_of_time(monkeypatch):
    def endless(command, timeout, **_):
        assert "-no-shell-escape" in command
        raise subprocess.TimeoutExpired(command, timeout)

    monkeypatch.setattr(subprocess, "run", endless)
    assert output.compiled("", "pdflatex") == (None, "! It took over 120 s.")


def test_one_output_that_fails_leaves_the_others():
    saved(), saved("mine", "out.tex"), Path("out.html").mkdir()
    before = present()
    assert main(["solve", "beam.toml", "-o", "out.tex", "-o", "out.md", "-o", "out.html"]) == 2
    assert present() == before


@pytest.mark.parametrize("moves", [1, 2, 3])
@pytest.mark.parametrize(
    "command", ["solve beam.toml -o statements.tex -o a.html -o b.html", "exam beam.toml -o . --force"]
)
def test_an_interrupt_just_after_any_move_leaves_the_old_files(monkeypatch, command, moves):
    replace, done = Path.replace, []

    def interrupted(old, new):
        done.append(replace(old, new))
        if len(done) == moves:
            raise KeyboardInterrupt

    contents = dict.fromkeys(("statements.tex", "a.html", "b.html"), b"new")
    monkeypatch.setattr(supervisor, "supervised", lambda _: supervisor.Outcome("", contents=contents))
    saved("mine", "statements.tex"), saved("mine too", "b.html")
    before = present()
    monkeypatch.setattr(Path, "replace", interrupted)
    assert (main(command.split()), present()) == (130, before)


def test_the_same_bytes_under_another_hash_seed_and_locale():
    made = []
    for seed, locale in (("1", "C.UTF-8"), ("2", "C")):
        settings = {"PYTHONHASHSEED": seed, "LC_ALL": locale, "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
        command = [sys.executable, "-m", "rdm_symbolic", "solve", ROOT / "examples/portal.toml", "--json", "--lang=fr"]
        run = subprocess.run([*command, "-oa.tex", "-oa.html"], env=os.environ | settings, capture_output=True)
        made.append((run.returncode, run.stdout, present()))
    assert made[0] == made[1] and made[0][0] == 0


def test_a_console_without_greek(monkeypatch):
    monkeypatch.setattr(sys, "stdout", console := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(["solve", saved(title="Étai, 2 kN·m² ✓", **loaded_by("-P sin(θ)"))]) == 0
    assert re.match(rb"Etai, 2 kN\*m\^2 \\u2713.*sin\(theta\)", console.buffer.getvalue(), re.DOTALL)


def test_a_system_that_cannot_fork(monkeypatch, capsys):
    monkeypatch.setattr(supervisor, "START_METHOD", "spawn")
    assert main(["solve", saved()]) == 0
    assert "-P l^3/(3 EI)" in capsys.readouterr().out


@pytest.mark.skipif(supervisor.START_METHOD != "fork", reason="the worker must inherit the fault")
def test_a_fault_of_ours_is_one_line_with_a_status_of_its_own(monkeypatch, capsys):
    monkeypatch.setattr(commands, "load", lambda path: {}[path])
    assert main(["solve", "beam.toml"]) == 3
    assert re.fullmatch("rdm: this is a fault in rdm.*KeyError.*\n", capsys.readouterr().err)
