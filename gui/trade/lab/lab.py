"""Trade's Compare tab, the lab in which the ticket's order is tried in other ways."""

from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from crosslens.gui.session.preview import Previewer
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import Layout
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.panels import Place
from crosslens.gui.shell.workspaces import Workspaces
from crosslens.gui.trade.lab.pins import Pins
from crosslens.gui.widgets.basics import column, holder

if TYPE_CHECKING:
    from crosslens.gui.trade.lab.pages import LabPages


class Lab(Controller):
    """Opens the lab's pages, which are built on first use to keep the start quick."""

    def __init__(self, shell: Shell, previewer: Previewer, workspaces: Workspaces) -> None:
        super().__init__(shell)
        panels = shell.panels
        self._previewer, self._workspaces = previewer, workspaces
        self.home = holder(column())
        panels.add(self.home, Layout.LAB, Place.STAGE, "Compare")
        self.pins_folder: Path | None = None
        panels.what_if.pinned.connect(self._pin)
        panels.arranged.connect(lambda: panels.in_lab and self.pages)

    def commands(self) -> Sequence[MenuItem]:
        def command(name: str, text: str, key: str, page: Callable[[], QWidget]) -> Command:
            return Command(name, text, lambda: self.show(page()), (key,))

        return (
            command("types", "Compare &Order Types", "Ctrl+4", lambda: self.pages.types),
            command("sweeps", "Compare &Sizes, Limits and Times", "Ctrl+6", lambda: self.pages.sweeps),
            command("uncertainty", "Range of O&utcomes", "Ctrl+7", lambda: self.pages.uncertainty),
            command("rules", "Compare &Rule Sets", "Ctrl+8", lambda: self.pages.rules),
            command("pinned", "&Pinned Results", "Ctrl+9", lambda: self.pages.pinned),
            command("split", "Split Between &MOC and LOC", "Ctrl+5", lambda: self.pages.split),
        )

    @cached_property
    def pages(self) -> "LabPages":
        from crosslens.gui.trade.lab.pages import LabPages  # Late, as pyqtgraph is slow to load.

        pages = LabPages(self._session, self._panels, self._previewer, Pins(self.pins_folder))
        self.home.layout().addWidget(pages.tabs)  # type: ignore[union-attr]
        return pages

    def show(self, page: QWidget) -> None:
        if self._workspaces.go_to(Kind.TRADE):
            self.pages.tabs.turn_to(page)
            self._panels.turn_to(self.home)

    def _pin(self) -> None:
        """Pin the previewed result. A second press shows the pins."""
        if not self.pages.pin():
            self.show(self.pages.pinned)
