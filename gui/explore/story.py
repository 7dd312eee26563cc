"""Sets a day with a contingency beside the normal day, once it has closed."""

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.prices import Price
from crosslens.core.whatif.normal_day import comparison, normal_close
from crosslens.gui.session.worker import Job
from crosslens.gui.shell.controller import Controller, Shell

_CHANNEL = "normal day"


class Story(Controller):
    """Replays the day without its contingencies, once for each journal shown, and puts both closes in the banner."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        session = shell.session
        self._compared: Journal | None = None
        self._text = ""
        session.framed.connect(self._show)

    def _show(self) -> None:
        session, frame = self._session, self._session.frame
        shown = session.journal
        if self._compared is not None and self._compared is not shown:
            self._compared, self._text = None, ""
            session.worker.cancel(_CHANNEL)
        may_know = frame.view.closed and not (frame.why_hidden or frame.in_round or session.live or session.replaying)
        if may_know and self._compared is None and (frame.view.incidents or shown.scenario.auxiliary):
            self._compared = shown
            warn = self._panels.notice.warn
            session.worker.submit(
                _CHANNEL, Job(normal_close, (), self._adopt, warn, shown.scenario, quick=not session.slow)
            )
        self._panels.banner.compare(self._text if may_know else "")

    def _adopt(self, normal: tuple[Price | None, int]) -> None:
        if self._compared:
            self._text = comparison(self._compared, normal)
        self._show()
