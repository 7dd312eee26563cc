"""Marking answer lines against a homework's key."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import counted, parse_shares
from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.files.disk import write_atomically
from crosslens.core.files.reports.csv_tables import encode_csv
from crosslens.core.teaching.takehome.answer_lines import BLANK, LINE_FORMAT, AnswerLine
from crosslens.core.teaching.takehome.inbox import Inbox, Sent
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
from crosslens.core.teaching.takehome.received import Origin, Received, encode_received, joined, latest, read_received

_MOST_ANSWERS = 200
_ORDER = re.compile(r"bid|ask|[bs]\d+")
# Spaces are gone by now, so `bid b1 s4` has become `bidb1s4`.
_ORDERS = re.compile(rf"(?:{_ORDER.pattern}|and|[\W_])+")


@dataclass(frozen=True)
class Marked:
    """A student's result, from the `attempts` different answers that they sent.

    `latest` has several of those where their order is not known, and the first counts. `who` tells namesakes apart.
    """

    paper: Paper
    who: str
    latest: Sequence[Received]
    attempts: int

    @property
    def answers(self) -> tuple[str, ...]:
        return self.latest[0].line.answers if self.latest else ()

    @property
    def right(self) -> list[bool]:
        return [bool(verdict) for verdict in _verdicts(self.paper, self.answers)]

    @property
    def score(self) -> int | None:
        return sum(self.right) if self.attempts else None

    @property
    def out_of(self) -> int:
        return len(self.paper.books) * len(QUESTIONS)

    @property
    def note(self) -> str:
        if len(self.latest) > 1:
            scores = " or ".join(str(self._score_of(each)) for each in self.latest)
            order = f"check: {scores}, as it is not known which of {len(self.latest)} answers is the latest"
        elif self.latest and self.latest[0].origin.final:
            order = "marked as final"
        else:
            order = {0: "not handed in", 1: ""}.get(self.attempts, f"the last of {self.attempts} different answers")
        return "; ".join(filter(None, [order, *(f"check: {each}" for each in self._unreadable())]))

    def warnings(self) -> Iterator[str]:
        if len(self.latest) > 1:
            rivals = (
                f"\n  {self._score_of(each)} of {self.out_of}, from {each.origin.source or RECEIVED_FILE}:"
                f"\n    {each.line}"
                for each in self.latest
            )
            yield (
                f"{self.who}: it is not known which answer is the latest. The first below counts for now. "
                f"To settle it, mark the right one again as final.{''.join(rivals)}"
            )
        for each in self._unreadable():
            yield (
                f"{self.who}: {each}, so it has no mark. "
                f"To allow it, correct the line and mark it as final.\n  {self.latest[0].line}"
            )

    def _score_of(self, received: Received) -> int:
        return _verdicts(self.paper, received.line.answers).count(True)

    def _unreadable(self) -> Iterator[str]:
        for at, verdict in enumerate(_verdicts(self.paper, self.answers)):
            if verdict is None:
                book, question = divmod(at, len(QUESTIONS))
                yield f"{quoted(self.answers[at])} cannot be read as the {QUESTIONS[question]} of book {book + 1}"


@dataclass(frozen=True)
class Marks:
    """The whole class, and what the trainer should check."""

    students: list[Marked]
    warnings: list[str]
    path: Path

    @property
    def summary(self) -> str:
        handed_in = sum(bool(each.attempts) for each in self.students)
        check = f", with {counted(len(self.warnings), 'warning')}" if self.warnings else ""
        return (
            f"{handed_in} of {counted(len(self.students), 'student')} handed in{check}. The marks are in {self.path}."
        )


def mark(folder: Path, inbox: Inbox, output: Path | None = None, final: bool = False) -> Marks:
    """Mark these answers, along with all that the folder received before, and write the CSV.

    `final` answers replace whatever their students sent before.
    """
    papers, output = {paper.code: paper for paper in read_key(folder).papers}, output or folder / MARKS_FILE
    if output.suffix.lower() != ".csv":
        raise InputError(f"{output}: the name must end in .csv.")
    if output.resolve() == (folder / READABLE_KEY_FILE).resolve():
        raise InputError(f"{output}: not written: it is the key. Give the marks another name.")
    if output.resolve() in inbox.paths:
        raise InputError(f"{output}: not written: it is a file being read. Give the marks another name.")
    new = [each for sent in inbox.sent for each in _received(sent, papers, final)]
    warnings = [*inbox.warnings, *_unmarked(inbox, papers, new), *_from_classmates(inbox, papers)]
    if not new:
        raise InputError(" ".join(["nothing was marked.", *warnings[:5]]) if warnings else "there are no answers.")
    if final and len({each.line for each in new}) > len({each.line.code for each in new}):
        raise InputError("nothing was marked. A student can have only one final answer, so give only that line.")
    kept = joined(read_received(folder / RECEIVED_FILE), new)
    for code, times in Counter(each.line.code for each in kept if each.line.code in papers).items():
        _refuse_too_many(papers[code], times)
    write_atomically(folder / RECEIVED_FILE, encode_received(kept))
    marks = write_marks(list(papers.values()), kept, output)
    return Marks(marks.students, list(dict.fromkeys([*marks.warnings, *warnings])), output)


def write_marks(papers: Sequence[Paper], received: Sequence[Received], output: Path) -> Marks:
    by_code, names = {paper.code: paper for paper in papers}, Counter(paper.name for paper in papers)
    sent = defaultdict(list)
    for each in received:
        if not _fault(each.line, by_code):
            sent[each.line.code].append(each._replace(line=_tidied(each.line)))
    students = []
    for paper in papers:
        who = f"{paper.name} ({paper.contact or paper.file})" if names[paper.name] > 1 else paper.name
        attempts = {text for each in sent[paper.code] for text in (each.text, *each.origin.quotes)}
        students.append(Marked(paper, who, latest(sent[paper.code]), len(attempts)))
    write_atomically(output, _as_csv(students))
    return Marks(students, [warning for each in students for warning in each.warnings()], output)


def _refuse_too_many(paper: Paper, answers: int) -> None:
    if answers > _MOST_ANSWERS:
        raise InputError(f"nothing was marked. {paper.name} has over {_MOST_ANSWERS} answers, which is the limit.")


def _received(sent: Sent, papers: dict[str, Paper], final: bool) -> Iterator[Received]:
    """Of a student's lines in one message, the fresh ones are the answer, and the quoted ones came before it.

    With no fresh line, each may be the latest, as a forwarded thread can run either way.
    """
    by_student = defaultdict(list)
    for line, depth in sent.lines.items():
        if not line.is_blank and not _fault(line, papers):
            by_student[line.code].append((_tidied(line), depth))
    source = sent.source.encode(errors="replace").decode()
    for code, lines in by_student.items():
        _refuse_too_many(papers[code], len(lines))
        least = min(depth for _, depth in lines)
        if least and not final:
            deepest_first = sorted(lines, key=lambda each: -each[1])
            yield from (Received(line, Origin(source, sent.times, quoted=True)) for line, _ in deepest_first)
            continue
        answers = [line for line, depth in lines if depth == least]
        quotes = tuple("/".join(line.answers) for line, depth in lines if depth > least)
        for line in answers:
            yield Received(line, Origin(source, sent.times, quotes=quotes, final=final))


def _unmarked(inbox: Inbox, papers: dict[str, Paper], new: list[Received]) -> Iterator[str]:
    """A page always holds a blank line. That needs no warning if an answer came in the same mail or file."""
    answered = {(each.line.code, each.origin.times or each.origin.source) for each in new}
    for sent in inbox.sent:
        for line in sent.lines:
            if fault := _fault(line, papers):
                yield f"{sent.source}: {fault}"
            elif line.is_blank and (line.code, sent.times or sent.source) not in answered:
                yield (
                    f"{sent.source}: the line from {papers[line.code].name} is blank, and was left out. "
                    "A saved page does not keep its answers, so ask for the line itself if you do not have it."
                )


def _from_classmates(inbox: Inbox, papers: dict[str, Paper]) -> Iterator[str]:
    """A student who was sent the wrong page, or borrowed one, would earn the marks for its owner."""
    contacts = {paper.contact.lower() for paper in papers.values() if paper.contact}
    for sent in inbox.sent:
        senders = contacts.intersection(map(str.lower, sent.senders))
        for line, depth in sent.lines.items():
            if depth or line.is_blank or _fault(line, papers):
                continue
            if senders and (owner := papers[line.code]).contact.lower() not in senders:
                yield (
                    f"{sent.source}: {min(senders)} sent a line from the page of {owner.name} "
                    f"({owner.contact or owner.file}), so it counts for that student. Were the pages mixed up?"
                )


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


def _tidied(line: AnswerLine) -> AnswerLine:
    """Write each list of orders as the page does, with `+` between them."""
    answers = (
        "+".join(_ORDER.findall(given)) or BLANK
        if QUESTIONS[at % len(QUESTIONS)] == "fills" and _ORDERS.fullmatch(given)
        # A brace would end the line in the record of answers.
        else re.sub("[{}]", "?", given)
        for at, given in enumerate(line.answers)
    )
    return line._replace(answers=tuple(answers))


def _verdicts(paper: Paper, answers: tuple[str, ...]) -> list[bool | None]:
    asked = [(book, question) for book in paper.books for question in QUESTIONS]
    return [_is_right(*each, given) for each, given in zip(asked, answers, strict=False)]


def _is_right(book: Solution, question: str, given: str) -> bool | None:
    """None for an answer that cannot be read."""
    if given == BLANK:
        return False
    if question == "fills":
        return set(_ORDER.findall(given)) == set(book.fills) if _ORDERS.fullmatch(given) else None
    try:
        if question == "price":
            return parse_price(given.replace(",", "."), least=0) == parse_price(book.price)
        return parse_shares(given, least=0) == book.shares
    except InputError:
        return None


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
