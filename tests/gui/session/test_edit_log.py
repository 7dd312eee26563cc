import struct
import zlib
from pathlib import Path

import pytest
from msgspec import msgpack
from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Halt
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.files.library import open_scenario
from crosslens.gui.session.edit_log import EditLog, recover
from support.released import RELEASE, corrected, figures, released, saved_scenario


def test_each_edit_is_appended_small_and_a_torn_one_is_passed_over(tmp_path):
    log, first = EditLog(tmp_path / "x.edits"), open_scenario("typical-close")
    second = first.adding(Halt(parse_time("15:52")))
    third = replace(second.spliced(5), rules="2017")
    sizes = []
    for scenario in (first, second, third):
        log.append(scenario, tmp_path / "mine.toml")
        sizes.append(log.path.stat().st_size)
        assert recover(log.path)[:2] == (scenario, tmp_path / "mine.toml")
    assert sizes[2] - sizes[0] < sizes[0] / 10
    log.path.write_bytes(log.path.read_bytes()[:-3])
    assert recover(log.path)[0] == second
    log.path.write_bytes(b"\0" * 64)
    with pytest.raises(InputError, match="no edit that can be read"):
        recover(log.path)


def test_a_released_log_is_recovered_whole_and_plays_to_the_same_figures(tmp_path):
    name = "recovered.toml"  # What the release saved after the log's last edit.
    saved = saved_scenario(name, tmp_path)
    recovered, file, *_ = recover(RELEASE / "recovery.edits")
    assert file == Path("/lessons/café.toml")
    assert replace(recovered, events=()) == replace(saved, events=())
    orders, saved_orders = ([event for event in each.events if type(event) is Order] for each in (recovered, saved))
    assert orders == saved_orders
    assert figures(recovered, released()[name]["what_ifs"]) == corrected(name)


def test_a_round_lot_of_100_is_kept_only_where_it_was_asked_for(tmp_path):
    log, asked = EditLog(tmp_path / "x.edits"), replace(open_scenario("nasdaq-faq"), round_lot=100)
    log.append(asked, None)
    assert recover(log.path)[0] == asked
    # The first release wrote no version, and 100 for every scenario that gave no round lot.
    record = msgpack.encode({"path": None, "kept_before": 0, "kept_after": 0, "changed": asked})
    log.path.write_bytes(struct.pack("<II", len(record), zlib.crc32(record)) + record)
    assert recover(log.path)[0] == replace(asked, round_lot=None)
