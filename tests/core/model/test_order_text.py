import pytest

from crosslens.core.model.errors import InputError
from crosslens.core.model.order_text import parse_order


@pytest.mark.parametrize(
    ("text", "order"), [("BUY 200k moc", "buy 200,000 MOC"), ("sell 1,500 LOC@$10.02", "sell 1,500 LOC @ $10.02")]
)
def test_order_text(text, order):
    assert str(parse_order(text, 0)) == order
    assert parse_order(order, 0).mine


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("buy 100", "needs a side"),
        ("byu 100 MOC", "not known"),
        ("buy 100 LOC", "needs a price"),
        ("buy 1 MOC 10", "takes no"),
    ],
)
def test_bad_order_text(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_order(text, 0)
