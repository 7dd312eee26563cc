"""Running the `crosslens` command inside the test's own process."""

from crosslens.core.cli.main import run_command_line


def crosslens(capsys, *words):
    """The exit status, standard output and standard error of a command that needs no window."""

    def needs_qt(arguments):
        raise AssertionError("this command should not need Qt")

    status = run_command_line([str(word) for word in words], needs_qt, needs_qt)
    return status, *capsys.readouterr()
