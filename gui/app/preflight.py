"""Checks made before Qt starts, as Qt aborts on a missing display or library and may blame the wrong one."""

import ctypes
import importlib.util
import os
import sys
from collections.abc import Mapping
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError

# Each library with its package on Debian or Ubuntu, and on Fedora.
_ALWAYS = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
_FOR_X11 = {
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
_WITHOUT_A_WINDOW = "Without one, 'crosslens run' and 'crosslens export FILE -o close.png' still work."


def require_display() -> None:
    """Raise InputError, saying what to do, unless a window can open."""
    if sys.platform != "linux":
        return
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if not platform and not os.environ.get("DISPLAY") and not os.environ.get("WAYLAND_DISPLAY"):
        raise InputError(
            "there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set. Start crosslens from a desktop, "
            f"over 'ssh -X', or under 'xvfb-run'. {_WITHOUT_A_WINDOW}"
        )
    uses_x11 = platform == "xcb" or (not platform and not os.environ.get("WAYLAND_DISPLAY"))
    _require_libraries(_ALWAYS | _FOR_X11 if uses_x11 else _ALWAYS)
    if uses_x11 and not _x_server_answers():
        display = os.environ.get("DISPLAY", "")
        raise InputError(
            f"the display DISPLAY={display!r} does not answer. Check that it is running. {_WITHOUT_A_WINDOW}"
        )
    _require_plugin(platform)


def require_offscreen() -> None:
    """Pictures are drawn with no display, whether or not there is one."""
    if sys.platform == "linux":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        _require_libraries(_ALWAYS)


def _can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _require_libraries(libraries: Mapping[str, tuple[str, str]]) -> None:
    if missing := [library for library in libraries if not _can_load(library)]:
        debian, fedora = (" ".join(dict.fromkeys(libraries[each][index] for each in missing)) for index in (0, 1))
        raise InputError(
            f"Qt needs system libraries that are missing: {', '.join(missing)}.\n"
            f"  On Debian or Ubuntu: sudo apt-get install {debian}\n"
            f"  On Fedora: sudo dnf install {fedora}"
        )


def _require_plugin(platform: str) -> None:
    spec = importlib.util.find_spec("PySide6")
    if not platform or not spec or not spec.origin or os.environ.get("QT_QPA_PLATFORM_PLUGIN_PATH"):
        return
    plugins = (Path(spec.origin).parent / "Qt/plugins/platforms").glob("libq*.so")
    known = sorted({plugin.stem.removeprefix("libq").partition("-")[0] for plugin in plugins})
    asked = {each.partition(":")[0].partition("-")[0].lower() for each in platform.split(";")}
    if known and not asked.intersection(known):
        raise InputError(f"QT_QPA_PLATFORM={platform!r} is not a platform that Qt has. Use one of: {', '.join(known)}.")


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    if xcb.xcb_connection_has_error(connection):
        xcb.xcb_disconnect(connection)
        return False
    # Left open: a bare X server resets when its last client goes, and Qt could arrive in the middle of that.
    return True
