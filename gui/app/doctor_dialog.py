"""The doctor's findings, filled in as they are made."""

from collections.abc import Sequence
from threading import Event, Thread

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QGridLayout

from crosslens.core.doctor.examination import Check, Finding, Status, examine, failures, verdict
from crosslens.core.doctor.report import WORDS, describe_machine, lines_of
from crosslens.core.exchange.model.errors import InputError
from crosslens.gui.widgets.basics import STRETCH, button, column, holder, label, say, scrolling, sentence
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.themed import Themed

_ROLES = {Status.OK: "good", Status.ABSENT: "muted", Status.FAILED: "bad"}


class DoctorDialog(Dialog):
    """Runs the checks while it is open."""

    _found = Signal(object)
    _refused = Signal(str)

    def __init__(self, parent: Themed, checks: Sequence[Check]) -> None:
        super().__init__(parent, "Check this computer")
        self.findings: list[Finding] = []
        self.summary = label("Checking… A second window opens for a moment.", "strong", wrap=True)
        self.rows = {check.name: (label("…", "muted"), label(role="muted", wrap=True)) for check in checks}
        grid = QGridLayout()
        grid.setHorizontalSpacing(self.look.px(16))
        grid.setColumnMinimumWidth(1, self.look.px(50))
        grid.setColumnStretch(2, 1)
        for number, check in enumerate(checks):
            for across, cell in enumerate((label(check.title), *self.rows[check.name])):
                cell.setAlignment(Qt.AlignmentFlag.AlignTop)
                grid.addWidget(cell, number, across)
        self.copy_button = button("Copy Report", self._copy)
        self.copy_button.setEnabled(False)
        self._list = scrolling(holder(column(grid, STRETCH, margin=10)))
        self.lay_out(self.summary, self._list, buttons=[self.copy_button], size=(880, 660), close="Close")
        self._found.connect(self._show)
        self._refused.connect(self.summary.setText)
        self._stop = Event()
        self._thread = Thread(target=self._examine, args=(checks,), daemon=True)
        self._thread.start()
        self.finished.connect(self.stop)

    def stop(self) -> None:
        self._stop.set()
        self._thread.join()

    def _examine(self, checks: Sequence[Check]) -> None:
        try:
            for finding in examine(checks, self._stop):
                self._found.emit(finding)
        except InputError as error:
            self._refused.emit(sentence(error))

    def _show(self, finding: Finding) -> None:
        self.findings.append(finding)
        status, detail = self.rows[finding.name]
        say(status, WORDS[finding.status].capitalize(), _ROLES[finding.status])
        text = "\n".join(filter(None, (finding.detail, finding.advice)))
        say(detail, text, "" if finding.status is Status.FAILED else "muted")
        if len(self.findings) == len(self.rows):
            say(self.summary, verdict(self.findings), "bad" if failures(self.findings) else "strong")
            self.copy_button.setEnabled(True)

    def _copy(self) -> None:
        QApplication.clipboard().setText("\n".join([describe_machine(), *map(lines_of, self.findings), ""]))
