"""Exporting pictures, handouts, web pages and data."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import reading, write_atomically
from crosslens.core.files.reports.csv_tables import journal_csv
from crosslens.gui.files.handout import handout_pdf, key_pdf
from crosslens.gui.panels.notices import Notice
from crosslens.gui.picture.export import chart_svg, png_of
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.session.session import Session
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.menus import Group
from crosslens.gui.shell.panels import Panels
from crosslens.gui.widgets import ask
from crosslens.gui.widgets.waiting import run_with_progress


class Exporting(Controller):
    """Writes what the window shows to a file, or copies it to the clipboard."""

    def __init__(self, session: Session, panels: Panels, preferences: Preferences) -> None:
        super().__init__(session, panels)
        self._preferences = preferences

    def commands(self) -> Sequence[MenuItem]:
        pictures, data, editable = Group.EXPORT_PICTURES, Group.EXPORT_DATA, self._why_not_settled
        return (
            Command("window_png", "&Window as PNG…", pictures, self.window_png),
            Command("chart_png", "&Chart as PNG…", pictures, self.chart_png),
            Command("chart_svg", "Supply and Demand as &SVG…", pictures, self.chart_svg),
            Command("handout", "&Handout and Key as PDF…", pictures, self.handout, ("Ctrl+P",), editable),
            Command("lesson_html", "L&esson as Web Page…", pictures, self.lesson_page, why_not=editable),
            Command("course_html", "Whole Co&urse as Web Page…", pictures, self.course_page),
            Command("indicators_csv", "&Indicators as CSV…", data, partial(self.table, "indicators")),
            Command("orders_csv", "&Orders as CSV…", data, partial(self.table, "orders"), why_not=editable),
            Command("log_csv", "&Log as CSV…", data, partial(self.table, "log"), why_not=editable),
            Command("itch", "ITCH &Feed…", data, self.itch, why_not=editable),
            Command("copy_chart", "&Copy Chart", Group.EDIT_COPY, self.copy_chart, ("Ctrl+Shift+C",)),
            Command("copy_history", "Copy Charts over &Time", Group.EDIT_COPY, self.copy_history),
        )

    def copy_chart(self, chart: QWidget | None = None) -> None:
        QGuiApplication.clipboard().setPixmap((chart or self._main_chart()).grab())
        self._panels.notice.inform("The chart is on the clipboard.")

    def copy_history(self) -> None:
        self._panels.turn_to(self._panels.history)
        self.copy_chart(self._panels.history)

    def window_png(self) -> None:
        self._export("the window", ".png", lambda: png_of(self._panels.window()))

    def chart_png(self) -> None:
        self._export("the chart", ".png", lambda: png_of(self._main_chart()))

    def chart_svg(self) -> None:
        self._export("supply and demand", ".svg", lambda: chart_svg(self._session.frame, self._panels.look.theme))

    def handout(self) -> None:
        """Write a handout, and its key beside it."""
        if not (path := self._ask_path("a handout", self._session.scenario.title, ".pdf")):
            return
        session, written = self._session, self._session.document.written
        journal = session.journal if written is session.journal.scenario else play(written)
        # Leave to replace a handout covers its key, but not another file that happens to have the key's name.
        names = (path.with_stem(f"{path.stem}-key{f'-{number}' * (number > 1)}") for number in count(1))

        def write() -> None:
            with reading(path):
                key = next(name for name in names if path.exists() or not name.exists())
            write_atomically(path, handout_pdf(journal, session.playback.time, with_key=False))
            write_atomically(key, key_pdf(journal, session.playback.time))
            self._panels.notice.inform(f"Exported to {path}. The answers are beside it, in {key.name}.")

        self._attempt(write)

    def lesson_page(self) -> None:
        from crosslens.core.teaching.takehome.lesson_page import lesson_html

        written, at = self._session.document.written, self._session.playback.time
        self._export_page("the lesson", self._session.scenario.title, lesson_html, written, at)

    def course_page(self) -> None:
        from crosslens.core.teaching.takehome.lesson_page import COURSE_TITLE, course_html, course_lessons

        folder = self._preferences.lessons_path
        self._attempt(lambda: self._export_page("the course", COURSE_TITLE, course_html, course_lessons(folder)))

    def _export_page(self, what: str, title: str, encode: Callable[..., bytes], *arguments: object) -> None:
        panels, notice = self._panels, self._panels.notice
        if path := self._ask_path(what, title, ".html"):

            def write(page: bytes) -> None:
                write_file(notice, path, lambda: page)

            run_with_progress(panels, self._session.worker, f"Exporting {what}", encode, arguments, write, notice.warn)

    def table(self, name: str) -> None:
        self._export(f"the {name}", ".csv", lambda: journal_csv(self._session.journal, name), f" {name}")

    def itch(self) -> None:
        from crosslens.core.files.feeds.itch_export import encode_itch

        self._export("an ITCH feed", ".itch", lambda: encode_itch(self._session.journal))

    def _main_chart(self) -> QWidget:
        return self._panels.stage.current or self._panels.curves

    def _export(self, what: str, ending: str, encode: Callable[[], bytes], detail: str = "") -> None:
        if path := self._ask_path(what, self._session.scenario.title + detail, ending):
            write_file(self._panels.notice, path, encode)

    def _ask_path(self, what: str, title: str, ending: str) -> Path | None:
        self._session.playback.pause()
        self._panels.notice.hide()
        kinds = f"{ending[1:].upper()} (*{ending})"
        return ask.path_to_save(self._panels, f"Export {what}", ask.file_name(title, ending), kinds)


def write_file(notice: Notice, path: Path, encode: Callable[[], bytes]) -> None:
    """Write an exported file, and say how it went."""
    try:
        write_atomically(path, encode())
    except InputError as error:
        notice.warn(error)
    else:
        notice.inform(f"Exported to {path}.")
