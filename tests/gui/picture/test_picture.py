"""The picture in the window."""

from dataclasses import replace
from itertools import combinations, pairwise

import pytest
from PySide6.QtCore import QPoint, QPointF, QSize, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.book_view import Mark
from crosslens.core.exchange.explain.timeline import opening_time
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import SECOND, format_time, parse_time
from crosslens.core.exchange.views.view import View
from crosslens.core.files.library import DEFAULT, built_ins, open_scenario
from crosslens.core.picture.subject import Spot
from crosslens.gui.picture import canvas
from crosslens.gui.picture.export import thumbnail
from crosslens.gui.picture.labels import spread
from crosslens.gui.picture.loop import LoopingPicture
from crosslens.gui.session.frame import Frame
from crosslens.gui.widgets.look import Look
from support.user import names

SIZES = ((1280, 720), (1920, 1080))


def sampled_times(journal):
    """From the opening to just after the end, with the moments on each side of every cross and change of state."""
    first, record = opening_time(journal), journal.record
    turns = [*(cross.at for cross in record.crosses), *(at for at, _ in record.states[-3:] if at > first)]
    last = max([first, *(cross.at for cross in record.crosses)])
    spaced = (first + (last - first) * step // 4 for step in range(4))
    return sorted({*spaced, *(at + shift for at in turns for shift in (-SECOND, 0))})


def faults_in(sees):
    drawing, faults = sees.picture.drawing, []
    scene, words = drawing.scene, [each.text for each in drawing.texts]
    book, mark = scene.subject.book, scene.settling
    if scene.crossing:
        (x, y), box = scene.crossing, scene.plan.curves
        if not all(0.1 < share < 0.9 for share in ((x - box.left) / box.width, (y - box.top) / box.height)):
            faults.append("the crossing is at the edge")
    faults += [f"{a.text} overlaps {b.text}" for a, b in combinations(drawing.texts, 2) if a.box.meets(b.box)]
    faults += [f"{each.text} is cut off" for each in drawing.texts if not scene.plan.whole.grown(1).encloses(each.box)]
    faults += [f"{each} is missing" for each, price in book.marks.items() if not names(words, each, price)]
    faults += [f"{tile.name} is missing" for _, tile in drawing.tiles if not {tile.caption, tile.figure} <= set(words)]
    is_quoted = mark in (Mark.NEAR, Mark.CROSS) and not (
        scene.subject.view.official_close or scene.subject.view.average
    )
    if is_quoted and dollars(book.marks[mark]) not in sees.why.headline.text():
        faults.append(f"Why this price says {sees.why.headline.text()}")
    for _, tile in drawing.tiles:
        if tile.caption in book.marks and tile.figure != dollars(book.marks[tile.caption]):
            faults.append(f"the indicator has another {tile.caption}")
    return faults


def test_every_built_in_scenario_plays_in_a_clear_picture(start):
    windows, faults, frames = [start(size=size).window for size in SIZES], [], 0
    windows[1].panels.picture._history = windows[0].panels.picture._history  # The book is sampled once for both.
    for name in built_ins():
        journal = play(open_scenario(name))
        for time in sampled_times(journal):
            frame = Frame(View(Snapshot(journal, time)), playing=True)
            for window in windows:
                window.panels.picture.present(frame)
                window.panels.why.present(frame)
                faults += [f"{name} {format_time(time)} {window.width()}: {each}" for each in faults_in(window.panels)]
                frames += 1
    assert not faults, "\n".join(faults)
    assert frames > 600


@pytest.mark.parametrize("size", SIZES)
def test_the_picture_has_over_half_of_the_window_and_nothing_is_squeezed(start, size):
    sees = start(DEFAULT, size).sees
    assert sees.picture.width() * sees.picture.height() > size[0] * size[1] / 2
    assert sees.minimumSizeHint().width() <= size[0] and sees.minimumSizeHint().height() <= sees.height()


def test_in_play_the_axes_hold_still_and_the_panels_share_one_time(start):
    user, seen = start(DEFAULT, SIZES[0]), []
    user.session.playback.play()
    for second in range(0, 470, 4):
        user.session.move_to(parse_time("15:52") + second * SECOND)
        assert user.sees.why.headline.text() in user.words
        seen.append(user.scene.framing)
    assert sum(one.prices != other.prices for one, other in pairwise(seen)) <= 4
    assert sum(one.shares != other.shares for one, other in pairwise(seen)) <= 16


@pytest.mark.parametrize("widening", [0, 0.02])
def test_a_history_painted_bit_by_bit_is_the_same_as_one_painted_at_once(start, widening):
    user = start(DEFAULT, SIZES[0])
    picture = user.sees.picture
    user.go_to("15:54")
    picture.held = user.scene.framing
    for second in range(0, 120, 3):
        low, high = picture.held.shares
        picture.held = replace(picture.held, shares=(low, high + widening * (high - low)))
        user.session.move_to(parse_time("15:54") + second * SECOND)
        bit_by_bit = picture.grab().toImage()
    user.choose("theme")
    picture.grab()
    user.choose("theme")
    assert picture.grab().toImage() == bit_by_bit


def test_an_axis_glides_and_keeps_the_crossing_inside_on_the_way(start, monkeypatch):
    user, clock = start(DEFAULT), [1000.0]
    first = user.scene.framing.shares
    monkeypatch.setattr(canvas, "GLIDE_SECONDS", 1)
    monkeypatch.setattr(canvas, "monotonic", lambda: clock[0])
    user.sees.picture.reframe()
    assert user.scene.framing.shares == first
    user.go_to("15:58")
    lows = []
    for _ in range(4):
        user.sees.picture.refresh()
        lows.append(user.scene.framing.shares[0])
        assert user.scene.plan.curves.grown(-20).holds(*user.scene.crossing)
        clock[0] += 0.4
    assert first[0] <= lows[0] < lows[1] < lows[2] < lows[3]


def test_a_click_in_the_history_seeks_and_the_cross_leads_to_who_fills(start):
    user = start()
    user.click(user.sees.picture, user.pixel(user.scene.time(parse_time("15:57")), user.scene.plan.paired.middle[1]))
    assert abs(user.session.playback.time - parse_time("15:57")) <= SECOND
    user.press("End")
    tabs = user.sees.stage.mapTo(user.window, QPoint())
    user.click(user.sees.picture, user.pixel(*user.sees.picture.drawing.spots[Spot.WHO_FILLS].middle))
    assert user.sees.fills.isVisible() and user.sees.stage.mapTo(user.window, QPoint()) == tabs


def test_the_wheel_zooms_until_the_crossing_is_framed_again(start):
    user = start()
    (low, high), at = user.scene.framing.prices, QPointF(300, 100)
    none, plain = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    turn = QWheelEvent(at, at, QPoint(), QPoint(0, 120), none, plain, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(user.sees.picture, turn)
    assert user.scene.price.high - user.scene.price.low == pytest.approx(0.8 * (high - low))
    user.choose("reframe")
    assert user.scene.framing.prices == (low, high)


def test_the_users_order_is_marked_in_the_history_and_on_its_curve(start):
    user = start()
    user.go_to("15:52")
    user.enter("buy 500 LOC 10.05")
    assert {"Your buy", "buy 500 LOC @ $10.05 · drag me"} <= set(user.words)


def test_a_picture_can_play_by_itself_or_be_a_thumbnail(start, qtbot):
    journal = start().session.journal
    playing = LoopingPicture(lambda time: View(Snapshot(journal, time)), parse_time("15:59"), parse_time("16:00"), 0.1)
    qtbot.addWidget(playing)
    playing.resize(800, 450)
    playing.show()
    qtbot.waitUntil(lambda: "Cross $10.00" in [each.text for each in playing.drawing.texts])
    image = thumbnail(playing.subject.view, Look(), QSize(160, 90)).toImage()
    colours = {image.pixelColor(x, y).name() for x in range(160) for y in range(90)}
    assert {Look().theme.buy, Look().theme.sell, Look().theme.accent} <= colours


@pytest.mark.parametrize(
    ("centres", "expected"),
    [([50, 50, 50], [18, 40, 62]), ([0, 1, 150], [0, 22, 140]), ([20, 199, 200], [10, 158, 180])],
)
def test_labels_that_coincide_are_set_apart(centres, expected):
    assert spread(centres, [20, 20, 20], 0, 200, 2) == expected
