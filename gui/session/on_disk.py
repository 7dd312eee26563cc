"""What a scenario's file held when it was read, so that a change by anyone else is seen. Imports no Qt."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.files.library import open_source
from crosslens.core.files.limits import SIZE_LIMITS


@dataclass(frozen=True)
class Seen:
    """A file's bytes and their digest. The digest is empty if it could not be read."""

    digest: str = ""
    data: bytes = b""

    @classmethod
    def of(cls, data: bytes) -> "Seen":
        return cls(hashlib.sha256(data).hexdigest(), data)


def look_at(path: Path) -> Seen:
    """Reads nothing that could not be a scenario, such as a day's market data."""
    with suppress(OSError):
        if path.is_file() and path.stat().st_size <= SIZE_LIMITS.get(path.suffix.lower(), -1):
            return Seen.of(path.read_bytes())
    return Seen()


def stamp_of(path: Path) -> tuple[int, ...]:
    """A cheap sign that a file may have changed."""
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return ()


def read_with_digest(path: Path) -> tuple[str, Scenario | None]:
    """Read a scenario file. An order list or market data gives None, as it is read with the choices for its table.

    The digest is taken first, so that a change made during the reading counts as a later one.
    """
    digest, source = look_at(path).digest, open_source(path)
    return digest, source.scenario() if source.is_scenario_file else None
