"""Databento's binary encoding, DBN, in any version."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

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


class Decoder:
    """Turns the records that follow a header into entries, in pieces of any size."""

    def __init__(self, header: bytes) -> None:
        try:
            import databento_dbn as dbn
        except ImportError:
            raise InputError(_NO_LIBRARY) from None

        try:
            decoded: list[Any] = dbn.DBNDecoder().write_and_decode(header)
        except dbn.DBNError as error:
            raise InputError(f"its DBN header cannot be decoded: {error}.") from None
        if not decoded:
            raise InputError("it is a DBN file that ends inside its header.")
        _check_request(decoded[0])
        self._tickers, self._version = _Tickers(_mappings(decoded[0])), header[3]
        self.count = 0

    def take(self, data: bytes, source: Source, wants: rows.Wants) -> tuple[list[rows.Entry], bytes]:
        """The entries in the whole records at the start of `data`, and the bytes that are left."""
        import databento_dbn as dbn

        tickers, entries = self._tickers, []
        wanted, left = self._whole_records(data, source)
        for record in dbn.DBNDecoder(has_metadata=False, input_version=self._version).write_and_decode(wanted):
            if isinstance(record, dbn.ImbalanceMsg):
                ticker, (day, at) = tickers.name(record.instrument_id, record.ts_recv), in_new_york(record.ts_event)
                if wants(ticker, day) and (indicator := indicator_of(at, _fields(record), source)):
                    entries.append((ticker, day, indicator))
            elif isinstance(record, dbn.SymbolMappingMsg):
                tickers.announced[record.instrument_id] = _code(record, "stype_out_symbol")
                check_symbol_count(tickers.announced)
        return entries, left

    def _whole_records(self, data: bytes, source: Source) -> tuple[bytes, bytes]:
        """The records that are wanted, and the rest. The library panics on one that is too short for its kind."""
        sizes = {_IMBALANCE: 112, _SYMBOL_MAPPING: 80 if self._version == 1 else 176}
        start, kept = 0, []
        # A record starts with its length in four-byte words, then its kind.
        while start < len(data) and start + _RECORD_HEADER <= (stop := start + 4 * data[start]) <= len(data):
            if data[start + 1] in sizes and stop - start >= sizes[data[start + 1]]:
                kept.append(data[start:stop])
            else:
                source.skip("record", "with the wrong length" if data[start + 1] in sizes else "of another kind")
            start, self.count = stop, self.count + 1
        return b"".join(kept), data[start:]


def each_entry(source: Source, wants: rows.Wants) -> Iterator[rows.Entry]:
    stream, left = source.stream(), b""
    preamble = stream.read(_PREAMBLE)
    decoder = Decoder(preamble + stream.read(header_size(preamble) - _PREAMBLE))
    while not is_damaged(left) and (piece := stream.read(_PIECE_BYTES)):
        entries, left = decoder.take(left + piece, source, wants)
        yield from entries
    if left:
        source.cut_short(f"after {counted(decoder.count, 'record')}")


def header_size(start: bytes) -> int:
    if (size := int.from_bytes(start[4:_PREAMBLE], "little")) > _MOST_METADATA:
        raise InputError(f"its DBN header claims more than {_MOST_METADATA // 10**6} MB. Ask for fewer days.")
    return _PREAMBLE + size


def is_damaged(left: bytes) -> bool:
    """Whether the bytes start with a length that no record has."""
    return bool(left) and 4 * left[0] < _RECORD_HEADER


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
