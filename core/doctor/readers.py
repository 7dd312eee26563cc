"""Checks that write a small file of each kind, and read it back as the app would."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from crosslens.core.doctor import samples
from crosslens.core.doctor.examination import Check, Extra, expect, is_bundled
from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.record import Record
from crosslens.core.exchange.model.prices import DOLLAR
from crosslens.core.files.feeds.reader import list_symbols, read_symbol
from crosslens.core.files.library import built_ins, open_scenario
from crosslens.core.files.order_lists import read_order_list
from crosslens.core.files.scenarios.file import load_scenario, save_scenario
from crosslens.core.teaching.takehome.lesson_page import course_html, course_lessons

EXAMPLE = "nasdaq-faq"

_PYARROW = Extra(
    "pyarrow", "Save the table as CSV." if is_bundled() else 'To add it, run pip install ".[parquet]" in the source.'
)
_DBN = Extra("databento_dbn", "Ask Databento for the same data as CSV.")


def expect_the_example(record: Record) -> None:
    close = record.official_close
    expect("The close of Nasdaq's example", close and close.price, 10 * DOLLAR)


def _scenarios(folder: Path) -> str:
    for ending in (".toml", ".json"):
        save_scenario(open_scenario(EXAMPLE), path := folder / f"sample{ending}")
        expect_the_example(play(load_scenario(path)).record)
    return f"Saved, opened and played TOML and JSON, and found {len(built_ins())} built-in scenarios."


def _web_page(folder: Path) -> str:
    expect("The start of the page", course_html(course_lessons()[:1])[:15].lower(), b"<!doctype html>")
    return "Wrote a lesson as a web page."


def _order_list(ending: str, sample: Callable[[], bytes], folder: Path) -> str:
    (path := folder / f"sample{ending}").write_bytes(sample())
    expect("The list of sizes", [order.shares for order in read_order_list(path).orders()], [samples.SHARES])
    return "Read an order."


def _feed(sample: Callable[[], bytes], folder: Path) -> str:
    (path := folder / "sample").write_bytes(sample())
    first = read_symbol(path, list_symbols(path).symbols[0].symbol).indicators[0]
    wanted = samples.AT, samples.PAIRED, samples.IMBALANCE, samples.REFERENCE
    expect("The indicator", (first.at, first.paired, first.imbalance, first.reference), wanted)
    return "Read an indicator."


FILE_CHECKS = (
    Check("scenarios", "Scenario files", _scenarios),
    Check("web_page", "Take-home pages", _web_page),
    Check("csv", "CSV order lists", partial(_order_list, ".csv", samples.order_csv)),
    Check("xlsx", "Excel workbooks", partial(_order_list, ".xlsx", samples.order_xlsx)),
    Check("fix", "FIX logs", partial(_order_list, ".log", samples.order_fix)),
    Check("parquet", "Parquet", partial(_order_list, ".parquet", samples.order_parquet), extra=_PYARROW),
    Check("itch", "ITCH 5.0", partial(_feed, samples.itch)),
    Check("noiview", "NOIView", partial(_feed, samples.noiview)),
    Check("pcap", "pcap captures", partial(_feed, samples.pcap)),
    Check("pcapng", "pcapng captures", partial(_feed, samples.pcapng)),
    Check("gzip", "Feeds in gzip", partial(_feed, samples.itch_gzip)),
    Check("zstd", "Feeds in zstd", partial(_feed, samples.itch_zstd)),
    Check("dbn", "Databento DBN", partial(_feed, samples.dbn), extra=_DBN),
    Check("databento_csv", "Databento CSV", partial(_feed, samples.databento_csv)),
    Check("databento_json", "Databento JSON", partial(_feed, samples.databento_json)),
    Check("optiver", "Optiver CSV", partial(_feed, samples.optiver)),
    Check("indicator_csv", "Indicator CSV", partial(_feed, samples.indicator_csv)),
)
