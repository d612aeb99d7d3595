"""Writes documents whole or not at all, and compiles them."""

import os
import re
import shutil
import stat
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..errors import OutputError

SUFFIXES = (".tex", ".pdf", ".html", ".md")
ENGINES = ("pdflatex", "lualatex", "xelatex")
TEX_SECONDS = 120
_ABANDONED_SECONDS = 600
# A PDF holds no date and no random identifier, so that the same source gives the same bytes.
_STEADY = (
    r"\ifdefined\pdftrailerid\pdftrailerid{}\pdfinfoomitdate=1 \fi"
    r"\ifdefined\pdfvariable\pdfvariable suppressoptionalinfo 608 \fi "
)
_INSTALL = (
    "TeX Live (on Debian or Ubuntu: texlive-latex-recommended texlive-pictures lmodern, "
    "and texlive-latex-extra for exams), MacTeX or MiKTeX"
)


def check_target(path: Path, fragment: bool) -> str:
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise OutputError(f"{path} has no known format; end its name with one of {', '.join(SUFFIXES)}")
    if fragment and suffix != ".tex":
        raise OutputError(f"a fragment is LaTeX to \\input, so {path} cannot be one; end its name with .tex")
    return suffix


def check_writable(path: Path) -> None:
    """A file is replaced by renaming another, which the system allows even if it is read-only."""
    if os.path.isfile(path) and not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise OutputError(f"{path} is read-only, so nothing was written; make it writable, or write elsewhere")


def write(path: Path, content: bytes) -> None:
    write_all({path: content})


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Everything is written aside, and then each file is swapped whole. If one fails, the earlier ones are put back."""
    for path in contents:
        check_writable(path)
    for folder in {path.parent for path in contents}:
        _clear_abandoned_parts(folder)
    aside = {path: path.with_name(f".rdm-{os.getpid()}-{k}.part") for k, path in enumerate(contents)}
    before: dict[Path, bytes | None] = {}
    try:
        for path, content in contents.items():
            aside[path].write_bytes(content)
        for path in contents:
            before[path] = path.read_bytes() if path.exists() else None
            aside[path].replace(path)
    except BaseException as error:
        for swapped, old in before.items():
            with suppress(OSError):
                if old is None:
                    swapped.unlink()
                elif not aside[swapped].exists():
                    aside[swapped].write_bytes(old)
                    aside[swapped].replace(swapped)
        if not isinstance(error, OSError):
            raise
        raise OutputError(f"{path} cannot be written ({error.strerror}); check its folder, or close it") from None
    finally:
        for partial in aside.values():
            with suppress(OSError):
                partial.unlink()


def _clear_abandoned_parts(folder: Path) -> None:
    """What a killed run had written aside. A recent part may belong to a run that is still at work."""
    with suppress(OSError):
        for part in folder.glob(".rdm-[0-9]*-[0-9]*.part"):
            if time.time() - part.stat().st_mtime > _ABANDONED_SECONDS:
                part.unlink()


def tex_engine() -> str | None:
    return next(filter(shutil.which, ENGINES), None)


def compiled(source: str, engine: str) -> tuple[bytes | None, str]:
    """The PDF, or None if TeX failed, and the log. TeX runs twice, for the references, and with no shell."""
    import subprocess
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        main = Path(folder, "derivation.tex")
        main.write_text(_STEADY + source, encoding="utf-8")
        command = [engine, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", main.name]
        environment = {**os.environ, "SOURCE_DATE_EPOCH": "0", "openout_any": "p"}
        if engine == "pdflatex":  # The others find their fonts by absolute paths, which this forbids.
            environment["openin_any"] = "p"
        for _ in range(2):
            try:
                run = subprocess.run(
                    command,
                    cwd=folder,
                    env=environment,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=TEX_SECONDS,
                )
            except subprocess.TimeoutExpired:
                return None, f"! It took over {TEX_SECONDS} s."
            except OSError as error:
                return None, f"! It cannot be started: {error.strerror}."
            log = run.stdout.decode("utf-8", errors="replace")
            if run.returncode:
                return None, log
        return main.with_suffix(".pdf").read_bytes(), log


def publish(contents: Mapping[Path, bytes]) -> tuple[list[Path], list[str]]:
    """The files written, and advice. A .pdf is given by its source, which takes its place if there is no TeX."""
    ready, advice = dict[Path, bytes](), []
    for path, content in contents.items():
        if path.suffix.lower() != ".pdf":
            ready[path] = content
        elif engine := tex_engine():
            ready[path] = _pdf(path, content, engine)
        else:
            tex = path.with_suffix(".tex")
            ready[kept := tex if contents.get(tex) == content else _unused(tex, content)] = content
            advice.append(
                f"TeX is not installed, so there is no PDF. The source is kept as {kept}; "
                f"to compile it, install {_INSTALL}."
            )
    write_all(ready)
    return list(ready), advice


def _pdf(path: Path, source: bytes, engine: str) -> bytes:
    pdf, log = compiled(source.decode(), engine)
    if pdf is not None:
        return pdf
    write(kept := _unused(path.with_suffix(".tex"), source), source)
    cause = next(iter(re.findall(r"^! (.*)", log, re.MULTILINE)), "no message")
    raise OutputError(f"{engine} failed ({cause}). The source is kept as {kept}; it needs {_INSTALL}")


def _unused(path: Path, source: bytes) -> Path:
    """A .tex that was not asked for must not replace one that the user may have edited."""
    names = (path if k == 1 else path.with_stem(f"{path.stem}-{k}") for k in range(1, 10**6))
    return next(name for name in names if not name.exists() or name.is_file() and name.read_bytes() == source)
