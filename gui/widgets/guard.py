"""Keeping an exception in a method that Qt calls from ending the process."""

import sys
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar, cast

_P = ParamSpec("_P")
_R = TypeVar("_R")


def guarded(handler: Callable[_P, _R]) -> Callable[_P, _R]:
    """Report an exception instead of letting it into Qt. PySide crashes on one raised in a handler that Qt calls from
    within another call, as it does in painting, hiding a widget or moving the focus."""
    unhandled = {bool: False, int: 0}.get(handler.__annotations__["return"])

    @wraps(handler)
    def handling(*arguments: _P.args, **keywords: _P.kwargs) -> _R:
        try:
            return handler(*arguments, **keywords)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
            return cast(_R, unhandled)

    return handling
