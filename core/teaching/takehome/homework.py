"""Setting homework: a page of seeded books for each student, and a key that stays with the trainer."""

import hashlib
import re
import shutil
import sys
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from random import Random
from xml.etree.ElementTree import Element

from msgspec.structs import replace as changed

from crosslens.core.exchange.auction.pricing import PricingStep
from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.lesson import Ask
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import dollars, format_price
from crosslens.core.files.disk import write_atomically
from crosslens.core.files.reports.markup import tag
from crosslens.core.teaching.lessons.exercise import exercise
from crosslens.core.teaching.lessons.worksheet import Passage, passages
from crosslens.core.teaching.takehome import key
from crosslens.core.teaching.takehome.answer_lines import BLANK, AnswerLine
from crosslens.core.teaching.takehome.document import document
from crosslens.core.teaching.takehome.exhibits import book_table
from crosslens.core.teaching.takehome.key import Key, Paper, Solution
from crosslens.core.teaching.takehome.marking import write_marks
from crosslens.core.teaching.takehome.questions import choice_fields, number_field
from crosslens.core.teaching.takehome.received import encode_received, read_received
from crosslens.core.teaching.takehome.roster import Student

EVERY_STEP, STEPS_OF_THE_CLASS = "ABCDE", "ABC"
MOST_BOOKS = 10
_LONGEST_STEM = 40
_CODE_LENGTH = 8


def holds_homework(folder: Path) -> bool:
    """Whether writing homework there would replace anything."""
    try:
        return any((folder / name).exists() for name in key.OWN_FILES)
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


def steps_of(answers: Key) -> str:
    return "".join(sorted(book.step for book in answers.papers[0].books))


def set_homework(
    students: Sequence[Student],
    seed: int,
    folder: Path,
    steps: str = EVERY_STEP,
    replace: bool = False,
    progress: Callable[[float], object] = float,
) -> str:
    """Write the pages and the key, and return a sentence on what was done.

    Each student gets one book for each letter of `steps`. With `replace`, earlier homework is moved to a subfolder,
    and a student whose books are the same as before keeps their marks.
    """
    letters, earlier = step_letters(steps), tuple[Paper, ...]()
    if holds_homework(folder) and not replace:
        raise InputError(
            f"{folder}: it already holds homework. Use --add for latecomers, --replace, or another folder."
        )
    with suppress(InputError):
        earlier = key.read_key(folder).papers
    secrets = _secrets(students, f"{seed}/{letters}", earlier)
    papers, contents = _papers(students, secrets, letters, progress)
    same = set(map(_what_is_marked, earlier))
    codes = {each.code for each in papers if _what_is_marked(each) in same}
    kept = [each for each in read_received(folder / key.RECEIVED_FILE) if each.line.code in codes] if codes else []
    if kept:
        contents[key.RECEIVED_FILE] = encode_received(kept)
    moved = _write(folder, contents | _key_files(Key(key.KEY_FORMAT, seed, tuple(papers))))
    done = (
        f"Wrote {counted(len(papers), 'page')} to {folder / key.PAGES_FOLDER}. Send each student their own, and keep "
        f"{key.KEY_FILE} and {key.READABLE_KEY_FILE}." + (f" The earlier homework is in {moved}." if moved else "")
    )
    if kept:
        write_marks(papers, kept, folder / key.MARKS_FILE)
        done += f" Kept the marks of {counted(len({each.line.code for each in kept}), 'student')}."
    return done


def add_students(students: Sequence[Student], folder: Path, progress: Callable[[float], object] = float) -> str:
    """Give pages to those who have none in this homework. Everyone else keeps their page and their marks."""
    earlier, received = key.read_key(folder), read_received(folder / key.RECEIVED_FILE)
    letters = steps_of(earlier)
    secrets = _secrets(students, f"{earlier.seed}/{letters}", earlier.papers)
    late = [at for at, paper in enumerate(_own_papers(students, earlier.papers)) if paper is None]
    if not late:
        return "Everyone on the roster already has a page, so nothing was changed."
    added, contents = _papers([students[at] for at in late], [secrets[at] for at in late], letters, progress)
    whole = changed(earlier, papers=(*earlier.papers, *added))
    with suppress(OSError):  # Writing a page there will fail, and say why.
        (folder / key.PAGES_FOLDER).mkdir(exist_ok=True)
    for name, data in (contents | _key_files(whole)).items():
        write_atomically(folder / name, data)
    if received:
        write_marks(whole.papers, received, folder / key.MARKS_FILE)
    files = ", ".join(each.file for each in added)
    return (
        f"Added {counted(len(added), 'page')} to {folder / key.PAGES_FOLDER}: {files}. "
        "The other pages and all marks are as they were."
    )


def _what_is_marked(paper: Paper) -> tuple[str, tuple[Solution, ...]]:
    """A paper without its explanations, which another release may word differently."""
    return paper.code, tuple(changed(book, why="") for book in paper.books)


def _key_files(answers: Key) -> dict[str, bytes]:
    """The real key is last, so that an addition which fails part of the way can be run again."""
    return {key.READABLE_KEY_FILE: key.readable_key(answers), key.KEY_FILE: key.encode_key(answers)}


def _own_papers(students: Sequence[Student], papers: Sequence[Paper]) -> list[Paper | None]:
    """Find each student's paper, if they have one. The surest signs are tried first, and never the roster's order."""
    addresses = Counter(student.contact.lower() for student in students if "@" in student.contact)
    shared = Counter(paper.contact.lower() for paper in papers)

    def by_both(student: Student, paper: Paper) -> bool:
        return student.name == paper.name and student.contact.lower() == paper.contact.lower()

    def by_address(student: Student, paper: Paper) -> bool:
        address = student.contact.lower()
        return address == paper.contact.lower() and addresses[address] == shared[address] == 1

    def by_name(student: Student, paper: Paper) -> bool:
        # Two addresses, or two ids, are two people.
        kinds = ["@" in each for each in (student.contact, paper.contact) if each]
        return student.name == paper.name and len(set(kinds)) == len(kinds)

    found: list[Paper | None] = [None] * len(students)
    free = list(papers)
    for fits in (by_both, by_address, by_name):
        for at, student in enumerate(students):
            if found[at] is None and (paper := next((each for each in free if fits(student, each)), None)):
                found[at] = paper
                free.remove(paper)
    return found


def _secrets(students: Sequence[Student], homework: str, earlier: Sequence[Paper]) -> list[str]:
    """Return what each student's books are drawn from. It starts with their code.

    It follows from their name and, for namesakes, their contact, so a change to the roster leaves it as it was.
    A code from `earlier` stays with its student, and goes to no other.
    """

    def secret(name: str, label: object) -> str:
        return hashlib.sha256(f"{homework}/{name}/{label}".encode()).hexdigest()

    names, earlier_names = Counter(each.name for each in students), Counter(each.name for each in earlier)
    taken, found = {each.code for each in earlier}, []
    for student, paper in zip(students, _own_papers(students, earlier), strict=True):
        chosen = None
        if paper:
            labels = [f"contact {paper.contact.lower()}", *range(1, earlier_names[paper.name] + 10)]
            chosen = next(
                (each for label in labels if (each := secret(paper.name, label)).startswith(paper.code)), None
            )
        if chosen is None:
            own = [f"contact {student.contact.lower()}"] * (names[student.name] > 1 and bool(student.contact))
            drawn = (secret(student.name, label) for label in chain(own, count(1)))
            chosen = next(each for each in drawn if each[:_CODE_LENGTH] not in taken)
        taken.add(chosen[:_CODE_LENGTH])
        found.append(chosen)
    return found


def _papers(
    students: Sequence[Student], secrets: Sequence[str], letters: str, progress: Callable[[float], object]
) -> tuple[list[Paper], dict[str, bytes]]:
    """Return each student's paper, and their pages by file name."""
    papers, pages = [], {}
    for student, secret in zip(students, secrets, strict=True):
        random, code = Random(secret), secret[:_CODE_LENGTH]
        books = [_questions(letter, random.getrandbits(48)) for letter in random.sample(letters, len(letters))]
        paper = Paper(code, student.name, student.contact, _file_name(student, code), tuple(map(_solution, books)))
        papers.append(paper)
        pages[f"{key.PAGES_FOLDER}/{paper.file}"] = _page(paper, books)
        progress(len(papers) / len(students))
    return papers, pages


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
        "These simulated books are yours alone. For each, work out the price of the Closing Cross, the shares that "
        "trade and who gets any. Then send your trainer the line at the foot of the page. "
        "The glossary has the steps."
    )
    blank = AnswerLine(paper.code, (BLANK,) * len(key.QUESTIONS) * len(books))
    by_hand = (
        "This viewer cannot fill in the line. Open the page in a browser, or copy the line and type over its dashes: "
        "price, shares and orders for each book in turn, such as 10.02/1500/b1+s2."
    )
    hand_in = tag(
        "section.hand-in",
        tag("h2", "Hand in"),
        tag(
            "p.scripted",
            "Send this line by mail or chat, as it is. Do not send the page: it travels without your answers. ",
            tag("strong.count"),
        ),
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
    # It is given for every book or for none, as it would otherwise show which one it decides.
    with_threshold = any(book.step == PricingStep.THRESHOLD for book in paper.books)
    sections = (_book(number, len(books), book[Ask.FILLS], with_threshold) for number, book in enumerate(books, 1))
    title = f"Homework for {paper.name}"
    return document(title, tag("h1", title), tag("p", lead), tag("div.homework", *sections, hand_in))


def _book(number: int, books: int, asked: Passage, with_threshold: bool) -> Element:
    bid, offer = map(dollars, asked.before.quote)
    low, high = map(dollars, asked.after.book().band or ())
    threshold = f" The threshold allows {low} to {high}." if with_threshold else ""
    fills = choice_fields("Tick each order that gets any shares", "checkbox", asked.page.choices, "fills")
    form = tag("form", tag("div.pair", number_field(Ask.PRICE, "price"), number_field(Ask.SHARES, "shares")))
    form.extend([tag("p.problem", role="alert"), fills])
    return tag(
        "section",
        tag("h2", f"Book {number} of {books}"),
        tag("p", f"All the orders are in, and the quote is {bid} to {offer}.{threshold}"),
        tag("div.exhibits", book_table(asked.book, with_setting=False), form),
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
            if earlier := [path for each in key.OWN_FILES if (path := folder / each).exists()]:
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
