"""Opening, creating and importing scenarios."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.scenario import NEWEST_RULES, Scenario
from crosslens.core.files.library import built_ins
from crosslens.core.files.tables.choices import NO_CHOICES
from crosslens.gui.files.feeds import Feeds
from crosslens.gui.files.gallery import Gallery
from crosslens.gui.files.import_preview import ImportPreview
from crosslens.gui.files.new_scenario import new_exercise_dialog, new_scenario_dialog
from crosslens.gui.files.saving import Saving
from crosslens.gui.files.table_memory import setting_for
from crosslens.gui.files.table_reading import Reading, first_reading, read_whole
from crosslens.gui.files.tables import Tables, is_large
from crosslens.gui.session.on_disk import look_at, read_with_digest
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.session.worker import Job
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.widgets import ask, shortcuts
from crosslens.gui.widgets.basics import sentence

_CHANNEL = "opening"
_ANYTHING = "Scenarios, order lists and market data (*)"
_GROWING = "An indicator CSV or a DBN file (*)"


class Files(Controller):
    """Puts a file, a built-in or a new scenario in the window, after asking about unsaved changes."""

    fills_opened = Signal(object)  # The path of a list of fills that is opened in Trade.

    def __init__(self, shell: Shell, preferences: Preferences, saving: Saving, feeds: Feeds) -> None:
        super().__init__(shell)
        session, panels = shell.session, shell.panels
        self._tables = Tables(session.worker, panels.notice.warn)
        self._last_table: Path | str | None = None
        self._preferences, self._saving, self._feeds, self._notice = preferences, saving, feeds, panels.notice
        panels.header.gallery.clicked.connect(lambda: shell.commands.run("gallery"))
        saving.reload_wanted.connect(lambda: self.reload(asking=False))

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("gallery", "&Gallery…", self.show_gallery, shortcuts.GALLERY),
            Command("new", "&New Scenario…", self.new_scenario, ("Ctrl+N",)),
            Command("new_blank", "New &Empty Scenario", self.new_blank),
            Command("open", "&Open…", self.choose_and_open, ("Ctrl+O",)),
            Command("follow", "&Follow a Growing File…", self.follow),
            Command("reload", "Re&load", self.reload, why_not=self._why_no_reload),
            Command("columns", "Choose the Table's &Columns…", self.choose_columns, why_not=self._why_no_table),
            Command("quit", "&Quit", self._panels.window().close, ("Ctrl+Q",)),
            Command("paste", "&Paste Orders…", self.paste_orders, ("Ctrl+V",)),
            Command("exercise", "New E&xercise…", self.new_exercise),
        )

    def choose_and_open(self) -> None:
        if path := ask.path_to_open(self._panels, "Open", _ANYTHING):
            self.open(path)

    def follow(self, path: Path | None = None, symbol: str | None = None) -> None:
        """Keep reading a file of indicators as it grows, with any choices that are remembered for its header."""
        from crosslens.core.files.outline import outline_of

        if path := path or ask.path_to_open(self._panels, "Follow a Growing File", _GROWING):
            recalled = None
            with suppress(InputError):  # Following it says what is wrong.
                outline = outline_of(path)
                recalled = setting_for(outline.headings, self._tables.saved()) if outline else None
            self._feeds.follow(path, recalled.choices if recalled else NO_CHOICES, symbol)

    def reload(self, *, asking: bool = True) -> None:
        if path := self._session.document.path:
            self.open(path, asking=asking)

    def _why_no_reload(self) -> str | None:
        return None if self._session.document.path else "the scenario has no file."

    def open(self, source: Path | str, symbol: str | None = None, *, asking: bool = True) -> None:
        """Open a scenario, an order list or market data, told apart by content; or a built-in scenario by name.

        Unsaved changes are asked about once the file is read, so that those made meanwhile count too."""
        path, document = Path(source), self._session.document
        when_asked = document.scenario

        def show(read: tuple[str, object]) -> None:
            digest, content = read
            self._notice.hide()
            if isinstance(content, Scenario):
                if (asking or document.scenario is not when_asked) and not self._saving.may_discard():
                    return
                if document.is_at(path) and digest != document.seen.digest == look_at(path).digest:
                    self.open(path, asking=False)  # It was saved after it was read.
                    return
                self._session.open(content, path, digest=digest)
                self._preferences.remember_file(path, content.title)
            else:
                self._read_table(path, symbol)

        if isinstance(source, str) and source in built_ins():
            self.show_scenario(built_ins()[source].load())
        else:
            job = Job(
                read_with_digest,
                (path,),
                show,
                self._notice.warn,
                quick=not is_large(path),
                title=f"Reading {path.name}",
            )
            self._session.worker.submit(_CHANNEL, job)

    def show_scenario(self, scenario: Scenario, path: Path | None = None, *, unsaved: bool = False) -> None:
        if self._saving.may_discard():
            self._notice.hide()
            self._session.open(scenario, path, unsaved=unsaved)

    def show_gallery(self) -> None:
        self._session.playback.pause()
        type_one, play_a_role = (partial(self._commands.run, name) for name in ("indicator_form", "solo"))
        Gallery(self._panels, self._preferences, self.open, type_one, play_a_role).open()

    def new_scenario(self, texts: Mapping[str, str] | None = None, error: str = "") -> None:
        """Ask for a new close's figures. If the generator refuses them, the form comes back with them."""

        def generate(function: Callable[[], Scenario], typed: Mapping[str, str]) -> None:
            refused = partial(self.new_scenario, typed)
            self._session.worker.submit(
                _CHANNEL, Job(function, (), self.show_scenario, refused, title="Generating a close")
            )

        dialog = new_scenario_dialog(self._panels, generate)
        dialog.form.fill(texts or {})
        dialog.error.setText(sentence(error))
        dialog.open()

    def new_exercise(self) -> None:
        new_exercise_dialog(self._panels, self.show_scenario).open()

    def new_blank(self) -> None:
        self.show_scenario(Scenario(title="Untitled", rules=NEWEST_RULES))

    def paste_orders(self) -> None:
        self._read_table(QGuiApplication.clipboard().text())

    def choose_columns(self) -> None:
        if self._last_table is not None:
            self._read_table(self._last_table, previewed=True)

    def _why_no_table(self) -> str | None:
        return "open an order list or a table of indicators first." if self._last_table is None else None

    def _read_table(self, source: Path | str, symbol: str | None = None, *, previewed: bool = False) -> None:
        """Orders are always previewed. Indicators are if they are refused, in doubt, or read by remembered choices."""
        worker, warn = self._session.worker, self._notice.warn
        title = f"Reading {source.name if isinstance(source, Path) else 'the orders'}"

        in_trade = self._modes.workspace is Kind.TRADE

        def route(reading: Reading) -> None:
            in_doubt = reading.refusal or reading.recalled or (reading.warnings and not symbol)
            (self._preview if previewed or reading.holds_orders or in_doubt else self._replay)(reading, symbol)

        def begun(reading: Reading) -> None:
            self._last_table = source if reading.outline else None
            if isinstance(source, Path):
                self._preferences.remember_file(source, "")
            if isinstance(source, Path) and reading.holds_fills and in_trade and not previewed:
                self.fills_opened.emit(source)
            elif reading.outline and not (reading.holds_orders or reading.refusal or symbol):
                whole = source, reading.setting, reading.recalled
                worker.submit(_CHANNEL, Job(read_whole, whole, route, warn, title=title, measured=True))
            else:
                route(reading)

        arguments = source, self._tables.saved()
        worker.submit(_CHANNEL, Job(first_reading, arguments, begun, warn, quick=not is_large(source), title=title))

    def _replay(self, reading: Reading, symbol: str | None) -> None:
        self._feeds.open(Path(reading.source), symbol, reading.setting.choices, reading.market)

    def _preview(self, reading: Reading, symbol: str | None) -> None:
        session = self._session
        session.playback.pause()

        def add(added: list[Order]) -> None:
            count = counted(len(added), "order")
            scenario = session.scenario.with_events((*session.scenario.events, *added))
            if refusal := session.edit(f"Import {count}", scenario):
                self._notice.warn(f"No orders were added. {refusal}")
            else:
                self._notice.inform(f"Added {count}. {shortcuts.key_name(shortcuts.UNDO)} takes that back.")

        def open_alone(new: Scenario) -> None:
            self.show_scenario(new, unsaved=isinstance(reading.source, str))

        into = None if session.journal.published else session.scenario
        replay = partial(self._replay, symbol=symbol)
        ImportPreview(self._panels, self._tables, reading, symbol, into, add, open_alone, replay).open()
