"""The line in which a student hands in: `[CL1/code/price/shares/fills/price/...]`, with `-` for no answer.

It is plain text, so that it can travel by mail, chat or a form, and be typed by hand where a page's script cannot run.
"""

import re
import unicodedata
from typing import NamedTuple

LINE_FORMAT = 1
BLANK = "-"
# The opening bracket is easily missed when the line is selected by hand.
_LINE = re.compile(r"(?:\[\s*|\b)CL(\d{1,3})[\s>]*/((?:(?!CL\d/)[^\[\]]){0,2000})(\]?)", re.IGNORECASE)
# Mail programs wrap and quote a long line.
_PADDING = re.compile(r"[\s>\u200b-\u200f\u00ad]+")
_QUOTE_MARKS = re.compile(r"[> \t]{0,100}")
_DASHES = "-\u2010\u2013\u2014\u2212"


class AnswerLine(NamedTuple):
    code: str
    answers: tuple[str, ...]
    version: int = LINE_FORMAT
    whole: bool = True

    def __str__(self) -> str:
        return f"[CL{self.version}/{'/'.join((self.code, *self.answers))}]"

    @property
    def is_blank(self) -> bool:
        return set(self.answers) == {BLANK}


def lines_in(text: str) -> dict[AnswerLine, int]:
    """Find every answer line, whatever surrounds it, with how deeply it is quoted: 0 for fresh, 2 after `> >`."""
    text = "\n" + unicodedata.normalize("NFKC", text).replace("\r", "\n")
    found: dict[AnswerLine, int] = {}
    depth, searched = 0, 0
    for match in _LINE.finditer(text):
        version, body, end = match.groups()
        code, *answers = _PADDING.sub("", body).lower().split("/")
        line = AnswerLine(
            code, tuple(each if each.strip(_DASHES) else BLANK for each in answers), int(version), bool(end)
        )
        start = text.rfind("\n", searched, match.start())
        if start >= 0 and (marks := _QUOTE_MARKS.match(text, start + 1)):
            depth = marks[0].count(">")
        searched = match.start()
        found[line] = min(depth, found.get(line, depth))
    return found
