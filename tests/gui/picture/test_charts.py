"""The geometry behind the charts."""

from itertools import pairwise

import numpy as np
import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.book_view import book_view
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.times import SECOND, parse_time
from crosslens.gui.picture.framing import MOST_STEPS, steps_in
from crosslens.gui.picture.labels import spread
from crosslens.gui.picture.plot import corners
from support.books import order, scenario


def view_of(*events):
    return book_view(Snapshot(play(scenario(*events)), parse_time("15:45")))


def test_the_corners_of_the_curves_fall_on_the_limits():
    view = view_of(order("m", "buy 100 MOC"), order("b", "buy 200 LOC 10.02"), order("s", "sell 50 LOC 10.01"))
    steps = steps_in(view.interest, (10.00, 10.04))
    x, demand = steps.corners(steps.levels.demand)
    assert x.tolist() == [10.00, 10.01, 10.01, 10.02, 10.02, 10.04]
    assert demand.tolist() == [300, 300, 300, 300, 100, 100]
    assert steps.corners(steps.levels.supply)[1].tolist() == [0, 0, 50, 50, 50, 50]
    assert steps.at.paired.tolist() == [50, 50]


def test_a_deep_book_is_thinned():
    view = view_of([order(f"s{n}", f"sell 1 LOC {10 + n / 100:.2f}") for n in range(2_000)])
    steps = steps_in(view.interest, (9.0, 31.0))
    assert len(steps.prices) <= MOST_STEPS
    assert steps.levels.supply[[0, -1]].tolist() == [0, 2_000]


def test_a_value_over_time_holds_from_its_own_time_to_the_next():
    x, y = corners(np.array([0.0, 10.0]), np.array([5.0, 7.0]), 12)
    assert (x.tolist(), y.tolist()) == ([0, 10, 10, 12], [5, 5, 7, 7])


@pytest.mark.parametrize(
    ("centres", "expected"),
    [([50, 50, 50], [18, 40, 62]), ([0, 1, 150], [0, 22, 140]), ([20, 199, 200], [10, 158, 180])],
)
def test_labels_that_coincide_are_set_apart(centres, expected):
    assert spread(centres, [20, 20, 20], 0, 200, 2) == expected


def test_the_axes_stay_still_while_playing_unless_the_crossing_leaves(start):
    user = start("typical-close")
    plot, seen = user.sees.curves.plot, []
    user.session.playback.play()
    for second in range(0, 470, 2):
        user.session.move_to(parse_time("15:52") + second * SECOND)
        view, ((left, right), (low, high)) = user.session.frame.book, plot.ranges
        assert left < view.centre / 10_000 < right and low < view.shares < high
        seen.append(plot.ranges)
    assert sum(one != other for one, other in pairwise(seen)) < 20


@pytest.mark.parametrize("size", [(1280, 720), (1920, 1080)])
def test_the_main_chart_is_the_largest_panel_and_nothing_is_squeezed(start, size):
    user = start("typical-close", size)
    sees = user.sees
    areas = {
        each: each.width() * each.height() for each in (sees.stage, sees.side, sees.tables, sees.ticket, sees.strip)
    }
    assert max(areas, key=areas.get) is sees.stage
    assert sees.minimumSizeHint().width() <= size[0] and sees.minimumSizeHint().height() <= sees.height()
