"""Trading states, outages and collars in ITCH, written and read, and the rule set that a real day gets."""

import datetime
from struct import pack

import pytest
from itch.parser import MessageParser

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.phase import phase_of
from crosslens.core.exchange.journal.published import journal_of, settings_of
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.feeds.every_symbol import read_every_symbol
from crosslens.core.files.feeds.itch_export import encode_itch
from crosslens.core.files.feeds.reader import read_symbol, survey
from crosslens.core.files.reports.feed import day_report
from crosslens.core.market.fitting.fit import fit_book
from support.books import event, order, quote, scenario
from support.command_line import crosslens
from support.feeds import real_file, saved

MEETING = [order(side, f"{side} 100 LIMIT 25.00", "11:01") for side in ("buy", "sell")]
PAUSE = [event("pause", "11:00", direction="down", lower_band="27.02", upper_band="33.02"), *MEETING]
HALT = [event("halt", "11:00"), *MEETING, event("quoting", "11:20")]
OUTAGE = [event("disruption", "15:30", procedure="secondary", resolved="16:08")]


def exported(events):
    return encode_itch(play(scenario(events, previous_close="24.00")))


def states(day):
    return [tuple(each.values()) for each in day_report(day)["states"]]


def test_an_independent_parser_reads_the_collars_and_the_outage():
    messages = list(MessageParser().parse_stream(exported(PAUSE + OUTAGE)))
    assert [
        (each.auction_collar_reference_price, each.upper_auction_collar_price, each.lower_auction_collar_price)
        for each in messages
        if each.message_type == b"J"
    ] == [(270_200, 330_200, 256_700), (270_200, 330_200, 243_200)]
    assert [
        (each.timestamp, each.market_code, each.operational_halt_action)
        for each in messages
        if each.message_type == b"h"
    ] == [(clock(16), b"Q", b"H"), (clock(16, 8), b"Q", b"T")]
    assert [each.trading_state for each in messages if each.message_type == b"H"] == [b"T", b"P", b"T"]


def test_the_states_are_read_back_and_written_again(tmp_path):
    day = read_symbol(saved(tmp_path, exported(HALT + OUTAGE)), "DEMO")
    none = (None, None, None, 0)
    assert states(day) == [
        ("11:00:00", "halt", *none),
        ("11:20:00", "quoting", *none),
        ("11:20:00", "quoting", "24.00", "21.60", "26.40", 0),
        ("11:25:00", "trading", *none),
        ("16:00:00", "outage", *none),
        ("16:08:00", "trading", *none),
    ]
    assert states(read_symbol(saved(tmp_path, encode_itch(journal_of(day))), "DEMO")) == states(day)


@pytest.mark.parametrize(
    ("letter", "body"),
    [(b"J", pack(">4I", 100, 50, 200, 0)), (b"J", bytes(16)), (b"H", b"?     "), (b"h", b"Q?"), (b"Y", b"7")],
)
def test_a_message_that_makes_no_sense_is_skipped_with_a_warning(tmp_path, letter, body):
    message = pack(">HcHQ8s", 19 + len(body), letter, 1, clock(12), b"DEMO    ") + body
    day = read_symbol(saved(tmp_path, exported([]) + message), "DEMO")
    assert (day.halts, len(day.warnings)) == ((), 1)


@pytest.mark.parametrize(
    ("carried_over", "sent", "read"),
    [
        (False, [(0, b"0"), (clock(11), b"1")], ("11:00:00", "started")),
        (True, [(0, b"2")], ("00:00:00", "carried_over")),
    ],
)
def test_the_short_sale_test_is_written_read_and_fitted(tmp_path, carried_over, sent, read):
    fall, close = event("away_trade", "11:00", shares=100, price="9.00"), [*quote(), order("moc", "buy 50 MOC")]
    data = encode_itch(play(scenario(fall, close, short_sale_test=carried_over)))
    messages = [each for each in MessageParser().parse_stream(data) if each.message_type == b"Y"]
    assert [(each.timestamp, each.reg_sho_action) for each in messages] == sent
    day = read_symbol(saved(tmp_path, data), "DEMO")
    assert [tuple(each.values()) for each in day_report(day)["short_sale_test"]] == [read]
    assert [journal_of(day).state_at(clock(hour)).short_sale_test for hour in (10, 11)] == [carried_over, True]
    assert read_symbol(saved(tmp_path, encode_itch(journal_of(day))), "DEMO").short_sale_test == day.short_sale_test
    assert fit_book(day, clock(15, 56)).scenario.short_sale_test


def test_a_real_short_sale_test_starts_with_the_open():
    journal = journal_of(read_symbol(real_file("open-2023-08-22.itch"), "SOPA"))
    assert [bool(phase_of(Snapshot(journal, clock(9, minute))).banner) for minute in (29, 31)] == [False, True]
    assert journal.state_at(clock(9, 31)).short_sale_test


def test_a_real_pause_and_its_extension():
    path = real_file("open-2023-08-22.itch")
    day = read_symbol(path, "ZVZZT")
    assert [each[1:] for each in states(day)][-2:] == [
        ("pause", "27.02", "25.67", "33.02", 0),
        ("pause", "27.02", "24.32", "33.02", 1),
    ]
    assert "$24.32" in phase_of(Snapshot(journal_of(day), clock(9, 36))).banner
    assert states(read_symbol(path, "SHLT"))[0][1:] == ("pause", "7.88", "6.44", "8.27", 0)
    assert "SHLT" in [row.symbol for row in survey(path).symbols]


@pytest.mark.parametrize(
    ("date", "rules", "is_exact"),
    [
        ("2017-09-30", "2016", True),
        ("2018-05-01", "2017", True),
        ("2019-01-30", "2018", True),
        ("2019-10-31", "2019", True),
        ("2019-11-01", "2025", False),
        ("2025-11-03", "2025", True),
        ("2026-03-12", "2025", True),
        ("2026-03-13", "2026", True),
    ],
)
def test_a_real_day_gets_the_rule_set_of_its_date(date, rules, is_exact):
    settings = settings_of(PublishedDay("ABC", (), date=datetime.date.fromisoformat(date)))
    assert (settings.rules, not settings.notes) == (rules, is_exact)


def test_databentos_records_carry_their_date():
    path = real_file("spot-open-imbalance-v2.dbn")
    assert read_symbol(path, survey(path).symbols[0].symbol).date == datetime.date(2021, 10, 4)


@pytest.mark.parametrize(
    ("name", "date", "rules"),
    [
        ("01302019.NASDAQ_ITCH50", "2019-01-30", "2018"),
        ("S112825-v50.txt", "2025-11-28", "2025"),
        ("S061226-v50.txt", "2026-06-12", "2026"),
        ("20190730.itch", "2019-07-30", "2019"),
        ("open-2023-08-22.itch", "2023-08-22", "2025"),
        ("13302019.itch", None, "2025"),
        ("order-901302019.itch", None, "2025"),
        ("2019-01-30-to-2019-07-30.itch", None, "2025"),
    ],
)
def test_an_itch_file_is_dated_by_its_name_and_says_so(tmp_path, capsys, name, date, rules):
    journal, path = play(scenario(*PAUSE)), tmp_path / name
    path.write_bytes(encode_itch(journal))
    symbol = journal.scenario.symbol
    for day in (read_every_symbol(path).day(symbol), read_symbol(path, symbol)):
        assert (day.date and str(day.date), settings_of(day).rules) == (date, rules)
    notes = settings_of(day).notes
    assert (date in notes and rules in notes) if date else not notes
    assert notes in " ".join(crosslens(capsys, "feed", str(path), "--symbol", symbol)[1].split())
