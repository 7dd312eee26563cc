import pickle

import numpy as np
import pytest

from crosslens.core.exchange.journal.published import journal_of, settings_of
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.published import CrossPrint, PublishedDay, with_early_marked
from crosslens.core.exchange.model.times import clock, parse_time


def indicator(at, near=None, cross=Auction.CLOSE):
    return Indicator(parse_time(at), cross, 900, 100, ImbalanceSide.BUY, 100_000, near, near)


def test_a_published_day_replays():
    indicators = indicator("09:29", 99_000, Auction.OPEN), indicator("15:50"), indicator("15:55", 100_500)
    prints = (
        CrossPrint(clock(9, 30), Auction.OPEN, 99_100, 50),
        CrossPrint(clock(16) + 5, Auction.CLOSE, 100_400, 1_000),
    )
    book = np.array([(clock(15), 0, 99_900, 100), (clock(15), 1, 100_000, 200), (clock(15, 52), 1, 100_000, -200)])
    day = PublishedDay("ABC@2024-01-02", indicators, prints, book)
    journal = pickle.loads(pickle.dumps(journal_of(day)))
    moments = [Snapshot(journal, time) for time in (clock(9), clock(15), clock(15, 52), journal.record.end, clock(15))]
    assert [each.depth.quote() for each in moments] == [
        (None, None),
        (99_900, 100_000),
        *[(99_900, None)] * 2,
        (99_900, 100_000),
    ]
    assert [each.indicator for each in moments[:4]] == [None, *indicators]
    assert [each.printed for each in moments[:4]] == [None, prints[0], None, prints[1]]
    assert (journal.scenario.symbol, journal.last_nasdaq_sale(clock(12))) == ("ABC", 99_100)
    assert [day.last_near_before(each) for each in prints] == [99_000, 100_500]


def test_a_day_with_nothing_in_it_still_replays():
    journal = journal_of(PublishedDay("ABC", ()))
    moment = Snapshot(journal, journal.record.end)
    assert (moment.indicator, moment.printed, moment.auction_book.near.price) == (None, None, None)
    assert (len(journal.order_events), journal.log_count(moment.time)) == (0, 0)


@pytest.mark.parametrize(
    ("indicators", "close", "rules", "early"),
    [
        ([indicator("15:54:50"), indicator("15:55")], "16:00", "2025", [True, False]),
        ([indicator("15:50"), indicator("15:50:05", 100_500)], "16:00", "2017", [False, False]),
        ([indicator("12:54:50"), indicator("12:55")], "13:00", "2025", [True, False]),
        ([indicator("14:20"), indicator("14:25")], "14:30", "2025", [True, False]),
        ([indicator(at, cross=Auction.OPEN) for at in ("09:27:50", "09:28")], "16:00", "2025", [True, False]),
        ([indicator("09:00", cross=Auction.HALT)], "16:00", "2025", [False]),
    ],
)
def test_the_times_tell_the_close_the_rules_and_which_indicators_are_early(indicators, close, rules, early):
    day = PublishedDay("ABC", with_early_marked(indicators))
    assert (settings_of(day).close, settings_of(day).rules) == (parse_time(close), rules)
    assert [each.early for each in day.indicators] == early
