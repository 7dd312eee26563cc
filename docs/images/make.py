"""Redraws the pictures in the docs from the real window. It needs the `docs` extra."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from PIL import Image, ImageQt
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QWidget

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.times import SECOND, parse_time
from crosslens.core.files.feeds.indicator_csv import indicator_rows
from crosslens.core.files.library import DEFAULT, open_scenario
from crosslens.core.files.reports.csv_tables import encode_csv
from crosslens.core.market.simulation import generate
from crosslens.gui.app.application import application
from crosslens.gui.app.main_window import MainWindow
from crosslens.gui.picture import canvas
from crosslens.gui.session.preferences import Preferences

SETTLE_MILLISECONDS = 6_000
FRAME_MILLISECONDS, LAST_FRAME_MILLISECONDS = 200, 4_000
# From when, until when, and the seconds of the day in each frame. It slows down while the near price comes back.
STRETCHES = (("15:53", "15:55", 15), ("15:55", "15:58", 6), ("15:58", "16:00", 20))
FRAMES_OF_THE_CROSS = 10
COLOURS = 200
BOARD_NAMES = 30


def opened(name: str, size: tuple[int, int], *, presenting: bool = False) -> MainWindow:
    window = MainWindow(open_scenario(name), Preferences())
    if presenting:
        window.presenting.begin()
        window.showNormal()
    window.resize(*size)
    window.show()
    return window


def settle() -> None:
    # An event loop of its own lets the worker's answers in, which QTest.qWait would keep out.
    loop = QEventLoop()
    QTimer.singleShot(SETTLE_MILLISECONDS, loop.quit)
    loop.exec()


def save(widget: QWidget, name: str) -> None:
    settle()
    widget.grab().save(str(Path(__file__).with_name(name)))


def animate(window: MainWindow, name: str) -> None:
    """Film the window as it plays. The picture is given the film's clock, so that it glides as it does on screen."""
    times = [at for start, end, step in STRETCHES for at in range(parse_time(start), parse_time(end), step * SECOND)]
    frames: list[Image.Image] = []
    with patch.multiple(canvas, monotonic=lambda: len(frames) * FRAME_MILLISECONDS / 1000, SAMPLING_SECONDS=None):
        window.session.playback.jump(times[0])
        window.panels.picture.reframe()
        for time in [*times, *[parse_time("16:00")] * FRAMES_OF_THE_CROSS]:
            window.session.playback.jump(time)
            window.panels.picture.refresh()
            application().processEvents()
            frames.append(ImageQt.fromqpixmap(window.panels.grab()).convert("RGB"))
    # With one palette and no dither, a frame holds only the pixels that changed.
    palette = frames[-1].quantize(COLOURS, kmeans=1)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in frames)
    durations = [FRAME_MILLISECONDS] * (len(frames) - 1) + [LAST_FRAME_MILLISECONDS]
    first.save(
        Path(__file__).with_name(name), save_all=True, append_images=rest, duration=durations, loop=0, optimize=True
    )


def write_market(path: Path) -> None:
    """Generated closes under made-up names, as an indicator table."""
    rows = []
    for seed in range(1, BOARD_NAMES + 1):
        indicators = play(generate("typical", seed)).record.indicators
        header, *lines = indicator_rows(f"GEN{seed:02}", indicators)
        rows += lines
    path.write_bytes(encode_csv([header, *rows]))


def save_board(name: str) -> None:
    window = opened(DEFAULT, (1600, 900))
    with TemporaryDirectory() as folder:
        write_market(market := Path(folder, "generated.csv"))
        window.files.open(market)
        while window.board.panel is None:
            settle()
        window.session.playback.jump(parse_time("15:54"))
        window.panels.ticket.shares.setText("100k")
        save(window, name)


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application()
    animate(opened(DEFAULT, (1280, 720)), "close.gif")

    close = opened(DEFAULT, (1366, 768))
    close.session.playback.jump(parse_time("15:56:52"))
    save(close, "window.png")
    close.session.playback.jump(parse_time("15:52"))
    close.panels.ticket.shares.setText("200k")
    save(close, "what-if.png")

    lesson = opened("who-fills", (1280, 720), presenting=True)
    lesson.teaching.go_to(2)
    save(lesson, "question.png")
    for _ in range(4):
        lesson.teaching.turn(1)
    save(lesson, "fills.png")

    editor = opened("who-fills", (1280, 720)).authoring.edit()
    editor.show_steps()
    save(editor, "editor.png")

    save_board("board.png")


if __name__ == "__main__":
    main()
