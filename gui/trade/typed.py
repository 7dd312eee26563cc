"""A day that is typed from a screen, one indicator after another."""

from collections.abc import Sequence

from PySide6.QtCore import QTimer

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import OrderType
from crosslens.core.exchange.model.prices import round_to_tick
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.trade.real_day import RealDay
from crosslens.gui.widgets import shortcuts


class Typing(Controller):
    """Keeps the typed day while other things are opened, so that the form always goes on from it."""

    def __init__(self, shell: Shell, real_day: RealDay) -> None:
        super().__init__(shell)
        self._real_day = real_day
        self._day: PublishedDay | None = None

    def commands(self) -> Sequence[MenuItem]:
        return (Command("indicator_form", "Enter an &Indicator…", self.ask, shortcuts.INDICATOR),)

    def ask(self) -> None:
        from crosslens.gui.trade.indicator_dialog import ScreenDialog

        self._session.playback.pause()
        ScreenDialog(self._panels, self._day, self._show).open()

    def _show(self, day: PublishedDay) -> None:
        ticket, last = self._panels.ticket, day.indicators[-1]
        if not self._real_day.show(day, last.at):
            raise InputError("nothing was opened, as the scenario in the window has unsaved changes.")
        self._day = day
        self._commands.run("trade")
        self._panels.notice.hide()
        windows, is_empty = self._session.snapshot.windows, not (ticket.shares.text() or ticket.legs)
        if is_empty and last.reference and last.at >= windows.market_ends:  # Start from a type that is still taken.
            ticket.type.set_value(OrderType.LOC if last.at < windows.late_ends else OrderType.IO)
            ticket.take_price(round_to_tick(last.reference))
        QTimer.singleShot(0, ticket, ticket.start_typing)
