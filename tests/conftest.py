import os
import sys
from pathlib import Path

# The tests draw with no display, unless a platform is asked for.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

if sys.platform == "linux":
    os.environ.setdefault("FONTCONFIG_FILE", str(Path(__file__).parent / "support" / "fonts.conf"))

if sys.platform == "win32":
    # With no display, Qt finds no fonts there by itself.
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%SystemRoot%\Fonts"))
    # The tests read and write their own files in the default encoding. This reaches the workers of `pytest -n`.
    os.environ.setdefault("PYTHONUTF8", "1")
