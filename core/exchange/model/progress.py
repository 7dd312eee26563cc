"""The callback through which long work reports its progress."""

from collections.abc import Callable
from typing import TypeAlias

# Called with the fraction done. It cancels the work by raising.
Progress: TypeAlias = Callable[[float], None]
