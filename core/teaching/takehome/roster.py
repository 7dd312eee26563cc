"""A class's roster as people make it: a table with a header, a course's export, or one name a line."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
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
    "name": r"(student|participant|attendee|trainee|learner|employee)?(full|display)?names?"
    r"|nom(complet)?|nombre(completo)?|nome(completo)?|naam|vollständigername|姓名|氏名",
    "first": r"(student)?(first|given|fore)(names?)?|vorname|prénom|voornaam|förnamn|imię|имя|名",
    "last": r"(student)?(last|family|sur)(names?)?|nachname|nomdefamille|apellidos?|cognome|sobrenome|apelido"
    r"|achternaam|efternamn|nazwisko|фамилия|姓",
    "who": r"(student|participant|attendee|trainee|learner|employee)s?",
    "email": r"(student|work)?e?mail(address)?",
    "id": r"(student|employee|user)?(id|idnumber|idnummer)|(student|employee)(number|no)|username",
}
# The roles in a course's list of participants.
_STUDENT = re.compile(r"\b(student|teilnehmer|[eé]s?tud[ia]|alumn|alun|leerling|студент|学生)", re.IGNORECASE)
_STAFF = re.compile(
    r"\b(teach|trainer|instructor|ta\b|tutor|manager|observer|designer|dozent|docent|lehr|lera|lärare|profes"
    r"|enseignant|nauczyciel|prowadz|учитель|преподаватель|教[师師])",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"(grand |class |overall )?(total|sum|summe|gesamt|average|mean|count)s?:?", re.IGNORECASE)
_EMAIL = re.compile(r"<?([^\s<>,;]+@[^\s<>,;]+\.\w+)>?")
_RULE = re.compile(r"^(```\w*|[-=_]{3,})[ \t\r]*$", re.MULTILINE)  # As round a list pasted from a chat.
_BULLET = re.compile(r"^(\d{1,4}[.)]|[-*•])\s+")


@dataclass(frozen=True)
class Student:
    """A row of the roster. `contact` is an email address or an id, where the roster has one."""

    name: str
    contact: str = ""


@dataclass(frozen=True)
class Roster:
    """The students in the roster's order, and the rows that are not students, each with its reason."""

    students: list[Student]
    left_out: tuple[str, ...] = ()

    @property
    def notes(self) -> list[str]:
        alike = (
            f"{times} students are called {student.name}, and only their file names tell them apart. "
            "Add their addresses to be sure whose mark is whose."
            for student, times in Counter(self.students).items()
            if times > 1
        )
        return [*(f"Left out {each}." for each in self.left_out), *alike]


def read_roster(path: Path) -> Roster:
    with reading(path):
        if size_of(path) > _LARGEST_FILE:
            raise InputError("it is over 5 MB, which is too large for a roster.")
        data = path.read_bytes()
        roster = _from_workbook(data) if data.startswith(b"PK\x03\x04") else _from_text(decode_text(data))
        if not (students := roster.students):
            raise InputError("it names no students. Write one name a line, or give a table with a Name column.")
        if len(students) > MOST_STUDENTS:
            raise InputError(f"it names {len(students):,} students, and the limit is {MOST_STUDENTS:,}.")
        if long := next((each.name for each in students if len(each.name) > _LONGEST_NAME), None):
            raise InputError(f"{quoted(long)} is too long for a name. In a table, head the column of names Name.")
    return roster


def _has_column(kinds: set[str], cells: list[str]) -> bool:
    return not kinds.isdisjoint(_columns(cells)) and not any(map(_address, cells))


_names_a_column = partial(_has_column, {"name", "first", "last"})
# A lone "Students" may be a title, so it counts as the header only where there is no better one.
_may_be_header = partial(_has_column, {"who", "email"})


def _address(cell: str) -> str:
    return found[1] if "@" in cell and (found := _EMAIL.search(cell[:400])) else ""


def _header_above_addresses(rows: list[NumberedRow]) -> int | None:
    """In any language, a header is the first row with words where the rows below have addresses."""
    first = next(((at, cells) for at, (_, cells) in enumerate(rows) if any(map(_address, cells))), None)
    if first is None:
        return None
    column = next(at for at, cell in enumerate(first[1]) if _address(cell))
    above = (cells for _, cells in rows[: first[0]])
    return next(
        (at for at, cells in enumerate(above) if any(cells[column : column + 1]) and sum(map(bool, cells)) > 1), None
    )


def _columns(header: list[str]) -> dict[str, int]:
    words = [re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", cell).lower()) for cell in header]
    places = {
        kind: [at for at, word in enumerate(words) if re.fullmatch(_HEADINGS[kind], word) and "," not in header[at]]
        for kind in _HEADINGS
    }
    return {kind: found[0] for kind, found in places.items() if found}


def _from_text(text: str) -> Roster:
    if "\0" in text or text.startswith(("%PDF", "{\\rtf")):
        raise InputError("it is not a roster that can be read. Save it as CSV, XLSX or plain text.")
    text = _RULE.sub("", text)
    if found := read_delimited(text, _names_a_column):
        return _from_table(found.header, list(found.rows))
    if found := read_delimited(text, lambda cells: len(cells) > 1 and any(map(_address, cells))):
        titles = csv.reader(io.StringIO(found.titles), delimiter=found.delimiter, skipinitialspace=True)
        rows = [(number, cells) for number, row in enumerate(titles, 1) if any(cells := list(map(str.strip, row)))]
        rows.append((found.header_row, found.header))
        if (at := _header_above_addresses(rows)) is not None:
            return _from_table(rows[at][1], [*rows[at + 1 :], *found.rows])
    if found := read_delimited(text, _may_be_header):
        return _from_table(found.header, list(found.rows))
    lines = (_BULLET.sub("", line.strip()) for line in text.splitlines())
    return _from_bare_rows(cells for line in lines for cells in csv.reader([re.sub("[\t;]", ",", line)[:10_000]]))


def _from_workbook(data: bytes) -> Roster:
    sheets = [rows for _, sheet in read_sheets(data) if (rows := list(sheet))]

    def headers() -> Iterator[tuple[list[NumberedRow], int]]:
        yield from ((rows, at) for rows in sheets for at, (_, cells) in enumerate(rows) if _names_a_column(cells))
        yield from ((rows, found) for rows in sheets if (found := _header_above_addresses(rows)) is not None)
        yield from ((rows, at) for rows in sheets for at, (_, cells) in enumerate(rows) if _may_be_header(cells))

    for rows, at in headers():
        return _from_table(rows[at][1], rows[at + 1 :])
    return _from_bare_rows(cells for _, cells in sheets[0]) if sheets else Roster([])


def _columns_by_content(header: list[str], table: list[list[str]]) -> dict[str, int]:
    """Find the addresses and roles by their form, and the names too if their headings are not known."""
    columns, places = _columns(header), range(len(header))
    addresses = [len({_address(cells[at]) for cells in table} - {""}) for at in places]
    if any(addresses) and not ("email" in columns and addresses[columns["email"]]):
        columns["email"] = addresses.index(max(addresses))
    if _is_from_canvas(header):
        columns = {"who": 0, "id": 1} | columns
    people = [cells for cells in table if "email" in columns and _address(cells[columns["email"]])]
    words = [at for at in places if people and all(_is_words(cells[at]) for cells in people)]
    named = [columns[kind] for kind in ("name", "who", "first", "last") if kind in columns]
    half = {"first", "last"} & set(columns)
    if not named and words:
        is_whole = all(" " in cells[words[0]] for cells in people) or words[0] + 1 not in words
        columns |= {"name": words[0]} if is_whole else {"first": words[0], "last": words[0] + 1}
    elif len(named) == 1 and half and (beside := [at for at in (named[0] + 1, named[0] - 1) if at in words]):
        columns["last" if "first" in half else "first"] = beside[0]
    roles = (at for at in places if at not in columns.values() and any(_STUDENT.match(cells[at]) for cells in table))
    return columns | ({} if (role := next(roles, None)) is None else {"role": role})


def _is_words(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not re.search(r"[\d@]", cell)


def _is_from_canvas(header: list[str]) -> bool:
    return len(header) > 3 and any(re.search(r"\bSIS\b", cell) for cell in header[2:])


def _from_table(header: list[str], numbered: list[NumberedRow]) -> Roster:
    numbered = [(number, cells) for number, cells in numbered if cells != header]
    if wide := next((number for number, cells in numbered if any(cells[len(header) :])), None):
        raise InputError(f"row {wide} has more cells than the header. Put a name with a comma in quotation marks.")
    if len(numbered) * len(header) > _LARGEST_FILE:
        raise InputError(f"it has over {_LARGEST_FILE:,} cells, which is too many for a roster.")
    table = [cells + [""] * (len(header) - len(cells)) for _, cells in numbered]
    columns, is_from_canvas = _columns_by_content(header, table), _is_from_canvas(header)
    rows = [{kind: _tidy(cells[at]) for kind, at in columns.items()} for cells in table]
    first_contact = next((at for at, row in enumerate(rows) if row.get("email") or row.get("id")), 0)
    students: list[Student] = []
    left_out = [] if _columns(header) else [f"{quoted(', '.join(header))}: it was taken for the header"]
    seen = set()
    for at, ((number, cells), row) in enumerate(zip(numbered, rows, strict=True)):
        address = _address(row.get("email", ""))
        student = Student(_name(row) or address, address or row.get("id") or row.get("email", ""))
        if at < first_contact and (is_from_canvas or not student.name or "" in (row.get("first"), row.get("last"))):
            reason = "it is part of the gradebook's heading"
        elif is_from_canvas and not address and _is_test_student(student.name, cells, at == len(rows) - 1):
            reason = "it is Canvas's test student"
        elif not address and _TOTAL.fullmatch(student.name):
            reason = "it sums up the other rows"
        elif _STAFF.search(role := row.get("role", "")) and not _STUDENT.search(role):
            reason = f"the role is {role}"
        elif address and (student.name, address.lower()) in seen:
            reason = "it repeats a name and address"
        elif not student.name:
            raise InputError(f"row {number} has no name. Fill it in, or delete the row.")
        else:
            students.append(student)
            seen.add((student.name, address.lower()))
            continue
        left_out.append(f"row {number}, {quoted(student.name or next(filter(None, cells)))}: {reason}")
    return Roster(students, tuple(left_out))


def _name(row: dict[str, str]) -> str:
    first, last, whole = (row.get(kind, "") for kind in ("first", "last", "name"))
    # Beside only one of First and Last, a Name column holds the other.
    parts = (first or whole, last or whole) if ("first" in row) != ("last" in row) else (whole or f"{first} {last}",)
    return _tidy(" ".join(dict.fromkeys(parts))) or row.get("who", "")


def _is_test_student(name: str, cells: list[str], is_last: bool) -> bool:
    """Its name is translated, but it always comes last, with a long hexadecimal number for a login."""
    has_odd_login = any(re.fullmatch("[0-9a-f]{32,}", cell) for cell in cells)
    return name in ("Student, Test", "Test Student") or (is_last and has_odd_login)


def _from_bare_rows(rows: Iterable[list[str]]) -> Roster:
    """With no header, a row is one name such as "Okafor, Ada", less any email address or number."""
    students = []
    for cells in rows:
        contacts = [address for cell in cells for address in _EMAIL.findall(cell)]
        words = [word for cell in cells if (word := _tidy(_EMAIL.sub("", cell)))]
        numbers = list(filter(str.isdigit, words))
        # A short number only counts the rows, and changes when they are sorted.
        contacts += [number for number in numbers if len(number) > 3]
        if name := ", ".join(word for word in words if not word.isdigit()) or next(iter(contacts + numbers), ""):
            students.append(Student(name, next(iter(contacts), "")))
    return Roster(students)


def _tidy(text: str) -> str:
    spaced = " ".join(unicodedata.normalize("NFC", text).split())
    # Joiners are part of the spelling in some scripts.
    return "".join(letter for letter in spaced if letter.isprintable() or letter in "\u200c\u200d").strip()
