"""Which answer counts, however it arrives."""

import io
import json
import shutil
import zipfile
from datetime import datetime
from email.message import EmailMessage
from pathlib import Path

import openpyxl
import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.teaching.takehome import inbox
from crosslens.core.teaching.takehome.inbox import Inbox
from crosslens.core.teaching.takehome.marking import mark

FIXTURES = Path(__file__).parents[3] / "fixtures"
PAGE = (FIXTURES / "homework-1" / "students" / "Student-One-409feaa0.html").read_bytes()
SIX = "[CL1/409feaa0/52.25/1100/bid+b2+b4+b6+s7/27.93/900/b1+s2+s4+b5+s6]"
FIVE, FOUR = SIX.replace("1100", "1"), SIX.replace("1100", "1").replace("900", "9")
MONDAY, TUESDAY, FRIDAY = (f"{day} Mar 2026 10:00:00 +0000" for day in (2, 3, 6))


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "homework").mkdir()
    shutil.copy(FIXTURES / "homework-1" / "key.json", folder)
    return folder


@pytest.fixture
def hand_in(folder, tmp_path_factory):
    """Mark a folder of these files, and return the first student's score and the warnings."""

    def run(files, final=False):
        place = tmp_path_factory.mktemp("inbox")
        for name, content in files.items():
            (place / name).parent.mkdir(parents=True, exist_ok=True)
            (place / name).write_bytes(content.encode() if isinstance(content, str) else bytes(content))
        marks = mark(folder, Inbox.of_files([place]), final=final)
        return marks.students[0].score, "\n".join(marks.warnings)

    return run


def mail(text, date=MONDAY, subtype="plain", attached=()):
    message = EmailMessage()
    if date:
        message["Date"] = date
    message.set_content(text, subtype=subtype)
    for name, data in dict(attached).items():
        kind = ("text", "html") if name.endswith(".html") else ("application", "octet-stream")
        message.add_attachment(data, *kind, filename=name)
    return message


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.mark.parametrize("names", [("Homework.eml", "Homework (1).eml"), ("Homework (1).eml", "Homework.eml")])
@pytest.mark.parametrize(("first", "last", "score"), [(FIVE, SIX, 6), (SIX, FIVE, 5)])
def test_the_latest_mail_counts_whatever_its_name_or_score(hand_in, names, first, last, score):
    early, late = "2 Mar 2026 18:00:00 +0900", "2 Mar 2026 08:00:00 -0500"
    assert hand_in({names[0]: mail(first, early), names[1]: mail(last, late)}) == (score, "")


def test_dates_are_remembered_and_a_student_can_go_back_to_an_answer(hand_in):
    hand_in({"a.eml": mail(SIX, TUESDAY)})
    assert hand_in({"a.eml": mail(FIVE, MONDAY)}) == (6, "")
    assert hand_in({"a.eml": mail(FIVE, FRIDAY)}) == (5, "")


def test_each_mail_in_a_mailbox_has_its_own_date(hand_in):
    mails = mail(f"From what I see:\n{SIX}", FRIDAY), mail(FIVE)
    assert hand_in({"all.mbox": b"".join(b"From a@b Mon Mar 2 10:00:00 2026\n" + bytes(m) for m in mails)}) == (6, "")


@pytest.mark.parametrize(
    ("text", "subtype"),
    [
        (f"{SIX}\nOn Monday I wrote:\n> {FIVE}\n>> {FOUR}", "plain"),
        (f"> I got {FIVE}\n{SIX}", "plain"),
        (f"{SIX}\n-----Original Message-----\n{FIVE}", "plain"),
        (f"{SIX}\nVon: Ada\nGesendet: Montag\n\n{FIVE}", "plain"),
        (f"<div>{SIX}</div><blockquote><p>{FIVE}</p></blockquote>", "html"),
        (f"<p>{SIX}</p><hr><div><b>From:</b> Ada<br></div><p>{FIVE}</p>", "html"),
    ],
)
def test_a_fresh_line_beats_the_one_that_it_quotes(hand_in, text, subtype):
    assert hand_in({"a.eml": mail(text, None, subtype), "b.txt": FIVE}) == (6, "")


def test_a_later_mail_that_only_quotes_an_old_answer_does_not_bring_it_back(hand_in):
    forward = mail("See this.", FRIDAY)
    forward.add_attachment(mail(FIVE))
    files = {"a.eml": mail(SIX, TUESDAY), "b.eml": mail(f"Thanks\n> {FIVE}", FRIDAY), "c.eml": forward}
    assert hand_in(files) == (6, "")


@pytest.mark.parametrize(
    "times",
    [
        ("2026/03/02 1:00:00 PM GMT+1", "2026/03/02 11:00:00 AM GMT+1"),
        ("2026/03/02 12:10:00 p.m. EST", "2026/03/02 12:50:00 a.m. EST"),
        ("3/4/2026 10:00:00", "3/4/2026 9:00:00"),
        ("01.04.2026 09:00", "31.03.2026 10:00"),
        ("4/1/26 9:00", "3/31/26 10:00"),
        ("2026-03-02T09:00:00-05:00", "2026-03-02T10:00:00Z"),
        ("Wednesday, 1 April 2026, 9:00 AM", "Tuesday, 31 March 2026, 9:00 AM"),
    ],
)
def test_the_latest_row_of_a_form_counts(hand_in, times):
    assert hand_in({"form.csv": f'Zeit,Antwort\n"{times[0]}","Hi\n{SIX}"\n"{times[1]}",{FIVE}\n'}) == (6, "")


def test_a_workbook_has_times_and_its_lock_file_is_passed_over(hand_in):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for day, line in ((3, SIX), (2, FIVE)):
        book.active.append([datetime(2026, 3, day, 9), datetime(2026, 3, day, 10), line])
    book.save(data)
    assert hand_in({"form.xlsx": data.getvalue(), "~$form.xlsx": b"\x03Ada", "Thumbs.db": b"\0"}) == (6, "")


@pytest.mark.parametrize(
    "files",
    [
        {"a.txt": SIX, "b.txt": FIVE},
        {"a.txt": f"{SIX}\n{FIVE}\n> {FIVE}"},
        {"a.eml": mail(SIX), "b.txt": FIVE},
        {"a.eml": mail(SIX), "b.eml": mail(FIVE)},
        {"a.eml": mail(FIVE), "b.eml": mail(f"> {SIX}", FRIDAY)},
        {"a.csv": f"03/04/2026 10:00,{SIX}\n04/03/2026 10:00,{FIVE}"},
        {"a.csv": f"2026-03-02 15:00,{SIX}", "b.eml": mail(FIVE)},
        {"a.eml": mail(f"--- Forwarded ---\nFrom: Ada\n{FIVE}\n\nFrom: Ada\n{SIX}")},
    ],
    ids=["no dates", "one text", "one date", "same date", "only quoted", "day or month", "no zone", "thread"],
)
def test_an_order_that_cannot_be_known_gives_both_scores_until_it_is_settled(hand_in, folder, files):
    score, warnings = hand_in(files)
    assert score == 5 and "5 of 6" in warnings and "6 of 6" in warnings
    assert "check: 5 or 6" in (folder / "marks.csv").read_text("utf-8-sig")
    assert hand_in({"chosen.txt": SIX}, final=True) == hand_in(files) == (6, "")
    score, warnings = hand_in({"new.txt": FOUR})
    assert score == 6 and "4 of 6" in warnings


@pytest.mark.parametrize("sender", ["one@example.edu", "home@example.com", "Two@example.edu"])
def test_a_line_from_a_classmates_address_is_pointed_out(hand_in, folder, sender):
    key = json.loads((folder / "key.json").read_text("utf-8"))
    key["papers"][0]["contact"], key["papers"][1]["contact"] = "one@example.edu", "two@example.edu"
    (folder / "key.json").write_text(json.dumps(key))
    message = mail("Attached.", attached={"answers.txt": SIX.encode()})
    message["From"] = f"A student <{sender}>"
    score, warnings = hand_in({"a.eml": message, "b.csv": f"2026-03-02 15:00,{sender},{SIX}"})
    assert score == 6 and warnings.count("sent a line from the page of Student One") == 2 * sender.startswith("Two")


def test_a_student_has_only_one_final_answer(hand_in):
    with pytest.raises(InputError, match="only one final"):
        hand_in({"a.txt": SIX + FIVE}, final=True)


def test_the_blank_line_in_a_page_is_no_answer(hand_in):
    assert hand_in({"a.eml": mail(SIX, attached={"page.html": PAGE})}) == (6, "")
    score, warnings = hand_in({"a.eml": mail(SIX), "b.eml": mail("Corrected!", FRIDAY, attached={"page.html": PAGE})})
    assert score == 6 and "b.eml/page.html: the line from Student One is blank" in warnings


@pytest.mark.parametrize(
    "files",
    [
        {"Ada_1_assignsubmission_file/deeper/answers.txt": SIX},
        {"all.zip": zipped({"Ada_1/onlinetext.html": f"<p>{SIX[:9]}<b>{SIX[9:]}</b>", "__MACOSX/._x": b"\0"})},
        {"all.zip": zipped({"Ada/mine.ZIP": zipped({"a.txt": SIX.encode("utf-16")})})},
        {"a.eml": mail(f"> {FIVE}", attached={"answers.txt": SIX.encode()})},
    ],
)
def test_answers_are_found_in_subfolders_zips_and_attachments(hand_in, files):
    assert hand_in(files) == (6, "")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("b.zip", b"PK\x03\x04", "damaged"),
        ("b.xlsx", b"nothing", "not read"),
        ("b.pdf", b"%PDF-1.4", "copy its answer line"),
        ("b.zip", zipped({"big.txt": b" " * 2000}), "too large"),
        ("b.zip", zipped({"c.zip": zipped({"d.txt": FIVE})}), "inside more than"),
    ],
    ids=range(5),
)
def test_a_file_that_cannot_be_read_is_named_and_stops_nothing(hand_in, monkeypatch, name, content, cause):
    monkeypatch.setattr(inbox, "LARGEST_FILE", 1000)
    monkeypatch.setattr(inbox, "DEEPEST", 1)
    score, warnings = hand_in({"a.txt": SIX, name: content})
    assert score == 6 and name in warnings and cause in warnings


@pytest.mark.parametrize("limit", ["MOST_FILES", "MOST_BYTES"])
def test_too_much_is_refused_with_nothing_marked(hand_in, folder, monkeypatch, limit):
    monkeypatch.setattr(inbox, limit, 3)
    with pytest.raises(InputError, match="a part at a time"):
        hand_in({"all.zip": zipped({f"{number}.txt": SIX for number in range(4)})})
    assert not (folder / "marks.csv").exists()


def test_the_homeworks_own_files_are_not_answers(folder):
    (folder / "in.txt").write_text(SIX)
    (folder / "students").mkdir()
    (folder / "students" / "one.html").write_bytes(PAGE)
    assert [mark(folder, Inbox.of_files([folder])).warnings for _ in range(2)] == [[], []]


@pytest.mark.parametrize("between", [" ", ", ", " & ", " and ", ";", "\n> "])
def test_orders_may_be_listed_in_any_way(hand_in, between):
    assert hand_in({"a.txt": SIX.replace("+", between).upper()[1:], "b.txt": SIX}) == (6, "")


def test_an_answer_that_cannot_be_read_is_pointed_out(hand_in):
    score, warnings = hand_in({"a.txt": SIX.replace("1100", "1.100")})
    assert score == 5 and "shares of book 1" in warnings


def test_the_second_format_of_the_record_keeps_its_order(folder):
    shutil.copy(FIXTURES / "received-2.txt", folder / "received.txt")
    marks = mark(folder, Inbox.of_text("again", FOUR.replace("409feaa0", "b8814cb3")))
    assert [(each.score, each.note) for each in marks.students[:2]] == [
        (6, "the last of 3 different answers"),
        (4, "marked as final"),
    ]


@pytest.mark.parametrize(("text", "cause"), [("# format 3", "newer"), (f"# format 2\n{SIX} {{", "line 2 is damaged")])
def test_a_record_that_cannot_be_read_is_left_as_it_is(hand_in, folder, text, cause):
    (folder / "received.txt").write_text(text)
    with pytest.raises(InputError, match=cause):
        hand_in({"a.txt": SIX})
    assert (folder / "received.txt").read_text() == text
