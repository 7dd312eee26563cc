"""The report is built a column at a time, and must say what the journal says a row at a time."""

from random import Random

import msgspec
import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.times import format_time
from crosslens.core.files.library import DEFAULT, open_scenario
from crosslens.core.files.reports.run import log_report, orders_report, price_text, run_json, run_report
from support.books import scenario
from support.wild import wild_scenario


@pytest.mark.parametrize("seed", range(60))
def test_the_tables_equal_the_journal_at_any_time(seed):
    journal = play(wild_scenario(seed), every_indicator=False)
    for until in (0, Random(seed).choice([0, *(each.at for each in journal.scenario.events)]), journal.record.end):
        snapshot, entries = Snapshot(journal, until), map(journal.entry, range(journal.log_count(until)))
        assert [tuple(row.values()) for row in log_report(journal, until)] == [
            (format_time(each.at), each.id, each.text, each.rule, each.reason.name, each.reason.kind)
            for each in entries
        ]
        for row, event in zip(orders_report(journal, until), snapshot.entered_orders().tolist(), strict=True):
            state = snapshot.order_state(event)
            expected = {
                "id": state.order.id,
                "at": format_time(state.order.at),
                "limit": price_text(state.limit),
                "status": state.status.word,
                "filled": state.filled,
                "price": price_text(state.price),
                "average_price": price_text(journal.average_price(event, until)),
                "reason": state.text,
                "reason_name": state.reason.name,
                "rule": state.rule,
            }
            assert {key: row[key] for key in expected} == expected


@pytest.mark.parametrize("book", [scenario(), open_scenario(DEFAULT)])
def test_the_json_in_pieces_is_the_report(book):
    journal = play(book)
    assert b"".join(run_json(journal)) == msgspec.json.encode(run_report(journal))
