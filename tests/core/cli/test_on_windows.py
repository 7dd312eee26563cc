"""The command line under what Windows does differently: code pages, unexpanded patterns, pipes and no console."""

import errno
import io
import sys

import pytest

from crosslens.core.cli.main import run_command_line
from crosslens.core.files.library import built_ins
from support.command_line import crosslens

SELL = ("whatif", "nasdaq-faq", "sell 5k MOC", "--at", "15:52")


def redirected(monkeypatch, encoding, *words):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, newline="\n")
    monkeypatch.setattr(sys, "stdout", stream)
    assert run_command_line([str(word) for word in words], None, None) == 0
    return stream.buffer.getvalue()


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_minus_sign_survives_a_code_page(monkeypatch, encoding):
    whole = redirected(monkeypatch, "utf-8", *SELL).decode()
    plain = redirected(monkeypatch, encoding, *SELL).decode("ascii")
    assert "−" in whole and "\\" not in plain and "?" not in plain
    assert plain.count("-") == sum(map(whole.count, "-−–—"))


def test_json_stays_utf_8_and_other_output_loses_no_letter(monkeypatch, tmp_path):
    path = tmp_path / "a.toml"
    order = '{at = "15:40", do = "order", id = "Łódź", side = "buy", type = "MOC", shares = 100}'
    path.write_text(f'format = 1\ntitle = "Łódź −5"\nevents = [{order}]\n', "utf-8")
    assert "Łódź".encode() in redirected(monkeypatch, "cp1252", "run", path, "--json")
    assert "\\u0141ód\\u017a -5" in redirected(monkeypatch, "cp1252", "run", path).decode("cp1252")


def test_patterns_are_expanded_in_order(capsys, tmp_path):
    (folder := tmp_path / "week [1]").mkdir()
    for name, source in (("b.toml", "nasdaq-faq"), ("a.toml", "most-shares")):
        (folder / name).write_bytes(built_ins()[source].file.read_bytes())
    named = crosslens(capsys, "run", folder / "a.toml", folder / "b.toml", "nasdaq-faq")
    assert named[0] == 0
    for pattern in ("*.toml", "?.toml"):
        assert crosslens(capsys, "run", folder / pattern, "nasdaq-faq") == named


@pytest.mark.parametrize("words", [["run"], ["mark", "week1"]])
def test_a_pattern_that_matches_nothing_is_named(capsys, tmp_path, words):
    status, _, error = crosslens(capsys, *words, tmp_path / "*.txt")
    assert status == 2 and "*.txt: no file matches" in error


def test_a_program_with_no_console_runs(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert [run_command_line(words, None, None) for words in (["list", "--json"], ["run", "absent.toml"])] == [0, 2]
    sys.stdout.close()
    sys.stderr.close()


def test_a_reader_that_has_had_enough_is_no_error(monkeypatch, tmp_path):
    def closed(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr("crosslens.core.cli.run.list_built_ins", closed)
    with (tmp_path / "out").open("w", encoding="utf-8") as stream:
        monkeypatch.setattr(sys, "stdout", stream)
        monkeypatch.setattr(sys, "platform", "linux")
        with pytest.raises(OSError, match="Invalid argument"):
            run_command_line(["list"], None, None)
        monkeypatch.setattr(sys, "platform", "win32")
        assert run_command_line(["list"], None, None) == 0
