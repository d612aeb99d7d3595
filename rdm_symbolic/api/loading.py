"""Opens a problem file of either kind."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from ..files.lines import in_file
from ..files.text import read_toml
from ..files.words import describes_a_point
from .structure import Structure

if TYPE_CHECKING:
    from .points import Point


def load(path: str | os.PathLike[str]) -> Structure | Point:
    """Read a problem file. One with a `[point]` table gives a `Point`."""
    with in_file(path):
        if describes_a_point(description := read_toml(Path(path))):
            from .points import Point

            return Point(**description)
        structure = Structure(**description)
    structure._path = path
    return structure
