import openpyxl
import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.teaching.takehome.roster import Student, read_roster

NAMES = ["Ada Okafor", "José Núñez"]


def read(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "roster.csv").write_bytes(text.encode(encoding))
    return read_roster(path)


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
    assert read_roster(path) == [Student("Ada Okafor", "ada@example.com")]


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
