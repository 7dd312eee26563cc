"""Builds crosslens for people with no Python: an installer on Windows, an app on macOS, an archive on Linux."""

import argparse
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from importlib.util import find_spec
from os import environ
from pathlib import Path

RECIPE = Path(__file__).resolve().parent
ROOT = RECIPE.parents[1]
_ICON_PIXELS = 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist", metavar="FOLDER", help="(default: dist)")
    output = parser.parse_args().output.resolve()
    if not all(map(find_spec, ("PyInstaller", "PIL", "PySide6"))):
        raise SystemExit('The tools are missing. Install them with: pip install -e ".[bundle]"')
    if sys.platform == "win32":
        _makensis()  # Before the long part.
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    system, pack = {"win32": ("windows", _installer), "darwin": ("macos", _disk_image)}.get(
        sys.platform, ("linux", _archive)
    )
    with tempfile.TemporaryDirectory(prefix="crosslens-") as name:
        work = Path(name)
        stage(work / "source", version)
        draw_icons(work)
        places = ["--distpath", work, "--workpath", work / "build"]
        spec = [RECIPE / "crosslens.spec", "--", work, version]
        command = [sys.executable, "-m", "PyInstaller", "--log-level=WARN", *places, *spec]
        # Otherwise PyInstaller only warns of a Mac app that it could not sign.
        subprocess.run(command, check=True, env=environ | {"PYINSTALLER_STRICT_BUNDLE_CODESIGN_ERROR": "1"})
        packed = pack(work, version)
        output.mkdir(parents=True, exist_ok=True)
        result = output / f"crosslens-{version}-{system}-{platform.machine().lower()}{packed.name.removeprefix('out')}"
        shutil.copyfile(packed, result)
    print(f"{result} ({result.stat().st_size / 1e6:.0f} MB)")


def stage(source: Path, version: str) -> None:
    """Lay the code out as it is installed, since PyInstaller cannot follow an editable install."""
    for folder in ("core", "gui", "resources"):
        shutil.copytree(ROOT / folder, source / "crosslens" / folder, ignore=shutil.ignore_patterns("__pycache__"))
    (source / "crosslens/__init__.py").touch()  # So that this copy is found before an installed one.
    record = source / f"crosslens-{version}.dist-info"
    record.mkdir()
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: crosslens\nVersion: {version}\n")


def draw_icons(folder: Path) -> None:
    """Write crosslens.png, .ico and .icns from the SVG."""
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(_ICON_PIXELS, _ICON_PIXELS, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources/icons/crosslens.svg")).render(painter)
    image.save(str(folder / "crosslens.png"))
    with Image.open(folder / "crosslens.png") as picture:
        for ending in ("ico", "icns"):
            picture.save(folder / f"crosslens.{ending}")


def _archive(work: Path, version: str) -> Path:
    def unowned(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
        return member

    with tarfile.open(work / "out.tar.gz", "w:gz", compresslevel=4) as archive:
        archive.add(work / "crosslens", "crosslens", filter=unowned)
        for name in ("licences", "crosslens.png"):
            archive.add(work / name, f"crosslens/{name}", filter=unowned)
    return work / "out.tar.gz"


def _disk_image(work: Path, version: str) -> Path:
    (shown := work / "image").mkdir()
    (work / "crosslens.app").rename(shown / "crosslens.app")
    (shown / "Applications").symlink_to("/Applications")
    volume = ["-volname", f"crosslens {version}", "-srcfolder", shown, "-format", "UDZO"]
    subprocess.run(["hdiutil", "create", *volume, work / "out.dmg"], check=True)
    return work / "out.dmg"


def _installer(work: Path, version: str) -> Path:
    shutil.copyfile(RECIPE / "installer.nsi", work / "installer.nsi")
    subprocess.run([_makensis(), "-V2", f"-DVERSION={version}", "installer.nsi"], check=True, cwd=work)
    return work / "out-setup.exe"


def _makensis() -> str:
    usual = Path(environ.get("PROGRAMFILES(X86)", ""), "NSIS")  # Its installer does not put it on PATH.
    if found := shutil.which("makensis") or shutil.which("makensis", path=usual):
        return found
    raise SystemExit("NSIS is missing. Install it with: winget install NSIS.NSIS")


if __name__ == "__main__":
    main()
