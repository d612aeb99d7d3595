"""A run that is killed, a worker that dies, and files that must not be replaced."""

import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

import rdm_symbolic as rdm
from rdm_symbolic.cli import commands, main, supervisor
from rdm_symbolic.files import papers

BEAM = str(ROOT / "examples/ipe-beam.toml")
forks = pytest.mark.skipif(supervisor.START_METHOD != "fork", reason="the worker must inherit what the test changes")


def exam(age, *stems, suffixes=("tex", "html")):
    names = [f"{kind}s/{kind}-{stem}.{x}" for stem in stems for kind in ("statement", "solution") for x in suffixes]
    return dict.fromkeys(("answers.csv", *names, "statements.tex"), age)


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


MINE = {"notes.txt": b"mine", "solutions/solution-01-Ada-annotated.pdf": b"mine", ".rdm-settings/a": b"mine"}
MINE |= {"statements/statement-01-Ada-v2.tex": b"mine", "solutions/solution-01-Ada-v2.tex": b"mine"}
OLD = exam(b"old", "01-Ada", "02-Bob", suffixes=("tex", "html", "pdf")) | {"statements.pdf": b"old"}
NEW = exam(b"new", "01-Ada", "02-Cyd")


@pytest.fixture
def folder(tmp_path):
    for name, content in (OLD | MINE).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    return tmp_path


def test_a_new_exam_takes_the_place_of_the_whole_old_one(folder):
    _, notes = papers.saved(folder, NEW, pdf=False, force=True)
    assert files_in(folder) == NEW | MINE
    assert "removed" in notes[0] and "(3 in all) are left" in notes[1]


def test_old_papers_go_only_if_forced(folder):
    before = files_in(folder)
    with pytest.raises(rdm.OutputError, match="--force"):
        papers.saved(folder, {"statements/statement-01.tex": b"new"}, pdf=False, force=False)
    assert files_in(folder) == before


@forks
@pytest.mark.parametrize("moves", range(0, len(OLD) + len(NEW), 2))
def test_a_kill_at_any_move_mixes_nothing_and_the_next_run_clears_up(folder, moves):
    if (child := os.fork()) == 0:
        replace, done = Path.replace, []
        Path.replace = lambda old, new: os._exit(9) if len(done) == moves else done.append(replace(old, new))
        try:
            papers.saved(folder, NEW, pdf=False, force=True)
        finally:
            os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 9
    seen = {name: content for name, content in files_in(folder).items() if not name.startswith(".")}
    assert not {b"old", b"new"} <= set(seen.values())
    assert ("answers.csv" in seen) == (moves == 0)
    third = exam(b"third", "01-Dan")
    papers.saved(folder, third, pdf=False, force=True)
    assert files_in(folder) == third | MINE
    assert [path.name for path in folder.glob(".*")] == [".rdm-settings"]


@pytest.mark.parametrize("name", ["answers.csv", "solutions/solution-02-Bob.pdf"])
def test_a_read_only_paper_is_kept(folder, name):
    (folder / name).chmod(0o444)
    with pytest.raises(rdm.OutputError, match="is read-only.*make it writable"):
        papers.saved(folder, NEW, pdf=False, force=True)
    assert files_in(folder) == OLD | MINE


def test_a_read_only_document_is_kept(tmp_path, capsys):
    (kept := tmp_path / "b.html").write_bytes(b"mine")
    kept.chmod(0o444)
    assert main(["solve", BEAM, "-o", str(tmp_path / "a.tex"), "-o", str(kept)]) == 2
    assert "b.html is read-only" in capsys.readouterr().err
    assert files_in(tmp_path) == {"b.html": b"mine"}


def test_an_abandoned_part_is_cleared(tmp_path):
    for name in (".rdm-12-0.part", ".rdm-13-0.part"):
        (tmp_path / name).touch()
    os.utime(tmp_path / ".rdm-12-0.part", (0, 0))
    rdm.load(BEAM).solve().derivation().save(tmp_path / "a.tex")
    assert set(files_in(tmp_path)) == {".rdm-13-0.part", "a.tex"}


WAITING = """
import os, sys, time
from rdm_symbolic.cli import commands, lifeline, main

def wait(*_):
    os.write(int(sys.argv[1]), b"ready")
    time.sleep(100)

commands.run = wait
if sys.argv[2] == "thread":
    lifeline._kernel_will_end_us = lambda: False
main(["exam", "any.toml", "-o", "out"])
"""


@forks
@pytest.mark.parametrize(("ending", "means"), [("SIGKILL", "kernel"), ("SIGKILL", "thread"), ("SIGHUP", "kernel")])
def test_the_worker_ends_with_its_parent(ending, means, tmp_path):
    if ending == "SIGHUP" and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
        pytest.skip("under nohup")
    ours, theirs = os.pipe()
    command = [sys.executable, "-c", WAITING, str(theirs), means]
    with subprocess.Popen(command, cwd=tmp_path, pass_fds=[theirs]) as parent:
        os.close(theirs)
        assert os.read(ours, 5) == b"ready"
        parent.send_signal(signal.Signals[ending])
    # The pipe closes when the last process that holds it is gone.
    assert select.select([ours], [], [], 60)[0] and os.read(ours, 1) == b""
    os.close(ours)
    assert list(tmp_path.iterdir()) == []


@forks
@pytest.mark.parametrize(
    ("last_words", "ending", "status", "cause"),
    [
        (b"", "SIGTERM", 2, "stopped from outside (SIGTERM)"),
        (b"", "SIGKILL", 2, "killed (SIGKILL)"),
        (b"", "SIGXCPU", 2, "processor time"),
        (b"", "SIGSEGV", 3, "crashed (SIGSEGV)"),
        (b"FLINT exception (Impossible inverse)", "SIGABRT", 3, "crashed (SIGABRT)"),
        (b"GNU MP: Cannot allocate memory (size=8)", "SIGABRT", 2, "--memory-limit"),
        (b"", None, 3, "ended with status 7"),
    ],
)
def test_the_death_of_the_worker_has_its_true_cause(last_words, ending, status, cause, monkeypatch, capsys):
    def die(*_):
        os.write(2, last_words)
        if ending:
            signal.raise_signal(signal.Signals[ending])
        os._exit(7)

    monkeypatch.setattr(commands, "run", die)
    assert main(["solve", BEAM]) == status
    message = capsys.readouterr().err
    assert cause in message
    assert ("--memory-limit" in message) == (cause == "--memory-limit")
