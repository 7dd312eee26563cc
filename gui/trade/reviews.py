"""The morning after: a list of fills, reviewed against the day's market data."""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from crosslens.core.exchange.model.errors import InputError
from crosslens.gui.files.feeds import Feeds
from crosslens.gui.files.opening import Files
from crosslens.gui.files.tables import Tables
from crosslens.gui.session.worker import Job
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell

# The dialog and the review are imported late, so that the start does not wait for them.
if TYPE_CHECKING:
    from crosslens.gui.trade.review_dialog import ReviewDialog

_CHANNEL = "review"


class Reviews(Controller):
    """Reviews fills in the worker. A list of fills that is opened as a file comes here."""

    def __init__(self, shell: Shell, files: Files, feeds: Feeds) -> None:
        super().__init__(shell)
        self._feeds, self._tables = feeds, Tables(shell.session.worker, shell.panels.notice.warn)
        files.fills_opened.connect(self.show)

    def commands(self) -> Sequence[MenuItem]:
        return (Command("review", "Re&view Fills…", self.show),)

    @cached_property
    def dialog(self) -> "ReviewDialog":
        from crosslens.gui.trade.review_dialog import ReviewDialog

        dialog = ReviewDialog(self._panels)
        dialog.asked.connect(self._run)
        dialog.cancelled.connect(self._cancel)
        dialog.rejected.connect(self._cancel)
        dialog.export_wanted.connect(self._export)
        return dialog

    def show(self, fills: Path | None = None) -> None:
        dialog = self.dialog
        self._session.playback.pause()
        if self._feeds.market_file and not dialog.market.text():
            dialog.market.setText(str(self._feeds.market_file))
        dialog.bring_up()
        if fills:
            dialog.fills.setText(str(fills))
            self._run()

    def _run(self) -> None:
        from crosslens.gui.trade.basket_tables import review_as_remembered

        dialog = self.dialog
        try:
            paths = dialog.paths()
        except InputError as error:
            dialog.set_running(False, error)
            return
        dialog.set_running(True)
        job = Job(
            review_as_remembered,
            (*paths, self._tables.saved()),
            dialog.show_review,
            lambda error: dialog.set_running(False, error),
            progress=dialog.advance,
        )
        self._session.worker.submit(_CHANNEL, job)

    def _cancel(self) -> None:
        self._session.worker.cancel(_CHANNEL)
        self.dialog.set_running(False)

    def _export(self) -> None:
        from crosslens.core.whatif.reports.review_page import review_file

        if review := self.dialog.review:
            self.dialog.export_as("close-review.html", "Web page (*.html);;CSV (*.csv)", partial(review_file, review))
