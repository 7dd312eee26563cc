import builtins
import gc
import os
import sys
from pathlib import Path

import pytest

# The tests draw with no display, unless a platform is asked for.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

# Many tests start Python again. It should neither compile crosslens afresh nor start a thread on each core.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

if sys.platform == "linux":
    os.environ.setdefault("FONTCONFIG_FILE", str(Path(__file__).parent / "support" / "fonts.conf"))

if sys.platform == "win32":
    # With no display, Qt finds no fonts there by itself.
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%SystemRoot%\Fonts"))
    # The tests read and write their own files in the default encoding. This reaches the workers of `pytest -n`.
    os.environ.setdefault("PYTHONUTF8", "1")


@pytest.hookimpl(wrapper=True, optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, to use the time that tests spend waiting for a server or a browser."""
    return (yield) + 1


def pytest_collection():
    # PySide reads the source of each module that is imported after it, for a feature that crosslens does not use.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)


def pytest_collection_finish():
    """Spare the garbage collector from going over every module and test again and again."""
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def quick_processes():
    with pytest.MonkeyPatch.context() as monkeypatch:
        if sys.platform == "linux":  # Forking is unsafe on macOS, and Windows has none.
            from support.quick_processes import use_fork_server

            use_fork_server(monkeypatch)
        yield
