import csv

import openpyxl
import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.teaching.takehome.roster import Student, read_roster

NAMES = ["Ada Okafor", "José Núñez"]


def read(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "roster.csv").write_bytes(text.encode(encoding))
    return read_roster(path).students


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Ada Okafor\nJosé Núñez",
        "\r\n1. Ada  Okafor \r\n\r\n2. José Núñez\r\n",
        "Name\rAda Okafor\rJosé Núñez\r",
        "Students\nAda Okafor\nJosé Núñez\n",
        "Students\n\nDesk;Full name\nFX;Ada Okafor\n;\nRates;José Núñez\n",
        "Last Name\tFirst Name\nOkafor\tAda\nNúñez\tJosé\n",
        "```csv\nName\n----\nAda Okafor\nJosé Núñez\n```\n",
        "Name,Surname\nAda,Okafor\nJosé,Núñez\n",
        "Ada Okafor <ada@example.com>\n2,José Núñez,jn@example.com\n",
    ],
)
def test_a_roster_is_read_however_it_is_laid_out(tmp_path, text, encoding):
    assert [each.name for each in read(tmp_path, text, encoding)] == NAMES


@pytest.mark.parametrize(
    "text", ["Okafor, Ada\n", '"Okafor, Ada"\n', "Name\nOkafor, Ada\n", 'Name,Desk\n"Okafor, Ada",FX']
)
def test_a_comma_in_a_name_is_kept(tmp_path, text):
    assert read(tmp_path, text) == [Student("Okafor, Ada")]


def test_a_workbook_is_read_below_its_title(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Spring class"], ["E-mail", "Student name"], ["ada@example.com", "Ada Okafor"]):
        book.active.append(row)
    book.save(path := tmp_path / "roster.xlsx")
    assert read_roster(path).students == [Student("Ada Okafor", "ada@example.com")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no students"),
        ("Name,Email\n", "no students"),
        ("Name,Desk\nAda,FX\n,Rates\n", "row 3 has no name"),
        ("Name,Desk\nOkafor, Ada,FX\n", "row 2 has more cells"),
        ("%PDF-1.4", "Save it as CSV"),
        ("x" * 200, "too long for a name"),
        ("Ada\n" * 1001, "the limit is 1,000"),
    ],
    ids=range(7),
)
def test_a_bad_roster_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


BEA, DEV = "Bea,Adler,badler@example.edu", "Dev,Chen,dchen@example.edu"
CANVAS = """{},ID,SIS User ID,SIS Login ID,{},Quiz 1 (501)
,,,,,Manual Posting
    {},,,,,10.00
"Adler, Bea",3011,S1001,badler@example.edu,Sec 1,8.50
"Chen, Dev",3012,S1002,dchen@example.edu,Sec 1,7.00
"{}",3013,,{},Sec 1,
"""
EXPORTS = {
    "canvas": (CANVAS.format("Student", "Section", "Points Possible", "Student, Test", "0f3a9c"), 3),
    "canvas in spanish": (CANVAS.format("Estudiante", "Sección", "Puntos posibles", "prueba, de", "0f3a" * 10), 3),
    "classroom": (f"First Name,Last Name,Email Address,Quiz\nDate,,,Sep 1\nPoints,,,10\n{BEA},8\n{DEV},7", 2),
    "classroom in finnish": (f"Etunimi,Sukunimi,Sähköposti,Koe\nPäivä,,,1.9.\nPisteet,,,10\n{BEA},8\n{DEV},7", 3),
    "moodle in german": (
        f"Vorname,Nachname,E-Mail-Adresse,Rollen\n{BEA},Teilnehmer/in\nEva,Falk,e@example.edu,Trainer/in\n"
        f"{DEV},Teilnehmer/in",
        1,
    ),
    "moodle in french": (f"Prénom,Nom de famille,Adresse de courriel\n{BEA}\n{DEV}\n{BEA}", 1),
    "moodle in czech": (f"Kurz\nJméno,Příjmení,E-mailová adresa,Role\n{BEA},Student\n{DEV},Student", 1),
    "with a total": (f"First,Last,Email,ID\n{BEA},1\n{DEV},2\nTotal,,,3", 1),
    "a firm's managers": (f"First,Last,Login,Role\n{BEA},Manager\n{DEV},Trader", 0),
}


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx"])
@pytest.mark.parametrize("export", EXPORTS)
def test_a_courses_export_gives_its_students_with_their_addresses(tmp_path, export, ending):
    (text, left_out), path = EXPORTS[export], tmp_path / f"roster.{ending}"
    rows, book = list(csv.reader(text.splitlines())), openpyxl.Workbook()
    if ending == "xlsx":
        for row in rows:
            book.active.append(row)
        book.save(path)
    else:
        path.write_text(text if ending == "csv" else "\n".join(map("\t".join, rows)), "utf-8")
    roster = read_roster(path)
    names = ["Adler, Bea", "Chen, Dev"] if "canvas" in export else ["Bea Adler", "Dev Chen"]
    assert roster.students == [Student(names[0], "badler@example.edu"), Student(names[1], "dchen@example.edu")]
    assert len(roster.notes) == left_out


def test_a_student_with_no_address_is_still_a_student(tmp_path):
    assert read(tmp_path, f"First,Last,Email\nAda,Okafor,\n{BEA}")[0] == Student("Ada Okafor")


def test_namesakes_that_nothing_tells_apart_are_pointed_out(tmp_path):
    (path := tmp_path / "roster.txt").write_text("1,Ada\n2,Ada\n3,Bo")
    assert [note.partition(",")[0] for note in read_roster(path).notes] == ["2 students are called Ada"]
