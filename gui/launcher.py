"""The `crosslens` command. Qt is imported only by the commands that draw."""

import sys
from argparse import Namespace

from crosslens.core.cli.main import run_command_line


def main() -> int:
    return run_command_line(sys.argv[1:], _open_window, _export_picture)


def _open_window(arguments: Namespace) -> int:
    from crosslens.gui.preflight import require_display

    require_display()
    from crosslens.gui.application import run_window

    return run_window(arguments)


def _export_picture(arguments: Namespace) -> None:
    from crosslens.gui.preflight import require_offscreen

    require_offscreen()
    from crosslens.gui.application import export_picture

    export_picture(arguments)
