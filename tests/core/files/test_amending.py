"""Saving over a file that was written by hand."""

import codecs
import random
from pathlib import Path

import pytest
import tomli_w
from msgspec.structs import replace

from crosslens.core.exchange.model.lesson import Bookmark, Step
from crosslens.core.exchange.model.orders import BUY, Order, OrderType
from crosslens.core.exchange.model.scenario import Auxiliary
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.files.library import open_scenario
from crosslens.core.files.scenarios.file import decode_scenario, encode_scenario, reencode_scenario
from crosslens.core.files.scenarios.outline import comments_in
from crosslens.core.files.scenarios.tables import write_scenario

ROOT = Path(__file__).parents[3]
ROWS = """\
# For Tuesday.
Previous_Close = 10.0  # not a string
events = [
  # the book
  {at="15:30", do="order", side="buy", type="LIMIT", shares="2k", price=10},
  {at="15:30", do="order", side="sell", type="LIMIT", shares=100, price=10.04},

  { at = "3:52 PM", do = "order", id = "a#}", side = "sell", type = "LOC", Shares = 900, price = "10.06" }, # late
  # { at = "15:41", do = "halt" },
  { at = "15:40", do = "order", id = "fund", side = "buy", type = "MOC", shares = 800 } # early
]

# Slide 1
[[steps]]
text = '''
[not a header]
# nor a comment'''

# Slide 2
[[steps]]
at = "15:56"  # after the cut-off
text = "Two"
"""
TABLES = """\
title = 'Tables'
auxiliary.indicator_seconds = 5 # slow
bookmarks = [{ name = "One", at = "15:45" }, { name = "Two", at = "15:46" }]

# The stop
[[events]]
at = "15:00"
do = "halt"

[[steps]]
text = "Between"

[[events]]  # with no due
at = "15:10"
do = "resume"

[[events]]
at = 15:40:00
do = "order"
side = "buy"  # the fund
type = "MOC"
shares = 1_000
# The end"""
NEW = Order(parse_time("15:20"), "new", BUY, OrderType.MOC, 5)


def read(data):
    return decode_scenario(data, ".toml", "day")


def saved(text, change):
    old = text.encode() if isinstance(text, str) else text
    return reencode_scenario(change(read(old)), Path("day.toml"), old, read(old))


@pytest.mark.parametrize("text", [ROWS, TABLES])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_edit_gives_the_same_bytes(text, encoding):
    assert saved(text.encode(encoding), lambda same: same) == text.encode(encoding)


def test_only_the_value_that_changed_is_written():
    result = saved(ROWS, lambda old: old.spliced(3, replace(old.events[3], shares=950)))
    assert result.decode() == ROWS.replace("Shares = 900", "Shares = 950")


def test_windows_line_ends_and_the_byte_order_mark_are_kept():
    old = codecs.BOM_UTF8 + ROWS.replace("\n", "\r\n").encode()
    assert saved(old, lambda old: replace(old, previous_close=110_000)) == old.replace(b"10.0  #", b'"11.00"  #')


def test_a_made_up_id_is_written_once_its_row_moves():
    result = saved(ROWS, lambda old: old.adding(NEW)).decode()
    assert [event.id for event in read(result.encode()).events] == ["new", "o1", "o2", "fund", "a#}"]
    assert '  # the book\n  { at = "15:30", do = "order", side = "buy", type = "LIMIT", shares = "2k", ' in result


def test_a_step_moves_with_its_comment_and_a_removed_row_leaves_its_own():
    result = saved(ROWS, lambda old: replace(old.without_order("a#}"), steps=old.steps[::-1])).decode()
    assert '# Slide 2\n[[steps]]\nat = "15:56"  # after the cut-off\ntext = "Two"\n# Slide 1\n' in result
    assert '  # late\n  # { at = "15:41"' in result


def edited(scenario, rng):
    events, steps = list(scenario.events), list(scenario.steps)
    for count in range(rng.randint(1, 4)):
        orders = [number for number, event in enumerate(events) if type(event) is Order]
        match rng.randrange(9), orders and rng.choice(orders):
            case 0, int(number):
                del events[number]
            case 1, int(number):
                events[number] = replace(events[number], shares=777, display=None, mine=not events[number].mine)
            case 2, int(number):
                events[number] = replace(events[number], at=rng.choice(events).at)
            case 3, _:
                steps.insert(rng.randint(0, len(steps)), Step(text=f'A "new"\nstep # {count}'))
            case 4, _:
                steps = rng.sample(steps, max(len(steps) - 1, 0))
            case 5, _:
                scenario = replace(scenario, notes="x\ny", symbol="NEW", bookmarks=(Bookmark(name="m", at=NEW.at),))
            case 6, _:
                scenario = replace(scenario, auxiliary=rng.choice([None, Auxiliary(indicator_seconds=7)]))
            case _:
                at = rng.choice([NEW, *events]).at
                events.insert(rng.randint(0, len(events)), replace(NEW, id=f"new{rng.getrandbits(40)}", at=at))
    return replace(scenario, steps=tuple(steps)).with_events(events)


SAMPLES = {
    "rows": ROWS,
    "tables": TABLES,
    "ours with a comment": "# Mine\n" + encode_scenario(open_scenario("nasdaq-faq"), ".toml").decode(),
    "another writer's": tomli_w.dumps(write_scenario(open_scenario("nasdaq-faq"))),
    "empty": "events = [] # none yet",
    "every key": (ROOT / "tests/fixtures/format-1.toml").read_text("utf-8"),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_any_run_of_edits_reads_back_with_every_comment(name):
    for seed in range(15):
        rng, data = random.Random(seed), SAMPLES[name].encode()
        for _ in range(3):
            old = read(data)
            new = edited(old, rng)
            data = reencode_scenario(new, Path("day.toml"), data, old)
            assert data is not None and read(data) == new, seed
            assert sorted(comments_in(data.decode())) == sorted(comments_in(SAMPLES[name])), seed


def test_the_last_event_table_can_go():
    assert read(saved(TABLES, lambda old: replace(old, events=()))).events == ()


def test_events_as_crosslens_wrote_them_are_not_parsed_again(monkeypatch):
    monkeypatch.setattr("crosslens.core.files.scenarios.amending.read_event", None)
    old = open_scenario("typical-close")
    new = replace(old.adding(NEW), symbol="NEW")
    result = reencode_scenario(new, Path("day.toml"), b"# Mine\n" + encode_scenario(old, ".toml"), old)
    assert result == b"# Mine\n" + encode_scenario(new, ".toml")
