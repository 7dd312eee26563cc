"""The demo: its script, and the window while it plays."""

import re
from itertools import accumulate, groupby

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.lesson import Part
from crosslens.core.files.library import built_ins
from crosslens.core.picture.subject import Spot
from crosslens.core.teaching.lessons.demo import scenes

FIGURE = re.compile(r"\$\d+\.\d+|\d{1,3}(?:,\d{3})+")
WORDS_A_SECOND = 3.2


def script(name):
    return scenes(play(built_ins()[name].load()), "G")


def picture_in(scene):
    """A ring does not make it another picture."""
    return scene.journal, scene.start, scene.end, isinstance(scene.about, Part) and scene.about


@pytest.mark.parametrize(("name", "answering"), [("typical-close", "Sellers"), ("illiquid-close", "Buyers")])
def test_the_script_builds_up_to_the_cross_at_a_pace_that_can_be_read(name, answering):
    told = script(name)
    headings = [scene.heading for scene in told]
    arc = ["Our order", "The near price", f"{answering} answer", "The near price comes back", "The cross"]
    assert [each for each in headings if each in arc] == arc
    assert [s.heading for s in told if not len(s.text.split()) / WORDS_A_SECOND <= s.seconds <= 15] == []
    assert max(sum(scene.seconds for scene in same) for _, same in groupby(told, picture_in)) <= 15
    assert [s.heading for s in told if s.start != s.end and FIGURE.search(s.text)] == []


@pytest.mark.parametrize("name", ["short-sale-test", "auxiliary", "most-shares", "secondary-vwap"])
def test_there_is_no_script_for_a_day_that_it_would_be_untrue_of(name):
    assert script(name) == []


def test_the_window_shows_what_each_caption_speaks_of_and_is_left_as_it_was(start):
    user = start("most-shares", (1280, 720))
    user.window.showFullScreen = lambda: None
    session, demo, sees = user.session, user.window.demo, user.sees
    before = (session.scenario, session.playback.time, session.document.history.count())
    user.press("D", "Space")
    quoted, typed, heights = [], [], set()
    for scene, begins in zip(demo.scenes, accumulate((s.seconds for s in demo.scenes), initial=0), strict=False):
        for part in (0, 0.3, 0.6, 0.99) if scene.typed else (0, 0.99):
            demo.show_moment(begins + part * scene.seconds)
            user.settle()
            typed += [sees.ticket.shares.text()] * sees.ticket.isVisible()
            heights.add(sees.caption.height())
            shown = " ".join({*user.words, *user.labels()} - {scene.text})
            assert [each for each in FIGURE.findall(scene.text) if each not in shown] == [], scene.heading
        quoted += FIGURE.findall(scene.text)
        spot = scene.about if isinstance(scene.about, Spot) else None
        assert sees.picture.overlays.spot is spot and (not spot or spot in sees.picture.drawing.spots), scene.heading
        assert sees.picture.isVisible() or scene.about is Part.FILLS
        assert sees.spotlight.isVisible() == isinstance(scene.about, Part)
        assert scene.about is not Part.FILLS or (sees.fills.stages and not sees.fills.can_advance)
        assert not (sees.header.speed.isVisible() or sees.header.rules.isVisible() or sees.stage.bar.isVisible())
    assert typed == ["", "20", "200000", "200000"] and len(quoted) >= 6 and len(heights) == 1
    user.press("PgDown")
    assert not demo.showing and not sees.ticket.shares.text() and sees.picture.overlays.spot is None
    assert (session.scenario, session.playback.time, session.document.history.count()) == before
    assert sees.header.speed.isVisible() and sees.header.rules.isVisible() and sees.stage.bar.isVisible()


def test_the_keys_that_the_last_caption_names_work_from_it(start):
    user = start("typical-close")
    user.window.showFullScreen = lambda: None
    user.press("D", "T")
    assert not user.window.demo.showing and user.sees.ticket.shares.hasFocus()
