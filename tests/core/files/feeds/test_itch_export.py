import pytest
from itch.parser import MessageParser
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.published import journal_of
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.feeds.itch_export import encode_itch
from crosslens.core.files.feeds.reader import read_symbol
from support.books import event, order, quote, scenario
from support.feeds import saved

CLOSE = [
    *quote(),
    order("deep", "sell 900 LIMIT 10.20", display=300),
    order("hidden", "buy 500 LIMIT 10.05", display=0),
    order("b", "buy 1000 MOC"),
    order("s", "sell 600 LOC 10.00"),
    order("sweep", "buy 150 LIMIT 10.20", "15:52"),
    order("better", "buy 100 LIMIT 10.06", "15:56"),
    event("cancel", "15:57", id="better"),
]
HALT = [event("halt", "15:41"), order("m", "buy 50 MARKET", "15:42"), event("resume", "15:46")]
PAUSE = [event("pause", "15:56:30", direction="up", lower_band="9.00", upper_band="10.30")]
OPEN = [order("o1", "buy 100 MOO", "09:00"), order("o2", "sell 100 LOO 10.00", "09:00")]


def decoded(data, letter):
    return [each for each in MessageParser().parse_stream(data) if each.message_type == letter]


def test_an_independent_parser_reads_the_same_figures():
    journal = play(scenario(CLOSE, HALT, symbol="ABC", security="etp", round_lot=40))
    data = encode_itch(journal)
    assert [each.event_code for each in decoded(data, b"S")] == [b"O", b"S", b"Q", b"M", b"E", b"C"]
    (listing,) = decoded(data, b"R")
    assert (listing.stock, listing.round_lot_size, listing.etp_flag) == (b"ABC     ", 40, b"Y")
    states = [(each.timestamp, each.trading_state) for each in decoded(data, b"H")]
    assert states == [(0, b"T"), (clock(15, 41), b"H"), (clock(15, 41), b"Q"), (clock(15, 46), b"T")]
    prints = [(each.timestamp, each.cross_type, each.shares, each.cross_price) for each in decoded(data, b"Q")]
    assert prints == [(clock(15, 46), b"H", 50, 101_000), (clock(16), b"C", 1_000, 102_000)]
    last = decoded(data, b"I")[-1]
    assert (last.timestamp, last.paired_shares, last.imbalance_shares) == (clock(15, 59, 59), 600, 400)
    assert (last.imbalance_direction, last.cross_type, last.variation_indicator) == (b"B", b"C", b"L")
    assert (last.current_reference_price, last.near_price, last.far_price) == (101_000, 102_000, 0)
    assert len(decoded(data, b"I")) == len(journal.record.indicators)
    adds = [(each.buy_sell_indicator, each.shares, each.price) for each in decoded(data, b"A")]
    assert adds[:3] == [(b"B", 100, 100_000), (b"S", 100, 101_000), (b"S", 300, 102_000)]


@pytest.mark.parametrize("more", [[], HALT, PAUSE, OPEN, [event("halt", "15:41"), event("resume", "15:49:59")]])
@pytest.mark.parametrize("settings", [{}, {"rules": "2017"}, {"rules": "2019"}])
def test_reading_it_back_gives_the_same_indicators_and_quotes(tmp_path, more, settings):
    journal = play(scenario(CLOSE, more, **settings))
    day = read_symbol(saved(tmp_path, encode_itch(journal)), "DEMO")
    traded = [(cross.price, cross.shares) for cross in journal.record.crosses if cross.shares]
    assert day.warnings == ()
    # The feed has no field for the market side.
    assert list(day.indicators) == [replace(each, market=None) for each in journal.record.indicators]
    assert [(each.price, each.shares) for each in day.prints] == traded
    replayed = journal_of(day)
    for time in range(clock(15, 30), clock(16, 1), clock(0, 1)):
        assert replayed.depth_at(time).quote() == journal.depth_at(time).quote()
    assert read_symbol(saved(tmp_path, encode_itch(replayed)), "DEMO").prints == day.prints


def test_it_stops_at_the_time_asked_for():
    data = encode_itch(play(scenario(CLOSE)), until=clock(15, 55))
    assert (len(decoded(data, b"I")), decoded(data, b"Q")) == (31, [])


def test_a_level_larger_than_a_message_holds_is_split(tmp_path):
    journal = play(scenario([order(f"b{number}", "buy 999999999 LIMIT 10.00") for number in range(5)]))
    assert sum(each.shares for each in decoded(encode_itch(journal), b"A")) == 5 * 999_999_999


def test_a_symbol_that_does_not_fit_is_refused():
    with pytest.raises(InputError, match="at most 8 ASCII"):
        encode_itch(play(scenario(CLOSE, symbol="NINECHARS")))
