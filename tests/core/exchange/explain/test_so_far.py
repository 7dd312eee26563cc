"""What is said and shown before the close of a day with a contingency."""

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.why import StepResult, explain
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Procedure
from crosslens.core.exchange.model.times import MINUTE, SECOND, parse_time
from crosslens.core.exchange.views.view import View
from crosslens.core.files.library import built_ins, open_scenario
from support.books import event, order, quote, scenario


def test_an_average_whose_minutes_have_not_begun_is_worded_apart_from_an_empty_one():
    journal = play(scenario(quote(), order("m", "buy 100 MOC"), event("disruption", "15:52", procedure="secondary")))
    rows = [explain(Snapshot(journal, parse_time(time))).rows[2] for time in ("15:53", "15:56", "16:00")]
    assert [row.verdict for row in rows] == [StepResult.NOT_APPLICABLE, StepResult.NOT_APPLICABLE, StepResult.FAILED]
    assert len({row.text for row in rows}) == 3


@pytest.mark.parametrize("name", [name for name, each in built_ins().items() if each.group == "contingencies"])
def test_no_indicator_on_show_is_overdue(name):
    journal = play(open_scenario(name))
    close = journal.settings.close
    for time in range(close - 20 * MINUTE, close, 20 * SECOND):
        view = View(Snapshot(journal, time))
        if view.contingency is Procedure.SECONDARY:
            assert view.indicator is None
        elif view.indicator and not view.cross:
            assert time - view.indicator.at <= 10 * SECOND
