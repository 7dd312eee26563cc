"""Databento's binary encoding, DBN, in any version."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import IO, Any

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.published import PublishedDay
from crosslens.core.exchange.model.times import DAY
from crosslens.core.files.feeds import rows
from crosslens.core.files.feeds.databento import NEEDED, indicator_of
from crosslens.core.files.feeds.source import Source
from crosslens.core.files.feeds.summary import LONGEST_SYMBOL, FeedSummary, check_symbol_count
from crosslens.core.files.tables.moments import in_new_york

KIND = "Databento DBN"

_NO_LIBRARY = (
    "it is Databento's DBN, which needs the databento-dbn package. Add it with 'pip install databento-dbn'. "
    "It has no build for Windows on Arm: there, download the data as CSV or JSON, which crosslens reads without it."
)
_PREAMBLE = 8
_RECORD_HEADER = 16
_IMBALANCE, _SYMBOL_MAPPING = 0x14, 0x16
_MOST_METADATA = 32_000_000
_PIECE_BYTES = 1 << 18
_EPOCH = datetime.date(1970, 1, 1).toordinal()


def looks_like_dbn(start: bytes) -> bool:
    return len(start) >= _PREAMBLE and start.startswith(b"DBN") and 0 < start[3] < ord("\t")


def survey(source: Source) -> FeedSummary:
    return rows.survey_entries(KIND, partial(each_entry, source), source)


def read(source: Source, symbol: str) -> PublishedDay:
    return rows.read_entries(partial(each_entry, source), symbol, source)


class _Tickers:
    """An instrument's number stands for a different symbol from day to day."""

    def __init__(self, mappings: dict[str, list[Any]]) -> None:
        self._spans: dict[str, list[tuple[int, int, str]]] = defaultdict(list)
        self.announced: dict[int, str] = {}
        for ticker, spans in mappings.items():
            for span in spans:
                first, past = (span[key].toordinal() - _EPOCH for key in ("start_date", "end_date"))
                # A file asked for by instrument number maps the other way round.
                number, name = (ticker, span["symbol"]) if ticker.isdigit() else (span["symbol"], ticker)
                self._spans[number].append((first, past, name))

    def name(self, instrument: int, utc: int) -> str:
        mapped = (name for first, past, name in self._spans.get(str(instrument), ()) if first <= utc // DAY < past)
        name = self.announced.get(instrument) or next(mapped, "")
        return name.upper() if 0 < len(name) <= LONGEST_SYMBOL and name.isprintable() else str(instrument)


def each_entry(source: Source, wants: rows.Wants) -> Iterator[rows.Entry]:
    try:
        import databento_dbn as dbn
    except ImportError:
        raise InputError(_NO_LIBRARY) from None

    stream = source.stream()
    metadata, version = _metadata(stream)
    _check_request(metadata)
    tickers = _Tickers(_mappings(metadata))
    decoder = dbn.DBNDecoder(has_metadata=False, input_version=version)
    for data in _whole_records(stream, version, source):
        for record in decoder.write_and_decode(data):
            if isinstance(record, dbn.ImbalanceMsg):
                ticker, (day, at) = tickers.name(record.instrument_id, record.ts_recv), in_new_york(record.ts_event)
                if wants(ticker, day) and (indicator := indicator_of(at, _fields(record), source)):
                    yield ticker, day, indicator
            elif isinstance(record, dbn.SymbolMappingMsg):
                tickers.announced[record.instrument_id] = _code(record, "stype_out_symbol")
                check_symbol_count(tickers.announced)


def _metadata(stream: IO[bytes]) -> tuple[Any, int]:
    """The header, and the version that the file is written in."""
    import databento_dbn as dbn

    preamble = stream.read(_PREAMBLE)
    if (size := int.from_bytes(preamble[4:], "little")) > _MOST_METADATA:
        raise InputError(f"its DBN header claims more than {_MOST_METADATA // 10**6} MB. Ask for fewer days.")
    try:
        decoded = dbn.DBNDecoder().write_and_decode(preamble + stream.read(size))
    except dbn.DBNError as error:
        raise InputError(f"its DBN header cannot be decoded: {error}.") from None
    if not decoded:
        raise InputError("it is a DBN file that ends inside its header.")
    return decoded[0], preamble[3]


def _whole_records(stream: IO[bytes], version: int, source: Source) -> Iterator[bytes]:
    """Runs of the records that are wanted. The library panics on one that is too short for its kind."""
    sizes = {_IMBALANCE: 112, _SYMBOL_MAPPING: 80 if version == 1 else 176}
    data, count = b"", 0
    while piece := stream.read(_PIECE_BYTES):
        data, start, kept = data + piece, 0, []
        # A record starts with its length in four-byte words, then its kind.
        while start < len(data) and start + _RECORD_HEADER <= (stop := start + 4 * data[start]) <= len(data):
            if data[start + 1] in sizes and stop - start >= sizes[data[start + 1]]:
                kept.append(data[start:stop])
            else:
                source.skip("record", "with the wrong length" if data[start + 1] in sizes else "of another kind")
            start, count = stop, count + 1
        yield b"".join(kept)
        if (data := data[start:]) and 4 * data[0] < _RECORD_HEADER:
            break
    if data:
        source.cut_short(f"after {counted(count, 'record')}")


def _fields(record: Any) -> tuple[Any, ...]:
    return (
        *(record.paired_qty, record.total_imbalance_qty, _code(record, "side"), _code(record, "auction_type")),
        *(record.ref_price, record.cont_book_clr_price, record.auct_interest_clr_price),
    )


def _check_request(metadata: Any) -> None:
    if metadata.schema is not None and str(metadata.schema) != "imbalance":
        raise InputError(f"it holds Databento's {quoted(metadata.schema)} schema, which has no indicators. {NEEDED}")
    if not metadata.dataset.startswith("XNAS"):
        raise InputError(f"it is from the dataset {quoted(metadata.dataset)}, whose auctions differ. {NEEDED}")


def _mappings(metadata: Any) -> dict[str, list[Any]]:
    try:
        return dict(metadata.mappings)
    except ValueError:
        raise InputError("its DBN header has a damaged date.") from None


def _code(record: Any, field: str) -> str:
    """The library raises on a letter that it does not know."""
    import databento_dbn as dbn

    try:
        return str(getattr(record, field))
    except (dbn.DBNError, ValueError):
        return ""
