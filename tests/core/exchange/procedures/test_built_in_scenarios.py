"""How each built-in contingency scenario ends, as its notes say it does."""

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.files.library import built_ins
from crosslens.core.files.reports.run import run_report
from support.outcomes import close_of, crosses, figures_of, logged

# The official close, its source, and each cross that traded.
ENDINGS = {
    "primary-contingency": ("42.01", "consolidated_last_sale", ("contingency", "16:00:00", "42.01", 11000)),
    "primary-no-sale": (None, "none"),
    "primary-resolved-late": ("42.00", "consolidated_last_sale", ("contingency", "16:00:00", "42.00", 9000)),
    "secondary-alternate": ("63.61", "alternate_exchange"),
    "secondary-vwap": ("63.5329", "vwap"),
    "secondary-last-sale": ("18.31", "consolidated_last_sale"),
    "secondary-previous-close": ("18.10", "previous_close"),
    "secondary-no-close": (None, "none"),
    "luld-on-time": ("26.40", "cross", ("luld_close", "16:00:00", "26.40", 7000)),
    "luld-market-orders": ("26.55", "cross", ("luld_close", "16:02:00", "26.55", 6000)),
    "luld-price-move": ("27.20", "cross", ("luld_close", "16:01:00", "27.20", 13000)),
    "luld-too-little-interest": ("9.50", "nasdaq_last_sale"),
    "luld-five-pm": ("26.25", "nasdaq_last_sale"),
    "bounded-pause": ("28.50", "cross", ("luld_close", "16:00:00", "28.50", 5000)),
    "hybrid-close": ("54.20", "cross", ("hybrid_close", "16:00:00", "54.20", 7000)),
    "halted-at-close": ("55.05", "nasdaq_last_sale"),
    "early-pause": ("31.70", "cross", ("halt", "15:47:00", "31.65", 1500), ("close", "16:00:00", "31.70", 4000)),
    "auxiliary": ("22.40", "cross", ("close", "16:00:00", "22.40", 120000)),
    "etp-twam": ("75.044", "twam"),
    "etp-odd-lot": ("75.0021", "twam", ("close", "16:00:00", "75.10", 40)),
    "etp-last-sale": ("23.85", "consolidated_last_sale"),
    "etp-previous-close": ("23.70", "previous_close"),
    "etp-transferred": ("23.64", "previous_close"),
    "etp-new-listing": (None, "none"),
    "etp-halted": ("74.97", "consolidated_last_sale"),
    "newswire-and-last-sale": ("118.62", "cross", ("close", "16:00:00", "118.62", 260000)),
    "opening-cross": ("36.40", "nasdaq_last_sale", ("open", "09:30:00", "36.40", 5700)),
    "opening-price-tests": ("12.30", "nasdaq_last_sale"),
    "halt-cross": ("49.40", "nasdaq_last_sale", ("halt", "11:15:00", "49.40", 6500)),
    "halt-no-cross": ("48.58", "nasdaq_last_sale"),
    "post-only-deemed": ("15.04", "cross", ("close", "16:00:00", "15.04", 3200)),
    "cross-extended-hours": ("27.50", "cross", ("close", "16:00:00", "27.50", 3500)),
    "pegs-and-away-quote": ("52.19", "cross", ("close", "16:00:00", "52.19", 4000)),
    "pause-collars": ("24.00", "nasdaq_last_sale", ("halt", "11:12:01", "24.00", 6000)),
    "extended-trading-close": ("40.00", "cross", ("close", "16:00:00", "40.00", 6000)),
    "short-sale-test": ("35.945", "cross", ("close", "16:00:00", "35.945", 5000)),
}
# A reason that shows the scenario took the road it is named for, with the time, order and figures of its first row.
TELLS = {
    "primary-contingency": ("filled_in_cross", "16:00:00", "dealer-io", "2,500 $42.01"),
    "primary-no-sale": ("not_crossed", "16:00:00", None, ""),
    "primary-resolved-late": ("after_hours_delayed", "16:00:00", None, "16:08"),
    "secondary-alternate": ("secondary_declared", "14:55:00", None, ""),
    "luld-on-time": ("frozen", "15:54:00", "index-buy", ""),
    "luld-market-orders": ("close_put_off", "16:00:00", None, "16:01 2,000"),
    "luld-price-move": ("close_put_off", "16:00:00", None, "16:01 $28.00 $1.32 $26.40 15"),
    "luld-too-little-interest": ("not_crossed", "16:00:00", None, ""),
    "luld-five-pm": ("purged", "17:00:00", "bid-1", "500 17:00"),
    "halted-at-close": ("not_crossed", "16:00:00", None, ""),
    "auxiliary": ("entry_ended", "15:47:00", "too-late-moc", "15:45 15:58 16:00"),
    "newswire-and-last-sale": ("last_sale_sent", "16:15:00", None, "$118.62 $118.85"),
    "opening-cross": ("joined_book", "09:30:00", "early-day-sell", "1,300"),
    "opening-price-tests": ("open_failed_tests", "09:30:00", None, "$14.00"),
    "halt-cross": ("halt_put_off", "11:10:00", None, "11:15 900"),
    "pause-collars": ("collars_widened", "11:05:00", None, "$24.32 $33.02"),
    "halt-no-cross": ("not_crossed", "11:05:00", None, ""),
    "post-only-deemed": ("deemed", "15:56:00", "hidden-bid", "$15.04 $15.05"),
    "cross-extended-hours": ("flag_as_io", "15:52:00", "late-rash", "15:50"),
    "extended-trading-close": ("filled_in_etc", "16:02:30", "has-to-wait", "1,000 $40.00"),
    "pegs-and-away-quote": ("back_at_limit", "15:58:30", "price-to-comply", "$52.19"),
}


def test_every_scenario_is_pinned():
    assert [name for name, each in built_ins().items() if each.group == "contingencies"] == list(ENDINGS)


@pytest.mark.parametrize("name", ENDINGS)
def test_how_it_ends(name):
    built_in = built_ins()[name]
    report = run_report(play(built_in.load()))
    assert (*close_of(report), *crosses(report)) == ENDINGS[name]
    if name in TELLS:
        reason, at, order, figures = TELLS[name]
        assert (logged(report, reason, order)[0]["at"], figures_of(report, reason, order)[0]) == (at, figures)
    assert len(built_in.heading()[1]) < 90


@pytest.mark.parametrize(
    ("name", "reason", "order", "words"),
    [
        ("primary-contingency", "filled_in_cross", "dealer-io", "IO orders make up the lighter side"),
        ("primary-no-sale", "not_crossed", None, "nothing traded today"),
        ("luld-too-little-interest", "not_crossed", None, "no shares can trade"),
        ("halted-at-close", "not_crossed", None, "still stopped at the close"),
        ("halt-no-cross", "not_crossed", None, "No Halt Cross"),
        ("luld-market-orders", "close_put_off", None, "market orders to buy would be left"),
    ],
)
def test_the_wording_gives_the_cause_where_a_reason_has_several(name, reason, order, words):
    report = run_report(play(built_ins()[name].load()))
    assert words in logged(report, reason, order)[0]["text"]


def test_the_twam_scenario_leaves_out_samples_for_both_reasons():
    samples = play(built_ins()["etp-twam"].load()).record.quote_samples
    assert {sample.excluded for sample in samples} == {"", "crossed market", "spread over 10%"}
