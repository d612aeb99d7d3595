"""Reads a class list, as a spreadsheet saves it in any locale."""

import csv
import io
import re
import unicodedata
from collections import Counter
from pathlib import Path

from ..errors import InputError
from .limits import MAX_BYTES, at_most

_FAMILY = ("nom", "nomdefamille", "nomdusage", "nomusuel", "nompatronymique", "lastname", "surname", "familyname")
_GIVEN = ("prenom", "prenoms", "firstname", "givenname", "forename")
_WHOLE = (
    *("name", "names", "noms", "fullname", "nomcomplet", "nomprenom", "nometprenom", "prenomnom", "student"),
    *("students", "studentname", "etudiant", "etudiante", "etudiants", "nomdeletudiant", "eleve", "eleves"),
)
_OTHER = ("id", "no", "n", "numero", "number", "email", "mail", "courriel", "group", "groupe", "matricule")
_TITLE_ROWS = 5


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
    at_most("students", rows, "split the list")
    names = [" ".join(row[k] for k in columns if k < len(row) and row[k]) for row in rows]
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


def _rows(text: str) -> list[list[str]]:
    if declared := re.match(r'"?sep=([^"\r\n])"?[^\r\n]*', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        # A comma may be a decimal one, or part "Dupont, Marie"; the other two never are.
        bare = re.sub(r'"[^"]*"', "", text)
        separator = next((mark for mark in "\t;" if mark in bare), ",")
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    return [cells for row in rows if any(cells := [" ".join(cell.split()) for cell in row])]


def _key(heading: str) -> str:
    return re.sub("[^a-z]", "", unicodedata.normalize("NFD", heading.lower()))


def _columns(rows: list[list[str]]) -> tuple[list[int], list[list[str]]]:
    """Those that hold the name, and the rows of students. A title may stand above the header."""
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        keys = list(map(_key, row))
        family, given, whole = ([k for k, x in enumerate(keys) if x in kind][:1] for kind in (_FAMILY, _GIVEN, _WHOLE))
        if columns := sorted((family or whole) + given):
            if len(row) == 1 and not given:
                # Under one heading, an unquoted comma is part of the name.
                columns = list(range(max(map(len, rows))))
            return columns, rows[index + 1 :]
    if rows and any(_key(cell) in _OTHER and not any(map(str.isdigit, cell)) for cell in rows[0]):
        raise InputError('no column of the class list is headed "Name" or "Nom"; add that heading')
    wordy = Counter(k for row in rows for k, cell in enumerate(row) if cell and not re.search(r"[@\d]", cell))
    return [k for k in sorted(wordy) if 2 * wordy[k] > len(rows)][:2] or [0], rows
