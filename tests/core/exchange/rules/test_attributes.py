"""Which attributes an order may carry, and orders flagged for a cross."""

import pytest

from crosslens.core.exchange.model.errors import InputError
from support.books import event, order, quote, run, scenario
from support.outcomes import RULE_SETS, crosses, figures_of, fills, is_taken, logged, reasons_of

EVERY = {"OUCH", "FLITE", "RASH", "QIX", "FIX"}
FULL_SERVICE = {"RASH", "QIX", "FIX"}
EXTENDED = {"tif": "extended"}


def protocols_that_take(at="15:40", text="buy 200 LIMIT 9.50", rules="2016", **keys):
    book = quote(at="09:00", **EXTENDED)
    report = run(book, [order(via, text, at, via=via, **keys) for via in sorted(EVERY)], rules=rules)
    return {via for via in EVERY if is_taken(report, via)}


@pytest.mark.parametrize("to_display", [False, True], ids=["Price to Comply", "Price to Display"])
@pytest.mark.parametrize(
    ("keys", "protocols"),
    [
        ({"display": 100}, FULL_SERVICE),
        ({"tif": "ioc"}, EVERY),
        ({"iso": True}, EVERY),
        ({"routable": True}, FULL_SERVICE),
        ({"peg": "primary"}, FULL_SERVICE),
        ({"peg": "market"}, FULL_SERVICE),
        ({"discretion": "9.55"}, FULL_SERVICE),
        ({"cross": "close"}, EVERY),
        ({"trade_now": True}, EVERY - {"QIX"}),
    ],
)
def test_attributes_of_displayed_orders(to_display, keys, protocols):
    assert protocols_that_take(price_to_display=to_display, **keys) == protocols


@pytest.mark.parametrize(
    ("keys", "protocols"),
    [
        ({"tif": "ioc"}, {"OUCH", "FLITE"}),
        ({"cross": "close"}, {"OUCH", "FLITE"}),
        ({"iso": True}, EVERY),
        ({"attributed": True}, EVERY),
        ({"trade_now": True}, EVERY - {"QIX"}),
        ({"display": 0}, set()),
        ({"display": 100}, set()),
        ({"routable": True}, set()),
        ({"peg": "primary"}, set()),
        ({"discretion": "9.55"}, set()),
    ],
)
def test_attributes_of_post_only_orders(keys, protocols):
    assert protocols_that_take(post_only=True, **keys) == protocols


@pytest.mark.parametrize(
    ("text", "keys", "protocols"),
    [
        ("buy 200 LIMIT 9.50", {"attributed": True}, set()),
        ("buy 200 LIMIT 9.50", {"attributed": True, "price_to_display": True}, EVERY),
        ("buy 200 LIMIT 9.50", {"peg": "market_maker"}, FULL_SERVICE),
        ("buy 200 LIMIT 9.50", {"supplemental": True}, {"OUCH"}),
        ("buy 200 LIMIT 9.50", {"supplemental": True, "cross": "close"}, set()),
        ("buy 200 MARKET", {"peg": "primary"}, set()),
        ("buy 200 LOC 9.50", {"post_only": True}, set()),
        ("buy 200 LOC 9.50", {"display": 100}, set()),
        ("buy 200 LOC 9.50", {"cross": "close"}, EVERY),
        ("buy 200 LOC 9.50", {"cross": "open"}, set()),
    ],
)
def test_attributes_of_other_orders(text, keys, protocols):
    assert protocols_that_take(text=text, **keys) == protocols


def test_the_wording_of_a_wrong_mix_names_the_attribute_and_a_protocol_that_takes_it():
    [row] = logged(run(order("x", "buy 200 LIMIT 9.50", display=100, via="FLITE")), "wrong_attribute")
    assert "Reserve Size" in row["text"] and "RASH" in row["text"] and "OUCH" in row["text"]


@pytest.mark.parametrize("rules", RULE_SETS)
@pytest.mark.parametrize("keys", [{"display": 100}, {"peg": "primary"}, {"peg": "market"}, {"discretion": "9.55"}])
def test_ouch_takes_reserve_pegs_and_discretion_from_2025(rules, keys):
    sent = [order(via, "buy 200 LIMIT 9.50", via=via, **keys) for via in ("OUCH", "FLITE")]
    report = run(quote(), sent, rules=rules)
    assert [is_taken(report, via) for via in ("OUCH", "FLITE")] == [rules >= "2025", False]


@pytest.mark.parametrize("rules", RULE_SETS)
def test_2026_rejects_good_till_cancelled_orders(rules):
    tifs = ("gtc", "mgtc", "gtmc", "extended", "day")
    report = run([order(tif, "buy 100 LIMIT 9.50", tif=tif) for tif in tifs], rules=rules)
    refused = [tif for tif in tifs if not is_taken(report, tif)]
    assert refused == [row["id"] for row in logged(report, "gtc_withdrawn")]
    assert refused == (["gtc", "mgtc"] if rules == "2026" else [])


def test_no_order_has_extended_life_priority():
    with pytest.raises(InputError, match="extended_life"):
        scenario(order("x", "buy 200 LIMIT 9.50", extended_life=True))


@pytest.mark.parametrize(("tif", "status"), [("ioc", "cancelled"), ("day", "cancelled"), ("extended", "open")])
def test_a_flagged_order_is_a_loc_and_then_follows_its_time_in_force(tif, status):
    flagged = order("x", "buy 500 LIMIT 10.20", cross="close", tif=tif)
    report = run(flagged, order("offer", "sell 100 LIMIT 10.10", "15:45"))
    assert crosses(report) == [("close", "16:00:00", "10.20", 100)]
    assert report["orders"]["x"]["status"] == status


@pytest.mark.parametrize("via", sorted(EVERY))
def test_2016_makes_a_late_flagged_order_an_io(via):
    report = run(quote(), order("x", "buy 500 LIMIT 10.20", "15:50", cross="close", via=via, **EXTENDED), rules="2016")
    assert reasons_of(report, "x")[0] == "flag_as_io" and not crosses(report)
    assert report["orders"]["x"]["status"] == ("open" if via in FULL_SERVICE else "cancelled")


def test_2016_rejects_a_late_flag_on_an_order_that_ends_with_the_cross():
    assert protocols_that_take("15:50", cross="close", tif="ioc") == set()


@pytest.mark.parametrize(
    ("rules", "late", "too_late"), [("2017", "15:50", "15:55"), ("2018", "15:55", "15:58"), ("2025", "15:55", "15:58")]
)
def test_later_rules_treat_a_late_flagged_order_as_a_late_loc(rules, late, too_late):
    flagged = [order(at, "buy 100 LIMIT 10.50", at, cross="close", **EXTENDED) for at in (late, too_late)]
    report = run(quote(), order("mb", "buy 500 MOC"), order("ms", "sell 500 MOC"), flagged, rules=rules)
    [figures] = figures_of(report, "repriced_late", late)
    assert figures.split()[:2] == ["$10.50", "$10.05"] and not is_taken(report, too_late)


@pytest.mark.parametrize("rules", RULE_SETS)
def test_a_late_flagged_peg_is_rejected(rules):
    at = "15:50" if rules < "2018" else "15:55"
    report = run(quote(), order("x", "buy 100 LIMIT", at, cross="close", peg="primary", **EXTENDED), rules=rules)
    assert reasons_of(report, "x") == ["flag_too_late_close" if rules < "2018" else "flag_not_for_type"]
    assert "a pegged order" in report["orders"]["x"]["reason"]


@pytest.mark.parametrize("keys", [{"post_only": True}, {"post_only": True, "peg": "midpoint"}, {"peg": "market_maker"}])
def test_from_2017_some_types_cannot_cross_and_trade_on(keys):
    flagged = order("x", "buy 100 LIMIT 9.50", cross="close", **EXTENDED, **keys)
    statuses = [run(quote(), flagged, rules=rules)["orders"]["x"]["status"] for rules in ("2016", "2017")]
    assert statuses == ["cancelled" if "post_only" in keys else "open", "rejected"]


@pytest.mark.parametrize(("flag", "entered", "moves"), [("close", "15:40", "15:45"), ("open", "09:10", "09:20")])
def test_a_flagged_market_maker_peg_keeps_its_entry_price_until_the_cross(flag, entered, moves):
    peg = order("x", "buy 100 LIMIT 20.00", entered, cross=flag, peg="market_maker", **EXTENDED)
    seller = order("s", f"sell 40 {'LOC' if flag == 'close' else 'LOO'} 9.00", entered)
    bids = [event("away_quote", at, bid=bid) for at, bid in (("09:00", "10.00"), (moves, "11.00"))]
    report = run(bids, peg, seller, rules="2016")
    assert crosses(report)[0][2:] == ("9.20", 40)
    assert report["orders"]["x"]["price"] == "10.12"


def test_after_the_close_the_flag_is_ignored_or_the_order_rejected():
    assert protocols_that_take("16:00", cross="close", **EXTENDED) == EVERY - {"QIX"}
    assert protocols_that_take("16:00", cross="close", tif="ioc") == set()


def test_after_the_open_the_flag_is_ignored_or_the_order_rejected():
    assert protocols_that_take("09:30", cross="open") == {"RASH", "FIX"}
    assert protocols_that_take("09:30", cross="open", tif="ioc") == set()


@pytest.mark.parametrize("rules", ["2016", "2025"])
@pytest.mark.parametrize(
    ("keys", "lives_on"),
    [
        *(({"via": via}, via in FULL_SERVICE) for via in sorted(EVERY)),
        ({"routable": True}, True),
        ({"peg": "market_maker"}, True),
    ],
)
def test_a_late_flag_for_the_open_makes_an_oio(rules, keys, lives_on):
    flagged = order("x", "buy 100 LIMIT 9.50", "09:28", cross="open", **keys)
    reasons = reasons_of(run(quote(at="09:00", **EXTENDED), flagged, rules=rules), "x")
    assert reasons[0] == "flag_as_oio" and ("joined_book" in reasons) == lives_on


@pytest.mark.parametrize("keys", [{"peg": "primary"}, {"peg": "market"}, {"peg": "midpoint"}, {"tif": "ioc"}])
def test_a_late_flag_for_the_open_is_rejected_on_a_peg_or_an_ioc(keys):
    assert protocols_that_take("09:28", cross="open", **keys) == set()


@pytest.mark.parametrize(
    ("keys", "reason", "figures"),
    [
        ({"tif": "ioc"}, "queue_missed", "400 $10.00"),
        ({}, "joined_book", "400"),
        ({"post_only": True}, "cannot_live_on", "400"),
    ],
)
def test_an_order_flagged_for_the_open_is_a_loo_and_then_lives_on(keys, reason, figures):
    report = run(order("x", "buy 500 LIMIT 10.00", "09:00", cross="open", **keys), order("s", "sell 100 MOO", "09:01"))
    assert fills(report, "x") == [100] and figures_of(report, reason, "x") == [figures]


@pytest.mark.parametrize("flag", ["open", "both"])
def test_a_cross_to_cross_order_joins_both_crosses(flag):
    sellers = [order("moo", "sell 100 MOO", "09:01"), order("moc", "sell 150 MOC")]
    report = run(order("x", "buy 500 LIMIT 10.00", "09:00", cross=flag), sellers)
    assert crosses(report) == [("open", "09:30:00", "10.00", 100), ("close", "16:00:00", "10.00", 150)]
