"""What a command hands back from the process in which it ran."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Outcome:
    text: str
    warnings: tuple[str, ...] = ()
    status: int = 0
    contents: Mapping[str, bytes] = field(default_factory=dict)
    """The files to write, by name. The watcher writes them, since the worker may be killed at any time."""
    students: tuple[str, ...] = ()
    """The names read from an exam's class list."""
