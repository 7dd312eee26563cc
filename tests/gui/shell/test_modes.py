"""Where two modes meet, and what a mode leaves behind."""

from pathlib import Path
from unittest.mock import Mock

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.library import open_scenario
from crosslens.core.files.scenarios.file import encode_scenario, load_scenario
from crosslens.core.teaching.classroom.cards import Role
from crosslens.core.teaching.classroom.control import RoundStarted
from crosslens.gui.app.safety import Safety
from crosslens.gui.session.edit_log import recover
from crosslens.gui.shell.mode_table import OF_THE_DOCUMENT, WORKSPACES, Kind, Meeting, meeting
from crosslens.gui.widgets import ask

FAQ = open_scenario("nasdaq-faq")
MODES = [kind for kind in Kind if kind is not Kind.OPENING]
IN_A_CLASS = {Kind.CLASS_ROUND, Kind.LOBBY, Kind.ANSWERS}


class NoServer(QObject):
    noticed, died = Signal(object), Signal()

    def __init__(self, parent, *_):
        super().__init__(parent)
        self.send, self.stop = Mock(), Mock()


@pytest.fixture(autouse=True)
def no_server(monkeypatch):
    monkeypatch.setattr("crosslens.gui.teach.classroom.live_class.ClassLink", NoServer)
    monkeypatch.setattr(ask, "to_confirm", lambda *_: True)


def open_real_day(user):
    if user.window.saving.may_discard():
        user.session.open_published(PublishedDay("ABC", tuple(play(FAQ).record.indicators), ()))
        user.go_to("15:52")


def enter(user, kind):
    window = user.window
    live = window.hosting.live

    def host():
        window.hosting.host("127.0.0.1")
        if window.hosting.live and window.hosting.live.in_lobby:
            window.hosting.live.toggle_lobby()

    def deal():
        live.link.noticed.emit(Mock(RoundStarted, scenario=FAQ, now=clock(15, 49), path=None, number=1))

    ways = {
        Kind.PRESENTER: window.presenting.begin,
        Kind.CLASS: host,
        Kind.REAL_DAY: lambda: open_real_day(user),
        Kind.LESSON: lambda: window.files.open("most-shares"),
        Kind.SOLO_ROUND: lambda: window.solo.begin(Role.FUND, 1),
        Kind.CLASS_ROUND: deal,
        Kind.DEBRIEF: lambda: window.debrief.show(play(FAQ)),
        Kind.ANSWERS: lambda: window.modes.enter(live.answers_mode),
    }
    ways.get(kind, lambda: window.commands.run(kind.name.lower()))()
    if kind is Kind.DEMO and window.demo.timer.isActive():
        window.commands.run("play")
    user.settle()


def leave(user, kind, workspace):
    window = user.window
    if kind in WORKSPACES:
        window.commands.run(workspace.name.lower())
    elif kind is Kind.CLASS:
        window.hosting.may_end()
    else:
        window.modes.leave(next(mode for mode in window.modes.from_the_top() if mode.kind is kind))
    user.sees.notice.hide()
    user.settle()


def work(user):
    document = user.session.document
    return (
        document.scenario,
        document.baseline,
        document.unsaved,
        user.window.isWindowModified(),
        document.history.count(),
    )


def state(user):
    session, panels = user.session, user.window.panels
    parts = [each for each in vars(panels).values() if isinstance(each, QWidget) and each is not panels.notice]
    fronts = [tabs.current for tabs in (panels.stage, panels.side, panels.tables) if tabs.isVisible()]
    return {
        "modes": user.window.modes.kinds,
        "work": work(user),
        "playhead": (session.playback.time, session.playback.barrier),
        "viewer": session.visibility,
        "layout": (panels.shown, fronts, [each.isVisible() for each in parts], user.window.isFullScreen()),
        "ticket": panels.ticket.contents(),
    }


def at_work(start, first, second):
    """A user with an unsaved order, another in the ticket and a tab of their choice, about to enter `first`."""
    user = start("most-shares" if first is Kind.LESSON else FAQ, (1280, 720))
    if first is Kind.REAL_DAY:
        open_real_day(user)
    else:
        user.session.edit("Change the previous close", replace(user.session.scenario, previous_close=123_400))
    if first is not Kind.LESSON:
        user.go_to("15:52:30")
        user.fill_ticket("sell 200 LOC 10.01")
        user.bring_up(user.sees.log)
    if IN_A_CLASS & {first, second} and first is not Kind.CLASS:
        enter(user, Kind.CLASS)
    return user


@pytest.mark.parametrize("first", MODES, ids=lambda kind: kind.name)
@pytest.mark.usefixtures("styled_once")
def test_every_mode_from_every_other_is_refused_with_a_reason_or_leaves_all_as_it_was(start, answers, first):
    answers.unsaved, users = ask.Choice.CANCEL, {}
    for second in sorted(set(MODES) - {first}, key=MODES.index):
        if {first, second} & IN_A_CLASS and {first, second} & {Kind.SOLO_ROUND, Kind.CLASS}:
            continue  # Those three exist only inside a class, which refuses a solo round.
        if first is Kind.REAL_DAY and second is Kind.LESSON:
            continue  # Opening the one closes the other.
        in_class = second in IN_A_CLASS
        user = users[in_class] = users.get(in_class) or at_work(start, first, second)
        modes, pair = user.window.modes, (first, second)
        if first in WORKSPACES or first not in modes.kinds:
            beneath = state(user)
            enter(user, first)
        assert first in modes.kinds, pair
        before, workspace, reason = state(user), modes.workspace, modes.why_not(second)
        if second in OF_THE_DOCUMENT:
            reason = modes.why_not(Kind.OPENING)
        enter(user, second)
        if reason:
            assert reason.rstrip(".") in user.notice.replace("Not", "not") and state(user) == before, pair
            user.sees.notice.hide()
        elif second in OF_THE_DOCUMENT:  # These come with a file, and the user chose to keep their unsaved work.
            replaced = meeting(Kind.OPENING, first) is Meeting.REPLACES
            assert state(user) == (beneath if replaced else before), pair
        else:
            assert second in modes.kinds, pair
            replaced = first not in modes.kinds and first not in WORKSPACES | {Kind.LESSON}
            leave(user, second, workspace)
            assert state(user) == (beneath if replaced else before), pair
        if first not in WORKSPACES | OF_THE_DOCUMENT and first in modes.kinds:
            leave(user, first, workspace)
            assert state(user) == beneath, pair


@pytest.fixture
def file(tmp_path) -> Path:
    (path := tmp_path / "close.toml").write_bytes(encode_scenario(FAQ, ".toml"))
    return path


def test_a_saved_order_outlasts_undo_redo_a_round_and_dropping_changes(start, file):
    user = start()
    user.window.files.open(file)
    user.enter("buy 1,500 MOC")
    user.choose("bookmark")
    user.complete_form(name="Here")
    user.press("Ctrl+S", "Ctrl+Z", "Ctrl+Shift+Z")
    enter(user, Kind.SOLO_ROUND)
    user.click(user.sees.role_card.leave)
    user.press("Backspace", "Ctrl+S")
    assert len(user.session.journal.own_events) == 1 and not user.session.document.unsaved
    assert load_scenario(file) == user.session.scenario


def test_after_a_save_a_change_is_compared_with_the_saved_close(start, file):
    user = start()
    user.window.files.open(file)
    user.enter("buy 1,500 MOC")
    user.press("Ctrl+S")
    user.sees.order_picked.emit("my1")
    user.click(user.sees.rewrite.take_out)
    assert "$10.15 → $10.00" in user.sees.foot.result.text()


def test_every_edit_can_be_undone(start):
    user = start(FAQ)
    for number in range(150):
        user.session.edit("Edit", replace(FAQ, title=str(number)))
    user.session.document.history.setIndex(0)
    assert user.session.scenario is FAQ


def test_a_crash_during_a_round_leaves_the_users_own_edits_to_recover(start, tmp_path):
    user = start()
    safety = Safety(user.window, tmp_path)
    user.enter("buy 1,500 MOC")
    edited = user.session.scenario
    enter(user, Kind.SOLO_ROUND)
    safety.recovery.write()
    (log,) = (tmp_path / "recovery").glob("*.edits")
    assert recover(log)[0] == edited
    safety.close()


@pytest.mark.parametrize("before", [open_real_day, lambda user: user.choose("types")])
def test_the_demo_has_its_picture_in_presenter_mode_wherever_it_starts(start, before):
    user = start()
    before(user)
    user.choose("demo")
    assert user.window.demo.showing and user.sees.picture.isVisible() and user.window.isFullScreen()


def test_the_short_class_starts_in_presenter_mode(start):
    user = start()
    user.choose("short_class")
    assert user.window.modes.kinds == [Kind.TEACH, Kind.PRESENTER, Kind.LESSON]


def test_a_round_ends_the_tour_and_takes_the_clicker(start):
    user = start()
    user.choose("tour")
    enter(user, Kind.SOLO_ROUND)
    user.press("PgDown")
    assert user.session.driver.pace.running and not user.window.tour.card.isVisible()


def test_a_contingency_opened_after_a_lesson_shows_its_picture(start):
    user = start("who-fills")
    user.bring_up(user.sees.fills)
    user.window.files.open("secondary-vwap")
    assert user.sees.picture.isVisible() and not user.sees.lesson.isVisible()


def test_no_step_of_the_first_lessons_shows_a_ticket_or_a_panel_that_is_hidden(start):
    user = start()
    user.choose("resume_course")
    for _ in range(16):
        asks_for_an_order = user.window.teaching.page.order is not None
        assert asks_for_an_order or not user.sees.ticket.isVisible()
        assert not [text for text in user.labels() if text.startswith("Hidden")]
        user.press("PgDown")


def test_the_welcome_page_can_be_left_while_the_picture_is_behind_another_tab(start):
    user = start()
    user.press("X")
    user.choose("welcome")
    page = user.window.welcome.page
    user.click(page.buttons["back"])
    assert user.sees.fills.isVisible() and not page.isVisible() and not page.focusNextPrevChild(True)


def test_leaving_a_lesson_from_above_a_debrief_hides_nothing_more(start):
    user = start("most-shares")
    while not user.session.frame.concealed:
        user.press("PgDown")
    enter(user, Kind.DEBRIEF)
    user.press("Ctrl+3", "End")
    assert (user.session.frame.why_hidden, user.tiles["Official close"]) == ("", "$10.03")


def test_a_refusal_goes_with_the_mode_that_gave_it(start):
    user = start()
    enter(user, Kind.SOLO_ROUND)
    user.press("D")
    assert user.notice == "Run the Demo: not during your round."
    user.click(user.sees.role_card.leave)
    assert user.notice == ""


def test_the_short_class_goes_on_after_a_detour(start):
    user = start()
    user.choose("short_class")
    user.press(*["PgDown"] * 12)
    place = user.session.scenario.title, user.window.teaching.index, user.sees.lesson.heading.text()
    user.window.files.open("secondary-vwap")
    user.choose("short_class")
    assert (user.session.scenario.title, user.window.teaching.index, user.sees.lesson.heading.text()) == place
