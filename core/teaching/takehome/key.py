"""A homework's key. It holds the answers themselves, so marking does not depend on the release that set it."""

from pathlib import Path
from typing import Annotated

import msgspec
from msgspec import Struct

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import reading, size_of
from crosslens.core.files.reports.csv_tables import encode_csv
from crosslens.core.files.text import as_utf8

KEY_FORMAT = 1
KEY_FILE, READABLE_KEY_FILE, PAGES_FOLDER = "key.json", "key.csv", "students"
RECEIVED_FILE, MARKS_FILE = "received.txt", "marks.csv"
OWN_FILES = (KEY_FILE, READABLE_KEY_FILE, PAGES_FOLDER, RECEIVED_FILE, MARKS_FILE)
QUESTIONS = ("price", "shares", "fills")


class Solution(Struct, frozen=True):
    """The answers for one book. `step` is the one that decides its price, and `fills` the orders that get shares."""

    step: str
    price: str
    shares: int
    fills: tuple[str, ...]
    why: str


class Paper(Struct, frozen=True):
    """One student's homework. `code` names it in their answer line, and `file` is their page."""

    code: str
    name: str
    contact: str
    file: str
    books: tuple[Solution, ...]


class Key(Struct, frozen=True):
    format: int
    seed: int
    papers: Annotated[tuple[Paper, ...], msgspec.Meta(min_length=1)]


class _Version(Struct):
    format: int


def encode_key(key: Key) -> bytes:
    return msgspec.json.format(msgspec.json.encode(key)) + b"\n"


def readable_key(key: Key) -> bytes:
    """Return the key as CSV, with a row for each book."""
    rows = (
        (paper.name, paper.contact, paper.file, number, book.price, book.shares, " ".join(book.fills), book.why)
        for paper in key.papers
        for number, book in enumerate(paper.books, 1)
    )
    return encode_csv([("name", "contact", "file", "book", *QUESTIONS, "why"), *rows])


def read_key(folder: Path) -> Key:
    path = folder / KEY_FILE
    with reading(folder):
        if not path.exists():
            raise InputError(f"it has no {KEY_FILE}. Give the folder into which the homework was written.")
    with reading(path):
        size_of(path)
        data = as_utf8(path.read_bytes())
        try:
            if (version := msgspec.json.decode(data, type=_Version).format) > KEY_FORMAT:
                raise InputError(f"it is in format {version}, which needs a newer crosslens.")
            return msgspec.json.decode(data, type=Key)
        except (msgspec.DecodeError, RecursionError) as error:
            raise InputError(f"it is not a homework key, or it is damaged: {error}.") from None
