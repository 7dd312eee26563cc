import csv
from pathlib import Path

import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Cancel
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.orders import BUY, SELL, Order, OrderType
from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.exchange.model.published import CrossPrint, PublishedDay, with_early_marked
from crosslens.core.exchange.model.times import SECOND, clock
from crosslens.core.exchange.rules.late import late_cap
from crosslens.core.files.feeds.reader import read_symbol
from crosslens.core.files.scenarios.file import decode_scenario, encode_scenario, load_scenario
from crosslens.core.market.fitting.fit import fit_book
from crosslens.core.market.fitting.real_day import real_day
from support.feeds import real_file


def indicator(at, cross=Auction.CLOSE):
    prices = (501_000, 502_000) if at >= clock(15, 55) else (None, None)
    return Indicator(at, cross, 400_000, 30_000, ImbalanceSide.BUY, 500_100, *prices, bid=500_000, ask=500_100)


def day(first=clock(15, 50), last=clock(15, 59), **more):  # noqa: B008
    return PublishedDay("ABC", with_early_marked([indicator(at) for at in range(first, last + 1, 10 * SECOND)]), **more)


def test_the_real_close_is_the_print_or_else_a_near_price_from_the_last_minute():
    printed = day(prints=(CrossPrint(clock(16), Auction.CLOSE, 500_700, 410_000),))
    days = (printed, day(), day(last=clock(15, 58, 50)))
    assert [real_day(each, clock(15, 52)).real_close for each in days] == [500_700, 501_000, None]


def test_a_plain_fit_reads_nothing_later_than_its_time():
    whole, so_far = (fit_book(each, clock(15, 52)).scenario for each in (day(), day(last=clock(15, 52))))
    assert whole == so_far
    assert (whole.history, whole.real_close) == (day().indicators[:13], None)


def test_before_the_first_closing_indicator_the_book_is_that_of_the_first():
    with_open = PublishedDay("ABC", (indicator(clock(9, 29), Auction.OPEN), *day().indicators))
    for each in (day(), with_open):
        scenario = real_day(each, clock(15, 49, 30))
        assert (scenario.start, scenario.history) == (clock(15, 50), day().indicators[:1])
        assert scenario.notes != real_day(each, clock(15, 50)).notes


def test_data_that_starts_late_cannot_answer_for_an_earlier_time():
    with pytest.raises(InputError, match="start at 15:57"):
        real_day(day(first=clock(15, 57)), clock(15, 49, 30))


def test_a_reference_price_that_nobody_gave_is_marked():
    lone = fit_book(day(first=clock(15, 57)), clock(15, 57)).scenario.references
    whole = fit_book(day(), clock(15, 57)).scenario.references
    assert [each.assumed for each in (*lone, *whole)] == [True, True, False, False]
    assert late_cap(BUY, lone, None) == (500_100, "an assumed reference price of $50.01")
    assert late_cap(BUY, (lone[0], whole[1]), None) == (500_100, "the 15:55 reference price of $50.01")


@pytest.mark.parametrize("ending", [".toml", ".json"])
def test_the_longest_history_is_saved_whole(ending):
    each_second = [replace(indicator(at), near=501_000) for at in range(clock(15, 40), clock(16), SECOND)]
    scenario = real_day(PublishedDay("ABC", tuple(each_second)), clock(15, 59, 59))
    assert len(scenario.history) >= 600
    assert decode_scenario(encode_scenario(scenario, ending), ending) == scenario


def test_the_fixture_opens_whole():
    saved = load_scenario(Path(__file__).parents[3] / "fixtures" / "format-1-real-day.toml")
    figures = (900, 100, ImbalanceSide.BUY, 100_100, 100_200, 100_400, BUY, False, 100_000, 100_100)
    assert saved.history[1] == Indicator(clock(15, 57), Auction.CLOSE, *figures)
    assert (saved.real_close, saved.history[0].early, saved.references[0].assumed) == (100_300, True, True)


def close_after_the_quote_moves(scenario, bid, ask):
    """The close if, in the last half second, the continuous book gives way to this quote."""
    at, book = scenario.close - SECOND // 2, [each for each in scenario.events if each.type is OrderType.LIMIT]
    quote = [Order(at, side.word, side, OrderType.LIMIT, 500, price) for side, price in ((BUY, bid), (SELL, ask))]
    cross = play(scenario.adding(*(Cancel(at, each.id) for each in book), *quote)).closing_cross
    return cross.price, cross.shares


@pytest.mark.parametrize("move", [-500, 500])
@pytest.mark.parametrize(("reference", "follows"), [(500_000, 0), (500_400, 400), (500_200, 200), (500_300, 400)])
def test_a_balanced_fit_floats_with_the_quote(reference, follows, move):
    prices = {"reference": reference, "near": reference, "far": reference, "bid": 500_000, "ask": 500_400}
    balanced = Indicator(clock(15, 59), Auction.CLOSE, 400_000, 0, ImbalanceSide.NONE, **prices)
    fit = fit_book(PublishedDay("ABC", (balanced,)), balanced.at)
    assert fit.fitted == balanced
    moved = close_after_the_quote_moves(fit.scenario, 500_000 + move, 500_400 + move)
    assert moved == (500_000 + move + follows, 400_000)


@pytest.mark.parametrize("symbol", ["MSFT", "FB", "CSCO", "NVDA", "TSLA", "NFLX", "BKNG"])
def test_real_balanced_closes_print_where_their_fits_do(symbol):
    """The file has no quote for the indicator, so the end of the quote that the reference was at is given."""
    path = real_file("last-indicator-and-print-2019-01-30.csv")
    row = next(row for row in csv.DictReader(path.read_text().splitlines()) if row["symbol"] == symbol)
    real, bid, ask = read_symbol(path, symbol), parse_price(row["bid_after"]), parse_price(row["ask_after"])
    (last,), (printed,) = real.indicators, real.prints
    assert real_day(real, last.at).real_close == printed.price == parse_price(row["cross_price"])
    low = last.reference - (100 if printed.price == ask else 0)
    scenario = real_day(PublishedDay(symbol, (replace(last, bid=low, ask=low + 100),)), last.at)
    assert close_after_the_quote_moves(scenario, bid, ask) == (printed.price, last.paired)
