"""An outcome's sentence gives the cause that applied, in good grammar."""

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.fills import stages
from crosslens.core.exchange.explain.story import turns_of
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.times import clock
from support.books import event, order, quote, run, scenario
from support.outcomes import said

MEETING = [order("b", "buy 100 MOC"), order("s", "sell 100 LOC 10.00")]


def test_an_io_order_with_no_bid_to_follow_says_what_priced_it():
    report = run(quote()[1], order("io", "buy 100 IO 11.00"))
    assert "works at $10.09 for now. With no best bid to follow" in said(report, "io")


def test_an_io_order_that_was_never_priced_says_so():
    report = run(MEETING, order("io", "buy 100 IO 11.00"), previous_close=None)
    assert "no quote or sale to price it from, so it took no part" in said(report, "io")


def test_a_change_to_the_same_size_has_no_effect():
    assert "No effect" in said(run(MEETING, event("modify", "15:41", id="s", shares=100)), "s")


def test_orders_that_meet_only_beyond_the_bounds_say_so():
    stop = [event("halt", "15:55"), event("quoting", "15:55")]
    report = run([order(side, f"{side} 100 LOC 20.00") for side in ("buy", "sell")], stop)
    assert "shares meet only outside the allowed $8.00 to $12.00" in said(report)


@pytest.mark.parametrize(
    ("shares", "sentences"),
    [
        (
            1,
            ["1 share will buy", "1 share matched", "1 share crossed. Left over", "1 share traded", "1 share to sell"],
        ),
        (2, ["2 shares will buy", "2 shares matched", "2 shares crossed.", "2 shares traded"]),
    ],
)
def test_one_share_is_singular(shares, sentences):
    journal = play(scenario(quote(), order("b", f"buy {shares} MOC"), order("s", f"sell {shares + 1} LOC 10.05")))
    told = [*stages(journal, Snapshot(journal, clock(16)).cross), *turns_of(journal, insider=True)]
    text = " ".join(each.text for each in told)
    assert [each for each in sentences if each not in text] == [] and "1 shares" not in text


@pytest.mark.parametrize(
    ("late", "words"),
    [("buy 100 LOC 9.90", "not above the cap of $10.05"), ("sell 100 LOC 10.20", "not below the floor of $10.05")],
)
def test_a_late_buy_has_a_cap_and_a_late_sell_a_floor(late, words):
    assert words in said(run(quote(), MEETING, order("late", late, "15:56")), "late")
