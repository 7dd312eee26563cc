"""Keeping an exception in drawing code from ending the process."""

import sys
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

_P = ParamSpec("_P")


def guarded(paint: Callable[_P, None]) -> Callable[_P, None]:
    """Report an exception instead of letting it into Qt: PySide crashes on one raised inside a nested paint."""

    @wraps(paint)
    def painting(*arguments: _P.args, **keywords: _P.kwargs) -> None:
        try:
            paint(*arguments, **keywords)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)

    return painting
