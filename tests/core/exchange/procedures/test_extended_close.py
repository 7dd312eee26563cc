"""The Extended Trading Close, 4755."""

from pathlib import Path
from random import Random

import pytest

from crosslens.core import api
from crosslens.core.exchange.engine import play, play_until
from crosslens.core.exchange.explain.timeline import Right
from crosslens.core.exchange.journal.published import journal_of
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.order_text import parse_order
from crosslens.core.exchange.model.times import SECOND, format_time, parse_time
from crosslens.core.exchange.views.view import View
from crosslens.core.files.feeds.itch_export import encode_itch
from crosslens.core.files.feeds.reader import read_symbol, survey
from crosslens.core.files.reports.run import run_report
from crosslens.core.whatif.sweeps import Variable, sweep
from support.books import event, order, run, scenario
from support.outcomes import OLD_RULE_SETS, close_of, fills, logged, reasons_of, shown, times_of

# 600 cross at $10.00, and 400 of the LOC go on.
CROSS = [order("moc", "buy 600 MOC"), order("loc", "sell 1000 LOC 10.00", etc=True)]
LATE = order("late", "buy 300 ETC", "16:02")


def resting(name, text, at="16:01", **keys):
    return order(name, text, at, tif="extended", **keys)


def test_what_the_cross_left_trades_at_the_close_until_five_past():
    report = run(CROSS, LATE)
    assert reasons_of(report, "loc")[1:] == ["filled_in_cross", "joined_etc", "filled_in_etc", "etc_unmatched"]
    assert (fills(report, "loc", "late"), report["orders"]["late"]["average_price"]) == ([900, 300], "10.00")
    assert times_of(report, "etc_unmatched") == ["16:05:00"]
    assert close_of(report) == ("10.00", "cross") and report["crosses"][0]["shares"] == 600


def test_a_loc_joins_only_if_it_asks_and_its_limit_reaches_the_close():
    others = order("plain", "sell 100 LOC 10.00", "15:41"), order("far", "sell 100 LOC 10.01", "15:41", etc=True)
    report = run(CROSS, *others)
    assert [row["id"] for row in logged(report, "joined_etc")] == ["loc"]


@pytest.mark.parametrize(
    ("at", "reason"),
    [
        ("15:59:59.999", "etc_not_running"),
        ("16:00", "accepted_for_etc"),
        ("16:04:59.999", "accepted_for_etc"),
        ("16:05", "etc_not_running"),
    ],
)
def test_etc_orders_are_taken_only_while_it_runs(at, reason):
    assert reasons_of(run(CROSS, order("late", "buy 300 ETC", at)), "late")[0] == reason


def test_it_needs_a_cross_that_traded_and_moves_with_an_early_close():
    assert reasons_of(run(LATE), "late") == ["etc_not_running"]
    report = run([each | {"at": "12:40"} for each in CROSS], close="13:00")
    assert times_of(report, "etc_ended") == ["13:05:00"]


@pytest.mark.parametrize("rules", OLD_RULE_SETS)
def test_earlier_rule_sets_have_none(rules):
    report = run(CROSS, LATE, rules=rules)
    assert (reasons_of(report, "late"), reasons_of(report, "loc")[-1]) == (["no_etc_in_rules"], "queue_missed")


def test_only_a_loc_can_ask_to_go_on():
    assert reasons_of(run(order("moc", "buy 100 MOC", etc=True)), "moc") == ["wrong_attribute"]


@pytest.mark.parametrize(
    ("cause", "suspends"),
    [
        (resting("x", "buy 100 LIMIT 10.01"), True),
        (resting("x", "sell 100 LIMIT 9.99", display=0), True),
        (resting("x", "buy 100 LIMIT 10.00"), False),
        (event("away_trade", "16:01", shares=100, price="10.05"), False),
        (event("away_trade", "16:01", shares=100, price="10.06"), True),
        (event("away_trade", "16:01", shares=100, price="9.94"), True),
        (event("away_quote", "16:01", bid="10.05", ask="10.50"), False),
        (event("away_quote", "16:01", bid="10.06", ask="10.50"), True),
        (event("away_quote", "16:01", bid="9.00", ask="9.94"), True),
        (event("halt", "16:01"), True),
    ],
)
def test_matching_is_suspended_while_the_market_has_moved_away(cause, suspends):
    report = run(CROSS, cause, LATE)
    assert (bool(logged(report, "etc_suspended")), fills(report, "late")) == (suspends, [0 if suspends else 300])


def test_a_cheap_stock_may_stray_by_a_cent():
    cross = [order("moc", "buy 600 MOC"), order("loc", "sell 1000 LOC 0.50", etc=True)]
    trades = [
        event("away_trade", at, shares=100, price=price) for at, price in (("16:01", "0.51"), ("16:02", "0.5101"))
    ]
    assert times_of(run(cross, trades), "etc_suspended") == ["16:02:00"]


def test_a_limit_changed_past_the_close_ends_the_order():
    report = run(CROSS, event("modify", "16:01", id="loc", price="10.01"), LATE)
    assert (reasons_of(report, "loc")[-1], fills(report, "late")) == ("etc_limit_missed", [0])


def test_a_short_sale_waits_while_the_close_is_not_above_the_bid():
    cross = [order("moc", "buy 600 MOC"), order("loc", "sell 600 LOC 10.00")]
    sells = [order("short", "short 200 ETC", "16:01"), order("long", "sell 200 ETC", "16:01:30")]
    bid = [resting("bid", "buy 100 LIMIT 10.00", "16:00:30"), event("cancel", "16:03", id="bid")]
    report = run(cross, sells, bid, LATE, short_sale_test=True)
    sold = [(row["id"], row["at"]) for row in logged(report, "filled_in_etc") if row["id"] != "late"]
    assert (sold, fills(report, "short", "long")) == ([("long", "16:02:00"), ("short", "16:03:00")], [100, 200])


def test_an_ioc_order_does_not_wait():
    report = run(CROSS, order("late", "buy 500 ETC", "16:01", tif="ioc"))
    assert reasons_of(report, "late")[1:] == ["filled_in_etc", "not_immediate"]


def test_the_indicator_comes_every_five_seconds():
    report = run(CROSS, LATE)
    times = [at for at, row in report["indicators"].items() if row["cross"] == "extended"]
    assert (len(times), times[0], times[-1]) == (60, "16:00:05", "16:05:00")
    fields = "paired", "imbalance", "side", "reference", "near", "far"
    assert shown(report, "16:02:00", *fields) == (0, 400, "sell", "10.00", "10.00", "10.00")
    assert shown(report, "16:02:05", *fields[:3]) == (300, 100, "sell")


def test_a_day_on_which_no_order_joins_says_nothing_of_it():
    report = run(CROSS[0], order("loc", "sell 1000 LOC 10.00"), resting("x", "buy 100 LIMIT 10.50"))
    assert len(report["indicators"]) == 330 and not logged(report, "etc_running") + logged(report, "etc_suspended")


def test_a_view_has_its_phase_and_lane_and_keeps_its_indicator_apart():
    journal = play(scenario(CROSS, resting("x", "buy 100 LIMIT 10.01"), event("cancel", "16:03", id="x"), LATE))
    before, during, after = (View(Snapshot(journal, parse_time(at))) for at in ("16:00:30", "16:02", "16:05"))
    assert len({before.phase.name, during.phase.name, after.phase.name}) == 3 and during.phase.banner
    assert [span.right for span in before.entry_lanes[-1].spans] == [Right.OPEN]
    assert [(format_time(span.end), span.right) for span in after.entry_lanes[-1].spans] == [
        ("16:01:00", Right.OPEN),
        ("16:03:00", Right.LIMITED),
        ("16:05:00", Right.OPEN),
    ]
    assert after.indicator.cross is after.indicator_history[-1].cross is Auction.CLOSE
    assert (after.extended_indicator.paired, after.cross.shares) == (300, 600)


def test_order_text():
    loc = parse_order("sell 500 LOC 10.02 +etc", 0)
    assert loc.attributes.etc and parse_order(str(loc), 0) == loc
    assert str(parse_order("buy 2k etc", 0)) == "buy 2,000 ETC"
    for text in ("buy 100 MOC + ETC", "buy 100 ETC 10.00"):
        with pytest.raises(InputError):
            parse_order(text, 0)


def test_a_sweep_has_no_limit_to_vary():
    with pytest.raises(InputError, match="no limit"):
        sweep(scenario(CROSS), parse_order("buy 100 ETC", parse_time("16:01"), "mine"), Variable.LIMIT)


def test_the_saved_keys_open():
    report = api.run(api.load(Path(__file__).parents[3] / "fixtures/format-1-extended-close.toml"))
    assert [row["filled"] for row in report["orders"]] == [400, 650, 250]


@pytest.mark.parametrize("seed", range(40))
def test_it_agrees_with_a_naive_model_and_so_does_a_fork(seed):
    random, events = Random(seed), []
    queue, filled, sale, bids = [["loc", "sell", 400]], {"moc": 600, "loc": 600}, 1000, []
    for number in range(40):
        at, name, shares = format_time(parse_time("16:00") + 7 * number * SECOND), f"o{number}", random.randint(1, 500)
        do, target = random.choice(["etc"] * 5 + ["cancel", "modify", "trade", "bid"]), random.choice(queue or [None])
        if do == "etc":
            queue.append([name, random.choice(["buy", "sell"]), shares])
            events.append(order(name, f"{queue[-1][1]} {shares} ETC", at))
        elif do == "trade":
            sale = random.choice([994, 995, 1000, 1005, 1006])
            events.append(event("away_trade", at, shares=100, price=f"{sale / 100:.2f}"))
        elif do == "bid":
            events.append(event("cancel", at, id=bids[0]) if bids else resting(name, "buy 100 LIMIT 10.01", at))
            bids = [] if bids else [name]
        elif target and do == "cancel":
            queue.remove(target)
            events.append(event("cancel", at, id=target[0]))
        elif target:
            if shares > target[2]:
                queue.remove(target)
                queue.append(target)
            target[2] = shares
            events.append(event("modify", at, id=target[0], shares=shares))
        while not bids and abs(sale - 1000) <= 5 and len({side for _, side, _ in queue}) == 2:
            for side in ("buy", "sell"):  # A share at a time.
                first = next(each for each in queue if each[1] == side)
                first[2] -= 1
                filled[first[0]] = filled.get(first[0], 0) + 1
            queue, sale = [each for each in queue if each[2]], 1000
    day = scenario(CROSS, events)
    report = run_report(play(day))
    assert {row["id"]: row["filled"] for row in report["orders"] if row["filled"]} == filled
    middle = parse_time("16:02")
    original = play_until(day, middle)
    for exchange in (original.fork(), original):
        exchange.apply_all(day.events[day.count_until(middle) :])
        assert run_report(exchange.finish()) == report


def test_the_feed_carries_it_as_cross_type_a_and_a_reader_keeps_to_the_close(tmp_path):
    path = tmp_path / "day.itch"
    path.write_bytes(encode_itch(play(scenario(CROSS, LATE, order("big", "sell 9000 ETC", "16:03")))))
    view = View(Snapshot(journal_of(read_symbol(path, "DEMO")), parse_time("16:04")))
    assert survey(path).symbols[0].cross is Auction.CLOSE
    assert (view.indicator.cross, view.cross.shares, view.extended_indicator.paired) == (Auction.CLOSE, 600, 300)
