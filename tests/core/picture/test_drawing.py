"""What the picture shows, with no window."""

import numpy as np
import pytest
from msgspec.structs import replace

from crosslens.core import api
from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.book_view import levels_at
from crosslens.core.exchange.journal.published import journal_of
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import USUAL_CLOSE, parse_time
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import EVERYTHING, LEARNER, PUBLIC
from crosslens.core.files.feeds.reader import read_symbol
from crosslens.core.files.library import built_ins, open_scenario
from crosslens.core.market.forecast import forecast_close
from crosslens.core.picture.curves import Steps
from crosslens.core.picture.drawing import still
from crosslens.core.picture.history import History
from crosslens.core.picture.read_out import read_out
from crosslens.core.picture.scene import Scene
from crosslens.core.picture.shapes import DOTTED, SOLID, Area, Dot, Line
from crosslens.core.picture.subject import Before, Expected, Overlays, Spot, Subject
from crosslens.core.picture.svg import svg_of
from crosslens.core.whatif.forecasts import forecast_report
from support.books import event, order, quote, scenario
from support.feeds import CLOSES, saved


@pytest.fixture(scope="module")
def typical():
    return play(open_scenario("typical-close"))


@pytest.fixture(scope="module")
def faq():
    return play(open_scenario("nasdaq-faq"))


def view_at(journal, time, viewer=EVERYTHING):
    return View(Snapshot(journal, parse_time(time)), viewer)


def drawn(journal, time, viewer=EVERYTHING, **overlays):
    return still(Subject(view_at(journal, time, viewer)), (950, 550), overlays=Overlays(**overlays))


def words(drawing):
    return [each.text for each in drawing.texts]


def lines(drawing, colour, dashes=SOLID):
    return [
        each for each in drawing.shapes if isinstance(each, Line) and (each.colour, each.dashes) == (colour, dashes)
    ]


def test_the_corners_of_the_curves_fall_on_the_limits():
    journal = play(
        scenario(order("m", "buy 100 MOC"), order("b", "buy 200 LOC 10.02"), order("s", "sell 50 LOC 10.01"))
    )
    scene = drawn(journal, "15:45").scene
    steps = Steps(scene, scene.subject.book.interest)
    assert steps.edges[1:-1].tolist() == [100_100, 100_200]
    assert [each.tolist() for each in steps.shares] == [[300, 300, 100], [0, 50, 50]]


def test_the_tint_changes_sides_where_the_curves_do():
    orders = ["buy 100 MOC", "buy 200 LOC 10.02", "sell 50 LOC 10.01", "sell 150 LOC 10.04", "sell 900 LOC 10.06"]
    journal = play(scenario([order(f"o{number}", text) for number, text in enumerate(orders)]))
    buyers, sellers = view_at(journal, "15:52").moment(parse_time("15:51")).left_over
    # Going up the page, 300, 250 and 50 to buy are left over, then 100 and 1,000 to sell.
    assert buyers[[0, 5, 6, 8]].tolist() == [100_400, 100_400, 100_200, 100_100]
    assert sellers[[0, 6, 7, 9]].tolist() == [100_400, 100_400, 100_600, 100_600]


def test_the_near_price_is_dotted_until_it_is_published(faq):
    drawing = drawn(faq, "15:55:10")
    scene, (dotted,), (solid,) = drawing.scene, lines(drawing, "accent", DOTTED), lines(drawing, "accent")
    assert [scene.time_at(x) for x in (*dotted.x[[0, -1]], *solid.x[[0, -1]])] == [
        parse_time(time) for time in ("15:50", "15:55", "15:55", "15:55:10")
    ]
    assert [scene.price_at(y) for y in (dotted.y[0], solid.y[-1])] == [101_500, 102_500]


def test_what_comes_later_changes_nothing_in_the_picture(typical):
    now = parse_time("15:56:01")
    cut_short = play(replace(typical.scenario, events=tuple(each for each in typical.events if each.at <= now)))
    one, other = (svg_of(drawn(journal, "15:56:01"), "") for journal in (typical, cut_short))
    assert [(each.attrib, each.text) for each in one] == [(each.attrib, each.text) for each in other]


@pytest.mark.parametrize(("viewer", "is_shown"), [(EVERYTHING, True), (PUBLIC, False), (LEARNER, False)])
def test_only_nasdaq_gets_the_tint_the_orders_and_the_early_near_price(typical, viewer, is_shown):
    drawing = drawn(typical, "15:54", viewer)
    behind = {type(each) for each in drawing.backdrop.shapes() if each.colour in ("buy", "sell")}
    assert behind == ({Area, Dot} if is_shown else set())
    assert bool(lines(drawing, "accent", DOTTED)) == is_shown


def test_a_budget_sharpens_the_tint_until_it_is_whole(typical):
    view, history = view_at(typical, "15:51"), History()
    counts = [len(history.follow(view, budget=-1).samples.times) for _ in range(30)]
    past = history.follow(view, budget=-1)
    assert counts == list(range(1, 31)) and past.is_complete
    assert past.samples.prices.tolist() == History().follow(view).samples.prices.tolist()


def test_the_default_close_says_why_the_near_price_came_back(typical):
    assert "New sellers push it down ↓" in words(drawn(typical, "15:58"))


def test_an_order_that_has_just_come_is_named_on_its_curve_and_stays_in_the_history():
    journal = play(scenario(quote(), order("b", "buy 900 MOC"), order("s", "sell 400 LOC 10.05", at="15:52")))
    assert "+400 sell LOC @ $10.05" in words(drawn(journal, "15:52:03"))
    later = drawn(journal, "15:53")
    (dot,) = [each for each in later.backdrop.shapes() if isinstance(each, Dot)]
    assert "+400 sell LOC @ $10.05" not in words(later)
    assert (later.scene.time_at(dot.at[0]), later.scene.price_at(dot.at[1])) == (parse_time("15:52"), 100_500)


def test_an_order_with_no_limit_is_marked_under_the_prices():
    drawing = drawn(play(scenario(quote(), order("b", "buy 900 MOC", at="15:51"))), "15:53")
    (dot,) = [each for each in drawing.backdrop.shapes() if isinstance(each, Dot)]
    assert drawing.scene.plan.rail.holds(*dot.at) and not drawing.scene.plan.history.holds(*dot.at)


def test_the_old_near_price_gives_its_time_between_indicators(faq):
    before = Before([(parse_time("15:52"), 101_000), (parse_time("15:57"), 101_200)])
    assert "Before $10.10 at 15:52:00" in words(drawn(faq, "15:52:06", before=before))
    assert "Before $10.12" in words(drawn(faq, "15:57", before=before))


def test_the_read_out_splits_the_shares_by_kind_now_and_earlier():
    texts = ["buy 3000 MOC", "buy 200 LOC 10.20", "sell 1000 LOC 10.00", "sell 800 IO 10.00", "sell 500 limit 10.02"]
    orders = [order(f"o{number}", text) for number, text in enumerate(texts)]
    plain = drawn(play(scenario(orders, order("late", "sell 70 MOC", at="15:52"))), "15:53").scene

    def at(x):
        overlays = Overlays(pointer=(x, plain.price(100_500)))
        return read_out(Scene(plain.subject, overlays, plain.plan, plain.framing, plain.past))

    assert at(plain.plan.curves.middle[0]) == [
        ("At $10.05", "Buy", "Sell"),
        ("MOC", "3,000", "70"),
        ("LOC", "200", "1,000"),
        ("IO", "0", "800"),
        ("Continuous", "0", "500"),
        ("Total", "3,200", "2,370"),
        ("Would trade", "2,370"),
        ("Left over", "830 buy"),
    ]
    assert {("15:51:00",), ("Paired", "1,800"), ("MOC", "3,000", "0")} <= set(at(plain.time(parse_time("15:51"))))
    assert at(plain.time(parse_time("15:58"))) == []


def test_the_cross_marks_what_matched_and_what_is_left():
    journal = play(scenario(quote(), order("b", "buy 900 MOC"), order("s", "sell 1200 LOC 10.05")))
    assert {"Cross $10.05", "900 matched", "300 left to sell"} <= set(words(drawn(journal, "16:00")))
    assert "450 matched" in words(drawn(journal, "16:00", reveal=0.35))


def test_a_pause_has_its_stretch_its_band_and_its_collars():
    journal = play(open_scenario("pause-collars"))
    (stop,) = view_at(journal, "16:00").stops
    drawing = still(Subject(View(Snapshot(journal, stop.until - 1))), (950, 550))
    lower, upper = lines(drawing, "bad")
    assert [drawing.scene.price_at(each.y[-1]) for each in (lower, upper)] == list(stop.collars[-1][1:])
    assert len(stop.collars) > 1
    assert all(any(text.startswith(name) for text in words(drawing)) for name in ("LULD pause", "Collar", "Lower band"))


def test_what_is_laid_over_the_picture_is_named_and_given_room(faq):
    before = Before([(parse_time("15:50"), 108_000), (parse_time("15:59"), 120_000)])
    expected = Expected(100_000, 95_000, 101_000)
    drawing = drawn(faq, "15:56", before=before, expected=expected)
    assert {"Before $10.80 at 15:50:00", "Expected close $10.00, $9.50–10.10"} <= set(words(drawing))
    assert [drawing.scene.shows(price) for price in (95_000, 108_000, 120_000)] == [True, True, False]


def test_every_part_of_the_default_close_can_be_pointed_at(typical):
    assert set(drawn(typical, "15:56").spots) == set(Spot) - {Spot.OWN_ORDER, Spot.WHO_FILLS}
    assert len(drawn(typical, "15:56", spot=Spot.GAP).shapes) > len(drawn(typical, "15:56").shapes)


def test_the_fan_follows_the_playhead_both_ways(typical):
    history = History()
    for time, viewer in (("15:50", EVERYTHING), ("15:58:30", EVERYTHING), ("15:52", EVERYTHING), ("15:52", PUBLIC)):
        at = parse_time(time)
        due = forecast_close([each for each in typical.record.indicators if each.at <= at], at, USUAL_CLOSE)
        assert history.follow(view_at(typical, time, viewer), budget=0).forecast == due


@pytest.mark.parametrize(("name", "cause"), [("etp-cross", "An ETP"), ("sub-dollar-close", "A low price")])
def test_the_fan_is_the_forecast_of_the_api_and_shows_its_warnings(name, cause):
    drawing = drawn(play(day := open_scenario(name)), "15:56")
    forecast = drawing.scene.past.forecast
    assert api.forecast(day, at="15:56") == [forecast_report(day.symbol, forecast)]
    assert any(each.startswith(cause) for each in forecast.warnings)
    assert f"⚠ {forecast.warnings[0].partition(':')[0]}" in words(drawing)
    assert drawing.scene.shows(forecast.low) and drawing.scene.shows(forecast.high)


def test_a_published_day_has_a_fan_and_no_curves(tmp_path):
    drawing = drawn(journal_of(read_symbol(saved(tmp_path, CLOSES), "XYZ")), "15:56")
    assert Spot.FORECAST in drawing.spots and Spot.CURVES not in drawing.spots and drawing.tiles


@pytest.mark.parametrize(
    ("name", "origin", "time", "has_fan"),
    [
        ("nasdaq-faq", Origin.WRITTEN, "15:59:59", False),
        ("nasdaq-faq", Origin.FITTED, "15:59:59", True),
        ("nasdaq-faq", Origin.FITTED, "15:49", False),
        ("nasdaq-faq", Origin.FITTED, "16:00", False),
        ("halted-at-close", Origin.GENERATED, "15:59:59", False),
        ("primary-contingency", Origin.GENERATED, "15:59:59", False),
    ],
)
def test_only_a_realistic_close_that_is_under_way_and_goes_to_plan_has_a_fan(name, origin, time, has_fan):
    view = view_at(play(replace(open_scenario(name), origin=origin)), time)
    assert (History().follow(view, budget=0).forecast is not None) == has_fan


def test_a_fitted_book_shows_the_real_day_up_to_its_start(typical, tmp_path):
    real = read_symbol(saved(tmp_path, CLOSES), "ABC").indicators
    journal = play(replace(typical.scenario, origin=Origin.FITTED, start=real[-1].at, history=real))
    for time, count, later in (("15:52", 1, 0), ("15:55", 2, 0), ("15:55:02", 2, 2)):
        at, past = parse_time(time), drawn(journal, time).scene.past
        known = [*real[:count], *(each for each in journal.record.indicators if real[-1].at < each.at <= at)]
        assert len(known) == count + later and list(View(Snapshot(journal, at)).indicator_history) == known
        assert past.forecast == forecast_close(known, at, USUAL_CLOSE) and (past.samples.times >= real[-1].at).all()
    assert not View(Snapshot(journal, at), LEARNER).indicator_history


def test_a_contingency_cross_lies_on_a_curve_and_leaves_only_one_side_over():
    drawing = drawn(play(open_scenario("primary-contingency")), "16:00")
    scene, view = drawing.scene, drawing.scene.subject.view
    x, y = scene.crossing
    assert Steps(scene, scene.subject.book.interest).x_at(0, y) == x
    assert {"11,000 matched", "1,500 left to sell"} <= set(words(drawing))
    idle = "1,000 IO shares to buy took no part"
    assert f"has run out: 1,500 shares to sell. {idle}" in view.queues.stages[-1].text and idle in view.caption.text
    assert [lot.name for lot in view.queues.lots[0]] == ["MOC", "LOC $42.03"]


@pytest.mark.parametrize("name", [name for name, each in built_ins().items() if "contingencies" in str(each.file)])
def test_the_curves_of_every_case_give_its_crosses_and_what_they_left(name):
    journal = play(open_scenario(name))
    for cross in (each for each in journal.record.crosses if each.shares):
        view = View(Snapshot(journal, cross.at))
        levels = levels_at(view.book().interest, np.array([cross.price]))
        assert sorted([levels.demand[0], levels.supply[0]]) == [cross.shares, cross.shares + view.unmatched.shares]


def test_an_order_that_has_come_and_gone_is_not_on_its_curve():
    orders = quote(), order("b", "buy 900 MOC"), order("s", "sell 400 LOC 10.05", at="15:52")
    journal = play(scenario(*orders, event("disruption", "15:52:02", procedure="secondary")))
    named = ["+400 sell LOC @ $10.05" in words(drawn(journal, time)) for time in ("15:52:01", "15:52:03")]
    assert named == [True, False]


def test_labels_keep_off_the_playhead_and_the_rail_and_cut_offs_stay_at_the_top(typical):
    mine = scenario(order("my1", "buy 390000 MOC", "15:52:59", mine=True)).events
    drawing = drawn(play(typical.scenario.adding(*mine)), "16:00")
    boxes, history = {each.text: each.box for each in drawing.texts}, drawing.scene.plan.history
    assert boxes["New sellers push it down ↓"].right < drawing.scene.time(USUAL_CLOSE)
    assert history.encloses(boxes["Your buy"]) and boxes["MOC ends"].bottom < history.top + 65


def test_a_trade_from_before_the_vwap_is_not_marked_as_left_out(typical):
    failure = scenario(event("disruption", "15:56:26", procedure="secondary")).events
    drawing = drawn(play(typical.scenario.adding(*failure)), "16:00")
    assert "before 15:55" in {each.excluded for each in drawing.scene.subject.view.average.samples}
    assert [text for text in words(drawing) if "VWAP" in text] == ["VWAP $48.6735", "from the five-minute VWAP"]
