import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.order_text import parse_order, read_order
from crosslens.core.exchange.model.times import clock


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("BUY 200k moc", "buy 200,000 MOC"),
        ("sell 1,500 LOC@$10.02", "sell 1,500 LOC @ $10.02"),
        ("sell short 20k MOC", "sell short 20,000 MOC"),
        ("Short 5 IO 9", "sell short 5 IO @ $9.00"),
        ("short_exempt 5 MOC", "sell short exempt 5 MOC"),
    ],
)
def test_order_text(text, order):
    assert str(parse_order(text, 0)) == order
    assert parse_order(order, 0) == parse_order(text, 0)
    assert parse_order(order, 0).mine


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("buy 100", "needs a side"),
        ("buy short 100 MOC", "only a sell"),
        ("sell short MOC", "needs a side"),
        ("byu 100 MOC", "not known"),
        ("buy 100 LOC", "needs a price"),
        ("buy 1 MOC 10", "takes no"),
        ("buy 1 MOC at", "not a time"),
        ("buy 1 LOC at 10.02", "not a time"),
        ("buy 1 MOC at 15:56", "time of its own"),
        ("buy 10% MOC", "in shares"),
        *((f"buy {size} MOC", "not a size") for size in ("$", "$5km", "$-5", "0%", "%", "$five")),
    ],
)
def test_bad_order_text(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_order(text, 0)


@pytest.mark.parametrize("text", ["buy 50k LOC 57.10 at 15:56", "buy 50k LOC @57.10 AT 3:56 PM"])
def test_an_order_may_have_its_own_time(text):
    assert read_order(text, clock(15, 50))[0] == parse_order("buy 50k LOC 57.10", clock(15, 56))
