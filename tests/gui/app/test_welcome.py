"""The welcome page and the tour."""

import pytest
from PySide6.QtCore import QPoint

from crosslens.core.files.library import DEFAULT, built_ins
from crosslens.gui.app.welcome_page import JOBS
from crosslens.gui.session.edit_log import EditLog
from crosslens.gui.session.preferences import Preferences, StoredPreferences
from crosslens.gui.session.recovery import _ENDING
from crosslens.gui.widgets import ask


@pytest.fixture
def greeted(start):
    def opened(preferences=None, size=(1280, 720)):
        user = start(DEFAULT, size, preferences)
        user.window.welcome.greet()
        user.settle()
        return user, user.window.welcome.page

    return opened


def test_every_button_names_a_command(greeted):
    user, _ = greeted()
    names = {name for job in JOBS for name in job.starts}
    assert names <= set(user.window.commands.actions)


@pytest.mark.parametrize(
    ("name", "arrived"),
    [
        ("resume_course", lambda user: user.sees.lesson.isVisible() and not user.window.appearance.presenting),
        ("short_class", lambda user: user.sees.lesson.isVisible() and user.window.appearance.presenting),
        ("ticket", lambda user: user.window.focusWidget() is user.sees.ticket.shares),
        ("demo", lambda user: user.window.demo.showing),
        ("indicator_form", lambda user: "indicator" in user.dialog.windowTitle().lower()),
        ("host", lambda user: user.dialog.windowTitle() == "Host a class"),
        ("back", lambda user: user.window.focusWidget() is user.sees.picture),
    ],
)
def test_one_click_starts_a_job(greeted, name, arrived):
    user, page = greeted()
    user.click(page.buttons[name])
    assert arrived(user) and not page.isVisible()


def test_the_page_plays_the_default_close_after_its_first_paint_whatever_is_open(start):
    user = start("auxiliary")
    user.window.welcome.show()
    page = user.window.welcome.page
    assert page.picture is None
    user.wait_for(lambda: page.picture and page.picture.subject)
    first = page.picture.subject.view
    user.wait_for(lambda: page.picture.subject.view.time > first.time)
    assert first.day.title == "A typical close" and page.picture.subject.view.caption.text in page.caption.text()
    assert page.picture.height() > page.height() / 3 and page.rect().contains(page.childrenRect())


def test_the_keyboard_stays_on_the_page_until_a_command(greeted):
    user, page = greeted()
    for _ in range(20):
        user.press("Tab")
        assert page.isAncestorOf(user.window.focusWidget())
    user.press("Ctrl+L")
    assert page.isVisible()
    user.press("Esc")
    assert not page.isVisible()


def test_a_file_that_cannot_be_opened_is_not_refused_behind_the_page(greeted, tmp_path):
    user, page = greeted()
    user.window.files.open(tmp_path / "absent.toml")
    assert "absent.toml" in user.notice and not page.isVisible()


def test_keeping_unsaved_work_does_not_start_the_job_on_it(start, answers):
    user = start()
    user.go_to("15:52")
    user.enter("buy 100 MOC")
    answers.unsaved = ask.Choice.CANCEL
    user.choose("welcome")
    user.click(user.window.welcome.page.buttons["short_class"])
    assert user.session.document.unsaved and not user.window.appearance.presenting


def test_the_tour_and_the_page_can_be_turned_off_for_good_and_found_under_help(greeted):
    user, page = greeted(StoredPreferences())
    user.click(page.skip_tour)
    user.window.close()
    user, page = greeted(StoredPreferences.load())
    assert page.isVisible() and not page.tour_offer.isVisible()
    user.click(page.at_start, QPoint(6, page.at_start.height() // 2))
    user.window.close()
    user, page = greeted(StoredPreferences.load())
    assert page is None
    user.choose("welcome")
    assert user.window.welcome.page.isVisible()
    user.choose("tour")
    assert user.window.tour.card.isVisible() and not user.window.welcome.page.isVisible()
    user.press("Esc")
    assert not user.window.tour.card.isVisible() and not user.window.tour.card.ring.isVisible()


@pytest.mark.parametrize("size", [(1024, 600), (1920, 1080)])
def test_the_tour_takes_a_minute_and_never_covers_what_it_describes(greeted, size):
    preferences = Preferences()
    user, page = greeted(preferences, size)
    user.click(page.buttons["tour"])
    card, targets, words = user.window.tour.card, [], 0
    while card.isVisible():
        targets.append(card.stop)
        spot = user.sees.picture.overlays.spot
        assert spot in user.sees.picture.drawing.spots if card.stop.spot else card.ring.isVisible() and not spot
        words += len(f"{card.title.text()} {card.text.text()}".split())
        assert user.sees.rect().contains(card.geometry())
        assert not card.geometry().intersects(card.stop.area_in(user.window.panels))
        user.press("Return")
    assert len(set(targets)) == 7 and words <= 180 and not preferences.offer_tour


@pytest.mark.parametrize(
    ("file", "crashed", "welcomed"), [(None, False, True), (DEFAULT, False, False), (None, True, False)]
)
def test_a_named_file_or_a_recovery_skips_the_welcome(launch, tmp_path, file, crashed, welcomed):
    if crashed:
        (tmp_path / "recovery").mkdir()
        EditLog(tmp_path / "recovery" / f"old{_ENDING}").append(built_ins()["nasdaq-faq"].load(), None)
    assert launch(file, lambda window: bool(window.welcome.page and window.welcome.page.isVisible())) == welcomed
