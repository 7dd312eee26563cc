"""The trainer's window while it mirrors a round, with 200 seats sending 100 orders a second in all."""

import json
import subprocess
import sys
import time
from pathlib import Path

from class_load import Load
from window_speed import SIZE, environment, spread

SECONDS = 30


def rows(folder):
    done = subprocess.run([sys.executable, __file__, folder], env=environment(), check=True, stdout=subprocess.PIPE)
    yield from json.loads(done.stdout)


def measure(folder):
    from PySide6.QtCore import QEvent, QObject

    from crosslens.core.exchange.model.times import SECOND
    from crosslens.core.files.library import DEFAULT, open_scenario
    from crosslens.core.teaching.classroom.control import StartRound
    from crosslens.gui.app.application import application
    from crosslens.gui.app.main_window import MainWindow
    from crosslens.gui.session.driver import Pace
    from crosslens.gui.session.preferences import Preferences

    class Paints(QObject):
        count = 0

        def eventFilter(self, watched, event):
            self.count += event.type() is QEvent.Type.Paint
            return False

    def frames_until(done):
        """The elapsed and processor time of each turn of the event loop that painted, with what led to the paint."""
        times, deadline = [], time.perf_counter() + 4 * SECONDS
        while not done():
            began, worked, before = time.perf_counter(), time.thread_time(), paints.count
            for _ in range(3):
                app.processEvents()
            if paints.count > before:
                times.append((time.perf_counter() - began, time.thread_time() - worked))
            assert began < deadline, "the class did not get on"
            time.sleep(0.002)
        return times

    app, day, paints = application(), open_scenario(DEFAULT), Paints()
    window = MainWindow(day, Preferences())
    window.resize(*SIZE)
    window.show()
    window.installEventFilter(paints)
    for each in window.findChildren(QObject):
        if each.isWidgetType():
            each.installEventFilter(paints)
    window.hosting.folder = folder
    window.hosting.host("127.0.0.1")
    live, session = window.hosting.live, window.session
    try:
        frames_until(lambda: live.address)
        with Load(live.address.url, live.address.code, seconds=SECONDS) as load:
            live.rounds.start(StartRound(day))
            frames_until(lambda: session.driver)
            live.rounds.set_pace(Pace(True, 120))
            frames_until(lambda: day.close - session.playback.time < (SECONDS + 10) * 10 * SECOND)
            live.rounds.set_pace(Pace(True, 10))
            events = len(session.journal.events)
            load.start()
            times, work = zip(*frames_until(load.is_done), strict=True)
            outcome, events = load.outcome(), len(session.journal.events) - events
    finally:
        window.hosting.shut_down()
        session.shut_down()
    assert events >= outcome.accepted > 0, "the window did not mirror the orders"
    return [
        "The trainer's frame with 200 seats",
        "95th 33 ms",
        f"{spread(times)}, worst {max(times) * 1e3:.0f} ms",
        f"processor time: {spread(work)}; {len(times)} frames; "
        f"{events:,} events mirrored; {outcome.accepted:,} of {len(outcome.seconds):,} accepted",
    ]


if __name__ == "__main__":
    print(json.dumps([measure(Path(sys.argv[1]))]))
