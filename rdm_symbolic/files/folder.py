"""Writes a folder of files, all or none, and replaces nothing unless asked.

The new files are written aside. Then all the old ones leave, before the first new one comes in. So even a run that is
killed outright never leaves old and new files together, and the next run clears what it had set aside.
"""

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..errors import OutputError
from .output import check_writable


def check_free(folder: Path, names: Iterable[str], force: bool) -> None:
    if folder.exists() and not folder.is_dir():
        raise OutputError(f"{folder} is a file; name a folder")
    taken = [folder / name for name in names if os.path.lexists(folder / name)]
    if folders := [path for path in taken if path.is_dir()]:
        raise OutputError(f"{folders[0]} is a folder, and is left as it is; move it, or write elsewhere")
    if taken and not force:
        raise OutputError(f"{taken[0]} already exists, and nothing was written; name another folder, or use --force")
    for path in taken:
        check_writable(path)


def write_folder(folder: Path, contents: Mapping[str, bytes], force: bool, outdated: Iterable[str] = ()) -> None:
    """`outdated` files go too, though nothing takes their place."""
    leaving = list(dict.fromkeys([*contents, *outdated]))
    check_free(folder, leaving, force)
    homes = {home for name in contents for home in (folder / name).absolute().parents}
    made = sorted(home for home in homes if not home.exists())
    try:
        for home in made:
            home.mkdir(exist_ok=True)
        with _alone_in(folder):
            check_free(folder, leaving, force)  # Another run may have had its turn.
            _swap(folder, contents, leaving)
    except BaseException as error:
        for home in reversed(made):
            with suppress(OSError):
                home.rmdir()
        if isinstance(error, OSError):
            raise _unwritable(folder, error) from None
        raise


def abandoned_stages(folder: Path) -> list[Path]:
    """The hidden folders of runs that were killed. Each holds `old` and `new`, which are laid out as the folder is."""
    stages = []
    for path in folder.glob(".rdm-????????"):
        with suppress(OSError):
            if all(re.fullmatch(r"(new|old)\d*", part.name) for part in path.iterdir()):
                stages.append(path)
    return stages


def _swap(folder: Path, contents: Mapping[str, bytes], leaving: Sequence[str]) -> None:
    """Should one move fail (a CSV open in Excel), the earlier ones are undone."""
    moves: list[tuple[Path, Path]] = []

    def move(source: Path, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        moves.append((source, target))  # First, since an interrupt may fall between the two.
        source.replace(target)

    name = ""
    try:
        stage = Path(tempfile.mkdtemp(prefix=".rdm-", dir=folder))
        for name, data in contents.items():
            (stage / "new" / name).parent.mkdir(parents=True, exist_ok=True)
            (stage / "new" / name).write_bytes(data)
        for name in leaving:
            if os.path.lexists(folder / name):
                move(folder / name, stage / "old" / name)
        # The first file left first and comes in last, so the folder is whole whenever that file is there.
        for name in reversed(list(contents)):
            move(stage / "new" / name, folder / name)
    except BaseException as error:
        for source, target in reversed(moves):
            if not os.path.lexists(source):
                target.replace(source)
        _clear_stages(folder)
        if isinstance(error, OSError):
            raise _unwritable(folder / name, error) from None
        raise
    try:
        _clear_stages(folder)
    except KeyboardInterrupt:
        _clear_stages(folder)
        raise


def _clear_stages(folder: Path) -> None:
    for stage in abandoned_stages(folder):
        shutil.rmtree(stage, ignore_errors=True)


def _unwritable(path: Path, error: OSError) -> OutputError:
    return OutputError(f"{path} cannot be written ({error.strerror}), so nothing was; check its folder, or close it")


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Two runs into one folder take turns. The lock leaves no file, and ends with the process that holds it."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # Some network drives have no locks.
                handle = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, handle)
                fcntl.flock(handle, fcntl.LOCK_EX)
        yield
