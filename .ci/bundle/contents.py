"""What goes into the bundle that PyInstaller would miss, and what it would add in vain."""

import shutil
from pathlib import Path, PurePath

Entry = tuple[str, str, str]  # PyInstaller's: the name in the bundle, the source and the kind.

# Optional imports of the libraries, which would come along from whatever else is installed.
LEFT_OUT = [
    "pandas", "pyarrow", "scipy", "matplotlib", "numba", "h5py", "PIL", "IPython", "OpenGL", "tkinter", "readline",
    "setuptools", "pkg_resources", "pytest", "_pytest", "hypothesis", "mypy", "rich", "pygments", "yaml", "psutil",
    "pyqtgraph.examples", "pyqtgraph.opengl",
]  # fmt: skip
# Qt's translations are unused. Its virtual keyboard is not under the LGPL, and brings Qt Quick with it.
_UNUSED_IN_QT = ("translations", "virtualkeyboard", "qt6quick", "qt6qml", "qtquick", "qtqml", "qpdf", "qgtk3", "eglfs")
# What Python was linked against, and the parts of X11 that a desktop often lacks. The rest must match the desktop.
_CARRIED_ON_LINUX = (
    "ssl", "crypto", "ffi", "bz2", "lzma", "mpdec",
    "xcb-cursor", "xcb-icccm", "xcb-image", "xcb-keysyms", "xcb-render-util", "xcb-util",
)  # fmt: skip


def modules(source: Path) -> list[str]:
    """Every module of crosslens, as several are imported by name, and those that compiled code imports."""
    paths = (path.relative_to(source).with_suffix("") for path in sorted(source.rglob("*.py")))
    own = [".".join(path.parts).removesuffix(".__init__") for path in paths]
    return [*own, "isal.igzip_lib", "isal._isal", "tzdata"]


def data(source: Path) -> list[tuple[str, str]]:
    """Every file that is not code, with its folder in the bundle."""
    found = (path for path in sorted(source.rglob("*")) if path.is_file() and path.suffix not in (".py", ".pyc"))
    return [(str(path), str(path.parent.relative_to(source))) for path in found]


def system_libraries() -> list[str]:
    """Patterns for the Linux libraries to carry. Their licences are found through dpkg, so without it none is."""
    return [f"lib{name}.so*" for name in _CARRIED_ON_LINUX] if shutil.which("dpkg") else []


def pruned(*tables: list[Entry]) -> list[list[Entry]]:
    """The tables without the unused parts of Qt, or the links to them."""

    def is_unused(name: str, source: str, kind: str) -> bool:
        # A link's source is its target, relative to the link's own folder.
        path = PurePath(name).parent / source if kind == "SYMLINK" else PurePath(name)
        return "PySide6" in path.parts and any(word in str(path).lower() for word in _UNUSED_IN_QT)

    return [[entry for entry in table if not is_unused(*entry)] for table in tables]
