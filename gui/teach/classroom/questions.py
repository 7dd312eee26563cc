"""Putting a lesson's predictions to a class."""

from PySide6.QtCore import QObject, Signal

from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.teaching.classroom import control
from crosslens.gui.session.session import Session
from crosslens.gui.teach.classroom.histogram import Histogram
from crosslens.gui.teach.classroom.link import ClassLink
from crosslens.gui.teach.lesson import LessonPlayer


class ClassQuestions(QObject):
    """Keeps the devices in step with the lesson: they are asked when it asks, and told when it reveals."""

    changed = Signal()
    answered = Signal()  # The histogram has answers to show.
    forgotten = Signal()

    def __init__(self, link: ClassLink, session: Session, teaching: LessonPlayer) -> None:
        super().__init__(link)
        self._link, self._session, self._teaching = link, session, teaching
        self.histogram, self.status = Histogram(), ""
        self._asked: tuple[Scenario, int] | None = None
        self._asked_of: Scenario | None = None
        self._revealed = False
        link.noticed.connect(self._hear)

    def follow_lesson(self, *, may_ask: bool) -> None:
        teaching, session = self._teaching, self._session
        asked = self._asked
        same_step = asked and teaching.page and asked[0] is session.document.baseline and asked[1] == teaching.index
        # An order entered while the question is open changes its answer, so it is asked afresh.
        is_stale = teaching.asking and (self._revealed or session.scenario is not self._asked_of) if asked else False
        if asked and (not same_step or is_stale):
            self._link.send(control.BackToLobby())
            self.forget()
        if self._asked is None and teaching.asking and may_ask:
            self._asked, self._asked_of = (session.document.baseline, teaching.index), session.scenario
            self._link.send(control.AskQuestion(session.scenario, teaching.index, teaching.in_own_words))
        elif self._asked and not teaching.asking and not self._revealed:
            self._revealed = True
            self._link.send(control.Reveal())

    def forget(self) -> None:
        self._asked, self._revealed, self.status = None, False, ""
        self.forgotten.emit()

    def _hear(self, notice: control.Notice) -> None:
        if isinstance(notice, control.Tally) and self._asked and not self._revealed:
            self.status = f"{notice.answered} of {notice.of} have answered" + ", and it is closed" * notice.is_revealed
        elif isinstance(notice, control.Revealed) and self._revealed:
            right, count = sum(each.correct for each in notice.answers.values()), len(notice.answers)
            self.status = f"{right} of {count} got it right" if count else "Nobody answered"
            self.histogram.show_bars(notice.histogram, self.status)
            if count:
                self.answered.emit()
        else:
            return
        self.changed.emit()
