"""When orders may be entered, cancelled and changed."""

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import HOUR, format_time, parse_time
from support.books import event, order, quote, run, scenario
from support.outcomes import RULE_SETS, crosses, figures_of, is_refused, is_taken, logged, reasons_of, shown, times_of

# MOC entry, LOC entry, free cancels and error corrections end at these times.
ENDS = {
    "2016": ("15:50", "15:50", "15:50", "15:55"),
    "2017": ("15:50", "15:55", "15:50", "15:55"),
    "2018": ("15:55", "15:58", "15:55", "15:58"),
    "2019": ("15:55", "15:58", "15:55", "15:58"),
    "2025": ("15:55", "15:58", "15:50", "15:58"),
    "2026": ("15:55", "15:58", "15:50", "15:58"),
}
any_close = pytest.mark.parametrize("early", [0, 3 * HOUR], ids=["16:00", "13:00"])
every_rule_set = pytest.mark.parametrize("rules", RULE_SETS)


def moved(time, by):
    return format_time(parse_time(time) - by)


def paired(at="12:00"):
    return [*quote(at=at), order("mb", "buy 500 MOC", at), order("ms", "sell 500 MOC", at)]


@every_rule_set
@any_close
def test_entry_ends_just_before_its_cut_off(rules, early):
    ends = {"MOC": ENDS[rules][0], "LOC 9.00": ENDS[rules][1], "IO 9.00": "16:00"}
    orders = [
        order(f"{text}{by}", f"buy 100 {text}", moved(end, early + by)) for text, end in ends.items() for by in (1, 0)
    ]
    report = run(paired(), orders, rules=rules, close=moved("16:00", early))
    assert [is_taken(report, each["id"]) for each in orders] == [True, False] * 3


@every_rule_set
@any_close
@pytest.mark.parametrize("text", ["buy 100 MOC", "buy 100 LOC 9.00", "buy 100 IO 9.00"])
def test_cancels_are_free_then_for_errors_only_then_refused(rules, early, text):
    free, errors = ENDS[rules][2:]
    requests = [(free, 1, False), (free, 0, False), (errors, 1, True), (errors, 0, True)]
    events = [order(str(n), text, "12:00") for n in range(4)]
    events += [event("cancel", moved(at, early + by), id=str(n), error=e) for n, (at, by, e) in enumerate(requests)]
    report = run(events, rules=rules, close=moved("16:00", early))
    assert [is_refused(report, str(n)) for n in range(4)] == [False, True, False, True]


def test_entry_opens_at_four_and_ends_with_after_hours_trading():
    times = ["03:59:59.999", "04:00", "19:59:59", "20:00"]
    report = run([order(at, "buy 100 LIMIT 9.00", at, tif="extended") for at in times])
    assert [is_taken(report, at) for at in times] == [False, True, True, False]
    assert report["orders"]["04:00"]["reason_name"] == "system_closed"


@pytest.mark.parametrize(("price", "taken"), [("1.005", False), ("1.01", True), ("0.9999", True), ("10.0001", False)])
def test_a_limit_must_be_on_a_tick(price, taken):
    report = run(order("loc", f"buy 100 LOC {price}"), order("limit", f"buy 100 LIMIT {price}"))
    assert (is_taken(report, "loc"), is_taken(report, "limit")) == (taken, taken)


@pytest.mark.parametrize(("rules", "allowed"), [("2016", True), ("2017", False), ("2025", True)])
def test_only_2017_refuses_to_correct_a_loc_by_changing_it(rules, allowed):
    orders = [order("loc", "buy 100 LOC 9.00"), order("moc", "buy 100 MOC")]
    changes = [event("modify", "15:52", id=name, shares=50, error=True) for name in ("loc", "moc")]
    report = run(orders, changes, rules=rules)
    assert [figures_of(report, "reduced", name) for name in ("loc", "moc")] == [["50"] * allowed, ["50"]]
    assert ("cancel_only" in reasons_of(report, "loc")) != allowed


def test_a_price_can_be_corrected_where_there_are_no_late_orders():
    change = event("modify", "15:52", id="loc", price="10.50", error=True)
    assert run(paired(), order("loc", "buy 100 LOC 9.00"), change, rules="2016")["orders"]["loc"]["price"] == "10.50"


@pytest.mark.parametrize(("late", "price"), [("reprice", "10.05"), ("reject", "9.00")])
def test_a_correction_is_no_way_round_the_late_cap(late, price):
    change = event("modify", "15:56", id="loc", price="10.50", error=True)
    assert run(paired(), order("loc", "buy 100 LOC 9.00", late=late), change)["orders"]["loc"]["price"] == price


@pytest.mark.parametrize(
    ("request_", "reason", "words"),
    [
        (event("cancel", "15:45", id="nobody"), "unknown_order", "no order with this id"),
        (event("cancel", "15:45", id="odd"), "not_open", "already rejected"),
        (event("modify", "15:45", id="mb", price="10.00"), "bad_change", "no price to change"),
        (event("modify", "15:45", id="bid", price="10.005"), "bad_change", "not a whole cent"),
        (event("cancel", "16:01", id="mb"), "not_open", "already filled"),
    ],
)
def test_a_request_that_cannot_apply_is_refused_in_words_that_say_why(request_, reason, words):
    [row] = logged(run(paired(), order("odd", "buy 100 LOC 9.001"), request_), reason, request_["id"])
    assert row["reason_kind"] == "refused" and words in row["text"]


@pytest.mark.parametrize(
    ("rules", "early", "full", "first_full"),
    [
        ("2016", 0, 120, "15:50:00"),
        ("2017", 0, 120, "15:50:00"),
        ("2018", 0, 300, "15:55:00"),
        ("2019", 30, 300, "15:55:00"),
        ("2025", 30, 300, "15:55:00"),
    ],
)
@pytest.mark.parametrize("by", [0, 3 * HOUR])
def test_indicators_keep_their_cadence(rules, early, full, first_full, by):
    indicators = list(run(paired(), rules=rules, close=moved("16:00", by))["indicators"].values())
    assert [each["early"] for each in indicators] == [True] * early + [False] * full
    assert indicators[early]["at"] == moved(first_full, by)
    assert all((each["near"] is None) == each["early"] for each in indicators)


def test_an_indicator_comes_before_an_order_with_the_same_time():
    report = run(paired(), order("more", "buy 100 MOC", "15:51"))
    assert shown(report, "15:51:00", "imbalance") + shown(report, "15:51:10", "imbalance") == (0, 100)


def test_auxiliary_procedures_bring_entry_and_cancels_forward():
    auxiliary = {"moc_entry_ends": "15:40", "loc_entry_ends": "15:42", "io_entry_ends": "15:44", "cancel_ends": "15:41"}
    ends = {"MOC": "15:40", "LOC 9.00": "15:42", "IO 9.00": "15:44"}
    orders = [order(f"{text}{by}", f"buy 100 {text}", moved(end, by)) for text, end in ends.items() for by in (1, 0)]
    report = run(paired(), orders, event("cancel", "15:41", id="mb"), auxiliary=auxiliary)
    assert [is_taken(report, each["id"]) for each in orders] == [True, False] * 3
    assert is_refused(report, "mb")


def test_auxiliary_indicators_give_the_first_reference_at_or_after_its_time():
    report = run(paired(), rules="2018", auxiliary={"indicator_starts": "15:40", "indicator_seconds": 7})
    assert list(report["indicators"])[:2] == ["15:40:00", "15:40:07"]
    assert times_of(report, "reference_set") == ["15:55:03"]


@pytest.mark.parametrize(("percent", "price"), [(20, "12.11"), (1, "10.60")])
def test_the_auxiliary_threshold_keeps_its_fifty_cent_floor(percent, price):
    sellers = [order(f"s{at}", f"sell 100 LOC {at}") for at in ("10.60", "10.61", "12.11", "12.12")]
    report = run(quote(), sellers, order("moc", "buy 900 MOC"), auxiliary={"threshold_percent": percent})
    assert crosses(report)[0][2] == price


@pytest.mark.parametrize(
    "auxiliary",
    [
        {"moc_entry_ends": "15:39:59"},
        {"cancel_ends": "15:39"},
        {"indicator_starts": "15:30"},
        {"loc_entry_ends": "15:59"},
        {"threshold_percent": 20.01},
        {"indicator_seconds": 0},
    ],
)
def test_auxiliary_procedures_have_limits(auxiliary):
    with pytest.raises(InputError, match=next(iter(auxiliary))):
        scenario(auxiliary=auxiliary)
