"""A TOML file cut into its settings and the rows of its lists, so that each can be changed alone.

tomlkit could hold the whole file, but it is slow on thousands of rows, and it gives a comment to the row above it.
"""

import re
from dataclasses import dataclass, field

_STRING = r'''"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"{3,5}|\'\'\'[\s\S]*?\'{3,5}|"(?:[^"\\\n]++|\\.)*+"|\'[^\'\n]*+\''''
_INLINE_TABLE = rf"""\{{(?:[^{{}}"'#]++|{_STRING})*+\}}"""
_KEY = r"""["']?(\w+)["']?"""
_GAP = r"(?:\s++|#.*+)*+"
_TOKEN = re.compile(rf"{_STRING}|#.*|[\[\]{{}}\n]")
_COMMENT = re.compile(rf"{_STRING}|(#.*)")
_HEADER = re.compile(rf"[ \t]*\[\[?[ \t]*{_KEY}[ \t]*\]\]?.*\n")
_LIST = re.compile(rf"[ \t]*{_KEY}[ \t]*=[ \t]*(?=\[{_GAP}[{{\]])")
_OPENING = re.compile(r"\[(?:[ \t]*(?:#.*)?\n)?")
_ROW = re.compile(rf"({_GAP})({_INLINE_TABLE})(?:({_GAP}),)?([ \t]*(?:#.*)?\n)?")
_CLOSING = re.compile(rf"{_GAP}\]")


@dataclass
class Row:
    """One table of a list. `before` has the comments above it and any header; `after` has the rest of its line."""

    before: str
    body: str
    after: str = ""


@dataclass
class InlineList:
    opening: str
    rows: list[Row]
    closing: str

    def __str__(self) -> str:
        return self.opening + "".join(row.before + row.body + row.after for row in self.rows) + self.closing


@dataclass
class Outline:
    """`head` is all above the first header, with a `marker` in place of each list of tables. Keys are in lower case."""

    head: str = ""
    lists: dict[str, InlineList] = field(default_factory=dict)
    sections: list[tuple[str, Row]] = field(default_factory=list)

    def __str__(self) -> str:
        head = self.head
        for key, rows in self.lists.items():
            head = head.replace(marker(key), str(rows))
        return head + "".join(row.before + row.body + row.after for _, row in self.sections)


def marker(key: str) -> str:
    return f'"\\u0000 the list of {key}"'


def comments_in(text: str) -> list[str]:
    return [comment for comment in _COMMENT.findall(text) if comment] if "#" in text else []


def outline_of(text: str) -> Outline:
    """Cut up valid TOML whose every line ends in a line feed. Raises ValueError for a list that is not of tables."""
    outline, place = Outline(), 0
    part = head = Row("", "")
    above = ""  # The comments since the last key or blank line, which belong to whatever comes next.
    while place < len(text):
        if header := _HEADER.match(text, place):
            part, above, place = Row(above + header[0], ""), "", header.end()
            outline.sections.append((header[1].lower(), part))
            continue
        if part is head and (start := _LIST.match(text, place)):
            outline.lists[start[1].lower()], place = _inline_list(text, start.end())
            part.body, above = part.body + above + start[0] + marker(start[1].lower()), ""
        line = text[place : _end_of_statement(text, place)]
        if line.lstrip().startswith("#") and text[place - 1 : place] in ("", "\n"):
            above += line
        else:
            part.body, above = part.body + above + line, ""
        place += len(line)
    part.body += above
    outline.head = head.body
    return outline


def _end_of_statement(text: str, place: int) -> int:
    depth = 0
    for token in _TOKEN.finditer(text, place):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if token[0] == "\n" and depth <= 0:
            return token.end()
    return len(text)


def _inline_list(text: str, place: int) -> tuple[InlineList, int]:
    opening = _OPENING.match(text, place)
    assert opening is not None
    rows, place = [], opening.end()
    while row := _ROW.match(text, place):
        comma = "" if row[3] is None else f"{row[3]},"
        rows.append(Row(row[1], row[2], comma + (row[4] or "")))
        place = row.end()
    if not (closing := _CLOSING.match(text, place)):
        raise ValueError("a list holds something other than plain tables")
    return InlineList(opening[0], rows, closing[0]), closing.end()
