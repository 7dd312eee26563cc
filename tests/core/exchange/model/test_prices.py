import pytest

from crosslens.core.exchange.model import prices
from crosslens.core.exchange.model.errors import InputError


@pytest.mark.parametrize(
    ("value", "price"),
    [(10.1, 101_000), ("$10.02", 100_200), ("10,02 $", 100_200), ("0.0001", 1), ("$200,000.00", prices.MAX_PRICE)],
)
def test_a_price_is_read_exactly(value, price):
    assert prices.parse_price(value) == price


@pytest.mark.parametrize("value", [0, "-1", "200000.0001", "10.00001", "$", "ten", float("nan")])
def test_a_bad_price_is_refused(value):
    with pytest.raises(InputError):
        prices.parse_price(value)


def test_two_decimals_and_more_only_where_needed():
    assert [prices.format_price(price) for price in (100_000, 100_050, 1)] == ["10.00", "10.005", "0.0001"]
    assert [prices.dollars(price) for price in (12_505_000, -100, None)] == ["$1,250.50", "−$0.01", "—"]


@pytest.mark.parametrize(
    ("price", "floor", "nearest", "ceiling"),
    [(9_999, 9_999, 9_999, 9_999), (10_001, 10_000, 10_000, 10_100), (100_050, 100_000, 100_100, 100_100)],
)
def test_rounding_to_ticks(price, floor, nearest, ceiling):
    assert (prices.floor_to_tick(price), prices.round_to_tick(price), prices.ceil_to_tick(price)) == (
        floor,
        nearest,
        ceiling,
    )


def test_ticks_are_counted_across_one_dollar():
    for low, high in ((9_990, 10_250), (10_001, 10_099), (1, 1)):
        assert prices.count_ticks(low, high) == sum(map(prices.is_on_tick, range(low, high + 1)))


def test_a_midpoint_rounds_half_up_and_a_band_rounds_inward():
    assert prices.midpoint(5_000, 5_001) == 5_001
    assert prices.band_around(100_000, 100_100, 10_005, 10_005) == (90_000, 110_100)
    assert prices.band_around(100, prices.MAX_PRICE, 5_000, 5_000) == (prices.MIN_PRICE, prices.MAX_PRICE)
