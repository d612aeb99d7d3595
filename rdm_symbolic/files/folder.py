"""Writes a folder of files, all or none, and replaces nothing unless asked."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path

from ..errors import OutputError
from .output import compiled, tex_engine


def check_free(folder: Path, names: Iterable[str], force: bool) -> None:
    if folder.exists() and not folder.is_dir():
        raise OutputError(f"{folder} is a file; name a folder")
    taken = [folder / name for name in names if os.path.lexists(folder / name)]
    if folders := [path for path in taken if path.is_dir()]:
        raise OutputError(f"{folders[0]} is a folder, and is left as it is; move it, or write elsewhere")
    if taken and not force:
        raise OutputError(f"{taken[0]} already exists, and nothing was written; name another folder, or use --force")


def write_folder(folder: Path, contents: Mapping[str, bytes], force: bool) -> None:
    """Everything is written aside first. Should one move fail (a CSV open in Excel), the earlier ones are undone."""
    check_free(folder, contents, force)
    homes = {home for name in contents for home in (folder / name).absolute().parents}
    made = sorted(home for home in homes if not home.exists())
    moves: list[tuple[Path, Path]] = []
    target, stage = folder, None
    try:
        for home in made:
            home.mkdir()
        stage = Path(tempfile.mkdtemp(prefix=".rdm-", dir=folder))
        for k, data in enumerate(contents.values()):
            (stage / f"new{k}").write_bytes(data)
        for k, name in enumerate(contents):
            target = folder / name
            for old, new in [(target, stage / f"old{k}")] * os.path.lexists(target) + [(stage / f"new{k}", target)]:
                moves.append((old, new))  # First, since an interrupt may fall between the two.
                old.replace(new)
    except BaseException as error:
        for old, new in reversed(moves):
            if not os.path.lexists(old):
                new.replace(old)
        if stage:
            shutil.rmtree(stage, ignore_errors=True)
        for home in reversed(made):
            with suppress(OSError):
                home.rmdir()
        if not isinstance(error, OSError):
            raise
        raise OutputError(
            f"{target} cannot be written ({error.strerror}), so nothing was; check its folder, or close it"
        ) from None
    shutil.rmtree(stage, ignore_errors=True)


def compile_all(sources: Mapping[str, bytes], engine: str, tell: Callable[[int, int], None]) -> dict[str, bytes]:
    """The PDF of each .tex, by name, with one TeX on each core."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool, pdfs = ThreadPoolExecutor(cores), {}
    try:
        runs = {pool.submit(compiled, source.decode(), engine): name for name, source in sources.items()}
        tell(0, len(runs))
        for run in as_completed(runs):
            pdf, log = run.result()
            if pdf is None:
                cause = next((line[2:] for line in log.splitlines() if line.startswith("! ")), "no message")
                raise OutputError(
                    f"{engine} failed on {runs[run]} ({cause}), and nothing was written; it needs the class exam "
                    "(on Debian or Ubuntu: texlive-latex-extra). Without --pdf, the sources are written"
                )
            pdfs[runs[run].removesuffix(".tex") + ".pdf"] = pdf
            tell(len(pdfs), len(runs))
    finally:
        pool.shutdown(cancel_futures=True)
    return pdfs


def saved(
    folder: Path, contents: Mapping[str, bytes], pdf: bool, force: bool, tell: Callable[[int, int], None] | None = None
) -> tuple[list[Path], list[str]]:
    """The files written, and what the user should be warned of."""
    sources = {name: source for name, source in contents.items() if name.endswith(".tex")} if pdf else {}
    check_free(folder, [*contents, *(name.removesuffix(".tex") + ".pdf" for name in sources)], force)
    notes = []
    if sources and (engine := tex_engine()):
        contents = {**contents, **compile_all(sources, engine, tell or (lambda done, total: None))}
    elif sources:
        notes.append("TeX is not installed, so there is no PDF; print the HTML pages, or install TeX Live or MiKTeX")
    write_folder(folder, contents, force)
    paths = [folder / name for name in contents]
    patterns = ("statements/statement-*", "solutions/solution-*", "statements.pdf")
    older = {path for pattern in patterns for path in folder.glob(pattern) if path.suffix in (".tex", ".html", ".pdf")}
    if stale := sorted(older - set(paths)):
        notes.append(f"{len(stale)} older files, such as {stale[0]}, are left as they were and may not match this exam")
    return paths, notes
