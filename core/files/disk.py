"""Reading a file, and the one way in which any file is written."""

import os
import shutil
import stat
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError

_DRAFT, _LOCKED_DRAFT, _DRAFT_ENDING = ".crosslens-", ".crosslens-locked-", ".part"
_ABANDONED_SECONDS = 600
_IN_USE_ON_WINDOWS = (5, 32, 33)  # Access denied, a sharing violation and a lock violation.


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Name the file in any error, the system's included."""
    try:
        yield
    except InputError as error:
        raise error.within(path) from None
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
        remove_abandoned_drafts(target.parent)
        handle, name = tempfile.mkstemp(dir=target.parent, prefix=_LOCKED_DRAFT, suffix=_DRAFT_ENDING)
        draft = Path(name)
        with ExitStack() as until_swapped:
            with os.fdopen(handle, "wb") as file:
                if _lock(handle):
                    until_swapped.callback(os.close, os.dup(handle))
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            _copy_permissions(target, draft)
            draft.replace(target)
    except OSError as error:
        exists = os.path.isfile(target)  # noqa: PTH113 (never raises)
        cause = f"{str(error.strerror or error).rstrip('.')}."
        if exists and draft and getattr(error, "winerror", None) in _IN_USE_ON_WINDOWS:
            cause += " It is probably open in another program, such as Excel. Close it there, or use another name."
        raise InputError(f"{path}: not saved: {cause}{' The old file is unchanged.' * exists}") from None
    finally:
        if draft:
            with suppress(OSError):
                draft.unlink()


def remove_abandoned_drafts(folder: Path) -> None:
    """Delete what killed saves have left in a folder.

    A writer locks its draft before the first byte, and the lock ends with its process. Where that proves nothing, as on
    Windows, a draft must have lain untouched for ten minutes.
    """
    with suppress(OSError):
        for draft in folder.glob(f"{_DRAFT}*{_DRAFT_ENDING}"):
            with suppress(OSError):
                status = draft.lstat()
                was_locked = draft.name.startswith(_LOCKED_DRAFT) and status.st_size > 0
                is_old = time.time() - status.st_mtime > _ABANDONED_SECONDS
                if stat.S_ISREG(status.st_mode) and (was_locked or is_old):
                    with draft.open("rb") as file:
                        is_free = _lock(file.fileno())
                    if is_free or (is_free is None and is_old):
                        draft.unlink()


def _lock(handle: int) -> bool | None:
    """Lock a file until it is closed. False if someone else has, and None where there are no such locks."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return False if isinstance(error, BlockingIOError) else None
        return True
    return None


def _copy_permissions(target: Path, draft: Path) -> None:
    """A temporary file is private, which a saved one should not become."""
    if target.exists():
        shutil.copymode(target, draft)
    else:
        mask = os.umask(0)
        os.umask(mask)
        draft.chmod(0o666 & ~mask)
