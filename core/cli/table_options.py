"""The options that say how to read a table. They are gathered into `choices`, as the preview's are."""

from argparse import Action, ArgumentParser, Namespace
from typing import Any

from msgspec.structs import asdict

from crosslens.core.exchange.model.errors import InputError, located, quoted
from crosslens.core.files.tables.choices import NO_CHOICES, PRICE_UNITS, SHARE_UNITS, Choices


def add_table_options(parser: ArgumentParser, of: str = "") -> None:
    """A command's second table is named by `of`: `market` gives `--market-column` and `market_choices`."""
    group = parser.add_argument_group(f"how to read the {of} table" if of else "how to read a table")
    for option, field, metavar, text in (
        ("column", "columns", "HEADING=FIELD", "such as 'Sent=time', '#3=price' or 'Notes=ignore'; may be repeated"),
        ("time-zone", "zone", "ZONE", "of times that name none, such as UTC or Europe/London (default: Eastern)"),
        ("price-unit", "prices", "UNIT", f"{', '.join(PRICE_UNITS)}; itch is $0.0001"),
        ("share-unit", "shares", "UNIT", ", ".join(SHARE_UNITS)),
    ):
        flag, name = (f"--{of}-{option}", f"{of}_choices") if of else (f"--{option}", "choices")
        group.add_argument(flag, action=_Choose, dest=name, const=field, default=NO_CHOICES, metavar=metavar, help=text)


class _Choose(Action):
    def __call__(self, parser: ArgumentParser, namespace: Namespace, text: Any, option: str | None = None) -> None:
        chosen = asdict(getattr(namespace, self.dest))
        with located(str(option)):
            if self.const == "columns":
                heading, _, field = (part.strip() for part in text.rpartition("="))
                if not (heading and field):
                    raise InputError(f"write {quoted(text)} as HEADING=FIELD, such as 'Sent=time'.")
                chosen["columns"] = chosen["columns"] | {heading: field.lower()}
            else:
                chosen[self.const] = text if self.const == "zone" else text.lower()
            setattr(namespace, self.dest, Choices(**chosen))
