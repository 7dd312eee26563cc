"""The scenario editor: events, settings, lesson steps and bookmarks. All that is changed in it is one undo step."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError, located
from crosslens.core.exchange.model.scenario import Listing, Scenario, Security
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.rules.rule_sets import rule_sets
from crosslens.core.exchange.rules.schedule import check_playable
from crosslens.core.files.scenarios.events import defaults_of
from crosslens.core.files.scenarios.fields import read_table, write_table
from crosslens.core.files.scenarios.tables import SETTINGS, with_unique_ids
from crosslens.core.teaching.lessons.pages import page, problems
from crosslens.core.teaching.lessons.rehearsal import at_step
from crosslens.core.teaching.lessons.spoilers import spoilers
from crosslens.gui.session.cost import if_quick
from crosslens.gui.session.typed import Typed
from crosslens.gui.teach.editor.events import bookmark_grid, event_grid, turned_away
from crosslens.gui.teach.editor.steps import StepsEditor
from crosslens.gui.widgets import ask, shortcuts
from crosslens.gui.widgets.basics import button, column, holder, label, say, sentence
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.form import Entry, Form
from crosslens.gui.widgets.themed import Themed

_SETTINGS = (
    Entry("title", "Title"),
    Entry("symbol", "Symbol"),
    Entry("rules", "Rule set", choices={name: name for name in rule_sets()}),
    Entry("previous_close", "Previous close", hint="none"),
    Entry("close", "Time of the close", hint="16:00, or 13:00 on an early-close day"),
    Entry("security", "Security", choices={each.value: each.value for each in Security}),
    Entry("listing", "Listing", choices={each.value: each.value for each in Listing}),
    Entry("round_lot", "Round lot", hint="set by the rules and the previous close"),
    Entry(
        "short_sale_test",
        "Short-sale price test",
        choices={"starts after a fall of 10%": "False", "carried over from yesterday": "True"},
    ),
    Entry("start", "Playhead starts at", hint="the first indicator"),
)
_PREVIEW_AFTER_MILLISECONDS = 350


class Editor(Dialog):
    """`apply` is given the edited scenario and, if the steps are on top, the one to show."""

    drafted = Signal(object, object)  # A scenario, and anything typed over it that does not yet make one.

    def __init__(
        self,
        parent: Themed,
        scenario: Scenario,
        playhead: Time,
        apply: Callable[[Scenario, int | None], None],
        save: Callable[[], bool],
    ) -> None:
        super().__init__(parent, "Edit scenario and lesson")
        self._scenario, self._apply, self._save = scenario, apply, save
        self._step_problems: list[tuple[int, str]] = []
        self._warned_of: list[tuple[int, str]] = []
        self.events, self.bookmarks = event_grid(scenario, playhead), bookmark_grid(scenario, playhead)
        self.steps = StepsEditor(scenario.steps, playhead)
        self.settings, self.notes = Form(_SETTINGS), QPlainTextEdit(tabChangesFocus=True)
        written = write_table(scenario, SETTINGS, {})
        self.settings.fill({entry.key: str(written.get(entry.key, "")) for entry in _SETTINGS})
        self.notes.setPlainText(scenario.notes)
        self.notes.setAccessibleName("Notes")
        self.settings.rows.addRow(label("Notes", "muted"), self.notes)
        self.tabs = QTabWidget()
        self._settings_page = holder(column(self.settings, margin=10))
        for title, widget in (
            ("Events", self.events),
            ("Settings", self._settings_page),
            ("Lesson steps", self.steps),
            ("Bookmarks", self.bookmarks),
        ):
            self.tabs.addTab(widget, title)
        self.ok = button("Apply", lambda: self.attempt(self._hand_over), "primary")
        tip = f"Apply, save the file and keep writing ({shortcuts.key_name(shortcuts.SAVE)})."
        self.save = button("Save", self._save_and_stay, tip=tip)
        self.save.setShortcut(QKeySequence(shortcuts.SAVE[0]))
        self.lay_out(self.tabs, buttons=[self.save, self.ok], size=(1080, 680))
        self.ok.setDefault(False)  # Enter belongs to the cell being edited.
        self._preview_soon = QTimer(self, singleShot=True, interval=_PREVIEW_AFTER_MILLISECONDS)
        self._preview_soon.timeout.connect(self.review)
        for signal in (
            self.steps.changed,
            self.events.changed,
            self.events.typing,
            self.bookmarks.changed,
            self.bookmarks.typing,
            self.settings.edited,
            self.notes.textChanged,
        ):
            signal.connect(lambda *_: self._preview_soon.start())
        self.events.changed.connect(self._show_first_problem)

        self._preview_soon.start()

    def show_steps(self) -> None:
        self.tabs.setCurrentWidget(self.steps)

    def typed(self) -> Typed:
        return Typed(
            self.events.as_typed(self._scenario.events),
            self.bookmarks.as_typed(self._scenario.bookmarks),
            self.settings.values(),
            self.notes.toPlainText(),
            [dict(table) for table in self.steps.tables],
            self.tabs.currentIndex(),
        )

    def restore(self, typed: Typed) -> None:
        """Put back what was typed over this same scenario before a crash."""
        self.events.restore(typed.events, self._scenario.events)
        self.bookmarks.restore(typed.bookmarks, self._scenario.bookmarks)
        self.settings.fill({key: typed.settings.get(key, "") for key in self.settings.fields})
        self.notes.setPlainText(typed.notes)
        self.steps.restore(typed.steps)
        self.tabs.setCurrentIndex(typed.tab)
        self.review()

    def edited(self) -> Scenario:
        """Raises InputError for the first thing that is wrong."""
        for grid, noun in ((self.events, "event"), (self.bookmarks, "bookmark")):
            for number, problem in sorted(grid.problems().items()):
                raise InputError(f"{noun} {number + 1}: {problem}")
        with located("settings"):
            given = read_table(self.settings.values() | {"notes": self.notes.toPlainText()}, SETTINGS)
        settings = {entry.key: defaults_of(Scenario)[entry.key] for entry in _SETTINGS} | given
        scenario = replace(
            self._scenario, steps=self.steps.steps(), bookmarks=tuple(self.bookmarks.items()), **settings
        )
        scenario = scenario.with_events(with_unique_ids(self.events.items()))
        check_playable(scenario)
        return scenario

    def review(self) -> None:
        """Play the draft: show the step as it will read, and what the exchange will turn away."""
        number, shown, trouble = self.steps.current, None, ""
        self._step_problems = []
        try:
            scenario = self._draft()
            if journal := if_quick(scenario, lambda: play(scenario)):
                self.events.remark(turned_away(journal))
                self._step_problems = problems(journal)
                if number is not None:
                    shown = page(play(at_step(scenario, scenario, number)), number)
                    trouble = " ".join(
                        text for index, text in (*self._step_problems, *spoilers(scenario)) if index == number
                    )
        except InputError as error:
            trouble = sentence(error)
        self.steps.preview.show_step(shown, (number or 0) + 1, len(self.steps.tables))
        say(self.steps.problem, trouble)

    def done(self, result: int) -> None:
        self._preview_soon.stop()  # A closed editor has no draft.
        super().done(result)

    def _draft(self) -> Scenario:
        """As `edited`, and hands over all that is here for recovery, valid or not."""
        try:
            scenario = self.edited()
        except InputError:
            self.drafted.emit(self._scenario, self.typed())
            raise
        if self.events.open_cell() or self.bookmarks.open_cell():
            self.drafted.emit(self._scenario, self.typed())
        else:
            self.drafted.emit(None if scenario == self._scenario else scenario, None)
        return scenario

    def reject(self) -> None:
        try:
            untouched = self.edited() == self._scenario
        except InputError:
            untouched = False
        if untouched or ask.may_drop_edits(self):
            super().reject()

    def _show_first_problem(self) -> None:
        wrong = self.events.problems()
        self.error.setText(f"Event {min(wrong) + 1}: {wrong[min(wrong)]}" if wrong else "")

    def _hand_over(self) -> None:
        self.ok.setFocus()  # Ends the editing of a cell.
        for grid in (self.events, self.bookmarks):
            if wrong := grid.problems():
                self.tabs.setCurrentWidget(grid)
                grid.table.selectRow(min(wrong))
        scenario = self.edited()
        self.review()
        if self._step_problems and self._step_problems != self._warned_of:
            self._warned_of = self._step_problems
            number, problem = self._step_problems[0]
            raise InputError(f"step {number + 1}: {problem} Press again to keep it as it is.")
        self._apply(scenario, self.steps.current if self.tabs.currentWidget() is self.steps else None)
        self._scenario = scenario

    def _save_and_stay(self) -> None:
        try:
            self._hand_over()
        except InputError as error:
            self.error.setText(sentence(error))
        else:
            self.drafted.emit(None, None)
            self.error.setText("" if self._save() else "Applied, but not saved.")
