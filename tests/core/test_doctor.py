import asyncio
import json
import multiprocessing
import sys
import threading
import time
from argparse import Namespace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import aiohttp
import pytest

from crosslens.core.cli.doctor import doctor
from crosslens.core.doctor import samples
from crosslens.core.doctor.examination import Check, Extra, Status, attempt, examine
from crosslens.core.doctor.processes import visit
from crosslens.core.doctor.readers import FILE_CHECKS
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.teaching.classroom.control import Listening
from support.hanging import hang

READERS = {check.name: check for check in FILE_CHECKS}
# Another process must be able to import what a check calls, which rules out this file.
WORKS = Check("works", "Works", str)
RAISES = Check("raises", "Raises", int, "Mend it.")
CRASHES = Check("crashes", "Crashes", sys.exit, "Mend it.")
HANGS = Check("hangs", "Hangs", hang)


def test_a_check_that_raises_or_ends_its_process_fails_alone():
    findings = list(examine([RAISES, CRASHES, WORKS]))
    assert [(each.name, each.status, each.advice) for each in findings] == [
        ("raises", Status.FAILED, "Mend it."),
        ("crashes", Status.FAILED, "Mend it."),
        ("works", Status.OK, None),
    ]
    assert not Path(findings[-1].detail).exists()


def test_a_check_that_hangs_is_given_up():
    before = set(multiprocessing.active_children())
    began = time.monotonic()
    assert [each.status for each in examine([HANGS], most_seconds=1)] == [Status.FAILED]
    assert time.monotonic() - began >= 1
    assert set(multiprocessing.active_children()) <= before


def test_stopping_ends_the_check_in_hand():
    threading.Timer(0.5, (stop := threading.Event()).set).start()
    assert list(examine([HANGS, WORKS], stop)) == []


@pytest.mark.parametrize("name", [name for name in READERS if name != "parquet"])
def test_each_reader_reads_its_sample(name, tmp_path):
    finding = attempt(READERS[name], tmp_path)
    assert finding.status is Status.OK, finding.detail


def test_parquet_is_read_if_pyarrow_is_there(tmp_path):
    pytest.importorskip("pyarrow")
    assert attempt(READERS["parquet"], tmp_path).status is Status.OK


@pytest.mark.parametrize(
    ("name", "library", "status"),
    [
        ("xlsx", "python_calamine", Status.FAILED),
        ("gzip", "isal", Status.FAILED),
        ("zstd", "zstandard", Status.FAILED),
        ("dbn", "databento_dbn", Status.ABSENT),
        ("parquet", "pyarrow", Status.ABSENT),
    ],
)
def test_a_missing_library_fails_its_reader_unless_it_is_optional(name, library, status, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    finding = attempt(READERS[name], tmp_path)
    assert (finding.status, bool(finding.advice)) == (status, True)


def test_a_reader_that_gives_the_wrong_figure_fails(tmp_path, monkeypatch):
    monkeypatch.setattr(samples, "REFERENCE", 100_600)
    assert attempt(READERS["indicator_csv"], tmp_path).status is Status.FAILED


def test_a_page_that_lacks_a_script_is_noticed(tmp_path):
    (tmp_path / "index.html").write_text('<script src="main.js"></script>')
    (tmp_path / "main.js").write_text('import { on } from "./lost.js";')
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            with pytest.raises(aiohttp.ClientResponseError, match=r"lost\.js"):
                asyncio.run(visit(Listening(f"http://127.0.0.1:{server.server_port}/", "1234")))
        finally:
            server.shutdown()


def test_a_failure_is_printed_with_its_advice_and_then_raised(capsys):
    with pytest.raises(InputError, match="Raises"):
        doctor(Namespace(json=False), [RAISES, WORKS])
    assert "Mend it." in capsys.readouterr().out


def test_an_absent_reader_is_no_failure(capsys):
    doctor(Namespace(json=True), [Check("rare", "Rare", int, extra=Extra("no_such_library", "Add it."))])
    report = json.loads(capsys.readouterr().out)
    assert (report["ok"], report["checks"][0]["status"], report["checks"][0]["advice"]) == (True, "absent", "Add it.")
