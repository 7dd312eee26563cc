"""Marking answer lines against a homework's key."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import counted, parse_shares
from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.files.disk import write_atomically
from crosslens.core.files.reports.csv_tables import encode_csv
from crosslens.core.teaching.takehome.answer_lines import BLANK, LINE_FORMAT, AnswerLine, lines_in, texts_of
from crosslens.core.teaching.takehome.key import (
    KEY_FILE,
    MARKS_FILE,
    QUESTIONS,
    READABLE_KEY_FILE,
    RECEIVED_FILE,
    Paper,
    Solution,
    read_key,
)


@dataclass(frozen=True)
class Marked:
    """A student's result. `answers` are the last of the `attempts` different ones that they sent."""

    paper: Paper
    answers: tuple[str, ...]
    attempts: int

    @property
    def right(self) -> list[bool]:
        asked = [(book, question) for book in self.paper.books for question in QUESTIONS]
        return [_is_right(*each, given) for each, given in zip(asked, self.answers, strict=False)]

    @property
    def score(self) -> int | None:
        return sum(self.right) if self.attempts else None

    @property
    def out_of(self) -> int:
        return len(self.paper.books) * len(QUESTIONS)

    @property
    def note(self) -> str:
        return {0: "not handed in", 1: ""}.get(self.attempts, f"the last of {self.attempts} different answers")


@dataclass(frozen=True)
class Marks:
    """The whole class, and what could not be marked."""

    students: list[Marked]
    warnings: list[str]
    path: Path

    @property
    def summary(self) -> str:
        handed_in = sum(bool(each.attempts) for each in self.students)
        return f"{handed_in} of {counted(len(self.students), 'student')} handed in. The marks are in {self.path}."


def mark(folder: Path, texts: Iterable[tuple[str, str]], output: Path | None = None) -> Marks:
    """Mark the lines in these named texts, along with all that the folder received before, and write the CSV."""
    papers, output = {paper.code: paper for paper in read_key(folder).papers}, output or folder / MARKS_FILE
    if output.suffix.lower() != ".csv":
        raise InputError(f"{output}: the name must end in .csv.")
    if output.resolve() == (folder / READABLE_KEY_FILE).resolve():
        raise InputError(f"{output}: not written: it is the key. Give the marks another name.")
    record = folder / RECEIVED_FILE
    earlier = [line for _, text in texts_of([record] if record.exists() else []) for line in lines_in(text)]
    received, warnings = [], []
    for source, text in texts:
        if Path(source).resolve() == output.resolve():
            raise InputError(f"{output}: not written: it is a file being read. Give the marks another name.")
        if not (lines := lines_in(text)):
            warnings.append(f"{source}: it has no answer line. One starts with [CL{LINE_FORMAT}/.")
        for line in lines:
            if fault := _fault(line, papers):
                warnings.append(f"{source}: {fault}")
            else:
                received.append(line)
    if not received:
        raise InputError(" ".join(["nothing was marked.", *warnings[:5]]) if warnings else "there are no answers.")
    # A line that comes again, as one quoted in a reply does, keeps its first place.
    kept = list(dict.fromkeys([*earlier, *received]))
    write_atomically(record, "".join(f"{line}\n" for line in kept).encode())
    students = []
    for code, paper in papers.items():
        sent = [line.answers for line in kept if line.code == code and not _fault(line, papers)]
        students.append(Marked(paper, sent[-1] if sent else (), len(sent)))
    write_atomically(output, _as_csv(students))
    return Marks(students, list(dict.fromkeys(warnings)), output)


def _fault(line: AnswerLine, papers: dict[str, Paper]) -> str:
    if line.version > LINE_FORMAT:
        return f"an answer line is in format {line.version}, which needs a newer crosslens."
    if (paper := papers.get(line.code)) is None:
        return f"the code {quoted(line.code)} is not in this folder's {KEY_FILE}. Is it from another homework?"
    wanted = len(paper.books) * len(QUESTIONS)
    if not line.whole:
        return f"the line from {paper.name} is cut short. Ask for it again."
    if len(line.answers) != wanted:
        return f"the line from {paper.name} has {counted(len(line.answers), 'answer')}, not {wanted}. Ask for it again."
    return ""


def _is_right(book: Solution, question: str, given: str) -> bool:
    if question == "fills":
        return set(re.findall(r"[a-z]+\d*", given)) == set(book.fills)
    with suppress(InputError):
        if question == "price":
            return parse_price(given.replace(",", ".")) == parse_price(book.price)
        return parse_shares(given) == book.shares
    return False


def _as_csv(students: list[Marked]) -> bytes:
    books = max(len(each.paper.books) for each in students)
    asked = [f"book_{number}_{question}" for number in range(1, books + 1) for question in QUESTIONS]
    header = ["name", "contact", "file", "score", "out_of", "note", *(f"{each}_mark" for each in asked), *asked]
    rows: list[Sequence[object]] = []
    for each in students:
        paper, given = each.paper, ["" if answer == BLANK else answer for answer in each.answers]
        row = [paper.name, paper.contact, paper.file, each.score, each.out_of, each.note, *map(int, each.right), *given]
        rows.append(row + [""] * (len(header) - len(row)))
    return encode_csv([header, *rows])
