"""The window, the command line and the API give one answer to one what-if."""

import json

import pytest
from PySide6.QtWidgets import QLabel

from crosslens.core import api
from crosslens.core.exchange.model.prices import parse_price
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.files.library import open_source
from crosslens.core.market.fitting.real_day import real_day
from crosslens.core.whatif.assessment import BOOK_RUNS_OUT, Assessment
from crosslens.core.whatif.reports.expected import rough_cost
from crosslens.core.whatif.reports.whatif import assessment_report, cost_text
from crosslens.gui.panels.figures import Exact, Lead
from support.command_line import crosslens
from support.feeds import real_file, saved

REAL_DAY = """\
time,symbol,paired,imbalance,side,reference,near,far,bid,ask
15:50:00,ABC,200000,65000,sell,57.35,,,57.35,57.36
15:52:00,ABC,300000,20000,sell,57.38,,,57.38,57.39
15:54:00,ABC,400000,40000,buy,57.41,,,57.40,57.41
15:56:00,ABC,450000,30000,buy,57.42,57.50,57.60,57.41,57.42
15:59:59,ABC,480000,0,none,57.45,57.45,57.45,57.44,57.45
"""


@pytest.fixture
def day_file(tmp_path):
    return saved(tmp_path, REAL_DAY, "day.csv")


def printed(capsys, *words):
    status, out, error = crosslens(capsys, *words, "--json")
    assert status == 0, error
    return json.loads(out)


def type_in(user, orders, at):
    """The ticket takes no time before the playhead, so the user first goes back to the earliest."""
    ticket, timed = user.sees.ticket, [(text.partition(" at ")[0], text.partition(" at ")[2] or at) for text in orders]
    user.go_to(playhead := min(at, *(time for _, time in timed)))
    user.click(ticket.more_button)
    for number, (text, time) in enumerate(timed):
        if number:
            user.click(ticket.add_leg)
        user.fill_ticket(text)
        if time != playhead:
            user.type(ticket.time, time)


@pytest.mark.parametrize(
    ("source", "orders", "at"),
    [
        ("nasdaq-faq", ["buy 1,500 MOC"], "15:52"),
        ("nasdaq-faq", ["buy 2m MOC", "sell 300 LOC 10.00 at 15:54"], "15:52"),
        ("typical-close", ["buy 10% MOC"], "15:52"),
        ("typical-close", ["buy 10% MOC at 15:54"], "15:52"),
        ("typical-close", ["buy 1.2m MOC", "sell 50k MOC at 15:51"], "15:52"),
        ("typical-close", ["buy $9m MOC at 15:54"], "15:52"),
        ("real day", ["buy $2m MOC"], "15:52"),
        ("real day", ["buy $2m MOC at 15:54"], "15:52"),
        ("real day", ["buy 50k MOC at 15:51"], "15:56"),
        ("real day", ["buy 10% MOC at 15:54"], "15:52"),
        ("real day", ["buy 40k MOC", "sell 10k LOC 57.40 at 15:56"], "15:52"),
    ],
    ids=str,
)
def test_a_what_if_has_one_answer(start, capsys, day_file, source, orders, at):
    is_real = source == "real day"
    answer = api.what_if(api.load_day(day_file, "ABC") if is_real else api.load(source), orders, at=at)
    assert printed(capsys, "whatif", day_file if is_real else source, *orders, "--at", at) == answer

    user = start() if is_real else start(source)
    if is_real:
        user.session.open_published(open_source(day_file).day("ABC"))
    type_in(user, orders, at)
    figures, headline, preview = user.figures(), user.headline(), user.window.previewer.preview
    assert assessment_report(Assessment(preview.result, preview.expected, preview.why_no_estimate)) == answer

    assert (answer["expected"] is None) == (source == "nasdaq-faq")
    if answer["expected"]:
        cost = headline[Lead.COST]
        assert cost[0] == rough_cost(parse_price(answer["expected"]["cost"]["mean"]))
    else:
        assert figures[Exact.COST] == cost_text(parse_price(answer["cost_vs_close"]))
    if answer["expected"]:
        user.click(user.sees.what_if.nobody_reacts)
    on_screen = " ".join(user.labels())
    assert [sentence for sentence in answer["warnings"] if sentence not in on_screen] == []
    assert (BOOK_RUNS_OUT in on_screen) == (BOOK_RUNS_OUT in answer["warnings"])


@pytest.mark.parametrize(("order", "at"), [("buy 50k MOC at 15:51", "15:56"), ("buy 50k MOC at 15:54", "15:52")])
def test_a_sweep_of_an_order_with_its_own_time_agrees_with_its_what_if(capsys, day_file, order, at):
    day = api.load_day(day_file, "ABC")
    swept = api.sweep(day, order, by="limit", at=at, react=False)
    assert printed(capsys, "sweep", day_file, order, "--by", "limit", "--at", at, "--no-reaction") == swept
    assert swept["without"] == api.what_if(day, order, at=at, react=False)["without"]


def test_a_name_in_a_basket_agrees_with_its_what_if(capsys, day_file, tmp_path):
    orders = saved(tmp_path, "symbol,side,shares,type,time\nABC,buy,50000,MOC,15:54\n", "orders.csv")
    (name,) = api.basket(orders, day_file, at="15:52")["names"]
    alone = printed(capsys, "whatif", day_file, "buy 50k MOC at 15:54", "--at", "15:52")
    assert name["expected"] == alone["expected"]


def test_every_page_follows_the_hindsight_switch(start, day_file):
    user, day = start(), api.load_day(day_file, "ABC")
    user.session.open_published(open_source(day_file).day("ABC"))
    type_in(user, ["buy 90k MOC"], "15:52")
    user.choose("split")
    page, costs = user.window.lab.pages.split, set()
    for hindsight in (False, True):
        user.click(user.sees.what_if.hindsight.buttons[hindsight])
        user.wait_for(lambda: page.result and page.result.splits[0].expected.is_real == hindsight)  # noqa: B023
        answer = api.what_if(day, "buy 90k MOC", at="15:52", hindsight=hindsight)["expected"]
        costs.add(cost := rough_cost(parse_price(answer["cost"]["mean"])))
        assert user.headline()[Lead.COST][0] == cost == rough_cost(page.result.splits[0].expected.cost.mean)
    assert len(costs) == 2


def test_market_view_keeps_an_estimate_once_it_is_made_from_public_figures(start):
    user = start("typical-close")
    user.go_to("15:52")
    user.preview("buy 200k MOC")
    seen = user.headline()
    user.session.show(market_view=True)
    assert user.headline() == seen and not user.sees.what_if.nobody_reacts.isVisible()
    user.go_to("15:49:40")
    assert not user.sees.what_if.headline.isVisible()


def test_market_view_keeps_the_estimates_of_the_lab_and_drops_its_replays(start):
    user = start("typical-close")
    user.go_to("15:52")
    cost = user.preview("buy 200k MOC") and user.headline()[Lead.COST][0]
    user.session.show(market_view=True)
    for name in ("types", "sweeps"):
        user.choose(name)
        page = getattr(user.window.lab.pages, name)
        user.wait_for(lambda: page.result and not page.running)  # noqa: B023
        words = " ".join(each.text() for each in page.findChildren(QLabel) if each.isVisible())
        assert cost in words and "nobody reacts" not in words
    assert page.expected.exact[0].getData()[0] is None or not len(page.expected.exact[0].getData()[0])


def test_market_view_does_not_size_a_later_order_on_other_figures_than_everywhere_else(start):
    user = start("typical-close")
    user.session.show(market_view=True)
    type_in(user, ["buy 10% MOC at 15:54"], "15:52")
    assert not user.sees.ticket.orders and any("15:54 are not yet published" in text for text in user.labels())
    user.type(user.sees.ticket.shares, "50k")
    assert user.sees.ticket.order.shares == 50_000


def test_an_earlier_order_on_a_real_day_is_priced_at_its_own_time(capsys):
    path, order = real_file("closes-day478.csv"), "buy 50k MOC at 15:51"
    answer = api.what_if(api.load_day(path, "S000"), order, at="15:56")
    assert answer == api.what_if(api.load_day(path, "S000"), "buy 50k MOC", at="15:51")
    assert printed(capsys, "whatif", path, order, "--symbol", "S000", "--at", "15:56") == answer


def test_known_then_keeps_the_close_out_of_a_fitted_books_notes(start, day_file):
    user = start()
    user.session.open(real_day(open_source(day_file).day("ABC"), parse_time("15:52")))
    user.choose("split")
    user.settle()
    panel = user.sees.what_if
    assert "The close is taken to be" in panel.notes.text()
    user.click(panel.hindsight.buttons[False])
    user.wait_for(lambda: not panel.notes.text())
