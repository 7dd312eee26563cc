"""Setting homework: a page of seeded books for each student, and a key that stays with the trainer."""

import hashlib
import re
import shutil
import sys
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path
from random import Random
from xml.etree.ElementTree import Element

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.lesson import Ask
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import dollars, format_price
from crosslens.core.teaching.lessons.exercise import exercise
from crosslens.core.teaching.lessons.worksheet import Passage, passages
from crosslens.core.teaching.takehome import key
from crosslens.core.teaching.takehome.answer_lines import BLANK, AnswerLine
from crosslens.core.teaching.takehome.exhibits import book_table
from crosslens.core.teaching.takehome.key import Key, Paper, Solution
from crosslens.core.teaching.takehome.markup import document, tag
from crosslens.core.teaching.takehome.questions import choice_fields, number_field
from crosslens.core.teaching.takehome.roster import Student

EVERY_STEP = "ABCDE"
MOST_BOOKS = 10
_OWN_FILES = (key.KEY_FILE, key.READABLE_KEY_FILE, key.PAGES_FOLDER, key.RECEIVED_FILE, key.MARKS_FILE)
_LONGEST_STEM = 40


def holds_homework(folder: Path) -> bool:
    """Whether writing homework there would replace anything."""
    try:
        return any((folder / name).exists() for name in _OWN_FILES)
    except OSError:  # Writing there will fail, and say why.
        return False


def step_letters(text: str) -> str:
    """Read the steps that are to decide the books, a letter for each book."""
    letters = re.sub(r"[\s,]", "", text).upper()
    if not 1 <= len(letters) <= MOST_BOOKS or not set(letters) <= set(EVERY_STEP):
        raise InputError(
            f"the steps must be 1 to {MOST_BOOKS} letters from A to E, one for each book, not {quoted(text)}."
        )
    return letters


def set_homework(
    students: Sequence[Student],
    seed: int,
    folder: Path,
    steps: str = EVERY_STEP,
    replace: bool = False,
    progress: Callable[[float], object] = float,
) -> str:
    """Write the pages and the key, and return a sentence on what was done.

    Each student gets one book for each letter of `steps`. With `replace`, earlier homework is moved to a subfolder.
    """
    letters = step_letters(steps)
    if holds_homework(folder) and not replace:
        raise InputError(f"{folder}: it already holds homework. Choose another folder, or add --replace.")
    papers, contents, seen = [], {}, Counter[str]()
    for student in students:
        # From the name and not the row, so that a change to the roster leaves the others' books as they were.
        seen[student.name] += 1
        secret = hashlib.sha256(f"{seed}/{letters}/{student.name}/{seen[student.name]}".encode()).hexdigest()
        random, code = Random(secret), secret[:8]
        books = [_questions(letter, random.getrandbits(48)) for letter in random.sample(letters, len(letters))]
        paper = Paper(code, student.name, student.contact, _file_name(student, code), tuple(map(_solution, books)))
        papers.append(paper)
        contents[f"{key.PAGES_FOLDER}/{paper.file}"] = _page(paper, books)
        progress(len(papers) / len(students))
    answers = Key(key.KEY_FORMAT, seed, tuple(papers))
    contents |= {key.KEY_FILE: key.encode_key(answers), key.READABLE_KEY_FILE: key.readable_key(answers)}
    moved = _write(folder, contents)
    return (
        f"Wrote {counted(len(papers), 'page')} to {folder / key.PAGES_FOLDER}. Send each student their own, and keep "
        f"{key.KEY_FILE} and {key.READABLE_KEY_FILE}." + (f" The earlier homework is in {moved}." if moved else "")
    )


def _questions(letter: str, seed: int) -> dict[Ask | None, Passage]:
    return {each.page.ask: each for each in passages(play(exercise(letter, seed), every_indicator=False))}


def _solution(questions: dict[Ask | None, Passage]) -> Solution:
    prediction, teaching = questions[Ask.FILLS].prediction, questions[Ask.PRICE]
    assert prediction and prediction.price
    fills = tuple(name for name, shares in prediction.fills().items() if shares)
    why, cross = Passage(teaching.journal, teaching.index + 1).page.text, prediction.cross
    return Solution(str(cross.decided_by), format_price(prediction.price), cross.shares, fills, why)


def _file_name(student: Student, code: str) -> str:
    """Return a name that any system takes. The code keeps namesakes apart, and `con` from being a device."""
    encoding = sys.getfilesystemencoding()
    name = student.name.encode(encoding, "ignore").decode(encoding)
    letters = "".join(each if unicodedata.category(each)[0] in "LMN" else " " for each in name)
    return f"{'-'.join(letters[:_LONGEST_STEM].split()) or 'student'}-{code}.html"


def _page(paper: Paper, books: list[dict[Ask | None, Passage]]) -> bytes:
    lead = (
        "These books are yours alone. For each, work out the price of the Closing Cross, the shares that trade and who "
        "gets any. Then send your trainer the line at the foot of the page."
    )
    blank = AnswerLine(paper.code, (BLANK,) * len(key.QUESTIONS) * len(books))
    by_hand = (
        "This viewer cannot fill in the line. Open the page in a browser, or copy the line and type over its dashes: "
        "price, shares and orders for each book in turn, such as 10.02/1500/b1+s2."
    )
    hand_in = tag(
        "section.hand-in",
        tag("h2", "Hand in"),
        tag("p.scripted", "Send this line by mail or chat, as it is. ", tag("strong.count")),
        tag("p.unscripted", by_hand),
        tag("label", "Your answer line", tag("textarea", str(blank), readonly="", rows=5)),
        tag(
            "div.buttons.scripted",
            tag("button.primary.copy", "Copy"),
            tag("a.button.mail", "Mail"),
            tag("a.button.save", "Save"),
        ),
        tag("p.small.copied", role="status"),
    )
    sections = (_book(number, len(books), book[Ask.FILLS]) for number, book in enumerate(books, 1))
    title = f"Homework for {paper.name}"
    return document(title, tag("h1", title), tag("p", lead), tag("div.homework", *sections, hand_in))


def _book(number: int, books: int, asked: Passage) -> Element:
    bid, offer = map(dollars, asked.before.quote)
    fills = choice_fields("Tick each order that gets any shares", "checkbox", asked.page.choices, "fills")
    form = tag("form", tag("div.pair", number_field(Ask.PRICE, "price"), number_field(Ask.SHARES, "shares")))
    form.extend([tag("p.problem", role="alert"), fills])
    return tag(
        "section",
        tag("h2", f"Book {number} of {books}"),
        tag("p", f"All the orders are in, and the quote is {bid} to {offer}."),
        tag("div.exhibits", book_table(asked.book), form),
    )


def _write(folder: Path, contents: dict[str, bytes]) -> Path | None:
    """Write everything aside first, so that a full disk leaves the folder as it was. Return where old files went."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".crosslens-", dir=folder) as name:
            draft, old = Path(name), None
            (draft / key.PAGES_FOLDER).mkdir()
            for file, data in contents.items():
                (draft / file).write_bytes(data)
            if earlier := [path for each in _OWN_FILES if (path := folder / each).exists()]:
                old = next(path for number in count(1) if not (path := folder / f"replaced-{number}").exists())
                old.mkdir()
                for path in earlier:
                    shutil.move(path, old)
            for path in list(draft.iterdir()):
                path.rename(folder / path.name)
            return old
    except OSError as error:
        cause = "it is a file, not a folder" if isinstance(error, FileExistsError) else error.strerror or error
        raise InputError(f"{folder}: the homework was not written: {cause}.") from None
