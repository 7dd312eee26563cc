import random

import numpy as np
import pytest
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.lanes import BOOK
from crosslens.core.exchange.model.orders import BUY, SELL, Order, OrderType, Status
from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.exchange.model.published import PublishedDay, with_early_marked
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import clock, parse_time
from crosslens.core.files.feeds.reader import read_symbol
from crosslens.core.files.scenarios.file import decode_scenario, encode_scenario
from crosslens.core.market.fitting.fit import EARLY_FIELDS, FIELDS, Difference, fit_book
from support.feeds import real_file


def published(text, at="15:56", cross=Auction.CLOSE, **day):
    """`paired imbalance side reference near far bid ask`, with a dash for an absent price."""
    paired, imbalance, side, *words = text.split()
    reference, near, far, bid, ask = (None if word == "-" else parse_price(word) for word in words)
    figures = int(paired), int(imbalance), ImbalanceSide(side), reference, near, far
    return PublishedDay("ABC", with_early_marked([Indicator(parse_time(at), cross, *figures, bid=bid, ask=ask)]), **day)


def assert_exact(day, at=None):
    """Checks the saved scenario by playing all of it, apart from the fit's own check."""
    fit = fit_book(day, at or day.indicators[0].at)
    journal = play(decode_scenario(encode_scenario(fit.scenario, ".toml"), ".toml"))
    shown = Snapshot(journal, journal.scenario.start).indicator
    names = ("cross", *(EARLY_FIELDS if fit.indicator.early else FIELDS))
    assert [getattr(shown, name) for name in names] == [getattr(fit.indicator, name) for name in names]
    assert fit.differences == ()
    assert all(journal.order_state(each).status is not Status.REJECTED for each in journal.order_events.tolist())
    assert not len(journal.trades_until(journal.scenario.start))
    return fit


def mirrored(text):
    paired, imbalance, side, *prices = text.split()
    reference, near, far, bid, ask = (word if word == "-" else f"{100 - float(word):.4f}" for word in prices)
    return " ".join([paired, imbalance, {"buy": "sell"}.get(side, side), reference, near, far, ask, bid])


KEEP_THE_QUOTE = [
    "400000 50000 buy 50.01 50.60 51.20 50.00 50.01",
    "400000 50000 buy 50.01 50.02 50.02 50.00 50.01",
    "400000 50000 buy 50.01 50.01 50.40 50.00 50.01",
    "400000 50000 buy 50.00 50.00 50.00 50.00 50.05",
    "400000 50000 buy 50.03 50.04 50.40 50.00 50.05",
    "400000 50000 buy 50.005 50.10 50.40 50.00 50.01",
    "400000 50000 buy 50.005 50.005 50.40 50.00 50.01",
    "400000 50000 buy 50.01 50.60 - 50.00 50.01",
    "400000 50000 buy 50.01 55.00 95.00 50.00 50.01",
    "400000 0 none 50.00 50.00 50.00 50.00 50.05",
    "400000 0 none 50.005 50.005 50.005 50.00 50.01",
    "1 2 buy 50.01 50.30 50.90 50.00 50.01",
    "0 2000 buy 50.01 50.30 - 50.00 50.01",
    "0 0 insufficient - - - 50.00 50.01",
    "3000000000 2000000000 buy 50.01 50.30 50.90 50.00 50.01",
]


@pytest.mark.parametrize("text", [*KEEP_THE_QUOTE, *map(mirrored, KEEP_THE_QUOTE)])
def test_each_shape_of_indicator_is_matched_within_its_own_quote(text):
    fit = assert_exact(published(text))
    assert (fit.fitted.bid, fit.fitted.ask) == (fit.indicator.bid, fit.indicator.ask)


@pytest.mark.parametrize(
    ("text", "at", "cross"),
    [
        ("90000 7000 buy 0.5012 0.5100 0.5300 0.5010 0.5012", "15:56", Auction.CLOSE),
        ("90000 7000 sell 1.00 0.9950 0.9700 1.00 1.01", "15:56", Auction.CLOSE),
        ("90000 7000 buy 50.01 - - 50.00 50.01", "15:50", Auction.CLOSE),
        ("90000 7000 buy 50.00 - - 50.00 50.09", "15:52:10", Auction.CLOSE),
        ("90000 7000 buy 50.01 50.20 50.30 50.00 50.01", "15:51:05", Auction.CLOSE),
        ("90000 7000 buy 50.01 50.20 50.30 50.00 50.01", "12:56", Auction.CLOSE),
        ("90000 7000 sell 50.01 49.20 49.20 - -", "09:28:00.36", Auction.OPEN),
        ("0 2000 buy 229.43 - - - -", "09:25:00.6", Auction.OPEN),
        ("0 2000 buy 229.43 - - - -", "09:29", Auction.OPEN),
        ("1 0 none 46.44 46.44 46.44 - -", "09:30:00.0002", Auction.OPEN),
        ("5000 700 sell 12.00 12.00 12.00 - -", "11:03:07.2", Auction.HALT),
    ],
)
def test_other_prices_times_and_crosses(text, at, cross):
    assert_exact(published(text, at, cross))


def test_the_scenario_says_what_it_is():
    fit = assert_exact(published("9000 700 buy 50.03 50.20 50.30 50.00 50.01"))
    assert (fit.scenario.origin, fit.scenario.start, fit.scenario.symbol) == (Origin.FITTED, clock(15, 56), "ABC")
    assert "one of many books that match" in fit.scenario.notes
    assert "quote moved from $50.00 to $50.01, to $50.00 to $50.03" in fit.scenario.notes


def test_depth_is_spread_so_that_larger_orders_move_the_close_further():
    scenario = fit_book(published(KEEP_THE_QUOTE[0]), clock(15, 56)).scenario

    def close(side, shares):
        return play(scenario.adding(Order(clock(15, 54), "mine", side, OrderType.MOC, shares))).closing_cross.price

    closes = [close(SELL, size) for size in (90_000, 30_000, 10_000)] + [
        close(BUY, size) for size in (1, 20_000, 60_000)
    ]
    assert closes == sorted(set(closes)) and closes[3] == 506_000


def test_the_real_displayed_book_is_kept():
    levels = [
        (BUY, 499_000, 700),
        (BUY, 500_000, 100),
        (SELL, 500_100, 300),
        (SELL, 500_500, 200),
        (SELL, 520_000, 900),
    ]
    book = np.array([(clock(15), *level) for level in levels] + [(clock(15, 57), SELL, 500_100, -300)])
    fit = assert_exact(published("9000 2000 buy 50.01 50.20 50.30 50.00 50.01", book=book))
    depth = play(fit.scenario).depth_at(fit.scenario.start)
    shown = [
        (side, *level) for side in (BUY, SELL) for level in zip(depth.prices, depth.shares[BOOK + side], strict=True)
    ]
    assert [level for level in shown if level[2]] == levels
    assert "displayed book is the real one" in fit.scenario.notes


def test_a_real_book_that_contradicts_the_figures_gives_way():
    book = np.array([(clock(15), BUY, 500_000, 100), (clock(15), SELL, 500_100, 90_000)])
    fit = assert_exact(published("9000 2000 buy 50.01 50.20 50.30 50.00 50.01", book=book))
    assert "real one" not in fit.scenario.notes


def test_figures_that_no_book_gives_name_the_field_that_differs():
    fit = fit_book(published("9000 700 buy 50.01 50.20 49.00 50.00 50.01"), clock(15, 56))
    assert [(each.field, each.published) for each in fit.differences] == [("far", "$49.00")]
    assert f"Not exact: {fit.differences[0]}" in fit.scenario.notes
    assert str(Difference("far", "$49.00", "$50.20")) == "far is $50.20, where $49.00 was published."


def test_a_midpoint_reference_beside_a_far_price_in_the_quote_is_missed_by_half_a_cent():
    fit = fit_book(published("9000 700 sell 50.005 50.00 50.00 50.00 50.01"), clock(15, 56))
    assert fit.differences == (Difference("reference", "$50.005", "$50.00"),)


def test_a_time_means_the_indicator_then_in_force_or_stamped_within_that_second():
    first = published(KEEP_THE_QUOTE[0], "15:56:00.3").indicators[0]
    day = PublishedDay("ABC", (first, replace(first, at=parse_time("15:56:01.3"), paired=5)))
    times = ("15:56", "15:56:01.2", "15:56:01", "16:30")
    assert [fit_book(day, parse_time(time)).indicator.paired for time in times] == [400_000, 400_000, 5, 5]
    with pytest.raises(InputError, match=r"no indicator by 15:55:59\. Its indicators run from 15:56:00\.3"):
        fit_book(day, clock(15, 55, 59))


def test_what_cannot_be_fitted_is_refused():
    with pytest.raises(InputError, match="no indicators for ABC"):
        fit_book(PublishedDay("ABC", ()), clock(16))
    with pytest.raises(InputError, match="Extended Trading Close"):
        fit_book(published(KEEP_THE_QUOTE[0], "16:01", Auction.EXTENDED), clock(17))


def test_any_figures_give_a_book_that_plays_and_an_honest_verdict():
    chance = random.Random(1)
    for _ in range(20):
        base = chance.choice([3, 9_999, 500_000, 1_999_999_700])
        prices = [chance.choice([None, base, base + 100, base + 150, base + 300, base - 2]) for _ in range(5)]
        shares = chance.choice([0, 1, 70_000]), chance.choice([0, 1, 900])
        at, side = chance.choice([clock(15, 51), clock(15, 59)]), chance.choice(list(ImbalanceSide))
        wanted = Indicator(at, Auction.CLOSE, *shares, side, *prices[:3], bid=prices[3], ask=prices[4])
        fit = fit_book(PublishedDay("ABC", with_early_marked([wanted])), at)
        journal = play(decode_scenario(encode_scenario(fit.scenario, ".json"), ".json"))
        assert Snapshot(journal, fit.scenario.start).indicator == fit.fitted


@pytest.mark.parametrize("symbol", ["S000", "S041", "S120"])
def test_a_sample_of_real_closes(symbol):
    day = read_symbol(real_file("closes-day478.csv"), symbol)
    for indicator in day.indicators[2::4]:
        assert_exact(day, indicator.at)


@pytest.mark.parametrize(
    ("name", "symbol"),
    [("nvda-open-imbalance.dbn.zst", "NVDA"), ("spot-open-imbalance-v2.dbn", "SPOT"), ("open-2023-08-22.itch", "MDC")],
)
def test_real_opens(name, symbol):
    day = read_symbol(real_file(name), symbol)
    for indicator in day.indicators:
        assert_exact(day, indicator.at)
