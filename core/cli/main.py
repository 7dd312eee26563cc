"""Runs a command line. Whatever needs Qt is handed in, so that this layer never loads it."""

import difflib
import errno
import glob
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from crosslens.core.cli.arguments import COMMANDS, command_parser, window_parser
from crosslens.core.cli.output import prepare_streams, warn
from crosslens.core.exchange.model.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130
PICTURE_ENDINGS = (".png", ".svg", ".pdf")
_LISTS_OF_FILES = ("files", "answers")


def run_command_line(
    words: Sequence[str],
    open_window: Callable[[Namespace], int],
    export_picture: Callable[[Namespace], None],
    doctor: Callable[[Namespace], None] | None = None,
) -> int:
    prepare_streams()
    try:
        if not words or words[0] not in COMMANDS:
            _refuse_mistyped_command(words)
            return open_window(window_parser().parse_args(words))
        arguments = command_parser().parse_args(words)
        _expand_patterns(arguments)
        _refuse_to_overwrite_input(arguments)
        _check_key(arguments)
        if arguments.command == "export" and Path(arguments.output).suffix.lower() in PICTURE_ENDINGS:
            export_picture(arguments)
        elif arguments.command == "doctor" and doctor:
            doctor(arguments)
        else:
            module, function = arguments.function.split(":")
            getattr(import_module(f"crosslens.core.cli.{module}"), function)(arguments)
        sys.stdout.flush()
    except InputError as error:
        warn(str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        # The reader has had enough, as `head` does. Python would complain again while flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _is_closed_pipe(error: OSError) -> bool:
    as_windows_says_it = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and as_windows_says_it)


def _expand_patterns(arguments: Namespace) -> None:
    """Expand `*` and `?` in a list of files, which the shells of Windows leave to the program."""
    for option in _LISTS_OF_FILES:
        if names := vars(arguments).get(option):
            setattr(arguments, option, [match for name in names for match in _matches(name)])


def _matches(name: str) -> list[str]:
    if {"*", "?"}.isdisjoint(name) or os.path.lexists(name):
        return [name]
    # A bracket is an ordinary character in a Windows name.
    if matches := sorted(glob.glob(name.replace("[", "[[]"))):  # noqa: PTH207 (the pattern may be absolute)
        return matches
    raise InputError(f"{name}: no file matches.")


def _refuse_mistyped_command(words: Sequence[str]) -> None:
    if words and not os.path.exists(words[0]) and (near := difflib.get_close_matches(words[0], COMMANDS, n=1)):  # noqa: PTH110 (never raises)
        raise InputError(f"there is no command or file {words[0]!r}. Did you mean {near[0]}?")


def _check_key(arguments: Namespace) -> None:
    if (key := vars(arguments).get("key")) is None:
        return
    if {Path(name).suffix.lower() for name in (key, arguments.output)} != {".pdf"}:
        raise InputError("--key is for a handout, so both it and -o must end in .pdf.")
    if os.path.realpath(key).casefold() == os.path.realpath(arguments.output).casefold():
        raise InputError("--key names the same file as -o. Give the key another name.")


def _refuse_to_overwrite_input(arguments: Namespace) -> None:
    output, inputs = vars(arguments).get("output"), map(vars(arguments).get, ("file", "market"))
    for source in filter(None, inputs):
        with suppress(OSError):  # One of them is not there, which is for the command to report.
            if output and Path(output).samefile(source):
                raise InputError(f"{arguments.output}: not written: it is the file being read. Give -o another name.")
