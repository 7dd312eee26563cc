"""Databento's JSON encoding: a record to a line, or the same records indented or in an array."""

import io
import json
import re
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.files.feeds import rows
from crosslens.core.files.feeds.databento import NEEDED, entries_of
from crosslens.core.files.feeds.signatures import text_encoding
from crosslens.core.files.feeds.source import Source
from crosslens.core.files.feeds.summary import FeedSummary, check_symbol_count

KIND = "Databento JSON"

_FIELDS = {
    "time": "ts_event",
    "paired": "paired_qty",
    "imbalance": "total_imbalance_qty",
    "side": "side",
    "cross": "auction_type",
    "reference": "ref_price",
    "near": "cont_book_clr_price",
    "far": "auct_interest_clr_price",
}
_LONGEST_RECORD = 1 << 16
_BETWEEN_RECORDS = re.compile(r"[\s,\[\]\ufeff]*")


def survey(source: Source) -> FeedSummary:
    return rows.survey_entries(KIND, partial(each_entry, source), source)


def read(source: Source, symbol: str) -> PublishedDay:
    return rows.read_entries(partial(each_entry, source), symbol, source)


def each_entry(source: Source, wants: rows.Wants) -> Iterator[rows.Entry]:
    return entries_of(_imbalances(source), {}, ".", source, wants)


def _imbalances(source: Source) -> Iterator[tuple[str, dict[str, str]]]:
    """Each imbalance record's place, and its values as a table's row would give them."""
    announced: dict[str, str] = {}
    is_found = False
    for number, record in enumerate(_records(source), 1):
        instrument = _text(record, "instrument_id")
        if "stype_out_symbol" in record:
            announced[instrument] = _text(record, "stype_out_symbol")
            check_symbol_count(announced)
        elif _FIELDS["paired"] not in record and _FIELDS["imbalance"] not in record:
            source.skip("record", "of another kind")
        elif missing := [name for name in _FIELDS.values() if name not in record]:
            raise InputError(f"record {number:,}: it has no {' or '.join(missing)}.")
        else:
            is_found, symbol = True, _text(record, "symbol") or announced.get(instrument, "")
            row = {field: _text(record, name) for field, name in _FIELDS.items()}
            names = {"symbol": symbol, "instrument": instrument, "publisher": _text(record, "publisher_id")}
            yield f"record {number:,}", row | names
    if not is_found and not source.is_cut_short:
        raise InputError(f"it is Databento's JSON of another schema, with no imbalance indicators. {NEEDED}")


def _text(record: dict[str, Any], name: str) -> str:
    return "" if (value := record.get(name)) is None else str(value).strip()


def _records(source: Source) -> Iterator[dict[str, Any]]:
    """Each record, with the fields of its header among its own."""
    encoding = text_encoding(source.start(2))
    stream = io.TextIOWrapper(source.stream(), encoding, "replace")
    decoder, text, at, count = json.JSONDecoder(parse_float=Decimal), "", 0, 0
    while True:
        at = between.end() if (between := _BETWEEN_RECORDS.match(text, at)) else at
        if len(text) - at < _LONGEST_RECORD and (more := stream.read(4 * _LONGEST_RECORD)):
            text, at = text[at:] + more, 0
            continue
        if at == len(text):
            return
        try:
            record, at = decoder.raw_decode(text, at)
            record |= record.get("hd", {})
        except (ValueError, ArithmeticError, RecursionError, TypeError, AttributeError):
            source.cut_short(f"after {counted(count, 'record')}")
            return
        count += 1
        yield record
