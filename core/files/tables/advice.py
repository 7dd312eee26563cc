"""The command-line options that end a message about a table. The window leaves them off, as it has controls."""

_LEAD = " On the command line: "


def with_options(message: str, options: str) -> str:
    return f"{message}{_LEAD}{options}."


def without_options(message: str) -> str:
    return message.rsplit(_LEAD, 1)[0]


def options_in(message: str) -> str:
    return message.rpartition(_LEAD)[2].removesuffix(".") if _LEAD in message else ""


def column_option(name: str, field: str) -> str:
    return f"--column {name + '=' + field!r}"
