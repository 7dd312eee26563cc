import csv
import doctest
import json
import re
import tomllib
from collections import Counter
from importlib.resources import files
from pathlib import Path

import pytest

from crosslens.core import api
from crosslens.core.files.library import GROUPS, built_ins
from support.command_line import crosslens

ROOT = Path(__file__).parents[3]


def test_run_prints_one_line_of_json_for_each_file(capsys):
    status, out, _ = crosslens(capsys, "run", "nasdaq-faq", "most-shares", "--json")
    first, _ = map(json.loads, out.splitlines())
    assert (status, len(first["indicators"])) == (0, 330)
    assert first["crosses"] == [
        {"kind": "close", "at": "16:00:00", "price": "10.00", "shares": 5000, "decided_by": "C"}
    ]
    assert all(row["text"] and row["rule"] for row in first["log"])


def test_run_names_each_of_several_files(capsys):
    lines = crosslens(capsys, "run", "nasdaq-faq", "most-shares")[1].splitlines()
    assert lines[0] == "nasdaq-faq:" and "most-shares:" in lines


def test_run_for_people_under_other_rules(capsys):
    assert "Official close: $10.15, from the cross" in crosslens(capsys, "run", "nasdaq-faq", "--rules", "2016")[1]


def test_whatif(capsys):
    report = json.loads(crosslens(capsys, "whatif", "nasdaq-faq", "buy 1.5k moc", "--at", "3:52 PM", "--json")[1])
    assert (report["without"], report["with"]) == (
        {"price": "10.00", "shares": 5000},
        {"price": "10.15", "shares": 6500},
    )
    assert (report["order"]["status"], report["order"]["filled"], report["impact_bp"]) == ("filled", 1500, 150)
    assert "nobody reacts" in crosslens(capsys, "whatif", "nasdaq-faq", "buy 1 MOC", "--at", "15:52")[1]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("whatif", "nasdaq-faq", "buy lots", "--at", "15:52"), "buy 200k MOC"),
        (("whatif", "nasdaq-faq", "buy 1 MOC", "--at", "soon"), "--at: 'soon' is not a time"),
        (("whatif", "nasdaq-faq", "buy 1 MOC"), "--at"),
        (("run", "nasdaq-faq", "nasdaq-fax"), "Did you mean nasdaq-faq?"),
        (("run", "nasdaq-faq", "--rules", "1999"), "2016, 2017"),
        (("export", "nasdaq-faq", "-o", "close.docx"), ".png, .svg, .pdf, .html, .csv or .itch"),
    ],
)
def test_bad_input_is_one_message_and_status_2(capsys, words, cause):
    status, out, error = crosslens(capsys, *words)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert cause in error


@pytest.mark.parametrize(
    ("options", "rows"),
    [((), 330), (("--at", "15:50:10"), 2), (("--table", "orders"), 15), (("--table", "log", "--at", "15:40"), 8)],
)
def test_export_of_tables(capsys, tmp_path, options, rows):
    assert crosslens(capsys, "export", "nasdaq-faq", "-o", tmp_path / "x.csv", *options)[0] == 0
    assert len(list(csv.DictReader((tmp_path / "x.csv").read_text("utf-8-sig").splitlines()))) == rows


@pytest.mark.parametrize(
    ("name", "command"),
    [("orders.csv", ["export"]), ("orders.png", ["export"]), ("day.json", ["fit", "--symbol", "A", "--at", "15:55"])],
)
def test_no_command_writes_over_the_file_that_it_reads(capsys, tmp_path, name, command):
    (source := tmp_path / name).write_text(text := "side,shares\nbuy,100\n")
    (tmp_path / "sub").mkdir()
    status, _, error = crosslens(capsys, *command, source, "-o", tmp_path / "sub" / ".." / name)
    assert (status, source.read_text()) == (2, text)
    assert "it is the file being read" in error


def test_list_names_every_built_in_file(capsys):
    listed = json.loads(crosslens(capsys, "list", "--json")[1])["scenarios"]
    on_disk = {
        group: len(list(files("crosslens.resources").joinpath("scenarios", group).iterdir())) for group in GROUPS
    }
    assert Counter(row["group"] for row in listed) == on_disk
    assert all(name in crosslens(capsys, "list")[1] for name in list(built_ins())[:3])


def test_the_apis_docstring_runs_as_written():
    assert doctest.testmod(api) == (0, 4)
    with pytest.raises(api.InputError, match="expected a scenario"):
        api.run("nasdaq-faq")


def test_every_package_is_in_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = [
        path.parent.relative_to(ROOT)
        for top in ("core", "gui", "resources")
        for path in (ROOT / top).rglob("__init__.py")
    ]
    assert sorted(listed) == sorted(".".join(("crosslens", *path.parts)) for path in found)


def test_every_link_in_the_docs_leads_somewhere_and_every_page_and_picture_has_one():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}

    pages = [*ROOT.glob("docs/**/*.md")]
    links = {
        ((page.parent / (path or page.name)).resolve(), anchor)
        for page in (ROOT / "README.md", *pages)
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    }
    assert [(to, anchor) for to, anchor in links if not to.exists() or (anchor and anchor not in anchors(to))] == []
    pictures = [each for each in ROOT.glob("docs/images/*") if each.suffix in {".png", ".gif"}]
    assert {each.resolve() for each in (*pages, *pictures)} - {to for to, _ in links} == set()
