import csv
import json
import re
import shutil
from email.message import EmailMessage
from pathlib import Path

import pytest

from crosslens.core.teaching.takehome.key import read_key
from support.command_line import crosslens

FIXTURE = Path(__file__).parents[3] / "fixtures" / "homework-1"
AWKWARD = ["Ada Okafor", "Ada Okafor", "ada okafor", "../../up", "CON", "=1+1", "<b>?</b>", "李雷", "***"]


@pytest.fixture
def assign(capsys, tmp_path):
    def run(names, *options, seed=1, folder="hw"):
        (roster := tmp_path / "roster.txt").write_text("\n".join(names), "utf-8")
        seeded = () if "--add" in options else ("--seed", str(seed))
        words = ("--students", str(roster), *seeded, "-o", str(tmp_path / folder), *options)
        return crosslens(capsys, "homework", *words)

    return run


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FIXTURE, tmp_path / "set")


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def marks_in(folder):
    return list(csv.DictReader((folder / "marks.csv").read_text("utf-8-sig").splitlines()))


def right_line(paper):
    return f"[CL1/{paper.code}/" + "/".join(f"{b.price}/{b.shares}/{'+'.join(b.fills)}" for b in paper.books) + "]"


def test_everyone_gets_a_file_and_books_of_their_own_whatever_their_name(assign, capsys, tmp_path):
    assert assign(AWKWARD)[0] == 0
    folder = tmp_path / "hw"
    papers = read_key(folder).papers
    assert [paper.name for paper in papers] == AWKWARD
    assert len({path.name.lower() for path in (folder / "students").iterdir()}) == len(AWKWARD)
    assert len({book for paper in papers for book in paper.books}) == 5 * len(AWKWARD)
    assert all(sorted(book.step for book in paper.books) == list("ABCDE") for paper in papers)
    (tmp_path / "in.txt").write_text("\n".join(map(right_line, papers)))
    assert crosslens(capsys, "mark", str(folder), str(tmp_path / "in.txt"))[0] == 0
    assert {row["score"] for row in marks_in(folder)} == {"15"}
    assert marks_in(folder)[5]["name"] == "'=1+1" and "\n'=1+1," in (folder / "key.csv").read_text("utf-8-sig")


def test_a_page_holds_no_answer(assign, tmp_path):
    assign(["Ada"], "--steps", "D" * 10)
    (paper,) = read_key(tmp_path / "hw").papers
    page = (tmp_path / "hw" / "students" / paper.file).read_text("utf-8")
    body = re.search("<main.*</main>", page, re.DOTALL)[0]
    assert not re.search("data-marking|checked|<svg|<details|[Ss]tep [A-E]", body)
    # This price is no order's limit, so it could be there only as an answer.
    prices = [book.price for book in paper.books if len(book.price.partition(".")[2]) == 3]
    assert prices and not [price for price in prices if price in page]


def test_books_depend_on_the_seed_and_not_on_who_else_is_on_the_roster(assign, tmp_path):
    assign(["Ada"], folder="a")
    assign(["Bo", "Ada"], folder="b")
    assign(["Ada"], seed=2, folder="c")
    first, joined, reseeded = (read_key(tmp_path / name).papers[-1] for name in "abc")
    assert first == joined and first.books != reseeded.books and first.code != reseeded.code


def test_earlier_homework_is_replaced_only_when_asked_and_is_then_kept(assign, tmp_path):
    assign(["Ada"])
    before = files_in(tmp_path / "hw")
    status, _, error = assign(["Bo"])
    assert (status, "--replace" in error, files_in(tmp_path / "hw")) == (2, True, before)
    assert assign(["Bo"], "--replace")[0] == 0
    assert files_in(tmp_path / "hw" / "replaced-1") == before
    assert [path.name[:3] for path in (tmp_path / "hw" / "students").iterdir()] == ["Bo-"]


def test_bad_steps_or_a_file_for_a_folder_write_nothing(assign, tmp_path):
    assert "letters from A to E" in assign(["Ada"], "--steps", "AX")[2]
    assert "not a folder" in assign(["Ada"], folder="roster.txt")[2]
    assert [path.name for path in tmp_path.iterdir()] == ["roster.txt"]


def test_the_first_format_is_marked_as_it_was(capsys, folder):
    expected = marks_in(folder)
    (folder / "marks.csv").unlink()
    assert crosslens(capsys, "mark", str(folder), str(folder / "answers.txt"))[0] == 0
    assert marks_in(folder) == expected
    assert [row["score"] for row in expected] == ["6", "4", ""]


def test_a_late_answer_in_a_saved_mail_joins_the_earlier_ones(capsys, folder, tmp_path):
    line, mail = right_line(read_key(folder).papers[2]), EmailMessage()
    mail.set_content(f"Voilà:\n> {line[:20]}\n> {line[20:]}\n", cte="base64")
    (inbox := tmp_path / "inbox").mkdir()
    (inbox / "late.eml").write_bytes(bytes(mail))
    assert crosslens(capsys, "mark", str(folder), str(inbox))[0] == 0
    assert [row["score"] for row in marks_in(folder)] == ["6", "4", "6"]


def test_a_second_attempt_counts_and_is_noted_even_if_it_quotes_the_first(capsys, folder, tmp_path):
    (reply := tmp_path / "reply.txt").write_text(
        right_line(read_key(folder).papers[1]) + (FIXTURE / "received.txt").read_text()
    )
    crosslens(capsys, "mark", str(folder), str(reply))
    assert [(row["score"], "2" in row["note"]) for row in marks_in(folder)[:2]] == [("6", False), ("6", True)]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda line: line[:-3], "cut short"),
        (lambda line: line.replace("]", "/1]"), "7 answers, not 6"),
        (lambda line: line.replace("CL1/", "CL1/x"), "another homework"),
        (lambda line: line.replace("CL1", "CL2"), "newer crosslens"),
        (lambda line: "Sorry, I forgot.", "no answer line"),
    ],
)
def test_what_cannot_be_marked_is_named_and_the_rest_is_marked(capsys, folder, tmp_path, damage, cause):
    (bad := tmp_path / "bad.txt").write_text(damage(right_line(read_key(folder).papers[2])))
    assert crosslens(capsys, "mark", str(folder), str(bad))[0] == 2
    status, _, error = crosslens(capsys, "mark", str(folder), str(bad), str(folder / "answers.txt"))
    assert (status, cause in error, "bad.txt" in error) == (0, True, True)
    assert [row["score"] for row in marks_in(folder)] == ["6", "4", ""]


def test_the_marks_replace_neither_the_key_nor_the_answers(capsys, folder):
    answers = shutil.copy(folder / "answers.txt", folder / "form.csv")
    before = files_in(folder)
    for output in (answers, folder / "key.csv", folder / "key.json"):
        assert crosslens(capsys, "mark", str(folder), str(answers), "-o", str(output))[0] == 2
    assert files_in(folder) == before


@pytest.mark.parametrize(
    ("key", "cause"),
    [({"format": 2}, "newer"), ({"format": 1}, "damaged"), ({"format": 1, "seed": 1, "papers": []}, "damaged")],
)
def test_a_key_that_cannot_be_read_is_refused(capsys, folder, key, cause):
    (folder / "key.json").write_text(json.dumps(key))
    status, _, error = crosslens(capsys, "mark", str(folder), str(folder / "answers.txt"))
    assert status == 2 and cause in error


def test_a_file_name_has_only_letters_that_the_system_can_write(assign, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.getfilesystemencoding", lambda: "ascii")
    assign(["José"])
    (paper,) = read_key(tmp_path / "hw").papers
    assert (paper.name, paper.file) == ("José", f"Jos-{paper.code}.html")


def test_namesakes_keep_their_books_when_the_roster_is_sorted_again(assign, tmp_path):
    roster = ["Ada <one@example.com>", "Ada <two@example.com>"]
    assign(roster, "--steps", "A", folder="a")
    assign(roster[::-1], "--steps", "A", folder="b")
    assert read_key(tmp_path / "a").papers == read_key(tmp_path / "b").papers[::-1]


@pytest.mark.parametrize("options", [["--add"], ["--replace", "--steps", "A"]])
def test_a_latecomer_changes_nobodys_page_or_marks_even_as_a_namesake(assign, capsys, tmp_path, options):
    assign(["Ada <one@example.com>", "Bo", "Cy <cy@example.com>"], "--steps", "A")
    before = read_key(folder := tmp_path / "hw").papers
    (answers := tmp_path / "in.txt").write_text("\n".join(map(right_line, before)))
    crosslens(capsys, "mark", str(folder), str(answers))
    roster = ["Ada <two@example.com>", "Cyrus <CY@example.com>", "Bo <bo@example.com>", "Ada <one@example.com>"]
    assert assign(roster, *options)[0] == 0
    after = {paper.code: paper for paper in read_key(folder).papers}
    assert len(after) == 4 and all(after[paper.code].books == paper.books for paper in before)
    assert all((folder / "students" / paper.file).exists() for paper in after.values())
    rows = marks_in(folder)
    assert [row["contact"] for row in rows if row["score"] != "3"] == ["two@example.com"] and len(rows) == 4


def test_a_namesake_never_inherits_the_marks_of_one_who_left(assign, capsys, tmp_path):
    assign(["Ada <one@example.com>"], "--steps", "A")
    (left,) = read_key(tmp_path / "hw").papers
    assign(["Ada <two@example.com>"], "--steps", "A", "--replace")
    assert read_key(tmp_path / "hw").papers[0].code != left.code


def test_a_latecomer_joins_homework_of_the_first_format_once(assign, folder):
    assert assign(["Late"], "--add", folder="set")[0] == 0
    assert [row["score"] for row in marks_in(folder)] == ["6", "4", "", ""]
    before = files_in(folder)
    assert "nothing was changed" in assign(["Late"], "--add", folder="set")[1] and files_in(folder) == before


def test_ticking_every_box_or_one_too_few_earns_nothing(assign, capsys, tmp_path):
    assign(["Ada"])
    (paper,) = read_key(folder := tmp_path / "hw").papers
    forms = re.findall("<form.*?</form>", (folder / "students" / paper.file).read_text("utf-8"), re.DOTALL)
    every = [re.findall(r'name="fills" value="(\w+)"', form) for form in forms]
    assert all(set(boxes) > set(book.fills) for boxes, book in zip(every, paper.books, strict=True))
    exact = [book.fills for book in paper.books]
    for ticks, score in ((every, "0"), ([fills[1:] for fills in exact], "0"), (exact, "5")):
        (answers := tmp_path / "in.txt").write_text(f"[CL1/{paper.code}/-/-/{'/-/-/'.join(map('+'.join, ticks))}]")
        crosslens(capsys, "mark", str(folder), str(answers), "--final")
        assert marks_in(folder)[0]["score"] == score
