"""The line in which a student hands in: `[CL1/code/price/shares/fills/price/...]`, with `-` for no answer.

It is plain text, so that it can travel by mail, chat or a form, and be typed by hand where a page's script cannot run.
"""

import email
import email.policy
import html
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import reading, size_of
from crosslens.core.files.tables.workbook import read_sheets
from crosslens.core.files.text import decode_text

LINE_FORMAT = 1
BLANK = "-"
_LARGEST_FILE = 50_000_000
_LINE = re.compile(r"\[\s*CL(\d{1,3})[\s>]*/([^\[\]]{0,2000})(\]?)", re.IGNORECASE)
# Mail programs wrap and quote a long line.
_PADDING = re.compile(r"[\s>\u200b\u00ad]+")


class AnswerLine(NamedTuple):
    code: str
    answers: tuple[str, ...]
    version: int = LINE_FORMAT
    whole: bool = True

    def __str__(self) -> str:
        return f"[CL{self.version}/{'/'.join((self.code, *self.answers))}]"


def lines_in(text: str) -> list[AnswerLine]:
    """Find every answer line, whatever surrounds it."""
    found = []
    for version, body, end in _LINE.findall(text):
        code, *answers = _PADDING.sub("", body).lower().split("/")
        found.append(AnswerLine(code, tuple(answers), int(version), bool(end)))
    return found


def texts_of(paths: Iterable[Path]) -> Iterator[tuple[str, str]]:
    """Yield the name and text of each file: plain text, CSV, XLSX or a saved mail. A folder gives its own files."""
    for path in paths:
        with reading(path):
            inside = sorted(path.iterdir()) if path.is_dir() else None
        for file in [path] if inside is None else (each for each in inside if _is_handed_in(each)):
            with reading(file):
                text = _text_of(file)
            yield str(file), text


def _is_handed_in(path: Path) -> bool:
    return path.is_file() and not path.name.startswith(".")


def _text_of(path: Path) -> str:
    if size_of(path) > _LARGEST_FILE:
        raise InputError("it is over 50 MB, which is too large for answers.")
    data, ending = path.read_bytes(), path.suffix.lower()
    if ending == ".xlsx":
        return "\n".join(cell for _, rows in read_sheets(data) for _, cells in rows for cell in cells)
    if ending in (".eml", ".mbox"):
        return "\n".join(part for message in re.split(rb"(?m)^From .*\n", data) for part in _mail_parts(message))
    return decode_text(data)


def _mail_parts(data: bytes) -> Iterator[str]:
    for part in email.message_from_bytes(data, policy=email.policy.compat32).walk():
        if part.get_content_maintype() == "text" and isinstance(payload := part.get_payload(decode=True), bytes):
            text = decode_text(payload)
            yield html.unescape(re.sub(r"<[^<>]*>", "", text)) if part.get_content_subtype() == "html" else text
