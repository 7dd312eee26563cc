import csv
import math
import runpy
from itertools import pairwise
from pathlib import Path

import msgspec
import pytest
from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.prices import MAX_PRICE, parse_price
from crosslens.core.exchange.model.times import HOUR, SECOND, parse_time
from crosslens.core.market.forecast import forecast_close
from crosslens.core.market.forecast.coefficients import shipped
from crosslens.core.market.forecast.liquidity import PRINTS_SEEN_AT
from support.feeds import real_file
from support.forecast_scoring import JUDGED_AT, Trial, score

ROOT = Path(__file__).parents[4]
FIRST, FULL, CLOSE = map(parse_time, ("15:50", "15:55", "16:00"))


def indicator(time, **changes):
    at = parse_time(time) if isinstance(time, str) else time
    near = 500_300 if at >= FULL else None
    usual = Indicator(at, Auction.CLOSE, 400_000, 40_000, ImbalanceSide.BUY, 500_000, near, bid=499_900, ask=500_100)
    return replace(usual, **changes)


def wandering(step=1, swing=200):
    moves = {second: round(swing * math.sin(second // 10)) for second in range(0, 600, step)}
    return [indicator(FIRST + at * SECOND, bid=499_900 + move, ask=500_100 + move) for at, move in moves.items()]


def alone(each, until=None, is_etp=False):
    return forecast_close([each], each.at, CLOSE, until and parse_time(until), is_etp=is_etp)


def unquoted(**changes):
    return indicator("15:54:50", **({"bid": None, "ask": None, "imbalance": 0} | changes))


def half_width_bp(forecast):
    return math.log(forecast.high / forecast.low) * 5_000


def width(forecast):
    return forecast.high - forecast.low


def test_there_is_no_forecast_without_a_closing_price():
    unpriced = indicator("15:51", reference=None, bid=None, ask=None)
    for indicators in ([], [indicator("15:53")], [indicator("09:28", cross=Auction.OPEN)], [unpriced]):
        assert forecast_close(indicators, parse_time("15:52"), CLOSE) is None


def test_it_reads_nothing_later_than_its_time():
    day = wandering()
    assert forecast_close(day, day[400].at, CLOSE) == forecast_close(day[:401], day[400].at, CLOSE)
    assert forecast_close(day, day[400].at, CLOSE) != forecast_close(day[:400], day[400].at, CLOSE)


def test_every_second_has_a_range_and_none_jumps():
    day = wandering()
    widths = [width(forecast_close(day, each.at, CLOSE)) for each in day]
    assert all(0.85 < later / earlier < 1.15 for earlier, later in pairwise(widths[20:]))
    assert widths[10] > 2 * widths[480] > 2 * widths[-1] > 0


def test_a_feed_every_second_and_one_every_ten_agree():
    at = parse_time("15:57")
    assert forecast_close(wandering(1), at, CLOSE) == forecast_close(wandering(10), at, CLOSE)


def test_a_restless_quote_widens_the_range():
    calm, restless = (forecast_close(wandering(swing=swing), FULL, CLOSE) for swing in (0, 1_000))
    assert width(restless) > 2 * width(calm)


def test_an_early_close_is_forecast_like_any_other():
    early = [replace(each, at=each.at - 3 * HOUR) for each in wandering()]
    assert forecast_close(early, FULL - 3 * HOUR, CLOSE - 3 * HOUR) == forecast_close(wandering(), FULL, CLOSE)


def test_the_median_leans_with_the_imbalance():
    buy, sell = alone(indicator("15:57")), alone(indicator("15:57", side=ImbalanceSide.SELL, near=499_700))
    assert sell.median < 500_000 < buy.median


def test_a_far_off_near_price_is_believed_only_once_late_orders_have_ended():
    early, late, last = (alone(indicator(time, near=510_000)) for time in ("15:55", "15:58:30", "15:59:59"))
    assert width(early) == pytest.approx(width(alone(indicator("15:55"))), abs=5)
    assert early.high < 503_000 < late.low and late.median > 509_000 and last.median == 510_000


def test_the_near_price_ahead_starts_from_the_one_now():
    now = indicator("15:55", near=505_000)
    same, soon, last = (alone(now, until) for until in ("15:55", "15:55:05", "15:59"))
    assert (same.low, same.high) == (505_000, 505_000)
    assert last.high < soon.median < 505_000
    assert width(last) < width(alone(now, "16:00")) < width(alone(now))
    with pytest.raises(InputError, match="15:54:00"):
        alone(now, "15:54")


@pytest.mark.parametrize(
    ("changes", "count"),
    [({}, 1), ({"bid": None}, 2), ({"ask": 400_000}, 2), ({"near": None}, 2), ({"reference": None}, 2)],
)
def test_each_missing_figure_is_owned_up_to(changes, count):
    assert len(alone(indicator("15:58", **changes)).assumed) == count
    assert forecast_close(wandering(), parse_time("15:58"), CLOSE).assumed == ()


def test_a_near_price_under_older_rules_is_given_no_weight():
    old, new = alone(indicator("15:52", near=520_000)), alone(indicator("15:52"))
    assert (old.low, old.high, len(old.assumed)) == (new.low, new.high, len(new.assumed) + 1)


@pytest.mark.parametrize("time", ["15:30", "15:50", "15:54:55", "15:57:55", "15:58:55", "15:59", "15:59:59", "16:00"])
@pytest.mark.parametrize("price", [1, 4_321, 10_000, MAX_PRICE])
@pytest.mark.parametrize("near", [None, 1, MAX_PRICE])
def test_quantiles_are_ordered_prices_whatever_is_published(time, price, near):
    each = indicator(time, reference=price, near=near, bid=None, paired=0)
    for until in (None, time, "16:00"):
        prices = [alone(each, until).quantile(p) for p in (1e-300, 0.001, 0.05, 0.3, 0.5, 0.7, 0.95, 1 - 1e-12)]
        assert prices == sorted(prices) and prices[0] >= 1 and prices[-1] <= MAX_PRICE


def test_a_stock_under_a_dollar_gets_a_range_in_its_own_ticks():
    low, median, high = alone(indicator("15:57", reference=4_320, near=4_322, bid=4_315, ask=4_325)).in_ticks()
    assert 4_200 < low < median < high < 4_450 and high % 100


def test_a_thinner_or_cheaper_stock_gets_a_wider_band():
    liquid, thin = unquoted(), unquoted(paired=1_000)
    cheap = unquoted(paired=100_000, reference=5_000)
    assert 1.5 * half_width_bp(alone(liquid)) < half_width_bp(alone(thin)) < half_width_bp(alone(cheap)) / 1.5


def test_a_lone_indicator_at_the_time_of_the_prints_gets_the_band_that_was_fitted_to_them():
    bands, quoted = shipped().bands, unquoted(bid=499_500, ask=500_500)
    assert quoted.at == CLOSE - PRINTS_SEEN_AT * SECOND
    assert half_width_bp(alone(unquoted())) == pytest.approx(bands.unquoted(20e6, 50), rel=1e-3)
    assert half_width_bp(alone(quoted)) == pytest.approx(bands.quoted(20e6, 50, 20), rel=1e-3)


def test_a_liquid_etp_gets_a_narrower_band_than_a_stock_but_not_than_the_whole_market():
    etp, stock = (half_width_bp(alone(unquoted(), is_etp=is_etp)) for is_etp in (True, False))
    assert shipped().moves.market_move < etp < 0.6 * stock


def test_a_stub_quote_does_not_run_away_with_the_forecast():
    forecast = alone(indicator("15:52", bid=100, ask=999_900))
    assert 485_000 < forecast.low < forecast.high < 515_000


@pytest.mark.parametrize("is_etp", [False, True])
def test_the_band_of_a_close_reaches_a_tick_each_way(is_etp):
    last = indicator("15:59:59", reference=12_000, near=12_000, bid=12_000, ask=12_100, paired=50_000_000)
    assert width(alone(last, is_etp=is_etp)) >= 200


@pytest.mark.parametrize(
    ("changes", "starts"),
    [
        ({}, []),
        ({"bid": 499_900, "ask": 500_100}, []),
        ({"paired": 2_000}, ["Little is paired"]),
        ({"paired": 2_000, "bid": 499_900, "ask": 500_100}, ["Little is paired"]),
        ({"paired": 0}, ["Almost nothing is paired"]),
        ({"paired": 9_000_000, "reference": 9_000}, ["A low price"]),
        ({"bid": 499_000, "ask": 501_000}, ["A wide quote"]),
        ({"bid": 400_000, "ask": 600_000}, ["A very wide quote"]),
        ({"imbalance": 1_600_000}, ["The imbalance is 4 or more times the paired shares"]),
    ],
)
def test_a_stock_beyond_the_evidence_gets_a_warning(changes, starts):
    assert [each.partition(":")[0] for each in alone(unquoted(**changes)).warnings] == starts


def test_an_etp_gets_a_warning():
    assert [each.partition(":")[0] for each in alone(unquoted(paired=2_000), is_etp=True).warnings] == ["An ETP"]


def test_the_far_price_has_no_say():
    assert alone(indicator("15:58", far=MAX_PRICE)) == alone(indicator("15:58"))


@pytest.mark.parametrize("p", [0, 1, math.nan])
def test_a_probability_must_lie_between_0_and_1(p):
    with pytest.raises(InputError):
        alone(indicator("15:58")).quantile(p)


def test_the_score_of_a_hit_and_a_miss():
    found = score([Trial("a", 600, -4, 1, 6, 3, 5), Trial("a", 600, -4, 1, 6, -7, 5)])
    assert (found.coverage, found.error, found.reference_error) == (0.5, 5, 5)
    assert (found.interval, found.flat_interval) == (10 + 20 * 3 / 2, 10 + 20 * 2 / 2)


@pytest.fixture(scope="module")
def record():
    return runpy.run_path(str(ROOT / "tests/benchmarks/forecast_record.py"))["Record"](real_file(""))


def test_it_meets_its_targets_on_days_left_out(record):
    trials = record.on_days
    pooled, by_time = score(trials), [score([each for each in trials if each.start == at]) for at in JUDGED_AT]
    assert 0.85 <= pooled.coverage <= 0.96 and pooled.interval <= 0.9 * pooled.flat_interval
    assert all(each.error <= 1.05 * each.reference_error for each in by_time)
    assert by_time[-1].error <= 0.7 * by_time[-1].reference_error


@pytest.mark.parametrize("given", ["unquoted", "quoted"])
def test_it_meets_its_targets_on_prints_left_out(record, given):
    scores = {name: score(trials) for name, trials in getattr(record, given).items()}
    stocks = scores["All stocks"]
    assert 0.84 <= stocks.coverage <= 0.96 and stocks.interval <= 0.9 * stocks.flat_interval
    assert [name for name, each in scores.items() if each.coverage < 0.78] == []


def test_the_last_indicators_of_another_year_hold_as_many_prints_as_the_docs_say():
    sides = {"B": ImbalanceSide.BUY, "S": ImbalanceSide.SELL, "N": ImbalanceSide.NONE}
    with real_file("last-indicator-and-print-2019-01-30.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["side"] in sides]

    def holds(row):
        figures = int(row["paired"]), int(row["imbalance"]), sides[row["side"]]
        prices = parse_price(row["reference"]), parse_price(row["near"])
        forecast = alone(Indicator(parse_time(row["noii_time"]), Auction.CLOSE, *figures, *prices))
        return forecast.low <= parse_price(row["cross_price"]) <= forecast.high

    assert f"holds {sum(map(holds, rows))} of {len(rows)} prints" in (ROOT / "docs/reference/forecast.md").read_text(
        "utf-8"
    )


def test_the_docs_give_the_measured_record(record):
    page = (ROOT / "docs/reference/forecast.md").read_text("utf-8")
    assert [table for table in record.tables() if table not in page] == []


def test_the_shipped_coefficients_are_the_fitted_ones(record):
    def numbers(part):
        if isinstance(part, msgspec.Struct):
            part = msgspec.structs.astuple(part)
        return [number for each in part for number in numbers(each)] if isinstance(part, tuple) else [float(part)]

    assert numbers(shipped()) == pytest.approx(numbers(record.model), rel=1e-4, abs=2e-4)
