"""The one error that crosslens raises for bad input."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_LONGEST_QUOTE = 40


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and is fit to show to a user.

    In a table, `column` is the place or the field of the column at fault, where that is known."""

    column: int | str | None = None

    def about(self, column: int | str | None) -> "InputError":
        """Return the same error, marked with the column at fault."""
        self.column = column
        return self

    def within(self, where: object) -> "InputError":
        """The error with `where` before its message."""
        return InputError(f"{where}: {self}").about(self.column)


@contextmanager
def located(where: str) -> Iterator[None]:
    """Put `where` (a file, a row, a key) before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise error.within(where) from None


def quoted(value: object) -> str:
    """A user's value, short and printable enough for a message."""
    try:
        text = str(value)
    except ValueError:  # Python refuses to write out an integer of thousands of digits.
        return "a huge number"
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The sentence that follows an unknown word: its nearest spelling, or else all the choices."""
    known = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word[:_LONGEST_QUOTE].lower(), known, n=1, cutoff=0.7)
    return f"Did you mean {known[nearest[0]]}?" if nearest else f"Use one of: {', '.join(known.values())}."
