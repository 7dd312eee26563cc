"""Reading what students hand in: text, mail, a form's responses and web pages, in folders and zips."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime
from email.message import Message
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import reading, size_of
from crosslens.core.files.tables.delimited import read_delimited
from crosslens.core.files.tables.workbook import read_sheets
from crosslens.core.files.text import decode_text
from crosslens.core.teaching.takehome import mail
from crosslens.core.teaching.takehome.answer_lines import LINE_FORMAT, AnswerLine, lines_in
from crosslens.core.teaching.takehome.form_times import times_of
from crosslens.core.teaching.takehome.key import KEY_FILE, OWN_FILES

MOST_FILES = 10_000
MOST_BYTES = 500_000_000
LARGEST_FILE = 50_000_000
DEEPEST = 4  # Zips and mails inside one another.

# Hidden files, lock files, and what a system leaves in a folder.
_CLUTTER = re.compile(r"\.(?!\.?$).*|~\$.*|__MACOSX|Thumbs\.db|desktop\.ini", re.IGNORECASE)
_NOT_TEXT = (b"%PDF", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x89PNG", b"\xff\xd8\xff")
_BAD_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


class Sent(NamedTuple):
    """The answer lines of one message or row, each with how deeply it is quoted, and when it may have been sent.

    `senders` are the mail's From, or the addresses in the row.
    """

    source: str
    lines: dict[AnswerLine, int]
    times: tuple[datetime, ...] = ()
    senders: tuple[str, ...] = ()


class _TooMuchError(Exception):
    """Stops the whole run, where an InputError is only about one file."""


@dataclass
class Inbox:
    """All that was read. A file that gives no answer gets a warning, and does not stop the others."""

    sent: list[Sent] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    paths: set[Path] = field(default_factory=set)
    _files: int = 0
    _bytes: int = 0

    @classmethod
    def of_text(cls, source: str, text: str) -> "Inbox":
        inbox = cls()
        with inbox._expecting_answers(source):
            inbox._text(source, text, ())
        return inbox

    @classmethod
    def of_files(cls, paths: Iterable[Path]) -> "Inbox":
        inbox = cls()
        for path in paths:
            with reading(path):
                path.stat()
                try:
                    if not path.name.startswith(("~$", ".~lock")):
                        with inbox._expecting_answers(str(path)):
                            inbox._path(path)
                except _TooMuchError:
                    limit = f"{MOST_FILES:,} files and {MOST_BYTES // 10**6} MB"
                    raise InputError(f"one run can read up to {limit}. Mark a part at a time.") from None
        return inbox

    @contextmanager
    def _expecting_answers(self, source: str) -> Iterator[None]:
        before = len(self.sent), len(self.warnings)
        try:
            yield
        except InputError as error:
            self.warnings.append(f"{source}: not read: {error}")
        except OSError as error:
            self.warnings.append(f"{source}: not read: {error.strerror or error}.")
        except (RecursionError, AssertionError):  # How the parsers of mail and HTML give up.
            self.warnings.append(f"{source}: not read: it is damaged.")
        if before == (len(self.sent), len(self.warnings)):
            self.warnings.append(f"{source}: it has no answer line. One starts with [CL{LINE_FORMAT}/.")

    def _count(self, size: int) -> None:
        self._files += 1
        self._bytes += size if size <= LARGEST_FILE else 0
        if self._files > MOST_FILES or self._bytes > MOST_BYTES:
            raise _TooMuchError
        if size > LARGEST_FILE:
            raise InputError(f"it is over {LARGEST_FILE // 10**6} MB, which is too large for answers.")

    def _path(self, path: Path) -> None:
        self.paths.add(path.resolve())
        if not path.is_dir():
            self._count(size_of(path))
            self._file(str(path), path.read_bytes(), (), 0)
            return
        self._count(0)
        is_homework = (path / KEY_FILE).exists()
        for each in sorted(path.iterdir()):
            is_own = is_homework and (each.name in OWN_FILES or each.name.startswith("replaced-"))
            if not (is_own or _CLUTTER.fullmatch(each.name) or (each.is_dir() and each.resolve() in self.paths)):
                with self._expecting_answers(str(each)):
                    self._path(each)

    def _file(self, source: str, data: bytes, times: tuple[datetime, ...], depth: int) -> None:
        ending = PurePosixPath(source).suffix.lower()
        if depth > DEEPEST:
            raise InputError(f"it is inside more than {DEEPEST} zips or mails. Unpack it.")
        if ending == ".zip":
            self._zip(source, data, times, depth + 1)
        elif ending == ".eml":
            for message in mail.mails_in(data, is_mailbox=False):
                self._mail(source, message, depth + 1)
        elif ending == ".mbox":
            for number, message in enumerate(mail.mails_in(data, is_mailbox=True), 1):
                with self._expecting_answers(name := f"{source}, mail {number}"):
                    self._mail(name, message, depth + 1)
        elif ending == ".xlsx":
            for _, rows in read_sheets(data):
                self.sent += _rows(source, list(rows), "\n", times)
        elif data.startswith(_NOT_TEXT):
            raise InputError("crosslens cannot read this kind of file. Open it, and copy its answer line as text.")
        elif ending in (".html", ".htm"):
            self._add(source, mail.page_text(decode_text(data)), times)
        else:
            self._text(source, decode_text(data), times)

    def _zip(self, source: str, data: bytes, times: tuple[datetime, ...], depth: int) -> None:
        """Nothing is unpacked to disk. A zip's own dates are not used, as they often say when it was downloaded."""
        with _unzipping():
            archive = zipfile.ZipFile(io.BytesIO(data))
        for member in archive.infolist():
            if member.filename.endswith("/") or any(map(_CLUTTER.fullmatch, member.filename.split("/"))):
                continue
            with self._expecting_answers(name := f"{source}/{member.filename}"):
                self._count(member.file_size)
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError("it is packed in an unusual way. Unpack the zip.")
                with _unzipping(), archive.open(member) as file:
                    content = file.read(member.file_size)
                self._file(name, content, times, depth)

    def _mail(self, source: str, message: Message, depth: int) -> None:
        times, first = (date,) if (date := mail.date_of(message)) else (), len(self.sent)
        for part in mail.parts_of(message):
            if part.is_multipart():  # An attached mail, which has its own date.
                for inner in part.get_payload():
                    if isinstance(inner, Message):
                        self._mail(source, inner, depth)
            elif mail.is_body(part):
                self._add(source, mail.body_text(part), times)
            elif part.get_content_maintype() != "image" or part.get_content_disposition() == "attachment":
                with self._expecting_answers(name := f"{source}/{part.get_filename('attachment')}"):
                    self._count(len(data := mail.bytes_of(part)))
                    self._file(name, data, times, depth)
        sender = (mail.sender_of(message),)
        self.sent[first:] = [each._replace(senders=each.senders or sender) for each in self.sent[first:]]

    def _text(self, source: str, text: str, times: tuple[datetime, ...]) -> None:
        """A text is read as a form's responses if its rows have times, and no line is lost by that."""
        with suppress(InputError, csv.Error):
            if table := read_delimited(text, _is_response):
                rows = _rows(source, _numbered(text, table.delimiter), table.delimiter, ())
                if any(row.times for row in rows) and _whole(lines_in(text)) <= {
                    line for row in rows for line in row.lines
                }:
                    self.sent += rows
                    return
        self._add(source, text, times)

    def _add(self, source: str, text: str, times: tuple[datetime, ...]) -> None:
        if lines := lines_in(text):
            self.sent.append(Sent(source, lines, times))


@contextmanager
def _unzipping() -> Iterator[None]:
    try:
        yield
    except _BAD_ZIP:
        raise InputError("the zip is damaged or has a password. Unpack it, or download it again.") from None


def _whole(lines: Iterable[AnswerLine]) -> set[AnswerLine]:
    return {line for line in lines if line.whole}


def _is_response(cells: list[str]) -> bool:
    return len(cells) > 1 and any(times_of([cells]))


def _numbered(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    return list(enumerate(csv.reader(io.StringIO(text, None), delimiter=delimiter, skipinitialspace=True), 1))


def _rows(source: str, rows: list[tuple[int, list[str]]], joiner: str, times: tuple[datetime, ...]) -> list[Sent]:
    answered = [(number, cells, lines) for number, cells in rows if (lines := lines_in(joiner.join(cells)))]
    dated = zip(answered, times_of([cells for _, cells, _ in answered]), strict=True)
    return [
        Sent(f"{source}, row {number}", lines, own or times, tuple(cell.strip() for cell in cells if "@" in cell))
        for (number, cells, lines), own in dated
    ]
