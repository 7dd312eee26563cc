"""The window's end of the pipe to a class's server."""

from pathlib import Path
from queue import SimpleQueue
from threading import Thread

from PySide6.QtCore import QObject, Qt, Signal

from crosslens.core.teaching.classroom.control import Command, HostProcess, Notice


class ClassLink(QObject):
    """Starts the server, and hands on its notices in order on the window's thread. `died` is an end not asked for."""

    noticed = Signal(object)
    died = Signal()
    _arrived = Signal()

    def __init__(self, parent: QObject, bind: str, port: int, folder: Path) -> None:
        super().__init__(parent)
        self.process = HostProcess(bind, port, folder)
        self._notices: SimpleQueue[Notice | None] = SimpleQueue()
        self._stopping = self._delivering = False
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._listener = Thread(target=self._listen, daemon=True)
        self._listener.start()

    def send(self, command: Command) -> None:
        self.process.send(command)

    def stop(self) -> None:
        """End the server, and deliver its last notices."""
        self._stopping = True
        self.process.stop()
        self._listener.join()
        self._deliver()

    def _listen(self) -> None:
        while True:
            self._notices.put(notice := self.process.receive())
            self._arrived.emit()
            if notice is None:
                return

    def _deliver(self) -> None:
        if self._delivering:  # A dialog that a notice opened is running the event loop.
            return
        self._delivering = True
        try:
            while not self._notices.empty():
                if (notice := self._notices.get()) is not None:
                    self.noticed.emit(notice)
                elif not self._stopping:
                    self.died.emit()
        finally:
            self._delivering = False
