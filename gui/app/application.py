"""Starting Qt: for the window, or to draw a picture with no display."""

import re
import signal
import sys
from argparse import Namespace
from pathlib import Path

from PySide6.QtCore import QSize, QStandardPaths, Qt, QTimer
from PySide6.QtWidgets import QApplication

from crosslens.core.cli.export import export_time
from crosslens.core.cli.output import warn
from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.views.view import View
from crosslens.core.files.disk import write_atomically
from crosslens.core.files.library import DEFAULT, built_ins, open_scenario, open_source
from crosslens.gui.app.main_window import MainWindow
from crosslens.gui.app.safety import Safety
from crosslens.gui.files.handout import handout_pdf, key_pdf
from crosslens.gui.picture.export import chart_svg, png_of
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.on_disk import look_at
from crosslens.gui.session.preferences import Preferences, StoredPreferences
from crosslens.gui.shell.appearance import SMALLEST_SIZE
from crosslens.gui.widgets.look import THEMES

_LARGEST_SIZE = QSize(7680, 4320)
_AFTER_FIRST_PAINT_MILLISECONDS = 200
_IS_SET_UP = "crosslens_is_set_up"


def application() -> QApplication:
    existing = QApplication.instance()
    app = existing if isinstance(existing, QApplication) else QApplication(sys.argv[:1])
    if not app.property(_IS_SET_UP):  # Setting a style again would polish every widget again.
        app.setProperty(_IS_SET_UP, True)
        app.setApplicationName("crosslens")
        app.setStyle("Fusion")
    return app


def run_window(arguments: Namespace) -> int:
    """A scenario is read before the window opens, so that a bad one is a message and exit status 2."""
    if arguments.follow and not arguments.file:
        raise InputError("--follow needs a file.")
    source = open_source(arguments.file) if arguments.file and not arguments.follow else None
    path = source.path if source and not source.built_in and source.path.exists() else None
    path_read = path if source and source.is_scenario_file else None
    opens_later = path != path_read  # An order list or market data needs the window's dialogs.
    digest = look_at(path_read).digest if path_read else None  # First, so that a change from here on is noticed.
    scenario = source.scenario() if source and not opens_later else built_ins()[DEFAULT].load()
    app = application()
    window = MainWindow(scenario, StoredPreferences.load(), path_read, wait=False, digest=digest)
    safety = Safety(window, Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)))
    sys.excepthook = safety.report
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C ends it like a crash: the edits are in the recovery log.
    if not arguments.file and not any(safety.recovery.left_behind()):
        window.welcome.greet()
    (window.showMaximized if window.appearance.wants_whole_screen else window.show)()

    def once_painted() -> None:
        window.session.worker.start()
        if safety.offer_recovery() or window.hosting.offer_unfinished_round():
            window.welcome.dismiss()
        elif arguments.follow:
            window.files.follow(Path(arguments.file), arguments.symbol)
        elif path and opens_later:
            window.files.open(path, arguments.symbol)

    QTimer.singleShot(_AFTER_FIRST_PAINT_MILLISECONDS, window, once_painted)
    status = app.exec()
    safety.close()
    return status


def export_picture(arguments: Namespace) -> None:
    at, size, output = export_time(arguments), _size(arguments.size), Path(arguments.output)
    scenario = open_scenario(arguments.file, arguments.rules, arguments.symbol, warn, arguments.choices)
    app = application()
    if output.suffix.lower() == ".png":
        window = MainWindow(scenario, Preferences(theme=arguments.theme), size=size)
        window.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)  # Only Linux draws it with no display.
        window.setFixedSize(size)
        window.show()
        window.show_moment(at)
        for _ in range(3):  # Layouts settle in rounds.
            app.processEvents()
        data = png_of(window)
        window.close()
    else:
        journal = play(scenario)
        if output.suffix.lower() == ".pdf":
            data = handout_pdf(journal, at, with_key=not arguments.key)
            if arguments.key:
                write_atomically(Path(arguments.key), key_pdf(journal, at))
        else:
            time = journal.record.crosses[-1].at if at is None else at
            data = chart_svg(Frame(View(Snapshot(journal, time))), THEMES[arguments.theme], size)
    write_atomically(output, data)


def _size(text: str) -> QSize:
    match = re.fullmatch(r"\s*([0-9]{1,5})\s*[x×]\s*([0-9]{1,5})\s*", text.lower())
    size = QSize(int(match[1]), int(match[2])) if match else QSize()
    if size.expandedTo(SMALLEST_SIZE).boundedTo(_LARGEST_SIZE) != size:
        raise InputError(f"--size: {quoted(text)} is not a size from 1024x600 to 7680x4320. Write it like 1920x1080.")
    return size
