"""Reads a class list, as a spreadsheet, Moodle, Canvas or Blackboard saves it in any locale."""

import csv
import io
import re
import unicodedata
from collections import Counter
from pathlib import Path

from ..errors import InputError
from .class_words import count_headings, is_other_heading, is_placeholder, is_summary, may_be_summary, name_columns
from .limits import MAX_BYTES, at_most

Row = list[str]
_TITLE_ROWS = 12
_SEPARATORS = "\t;,"
"""The comma is last, since it may also be a decimal one, or part "Dupont, Marie"."""


def read_students(path: Path) -> list[str]:
    try:
        text = _decoded(_bytes_of(path))
    except OSError as error:
        raise InputError(f"the class list cannot be read ({error.strerror}); check its name") from None
    try:
        rows = _rows(unicodedata.normalize("NFC", text))
    except csv.Error as error:
        raise InputError(f"the class list is not CSV ({error}); save it again as CSV") from None
    columns, rows = _columns(rows)
    rows = _of_students(rows, columns)
    at_most("students", rows, "split the list")
    names = [_name(row, columns) for row in rows]
    if "" in names:
        row = " ".join(filter(None, rows[names.index("")]))
        raise InputError(f'the row "{row[:60]}" has no name; give it one, or remove it')
    if not names:
        raise InputError("the class list names nobody; write one student on each line")
    return names


def _bytes_of(path: Path) -> bytes:
    with path.open("rb") as file:
        if len(raw := file.read(MAX_BYTES + 1)) > MAX_BYTES:
            raise InputError(f"a class list has at most {MAX_BYTES // 10**6} MB; keep only the columns of names")
    return raw


def _decoded(raw: bytes) -> str:
    if raw[:4] in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        raise InputError("the class list is a workbook; in the spreadsheet, use Save As and choose CSV")
    for encoding in ("utf-16",) if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else ("utf-8-sig", "cp1252"):
        try:
            if "\0" not in (text := raw.decode(encoding)):
                return text
        except UnicodeDecodeError:
            continue
    raise InputError('the encoding of the class list is unclear; save it as "CSV UTF-8"')


def _rows(text: str) -> list[Row]:
    if declared := re.match(r'"?sep=([^"\r\n])"?[^\r\n]*', text, re.IGNORECASE):
        return _split(text[declared.end() :], declared[1], strict=True)
    separator = max(_SEPARATORS, key=lambda mark: _merit(_split(text, mark, strict=False), mark))
    return _split(text, separator, strict=True)


def _split(text: str, separator: str, strict: bool) -> list[Row]:
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=strict, skipinitialspace=True)
    return [cells for row in rows if any(cells := [" ".join(cell.split()) for cell in row])]


def _merit(rows: list[Row], separator: str) -> tuple[bool, int, bool]:
    """The true separator parts the header. Failing a header it parts the most rows, and failing that it is a comma."""
    header = _header(rows)
    parted = [row for row in rows if len(row) > 1]
    if separator == ",":
        # A semicolon may stand in a remark, but not in a name.
        parted = [row for row in parted if ";" not in row[0] + row[1]]
    return header is not None and len(rows[header]) > 1, len(parted), bool(parted) != (separator == ",")


def _header(rows: list[Row]) -> int | None:
    """The index of the row of headings. A title may stand above it, and may itself be a word such as "Students"."""
    candidates = [index for index, row in enumerate(rows[:_TITLE_ROWS]) if name_columns(row)]
    return max(candidates, key=lambda index: count_headings(rows[index]), default=None)


def _columns(rows: list[Row]) -> tuple[list[int], list[Row]]:
    """Those that hold the name, and the rows below the header."""
    index = _header(rows)
    if index is None:
        if rows and _is_unknown_header(rows[0], rows[1:]):
            raise InputError('no column of the class list is headed "Name" or "Nom"; add that heading')
        return _wordy_columns(rows)[:2] or [0], rows
    header = rows[index]
    if re.search(r"\d$", _name(header, name_columns(header))) and all(map(name_columns, rows)):
        return name_columns(header), rows  # "Student 1", "Student 2"
    below = [row for row in rows[index + 1 :] if row != header]  # Each group may repeat it.
    if len(header) == 1:
        # Under one heading, an unquoted comma is part of the name.
        return list(range(max(map(len, rows)))), below
    return name_columns(header), below


def _wordy_columns(rows: list[Row]) -> list[int]:
    rows = [row for row in rows if not is_summary(_label(row))]
    counts = Counter(k for row in rows for k, cell in enumerate(row) if cell and not re.search(r"[@\d]", cell))
    return [k for k in sorted(counts) if 2 * counts[k] > len(rows)]


def _is_unknown_header(first: Row, others: list[Row]) -> bool:
    """A word that heads another column gives it away, and so does any word above a column of addresses or codes."""
    if any(map(is_other_heading, first)):
        return True
    if len(others) < 2 or re.search(r"[@\d]", "".join(first)):
        return False
    for k, cell in enumerate(first):
        if cell and all(k < len(row) and re.search(r"@|\d{4}", row[k]) for row in others):
            return True
    return False


def _name(row: Row, columns: list[int]) -> str:
    return " ".join(row[k] for k in columns if k < len(row) and row[k])


def _label(row: Row) -> str:
    """The first cell that holds a word."""
    return next((cell for cell in row if any(map(str.isalpha, cell))), "")


def _of_students(rows: list[Row], columns: list[int]) -> list[Row]:
    """Without the totals, the means, and the rows that a platform adds."""
    names = [_name(row, columns) for row in rows]
    has_full_names = 2 * sum(" " in name for name in names) >= len(names)
    kept = []
    for row, name in zip(rows, names, strict=True):
        # A total's label need not stand in the column of names.
        label = name if any(map(str.isalpha, name)) else _label(row)
        cells = "".join(row)
        if is_placeholder(label) or not any(map(str.isalnum, cells)):  # A rule, as -----
            continue
        if is_summary(label) and "@" not in cells:
            continue
        # Among full names, "Max" alone beside a mark is the greatest mark. Among first names, it is Max.
        if may_be_summary(label) and has_full_names and re.search(r"\d", cells) and "@" not in cells:
            continue
        kept.append(row)
    return kept
