"""Baskets: many names' orders, priced on one market-data file."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import SECOND, USUAL_CLOSE, short_time
from crosslens.core.whatif.basket import Basket, Name
from crosslens.core.whatif.reports.basket import basket_csv
from crosslens.gui.files.feeds import Feeds
from crosslens.gui.files.saving import Saving
from crosslens.gui.files.table_preview import TablePreview
from crosslens.gui.files.table_reading import Reading, first_reading
from crosslens.gui.files.tables import Tables
from crosslens.gui.session.worker import Job
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.trade.basket_dialog import BasketDialog
from crosslens.gui.trade.two_files import typed_path
from crosslens.gui.widgets import shortcuts
from crosslens.gui.widgets.basics import button

_CHANNEL = "basket"


class Baskets(Controller):
    """Prices a basket in the worker, and opens any of its names with its order in the ticket."""

    priced = Signal(object, object)  # The basket, and the market-data file that it was priced on.

    def __init__(self, shell: Shell, saving: Saving, feeds: Feeds) -> None:
        super().__init__(shell)
        session, panels = shell.session, shell.panels
        self._saving, self._feeds = saving, feeds
        self._priced_on: Path | None = None
        self._tables = Tables(session.worker, panels.notice.warn)

    def commands(self) -> Sequence[MenuItem]:
        return (Command("basket", "Price a Bas&ket…", self.show, shortcuts.BASKET),)

    @cached_property
    def dialog(self) -> BasketDialog:
        dialog = BasketDialog(self._panels, self._session.assumptions)
        dialog.asked.connect(self._run)
        dialog.cancelled.connect(self._cancel)
        dialog.rejected.connect(self._cancel)
        dialog.export_wanted.connect(self._export)
        dialog.name_chosen.connect(self._open)
        dialog.columns_wanted.connect(self._choose_columns)
        self._session.assumptions.hindsight_changed.connect(self._keep_up)
        self._session.assumptions.charge_changed.connect(self._announce)
        return dialog

    def show(self) -> None:
        self._session.playback.pause()
        if self._feeds.market_file and not self.dialog.market.text():
            self.dialog.market.setText(str(self._feeds.market_file))
            if self._session.shown_journal.published and (now := self._session.playback.time) < USUAL_CLOSE:
                self.dialog.at.setText(short_time(now - now % SECOND))
        self.dialog.bring_up()

    def _keep_up(self) -> None:
        """Price the basket again for the hindsight switch, even while it is hidden, as the board shows its costs."""
        if self.dialog.basket or self.dialog.progress.isVisible():
            self._run()

    def _announce(self) -> None:
        if self.dialog.basket:
            self.priced.emit(self.dialog.basket, self._priced_on)

    def _run(self) -> None:
        # Imported late, so that the start does not wait for the feed readers.
        from crosslens.gui.trade.basket_tables import basket_or_preview

        dialog = self.dialog

        def refused(error: object) -> None:
            dialog.set_running(False, error)

        try:
            question = dialog.question()
        except InputError as error:
            refused(error)
            return
        dialog.set_running(True)
        job = Job(
            basket_or_preview,
            (*question, self._tables.saved(), self._session.assumptions.hindsight),
            self._show,
            refused,
            progress=dialog.advance,
        )
        self._session.worker.submit(_CHANNEL, job)

    def _choose_columns(self, field: QLineEdit) -> None:
        dialog = self.dialog
        if not (path := typed_path(field)):
            dialog.set_running(False, "choose the file first.")
            return
        dialog.set_running(True)
        arguments = path, self._tables.saved(), "orders" if field is dialog.orders else "indicators"
        job = Job(first_reading, arguments, self._show, lambda error: dialog.set_running(False, error))
        self._session.worker.submit(_CHANNEL, job)

    def _show(self, result: Basket | Reading) -> None:
        dialog = self.dialog
        if isinstance(result, Basket):
            dialog.show_basket(result)
            self._priced_on = typed_path(dialog.market)
            self._announce()
        elif result.outline is None:
            dialog.set_running(False, "that file has no columns to choose.")
        else:
            dialog.set_running(False)
            preview = TablePreview(
                dialog, "Preview", self._tables, result, "--" if result.holds_orders else "--market-"
            )
            # Each run finds a table's choices by its header, so they are always remembered.
            preview.remember.hide()
            preview.finish([button("Use These Choices", lambda: preview.use(lambda: None), "primary")])
            preview.accepted.connect(self._run)
            preview.open()

    def _cancel(self) -> None:
        self._session.worker.cancel(_CHANNEL)
        self.dialog.set_running(False)

    def _export(self) -> None:
        if basket := self.dialog.basket:
            self.dialog.export_as("basket-costs.csv", "CSV (*.csv)", lambda _: basket_csv(basket))

    def _open(self, name: Name) -> None:
        if not self._saving.may_discard():
            return
        assert self.dialog.basket
        at = min(self.dialog.basket.at, *(order.at for order in name.expected.orders))
        self.dialog.reject()
        self._session.open_published(name.day)
        self._session.playback.jump(at)
        self.put_in_ticket(name)
        key = shortcuts.key_name(shortcuts.BASKET)
        self._panels.notice.inform(f"Trade > Price a Basket ({key}) goes back to the basket.")

    def put_in_ticket(self, name: Name) -> None:
        """Its orders go in at the playhead, unless they have a later time of their own."""
        assert self.dialog.basket
        ticket, now = self._panels.ticket, max(self._session.playback.time, self.dialog.basket.at)
        # In the ticket, a time of 0 is the playhead's.
        *legs, last = (replace(order, id="", at=order.at if order.at > now else 0) for order in name.expected.orders)
        ticket.reset()
        ticket.legs = legs
        ticket.time.setText(short_time(last.at) if last.at else "")
        ticket.fill(last)
