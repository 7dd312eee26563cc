"""Collars in the banner, in Why this price and on the curves."""

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.book_view import Mark, book_view
from crosslens.core.exchange.explain.phase import phase_of
from crosslens.core.exchange.explain.why import StepResult, explain
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.times import parse_time
from crosslens.core.files.library import built_ins


def at(time):
    return Snapshot(play(built_ins()["pause-collars"].load()), parse_time(time))


@pytest.mark.parametrize("public", [False, True])
@pytest.mark.parametrize(
    ("time", "limits", "earlier"),
    [
        ("11:04", (256_700, 330_200), []),
        ("11:05", (243_200, 330_200), [256_700]),
        ("11:12:01", (229_700, 330_200), [256_700, 243_200]),
    ],
)
def test_every_viewer_sees_the_collars_so_far(time, limits, earlier, public):
    view = book_view(at(time), public=public)
    assert (view.limits, view.earlier_collars) == (limits, earlier)


def test_the_collars_go_with_the_pause():
    assert book_view(at("11:20")).collars == ()


@pytest.mark.parametrize(("time", "result"), [("11:06", StepResult.FAILED), ("11:12", StepResult.NARROWED)])
def test_the_banner_and_the_last_step_give_the_collars(time, result):
    snapshot = at(time)
    row = explain(snapshot, Mark.NEAR).rows[-1]
    assert (row.prices, row.verdict) == (book_view(snapshot).limits, result)
    assert "$33.02" in phase_of(snapshot).banner
