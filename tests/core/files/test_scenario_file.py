import os
import subprocess
import sys

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Halt
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.files import limits
from crosslens.core.files.scenarios import tables as scenario_tables
from crosslens.core.files.scenarios.file import load_scenario, save_scenario

TOML = """title = "Café [[[[[[[[[ a.b.c.d.e.f.g.h.i" # it's {{{{{{{{{
notes = '''
"[[[[[[[[[ '' '''
events = [{ at = 15:50:00, do = "order", side = "BUY", type = "loc", shares = "1,500", price = 10.1 }]
"""
JSON = r"""{"title": "Café [[[[[[[[[ a.b.c.d.e.f.g.h.i", "notes": "\"[[[[[[[[[ '' ",
"events": [{"at": "3:50 PM", "do": "order", "side": "buy", "type": "LOC", "shares": 1500, "price": 10.1}]}
"""
ORDER = 'at = "15:50", do = "order", id = "a", side = "buy", type = "LOC"'
JSON_ORDER = '"at": "15:50", "do": "order", "id": "a", "side": "buy", "type": "LOC"'


def load(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_scenario(path)


def refusal(folder, name, content):
    with pytest.raises(InputError) as caught:
        load(folder, name, content)
    assert str(caught.value).startswith(str(folder / name))
    assert len(str(caught.value)) < len(str(folder)) + 300
    return str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_as_any_editor_saves_it(tmp_path, encoding, line_end):
    toml = load(tmp_path, "a.TOML", TOML.replace("\n", line_end).encode(encoding))
    assert toml == load(tmp_path, "a.json", JSON.replace("\n", line_end).encode(encoding))
    assert toml.title.startswith("Café")
    assert str(toml.events[0]) == "buy 1,500 LOC @ $10.10"


BAD_TOML = [
    (" \n", "it is empty"),
    ("# nothing\n", "holds no scenario"),
    ("format = 2\nnew_key = 1", "Upgrade"),
    ("events = []\ntitle = “a”", "straight quotes"),
    ("events =\u00a0[]", "no-break"),
    ("events = []\nevents = []", "not valid TOML"),
    ('events = []\ntitle = "\\ud800"', "not valid TOML"),
    ("events = []\nprevious_close = nan", "previous_close: 'NaN' is not a price"),
    ("events = []\nprevious_close = inf", "is not a price"),
    ("events = []\nprevious_close = 1e999999999", "is not a price"),
    ("events = []\nprevious_close = 1e99999999999999999999999", "far out of range"),
    ("events = []\nprevious_close = 200000.01", "$200,000"),
    ("events = []\ntitle = 0x" + "f" * 900, "is not text"),
    ("events = []\nround_lot = " + "9" * 5000, "over 1,000 characters"),
    ("events = []\n[auxiliary]\nindicator_seconds = 0", "must be from 1"),
    (f"events = [{{ {ORDER}, shares = -5, price = 1 }}]", "event 1 (id 'a'): shares: shares must be from 1"),
    (f"events = [{{ {ORDER}, shares = 1_000_000_000, price = 1 }}]", "999,999,999"),
    (f"events = [{{ {ORDER}, shares = true, price = 1 }}]", "not a number of shares"),
    (f"events = [{{ {ORDER}, shares = 5 }}]", "needs a price"),
    (f"events = [{{ {ORDER}, shares = 5, price = 1, prise = 1 }}]", "Did you mean price?"),
    ("events = [" + f"{{ {ORDER}, shares = 5, price = 1 }}," * 2 + "]", "event 2: duplicate id"),
    ("events = " + "[" * 9 + "]" * 9, "nested more than 8"),
    ("events = " + "{a=" * 5000, "nested more than 8"),
    ("a." * 5000 + "a = 1", "nested more than 8"),
    ("[" + '"a" . ' * 5000 + "a]", "nested more than 8"),
    ("".join(f"[t{n}]\n" for n in range(30_000)), "named tables"),
    ("events = []\n" + '[[steps]]\ntext = "a"\n' * 1001, "1,001 steps"),
]
BAD_JSON = [
    ("[]", "holds no scenario"),
    ('{"events": [],\n"previous_close": NaN}', "(at line 2)"),
    ('{"events": [], "previous_close": 1e999999999}', "is not a price"),
    ('{"events": [], "round_lot": ' + "9" * 5000 + "}", "out of range"),
    ('{"events": [], "title": "\\ud800"}', "not valid JSON"),
    ('{"events": [], "events": []}', "'events' is given twice"),
    ('{"events": [], "auxiliary": {"cancel_ends": "15:45", "cancel_ends": "15:46"}}', "given twice"),
    (f'{{"events": [{{{JSON_ORDER}, "price": 1, "shares": 5, "shares": 6}}]}}', "event 1: the key 'shares' is given"),
    (f'{{"events": [{{{JSON_ORDER}, "price": 1, "shares": 5}}, {{"a": 1, "a": 2}}]}}', "event 2: the key"),
    ('{"events": [{"at": "15:50", "do": "cancel", "id": "a", "shares": 1}]}', "unknown key 'shares'"),
    ('{"events": {}}', "must be a list"),
    ('{"events": [[' + "1.5," * 100_001 + "1]]}", "over 100,000 entries"),
    ('{"title": "\\\\", "events": ' + "[" * 100_000, "nested more than 8"),
]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        pytest.param(name, *case, id=f"{name}-{case[1]}")
        for name, cases in (("a.toml", BAD_TOML), ("a.json", BAD_JSON))
        for case in cases
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(tmp_path, name, content, cause):
    assert cause in refusal(tmp_path, name, content)


@pytest.mark.parametrize("chunk", [1, 2, 3, 7])
def test_strings_are_followed_across_the_pieces_in_which_a_file_is_checked(tmp_path, monkeypatch, chunk):
    monkeypatch.setattr(limits, "_CHUNK", chunk)
    monkeypatch.setattr(limits, "_STRINGS_AT_ONCE", chunk)
    assert load(tmp_path, "a.json", JSON) == load(tmp_path, "a.toml", TOML)
    assert "nested" in refusal(tmp_path, "b.json", '["\\\\\\"\\\\", ' + "[" * 8)


@pytest.mark.parametrize(("name", "size"), [("a.toml", 20_000_001), ("a.json", 200_000_001)])
def test_a_file_over_the_size_limit_is_not_read(tmp_path, monkeypatch, name, size):
    with (tmp_path / name).open("wb") as file:
        file.truncate(size)
    monkeypatch.setattr(type(tmp_path), "read_bytes", None)
    with pytest.raises(InputError, match=f"{name}: it is too large: the limit is {size // 10**6} MB"):
        load_scenario(tmp_path / name)


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory with RLIMIT_AS")
def test_files_built_to_exhaust_memory_are_refused_under_a_cap(tmp_path):
    contents = {
        "one-over.json": b'{"events":[' + b"{}," * 1_000_000 + b"{}]}",
        "many.json": b'{"events":[' + b"{}," * 15_000_000 + b"{}]}",
        "many.toml": b"events=[" + b"{}," * 6_000_000 + b"]",
        "number.toml": b"events=" + b"1" * 19_000_000,
        "dotted.toml": b"a." * 9_000_000 + b"a=1",
    }
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    script = """
import gc, pathlib, resource, sys
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.exchange.model.errors import InputError
in_use = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 200_000_000,) * 2)
for name in sys.argv[1:]:
    try:
        load_scenario(pathlib.Path(name))
    except InputError as error:
        print(error)
    gc.collect()  # The cap is for each file, and the last one's traceback may still hold its bytes.
"""
    paths = [str(tmp_path / name) for name in contents]
    lines = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, text=True, check=True).stdout
    causes = ["1,000,001 events", "1,000,000 events", "1,000,000 events", "1,000 characters", "nested"]
    for line, path, cause in zip(lines.splitlines(), paths, causes, strict=True):
        assert line.startswith(path)
        assert cause in line


def test_a_folder_and_a_missing_file_are_refused(tmp_path):
    (tmp_path / "a.toml").mkdir()
    with pytest.raises(InputError, match="it is a folder"):
        load_scenario(tmp_path / "a.toml")
    with pytest.raises(InputError, match=r"b\.toml: cannot be read"):
        load_scenario(tmp_path / "b.toml")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "a.json")
    with pytest.raises(InputError, match="a pipe or a device"):
        load_scenario(tmp_path / "a.json")


@pytest.mark.skipif(sys.platform != "linux", reason="needs file names that are not text")
def test_a_file_name_that_is_not_text_gives_a_title_that_can_be_saved(tmp_path):
    assert load(tmp_path, "caf\udce9.toml", "events = []").title == "caf?"


@pytest.mark.parametrize("name", ["a.toml", "a.json"])
def test_what_could_not_be_opened_again_is_not_saved(tmp_path, monkeypatch, name):
    with pytest.raises(InputError, match="not saved: a text holds half a character"):
        save_scenario(Scenario(title="\ud800"), tmp_path / name)
    monkeypatch.setattr(scenario_tables, "MAX_EVENTS", 1)
    with pytest.raises(InputError, match="not saved: it has 2 events"):
        save_scenario(Scenario((Halt(0), Halt(1))), tmp_path / name)
    monkeypatch.setitem(limits.SIZE_LIMITS, name[1:], 10)
    with pytest.raises(InputError, match="not saved: it is too large"):
        save_scenario(Scenario(), tmp_path / name)
    assert not list(tmp_path.iterdir())
