"""Reading a file, and the one way in which any file is written."""

import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from crosslens.core.model.errors import InputError


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Name the file in any error, the system's included."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from None


def size_of(path: Path) -> int:
    """Refuses a folder, and a pipe or device, which might never end."""
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"it is {'a folder' if stat.S_ISDIR(status.st_mode) else 'a pipe or a device'}, not a file.")
    return status.st_size


def name_as_title(path: Path) -> str:
    """A file's name may hold bytes that are not text, which could be neither printed nor saved."""
    return path.stem.encode(errors="replace").decode()


def write_atomically(path: Path, data: bytes) -> None:
    """Either the whole new file is there afterwards, or the old one is untouched."""
    target = Path(os.path.realpath(path))
    draft: Path | None = None
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: not saved: it is not an ordinary file.")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{path}: not saved: it is read-only. The old file is unchanged.")
        handle, name = tempfile.mkstemp(dir=target.parent, prefix=".crosslens-", suffix=".part")
        draft = Path(name)
        with os.fdopen(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _copy_permissions(target, draft)
        draft.replace(target)
    except OSError as error:
        kept = " The old file is unchanged." if os.path.isfile(target) else ""  # noqa: PTH113 (never raises)
        raise InputError(f"{path}: not saved: {error.strerror or error}.{kept}") from None
    finally:
        if draft:
            with suppress(OSError):
                draft.unlink()


def _copy_permissions(target: Path, draft: Path) -> None:
    """A temporary file is private, which a saved one should not become."""
    if target.exists():
        shutil.copymode(target, draft)
    else:
        mask = os.umask(0)
        os.umask(mask)
        draft.chmod(0o666 & ~mask)
