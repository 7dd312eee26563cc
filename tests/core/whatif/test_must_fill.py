"""The charge for shares that the close leaves unfilled."""

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.prices import DOLLAR
from crosslens.core.exchange.model.times import clock
from crosslens.core.market.simulation import generate
from crosslens.core.whatif.estimator import expect
from crosslens.core.whatif.must_fill import DEFAULT, Charge, charge_words, cost_with_remainder, parse_charge
from support.estimates import made_up


def one_run(side, close, filled):
    """Of 1,000 shares, in a cross of 10,000 that would have closed at $100."""
    return made_up(f"{side} 1000 LOC {close}", 100 * DOLLAR, [close * DOLLAR], filled, 10_000)


@pytest.mark.parametrize(
    ("side", "close", "filled", "charge", "cost"),
    [
        ("buy", 101, 1000, Charge(100), 1000),
        ("buy", 101, 400, Charge(100), 400 + 600 * 2.01),
        ("sell", 99, 400, Charge(100), 400 + 600 * 1.99),
        ("buy", 101, 400, Charge(price=103 * DOLLAR), 400 + 600 * 3),
        ("sell", 99, 400, Charge(price=97 * DOLLAR), 400 + 600 * 3),
        ("buy", 100, 0, Charge(0), 0),
        ("buy", 100, 0, DEFAULT, 200),
    ],
)
def test_the_remainder_is_charged_on_the_worse_side(side, close, filled, charge, cost):
    assert cost_with_remainder(one_run(side, close, filled), charge).mean == pytest.approx(cost * DOLLAR)


@pytest.mark.parametrize("size", ["20k", "200k"])
def test_by_default_missing_an_order_costs_more_than_filling_it(size):
    day = generate(seed=1, price=570_000, spread=100, paired=450_000, imbalance=45_000)
    filled, missed = (expect(day, [parse_order(f"buy {size} {kind}", clock(15, 52))]) for kind in ("MOC", "LOC 50"))
    assert missed.cost == cost_with_remainder(missed, None) == (0, 0, 0)
    assert cost_with_remainder(missed, DEFAULT).mean > cost_with_remainder(filled, DEFAULT).mean > 0


def test_a_charge_is_read_and_stated():
    assert [parse_charge(text) for text in (" ", "7.5 BP", "$57.40")] == [DEFAULT, Charge(7.5), Charge(price=574_000)]
    for charge, figure in ((DEFAULT, "20 bp"), (Charge(7.5), "7.5 bp"), (Charge(price=574_000), "$57.40")):
        assert parse_charge(str(charge)) == charge
        assert figure in charge_words(one_run("buy", 100, 0), charge)


@pytest.mark.parametrize("text", ["30", "-1 bp", "9999 bp", "bp", "$0", "nan bp"])
def test_a_bad_charge_is_refused(text):
    with pytest.raises(InputError):
        parse_charge(text)
