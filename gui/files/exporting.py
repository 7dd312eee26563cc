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
from crosslens.gui.session.worker import Job
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.menus import CLASS_EXPORTS, EXPORTS
from crosslens.gui.widgets import ask
from crosslens.gui.widgets.form import Entry, FormDialog


class Exporting(Controller):
    """Writes what the window shows to a file, or copies it to the clipboard."""

    def __init__(self, shell: Shell, preferences: Preferences) -> None:
        super().__init__(shell)
        self._preferences = preferences

    def commands(self) -> Sequence[MenuItem]:
        editable = self._why_not_settled
        return (
            Command("export", "&Export…", self.choose, ("Ctrl+Shift+E",)),
            Command("window_png", "The Whole Window as PNG…", self.window_png),
            Command("chart_png", "The Picture as PNG…", self.chart_png),
            Command("chart_svg", "The Picture as &SVG…", self.chart_svg),
            Command("handout", "&Handout and Key as PDF…", self.handout, ("Ctrl+P",), editable),
            Command("lesson_html", "L&esson as Web Page…", self.lesson_page, why_not=editable),
            Command("course_html", "Whole Co&urse as Web Page…", self.course_page),
            Command("indicators_csv", "&Indicators as CSV…", partial(self.table, "indicators")),
            Command("orders_csv", "&Orders as CSV…", partial(self.table, "orders"), why_not=editable),
            Command("log_csv", "&Log as CSV…", partial(self.table, "log"), why_not=editable),
            Command("itch", "ITCH &Feed…", self.itch, why_not=editable),
            Command("copy_chart", "&Copy the Picture", self.copy_chart, ("Ctrl+Shift+C",)),
        )

    def choose(self) -> None:
        """Offer all that can be exported now."""
        commands, names = self._commands, f"{EXPORTS} {CLASS_EXPORTS}".split()
        offered = {commands.title(name): name for name in names if not commands.why_not(name)}
        entries = [Entry("what", "What", choices=offered)]
        dialog = FormDialog(self._panels, "Export", "", entries, lambda _: None, "Export…")
        dialog.accepted.connect(lambda: commands.run(dialog.form.values()["what"]))
        dialog.open()

    def copy_chart(self) -> None:
        QGuiApplication.clipboard().setPixmap(self._main_chart().grab())
        self._panels.notice.inform("The picture is on the clipboard.")

    def window_png(self) -> None:
        self._export("the window", ".png", lambda: png_of(self._panels.window()))

    def chart_png(self) -> None:
        self._export("the picture", ".png", lambda: png_of(self._main_chart()))

    def chart_svg(self) -> None:
        theme, overlays = self._panels.look.theme, self._panels.picture.overlays
        self._export("the picture", ".svg", lambda: chart_svg(self._session.frame, theme, overlays=overlays))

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
        notice = self._panels.notice
        if path := self._ask_path(what, title, ".html"):

            def write(page: bytes) -> None:
                write_file(notice, path, lambda: page)

            self._session.worker.submit("export", Job(encode, arguments, write, notice.warn, title=f"Exporting {what}"))

    def table(self, name: str) -> None:
        self._export(f"the {name}", ".csv", lambda: journal_csv(self._session.journal, name), f" {name}")

    def itch(self) -> None:
        from crosslens.core.files.feeds.itch_export import encode_itch

        self._export("an ITCH feed", ".itch", lambda: encode_itch(self._session.journal))

    def _main_chart(self) -> QWidget:
        return self._panels.stage.current or self._panels.picture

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
