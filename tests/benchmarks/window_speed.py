"""The window at 1600x900 with every panel showing. Each measure runs in a fresh process, and counts its paints."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median, quantiles

SIZE = (1600, 900)
FRAME = 16_666_667

# Exits as soon as the first paint of any window is over.
START = """
import os, sys
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication, QWidget

class FirstPaint(QObject):
    def eventFilter(self, watched, event):
        if event.type() is QEvent.Type.Paint:
            QTimer.singleShot(0, lambda: os._exit(0))
        return False

app, watcher = QApplication([]), FirstPaint()
"""
OURS = f"""{START}
from crosslens.gui.launcher import main
from crosslens.gui.app.main_window import MainWindow
MainWindow.showMaximized = MainWindow.show = lambda it: (
    it.installEventFilter(watcher), it.resize(*{SIZE}), QWidget.show(it)
)
main()
"""
BARE = f"""{START}
import pyqtgraph as pg
plot = pg.PlotWidget()
plot.plot([1, 2])
plot.viewport().installEventFilter(watcher)
plot.resize(*{SIZE})
plot.show()
app.exec()
"""


def environment():
    """With bytecode kept between starts, as it is for a user."""
    kept = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return kept if kept.get("DISPLAY") else {"QT_QPA_PLATFORM": "offscreen"} | kept


def start_rows():
    def seconds(script):
        began = time.perf_counter()
        subprocess.run(
            [sys.executable, "-c", script], env=environment(), check=True, stderr=subprocess.DEVNULL, timeout=30
        )
        return time.perf_counter() - began

    ours, bare = map(median, zip(*((seconds(OURS), seconds(BARE)) for _ in range(7)), strict=True))
    yield (
        "Start to first paint",
        "2.5×",
        f"{ours:.2f} s, {ours / bare:.1f}×",
        f"a bare PySide6 and pyqtgraph window: {bare:.2f} s",
    )


def rows(workload):
    done = subprocess.run([sys.executable, __file__, workload], env=environment(), check=True, stdout=subprocess.PIPE)
    yield from json.loads(done.stdout)


def spread(times):
    return f"median {median(times) * 1e3:.1f} ms, 95th {quantiles(times, n=20)[-1] * 1e3:.1f} ms"


class Bench:
    def __init__(self, workload):
        from PySide6.QtCore import QEvent, QObject

        from crosslens.core.files.library import DEFAULT, open_scenario
        from crosslens.gui.app.application import application
        from crosslens.gui.app.main_window import MainWindow
        from crosslens.gui.app.safety import Safety
        from crosslens.gui.session.preferences import Preferences

        class Paints(QObject):
            count = 0

            def eventFilter(self, watched, event):
                self.count += event.type() is QEvent.Type.Paint
                return False

        self.app, self.paints = application(), Paints()
        self.window = MainWindow(open_scenario(DEFAULT), Preferences())
        self.safety = Safety(self.window, workload.parent)
        self.window.resize(*SIZE)
        self.window.show()
        self.session, self.sees = self.window.session, self.window.panels
        self.sees.picture.installEventFilter(self.paints)
        self.session.worker.start()
        self.on_screen(lambda: self.go_to(15, 51))
        self.default_estimate = self.estimate("the default scenario", "100 ms", 7)
        self.window.files.open(workload)
        self.wait(lambda: len(self.session.journal.scenario.events) > 100_000)

    def wait(self, done):
        """The longest that the window did not answer meanwhile."""
        longest, last = 0, time.perf_counter()
        while not done():
            self.app.processEvents()
            time.sleep(0.002)
            longest, last = max(longest, time.perf_counter() - last), time.perf_counter()
        return longest

    def on_screen(self, action):
        """Seconds from the action until the chart, and all else that it changed, has been painted."""
        began, before = time.perf_counter(), self.paints.count
        action()
        for _ in range(3):
            self.app.processEvents()
        assert self.paints.count > before, "nothing was painted"
        return time.perf_counter() - began

    def go_to(self, hour, minute):
        self.session.playback.jump((60 * hour + minute) * 60 * 10**9)
        self.app.processEvents()

    def estimate(self, where, target, tries):
        """From a keystroke at a new playhead until the estimate is painted."""
        ticket, previewer, waits, stalls = self.sees.ticket, self.window.previewer, [], []
        for second in range(tries):
            self.session.playback.jump(((15 * 60 + 52) * 60 + second) * 10**9)
            self.app.processEvents()
            waits.append(self.on_screen(lambda: ticket.shares.setText("200k")))
            assert previewer.preview.expected
            stalls.append(self.wait(lambda: previewer.settled))
            ticket.clear()
        beside = f"longest stall until the exact replay is back: {max(stalls) * 1e3:.0f} ms"
        return f"A full estimate on {where}, from the keystroke", target, f"{median(waits) * 1e3:.0f} ms", beside

    def playback(self):
        playback = self.session.playback
        self.go_to(15, 50)
        playback.play()
        playback.timer.setInterval(10**6)  # The frames are driven from here, one after another.
        before = self.paints.count
        times = [self.on_screen(lambda: playback.advance(60 * FRAME)) for _ in range(590)]
        paints = self.paints.count - before
        playback.pause()
        return (
            "A frame at 60×",
            "median 16.7 ms, 95th 33 ms",
            f"{spread(times)}; {paints} paints in {len(times)} frames",
            "the whole window",
        )

    def drag(self):
        from PySide6.QtCore import QPoint, Qt
        from PySide6.QtTest import QTest

        self.go_to(15, 52)
        ticket, chart, previewer = self.sees.ticket, self.sees.picture, self.window.previewer
        ticket.take_price(self.session.frame.book.centre // 100 * 100)
        ticket.shares.setText("200k")
        self.wait(lambda: previewer.settled)
        scene = chart.drawing.scene
        viewport, knob = (
            chart,
            QPoint(*(round(each * chart.look.scale) for each in scene.knob(scene.overlays.handles[0]))),
        )
        QTest.mousePress(viewport, Qt.MouseButton.LeftButton, pos=knob)
        places = [knob + QPoint(-8 - 3 * step, 8 + step) for step in range(80)]
        times = [self.on_screen(lambda place=place: QTest.mouseMove(viewport, place)) for place in places]
        QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=places[-1])
        began = time.perf_counter()
        stall = self.wait(lambda: previewer.settled)
        follows = f"the figures follow in {time.perf_counter() - began:.1f} s; longest stall {stall * 1e3:.0f} ms"
        ticket.clear()
        return "Preview while dragging", "33 ms", spread(times), follows

    def seek(self):
        first, last = 15 * 3600 + 41 * 60, 16 * 3600 + 20
        places = [(first + step * 7919 % (last - first)) * 10**9 for step in range(200)]
        places = [place for place in places if place < 16 * 3600 * 10**9] + [last * 10**9]
        times = [self.on_screen(lambda place=place: self.session.playback.jump(place)) for place in places]
        return "Seek to any time", "100 ms", f"{spread(times)}, worst {max(times) * 1e3:.0f} ms", ""

    def enter_and_replay(self):
        import psutil

        self.go_to(15, 50)
        times, stalls, replays, memory = [], [], [], []
        for _ in range(10):
            self.sees.ticket.shares.setText("200k")
            self.app.processEvents()
            began = time.perf_counter()
            times.append(self.on_screen(self.sees.ticket.submit.click))
            stalls.append(self.wait(lambda: not self.session.replaying and self.session.worker.idle))
            replays.append(time.perf_counter() - began)
            self.session.document.history.undo()
            self.wait(lambda: not self.session.replaying and self.session.worker.idle)
            processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
            memory.append(sum(each.memory_info().rss for each in processes) / 1e6)
        follows = f"the reaction follows in {median(replays):.1f} s; median stall {median(stalls) * 1e3:.0f} ms"
        yield (
            "Enter an order at 15:50",
            "100 ms",
            f"median {median(times) * 1e3:.0f} ms, worst {max(times) * 1e3:.0f} ms",
            follows,
        )
        trend = f"{memory[0]:.0f} MB after replay 2, {memory[4]:.0f} after 10, {memory[-1]:.0f} after 20"
        yield f"Memory over {len(processes)} processes", "500 MB, flat", f"{max(memory):.0f} MB at most", trend


if __name__ == "__main__":
    from picture_speed import picture_rows
    from stalls import live_row, stall_rows

    bench = Bench(Path(sys.argv[1]))
    found = [bench.playback(), bench.drag(), bench.default_estimate, bench.estimate("the workload", "300 ms", 3)]
    found += [*picture_rows(bench), bench.seek(), *bench.enter_and_replay()]
    print(json.dumps([*found, *stall_rows(bench, Path(sys.argv[1])), live_row(bench, Path(sys.argv[1]))]))
    bench.safety.close()
    bench.session.shut_down()
