import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.book_view import Mark, book_view, provenance
from crosslens.core.exchange.explain.phase import phase_of, phase_starts
from crosslens.core.exchange.explain.timeline import lanes_at
from crosslens.core.exchange.explain.why import explain
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.times import parse_time, short_time
from support.books import event, order, quote, scenario

BALANCED = [*quote(), order("mb", "buy 1000 MOC"), order("ms", "sell 1000 MOC")]


def at(time, *events, **settings):
    return Snapshot(play(scenario(*events, **settings)), parse_time(time))


@pytest.mark.parametrize(
    ("rules", "phases"),
    [
        ("2016", {"15:50": "IO only", "16:00": "After hours"}),
        ("2017", {"15:50": "Late LOC and IO only", "15:55": "IO only", "16:00": "After hours"}),
        (
            "2025",
            {"15:50": "Early indicator", "15:55": "Late LOC and IO only", "15:58": "IO only", "16:00": "After hours"},
        ),
    ],
)
def test_the_phases_of_each_rule_set(rules, phases):
    journal = play(scenario(BALANCED, rules=rules))
    assert {short_time(time): phase_of(Snapshot(journal, time)).name for time in phase_starts(journal)} == phases


def spans(snapshot):
    return {lane.name: [short_time(span.end) for span in lane.spans] for lane in lanes_at(snapshot)}


def test_the_lanes_follow_an_early_close_the_open_and_a_pause():
    early = spans(at("12:00", close="13:00"))
    assert early == {"MOC": ["12:55"], "LOC": ["12:55", "12:58"], "IO": ["13:00"], "Cancel": ["12:50", "12:58"]}
    opening = spans(at("09:20", quote(at="09:00")))
    assert opening == {"MOO": ["09:28"], "LOO": ["09:28", "09:29:30"], "OIO": ["09:30"], "Cancel": ["09:25"]}
    pause = event("pause", "15:52", direction="up", lower_band="9.50", upper_band="10.50")
    paused = spans(at("16:00:30", BALANCED, order("more", "buy 900 MOC"), pause, rules="2019"))
    assert paused == {"MOC": ["15:52"], "LOC": ["15:52"], "IO": ["16:01"], "Cancel": ["15:52", "16:01"]}


def test_step_b_accounts_for_the_shares_that_the_picture_shows_as_left():
    book = order("b", "buy 1500 MOC"), order("s", "sell 1500 LOC 10.20"), order("io", "sell 600 IO 10.00")
    assert explain(at("16:00", quote(), *book)).rows[1].text == (
        "No imbalance at $10.20 or more. That counts only the MOC and LOC sells. "
        "Counting every order, $10.20 has 700 left to sell."
    )


def test_each_step_is_worded_from_the_trace():
    explanation = explain(at("16:00", BALANCED))
    assert explanation.headline == "Official close $10.05"
    assert [(row.text, row.rule) for row in explanation.rows] == [
        ("1,000 shares trade at any price.", "4754(b)(2)(A)"),
        ("No imbalance at any price.", "4754(b)(2)(B)"),
        ("Others would pass over a better limit. Keeps 11 prices, $10.00 to $10.10.", "4754(b)(2)(C)"),
        ("$10.05 is nearest the midpoint, $10.05.", "4754(b)(2)(D)"),
        ("Inside $9.00 to $11.10.", "4754(b)(2)(E)"),
    ]


def test_the_threshold_says_what_it_overruled():
    last = explain(at("15:56", quote(), order("mb", "buy 900 MOC"), order("far", "sell 900 LOC 12.00"))).rows[-1]
    assert (last.verdict.name, last.text.startswith("$12.00 is outside $9.00 to $11.10")) == ("DECIDED", True)


def test_an_absent_price_says_why():
    snapshot = at("15:56", quote(), order("mb", "buy 900 MOC"), order("ms", "sell 100 MOC"))
    assert explain(snapshot, Mark.FAR).context.startswith("Market orders would be left")
    assert Mark.FAR not in book_view(snapshot).marks


def test_a_contingency_cross_is_drawn_with_the_orders_that_took_part():
    more = [order("io", "sell 300 IO 9.00"), event("away_trade", "15:59", shares=100, price="10.02")]
    view = book_view(at("16:00", BALANCED, more, event("disruption", "15:59", procedure="primary"), rules="2019"))
    assert (view.marks, view.interest.sell.willing(100_200), view.interest.buy.willing(100_000)) == (
        {Mark.CROSS: 100_200},
        1000,  # The sides are level, so the IO order is not called on.
        1000,
    )


def test_a_fitted_book_is_labelled_even_in_market_view():
    assert "one of many" in provenance(at("15:56", BALANCED, origin="fitted"), public=True)


def test_a_pause_that_will_run_into_the_close_counts_down_to_the_close():
    pause = event("pause", "15:47", direction="up", lower_band="9.50", upper_band="10.50")
    phase = phase_of(at("15:48", BALANCED, pause))
    assert (phase.cross.label, short_time(phase.cross.at)) == ("Close", "16:00")
    assert "stays stopped until the close" in phase.banner


@pytest.mark.parametrize(("rules", "orders"), [("2016", "and the continuous book"), ("2017", "alone")])
def test_the_reference_is_explained_as_its_rule_set_defines_it(rules, orders):
    context = explain(at("15:56", BALANCED, rules=rules), Mark.REFERENCE).context
    assert context == f"On-close and IO orders {orders}, at or within the quote."
