"""Saves the papers of an exam in a folder, in place of those of any earlier exam."""

import os
import re
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from ..errors import OutputError
from .folder import abandoned_stages, check_free, write_folder
from .output import compiled, tex_engine

_PAPER = re.compile(r"(?:statement|solution)-(?P<stem>[0-9]{2,}(?:-[A-Za-z0-9]+)*)\.(?:tex|html|pdf)")


def saved(
    folder: Path, contents: Mapping[str, bytes], pdf: bool, force: bool, tell: Callable[[int, int], None] | None = None
) -> tuple[list[Path], list[str]]:
    """The files written, and what the user should be warned of."""
    sources = {name: source for name, source in contents.items() if name.endswith(".tex")} if pdf else {}
    pdfs = [name.removesuffix(".tex") + ".pdf" for name in sources]
    check_free(folder, [*contents, *pdfs, *_earlier_papers(folder)], force)
    notes = []
    if sources and (engine := tex_engine()):
        contents = {**contents, **compile_all(sources, engine, tell or (lambda done, total: None))}
    elif sources:
        notes.append("TeX is not installed, so there is no PDF; print the HTML pages, or install TeX Live or MiKTeX")
    outdated = [name for name in _earlier_papers(folder) if name not in contents]
    write_folder(folder, contents, force, outdated)
    if outdated:
        notes.append(f"removed the papers of an earlier exam, such as {folder / outdated[0]} ({len(outdated)} in all)")
    if others := [name for name in _named_as_papers(folder) if name not in contents]:
        notes.append(
            f"files such as {folder / others[0]} ({len(others)} in all) are left as they were, "
            "and may not match this exam"
        )
    return [folder / name for name in contents], notes


def _named_as_papers(folder: Path) -> dict[str, str]:
    """The number and student of each, as "01-Ada", by the file's name within the folder."""
    found = {}
    for kind in ("statement", "solution"):
        for path in sorted(folder.glob(f"{kind}s/{kind}-*")):
            if (match := _PAPER.fullmatch(path.name)) and not path.is_dir():
                found[f"{kind}s/{path.name}"] = match["stem"]
    return found


def _earlier_papers(folder: Path) -> list[str]:
    """rdm writes a statement and a solution, each in LaTeX and in HTML. A user's own copy lacks some of the four."""
    # A run that was killed may have set some of them aside.
    places = [folder, *(stage / side for stage in abandoned_stages(folder) for side in ("old", "new"))]

    def is_ours(stem: str) -> bool:
        names = (f"{kind}s/{kind}-{stem}.{suffix}" for kind in ("statement", "solution") for suffix in ("tex", "html"))
        return all(any((place / name).is_file() for place in places) for name in names)

    papers = [name for name, stem in _named_as_papers(folder).items() if is_ours(stem)]
    if (folder / "statements.pdf").is_file() and any((place / "statements.tex").is_file() for place in places):
        papers.append("statements.pdf")
    return papers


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
