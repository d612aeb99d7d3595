"""Writes documents whole or not at all, and compiles them."""

import os
import re
import shutil
from pathlib import Path

from ..errors import OutputError

SUFFIXES = (".tex", ".pdf", ".html", ".md")
ENGINES = ("pdflatex", "lualatex", "xelatex")
_SECONDS = 120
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


def write(path: Path, content: str | bytes) -> None:
    data = content.encode("utf-8") if isinstance(content, str) else content
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        try:
            partial.write_bytes(data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise OutputError(f"{path} cannot be written ({error.strerror}); check its folder, or close it") from None


def compiled(source: str, engine: str) -> tuple[bytes | None, str]:
    """The PDF, or None if TeX failed, and the log. TeX runs twice, for the references, and with no shell."""
    import subprocess
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        main = Path(folder, "derivation.tex")
        main.write_text(source, encoding="utf-8")
        command = [engine, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", main.name]
        for _ in range(2):
            try:
                run = subprocess.run(
                    command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS
                )
            except subprocess.TimeoutExpired:
                return None, f"! It took over {_SECONDS} s."
            log = run.stdout.decode("utf-8", errors="replace")
            if run.returncode:
                return None, log
        return main.with_suffix(".pdf").read_bytes(), log


def write_pdf(path: Path, source: str) -> Path:
    """Returns what was written: the PDF, or its source where there is no TeX."""
    engine = next(filter(shutil.which, ENGINES), None)
    pdf, log = compiled(source, engine) if engine else (None, "")
    if pdf is not None:
        write(path, pdf)
        return path
    kept = _unused(path.with_suffix(".tex"), source)
    write(kept, source)
    if engine is None:
        return kept
    cause = next(iter(re.findall(r"^! (.*)", log, re.MULTILINE)), "no message")
    raise OutputError(f"{engine} failed ({cause}). The source is kept as {kept}; it needs {_INSTALL}")


def _unused(path: Path, source: str) -> Path:
    """A .tex that was not asked for must not replace one that the user may have edited."""
    names = (path if k == 1 else path.with_stem(f"{path.stem}-{k}") for k in range(1, 10**6))
    return next(name for name in names if not name.exists() or name.is_file() and name.read_bytes() == source.encode())


def no_tex_advice(kept: Path) -> str:
    return f"TeX is not installed, so there is no PDF. The source is kept as {kept}; to compile it, install {_INSTALL}."
