"""`crosslens doctor`."""

import sys
import textwrap
from argparse import Namespace
from collections.abc import Sequence

from crosslens.core.cli.output import print_json, say
from crosslens.core.doctor.examination import Check, examine, failures, verdict
from crosslens.core.doctor.processes import PROCESS_CHECKS
from crosslens.core.doctor.readers import FILE_CHECKS
from crosslens.core.doctor.report import describe_machine, lines_of
from crosslens.core.exchange.model.errors import InputError


def doctor(arguments: Namespace, checks: Sequence[Check] = (*PROCESS_CHECKS, *FILE_CHECKS)) -> None:
    """Print each finding as it is made. A failure is raised at the end, for its exit status."""
    findings, machine = [], describe_machine()
    if not arguments.json:
        say(f"{machine}\n")
    for finding in examine(checks):
        findings.append(finding)
        if not arguments.json:
            say(textwrap.indent(lines_of(finding), "  "))
            sys.stdout.flush()
    if arguments.json:
        print_json({"ok": not failures(findings), "machine": machine, "checks": findings})
    else:
        say("" if failures(findings) else f"\n{verdict(findings)}")
    sys.stdout.flush()
    if failures(findings):
        raise InputError(verdict(findings))
