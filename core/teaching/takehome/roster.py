"""A class's roster as people make it: a table with a header, or one name a line."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.files.disk import reading, size_of
from crosslens.core.files.tables.delimited import NumberedRow, read_delimited
from crosslens.core.files.tables.workbook import read_sheets
from crosslens.core.files.text import decode_text

MOST_STUDENTS = 1_000
_LARGEST_FILE = 5_000_000
_LONGEST_NAME = 120
_HEADINGS = {
    "name": r"(student|participant|attendee|trainee|learner|employee)?(full|display)?names?|nom|nombre",
    "first": r"(student)?(first|given|fore)(names?)?|vorname|prénom",
    "last": r"(student)?(last|family|sur)(names?)?|nachname|apellidos?",
    "who": r"(student|participant|attendee|trainee|learner|employee)s?",
    "email": r"(student|work)?e?mail(address)?",
    "id": r"(student|employee|user)?(id|idnumber)|(student|employee)(number|no)|username",
}
_EMAIL = re.compile(r"<?([^\s<>,;]+@[^\s<>,;]+\.\w+)>?")
_RULE = re.compile(r"^(```\w*|[-=_]{3,})[ \t\r]*$", re.MULTILINE)  # As round a list pasted from a chat.
_BULLET = re.compile(r"^(\d{1,4}[.)]|[-*•])\s+")


@dataclass(frozen=True)
class Student:
    """A row of the roster. `contact` is an email address or an id, where the roster has one."""

    name: str
    contact: str = ""


def read_roster(path: Path) -> list[Student]:
    """Read the students in the roster's order. A repeated name is another student."""
    with reading(path):
        if size_of(path) > _LARGEST_FILE:
            raise InputError("it is over 5 MB, which is too large for a roster.")
        data = path.read_bytes()
        students = _from_workbook(data) if data.startswith(b"PK\x03\x04") else _from_text(decode_text(data))
        if not students:
            raise InputError("it names no students. Write one name a line, or give a table with a Name column.")
        if len(students) > MOST_STUDENTS:
            raise InputError(f"it names {len(students):,} students, and the limit is {MOST_STUDENTS:,}.")
        if long := next((each.name for each in students if len(each.name) > _LONGEST_NAME), None):
            raise InputError(f"{quoted(long)} is too long for a name. In a table, head the column of names Name.")
    return students


def _header_tests() -> Iterable[Callable[[list[str]], bool]]:
    """A lone "Students" may be a title, so it counts as the header only where there is no better one."""
    return (partial(_has_column, kinds) for kinds in ({"name", "first", "last"}, {"who", "email"}))


def _has_column(kinds: set[str], cells: list[str]) -> bool:
    return not kinds.isdisjoint(_columns(cells))


def _columns(header: list[str]) -> dict[str, int]:
    words = [re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", cell).lower()) for cell in header]
    places = {
        kind: [at for at, word in enumerate(words) if re.fullmatch(_HEADINGS[kind], word) and "," not in header[at]]
        for kind in _HEADINGS
    }
    return {kind: found[0] for kind, found in places.items() if found}


def _from_text(text: str) -> list[Student]:
    if "\0" in text or text.startswith(("%PDF", "{\\rtf")):
        raise InputError("it is not a roster that can be read. Save it as CSV, XLSX or plain text.")
    text = _RULE.sub("", text)
    for is_header in _header_tests():
        if found := read_delimited(text, is_header):
            return _from_table(found.header, found.rows)
    lines = (_BULLET.sub("", line.strip()) for line in text.splitlines())
    return _from_bare_rows(cells for line in lines for cells in csv.reader([re.sub("[\t;]", ",", line)[:10_000]]))


def _from_workbook(data: bytes) -> list[Student]:
    sheets = [rows for _, sheet in read_sheets(data) if (rows := list(sheet))]
    for is_header in _header_tests():
        for rows in sheets:
            for at, (_, cells) in enumerate(rows):
                if is_header(cells):
                    return _from_table(cells, rows[at + 1 :])
    return _from_bare_rows(cells for _, cells in sheets[0]) if sheets else []


def _from_table(header: list[str], rows: Iterable[NumberedRow]) -> list[Student]:
    columns, students = _columns(header), []
    for number, cells in rows:
        if cells == header:
            continue
        if any(cells[len(header) :]):
            raise InputError(
                f"row {number} has more cells than the header. Put a name with a comma in quotation marks."
            )
        row = {kind: _tidy(cells[at]) if at < len(cells) else "" for kind, at in columns.items()}
        first, last, whole, who, email, code = (
            row.get(kind, "") for kind in ("first", "last", "name", "who", "email", "id")
        )
        # Beside only one of First and Last, a Name column holds the other.
        parts = (
            (first or whole, last or whole) if ("first" in row) != ("last" in row) else (whole or f"{first} {last}",)
        )
        if not (name := _tidy(" ".join(dict.fromkeys(parts))) or who or email):
            raise InputError(f"row {number} has no name. Fill it in, or delete the row.")
        students.append(Student(name, email or code))
    return students


def _from_bare_rows(rows: Iterable[list[str]]) -> list[Student]:
    """With no header, a row is one name such as "Okafor, Ada", less any email address or number."""
    students = []
    for cells in rows:
        contacts = [address for cell in cells for address in _EMAIL.findall(cell)]
        words = [word for cell in cells if (word := _tidy(_EMAIL.sub("", cell)))]
        contacts += filter(str.isdigit, words)
        if name := ", ".join(word for word in words if not word.isdigit()) or next(iter(contacts), ""):
            students.append(Student(name, next(iter(contacts), "")))
    return students


def _tidy(text: str) -> str:
    spaced = " ".join(unicodedata.normalize("NFC", text).split())
    # Joiners are part of the spelling in some scripts.
    return "".join(letter for letter in spaced if letter.isprintable() or letter in "\u200c\u200d").strip()
