import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.times import clock
from crosslens.core.teaching.lessons.catalogue import CATALOGUE
from crosslens.core.teaching.lessons.figures import FIGURES, fill
from crosslens.core.teaching.lessons.moment import Moment
from support.books import event, order, quote, scenario

# At $10.20, 1,000 shares are bid for and 1,100 offered. Without `extra`, 600 pair from $10.10 up.
JOURNAL = play(
    scenario(
        quote("10.00", "10.10"),
        order("b1", "buy 600 MOC"),
        order("s1", "sell 500 MOC"),
        order("s2", "sell 500 LOC 10.20"),
        order("io", "buy 100 IO 10.50"),
        event("away_trade", "15:45", shares=100, price="10.07"),
        event("cancel", "15:51", id="b1"),
        order("extra", "buy 400 MOC", "15:52", mine=True),
    )
)
EXPECTED = {
    "close": "$10.20",
    "source": "the cross",
    "basis": "1,000 shares cross at $10.20.",
    "cross": "Closing Cross",
    "cross_time": "16:00",
    "cross_price": "$10.20",
    "shares": "1,000",
    "step": "C",
    "impact": "moved the close from $10.10 to $10.20",
    "paired": "500",
    "imbalance": "500 to buy",
    "reference": "$10.05",
    "near": "$10.20",
    "far": "$10.20",
    "bid": "$10.00",
    "ask": "$10.10",
    "midpoint": "$10.05",
    "last_sale": "$10.07",
    "previous_close": "$10.00",
    "band": "$9.00 to $11.10",
    "unbounded": "$10.20",
    "rule:A": "Keep the prices at which the most shares can trade.",
    "kept:A": "every price from $10.20 up",
    "demand:10.00": "1,200",
    "supply:close": "1,100",
    "tradable:10.10": "600",
    "unmatched:10.10": "400",
    "order:s2": "sell 500 LOC @ $10.20",
    "size:mine": "400",
    "limit:io": "$10.50",
    "price:io": "$10.00",
    "entry:b1": "Accepted: buy 600 MOC waits for the cross at 16:00.",
    "reply:b1": "Refused: cancels and changes ended at 15:50. A legitimate error may be corrected until 15:58.",
    "filled:s2": "400",
    "unfilled:s2": "100",
    "outcome:s2": "Filled 400. Cancelled 100: the other side ran out at $10.20 before these shares' turn.",
    "rules": "2025",
    "close_time": "16:00",
    "moc_ends": "15:55",
    "loc_ends": "15:55",
    "late_loc_ends": "15:58",
    "io_ends": "16:00",
    "cancel_ends": "15:50",
    "error_ends": "15:58",
    "indicator_starts": "15:50",
    "full_indicator_starts": "15:55",
    "late_cap:buy": "$10.05",
    "collars": "any price",
    "near@15:50": "none",
    "imbalance @ 3:50 PM": "100 to buy",
    "CLOSE under 2016": "$10.10",
    "moc_ends under 2016": "15:50",
    "shares without extra": "600",
    "near@15:55 under 2018 without mine": "$10.00",
    "price:extra@15:00": "none",
}


def filled(text, journal=JOURNAL, mine="extra"):
    return fill(text, Moment(journal, clock(15, 56), mine))


@pytest.mark.parametrize(("figure", "value"), EXPECTED.items())
def test_figure(figure, value):
    assert filled(f"<{{{figure}}}>") == f"<{value}>"


def test_collars_of_a_pause():
    paused = scenario(quote(), event("pause", "15:31", direction="down", lower_band="10.00", upper_band="11.00"))
    assert fill("{collars}", Moment(play(paused), clock(15, 32), None)) == "$9.50 to $11.00"


def test_every_figure_is_tested_and_has_help():
    assert CATALOGUE.keys() <= {name.partition(":")[0] for name in EXPECTED}
    assert CATALOGUE.keys() <= {name.partition(":")[0] for name in FIGURES}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{clsoe}", "Did you mean close?"),
        ("{}", "this is not a figure"),
        ("{close.__class__}", "this is not a figure"),
        ("{0}", "there is no such figure"),
        ("{close:>9999999}", "write it as {close}"),
        ("{filled}", "write it as {filled:ID}"),
        ("{filled:nobody}", "no order has the id 'nobody'"),
        ("{near@noon}", "is not a time"),
        ("{demand:cheap}", "is not a price"),
        ("{kept:Z}", "is not a step"),
        ("{late_cap:up}", "is not a side"),
        ("{close under 1999}", "there is no rule set"),
    ],
)
def test_a_bad_figure_says_why_in_place(text, message):
    assert message in filled(text)


def test_doubled_braces_are_text():
    assert filled("{{close}} {{{close}}} {") == "{close} {$10.20} {"


def test_the_learners_order_has_words_before_it_is_entered():
    assert filled("{filled:mine}. {outcome:mine}", mine=None) == "0. No order has been entered."


def test_an_empty_book_has_every_figure():
    empty = play(scenario(previous_close=None))
    for figure in EXPECTED:
        if CATALOGUE.get(figure.partition(":")[0], CATALOGUE["order"]).takes != "ID":
            assert "[" not in filled(f"{{{figure}}}", empty, None), figure
