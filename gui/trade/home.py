"""What Trade offers while no file's board is open."""

from functools import partial

from PySide6.QtWidgets import QSizePolicy

from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.times import short_time
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import Layout
from crosslens.gui.shell.panels import Place
from crosslens.gui.trade.real_day import RealDay
from crosslens.gui.widgets import shortcuts
from crosslens.gui.widgets.basics import button, holder, label, row

_STARTS = {
    "review": "Review Fills…",
    "basket": "Price a Basket…",
    "follow": "Follow a Growing File…",
    "open": "Open Market Data…",
}
_NO_DATA = "This is not a real day. Bring your own figures:"


class TradeHome(Controller):
    """A band with a button for each way to start. On a typed day it leads to the next indicator."""

    def __init__(self, shell: Shell, real_day: RealDay) -> None:
        super().__init__(shell)
        self._real_day = real_day
        self.buttons = {name: button(text, partial(shell.commands.run, name)) for name, text in _STARTS.items()}
        self.enter, self.text = button("", partial(shell.commands.run, "indicator_form"), "primary"), label(wrap=True)
        line = row(self.text, *self.buttons.values(), self.enter, margin=6)
        line.setStretch(0, 1)
        band = holder(line, "card")
        band.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        shell.panels.add(band, Layout.TRADE_BAND, Place.BAND)
        real_day.changed.connect(self._offer)

    def start(self) -> None:
        self._offer()

    def _offer(self) -> None:
        day = self._real_day.day
        self._panels.silence(Layout.TRADE_BAND, day is not None and not day.is_typed)
        for each in self.buttons.values():
            each.setVisible(day is None)
        self.enter.setText("Next Indicator…" if day else "Enter an Indicator…")
        if day and day.is_typed:
            typed = f"{counted(len(day.indicators), 'indicator')} typed, up to {short_time(day.indicators[-1].at)}."
            self.text.setText(f"{typed} {shortcuts.key_name(shortcuts.INDICATOR)} adds one, and your order stays.")
        else:
            self.text.setText(_NO_DATA)
