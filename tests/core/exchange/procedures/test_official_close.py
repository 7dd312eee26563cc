"""The official close when no cross sets it, and the messages that follow a close."""

import pytest

from crosslens.core.exchange.model.errors import InputError
from support.books import event, order, quote, run
from support.outcomes import (
    OLD_RULE_SETS,
    close_of,
    crosses,
    figures_of,
    fills,
    is_taken,
    logged,
    reasons_of,
    sale,
    times_of,
)

PRIMARY = event("disruption", "15:59", procedure="primary")


def away(price, at="15:10", shares=100):
    return event("away_trade", at, shares=shares, price=price)


def away_quote(bid, ask, at="15:00"):
    return event("away_quote", at, bid=bid, ask=ask)


def secondary(at="15:30", **keys):
    return event("disruption", at, procedure="secondary", **keys)


@pytest.mark.parametrize(
    ("events", "previous", "close"),
    [
        ([*sale("10.20"), away("10.30")], "10.00", ("10.20", "nasdaq_last_sale")),
        ([away("10.30")], "10.00", ("10.30", "consolidated_last_sale")),
        ([], "10.00", ("10.00", "previous_close")),
        ([], None, (None, "none")),
    ],
)
def test_a_stock_with_no_cross(events, previous, close):
    assert close_of(run(events, previous_close=previous)) == close


def odd_lot(price, at="15:58"):
    return [order(f"odd-{side}", f"{side} 1 LIMIT {price}", at) for side in ("sell", "buy")]


@pytest.mark.parametrize(
    ("events", "keys", "close"),
    [
        ([*sale("10.05"), *odd_lot("10.90")], {}, ("10.05", "nasdaq_last_sale")),
        ([*sale("10.05"), *odd_lot("10.90")], {"round_lot": 1}, ("10.90", "nasdaq_last_sale")),
        ([away("10.05"), *odd_lot("10.90")], {}, ("10.05", "consolidated_last_sale")),
        ([away("10.90", shares=99)], {}, ("10.00", "previous_close")),
        (
            [away("301.00", shares=40), away("309.00", "15:20", 39)],
            {"previous_close": "300.00"},
            ("301.00", "consolidated_last_sale"),
        ),
        ([away("10.05"), away("10.90", "15:59", 1)], {"security": "etp"}, ("10.05", "consolidated_last_sale")),
        ([secondary(), away("10.05", "15:56"), away("11.00", "15:57", 99)], {}, ("10.05", "vwap")),
        ([away("10.05"), secondary(), away("11.00", "15:57", 99)], {}, ("10.05", "consolidated_last_sale")),
        ([away("10.05"), away("10.90", "15:20", 1), PRIMARY], {"rules": "2019"}, ("10.05", "consolidated_last_sale")),
        (
            [order("b", "buy 30 LOO 10.20", "09:00"), order("s", "sell 30 LOO 10.20", "09:00")],
            {},
            ("10.20", "nasdaq_last_sale"),
        ),
    ],
)
def test_an_odd_lot_is_no_last_sale_unless_it_is_a_cross(events, keys, close):
    assert close_of(run(events, **{"previous_close": "10.00"} | keys)) == close


def test_the_ladder_says_that_it_passed_over_an_odd_lot():
    ladder = run(sale("10.05"), odd_lot("10.90"))["official_close"]["ladder"]
    assert "under 100 shares is not a last sale" in str(ladder[-1])


def test_twam_takes_116_samples_from_15_58_00_to_15_59_55():
    quotes = [
        away_quote("19.99", "20.01"),
        away_quote("9.99", "10.01", "15:58:00.5"),
        away_quote("29.99", "30.01", "15:59:54.5"),
        away_quote("99.99", "100.01", "15:59:55.5"),
    ]
    assert close_of(run(quotes, security="etp")) == ("10.2586", "twam")  # (20 + 114 * 10 + 30) / 116


def test_twam_uses_the_better_of_nasdaq_and_the_other_venues():
    assert close_of(run(quote(), away_quote("10.04", "10.20"), security="etp")) == ("10.07", "twam")


@pytest.mark.parametrize(
    ("bid", "ask", "close"),
    [
        ("9.50", "10.50", ("10.00", "twam")),
        ("10.00", "10.00", ("10.00", "twam")),
        ("9.50", "10.51", ("10.30", "consolidated_last_sale")),
        ("10.01", "10.00", ("10.30", "consolidated_last_sale")),
    ],
    ids=["exactly 10%", "locked", "too wide", "crossed"],
)
def test_twam_leaves_out_wide_and_crossed_quotes(bid, ask, close):
    assert close_of(run(away_quote(bid, ask), away("10.30"), away("10.90", "16:00"), security="etp")) == close


def test_a_halted_etp_closes_at_the_last_sale():
    report = run(quote(), away("10.30"), event("halt", "15:59:30"), security="etp")
    assert close_of(report) == ("10.30", "consolidated_last_sale")


@pytest.mark.parametrize(
    ("listing", "price", "clause"), [("existing", "10.00", "iv"), ("transferred", "10.00", "v"), ("new", None, "vi")]
)
def test_an_etp_with_no_quote_and_no_sale(listing, price, clause):
    close = run(security="etp", listing=listing)["official_close"]
    assert (close["price"], close["ladder"][-1]["rule"]) == (price, f"4754(b)(4)(A)({clause})")


@pytest.mark.parametrize(
    ("rules", "shares", "close"),
    [("2025", 99, ("10.05", "twam")), ("2025", 100, ("10.10", "cross")), ("2019", 99, ("10.10", "cross"))],
)
def test_an_etp_needs_a_round_lot_to_close_at_its_cross(rules, shares, close):
    assert close_of(run(quote(), order("b", f"buy {shares} MOC"), security="etp", rules=rules)) == close


def test_earlier_rules_treat_an_etp_as_a_stock():
    assert close_of(run(quote(), security="etp", rules="2019")) == ("10.00", "previous_close")


@pytest.mark.parametrize(
    ("shares", "later", "sent"), [(100, "10.50", ["16:15:00"]), (99, "10.50", []), (100, "10.10", [])]
)
def test_the_close_is_sent_as_the_last_sale(shares, later, sent):
    report = run(quote(), order("b", f"buy {shares} MOC"), away(later, "16:05"))
    assert times_of(report, "last_sale_sent") == sent


@pytest.mark.parametrize(("shares", "times"), [(50_000, ["15:55:00", "15:58:00"]), (49_999, [])])
def test_a_large_imbalance_goes_to_the_newswires(shares, times):
    assert times_of(run(quote(), order("b", f"buy {shares} MOC")), "newswire") == times


@pytest.mark.parametrize("rules", OLD_RULE_SETS)
def test_the_primary_contingency_crosses_at_the_last_consolidated_sale(rules):
    orders = [order("b", "buy 500 MOC"), order("s", "sell 300 LOC 10.00"), order("high", "sell 300 LOC 10.04")]
    report = run(sale(), quote("9.90", "9.95"), orders, away("10.03"), away("10.50", "16:00"), PRIMARY, rules=rules)
    assert crosses(report) == [("contingency", "16:00:00", "10.03", 300)]
    assert close_of(report) == ("10.03", "consolidated_last_sale") and fills(report, "ask", "high") == [0, 0]
    assert [row["rule"] for row in logged(report, "official_close")] == ["4754(b)(7)(A)"]


def test_the_primary_contingency_adds_io_orders_to_the_lighter_side():
    texts = ["buy 500 MOC", "buy 900 IO 11.00", "sell 200 IO 10.00", "sell 200 IO 9.90", "sell 200 LOC 10.00"]
    report = run(sale(), [order(text, text) for text in texts], PRIMARY, rules="2017")
    assert fills(report, *texts) == [500, 0, 100, 200, 200]


def test_the_primary_contingency_fills_late_loc_orders_by_price_then_time():
    buyers = [order("low", "buy 100 LOC 9.95"), order("late", "buy 100 LOC 10.00", "15:54")]
    report = run(away("9.90"), buyers, quote("9.95", "10.05"), order("s", "sell 100 MOC"), PRIMARY, rules="2017")
    [figures] = figures_of(report, "repriced_late", "late")
    assert figures.split()[:2] == ["$10.00", "$9.95"] and fills(report, "low", "late") == [100, 0]


def test_the_primary_contingency_has_no_close_without_a_sale():
    report = run(order("b", "buy 500 MOC"), order("s", "sell 500 MOC"), PRIMARY, rules="2017")
    assert (crosses(report), close_of(report)) == ([], (None, "none"))


@pytest.mark.parametrize(("resolved", "starts"), [("15:59:30", "16:00:00"), ("16:07", "16:07:00")])
def test_after_hours_trading_waits_for_the_disruption(resolved, starts):
    report = run(PRIMARY | {"resolved": resolved}, sale(at="16:00", tif="extended"), rules="2017")
    assert times_of(report, "after_hours") == times_of(report, "traded") == [starts]


def test_a_market_peg_with_no_limit_does_not_outlive_an_outage():
    peg = order("x", "buy 100 LIMIT", "16:01", peg="market", tif="extended")
    report = run(
        PRIMARY | {"resolved": "16:07"}, peg, order("s", "sell 100 LIMIT 9.00", "16:08", tif="ioc"), rules="2017"
    )
    assert (report["orders"]["x"]["status"], *fills(report, "x")) == ("cancelled", 0)


def test_2025_has_no_primary_contingency():
    with pytest.raises(InputError, match="2016, 2017, 2018, 2019"):
        run(PRIMARY)


@pytest.mark.parametrize(
    ("events", "previous", "close"),
    [
        ([secondary("15:00", alternate_close="10.70")], "10.00", ("10.70", "alternate_exchange")),
        ([secondary("15:00:01", alternate_close="10.70"), away("10.20", "15:55")], "10.00", ("10.20", "vwap")),
        (
            [secondary("14:00"), away("9.00", "15:54:59"), away("10.20", "15:56", 200), *sale("10.30", "15:59")],
            "10.00",
            ("10.2333", "vwap"),
        ),
        ([secondary(), away("10.20")], "10.00", ("10.20", "consolidated_last_sale")),
        ([secondary()], "10.00", ("10.00", "previous_close")),
        ([secondary()], None, (None, "none")),
    ],
)
def test_the_secondary_contingency_ladder(events, previous, close):
    assert close_of(run(events, previous_close=previous)) == close


def test_the_secondary_contingency_ends_on_close_orders():
    orders = [order("b", "buy 500 MOC"), order("s", "sell 500 MOC"), order("late", "buy 100 IO 10.00", "15:50")]
    report = run(orders, secondary("15:45"))
    assert times_of(report, "cancelled_by_contingency") == ["15:45:00"] * 2
    assert figures_of(report, "cancelled_by_contingency") == ["500"] * 2
    assert not (crosses(report) or report["indicators"] or is_taken(report, "late"))


def test_the_secondary_contingency_can_follow_the_primary_but_not_the_reverse():
    assert close_of(run(PRIMARY, secondary("15:59:30"), rules="2017"))[1] == "previous_close"
    report = run(secondary(), PRIMARY, rules="2017")
    assert times_of(report, "disruption_ignored") == ["15:59:00"] and not logged(report, "primary_declared")


def test_an_early_close_moves_the_ladders():
    trades = [away("9.00", "12:54"), away("10.20", "12:55")]
    assert close_of(run(secondary("12:01", alternate_close="10.70"), trades, close="13:00")) == ("10.20", "vwap")
    quotes = [away_quote("10.00", "10.10", "12:57"), away_quote("20.00", "20.10", "12:59:56")]
    assert close_of(run(quotes, security="etp", close="13:00")) == ("10.05", "twam")


def test_a_stock_that_is_still_halted_has_no_contingency_cross():
    orders = [order("b", "buy 500 MOC"), order("s", "sell 500 MOC")]
    report = run(sale("10.20"), orders, event("halt", "15:45"), PRIMARY, rules="2019")
    assert (crosses(report), fills(report, "b", "s"), close_of(report)[0]) == ([], [0, 0], "10.20")


def test_an_io_order_on_the_heavier_side_of_a_contingency_cross_is_told_so():
    orders = [order("b", "buy 500 MOC"), order("s", "sell 200 MOC"), order("io", "buy 100 IO 11.00")]
    assert reasons_of(run(sale(), orders, PRIMARY, rules="2019"), "io")[-1] == "io_not_needed"
