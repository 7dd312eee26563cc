"""What the preview needs of the window: remembered choices, and reading a table again."""

from collections.abc import Callable
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError
from crosslens.gui.files.table_memory import Setting, TableMemory, setting_for
from crosslens.gui.files.table_reading import Reading, read_whole
from crosslens.gui.session.preferences import settings_folder
from crosslens.gui.session.worker import Job, Worker

_READ_INLINE_BYTES = 400_000
_SLOWER_BY = {".xlsx": 25, ".parquet": 25}  # They are compressed, and are unpacked whole for each look.
_CHANNEL = "table"


def is_large(source: Path | str) -> bool:
    """Whether a file or a pasted text is for the worker to read."""
    if isinstance(source, str):
        return len(source) > _READ_INLINE_BYTES
    try:
        return source.stat().st_size * _SLOWER_BY.get(source.suffix.lower(), 1) > _READ_INLINE_BYTES
    except OSError:
        return False


class Tables:
    """`trouble` says why nothing could be recalled. A choice that cannot be saved goes to `warn`, and stops nothing."""

    def __init__(self, worker: Worker, warn: Callable[[str], None]) -> None:
        self._worker, self._warn = worker, warn
        self.memory = TableMemory(settings_folder() / "tables.json")
        self.trouble: tuple[str, ...] = ()
        self._unsaved: dict[tuple[str, ...], Setting] = {}

    def saved(self) -> tuple[Setting, ...]:
        try:
            self.trouble = ()
            return (*self._unsaved.values(), *self.memory.load())
        except InputError as error:
            self.trouble = (str(error),)
            return tuple(self._unsaved.values())

    def remember(self, setting: Setting) -> None:
        self._unsaved.pop(setting.header, None)
        try:
            self.memory.remember(setting)
        except InputError as error:
            self._unsaved[setting.header] = setting
            self._warn(f"The choices last only until you quit. {error}")

    def forget(self, header: tuple[str, ...]) -> None:
        """Raises InputError if the file cannot be changed."""
        self._unsaved.pop(header, None)
        if setting_for(header, self.saved()):
            self.memory.forget(header)

    def read_again(
        self, reading: Reading, setting: Setting, done: Callable[[Reading], None], failed: Callable[[str], None]
    ) -> None:
        """Indicators always go to the worker, as a small file of them may be compressed."""
        self.stop()
        arguments = reading.source, setting, reading.recalled
        quick = setting.holds == "orders" and not is_large(reading.source)
        # Asking for progress is what lets the job be cancelled.
        self._worker.submit(_CHANNEL, Job(read_whole, arguments, done, failed, progress=lambda _: None, quick=quick))

    def stop(self) -> None:
        self._worker.cancel(_CHANNEL)
