"""The forecast on the price history."""

import dataclasses

import pytest
from msgspec.structs import replace

from crosslens.core import api
from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.published import journal_of
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.scenario import Origin
from crosslens.core.exchange.model.times import USUAL_CLOSE, parse_time
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import EVERYTHING, LEARNER, PUBLIC
from crosslens.core.files.feeds.reader import read_symbol
from crosslens.core.files.library import open_scenario
from crosslens.core.market.forecast import forecast_close
from crosslens.core.whatif.forecasts import forecast_report
from crosslens.gui.app.application import application
from crosslens.gui.picture.history import HistoryCharts
from crosslens.gui.session.frame import Frame
from support.feeds import CLOSES, saved


@pytest.fixture
def shown(qtbot):
    application()
    qtbot.addWidget(charts := HistoryCharts())
    charts.resize(900, 200)
    charts.restyle()

    def show(journal, time, viewer=EVERYTHING):
        charts.draw(Frame(View(Snapshot(journal, parse_time(time)), viewer)))
        return charts

    return show


@pytest.fixture(scope="module")
def typical():
    return play(open_scenario("typical-close"))


def test_the_fan_follows_the_playhead_both_ways_and_fits_the_axis(shown, typical):
    for time, viewer in (("15:50", EVERYTHING), ("15:58:30", EVERYTHING), ("15:52", EVERYTHING), ("15:52", PUBLIC)):
        charts, at = shown(typical, time, viewer), parse_time(time)
        due = forecast_close([each for each in typical.record.indicators if each.at <= at], at, USUAL_CLOSE)
        low, high = charts.plots[2].ranges[1]
        assert charts.fan.forecast == due and low < due.low / 10_000 < due.high / 10_000 < high


def test_the_fan_is_painted(shown, typical):
    charts = shown(typical, "15:52")
    with_fan = charts.grab().toImage()
    charts.fan.forecast = None
    assert charts.grab().toImage() != with_fan


@pytest.mark.parametrize(("name", "cause"), [("etp-cross", "An ETP"), ("sub-dollar-close", "A low price")])
def test_it_is_the_forecast_of_the_api_and_shows_its_warnings(shown, name, cause):
    charts = shown(play(scenario := open_scenario(name)), "15:56")
    assert api.forecast(scenario, at="15:56") == [forecast_report(scenario.symbol, charts.fan.forecast)]
    assert f"⚠ {cause}" in charts.plots[2].toolTip()
    warned = charts.grab().toImage()
    charts.fan.forecast = dataclasses.replace(charts.fan.forecast, warnings=())
    assert charts.grab().toImage() != warned


def test_a_published_day_has_one(shown, tmp_path):
    charts = shown(journal_of(read_symbol(saved(tmp_path, CLOSES), "XYZ")), "15:56")
    assert charts.fan.forecast.assumed[0] in charts.plots[2].toolTip()


@pytest.mark.parametrize(("time", "viewer"), [("15:49", EVERYTHING), ("16:00", EVERYTHING), ("15:56", LEARNER)])
def test_there_is_none_outside_the_indicators_or_in_a_question(shown, typical, time, viewer):
    assert shown(typical, "15:56").fan.forecast
    charts = shown(typical, time, viewer)
    assert charts.fan.forecast is None and not charts.plots[2].toolTip()


@pytest.mark.parametrize(
    ("name", "origin", "has_fan"),
    [
        ("nasdaq-faq", Origin.WRITTEN, False),
        ("nasdaq-faq", Origin.FITTED, True),
        ("halted-at-close", Origin.GENERATED, False),
        ("primary-contingency", Origin.GENERATED, False),
    ],
)
def test_only_a_realistic_close_that_goes_to_plan_has_one(shown, name, origin, has_fan):
    journal = play(replace(open_scenario(name), origin=origin))
    assert (shown(journal, "15:59:59").fan.forecast is not None) == has_fan


def test_a_fitted_book_shows_the_real_day_up_to_its_start(shown, tmp_path):
    real = read_symbol(saved(tmp_path, CLOSES), "ABC").indicators
    journal = play(replace(open_scenario("typical-close"), origin=Origin.FITTED, start=real[-1].at, history=real))
    for time, count, later in (("15:52", 1, 0), ("15:55", 2, 0), ("15:55:02", 2, 2)):
        at = parse_time(time)
        known = [*real[:count], *(each for each in journal.record.indicators if real[-1].at < each.at <= at)]
        assert len(known) == count + later and list(View(Snapshot(journal, at)).indicator_history) == known
        assert shown(journal, time).fan.forecast == forecast_close(known, at, USUAL_CLOSE)
    assert not View(Snapshot(journal, at), LEARNER).indicator_history
