import errno
import os
import signal
import subprocess
import sys

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.disk import write_atomically

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and permissions")

SAVE = """
import os, pathlib, resource, signal, sys
from crosslens.core.files.disk import write_atomically
from crosslens.core.exchange.model.errors import InputError
os.chdir(sys.argv[1])
{before}
try:
    write_atomically(pathlib.Path("book.toml"), b"new" * 10_000)
except InputError as error:
    print(error)
"""


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "book.toml"
    path.write_bytes(b"old")
    return path


def save_in_another_process(old, before):
    script = SAVE.format(before=before)
    return subprocess.run([sys.executable, "-B", "-c", script, old.parent], capture_output=True, text=True, check=False)


def test_a_full_disk_leaves_the_old_file_and_no_litter(old, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"book\.toml: not saved: No space left on device\. The old file is unchanged"):
        write_atomically(old, b"new")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


@posix_only
def test_a_write_that_the_system_cuts_short_leaves_the_old_file(old):
    result = save_in_another_process(old, "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))")
    assert "The old file is unchanged" in result.stdout
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


@posix_only
def test_a_kill_in_mid_write_leaves_the_old_file(old):
    # The system ends the process as its write passes 1,000 bytes.
    before = """
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
"""
    assert save_in_another_process(old, before).returncode == -signal.SIGXFSZ
    assert old.read_bytes() == b"old"
    assert [path.stat().st_size for path in old.parent.glob("*.part")] == [1000]
    write_atomically(old, b"next")
    assert list(old.parent.iterdir()) == [old]


@posix_only
def test_a_draft_that_another_process_is_writing_is_left_alone(old):
    before = """
swap = pathlib.Path.replace
pathlib.Path.replace = lambda *paths: (print(flush=True), input(), swap(*paths))
"""
    command = [sys.executable, "-B", "-c", SAVE.format(before=before), old.parent]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:
        other.stdout.readline()
        (draft,) = old.parent.glob("*.part")
        os.utime(draft, (0, 0))
        write_atomically(old.with_name("mine.toml"), b"mine")
        other.communicate("\n")
    assert old.read_bytes() == b"new" * 10_000


def test_a_draft_that_may_have_no_lock_is_left_until_it_is_old(old):
    draft = old.with_name(".crosslens-abc.part")
    draft.write_bytes(b"half")
    write_atomically(old, b"new")
    assert draft.exists()
    os.utime(draft, (0, 0))
    write_atomically(old, b"new")
    assert not draft.exists()


def test_a_file_that_windows_will_not_release_is_explained(old, monkeypatch):
    def held(*_):
        error = PermissionError(errno.EACCES, "Access is denied")
        error.winerror = 5
        raise error

    monkeypatch.setattr(type(old), "replace", held)
    with pytest.raises(InputError, match=r"such as Excel\. Close it there"):
        write_atomically(old, b"new")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


@posix_only
def test_a_read_only_folder_is_reported(old):
    old.chmod(0o666)
    old.parent.chmod(0o555)
    # Permissions do not bind root, so the saving process gives that up.
    result = save_in_another_process(old, "if os.getuid() == 0: os.setuid(65534)")
    old.parent.chmod(0o755)
    assert "not saved: Permission denied" in result.stdout
    assert old.read_bytes() == b"old"


@posix_only
def test_saving_keeps_permissions_and_follows_a_link(old):
    old.chmod(0o640)
    link = old.with_name("link.toml")
    link.symlink_to(old)
    write_atomically(link, b"new")
    assert (link.is_symlink(), old.read_bytes(), old.stat().st_mode & 0o777) == (True, b"new", 0o640)


def test_a_folder_is_not_replaced_and_a_missing_one_is_reported(tmp_path):
    with pytest.raises(InputError, match="not an ordinary file"):
        write_atomically(tmp_path, b"new")
    with pytest.raises(InputError, match="not saved"):
        write_atomically(tmp_path / "missing" / "book.toml", b"new")
