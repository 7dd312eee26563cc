"""The doctor's checks that need Qt. They run in a process of their own, and leave the user's settings alone."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths, Qt
from PySide6.QtGui import QFontDatabase, QFontInfo, QFontMetrics
from PySide6.QtSvg import QSvgRenderer

from crosslens.core.doctor.examination import CheckError, expect
from crosslens.core.doctor.readers import EXAMPLE, expect_the_example
from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.journal import IndexedRecord
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.views.view import View
from crosslens.core.files.disk import write_atomically
from crosslens.core.files.library import open_scenario
from crosslens.gui.app.application import application
from crosslens.gui.app.main_window import MainWindow
from crosslens.gui.files.handout import handout_pdf
from crosslens.gui.picture.export import chart_svg
from crosslens.gui.session.frame import Frame
from crosslens.gui.session.jobs import replay
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.session.worker import Job, Worker
from crosslens.gui.shell.appearance import SMALLEST_SIZE
from crosslens.gui.widgets.look import DARK, Look

_CHARACTERS = "Aa09$−–—·…×¢†•●▲▼→“”"
_WITHOUT_A_SCREEN = ("offscreen", "minimal")
_FEWEST_COLOURS = 50  # A window with only its panels' grounds has about ten.


def window(folder: Path) -> str:
    app = application()
    shown = MainWindow(open_scenario(EXAMPLE), Preferences())
    try:
        shown.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        shown.show()
        _wait_until(shown.windowHandle().isExposed, "The window was not put on the screen.", 20)
        shown.show_moment(None)
        app.processEvents()
        image, screen = shown.grab().toImage(), shown.screen().availableSize()
        colours = {image.pixel(x, y) for x in range(0, image.width(), 5) for y in range(0, image.height(), 5)}
        if len(colours) < _FEWEST_COLOURS:
            raise CheckError("The window opened blank.")
        shown.panels.samples.plot.grab()  # Tries pyqtgraph, which the first screen does not load.
        if shown.windowIcon().pixmap(32).isNull():
            raise CheckError("The icons cannot be drawn, as Qt's SVG plugin did not load.")
    finally:
        shown.close()
    if app.platformName() in _WITHOUT_A_SCREEN:
        return "Drew it in memory only, as QT_QPA_PLATFORM asks. No screen was tried."
    cramped = "" if screen.expandedTo(SMALLEST_SIZE) == screen else " That is too small: lower the display's scaling."
    return f"Opened and drew it, with {screen.width()}x{screen.height()} of screen ({app.platformName()}).{cramped}"


def fonts(folder: Path) -> str:
    application()
    if not QFontDatabase.families():
        raise CheckError("Qt finds no fonts.")
    font = Look().font()
    if lacking := [each for each in _CHARACTERS if not QFontMetrics(font).inFontUcs4(ord(each))]:
        raise CheckError(f"No font has these characters: {' '.join(lacking)}")
    return f"Text is set in {QFontInfo(font).family()}, and the signs and arrows are there."


def pictures(folder: Path) -> str:
    application()
    journal = play(open_scenario(EXAMPLE))
    expect("The start of the handout", handout_pdf(journal)[:4], b"%PDF")
    if not QSvgRenderer(chart_svg(Frame(View(Snapshot(journal, journal.record.crosses[-1].at))), DARK)).isValid():
        raise CheckError("The chart's SVG cannot be read back.")
    return "Drew a handout and a chart."


def worker(folder: Path) -> str:
    owner = QObject(application())
    background, scenario = Worker(owner), open_scenario(EXAMPLE)
    results: list[tuple[IndexedRecord, float]] = []
    refusals: list[str] = []
    try:
        background.submit("doctor", Job(replay, (), results.append, refusals.append, scenario))
        _wait_until(lambda: bool(results or refusals), "The background process did not answer.", 60)
    finally:
        background.stop()
    if refusals:
        raise CheckError(refusals[0])
    expect_the_example(results[0][0].record)
    return "Replayed a close in the background process."


def data_folder(folder: Path) -> str:
    application()
    data = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation))
    try:
        data.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=data) as inside:
            write_atomically(path := Path(inside, "trial"), b"trial")
            expect("The file", path.read_bytes(), b"trial")
    except OSError as error:
        raise CheckError(f"Nothing can be saved in {data}: {error.strerror or error}.") from None
    return f"Saved and removed a file in {data}"


def _wait_until(condition: Callable[[], bool], otherwise: str, seconds: float) -> None:
    deadline, app = time.monotonic() + seconds, application()
    while not condition():
        if time.monotonic() > deadline:
            raise CheckError(otherwise)
        app.processEvents()
        time.sleep(0.01)
